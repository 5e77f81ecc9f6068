"""Frication and breath above the 8 kHz at which the filters end. See upper_band.h."""

import functools

from sonorant.core import buffers
from sonorant.core.buffers import Buffer
from sonorant.synthesis.klatt_kernel import UpperNoise

_KEPT_LEVELS = 64  # the resampler's output is 33 samples behind its input, and a reading may lie 8 before that

_noise_at = functools.lru_cache(maxsize=4)(UpperNoise)


class UpperBand:
    """Adds the noise to the resampler's output, at levels that the kernel gives. Cutting changes no sample."""

    def __init__(self, rate: int, seed: int) -> None:
        self._rate, self._seed = rate, seed
        self._levels = buffers.zeros("f", _KEPT_LEVELS)
        self._first_level = -_KEPT_LEVELS  # counted from the start of the sound, as is the next
        self._next_sample = 0

    def next_levels(self, count: int) -> Buffer:
        """Room for the levels of the next samples at the filters' rate."""
        levels = buffers.zeros("f", _KEPT_LEVELS + count)
        levels[:_KEPT_LEVELS] = self._levels[-_KEPT_LEVELS:]
        self._first_level += len(self._levels) - _KEPT_LEVELS
        self._levels = levels
        return levels[_KEPT_LEVELS:]

    def add_to(self, samples: Buffer, *, is_on: bool) -> None:
        """`is_on`: whether any level has been above 0. Until then, the table of noise is not made."""
        if is_on and len(samples):
            _noise_at(self._rate).add(self._seed, self._levels, self._first_level, self._next_sample, samples)
        self._next_sample += len(samples)
