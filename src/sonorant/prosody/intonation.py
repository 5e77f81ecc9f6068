"""The pitch contour: MITalk's targets, a voice's own shapes, and the perturbations of consonants."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.core.phones import PHONES, Phone
from sonorant.core.toml_tables import Table
from sonorant.core.utterance import Phrase, RuleNote, Tune, Utterance
from sonorant.prosody.contexts import is_alone, phrase_places, read_matcher, vowel_contexts
from sonorant.prosody.focus_pitch import Focus, apply_focus, find_focus
from sonorant.prosody.mitalk_pitch import MitalkPitch, Targets, mitalk_targets
from sonorant.prosody.pitch_points import TICK_S, rising, to_hz, to_semitones, with_dips
from sonorant.prosody.rule_matcher import Matcher

LOWEST_HZ, HIGHEST_HZ = 40.0, 800.0
DIP_CLASSES = ("stop", "affricate", "fricative", "flap", "glottal")
_KEYS = ("median_hz", "range_percent", "mitalk", "accent_number", "dip_st", "speaker", "shape_st", "junction")
_SPEAKER_NUMBERS = {  # each with its least and greatest value, and the one that changes nothing
    "level_st": (-24, 24, 0),
    "restore_percent": (0, 300, 100),
    "mitalk_percent": (0, 300, 100),
    "declination_st": (-24, 24, 0),
    "onset_st": (-24, 24, 0),
    "onset_s": (0.05, 10, 1),
    "floor_st": (-48, 0, -48),
    "least_rise_st": (0, 24, 0),
    "highest_end_st": (-48, 48, 48),
}
_TYPED_GLIDE_S = 0.01  # between one typed pitch and the next

Point = tuple[float, float]


def dip_class(phone: Phone) -> str | None:
    """The key in `[dip_st]` of a consonant that lowers the pitch while it lasts."""
    if "voiced" not in phone.features and "checked" not in phone.features:
        return None
    return next((name for name in DIP_CLASSES if name in phone.features), None)


class SpeakerModel(NamedTuple):
    """A speaker's own contour, in semitones from the median: a sum of terms, of which MITalk's is one."""

    level_st: float
    restore: float  # multiplies all the other terms, which a fit to many sentences leaves too flat
    mitalk_share: float
    declination_st: float  # the fall from the start of a phrase to its end
    onset_st: float  # the extra height at the start of a phrase,
    onset_s: float  # which dies away with this time constant
    floor_st: float
    least_rise_st: float  # at the end of a phrase that does not end its sentence
    highest_end_st: float  # of one that ends in a fall
    names: tuple[str, ...]
    shapes: tuple[tuple[float, ...], ...]
    matcher: Matcher

    @classmethod
    def read(cls, table: Table, shapes: Table) -> "SpeakerModel":
        table.allow_only(_SPEAKER_NUMBERS)
        level, restore, share, declination, onset, onset_s, floor, rise, end = (
            table.number(key, low, high) if key in table else float(neutral)
            for key, (low, high, neutral) in _SPEAKER_NUMBERS.items()
        )
        names = tuple(shapes.keys())
        values = tuple(shapes.numbers(name, 4, -24, 24) for name in names)
        terms = (level, restore / 100, share / 100, declination, onset, onset_s, floor, rise, end)
        return cls(*terms, names, values, read_matcher(shapes))


@dataclass(frozen=True, slots=True)
class IntonationRules:
    median_hz: float
    range_percent: float
    mitalk: MitalkPitch
    dip_st: Mapping[Phone, float]
    speaker: SpeakerModel | None
    junction: Mapping[str, float] | None = None  # the options of the junction model, if the voice has its own

    @classmethod
    def read(cls, table: Table) -> "IntonationRules":
        """From pitch.toml."""
        table.allow_only(_KEYS)
        dips = table.section("dip_st")
        dips.allow_only(DIP_CLASSES)
        has_speaker = "speaker" in table or "shape_st" in table
        junction = None
        if "junction" in table:
            from sonorant.prosody.junction.options import read_options

            junction = read_options(table.section("junction"))
        return cls(
            table.number("median_hz", LOWEST_HZ, HIGHEST_HZ),
            table.number("range_percent", 0, 400),
            MitalkPitch.read(table.section("mitalk"), table.section("accent_number")),
            {phone: dips.number(name, -12, 12) for phone in PHONES.values() if (name := dip_class(phone))},
            SpeakerModel.read(table.section("speaker"), table.section("shape_st")) if has_speaker else None,
            junction,
        )

    @property
    def speaker_range(self) -> float:
        """How wide this speaker's movements are, where those of MITalk's speaker are 1."""
        return max(self.mitalk.numbers["range_percent"] / 100, 1e-3)

    def scaled(self, pitch_hz: float | None = None, range_percent: float = 100.0) -> "IntonationRules":
        """These rules around another median pitch, with every movement a percentage of what it was in semitones."""
        if pitch_hz is not None and not LOWEST_HZ <= pitch_hz <= HIGHEST_HZ:
            raise SonorantError(f"the pitch must be from {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz, not {pitch_hz:g}")
        if not 0 <= range_percent <= 400:
            raise SonorantError(f"the pitch range must be from 0 to 400 percent, not {range_percent:g}")
        return replace(
            self, median_hz=pitch_hz or self.median_hz, range_percent=self.range_percent * range_percent / 100
        )


def assign_pitch(utterance: Utterance, rules: IntonationRules) -> None:
    """Fill in `utterance.pitch`, from 0 to the end of the utterance."""
    lay_pitch(utterance, rules, _contours(utterance, rules))


def _contours(utterance: Utterance, rules: IntonationRules) -> Iterator[list[Point]]:
    places = phrase_places(utterance.phrases)
    for phrase, place, focus in zip(utterance.phrases, places, find_focus(utterance), strict=True):
        yield _phrase_points(phrase, place, focus, rules, utterance.notes)


def lay_pitch(utterance: Utterance, rules: IntonationRules, contours: Iterable[list[Point]]) -> None:
    """Turn each phrase's points, in semitones from the median, into `utterance.pitch`."""
    points: list[Point] = []
    median_hz, octaves = rules.median_hz, rules.range_percent / 1200
    for phrase, contour in zip(utterance.phrases, contours, strict=True):
        in_hz = to_hz(contour, median_hz, octaves, LOWEST_HZ, HIGHEST_HZ)
        points += _with_typed(phrase, in_hz) if any(word.typed_phones for word in phrase.words) else in_hz
    utterance.pitch = rising(points, utterance.duration_s)


