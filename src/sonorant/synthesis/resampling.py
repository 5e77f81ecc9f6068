"""Changes the synthesizer's sample rate: flat to 7/8 of the narrower band, with all past it at least 60 dB down.

Samples go in frames that are a whole number of them at both rates. Every frame then takes the same weights, which
makes it several times as fast as a general resampler.
"""

import functools
import math

from sonorant.core import buffers
from sonorant.core.buffers import Buffer
from sonorant.synthesis.klatt_kernel import BATCH_FRAME_COUNT, GROUP_SAMPLE_COUNT, resample, windowed_sinc

_SHORTEST_FRAME = 320  # input samples
_HALF_TAPS = 32  # at the lower rate


class Resampler:
    """However the input is cut, the samples are the same."""

    def __init__(self, from_rate: int, to_rate: int) -> None:
        self._frame_in = math.lcm(_SHORTEST_FRAME, from_rate // math.gcd(from_rate, to_rate))
        self._frame_out = to_rate * self._frame_in // from_rate
        self.delay_count = math.ceil(_HALF_TAPS * max(from_rate / to_rate, 1))  # input samples
        self._weights, self._starts = _design(self._frame_in, self._frame_out, self.delay_count)
        self._held = buffers.zeros("f", self.delay_count)  # from the start of a frame that is not yet complete
        self._given_count = 0  # of that frame's outputs

    def feed(self, samples: Buffer, *, is_last: bool = False) -> Buffer:
        """The outputs that these samples complete, or after the last all that is left."""
        count, ratio = len(self._held) + len(samples), self._frame_out / self._frame_in
        due = (count - self.delay_count) * ratio + 0.5 if is_last else (count - 2 * self.delay_count - 1) * ratio
        end = max(int(due), self._given_count)
        frame_count = BATCH_FRAME_COUNT * (end // (self._frame_out * BATCH_FRAME_COUNT) + 1)
        read_count = (frame_count - 1) * self._frame_in + self._starts[-1] + self._weights.shape[1]
        source = buffers.joined("f", [self._held, samples, buffers.zeros("f", max(read_count - count, 0))])
        out = buffers.zeros("f", frame_count * self._frame_out)
        resample(self._weights, self._starts, self._frame_in, self._frame_out, source, out)
        first, (whole_frames, self._given_count) = self._given_count, divmod(end, self._frame_out)
        self._held = buffers.joined("f", [source[whole_frames * self._frame_in : count]])
        return out[first:end]


@functools.lru_cache(maxsize=4)
def _design(frame_in: int, frame_out: int, half_taps: int) -> tuple[Buffer, Buffer]:
    """A frame's outputs go in groups: the weights by group, tap and lane, and each group's first input."""
    firsts = [min(first, frame_out - GROUP_SAMPLE_COUNT) for first in range(0, frame_out, GROUP_SAMPLE_COUNT)]
    starts = [first * frame_in // frame_out + 1 for first in firsts]
    tap_count = 2 * half_taps + math.ceil((GROUP_SAMPLE_COUNT - 1) * frame_in / frame_out) + 1
    weights = buffers.zeros("f", len(firsts), tap_count, GROUP_SAMPLE_COUNT)
    offsets = [start - half_taps - first * frame_in / frame_out for first, start in zip(firsts, starts, strict=True)]
    windowed_sinc(offsets, frame_in / frame_out, half_taps, weights)
    return weights, buffers.filled("i", starts)
