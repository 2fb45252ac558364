"""The package among other processes: forks, and a cache that many share."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import fluctlb as lb
from fluctlb import _arrays, _compiler

THREADED_STEP = """
import multiprocessing
import fluctlb as lb

def mass(_):
    fluid = lb.Solver(lb.D2Q9, (64, 64), lb.MRT(), noise=lb.FDBENoise(kT=1e-6, seed=1))
    fluid.set_threads(2)
    fluid.initialize(1.0)
    fluid.step(10)
    return round(fluid.total_mass())

mass(0)
"""


def output_of(code):
    command = [sys.executable, "-c", THREADED_STEP + code]
    return subprocess.run(command, check=True, capture_output=True, timeout=600).stdout.strip()


def test_a_fork_after_a_threaded_step_answers():
    code = "print(multiprocessing.get_context('fork').Pool(2).map_async(mass, [0, 1]).get(60))"
    assert output_of(code) == b"[4096, 4096]"


def test_a_step_leaves_the_start_method_open():
    assert output_of("print(multiprocessing.get_start_method(allow_none=True))") == b"None"


@pytest.fixture
def make(tmp_path):
    """Makes a cached file with a compiler that writes its process's number."""
    tools = _compiler.Toolchain(("sh", "-c", 'sleep 0.2; echo $$ >"$1"'), tmp_path / "cache")
    tools.folder.mkdir()
    return lambda *_: _compiler._make(tools, "solver.so", [])


@pytest.mark.parametrize("length", [0, 1])
def test_a_damaged_file_in_the_cache_is_built_again(make, length):
    whole = make().read_bytes()
    assert make().read_bytes() == whole
    make().write_bytes(whole[:length])
    assert make().read_bytes().endswith(b"\n")


def test_the_first_file_in_the_cache_stays(make):
    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(lambda _: make().read_bytes(), range(6)))) == 1


def test_a_cache_that_all_may_write_is_refused(make):
    make().parent.chmod(0o777)
    with pytest.raises(lb.CompilerError, match="every user may write"):
        make()


def test_the_cache_is_where_its_variables_say(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("FLUCTLB_CACHE", "~/x")
    assert _compiler._cache() == tmp_path / "x"
    monkeypatch.delenv("FLUCTLB_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert _compiler._cache() == tmp_path / ".cache/fluctlb"
    monkeypatch.setattr(Path, "expanduser", no_home)
    with pytest.raises(lb.CompilerError, match="no home folder"):
        _compiler._cache()


def no_home(_):
    raise RuntimeError


@pytest.mark.parametrize(
    ("variable", "cause"), [("FLUCTLB_CACHE", "cannot use the cache"), ("CXX", "Even a warm cache")]
)
def test_a_cache_that_cannot_serve_is_refused_by_its_cause(monkeypatch, tmp_path, variable, cause):
    (tmp_path / "file").touch()
    monkeypatch.setenv(variable, str(tmp_path / "file/below"))
    with pytest.raises(lb.CompilerError, match=cause):
        lb.Solver(lb.D3Q27, (4, 4, 4), lb.BGK())


def test_a_library_that_does_not_load_names_the_cause(tmp_path):
    (tmp_path / "solver.so").write_text("needs a newer runtime")
    with pytest.raises(OSError, match="newer than those that Python has loaded"):
        _arrays.part_for(2).open_plugin(tmp_path / "solver.so", "entry")
