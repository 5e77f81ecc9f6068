"""What ties tracks to the recording that they copy."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sonorant.core.sound import Sound
from sonorant.core.track_rows import Floats
from sonorant.core.tracks import Tracks


class Origin(NamedTuple):
    """Whatever the present tracks have that these do not, at the matching time, is an edit."""

    sound: Callable[[], Sound]  # made only if it is asked for
    tracks: Tracks  # of that sound, on its own time axis
    now_s: Floats
    source_s: Floats  # where each of those times lies in the sound
    stated: tuple[tuple[str, float, float], ...] = ()  # formants that were set and not shifted, with source times

    @staticmethod
    def of(make: Callable[[], Sound], tracks: Tracks) -> Origin:
        ends_s = np.array([0.0, tracks.duration])
        return Origin(functools.cache(make), tracks, ends_s, ends_s)

    def source_at(self, times_s: Floats) -> Floats:
        """Beyond the ends, time keeps its pace."""
        return np.asarray(times_s + np.interp(times_s, self.now_s, self.source_s - self.now_s))

    def moved(self, old_s: Floats, new_s: Floats) -> Origin:
        return self._replace(now_s=new_s, source_s=self.source_at(old_s))

    def stating(self, name: str, start_s: float, end_s: float) -> Origin:
        first_s, last_s = self.source_at(np.array([start_s, end_s])).tolist()
        return self._replace(stated=(*self.stated, (name, first_s, last_s)))

    def shares_sound(self, other: Origin) -> bool:
        if self.sound is other.sound:
            return True
        return np.array_equal(self.tracks.values, other.tracks.values) and np.array_equal(
            self.sound().samples, other.sound().samples
        )
