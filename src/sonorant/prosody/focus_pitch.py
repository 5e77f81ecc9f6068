"""Focus in the MITalk model: one large movement on the emphasized word, and little beside it.

MITalk only raises an emphasized word's accent number, which leaves the fall at the end of the sentence larger.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from sonorant.core.utterance import Phrase, RuleNote, Tune, Utterance
from sonorant.core.words import Word
from sonorant.prosody.mitalk_pitch import Targets
from sonorant.prosody.tones.contour import FASTEST_ST_PER_S, LEAST_MOVEMENT_ST

# Semitones from the median, for MITalk's own range
_PEAK_ST, _LEADING_PEAK_ST, _FOOT_ST, _LOW_ST, _FINAL_ST = 7.5, 4.0, -0.5, -3.0, -5.0
_PLATEAU_ST, _QUESTION_END_ST, _CONTINUATION_RISE_ST = 5.5, 7.5, 1.5
HEARD_SHARE = 0.75  # of the last rime before a pause
_BEFORE_LIMIT_ST = 1.5
_BEFORE_SHARE, _AFTER_SHARE = 0.4, 0.08  # of the movement that the words would have had
_BESIDE_SHARE = 0.5  # in the sentence's other phrases


class Place(NamedTuple):
    """A word among the syllables of its phrase."""

    start: int
    main: int
    end: int


class Focus(NamedTuple):
    """Of a sentence that has emphasis."""

    rising: frozenset[Word]  # the alternatives of a question, but for the last


def find_focus(utterance: Utterance) -> list[Focus | None]:
    """For each phrase, the focus of its sentence."""
    if not any(word.is_emphasized for word in utterance.words):
        return [None] * len(utterance.phrases)
    found: list[Focus | None] = []
    focused: list[Word] = []
    for count, phrase in enumerate(utterance.phrases, 1):
        focused += (word for word in phrase.words if word.is_emphasized)
        if phrase.tune is not Tune.CONTINUATION or count == len(utterance.phrases):
            rising = frozenset(focused[:-1] if phrase.tune is Tune.ALTERNATIVE_QUESTION else ())
            found += [Focus(rising) if focused else None] * (count - len(found))
            focused = []
    return found


def word_places(phrase: Phrase) -> dict[Word, Place]:
    numbers: dict[Word, list[int]] = {}
    syllables = phrase.syllables
    for number, syllable in enumerate(syllables):
        numbers.setdefault(syllable.word, []).append(number)
    return {
        word: Place(
            own[0], min(own, key=lambda n: (not syllables[n].is_accented, syllables[n].stress or 3)), own[-1] + 1
        )
        for word, own in numbers.items()
    }


def apply_focus(
    phrase: Phrase,
    targets: list[Targets],
    spans: list[tuple[float, float]],
    focus: Focus,
    scale: float,
    notes: list[RuleNote] | None,
) -> None:
    """Reshape the targets of a phrase in a sentence that has emphasis. `scale` is the speaker's range."""
    places, words = word_places(phrase), phrase.words
    focused = [word for word in words if word.is_emphasized]
    if not focused:
        targets[:] = [
            (_BESIDE_SHARE * a, _BESIDE_SHARE * b, _BESIDE_SHARE * c, _BESIDE_SHARE * d) for a, b, c, d in targets
        ]
        return
    nexts = dict(pairwise(words))
    asks = phrase.tune is Tune.YES_NO_QUESTION
    last = places[focused[-1]]
    shaped = [[min(max(_BEFORE_SHARE * st / scale, -_BEFORE_LIMIT_ST), _BEFORE_LIMIT_ST) for st in t] for t in targets]
    for word in focused:
        following, (start, main, end) = nexts.get(word), places[word]
        own_spans = spans[main : min(main + 2, end)]
        is_ending = word is words[-1] and phrase.tune is not Tune.CONTINUATION
        if following and following.is_emphasized:
            name, shapes = "high", [[_LEADING_PEAK_ST - 2, *[_LEADING_PEAK_ST] * 3], [_LEADING_PEAK_ST - 1] * 4]
        elif (asks and word is focused[-1]) or word in focus.rising:
            name, shapes = "rise", _rise(_QUESTION_END_ST if is_ending else _PLATEAU_ST, own_spans, scale)
        else:
            low_st = _FINAL_ST if is_ending else _LOW_ST if word is focused[-1] else _FOOT_ST
            name, shapes = "rise and fall", _rise_fall(low_st, own_spans, scale)
        if main + 1 == len(spans):  # voicing fades before a pause, so the movement must be over sooner
            first, final = (min if name == "rise" else max)(shapes[0]), shapes[0][3]
            size = math.copysign(
                reachable_st(abs(first - final), HEARD_SHARE * (spans[-1][1] - spans[-1][0]), scale), first - final
            )
            shapes = [[final + size * share for share in (1, 0.6, 0.1, 0)]]
        shaped[start:main] = [[_LOW_ST / 2 if name == "rise" else _FOOT_ST] * 4] * (main - start)
        shaped[main:end] = [*shapes, *[[shapes[-1][3]] * 4] * (end - main)][: end - main]
        if notes is not None:
            notes.append(RuleNote("F0TARG", phrase.syllables[main].vowel, "focus", name))
    tail, from_st = targets[last.end :], shaped[last.end - 1][3]
    to_st = _QUESTION_END_ST if asks else from_st if phrase.tune is Tune.CONTINUATION else _FINAL_ST
    for number, own in enumerate(tail):
        shares = [(3 * number + step) / (3 * len(tail)) for step in range(4)]
        shaped[last.end + number] = [
            from_st + (to_st - from_st) * share + _AFTER_SHARE * (1 - share) * st / scale
            for share, st in zip(shares, own, strict=True)
        ]
    if tail and phrase.tune is Tune.CONTINUATION:
        shaped[-1][3] += _CONTINUATION_RISE_ST
    targets[:] = [(scale * a, scale * b, scale * c, scale * d) for a, b, c, d in shaped]


def reachable_st(wanted_st: float, seconds: float, scale: float) -> float:
    """How much of a movement fits in a time. A faster glide is beyond a larynx, and no longer heard as a pitch."""
    return min(wanted_st, max(FASTEST_ST_PER_S * seconds, LEAST_MOVEMENT_ST) / scale)


def _rise_fall(low_st: float, spans: list[tuple[float, float]], scale: float) -> list[list[float]]:
    """Over the main syllable and the next of its word, if there is one. With less time, the peak comes sooner."""
    seconds = spans[-1][1] - spans[0][0]
    size = reachable_st(_PEAK_ST - low_st, seconds, scale)
    if FASTEST_ST_PER_S * 2 / 3 * seconds < size * scale:
        shares = [1, 2 / 3, 1 / 3, 0] if len(spans) == 1 else [1, 0.95, 0.75, 0.55, 0.4, 0.25, 0.1, 0]
    else:
        shares = [0.8, 1, 0.5, 0] if len(spans) == 1 else [0.65, 0.95, 1, 0.75, 0.45, 0.25, 0.1, 0]
    return _in_fours([low_st + size * share for share in shares])


def _rise(top_st: float, spans: list[tuple[float, float]], scale: float) -> list[list[float]]:
    size = reachable_st(top_st - _LOW_ST, spans[-1][1] - spans[0][0], scale)
    shares = [1, 0.75, 0.35, 0] if len(spans) == 1 else [1, 1, 0.9, 0.65, 0.45, 0.25, 0.1, 0]
    return _in_fours([top_st - size * share for share in shares])


def _in_fours(values: list[float]) -> list[list[float]]:
    return [values[start : start + 4] for start in range(0, len(values), 4)]
