"""Formants and loudness, measured by fitting the synthesizer's spectrum to a recording's.

The peaks of linear prediction follow the harmonics of a high voice, and say nothing of which formant is which.
"""

import numpy as np

from sonorant.analysis.klatt_fit import frame_fit, klatt_fit_kernel
from sonorant.analysis.klatt_fit.spectra import Flags, Spectra
from sonorant.analysis.signals import Floats
from sonorant.core.parameters import KLATT, KLATT_COLUMN, KLATT_LIMITS
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.voices.voice import Voice

_SWEEPS = 5
_EAR_HZ = 1200  # above this, a band counts for less the higher it is
# How far each may stray, how far from one frame to the next, and its largest step: dB, %, or the logarithm of a ratio.
Freedom = dict[str, tuple[float, float, float]]
NOISE_GAINS = ("A2", "A3", "A4", "A5", "A6", "A7", "A8", "AB")
NOISE: Freedom = dict.fromkeys((*NOISE_GAINS, "AH"), (10, 4, 8))
VOICING: Freedom = {"AV": (10, 2, 6), "OQ": (10, 2.5, 8), "TL": (6, 1.5, 4)}
UPPER_FORMANTS: Freedom = {"F2": (0.08, 0.02, 0.08), "F3": (0.06, 0.015, 0.06), "F4": (0.06, 0.015, 0.05)}
FIRST_FORMANT: Freedom = {"F1": (0.12, 0.03, 0.1)}
MURMUR: Freedom = {
    "AV": (3, 1, 3),
    "OQ": (10, 2.5, 8),
    "TL": (4, 1.2, 5),
    "FNZ": (0.15, 0.04, 0.15),
    "F1": (0.1, 0.03, 0.1),
    **dict.fromkeys(("B1", "B2", "B3", "B4", "B5", "B6"), (0.4, 0.15, 0.6)),
}


def first_estimate(spectra: Spectra, utterance: Utterance, voice: Voice) -> Tracks:
    """Every Klatt parameter, starting from the voice's rules at the length of tract that suits the speaker."""
    ruled = Tracks(spectra.times, frame_fit.rule_values(utterance, voice.exponency, spectra))
    expected = frame_fit.adapt_to_speaker(voice.quality.apply(ruled).values, spectra)
    return Tracks(spectra.times, frame_fit.fit_frames(spectra, expected, sweeps=8, freedom=1.5)[0])


def refit(spectra: Spectra, model: Tracks, frames: Flags, freedom: Freedom) -> Tracks:
    """Move only some parameters of some frames, so that they make up for all that is held fixed."""
    means = frame_fit.to_fit_scale(model.values)
    means[:, KLATT_COLUMN["F0"]] = spectra.pitch_hz
    limits = frame_fit.to_fit_scale(np.asarray(KLATT_LIMITS))
    limits[0, [KLATT_COLUMN[name] for name in ("AV", *NOISE)]] = 1
    table = np.ascontiguousarray([np.zeros(len(KLATT)), np.ones(len(KLATT)), *limits], np.float32)
    precisions = np.zeros(means.shape, np.float32)
    for name, (spread, drift, step) in freedom.items():
        precisions[frames, KLATT_COLUMN[name]] = spread**-2
        table[:2, KLATT_COLUMN[name]] = drift**-2, step
    values = means.copy()
    for sweep in range(_SWEEPS):
        klatt_fit_kernel.sweep(spectra, values, means, precisions, table, sweep % 2 == 1)
    return Tracks(model.times, frame_fit.from_fit_scale(values))


def compare_levels(spectra: Spectra, model: Tracks) -> tuple[Floats, Floats]:
    """For each frame, sums whose ratio is the fourth root of the gain that fits the model to the recording."""
    values = frame_fit.to_fit_scale(model.values)
    values[:, KLATT_COLUMN["F0"]] = spectra.pitch_hz
    predicted = np.zeros_like(spectra.powers)
    klatt_fit_kernel.predict(spectra, values, predicted)
    spacings_hz = spectra.spacings_hz[:, None]
    weights = spacings_hz / (spacings_hz * np.arange(1, predicted.shape[1] + 1) + _EAR_HZ) * (predicted > 0)
    return (weights * spectra.powers**0.25).sum(axis=1), (weights * predicted**0.25).sum(axis=1)
