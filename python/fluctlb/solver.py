"""The fluid. Its methods are those of the C++ Solver."""

import functools
import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arrays, _compiler
from ._arrays import Array, Native, SiteValues, SiteVectors, Size, as_array, whole
from ._named import Named, cpp_type, from_named, named
from ._progress import progress_bar
from .boundaries import Colloid, Reservoir, Wall, parts_of
from .policies import (
    LATTICES,
    MRT,
    Collision,
    Force,
    Lattice,
    NoForce,
    Noise,
    NoNoise,
    lattice_name,
    require_combination,
)

_Axial: TypeAlias = float | Array


@dataclass(frozen=True)
class Options:
    """What a solver is made from."""

    size: Size
    collision: Collision
    force: Force
    noise: Noise

    def _named(self) -> Named:
        require_combination(self.collision, self.force, self.noise)
        policies = (named(getattr(self, role), role) for role in ("collision", "force", "noise"))
        return functools.reduce(dict.__or__, policies, {"size": " ".join(map(str, self.size))})


def options_from(given: Named) -> Options:
    policies = (from_named(given, role) for role in ("collision", "force", "noise"))
    return Options(tuple(map(int, given["size"].split())), *policies)


def plugin_for(given: Named, source: str = "solver") -> Native:
    """The compiled code for these options' types."""
    options = options_from(given)
    require_combination(options.collision, options.force, options.noise)
    lattice = LATTICES[given["lattice"]]
    solver = _compiler.SolverType(
        repr(lattice),
        (cpp_type(options.collision), cpp_type(options.force), cpp_type(options.noise)),
        {"f8": "double", "f4": "float"}[given["real"]],
    )
    library = _compiler.library(solver, source)
    return _arrays.part_for(lattice.dimension).open_plugin(library, f"fluctlb_{source}")


def _axial(result: Native) -> _Axial:
    return result if isinstance(result, float) else as_array(result)


_DEFAULTS = Options((), MRT(), NoForce(), NoNoise())