def rime_spans(phrase: Phrase) -> list[tuple[float, float]]:
    """When each syllable's targets start and end: its vowel, and the sonorants after it that are its own."""
    spans = []
    shared_counts = [*(syllable.shared_count for syllable in phrase.syllables[1:]), 0]
    for syllable, shared_count in zip(phrase.syllables, shared_counts, strict=True):
        last = vowel = syllable.rime.nucleus.segment
        coda = syllable.rime.coda.segments
        for segment in coda[: len(coda) - shared_count]:
            if "sonorant" not in segment.phone.features:
                break
            last = segment
        spans.append((vowel.start_s, last.end_s))
    return spans


def mitalk_semitones(
    phrase: Phrase, place: int, rules: MitalkPitch, notes: list[RuleNote] | None = None
) -> list[Targets]:
    """MITalk's targets, in semitones from its speaker's median."""
    scale = 12 * rules.numbers["range_percent"] / 100
    return to_semitones(mitalk_targets(phrase, place, rules, notes), rules.numbers["reference_hz"], scale)


def speaker_syllable_count(phrase: Phrase, place: int) -> int:
    """How many of a phrase's syllables a speaker's own model covers. The rest keep MITalk's tune.

    Read prose has too few final rises, and too few words said alone, to learn those from.
    """
    if phrase.tune is Tune.YES_NO_QUESTION:
        return len(phrase.syllables) - sum(len(foot.syllables) for foot in phrase.head.feet)
    return 0 if is_alone(phrase, place > 0) else len(phrase.syllables)


