"""Measured sound peaks and shear decay, over the continuous-time theory."""

import matplotlib.pyplot as plt
from figure import TITLES, distinct, points_over_line, read_rows, save, where


def main() -> None:
    rows = read_rows()
    models = distinct(rows, "model")
    figure, panels = plt.subplots(
        len(models), 2, figsize=(10, 3.8 * len(models)), squeeze=False, layout="constrained"
    )
    figure.supxlabel("Points are measured, and lines are the Langevin theory.")
    for model, (sound, shear) in zip(models, panels, strict=True):
        for k in distinct(rows, "k"):
            for curve, axes in (("sound", sound), ("shear", shear)):
                measured = where(rows, model=model, curve=curve, k=k)
                points_over_line(axes, measured, "value", "theory", f"k = {float(k):.3f}")
        sound.set(title=f"{TITLES[model]}: sound peaks", xlabel="omega", yscale="log")
        sound.set_ylabel("S(k, omega) / S(k)")
        shear.set(title="Decay of the transverse momentum", xlabel="steps")
        shear.set_ylabel("correlation / (rho kT)")
        shear.legend()
    save(figure)


if __name__ == "__main__":
    main()
