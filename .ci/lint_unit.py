"""Prints one translation unit that holds all the given sources, so that clang-tidy reads the
library, Eigen and Catch2 only once. Each program and each test file gets a namespace of its own.
"""

import re
import sys
from pathlib import Path

INCLUDE = re.compile(r'^#include (?:(<.+>)|"(.+)")', re.MULTILINE)
# These define what their headers declare.
LIBRARY_FILE = re.compile(r"support/(?!refused)|benchmarks/(variants_|traffic)|python/src/")


def includes_of(source: Path) -> list[str]:
    return [
        system or f'"{(source.parent / own).resolve()}"'
        for system, own in INCLUDE.findall(source.read_text(encoding="utf-8"))
    ]


def main() -> None:
    sources = [Path(name).resolve() for name in sys.argv[1:]]
    for header in dict.fromkeys(name for source in sources for name in includes_of(source)):
        print(f"#include {header}")
    for number, source in enumerate(sources):
        line = f'#include "{source}"'
        alone = LIBRARY_FILE.search(str(source.relative_to(Path.cwd())))
        print(line if alone else f"namespace file_{number} {{\n{line}\n}}")


if __name__ == "__main__":
    main()
