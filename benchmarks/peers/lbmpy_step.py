"""lbmpy's MRT step in a periodic box, at the settings that make it fastest."""

import functools
import shutil
from collections.abc import Callable
from typing import Any

import lbmpy
import numpy as np
import pystencils as ps
from lbmpy.advanced_streaming import LBMPeriodicityHandling
from pystencils.jit import CpuJit
from pystencils.jit.cpu import ClangInfo

VERSION: str = lbmpy.__version__


class Clang19(ClangInfo):  # type: ignore[misc]
    """Its kernels run faster than those of GCC 12 or Clang 14."""

    def cxx(self) -> str:
        return shutil.which("clang++-19") or "clang++"


@functools.cache
def compile_kernel(lattice: str, kT: float, threads: int) -> Callable[..., None]:
    """A fused pull kernel with float32 Philox variates, built by Clang with -ffast-math."""
    stencil = lbmpy.LBStencil(lbmpy.Stencil[lattice])
    fields = ps.fields(f"f({stencil.Q}), g({stencil.Q}): double[{stencil.D}D]", layout="fzyx")
    method = lbmpy.LBMConfig(
        stencil=stencil,
        method=lbmpy.Method.MRT,
        weighted=True,
        compressible=True,
        zero_centered=False,
        # A rate of exactly 1 would let it drop terms that a general step needs.
        relaxation_rates=[1.1, 1.2, 1.3, 1.3],
        fluctuating={"temperature": kT} if kT else False,
    )
    tuning = lbmpy.LBMOptimisation(
        symbolic_field=fields[0], symbolic_temporary_field=fields[1], cse_global=True
    )
    config = ps.CreateKernelConfig(
        target=ps.Target.auto_cpu(),
        index_dtype="int32",  # The variates vectorize with no other.
        # Debian keeps the headers of its own, older NumPy among Python's.
        jit=CpuJit(Clang19(openmp=threads > 1, extra_cxxflags=[f"-I{np.get_include()}"])),
    )
    if threads > 1:
        config.cpu.openmp.enable = True
        config.cpu.openmp.num_threads = threads
    config.cpu.vectorize.enable = True
    config.cpu.vectorize.assume_aligned = True
    config.cpu.vectorize.assume_inner_stride_one = True
    rule = lbmpy.create_lb_update_rule(lbm_config=method, lbm_optimisation=tuning)
    kernel: Callable[..., None] = ps.create_kernel(rule, config).compile()
    return kernel


class LbmpyStep:
    def __init__(self, lattice: str, length: int, kT: float, threads: int) -> None:
        stencil = lbmpy.LBStencil(lbmpy.Stencil[lattice])
        self._kernel = compile_kernel(lattice, kT, threads)
        self._velocities = np.array(stencil.stencil_entries, dtype=float)
        self._data: Any = ps.create_data_handling((length,) * stencil.D, periodicity=True)
        weights = [float(w) for w in lbmpy.maxwellian_equilibrium.get_weights(stencil)]
        for name in "fg":
            self._data.add_array(name, stencil.Q, layout="fzyx", alignment=64)
            self._data.cpu_arrays[name][...] = weights
        self._wrap = LBMPeriodicityHandling(stencil, self._data, "f")
        self._time = 0
        self.bytes: float = sum(array.nbytes for array in self._data.cpu_arrays.values())

    def step(self, steps: int) -> None:
        arrays = self._data.cpu_arrays
        for _ in range(steps):
            self._wrap()
            self._kernel(**arrays, time_step=self._time, seed=1)
            self._data.swap("f", "g")
            self._time += 1

    def temperature(self) -> float:
        """The mean of j^2/rho over sites and axes."""
        f = self._data.gather_array("f")
        return float(np.mean((f @ self._velocities) ** 2 / f.sum(axis=-1, keepdims=True)))
