"""When the voice starts after a stop's burst. Labels put it only within a period or two."""

import numpy as np
from scipy import ndimage, signal

from sonorant.analysis.signals import Floats

_BAND_HZ = (70, 600)
_WINDOW_S = 0.008
_ONSET_DB = -15.0  # under the vowel's low band
_BAR_S, _BAR_DB = 0.03, -12.0  # the last of a voice bar, and how far under that it may fall
_VOWEL_S, _MARGIN_S = 0.06, 0.05


def voice_onset_s(wave: Floats, rate: int, release_s: float, labelled_s: float, latest_s: float) -> float:
    """Going back from the vowel, where its low band was last weak. It is no earlier than the release."""
    first = max(round((release_s - _MARGIN_S) * rate), 0)
    own = wave[first : round((labelled_s + _VOWEL_S + _MARGIN_S) * rate)]
    start, end = (round(time_s * rate) - first for time_s in (release_s, min(labelled_s + _VOWEL_S, latest_s)))
    if min(end, len(own)) <= start + 1:
        return labelled_s
    power = _low_power(own, rate)[start:end]
    vowel = min(max(round((labelled_s - release_s) * rate), 0), len(power) - 1)
    strong = vowel + int(np.argmax(power[vowel:] > power[vowel:].max() / 4))
    weak = np.flatnonzero(power[:strong] < power[vowel:].max() * 10 ** (_ONSET_DB / 10))
    if not len(weak):
        return min(labelled_s, release_s + _WINDOW_S)
    return float(release_s + weak[-1] / rate + _WINDOW_S / 4)  # the window sees the voice a little ahead


def voice_bar_start_s(wave: Floats, rate: int, closure_s: float, release_s: float) -> float:
    """For a closure that ends voiced: where that voicing began, or the closure's own start."""
    power = _low_power(wave[round(closure_s * rate) : round((release_s - _WINDOW_S) * rate)], rate)
    weak = np.flatnonzero(power < np.median(power[-round(_BAR_S * rate) :]) * 10 ** (_BAR_DB / 10))
    return float(closure_s + weak[-1] / rate + _WINDOW_S / 4) if len(weak) else closure_s


def _low_power(wave: Floats, rate: int) -> Floats:
    low = signal.sosfiltfilt(signal.butter(2, _BAND_HZ, "bandpass", fs=rate, output="sos"), wave, padlen=0)
    return np.asarray(ndimage.uniform_filter1d(low**2, round(_WINDOW_S * rate)))
