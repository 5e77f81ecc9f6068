"""The linguistic structure of a stimulus: named stretches of time, which follow every change of timing."""

from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sonorant.core.ipa import find_phone, phone_named
from sonorant.core.sound import Interval, Mark
from sonorant.core.track_rows import Floats
from sonorant.core.utterance import Segment, Utterance, placed_tones
from sonorant.phonology.syllables import find_syllables

KINDS = ("phrase", "accent group", "foot", "word", "syllable", "segment", "tone", "target")
SLACK_S = 1e-5

Warp = Callable[[Floats], Floats]


class Label(NamedTuple):
    kind: str
    text: str
    start: float
    inner_start: float  # a stop's release, the start of a syllable's vowel, or the time of a tone or its target
    inner_end: float  # the end of a syllable's vowel
    end: float
    stress: int = 0
    span: tuple[int, int] = (0, 0)  # of the word, in the source text
    pitch_hz: float = 0.0  # of a target

    @property
    def times(self) -> tuple[float, float, float, float]:
        return self.start, self.inner_start, self.inner_end, self.end

    @property
    def middle(self) -> float:
        """What decides which larger unit it belongs to. A syllable may share its consonants, but not its vowel."""
        return (self.inner_start + self.inner_end) / 2 if self.kind == "syllable" else (self.start + self.end) / 2

    @property
    def features(self) -> frozenset[str]:
        phone = find_phone(self.text) if self.kind == "segment" else None
        return phone.features if phone else frozenset()


def label_utterance(utterance: Utterance, offset_s: float = 0.0) -> list[Label]:
    return list(shifted(tuple(_labels(utterance)), offset_s))


def _labels(utterance: Utterance) -> Iterator[Label]:
    def over(kind: str, segments: Sequence[Segment], text: str = "") -> Label:
        first, end_s = segments[0], segments[-1].end_s
        text = text or " ".join(segment.phone.symbol for segment in dict.fromkeys(segments))
        return Label(kind, text, first.start_s, end_s, end_s, end_s, 0, first.word.span)

    for phrase in utterance.phrases:
        yield over("phrase", phrase.segments, " ".join(word.text for word in phrase.words))
        for group in phrase.accent_groups:
            in_group: list[Segment] = []
            for foot in group.feet:
                in_foot: list[Segment] = []
                for syllable in foot.syllables:
                    vowel = syllable.vowel
                    own = [*syllable.onset.segments, vowel, *syllable.rime.coda.segments]
                    in_foot += own
                    yield over("syllable", own)._replace(
                        inner_start=vowel.start_s, inner_end=vowel.end_s, stress=vowel.stress, span=vowel.word.span
                    )
                in_group += in_foot
                yield over("foot", in_foot)
            yield over("accent group", in_group)
        by_word: dict[object, list[Segment]] = {}
        for segment in phrase.segments:
            by_word.setdefault(segment.word, []).append(segment)
            yield over("segment", [segment])._replace(inner_start=segment.release_s, stress=segment.stress)
        yield from (over("word", own, own[0].word.text) for own in by_word.values())
    for time_s, tone, syllable in placed_tones(utterance):
        yield over("tone", [syllable.vowel], tone)._replace(inner_start=time_s, inner_end=time_s)
    syllables = utterance.syllables
    for time_s, hz, role, number in utterance.targets:
        label = over("target", [syllables[number].vowel], role)
        yield label._replace(inner_start=time_s, inner_end=time_s, pitch_hz=hz)


def label_intervals(kind: str, intervals: Iterable[tuple[float, float, str]]) -> list[Label]:
    """Labels from a tier of words or of phones, which are in ARPAbet or IPA."""
    labels = []
    for start_s, end_s, text in intervals:
        stress = int(text[-1]) if kind == "segment" and text[-1:] in ("1", "2") else 0
        text = text.rstrip("012") if kind == "segment" and find_phone(text.rstrip("012")) else text
        labels.append(Label(kind, text, start_s, end_s, end_s, end_s, stress))
    return labels


def label_syllables(words: Sequence[Label], segments: Sequence[Label]) -> Iterator[Label]:
    """For labels that come with no tree."""
    known = [segment for segment in segments if segment.features]
    middles = [segment.middle for segment in known]
    for word in words:
        own = known[bisect(middles, word.start) : bisect(middles, word.end)]
        phones = [phone_named(segment.text) for segment in own]
        for start, nucleus, end, _ in find_syllables(phones, ()) if any(phone.is_vowel for phone in phones) else ():
            inside, vowel = own[start:end], own[nucleus]
            text = " ".join(segment.text for segment in inside)
            yield Label("syllable", text, inside[0].start, vowel.start, vowel.end, inside[-1].end, vowel.stress)


def intervals(labels: Iterable[Label], kind: str) -> tuple[Interval, ...]:
    return tuple(Interval(label.text, label.start, label.end, label.span) for label in of_kind(labels, kind))


def tone_marks(labels: Iterable[Label]) -> tuple[Mark, ...]:
    return tuple(Mark(label.text, label.inner_start, label.span) for label in of_kind(labels, "tone"))


def warped(labels: Sequence[Label], warp: Warp) -> tuple[Label, ...]:
    times = warp(np.array([label.times for label in labels], np.float64).ravel()).reshape(-1, 4).tolist()
    return tuple(
        Label(label.kind, label.text, start, inner_start, inner_end, end, *label[6:])
        for label, (start, inner_start, inner_end, end) in zip(labels, times, strict=True)
    )


def shifted(labels: Sequence[Label], seconds: float) -> tuple[Label, ...]:
    return warped(labels, lambda times: times + seconds) if seconds else tuple(labels)


def clipped(labels: Sequence[Label], start_s: float, end_s: float) -> tuple[Label, ...]:
    """What is left of the labels in an excerpt, on an axis that starts at 0."""

    def is_left(label: Label) -> bool:
        first_s, last_s = (label.inner_start, label.inner_end) if label.kind == "syllable" else (label.start, label.end)
        return last_s > start_s + SLACK_S and first_s < end_s - SLACK_S

    return warped(list(filter(is_left, labels)), lambda times: np.clip(times, start_s, end_s) - start_s)


def of_kind(labels: Iterable[Label], kind: str) -> list[Label]:
    return [label for label in labels if label.kind == kind]
