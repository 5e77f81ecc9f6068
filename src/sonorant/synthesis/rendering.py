"""Tracks of either kind to sound."""

from sonorant.core.errors import SonorantError
from sonorant.core.parameters import KLATT
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks
from sonorant.synthesis import klatt
from sonorant.synthesis.echo import with_room


def render(tracks: Tracks, *, rate: int = klatt.CORE_RATE, seed: int = 0, room: float | None = None) -> Sound:
    """The sound of Klatt or HL tracks, from their first row to their last.

    room: an echo this many dB under the voice, in place of any that the tracks have; 0 is none.

    Raises ParameterError, with the name and the time, for a value that is out of range or NaN.
    """
    check_is_tracks(tracks)
    return klatt.render(with_room(as_klatt(tracks), room), rate=rate, seed=seed)


def check_is_tracks(tracks: object) -> None:
    if not isinstance(tracks, Tracks):
        raise SonorantError(f"expected Tracks, as tracks() and read_tracks() give, not {type(tracks).__name__}")


def as_klatt(tracks: Tracks) -> Tracks:
    if tracks.parameters is KLATT:
        return tracks
    from sonorant.synthesis.hl import to_klatt  # it needs numpy

    return to_klatt(tracks)
