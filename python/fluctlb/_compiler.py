"""Compiles a solver on first use, for this CPU, and keeps it in a cache."""

import functools
import hashlib
import os
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from . import _core

SOURCES = Path(__file__).with_name("cpp")
HEADERS = Path(_core.__file__).with_name("cpp")  # Elsewhere only in an editable install.
FLAGS = ["-std=c++20", "-O2", "-DNDEBUG", "-march=native", "-ffp-contract=fast", "-fPIC"]
HIDDEN = ["-fvisibility=hidden", "-fvisibility-inlines-hidden"]
REMEDY = (
    "It needs a C++20 compiler, xsimd and Eigen (Debian: g++ libxsimd-dev libeigen3-dev). Name the "
    "compiler in CXX, and any folders of headers in FLUCTLB_CXXFLAGS."
)


class CompilerError(RuntimeError):
    """A solver could not be compiled."""


@dataclass(frozen=True)
class SolverType:
    """The template arguments of a C++ Solver."""

    lattice: str
    policies: tuple[str, str, str]
    real: str

    def __str__(self) -> str:
        return f"Solver<{', '.join([self.lattice, *self.policies, self.real])}>"


@dataclass(frozen=True)
class Toolchain:
    command: tuple[str, ...]
    folder: Path


def _run(command: list[str], code: str = "") -> str:
    try:
        done = subprocess.run(
            command, input=code, capture_output=True, text=True, errors="replace", check=False
        )
    except OSError as error:
        raise CompilerError(f"fluctlb: cannot start {command[0]}: {error}. {REMEDY}") from None
    if done.returncode != 0:
        said = "\n".join(done.stderr.splitlines()[:20])
        raise CompilerError(f"fluctlb: cannot compile a solver. {REMEDY}\n{said}")
    return done.stdout


@functools.cache
def _toolchain(compiler: str, more_flags: str, cache: Path) -> Toolchain:
    """Its folder is named after all that could change the code, so machines may share a cache."""
    command = [*shlex.split(compiler), *FLAGS, *HIDDEN, *shlex.split(more_flags)]
    try:
        _run(
            [*command, "-fopenmp", "-shared", "-x", "c++", "-", "-o", os.devnull],
            "#include <omp.h>",
        )
        command.append("-fopenmp")
    except CompilerError:
        pass  # It then runs on one thread.
    libraries = "#include <fluctlb/numerics/eigen.hpp>"
    macros = _run([*command, f"-I{HEADERS}", "-E", "-dM", "-x", "c++", "-"], libraries)
    digest = hashlib.sha256("\n".join(command + sorted(macros.splitlines())).encode())
    for source in sorted(SOURCES.glob("*.?pp")) + sorted(HEADERS.glob("fluctlb/**/*.hpp")):
        digest.update(source.read_bytes())
    return Toolchain((*command, f"-I{SOURCES}", f"-I{HEADERS}"), cache / digest.hexdigest()[:16])


def toolchain() -> Toolchain:
    shared = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "fluctlb"
    cache = Path(os.environ.get("FLUCTLB_CACHE") or shared).absolute()
    return _toolchain(os.environ.get("CXX") or "c++", os.environ.get("FLUCTLB_CXXFLAGS", ""), cache)


def _make(tools: Toolchain, name: str, arguments: list[str]) -> Path:
    """A file appears whole or not at all, so processes may race for it, or be killed."""
    target = tools.folder / name
    if not target.exists():
        with tempfile.TemporaryDirectory(dir=tools.folder, prefix="unfinished-") as scratch:
            _run([*tools.command, *arguments, "-o", str(Path(scratch, name))])
            Path(scratch, name).replace(target)
    return target


def library(solver: SolverType, source: str) -> Path:
    """The shared library that `solver.cpp` or `extras.cpp` gives for this solver."""
    tools = toolchain()
    words = str(solver).translate(str.maketrans("<>,", "   ")).split()[1:]
    name = "-".join([source, *words])
    if (tools.folder / f"{name}.so").exists():
        return tools.folder / f"{name}.so"
    try:
        tools.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CompilerError(
            f"fluctlb: cannot make the cache: {error}. Name another folder in FLUCTLB_CACHE."
        ) from None
    if "FLUCTLB_QUIET" not in os.environ:
        print(f"fluctlb: compiling {source}.cpp for {solver}, once.", file=sys.stderr, flush=True)

    common = ["-c", "-DFLUCTLB_PRECOMPILED", f"-DLATTICE={solver.lattice}", f"-DREAL={solver.real}"]
    shared = [*common, str(SOURCES / "shared.cpp")]
    own = [*common, f"-DTHREE_POLICIES={','.join(solver.policies)}", str(SOURCES / f"{source}.cpp")]
    objects = {
        f"engine-{solver.lattice}-{solver.real}.o": [*shared, "-DHOLDS_THE_ENGINE"],
        f"{name}.o": own,
        f"theory-{solver.lattice}.o": [*shared, "-DHOLDS_THE_THEORY"],
    }
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        made = list(pool.map(lambda job: str(_make(tools, *job)), objects.items()))
    # The linker keeps the first copy of a function, and so the kernel of this solver's own object.
    return _make(tools, f"{name}.so", ["-shared", made[1], made[0], made[2]])
