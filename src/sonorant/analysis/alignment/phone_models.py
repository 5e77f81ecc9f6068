"""What each phone, closure and release looks like in short frames: one Gaussian and one duration for each.

`tools/train_aligner.py` estimates the numbers in phone_models.npz.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from sonorant.analysis.alignment.recognizer import RATE_HZ
from sonorant.analysis.pitch import PitchContour
from sonorant.analysis.signals import Floats, decibels

FRAME_S = 0.0025  # frame i covers the time from i to i + 1 times this
BAND_EDGES_HZ = (60, 310, 560, 810, 1060, 1370, 1690, 2060, 2500, 3000, 3620, 4370, 5250, 6250, 7500)
BAND_COUNT = len(BAND_EDGES_HZ) - 1
VOICING_DB = 15.0  # full periodicity weighs as much as this change of level
MODELS_FILE = Path(__file__).with_name("phone_models.npz")

_HOP = round(FRAME_S * RATE_HZ)
_WINDOW = np.hanning(258)[1:-1].astype(np.float32)  # 16 ms
_CHUNK_FRAMES = 4000
_FLOOR_DB = -45.0 + np.linspace(0, -5, BAND_COUNT)  # below the vowels' level in each band: quieter is just silence
_TAIL_DEGREES = 8  # of Student's t, so that one odd frame does not move a boundary


@dataclass(frozen=True, slots=True, eq=False)
class PhoneModels:
    names: Sequence[str]
    means: Floats  # model, feature
    whiteners: Floats  # model, feature, feature: the inverse of the covariance's Cholesky factor
    log_frames: Floats  # model, (mean, deviation) of the logarithm of its length in frames

    def misfit(self, model: int, frames: Floats) -> Floats:
        """Each frame's negative log likelihood."""
        whitener = self.whiteners[model]
        distance = (((frames - self.means[model]) @ whitener.T) ** 2).sum(axis=1)
        spread = -np.log(whitener.diagonal()).sum()
        return np.asarray(spread + (_TAIL_DEGREES + len(whitener)) / 2 * np.log1p(distance / _TAIL_DEGREES))

    def in_noise(self, frames: Floats) -> "PhoneModels":
        """The models as they would look in this recording, whose noise fills the quiet sounds."""
        noise_db = np.percentile(frames[:, :BAND_COUNT], 3, axis=0)
        means = self.means.copy()
        means[:, :BAND_COUNT] = np.maximum(means[:, :BAND_COUNT], noise_db + 3)
        return PhoneModels(self.names, means, self.whiteners, self.log_frames)


@functools.cache
def shipped_models() -> PhoneModels:
    with np.load(MODELS_FILE) as file:
        numbers = (file[name].astype(np.float64) for name in ("means", "whiteners", "log_frames"))
        return PhoneModels(file["names"].tolist(), *numbers)


def band_levels(samples: Floats) -> Floats:
    """Frames by bands, in dB, of samples at the recognizer's rate."""
    frame_count = len(samples) // _HOP
    before = (len(_WINDOW) - _HOP) // 2
    emphasized = np.diff(samples, prepend=samples[:1]) * 0.95 + samples * 0.05
    windows = sliding_window_view(np.pad(emphasized.astype(np.float32), (before, len(_WINDOW))), len(_WINDOW))
    windows = windows[::_HOP][:frame_count]
    bins = np.round(np.array(BAND_EDGES_HZ) * len(_WINDOW) / RATE_HZ).astype(int)
    powers = []
    for first in range(0, frame_count, _CHUNK_FRAMES):
        spectra = np.abs(fft.rfft(windows[first : first + _CHUNK_FRAMES] * _WINDOW)) ** 2
        powers.append(np.add.reduceat(spectra, bins, axis=1)[:, :-1])
    return decibels(np.concatenate(powers).astype(np.float64))


def features(levels_db: Floats, reference_db: Floats, contour: PitchContour) -> Floats:
    """Band levels against a reference that takes out the speaker's and the microphone's colour, then periodicity."""
    relative_db = decibels(10 ** ((levels_db - reference_db) / 10) + 10 ** (_FLOOR_DB / 10))
    periodicity = np.where(contour.hz > 0, contour.strength, 0)
    times = (np.arange(len(levels_db)) + 0.5) * FRAME_S
    return np.column_stack([relative_db, VOICING_DB * np.interp(times, contour.times, periodicity)])
