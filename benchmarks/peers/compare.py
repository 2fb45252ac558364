"""Times fluctlb, lbmpy and the bandwidth limit in turns, and checks the temperatures."""

import argparse
import itertools
import math
import os
import re
import sys
import time
from pathlib import Path
from typing import Protocol

from fluctlb_step import KT, ROOT, FluctlbStep
from lbmpy_step import VERSION, LbmpyStep
from report import IDEAL_GAS, PEER, Result, draw, print_table

BOXES = [("D2Q9", 128), ("D2Q9", 1024), ("D2Q9", 2048), ("D3Q19", 64), ("D3Q19", 128)]
VARIANTS = {
    IDEAL_GAS: "MRT/NoForce/FDBENoise/LaddVariate/double",
    "ideal gas, float": "MRT/NoForce/FDBENoise/LaddVariate/float",
    "ideal gas, Gaussian": "MRT/NoForce/FDBENoise/GaussianVariate/double",
    "Lee-Fischer": "MRT/LeeFischerForce/FDBENoise/LaddVariate/double",
    "reversible": "MRT/ReversibleForce/FDBENoise/LaddVariate/double",
    "balanced": "MRT/BalancedForce/FDBENoise/LaddVariate/double",
    "mixture": "MRT/MixtureForce/FDBENoise/LaddVariate/double",
    "thermal": "MRT/ThermalForce/FDBENoise/LaddVariate/double",
}
UPDATES_PER_TURN = 2**20
UPDATES_PER_BOX = 2**24
#: The ideal gas takes about so many steps in one trip through memory.
STEPS_OF_A_TRIP = 12
WARM_UP = 52


class Stepper(Protocol):
    bytes: float

    def step(self, steps: int) -> None: ...
    def temperature(self) -> float: ...


def fastest_turns(steppers: dict[str, Stepper], sites: int) -> dict[str, float]:
    """MLUPS of each. A turn has an even number of steps, since streaming has two phases."""
    steps = 2 * max(1, UPDATES_PER_TURN // (2 * sites))
    seconds = dict.fromkeys(steppers, math.inf)
    for _ in range(max(4, UPDATES_PER_BOX // (steps * sites))):
        for label, stepper in steppers.items():
            count = max(steps, STEPS_OF_A_TRIP) if label.startswith(IDEAL_GAS) else steps
            start = time.perf_counter()
            stepper.step(count)
            seconds[label] = min(seconds[label], (time.perf_counter() - start) / count)
    return {label: 1e-6 * sites / best for label, best in seconds.items()}


def is_checked(label: str) -> bool:
    """Only an ideal gas with noise must have the set temperature."""
    return label == PEER or label.startswith(IDEAL_GAS)


def measure(lattice: str, length: int, threads: int) -> list[Result]:
    dimension = int(lattice[1])
    sites = length**dimension
    fluids: dict[str, Stepper] = {
        PEER: LbmpyStep(lattice, length, KT, threads),
        f"{PEER}, no noise": LbmpyStep(lattice, length, 0, threads),
    }
    for label, variant in VARIANTS.items():
        fluids[label] = FluctlbStep(f"{lattice}/{variant}", length, threads)
    limits: dict[str, Stepper] = {
        role: FluctlbStep(f"{lattice}/{VARIANTS[IDEAL_GAS]}", length, threads, role)
        for role in ("limit", "prefetching limit")
    }
    for label in filter(is_checked, fluids):
        fluids[label].step(WARM_UP)
    speeds = fastest_turns(fluids | limits, sites)
    return [
        Result(
            box=f"{lattice} {length}^{dimension}, {threads} thread{'s' * (threads > 1)}",
            label=label,
            mlups=speeds[label],
            over_peer=speeds[label] / speeds[PEER],
            share_of_limit=speeds[label] / max(speeds[role] for role in limits),
            bytes_per_site=fluid.bytes / sites,
            temperature=fluid.temperature() / KT,
            temperature_error=math.sqrt(2 / (dimension * sites)),
        )
        for label, fluid in fluids.items()
    ]


def misses_temperature(result: Result) -> bool:
    """The allowance of 1% is for the longest waves, which are still warming up."""
    if not is_checked(result.label):
        return False
    return not abs(result.temperature - 1) < 4 * result.temperature_error + 0.01


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run --peers", description=__doc__)
    parser.add_argument("--box", default="", help="a regular expression, such as 'D2Q9/128'")
    parser.add_argument("--chart", type=Path, default=ROOT / "results/peers.png")
    parser.add_argument("--threads", type=int, help="by default one core, and then all")
    arguments = parser.parse_args()
    if arguments.threads is not None and arguments.threads < 1:
        parser.error(f"--threads is {arguments.threads}, but must be 1 or more")
    teams = [arguments.threads] if arguments.threads else sorted({1, os.cpu_count() or 1})
    names = {f"{lattice}/{length}": (lattice, length) for lattice, length in BOXES}
    try:
        boxes = [box for name, box in names.items() if re.search(arguments.box, name)]
    except re.error:
        boxes = []
    if not boxes:
        parser.error(f"--box '{arguments.box}' matches none of {', '.join(names)}")

    results: list[Result] = []
    for threads, (lattice, length) in itertools.product(teams, boxes):
        print(f"Timing {lattice} at size {length}, with lbmpy {VERSION}", file=sys.stderr)
        results += measure(lattice, length, threads)
    print_table(results)
    if wrong := [f"{r.label} on {r.box}" for r in results if misses_temperature(r)]:
        sys.exit(f"These miss the set temperature, so their speeds mean nothing: {wrong}")
    draw(results, arguments.chart)


if __name__ == "__main__":
    main()
