"""Formants and levels, by a filter that changes from frame to frame.

It takes away one resonance of the recording and puts in another, so the voice source is never made anew.
"""

from collections.abc import Iterable

import numpy as np
from scipy import fft, ndimage

from sonorant.analysis.formant_peaks import find_formants
from sonorant.analysis.signals import loudest_channel
from sonorant.core.track_rows import Floats, eased
from sonorant.core.tracks import FRAME_S

_BEFORE_S, _AFTER_S = 0.06, 0.02  # of a frame, for the filter to settle in
_LEVEL_WINDOW_S = 0.03
_FORMANT_TOP_HZ, _CROSSOVER_HZ = 4800.0, 800.0  # above both, the recording stays as it is
_FRICATION_HZ = 1200.0  # under it lies a fricative's voicing
_FARTHEST_POLE = 0.45  # from the copy's formant, as the logarithm of their ratio
_BANDWIDTHS_HZ = (110.0, 700.0)  # a narrower pole has locked on to a harmonic
_SMOOTHING_FRAMES = 5
_CORRECTIONS, _CORRECTION_FRAMES = 6, 2.0
_MOST_CORRECTION = 1.1  # as a share of the shift
LOWEST_HZ = 100.0


def own_poles(
    samples: Floats, rate: int, times_s: Floats, copied_hz: Floats, ceiling_hz: float
) -> tuple[Floats, Floats]:
    """The recording's frequency and bandwidth for each formant of its copy. There is a row for each time."""
    first = max(round((times_s[0] - 0.1) * rate), 0)
    own = loudest_channel(samples[first : round((times_s[-1] + 0.1) * rate)])
    hz, widths_hz = find_formants(own, rate, times_s - first / rate, ceiling_hz)
    distances = np.nan_to_num(np.abs(np.log(hz[:, None, :] / copied_hz[:, :, None])), nan=np.inf)
    nearest = distances.argmin(axis=2)
    # A pole that two formants claim belongs to the nearer.
    is_found = distances.min(axis=2) <= np.minimum(
        np.take_along_axis(distances.min(axis=1), nearest, axis=1), _FARTHEST_POLE
    )
    found = np.array([copied_hz, np.full(copied_hz.shape, 2 * _BANDWIDTHS_HZ[0])])
    for column, has_pole in enumerate(is_found.T):
        rows = np.flatnonzero(has_pole)
        for values, measured in zip(found, (hz, widths_hz), strict=True):
            if len(rows):
                gaps = measured[rows, nearest[rows, column]] - values[rows, column]
                gaps = ndimage.median_filter(np.interp(np.arange(len(times_s)), rows, gaps), 3, mode="nearest")
                values[:, column] += ndimage.uniform_filter1d(gaps, 3, mode="nearest")
    return found[0], ndimage.uniform_filter1d(found[1].clip(*_BANDWIDTHS_HZ), _SMOOTHING_FRAMES, axis=0, mode="nearest")


def move_formants(
    samples: Floats, rate: int, frames: np.ndarray, old: Floats, new: Floats, ceiling_hz: float
) -> Floats:
    """`old` and `new` hold frequencies and then bandwidths, a row for each frame.

    The old resonance is never known exactly, and what is left of it holds the peak back. So the result is measured,
    and the aim is corrected.
    """
    aimed, reach_hz = new.copy(), _MOST_CORRECTION * np.abs(new[0] - old[0])
    for _ in range(_CORRECTIONS):
        made = _with_poles(samples, rate, frames, old, aimed)
        missed_hz = new[0] - own_poles(made, rate, frames * FRAME_S, new[0], ceiling_hz)[0]
        missed_hz = ndimage.gaussian_filter1d(missed_hz.clip(-reach_hz, reach_hz), _CORRECTION_FRAMES, axis=0)
        aimed[0] = np.maximum(new[0] + (aimed[0] + missed_hz - new[0]).clip(-reach_hz, reach_hz), LOWEST_HZ)
    return _with_poles(samples, rate, frames, old, aimed)


def _with_poles(samples: Floats, rate: int, frames: np.ndarray, old: Floats, new: Floats) -> Floats:
    """The level stays as it was."""
    hz = _frequencies(rate)
    top_hz = max(_FORMANT_TOP_HZ, float(new[0][new[0] != old[0]].max(initial=0)) + _CROSSOVER_HZ)
    band = 1 - eased((hz - top_hz) / _CROSSOVER_HZ)
    window = np.hanning(2 * round(_LEVEL_WINDOW_S * rate / 2))[:, None]
    middle = slice(round(_BEFORE_S * rate) - len(window) // 2, round(_BEFORE_S * rate) + len(window) // 2)

    def response(row: int) -> np.ndarray:
        poles = (2j * side[0, row] - side[1, row] for side in (old, new))
        before, after = (
            np.abs(own) ** -2 * (2j * hz[:, None] - own) * (2j * hz[:, None] - own.conj()) for own in poles
        )
        return np.asarray((before / after).prod(axis=1))

    ratios = []
    for row, frame in enumerate(frames):
        spectrum = _spectrum(samples, rate, frame) * band[:, None]
        plain, moved = (fft.irfft(each, axis=0)[middle] for each in (spectrum, spectrum * response(row)[:, None]))
        ratios.append(np.log((np.sum(window * plain**2) + 1e-18) / (np.sum(window * moved**2) + 1e-18)) / 2)
    gains = np.exp(ratios)
    return _filtered(samples, rate, frames, (band * (gain * response(row) - 1) for row, gain in enumerate(gains)))


def change_levels(samples: Floats, rate: int, frames: np.ndarray, low_db: Floats, high_db: Floats) -> Floats:
    """The voice and the frication each have their own gain."""
    high = eased(_frequencies(rate) / _FRICATION_HZ - 0.5)
    changes = (10 ** ((own + (other - own) * high) / 20) - 1 for own, other in zip(low_db, high_db, strict=True))
    return _filtered(samples, rate, frames, changes)


def _size(rate: int) -> int:
    return 2 * int(fft.next_fast_len(round((_BEFORE_S + _AFTER_S) * rate / 2)))


def _frequencies(rate: int) -> Floats:
    return np.asarray(fft.rfftfreq(_size(rate), 1 / rate))


def _spectrum(samples: Floats, rate: int, frame: int) -> np.ndarray:
    places = round(frame * FRAME_S * rate) - round(_BEFORE_S * rate) + np.arange(_size(rate))
    taper = eased(np.minimum(places - places[0], places[-1] - places) / (FRAME_S * rate))
    inside = taper * ((places >= 0) & (places < len(samples)))
    return np.asarray(fft.rfft(np.take(samples, places, axis=0, mode="clip") * inside[:, None], axis=0))


def _filtered(samples: Floats, rate: int, frames: np.ndarray, changes: Iterable[np.ndarray]) -> Floats:
    """Each frame's change fades into the next's. Samples beyond the frames are not touched."""
    made = samples.copy()
    for frame, change in zip(frames, changes, strict=True):
        before, centre, after = (round((frame + side) * FRAME_S * rate) for side in (-1, 0, 1))
        places = np.arange(max(before, 0), min(after, len(samples)))
        added = fft.irfft(_spectrum(samples, rate, frame) * change[:, None], axis=0)
        weights = eased(np.interp(places, (before, centre, after), (0, 1, 0)))
        made[places] += added[places - centre + round(_BEFORE_S * rate)] * weights[:, None]
    return made
