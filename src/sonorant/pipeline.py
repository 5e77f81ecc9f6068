"""The stages from text to sound, in order. Stop after any one, edit the utterance, and go on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.core.words import Punctuation, Word
from sonorant.lexicon import UserLexicon, pronounce
from sonorant.phonetics.exponency import interpret
from sonorant.phonology import build_tree
from sonorant.phonology.tree import set_tunes
from sonorant.prosody.durations import assign_durations
from sonorant.prosody.intonation import assign_pitch
from sonorant.prosody.overlap import interpret_time
from sonorant.prosody.styling import fit_durations, restyle_pitch
from sonorant.syntax import parse
from sonorant.text import read_sentences
from sonorant.text.sources import Text, chunks_of, whole_text
from sonorant.voice import Voice, load_voice

if TYPE_CHECKING:
    from sonorant.core.junction_trees import JNode
    from sonorant.prosody.focus import Given

INTONATIONS = ("mitalk", "junction")  # the first is the default
TrackMaker = Callable[[Utterance, "Settings", float], Tracks]


@dataclass(frozen=True, slots=True)
class Settings:
    """All that the stages need to know besides the utterance."""

    voice: Voice
    wpm: float | None = None  # None is the voice's own rate
    literal: bool = False
    punctuation: str | frozenset[str] = "none"  # a level, or the marks themselves
    lexicon: UserLexicon | None = None
    intonation: str = INTONATIONS[0]
    given: "Given | None" = None  # what the context has said
    pitch_only: bool = False  # focus and trees leave segments, durations and levels alone
    tree: bool = False  # the text is J-trees in their notation
    ssml: bool = False
    is_forgiving: bool = False  # of mistakes in the SSML
    pause_percent: float = 100
    word_gap_ms: float = 0.0  # a pause between any two words
    volume_db: float = 0.0
    articulator: TrackMaker | None = None  # makes HL tracks, in place of `make_tracks`


STAGES: dict[str, Callable[[Utterance, Settings], None]] = {
    "syntax": lambda utterance, _: parse(utterance),
    "focus": lambda utterance, how: _mark_focus(utterance, how),
    "lexicon": lambda utterance, how: pronounce(utterance, how.voice.accent, how.lexicon),
    "trees": lambda utterance, how: _build_junction_trees(utterance, how),
    "phonology": lambda utterance, how: build_tree(utterance, how.voice.phonology),
    "durations": lambda utterance, how: _assign_durations(utterance, how),
    "stated durations": lambda utterance, how: fit_durations(utterance, how.voice.overlap),
    "overlap": lambda utterance, how: interpret_time(utterance, how.voice.overlap),
    "intonation": lambda utterance, how: _assign_pitch(utterance, how),
    "stated pitch": lambda utterance, how: restyle_pitch(utterance, how.voice.intonation),
}


def read(text: Text, settings: Settings) -> Iterator[Utterance]:
    """Text to utterances of one sentence each, which hold only words."""
    sentences = partial(
        read_sentences, literal=settings.literal, punctuation=settings.punctuation, protected=settings.lexicon or ()
    )
    utterances: Iterator[Utterance]
    if settings.tree:
        utterances = _read_trees(whole_text(text), sentences)
    elif settings.ssml:
        from sonorant.ssml import parse_document, read_document

        utterances = read_document(parse_document(whole_text(text), is_forgiving=settings.is_forgiving), sentences)
    else:
        utterances = map(Utterance, sentences(chunks_of(text)))
    return (_with_gaps(each, settings.word_gap_ms) for each in utterances) if settings.word_gap_ms else utterances


def settings_for(utterance: Utterance, settings: Settings) -> Settings:
    """The settings, with any other voice that markup has given the utterance."""
    style = utterance.words[0].style if utterance.words else None
    return replace(settings, voice=load_voice(style.voice)) if style and style.voice else settings


def run(utterance: Utterance, settings: Settings, *, first: str = "syntax", last: str = "stated pitch") -> Utterance:
    """Apply the stages from `first` to `last`."""
    names = list(STAGES)
    for name in names[names.index(first) : names.index(last) + 1]:
        if settings.pitch_only and name in ("phonology", "durations"):
            _run_without_emphasis(name, utterance, settings)
        else:
            STAGES[name](utterance, settings)
    return utterance


def make_tracks(utterance: Utterance, settings: Settings, start_s: float = 0.0) -> Tracks:
    """The last step before a synthesizer."""
    tracks = interpret(utterance, settings.voice.exponency, start_s)
    if settings.intonation == "junction" and not settings.pitch_only:
        from sonorant.prosody.junction.stages import intensity_points

        if points := intensity_points(utterance, settings.voice.intonation.junction):
            tracks = with_gains(tracks, np.interp(tracks.times - tracks.times[0], *np.array(points).T))
    return settings.voice.quality.apply(tracks)


def with_gains(tracks: Tracks, gains_db: np.ndarray) -> Tracks:
    """Turn the sources up or down, by a gain for each frame. One that is off stays off."""
    values = tracks.values.copy()
    for column, parameter in enumerate(tracks.parameters):
        if parameter.name in ("AV", "AH", "AF"):
            level_db = values[:, column]
            values[:, column] = np.where(level_db > 0, np.clip(level_db + gains_db, 0, parameter.high), 0)
    return Tracks(tracks.times, values, tracks.parameters, tracks.control_points)


def j_tree_of(words: list[Word]) -> "JNode":
    """The J-tree of a sentence that has been through the syntax and lexicon stages."""
    from sonorant.phonology.phono1 import split_phrases
    from sonorant.phonology.questions import choice_word
    from sonorant.syntax.j_trees import build_j_tree

    return build_j_tree(words, list(split_phrases(words)), choice_word(words))


def _with_gaps(utterance: Utterance, gap_ms: float) -> Utterance:
    for word in utterance.words:
        if word.punctuation is Punctuation.NONE and word.pause_ms is None:
            word.pause_ms = gap_ms
    return utterance


# Focus and the junction model are imported only where they are used, for the sake of the cold start.


def _read_trees(text: str, sentences: Callable[[str], Iterator[list[Word]]]) -> Iterator[Utterance]:
    from sonorant.prosody.junction.reader import read_trees
    from sonorant.prosody.junction.wording import find_words

    for reading in read_trees(text):
        find_words(reading, sentences)
        if reading.words:
            yield Utterance(reading.words, readings=[reading])


def _mark_focus(utterance: Utterance, settings: Settings) -> None:
    if settings.given or any(word.is_emphasized for word in utterance.words):
        from sonorant.prosody.focus import mark_focus, narrow_emphasis

        narrow_emphasis(utterance)
        if settings.given:
            mark_focus(utterance, settings.given)


def _build_junction_trees(utterance: Utterance, settings: Settings) -> None:
    if settings.intonation == "junction":
        from sonorant.prosody.junction.stages import build_trees

        build_trees(utterance, settings.voice.intonation.junction, j_tree_of, pitch_only=settings.pitch_only)


def _assign_durations(utterance: Utterance, settings: Settings) -> None:
    assign_durations(utterance, settings.voice.durations, settings.wpm, settings.pause_percent)
    if any(word.is_emphasized for word in utterance.words):
        from sonorant.prosody.focus import lengthen_focus

        lengthen_focus(utterance, settings.wpm or settings.voice.durations.wpm)
    if settings.intonation == "junction" and not settings.pitch_only:
        from sonorant.prosody.junction.stages import adjust_durations

        adjust_durations(utterance, settings.voice.intonation.junction)


def _assign_pitch(utterance: Utterance, settings: Settings) -> None:
    if settings.intonation == "junction":
        from sonorant.prosody.junction.contour import assign_junction_pitch

        assign_junction_pitch(utterance, settings.voice.intonation)
    else:
        assign_pitch(utterance, settings.voice.intonation)


def _run_without_emphasis(stage: str, utterance: Utterance, settings: Settings) -> None:
    emphasized = [word for word in utterance.words if word.is_emphasized]
    for word in emphasized:
        word.is_emphasized = False
    STAGES[stage](utterance, settings)
    for word in emphasized:
        word.is_emphasized = True
    set_tunes(utterance)
