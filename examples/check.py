"""examples/run NAME --check: runs an example at a small size, and compares it with theory."""

import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Row = dict[str, str]
Table = list[Row]


def where(rows: Table, **wanted: str) -> Table:
    found = [row for row in rows if all(row[key] == value for key, value in wanted.items())]
    if not found:
        sys.exit(f"The table has no row with {wanted}.")
    return found


def agrees(
    rows: Table, slack: float = 0, floor: float = 0, value: str = "value", theory: str = "theory"
) -> bool:
    """Each row is within 5 of its standard errors, plus a share of the theory and a constant."""
    return all(
        abs(float(row[value]) - float(row[theory]))
        <= 5 * float(row.get("error", 0)) + slack * abs(float(row[theory])) + floor
        for row in rows
    )


def as_predicted(rows: Table) -> bool:
    return agrees(rows, value="ratio", theory="predicted")


def equilibration(rows: Table) -> bool:
    return as_predicted(where(rows, against="k"))


def compare_schemes(rows: Table) -> bool:
    def worst(model: str) -> float:
        return abs(float(where(rows, model=model, tau="1", kappa="0.08")[0]["worst_error"]))

    exact = worst("swift-spectral") < 1e-9 and worst("reversible") < 1e-3
    return exact and worst("balanced") < 3e-3 and worst("lee-fischer") > 0.05


def dynamic_structure_factor(rows: Table) -> bool:
    longest = min((row["k"] for row in rows), key=float)
    return agrees(where(rows, k=longest, curve="shear"), floor=0.02)


def capillary_waves(rows: Table) -> bool:
    return all(agrees(where(rows, curve=curve), slack=0.02) for curve in ("fit", "temperature"))


def droplet(rows: Table) -> bool:
    return agrees(where(rows, curve="pressure")[1:], slack=0.03) and agrees(
        where(rows, curve="spurious")[1:], floor=1e-6
    )


def spinodal(rows: Table) -> bool:
    """Equal amounts of two phases at 0.5 and 1 scatter by 0.25, less what interfaces blur."""
    return float(rows[0]["contrast"]) < 0.01 and 0.2 < float(rows[-1]["contrast"]) < 0.25


def stable_range(rows: Table) -> bool:
    mild = where(rows, limit="largest ratio without noise")[:3]
    return agrees(mild, slack=0.05, value="final_ratio", theory="value")


def flow_and_temperature(rows: Table) -> bool:
    return agrees(where(rows, curve="speed"), floor=5e-5) and agrees(
        where(rows, curve="temperature"), slack=0.01
    )


def wetting(rows: Table) -> bool:
    last = {row["angle"]: row for row in where(rows, curve="angle")}
    return agrees(list(last.values()), floor=3)


def brownian_drop(rows: Table) -> bool:
    (row,) = where(rows, position="1000")
    return abs(float(row["value"]) / float(row["theory"]) - 1) < 0.12


def brownian_particles(rows: Table) -> bool:
    return agrees(where(rows, curve="mobility"), slack=0.02) and agrees(
        where(rows, curve="displacement")[-1:], slack=0.1
    )


def lammps_polymer(rows: Table) -> bool:
    return (
        agrees(where(rows, curve="spring") + where(rows, curve="kinetic"))
        and agrees(where(rows, curve="diffusion"), slack=0.02)
        and agrees(where(rows, curve="momentum"), floor=1e-12)
    )


def brownian_colloid(rows: Table) -> bool:
    """Theory knows no sound, and so holds only once that has left."""
    return agrees(where(rows, curve="kick")[-3:], slack=0.1) and agrees(
        where(rows, curve="noise")[-6:], slack=0.1
    )


def sedimentation(rows: Table) -> bool:
    speeds = [float(row["value"]) for row in rows]
    return agrees(where(rows, curve="array"), slack=0.04) and speeds[-1] < speeds[0] / 2


def colloid_at_interface(rows: Table) -> bool:
    return agrees(list({row["theory"]: row for row in rows}.values()), floor=4)


def porous_medium(rows: Table) -> bool:
    return agrees(where(rows, collision="TRT"), slack=0.01)


def imbibition(rows: Table) -> bool:
    return agrees(rows, slack=0.04)


def film_rupture(rows: Table) -> bool:
    (waves,) = where(rows, curve="long waves")
    return abs(float(waves["value"]) - 1) < 0.1 and agrees(where(rows, curve="rupture"), slack=0.3)


