"""The order of the work, from text to sound. The names here are the front door for the layers above.

They are not public, but `Settings(voice)`, `read`, `run` and `make_tracks` stay as docs/architecture.md shows them.
"""

from sonorant.core.intervals import find_intervals, find_tones
from sonorant.lexicon.phone_notation import to_ipa
from sonorant.pipeline.keywords import LexiconChoice, make_settings
from sonorant.pipeline.reading import read, read_whole
from sonorant.pipeline.sentences import TAIL_S, Sentence, interpret, join, prepare
from sonorant.pipeline.settings import ALPHABETS, INTONATIONS, Settings, TextOptions
from sonorant.pipeline.stages import STAGES, make_tracks, run, settings_for
from sonorant.pipeline.streaming import speak_in_pieces, speak_whole
from sonorant.prosody.duration_rules import FASTEST_WPM, SLOWEST_WPM
from sonorant.synthesis.klatt import CORE_RATE, Synthesizer
from sonorant.text import PUNCTUATION_LEVELS
from sonorant.text.arriving import Flush

__all__ = [
    "ALPHABETS",
    "CORE_RATE",
    "FASTEST_WPM",
    "INTONATIONS",
    "PUNCTUATION_LEVELS",
    "SLOWEST_WPM",
    "STAGES",
    "TAIL_S",
    "Flush",
    "LexiconChoice",
    "Sentence",
    "Settings",
    "Synthesizer",
    "TextOptions",
    "find_intervals",
    "find_tones",
    "interpret",
    "join",
    "make_settings",
    "make_tracks",
    "prepare",
    "read",
    "read_whole",
    "run",
    "settings_for",
    "speak_in_pieces",
    "speak_whole",
    "to_ipa",
]
