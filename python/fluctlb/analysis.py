"""Measurements on any fluid."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Array, as_array
from .solver import Solver


def structure_factor(field: ArrayLike, fluid: Solver | None = None) -> Array:
    """S(k), indexed by n. Given the fluid, it leaves solids out and takes the sheared frame."""
    values = _arrays.field("the field", field)
    if fluid is None:
        return as_array(_arrays.part_for(values.ndim, 1).structure_factor(values))
    _arrays.site("the field's shape", values.shape, len(fluid.size))
    return as_array(fluid._call("structure_factor", values))


def wavevector_of(fluid: Solver, n: Sequence[int]) -> Array:
    """The k that n stands for in that fluid's structure factor, at this time."""
    return as_array(fluid._call("wavevector_of", _arrays.site("the wave n", n, len(fluid.size))))


def layer_temperatures(fluid: Solver, axis: int) -> Array:
    """kT from equipartition in each layer along an axis. A smooth flow does not count."""
    return as_array(fluid._call("layer_temperatures", _arrays.whole("the axis", axis)))
