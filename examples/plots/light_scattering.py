"""The spectrum of a density wave, over the predictor's."""

import matplotlib.pyplot as plt
from figure import points_over_line, read_rows, save, where


def main() -> None:
    rows = read_rows()
    (ratio,) = where(rows, curve="Landau-Placzek")
    k, value, error, theory = (
        float(ratio[key]) for key in ("position", "value", "error", "theory")
    )
    figure, axes = plt.subplots(figsize=(6.5, 4), layout="constrained")
    points_over_line(axes, where(rows, curve="spectrum"), "value", "theory", f"k = {k:.3f}")
    axes.set(
        xlabel="omega",
        ylabel="S(k, omega) / S(k)",
        title=f"Landau-Placzek ratio {value:.3f} ± {error:.3f}; gamma - 1 = {theory:.3f}",
    )
    axes.legend(title="Simulation, over theory")
    save(figure)


if __name__ == "__main__":
    main()
