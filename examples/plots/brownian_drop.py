"""A Brownian drop's mean square displacement beside Einstein's line, for each model."""

import matplotlib.pyplot as plt
from figure import TITLES, distinct, points_over_line, read_rows, save, where


def main() -> None:
    rows = read_rows()
    models = distinct(rows, "model")
    figure = plt.figure(figsize=(max(2.4 * len(models), 4.5), 3.4), layout="constrained")
    panels = figure.subplots(1, len(models), sharey=True, squeeze=False)[0]
    for model, axes in zip(models, panels, strict=True):
        points_over_line(axes, where(rows, model=model), "value", "theory", "")
        axes.set(xscale="log", yscale="log", xlabel="steps", title=TITLES[model].split(",")[0])
    panels[0].set_ylabel("mean square displacement along one axis")
    figure.suptitle("Points are measured. Each line is 2 t kT times that scheme's own mobility.")
    save(figure)


if __name__ == "__main__":
    main()
