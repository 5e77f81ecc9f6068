"""One channel of a recording, for analysis."""

from dataclasses import replace

import numpy as np

from sonorant.core.checks import whole_number
from sonorant.core.sound import Sound

_CANCELLING_SHARE = 0.6  # of the channels' power that is left in their sum; unrelated channels leave all of it


def one_channel(sound: Sound, channel: int | None = None) -> tuple[Sound, list[str]]:
    """The channel of that number, from 1, or else the mean of all; and a warning, if that had to be given up."""
    if channel is not None:
        whole_number(f"the channel of a sound with {sound.channels}", channel, 1, sound.channels)
    samples = np.asarray(sound.samples)
    if samples.ndim == 1:
        return sound, []
    doubts = []
    if channel is None:
        powers, total = np.einsum("ij,ij->j", samples, samples, dtype=np.float64), samples.sum(axis=1)
        if np.einsum("i,i", total, total, dtype=np.float64) >= _CANCELLING_SHARE * powers.sum():
            return replace(sound, samples=total / np.float32(sound.channels)), []
        channel = int(powers.argmax()) + 1
        doubts = [f"the channels cancel when they are summed, so channel {channel} was used; choose with --channel"]
    return replace(sound, samples=np.ascontiguousarray(samples[:, channel - 1])), doubts
