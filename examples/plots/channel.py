"""The flow between two walls, and the temperature of each row."""

import matplotlib.pyplot as plt
from figure import flow_and_temperature, read_rows, save


def main() -> None:
    figure = plt.figure(figsize=(8, 3.4), layout="constrained")
    flow, temperature = figure.subplots(1, 2, squeeze=False)[0]
    flow_and_temperature(flow, temperature, read_rows(), "distance from the floor")
    save(figure)


if __name__ == "__main__":
    main()
