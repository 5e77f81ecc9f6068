"""Bursts and voicing onsets, found in the waveform's envelopes to half a millisecond."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from sonorant.analysis.alignment.phone_models import FRAME_S
from sonorant.analysis.alignment.recognizer import RATE_HZ
from sonorant.analysis.alignment.segmentation import Stretch
from sonorant.analysis.signals import Floats, decibels

_STEP = 8
_STEP_S = _STEP / RATE_HZ
_STEPS_A_FRAME = round(FRAME_S / _STEP_S)
_FLOOR_DB = -50.0  # below the band's mean power: a rise out of anything quieter counts from here
_BURST_REACH_S = (-0.005, 0.010)  # long frames hear a burst early
_VOICING_REACH_S = (-0.006, 0.008)
_SHORTEST_S = 0.003
_CLEAR_RISE_DB = 4.0

# Causal filters, so that nothing is heard before it happens.
_VOICE_BAND = signal.butter(2, (100, 1000), "bandpass", fs=RATE_HZ, output="sos")
_BURST_BANDS = (
    signal.butter(3, (1000, 3000), "bandpass", fs=RATE_HZ, output="sos"),
    signal.butter(4, 3000, "highpass", fs=RATE_HZ, output="sos"),
)


class Landmarks:
    """How sharply a recording's energy rises at each moment."""

    def __init__(self, samples: Floats) -> None:
        padded = np.pad(samples, (0, -len(samples) % (_STEP * _STEPS_A_FRAME)))
        padded[::2] += 1e-12  # in digital silence the filters would slow to denormal numbers
        self._burst_db = np.mean([_rise_db(signal.sosfilt(band, padded), 0.010, 0.002) for band in _BURST_BANDS], 0)
        self._voicing_db = _rise_db(signal.sosfilt(_VOICE_BAND, padded), 0.008, 0.004)

    def bursts_by_frame(self) -> Floats:
        """The sharpest burst-like rise near the start of each frame, in dB."""
        return np.asarray(ndimage.maximum_filter1d(self._burst_db, _STEPS_A_FRAME)[::_STEPS_A_FRAME])

    def sharpen(self, stretches: Sequence[Stretch]) -> list[Stretch]:
        """Move each release to its burst, and the start of a sonorant after a release to its first pulse."""
        moved = list(stretches)
        for number, stop in enumerate(stretches[:-1]):
            if stop.release_s == stop.end_s:
                continue
            following, end_s = stretches[number + 1], stop.end_s
            is_before_voice = "sonorant" in following.phone.features
            latest_s = end_s if is_before_voice and following.end_s - end_s > 3 * _SHORTEST_S else end_s - _SHORTEST_S
            release_s = _sharpest(self._burst_db, stop.release_s, _BURST_REACH_S, stop.start_s + _SHORTEST_S, latest_s)
            if is_before_voice:
                limits_s = release_s + _SHORTEST_S, following.end_s - _SHORTEST_S
                end_s = _sharpest(self._voicing_db, end_s, _VOICING_REACH_S, *limits_s)
                end_s = max(end_s, min(limits_s))
                moved[number + 1] = replace(following, start_s=end_s)
            moved[number] = replace(stop, release_s=release_s, end_s=end_s)
        return moved


def _rise_db(band: Floats, before_s: float, after_s: float) -> Floats:
    """At each step, the power just after it against the power just before."""
    steps = band.reshape(-1, _STEP)
    power = np.einsum("ij,ij->i", steps, steps)
    before, after = round(before_s / _STEP_S), round(after_s / _STEP_S)
    sums = np.pad(power + power.mean() * 10 ** (_FLOOR_DB / 10), (before + 1, after), "edge").cumsum()
    now = sums[before:][: len(power)]
    return decibels((sums[before + after :][: len(power)] - now) / after) - decibels(
        (now - sums[: len(power)]) / before
    )


def _sharpest(
    rise_db: Floats, near_s: float, reach_s: tuple[float, float], earliest_s: float, latest_s: float
) -> float:
    """The time of the greatest rise within reach, or `near_s` if there is no clear one."""
    first = int(np.ceil(max(near_s + reach_s[0], earliest_s) / _STEP_S))
    end = int(min(near_s + reach_s[1], latest_s) / _STEP_S) + 1
    rises = rise_db[first : max(end, first)]
    if not len(rises) or rises.max() < _CLEAR_RISE_DB:
        return near_s
    return (first + int(rises.argmax())) * _STEP_S
