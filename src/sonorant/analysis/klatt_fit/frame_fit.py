"""Fits Klatt parameters to every frame of a recording, starting from what a voice's rules expect.

The rules are a prior as well as a start. They keep each resonator on its own formant, and they
supply whatever a frame does not show, such as the formants inside a closure.
"""

from collections.abc import Mapping

import numpy as np

from sonorant.analysis.klatt_fit import klatt_fit_kernel
from sonorant.analysis.klatt_fit.spectra import Flags, Floats, Spectra, measure_spectra
from sonorant.analysis.pitch import PitchContour
from sonorant.core.parameters import KLATT, KLATT_COLUMN, KLATT_LIMITS
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.interpretation import suited_to
from sonorant.phonetics.track_changes import scale_formants
from sonorant.voices.voice import Voice

SPEECH_RMS = 0.06  # recordings are brought to the level of the voices
F0, AV, AH, AF, TL = (KLATT_COLUMN[name] for name in ("F0", "AV", "AH", "AF", "TL"))
IS_LOG = np.array([parameter.unit == "Hz" and parameter.name != "F0" for parameter in KLATT])
_BREATH_DB = -20  # aspiration in plain voicing, beside AV less its tilt

# For each parameter: how far it may stray from the rules, how far from one frame to the next, and its largest step.
# Those in Hz are natural logarithms of a ratio.
_FREEDOM = {
    "AV": (12, 3, 8),
    "AH AF": (14, 5, 10),
    "OQ": (10, 2.5, 8),
    "TL": (4, 1.2, 5),
    "F1": (0.14, 0.03, 0.12),
    "F2": (0.11, 0.02, 0.08),
    "F3": (0.07, 0.015, 0.06),
    "F4 F5 F6 F7 F8": (0.045, 0.012, 0.05),
    "B1 B2 B3 B4 B5 B6 B7 B8": (0.45, 0.15, 0.6),
    "FNP FNZ": (0.12, 0.04, 0.15),
    "FTP FTZ": (0.07, 0.025, 0.1),
    "BNP BNZ BTP BTZ": (0.25, 0.08, 0.5),
    "A2 A3 A4 A5 A6 A7 A8 AB": (7, 3, 10),
    "B2F B3F B4F B5F B6F B7F B8F": (0.3, 0.12, 0.5),
}
# Narrower than the synthesizer's: only F1 to F8 may be sharp enough to pass for formants.
_BOUNDS = {
    "AV AH AF A2 A3 A4 A5 A6 A7 A8 AB": (1, 89),
    "OQ": (25, 90),
    "F1": (170, 1400),
    "B1 B2 B3": (35, 600),
    "B4 B5 B6 B7": (60, 4000),
    "F8": (3500, 7990),
    "FNP FNZ": (180, 1500),
    "BNP BNZ": (80, 1000),
    "BTP BTZ": (300, 4000),
    "B2F B3F B4F B5F B6F B7F B8F": (100, 2500),
}


def _by_column(table: Mapping[str, tuple[float, ...]], defaults: list[tuple[float, ...]]) -> Floats:
    rows = np.array(defaults, np.float32)
    for names, row in table.items():
        rows[[KLATT_COLUMN[name] for name in names.split()]] = row
    return rows.T


def to_fit_scale(values: Floats) -> Floats:
    return np.where(IS_LOG, np.log(np.maximum(values, 1)), values).astype(np.float32)


def from_fit_scale(values: Floats) -> Floats:
    return np.asarray(np.clip(np.where(IS_LOG, np.exp(values * IS_LOG), values), *np.asarray(KLATT_LIMITS)), np.float32)


_SPREADS, _DRIFTS, _STEPS = _by_column(_FREEDOM, [(np.inf, np.inf, 1)] * len(KLATT))
_LIMITS = to_fit_scale(_by_column(_BOUNDS, [(parameter.low, parameter.high) for parameter in KLATT]))
_KERNEL_TABLE = np.ascontiguousarray([_DRIFTS**-2, _STEPS, *_LIMITS], np.float32)
_NOISE_SHAPE = slice(KLATT_COLUMN["A2"], KLATT_COLUMN["B8F"] + 1)
_NASAL_PAIR = [KLATT_COLUMN[name] for name in ("FNP", "FNZ", "BNP", "BNZ")]
_NOISE_GAINS = slice(KLATT_COLUMN["A2"], KLATT_COLUMN["AB"] + 1)


def fit_tracks(sound: Sound, utterance: Utterance, contour: PitchContour, voice: Voice) -> Tracks:
    """The Klatt tracks that come closest to a recording, with which `utterance` is aligned."""
    gain = SPEECH_RMS / speech_rms(sound, utterance)
    spectra = measure_spectra(sound, utterance, contour, gain)
    expected = voice.quality.apply(Tracks(spectra.times, rule_values(utterance, voice.exponency, spectra))).values
    expected = adapt_to_speaker(expected, spectra)
    values, _ = fit_frames(spectra, expected, sweeps=16, freedom=1.5)
    for source in (AV, AH, AF):
        values[:, source] = np.where(values[:, source] > 0, np.clip(values[:, source] - 20 * np.log10(gain), 0, 90), 0)
    return Tracks(spectra.times, values)


