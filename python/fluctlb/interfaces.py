"""Slabs and drops to start from, and what can be measured on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_array, field, part_for, site, vector, whole
from ._core import HeightRule
from .policies import Lattice, lattice_name
from .results import Accumulator, Bins, CapillaryMode, Estimate, bins_of, modes_of, plot_ratios
from .thermo import FlatInterface, FreeEnergy, named_energy

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Sphere:
    """A disc in 2D."""

    center: ArrayLike
    radius: float


def slab(
    size: Sequence[int], profile: FlatInterface, axis: int, center: float, thickness: float
) -> Array:
    """The density of a layer of liquid across an axis, with the equilibrium profile."""
    box = site("the size", size, len(size))
    return as_array(part_for(len(box)).slab(box, profile._native, axis, center, thickness))


def _spheres(
    size: Sequence[int], profile: FlatInterface, spheres: Sequence[Sphere], liquid: bool
) -> Array:
    box = site("the size", size, len(size))
    parts = [(vector("a center", one.center, len(box)), float(one.radius)) for one in spheres]
    return as_array(part_for(len(box)).spheres(box, profile._native, parts, liquid))


def drops(size: Sequence[int], profile: FlatInterface, spheres: Sequence[Sphere]) -> Array:
    """The density of drops in their vapor. They wrap around the box."""
    return _spheres(size, profile, spheres, True)


def bubbles(size: Sequence[int], profile: FlatInterface, spheres: Sequence[Sphere]) -> Array:
    """The density of bubbles in their liquid. They wrap around the box."""
    return _spheres(size, profile, spheres, False)


def interface_heights(
    density: ArrayLike, profile: FlatInterface, axis: int, rule: HeightRule = HeightRule.fit
) -> list[Array]:
    """For each interface across the axis, its height above each site of the other axes."""
    rho = field("the density", density)
    across = whole("the axis", axis)
    return list(part_for(rho.ndim).interface_heights(rho, profile._native, across, rule))


def drop_position(density: ArrayLike, axis: int) -> float:
    """Of the one drop in a periodic box, within half a box of 0."""
    rho = field("the density", density)
    return float(part_for(rho.ndim, 1).drop_position(rho, whole("the axis", axis)))


def tension_from_profile(density: ArrayLike, free_energy: FreeEnergy, axis: int) -> float:
    """Of flat interfaces across the axis."""
    rho = field("the density", density)
    return float(part_for(rho.ndim).tension_from_profile(rho, named_energy(free_energy), axis))


class LaplaceLaw(NamedTuple):
    """The radius is that of the sharp sphere with the same mass."""

    radius: float
    pressure_jump: float
    tension: float


def laplace_law(density: ArrayLike, free_energy: FreeEnergy) -> LaplaceLaw:
    """Of one drop or bubble at rest."""
    rho = field("the density", density)
    return LaplaceLaw(*part_for(rho.ndim).laplace_law(rho, named_energy(free_energy)))


class SessileDrop(NamedTuple):
    """The circle or sphere that fits a drop on a wall."""

    contact_angle_degrees: float
    radius: float


def sessile_drop(
    density: ArrayLike, profile: FlatInterface, axis: int = 1, position: float = 0.5
) -> SessileDrop:
    """On the wall whose face lies at this position: 0.5 for a wall at 0 with fluid above it."""
    rho = field("the density", density)
    return SessileDrop(*part_for(rho.ndim).sessile_drop(rho, profile._native, axis, position))


class CapillarySpectrum(Accumulator):
    """Accumulates the spectrum of an interface of this size, and compares it with equipartition."""

    def __init__(
        self,
        lattice: Lattice,
        size: Sequence[int],
        kT: float,
        tension: float,
        capillary_length: float = 0,
    ) -> None:
        kind = getattr(_core, f"CapillarySpectrum{lattice_name(lattice)}")
        self._size = site("the interface's size", size, lattice.dimension - 1)
        self._native = kind(self._size, kT, tension, capillary_length)

    def __repr__(self) -> str:
        return f"<CapillarySpectrum for the size {self._size}: {self.samples()} samples>"

    def sample(self, heights: Sequence[ArrayLike]) -> None:
        """Takes what `interface_heights` returns, at even intervals."""
        arrays = [field("the heights", one) for one in heights]
        if wrong := [one.shape for one in arrays if one.shape != self._size]:
            raise ValueError(
                f"fluctlb: heights have the shape {wrong[0]}, but this spectrum was made for "
                f"{self._size}. Pass what interface_heights returns."
            )
        self._native.sample(arrays)

    def samples(self) -> int:
        """How many it has taken."""
        return int(self._native.samples())

    def modes(self) -> list[CapillaryMode]:
        """Every wave but k = 0."""
        return modes_of(self._native.modes())

    def by_band(self, factor: float) -> Bins:
        """Power over theory, in bands of |k| whose edges are pi / factor^n."""
        return bins_of(self._native.by_band(factor))

    def tension(self, k_min: float, k_max: float) -> Estimate:
        """The tension that the waves with k_min <= |k| < k_max show."""
        return Estimate(*self._native.tension(k_min, k_max))

    def plot(self, factor: float = 1.3, axes: "Axes | None" = None) -> "Axes":
        """Power over theory against |k|."""
        axes = plot_ratios({"heights": self.by_band(factor)}, axes)
        axes.set(xscale="log")
        return axes
