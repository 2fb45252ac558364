"""Checks that includes run one way, down the layers of docs/architecture.md.

With --hubs it lists sets of headers that are worth precompiling instead. With --headers it lists
each header, and the heaviest of those sets that it includes anyway.
"""

import re
import sys
from collections import Counter
from functools import cache
from pathlib import Path

LAYERS = [
    ["support"],
    ["core"],
    ["simd", "parallel"],
    ["numerics"],
    ["lattice", "thermo"],
    ["boundary", "initial"],
    ["collision", "force", "noise"],
    ["engine/scheme"],
    ["engine/domain"],
    ["engine/storage"],
    ["engine/geometry"],
    ["engine/forces"],
    ["engine/boundaries"],
    ["engine/stages"],
    ["engine/kernels"],
    ["engine/driver"],
    ["engine/colloids", "engine/observables"],
    ["engine/changes"],
    ["solver.hpp"],
    ["analysis", "coupling", "io", "observers.hpp"],
    ["theory", "mpi", "fluid.hpp"],
    ["runtime"],
    ["fluctlb.hpp", "mpi.hpp"],
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
ROOT = Path("include/fluctlb")
MOST_HEADERS = 15
HUBS = [
    ["solver.hpp", "numerics/eigen.hpp"],
    ["solver.hpp"],
    ["engine/driver/engine.hpp"],
    ["numerics/eigen.hpp", "core/errors.hpp"],
    ["engine/domain/grid.hpp"],
    ["simd/xsimd.hpp"],
    ["parallel/ranks.hpp"],
    ["core/errors.hpp"],
]
INCLUDE = re.compile(r"#include <fluctlb/([^>]+)")


def part_of(path: Path) -> str:
    return "/".join(path.parts[: 2 if path.parts[0] == "engine" else 1])


def is_forwarder(text: str) -> bool:
    """A released path whose header has moved."""
    return len(text.splitlines()) == 1


@cache
def reached_from(header: Path) -> frozenset[str]:
    direct = INCLUDE.findall(header.read_text(encoding="utf-8"))
    return frozenset(direct).union(*(reached_from(ROOT / name) for name in direct))


def list_hubs() -> None:
    for number, hub in enumerate(HUBS):
        print(f"hub_{number}.hpp", *hub)


def list_headers() -> None:
    for header in sorted(ROOT.rglob("*.hpp")):
        fitting = [n for n, hub in enumerate(HUBS) if reached_from(header).issuperset(hub)]
        print(header, *(f"hub_{number}.hpp" for number in fitting[:1]))


def check() -> None:
    texts = {path: path.read_text(encoding="utf-8") for path in sorted(ROOT.rglob("*.hpp"))}
    faults = [
        f"{folder} holds {count} headers, but may hold {MOST_HEADERS}"
        for folder, count in Counter(path.parent for path in texts).items()
        if count > MOST_HEADERS
    ]
    for header, text in texts.items():
        own = part_of(header.relative_to(ROOT))
        for name in INCLUDE.findall(text):
            part = part_of(Path(name))
            if is_forwarder(texts[ROOT / name]):
                faults.append(f"{header} includes {name}, which has moved")
            elif part != own and HEIGHT[part] >= HEIGHT[own] and not is_forwarder(text):
                faults.append(f"{header} includes from {part}, which is not below {own}")
    released = Path(".ci/released_headers.txt").read_text(encoding="utf-8").splitlines()[1:]
    faults += [f"{name} was released, but is gone" for name in released if ROOT / name not in texts]
    if "numerics/eigen.hpp" in reached_from(ROOT / "fluid.hpp"):
        faults.append("fluid.hpp includes Eigen, but must be light")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    {"--hubs": list_hubs, "--headers": list_headers, "": check}["".join(sys.argv[1:])]()
