"""YorkTalk's temporal interpretation: a start and an end for every constituent."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.phones import PHONES, Phone
from sonorant.core.tracks import FRAME_S
from sonorant.core.utterance import Phrase, Segment, Utterance, is_geminate

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table

MANNERS = ("stop", "affricate", "fricative", "nasal", "liquid", "glide", "flap", "glottal")
_OPTIONAL = ("geminate_percent", "word_final_liquid_percent")
_IPA_OVERLAP = 0.9  # such a sound is shared only to carry the transition into a vowel
_SHORTEST_PAUSE_S = 0.05  # the sources fade out and in again
_LEAST_VOICED_SHARE = 0.4  # of a sonorant that gives up time to aspiration


class OverlapRules(NamedTuple):
    overlaps: Mapping[Phone, float]  # how much of a shared consonant the second syllable covers, 0 to 1
    release_in_next: float  # how much of a release comes out of the next sonorant's time, 0 to 1
    geminate: float = 0.35  # the overlap of one consonant that stands for two
    word_final_liquid: float | None = None  # and of a liquid that the next word shares, if it differs

    @classmethod
    def read(cls, table: "Table") -> "OverlapRules":
        """From the `[overlap]` section of voice.toml."""
        table.allow_only([*(f"{manner}_percent" for manner in MANNERS), "release_in_next_percent", *_OPTIONAL])
        overlaps = {
            phone: table.number(f"{manner}_percent", 5, 95) / 100
            for manner in MANNERS
            for phone in PHONES.values()
            if manner in phone.features
        }
        given = {key.removesuffix("_percent"): table.number(key, 5, 95) / 100 for key in _OPTIONAL if key in table}
        return cls(overlaps, table.number("release_in_next_percent", 0, 100) / 100, **given)

    def of(self, shared: Segment) -> float:
        if is_geminate(shared):
            return self.geminate
        if self.word_final_liquid and shared.is_word_final and "liquid" in shared.phone.features:
            return self.word_final_liquid
        return self.overlaps.get(shared.phone, _IPA_OVERLAP)


def interpret_time(utterance: Utterance, rules: OverlapRules) -> None:
    """Lay the segments end to end, then time the tree over them."""
    now_s = utterance.lead_s
    for phrase in utterance.phrases:
        now_s = _time_segments(phrase, now_s, rules) + max(phrase.pause_ms / 1000, _SHORTEST_PAUSE_S)
    if utterance.phrases and utterance.tail_s is not None:
        now_s = utterance.phrases[-1].end_s + utterance.tail_s
    # Whole frames, so that utterances can follow one another on one time axis.
    utterance.duration_s = round(now_s / FRAME_S + 0.499) * FRAME_S if utterance.phrases else 0.0
    time_constituents(utterance, rules)


def time_constituents(utterance: Utterance, rules: OverlapRules) -> None:
    """Time the tree from its segments, whether rules or a recording timed those."""
    for phrase in utterance.phrases:
        for syllable in phrase.syllables:
            onset, rime = syllable.onset, syllable.rime
            nucleus, coda = rime.nucleus, rime.coda
            onset.start_s = onset.end_s = rime.start_s = nucleus.start_s = nucleus.segment.start_s
            coda.start_s = coda.end_s = nucleus.end_s = nucleus.segment.end_s
            if onset.segments:
                first = onset.segments[0]
                onset.start_s, onset.end_s = first.start_s, onset.segments[-1].end_s
                if syllable.shared_count:
                    # Ogden, section 5: the second syllable starts inside the coda of the first.
                    onset.start_s = first.release_s - rules.of(first) * (first.release_s - first.start_s)
            if coda.segments:
                coda.start_s, coda.end_s = coda.segments[0].start_s, coda.segments[-1].end_s
            syllable.start_s = onset.start_s
            syllable.end_s = rime.end_s = coda.end_s


def _time_segments(phrase: Phrase, now_s: float, rules: OverlapRules) -> float:
    owed_ms = 0.0
    for segment in phrase.segments:
        duration_ms = segment.duration_ms
        if owed_ms and "sonorant" in segment.phone.features:
            duration_ms = max(duration_ms - owed_ms, duration_ms * _LEAST_VOICED_SHARE)
        segment.start_s = now_s
        segment.release_s = now_s = now_s + duration_ms / 1000.0
        owed_ms = 0.0
        if release_ms := segment.release_ms:
            now_s += release_ms / 1000.0
            if "stop" in segment.phone.features and "ipa" not in segment.phone.features:
                owed_ms = release_ms * rules.release_in_next
        segment.end_s = now_s
    return now_s
