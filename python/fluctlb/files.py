"""Checkpoints, which C++ programs share, and files for ParaView."""

import os
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Native, real, vector, whole
from .policies import LATTICES
from .results import Accumulator
from .solver import Solver, plugin_for

PathLike: TypeAlias = str | os.PathLike[str]
#: By name: spectra, time averages, and arrays of numbers.
Attachments: TypeAlias = Mapping[str, Accumulator | NDArray[np.generic]]


def _path(path: PathLike) -> str:
    if "\0" in os.fspath(path):
        raise ValueError(f"fluctlb: the path {path!r} holds a null character.")
    return os.fspath(path)


def _flat(name: str, given: ArrayLike) -> Native:
    """As doubles, unless those would round its whole numbers."""
    flat = np.ravel(real(f"the attachment {name!r}", given))
    whole_numbers = np.ravel(given)
    if whole_numbers.dtype.kind in "iu" and np.any(np.abs(flat) >= 2**53):
        code = whole_numbers.dtype.kind + "8"
        return getattr(_core, f"Numbers_{code}")(whole_numbers.astype(code))
    return _core.Numbers_f8(flat.copy())


def _natives(attachments: Attachments) -> dict[str, Native]:
    natives = {}
    for name, given in attachments.items():
        natives[name] = given._native if isinstance(given, Accumulator) else _flat(name, given)
        if not isinstance(given, Accumulator) and np.ndim(given) != 1:
            natives[f"{name}.shape"] = _flat(name, np.shape(given))
    return natives


def _attached(natives: dict[str, Native]) -> list[Native]:
    return [native.attached_as(name) for name, native in natives.items()]


def save_checkpoint(fluid: Solver, path: PathLike, attachments: Attachments | None = None) -> None:
    """Replaces any older file, but only once the new one is safely on disk."""
    fluid._call("save", _path(path), _attached(_natives(attachments or {})))


def load_checkpoint(path: PathLike, into: Solver | None = None) -> Solver:
    """The solver that saved the file, or else one with the same options, in its own memory."""
    if into is not None:
        into._call("load", _path(path))
        return into
    options = _core.checkpoint_options(_path(path))
    try:
        if options["lattice"] not in LATTICES:
            raise ValueError(f"the lattice {options['lattice']!r} is not built in.")
        plugin = plugin_for(options)
    except (KeyError, TypeError, ValueError) as error:
        raise _core.FileError(f"fluctlb: cannot open {os.fspath(path)!r}: {error}") from None
    return Solver._from_native(plugin.load(_path(path)))


def _fitted(name: str, found: dict[str, NDArray[np.generic]], array: NDArray[np.generic]) -> Native:
    """The saved numbers in the array's shape and type, if they have room there."""
    flat = found[name]
    shape = tuple(map(int, found.get(f"{name}.shape", np.array(array.shape))))
    if flat.size != array.size or shape != array.shape:
        saved = f"{flat.size} numbers" if shape == array.shape else f"the shape {shape}"
        raise ValueError(
            f"fluctlb: the checkpoint's {name!r} has {saved}, but the array has the shape "
            f"{array.shape}. Give one that fits."
        )
    with np.errstate(invalid="ignore"):
        converted = flat.astype(array.dtype)
    if {flat.dtype.kind, array.dtype.kind} != {"f"} and converted.tolist() != flat.tolist():
        raise ValueError(
            f"fluctlb: an array of {array.dtype} would round the checkpoint's {name!r}. Give one "
            f"of {flat.dtype}."
        )
    return converted.reshape(shape)


def load_attachments(path: PathLike, attachments: Attachments) -> None:
    """Overwrites the given accumulators and arrays. Make them as for a new run first."""
    arrays = {name: one for name, one in attachments.items() if not isinstance(one, Accumulator)}
    for name, array in arrays.items():
        if not (
            isinstance(array, np.ndarray) and array.dtype.kind in "biuf" and array.flags.writeable
        ):
            raise TypeError(f"fluctlb: {name!r} will be written to, so give a NumPy array.")
    wanted = [*arrays, *(f"{name}.shape" for name in arrays)]
    types = dict(zip(wanted, _core.attachment_types(_path(path), wanted), strict=True))
    codes = {name: code if code in ("i8", "u8") else "f8" for name, code in types.items()}
    flat = {
        name: getattr(_core, f"Numbers_{code}")(np.zeros(0, code))
        for name, code in codes.items()
        if types[name] or name in arrays
    }
    others = {name: one for name, one in attachments.items() if name not in arrays}
    if flat or not others:  # Each call checks the whole file.
        _core.load_attachments(_path(path), _attached(flat))
    found = {name: np.array(native.values, codes[name]) for name, native in flat.items()}
    fitted = {name: _fitted(name, found, array) for name, array in arrays.items()}
    if others:
        _core.load_attachments(_path(path), _attached(_natives(others)))
    for name, array in arrays.items():
        array[...] = fitted[name]


def _geometry(fluid: Solver, spacing: float, origin: ArrayLike | None) -> tuple[float, list[float]]:
    given = vector("the origin", origin, 3 if np.asarray(origin).size == 3 else len(fluid.size))
    return float(spacing), [*given, 0.0][:3]


def write_vti(
    fluid: Solver, path: PathLike, spacing: float = 1, origin: ArrayLike | None = None
) -> None:
    """The density, the velocity, any transported field and the solids, for ParaView."""
    fluid._call("write_vti", _path(path), *_geometry(fluid, spacing, origin))


def write_vtp(
    fluid: Solver, path: PathLike, spacing: float = 1, origin: ArrayLike | None = None
) -> None:
    """The colloids, as points for ParaView."""
    fluid._call("write_vtp", _path(path), *_geometry(fluid, spacing, origin))


def write_frame(
    fluid: Solver, step: int, index: PathLike, spacing: float = 1, origin: ArrayLike | None = None
) -> None:
    """Adds what `write_vti` writes to the series whose index is this .pvd file."""
    time = whole("the step", step, 64)
    fluid._call("write_frame", time, _path(index), *_geometry(fluid, spacing, origin))


def write_colloid_frame(
    fluid: Solver, step: int, index: PathLike, spacing: float = 1, origin: ArrayLike | None = None
) -> None:
    """The same for `write_vtp`. Give it an index of its own."""
    time = whole("the step", step, 64)
    fluid._call("write_colloid_frame", time, _path(index), *_geometry(fluid, spacing, origin))
