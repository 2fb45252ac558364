"""The diffusion constant of LAMMPS's chains, against Kirkwood's formula."""

import matplotlib.pyplot as plt
from figure import column, points_over_line, read_rows, save, where


def main() -> None:
    chains = where(read_rows(), curve="diffusion")
    figure = plt.figure(figsize=(4.5, 3.4), layout="constrained")
    axes = figure.add_subplot(xlabel="beads", ylabel="D / kT", xticks=column(chains, "position"))
    points_over_line(axes, chains, "value", "theory", "LAMMPS in this solvent")
    axes.lines[0].set_label("Kirkwood, in the periodic box")
    axes.set_ylim(bottom=0)
    axes.legend()
    save(figure)


if __name__ == "__main__":
    main()
