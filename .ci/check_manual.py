"""Checks that each C++ or CMake block of the given pages is cut from compiled code.

The line before a block names its source, as in <!-- from examples/first_program.cpp -->.
"""

import re
import sys
from pathlib import Path

BLOCK = re.compile(r"(?:<!-- from (\S+) -->\n)?```(?:cpp|cmake)\n(.*?)```", re.DOTALL)


def squeezed(code: str) -> str:
    return " ".join(code.split())


def main() -> None:
    faults = [
        f"{page}: the block that starts '{code.splitlines()[0]}' is not in {source or 'any source'}"
        for page in sys.argv[1:]
        for source, code in BLOCK.findall(Path(page).read_text(encoding="utf-8"))
        if not source or squeezed(code) not in squeezed(Path(source).read_text(encoding="utf-8"))
    ]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
