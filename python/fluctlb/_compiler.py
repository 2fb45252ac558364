"""Compiles a solver on first use, for this CPU, and keeps it in a cache."""

import contextlib
import functools
import hashlib
import os
import shlex
import shutil
import stat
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
        raise CompilerError(
            f"fluctlb: cannot start {command[0]}: {error}. Even a warm cache needs it, to tell "
            f"which code fits this CPU. {REMEDY}"
        ) from None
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


def _cache() -> Path:
    shared = os.environ.get("XDG_CACHE_HOME", "")  # Its specification ignores a relative one.
    usual = Path(shared if Path(shared).is_absolute() else "~/.cache", "fluctlb")
    try:
        return Path(os.environ.get("FLUCTLB_CACHE") or usual).expanduser().absolute()
    except RuntimeError:
        raise CompilerError(
            "fluctlb: there is no home folder for the cache. Name another folder in FLUCTLB_CACHE."
        ) from None


def toolchain() -> Toolchain:
    compiler = os.environ.get("CXX") or "c++"
    return _toolchain(compiler, os.environ.get("FLUCTLB_CXXFLAGS", ""), _cache())


def _require_private(*paths: Path) -> None:
    for path in paths:
        if path.exists() and path.stat().st_mode & stat.S_IWOTH:
            raise CompilerError(
                f"fluctlb: every user may write to {path}, so the code in it cannot be trusted. "
                "Delete it or run `chmod o-w` on it, or name another folder in FLUCTLB_CACHE."
            )


@functools.cache
def _checksum(path: Path, _version: tuple[int, ...]) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _checksum_of(path: Path) -> str:
    now = path.stat()
    return _checksum(path, (now.st_ino, now.st_size, now.st_mtime_ns))


def _cached(tools: Toolchain, name: str) -> Path | None:
    """Each file has a folder of its own, with its checksum. None if it is missing or damaged."""
    entry = tools.folder / name
    _require_private(tools.folder.parent, tools.folder, entry, entry / name)
    with contextlib.suppress(FileNotFoundError):
        if _checksum_of(entry / name).encode() == (entry / "sha256").read_bytes():
            return entry / name
    return None


def _make(tools: Toolchain, name: str, arguments: list[str]) -> Path:
    """A folder appears whole or not at all, and the first one stays. So processes may race."""
    entry = tools.folder / name
    was_there = entry.exists()
    if found := _cached(tools, name):
        return found
    with tempfile.TemporaryDirectory(dir=tools.folder, prefix="unfinished-") as scratch:
        draft = Path(scratch, name)
        draft.mkdir(0o775)
        _run([*tools.command, *arguments, "-o", str(draft / name)])
        (draft / name).chmod((draft / name).stat().st_mode & 0o775)
        (draft / "sha256").write_text(_checksum_of(draft / name))
        if was_there and not _cached(tools, name):
            shutil.rmtree(entry, ignore_errors=True)
        try:
            draft.rename(entry)
        except OSError:
            if not _cached(tools, name):
                raise
    return entry / name


def _compile(tools: Toolchain, solver: SolverType, source: str, name: str) -> Path:
    tools.folder.parent.mkdir(0o775, parents=True, exist_ok=True)
    tools.folder.mkdir(0o775, exist_ok=True)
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


def library(solver: SolverType, source: str) -> Path:
    """The shared library that `solver.cpp` or `extras.cpp` gives for this solver."""
    tools = toolchain()
    words = str(solver).translate(str.maketrans("<>,", "   ")).split()[1:]
    name = "-".join([source, *words])
    try:
        return _cached(tools, f"{name}.so") or _compile(tools, solver, source, name)
    except OSError as error:
        raise CompilerError(
            f"fluctlb: cannot use the cache: {error}. Name another folder in FLUCTLB_CACHE."
        ) from None
