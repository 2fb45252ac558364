"""The comparison's table and chart."""

import math
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

PEER = "lbmpy"
IDEAL_GAS = "ideal gas"


@dataclass
class Result:
    box: str
    label: str
    mlups: float
    over_peer: float
    share_of_limit: float  # of the limit in double precision
    bytes_per_site: float
    temperature: float  # over kT
    temperature_error: float


def print_table(results: list[Result]) -> None:
    line = "{:<23} {:<20} {:>6} {:>8} {:>9} {:>11} {:>7}".format
    print(line("box", "step", "MLUPS", f"x {PEER}", "of limit", "bytes/site", "T/kT"))
    for result in results:
        print(
            line(
                result.box,
                result.label,
                f"{result.mlups:.1f}",
                f"{result.over_peer:.2f}",
                f"{result.share_of_limit:.0%}",
                "" if math.isnan(result.bytes_per_site) else f"{result.bytes_per_site:.0f}",
                f"{result.temperature:.3f}",
            )
        )


def draw(results: list[Result], path: Path) -> None:
    boxes = list(dict.fromkeys(result.box for result in results))
    figure = Figure(figsize=(8, 0.5 + 1.9 * len(boxes)), layout="constrained")
    panels = figure.subplots(len(boxes), squeeze=False)[:, 0]
    for box, axes in zip(boxes, panels, strict=True):
        own = [result for result in results if result.box == box]
        bars = axes.barh(
            [result.label for result in own],
            [result.mlups for result in own],
            color=["0.6" if result.label.startswith(PEER) else "C0" for result in own],
        )
        axes.bar_label(bars, [f"{result.over_peer:.2f} x" for result in own], padding=3)
        limit = own[0].mlups / own[0].share_of_limit
        axes.axvline(limit, color="C3", linestyle="--", label="bandwidth limit in double precision")
        axes.set_title(box, loc="left")
        axes.invert_yaxis()
        axes.margins(x=0.12)
    panels[-1].set_xlabel(f"million site updates a second; labels: ratio to {PEER}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90)
    print(f"Wrote {path}")
