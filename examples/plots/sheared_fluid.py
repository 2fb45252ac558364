"""The flow under Lees-Edwards shear, each row's temperature, and the long waves of the velocity."""

import matplotlib.pyplot as plt
from figure import distinct, flow_and_temperature, points_over_line, read_rows, save, where


def main() -> None:
    rows = read_rows()
    figure = plt.figure(figsize=(11, 3.4), layout="constrained")
    flow, temperature, spectrum = figure.subplots(1, 3, squeeze=False)[0]
    flow_and_temperature(flow, temperature, rows, "y; the sliding plane is at both ends")
    for curve in ("nx = 1", "nx = 2"):
        for model in distinct(rows, "model"):
            waves = where(rows, model=model, curve=curve)
            points_over_line(spectrum, waves, "value", "theory", f"{model}, {curve}")
    spectrum.set(xlabel="ny", title="Transverse spectrum / equilibrium")
    spectrum.legend()
    save(figure)


if __name__ == "__main__":
    main()
