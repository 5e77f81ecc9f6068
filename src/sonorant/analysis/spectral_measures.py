"""What phoneticians read from one spectrum: its moments, and the first two harmonics."""

import numpy as np

from sonorant.analysis.signals import Floats

_LOWEST_HZ = 300.0  # under this lie hum and voicing
_HARMONIC_REACH = 0.15  # of the pitch


def moments(samples: Floats, rate: int) -> tuple[float, float, float, float]:
    """Centre of gravity and deviation in Hz, skewness and excess kurtosis, of the power spectrum (Forrest and others
    1988). They are NaN for silence."""
    hz, power = _spectrum(samples, rate, 256)
    power = power * (hz >= _LOWEST_HZ)
    if np.count_nonzero(power) < 2:
        return np.nan, np.nan, np.nan, np.nan
    centre_hz = np.average(hz, weights=power)
    second, third, fourth = (np.average((hz - centre_hz) ** order, weights=power) for order in (2, 3, 4))
    return float(centre_hz), float(second**0.5), float(third / second**1.5), float(fourth / second**2 - 3)


def harmonic_difference_db(samples: Floats, rate: int, pitch_hz: float) -> float:
    """H1 less H2, not corrected for the formants. The samples should hold about four periods."""
    hz, power = _spectrum(samples, rate, rate // 4)
    first, second = (power[np.abs(hz - n * pitch_hz) < _HARMONIC_REACH * pitch_hz].max() + 1e-30 for n in (1, 2))
    return float(10 * np.log10(first / second))


def _spectrum(samples: Floats, rate: int, least_size: int) -> tuple[Floats, Floats]:
    size = 1 << (max(len(samples), least_size) - 1).bit_length()
    centred = samples - samples.mean() if len(samples) else samples
    power = np.abs(np.fft.rfft(centred * np.hanning(len(samples)), size)) ** 2
    return np.fft.rfftfreq(size, 1 / rate).astype(np.float64), power
