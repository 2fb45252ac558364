"""Laplace's law, the spurious currents of a drop at rest, and the momentum of a moving one."""

import matplotlib.pyplot as plt
from figure import TITLES, column, distinct, read_rows, save, where


def main() -> None:
    rows = read_rows()
    figure = plt.figure(figsize=(10.5, 3.4), layout="constrained")
    laplace, spurious, drift = figure.subplots(1, 3, squeeze=False)[0]
    for model, marker in zip(distinct(rows, "model"), "s+x^o", strict=False):
        name = TITLES[model].split(",")[0]
        drops = where(rows, model=model, curve="pressure")
        radii = column(drops, "position")
        ratios = [float(drop["value"]) / float(drop["theory"]) for drop in drops]
        laplace.plot(radii, ratios, f"{marker}-", fillstyle="none")
        speeds = column(where(rows, model=model, curve="spurious"), "value")
        spurious.plot(radii, speeds, f"{marker}-", fillstyle="none", label=name)
        moving = where(rows, model=model, curve="drift")
        drift.plot(column(moving, "position"), [100 * x for x in column(moving, "value")])
    laplace.axhline(1, color="0.4", linewidth=0.8)
    laplace.set(xlabel="radius", title="Pressure jump / (tension / radius)")
    spurious.set(xlabel="radius", yscale="log", title="Largest speed around a drop at rest")
    drift.set(xlabel="step", title="Drift of a drop's momentum, %")
    spurious.legend()
    save(figure)


if __name__ == "__main__":
    main()
