"""Predictions, spectra, interfaces and units."""

import numpy as np
import pytest
from conftest import make_gas
from numpy.testing import assert_allclose

import fluctlb as lb

ENERGY = lb.Landau.from_interface(liquid=1, vapor=0.5, tension=0.003, width=5)
PROFILE = lb.FlatInterface(ENERGY)


def test_a_spectrum_agrees_with_the_prediction_and_both_plot(gas):
    prediction = lb.predict_equilibration(gas)
    assert prediction.stable() and prediction.worst().ratio == pytest.approx(1)
    assert prediction.ratio_after_jump("jx", (1, 0), 2, 0) < 0.9
    gas.thermalize()
    spectrum = lb.EquilibrationSpectrum(gas)
    lb.run(gas, 60_000, [lb.every(20, lambda: spectrum.sample(gas))])
    for channel in ("rho", 4, lb.Momentum.transverse):
        shells = spectrum.by_shell(channel, 1.0)
        assert_allclose(shells.position, prediction.by_shell(channel, 1.0).position)
        assert (abs(shells.ratio - 1) < 4 * shells.error).all() and shells.error.max() < 0.03
    axes = spectrum.plot(axes=prediction.plot())
    assert len(axes.containers) == 3 and "transverse" in axes.get_legend_handles_labels()[1]
    assert_allclose(lb.layer_temperatures(gas, 1).mean(), 1e-6, rtol=0.4)


def test_layers_and_shear_have_their_theories():
    fluid = make_gas((6, 10))
    fluid.add_wall(lambda x, y: y == 0)
    layers = lb.predict_layers(fluid, 1, [(1,)])
    assert layers.waves() == [(1,)] and layers.density()[0] == 0
    assert layers.variance("jx", 1) == pytest.approx(1e-6)
    assert layers.ratio(0, 3, (1,)) == pytest.approx(1) == layers.worst().ratio

    fluid = make_gas((16, 16))
    fluid.set_shear_rate(2e-3)
    spectrum = lb.ShearedSpectrum(fluid)
    fluid.step(2000)
    lb.run(fluid, 40_000, [lb.every(20, lambda: spectrum.sample(fluid))])
    value, error = spectrum.ratio((1, 1))
    assert abs(value - spectrum.predicted((1, 1))) < 4 * error < 0.2
    assert lb.wavevector_of(fluid, (1, 0))[0] == pytest.approx(2 * np.pi / 16)


def test_shapes_are_measured_as_they_were_made_in_3d():
    density = lb.slab((3, 40, 4), PROFILE, axis=1, center=17.3, thickness=20)
    heights = lb.interface_heights(density, PROFILE, axis=1)
    assert_allclose(sorted(height[2, 3] for height in heights), [7.3, 27.3], atol=1e-3)
    assert lb.tension_from_profile(density, ENERGY, 1) == pytest.approx(0.003, rel=0.05)
    drop = lb.drops((40, 44, 48), PROFILE, [lb.Sphere((5, -7, 11), 12)])
    assert_allclose([lb.drop_position(drop, axis) for axis in range(3)], [5, -7, 11], atol=0.01)
    assert lb.laplace_law(drop, ENERGY).radius == pytest.approx(12, rel=0.05)


def test_the_structure_factor_is_numpys():
    field = np.random.default_rng(2).normal(size=(4, 5, 6))
    expected = abs(np.fft.fftn(field - field.mean())) ** 2 / field.size
    assert_allclose(lb.structure_factor(field), expected, atol=1e-12)


def test_free_energies_and_units():
    assert (ENERGY.tension(), ENERGY.width()) == pytest.approx((0.003, 5))
    assert lb.coexistence(lb.Quartic(-0.02, 0.02, 0.04))[:2] == pytest.approx((1, -1))
    assert_allclose(PROFILE.density([0, 2.5]), 0.75 + 0.25 * np.tanh([0, 1]), rtol=1e-6)
    assert lb.BGK.from_viscosity(0.1).tau == pytest.approx(0.8)
    units = lb.Units(spacing=1e-9, time_step=1e-12, density=1000)
    assert units.to_si(lb.Quantity.conductivity, 1) == pytest.approx(1e3)
    assert units.to_lattice(lb.Quantity.kinematic_viscosity, 1e-6) == pytest.approx(1)
    with pytest.warns(UserWarning, match="kT is"):
        units.to_lattice(lb.Quantity.temperature, 300)
