"""Straight lines through points, as contours are drawn."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence


def interpolate(places: Iterable[float], xs: Sequence[float], ys: Sequence[float]) -> list[float]:
    """The height at each place of the line through the points, whose `xs` rise. It is level beyond its ends."""
    heights = []
    for place in places:
        after = bisect_right(xs, place)
        if 0 < after < len(xs):
            slope = (ys[after] - ys[after - 1]) / (xs[after] - xs[after - 1])
            heights.append(slope * (place - xs[after - 1]) + ys[after - 1])
        else:
            heights.append(ys[-1 if after else 0])
    return heights
