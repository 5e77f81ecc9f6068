"""YorkTalk's parametric interpretation: a voice's statements make an utterance's tracks."""

import functools
import math
from collections.abc import Collection, Mapping, Sequence
from itertools import chain, takewhile
from typing import TYPE_CHECKING

from sonorant.core import buffers
from sonorant.core.descriptions import Placed
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.tracks import ControlPoint, Tracks
from sonorant.core.utterance import Utterance
from sonorant.phonetics.frame_rows import fill_pitch, row_times, shift_times
from sonorant.phonetics.indexing import index_rules
from sonorant.phonetics.overlay import Overlay, Tables
from sonorant.phonetics.slots import Slots, list_slots
from sonorant.phonetics.statement_file import LEVELS, RuleFile, Rules, Statement, read_rules

if TYPE_CHECKING:
    from sonorant.phonetics.tape import Tape

SOURCES = ("AV", "AH", "AF")
_F0 = KLATT_COLUMN["F0"]


class Exponency:
    """A voice's statements, compiled. `constants` are the values where no statement gives one.

    `off` names the processes that are not in force.
    """

    def __init__(self, files: Sequence[RuleFile], constants: Mapping[str, float], off: Collection[str] = ()) -> None:
        self.files = tuple(files)
        self.constants = dict(constants)
        self.off = frozenset(off)
        self.rules = read_rules(files)
        statements = self.rules.statements
        self._levels = {statement.level for statement in statements}
        self._index = index_rules(self.rules, [KLATT_COLUMN[name] for name in SOURCES], self.off)

    @functools.cached_property
    def _tables(self) -> Tables:
        limits = ((self.constants.get(p.name, p.default), p.low, p.high, p.name in SOURCES) for p in KLATT)
        return Tables(self.rules, self._index, buffers.filled("d", chain.from_iterable(limits), 4))

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_tables"}

    def overlay(self, utterance: Utterance) -> tuple[Slots, Overlay]:
        slots = list_slots(utterance, self._levels)
        return slots, self.match(slots)

    def match(self, slots: Slots) -> Overlay:
        return Overlay(self._tables, slots.kinds, slots.times)

    def record(self, overlay: Overlay, column: int) -> "Tape":
        from sonorant.phonetics.tape import Tape  # speaking has no need of it

        return Tape(*overlay.record(column))


def interpret(utterance: Utterance, exponency: Exponency, start_s: float = 0.0, until_s: float = math.inf) -> Tracks:
    """The tracks of a timed utterance, on a time axis that begins at `start_s`. `until_s` cuts them short."""
    slots, overlay = exponency.overlay(utterance)
    times = row_times(min(utterance.duration_s, until_s), slots.times)
    values = buffers.zeros("f", len(times), len(KLATT))
    overlay.fill(times, values)
    pitch = utterance.pitch
    if pitch:
        fill_pitch(pitch, times, KLATT[_F0].high, values, _F0)

    def find_points(name: str) -> list[ControlPoint]:
        if name == "F0":
            return [ControlPoint(start_s + time, hz, "intonation", False) for time, hz in pitch]
        return _control_points(slots, exponency, KLATT_COLUMN[name], start_s)

    shift_times(times, start_s)
    return Tracks(times, values, KLATT, find_points)


def statements_used(utterance: Utterance, exponency: Exponency) -> list[tuple[Placed, list[Statement]]]:
    """For each segment in each of its roles, in the order of interpretation, the statements that it took.

    A rime or a syllable is listed by its vowel, with its own level as the role.
    """
    slots, overlay = exponency.overlay(utterance)
    overlay.match_all()
    used: list[tuple[Placed, list[Statement]]] = []
    for placed, (level, *_), winners, adjustments in zip(
        slots.placed,
        slots.kinds.tolist(),
        overlay.winners.base.tolist(),
        overlay.adjustments.base.tolist(),
        strict=True,
    ):
        added = takewhile(lambda index: index >= 0, adjustments)
        taken = [*sorted(set(winners) - {-1}), *(index for index in added if _adds_to(exponency.rules, index, winners))]
        if placed and taken:
            used.append((placed._replace(role=LEVELS[level]), [exponency.rules.statements[index] for index in taken]))
    return used


def _adds_to(rules: Rules, adjustment: int, winners: list[int]) -> bool:
    generation = rules.statements[adjustment].file.generation
    return any(
        winner >= 0 and rules.row_of[adjustment, column] >= 0 and rules.statements[winner].file.generation <= generation
        for column, winner in enumerate(winners)
    )


def _control_points(slots: Slots, exponency: Exponency, column: int, start_s: float) -> list[ControlPoint]:
    overlay = exponency.match(slots)
    tape = exponency.record(overlay, column)
    shown, winners = set(tape.visible), [overlay.winners[slot, column] for slot in tape.slots]
    low, high = KLATT[column].low, KLATT[column].high
    return [
        ControlPoint(
            start_s + time,
            min(max(value, low), high),
            exponency.rules.statements[winner].name if winner >= 0 else "pause",
            point not in shown,
        )
        for point, (time, value, winner) in enumerate(zip(tape.times, tape.values, winners, strict=True))
    ]
