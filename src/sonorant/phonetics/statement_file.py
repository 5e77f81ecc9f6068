"""Reads a voice's `.rules` files of exponency statements. docs/rules.md gives the notation."""

import functools
import math
import re
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from sonorant.core import buffers
from sonorant.core.buffers import Buffer
from sonorant.core.descriptions import Description, parse_description
from sonorant.core.errors import VoiceError
from sonorant.core.parameters import KLATT, KLATT_COLUMN, Parameter

LEVELS = ("nucleus", "coda", "rime", "onset", "syllable")  # in the order of interpretation
MOST_TIMES = 32
MOST_STATEMENTS = 20_000
_LANDMARKS = {"start": 0.0, "release": 1.0, "end": 2.0}
_TIME = r"(?:(release)\+)?(\d+\.?\d*)%|(start|release|end)(?:([+-]\d+\.?\d*)ms)?"
_NUMBER = r"[+-]?(?:[0-9]{1,12}\.?[0-9]{0,12}|\.[0-9]{1,12})"
_CELL = rf"({_NUMBER})(?:<({_NUMBER}))?(?:>({_NUMBER}))?"
_PLAIN_CELLS = {".": (math.nan, 0.0, 0.0), "<": (0.0, 1.0, 0.0), ">": (0.0, 0.0, 1.0)}
_RULE_COLUMNS = {name: column for name, column in KLATT_COLUMN.items() if name != "F0"}

Time = tuple[float, float]
"""A position (0 start, 1 release, 2 end) and an offset from it in seconds."""
Cell = tuple[float, float, float]
"""A locus (NaN for no point), the share of the earlier pick-up, and that of the later one."""


class RuleFile(NamedTuple):
    path: str
    text: str
    generation: int = 0  # 0 for a voice that inherits nothing, 1 for its child


class Statement(NamedTuple):
    heading: str
    level: int
    is_adjustment: bool
    description: Description
    file: RuleFile
    line: int

    @property
    def place(self) -> str:
        return f"{self.file.path}:{self.line}"


class Rules(NamedTuple):
    """Statements, with their rows flattened into tables."""

    statements: list[Statement]
    row_of: Buffer  # statements by parameters; -1 where a statement says nothing
    rows: Buffer  # first cell, first time, count
    times: Buffer  # a Time in each row
    cells: Buffer  # a Cell in each row

    def __reduce__(self) -> tuple[object, ...]:
        return buffers.pickled(self)

    def columns_of(self, statement: int) -> int:
        """A bit for each parameter that a statement gives."""
        return sum(1 << column for column in range(len(KLATT)) if self.row_of[statement, column] >= 0)


def read_rules(files: Sequence[RuleFile]) -> Rules:
    statements: list[Statement] = []
    times: list[Time] = []
    time_lists: dict[str, tuple[int, int]] = {}
    row_of: list[list[int]] = []
    rows: list[tuple[int, int, int]] = []
    cells: list[Cell] = []
    for file in files:
        has_statement, first_time, count = False, 0, 0
        for number, line in enumerate(file.text.splitlines(), 1):
            fields = line.partition("#")[0].split(None, 1)
            if not fields:
                continue
            try:
                column = _RULE_COLUMNS.get(fields[0])
                if column is not None and count and len(fields) == 2 and row_of[-1][column] < 0:
                    row_of[-1][column] = len(rows)
                    rows.append((len(cells), first_time, count))
                    cells += _read_row(KLATT[column], fields[1].split(), count, statements[-1].is_adjustment)
                elif fields[0] == "at" and has_statement and len(fields) == 2:
                    if fields[1] not in time_lists:
                        listed = parse_times(fields[1])
                        time_lists[fields[1]] = (len(times), len(listed))
                        times += listed
                    first_time, count = time_lists[fields[1]]
                elif fields[0] == "adjust" or fields[0] in LEVELS:
                    if len(statements) == MOST_STATEMENTS:
                        raise ValueError(f"a voice may have {MOST_STATEMENTS} statements at most")
                    has_statement, count = True, 0
                    statements.append(_read_heading(" ".join(fields).strip(), file, number))
                    row_of.append([-1] * len(KLATT))
                else:
                    raise ValueError(_describe_stray_line(fields, has_statement, count))
            except ValueError as error:
                raise VoiceError(f"{file.path}:{number}: {error}") from None
    tables = (("i", row_of, len(KLATT)), ("i", rows, 3), ("d", times, 2), ("f", cells, 3))
    return Rules(
        statements, *(buffers.filled(kind, chain.from_iterable(table), width) for kind, table, width in tables)
    )