def _phrase_points(
    phrase: Phrase, place: int, focus: Focus | None, rules: IntonationRules, notes: list[RuleNote] | None
) -> list[Point]:
    targets = mitalk_semitones(phrase, place, rules.mitalk, notes)
    spans = rime_spans(phrase)
    if rules.speaker:
        _apply_speaker(phrase, place, targets, rules.speaker, notes)
    if focus:
        apply_focus(phrase, targets, spans, focus, rules.speaker_range, notes)
    points = [(phrase.start_s, targets[0][0])]
    for (start_s, end_s), (first, second, third, fourth) in zip(spans, targets, strict=True):
        step_s = (end_s - start_s) / 3
        points += ((start_s, first), (start_s + step_s, second), (end_s - step_s, third), (end_s, fourth))
    points.append((phrase.end_s, targets[-1][3]))
    return with_dips(phrase, points, rules.dip_st)


def _apply_speaker(
    phrase: Phrase,
    place: int,
    targets: list[Targets],
    speaker: SpeakerModel,
    notes: list[RuleNote] | None,
) -> None:
    contexts = vowel_contexts(phrase, place > 0)
    share, shapes = speaker.mitalk_share, speaker.shapes
    zero, restore, floor = speaker.level_st, speaker.restore, speaker.floor_st
    for number, progress in enumerate(
        phrase_progress(phrase, speaker.onset_s)[: speaker_syllable_count(phrase, place)]
    ):
        level = speaker.onset_st * progress[1] - speaker.declination_st * progress[0]
        a, b, c, d = targets[number]
        a, b, c, d = level + share * a, level + share * b, level + share * c, level + share * d
        a, b, c, d = speaker.matcher.add_shapes(contexts[number], shapes, a, b, c, d)
        if notes is not None:
            for rule in speaker.matcher.match(contexts[number]):
                effect = " ".join(f"{value:+g}" for value in shapes[rule]) + " st"
                notes.append(RuleNote("F0TARG", phrase.syllables[number].vowel, f'"{speaker.names[rule]}"', effect))
        a, b, c, d = zero + restore * a, zero + restore * b, zero + restore * c, zero + restore * d
        is_clear = a > floor and b > floor and c > floor and d > floor
        targets[number] = (a, b, c, d) if is_clear else (max(a, floor), max(b, floor), max(c, floor), max(d, floor))
    # Whatever the shapes add up to, a listener must be able to tell whether the sentence has ended.
    a, b, c, d = targets[-1]
    if phrase.tune is Tune.CONTINUATION:
        targets[-1] = (a, b, c, max(d, c + speaker.least_rise_st))
    elif phrase.tune is not Tune.YES_NO_QUESTION:
        targets[-1] = (a, b, c, min(d, c, speaker.highest_end_st))


def phrase_progress(phrase: Phrase, onset_s: float) -> list[tuple[float, float]]:
    """For each syllable, how far through the phrase it is (0 to 1), and how much of the onset is left (1 to 0)."""
    starts = [syllable.rime.nucleus.segment.start_s for syllable in phrase.syllables]
    first_s, length_s = starts[0], max(phrase.end_s - starts[0], TICK_S)
    return [((start_s - first_s) / length_s, math.exp((first_s - start_s) / onset_s)) for start_s in starts]


def _with_typed(phrase: Phrase, points: list[Point]) -> list[Point]:
    """Hold each typed pitch through its phone, in place of the rules' points."""
    merged: list[Point] = []
    taken = 0
    for segment in phrase.segments:
        typed = segment.word.typed_phones
        pitch_hz = typed[segment.citation.start].pitch_hz if typed and segment.citation else None
        if pitch_hz is None:
            continue
        while taken < len(points) and points[taken][0] <= segment.end_s + TICK_S:
            if points[taken][0] < segment.start_s - TICK_S:
                merged.append(points[taken])
            taken += 1
        glide_s = min(_TYPED_GLIDE_S, segment.end_s - segment.start_s) / 2
        merged += ((segment.start_s + glide_s, pitch_hz), (segment.end_s - glide_s, pitch_hz))
    return merged + points[taken:]
