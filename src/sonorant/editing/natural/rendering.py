"""A recording, changed in the ways in which some tracks differ from those of its copy."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from sonorant.analysis.formant_peaks import usual_ceiling_hz
from sonorant.analysis.signals import runs
from sonorant.core import track_rows
from sonorant.core.errors import SonorantError
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.sound import Sound
from sonorant.core.track_rows import Floats
from sonorant.core.tracks import FRAME_S, Tracks
from sonorant.editing.natural import filtering, periods
from sonorant.editing.natural.origin import Origin

FORMANTS = [KLATT_COLUMN[f"F{number}"] for number in range(1, 5)]
_BANDWIDTHS = [KLATT_COLUMN[f"B{number}"] for number in range(1, 5)]
_F0, _AV, _AH, _AF = (KLATT_COLUMN[name] for name in ("F0", "AV", "AH", "AF"))
_POSSIBLE = {*FORMANTS, *_BANDWIDTHS, _F0, _AV, _AH, _AF}
_OFF_THE_STEPS_S = 0.00013  # a track may jump at a round time
_LEAST_CHANGE = 0.02, 1e-3  # in the parameter's unit, and as a share of its value
_VOICED_DB = 10
_PITCH_RATIOS = (1 / 3, 3.0)
_NEIGHBOURS_S = 0.05  # stretches that are nearer are rebuilt as one
_STATED_SLOPE_S = 0.02


def render_natural(origin: Origin, tracks: Tracks) -> Sound:
    """At the recording's own rate and depth. The samples may pass full scale."""
    sound = origin.sound()
    rate, samples = sound.rate, as_columns(sound)
    count = len(samples) + round((origin.now_s[-1] - origin.source_s[-1]) * rate)
    times_s = np.arange(int(count / rate / FRAME_S) + 2, dtype=np.float64) * FRAME_S
    source_s = origin.source_at(times_s)
    new = track_rows.values_at(tracks, times_s + _OFF_THE_STEPS_S)
    old = track_rows.values_at(origin.tracks, origin.source_at(times_s + _OFF_THE_STEPS_S))
    is_changed = np.abs(new - old) > _LEAST_CHANGE[0] + _LEAST_CHANGE[1] * old
    is_changed[:, _F0] &= (old[:, _F0] > 0) & (old[:, _AV] > 0)
    _refuse_the_impossible(times_s, old, new, is_changed)

    ratios = np.where(is_changed[:, _F0], new[:, _F0] / np.maximum(old[:, _F0], 1), 1)
    made = retimed(sound, origin, count, ratios)
    ceiling_hz = usual_ceiling_hz(origin.tracks["F0"][origin.tracks["AV"] > _VOICED_DB])
    for first, end in runs(np.asarray(is_changed[:, FORMANTS + _BANDWIDTHS].any(axis=1))):
        rows = slice(first, end)
        copied = np.array([old[rows][:, FORMANTS], old[rows][:, _BANDWIDTHS]])
        wanted = np.array([new[rows][:, FORMANTS], new[rows][:, _BANDWIDTHS]])
        own = np.array(filtering.own_poles(made, rate, times_s[rows], copied[0], ceiling_hz))
        hz = wanted[0] + (own[0] - copied[0]) * (1 - _stated(origin, source_s[rows]))
        moved = np.array([hz.clip(filtering.LOWEST_HZ, 0.48 * rate), own[1] * wanted[1] / copied[1]])
        is_moved = is_changed[rows][:, FORMANTS] | is_changed[rows][:, _BANDWIDTHS]
        moved = np.where(is_moved, moved, own)
        made = filtering.move_formants(made, rate, np.arange(first, end), own, moved, ceiling_hz)
    low_db, high_db = _gains_db(old, new, is_changed)
    if len(frames := np.flatnonzero((low_db != 0) | (high_db != 0))):
        made = filtering.change_levels(made, rate, frames, low_db[frames], high_db[frames])
    return with_columns(sound, made)


def as_columns(sound: Sound) -> Floats:
    return sound.samples.astype(np.float64).reshape(-1, sound.channels)


def with_columns(sound: Sound, samples: Floats) -> Sound:
    return replace(sound, samples=(samples if samples.shape[1] > 1 else samples[:, 0]).astype(np.float32))


