"""Lattices, collisions, forces and noises, with the names and the defaults of the C++ library."""

from dataclasses import dataclass
from typing import ClassVar, TypeAlias, cast

import numpy as np

from . import _core
from ._arrays import vector
from ._named import Policy, from_named
from .thermo import FreeEnergy, Landau, Quartic, VanDerWaals


@dataclass(frozen=True, repr=False)
class Lattice:
    """A set of velocities."""

    dimension: int
    size: int

    def __repr__(self) -> str:
        return f"D{self.dimension}Q{self.size}"


D2Q9 = Lattice(2, 9)
D3Q15 = Lattice(3, 15)
D3Q19 = Lattice(3, 19)
D3Q27 = Lattice(3, 27)
LATTICES = {repr(lattice): lattice for lattice in (D2Q9, D3Q15, D3Q19, D3Q27)}


def lattice_name(lattice: Lattice) -> str:
    if lattice not in LATTICES.values():
        raise TypeError(f"fluctlb: the lattice is {lattice!r}. Take one such as fluctlb.D2Q9.")
    return repr(lattice)


class _NonIdeal(Policy):
    _kinds: ClassVar = {"free_energy": (Landau, VanDerWaals)}


@dataclass(frozen=True)
class BGK(Policy):
    """One relaxation time for all modes."""

    tau: float = 1

    @staticmethod
    def from_viscosity(viscosity: float) -> "BGK":
        """From the kinematic viscosity."""
        return cast(BGK, from_named(_core.bgk_from_viscosity(viscosity)))


@dataclass(frozen=True)
class MRT(Policy):
    """Times for the shear stress, the bulk stress and the ghosts. Those left out are TRT's."""

    tau_shear: float = 1
    tau_bulk: float | None = None
    tau_ghost: float | None = None

    @staticmethod
    def from_viscosities(lattice: Lattice, shear: float, bulk: float) -> "MRT":
        """From the two kinematic viscosities."""
        return cast(MRT, from_named(_core.mrt_from_viscosities(lattice.dimension, shear, bulk)))


@dataclass(frozen=True)
class TRT(Policy):
    """Even modes relax with tau. The product of the two times, each less 1/2, is `magic`."""

    tau: float = 1
    magic: float = 3 / 16

    @staticmethod
    def from_viscosity(viscosity: float) -> "TRT":
        """From the kinematic viscosity."""
        return cast(TRT, from_named(_core.trt_from_viscosity(viscosity)))


@dataclass(frozen=True)
class TwoPhaseMRT(Policy):
    """Relaxation times that follow the density, from the vapor's to the liquid's."""

    _kinds: ClassVar = {"liquid": (MRT,), "vapor": (MRT,)}
    liquid: MRT
    vapor: MRT
    liquid_density: float
    vapor_density: float


@dataclass(frozen=True)
class TwoPhaseTRT(Policy):
    """TRT with a time that follows the density, from the vapor's to the liquid's."""

    tau_liquid: float
    tau_vapor: float
    liquid_density: float
    vapor_density: float
    magic: float = 3 / 16


@dataclass(frozen=True, kw_only=True)
class SwiftMRT(_NonIdeal):
    """MRT with the pressure of a free energy in its equilibrium."""

    tau_shear: float = 1
    tau_bulk: float | None = None
    tau_ghost: float | None = None
    free_energy: Landau | VanDerWaals


@dataclass(frozen=True)
class NoForce(Policy):
    """The ideal gas."""


@dataclass(frozen=True)
class BodyForce(Policy):
    """A force density that is the same at every site."""

    uniform: tuple[float, ...] = (0, 0, 0)

    def __post_init__(self) -> None:
        given = vector("the uniform force", self.uniform, 2 if np.size(self.uniform) < 3 else 3)
        object.__setattr__(self, "uniform", (*given, 0.0)[:3])
        super().__post_init__()


@dataclass(frozen=True)
class HeShanDoolenForce(_NonIdeal):
    """The interaction force in central differences."""

    free_energy: Landau | VanDerWaals


