"""The stages from words to tracks, in order. Stop after any one, edit the utterance, and go on.

Focus and the junction model are imported only where they are used, for the sake of the cold start.
"""

import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.core.words import Boundary, Word
from sonorant.lexicon import pronounce
from sonorant.phonetics.interpretation import interpret
from sonorant.phonetics.quality import with_gains
from sonorant.phonology import build_tree
from sonorant.phonology.tree import set_tunes
from sonorant.pipeline.settings import Settings
from sonorant.prosody.durations import assign_durations, pause_between_words
from sonorant.prosody.intonation import assign_mitalk_pitch, assign_pitch
from sonorant.prosody.overlap import interpret_time
from sonorant.prosody.styling import fit_durations, restyle_pitch
from sonorant.syntax import parse
from sonorant.voices.loading import load_voice

if TYPE_CHECKING:
    from sonorant.core.junction_trees import JNode

Stage = Callable[[Utterance, Settings], None]


def _heeds_pitch_only(stage: Stage) -> Stage:
    """With `pitch_only`, the stage does not see which words are emphasized."""

    @functools.wraps(stage)
    def heeding(utterance: Utterance, settings: Settings) -> None:
        if not settings.pitch_only:
            stage(utterance, settings)
            return
        emphasized = [word for word in utterance.words if word.is_emphasized]
        for word in emphasized:
            word.is_emphasized = False
        stage(utterance, settings)
        for word in emphasized:
            word.is_emphasized = True
        set_tunes(utterance)

    return heeding


def _syntax(utterance: Utterance, settings: Settings) -> None:
    if not settings.text.phonetic:
        parse(utterance)


def _focus(utterance: Utterance, settings: Settings) -> None:
    if settings.given or any(word.is_emphasized for word in utterance.words):
        from sonorant.prosody.focus import mark_focus, narrow_emphasis

        narrow_emphasis(utterance)
        if settings.given:
            mark_focus(utterance, settings.given)
    for word in utterance.words[:-1] if settings.text.tones and not settings.pitch_only else ():
        if word.stated_edge.endswith("%"):  # it ends an intonational phrase, and so takes a short pause
            word.boundary = max(word.boundary, Boundary.BREATH)


def _lexicon(utterance: Utterance, settings: Settings) -> None:
    if not settings.text.phonetic:
        pronounce(utterance, settings.voice.accent, settings.text.lexicon)


def j_tree_of(words: list[Word]) -> "JNode":
    """The J-tree of a sentence that has been through the syntax and lexicon stages."""
    from sonorant.phonology.phono1 import split_phrases
    from sonorant.phonology.questions import choice_word
    from sonorant.syntax.j_trees import build_j_tree

    return build_j_tree(words, list(split_phrases(words)), choice_word(words))


def _trees(utterance: Utterance, settings: Settings) -> None:
    if settings.intonation == "junction":
        from sonorant.prosody.junction.stages import build_trees

        build_trees(utterance, settings.voice.intonation.junction, j_tree_of, pitch_only=settings.pitch_only)


@_heeds_pitch_only
def _phonology(utterance: Utterance, settings: Settings) -> None:
    pause_between_words(utterance, settings.voice.durations, settings.wpm, settings.pause_percent)
    build_tree(utterance, settings.voice.phonology)


@_heeds_pitch_only
def _durations(utterance: Utterance, settings: Settings) -> None:
    assign_durations(utterance, settings.voice.durations, settings.wpm, settings.pause_percent)
    if any(word.is_emphasized for word in utterance.words):
        from sonorant.prosody.focus import lengthen_focus

        lengthen_focus(utterance, settings.wpm or settings.voice.durations.wpm)
    if settings.intonation == "junction" and not settings.pitch_only:
        from sonorant.prosody.junction.stages import adjust_durations

        adjust_durations(utterance, settings.voice.intonation.junction)


def _stated_durations(utterance: Utterance, settings: Settings) -> None:
    fit_durations(utterance, settings.voice.overlap)


def _overlap(utterance: Utterance, settings: Settings) -> None:
    interpret_time(utterance, settings.voice.overlap)


def _intonation(utterance: Utterance, settings: Settings) -> None:
    if settings.intonation == "junction":
        from sonorant.prosody.junction.contour import assign_junction_pitch

        assign_junction_pitch(utterance, settings.voice.intonation)
    elif settings.intonation == "mitalk":
        assign_mitalk_pitch(utterance, settings.voice.intonation._replace(speaker=None))
    else:
        assign_pitch(utterance, settings.voice.intonation)


def _stated_pitch(utterance: Utterance, settings: Settings) -> None:
    restyle_pitch(utterance, settings.voice.intonation)


STAGES: dict[str, Stage] = {
    "syntax": _syntax,
    "focus": _focus,
    "lexicon": _lexicon,
    "trees": _trees,
    "phonology": _phonology,
    "durations": _durations,
    "stated durations": _stated_durations,
    "overlap": _overlap,
    "intonation": _intonation,
    "stated pitch": _stated_pitch,
}


def run(utterance: Utterance, settings: Settings, *, first: str | None = None, last: str | None = None) -> Utterance:
    """Apply the stages from `first` to `last`, or all of them."""
    names = list(STAGES)
    for name in names[names.index(first) if first else None : names.index(last) + 1 if last else None]:
        STAGES[name](utterance, settings)
    return utterance


def settings_for(utterance: Utterance, settings: Settings) -> Settings:
    """The settings, with any other voice that markup has given the utterance."""
    style = utterance.words[0].style if utterance.words else None
    return settings._replace(voice=load_voice(style.voice)) if style and style.voice else settings


def make_tracks(utterance: Utterance, settings: Settings, start_s: float = 0.0, until_s: float = math.inf) -> Tracks:
    """The last step before a synthesizer."""
    tracks = interpret(utterance, settings.voice.exponency, start_s, until_s)
    if settings.intonation == "junction" and not settings.pitch_only:
        from sonorant.prosody.junction.stages import intensity_points

        tracks = with_gains(tracks, intensity_points(utterance, settings.voice.intonation.junction))
    return settings.voice.quality.apply(tracks)
