"""The spectrum of the temperature in a gradient, over that of equilibrium."""

import matplotlib.pyplot as plt
from figure import points_over_line, read_rows, save, where


def main() -> None:
    rows = read_rows()
    (excess,) = where(rows, curve="excess")
    figure, axes = plt.subplots(figsize=(6, 4), layout="constrained")
    spectrum = where(rows, curve="spectrum")
    label = "Simulation, over the theory without walls"
    points_over_line(axes, spectrum, "value", "theory", label, scale=float(excess["position"]))
    axes.axhline(1, color="gray", linewidth=0.7)
    axes.set(xscale="log", yscale="log", xlabel="k times the gap", ylabel="S(k) over equilibrium's")
    axes.legend()
    save(figure)


if __name__ == "__main__":
    main()
