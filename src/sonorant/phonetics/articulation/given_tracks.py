"""What rules may copy: values every 5 ms, measured in a recording or taken from a voice."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

FRAME_MS = 5.0
COPYABLE = ("f0", "f1", "f2", "f3", "f4", "ap", "dc", "ps")
MEASURES = (*COPYABLE, "voicing")
_LONGEST_EXCURSION_FRAMES = 6


class Measures:
    """`frames` has some of MEASURES, all of one length."""

    def __init__(self, frames: Mapping[str, Floats]) -> None:
        self.frames = frames
        self.count = max(map(len, frames.values()), default=0)

    def span(self, start_ms: float, stop_ms: float) -> slice:
        first, end = (min(max(int(-((1e-6 - ms) // FRAME_MS)), 0), self.count) for ms in (start_ms, stop_ms))
        return slice(first, end)

    def at(self, name: str, ms: float) -> float:
        values = self.frames[name]
        position = min(max(ms / FRAME_MS, 0), self.count - 1)
        frame = int(position)
        return float(values[frame] + (position - frame) * (values[min(frame + 1, self.count - 1)] - values[frame]))


def changes(values: Floats) -> Floats:
    """Each frame's greater step from a neighbour. A brief excursion counts as its steps all along."""
    steps = [0.0, *np.diff(values).tolist(), 0.0]
    sizes = [max(abs(before), abs(after)) for before, after in pairwise(steps)]
    for first, away in enumerate(steps):
        for end, back in enumerate(steps[first + 3 : first + _LONGEST_EXCURSION_FRAMES + 1], first + 3):
            if away * back < 0:
                size = min(abs(away), abs(back))
                sizes[first:end] = [max(each, size) for each in sizes[first:end]]
    return np.array(sizes[: len(values)])
