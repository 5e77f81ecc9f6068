"""The numbers of a voice being fitted, as arrays, and their way to and from statements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sonorant import pipeline
from sonorant.core.descriptions import Description, parse_description, phones_in
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.fitting.tape import FIRST_CELL, HAS_RELEASE, PICK_UP_CELL, Floats, record
from sonorant.fitting.template import CLEAR_FILE, GROUPS, SKELETONS, Group, adjustment_times
from sonorant.phonetics.exponency import SOURCES, Exponency, interpret
from sonorant.phonetics.slots import list_slots
from sonorant.phonetics.statement_file import LEVELS, RuleFile, parse_times
from sonorant.voices.voice import Voice

_INAUDIBLE_DB = 14
_LEAST_SHARE = 0.04


@dataclass(frozen=True, slots=True)
class Adjustment:
    level: int
    words: str  # the description as it is written
    description: Description

    @classmethod
    def of(cls, level: int, words: str) -> "Adjustment":
        return cls(level, words, parse_description(words))

    @property
    def has_release(self) -> bool:
        return bool(HAS_RELEASE[phones_in(self.description.own)[0].index])

    def matches(self, kinds: NDArray[np.int64]) -> NDArray[np.bool_]:
        return np.asarray((kinds[:, 0] == self.level) & matches(self.description, kinds))


def matches(description: Description, kinds: NDArray[np.int64]) -> NDArray[np.bool_]:
    """`Description.matches` for every slot."""
    found = kinds[:, 5] & (description.required | description.forbidden) == description.required
    for field, mask in enumerate(description[:4], 1):
        found &= (mask >> kinds[:, field]) & 1 == 1
    return np.asarray(found)


class Numbers:
    """One group's numbers. A point's value is intercept + early x its earlier pick-up + late x its later one."""

    def __init__(self, group: Group) -> None:
        self.group = group
        self.names = list(group.errors)
        self.columns = [KLATT_COLUMN[name] for name in self.names]
        self.is_hz = np.array([KLATT[column].unit == "Hz" for column in self.columns])
        self.is_source = self.names[0] in SOURCES
        self.starts = FIRST_CELL + np.cumsum([0, *(len(skeleton.times(group)) for skeleton in SKELETONS)])
        self.table = np.zeros((3, self.starts[-1], len(self.names)), np.float32)
        self.is_free = np.zeros(self.table.shape, bool)
        self.table[1, PICK_UP_CELL] = 1
        for skeleton, first in zip(SKELETONS, self.starts, strict=False):
            for cell, time in enumerate(skeleton.times(group), first):
                if time[0] in "<>":
                    self.table[1 + (time[0] == ">"), cell] = 1
                    continue
                early = group.picks_up and skeleton.kind != "nucleus" and not time.startswith("end+")
                late = group.picks_up and skeleton.kind.startswith("onset") and not time.startswith("start-")
                self.is_free[:, cell] = [[True], [early], [late]]
                self.table[1:, cell] = [[0.5 * time.startswith("start-")], [0.5 * time.startswith("end+")]]
                if skeleton.is_unaspirated and "AH" in self.names and not time.startswith("end+"):
                    self.is_free[:, cell, self.names.index("AH")] = False
        self.shifts = np.zeros((0, 3 if group.has_contour else 1, len(self.names)), np.float32)
        self.has_row = np.zeros((0, 1, len(self.names)), bool)

    def cells_of(self, statement: int) -> slice:
        return slice(self.starts[statement], self.starts[statement + 1])

    @property
    def loci(self) -> Floats:
        return np.asarray(self.table[0] / np.maximum(1 - self.table[1] - self.table[2], 1e-6), np.float32)

    def set_loci(self, loci: Floats) -> None:
        self.table[0] = np.where(self.is_free[0], loci * (1 - self.table[1] - self.table[2]), 0)

    def round_shares(self, typical: Floats) -> None:
        """Make the slopes whole percentages, keeping each point's value at its typical pick-ups."""
        rounded = np.where(self.table[1:] < _LEAST_SHARE, 0, np.round(self.table[1:], 2))
        self.table[0] += ((self.table[1:] - rounded) * typical).sum(axis=0)
        self.table[1:] = rounded


