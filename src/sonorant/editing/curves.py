"""Control points and the curves through them (Heid and Hawkins 1999, section 6)."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sonorant.core.checks import choice, lab_module
from sonorant.core.track_rows import STEP_S, Floats, eased
from sonorant.core.tracks import ControlPoint, Tracks
from sonorant.editing.labels import Warp

INTERPOLATIONS = ("linear", "cosine", "spline", "step")
_FOUND_POINT_TOLERANCE = 0.02  # of a parameter's largest value


def curve(point_times: Floats, point_values: Floats, times: Floats, interpolation: str) -> Floats:
    """The values at `times` of a curve through the points, level before the first and after the last."""
    kind = choice("interpolation", interpolation, INTERPOLATIONS)
    if kind == "linear" or len(point_times) < 2:
        return np.interp(times, point_times, point_values)
    if kind == "spline":  # the monotone kind, which never overshoots a point
        spline = lab_module("scipy.interpolate", "a spline").PchipInterpolator(point_times, point_values)
        values: Floats = spline(np.clip(times, point_times[0], point_times[-1]))
        return values.clip(point_values.min(), point_values.max())  # against rounding
    places = np.arange(len(point_times), dtype=np.float64)
    whole, share = np.divmod(np.interp(times + (STEP_S / 2 if kind == "step" else 0), point_times, places), 1)
    return np.interp(whole + (eased(share) if kind == "cosine" else 0), places, point_values)


def fewest_points(times: Floats, values: Floats, most: int, tolerance: float) -> list[int]:
    """Rows that stand for a track: its ends, and then whichever row straight lines miss by most."""
    chosen = sorted({0, len(times) - 1})
    misses = np.abs(values - np.interp(times, times[chosen], values[chosen]))
    while len(chosen) < most and misses[worst := int(misses.argmax())] > tolerance:
        place = int(np.searchsorted(chosen, worst))
        chosen.insert(place, worst)
        near = chosen[place - 1 : place + 2]
        rows = slice(near[0], near[-1] + 1)
        misses[rows] = np.abs(values[rows] - np.interp(times[rows], times[near], values[near]))
    return chosen


class Provenance(NamedTuple):
    """Where a stimulus's control points lie: those of the rules, wherever edits have moved them, or an editor's."""

    origin: Tracks | None = None
    moved_times: Floats | None = None  # where the origin's rows now lie
    placed: Mapping[str, Floats] = {}

    def warped(self, warp: Warp) -> Provenance:
        moved = None if self.moved_times is None else warp(self.moved_times)
        return Provenance(self.origin, moved, {name: warp(times) for name, times in self.placed.items()})

    def with_placed(self, tracks: Tracks, name: str, times: Floats, start_s: float, end_s: float) -> Provenance:
        """`times` take the place of a parameter's points between two times."""
        kept = [point.time for point in self.points(tracks, name) if not start_s <= point.time <= end_s]
        return self._replace(placed={**self.placed, name: np.unique(np.concatenate([kept, times]))})

    def points(self, tracks: Tracks, name: str) -> list[ControlPoint]:
        values = tracks[name].astype(np.float64)
        stated = self._stated(name)
        if name in self.placed:
            times = self.placed[name]
        elif stated:
            times = np.array(sorted(stated))
        else:
            tolerance = _FOUND_POINT_TOLERANCE * float(np.abs(values).max())
            times = tracks.times[fewest_points(tracks.times, values, len(values), tolerance)]
        points = []
        for time_s, value in zip(times.tolist(), np.interp(times, tracks.times, values).tolist(), strict=True):
            rule, first_value = stated.get(round(time_s, 7), ("", np.nan))
            is_unchanged = abs(value - first_value) <= 1e-3 * max(abs(value), 1)
            source = rule if is_unchanged else "edit" if stated or name in self.placed else "track"
            points.append(ControlPoint(time_s, value, source, False))
        return points

    def _stated(self, name: str) -> dict[float, tuple[str, float]]:
        if self.origin is None or self.moved_times is None or name not in self.origin.names:
            return {}
        origin = self.origin
        shown = [p for p in origin.control_points(name) if not p.is_covered and p.time <= origin.times[-1]]
        first_times = [point.time for point in shown]
        times = np.interp(first_times, origin.times, self.moved_times).tolist()
        values = np.interp(first_times, origin.times, origin[name]).tolist()
        return {round(time, 7): (point.rule, value) for time, value, point in zip(times, values, shown, strict=True)}
