"""Python and C++ are one library."""

import dataclasses
import itertools
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import fluctlb as lb
from fluctlb import _compiler, _core, _named

ROOT = Path(__file__).resolve().parents[2]
TWIN = Path(os.environ.get("FLUCTLB_TWIN", ROOT / "build/tests/tests/python_twin"))
LANDAU = lb.Landau(1, 0.5, 0.1, 0.05)


@pytest.mark.skipif(not TWIN.exists(), reason="tests/run --all builds the C++ side")
def test_a_seeded_run_has_the_bits_of_cpp_and_checkpoints_pass_both_ways(tmp_path):
    ours, theirs = tmp_path / "ours", tmp_path / "theirs"
    fluid = lb.Solver(
        lb.D2Q9, (37, 20), lb.MRT(tau_shear=0.8), lb.BalancedForce(LANDAU), lb.FDBENoise(1e-7, 7)
    )
    fluid.add_wall(lambda x, y: y == 0, lb.Wall(velocity=(0.01, 0), contact_angle_degrees=80))
    fluid.initialize(lambda x, y: 1 + x / 1024, (0, 0.001))
    fluid.step(50)
    lb.save_checkpoint(fluid, ours)
    subprocess.run([TWIN, theirs], check=True)
    assert ours.read_bytes() == theirs.read_bytes()

    loaded = lb.load_checkpoint(theirs)
    assert loaded.options() == fluid.options()
    loaded.step(50)
    lb.save_checkpoint(loaded, theirs)
    subprocess.run([TWIN, ours], check=True)
    assert ours.read_bytes() == theirs.read_bytes()


@pytest.mark.parametrize("defaults", _core.defaults(), ids=lambda named: named["own"])
def test_each_policy_has_the_options_and_defaults_of_cpp(defaults):
    options = dataclasses.fields(getattr(lb, defaults["own"]))
    assert {option.name for option in options} == {
        key.split(".")[1] for key in defaults if "." in key
    }
    for option in options:
        text = defaults[f"own.{option.name}"]
        if isinstance(option.default, _named.Policy):
            assert type(option.default).__name__ == text
        elif option.default is not dataclasses.MISSING:
            assert option.default == _named._value(text, option.type)


def test_python_takes_the_combinations_that_the_compiler_does(tmp_path):
    """One file must compile with all that Python lets through."""
    energies = [LANDAU, lb.VanDerWaals.from_critical_point(1, 0.05, 0.9, 0.05)]
    variates = [lb.LaddVariate(), lb.GaussianVariate()]
    collisions = [lb.BGK(), lb.MRT(), lb.TRT(), lb.TwoPhaseTRT(1, 0.7, 1, 0.5)]
    collisions += [lb.TwoPhaseMRT(lb.MRT(), lb.MRT(), 1, 0.5)]
    collisions += [lb.SwiftMRT(free_energy=energy) for energy in energies]
    kinds = [lb.HeShanDoolenForce, lb.LeeFischerForce, lb.ReversibleForce, lb.BalancedForce]
    forces = [kind(energy) for kind in kinds for energy in energies]
    forces += [lb.NoForce(), lb.BodyForce((1e-6, 0)), lb.ThermalForce(0.5, 0.3, 0.05)]
    forces += [lb.MixtureForce(energy, 0.1) for energy in [lb.Quartic(0.1), *energies]]
    kinds = [lb.FDBENoise, lb.StressNoise, lb.SpectralNoise]
    noises = [lb.NoNoise(), *(kind(0, variate=variate) for kind in kinds for variate in variates)]
    lines = ["#include <fluctlb/fluctlb.hpp>", "using namespace fluctlb;"]
    for policies in itertools.product(collisions, forces, noises):
        assert all(_named.from_named(_named.named(policy)) == policy for policy in policies)
        try:
            lb.policies.require_combination(*policies)
        except ValueError:
            continue
        types = ", ".join(map(_named.cpp_type, policies))
        lines.append(f"static_assert(detail::check_combination<D2Q9, {types}, double>());")
    assert len(lines) - 2 == 5 * 14 * 5 + 2 * 2 * 7
    (tmp_path / "all.cpp").write_text("\n".join(lines))
    subprocess.run(
        [*_compiler.toolchain().command, "-fsyntax-only", tmp_path / "all.cpp"], check=True
    )


def test_a_checkpoint_of_an_older_format_opens_without_its_type():
    fluid = lb.load_checkpoint(ROOT / "tests/data/version_3.checkpoint")
    assert fluid.time() > 0
    mass = fluid.total_mass()
    fluid.step(10)
    assert np.isclose(fluid.total_mass(), mass, rtol=1e-12, atol=0)


def test_the_package_has_the_version_of_the_library():
    from importlib.metadata import version

    assert f"VERSION {version('fluctlb')} " in (ROOT / "CMakeLists.txt").read_text()
