"""Stimuli and listening tests. The names here are the whole public interface; docs/stimuli.md is the way in."""

from sonorant.editing.continua import Continuum, continuum
from sonorant.editing.degrading import sine_wave, vocode
from sonorant.editing.loudness import equalize, level, pad, ramp
from sonorant.editing.noise import make_noise, mix
from sonorant.editing.pictures.layers import plot_overlay
from sonorant.editing.pictures.signals import plot
from sonorant.editing.pictures.structure import plot_tree
from sonorant.editing.pictures.vowel_chart import plot_vowels
from sonorant.editing.speech import Selection, Speech
from sonorant.editing.splicing import splice
from sonorant.editing.stated_vowels import vowel
from sonorant.experiments.experiment import Experiment, Session
from sonorant.experiments.orders import Trial
from sonorant.experiments.results import Results
from sonorant.formats.audio import read_channels as read_audio

__all__ = [
    "Continuum",
    "Experiment",
    "Results",
    "Selection",
    "Session",
    "Speech",
    "Trial",
    "continuum",
    "equalize",
    "level",
    "make_noise",
    "mix",
    "pad",
    "plot",
    "plot_overlay",
    "plot_tree",
    "plot_vowels",
    "ramp",
    "read_audio",
    "sine_wave",
    "splice",
    "vocode",
    "vowel",
]
