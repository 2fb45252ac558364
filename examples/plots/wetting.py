"""Drops on a wall over the caps of the set angles, and how each angle settles."""

import matplotlib.pyplot as plt
from figure import column, distinct, read_rows, save, where


def main() -> None:
    rows = read_rows()
    figure = plt.figure(figsize=(10.5, 3.4), layout="constrained")
    shapes, history = figure.subplots(1, 2, squeeze=False, width_ratios=[2, 1])[0]
    for angle in distinct(rows, "angle"):
        angles = where(rows, angle=angle, curve="angle")
        (line,) = history.plot(column(angles, "position"), column(angles, "value"))
        history.axhline(float(angle), color="0.4", linewidth=0.6)
        outline = where(rows, angle=angle, curve="outline")
        x = column(outline, "position")
        color = line.get_color()
        shapes.plot(x, column(outline, "value"), "o", color=color, fillstyle="none", label=angle)
        shapes.plot(x, column(outline, "theory"), ".", color=color, markersize=2)
    shapes.set(aspect="equal", ylim=0, title="Surface (rings) and a cap of the set angle (dots)")
    shapes.legend(title="degrees")
    history.set(xlabel="step", title="Contact angle, degrees")
    save(figure)


if __name__ == "__main__":
    main()
