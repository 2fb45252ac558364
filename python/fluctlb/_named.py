"""Policies as the named options of the C++ library, and as its types."""

import dataclasses
import numbers
from typing import Any, ClassVar

from . import _core

Named = dict[str, str]

#: An option that is None is left to the solver. Else it has this type.
_WHEN_GIVEN: dict[object, type] = {int | None: int, float | None: float}


@dataclasses.dataclass(frozen=True)
class Policy:
    """A frozen set of options, under the name of its C++ type. It checks itself when it is made."""

    _by_name: ClassVar[dict[str, type["Policy"]]] = {}
    #: For each option that is a policy itself, the types that it may have.
    _kinds: ClassVar[dict[str, tuple[type, ...]]] = {}

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith("fluctlb."):
            Policy._by_name[cls.__name__] = cls

    def __post_init__(self) -> None:
        name = type(self).__name__
        if Policy._by_name.get(name) is not type(self):
            raise TypeError(f"fluctlb: {name} is not built in. Write a policy of your own in C++.")
        for option, kinds in self._kinds.items():
            if not isinstance(getattr(self, option), kinds):
                allowed = " or ".join(kind.__name__ for kind in kinds)
                raise TypeError(
                    f"fluctlb: {name}'s {option} is {getattr(self, option)!r}, but must be "
                    f"a {allowed}(...)."
                )
        _core.validate(named(self))


def _text(key: str, value: object, kind: object) -> str:
    if value is None and kind in _WHEN_GIVEN:
        return "automatic"
    kind = _WHEN_GIVEN.get(kind, kind)
    if kind is bool and value in (True, False):
        return "true" if value else "false"
    if kind is int and isinstance(value, numbers.Integral):
        return str(int(value))
    if kind is float and isinstance(value, numbers.Real):
        return repr(float(value))
    if kind not in (bool, int, float) and isinstance(value, tuple):
        return " ".join(repr(float(entry)) for entry in value)
    raise TypeError(f"fluctlb: {key} is {value!r}, but must be {getattr(kind, '__name__', kind)}.")


def named(policy: Policy, key: str = "own") -> Named:
    options = {key: type(policy).__name__}
    for option in dataclasses.fields(policy):
        value = getattr(policy, option.name)
        if option.name in policy._kinds:
            options |= named(value, f"{key}.{option.name}")
        else:
            options[f"{key}.{option.name}"] = _text(option.name, value, option.type)
    return options


def _value(text: str, kind: object) -> object:
    if text == "automatic":
        return None
    kind = _WHEN_GIVEN.get(kind, kind)
    if kind is bool:
        return text == "true"
    if kind is int:
        return int(text)
    return float(text) if kind is float else tuple(map(float, text.split()))


def from_named(options: Named, key: str = "own") -> Any:  # noqa: ANN401
    """An option that an old checkpoint lacks keeps its default."""
    kind = Policy._by_name.get(options.get(key, ""))
    if kind is None:
        raise ValueError(
            f"fluctlb: the {key} is {options.get(key)!r}, which is not built in. Use the C++ "
            "program that has it."
        )
    given = {}
    for option in dataclasses.fields(kind):
        inner = f"{key}.{option.name}"
        if option.name in kind._kinds:
            given[option.name] = from_named(options, inner)
        elif inner in options:
            given[option.name] = _value(options[inner], option.type)
    return kind(**given)


def cpp_type(policy: Policy) -> str:
    name = type(policy).__name__
    for option in ("free_energy", "variate"):
        if hasattr(policy, option):
            return f"Basic{name}<{cpp_type(getattr(policy, option))}>"
    return name
