"""TOML for people to read."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

_Value = TypeVar("_Value")


def number(value: float, places: int = 0) -> str:
    return f"{round(float(value), places) + 0.0:g}"


def section(name: str, comment: str, entries: Mapping[str, float | Sequence[float]], places: int = 0) -> str:
    """A section, whose comment may run to several lines."""
    first, *rest = comment.split("\n")
    lines = [f"[{name}]  # {first}", *(f"# {line}" for line in rest)]
    for key, value in entries.items():
        if isinstance(value, Sequence):
            text = f"[{', '.join(number(item, places) for item in value)}]"
        else:
            text = number(value, places)
        lines.append(f"{key} = {text}" if key.isidentifier() else f'"{key}" = {text}')
    return "\n".join(lines) + "\n"


def by_description(names: Sequence[str], values: Sequence[_Value]) -> dict[str, _Value]:
    """Rules in order of their descriptions, so that those for one kind of segment stand together."""
    return dict(sorted(zip(names, values, strict=True), key=lambda rule: (rule[0][:1] != "[", rule[0].lstrip("-"))))
