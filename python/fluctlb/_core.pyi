"""The extension. Only the package calls it, and gives its results their types."""

import enum
from typing import Any

class DivergenceError(ArithmeticError): ...
class NoCovarianceError(ValueError): ...
class FileError(OSError): ...

class Momentum(enum.Enum):
    longitudinal = 0
    transverse = 1

class Transported(enum.Enum):
    nothing = 0
    composition = 1
    relative_temperature = 2

class HeightRule(enum.Enum):
    fit = 0
    crossing = 1

class Quantity(enum.Enum):
    length = 0
    time = 1
    mass = 2
    density = 3
    velocity = 4
    kinematic_viscosity = 5
    dynamic_viscosity = 6
    tension = 7
    force = 8
    force_density = 9
    pressure = 10
    energy = 11
    temperature = 12
    acceleration = 13
    potential = 14
    energy_density = 15
    gradient_coefficient = 16
    mobility = 17
    conductivity = 18

def __getattr__(name: str) -> Any: ...  # noqa: ANN401
