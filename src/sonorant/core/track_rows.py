"""Arithmetic on the rows of tracks. Here times always rise: the two rows of a step lie a microsecond apart."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sonorant.core.checks import shown
from sonorant.core.errors import ParameterError
from sonorant.core.tracks import FRAME_S, Tracks

Floats = NDArray[np.float64]

STEP_S = 1e-6
LONGEST_S = 600
PITCHES = ("F0", "f0")


def with_rows(tracks: Tracks, times: Floats, values: NDArray[np.floating]) -> Tracks:
    """Tracks of the same kind and speaker."""
    return replace(tracks, times=rising(times), values=values.astype(np.float32, copy=False), _find_points=None)


def rising(times: Floats) -> Floats:
    if (np.diff(times) > STEP_S / 2).all():
        return times
    ramp = np.arange(len(times)) * STEP_S
    pushed: Floats = np.maximum.accumulate(times - ramp) + ramp
    return np.where(pushed - times > STEP_S / 100, pushed, times)


def merged(times: Floats, more: ArrayLike) -> Floats:
    """`times`, with those of `more` that are new and lie within them."""
    extra = np.unique(np.asarray(more, np.float64))
    extra = extra[(extra > times[0]) & (extra < times[-1])]
    later = np.searchsorted(times, extra)
    is_new = np.minimum(times[later] - extra, extra - times[later - 1]) > STEP_S * 0.6
    is_new &= np.diff(extra, prepend=-1) > STEP_S * 0.6
    return np.insert(times, later[is_new], extra[is_new])


def frames(start_s: float, end_s: float) -> Floats:
    """Every whole frame between two times."""
    return np.arange(np.ceil(start_s / FRAME_S), np.floor(end_s / FRAME_S) + 1, dtype=np.float64) * FRAME_S


def values_at(tracks: Tracks, times: ArrayLike) -> Floats:
    """A row for each time, as the synthesizer would have it. The first and last rows hold beyond the ends."""
    places = np.interp(np.asarray(times, np.float64), tracks.times, np.arange(len(tracks.times)))
    earlier = places.astype(int)
    before = tracks.values[earlier].astype(np.float64)
    after = tracks.values[np.minimum(earlier + 1, len(tracks.times) - 1)]
    shares = places - earlier
    values: Floats = before + shares[:, None] * (after - before)
    # A pitch of 0 means no voicing, not a low pitch to glide from.
    pitch = next((column for column, parameter in enumerate(tracks.parameters) if parameter.name in PITCHES), None)
    if pitch is not None:
        is_edge = (shares > 0) & (np.minimum(before[:, pitch], after[:, pitch]) == 0)
        values[is_edge, pitch] = np.maximum(before[is_edge, pitch], after[is_edge, pitch])
    return values


def with_times(tracks: Tracks, more: ArrayLike) -> Tracks:
    times = merged(tracks.times, more)
    return with_rows(tracks, times, values_at(tracks, times))


def excerpt(tracks: Tracks, start_s: float, end_s: float) -> Tracks:
    """The rows between two times, on an axis that starts at 0."""
    inner = tracks.times[(tracks.times > start_s + STEP_S / 2) & (tracks.times < end_s - STEP_S / 2)]
    times = np.concatenate([[start_s], inner, [end_s]])
    return with_rows(tracks, times - start_s, values_at(tracks, times))


def eased(shares: ArrayLike) -> Floats:
    """Half a cosine from 0 to 1, level at both ends."""
    curve: Floats = (1 - np.cos(np.pi * np.clip(shares, 0, 1))) / 2
    return curve


def plateau(times: Floats, start_s: float, end_s: float, slope_s: float) -> Floats:
    """1 from the start to the end, and falling to 0 over `slope_s` on either side."""
    outside_s = np.maximum(start_s - times, times - end_s) - STEP_S * 0.7
    return 1 - eased(outside_s / max(slope_s, STEP_S / 10))


def column_of(tracks: Tracks, name: str) -> int:
    if name not in tracks.names:
        raise ParameterError(f"no parameter is named {shown(name)}; there are {', '.join(tracks.names)}")
    return tracks.names.index(name)


def can_be_off(tracks: Tracks, column: int) -> bool:
    """Whether 0 switches something off, rather than being a small value."""
    parameter = tracks.parameters[column]
    return parameter.name in PITCHES or (parameter.unit == "dB" and parameter.name != "TL")
