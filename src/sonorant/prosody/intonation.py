"""The pitch contour: MITalk's targets, a voice's own shapes, and the perturbations of consonants."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.core.phones import PHONES, Phone
from sonorant.core.placing import Outline
from sonorant.core.utterance import Phrase, RuleNote, Tune, Utterance, has_ipa
from sonorant.prosody.facts import is_alone, phrase_places, vowel_contexts
from sonorant.prosody.mitalk_pitch import MitalkPitch, Targets, mitalk_targets
from sonorant.prosody.pitch_points import TICK_S, add_terms, phrase_progress, rising, to_hz, to_points, to_semitones
from sonorant.prosody.rule_matcher import Matcher

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table
    from sonorant.prosody.focus_pitch import Focus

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
    "intrinsic_st": (0, 6, 0),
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
    intrinsic_st: float  # of a close vowel over an open one, where the tune is MITalk's alone
    names: tuple[str, ...]
    shapes: tuple[tuple[float, ...], ...]
    matcher: Matcher

    @classmethod
    def read(cls, table: "Table", shapes: "Table") -> "SpeakerModel":
        from sonorant.prosody.contexts import read_matcher  # a voice that is already compiled needs no reading

        table.allow_only(_SPEAKER_NUMBERS)
        level, restore, share, declination, onset, onset_s, floor, rise, end, intrinsic = (
            table.number(key, low, high) if key in table else float(neutral)
            for key, (low, high, neutral) in _SPEAKER_NUMBERS.items()
        )
        names = tuple(shapes.keys())
        values = tuple(shapes.numbers(name, 4, -24, 24) for name in names)
        terms = (level, restore / 100, share / 100, declination, onset, onset_s, floor, rise, end, intrinsic)
        return cls(*terms, names, values, read_matcher(shapes, [step for shape in values for step in shape]))


class IntonationRules(NamedTuple):
    median_hz: float
    range_percent: float
    mitalk: MitalkPitch
    dip_st: Mapping[Phone, float]
    speaker: SpeakerModel | None
    junction: Mapping[str, float] | None = None  # the options of the junction model, if the voice has its own

    @classmethod
    def read(cls, table: "Table") -> "IntonationRules":
        """From pitch.toml."""
        table.allow_only(_KEYS)
        dips = table.section("dip_st")
        dips.allow_only(DIP_CLASSES)
        has_speaker = "speaker" in table or "shape_st" in table
        junction = None
        if "junction" in table:
            from sonorant.prosody.junction_options import read_options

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
        return self._replace(
            median_hz=pitch_hz or self.median_hz, range_percent=self.range_percent * range_percent / 100
        )


def assign_pitch(utterance: Utterance, rules: IntonationRules) -> None:
    """Fill in `utterance.pitch`, from 0 to the end of the utterance."""
    phrases = utterance.phrases
    foci: list[Focus | None] = [None] * len(phrases)
    if any([word.is_emphasized for word in utterance.words]):  # noqa: C419
        from sonorant.prosody.focus_pitch import find_focus  # plain text starts sooner without it

        foci = find_focus(utterance)
    contours = []
    for phrase, place, focus in zip(phrases, phrase_places(phrases), foci, strict=True):
        contours.append(_phrase_points(phrase, place, focus, rules, utterance.notes))
    lay_pitch(utterance, rules, contours)


def lay_pitch(utterance: Utterance, rules: IntonationRules, contours: Iterable[list[Point]]) -> None:
    """Turn each phrase's points, in semitones from the median, into `utterance.pitch`."""
    points: list[Point] = []
    median_hz, octaves = rules.median_hz, rules.range_percent / 1200
    has_typed = any([word.typed_phones for word in utterance.words])  # noqa: C419
    is_transcribed = has_ipa(utterance.words) or (
        has_typed and any(p.tone for w in utterance.words for p in w.typed_phones)
    )
    for phrase, contour in zip(utterance.phrases, contours, strict=True):
        if is_transcribed:
            from sonorant.prosody.ipa_pitch import with_transcribed  # plain English starts sooner without it

            contour = with_transcribed(phrase, rime_spans(phrase), contour, rules.dip_st)
        in_hz = to_hz(contour, median_hz, octaves, LOWEST_HZ, HIGHEST_HZ)
        points += _with_typed(phrase, in_hz) if has_typed else in_hz
    utterance.pitch = rising(points, utterance.duration_s)


def rime_spans(phrase: Phrase) -> list[tuple[float, float]]:
    """When each syllable's targets start and end: its vowel, and the sonorants after it that are its own."""
    spans = []
    shared_count = 0
    for syllable in reversed(phrase.syllables):
        last = vowel = syllable.rime.nucleus.segment
        coda = syllable.rime.coda.segments
        for segment in coda[: len(coda) - shared_count] if shared_count else coda:
            if "sonorant" not in segment.phone.features:
                break
            last = segment
        spans.append((vowel.start_s, last.end_s))
        shared_count = syllable.shared_count
    spans.reverse()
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
    phrase: Phrase, place: int, focus: "Focus | None", rules: IntonationRules, notes: list[RuleNote] | None
) -> list[Point]:
    targets = mitalk_semitones(phrase, place, rules.mitalk, notes)
    spans = rime_spans(phrase)
    if rules.speaker:
        _apply_speaker(phrase, place, targets, rules.speaker, notes)
    if focus:
        from sonorant.prosody.focus_pitch import apply_focus

        apply_focus(phrase, targets, spans, focus, rules.speaker_range, notes)
    return to_points(phrase.segments, spans, targets, rules.dip_st)


def _apply_speaker(
    phrase: Phrase,
    place: int,
    targets: list[Targets],
    speaker: SpeakerModel,
    notes: list[RuleNote] | None,
) -> None:
    contexts, count = vowel_contexts(Outline(phrase), place > 0), speaker_syllable_count(phrase, place)
    progress = phrase_progress(phrase, speaker.onset_s)
    targets[:count] = add_terms(speaker, progress[:count], targets, speaker.matcher.shape_sums(contexts))
    if notes is not None:
        for number, syllable in enumerate(phrase.syllables[:count]):
            for rule in speaker.matcher.match(contexts, number):
                effect = " ".join(f"{value:+g}" for value in speaker.shapes[rule]) + " st"
                notes.append(RuleNote("F0TARG", syllable.vowel, f'"{speaker.names[rule]}"', effect))
    for number in range(count, len(targets)):
        features = phrase.syllables[number].vowel.phone.features
        step_st = speaker.intrinsic_st / 2 * (("close" in features) - ("open" in features))
        a, b, c, d = targets[number]
        targets[number] = (a + step_st, b + step_st, c + step_st, d + step_st)
    # Whatever the shapes add up to, a listener must be able to tell whether the sentence has ended.
    a, b, c, d = targets[-1]
    if phrase.tune is Tune.CONTINUATION:
        targets[-1] = (a, b, c, max(d, c + speaker.least_rise_st))
    elif phrase.tune is not Tune.YES_NO_QUESTION:
        targets[-1] = (a, b, c, min(d, c, speaker.highest_end_st))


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
