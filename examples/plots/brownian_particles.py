"""The particles' mean square displacement, and their mobility against the size of the box."""

import matplotlib.pyplot as plt
from figure import points_over_line, read_rows, save, where


def main() -> None:
    rows = read_rows()
    figure = plt.figure(figsize=(8, 3.4), layout="constrained")
    spread, mobility = figure.subplots(1, 2, squeeze=False)[0]
    points_over_line(spread, where(rows, curve="displacement"), "value", "theory", "measured")
    spread.set(xlabel="steps", title="Mean square displacement, and 2 kT mobility t")
    points_over_line(mobility, where(rows, curve="mobility"), "value", "theory", "measured")
    mobility.set(xlabel="1 / side of the box", title="Mobility, and the box-size law")
    save(figure)


if __name__ == "__main__":
    main()
