"""Free energies, their interfaces, and SI units."""

import warnings
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_array, real
from ._core import Quantity
from ._named import Named, Policy, from_named, named


@dataclass(frozen=True)
class Landau(Policy):
    """The double well f0 = beta (rho - vapor)^2 (rho - liquid)^2."""

    liquid: float
    vapor: float
    beta: float
    kappa: float

    @staticmethod
    def from_sound_speed(liquid: float, vapor: float, sound_speed: float, kappa: float) -> "Landau":
        """With this speed of sound in the liquid."""
        found = _core.landau_from_sound_speed(liquid, vapor, sound_speed, kappa)
        return cast(Landau, from_named(found))

    @staticmethod
    def from_interface(liquid: float, vapor: float, tension: float, width: float) -> "Landau":
        """With this tension, and the profile tanh(2y/width)."""
        return cast(Landau, from_named(_core.landau_from_interface(liquid, vapor, tension, width)))

    def sound_speed(self) -> float:
        """In the liquid."""
        return float(_core.landau_properties(named(self))[0])

    def tension(self) -> float:
        """Of a flat interface in the continuum."""
        return float(_core.landau_properties(named(self))[1])

    def width(self) -> float:
        """The w of the profile tanh(2y/w)."""
        return float(_core.landau_properties(named(self))[2])


@dataclass(frozen=True)
class VanDerWaals(Policy):
    """f0 = rho RT ln(rho/(1 - b rho)) - a rho^2. The noise has a kT of its own."""

    RT: float
    a: float
    b: float
    kappa: float

    @staticmethod
    def from_critical_point(
        density: float, RT: float, reduced_temperature: float, kappa: float
    ) -> "VanDerWaals":
        """From the density and RT at the critical point, and T/Tc."""
        found = _core.from_critical_point(density, RT, reduced_temperature, kappa)
        return cast(VanDerWaals, from_named(found))


@dataclass(frozen=True)
class Quartic(Policy):
    """f0 = a phi^2/2 + b phi^4/4, for a mixture. With b = kappa = 0 it is a solute's."""

    a: float
    b: float = 0
    kappa: float = 0


FreeEnergy: TypeAlias = Landau | VanDerWaals | Quartic


def named_energy(free_energy: FreeEnergy) -> Named:
    if not isinstance(free_energy, FreeEnergy):
        raise TypeError(f"fluctlb: {free_energy!r} is no free energy. Give one such as Landau.")
    return named(free_energy)


class Coexistence(NamedTuple):
    """Two phases of equal chemical potential and pressure."""

    liquid: float
    vapor: float
    potential: float
    pressure: float


def coexistence(free_energy: FreeEnergy) -> Coexistence:
    """Maxwell's construction. A free energy with one phase is refused."""
    return Coexistence(*_core.coexistence(named_energy(free_energy)))


class FlatInterface:
    """The equilibrium interface of a free energy in the continuum."""

    def __init__(self, free_energy: FreeEnergy) -> None:
        self.free_energy = free_energy
        self._native = _core.FlatInterface(named_energy(free_energy))

    def __repr__(self) -> str:
        return f"FlatInterface({self.free_energy!r})"

    def liquid(self) -> float:
        """The denser phase's density."""
        return float(self._native.liquid())

    def vapor(self) -> float:
        """The thinner phase's density."""
        return float(self._native.vapor())

    def tension(self) -> float:
        """The free energy of a unit of area."""
        return float(self._native.tension())

    def width(self) -> float:
        """The gap between the phases over the steepest slope."""
        return float(self._native.width())

    def density(self, depth: ArrayLike) -> Array:
        """At depths into the liquid, from where it is the mean of the two phases'."""
        return as_array(np.frompyfunc(self._native.density, 1, 1)(real("the depth", depth)))


class Units:
    """Between SI and lattice units: a site in m, a step in s, and a density of 1 in kg/m^3."""

    def __init__(self, spacing: float, time_step: float, density: float) -> None:
        self._native = _core.Units(spacing, time_step, density)
        self._scales = f"spacing={spacing!r}, time_step={time_step!r}, density={density!r}"

    def __repr__(self) -> str:
        return f"Units({self._scales})"

    def to_lattice(self, quantity: Quantity, value: float) -> float:
        """Warns if a temperature or a velocity comes out too large for the method."""
        converted = float(self._native.to_lattice(quantity, value))
        if warning := _core.range_warning(quantity, converted):
            warnings.warn(f"fluctlb: {warning}", stacklevel=2)
        return converted

    def to_si(self, quantity: Quantity, value: float) -> float:
        """A temperature comes in kelvin."""
        return float(self._native.to_si(quantity, value))
