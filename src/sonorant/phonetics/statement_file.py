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
from sonorant.core.phones import PAUSE, PHONES

LEVELS = ("nucleus", "coda", "rime", "onset", "syllable", "over", "contact")  # in the order of interpretation
ENGLISH_LEVEL_COUNT = 5  # the rest are only for sounds of the IPA
_SEVERAL_LEVELS = {"margin": ("onset", "coda"), "segment": ("nucleus", "onset", "coda")}
_NO_ENGLISH = Description(own=0)
MOST_TIMES = 32
MOST_STATEMENTS = 20_000
_LANDMARKS = {"start": 0.0, "release": 1.0, "end": 2.0, "opening": 3.0}
_TIME = r"(?:(release)\+)?(\d+\.?\d*)%|(start|release|end)(?:([+-]\d+\.?\d*)ms)?|(opening)(\+\d+\.?\d*)ms"
_NUMBER = r"[+-]?(?:[0-9]{1,12}\.?[0-9]{0,12}|\.[0-9]{1,12})"
_CELL = rf"({_NUMBER})(?:<({_NUMBER}))?(?:>({_NUMBER}))?"
_PLAIN_CELLS = {".": (math.nan, 0.0, 0.0), "<": (0.0, 1.0, 0.0), ">": (0.0, 0.0, 1.0)}
_RULE_COLUMNS = {name: column for name, column in KLATT_COLUMN.items() if name != "F0"}

Time = tuple[float, float]
"""A position (0 start, 1 release, 2 end, 3 opening) and an offset from it in seconds."""
Cell = tuple[float, float, float]
"""A locus (NaN for no point), the share of the earlier pick-up, and that of the later one."""


class RuleFile(NamedTuple):
    path: str
    text: str
    generation: int = 0  # 0 for a voice that inherits nothing, 1 for its child
    version: int = 1  # of the notation
    overridden: frozenset[str] = frozenset()  # parameters that a later voice has made constant
    corrections: tuple[tuple[str, float, float], ...] = ()  # a factor and an offset, to undo inherited settings


class Statement(NamedTuple):
    heading: str
    level: int
    is_adjustment: bool
    description: Description
    file: RuleFile
    line: int
    process: str = ""  # the name of the one that it belongs to

    @property
    def place(self) -> str:
        return f"{self.file.path}:{self.line}"

    @property
    def terms(self) -> str:
        """The description, as it is written."""
        return self.heading.removeprefix("adjust ").partition(" ")[2]

    @property
    def is_for_ipa(self) -> bool:
        """No English phone can match it among English neighbours."""
        return not self.description.own

    @property
    def name(self) -> str:
        return f"{self.place}: {self.heading}" + f" ({self.process})" * bool(self.process)


class Rules(NamedTuple):
    """Statements, with their rows flattened into tables."""

    statements: list[Statement]
    processes: dict[str, str]  # each one's name, and the line that says what it is
    row_lines: list[int]  # where each row stands in its statement's file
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
    reader = _Reader()
    for file in files:
        reader.read(file)
    tables = (("i", reader.row_of, len(KLATT)), ("i", reader.rows, 3), ("d", reader.times, 2), ("f", reader.cells, 3))
    flat = (buffers.filled(kind, chain.from_iterable(table), width) for kind, table, width in tables)
    return Rules(reader.statements, reader.processes, reader.row_lines, *flat)


class _Reader:
    def __init__(self) -> None:
        self.statements: list[Statement] = []
        self.processes: dict[str, str] = {}
        self.row_of: list[list[int]] = []
        self.rows: list[tuple[int, int, int]] = []
        self.row_lines: list[int] = []
        self.times: list[Time] = []
        self.cells: list[Cell] = []
        self._time_lists: dict[tuple[Time, ...], int] = {}
        self._first_open = 0  # a heading may make a statement for each of several levels

    def read(self, file: RuleFile) -> None:
        process = ""
        given: set[str] | None = None  # by the statement being read
        times: tuple[Time, ...] = ()
        for number, line in enumerate(file.text.splitlines(), 1):
            content, _, comment = line.partition("#")
            if not (words := content.split()):
                continue
            first, *rest = words
            try:
                if first in _RULE_COLUMNS and rest and times and given is not None and first not in given:
                    given.add(first)
                    self._add_row(file, number, first, rest, times)
                elif first == "at" and rest and given is not None:
                    times = parse_times(" ".join(rest))
                    if file.version == 1 and LEVELS[self.statements[-1].level] in ("rime", "syllable"):
                        times = tuple((at, max(offset_s, 0) if at == 0 else offset_s) for at, offset_s in times)
                elif first == "process":
                    process, given, times = self._start_process(rest, comment.strip()), None, ()
                elif first == "adjust" or first in LEVELS or first in _SEVERAL_LEVELS:
                    if len(self.statements) >= MOST_STATEMENTS:
                        raise ValueError(f"a voice may have {MOST_STATEMENTS} statements at most")
                    given, times, self._first_open = set(), (), len(self.statements)
                    for statement in _read_heading(" ".join(words), file, number):
                        self.statements.append(statement._replace(process=process))
                        self.row_of.append([-1] * len(KLATT))
                else:
                    raise ValueError(_describe_stray_line(words, given is not None, len(times)))
            except ValueError as error:
                raise VoiceError(f"{file.path}:{number}: {error}") from None

    def _start_process(self, words: list[str], comment: str) -> str:
        if len(words) != 1 or not re.fullmatch(r"[a-z]\w*", words[0]) or not comment:
            raise ValueError("a process has a name and a comment, as in 'process dark_l  # A coda /l/ is dark.'")
        self.processes[words[0]] = comment
        return words[0]

    def _add_row(self, file: RuleFile, line: int, name: str, words: list[str], times: tuple[Time, ...]) -> None:
        column, is_adjustment = _RULE_COLUMNS[name], self.statements[-1].is_adjustment
        cells = _read_row(KLATT[column], words, len(times), is_adjustment, checks_loci=file.version > 1)
        if name in file.overridden:
            return
        for factor, offset in (correction[1:] for correction in file.corrections if correction[0] == name):
            cells = [(locus * factor + offset * (not is_adjustment), *shares) for locus, *shares in cells]  # type: ignore[misc]
        for number in range(self._first_open, len(self.statements)):
            is_coda_too = number > self._first_open and LEVELS[self.statements[number].level] == "coda"
            self._keep_row(number, column, line, *(_as_coda(times, cells) if is_coda_too else (times, cells)))

    def _keep_row(self, statement: int, column: int, line: int, times: tuple[Time, ...], cells: list[Cell]) -> None:
        if times not in self._time_lists:
            self._time_lists[times] = len(self.times)
            self.times += times
        self.row_of[statement][column] = len(self.rows)
        self.rows.append((len(self.cells), self._time_lists[times], len(times)))
        self.row_lines.append(line)
        self.cells += cells