class Model:
    def __init__(self) -> None:
        self.groups = [Numbers(group) for group in GROUPS]
        self.adjustments: list[Adjustment] = []
        for numbers in self.groups:
            numbers.set_loci(np.array([KLATT[column].default for column in numbers.columns], np.float32))
        self.skeleton = self.exponency({})

    def add(self, adjustment: Adjustment) -> int:
        """The index of an adjustment, which is added with no rows if it is new."""
        if adjustment not in self.adjustments:
            self.adjustments.append(adjustment)
            for numbers in self.groups:
                numbers.shifts = np.pad(numbers.shifts, ((0, 1), (0, 0), (0, 0)))
                numbers.has_row = np.pad(numbers.has_row, ((0, 1), (0, 0), (0, 0)))
        return self.adjustments.index(adjustment)

    def exponency(self, constants: dict[str, float]) -> Exponency:
        return Exponency(
            [RuleFile("fitted", "\n".join([*self.statements(), *self.adjustment_statements()]))], constants
        )

    def statements(self) -> Iterator[str]:
        loci = [numbers.loci for numbers in self.groups]
        for index, skeleton in enumerate(SKELETONS):
            blocks = []
            for numbers, group_loci in zip(self.groups, loci, strict=True):
                if times := skeleton.times(numbers.group):
                    cells = numbers.cells_of(index)
                    rows = [
                        [
                            name,
                            *map(_cell_text, [name] * len(times), group_loci[cells, p], *numbers.table[1:, cells, p]),
                        ]
                        for p, name in enumerate(numbers.names)
                    ]
                    blocks.append([["at", *(time.lstrip("<>") for time in times)], *rows])
            yield _statement_text(skeleton.heading, blocks)

    def adjustment_statements(self) -> Iterator[str]:
        order = sorted(enumerate(self.adjustments), key=lambda pair: (pair[1].level, pair[1].words))
        for index, adjustment in order:
            blocks: dict[str, list[list[str]]] = {}
            for numbers in self.groups:
                for p in np.flatnonzero(numbers.has_row[index, 0]):
                    steps = [round(float(shift)) for shift in numbers.shifts[index, :, p]]
                    if any(steps):
                        times = adjustment_times(numbers.group, adjustment.has_release)
                        row = [numbers.names[p], *(f"{step:+d}" if step else "0" for step in steps)]
                        blocks.setdefault(times, [["at", *times.split()]]).append(row)
            if blocks:
                yield _statement_text(f"adjust {LEVELS[adjustment.level]} {adjustment.words}", list(blocks.values()))

    def copy_voice(self, voice: Voice) -> bool:
        """Start from a voice's numbers. Says whether it was itself fitted, and so could be copied exactly."""
        rules = voice.exponency.rules
        rules = type(rules)(rules.statements, *map(np.asarray, rules[1:]))
        by_heading = {statement.heading: index for index, statement in enumerate(rules.statements)}
        self._sample_voice(voice)
        if not all(skeleton.heading in by_heading for skeleton in SKELETONS):
            return False

        def cells_at(statement: int, column: int, times: str) -> Floats | None:
            row = rules.row_of[statement, column]
            first_cell, first_time, count = rules.rows[row]
            if row < 0 or not np.array_equal(rules.times[first_time : first_time + count], parse_times(times)):
                return None
            cells = rules.cells[first_cell : first_cell + count]
            return None if np.isnan(cells).any() else cells

        for numbers in self.groups:
            for index, skeleton in enumerate(SKELETONS):
                times = " ".join(time.lstrip("<>") for time in skeleton.times(numbers.group))
                for p, column in enumerate(numbers.columns if times else ()):
                    if (cells := cells_at(by_heading[skeleton.heading], column, times)) is not None:
                        locus, early, late = cells.T
                        numbers.table[:, numbers.cells_of(index), p] = locus * (1 - early - late), early, late
        for index, statement in enumerate(rules.statements):
            is_fitted = not statement.file.path.endswith(CLEAR_FILE)
            if statement.is_adjustment and is_fitted and LEVELS[statement.level] in ("onset", "nucleus", "coda"):
                adjustment = Adjustment.of(statement.level, " ".join(statement.heading.split()[2:]))
                at = self.add(adjustment)
                for numbers in self.groups:
                    times = adjustment_times(numbers.group, adjustment.has_release)
                    for p, column in enumerate(numbers.columns):
                        if (cells := cells_at(index, column, times)) is not None:
                            numbers.shifts[at, :, p] += cells[:, 0]
                            numbers.has_row[at, 0, p] = True
        return True

    def _sample_voice(self, voice: Voice) -> None:
        """Read each locus off the tracks that the voice makes for an example of the statement."""
        settings = pipeline.Settings(voice)
        examples = [pipeline.run(next(pipeline.read(f"[[{s.example}]]", settings)), settings) for s in SKELETONS]
        for index, example in enumerate(examples):
            tracks, slots = interpret(example, voice.exponency), list_slots(example, ())
            for numbers in self.groups:
                tape, loci = record(numbers.group, self.skeleton, [slots], [tracks.times[:1]]), numbers.loci
                own = numbers.cells_of(index)
                for point in np.flatnonzero((tape.cells >= own.start) & (tape.cells < own.stop)):
                    loci[tape.cells[point]] = [tracks.at(name, tape.times[point]) for name in numbers.names]
                numbers.set_loci(loci)


def _cell_text(name: str, locus: float, early: float, late: float) -> str:
    early_percent, late_percent = round(100 * float(early)), round(100 * float(late))
    if 100 in (early_percent, late_percent):
        return "<" if early_percent else ">"
    if not early_percent and not late_percent:
        parameter = KLATT[KLATT_COLUMN[name]]
        locus = 0 if name in SOURCES and locus < _INAUDIBLE_DB else min(max(locus, parameter.low), parameter.high)
    shares = f"<{early_percent}" * bool(early_percent) + f">{late_percent}" * bool(late_percent)
    return f"{round(float(locus))}{shares}"


def _statement_text(heading: str, blocks: Sequence[list[list[str]]]) -> str:
    lines = [heading]
    for block in blocks:
        rows = [row[:2] if row[0] != "at" and len(set(row[1:])) == 1 else row for row in block]
        widths = [max(len(row[at]) for row in rows if at < len(row)) for at in range(len(rows[0]))]
        lines += (" " + " ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join(lines) + "\n"