def speech_rms(sound: Sound, utterance: Utterance) -> float:
    spoken = [sound.samples[round(p.start_s * sound.rate) : round(p.end_s * sound.rate)] for p in utterance.phrases]
    return max(float(np.concatenate(spoken).std()), 1e-6)


def rule_values(utterance: Utterance, exponency: Exponency, spectra: Spectra) -> Floats:
    """What the rules give at the frames of a recording."""
    values = np.empty((len(spectra.weights), len(KLATT)), np.float32)
    suited_to(utterance, exponency).overlay(utterance)[1].fill(spectra.times, values)
    return values


def adapt_to_speaker(expected: Floats, spectra: Spectra) -> Floats:
    """Rescale the rules' tract to the length that fits this recording best."""
    return rescaled(expected, find_tract_factor([(spectra, expected)]))


def rescaled(values: Floats, factor: float) -> Floats:
    values = values.copy()
    scale_formants(values, factor)
    return values


def find_tract_factor(samples: list[tuple[Spectra, Floats]]) -> float:
    """The factor on the expected formants at which a few stiff steps leave the least error."""

    def error(factor: float) -> float:
        return sum(
            fit_frames(spectra, rescaled(values, factor), sweeps=4, freedom=0.4)[1] for spectra, values in samples
        )

    return float(min(np.exp(np.arange(-4, 7) * 0.055), key=error))


def fit_frames(
    spectra: Spectra, expected: Floats, *, sweeps: int, freedom: float = 1.0, is_oral: Flags | None = None
) -> tuple[Floats, float]:
    """Fitted values for each frame, and the error that is left. `freedom` loosens the pull of `expected`.

    Where `is_oral`, the nasal pair is held cancelled, so that it cannot move the peak of F1.
    """
    means = _start_values(spectra, expected)
    is_free = _free_values(spectra)
    if is_oral is not None:
        held_still = np.flatnonzero(is_oral)[:, None], _NASAL_PAIR
        means[held_still] = np.log([KLATT[column].default for column in _NASAL_PAIR])
        is_free[held_still] = False
    precisions = np.ascontiguousarray(is_free * (_SPREADS * freedom) ** -2, np.float32)
    # Levels first: while they are far off, the formants would move to make up for them.
    levels_only = np.ascontiguousarray(precisions * np.isin(np.arange(len(KLATT)), (AV, AH, AF, TL)), np.float32)
    values = means.copy()
    error = 0.0
    for sweep in range(-2, sweeps):
        held = levels_only if sweep < 0 else precisions
        error = klatt_fit_kernel.sweep(spectra, values, means, held, _KERNEL_TABLE, sweep % 2 == 1)
        _tie_breath(values, spectra.is_voiced & ~spectra.is_aspirated)
    return from_fit_scale(values), error


def _tie_breath(values: Floats, frames: Flags) -> None:
    values[frames, AH] = np.maximum(values[frames, AV] - 0.7 * values[frames, TL] + _BREATH_DB, 0)


def _start_values(spectra: Spectra, expected: Floats) -> Floats:
    values = to_fit_scale(expected)
    values[:, 1:] = np.where(np.isfinite(_SPREADS), np.clip(values, *_LIMITS), values)[:, 1:]
    values[:, F0] = spectra.pitch_hz
    values[:, KLATT_COLUMN["SS"]] = 2  # the closed form is KLGLOTT88's
    values[:, [KLATT_COLUMN[name] for name in ("FL", "DI", "JT", "RM")]] = 0  # none of them is measured
    values[:, KLATT_COLUMN["UB"]] = 60  # the fit ends at 8 kHz, and the noise that it finds there carries on
    # A source that starts inaudible would have no slope to climb.
    for source, is_on in ((AV, spectra.is_voiced), (AH, spectra.is_aspirated), (AF, spectra.is_fricated)):
        values[:, source] = np.where(is_on, np.maximum(values[:, source], 40), 0)
    values[:, _NOISE_GAINS] = np.maximum(values[:, _NOISE_GAINS], 30)
    _tie_breath(values, spectra.is_voiced & ~spectra.is_aspirated)
    return values


def _free_values(spectra: Spectra) -> Flags:
    is_free = np.zeros((len(spectra.weights), len(KLATT)), bool)
    uses_cascade = spectra.is_voiced | spectra.is_aspirated
    is_free[uses_cascade, KLATT_COLUMN["F1"] : _NOISE_SHAPE.start] = True
    is_free[spectra.is_fricated, KLATT_COLUMN["F2"] : KLATT_COLUMN["F8"] + 1] = True
    is_free[spectra.is_fricated, _NOISE_SHAPE] = True
    is_free[:, [AV, TL, KLATT_COLUMN["OQ"]]] = spectra.is_voiced[:, None]
    is_free[:, AH], is_free[:, AF] = spectra.is_aspirated, spectra.is_fricated
    return is_free
