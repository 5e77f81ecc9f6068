# cython: language_level=3
"""From a phrase's tones to its contour: straight lines through their targets, and then the segments' own effects."""

from collections.abc import Mapping
from math import expm1, inf

import cython

from sonorant.core.phones import Phone
from sonorant.core.tones import DOWNSTEPPED, Target
from sonorant.core.utterance import Phrase
from sonorant.prosody.pitch_points import with_segment_effects
from sonorant.prosody.tones.choice import Plan
from sonorant.prosody.tones.tone_table import ToneTable

Point = tuple[float, float]

FASTEST_ST_PER_S = 55.0  # a faster glide is beyond a larynx, and no longer heard as a pitch (Xu and Sun 2002)
LEAST_MOVEMENT_ST = 6.0  # which any syllable is allowed
_LEAST_GAP_S = 0.015  # between two targets
_DECLINING_S = 1.5  # a shorter phrase declines less
_STEP_RATIO = 0.6  # each downstep to the last, and each sentence of a paragraph (Liberman and Pierrehumbert 1984)
_LATEST_ELBOW = 0.65  # of the way from the last accent to the end
_LEAST_RISING_HASTE = (0.8, 0.35)  # a rise must still be heard: with a syllable after it, and with none
_TAIL_FALL_ST = {"L-": 0.0, "L-L%": 1.5}  # the least by which a low ending lies under what follows a focus
_EFFECTS_IN_FOCUS = 0.3
_new_tuple = tuple.__new__  # a named tuple's own constructor is slow
_ROLES = ("accent 1", "accent 2", "accent 3")


def tone_targets(phrase: Phrase, spans: list[Point], plan: Plan, table: ToneTable) -> list[Target]:
    """In order of time. `spans` are the syllables' voiced rimes."""
    numbers, syllables = table.numbers, phrase.syllables
    has_focus = plan.is_beside_focus and any(word.is_emphasized for word in phrase.words)
    shift_st, percent = table.registers.get(plan.kind, (0.0, 100.0))
    size = percent / 100 * (numbers["beside_percent"] / 100 if plan.is_beside_focus and not has_focus else 1)
    sunk_st = numbers["sentence_st"] * _steps(plan.sentence) + numbers["resumed_st"] * plan.is_resumed
    first_s, length_s = spans[0][0], max(spans[-1][1] - spans[0][0], _DECLINING_S)
    decay_s = numbers["declination_ms"] / 1000
    beside = numbers["before_percent"] / 100 if has_focus else 1.0
    line: _Line = _Line(phrase.start_s, spans)
    line.add(phrase.start_s, beside * (numbers["start_st"] + sunk_st), "start", 0)
    toned = [number for number, syllable in enumerate(syllables) if syllable.accent or syllable.edge]
    nuclear = downsteps = 0
    is_focused, later_st = False, 0.0
    for order, number in enumerate(toned):
        syllable = syllables[number]
        accent, edge = syllable.accent, syllable.edge
        way = expm1((first_s - spans[number][0]) / decay_s) / expm1(-length_s / decay_s)
        declined_st = sunk_st + later_st + numbers["declination_st"] * (0.5 - way)
        if accent:
            is_nuclear = bool(edge) or not syllables[toned[order + 1]].accent
            is_focused = has_focus and syllable.word.is_emphasized
            downsteps += "!" in accent
            at, st = table.shapes[DOWNSTEPPED.get(accent, accent)]
            if is_focused:
                st = (st[0], st[1] + numbers["peak_st"] * (accent == "L+H*"), st[2])
            else:  # H+!H* has its own step in its targets, and lowers only what follows
                level_st = declined_st - numbers["downstep_st"] * _steps(downsteps - (accent == "H+!H*"))
                level_st += numbers["nuclear_st"] * is_nuclear
                st = tuple([beside * (each + level_st * ("H" in accent)) for each in st])
            ends_word = is_focused and (bool(edge) or syllables[number + 1].word is not syllable.word)
            haste = numbers["crowded_percent" if edge or ends_word else "nuclear_percent"] / 100 if is_nuclear else 1
            if accent.startswith(("L+", "L*+")):
                haste = max(haste, _LEAST_RISING_HASTE[bool(edge) or ends_word])
            line.add_accent(number, at, st, haste, is_nuclear)
            nuclear = number
        if edge:
            at, st = table.shapes[edge]
            last = number
            if is_focused:  # the whole movement is made within the focused word
                last = max(n for n in range(nuclear, number + 1) if syllables[n].word is syllables[nuclear].word)
                low_st = numbers["after_st"]
                if edge[0] == "L":
                    st = (min(st[0], low_st), min(st[1], low_st - _TAIL_FALL_ST.get(edge, -inf)))
            elif edge[-1] == "-":
                st = (st[0] + declined_st, st[1] + declined_st)
            line.add_edge(min(nuclear, number), last, number, at, st)
            nuclear, downsteps, is_focused = number + 1, 0, False
            later_st = numbers["later_st"]
    return (
        line.targets
        if (shift_st, size) == (0, 1)
        else [t._replace(height=shift_st + size * t.height) for t in line.targets]
    )


