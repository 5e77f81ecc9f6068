"""Changes to the whole voice, made on its tracks: tract length, breathiness, roughness, whisper and loudness."""

from typing import NamedTuple

from sonorant.core import buffers
from sonorant.core.tracks import Tracks, time_buffer, value_buffer


class Quality(NamedTuple):
    tract_length_percent: float = 100
    breathiness_percent: float = 0
    roughness_percent: float = 0
    whisper_percent: float = 0

    def apply(self, tracks: Tracks) -> Tracks:
        if self == _UNCHANGED:
            return tracks
        from sonorant.phonetics import track_changes

        changed = _copy_of(tracks)
        values = value_buffer(changed)
        if self.tract_length_percent != 100:
            track_changes.scale_formants(values, 100 / self.tract_length_percent)
        if self.breathiness_percent:
            track_changes.make_breathy(values, self.breathiness_percent / 100)
        if self.roughness_percent:
            track_changes.make_rough(values, self.roughness_percent / 100)
        if self.whisper_percent:
            track_changes.make_whispered(values, self.whisper_percent / 100)
        track_changes.hold_in_range(values)
        return changed


_UNCHANGED = Quality()


def with_gains(tracks: Tracks, points: list[tuple[float, float]]) -> Tracks:
    """The sources turned up or down, in straight lines through (seconds from the first row, dB)."""
    if not points:
        return tracks
    from sonorant.phonetics import track_changes

    changed = _copy_of(tracks)
    track_changes.add_gains(time_buffer(changed), value_buffer(changed), points)
    return changed


def _copy_of(tracks: Tracks) -> Tracks:
    """With values of its own, for the kernels to change in place."""
    values = buffers.joined("f", [buffers.contiguous(value_buffer(tracks), "f")], len(tracks.parameters))
    return Tracks(time_buffer(tracks), values, tracks.parameters, tracks.control_points)
