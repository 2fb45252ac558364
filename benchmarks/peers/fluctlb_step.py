"""The benchmarks' variants, through c_interface.cpp."""

import ctypes
import weakref
from ctypes import c_char_p, c_double, c_int, c_int64, c_void_p
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

_library = ctypes.CDLL(str(ROOT / "build/benchmarks/benchmarks/libvariants_for_python.so"))
_open = ctypes.CFUNCTYPE(c_void_p, c_char_p, c_char_p, c_int, c_int)(("run_open", _library))
_close = ctypes.CFUNCTYPE(None, c_void_p)(("run_close", _library))
_step = ctypes.CFUNCTYPE(None, c_void_p, c_int64)(("run_step", _library))
_bytes = ctypes.CFUNCTYPE(c_double, c_void_p)(("run_bytes", _library))
_temperature = ctypes.CFUNCTYPE(c_double, c_void_p)(("run_temperature", _library))

KT: float = ctypes.CFUNCTYPE(c_double)(("run_kT", _library))()


class FluctlbStep:
    def __init__(self, variant: str, length: int, threads: int = 1, role: str = "step") -> None:
        self._run = _open(variant.encode(), role.encode(), length, threads)
        if not self._run:
            raise SystemExit(f"Cannot time {variant} at size {length}.")
        weakref.finalize(self, _close, self._run)
        self.bytes: float = _bytes(self._run)

    def step(self, steps: int) -> None:
        _step(self._run, steps)

    def temperature(self) -> float:
        return float(_temperature(self._run))
