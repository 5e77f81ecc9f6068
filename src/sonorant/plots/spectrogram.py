"""What a picture shows of a sound that has no tracks: its spectrogram, and formants by linear prediction."""

import numpy as np

from sonorant.core.sound import Sound
from sonorant.core.track_rows import Floats
from sonorant.formats.audio import at_rate
from sonorant.synthesis.lpc import find_poles

TOP_HZ = 8000
_WINDOW_S = 0.005  # broad band
_MOST_COLUMNS = 2000
_LPC_WINDOW_S = 0.03
_FORMANT_COUNT = 5
_WIDEST_HZ = 500


def _frames(samples: Floats, centres: np.ndarray, size: int) -> Floats:
    padded = np.pad(samples, size)
    frames: Floats = padded[np.clip(centres, 0, len(samples))[:, None] + size // 2 + np.arange(size)]
    return frames


def _emphasized(sound: Sound, rate: int) -> Floats:
    samples = at_rate(sound, rate).samples.astype(np.float64)
    samples[1:] -= 0.97 * samples[:-1]
    return samples


def spectrogram(sound: Sound, start_s: float, end_s: float) -> Floats:
    """dB, with a row for each frequency from 0 to TOP_HZ and a column for each of some evenly spaced times."""
    rate = 2 * TOP_HZ
    size = 2 * round(_WINDOW_S * rate)  # a Gaussian window is twice its effective length
    centres = np.linspace(start_s * rate, end_s * rate, _MOST_COLUMNS).astype(int)
    window = np.exp(-12 * np.linspace(-1, 1, size) ** 2 / 1.5)
    spectra = np.fft.rfft(_frames(_emphasized(sound, rate), centres, size) * window, 512)
    levels_db: Floats = 10 * np.log10(np.abs(spectra.T) ** 2 + 1e-14)
    return levels_db


def formants(sound: Sound, times_s: Floats, ceiling_hz: int) -> Floats:
    """For each time, the five lowest narrow poles in Hz; NaN where there are fewer."""
    rate, order = 2 * ceiling_hz, 2 * _FORMANT_COUNT + 1
    poles = find_poles(_emphasized(sound, rate), times_s * rate, _LPC_WINDOW_S * rate, order)
    hz, bandwidths_hz = np.angle(poles) * rate / (2 * np.pi), -np.log(np.abs(poles) + 1e-12) * rate / np.pi
    is_formant = (hz > 150) & (hz < ceiling_hz - 100) & (bandwidths_hz < _WIDEST_HZ)
    return np.sort(np.where(is_formant, hz, np.nan), axis=1)[:, :_FORMANT_COUNT]
