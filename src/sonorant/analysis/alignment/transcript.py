"""Between an utterance's words and segments and the recognizer's phones.

The recognizer was trained on dictionary forms, so it listens for those. Each segment then takes the time of
the dictionary phones that it stands for.
"""

from collections.abc import Container, Sequence

from sonorant.analysis.alignment.recognizer import SILENCE, HeardPhone, Pronunciations
from sonorant.analysis.alignment.segmentation import Stretch
from sonorant.core.phones import PAUSE, PHONES, Phone
from sonorant.core.utterance import Segment
from sonorant.core.words import Word
from sonorant.lexicon.phone_notation import english_symbol

_NEAREST_KNOWN = {"OH": "AA", "IA": "IH", "EA": "EH", "UA": "UH", "AX": "AH", "IX": "IH", "DX": "D", "Q": "T"}
_INSERTED_S = 0.015
_TIMELESS_S = 0.0005
_CLOSURE_SHARE = 0.6
_TRANSITION_SHARE = 0.25


def pronunciations(word: Word) -> Pronunciations:
    """The dictionary form, and for a function word of one syllable its weak form too."""
    symbols = [english_symbol(phone).rstrip("012") for phone in word.phones]
    full = tuple(_NEAREST_KNOWN.get(symbol, symbol) for symbol in symbols)
    if not word.is_function_word or sum(PHONES[symbol].is_vowel for symbol in full) != 1:
        return [full]
    weak = tuple("AH" if symbol in ("AE", "AA", "AO", "UW", "UH") else symbol for symbol in full)
    if word.text.lower() in ("the", "a"):
        weak = (*full[:-1], "IY" if len(full) > 1 else "EY")
    return list(dict.fromkeys([full, weak]))


def is_timeless(segment: Segment) -> bool:
    """Whether it is the nucleus that a word with no vowel is given, which makes no sound."""
    return segment.phone.is_vowel and not segment.citation


def place_timeless(segments: Sequence[Segment]) -> None:
    """Give the silent nucleus of a word such as "shh" a sliver of its neighbour's time."""
    for number, segment in enumerate(segments):
        if not is_timeless(segment):
            continue
        if segment.citation.start < len(segment.word.phones):
            after = segments[number + 1]
            segment.start_s, after.start_s = after.start_s, after.start_s + _TIMELESS_S
        else:
            before = segments[number - 1]
            segment.start_s = before.end_s = before.end_s - _TIMELESS_S
            before.release_s = min(before.release_s, before.end_s)
        segment.release_s = segment.end_s = segment.start_s + _TIMELESS_S


def rough_stretches(
    words: Sequence[Word],
    segments: Sequence[Segment],
    heard: Sequence[HeardPhone],
    pauses_after: Container[Word] | None = None,
) -> list[Stretch]:
    """A stretch for each segment. Pauses stand at both ends, and where heard or else after the words given."""
    spans: dict[Word, list[HeardPhone]] = {word: [] for word in words}
    for span in heard:
        if span.word != SILENCE:
            spans[words[span.word]].append(span)

    starts: list[tuple[Phone, float]] = [(PAUSE, 0.0)]
    previous: Segment | None = None
    for segment in segments:
        own = spans[segment.word]
        start_s = own[segment.citation.start].start_s if segment.citation else own[0].start_s
        if previous is None:
            start_s = own[0].start_s
        elif previous.word is segment.word:
            free_from = previous.citation.stop if previous.citation else 0
            free_s = own[min(free_from, len(own) - 1)].start_s if free_from < len(own) else own[-1].end_s
            start_s = _start_s(previous, segment, free_s, start_s if segment.citation else free_s)
        else:
            before = spans[previous.word]
            is_apart = own[0].start_s - before[-1].end_s > 0.005
            if is_apart if pauses_after is None else previous.word in pauses_after:
                starts.append((PAUSE, before[-1].end_s))
                start_s = own[0].start_s
            elif is_apart:
                start_s = before[-1].end_s if segment.phone.has_release else (before[-1].end_s + own[0].start_s) / 2
            else:
                kept = previous.citation.stop if previous.citation else len(before)
                start_s = _start_s(previous, segment, before[min(kept, len(before)) - 1].end_s, start_s)
        starts.append((segment.phone, max(start_s, starts[-1][1] + _INSERTED_S)))
        previous = segment
    starts.append((PAUSE, max(spans[segments[-1].word][-1].end_s, starts[-1][1] + _INSERTED_S)))

    # The recognizer gives a glide or a liquid the whole of its transition. Its edge is the middle of that.
    for number in range(1, len(starts) - 2):
        (phone, start_s), (following, end_s) = starts[number : number + 2]
        if following.is_vowel and phone.features & {"glide", "liquid"}:
            starts[number + 1] = following, end_s - _TRANSITION_SHARE * (end_s - start_s)

    ends_s = [start_s for _, start_s in (*starts[1:], starts[-1])]
    return [
        Stretch(phone, start_s, start_s + _CLOSURE_SHARE * (end_s - start_s) if phone.has_release else end_s, end_s)
        for (phone, start_s), end_s in zip(starts, ends_s, strict=True)
    ]


def _start_s(previous: Segment, segment: Segment, free_s: float, own_s: float) -> float:
    """Where a segment starts, given that from `free_s` to `own_s` lie phones that the rules deleted."""
    if not segment.citation:
        return own_s - _INSERTED_S
    takes_deleted = previous.phone.is_vowel and not segment.phone.is_vowel
    return free_s if takes_deleted and previous.citation else own_s
