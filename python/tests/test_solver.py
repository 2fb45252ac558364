"""Each call reaches the library with its arguments in their places."""

import copy
import dataclasses
import inspect

import numpy as np
import pytest
from conftest import make_gas
from numpy.testing import assert_allclose, assert_array_equal

import fluctlb as lb

DENSITY = 1 + np.arange(12 * 9).reshape(12, 9) / 1024


@pytest.mark.parametrize(
    "given",
    [
        DENSITY,
        np.asfortranarray(DENSITY),
        DENSITY.astype(np.float32),
        DENSITY.astype(">f8"),
        np.repeat(DENSITY[::-1], 2, axis=1)[::-1, ::2],
        DENSITY.tolist(),
        lambda x, y: 1 + (9 * x + y) / 1024,
    ],
)
def test_arrays_of_any_order_or_type_are_indexed_x_first(gas, given):
    gas.initialize(given)
    assert_allclose(gas.density(), DENSITY, rtol=1e-15)
    assert gas.density_at([3, 2]) == pytest.approx(DENSITY[3, 2])


def test_a_velocity_is_given_by_components_or_by_the_last_index(gas):
    u = np.stack([DENSITY - 1, 1 - DENSITY], axis=-1) / 10
    for given in (u, [u[..., 0], u[..., 1]], lambda x, y: (u[..., 0], -(9 * x + y) / 10240)):
        gas.initialize(1, given)
        assert_allclose(gas.velocity(), u, atol=1e-16)
        assert_allclose(gas.velocity_at([[3, 2], [5, 1]]), u[[3, 5], [2, 1]], atol=1e-16)
    assert_array_equal(gas.velocity(1), gas.flow()[1][..., 1])
    assert_array_equal(gas.moment(gas.modes.index("jy")), gas.moments()[2])


def test_couette_flow_with_slip_has_its_profile_and_its_stress():
    fluid = make_gas((4, 10), kT=0)
    floor = fluid.add_wall(np.tile(np.arange(10) == 0, (4, 1)), lb.Wall(slip_length=2))
    lid = fluid.add_wall(lambda x, y: y == 9)
    fluid.set_wall(lid, lb.Wall(velocity=(0.01, 0)))
    fluid.step(3000)
    assert_allclose(fluid.velocity(0)[0, 1:9], 0.01 * (np.arange(8) + 2.5) / 10, rtol=1e-3)
    assert fluid.wall_force(floor)[0] == pytest.approx(4 * 0.001 / 6, rel=1e-3)
    assert fluid.stress(0, 1)[0, 4] == pytest.approx(-0.001 / 6, rel=1e-3)
    fluid.remove_wall(lid)
    assert fluid.solid().sum() == 4


def test_a_turning_wall_feels_a_torque_against_it():
    fluid = make_gas((16, 16), kT=0)
    turning = lb.Wall(rotation=lb.Rotation(center=(8, 7), rate=1e-3))
    fluid.add_wall(lambda x, y: np.hypot(x - 8, y - 7) < 3.5, turning)
    fluid.step(50)
    assert fluid.velocity(1)[10, 7] == pytest.approx(2e-3)
    assert fluid.wall_torque(0, (8, 7)) < 0


def test_reservoirs_supply_the_mass_that_the_fluid_gains():
    fluid = make_gas(kT=0)
    bath = fluid.add_reservoir(lambda x, y: x == 0, lb.Reservoir(density=1))
    fluid.set_reservoir(bath, lb.Reservoir(density=1.01, velocity=(0, 0.001)))
    before = fluid.total_mass()
    fluid.step(30)
    assert fluid.mass_from_reservoir(bath) == pytest.approx(fluid.total_mass() - before)
    assert fluid.total_mass() > before + 0.1
    fluid.remove_reservoir(bath)
    assert not fluid.solid().any()


@pytest.mark.parametrize(
    "drive",
    [
        lambda fluid: fluid.set_gravity((1e-6, -2e-6)),
        lambda fluid: fluid.set_body_force((1e-6, -2e-6)),
        lambda fluid: fluid.set_body_force(np.broadcast_to([1e-6, -2e-6], (12, 9, 2))),
    ],
)
def test_a_force_adds_its_impulse(gas, drive):
    drive(gas)
    gas.step(10)
    assert_allclose(gas.total_momentum(), 10 * 108 * np.array([1e-6, -2e-6]), rtol=1e-9)


def test_a_potential_gives_the_barometric_law():
    fluid = make_gas((32, 2), kT=0)
    potential = 1e-3 * np.cos(2 * np.pi * np.arange(32) / 32)[:, None]
    fluid.set_potential(potential)
    fluid.step(3000)
    assert_allclose(np.log(fluid.density()[:, :1]), -3 * potential, atol=5e-5)


def test_a_pushed_colloid_moves_and_turns(tmp_path):
    fluid = make_gas((20, 20), kT=0)
    number = fluid.add_colloid(lb.Colloid(position=(10, 9), radius=3, mass=30))
    fluid.set_colloid_force(number, (1e-3, 0), torque=1e-3)
    fluid.step(20)
    colloid = fluid.colloid(number)
    assert colloid.position[0] > 10 and colloid.spin > 0 and colloid.force[0] < 0
    assert fluid.total_momentum()[0] == pytest.approx(0.02)
    fluid.set_colloid(number, dataclasses.replace(colloid, position=(5, 5)))
    assert fluid.solid()[5, 5] == 1
    lb.write_colloid_frame(fluid, 20, tmp_path / "colloids.pvd")
    assert 'NumberOfPoints="1"' in (tmp_path / "colloids_00000020.vtp").read_text()


