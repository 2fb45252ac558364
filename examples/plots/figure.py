"""What the examples' figures share. Each script takes a CSV file and writes a PNG beside it."""

import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Row = dict[str, str]

TITLES = {
    "ideal": "Ideal gas",
    "stress-noise": "Ideal gas, stress noise only",
    "he-shan-doolen": "He-Shan-Doolen force",
    "lee-fischer": "Lee-Fischer force",
    "reversible": "Reversible force",
    "balanced": "Balanced force",
    "swift": "Swift, local noise",
    "swift-spectral": "Swift, spectral noise",
}

plt.switch_backend("agg")
plt.rcParams.update({"font.size": 9, "legend.fontsize": 8, "legend.frameon": False})


def read_rows() -> list[Row]:
    if len(sys.argv) != 2:
        sys.exit(f"Usage: {sys.argv[0]} FILE.csv")
    with Path(sys.argv[1]).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def where(rows: list[Row], **wanted: str) -> list[Row]:
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def distinct(rows: list[Row], key: str) -> list[str]:
    return list(dict.fromkeys(row[key] for row in rows))


def column(rows: list[Row], key: str) -> list[float]:
    return [float(row[key]) for row in rows]


def points_over_line(
    axes: Axes, rows: list[Row], points: str, line: str, label: str, scale: float = 1
) -> None:
    """Draws measured points with their error bars, over the line that theory gives."""
    x = [scale * position for position in column(rows, "position")]
    (theory,) = axes.plot(x, column(rows, line), linewidth=1)
    axes.errorbar(
        x,
        column(rows, points),
        column(rows, "error"),
        fmt="o",
        markersize=2.5,
        elinewidth=0.7,
        color=theory.get_color(),
        label=label,
    )


def flow_and_temperature(flow: Axes, temperature: Axes, rows: list[Row], across: str) -> None:
    """Draws each model's mean speed and temperature, row by row."""
    for model in distinct(rows, "model"):
        for axes, curve in ((flow, "speed"), (temperature, "temperature")):
            chosen = where(rows, model=model, curve=curve)
            points_over_line(axes, chosen, "value", "theory", TITLES[model])
    for model in distinct(rows, "model"):
        if lagging := where(rows, model=model, curve="lagging speed"):
            points_over_line(flow, lagging, "value", "theory", f"{TITLES[model]}, 1/4 cycle later")
    flow.set(xlabel=across, title="Mean speed along x")
    temperature.set(xlabel=across, title="Temperature / kT")
    flow.legend()


def save(figure: Figure) -> None:
    path = Path(sys.argv[1]).with_suffix(".png")
    figure.savefig(path, dpi=110)
    print(f"Wrote {path}")
