"""Vowels from numbers: one, or a row of a table each."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sonorant.analysis.formant_peaks import usual_ceiling_hz, vowel_distances
from sonorant.core import track_rows
from sonorant.core.checks import number
from sonorant.core.errors import SonorantError
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.track_rows import Floats
from sonorant.core.tracks import Tracks
from sonorant.editing.edits import Material
from sonorant.editing.labels import Label
from sonorant.editing.loudness import level
from sonorant.editing.physical_values import checked_value
from sonorant.editing.speech import Amount, Speech, speech_of
from sonorant.formats.limited import read_limited_file
from sonorant.formats.spreadsheet import Row, Sheet, unguarded
from sonorant.synthesis.klatt import render

MOST_VOWELS = 10_000
_LIMIT_MB = 16
_USUAL = {"F0": 120.0, "AV": 60.0, "OQ": 55.0, "TL": 5.0, "B1": 80.0}
_USUAL_MS = 300.0
_LEAD_S, _FADE_S, _FADE_DB = 0.03, 0.02, 35.0
_LEVEL_DB, _PROBE_DB = -26.0, 30.0
_MAN_SPACING_HZ, _MAN_CEILING_HZ = 1000, 5000  # between the formants of a uniform tract, and above five of them
_LEAST_GAP = 0.7  # of that spacing
_HIGHEST_HZ, _NO_RESONANCE_HZ = 7700, 16_000.0
_NAMES = ("name", "file", "label", "id", "vowel", "phone", "word", "ipa")  # the best first
_HEADING = re.compile(r"([a-z]+\d?f?)(?:[ _](end))?(?:[ _]*\(?(hz|db|ms|s)\)?)?")


def vowel(*, duration_ms: float = _USUAL_MS, name: str = "vowel", **values: Amount) -> Speech:
    """A vowel alone, as in `vowel(F1=500, F2=1500, F0=[130, 100])`. Any Klatt parameter may be given.

    Several numbers are spread evenly over it. The formants that are left out keep clear of those below them.
    Unless AV is given, its RMS is -26 dB. Its label is the nearest English vowel.
    """
    duration_s = number("the duration in ms", duration_ms, 30, 10_000) / 1000
    if unknown := values.keys() - KLATT_COLUMN.keys():
        raise SonorantError(f"no parameter is named {min(unknown)!r}; there are {', '.join(KLATT_COLUMN)}")
    if not {"F1", "F2"} <= values.keys():
        raise SonorantError("a vowel needs F1 and F2")
    start_s, end_s = _LEAD_S, _LEAD_S + duration_s
    edges_s = [start_s - track_rows.STEP_S, start_s, end_s, end_s + track_rows.STEP_S]
    times_s = track_rows.merged(np.array([0, *edges_s, end_s + _LEAD_S]), track_rows.frames(start_s, end_s))
    columns = {}
    for key, amount in (_USUAL | values).items():
        given = [checked_value(key, each) for each in (np.ravel(amount).tolist() or [None])]
        columns[key] = np.interp(times_s, np.linspace(start_s, end_s, len(given)), given)
    _add_higher_formants(columns)
    inside_s = np.minimum(times_s - start_s, end_s - times_s)
    voicing_db = columns["AV"] - _FADE_DB * (1 - np.clip(inside_s / min(_FADE_S, duration_s / 4), 0, 1)) ** 2

    def tracks_with(change_db: float) -> Tracks:
        sources = {key: columns[key] * (inside_s > -1e-9) for key in ("AH", "AF") if key in columns}
        voicing = np.where((inside_s > -1e-9) & (columns["AV"] > 0), np.clip(voicing_db + change_db, 1, 90), 0)
        return Tracks.from_columns(times_s, columns | sources | {"AV": voicing})

    change_db = 0.0
    if not values.keys() & {"AV", "AH", "AF"}:
        change_db = _LEVEL_DB - level(render(tracks_with(-_PROBE_DB), warns=False), "active") - _PROBE_DB
    word = Label("word", str(name), start_s, end_s, end_s, end_s)
    distances = vowel_distances([columns["F1"].mean(), columns["F2"].mean()], usual_ceiling_hz(columns["F0"]))
    segment = word._replace(kind="segment", text=min(distances, key=distances.__getitem__), stress=1)
    labels = word, segment._replace(kind="syllable", inner_start=start_s), segment
    return speech_of(Material(tracks_with(change_db), labels))


def _add_higher_formants(columns: dict[str, Floats]) -> None:
    """A higher voice has a shorter tract, whose formants lie farther apart, so that fewer are under 8 kHz."""
    spacing_hz = _MAN_SPACING_HZ * usual_ceiling_hz(columns["F0"]) / _MAN_CEILING_HZ
    if "F3" in columns:
        spacing_hz = max(spacing_hz, columns["F3"].mean() / 2.8)
    for order in range(2, 9):
        key, below = f"F{order}", columns[f"F{order - 1}"]
        if key in columns:
            if (columns[key] < below).any():
                raise SonorantError(f"{key} must lie above F{order - 1}, which reaches {below.max():g} Hz")
            continue
        hz = np.maximum((order - 0.5) * spacing_hz, below + _LEAST_GAP * spacing_hz)
        columns[key] = np.minimum(hz, KLATT[KLATT_COLUMN[key]].high)
        if hz.max() > _HIGHEST_HZ:
            columns.setdefault(f"B{order}", np.full(len(hz), _NO_RESONANCE_HZ))


class StatedVowel(NamedTuple):
    place: str  # for messages
    name: str
    duration_ms: float
    values: dict[str, list[float]]
    cells: list[str]  # as in the table


def read_vowel_table(path: str | os.PathLike[str]) -> tuple[list[str], list[str], list[StatedVowel]]:
    """The headings, those of them that say nothing of the sound, and the rows."""
    file = os.fspath(path)
    sheet = Sheet(read_limited_file(path, _LIMIT_MB), file, lambda cell: _meaning(cell) == ("F1", False, 1), "F1")
    headings = [cell.strip() for cell in sheet.header.cells]
    meanings = [meaning[:2] for heading in headings if (meaning := _meaning(heading))]
    if len(set(meanings)) < len(meanings):
        twice = next(meaning for meaning in meanings if meanings.count(meaning) > 1)
        raise SonorantError(f"{file}:{sheet.header.line}: two columns give {twice[0]}")
    rows = list(_vowels(sheet, headings, file))
    if not rows:
        raise SonorantError(f"{file}: it has no vowels")
    return headings, [each for each in headings if each and not _meaning(each) and each.lower() not in _NAMES], rows


def _meaning(heading: str) -> tuple[str, bool, float] | None:
    """The parameter, whether the column gives its last value, and the factor to its own unit."""
    found = _HEADING.fullmatch(heading.strip().lower())
    if found and found[1] in ("duration", "dur"):
        return "duration", False, 1000 if found[3] == "s" else 1
    return (found[1].upper(), bool(found[2]), 1) if found and found[1].upper() in KLATT_COLUMN else None


def _vowels(sheet: Sheet, headings: Sequence[str], file: str) -> Iterator[StatedVowel]:
    for count, row in enumerate(sheet.rows()):
        if count == MOST_VOWELS:
            raise SonorantError(f"{file}: it has more than {MOST_VOWELS:,} vowels")
        cells = [*map(unguarded, row.cells), *[""] * len(headings)][: len(headings)]
        if any(map(str.strip, row.cells[len(headings) :])):
            raise SonorantError(f"{file}:{row.line}: the row has more cells than the header")
        values = _values(sheet, headings, Row(row.line, cells), file)
        texts = {heading.lower(): cell.strip() for heading, cell in zip(headings, cells, strict=True)}
        name = next((texts[key] for key in _NAMES if texts.get(key)), "")
        yield StatedVowel(f"{file}:{row.line}", name, values.pop("duration", [_USUAL_MS])[0], values, cells)


def _values(sheet: Sheet, headings: Sequence[str], row: Row, file: str) -> dict[str, list[float]]:
    found: dict[tuple[bool, str], float] = {}
    for heading, cell in zip(headings, row.cells, strict=True):
        if (meaning := _meaning(heading)) and cell.strip() not in ("", "NA"):
            try:
                found[meaning[1], meaning[0]] = sheet.number(cell) * meaning[2]
            except ValueError as error:
                raise SonorantError(f"{file}:{row.line}: {heading}: {error}") from None
    values: dict[str, list[float]] = {}
    for (is_last, key), value in sorted(found.items()):
        if is_last and key not in values:
            raise SonorantError(f"{file}:{row.line}: {key} has an end, but no start")
        values.setdefault(key, []).append(value)
    return values
