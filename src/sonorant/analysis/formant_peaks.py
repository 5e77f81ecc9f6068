"""Formants by Burg's linear prediction, with the settings that are usual in Praat. It needs no transcript."""

import numpy as np
import soxr
from numpy.typing import ArrayLike, NDArray

from sonorant.analysis.signals import Floats

COUNT = 5  # under the ceiling
_WINDOW_S = 0.05  # a Gaussian, which resolves as a window of half the length would
_PRE_EMPHASIS_HZ = 50.0
_LOWEST_HZ = 50.0
_WIDEST_HZ, _HIGHEST_F3_SHARE = 900.0, 0.62  # the second is of the ceiling
_CEILINGS_HZ = ((160, 5000.0), (255, 5500.0), (np.inf, 6500.0))  # by the median pitch: men, women, children
_BLOCK = 2000
# F1 and F2 of men, from Peterson and Barney 1952. EY and OW are from Hillenbrand and others 1995.
_VOWELS_HZ = {
    "IY": (270, 2290), "IH": (390, 1990), "EY": (476, 2089), "EH": (530, 1840), "AE": (660, 1720), "AA": (730, 1090),
    "AO": (570, 840), "OW": (497, 910), "UH": (440, 1020), "UW": (300, 870), "AH": (640, 1190), "ER": (490, 1350),
}  # fmt: skip
_MEN_CEILING_HZ = 5000


def usual_ceiling_hz(pitch_hz: NDArray[np.floating]) -> float:
    voiced_hz = pitch_hz[pitch_hz > 0]
    return next(hz for limit, hz in _CEILINGS_HZ if not len(voiced_hz) or np.median(voiced_hz) < limit)


def vowel_distances(hz: ArrayLike, ceiling_hz: float) -> dict[str, float]:
    """From an F1 and an F2 to each English vowel, in natural logarithms."""
    as_a_man_hz = np.asarray(hz) * _MEN_CEILING_HZ / ceiling_hz
    return {symbol: float(np.hypot(*np.log(as_a_man_hz / usual))) for symbol, usual in _VOWELS_HZ.items()}


def find_formants(samples: Floats, rate: int, times_s: ArrayLike, ceiling_hz: float) -> tuple[Floats, Floats]:
    """Frequencies and bandwidths in Hz, a row of five for each time. A formant that is not found is NaN."""
    order = 2 * max(min(round(COUNT * rate / 2 / ceiling_hz), COUNT), 3)  # a narrow band holds fewer
    own_rate = min(2 * ceiling_hz, rate)
    low = soxr.resample(np.ascontiguousarray(samples, np.float64), rate, own_rate) if len(samples) else np.zeros(0)
    low[1:] -= np.exp(-2 * np.pi * _PRE_EMPHASIS_HZ / own_rate) * low[:-1]
    width = round(_WINDOW_S * own_rate)
    window = np.exp(-48 * np.linspace(-0.5, 0.5, width) ** 2) - np.exp(-12)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(low, (width // 2, width)), width)
    starts = np.clip(np.rint(np.asarray(times_s) * own_rate), 0, len(low)).astype(int)
    found = np.full((2, len(starts), COUNT), np.nan)
    for first in range(0, len(starts), _BLOCK):
        poles = _poles(_burg(frames[starts[first : first + _BLOCK]] * window, order))
        hz, widths_hz = np.angle(poles) * own_rate / (2 * np.pi), -np.log(np.abs(poles) + 1e-12) * own_rate / np.pi
        hz[(hz < _LOWEST_HZ) | (hz > own_rate / 2 - 50)] = np.nan
        # A wide pole may only shape the spectrum's slope. It is passed over if the rest make a likely vowel.
        narrow_hz = np.where(widths_hz < _WIDEST_HZ, hz, np.nan)
        hz = np.where(np.sort(narrow_hz, axis=1)[:, 2:3] < _HIGHEST_F3_SHARE * ceiling_hz, narrow_hz, hz)
        places = np.argsort(hz, axis=1)[:, :COUNT]
        found[:, first : first + _BLOCK] = [np.take_along_axis(each, places, axis=1) for each in (hz, widths_hz)]
    return found[0], np.where(np.isnan(found[0]), np.nan, found[1])


def _burg(frames: Floats, order: int) -> Floats:
    """A row of the inverse filter's coefficients for each frame."""
    filters = np.zeros((len(frames), order + 1))
    filters[:, 0] = 1
    forward, backward = frames[:, 1:], frames[:, :-1]
    for step in range(1, order + 1):
        power = np.einsum("ij,ij->i", forward, forward) + np.einsum("ij,ij->i", backward, backward)
        reflection = (-2 * np.einsum("ij,ij->i", forward, backward) / (power + 1e-30))[:, None]
        filters[:, : step + 1] += reflection * filters[:, step::-1]
        forward, backward = (forward + reflection * backward)[:, 1:], (backward + reflection * forward)[:, :-1]
    return filters


def _poles(filters: Floats) -> np.ndarray:
    companions = np.tile(np.eye(filters.shape[1] - 1, k=-1), (len(filters), 1, 1))
    companions[:, 0] = -filters[:, 1:]
    return np.linalg.eigvals(companions)
