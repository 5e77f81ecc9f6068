"""The contour of a voice that was fitted in format 1: a regression on descriptions of each syllable.

Such a voice keeps it as its `fitted` intonation. No new voice has one.
"""

from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.placing import Outline
from sonorant.core.utterance import Phrase, RuleNote, Tune
from sonorant.prosody.facts import is_alone, vowel_contexts
from sonorant.prosody.mitalk_pitch import Targets
from sonorant.prosody.pitch_points import add_terms, phrase_progress
from sonorant.prosody.rule_matcher import Matcher

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table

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


def _speaker_syllable_count(phrase: Phrase, place: int) -> int:
    """How many of a phrase's syllables a speaker's own model covers. The rest keep MITalk's tune.

    Read prose has too few final rises, and too few words said alone, to learn those from.
    """
    if phrase.tune is Tune.YES_NO_QUESTION:
        return len(phrase.syllables) - sum(len(foot.syllables) for foot in phrase.head.feet)
    return 0 if is_alone(phrase, place > 0) else len(phrase.syllables)


def apply_speaker(
    phrase: Phrase,
    place: int,
    targets: list[Targets],
    speaker: SpeakerModel,
    notes: list[RuleNote] | None,
) -> None:
    contexts, count = vowel_contexts(Outline(phrase), place > 0), _speaker_syllable_count(phrase, place)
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
