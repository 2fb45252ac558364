"""The last density, and how the domains grew."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from figure import TITLES, column, read_rows, save


def main() -> None:
    rows = read_rows()
    density = np.load(Path(sys.argv[1]).with_name("density.npy"))
    title = f"{TITLES[rows[0]['model']]}, step {rows[-1]['step']}"
    if density.ndim == 3:
        density, title = density[:, :, 0], f"{title}, z = 0"

    figure = plt.figure(figsize=(8.5, 4), layout="constrained")
    left, right = figure.subfigures(1, 2, squeeze=False)[0]
    picture = left.add_subplot(xlabel="x", ylabel="y", title=title)
    left.colorbar(picture.imshow(density.T, origin="lower"), label="density", shrink=0.8)
    contrast, length = right.subplots(2, 1, sharex=True, squeeze=False)[:, 0]
    contrast.plot(column(rows, "step"), column(rows, "contrast"))
    contrast.set(yscale="log", ylabel="rms of the density")
    length.plot(column(rows, "step"), column(rows, "length"))
    length.set(xlabel="step", ylabel="domain length, 2 pi / <k>")
    save(figure)


if __name__ == "__main__":
    main()
