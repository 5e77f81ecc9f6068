"""The measures of each phone. One that does not apply to it is None."""

from collections.abc import Iterator, Sequence

import numpy as np

from sonorant.analysis.formant_peaks import find_formants
from sonorant.analysis.pitch import FRAME_S, PitchContour
from sonorant.analysis.signals import Floats
from sonorant.analysis.spectral_measures import harmonic_difference_db, moments
from sonorant.analysis.voice_onset import voice_bar_start_s, voice_onset_s
from sonorant.measuring.stretches import Part, Token

AT_EACH_POINT = ("F0", "F1", "F2", "F3")
OTHERS = ("level_db", "vot_ms", "cog_hz", "sd_hz", "skewness", "kurtosis", "h1_h2_db")
_DECIMALS = (1, 1, 0, 0, 2, 2, 1)
_AROUND_S = np.array([-0.005, 0, 0.005])  # the median of three frames passes over one that is wrong
_BURST_S, _FRICATION_S, _SHORTEST_S = 0.02, 0.05, 0.005
_PERIODS = 4
_LEAST_PREVOICING_S, _LAST_PULSE_S = 0.02, 0.02
_SILENT = 1e-7
_GAP_S = 0.001


def measure_part(part: Part, percents: Sequence[float], ceiling_hz: float) -> Iterator[list[float | None]]:
    """For each token: those of AT_EACH_POINT at the first percentage, then OTHERS, then those at the rest."""
    wave, rate, tokens = part.sound.samples.astype(np.float64), part.sound.rate, part.tokens
    times_s = np.array([[t.start_s + (t.end_s - t.start_s) * percent / 100 for percent in percents] for t in tokens])
    is_sonorant = np.array([bool(t.phone and "sonorant" in t.phone.features) and _is_voiced(t) for t in tokens])
    formants_hz = np.full((*times_s.shape, 3), np.nan)
    found_hz = find_formants(wave, rate, (times_s[is_sonorant][..., None] + _AROUND_S).ravel(), ceiling_hz)[0]
    around_hz = np.sort(found_hz[:, :3].reshape(-1, len(percents), len(_AROUND_S), 3), axis=2)  # NaN comes last
    formants_hz[is_sonorant] = around_hz[:, :, 1]
    for number, token in enumerate(tokens):
        pitches_hz = [_pitch_hz(part.contour, time_s) if _is_voiced(token) else np.nan for time_s in times_s[number]]
        own = _between(wave, rate, token.start_s, token.end_s)
        size = float(own.std()) if len(own) else 0.0
        middle_s, difference_db = (token.start_s + token.end_s) / 2, np.nan
        if is_sonorant[number] and (hz := pitches_hz[0]) > 0:
            periods = _between(wave, rate, middle_s - _PERIODS / 2 / hz, middle_s + _PERIODS / 2 / hz)
            difference_db = harmonic_difference_db(periods, rate, hz)
        others = (
            20 * np.log10(size) if size > _SILENT else np.nan,
            1000 * _vot_s(wave, rate, part.contour, token, next(iter(tokens[number + 1 : number + 2]), None)),
            *_moments(wave, rate, token),
            difference_db,
        )
        first, *rest = (
            [_rounded(pitch_hz, 1), *(_rounded(hz, 0) for hz in row)]
            for pitch_hz, row in zip(pitches_hz, formants_hz[number], strict=True)
        )
        yield [*first, *map(_rounded, others, _DECIMALS), *(value for row in rest for value in row)]


def _rounded(value: float, decimals: int) -> float | None:
    return None if np.isnan(value) else round(float(value), decimals or None)


def _is_voiced(token: Token) -> bool:
    return token.phone is not None and (token.phone.is_vowel or "voiced" in token.phone.features)


def _between(wave: Floats, rate: int, start_s: float, end_s: float) -> Floats:
    return wave[max(round(start_s * rate), 0) : max(round(end_s * rate), 0)]


def _pitch_hz(contour: PitchContour, time_s: float) -> float:
    first = int(time_s / FRAME_S)
    own = contour.hz[first : first + 2]
    if len(own) == 2 and own.all():
        return float(np.interp(time_s / FRAME_S - first, (0, 1), own))
    return float(own.max(initial=0)) or np.nan


def _moments(wave: Floats, rate: int, token: Token) -> tuple[float, ...]:
    """Of a stop's burst, or the middle of a fricative's or an affricate's noise."""
    features = token.phone.features if token.phone else frozenset()
    start_s, end_s = token.release_s if features & {"stop", "affricate"} else token.start_s, token.end_s
    if end_s - start_s < _SHORTEST_S or not features & {"stop", "affricate", "fricative"}:
        return (np.nan,) * 4
    if "stop" in features:  # the window is centred just after the release, so that it spares the burst
        return moments(_between(wave, rate, start_s - _BURST_S / 4, min(start_s + 3 * _BURST_S / 4, end_s)), rate)
    margin_s = min((end_s - start_s) / 5, max((end_s - start_s - _FRICATION_S) / 2, 0))
    return moments(_between(wave, rate, start_s + margin_s, end_s - margin_s), rate)


def _vot_s(wave: Floats, rate: int, contour: PitchContour, stop: Token, after: Token | None) -> float:
    """Of a released stop before a voiced sonorant. Voicing that runs up to the burst gives less than 0."""
    if not (stop.phone and "stop" in stop.phone.features and stop.release_s < stop.end_s):
        return np.nan
    if not (after and after.phone and "sonorant" in after.phone.features and after.start_s < stop.end_s + _GAP_S):
        return np.nan
    if _is_voiced(stop):
        first, end = (max(round(time_s / FRAME_S), 0) for time_s in (stop.start_s, stop.release_s - _LAST_PULSE_S / 2))
        voiced_s = float(np.cumprod(contour.hz[first:end][::-1] > 0).sum()) * FRAME_S
        if voiced_s >= _LEAST_PREVOICING_S:
            return voice_bar_start_s(wave, rate, stop.start_s, stop.release_s) - stop.release_s
    return voice_onset_s(wave, rate, stop.release_s, stop.end_s, after.end_s) - stop.release_s
