"""A noisy fluid that separates into liquid and vapor under shear. It writes quench.gif."""

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import fluctlb as lb

energy = lb.Landau(liquid=1, vapor=0.5, beta=0.1, kappa=0.05)
fluid = lb.Solver(
    lb.D2Q9,
    size=(320, 112),
    collision=lb.MRT(),
    force=lb.BalancedForce(energy),
    noise=lb.FDBENoise(kT=1e-5, seed=3),
)
fluid.initialize(0.7)
fluid.set_shear_rate(2e-4)

COLORS = plt.get_cmap("cividis", 32)(np.arange(32), bytes=True)[:, :3]
frames: list[Image.Image] = []


def draw() -> None:
    shades = np.interp(fluid.density().T[::-1], (0.45, 1.05), (0, 31))
    frames.append(Image.fromarray(shades.round().astype(np.uint8)))
    frames[-1].putpalette(COLORS.tobytes())


lb.run(fluid, 4000, [lb.every(100, draw)])
frames[0].save("quench.gif", save_all=True, append_images=frames[1:], duration=120, loop=0)
print("Wrote quench.gif")
