"""Cutting stimuli and joining the pieces, with the parameters smoothed across each join."""

import functools
from collections.abc import Sequence

import numpy as np

from sonorant.core import track_rows
from sonorant.core.errors import SonorantError
from sonorant.core.hl import speaker_of
from sonorant.core.sound import Sound
from sonorant.editing.edits import Material
from sonorant.editing.labels import SLACK_S, clipped, shifted, warped

_SWITCH_S = 0.002  # a source that is on at only one side of a join fades over this long


def cut(made: Material, start_s: float, end_s: float) -> Material:
    tracks = track_rows.excerpt(made.tracks, start_s, end_s)
    excerpt = Material(tracks, clipped(made.labels, start_s, end_s), resonance=made.resonance)
    return excerpt.remade(lambda: _natural([(made, start_s, end_s)], 0), made)


def _natural(pieces: Sequence[tuple[Material, float, float]], smooth_s: float) -> Sound:
    from sonorant.editing.natural.combining import joined  # it needs scipy

    sounds = [(made.natural(), start_s, end_s) for made, start_s, end_s in pieces]
    if pieces[-1][2] > pieces[-1][0].tracks.duration - SLACK_S:  # a recording runs on for part of a frame
        sounds[-1] = (*sounds[-1][:2], sounds[-1][0].duration)
    return joined(sounds, smooth_s)


def alike(first: Material, second: Material) -> tuple[Material, Material]:
    """Both as HL tracks, if they are that and share a speaker; otherwise both as Klatt tracks."""
    a, b = first.tracks, second.tracks
    if a.parameters == b.parameters and speaker_of(a) == speaker_of(b):
        return first, second
    return first.as_klatt(), second.as_klatt()


def join(first: Material, second: Material, smooth_s: float) -> Material:
    """Each side bends over `smooth_s` to meet the other halfway."""
    first, second = alike(first, second)
    join_s = first.tracks.duration
    times = np.concatenate([first.tracks.times, second.tracks.times + join_s])
    tracks = track_rows.with_rows(first.tracks, times, np.concatenate([first.tracks.values, second.tracks.values]))
    if smooth_s:
        edges = join_s + np.array([-smooth_s, -_SWITCH_S, _SWITCH_S, smooth_s])
        tracks = track_rows.with_times(tracks, [*edges, *track_rows.frames(edges[0], edges[-1])])
        values = tracks.values.astype(np.float64)
        last, next_ = first.tracks.values[-1], second.tracks.values[0]
        sides = np.where(tracks.times > join_s + track_rows.STEP_S / 2, -1, 1)
        distances_s = np.abs(tracks.times - join_s)
        for column in np.flatnonzero(last != next_).tolist():
            parameter, old = tracks.parameters[column], values[:, column]
            can_be_off = track_rows.can_be_off(tracks, column)
            is_switch = can_be_off and min(last[column], next_[column]) == 0
            if parameter.name == "SS" or (is_switch and parameter.name in track_rows.PITCHES):
                continue
            bend = sides * (1 - track_rows.eased(distances_s / (_SWITCH_S if is_switch else smooth_s)))
            new = np.clip(old + bend * (next_[column] - last[column]) / 2, parameter.low, parameter.high)
            values[:, column] = np.where(old == 0, 0, new) if can_be_off and not is_switch else new
        tracks = track_rows.with_rows(tracks, tracks.times, values)
    joined = Material(tracks, first.labels + shifted(second.labels, join_s))
    return joined.warped(lambda times: times)  # which checks the length


def join_all(pieces: Sequence[tuple[Material, float, float]], smooth_s: float) -> Material:
    """Stretches, each with its start and end, one after another."""
    kept = [piece for piece in pieces if piece[2] - piece[1] >= SLACK_S]
    if not kept:
        raise SonorantError("nothing is left to splice")
    whole = functools.reduce(lambda first, second: join(first, second, smooth_s), (cut(*piece) for piece in kept))
    return whole.remade(lambda: _natural(kept, smooth_s), *(made for made, _, _ in kept))


def graft(
    host: Material, start_s: float, end_s: float, piece: tuple[Material, float, float], smooth_s: float
) -> Material:
    """A word or a syllable of the host that loses only a part stays one word or syllable."""
    made = join_all([(host, 0, start_s), piece, (host, end_s, host.tracks.duration)], smooth_s)
    lag_s = made.tracks.duration - host.tracks.duration
    around = [
        label
        for label in host.labels
        if label.kind != "segment"
        and max(label.start, start_s) < min(label.end, end_s) + SLACK_S * (1 if start_s == end_s else -1)
        and (label.start < start_s - SLACK_S or label.end > end_s + SLACK_S)
    ]
    kept = warped(around, lambda times: times + np.interp(times, [start_s, end_s], [0, lag_s]))
    others = (a for a in made.labels if not any(a.kind == b.kind and b.start <= a.middle <= b.end for b in kept))
    return made._replace(labels=tuple(sorted((*kept, *others), key=lambda label: label.middle)))
