"""Equilibration ratios, as predicted and as measured. A ratio of 1 means the set temperature."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from ._arrays import Array, Native, Size, as_array, site, whole
from ._core import HeightRule, Momentum, Transported
from .results import Accumulator, Bins, CapillaryMode, Estimate, bins_of, modes_of, plot_ratios
from .solver import Solver, plugin_for
from .thermo import FlatInterface

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A moment's index or name, a part of the momentum, or a transported field.
Channel: TypeAlias = int | str | Momentum | Transported


def _require_solver(fluid: Solver) -> None:
    if not isinstance(fluid, Solver):
        raise TypeError(f"fluctlb: {fluid!r} is no Solver.")


class _OfFluid:
    """What turns a caller's channel and wave into the extension's."""

    _native: Native

    def __init__(self, fluid: Solver) -> None:
        _require_solver(fluid)
        self._modes = fluid.modes
        self._size = fluid.size
        self._field = fluid._call("transports")

    def _channel(self, channel: Channel) -> Native:
        if isinstance(channel, str):
            if channel not in self._modes:
                raise ValueError(f"fluctlb: no moment is {channel!r}. Take one of {self._modes}.")
            return self._modes.index(channel)
        return (
            channel if isinstance(channel, Momentum | Transported) else whole("a moment", channel)
        )

    def _sample(self, fluid: Solver) -> None:
        _require_solver(fluid)
        site("the fluid's size", fluid.size, len(self._size))
        with fluid._lock:
            self._native.sample(fluid._native)


class _Ratios(_OfFluid):
    def _wave(self, n: Sequence[int]) -> Size:
        return site("the wave n", n, len(self._size))

    def damped(self, n: Sequence[int]) -> bool:
        """False at the few k = 2 pi n / size where a momentum never thermalizes."""
        return bool(self._native.damped(self._wave(n)))

    def by_shell(self, channel: Channel, width: float) -> Bins:
        """Averages over shells of |k| that are `width` thick."""
        return bins_of(self._native.by_shell(self._channel(channel), width))

    def by_angle(self, channel: Channel, k_min: float, k_max: float, sectors: int) -> Bins:
        """Averages over equal sectors of the angle to the x axis, for k_min <= |k| < k_max."""
        return bins_of(self._native.by_angle(self._channel(channel), k_min, k_max, sectors))

    def plot(
        self,
        channels: Sequence[Channel] | None = None,
        width: float = 0.15,
        axes: "Axes | None" = None,
    ) -> "Axes":
        """Against |k|. By default the density, the two parts of the momentum and any field."""
        if channels is None:
            channels = [0, Momentum.longitudinal, Momentum.transverse]
            channels += [self._field] if self._field != Transported.nothing else []
        curves = {}
        for channel in map(self._channel, channels):
            bins = self.by_shell(channel, width)
            curves[self._modes[channel] if isinstance(channel, int) else channel.name] = bins
        return plot_ratios(curves, axes)


class WorstMode(NamedTuple):
    """The moment is one past the last for a transported field."""

    moment: int
    n: Size
    ratio: float


class Prediction(_Ratios):
    """What a uniform fluid will measure: the exact covariance of its linearized step."""

    def __init__(self, fluid: Solver) -> None:
        super().__init__(fluid)
        self._native = fluid._call("predict_equilibration")

    def __repr__(self) -> str:
        verdict = "stable" if self.stable() else f"grows by {self.growth_factor():.6g} a step"
        return f"<Prediction for the size {self._size}: {verdict}>"

    def stable(self) -> bool:
        """True if no wavevector of the box grows."""
        return bool(self._native.stable())

    def growth_factor(self) -> float:
        """The largest factor by which a mode grows in one step."""
        return float(self._native.growth_factor())

    def fastest_growing(self) -> Size:
        """The n at which that happens."""
        return tuple(self._native.fastest_growing())

    def slowest_relaxation_time(self) -> float:
        """In steps. Five of these warm a fluid up."""
        return float(self._native.slowest_relaxation_time())

    def ratio(self, channel: Channel, n: Sequence[int]) -> float:
        """At k = 2 pi n / size."""
        return float(self._native.ratio(self._channel(channel), self._wave(n)))

    def ratio_after_jump(
        self, channel: Channel, n: Sequence[int], steps: int, earlier_kT: float
    ) -> float:
        """The same, this many steps after kT jumped to the fluid's from another."""
        wave = self._wave(n)
        return float(self._native.ratio_after_jump(self._channel(channel), wave, steps, earlier_kT))

    def line_shape(self, channel: Channel, n: Sequence[int], omega: float) -> float:
        """S(k, omega)/S(k). Its mean over -pi < omega < pi is 1."""
        return float(self._native.line_shape(self._channel(channel), self._wave(n), omega))

    def worst(self) -> WorstMode:
        """The ratio that lies furthest from 1."""
        moment, n, ratio = self._native.worst()
        return WorstMode(moment, tuple(n), ratio)


