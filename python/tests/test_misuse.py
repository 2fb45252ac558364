"""Bad input gets an exception, and never ends the interpreter."""

import contextlib
import gc
import inspect
import os
import signal
import threading
import time

import numpy as np
import pytest
from conftest import make_gas
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from numpy.testing import assert_array_equal

import fluctlb as lb

ERRORS = (ValueError, TypeError, ArithmeticError, RuntimeError)
NUMBERS = st.one_of(st.floats(), st.integers(-3, 20), st.sampled_from([0.01, 1e30, 2**40, 2**70]))
SHAPES = st.sampled_from([(), (0,), (2,), (3,), (12, 9), (9, 12), (12, 1), (12, 9, 2), (0, 2)])
ARRAYS = arrays.arrays(st.sampled_from(["f8", ">f4", "i2", "?", "c16", "U1"]), SHAPES)
PAIRS = st.tuples(NUMBERS, NUMBERS)
ANYTHING = st.one_of(
    NUMBERS,
    ARRAYS,
    PAIRS,
    st.sampled_from([None, "1", [], [[1], [2, 3]], lambda x, y: x < 2, lambda: 1, lb.MRT()]),
    st.builds(lb.Wall, PAIRS, NUMBERS, st.builds(lb.Rotation, PAIRS, NUMBERS), NUMBERS),
    st.builds(lb.Reservoir, st.none() | NUMBERS, st.none() | PAIRS),
    st.builds(lb.Colloid, PAIRS, NUMBERS, NUMBERS, PAIRS, NUMBERS),
)
#: Either would take its time, or its threads, for a large number.
UNBOUNDED = ("step", "set_threads")
METHODS = [
    name
    for name, _ in inspect.getmembers(lb.Solver, inspect.isfunction)
    if not name.startswith("_") and name not in UNBOUNDED
]


@settings(max_examples=400)
@given(st.data())
def test_any_calls_with_any_arguments_leave_a_solver_that_can_start_again(data):
    fluid = make_gas()
    for _ in range(4):
        method = getattr(fluid, data.draw(st.sampled_from(METHODS)))
        places = inspect.signature(method).parameters.values()
        arguments = [data.draw(ANYTHING) for one in places if one.kind != one.KEYWORD_ONLY]
        with contextlib.suppress(*ERRORS), np.errstate(all="ignore"):
            method(*arguments)
            fluid.step(2)
    fluid.initialize(1)
    assert fluid.time() == 0


@given(ARRAYS, ARRAYS, NUMBERS | ARRAYS, NUMBERS)
def test_particles_that_are_refused_change_nothing(positions, velocities, masses, friction):
    fluid, before = make_gas(), velocities.copy()
    try:
        lb.couple_particles(fluid, lb.Coupling(friction), positions, velocities, masses)
    except ERRORS:
        assert velocities.tobytes() == before.tobytes()
        assert not fluid.velocity().any()


@given(ARRAYS, st.integers(-2, 4))
def test_the_analysis_of_any_array_returns_or_raises(field, axis):
    energy = lb.Landau(1, 0.5, 0.1, 0.08)
    profile = lb.FlatInterface(energy)
    for measure in (
        lambda: lb.structure_factor(field),
        lambda: lb.interface_heights(field, profile, axis),
        lambda: lb.laplace_law(field, energy),
        lambda: lb.tension_from_profile(field, energy, axis),
        lambda: lb.sessile_drop(field, profile, axis),
        lambda: lb.drop_position(field, axis),
    ):
        with contextlib.suppress(*ERRORS):
            assert measure() is not None