def _steps(count: int) -> float:
    """So many steps, each smaller than the last, as a multiple of the first."""
    return (1 - _STEP_RATIO**count) / (1 - _STEP_RATIO)


@cython.cclass
class _Line:
    """Targets in order of time. Where they crowd, those that only lead to or from a tone give way."""

    targets: list
    _start_s: cython.double
    _spans: list

    def __init__(self, start_s: float, spans: list) -> None:
        self.targets, self._start_s, self._spans = [], start_s, spans

    @cython.cfunc
    def add(self, time_s: float, st: float, role: str, number: cython.Py_ssize_t):
        targets = self.targets
        if targets and targets[-1][2] == _ROLES[2] and time_s < targets[-1][0] + 2 * _LEAST_GAP_S:
            targets.pop()
        if targets:
            time_s = max(time_s, cython.cast(cython.double, targets[-1][0] + _LEAST_GAP_S))
        targets.append(_new_tuple(Target, (time_s, st, role, number)))

    @cython.cfunc
    def time_s(self, number: cython.Py_ssize_t, percent: float) -> cython.double:
        """The voiced rime runs from 0 to 100. -100 is the middle of the one before, and 200 the end of the next."""
        spans = self._spans
        start_s: cython.double = spans[number][0]
        end_s: cython.double = spans[number][1]
        if percent < 0:
            before_s: cython.double = (spans[number - 1][0] + spans[number - 1][1]) / 2 if number else self._start_s
            return start_s + percent / 100 * (start_s - before_s)
        while percent > 100 and number + 1 < len(spans):
            number, percent = number + 1, percent - 100
            start_s, end_s = end_s, spans[number][1]
        return start_s + min(percent, 100) / 100 * (end_s - start_s)

    @cython.cfunc
    def add_accent(self, number: cython.Py_ssize_t, at, st, haste: float, is_nuclear: cython.bint):
        """The last accent of a phrase comes early, to leave room for the phrase tones."""
        for order in range(3 - is_nuclear):
            percent: cython.double = at[order]
            self.add(self.time_s(number, percent * haste if percent > 0 else percent), st[order], _ROLES[order], number)

    @cython.cfunc
    def add_edge(self, nuclear, latest, number, at, st):
        """The phrase accent is timed from the last accent, and the boundary tone from the last syllable."""
        from_s, end_s = self.targets[-1].time_s, self.time_s(number, at[1])
        room_s = from_s + _LATEST_ELBOW * (end_s - from_s) if latest == number else self._spans[latest][1]
        self.add(min(self.time_s(nuclear, at[0]), room_s), st[0], "edge 1", number)
        peak, elbow = self.targets[-2:]
        highest_st = elbow.height + max(FASTEST_ST_PER_S * (elbow.time_s - peak.time_s), LEAST_MOVEMENT_ST)
        if peak.height > highest_st:  # a peak with little time to fall is lower
            self.targets[-2] = peak._replace(height=highest_st)
        self.add(end_s, st[1], "edge 2", number)


def tone_points(
    phrase: Phrase,
    spans: list[Point],
    targets: list[Target],
    plan: Plan,
    table: ToneTable,
    dip_st: Mapping[Phone, float],
) -> list[Point]:
    share = _EFFECTS_IN_FOCUS if plan.is_beside_focus else 1.0
    return with_segment_effects(phrase, spans, targets, table.numbers, share, dip_st)
