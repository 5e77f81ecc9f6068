"""Takes a track's value apart into the share of each statement.

A value is a weighted mean of loci, each with its adjustments. So the segment's own gesture gives a value, and every
other statement's share is its weight times its distance from that.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from sonorant.core import buffers
from sonorant.core.descriptions import Placed
from sonorant.core.utterance import Segment, Utterance
from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.interpretation import suited_to
from sonorant.phonetics.statement_file import Statement

Source = tuple[int, int]  # a slot, and a statement that it took


class Share(NamedTuple):
    statement: Statement
    placed: Placed  # the segment that took it
    is_gesture: bool  # then `amounts` are values; otherwise they add to those
    amounts: list[float]  # one for each time


class Shares:
    """Of one parameter in one utterance."""

    def __init__(self, utterance: Utterance, exponency: Exponency, column: int) -> None:
        exponency = suited_to(utterance, exponency)
        self._rules, self._column = exponency.rules, column
        self._slots, self._overlay = exponency.overlay(utterance)
        self._tape = exponency.record(self._overlay, column)
        self._table = buffers.filled("d", chain.from_iterable(self._rules.cells.tolist()), 3)
        rows = ((own[column], number) for number, own in enumerate(self._rules.row_of.tolist()))
        self._owners = [(self._rules.rows[row, 0], number) for row, number in rows if row >= 0]  # by first cell

    def of(self, segment: Segment, times_s: Sequence[float]) -> list[Share]:
        """The gesture first, if the segment has one. What they leave unexplained is the voice's resting value."""
        weights, sums, shifts = zip(*map(self._weigh, times_s), strict=True)
        totals = {source: sum(own[source] for own in weights) for source in sorted({*chain(*weights)})}
        gesture = max((s for s in totals if self._placed(s).segment is segment), key=totals.__getitem__, default=None)
        values = [0.0] * len(times_s)
        found = []
        if gesture:
            usual = sum(own[gesture] for own in sums) / totals[gesture]
            values = [
                s[gesture] / w[gesture] if w[gesture] > 1e-9 else usual for w, s in zip(weights, sums, strict=True)
            ]
            found.append(self._share(gesture, values, is_gesture=True))
        for source in sorted({*totals, *chain(*shifts)}, key=lambda s: (self._placed(s).segment is not segment, s)):
            parts = zip(weights, sums, shifts, values, strict=True)
            if source != gesture:
                found.append(self._share(source, [s[source] - w[source] * v + a[source] for w, s, a, v in parts]))
        return found

    def _weigh(self, time_s: float) -> tuple[dict[Source, float], ...]:
        """Each plain statement's weight and its weighted loci, and what each adjustment adds."""
        tape, table = self._tape, self._table
        tape.sample_at(buffers.filled("d", [time_s]))
        tape.replay(table, buffers.zeros("d", 1))
        tape.pull_back(table, buffers.filled("d", [1.0]), buffers.zeros("d", len(table), 3))
        weights: dict[Source, float] = defaultdict(float)
        sums: dict[Source, float] = defaultdict(float)
        shifts: dict[Source, float] = defaultdict(float)
        for slot, cell, weight in zip(tape.slots, tape.cells, tape.weights, strict=True):
            if weight > 1e-9 and self._slots.placed[slot]:  # a pause takes no statement
                source = slot, self._overlay.winners[slot, self._column]
                weights[source] += weight
                sums[source] += weight * table[cell, 0]
        for point, cell, share in zip(tape.term_points, tape.term_cells, tape.term_weights, strict=True):
            if tape.weights[point] > 1e-9:
                _, statement = self._owners[bisect_right(self._owners, cell, key=lambda owner: owner[0]) - 1]
                shifts[tape.slots[point], statement] += tape.weights[point] * share * table[cell, 0]
        return weights, sums, shifts

    def _placed(self, source: Source) -> Placed:
        placed = self._slots.placed[source[0]]
        assert placed
        return placed

    def _share(self, source: Source, amounts: list[float], *, is_gesture: bool = False) -> Share:
        return Share(self._rules.statements[source[1]], self._placed(source), is_gesture, amounts)
