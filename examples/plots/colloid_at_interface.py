"""Where a disc comes to rest for each contact angle, and how it gets there."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from figure import column, distinct, read_rows, save, where


def main() -> None:
    rows = read_rows()
    angles = distinct(rows, "theory")
    figure = plt.figure(figsize=(9, 3), layout="constrained")
    widths = [1] * len(angles) + [1.7]
    *pictures, approach = figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)[0]
    colors = plt.get_cmap("RdBu_r").with_extremes(bad="0.3")
    for picture, angle in zip(pictures, angles, strict=True):
        composition = np.load(Path(sys.argv[1]).with_name(f"{angle}_degrees.npy"))
        picture.imshow(composition.T, origin="lower", cmap=colors, vmin=-1.5, vmax=1.5)
        picture.set(title=f"{angle} degrees", xticks=[], yticks=[])
        own = where(rows, theory=angle)
        (line,) = approach.plot(column(own, "step"), column(own, "value"))
        approach.axhline(float(angle), color=line.get_color(), linestyle="--", linewidth=0.7)
    approach.set(
        xlabel="steps", ylabel="degrees, inside the red liquid", title="Angle from the depth"
    )
    save(figure)


if __name__ == "__main__":
    main()
