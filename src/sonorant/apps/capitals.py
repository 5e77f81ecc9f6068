"""Ways to let a listener know that a word has a capital letter."""

import math
from collections.abc import Iterable, Iterator

from sonorant.core import buffers
from sonorant.core.sound import Sound, sample_buffer
from sonorant.core.styles import Level, Style
from sonorant.core.utterance import MarkPlace, Utterance
from sonorant.core.words import Word

_BEEP_MARK = "\0capital"  # no document can hold this name
_BEEP_HZ, _BEEP_S, _BEEP_SIZE = 1760, 0.025, 0.25


def _capitalized(utterance: Utterance, source: str) -> list[Word]:
    """The first word of each token that starts with a capital."""
    firsts = {word.span[0]: word for word in reversed(utterance.words)}
    return [word for start, word in reversed(firsts.items()) if source[start : start + 1].isupper()]


def name_capitals(utterance: Utterance, source: str) -> Utterance:
    added = {word: Word("capital", word.span, style=word.style) for word in _capitalized(utterance, source)}
    utterance.words = [each for word in utterance.words for each in (added.get(word), word) if each]
    utterance.marks = [
        mark._replace(word=added[mark.word]) if mark.word in added and not mark.is_after else mark
        for mark in utterance.marks
    ]
    return utterance


def raise_capitals(utterance: Utterance, source: str, rise_hz: float) -> Utterance:
    for word in _capitalized(utterance, source):
        style = word.style or Style()
        word.style = style._replace(pitch=Level(1, rise_hz).within(style.pitch))
    return utterance


def mark_capitals(utterance: Utterance, source: str) -> Utterance:
    """For `with_beeps`."""
    order = {word: number for number, word in enumerate([None, *utterance.words])}
    utterance.marks += [MarkPlace(_BEEP_MARK, word.span, word) for word in _capitalized(utterance, source)]
    utterance.marks.sort(key=lambda mark: (order[mark.word], mark.is_after))
    return utterance


def with_beeps(pieces: Iterable[Sound]) -> Iterator[Sound]:
    """Blend a short tone into the start of each word that `mark_capitals` has marked."""
    for piece in pieces:
        samples = buffers.joined("f", [sample_buffer(piece)])
        for mark in piece.marks:
            under = samples[round(mark.time * piece.rate) :][: round(_BEEP_S * piece.rate)]
            for place in range(len(under) if mark.name == _BEEP_MARK else 0):
                tone = _BEEP_SIZE * math.sin(math.tau * _BEEP_HZ / piece.rate * place)
                under[place] += math.sin(math.pi * place / max(len(under) - 1, 1)) ** 2 * (tone - under[place])
        yield Sound(
            samples, piece.rate, piece.words, piece.phones, tuple(m for m in piece.marks if m.name != _BEEP_MARK)
        )
