"""The options of walls, reservoirs and colloids. A vector that is left out is 0."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from ._arrays import Native, axial, vector


@dataclass(frozen=True)
class Rotation:
    """In radians a step: a number in 2D, and a vector in 3D."""

    center: ArrayLike | None = None
    rate: ArrayLike | None = None


@dataclass(frozen=True)
class Wall:
    """A surface that may slide, turn, slip, wet, or with ThermalForce hold a temperature."""

    velocity: ArrayLike | None = None
    contact_angle_degrees: float = 90
    rotation: Rotation = Rotation()
    slip_length: float = 0
    relative_temperature: float | None = None

    def _parts(self, dimension: int) -> Native:
        return (
            vector("the wall's velocity", self.velocity, dimension),
            float(self.contact_angle_degrees),
            vector("the center of rotation", self.rotation.center, dimension),
            axial("the rate of rotation", self.rotation.rate, dimension),
            float(self.slip_length),
            None if self.relative_temperature is None else float(self.relative_temperature),
        )


@dataclass(frozen=True)
class Reservoir:
    """Holds a density, a velocity or both. What is left out follows the fluid."""

    density: float | None = None
    velocity: ArrayLike | None = None

    def _parts(self, dimension: int) -> Native:
        given = self.velocity is not None
        return (
            None if self.density is None else float(self.density),
            vector("the reservoir's velocity", self.velocity, dimension) if given else None,
        )


@dataclass(frozen=True)
class Colloid:
    """A rigid disc or sphere. The solver sets `force` and `torque`: those of the last step."""

    position: ArrayLike
    radius: float
    mass: float
    velocity: ArrayLike | None = None
    spin: ArrayLike | None = None
    fixed: bool = False
    contact_angle_degrees: float = 90
    force: ArrayLike | None = None
    torque: ArrayLike | None = None

    def _parts(self, dimension: int) -> Native:
        return (
            vector("the colloid's position", self.position, dimension),
            float(self.radius),
            float(self.mass),
            vector("the colloid's velocity", self.velocity, dimension),
            axial("the colloid's spin", self.spin, dimension),
            bool(self.fixed),
            float(self.contact_angle_degrees),
            vector("the colloid's force", self.force, dimension),
            axial("the colloid's torque", self.torque, dimension),
        )


def parts_of(given: Wall | Reservoir | Colloid, kind: type, dimension: int) -> Native:
    """As the extension takes them."""
    if not isinstance(given, kind):
        raise TypeError(f"fluctlb: {given!r} is no {kind.__name__}. Give a {kind.__name__}(...).")
    return given._parts(dimension)
