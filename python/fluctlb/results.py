"""Numbers with error bars, and their plots."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Array, Native, Size, as_array

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Estimate:
    """It unpacks into its value and one standard error."""

    value: float
    error: float
    #: False if the series was too short or drifted. The true error may then be far larger.
    reliable: bool = True

    def __iter__(self) -> Iterator[float]:
        return iter((self.value, self.error))

    def __str__(self) -> str:
        return f"{self.value:.6g} +- {self.error:.2g}" + ("" if self.reliable else " (unreliable)")


@dataclass(frozen=True, eq=False)
class Bins:
    """Averages of a ratio over wavevectors, an entry for each bin."""

    position: Array
    ratio: Array
    error: Array
    wavevectors: NDArray[np.int64]
    reliable: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.position)

    def plot(self, axes: "Axes | None" = None, label: str | None = None) -> "Axes":
        """A measurement as points with error bars, and a prediction as a line."""
        if axes is None:
            import matplotlib.pyplot as plt

            axes = plt.gca()
        if self.error.any():
            axes.errorbar(self.position, self.ratio, self.error, fmt="o", ms=3, label=label)
        else:
            axes.plot(self.position, self.ratio, label=label)
        return axes


def bins_of(rows: Native) -> Bins:
    position, ratio, error, count, reliable = as_array(rows).reshape(-1, 5).T
    return Bins(position, ratio, error, count.astype(np.int64), reliable.astype(np.bool_))


def plot_ratios(curves: dict[str, Bins], axes: "Axes | None") -> "Axes":
    for label, bins in curves.items():
        axes = bins.plot(axes, label)
    if axes is None:
        raise ValueError("fluctlb: there is no channel to plot. Give one, such as [0].")
    axes.axhline(1, color="gray", linewidth=0.5)
    axes.set(xlabel="|k|", ylabel="variance over that of equilibrium")
    axes.legend()
    return axes


@dataclass(frozen=True)
class CapillaryMode:
    """One wave of an interface: <|h(k)|^2>/area, and what equipartition gives."""

    n: Size
    k: float
    power: Estimate
    theory: float


def modes_of(rows: Sequence[Native]) -> list[CapillaryMode]:
    return [CapillaryMode(tuple(n), k, Estimate(*power), theory) for n, k, power, theory in rows]


_Kind = TypeVar("_Kind", bound="Accumulator")


class Accumulator:
    """Statistics that a checkpoint can carry."""

    _native: Native

    def __copy__(self: _Kind) -> _Kind:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _native=self._native.clone())
        return twin

    def __deepcopy__(self: _Kind, memo: object) -> _Kind:
        return self.__copy__()


class TimeAverage(Accumulator):
    """The mean of one number, with an error bar that allows for correlation between samples."""

    def __init__(self) -> None:
        self._native = _core.TimeAverage()

    def __repr__(self) -> str:
        try:
            return f"<TimeAverage: {self.estimate()}>"
        except (ValueError, RuntimeError):
            return "<TimeAverage without samples>"

    def add(self, sample: float) -> None:
        """Take samples at even intervals."""
        self._native.add(float(sample))

    def estimate(self) -> Estimate:
        """The run should last 100 correlation times or more."""
        return Estimate(*self._native.estimate())
