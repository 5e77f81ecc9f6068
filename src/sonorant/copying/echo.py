"""Taking a room's echo out of a recording, which the analysis would take for voicing and noise in every closure.

The echo's spectrum is predicted from the recent past, and subtracted (Lebart, Boucher and Denbigh 2001).
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sonorant.analysis.signals import decibels, resampled
from sonorant.core.sound import Sound
from sonorant.synthesis.klatt import CORE_RATE

_HOP = 80  # samples: 5 ms
_LEVEL_HOPS, _WINDOW_HOPS, _FALL_HOPS, _DELAY_HOPS = 3, 5, 6, 4
_LEVEL_BAND_HZ = (500, 3500)  # above a voice bar, and below most frication
_LOUD_DB = 22
_STEEPEST_SHARE = 1 / 30
_ECHO_OVER_FALL = 7.0
_FAINTEST_ECHO, _STRONGEST_ECHO = 0.02, 0.2  # shares of the power
_DECAY_HOPS = 5
_LEAST_POWER_GAIN = 0.03
_BLOCK_HOPS, _MARGIN_HOPS = 2000, 60

Samples = NDArray[np.floating]


def without_echo(sound: Sound) -> Sound:
    """A dry recording is returned as it is."""
    samples = resampled(sound, CORE_RATE)
    echo = echo_share(samples)
    if echo < _FAINTEST_ECHO:
        return sound
    block, margin = _BLOCK_HOPS * _HOP, _MARGIN_HOPS * _HOP
    padded = np.pad(samples, margin)
    starts = range(0, len(samples), block)
    dried = [_subtracted(padded[start : start + block + 2 * margin], echo)[margin:-margin] for start in starts]
    return Sound(np.concatenate(dried).astype(np.float32), CORE_RATE)


def echo_share(samples: Samples) -> float:
    """A closure cuts the sound off at once, so the steepest falls in 30 ms show how much the room keeps."""
    hz = np.fft.rfftfreq(_LEVEL_HOPS * _HOP, 1 / CORE_RATE)
    band = slice(*np.searchsorted(hz, _LEVEL_BAND_HZ))
    powers = (np.abs(_spectra(samples, _LEVEL_HOPS)[:, band]) ** 2).sum(axis=1)
    level_db = decibels(powers + 1e-6 * powers.max())
    before, after = level_db[:-_FALL_HOPS], level_db[_FALL_HOPS:]
    falls_db = np.sort((before - after)[before > level_db.max() - _LOUD_DB])
    if not len(falls_db):
        return 0.0
    steepest_db = falls_db[-max(int(_STEEPEST_SHARE * len(falls_db)), 1) :].mean()
    return float(min(_ECHO_OVER_FALL * 10 ** (-steepest_db / 10), _STRONGEST_ECHO))


def _window(hops: int) -> NDArray[np.float32]:
    return np.hanning(hops * _HOP + 1)[:-1].astype(np.float32)


def _spectra(samples: Samples, hops: int) -> NDArray[np.complexfloating]:
    padded = np.pad(samples.astype(np.float32), (0, hops * _HOP))
    return np.fft.rfft(sliding_window_view(padded, hops * _HOP)[::_HOP] * _window(hops))


def _subtracted(samples: Samples, echo: float) -> Samples:
    spectra = _spectra(samples, _WINDOW_HOPS)
    powers = np.pad(np.abs(spectra) ** 2, 1, "edge")
    powers = powers[:-2] + 2 * powers[1:-1] + powers[2:]
    powers = powers[:, :-2] + 2 * powers[:, 1:-1] + powers[:, 2:] + 1e-20
    late, kept = np.zeros_like(powers), np.exp(-1 / _DECAY_HOPS)
    for frame in range(_DELAY_HOPS, len(late)):
        late[frame] = kept * late[frame - 1] + (1 - kept) * echo * powers[frame - _DELAY_HOPS]
    gains = np.sqrt(np.maximum(1 - late / powers, _LEAST_POWER_GAIN))
    window = _window(_WINDOW_HOPS)
    pieces = (np.fft.irfft(spectra * gains) * window).reshape(len(spectra), _WINDOW_HOPS, _HOP)
    summed = np.zeros((len(spectra) + _WINDOW_HOPS, _HOP))
    for hop in range(_WINDOW_HOPS):
        summed[hop : hop + len(spectra)] += pieces[:, hop]
    return np.asarray(summed.ravel()[: len(samples)] * _HOP / (window**2).sum())