def _as_coda(times: tuple[Time, ...], cells: list[Cell]) -> tuple[tuple[Time, ...], list[Cell]]:
    """An onset's row, without the points after its end. The vowel that it picks up is the one before."""
    count = sum(time <= (_LANDMARKS["end"], 0) for time in times) or 1
    return times[:count], [(locus, earlier + later, 0.0) for locus, earlier, later in cells[:count]]


def _read_row(
    parameter: Parameter, words: list[str], count: int, is_adjustment: bool, *, checks_loci: bool
) -> list[Cell]:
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
        is_checked = is_plain or (checks_loci and word not in _PLAIN_CELLS)
        if is_checked and not is_adjustment and (locus < parameter.low or locus > parameter.high):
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
    # In a closure of 200 ms and a release of 100. The opening starts at the release.
    typical_s = [(0.2 if at == 3 else min(at, 1) * 0.2 + max(at - 1, 0) * 0.1) + offset_s for at, offset_s in times]
    if any(later < earlier for earlier, later in pairwise(typical_s)):
        raise ValueError("the times must be in order, earliest first")
    return times


def _parse_time(word: str) -> Time:
    found = re.fullmatch(_TIME, word)
    if not found or float(found[2] or 0) > 100 or abs(float(found[4] or found[6] or 0)) > 500:
        raise ValueError(
            f"{word!r} is not a time such as 40%, start-30ms, release+2ms, release+50%, opening+40ms or end"
        )
    if found[2]:
        return (1 if found[1] else 0) + float(found[2]) / 100, 0.0
    return _LANDMARKS[found[3] or found[5]], float(found[4] or found[6] or 0) / 1000


def _read_heading(heading: str, file: RuleFile, line: int) -> list[Statement]:
    named, _, terms = heading.removeprefix("adjust ").partition(" ")
    is_adjustment = heading.startswith("adjust ")
    if is_adjustment and named not in (adjustable := (*LEVELS[:ENGLISH_LEVEL_COUNT], *_SEVERAL_LEVELS)):
        raise ValueError(f"'adjust' must be followed by one of {', '.join(adjustable)}")
    if named == "segment" and not is_adjustment:
        raise ValueError("a vowel and a consonant cannot share a gesture: write 'adjust segment', or name one level")
    try:
        description = parse_description(terms)
        is_english = named in LEVELS[:ENGLISH_LEVEL_COUNT] or named in _SEVERAL_LEVELS
    except ValueError:
        description, is_english = _NO_ENGLISH, False
    statements = []
    for level in _SEVERAL_LEVELS.get(named, (named,)):
        if is_english and description.own & possible_phones(level):
            statements.append(Statement(heading, LEVELS.index(level), is_adjustment, description, file, line))
        elif _can_be_ipa(terms, level):
            statements.append(Statement(heading, LEVELS.index(level), is_adjustment, _NO_ENGLISH, file, line))
    if not statements:
        raise ValueError(f"nothing can match '{heading}'")
    return statements


@functools.cache
def possible_phones(level: str) -> int:
    """The English ones that can stand at a level."""
    return sum(1 << phone.index for phone in PHONES.values() if phone.is_vowel != (level in ("onset", "coda")))


def _can_be_ipa(terms: str, level: str) -> bool:
    """A mistake in the description raises ValueError."""
    from sonorant.core.ipa_descriptions import parse_sound_description, possible_sounds  # English alone needs none

    own = parse_sound_description(terms).bundles[0]
    sounds = [phone for phone in possible_sounds(own) if phone is not PAUSE]
    if level in ("onset", "coda"):  # a vowel of the IPA may be non-syllabic
        return any(not phone.is_vowel or "ipa" in phone.features for phone in sounds)
    return any("vowel" in phone.features or level != "nucleus" for phone in sounds)


def _describe_stray_line(fields: list[str], has_statement: bool, time_count: int) -> str:
    name = fields[0]
    if name == "F0":
        return "F0 comes from pitch.toml, not from a statement"
    if name != "at" and name not in _RULE_COLUMNS:
        return f"{name[:40]!r} is not a parameter, 'at', 'process', 'adjust' or one of {', '.join(LEVELS)}"
    if not has_statement:
        return f"{name} stands before any heading, such as 'nucleus [IY]'"
    if len(fields) == 1:
        return f"{name} has nothing after it"
    return f"{name} is given twice in one statement" if time_count else f"{name} needs an 'at' row of times above it"
