"""Checks that includes run one way, down the layers of docs/architecture.md."""

import re
import sys
from pathlib import Path

LAYERS = [
    ["core"],
    ["lattice", "thermo"],
    ["collision", "force", "noise", "boundary", "initial"],
    ["engine"],
    ["solver.hpp"],
    ["analysis", "coupling", "io", "observers.hpp"],
    ["theory", "mpi"],
    ["fluctlb.hpp", "mpi.hpp"],
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
ROOT = Path("include/fluctlb")


def main() -> None:
    faults = []
    for header in sorted(ROOT.rglob("*.hpp")):
        own = header.relative_to(ROOT).parts[0]
        for part in re.findall(r"#include <fluctlb/([^/>]+)", header.read_text(encoding="utf-8")):
            if part != own and HEIGHT[part] >= HEIGHT[own]:
                faults.append(f"{header} includes from {part}, which is not below {own}")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
