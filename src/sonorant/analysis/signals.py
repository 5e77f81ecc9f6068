"""Small signal operations that the analyses share."""

import numpy as np
import soxr
from numpy.typing import NDArray

from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound

Floats = NDArray[np.float64]


def resampled(sound: Sound, rate_hz: int) -> Floats:
    """The samples at another rate, without their mean."""
    samples = np.asarray(sound.samples, np.float32)
    is_finite = np.isfinite(samples)
    if not is_finite.all():
        raise SonorantError(
            f"the recording has a sample that is not a number at {is_finite.argmin() / sound.rate:.3f} s"
        )
    if not len(samples):
        return np.zeros(0)
    samples = samples - samples.mean()
    return np.asarray(samples if sound.rate == rate_hz else soxr.resample(samples, sound.rate, rate_hz), np.float64)


def loudest_channel(columns: Floats) -> Floats:
    return columns[:, np.square(columns).sum(axis=0).argmax()]


def decibels(power: Floats) -> Floats:
    return 10 * np.log10(np.maximum(power, 1e-20))


def runs(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The start and the end of each stretch of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
