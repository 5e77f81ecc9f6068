"""The table of measurements: its rows, its vowels normalized, and its file."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sonorant.core.errors import SonorantError
from sonorant.formats.limited import read_limited_file
from sonorant.formats.spreadsheet import Sheet, unguarded, write_table

NORMALIZATIONS = ("lobanov", "nearey")
ABOUT = ("file", "speaker", "word", "phone", "kind", "stress", "previous", "next", "start", "end", "duration_ms")
_FORMANTS = ("F1", "F2", "F3")
_LEAST_VOWELS = 3
_LIMIT_MB = 256


@dataclass(frozen=True, slots=True, eq=False)
class Measurements:
    """What `measure` returns. Going through it gives a dict for each phone, with None for what does not apply."""

    columns: tuple[str, ...]
    _rows: list[list[Any]] = field(repr=False)
    failures: Mapping[str, str]  # why each of these recordings has no rows

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self._rows)

    def save(self, path: str | os.PathLike[str]) -> None:
        """As CSV in UTF-8. A text that a spreadsheet would take for a formula starts with an apostrophe."""
        write_table(path, self.columns, self._rows)


def normalize(columns: Sequence[str], rows: list[list[Any]], method: str) -> tuple[list[str], list[str]]:
    """Add to each row. Returns the new columns, and the speakers who have too few vowels.

    Each vowel counts once toward its speaker's mean, however often it was said.
    """
    sources = [name for name in columns if name.partition("_")[0] in _FORMANTS]
    speaker_at, phone_at, kind_at = (columns.index(name) for name in ("speaker", "phone", "kind"))
    middles = [columns.index(name) for name in _FORMANTS]
    tokens: dict[str, dict[str, list[list[float]]]] = {}
    for row in rows:
        if row[kind_at] == "vowel" and all(hz := [row[place] for place in middles]):
            tokens.setdefault(row[speaker_at], {}).setdefault(row[phone_at], []).append(hz)
    means = {name: np.array([np.mean(hz, axis=0) for hz in own.values()]) for name, own in tokens.items()}
    scales = {
        name: (hz.mean(axis=0), hz.std(axis=0, ddof=1))
        if method == "lobanov"
        else (np.full(3, np.log(hz).mean()), None)
        for name, hz in means.items()
        if len(hz) >= _LEAST_VOWELS and hz.std(axis=0).all()
    }
    places = [(columns.index(name), int(name[1]) - 1) for name in sources]
    for row in rows:
        scale = scales.get(row[speaker_at]) if row[kind_at] == "vowel" else None
        for place, formant in places:
            if scale is None or not row[place]:
                row.append(None)
            elif scale[1] is None:
                row.append(round(float(np.log(row[place]) - scale[0][formant]), 3))
            else:
                row.append(round(float((row[place] - scale[0][formant]) / scale[1][formant]), 3))
    return [f"{name}_{method}" for name in sources], sorted(means.keys() - scales.keys())


def is_table_of_measures(path: object) -> bool:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path).lower().endswith((".csv", ".tsv")):
        return False
    try:
        _sheet(path)
    except SonorantError:
        return False
    return True


def read_vowels(path: str | os.PathLike[str]) -> Iterator[dict[str, Any]]:
    """The rows of a saved table, as far as a vowel chart needs them."""
    sheet = _sheet(path)
    headings = [cell.strip() for cell in sheet.header.cells]
    for row in sheet.rows():
        cells: dict[str, Any] = dict(zip(headings, map(unguarded, row.cells), strict=False))
        for name, cell in cells.items():
            if name.startswith(_FORMANTS):
                try:
                    cells[name] = sheet.number(cell) if cell.strip() not in ("", "NA") else None
                except ValueError as error:
                    raise SonorantError(f"{os.fspath(path)}:{row.line}: {name}: {error}") from None
        yield cells


def _sheet(path: str | os.PathLike[str]) -> Sheet:
    return Sheet(read_limited_file(path, _LIMIT_MB), os.fspath(path), lambda cell: cell.strip() == "phone", "phone")
