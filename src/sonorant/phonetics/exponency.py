"""A voice's exponency statements, compiled for the overlay engine."""

import functools
from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from sonorant.core import buffers
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.utterance import Utterance
from sonorant.phonetics.indexing import index_rules
from sonorant.phonetics.overlay import Overlay, Tables
from sonorant.phonetics.slots import Slots, list_slots
from sonorant.phonetics.statement_file import RuleFile, read_rules

if TYPE_CHECKING:
    from sonorant.phonetics.tape import Tape

SOURCES = ("AV", "AH", "AF")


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
        self.index = index_rules(self.rules, [KLATT_COLUMN[name] for name in SOURCES], self.off)

    @functools.cached_property
    def _tables(self) -> Tables:
        limits = ((self.constants.get(p.name, p.default), p.low, p.high, p.name in SOURCES) for p in KLATT)
        return Tables(self.rules, self.index, buffers.filled("d", chain.from_iterable(limits), 4))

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
