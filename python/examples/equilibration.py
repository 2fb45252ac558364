"""Figure 1 of the paper: does every mode have the set temperature at every wavevector?

It writes equilibration.png, and fails if the measurement disagrees with the prediction.
"""

import sys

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

PANELS: dict[str, list[int | lb.Momentum]] = {
    "Density": [0],
    "Momentum": [1, lb.Momentum.longitudinal, lb.Momentum.transverse],
    "Stress": [3, 4, 5],
    "Ghosts": [6, 7, 8],
}
figure = plt.figure(figsize=(9, 6), layout="constrained")
worst = 0.0
for number, (title, channels) in enumerate(PANELS.items(), 1):
    axes = figure.add_subplot(2, 2, number, title=title)
    for channel in channels:
        measured, predicted = spectrum.by_shell(channel, 0.15), prediction.by_shell(channel, 0.15)
        worst = max(worst, (abs(measured.ratio - predicted.ratio) / measured.error).max())
        predicted.plot(axes)
    axes.set_prop_cycle(plt.rcParams["axes.prop_cycle"])
    spectrum.plot(channels, axes=axes)
figure.savefig("equilibration.png", dpi=110)
print(f"Wrote equilibration.png. No shell is more than {worst:.1f} errors from the prediction.")
sys.exit(0 if worst < 5 else 1)