@dataclass(frozen=True)
class LeeFischerForce(_NonIdeal):
    """The paper's force. It conserves neither mass nor momentum, and is wrong at short waves."""

    free_energy: Landau | VanDerWaals
    rescale_mass: bool = True
    conserve_momentum: bool = True


@dataclass(frozen=True)
class ReversibleForce(_NonIdeal):
    """An interaction force whose fluctuations are right in a uniform fluid."""

    free_energy: Landau | VanDerWaals
    sweeps: int | None = None
    conserve_momentum: bool = True


@dataclass(frozen=True)
class BalancedForce(_NonIdeal):
    """The force for interfaces: its fluctuations are right there too, and drops move freely."""

    free_energy: Landau | VanDerWaals
    sweeps: int | None = None
    conserve_momentum: bool = True
    least_density: float | None = None


@dataclass(frozen=True)
class MixtureForce(Policy):
    """A binary mixture or a solute."""

    _kinds: ClassVar = {"free_energy": (Quartic, Landau, VanDerWaals)}
    free_energy: FreeEnergy
    mobility: float
    conserve_momentum: bool = True
    origin: float | None = None


@dataclass(frozen=True)
class ThermalForce(Policy):
    """A fluid that conserves energy, and so has a temperature at each site."""

    capacity: float
    expansion: float
    conductivity: float


@dataclass(frozen=True)
class LaddVariate(Policy):
    """Eight values whose moments are Gaussian through the fifth. It is the fastest."""


@dataclass(frozen=True)
class GaussianVariate(Policy):
    """Normal random numbers."""


@dataclass(frozen=True)
class NoNoise(Policy):
    """A fluid without thermal fluctuations."""


@dataclass(frozen=True)
class _Noise(Policy):
    _kinds: ClassVar = {"variate": (LaddVariate, GaussianVariate)}
    kT: float
    #: If it is left out, a solver draws one, and its `options()` show it.
    seed: int | None = None
    variate: LaddVariate | GaussianVariate = LaddVariate()


@dataclass(frozen=True)
class FDBENoise(_Noise):
    """Kicks every mode that relaxes."""


@dataclass(frozen=True)
class StressNoise(_Noise):
    """Kicks the stress alone, which leaves short waves too cold."""


@dataclass(frozen=True)
class SpectralNoise(_Noise):
    """For SwiftMRT: kicks with the right covariance at each wavevector."""

    variate: LaddVariate | GaussianVariate = GaussianVariate()


Collision: TypeAlias = BGK | MRT | TRT | TwoPhaseMRT | TwoPhaseTRT | SwiftMRT
Force: TypeAlias = (
    NoForce
    | BodyForce
    | HeShanDoolenForce
    | LeeFischerForce
    | ReversibleForce
    | BalancedForce
    | MixtureForce
    | ThermalForce
)
Noise: TypeAlias = NoNoise | FDBENoise | StressNoise | SpectralNoise


def require_combination(collision: Collision, force: Force, noise: Noise) -> None:
    """What in C++ the compiler refuses."""
    for role, policy, fits, example in (
        ("collision", collision, isinstance(collision, Collision), "MRT()"),
        ("force", force, isinstance(force, Force), "NoForce()"),
        ("noise", noise, isinstance(noise, Noise), "FDBENoise(kT=1e-7)"),
    ):
        if not fits:
            raise TypeError(f"fluctlb: the {role} is {policy!r}. Give one such as {example}.")
    if isinstance(collision, SwiftMRT) and not isinstance(force, NoForce | BodyForce):
        raise ValueError(
            "fluctlb: SwiftMRT holds the interaction already. Use it with NoForce or BodyForce, or "
            "use this force with MRT."
        )
    if isinstance(noise, SpectralNoise) and not isinstance(collision, SwiftMRT):
        raise ValueError(
            "fluctlb: SpectralNoise is for SwiftMRT alone. With this collision use FDBENoise, "
            "which is exact for it."
        )