class Solver:
    """A lattice, a collision, a force and a noise, fused into one kernel.

    The first use of a combination compiles it. Fields are arrays indexed [x, y, z], and are copies.
    Calls from several threads take turns.
    """

    def __init__(
        self,
        lattice: Lattice,
        size: Sequence[int],
        collision: Collision = _DEFAULTS.collision,
        force: Force = _DEFAULTS.force,
        noise: Noise = _DEFAULTS.noise,
        dtype: DTypeLike = np.float64,
    ) -> None:
        types = {"lattice": lattice_name(lattice), "real": np.dtype(dtype).str[1:]}
        if types["real"] not in ("f8", "f4"):
            raise ValueError(f"fluctlb: the dtype is {dtype!r}, but must be float64 or float32.")
        box = _arrays.site("the size", size, lattice.dimension)
        _arrays.part_for(lattice.dimension).require_box(box)
        given = types | Options(box, collision, force, noise)._named()
        self._adopt(plugin_for(given).make(given))

    def _adopt(self, native: Native) -> None:
        self._native = native
        self._lock = threading.RLock()
        given = native.options()
        self._lattice = LATTICES[given["lattice"]]
        self._size = options_from(given).size
        self._dtype: np.dtype[np.floating] = np.dtype(given["real"])

    @classmethod
    def _from_native(cls, native: Native) -> "Solver":
        solver = cls.__new__(cls)
        solver._adopt(native)
        return solver

    def _call(self, method: str, *arguments: object) -> Native:
        with self._lock:
            return getattr(self._native, method)(*arguments)

    def _vector(self, name: str, given: ArrayLike | None) -> list[float]:
        return _arrays.vector(name, given, len(self._size))

    def __repr__(self) -> str:
        o = self.options()
        return (
            f"Solver({self.lattice}, size={o.size}, collision={o.collision}, force={o.force}, "
            f"noise={o.noise}, dtype='{self.dtype}')"
        )

    def __copy__(self) -> "Solver":
        return self._from_native(self._call("clone"))

    def __deepcopy__(self, memo: object) -> "Solver":
        return self.__copy__()

    @property
    def lattice(self) -> Lattice:
        """Its set of velocities."""
        return self._lattice

    @property
    def size(self) -> Size:
        """The sites along each axis."""
        return self._size

    @property
    def dtype(self) -> np.dtype[np.floating]:
        """The precision of the populations. Fields always come as float64."""
        return self._dtype

    @property
    def modes(self) -> tuple[str, ...]:
        """The name of each moment."""
        return tuple(self._call("modes"))

    def options(self) -> Options:
        """The size and the policies, as they are now."""
        return options_from(self._call("options"))

    def set_options(
        self,
        options: Options | None = None,
        *,
        collision: Collision | None = None,
        force: Force | None = None,
        noise: Noise | None = None,
    ) -> None:
        """Changes options, but not their types. The run goes on; if refused, nothing changes."""
        if not isinstance(options, Options | None):
            raise TypeError(f"fluctlb: {options!r} is no Options. Name it, as in `noise=...`.")
        with self._lock:
            old = options or self.options()
            new = Options(
                old.size, collision or old.collision, force or old.force, noise or old.noise
            )
            self._call("set_options", new._named())

    def initialize(
        self,
        density: SiteValues,
        velocity: SiteVectors | None = None,
        third: SiteValues | None = None,
    ) -> None:
        """Starts a run in local equilibrium. The third is the composition or relative temperature.

        Each is a constant, an array, or a function of the coordinate arrays x, y and z. The last
        index of an array of velocities is the component; a list or tuple holds one for each axis.
        """
        state = [
            _arrays.at_sites("the initial density", density, self._size),
            _arrays.vectors_at_sites("the initial velocity", velocity, self._size),
        ]
        if third is not None:
            state.append(_arrays.at_sites("the initial field", third, self._size))
        self._call("initialize", *state)

    def set_time(self, time: int) -> None:
        """After `initialize`: starts the clock, and so the noise, at this step."""
        self._call("set_time", whole("the time", time, 64))

    def thermalize(self) -> None:
        """After `initialize`: adds the fluctuations of equilibrium, in place of a warm-up."""
        self._call("thermalize")

    def step(self, count: int = 1, progress: bool | None = None) -> None:
        """Advances the run, while other threads may work. Ctrl-C stops it between two steps.

        A long run shows a bar in a terminal or a notebook, or as `progress` says.
        """
        left = whole("the number of steps", count, 64)
        sites = math.prod(self._size)
        # A fraction of a second, or a trip's worth of steps if that is not much more.
        chunk = max(1, 2_000_000 // sites, min(12, 30_000_000 // sites))
        if left <= chunk:
            self._call("step", left)
            return
        with self._lock, progress_bar(left, progress) as advance:
            while left > 0:
                self._call("step", min(left, chunk))
                advance(min(left, chunk))
                left -= chunk

    def time(self) -> int:
        """The steps since `initialize`, plus any `set_time`."""
        return int(self._call("time"))

    def set_threads(self, threads: int) -> None:
        """The results do not depend on it."""
        self._call("set_threads", whole("the number of threads", threads))

    def threads(self) -> int:
        """By default OpenMP's count."""
        return int(self._call("threads"))

    def add_wall(self, mask: SiteValues, wall: Wall = Wall()) -> int:  # noqa: B008
        """Makes solid the sites at which the mask is not 0, and returns the wall's number."""
        parts = parts_of(wall, Wall, len(self._size))
        return int(self._call("add_wall", _arrays.mask(mask, self._size), parts))

    def set_wall(self, number: int, wall: Wall) -> None:
        """Gives a wall other options, from the next step on."""
        self._call("set_wall", whole("the wall", number), parts_of(wall, Wall, len(self._size)))

    def remove_wall(self, number: int) -> None:
        """Its sites fill with the fluid beside them."""
        self._call("remove_wall", whole("the wall", number))

    def walls(self) -> int:
        """One more than the highest number in use."""
        return int(self._call("walls"))

    def wall_force(self, number: int) -> Array:
        """What the fluid did to a wall in the last step."""
        return as_array(self._call("wall_force", whole("the wall", number)))

    def wall_torque(self, number: int, about: ArrayLike) -> _Axial:
        """The torque of that force about a point: a number in 2D."""
        point = self._vector("the point", about)
        return _axial(self._call("wall_torque", whole("the wall", number), point))

    def add_reservoir(self, mask: SiteValues, reservoir: Reservoir) -> int:
        """Holds the sites at which the mask is not 0, and returns the reservoir's number."""
        parts = parts_of(reservoir, Reservoir, len(self._size))
        return int(self._call("add_reservoir", _arrays.mask(mask, self._size), parts))

    def set_reservoir(self, number: int, reservoir: Reservoir) -> None:
        """Gives a reservoir other options, from the next step on."""
        parts = parts_of(reservoir, Reservoir, len(self._size))
        self._call("set_reservoir", whole("the reservoir", number), parts)

    def remove_reservoir(self, number: int) -> None:
        """Its sites become fluid."""
        self._call("remove_reservoir", whole("the reservoir", number))

    def reservoirs(self) -> int:
        """One more than the highest number in use."""
        return int(self._call("reservoirs"))

    def mass_from_reservoir(self, number: int) -> float:
        """What it has given the fluid since `initialize`. It is negative at an outlet."""
        return float(self._call("mass_from_reservoir", whole("the reservoir", number)))

    def add_colloid(self, colloid: Colloid) -> int:
        """Puts a disc or a sphere into the fluid, and returns its number. It moves in `step`."""
        return int(self._call("add_colloid", parts_of(colloid, Colloid, len(self._size))))

    def set_colloid(self, number: int, colloid: Colloid) -> None:
        """Start from `dataclasses.replace(fluid.colloid(number), ...)`."""
        parts = parts_of(colloid, Colloid, len(self._size))
        self._call("set_colloid", whole("the colloid", number), parts)

    def set_colloid_force(
        self, number: int, force: ArrayLike, torque: ArrayLike | None = None
    ) -> None:
        """From outside. They act in every step, until they are set again."""
        turn = _arrays.axial("the torque", torque, len(self._size))
        push = self._vector("the force", force)
        self._call("set_colloid_force", whole("the colloid", number), push, turn)

    def colloids(self) -> int:
        """How many there are."""
        return int(self._call("colloids"))

    def colloid(self, number: int) -> Colloid:
        """As it is now."""
        colloid = Colloid(*self._call("colloid", whole("the colloid", number)))
        lists = {key: part for key, part in vars(colloid).items() if isinstance(part, list)}
        arrays: Native = {key: as_array(part) for key, part in lists.items()}
        return replace(colloid, **arrays)

    def set_gravity(self, acceleration: ArrayLike) -> None:
        """Each site feels its density times this."""
        self._call("set_gravity", self._vector("gravity", acceleration))

    def gravity(self) -> Array:
        """As it was set."""
        return as_array(self._call("gravity"))

    def set_potential(self, potential: SiteValues) -> None:
        """An energy for each unit of mass, which adds to the chemical potential."""
        self._call("set_potential", _arrays.at_sites("the potential", potential, self._size))

    def set_body_force(self, force: SiteVectors) -> None:
        """A force density, given as `initialize` takes a velocity."""
        parts = _arrays.vectors_at_sites("the body force", force, self._size)
        uniform = all(isinstance(part, float) for part in parts)
        self._call("set_uniform_force" if uniform else "set_body_force", parts)

    def set_shear_rate(self, rate: float) -> None:
        """Lees-Edwards shear, du_x/dy = rate."""
        self._call("set_shear_rate", float(rate))

    def shear_rate(self) -> float:
        """As it was set."""
        return float(self._call("shear_rate"))

    def shear_offset(self) -> float:
        """How far along x the box's image above it has slid."""
        return float(self._call("shear_offset"))

    def density(self) -> Array:
        """It is 0 where there is no fluid."""
        return self.moment(0)

    def velocity(self, axis: int | None = None) -> Array:
        """One component, or else all, as the last index. In a solid it is the solid's."""
        if axis is None:
            return self.flow()[1]
        return as_array(self._call("velocity", whole("the axis", axis)))

    def flow(self) -> tuple[Array, Array]:
        """The density and the velocity, in one trip through the box."""
        density, *velocity = self._call("flow")
        return density, np.stack(velocity, axis=-1)

    def composition(self) -> Array:
        """phi, with MixtureForce."""
        return as_array(self._call("composition"))

    def relative_temperature(self) -> Array:
        """theta, with ThermalForce."""
        return as_array(self._call("relative_temperature"))

    def moment(self, index: int) -> Array:
        """An observed moment, in the order of `modes`."""
        return as_array(self._call("moment", whole("the moment", index)))

    def moments(self) -> list[Array]:
        """Every moment, in one trip through the box."""
        return list(self._call("moments"))

    def stress(self, alpha: int, beta: int) -> Array:
        """The whole momentum flux, with that of interfaces and colloids."""
        return as_array(self._call("stress", whole("an axis", alpha), whole("an axis", beta)))

    def solid(self) -> Array:
        """1 in walls, reservoirs and colloids, and 0 in the fluid."""
        return as_array(self._call("solid"))

    def density_at(self, positions: ArrayLike) -> Array:
        """Interpolated at a position, or at an array of them."""
        at = _arrays.points("the positions", positions, len(self._size))
        found = self._call("density_at", at.reshape(-1, at.shape[-1]).tolist())
        return as_array(found).reshape(at.shape[:-1])

    def velocity_at(self, positions: ArrayLike) -> Array:
        """Interpolated at a position, or at an array of them."""
        at = _arrays.points("the positions", positions, len(self._size))
        found = self._call("velocity_at", at.reshape(-1, at.shape[-1]).tolist())
        return as_array(found).reshape(at.shape)

    def total_mass(self) -> float:
        """Of the fluid and its colloids."""
        return float(self._call("total_mass"))

    def total_momentum(self) -> Array:
        """Of the fluid and its colloids."""
        return as_array(self._call("total_momentum"))

    def restored_mass(self) -> float:
        """What `rescale_mass` has added since `initialize`."""
        return float(self._call("restored_mass"))

    def total_energy(self) -> float:
        """With ThermalForce: the internal energy and that of the populations."""
        return float(self._call("total_energy"))

    def temperature(self) -> float:
        """kT from equipartition. A flow does not count, if a cubic fits it over 16 sites."""
        return float(self._call("temperature"))