def retimed(sound: Sound, origin: Origin, count: int, ratios: Floats | None = None) -> Floats:
    """The samples on the present time axis. `ratios` multiply the pitch, frame by frame."""
    by_frame = np.ones(1) if ratios is None else ratios
    times_s = np.arange(len(by_frame), dtype=np.float64) * FRAME_S
    is_warped = np.abs(np.diff(origin.source_s - origin.now_s)) > 1e-4 * np.diff(origin.now_s) + 2e-6
    spans_s = [(origin.now_s[first], origin.now_s[end]) for first, end in runs(is_warped)]
    spans_s += [(times_s[first], times_s[end - 1]) for first, end in runs(by_frame != 1)]
    stretches: list[tuple[float, float]] = []
    for start_s, end_s in sorted(spans_s):
        if stretches and start_s < stretches[-1][1] + _NEIGHBOURS_S:
            start_s, end_s = stretches[-1][0], max(stretches.pop()[1], end_s)
        stretches.append((float(start_s), float(end_s)))
    tracks = origin.tracks
    is_voiced = (tracks["AV"] > _VOICED_DB) & (tracks["F0"] > 0)
    pitch_hz = np.append(tracks["F0"][is_voiced], 100)[: max(is_voiced.sum(), 1)]
    pitch_s = np.append(tracks.times[is_voiced], 0)[: len(pitch_hz)]

    def own_hz(at_s: Floats) -> Floats:
        return np.asarray(np.interp(at_s, pitch_s, pitch_hz) * (np.interp(at_s, tracks.times, is_voiced) >= 0.5))

    def ratio(at_s: Floats) -> Floats:
        return np.interp(at_s, times_s, by_frame)

    return periods.rebuild(as_columns(sound), sound.rate, count, stretches, origin.source_at, own_hz, ratio)


def _refuse_the_impossible(times_s: Floats, old: Floats, new: Floats, is_changed: np.ndarray) -> None:
    def refuse(rows: np.ndarray, what: str) -> None:
        if rows.any():
            raise SonorantError(
                f"a natural edit cannot {what}, as is asked at {times_s[rows.argmax()]:.3f} s; it can change F0,"
                " F1 to F4, their bandwidths, levels, durations and VOT"
            )

    for column in sorted(set(range(len(KLATT))) - _POSSIBLE):
        refuse(is_changed[:, column], f"change {KLATT[column].name}")
    for column in (_AV, _AH, _AF):
        is_added = (old[:, column] == 0) & (new[:, column] > _VOICED_DB)
        refuse(ndimage.binary_erosion(is_added, iterations=2), f"add {KLATT[column].name} where there was none")
    if not is_changed[:, _AV].any() and (old[is_changed[:, _AH], _AV] > 0).all():
        refuse(is_changed[:, _AH], "change AH within voicing")
    ratios = new[:, _F0] / np.maximum(old[:, _F0], 1)
    is_far = is_changed[:, _F0] & ((ratios < _PITCH_RATIOS[0]) | (ratios > _PITCH_RATIOS[1]))
    refuse(is_far, f"move F0 by more than a factor of {_PITCH_RATIOS[1]:g}")


def _stated(origin: Origin, source_s: Floats) -> Floats:
    """For each formant, 1 where it must reach the track's own value, however far the copy was from the recording."""
    shares = np.zeros((len(source_s), len(FORMANTS)))
    for name, start_s, end_s in origin.stated:
        if KLATT_COLUMN.get(name) in FORMANTS:
            column = FORMANTS.index(KLATT_COLUMN[name])
            shares[:, column] = np.maximum(
                shares[:, column], track_rows.plateau(source_s, start_s, end_s, _STATED_SLOPE_S)
            )
    return shares


def _gains_db(old: Floats, new: Floats, is_changed: np.ndarray) -> tuple[Floats, Floats]:
    """Of the low band and of the high. Each follows the source that fills it."""
    sources = [_AV, _AH, _AF]
    is_on = old[:, sources] > 0
    changes_db = np.where(new[:, sources] > 0, new[:, sources] - old[:, sources], -100) * is_changed[:, sources]
    low_db = np.select(list(is_on.T), list(changes_db.T), 0.0)
    return low_db, np.where(is_on[:, 2], changes_db[:, 2], low_db)