def _read_row(parameter: Parameter, words: list[str], count: int, is_adjustment: bool) -> list[Cell]:
    name = parameter.name
    if len(words) not in (1, count):
        raise ValueError(f"{name} has {len(words)} values for {count} times")
    cells = []
    for word in words:
        if (cell := _read_cell(word)) is None:
            raise ValueError(
                f"{name} has a value that is not like 500, 500<20>30 (shares of 100 in all at most), <, > or ."
            )
        locus, is_plain = cell[0], not (cell[1] or cell[2])
        if is_adjustment and (not is_plain or math.isnan(locus)):
            raise ValueError(f"{name} must have plain numbers in an 'adjust' statement")
        if is_plain and not is_adjustment and (locus < parameter.low or locus > parameter.high):
            raise ValueError(f"{name} is {locus:g}; its range is {parameter.low:g} to {parameter.high:g}")
        cells.append(cell)
    return cells * (count // len(cells))  # one value serves for every time


@functools.lru_cache(maxsize=4096)
def _read_cell(word: str) -> Cell | None:
    if not (found := re.fullmatch(_CELL, word)):
        return _PLAIN_CELLS.get(word)
    early, late = float(found[2] or 0) / 100, float(found[3] or 0) / 100
    return (float(found[1]), early, late) if min(early, late) >= 0 and early + late <= 1.0001 else None


@functools.lru_cache(maxsize=256)
def parse_times(text: str) -> tuple[Time, ...]:
    times = tuple(_parse_time(word) for word in text.split())
    if len(times) > MOST_TIMES:
        raise ValueError(f"a row may have {MOST_TIMES} times at most")
    typical_s = [min(position, 1) * 0.2 + max(position - 1, 0) * 0.1 + offset_s for position, offset_s in times]
    if any(later < earlier for earlier, later in pairwise(typical_s)):
        raise ValueError("the times must be in order, earliest first")
    return times


def _parse_time(word: str) -> Time:
    found = re.fullmatch(_TIME, word)
    if not found or float(found[2] or 0) > 100 or abs(float(found[4] or 0)) > 500:
        raise ValueError(f"{word!r} is not a time such as 40%, start-30ms, release+2ms, release+50% or end")
    if found[2]:
        return (1 if found[1] else 0) + float(found[2]) / 100, 0.0
    return _LANDMARKS[found[3]], float(found[4] or 0) / 1000


def _read_heading(heading: str, file: RuleFile, line: int) -> Statement:
    level, _, description = heading.removeprefix("adjust ").partition(" ")
    if level not in LEVELS:
        raise ValueError(f"'adjust' must be followed by one of {', '.join(LEVELS)}")
    is_adjustment = heading.startswith("adjust ")
    return Statement(heading, LEVELS.index(level), is_adjustment, parse_description(description), file, line)


def _describe_stray_line(fields: list[str], has_statement: bool, time_count: int) -> str:
    name = fields[0]
    if name == "F0":
        return "F0 comes from pitch.toml, not from a statement"
    if name != "at" and name not in _RULE_COLUMNS:
        return f"{name[:40]!r} is not a parameter, 'at', 'adjust' or one of {', '.join(LEVELS)}"
    if not has_statement:
        return f"{name} stands before any heading, such as 'nucleus [IY]'"
    if len(fields) == 1:
        return f"{name} has nothing after it"
    return f"{name} is given twice in one statement" if time_count else f"{name} needs an 'at' row of times above it"
