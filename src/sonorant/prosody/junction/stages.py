"""What the junction model adds to the pipeline besides pitch: the trees, and duration, pause and intensity."""

from collections.abc import Callable, Iterator

from sonorant.core.junction_trees import PAUSE, STRESS, JNode, Reading
from sonorant.core.utterance import RuleNote, Segment, Utterance
from sonorant.core.words import Boundary, Punctuation, Word
from sonorant.prosody.junction.articulation import build_a_tree
from sonorant.prosody.junction.options import Options, options_of

_GAIN_RAMP_S = 0.02


def build_trees(
    utterance: Utterance, of_voice: Options | None, j_tree_of: Callable[[list[Word]], JNode], *, pitch_only: bool
) -> None:
    """Give each sentence a J-tree, unless one was written for it, and an A-tree. Stress becomes emphasis."""
    written = [node for reading in utterance.readings for node in reading.j_tree.nodes() if node.tokens]
    for node in written:
        for word in node.words[:1]:
            word.is_compound_tail = False  # whatever the tagger thought, no compound spans two terminals
    if not written:
        utterance.readings = [Reading(words, j_tree_of(words)) for words in utterance.sentences()]
    for reading in utterance.readings:
        reading.a_tree = build_a_tree(reading.j_tree)
        options = options_of(reading, of_voice)
        if pitch_only:
            continue
        for unit in reading.a_tree.units():
            if unit.head and STRESS in unit.features and options["stress_percent"] != 100:
                unit.head.is_emphasized = True
        for word in _paused_words(reading) if options["pause_percent"] else ():
            word.boundary = max(word.boundary, Boundary.BREATH)


def adjust_durations(utterance: Utterance, of_voice: Options | None) -> None:
    """Lengthen stressed words and the ends of phrases, and hurry what follows the last stress."""
    factors: dict[Word, tuple[str, float]] = {}
    phrase_ends: dict[Word, float] = {}
    pauses: dict[Word, float] = {}
    for reading in utterance.readings:
        options = options_of(reading, of_voice)
        factors |= {word: (name, options[f"{name}_percent"] / 100) for word, name in _standings(reading)}
        pauses |= dict.fromkeys(_paused_words(reading), options["pause_percent"] / 100)
        for node in reading.a_tree.nodes():
            if len(node.operands) > 1:
                phrase_ends[node.units()[-1].words[-1]] = options["phrase_end_percent"] / 100
    for phrase in utterance.phrases:
        for segment in phrase.segments:
            if segment.word in factors:
                _stretch(segment, *factors[segment.word], utterance.notes)
        for syllable, following in zip(phrase.syllables, phrase.syllables[1:], strict=False):
            is_end = syllable.word in phrase_ends and following.word is not syllable.word
            for segment in (syllable.vowel, *syllable.rime.coda.segments) if is_end else ():
                if syllable.boundary < Boundary.NOUN_PHRASE:
                    _stretch(segment, "phrase_end", phrase_ends[syllable.word], utterance.notes)
        phrase.pause_ms *= pauses.get(phrase.words[-1]) or 1


def intensity_points(utterance: Utterance, of_voice: Options | None) -> list[tuple[float, float]]:
    """A stressed word is louder, and what follows the last one is softer.

    The gain of the sources runs in straight lines through these (seconds, dB). There are none if nothing changes.
    """
    gains_db = {
        word: options_of(reading, of_voice)[f"{name}_db"]
        for reading in utterance.readings
        for word, name in _standings(reading)
    }
    if not any(gains_db.values()):
        return []
    corners = []
    for segment in utterance.segments:
        ramp_s, gain_db = min(_GAIN_RAMP_S, (segment.end_s - segment.start_s) / 2), gains_db.get(segment.word, 0.0)
        corners += [(segment.start_s + ramp_s, gain_db), (segment.end_s - ramp_s, gain_db)]
    return corners


def _standings(reading: Reading) -> Iterator[tuple[Word, str]]:
    """Each stressed word, and each word between a last stress and the next punctuation mark."""
    trailing: list[Word] | None = None
    for unit in reading.a_tree.units():
        for word in unit.words:
            if word is unit.head and STRESS in unit.features:
                yield word, "stress"
                trailing = []
            elif trailing is not None:
                trailing.append(word)
            if word.punctuation is not Punctuation.NONE or word.boundary >= Boundary.BREATH:
                yield from ((word, "after_stress") for word in trailing or ())
                trailing = None
    yield from ((word, "after_stress") for word in trailing or ())


def _paused_words(reading: Reading) -> list[Word]:
    """Those after which the A-tree asks for a pause, and the text has none."""
    ends = [node.units()[-1].words[-1] for node in reading.a_tree.nodes() if PAUSE in node.features]
    return [
        word
        for word in ends
        if word.punctuation is Punctuation.NONE and word.pause_ms is None and word is not reading.words[-1]
    ]


def _stretch(segment: Segment, name: str, factor: float, notes: list[RuleNote] | None) -> None:
    if factor != 1 and not segment.word.typed_phones:
        segment.duration_ms *= factor
        if notes is not None:
            notes.append(RuleNote("PROSOD", segment, f"A-tree {name}", f"{factor:.0%}"))
