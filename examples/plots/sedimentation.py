"""A cut through the densest suspension, and the mean settling speed of each."""

import csv
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from figure import points_over_line, read_rows, save, where
from matplotlib.axes import Axes
from matplotlib.patches import Circle


def outline_spheres(axes: Axes, side: int) -> None:
    """Draws where the plane z = 0 cuts them."""
    with Path(sys.argv[1]).with_name("colloids.csv").open(encoding="utf-8-sig") as file:
        for sphere in csv.DictReader(file):
            x, y, z = ((float(sphere[axis]) + side / 2) % side - side / 2 for axis in "xyz")
            square = float(sphere["radius"]) ** 2 - z * z
            for right, up in ((0, 0), (0, side), (side, 0), (side, side)) if square > 0 else ():
                axes.add_patch(Circle((x + right, y + up), square**0.5, fill=False, linewidth=0.8))


def main() -> None:
    rows = read_rows()
    upward = np.load(Path(sys.argv[1]).with_name("upward.npy"))
    figure = plt.figure(figsize=(8.5, 3.8), layout="constrained")
    picture, speeds = figure.subplots(1, 2, squeeze=False)[0]
    most = np.abs(upward).max()
    image = picture.imshow(upward.T, origin="lower", cmap="RdBu_r", vmin=-most, vmax=most)
    outline_spheres(picture, len(upward))
    figure.colorbar(image, label="upward velocity", shrink=0.8)
    picture.set(xlabel="x", ylabel="y", title="A cut through the densest suspension")

    array, suspension = where(rows, curve="array"), where(rows, curve="suspension")
    points_over_line(speeds, suspension, "value", "theory", "suspensions, over hard-sphere theory")
    points_over_line(speeds, array, "value", "theory", "one sphere")
    hasimoto = float(array[0]["position"]), float(array[0]["theory"])
    speeds.plot(*hasimoto, "k+", markersize=9, label="Hasimoto's array")
    speeds.set(xlabel="volume fraction", ylabel="settling speed / Stokes's", ylim=(0, 1))
    speeds.legend()
    save(figure)


if __name__ == "__main__":
    main()
