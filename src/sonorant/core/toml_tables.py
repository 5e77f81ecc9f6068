"""A voice's TOML tables, merged with those that it inherits, with errors by file and line."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, NoReturn

from sonorant.core.errors import VoiceError


class _Layer(NamedTuple):
    path: str
    text: str
    entries: dict[str, Any]


class Table:
    """Values by key. A later layer (the inheriting voice) overrides an earlier one, key by key."""

    def __init__(self, layers: Sequence[_Layer] = (), section: str = "") -> None:
        self._layers = layers
        self._section = section
        self._entries = {key: value for layer in layers for key, value in layer.entries.items()}

    def extended(self, path: str, text: str) -> Table:
        """This table with one more file laid over it."""
        import tomllib  # a compiled voice needs none

        try:
            entries = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            found = re.search(r"at line (\d+)", str(error))
            line = found[1] if found else text.count("\n") + 1
            raise VoiceError(f"{path}:{line}: {str(error).split(' (at ')[0]}") from None
        except (RecursionError, ValueError):
            raise VoiceError(f"{path}:1: a value is too long or nests too deeply") from None
        return Table([*self._layers, _Layer(path, text, entries)])

    def laid_over(self, other: Table) -> Table:
        return Table([*other._layers, *self._layers])

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def keys(self) -> list[str]:
        return list(self._entries)

    def section(self, key: str) -> Table:
        """The table under `[key]`, which is empty if no file has one."""
        if any(not isinstance(layer.entries.get(key, {}), dict) for layer in self._layers):
            self.fail(key, f"{key} must be a section, written [{key}]")
        layers = [layer._replace(entries=layer.entries.get(key, {})) for layer in self._layers]
        return Table(layers, f"{self._section}.{key}".lstrip("."))

    def number(self, key: str, low: float, high: float) -> float:
        return self._checked(key, self.value(key), low, high)

    def numbers(self, key: str, count: int, low: float, high: float) -> tuple[float, ...]:
        values = self.value(key)
        if not isinstance(values, list) or len(values) != count:
            self.fail(key, f"{key} must be a list of {count} numbers")
        return tuple(self._checked(key, value, low, high) for value in values)

    def text(self, key: str, choices: Collection[str] | None = None) -> str:
        return self._chosen(key, self.value(key), choices)

    def texts(self, key: str, choices: Collection[str] | None = None) -> tuple[str, ...]:
        values = self.value(key)
        if not isinstance(values, list):
            self.fail(key, f"{key} must be a list in square brackets")
        return tuple(self._chosen(key, value, choices) for value in values)

    def allow_only(self, known: Collection[str]) -> None:
        """Catch a misspelt key, which would otherwise be passed over in silence."""
        for key in self._entries:
            if key not in known:
                self.fail(key, f"unknown key {key!r}; the keys here are {', '.join(known)}")

    def fail(self, key: str, message: str) -> NoReturn:
        """Raise VoiceError at the line that sets `key`."""
        if not self._layers:
            raise VoiceError(message)
        layer = next((layer for layer in reversed(self._layers) if key in layer.entries), self._layers[-1])
        raise VoiceError(f"{layer.path}:{self._line_of(key, layer.text)}: {message}")

    def value(self, key: str) -> object:
        if key not in self._entries:
            self.fail(key, f"{key} is missing" + (f" from [{self._section}]" if self._section else ""))
        return self._entries[key]

    def _checked(self, key: str, value: object, low: float, high: float) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
            self.fail(key, f"{key} must be a number from {low:g} to {high:g}, not {value!r}")
        return float(value)

    def _chosen(self, key: str, value: object, choices: Collection[str] | None) -> str:
        if not isinstance(value, str):
            self.fail(key, f"{key} must be text in quotes, not {value!r}")
        if choices is not None and value not in choices:
            self.fail(key, f"{key} must be one of {', '.join(choices)}, not {value!r}")
        return value

    def _line_of(self, key: str, text: str) -> int:
        heading = re.search(rf"(?m)^[ \t]*\[\s*{re.escape(self._section)}\s*\]", text)
        start = heading.start() if heading else 0
        assignment = re.compile(rf"(?m)^[ \t]*(\[[\w.]*?)?[\"']?{re.escape(key)}[\"']?[ \t]*[=\].]")
        found = assignment.search(text, start)
        return text.count("\n", 0, found.start() if found else start) + 1
