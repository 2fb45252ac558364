"""A sphere's velocity autocorrelation, its decay after a kick, and the long-time tail."""

import matplotlib.pyplot as plt
from figure import column, read_rows, save, where


def main() -> None:
    rows = read_rows()
    noise, kick = where(rows, curve="noise"), where(rows, curve="kick")
    tail = where(rows, curve="tail")[len(kick) // 2 :]
    figure = plt.figure(figsize=(5.5, 4), layout="constrained")
    axes = figure.add_subplot()
    steps = column(kick, "position")
    axes.loglog(steps, column(kick, "theory"), color="0.6", label="theory, incompressible")
    axes.loglog(
        column(tail, "position"), column(tail, "theory"), "k--", label="its tail, $t^{-3/2}$"
    )
    axes.loglog(steps, column(kick, "value"), label="after a kick, without noise")
    axes.errorbar(
        column(noise, "position"),
        column(noise, "value"),
        column(noise, "error"),
        fmt="o",
        markersize=3,
        elinewidth=0.7,
        label="autocorrelation, with noise",
    )
    axes.set(xlabel="steps", ylabel="m <U(t) U(0)> / kT", ylim=(min(column(kick, "theory")) / 2, 1))
    axes.legend()
    save(figure)


if __name__ == "__main__":
    main()
