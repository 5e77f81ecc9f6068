"""The Klatt synthesizer.

The filters always run at 16 kHz, where eight formants fill the band, and the result is resampled.
A cascade run at another rate would need another number of formants, and would sound different.
Noise above their band is added afterwards.
"""

import warnings
from numbers import Integral

from sonorant.core import buffers
from sonorant.core.buffers import Buffer
from sonorant.core.errors import ParameterError, SonorantError, SonorantWarning
from sonorant.core.parameters import KLATT, KLATT_LIMITS
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks, time_buffer, value_buffer
from sonorant.synthesis.klatt_kernel import Kernel, accepts
from sonorant.synthesis.resampling import Resampler
from sonorant.synthesis.upper_band import UpperBand

CORE_RATE = 16_000
LOWEST_RATE, HIGHEST_RATE = 8_000, 48_000
LONGEST_TRACKS_S = 3 * 3600
LIMITER_KNEE = 0.8  # as in klatt_core.c
LIMITED = "the sound is so loud that its peaks were limited; lower the volume, or AV, AH or AF"
_LATEST_TIME_S = 1e9  # sample numbers stay exact in a double


class Synthesizer:
    """Renders tracks piece by piece. However they are cut, the samples are the same."""

    def __init__(self, rate: int = CORE_RATE, seed: int = 0, *, warns: bool = True) -> None:
        if not isinstance(rate, int | Integral) or not LOWEST_RATE <= rate <= HIGHEST_RATE:
            raise SonorantError(f"the sample rate must be a whole number from 8000 to 48000 Hz, not {rate!r}")
        if not isinstance(seed, int | Integral):
            raise SonorantError(f"the seed must be a whole number, not {seed!r}")
        self.rate: int = int(rate)
        self._kernel: Kernel = Kernel(int(seed) % 2**32)
        self._warns = warns  # of the limiter, once
        self._last_sample: int | None = None
        self._resampler = None if rate == CORE_RATE else Resampler(CORE_RATE, self.rate)
        self._upper_band = UpperBand(self.rate, int(seed) % 2**32) if rate > CORE_RATE else None
        # How far the samples may be behind the tracks.
        self.most_delay_s = (self._resampler.delay_count + 4) / CORE_RATE if self._resampler else 0.0

    def feed(self, tracks: Tracks, rows: slice = slice(None)) -> Buffer:
        """The sound from the last row fed before, up to the last of these."""
        if tracks.parameters is not KLATT and tracks.parameters != KLATT:
            raise ParameterError("the Klatt synthesizer needs tracks of the Klatt parameters")
        times = buffers.contiguous(time_buffer(tracks)[rows], "d")
        values = buffers.contiguous(value_buffer(tracks)[rows], "f")
        if not len(times) and not len(values):
            return buffers.zeros("f", 0)
        if values.ndim != 2 or not accepts(times, values, KLATT_LIMITS):
            tracks.check()
        if times[-1] > _LATEST_TIME_S:
            raise ParameterError(f"time {times[-1]:g} s is too late; times are in seconds")
        start, end = round(times[0] * CORE_RATE), round(times[-1] * CORE_RATE)
        first = start if self._last_sample is None else self._last_sample
        if start < first:
            raise ParameterError(f"tracks start at {times[0]:.3f} s, before the end of those fed already")
        if end - first > LONGEST_TRACKS_S * CORE_RATE:
            raise ParameterError(f"tracks run to {times[-1]:g} s; the limit is {LONGEST_TRACKS_S} s at a time")
        self._last_sample = end
        samples = buffers.zeros("f", end - first)
        self._kernel.render(times, values, samples, self._upper_band and self._upper_band.next_levels(len(samples)))
        return self._completed(self._resampler.feed(samples) if self._resampler else samples)

    def finish(self) -> Buffer:
        """The few samples that the resampler still holds."""
        nothing = buffers.zeros("f", 0)
        return self._completed(self._resampler.feed(nothing, is_last=True)) if self._resampler else nothing

    def _completed(self, samples: Buffer) -> Buffer:
        if self._upper_band:
            self._upper_band.add_to(samples, is_on=self._kernel.has_upper_band)
        if self._kernel.limit(samples, self.rate) and self._warns:
            self._warns = False
            warnings.warn(LIMITED, SonorantWarning, stacklevel=2)
        return samples


def render(tracks: Tracks, *, rate: int = CORE_RATE, seed: int = 0, warns: bool = True) -> Sound:
    """The sound of Klatt tracks, from their first row to their last. Unless it `warns`, nobody is to hear it.

    Raises ParameterError, with the name and the time, for a value that is out of range or NaN.
    """
    synthesizer = Synthesizer(rate, seed, warns=warns)
    return Sound(buffers.joined("f", [synthesizer.feed(tracks), synthesizer.finish()]), synthesizer.rate)
