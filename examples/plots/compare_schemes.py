"""A map of the worst error over tau and kappa for each model, and a cut along each."""

import matplotlib.pyplot as plt
from figure import TITLES, Row, column, distinct, read_rows, save, where
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.image import AxesImage

SMALLEST = 1e-4
MARKS = {"unstable": "x", "no-noise": "o"}


def errors(rows: list[Row]) -> list[float]:
    return [max(error, SMALLEST) for error in column(rows, "worst_error")]


def draw_map(axes: Axes, rows: list[Row]) -> AxesImage:
    taus, kappas = distinct(rows, "tau"), distinct(rows, "kappa")
    grid = [errors(where(rows, kappa=kappa)) for kappa in kappas]
    for row in rows:
        if row["status"] in MARKS:
            place = taus.index(row["tau"]), kappas.index(row["kappa"])
            axes.plot(*place, MARKS[row["status"]], color="0.4", markersize=4, fillstyle="none")
    axes.set_xticks(range(len(taus)), taus, rotation=90)
    axes.set_yticks(range(len(kappas)), kappas)
    axes.set_xlabel("tau")
    return axes.imshow(grid, origin="lower", norm=LogNorm(SMALLEST, 10), aspect="auto")


def main() -> None:
    rows = read_rows()
    models = distinct(rows, "model")
    figure = plt.figure(figsize=(max(2.6 * len(models), 8), 7), layout="constrained")
    top, bottom = figure.subfigures(2, 1)
    top.suptitle("Worst |ratio - 1| of any mode and wavevector (x: unstable, o: no noise exists)")
    maps = top.subplots(1, len(models), sharey=True, squeeze=False)[0]
    by_tau, by_kappa = bottom.subplots(1, 2, sharey=True)
    for model, axes in zip(models, maps, strict=True):
        image = draw_map(axes, where(rows, model=model))
        axes.set_title(TITLES[model])
        cut = where(rows, model=model, kappa="0.08")
        by_tau.plot(column(cut, "tau"), errors(cut), "o-", markersize=3, label=TITLES[model])
        cut = where(rows, model=model, tau="1")
        by_kappa.plot(column(cut, "kappa"), errors(cut), "o-", markersize=3)
    maps[0].set_ylabel("kappa")
    top.colorbar(image, ax=maps, extend="both", pad=0.01)
    by_tau.set(xlabel="tau", title="kappa = 0.08", yscale="log")
    by_tau.set_ylabel(f"worst |ratio - 1|, at least {SMALLEST:g}")
    by_kappa.set(xlabel="kappa", title="tau = 1")
    by_tau.legend(loc="center right", ncols=2)
    save(figure)


if __name__ == "__main__":
    main()
