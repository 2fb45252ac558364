"""Checks the given pages: their code is compiled, their links lead somewhere, their tests exist.

The line before a C++ or CMake block names its source, as in <!-- from examples/tutorial.cpp -->.
A test is named by a phrase in quotes and backticks.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

BLOCK = re.compile(r"(?:<!-- from (\S+) -->\n)?```(?:cpp|cmake)\n(.*?)```", re.DOTALL)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")
CODE = re.compile(r"```.*?```|^    [^\n]*|`[^`\n]*`", re.DOTALL | re.MULTILINE)
TEST_PHRASE = re.compile(r'`"([^"`]+)"`')
TEST_NAME = re.compile(r'TEST_CASE\(\s*((?:"[^"]*"\s*)+)')


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def squeezed(code: str) -> str:
    return " ".join(code.split())


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def faults_of(page: Path, tests: list[str]) -> Iterator[str]:
    text = read(page)
    for source, code in BLOCK.findall(text):
        if not source or squeezed(code) not in squeezed(read(Path(source))):
            start = code.splitlines()[0]
            yield f"the block that starts '{start}' is not in {source or 'any source'}"
    for name, anchor in LINK.findall(CODE.sub("", text)):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"the link to {name}#{anchor} leads nowhere"
    for phrase in TEST_PHRASE.findall(text):
        if not any(squeezed(phrase) in name for name in tests):
            yield f"no test's name holds '{phrase}'"


def main() -> None:
    tests = [
        re.sub(r'"\s*"', "", name)
        for source in Path("tests").rglob("*.cpp")
        for name in TEST_NAME.findall(read(source))
    ]
    faults = [f"{page}: {fault}" for page in sys.argv[1:] for fault in faults_of(Path(page), tests)]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