def predict_equilibration(fluid: Solver) -> Prediction:
    """For an initialized fluid that is uniform and periodic."""
    return Prediction(fluid)


class EquilibrationSpectrum(_Ratios, Accumulator):
    """Accumulates the ratios from snapshots of a uniform fluid."""

    def __init__(self, fluid: Solver) -> None:
        super().__init__(fluid)
        self._native = fluid._call("equilibration_spectrum")

    def __repr__(self) -> str:
        return f"<EquilibrationSpectrum for the size {self._size}: {self.samples()} samples>"

    def sample(self, fluid: Solver) -> None:
        """Take snapshots at even intervals, once the fluid has warmed up."""
        self._sample(fluid)

    def samples(self) -> int:
        """How many it has taken."""
        return int(self._native.samples())

    def ratio(self, channel: Channel, n: Sequence[int]) -> Estimate:
        """At k = 2 pi n / size."""
        return Estimate(*self._native.ratio(self._channel(channel), self._wave(n)))


class ShearedSpectrum(_OfFluid, Accumulator):
    """Accumulates the transverse velocity's spectrum under shear, over that in equilibrium."""

    def __init__(self, fluid: Solver) -> None:
        super().__init__(fluid)
        plugin = plugin_for(fluid._call("options"), "extras")
        with fluid._lock:
            self._native = plugin.sheared_spectrum(fluid._native)

    def __repr__(self) -> str:
        return f"<ShearedSpectrum for the size {self._size}: {self.samples()} samples>"

    def sample(self, fluid: Solver) -> None:
        """Take snapshots at even intervals, once the flow is steady."""
        self._sample(fluid)

    def samples(self) -> int:
        """How many it has taken."""
        return int(self._native.samples())

    def ratio(self, n: Sequence[int]) -> Estimate:
        """For a wave in the plane of shear."""
        return Estimate(*self._native.ratio(site("the wave n", n, 2)))

    def predicted(self, n: Sequence[int]) -> float:
        """By linearized hydrodynamics, which holds for long waves."""
        return float(self._native.predicted(site("the wave n", n, 2)))


class WorstLayer(NamedTuple):
    """The moment is one past the last for a transported field."""

    moment: int
    layer: int
    ratio: float


class LayeredPrediction(_OfFluid):
    """What a flat interface or a channel will measure. A wave's n counts along the other axes."""

    def __init__(self, fluid: Solver, axis: int, waves: Sequence[Sequence[int]] = ()) -> None:
        super().__init__(fluid)
        wanted = [self._wave(n) for n in waves]
        plugin = plugin_for(fluid._call("options"), "extras")
        with fluid._lock:
            self._native = plugin.predict_layers(fluid._native, whole("the axis", axis), wanted)

    def __repr__(self) -> str:
        verdict = "stable" if self.stable() else "unstable"
        return f"<LayeredPrediction of {len(self.waves())} waves: {verdict}>"

    def _wave(self, n: Sequence[int]) -> Size:
        return site("the wave n", n, len(self._size) - 1)

    def stable(self) -> bool:
        """True if none of the waves grows."""
        return bool(self._native.stable())

    def density(self) -> Array:
        """The steady profile, which is 0 in a wall."""
        return as_array(self._native.profile(None))

    def profile(self, field: Transported) -> Array:
        """The same for the composition or the relative temperature."""
        return as_array(self._native.profile(field))

    def waves(self) -> list[Size]:
        """Those that were solved, one of each pair n and -n."""
        return [tuple(n) for n in self._native.waves()]

    def variance(self, channel: int | str | Transported, layer: int) -> float:
        """<|m(k)|^2>/area in one layer, as the mean over the waves."""
        return float(self._native.variance(self._channel(channel), whole("the layer", layer)))

    def ratio(
        self, channel: int | str | Transported, layer: int, n: Sequence[int] | None = None
    ) -> float:
        """The same over what equilibrium gives, for all waves or for one."""
        wave = None if n is None else self._wave(n)
        return float(self._native.ratio(self._channel(channel), whole("the layer", layer), wave))

    def worst(self) -> WorstLayer:
        """The ratio that lies furthest from 1."""
        return WorstLayer(*self._native.worst())

    def capillary_spectrum(
        self, profile: FlatInterface, rule: HeightRule = HeightRule.fit, capillary_length: float = 0
    ) -> list[CapillaryMode]:
        """What a CapillarySpectrum will hold."""
        return modes_of(self._native.capillary_spectrum(profile._native, rule, capillary_length))


def predict_layers(
    fluid: Solver, axis: int, waves: Sequence[Sequence[int]] = ()
) -> LayeredPrediction:
    """For a fluid that varies along this axis alone. By default it solves all waves."""
    return LayeredPrediction(fluid, axis, waves)
