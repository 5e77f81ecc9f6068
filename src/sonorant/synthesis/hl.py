"""From the 13 HL parameters to Klatt parameters, by way of the air in the vocal tract. See docs/hl.md."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sonorant.core.errors import ParameterError
from sonorant.core.hl import HL, PLACES, speaker_of
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.tracks import Tracks
from sonorant.synthesis import hl_kernel

LONGEST_TRACKS_S = 3600
_LATEST_TIME_S = 1e9
_PASSED_ON = {"JT": "jitter_percent", "RM": "room_db", "UB": "upper_band_db"}


class Aerodynamics(NamedTuple):
    """The state of the circuit at each millisecond."""

    times: NDArray[np.float64]
    mouth_pressure_cm: NDArray[np.float64]
    glottis_mm2: NDArray[np.float64]
    constriction_mm2: NDArray[np.float64]
    glottal_flow: NDArray[np.float64]  # cm3/s, as are the rest
    oral_flow: NDArray[np.float64]
    nasal_flow: NDArray[np.float64]
    wall_flow: NDArray[np.float64]


def to_klatt(tracks: Tracks) -> Tracks:
    """The Klatt tracks of HL tracks. Any others are returned as they are."""
    return _run(tracks, keeps_air=False)[0] if tracks.parameters == HL else tracks


def aerodynamics(tracks: Tracks) -> Aerodynamics:
    klatt, airs = _run(tracks, keeps_air=True)
    return Aerodynamics(klatt.times[:1] + np.arange(len(airs)) / 1000, *airs.T)


def _run(tracks: Tracks, *, keeps_air: bool) -> tuple[Tracks, NDArray[np.float64]]:
    tracks.check()
    air_width = len(Aerodynamics._fields) - 1
    if not len(tracks.times):
        return Tracks.from_columns([], {}), np.zeros((0, air_width))
    if tracks.duration > LONGEST_TRACKS_S or tracks.times[-1] > _LATEST_TIME_S:
        raise ParameterError(f"HL tracks run to {tracks.times[-1]:g} s; the limit is {LONGEST_TRACKS_S} s at a time")
    times_ms = np.round(tracks.times * 1000, 6)
    first_ms = round(times_ms[0])
    frames = round(times_ms[-1]) - first_ms + 1
    constants = speaker_of(tracks).constants
    noise = np.array([constants[f"noise_{place}"] for place in PLACES], np.float32)
    defaults = np.array([parameter.default for parameter in KLATT], np.float32)
    for name, constant in _PASSED_ON.items():
        defaults[KLATT_COLUMN[name]] = constants[constant]
    row_ms, rows = np.empty(frames, np.int64), np.empty((frames, len(KLATT)), np.float32)
    airs = np.empty((frames if keeps_air else 0, air_width))
    room = np.empty((2, frames), np.float32), np.empty((2, frames), np.int8)
    values = np.ascontiguousarray(tracks.values, np.float32)
    count = hl_kernel.run(times_ms, values, constants, noise, defaults, first_ms, *room, row_ms, rows, airs)
    return Tracks(row_ms[:count] / 1000, rows[:count].copy()), airs
