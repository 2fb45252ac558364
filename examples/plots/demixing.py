"""The last composition, and how the domains grew."""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from figure import column, read_rows, save


def main() -> None:
    rows = [row for row in read_rows() if float(row["step"]) > 0]
    composition = np.load(Path(sys.argv[1]).with_name("composition.npy"))
    figure = plt.figure(figsize=(8.5, 4), layout="constrained")
    picture, growth = figure.subplots(1, 2, squeeze=False)[0]
    image = picture.imshow(composition.T, origin="lower", cmap="RdBu_r", vmin=-1.1, vmax=1.1)
    figure.colorbar(image, label="composition", shrink=0.8)
    picture.set(xlabel="x", ylabel="y", title=f"{rows[-1]['step']} steps after the quench")

    steps, lengths = column(rows, "step"), column(rows, "length")
    growth.loglog(steps, lengths, "o", markersize=2.5, label="simulation")
    late = np.array([steps[-1] / 2, steps[-1]])
    growth.loglog(late, 0.65 * lengths[-1] * late / late[-1], "--", label="slope 1: viscous growth")
    growth.set(xlabel="steps after the quench", ylabel="domain length, 2 pi / <k>")
    growth.legend()
    save(figure)


if __name__ == "__main__":
    main()
