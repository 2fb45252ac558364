"""Checks that includes run one way, down the layers of docs/architecture.md."""

import re
import sys
from collections import Counter
from pathlib import Path

LAYERS = [
    ["support"],
    ["core"],
    ["simd", "parallel"],
    ["numerics"],
    ["lattice", "thermo"],
    ["boundary", "initial"],
    ["collision", "force", "noise"],
    ["engine/scheme"],
    ["engine/domain"],
    ["engine/storage"],
    ["engine/boundaries"],
    ["engine/kernels"],
    ["engine/driver"],
    ["engine/observables"],
    ["solver.hpp"],
    ["analysis", "coupling", "io", "observers.hpp"],
    ["theory", "mpi", "fluid.hpp"],
    ["fluctlb.hpp", "mpi.hpp"],
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
ROOT = Path("include/fluctlb")
MOST_HEADERS = 15


def part_of(path: Path) -> str:
    return "/".join(path.parts[: 2 if path.parts[0] == "engine" else 1])


def is_forwarder(text: str) -> bool:
    """A released path whose header has moved."""
    return len(text.splitlines()) == 1


def main() -> None:
    texts = {path: path.read_text(encoding="utf-8") for path in sorted(ROOT.rglob("*.hpp"))}
    faults = [
        f"{folder} holds {count} headers, but may hold {MOST_HEADERS}"
        for folder, count in Counter(path.parent for path in texts).items()
        if count > MOST_HEADERS
    ]
    for header, text in texts.items():
        own = part_of(header.relative_to(ROOT))
        for name in re.findall(r"#include <fluctlb/([^>]+)", text):
            part = part_of(Path(name))
            if is_forwarder(texts[ROOT / name]):
                faults.append(f"{header} includes {name}, which has moved")
            elif part != own and HEIGHT[part] >= HEIGHT[own] and not is_forwarder(text):
                faults.append(f"{header} includes from {part}, which is not below {own}")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
