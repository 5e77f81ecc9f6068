"""YorkTalk's temporal interpretation: a start and an end for every constituent."""

from collections.abc import Mapping
from dataclasses import dataclass

from sonorant.core.phones import PHONES, Phone
from sonorant.core.toml_tables import Table
from sonorant.core.tracks import FRAME_S
from sonorant.core.utterance import Margin, Phrase, Syllable, Utterance

MANNERS = ("stop", "affricate", "fricative", "nasal", "liquid", "glide", "flap", "glottal")
_SHORTEST_PAUSE_S = 0.05  # the sources fade out and in again
_LEAST_VOICED_SHARE = 0.4  # of a sonorant that gives up time to aspiration


@dataclass(frozen=True, slots=True)
class OverlapRules:
    overlaps: Mapping[Phone, float]  # how much of a shared consonant the second syllable covers, 0 to 1
    release_in_next: float  # how much of a release comes out of the next sonorant's time, 0 to 1

    @classmethod
    def read(cls, table: Table) -> "OverlapRules":
        """From the `[overlap]` section of voice.toml."""
        table.allow_only([*(f"{manner}_percent" for manner in MANNERS), "release_in_next_percent"])
        overlaps = {
            phone: table.number(f"{manner}_percent", 5, 95) / 100
            for manner in MANNERS
            for phone in PHONES.values()
            if manner in phone.features
        }
        return cls(overlaps, table.number("release_in_next_percent", 0, 100) / 100)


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
    for syllable in utterance.syllables:
        _time_syllable(syllable, rules)


def _time_segments(phrase: Phrase, now_s: float, rules: OverlapRules) -> float:
    owed_ms = 0.0
    for segment in phrase.segments:
        duration_ms = segment.duration_ms
        if owed_ms and "sonorant" in segment.phone.features:
            duration_ms = max(duration_ms - owed_ms, duration_ms * _LEAST_VOICED_SHARE)
        owed_ms = segment.release_ms * rules.release_in_next if "stop" in segment.phone.features else 0.0
        segment.start_s = now_s
        segment.release_s = now_s + duration_ms / 1000
        segment.end_s = now_s = segment.release_s + segment.release_ms / 1000
    return now_s


def _time_syllable(syllable: Syllable, rules: OverlapRules) -> None:
    onset, rime, vowel = syllable.onset, syllable.rime, syllable.vowel
    rime.start_s = rime.nucleus.start_s = vowel.start_s
    rime.nucleus.end_s = vowel.end_s
    _time_margin(onset, vowel.start_s)
    _time_margin(rime.coda, vowel.end_s)
    if syllable.shared_count:
        # Ogden, section 5: the second syllable starts inside the coda of the first.
        shared = onset.segments[0]
        onset.start_s = shared.release_s - rules.overlaps[shared.phone] * (shared.release_s - shared.start_s)
    syllable.start_s = onset.start_s
    syllable.end_s = rime.end_s = rime.coda.end_s


def _time_margin(margin: Margin, vowel_edge_s: float) -> None:
    margin.start_s = margin.segments[0].start_s if margin.segments else vowel_edge_s
    margin.end_s = margin.segments[-1].end_s if margin.segments else vowel_edge_s
