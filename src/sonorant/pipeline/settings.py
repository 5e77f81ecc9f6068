"""What to read, and how to speak it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from sonorant.core.tracks import Tracks
    from sonorant.core.utterance import Utterance
    from sonorant.lexicon import UserLexicon
    from sonorant.prosody.focus import Given
    from sonorant.prosody.tones.stated import Mention
    from sonorant.voices.voice import Voice

INTONATIONS = ("fitted", "mitalk", "junction")  # the first is the default
ALPHABETS = ("ipa", "x-sampa")
TrackMaker = Callable[["Utterance", "Settings", float], "Tracks"]


class TextOptions(NamedTuple):
    """What kind of text it is, and how its words are found."""

    literal: bool = False
    punctuation: str | frozenset[str] = "none"  # a level, or the marks themselves
    lexicon: UserLexicon | None = None
    tree: bool = False  # the text is J-trees in their notation
    ssml: bool = False
    is_forgiving: bool = False  # of mistakes in the SSML
    word_gap_ms: float = 0.0  # a pause between any two words
    phonetic: str = ""  # the whole text is a transcription in this one of ALPHABETS
    tones: tuple[Mention, ...] = ()  # those that the user has stated


class Settings(NamedTuple):
    """How to speak: all that the stages need to know besides the utterance."""

    voice: Voice
    wpm: float | None = None  # None is the voice's own rate
    text: TextOptions = TextOptions()
    intonation: str = INTONATIONS[0]
    given: Given | None = None  # what the context has said
    pitch_only: bool = False  # focus and trees leave segments, durations and levels alone
    pause_percent: float = 100
    volume_db: float = 0.0
    articulator: TrackMaker | None = None  # makes HL tracks, in place of `make_tracks`
    room: float | None = None  # the echo's dB under the voice; None is the voice's own
