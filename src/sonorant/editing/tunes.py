"""A step between two stated tunes: each target moves in time and in height, so a peak slides and does not fade."""

from collections.abc import Sequence

import numpy as np

from sonorant.core.track_rows import Floats
from sonorant.editing.labels import Label, of_kind


def tune_shift_st(ends: Sequence[Sequence[Label]], share: float, times_s: Floats) -> Floats:
    """What turns a plain mixture of two contours into that step. Both ends' labels are on the step's time axis."""
    lines = [_targets(labels) for labels in ends]

    def height_st(line: dict[object, tuple[float, float]], at_s: Floats | float) -> Floats:
        return np.asarray(np.interp(at_s, *np.array(sorted(line.values())).T))

    moved: dict[object, tuple[float, float]] = {}
    for key, (time_s, _) in (lines[0] | lines[1]).items():  # a target that one end lacks lies on that end's line
        first, second = (np.array(line.get(key) or (time_s, height_st(line, time_s))) for line in lines)
        moved[key] = tuple(first + share * (second - first))
    return height_st(moved, times_s) - (1 - share) * height_st(lines[0], times_s) - share * height_st(lines[1], times_s)


def _targets(labels: Sequence[Label]) -> dict[object, tuple[float, float]]:
    """The time and the semitones of each, by its syllable and its role there."""
    starts_s = [label.inner_start for label in of_kind(labels, "syllable")]
    return {
        (int(np.searchsorted(starts_s, label.middle)), label.text): (label.inner_start, 12 * np.log2(label.pitch_hz))
        for label in of_kind(labels, "target")
        if label.pitch_hz > 0
    }
