"""Figure 1 of the paper: does every mode have the set temperature at every wavevector?

It writes equilibration.png, and fails if the measurement disagrees with the prediction.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence

import matplotlib.pyplot as plt

import fluctlb as lb

liquid = lb.Landau.from_sound_speed(liquid=1, vapor=0.5, sound_speed=0.265, kappa=0.08)
fluid = lb.Solver(
    lb.D2Q9,
    size=(128, 128),
    collision=lb.MRT(tau_shear=1, tau_bulk=1, tau_ghost=1),
    force=lb.LeeFischerForce(liquid),
    noise=lb.FDBENoise(kT=1e-7, seed=42),
)
fluid.initialize(1.0)
prediction = lb.predict_equilibration(fluid)

fluid.step(round(5 * prediction.slowest_relaxation_time()))
spectrum = lb.EquilibrationSpectrum(fluid)
lb.run(fluid, 40_000, [lb.every(100, lambda: spectrum.sample(fluid))])

Curve = tuple[str, lb.Bins, lb.Bins]  # its name, as measured, and as predicted
MOMENTA: dict[str, int | lb.Momentum] = {"jx": 1, **lb.Momentum.__members__}


def curves(channels: Mapping[str, int | lb.Momentum], rings: Sequence[int]) -> Iterator[Curve]:
    """Against |k|, or against the angle in rings of these radii."""
    for name, channel in channels.items():
        if not rings:
            yield name, spectrum.by_shell(channel, 0.15), prediction.by_shell(channel, 0.15)
        for k in rings:
            ring = (channel, k - 0.14, k + 0.14, 9)
            yield f"{name}, k = {k}", spectrum.by_angle(*ring), prediction.by_angle(*ring)


PANELS = {
    "Density": curves({"rho": 0}, []),
    "Density by angle": curves({"rho": 0}, [1, 2, 3]),
    "Momentum": curves(MOMENTA, []),
    "Momentum by angle": curves(MOMENTA, [3]),
    "Stress": curves({fluid.modes[a]: a for a in (3, 4, 5)}, []),
    "Ghosts": curves({fluid.modes[a]: a for a in (6, 7, 8)}, []),
}
figure = plt.figure(figsize=(9, 9), layout="constrained")
figure.supylabel("variance over that of equilibrium")
worst = 0.0
for number, (title, panel) in enumerate(PANELS.items(), 1):
    along = "angle of k to the x axis, in radians" if "angle" in title else "|k|"
    axes = figure.add_subplot(3, 2, number, title=title, xlabel=along)
    for name, measured, predicted in panel:
        worst = max(worst, (abs(measured.ratio - predicted.ratio) / measured.error).max())
        measured.plot(axes, name)
        axes.plot(predicted.position, predicted.ratio, color=axes.lines[-1].get_color())
    axes.legend(fontsize="x-small", handlelength=0.5)
figure.savefig("equilibration.png", dpi=110)
print(f"Wrote equilibration.png. No point is more than {worst:.1f} errors from the prediction.")
sys.exit(0 if worst < 5 else 1)
