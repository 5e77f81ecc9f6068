"""TOML for people to read."""

from collections.abc import Mapping, Sequence


def number(value: float, places: int = 0) -> str:
    return f"{round(float(value), places) + 0.0:g}"


def listed(values: Sequence[float], places: int) -> str:
    return f"[{', '.join(number(value, places) for value in values)}]"


def section(name: str, comment: str, entries: Mapping[str, float | Sequence[float]], places: int = 0) -> str:
    """A section, whose comment may run to several lines."""
    first, *rest = comment.split("\n")
    lines = [f"[{name}]  # {first}", *(f"# {line}" for line in rest)]
    for key, value in entries.items():
        own_places = 0 if key.endswith(("_percent", "_ms")) and places == 1 else places
        text = listed(value, places) if isinstance(value, Sequence) else number(value, own_places)
        lines.append(f"{key} = {text}" if key.isidentifier() else f'"{key}" = {text}')
    return "\n".join(lines) + "\n"
