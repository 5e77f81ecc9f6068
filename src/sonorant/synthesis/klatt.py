"""The Klatt synthesizer.

The filters always run at 16 kHz, where eight formants fill the band, and the result is resampled.
A cascade run at another rate would need another number of formants, and would sound different.
"""

from typing import Any

import numpy as np

from sonorant.core.errors import ParameterError, SonorantError
from sonorant.core.parameters import KLATT, KLATT_LIMITS
from sonorant.core.sound import Samples, Sound
from sonorant.core.tracks import Tracks
from sonorant.synthesis.klatt_kernel import Kernel, accepts
from sonorant.synthesis.upsampling import Upsampler, can_upsample

CORE_RATE = 16_000
LOWEST_RATE, HIGHEST_RATE = 8_000, 48_000
LONGEST_TRACKS_S = 3 * 3600
_RESAMPLER_DELAY_S = 0.2
_LATEST_TIME_S = 1e9  # sample numbers stay exact in a double


class Synthesizer:
    """Renders tracks piece by piece. However they are cut, the samples are the same."""

    def __init__(self, rate: int = CORE_RATE, seed: int = 0) -> None:
        if not isinstance(rate, int | np.integer) or not LOWEST_RATE <= rate <= HIGHEST_RATE:
            raise SonorantError(f"the sample rate must be a whole number from 8000 to 48000 Hz, not {rate!r}")
        if not isinstance(seed, int | np.integer):
            raise SonorantError(f"the seed must be a whole number, not {seed!r}")
        self.rate: int = int(rate)
        self._kernel: Kernel = Kernel(int(seed) % 2**32)
        self._last_sample: int | None = None
        self._resampler: Any = None
        self.most_delay_s = 0.0 if rate == CORE_RATE else _RESAMPLER_DELAY_S  # of the samples behind the tracks
        if can_upsample(CORE_RATE, self.rate):
            self._resampler = Upsampler(CORE_RATE, self.rate)
        elif rate != CORE_RATE:
            import soxr

            self._resampler = soxr.ResampleStream(CORE_RATE, self.rate, 1, dtype="float32")

    def feed(self, tracks: Tracks) -> Samples:
        """The sound from the last row fed before, up to the last row of these."""
        if tracks.parameters != KLATT:
            raise ParameterError("the Klatt synthesizer needs tracks of the Klatt parameters")
        rows = np.ascontiguousarray(tracks.values, np.float32)
        if rows.ndim != 2 or not accepts(np.ascontiguousarray(tracks.times, np.float64), rows, KLATT_LIMITS):
            tracks.check()
        if not len(tracks.times):
            return np.zeros(0, np.float32)
        if tracks.times[-1] > _LATEST_TIME_S:
            raise ParameterError(f"time {tracks.times[-1]:g} s is too late; times are in seconds")
        row_samples = np.rint(tracks.times * CORE_RATE).astype(np.int64)
        first = int(row_samples[0]) if self._last_sample is None else self._last_sample
        if row_samples[0] < first:
            raise ParameterError(f"tracks start at {tracks.times[0]:.3f} s, before the end of those fed already")
        if row_samples[-1] - first > LONGEST_TRACKS_S * CORE_RATE:
            raise ParameterError(f"tracks run to {tracks.times[-1]:g} s; the limit is {LONGEST_TRACKS_S} s at a time")
        self._last_sample = int(row_samples[-1])
        samples = np.empty(self._last_sample - first, np.float32)
        self._kernel.render(row_samples, rows, samples)
        return self._deliver(samples, is_last=False)

    def finish(self) -> Samples:
        """The few samples that the resampler still holds."""
        return self._deliver(np.zeros(0, np.float32), is_last=True)

    def _deliver(self, samples: Samples, *, is_last: bool) -> Samples:
        if self._resampler is not None:
            samples = self._resampler.resample_chunk(samples, last=is_last)
        self._kernel.limit(samples, self.rate)
        return samples


def render(tracks: Tracks, *, rate: int = CORE_RATE, seed: int = 0) -> Sound:
    """The sound of Klatt tracks, from their first row to their last.

    Raises ParameterError, with the name and the time, for a value that is out of range or NaN.
    """
    synthesizer = Synthesizer(rate, seed)
    return Sound(np.concatenate([synthesizer.feed(tracks), synthesizer.finish()]), synthesizer.rate)
