"""A stimulus part of the way from one to another."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from sonorant.core import track_rows
from sonorant.core.sound import Sound
from sonorant.core.track_rows import Floats
from sonorant.editing.correspondence import match
from sonorant.editing.edits import Material
from sonorant.editing.labels import SLACK_S, Label, of_kind, warped
from sonorant.editing.tunes import tune_shift_st

TIMING = "duration"  # named among the parameters

Conversion = Callable[[Floats], Floats]
# From Hz and back. Bark is Traunmueller's formula, and the ERB number Glasberg and Moore's.
SCALES: dict[str, tuple[Conversion, Conversion]] = {
    "hz": (lambda hz: hz, lambda hz: hz),
    "bark": (lambda hz: 26.81 * hz / (1960 + hz) - 0.53, lambda z: 1960 * (z + 0.53) / (26.28 - z)),
    "erb": (lambda hz: 21.4 * np.log10(1 + 0.00437 * hz), lambda cams: (10 ** (cams / 21.4) - 1) / 0.00437),
    "semitones": (lambda hz: 12 * np.log2(np.maximum(hz, 1e-3)), lambda semitones: 2 ** (semitones / 12)),
}
# Stevens's law. In equal steps of dB, two noises that each end lacks would both be all but gone in the middle.
_LOUDNESS: tuple[Conversion, Conversion] = (lambda db: 10 ** (0.03 * db), lambda size: np.log10(size) / 0.03)
_HANDOVER_S = 0.02
_LEAST_LAG_S, _LEAST_DIFFERENCE = 0.0005, 0.005


class Blender:
    """Two stimuli of one kind, matched once, for any number of steps between them."""

    def __init__(self, first: Material, second: Material, scale: str, *, noise_by_loudness: bool) -> None:
        self.ends = first, second
        self.path = path = match(first, second)
        # A place on the path is the sum of its two times, which rises even where one of them stands still.
        self._places = path.first + path.second
        own_places = [self._place_of(made.tracks.times, side) for side, made in enumerate(self.ends)]
        places = np.unique(np.concatenate([self._places[[0, -1]], own_places[0]]))
        places = track_rows.merged(track_rows.merged(places, own_places[1]), self._places)
        self._times = [np.interp(places, self._places, side) for side in path]
        self._values = [
            track_rows.values_at(made.tracks, times) for made, times in zip(self.ends, self._times, strict=True)
        ]
        self._owned = [self._ownership(places, lacking) for lacking in path[::-1]]
        self._conversions: list[tuple[list[int], Conversion, Conversion]] = []
        self._prepare(scale, noise_by_loudness)

    def _place_of(self, times: Floats, side: int) -> Floats:
        return np.interp(times, self.path[side], self._places)

    def _ownership(self, places: Floats, lacking: Floats) -> Floats:
        """1 inside the segments that only one end has. They shrink, but keep their own values."""
        is_still = np.diff(lacking) < SLACK_S
        owned = np.zeros(len(places))
        for first, last in np.flatnonzero(np.diff(is_still, prepend=False, append=False)).reshape(-1, 2):
            start, end = self._places[first], self._places[last]
            owned += track_rows.eased(np.minimum(places - start, end - places) / min(_HANDOVER_S, (end - start) / 2))
        return owned

    def _prepare(self, scale: str, noise_by_loudness: bool) -> None:
        tracks = self.ends[0].tracks
        named = list(enumerate(tracks.parameters))
        frequencies = [column for column, p in named if p.unit == "Hz" and not p.name.startswith("B")]
        noises = [column for column, p in named if p.name.startswith("A") and p.name != "AV"]
        self._conversions = [(frequencies, *SCALES[scale]), (noises if noise_by_loudness else [], *_LOUDNESS)]
        self._pitch = pitch = next(column for column, p in named if p.name in track_rows.PITCHES)
        pitches = [values[:, pitch].copy() for values in self._values]
        for values, own, other in zip(self._values, pitches, pitches[::-1], strict=True):
            values[:, pitch] = np.where(own > 0, own, other)
            if "AV" in tracks.names:
                values[own == 0, tracks.names.index("AV")] = 0
        self._converted = [values.copy() for values in self._values]
        for columns, there, _ in self._conversions:
            for values in self._converted:
                values[:, columns] = there(values[:, columns])
        self._limits = np.array([(p.low, p.high) for p in tracks.parameters]).T

    def moves(self, name: str) -> bool:
        """Whether the ends differ in a parameter by enough to be measured."""
        if name == TIMING:
            return bool(np.abs(self._times[0] - self._times[1]).max() > _LEAST_LAG_S)
        first, second = (own[:, self.ends[0].tracks.names.index(name)] for own in self._values)
        return not np.allclose(first, second, rtol=_LEAST_DIFFERENCE, atol=_LEAST_DIFFERENCE)

    def labels_at(self, shares: Mapping[str, float], rest: float) -> tuple[Label, ...]:
        timing = shares.get(TIMING, rest)
        labels = self._labels(timing, int(np.mean([timing, *shares.values()]) > 0.5))
        return tuple(label for label in labels if label.kind != "target")

    def at(
        self, shares: Mapping[str, float], rest: float, local: Sequence[tuple[float, float, float]] = ()
    ) -> Material:
        """`shares` run from 0 (the first) to 1, by parameter. Any that is not named stands at `rest`.

        `local` are stretches of the first end, each with a share that takes the place of `rest` there.
        """
        names = self.ends[0].tracks.names
        timing = shares.get(TIMING, rest)
        by_column = np.array([shares.get(name, rest) for name in names])
        if timing in (0, 1) and (by_column == timing).all():
            return self.ends[int(timing)]
        rests = np.full(len(self._times[0]), float(rest))
        for start_s, end_s, share in local:
            rests += (share - rest) * track_rows.plateau(self._times[0], start_s, end_s, _HANDOVER_S)
        is_steady = np.array([name in shares or name in track_rows.PITCHES for name in names])
        shared = 1 - self._owned[0] - self._owned[1]
        weights = np.where(is_steady, by_column, rests[:, None]) * shared[:, None] + self._owned[1][:, None]
        values = self._converted[0] + weights * (self._converted[1] - self._converted[0])
        for columns, _, back in self._conversions:
            values[:, columns] = back(values[:, columns])
        first, second = self._values
        values = np.where((weights == 0) | (first == second), first, np.where(weights == 1, second, values))
        times = (1 - timing) * self._times[0] + timing * self._times[1]
        self._step_tune(values, times, timing, float(by_column[self._pitch]))
        is_kept = np.diff(times, prepend=-1) > track_rows.STEP_S / 100
        tracks = track_rows.with_rows(self.ends[0].tracks, times[is_kept], np.clip(values[is_kept], *self._limits))
        made = Material(tracks, self.labels_at(shares, rest))
        if not all(end.origin for end in self.ends):
            return made
        # The rows that were left out belong to a segment of no length, over which a recording must jump.
        whole = track_rows.with_rows(tracks, times, np.clip(values, *self._limits))
        sides = [
            (end.origin.moved(own_s, whole.times), own)
            for end, own_s, own in zip(self.ends, self._times, self._values, strict=True)
            if end.origin
        ]
        (origin, _), (other, _) = sides
        if origin.shares_sound(other):
            return made._replace(origin=origin._replace(stated=origin.stated + other.stated))

        def natural() -> Sound:
            from sonorant.editing.natural.combining import between  # it needs scipy

            return between(sides, whole, list(shares), rests * shared + self._owned[1])

        return made.remade(natural)

    def _step_tune(self, values: Floats, times: Floats, timing: float, share: float) -> None:
        """Where both ends have stated tones, in place of the pitch that is only their mixture."""
        if not 0 < share < 1 or not all(of_kind(made.labels, "target") for made in self.ends):
            return
        shift_st = tune_shift_st([self._labels(timing, side) for side in (0, 1)], share, times)
        first, second = (own[:, self._pitch] for own in self._values)
        values[:, self._pitch] = first ** (1 - share) * second**share * 2 ** (shift_st / 12)

    def _labels(self, timing: float, side: int) -> tuple[Label, ...]:
        """Those of the nearer end, on the new time axis."""
        new_times = (1 - timing) * self.path.first + timing * self.path.second
        own_times = self.path[side] + np.arange(len(new_times)) * 1e-9

        def warp(times: Floats) -> Floats:
            return np.interp(times, own_times, new_times)

        labels = warped(self.ends[side].labels, warp)
        return tuple(label for label in labels if label.end > label.start + SLACK_S)
