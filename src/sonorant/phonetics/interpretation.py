"""YorkTalk's parametric interpretation: a voice's statements make an utterance's tracks."""

import functools
import math
from itertools import takewhile

from sonorant.core import buffers
from sonorant.core.descriptions import Placed
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.tracks import ControlPoint, Tracks
from sonorant.core.utterance import Utterance, has_ipa
from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.frame_rows import fill_pitch, row_times, shift_times
from sonorant.phonetics.slots import Slots
from sonorant.phonetics.statement_file import LEVELS, Rules, Statement

_F0 = KLATT_COLUMN["F0"]


def suited_to(utterance: Utterance, exponency: Exponency) -> Exponency:
    """With the statements for the IPA too, if the utterance needs them."""
    return _with_ipa(exponency) if has_ipa(utterance.words) else exponency


@functools.lru_cache(maxsize=8)
def _with_ipa(exponency: Exponency) -> Exponency:
    from sonorant.phonetics.ipa_exponency import IpaExponency  # plain English starts sooner without it

    return IpaExponency(exponency)


def interpret(utterance: Utterance, exponency: Exponency, start_s: float = 0.0, until_s: float = math.inf) -> Tracks:
    """The tracks of a timed utterance, on a time axis that begins at `start_s`. `until_s` cuts them short."""
    english, exponency = exponency, suited_to(utterance, exponency)
    slots, overlay = exponency.overlay(utterance)
    # The marks of the IPA are laid last of all, so their tracks cannot be cut short.
    times = row_times(min(utterance.duration_s, until_s if exponency is english else math.inf), slots.times)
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
    exponency = suited_to(utterance, exponency)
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
