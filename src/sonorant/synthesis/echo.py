"""The `room` keyword: the echo of a small room, set in tracks of either kind."""

from array import array
from dataclasses import replace

from sonorant.core import buffers
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.tracks import Tracks, time_buffer, value_buffer

_AS_STRONG_DB = 60  # the RM of an echo with the voice's own energy


def echo_level_db(room: float) -> float:
    """RM for an echo that lies `room` dB under the voice. The sign makes no difference, and 0 is no echo."""
    from sonorant.core.checks import number

    under_db = abs(number("room, the echo's dB under the voice,", room, -_AS_STRONG_DB, _AS_STRONG_DB))
    return _AS_STRONG_DB - under_db if under_db else 0.0


def with_room(tracks: Tracks, room: float | None) -> Tracks:
    """None leaves the tracks with whatever echo they have."""
    if room is None:
        return tracks
    level_db = echo_level_db(room)
    if tracks.parameters != KLATT:
        return _with_speakers_room(tracks, level_db)
    rows = buffers.contiguous(value_buffer(tracks), "f")
    if not len(rows) or rows.shape[1:] != (len(KLATT),):  # a synthesizer says what is wrong
        return tracks
    values = buffers.joined("f", [rows], len(KLATT))
    values.cast("B").cast("f")[KLATT_COLUMN["RM"] :: len(KLATT)] = array("f", [level_db]) * len(rows)
    return Tracks(time_buffer(tracks), values, KLATT, tracks._find_points)


def _with_speakers_room(tracks: Tracks, level_db: float) -> Tracks:
    from sonorant.core.hl import HLTracks, speaker_of  # it needs numpy

    speaker = speaker_of(tracks)
    speaker = replace(speaker, changes={**speaker.changes, "room_db": level_db})
    return HLTracks(tracks.times, tracks.values, tracks.parameters, tracks._find_points, speaker)
