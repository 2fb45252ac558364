"""For each model: the spectrum, its ratio to theory, and the temperature across the slab."""

import matplotlib.pyplot as plt
from figure import TITLES, Row, column, distinct, points_over_line, read_rows, save, where
from matplotlib.axes import Axes


def draw_ratios(axes: Axes, rows: list[Row]) -> None:
    axes.axhline(1, color="0.4", linewidth=0.8)
    for curve, label, marker in ("fit", "fitted profile", "o"), ("crossing", "crossing rule", "x"):
        bands = where(rows, curve=curve)
        k, ratio, error = (column(bands, key) for key in ("position", "value", "error"))
        axes.errorbar(k, ratio, error, fmt=marker, markersize=3.5, elinewidth=0.7, label=label)
    axes.set(xscale="log", xlabel="k", ylim=(0.5, 2.3))


def main() -> None:
    rows = read_rows()
    models = distinct(rows, "model")
    figure = plt.figure(figsize=(max(3.8 * len(models), 5), 8), layout="constrained")
    grid = figure.subplots(3, len(models), sharey="row", squeeze=False, height_ratios=(3, 3, 2))
    for model, (spectrum, ratios, layers) in zip(models, grid.T, strict=True):
        own = where(rows, model=model)
        modes = sorted(where(own, curve="mode"), key=lambda row: float(row["position"]))
        points_over_line(spectrum, modes, "value", "theory", "each mode; the line is the theory")
        spectrum.set(xscale="log", yscale="log", xlabel="k", title=TITLES[model])
        draw_ratios(ratios, own)
        points_over_line(layers, where(own, curve="temperature"), "value", "theory", "")
        layers.set_xlabel("layer")
    grid[0, 0].set_ylabel("<|h(k)|²> / area")
    grid[1, 0].set_ylabel("power / theory")
    grid[2, 0].set_ylabel("kinetic temperature / kT")
    grid[0, 0].legend()
    grid[1, 0].legend(loc="upper left")
    save(figure)


if __name__ == "__main__":
    main()