def test_particles_trade_momentum_and_get_the_temperature():
    fluid = make_gas((16, 16))
    random = np.random.default_rng(1)
    positions = np.asfortranarray(random.uniform(0, 16, (50, 2)))
    velocities = np.zeros((2, 50)).T
    heat = lb.TimeAverage()
    for step in range(3000):
        fluid.step()
        lb.couple_particles(fluid, lb.Coupling(friction=2), positions, velocities, 4)
        if step > 500:
            heat.add(4 * np.mean(velocities**2) / 1e-6)
    assert_allclose(fluid.total_momentum() + 4 * velocities.sum(axis=0), 0, atol=1e-14)
    value, error = heat.estimate()
    assert abs(value - (1 - 4 / 456)) < 4 * error < 0.03  # The center of mass rests.


def test_options_change_during_a_run_and_a_copy_goes_its_own_way(gas):
    twin = copy.copy(gas)
    gas.set_options(noise=lb.FDBENoise(kT=0), collision=lb.MRT(tau_shear=0.7))
    gas.step(5)
    twin.step(5)
    assert gas.temperature() == 0 and twin.temperature() > 0
    assert eval(repr(gas), vars(lb)).options() == gas.options()
    with pytest.raises(ValueError, match="must stay MRT"):
        gas.set_options(collision=lb.BGK())


def test_a_run_keeps_its_schedule_and_stops_on_false(gas):
    times = []
    gas.step(3)
    observers = [
        lb.every(4, lambda: times.append(gas.time())),
        lb.every(6, lambda: gas.time() < 12),
    ]
    assert not lb.run(gas, 100, observers)
    assert times == [4, 8, 12] and gas.time() == 12


def test_a_checkpoint_carries_statistics_and_arrays(gas, tmp_path):
    spectrum, numbers = lb.EquilibrationSpectrum(gas), np.arange(6.0).reshape(2, 3)
    lb.run(gas, 40, [lb.every(4, lambda: spectrum.sample(gas))])
    lb.save_checkpoint(gas, tmp_path / "run", {"spectrum": spectrum, "numbers": numbers})
    loaded = lb.load_checkpoint(tmp_path / "run", into=make_gas())
    again, found = lb.EquilibrationSpectrum(loaded), np.zeros((2, 3), order="F")
    lb.load_attachments(tmp_path / "run", {"spectrum": again, "numbers": found})
    assert again.ratio("jx", (1, 2)) == spectrum.ratio("jx", (1, 2))
    assert_array_equal(found, numbers)
    assert_array_equal(loaded.density(), gas.density())
    with pytest.raises(ValueError, match=r"\(2, 3\).*\(5,\)"):
        lb.load_attachments(tmp_path / "run", {"numbers": np.zeros(5)})
    lb.write_frame(gas, gas.time(), tmp_path / "a&b.pvd", spacing=2, origin=(1, 2))
    assert b'Origin="1 2 0"' in (tmp_path / "a&b_00000040.vti").read_bytes()


def test_attachments_keep_their_shape_and_every_digit(gas, tmp_path):
    large = np.array([2**53 + 1, -(2**62) - 1])
    lb.save_checkpoint(gas, tmp_path / "run", {"table": np.ones((3, 2)), "large": large})
    with pytest.raises(ValueError, match=r"\(3, 2\).*\(2, 3\)"):
        lb.load_attachments(tmp_path / "run", {"table": np.zeros((2, 3))})
    with pytest.raises(ValueError, match="would round"):
        lb.load_attachments(tmp_path / "run", {"large": np.zeros(2)})
    loaded = np.zeros(2, np.int64)
    lb.load_attachments(tmp_path / "run", {"large": loaded})
    assert_array_equal(loaded, large)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_of_an_average_goes_its_own_way(duplicate):
    average = lb.TimeAverage()
    average.add(1)
    twin = duplicate(average)
    twin.add(3)
    assert (average.estimate().value, twin.estimate().value) == (1, 2)


def test_a_seed_that_is_left_out_is_drawn_and_survives_new_options():
    one, other = (lb.Solver(lb.D2Q9, (4, 4), noise=lb.FDBENoise(kT=1e-7)) for _ in range(2))
    seed = one.options().noise.seed
    assert seed != other.options().noise.seed
    one.set_options(noise=lb.FDBENoise(kT=2e-7))
    assert one.options().noise == lb.FDBENoise(2e-7, seed)


def test_every_public_name_and_method_has_a_docstring():
    for name in lb.__all__:
        thing = getattr(lb, name)
        if not getattr(thing, "__module__", "").endswith("_core"):
            methods = inspect.getmembers(thing, inspect.isfunction)
            assert thing.__doc__, name
            assert all(method.__doc__ for key, method in methods if not key.startswith("_")), name
