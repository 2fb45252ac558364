"""Checks what callers pass, and brings it into the form that the extension takes."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Array: TypeAlias = NDArray[np.float64]
Size: TypeAlias = tuple[int, ...]
#: A number, an array indexed [x, y, z], or a function of the arrays x, y and z that gives either.
SiteValues: TypeAlias = ArrayLike | Callable[..., ArrayLike]
#: A list or tuple with such an entry for each axis, an array whose last index is the component, or
#: a function that gives either.
SiteVectors: TypeAlias = ArrayLike | Sequence[SiteValues] | Callable[..., Any]
#: An object of the extension.
Native: TypeAlias = Any


def part_for(dimension: int, fewest: int = 2) -> Native:
    """The part of the extension that serves this dimension."""
    if not fewest <= dimension <= 3:
        raise ValueError(f"fluctlb: the field has {dimension} axes, but needs {fewest} to 3.")
    return getattr(_core, f"d{dimension}")


def real(name: str, given: ArrayLike) -> Array:
    array = np.asarray(given)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"fluctlb: {name} holds {array.dtype}, but must hold real numbers.")
    if np.ma.is_masked(given):  # type: ignore[no-untyped-call, unused-ignore]
        raise ValueError(f"fluctlb: {name} has masked entries. Give its `filled(value)`.")
    return array.astype(np.float64, copy=False)


def field(name: str, given: ArrayLike) -> Array:
    """With x fastest in memory."""
    return np.require(real(name, given), requirements=["F", "A"])


def require_writable(name: str, given: object) -> None:
    if not (isinstance(given, np.ndarray) and given.dtype.kind == "f" and given.flags.writeable):
        raise TypeError(f"fluctlb: {name} will be written to, so give a NumPy array of floats.")


def whole(name: str, given: int, bits: int = 32) -> int:
    try:
        number = operator.index(given)
    except TypeError:
        raise TypeError(f"fluctlb: {name} is {given!r}, but must be a whole number.") from None
    if abs(number) >= 2 ** (bits - 1):
        raise ValueError(f"fluctlb: {name} is {number}, but must be within 2**{bits - 1} of 0.")
    return number


def site(name: str, given: Sequence[int], dimension: int) -> Size:
    if np.shape(given) != (dimension,):
        raise ValueError(f"fluctlb: {name} is {given!r}, but must be {dimension} whole numbers.")
    return tuple(whole(f"an entry of {name}", entry) for entry in given)


def vector(name: str, given: ArrayLike | None, dimension: int) -> list[float]:
    """None stands for 0."""
    array = np.zeros(dimension) if given is None else real(name, given)
    if array.shape != (dimension,):
        raise ValueError(f"fluctlb: {name} is {given!r}, but must have {dimension} components.")
    return [float(entry) for entry in array]


def axial(name: str, given: ArrayLike | None, dimension: int) -> float | list[float]:
    """A spin or a torque: a number in 2D."""
    if dimension == 3:
        return vector(name, given, 3)
    array = real(name, 0 if given is None else given)
    if array.shape != ():
        raise ValueError(f"fluctlb: {name} is {given!r}, but in 2D must be one number.")
    return float(array)


def points(name: str, given: ArrayLike, dimension: int) -> Array:
    array = real(name, given)
    if array.shape[-1:] != (dimension,):
        raise ValueError(
            f"fluctlb: {name} have the shape {array.shape}, but their last index must be the "
            f"component, of {dimension}."
        )
    return array


def _evaluated(given: SiteVectors, size: Size) -> Native:
    return given(*np.indices(size, sparse=True)) if callable(given) else given


def at_sites(name: str, given: SiteValues, size: Size) -> float | Array:
    """An axis of length 1 repeats. NumPy's rule for missing axes would pick the wrong ones."""
    array = real(name, _evaluated(given, size))
    if array.ndim == 0:
        return float(array)
    if array.ndim != len(size) or any(
        own not in (1, length) for own, length in zip(array.shape, size, strict=True)
    ):
        raise ValueError(
            f"fluctlb: {name} has the shape {array.shape}, but the box has {size}. Index it as "
            "[x, y, z]."
        )
    return field(name, np.broadcast_to(array, size))


def vectors_at_sites(name: str, given: SiteVectors | None, size: Size) -> list[float | Array]:
    parts = [0.0] * len(size) if given is None else _evaluated(given, size)
    if not isinstance(parts, list | tuple):
        parts = list(np.moveaxis(points(f"the vectors of {name}", parts, len(size)), -1, 0))
    if len(parts) != len(size):
        raise ValueError(f"fluctlb: {name} has {len(parts)} components, but needs {len(size)}.")
    return [at_sites(f"a component of {name}", part, size) for part in parts]


def mask(given: SiteValues, size: Size) -> float | Array:
    values = at_sites("the mask", given, size)
    if np.isnan(values).any():
        raise ValueError("fluctlb: the mask holds NaN. Give 0 in the fluid, and 1 elsewhere.")
    return values


def as_array(result: Native) -> Array:
    return np.asarray(result, dtype=np.float64)
