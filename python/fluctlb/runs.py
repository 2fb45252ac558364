"""Runs with callbacks, and point particles."""

import enum
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import points, real, require_writable, whole
from ._progress import progress_bar
from .solver import Solver


@dataclass(frozen=True)
class Observer:
    """A callback without arguments, and its interval in steps. If it returns False, a run stops."""

    interval: int
    call: Callable[[], object]

    def __post_init__(self) -> None:
        if whole("an observer's interval", self.interval, 64) < 1:
            raise ValueError(
                f"fluctlb: an observer's interval is {self.interval}, but must be 1 or more."
            )
        if not callable(self.call):
            raise TypeError(f"fluctlb: the callback is {self.call!r}. Give one as `lambda: ...`.")


def every(interval: int, callback: Callable[[], object]) -> Observer:
    """For `run`: the callback follows each step whose time the interval divides."""
    return Observer(interval, callback)


def run(
    fluid: Solver, steps: int, observers: Iterable[Observer] = (), progress: bool | None = None
) -> bool:
    """Takes the steps, and calls the observers in order. Returns False if one stopped the run."""
    listed = list(observers)
    left = whole("the number of steps", steps, 64)
    if not listed or left < 0:  # It refuses a negative number.
        fluid.step(left, progress)
        return True
    with progress_bar(left, progress) as advance:
        while left > 0:
            time = fluid.time()
            count = min([left, *(one.interval - time % one.interval for one in listed)])
            fluid.step(count, progress=False)
            advance(count)
            left -= count
            answers = [one.call() for one in listed if (time + count) % one.interval == 0]
            if any(answer is False or answer is np.False_ for answer in answers):
                return False
    return True


class Interpolation(enum.IntEnum):
    """The sites along each axis that a particle feels."""

    two_point = 2
    three_point = 3


@dataclass(frozen=True)
class Coupling:
    """The friction between a particle and the fluid, and the time that one call stands for."""

    friction: float
    interpolation: Interpolation = Interpolation.three_point
    dt: float = 1


def couple_particles(
    fluid: Solver,
    coupling: Coupling,
    positions: ArrayLike,
    velocities: NDArray[np.floating],
    masses: ArrayLike,
    identities: ArrayLike | None = None,
) -> None:
    """Exchanges momentum with particles, and updates the array of their velocities in place.

    Call it at the end of each velocity Verlet step. Identities key the noise; by default they are
    the places in the arrays. If it raises, nothing has changed.
    """
    require_writable("the velocities", velocities)
    at = points("the positions", positions, len(fluid.size))
    new = np.array(points("the velocities", velocities, len(fluid.size)), order="C")
    count = at.size // len(fluid.size)
    weights = real("the masses", masses)
    keys = np.arange(count) if identities is None else np.asarray(identities)
    if keys.dtype.kind not in "iu":
        raise TypeError(f"fluctlb: the identities hold {keys.dtype}, but must be whole numbers.")
    fluid._call(
        "couple",
        float(coupling.friction),
        int(Interpolation(coupling.interpolation)),
        float(coupling.dt),
        np.array(at, order="C"),
        new,
        np.full(count, weights) if weights.ndim == 0 else np.array(weights, order="C"),
        np.array(keys, dtype=np.int64, order="C"),
    )
    velocities[...] = new
