"""A voice's pitch.toml, and the contour by its tones or by MITalk's targets."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.core.phones import PHONES, Phone
from sonorant.core.utterance import Phrase, RuleNote, Utterance, has_ipa
from sonorant.prosody.facts import phrase_places
from sonorant.prosody.mitalk_pitch import MitalkPitch, Targets, mitalk_targets
from sonorant.prosody.pitch_points import TICK_S, rising, to_hz, to_points, to_semitones
from sonorant.prosody.tones.choice import choose_tones
from sonorant.prosody.tones.contour import tone_points, tone_targets
from sonorant.prosody.tones.tone_table import SECTIONS, ToneTable, usual_tones

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table
    from sonorant.prosody.focus_pitch import Focus
    from sonorant.prosody.shape_model import SpeakerModel

LOWEST_HZ, HIGHEST_HZ = 40.0, 800.0
DIP_CLASSES = ("stop", "affricate", "fricative", "flap", "glottal")
_KEYS = (
    "median_hz",
    "range_percent",
    "mitalk",
    "accent_number",
    "dip_st",
    "speaker",
    "shape_st",
    "junction",
    *SECTIONS,
)
_BOTH_MODELS = "[speaker] and [shape_st] belong to a voice of format 1, and cannot go with tones such as [accents]"
_TYPED_GLIDE_S = 0.01  # between one typed pitch and the next

Point = tuple[float, float]


def dip_class(phone: Phone) -> str | None:
    """The key in `[dip_st]` of a consonant that lowers the pitch while it lasts."""
    if "voiced" not in phone.features and "checked" not in phone.features:
        return None
    return next((name for name in DIP_CLASSES if name in phone.features), None)


class IntonationRules(NamedTuple):
    median_hz: float
    range_percent: float
    mitalk: MitalkPitch
    dip_st: Mapping[Phone, float]
    speaker: "SpeakerModel | None"  # of a voice that was fitted in format 1
    junction: Mapping[str, float] | None = None  # the options of the junction model, if the voice has its own
    tones: ToneTable | None = None

    @classmethod
    def read(cls, table: "Table") -> "IntonationRules":
        """From pitch.toml."""
        table.allow_only(_KEYS)
        dips = table.section("dip_st")
        dips.allow_only(DIP_CLASSES)
        junction = speaker = None
        if "speaker" in table or "shape_st" in table:
            from sonorant.prosody.shape_model import SpeakerModel

            speaker = SpeakerModel.read(table.section("speaker"), table.section("shape_st"))
        has_tones = any(name in table for name in SECTIONS)
        if speaker and has_tones:
            table.fail("speaker" if "speaker" in table else "shape_st", _BOTH_MODELS)
        if "junction" in table:
            from sonorant.prosody.junction_options import read_options

            junction = read_options(table.section("junction"))
        return cls(
            table.number("median_hz", LOWEST_HZ, HIGHEST_HZ),
            table.number("range_percent", 0, 400),
            MitalkPitch.read(table.section("mitalk"), table.section("accent_number")),
            {phone: dips.number(name, -12, 12) for phone in PHONES.values() if (name := dip_class(phone))},
            speaker,
            junction,
            ToneTable.read(table) if has_tones else None,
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
    """Fill in `utterance.pitch` by the voice's own model: its tones, or else what it had before there were any."""
    is_stated = bool(utterance.words) and utterance.words[0].stated_accent is not None
    if not rules.tones and not is_stated:
        assign_mitalk_pitch(utterance, rules)
        return
    table = rules.tones or usual_tones().widened(rules.speaker_range)
    contours, count = [], 0
    utterance.targets = []
    for phrase, plan in zip(utterance.phrases, choose_tones(utterance), strict=True):
        spans = rime_spans(phrase)
        targets = tone_targets(phrase, spans, plan, table)
        contours.append(tone_points(phrase, spans, targets, plan, table, rules.dip_st))
        for target in targets if is_stated or utterance.notes is not None else ():
            hz = rules.median_hz * 2 ** (target.height * rules.range_percent / 1200)
            utterance.targets.append(target._replace(height=hz, syllable=count + target.syllable))
            if utterance.notes is not None:
                effect = f"{target.height:+.1f} st, {hz:.0f}Hz at {1000 * target.time_s:.0f}ms"
                utterance.notes.append(RuleNote("F0TARG", phrase.syllables[target.syllable].vowel, target.role, effect))
        count += len(phrase.syllables)
    lay_pitch(utterance, rules, contours)


def assign_mitalk_pitch(utterance: Utterance, rules: IntonationRules) -> None:
    """With the shapes of `rules.speaker`, if there are any."""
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


def _phrase_points(
    phrase: Phrase, place: int, focus: "Focus | None", rules: IntonationRules, notes: list[RuleNote] | None
) -> list[Point]:
    targets = mitalk_semitones(phrase, place, rules.mitalk, notes)
    spans = rime_spans(phrase)
    if rules.speaker:
        from sonorant.prosody.shape_model import apply_speaker

        apply_speaker(phrase, place, targets, rules.speaker, notes)
    if focus:
        from sonorant.prosody.focus_pitch import apply_focus

        apply_focus(phrase, targets, spans, focus, rules.speaker_range, notes)
    return to_points(phrase.segments, spans, targets, rules.dip_st)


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
