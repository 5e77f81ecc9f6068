"""Changes to a stretch of tracks. Each is complete within the stretch, and fades out on either side of it."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sonorant.core import track_rows
from sonorant.core.checks import number, shown, whole_number
from sonorant.core.errors import ParameterError, SonorantError, SonorantWarning
from sonorant.core.hl import HL
from sonorant.core.parameters import KLATT_COLUMN
from sonorant.core.sound import Sound
from sonorant.core.track_rows import LONGEST_S, STEP_S, Floats
from sonorant.core.tracks import Tracks
from sonorant.editing.curves import Provenance, curve, fewest_points
from sonorant.editing.labels import SLACK_S, Label, Warp, of_kind, warped
from sonorant.editing.natural.origin import Origin
from sonorant.synthesis.hl import to_klatt

SMOOTH_MS = 20.0
_LARGEST = 1e6


class Material(NamedTuple):
    """All that a stimulus is made of."""

    tracks: Tracks
    labels: tuple[Label, ...] = ()
    provenance: Provenance = Provenance()
    resonance: str = "off"
    origin: Origin | None = None  # if it is a recording's copy

    def natural(self) -> Sound:
        """The recording itself, with the edits that the tracks have had."""
        if self.origin is None:
            raise SonorantError(
                "natural edits need a recording that was copied by the method 'fit', and not a text or a parameter file"
            )
        from sonorant.editing.natural.rendering import render_natural  # it needs scipy

        return render_natural(self.origin, self.tracks)

    def remade(self, make: Callable[[], Sound], *parts: "Material") -> "Material":
        """With a natural sound that is put together from that of its parts, if they all have one."""
        return self._replace(origin=Origin.of(make, self.tracks) if all(part.origin for part in parts) else None)

    def stating(self, name: str, start_s: float, end_s: float) -> "Material":
        return self._replace(origin=self.origin and self.origin.stating(name, start_s, end_s))

    def as_klatt(self) -> "Material":
        if self.tracks.parameters != HL:
            return self
        klatt = to_klatt(self.tracks)
        # The mapping works in whole milliseconds, and the labels need the end where it was.
        return self._replace(tracks=track_rows.excerpt(klatt, 0, self.tracks.duration), provenance=Provenance())

    def having(self, names: Sequence[str]) -> "Material":
        """HL tracks are mapped to Klatt's when an edit names one of Klatt's parameters."""
        if not names:
            raise SonorantError("name at least one parameter, such as F2")
        made = self.as_klatt() if any(isinstance(name, str) and name in KLATT_COLUMN for name in names) else self
        for name in names:
            track_rows.column_of(made.tracks, name)
        return made

    def warped(self, warp: Warp) -> "Material":
        tracks = track_rows.with_rows(self.tracks, warp(self.tracks.times), self.tracks.values)
        if tracks.duration > LONGEST_S:
            raise SonorantError(f"a stimulus may last {LONGEST_S} s, and this one would last {tracks.duration:.0f} s")
        origin = self.origin and self.origin.moved(self.tracks.times, tracks.times)
        return Material(tracks, warped(self.labels, warp), self.provenance.warped(warp), self.resonance, origin)


Change = Callable[[Floats, Floats], Floats]  # from times and old values to new values


def smoothing_s(smooth_ms: float) -> float:
    return number("smooth_ms", smooth_ms, 0, 10_000) / 1000


def change(
    made: Material,
    start_s: float,
    end_s: float,
    changes: Mapping[str, Change],
    smooth_ms: float,
    knots: Sequence[float] = (),
) -> Material:
    slope_s = max(smoothing_s(smooth_ms), STEP_S)
    made = made.having(list(changes))
    edges = [start_s - slope_s, start_s, end_s, end_s + slope_s]
    tracks = track_rows.with_times(made.tracks, np.concatenate([edges, knots, track_rows.frames(edges[0], edges[-1])]))
    weights = track_rows.plateau(tracks.times, start_s, end_s, slope_s - STEP_S)
    values = tracks.values.copy()
    for name, make in changes.items():
        column = track_rows.column_of(tracks, name)
        old = values[:, column].astype(np.float64)
        new = make(tracks.times, old)
        shares = weights
        if name in track_rows.PITCHES:  # there is no glide between a pitch and none
            shares = np.where((old == 0) | (new == 0), np.floor(weights), weights)
        if name == "SS":
            shares = np.floor(weights)
        parameter = tracks.parameters[column]
        mixed = old + shares * (new - old)
        values[:, column] = np.where(weights < 1, np.clip(mixed, parameter.low, parameter.high), mixed)
    edited = track_rows.with_rows(tracks, tracks.times, values)
    edited.check()
    if any(name in track_rows.PITCHES for name in changes):  # the tones there no longer describe the pitch
        stale = [label for label in of_kind(made.labels, "tone") if start_s <= label.inner_start <= end_s]
        made = made._replace(labels=tuple(own for own in made.labels if own.kind != "target" and own not in stale))
    return made._replace(tracks=edited)


def _amounts(name: str, amount: object, start_s: float, end_s: float) -> Callable[[Floats], Floats]:
    """One number, or several that are spread evenly over the stretch."""
    amount = amount.tolist() if isinstance(amount, np.ndarray) else amount
    given = amount if isinstance(amount, list | tuple) else [amount]
    if not given:
        raise ParameterError(f"{name} needs a number, or a list of numbers")
    amounts = [number(name, value, -_LARGEST, _LARGEST) for value in given]
    return lambda times: np.interp(times, np.linspace(start_s, end_s, len(amounts)), amounts)


def arithmetic(
    made: Material, start_s: float, end_s: float, operation: str, amounts: Mapping[str, object], smooth_ms: float
) -> Material:
    """Set, shift or scale. The last two leave a source off where it is off."""
    made = made.having(list(amounts))

    def make(name: str) -> Change:
        amount = _amounts(name, amounts[name], start_s, end_s)
        column = track_rows.column_of(made.tracks, name)
        is_level = made.tracks.parameters[column].unit == "dB"

        def apply(times: Floats, old: Floats) -> Floats:
            if operation == "set":
                return amount(times)
            new = old + amount(times) if operation == "shift" else old * amount(times)
            new = np.maximum(new, 0) if is_level else new
            return np.where(old == 0, 0, new) if track_rows.can_be_off(made.tracks, column) else new

        return apply

    changes = {name: make(name) for name in amounts}
    inside = track_rows.values_at(made.tracks, np.linspace(start_s, end_s, 201))
    for name in amounts if operation != "set" else ():
        column = track_rows.column_of(made.tracks, name)
        if track_rows.can_be_off(made.tracks, column) and not inside[:, column].any():
            message = f"{name} is off from {start_s:.3f} to {end_s:.3f} s, so to {operation} it changes nothing there"
            warnings.warn(message, SonorantWarning, stacklevel=3)
    for name in amounts if operation == "set" else ():
        made = made.stating(name, start_s, end_s)
    knots = [time for amount in amounts.values() for time in np.linspace(start_s, end_s, np.size(amount))]  # type: ignore[arg-type]
    return change(made, start_s, end_s, changes, smooth_ms, knots)


def draw(made: Material, name: str, points: object, interpolation: str, smooth_ms: float) -> Material:
    made = made.having([name])
    try:
        times, values = np.array(points, np.float64).T.copy()
        is_valid = times.ndim == 1 and np.isfinite(times + values).all()
    except (TypeError, ValueError):
        is_valid = False
    if not is_valid:
        raise SonorantError(f"points must be (seconds, value) pairs, not {shown(points)}")
    order = np.argsort(times, kind="stable")
    times, values = track_rows.rising(times[order]), values[order]
    if times[0] < -SLACK_S or times[-1] > made.tracks.duration + SLACK_S:
        raise SonorantError(f"the points' times must lie from 0 to {made.tracks.duration:.3f} s")

    def apply(at: Floats, old: Floats) -> Floats:
        new = curve(times, values, at, interpolation)
        return np.where(old == 0, 0, new) if name in track_rows.PITCHES and made.tracks[name].any() else new

    knots = [*times, *(times - STEP_S if interpolation == "step" else ())]
    provenance = made.provenance.with_placed(made.tracks, name, times, times[0], times[-1])
    made = made.stating(name, times[0], times[-1])
    return change(made, times[0], times[-1], {name: apply}, smooth_ms, knots)._replace(provenance=provenance)


def drag(made: Material, name: str, time_s: float, value: float, reach_ms: float | None) -> Material:
    """The track keeps its shape, plus a bump that dies out at the neighbouring control points."""
    made = made.having([name])
    time_s = number("the time", time_s, 0, made.tracks.duration + SLACK_S)
    offset = number(name, value, -_LARGEST, _LARGEST) - made.tracks.at(name, time_s)
    if reach_ms is None:
        times = [point.time for point in made.provenance.points(made.tracks, name)]
        least_s = SMOOTH_MS / 1000
        before_s = max(time_s - max((t for t in times if t < time_s - 1e-3), default=0), least_s)
        after_s = max(min((t for t in times if t > time_s + 1e-3), default=made.tracks.duration) - time_s, least_s)
    else:
        before_s = after_s = number("reach_ms", reach_ms, 1, 1000 * LONGEST_S) / 1000
    parameter = made.tracks.parameters[track_rows.column_of(made.tracks, name)]
    number(name, value, parameter.low, parameter.high)

    def apply(at: Floats, old: Floats) -> Floats:
        bump = 1 - track_rows.eased(np.maximum((time_s - at) / before_s, (at - time_s) / after_s))
        new = np.clip(old + offset * bump, parameter.low, parameter.high)
        return np.where(old == 0, 0, new) if name in track_rows.PITCHES else new

    provenance = made.provenance.with_placed(made.tracks, name, np.array([time_s]), time_s - 1e-3, time_s + 1e-3)
    moved = change(made, time_s - before_s, time_s + after_s, {name: apply}, 0, [time_s])
    return moved._replace(provenance=provenance)


def stylize(
    made: Material, start_s: float, end_s: float, name: str, points: int | None, tolerance: float | None, kind: str
) -> Material:
    if points is None and tolerance is None:
        raise SonorantError("stylize needs points= (how many to keep) or tolerance= (the largest error)")
    made = made.having([name])
    part = track_rows.excerpt(made.tracks, start_s, end_s)
    is_used = part[name] > 0 if name in track_rows.PITCHES else np.ones(len(part.times), bool)
    times, values = part.times[is_used] + start_s, part[name][is_used].astype(np.float64)
    if not len(times):
        return made
    most = len(times) if points is None else whole_number("points", points, 2, 100_000)
    chosen = fewest_points(times, values, most, 0 if tolerance is None else number("tolerance", tolerance, 0, _LARGEST))
    return draw(made, name, np.column_stack([times[chosen], values[chosen]]), kind, 0)


def rejoin(made: Material, start_s: float, end_s: float, name: str, kind: str) -> Material:
    """The same control points, with another curve through them."""
    made = made.having([name])
    inner = [point.time for point in made.provenance.points(made.tracks, name) if start_s < point.time < end_s]
    times = np.array([start_s, *inner, end_s])
    values = track_rows.values_at(made.tracks, times)[:, track_rows.column_of(made.tracks, name)]
    points = np.column_stack([times, values])[(values > 0) | (name not in track_rows.PITCHES)]
    return draw(made, name, points, kind, 0) if len(points) else made


def delay(made: Material, start_s: float, end_s: float, name: str, delay_ms: float, smooth_ms: float) -> Material:
    """One parameter runs late by a fixed time, and catches up outside the stretch."""
    made = made.having([name])
    delay_s = number(f"the delay of {name}", delay_ms, -10_000, 10_000) / 1000
    slope_s = max(smoothing_s(smooth_ms), STEP_S)
    old = [start_s - slope_s + min(delay_s, 0), start_s, end_s, end_s + slope_s + max(delay_s, 0)]
    source = track_rows.with_times(made.tracks, old)

    def warp(times: Floats) -> Floats:
        return times + np.interp(times, old, [0, delay_s, delay_s, 0])

    late = track_rows.with_rows(source, warp(source.times), source.values)
    tracks = track_rows.with_times(source, late.times)
    moved = track_rows.values_at(late, tracks.times)[:, track_rows.column_of(tracks, name)]
    point_times = warp(np.array([point.time for point in made.provenance.points(made.tracks, name)]))
    provenance = made.provenance._replace(placed={**made.provenance.placed, name: point_times.clip(0, tracks.duration)})
    edited = tracks.with_columns({name: moved})
    return made._replace(tracks=track_rows.with_rows(edited, edited.times, edited.values), provenance=provenance)


def retime(made: Material, old_s: Sequence[float], new_s: Sequence[float]) -> Material:
    """Move some times to others, stretching evenly between them. What comes after the last keeps its pace."""
    lags_s = np.subtract(new_s, old_s)
    made = made._replace(tracks=track_rows.with_times(made.tracks, old_s))
    return made.warped(lambda times: times + np.interp(times, old_s, lags_s))


def set_duration(made: Material, start_s: float, end_s: float, duration_s: float, keep_edges_ms: float) -> Material:
    """Releases keep their length, and so their VOT, unless they would fill nearly all of the new duration."""
    if end_s - start_s < SLACK_S:
        raise SonorantError("the selection is empty, so it cannot be stretched")
    edge_s = number("keep_edges_ms", keep_edges_ms, 0, 10_000) / 1000
    edges = [(start_s, start_s + edge_s), (end_s - edge_s, end_s)]
    releases = [(label.inner_start, label.end) for label in of_kind(made.labels, "segment")]
    for kept in (np.clip(edges + releases, start_s, end_s), np.clip(edges, start_s, end_s)):
        knots = np.unique(kept)
        middles, lengths_s = (knots[1:] + knots[:-1]) / 2, np.diff(knots)
        is_kept = np.zeros(len(middles), bool)
        for first, last in np.searchsorted(middles, kept):
            is_kept[first:last] = True
        kept_s, free_s = lengths_s[is_kept].sum(), lengths_s[~is_kept].sum()
        if free_s > SLACK_S and kept_s < 0.9 * duration_s:
            lengths_s[~is_kept] *= (duration_s - kept_s) / free_s
            return retime(made, knots.tolist(), [start_s, *(start_s + np.cumsum(lengths_s))])
    raise SonorantError(f"edges of {keep_edges_ms:g} ms leave nothing of the selection to stretch")
