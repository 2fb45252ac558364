"""The six panels of the paper's figure 1, for each model."""

import math

import matplotlib.pyplot as plt
from figure import TITLES, Row, distinct, points_over_line, read_rows, save, where
from matplotlib.axes import Axes

MOMENTA = ["jx", "longitudinal", "transverse"]


def panels(modes: list[str]) -> list[tuple[str, list[str], list[str]]]:
    """Title, modes, and the |k| of the rings that are drawn against the angle."""
    first_stress, first_ghost = (4, 10) if "jz" in modes else (3, 6)
    return [
        ("(a) density", ["rho"], []),
        ("(b) density by angle", ["rho"], ["1", "2", "3"]),
        ("(c) momentum", MOMENTA, []),
        ("(d) momentum by angle", MOMENTA, ["2", "3"]),
        ("(e) stresses", modes[first_stress:first_ghost], []),
        ("(f) ghosts", [mode for mode in modes[first_ghost:] if mode not in MOMENTA], []),
    ]


def draw_panel(axes: Axes, rows: list[Row], modes: list[str], rings: list[str]) -> None:
    axes.axhline(1, color="0.6", linewidth=0.6)
    for mode in modes:
        if not rings:
            points_over_line(axes, where(rows, mode=mode, against="k"), "ratio", "predicted", mode)
        for ring in rings:
            sectors = where(rows, mode=mode, against="angle", ring=ring)
            label = f"{mode}, k = {ring}"
            points_over_line(axes, sectors, "ratio", "predicted", label, 180 / math.pi)
    axes.set_xlabel("angle of k to the x axis (degrees)" if rings else "|k|")


def main() -> None:
    rows = read_rows()
    models = distinct(rows, "model")
    figure = plt.figure(figsize=(6.6 * len(models), 8.2), layout="constrained")
    figure.supxlabel("Points are measured, lines are predicted, and 1 is the set temperature.")
    first_block: list[Axes] = []
    blocks = figure.subfigures(1, len(models), squeeze=False, wspace=0.04)[0]
    for model, block in zip(models, blocks, strict=True):
        block.suptitle(TITLES[model], fontsize=13, fontweight="bold")
        for index, (title, modes, rings) in enumerate(panels(distinct(rows, "mode"))):
            twin = first_block[index] if model != models[0] else None
            axes = block.add_subplot(3, 2, index + 1, sharey=twin, title=title)
            draw_panel(axes, where(rows, model=model), modes, rings)
            if index % 2 == 0:
                axes.set_ylabel("equilibration ratio")
            if twin is None:
                first_block.append(axes)
            if model == models[-1]:
                axes.legend(
                    ncols=2 if rings or len(modes) > 3 else 1, columnspacing=0, handletextpad=0
                )
    save(figure)


if __name__ == "__main__":
    main()
