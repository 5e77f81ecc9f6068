"""Praat's binary and chronological files, as the short text form of the same object."""

import re
import struct

from sonorant.core.errors import SonorantError
from sonorant.formats import praat_text

BINARY_MARK = b"ooBinaryFile"

# The fields of each class in order: d is a number, s a string, ? a flag that says the next part exists, and (...) a
# count and that many of what is inside. c is the name of a class, and then its fields.
_TIER = "dd(dd)"
_GRID = f"?dd({_TIER})({_TIER})"
_LAYOUTS = {
    "TextGrid": "dd?(c)",
    "IntervalTier": "sdd(dds)",
    "TextTier": "sdd(ds)",
    "PitchTier": _TIER,
    "KlattGrid": "".join((
        "dd?dd" + f"?{_TIER}" * 11,
        f"?dd{_GRID * 3}({_TIER})({_TIER})",
        f"?dd{_GRID * 2}({_TIER}){_GRID}",
        f"?dd?{_TIER}{_GRID}({_TIER})?{_TIER}?{_TIER}",
    )),
}  # fmt: skip
_WIDE_STRING = 0xFFFF


def binary_as_text(data: bytes, name: str) -> str:
    reader = _Reader(data)
    try:
        kind = reader.class_name()
        if kind not in ("TextGrid", "PitchTier", "KlattGrid"):
            raise SonorantError(f"{name}: holds Praat's {kind[:30]!r}; only a TextGrid, PitchTier or KlattGrid is read")
        reader.read(_LAYOUTS[kind])
    except (struct.error, KeyError, ValueError):
        raise SonorantError(f"{name}: this Praat file is damaged or cut short; open and save it in Praat") from None
    return _short_form(kind, reader.lines)


def chronological_as_text(text: str, name: str) -> str:
    tokens = [token[0] for token in praat_text.values(text)][1:]
    try:
        count = int(tokens[2])
        heads = [tokens[3 + 4 * number : 7 + 4 * number] for number in range(min(count, len(tokens)))]
        entries: dict[int, list[str]] = {number: [] for number in range(1, len(heads) + 1)}
        place = 3 + 4 * count
        while place < len(tokens):
            number = int(tokens[place])
            size = 3 if heads[number - 1][0] == '"IntervalTier"' else 2
            if not tokens[place + size].startswith('"'):
                raise ValueError
            entries[number].append("\n".join(tokens[place + 1 : place + 1 + size]))
            place += 1 + size
    except (IndexError, KeyError, ValueError):
        raise SonorantError(f"{name}: the TextGrid is damaged or cut short; open and save it in Praat") from None
    tiers = (line for head, own in zip(heads, entries.values(), strict=True) for line in (*head, str(len(own)), *own))
    return _short_form("TextGrid", [*tokens[:2], "<exists>", tokens[2], *tiers])


def _short_form(kind: str, lines: list[str]) -> str:
    return f'File type = "ooTextFile"\nObject class = "{kind}"\n\n' + "\n".join(lines) + "\n"


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self._place = data, len(BINARY_MARK)
        self.lines: list[str] = []

    def _take(self, code: str) -> int:
        [value] = struct.unpack_from(f">{code}", self._data, self._place)
        self._place += struct.calcsize(f">{code}")
        return value  # type: ignore[no-any-return]

    def _bytes(self, count: int) -> bytes:
        self._place += count
        return struct.unpack_from(f"{count}s", self._data, self._place - count)[0]  # type: ignore[no-any-return]

    def class_name(self) -> str:
        return self._bytes(self._take("B")).decode("ascii").partition(" ")[0]

    def _string(self) -> str:
        if (length := self._take("H")) != _WIDE_STRING:
            return self._bytes(length).decode("latin-1")
        units = b""
        for _ in range(self._take("H")):  # it counts characters, and some take two units
            units += self._bytes(2)
            units += self._bytes(2 * (0xD8 <= units[-2] < 0xDC))
        return units.decode("utf-16-be")

    def read(self, layout: str) -> None:
        for field in re.findall(r"\((?:[^()]|\([^()]*\))*\)|.", layout):
            if field == "d":
                self.lines.append(f"{self._take('d'):.17f}".rstrip("0").rstrip("."))
            elif field == "s":
                self.lines.append('"' + self._string().replace('"', '""') + '"')
            elif field == "c":
                self.lines.append(f'"{(kind := self.class_name())}"')
                self.read({name: _LAYOUTS[name] for name in ("IntervalTier", "TextTier")}[kind])
            elif field == "?":
                if self._take("B") != 1:
                    raise ValueError
                self.lines.append("<exists>")
            else:
                self.lines.append(str(count := self._take("I")))
                for _ in range(count):
                    self.read(field[1:-1])