def demixing(rows: Table) -> bool:
    """The phases at -1 and 1 scatter by 1, less what interfaces blur, and their domains grow."""
    early, late = rows[len(rows) // 4], rows[-1]
    separated = float(rows[0]["contrast"]) < 0.05 and 0.82 < float(late["contrast"]) < 1
    return separated and float(late["length"]) > 1.3 * float(early["length"])


def light_scattering(rows: Table) -> bool:
    (ratio,) = where(rows, curve="Landau-Placzek")
    within = abs(float(ratio["value"]) / float(ratio["theory"]) - 1) < 0.03
    return within and agrees(where(rows, curve="spectrum"), slack=0.05)


def giant_fluctuations(rows: Table) -> bool:
    (excess,) = where(rows, curve="excess")
    return abs(float(excess["value"]) - 1) < 0.1


@dataclass
class Check:
    flags: str
    holds: Callable[[Table], bool]
    measured: str = "value"


CHECKS = {
    "brownian_colloid": Check("--size 32x32x32 --steps 3000", brownian_colloid),
    "brownian_drop": Check("--steps 500000 --model balanced", brownian_drop),
    "brownian_particles": Check("--size 6x6x6 --steps 20000 --tau 2", brownian_particles),
    "capillary_waves": Check(
        "--size 16x32 --steps 30000 --snapshots 1500 --model balanced", capillary_waves
    ),
    "channel": Check("--size 32x12 --steps 10000 --snapshots 1000", flow_and_temperature),
    "colloid_at_interface": Check("--steps 6000", colloid_at_interface),
    "compare_schemes": Check("--size 8", compare_schemes, "worst_error"),
    "demixing": Check("--size 96 --steps 20000 --snapshots 55", demixing, "contrast"),
    "droplet": Check("--size 64 --steps 6000 --model balanced", droplet),
    "dynamic_structure_factor": Check("--size 32x4 --steps 200000", dynamic_structure_factor),
    "equilibration": Check("--size 24x16 --steps 20000", equilibration, "ratio"),
    "film_rupture": Check("--runs 40 --ruptures 1", film_rupture),
    "giant_fluctuations": Check(
        "--size 64x130 --steps 250000 --snapshots 1500", giant_fluctuations
    ),
    "imbibition": Check("--size 202x17 --steps 50000 --snapshots 25", imbibition),
    "lammps_polymer": Check("--size 12x12x12 --steps 60000", lammps_polymer),
    "light_scattering": Check("--steps 1000000", light_scattering),
    "own_policy": Check("--size 16 --steps 20000", as_predicted, "ratio"),
    "porous_medium": Check("--size 24", porous_medium),
    "sedimentation": Check("--size 24x24x24 --steps 600", sedimentation),
    "sheared_fluid": Check("--size 16 --steps 20000 --snapshots 1000", flow_and_temperature),
    "spinodal": Check("--size 48 --steps 2000 --snapshots 40", spinodal, "contrast"),
    "stable_range": Check("--steps 1000 --model reversible", stable_range, "final_ratio"),
    "wetting": Check("--size 80x40 --steps 4000 --model balanced", wetting),
}


def spoiled(rows: Table, column: str) -> Table:
    """The table of a run that is a quarter off, which a check must refuse."""
    return [row | {column: str(1.25 * float(row[column]) + 1e-8)} for row in rows]


def run(name: str, *flags: str) -> str:
    command = [str(Path(__file__).with_name("run")), name, *flags]
    result = subprocess.run(command, check=False, stdout=subprocess.PIPE, text=True)
    if result.returncode != 0:
        sys.exit(f"{result.stdout}{name} failed.")
    return result.stdout


def check_table(name: str, check: Check) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run(name, *check.flags.split(), "--out", folder)
        with Path(folder, f"{name}.csv").open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
    if not check.holds(rows):
        sys.exit(f"{name} disagrees with theory. To see its figure, run it with {check.flags}")
    if check.holds(spoiled(rows, check.measured)):
        sys.exit(f"The check of {name} is too weak: it would pass a wrong result.")


def check_first_program() -> None:
    line = run("first_program")
    wanted, measured, error = map(float, re.findall(r"[0-9.]+e-[0-9]+", line))
    if not abs(measured - wanted) < 4 * error:
        sys.exit(f"first_program disagrees with theory: {line}")


def main() -> None:
    name = sys.argv[1]
    if name == "first_program":
        check_first_program()
    elif name in ("mpi_host", "tutorial"):  # These fail by themselves.
        run(name)
    else:
        check_table(name, CHECKS[name])
    print(f"{name} agrees with theory.")


if __name__ == "__main__":
    main()
