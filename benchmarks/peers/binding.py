"""Times step(100) from Python, in turns with the same solver in C++."""

import math
import time
from collections.abc import Callable

from fluctlb_step import KT, FluctlbStep

import fluctlb as lb

LENGTH = 128


def main() -> None:
    fluid = lb.Solver(lb.D2Q9, (LENGTH, LENGTH), lb.MRT(), noise=lb.FDBENoise(kT=KT, seed=0))
    fluid.set_threads(1)
    fluid.initialize(1.0)
    steps: list[Callable[[int], None]] = [
        fluid.step,
        FluctlbStep("D2Q9/MRT/NoForce/FDBENoise/LaddVariate/double", LENGTH).step,
    ]
    seconds = [math.inf, math.inf]
    for turn in range(400):
        start = time.perf_counter()
        steps[turn % 2](100)
        seconds[turn % 2] = min(seconds[turn % 2], time.perf_counter() - start)
    print(f"The ideal gas at {LENGTH}^2 has {seconds[1] / seconds[0]:.1%} of its speed in C++.")


if __name__ == "__main__":
    main()