@pytest.mark.parametrize(
    ("call", "error", "phrase"),
    [
        (lambda gas: lb.MRT(tau_shear=0.4), ValueError, "tau_shear is 0.4"),
        (lambda gas: lb.FDBENoise(kT=float("nan")), ValueError, "kT is nan"),
        (lambda gas: lb.FDBENoise(1e-7, seed=-1), ValueError, "seed"),
        (lambda gas: lb.FDBENoise(), TypeError, "kT"),
        (lambda gas: lb.BGK("1"), TypeError, "tau is '1'"),
        (lambda gas: lb.BalancedForce(lb.Quartic(0.1)), TypeError, "Landau or VanDerWaals"),
        (lambda gas: lb.Solver(lb.D3Q27, (4, 4)), ValueError, "3 whole numbers"),
        (lambda gas: lb.Solver(lb.D3Q27, (4, 0, 4)), ValueError, "size"),
        (lambda gas: lb.Solver(lb.D2Q9, (4, 4), lb.MRT), TypeError, r"such as MRT\(\)"),
        (lambda gas: lb.Solver(lb.D2Q9, (4, 4), noise=lb.SpectralNoise(0)), ValueError, "Swift"),
        (lambda gas: make_gas((10**6, 10**6)), ValueError, "bytes"),
        (lambda gas: gas.initialize(np.ones((9, 12))), ValueError, r"\(9, 12\)"),
        (lambda gas: gas.initialize(np.ones(9)), ValueError, r"\(9,\)"),
        (lambda gas: gas.initialize(np.full((12, 9), np.nan)), ValueError, "nan"),
        (lambda gas: gas.initialize(1j), TypeError, "complex"),
        (lambda gas: gas.initialize(lambda x, y: 1 // 0), ZeroDivisionError, "zero"),
        (lambda gas: gas.initialize(1, None, 0.5), ValueError, "MixtureForce"),
        (lambda gas: gas.add_wall(np.full((12, 9), np.nan)), ValueError, "NaN"),
        (lambda gas: gas.composition(), ValueError, "MixtureForce"),
        (lambda gas: gas.step(-1), ValueError, "-1"),
        (lambda gas: gas.step(1e3), TypeError, "whole number"),
        (lambda gas: gas.set_threads(0), ValueError, "threads is 0"),
        (lambda gas: lb.load_checkpoint(__file__), lb.FileError, "not a fluctlb checkpoint"),
    ],
)
def test_an_error_names_the_value_and_keeps_the_run(gas, call, error, phrase):
    gas.step(3)
    before = gas.density()
    with pytest.raises(error, match=phrase):
        call(gas)
    assert_array_equal(gas.density(), before)


def test_a_run_that_diverges_says_where(gas):
    gas.set_body_force(lambda x, y: (5.0 * (x == 3), 0))
    with pytest.raises(lb.DivergenceError, match="site"):
        gas.step(100)


def test_results_outlive_their_solver():
    fluid = make_gas()
    density, prediction = fluid.density(), lb.predict_equilibration(fluid)
    del fluid
    gc.collect()
    make_gas().initialize(2)
    assert (density == 1).all() and prediction.line_shape(0, (1, 0), 0.3) > 0


def test_a_callback_that_raises_leaves_the_run_at_its_step(gas):
    with pytest.raises(ZeroDivisionError):
        lb.run(gas, 10, [lb.every(4, lambda: 1 // 0)])
    assert gas.time() == 4


def test_two_threads_on_one_solver_take_turns():
    shared, alone = make_gas((64, 64)), make_gas((64, 64))

    def work():
        for _ in range(100):
            shared.step(5)
            shared.temperature()

    threads = [threading.Thread(target=work) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    alone.step(1000)
    assert_array_equal(shared.density(), alone.density())


def test_ctrl_c_from_another_thread_stops_between_steps_and_loses_nothing():
    fluid, unbroken = make_gas((64, 64)), make_gas((64, 64))

    def interrupt():
        while fluid._native.time() == 0:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Thread(target=interrupt).start()
        fluid.step(10**12)
    signal.signal(signal.SIGINT, handler)
    unbroken.step(fluid.time())
    assert_array_equal(fluid.density(), unbroken.density())


def test_a_missing_compiler_is_named(monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.raises(lb.CompilerError, match="no-such-compiler"):
        make_gas()
