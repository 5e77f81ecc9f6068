"""Pitch contours in files: Praat's PitchTier as text, and a plain list of times and frequencies."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.formats.limited import read_limited_file
from sonorant.formats.spreadsheet import Sheet

LIMIT_MB = 32

Point = tuple[float, float]  # seconds, Hz

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_PRAAT_HEAD = re.compile(r'\s*(?:File type\s*=\s*)?"ooTextFile[^"\n]*"\s*(?:Object class\s*=\s*)?"([^"\n]*)"')
_TIME_HEADING = re.compile(r"\W*(?:time|t|sec(?:ond)?s?)(?:[\W_]+(ms|s|sec|seconds|milliseconds))?\W*", re.IGNORECASE)
_PITCH_HEADING = re.compile(r"\W*(?:f0|pitch|hz|freq(?:uency)?|value)(?:[\W_]+hz)?\W*", re.IGNORECASE)
_NO_PITCH = ("", "--undefined--", "nan", "na", "n/a", "#n/a", "?", "-")


class PitchTier(NamedTuple):
    """Pitch moves in straight lines from point to point, and is level before the first and after the last."""

    start_s: float
    end_s: float
    points: list[Point]


def read_pitch_tier(path: str | os.PathLike[str]) -> PitchTier:
    """Read a PitchTier in long, short or spreadsheet form, or a list of points. The content decides which."""
    name = os.fspath(path)
    return parse_pitch_tier(read_limited_file(name, LIMIT_MB), name)


def parse_pitch_tier(text: str, name: str) -> PitchTier:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    head = _PRAAT_HEAD.match(text)
    if head and head[1] != "PitchTier":
        raise SonorantError(f"{name}: holds a Praat {head[1][:30]}, not a PitchTier")
    return _parse_praat(text, head.end(), name) if head else _parse_list(text, name)


def format_pitch_tier(tier: PitchTier, *, short: bool = False) -> str:
    fields = [("xmin = ", float(tier.start_s)), ("xmax = ", float(tier.end_s)), ("points: size = ", len(tier.points))]
    for number, (time_s, hz) in enumerate(tier.points, 1):
        fields += ((f"points [{number}]:\n    number = ", float(time_s)), ("    value = ", float(hz)))
    body = "".join(f"{'' if short else label}{value!r}\n" for label, value in fields)
    return f'File type = "ooTextFile"\nObject class = "PitchTier"\n\n{body}'


def write_pitch_tier(
    tier: PitchTier, path: str | os.PathLike[str], *, short: bool = False, encoding: str = "utf-8"
) -> None:
    """Write a PitchTier, in "utf-8" or "utf-16". A name that ends in .csv, .tsv or .txt gets a list of points."""
    separator = {".csv": ",", ".tsv": "\t", ".txt": " "}.get(os.path.splitext(path)[1].lower())
    if separator:
        text = "".join(f"{time_s:.9g}{separator}{hz:.9g}\n" for time_s, hz in tier.points)
        text = f"time{separator}F0\n{text}"
    else:
        text = format_pitch_tier(tier, short=short)
    with atomic_file(path) as file:
        file.write(text.encode(encoding))


def _parse_praat(text: str, start: int, name: str) -> PitchTier:
    numbers = list(_praat_numbers(text, start, name))
    values = [value for _, value in numbers]
    if len(values) < 3 or len(values) != 3 + 2 * values[2]:
        stated = f"states {values[2]:g} points, but holds {(len(values) - 3) / 2:g}" if values[2:] else "is cut short"
        raise SonorantError(f"{name}: the PitchTier {stated}")
    rows = ((line, time_s, hz) for (line, time_s), hz in zip(numbers[3::2], values[4::2], strict=True))
    return PitchTier(values[0], values[1], _in_order(rows, name))


def _praat_numbers(text: str, start: int, name: str) -> Iterator[tuple[int, float]]:
    """Praat reads the numbers that stand free, and passes over labels and what follows a "!"."""
    for line, content in enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1):
        label, equals, rest = content.partition("!")[0].rpartition("=")
        for token in rest.split():
            if re.fullmatch(_NUMBER, token[:400]):
                yield line, float(token)
            elif equals or token[0] in "+-.0123456789":
                raise SonorantError(
                    f"{name}:{line}: {label.strip()[:30] or 'this'} must be a number, not {token[:30]!r}"
                )


def _parse_list(text: str, name: str) -> PitchTier:
    first_row = re.search(r"""(?m)^[ \t"']*\+?[.,]?\d[\d.,eE+\-"' \t;|]*(?:\n|$)""", text)
    if not first_row:
        first_row = re.search(r"(?m)^.*\d.*$", text)
    if not first_row:
        raise SonorantError(f"{name}: is neither a PitchTier nor a list of times in seconds and pitches in Hz")
    added = 0
    try:
        sheet = Sheet(text, name, lambda cell: bool(_TIME_HEADING.fullmatch(cell)), "time")
    except SonorantError:  # no headings
        sample = first_row[0].strip()
        spaced = " " if re.search(r"\d[\"']? +[\"']?[\d.]", sample) else ","
        separator = next((mark for mark in ";\t|" if mark in sample), spaced)
        added = 1 - text.count("\n", 0, first_row.start())
        sheet = Sheet(f"time{separator}F0\n{text[first_row.start() :]}", name, "time".__eq__, "time")
        if any("".join(row.cells[2:]).strip() for row in sheet.rows()):
            raise SonorantError(f"{name}: has more than two columns, so it needs the headings time and F0") from None
    points = _in_order(_list_rows(sheet, added, name), name)
    return PitchTier(0.0, points[-1][0] if points else 0.0, points)


def _list_rows(sheet: Sheet, added_lines: int, name: str) -> Iterator[tuple[int, float, float]]:
    headings = sheet.header.cells
    time_column, unit = next(
        (n, found[1]) for n, cell in enumerate(headings) if (found := _TIME_HEADING.fullmatch(cell))
    )
    pitch_column = next((n for n, cell in enumerate(headings) if _PITCH_HEADING.fullmatch(cell)), None)
    if pitch_column is None:
        raise SonorantError(f"{name}:{sheet.header.line}: no column is headed F0, pitch or Hz")
    per_second = 1000 if (unit or "").lower().startswith("m") else 1
    for row in sheet.rows():
        line = row.line - added_lines
        if len(row.cells) <= max(time_column, pitch_column):
            raise SonorantError(f"{name}:{line}: a point needs a time and a pitch")
        if row.cells[pitch_column].strip().lower() not in _NO_PITCH:
            try:
                yield line, sheet.number(row.cells[time_column]) / per_second, sheet.number(row.cells[pitch_column])
            except ValueError as error:
                raise SonorantError(f"{name}:{line}: {error}") from None


def _in_order(rows: Iterable[tuple[int, float, float]], name: str) -> list[Point]:
    points: list[Point] = []
    for line, time_s, hz in rows:
        if points and time_s < points[-1][0]:
            raise SonorantError(f"{name}:{line}: the time {time_s:g} s is earlier than the one before it")
        points.append((time_s, hz))
    return points
