"""How each step of a continuum is made from its design, and what can be said of it."""

import warnings
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.sound import Sound
from sonorant.core.track_rows import Floats
from sonorant.editing import focus_segments, joins, physical_values
from sonorant.editing.blending import SCALES, TIMING, Blender
from sonorant.editing.edits import Material
from sonorant.editing.focus_segments import Choice, Focus
from sonorant.editing.labels import Label, of_kind
from sonorant.editing.physical_values import ONSET_F0
from sonorant.editing.speech import speech_of
from sonorant.editing.vot import released_stops, set_vot

VOT = "vot"  # named among the parameters
_TRIED_SHARES = np.linspace(0, 1, 11)
_LEAST_NOISE_CHANGE_HZ = 300  # under this, two fricatives differ in something else


class Design(NamedTuple):
    steps: int
    parameters: list[str] | None
    across: list[str] | None
    across_steps: int
    hold: float
    scale: str
    vot_ms: list[float] | None
    rms_db: float | None
    rate: int | None
    seed: int
    values: dict[str, list[float]] | None = None
    stop: Choice = None
    vowel: Choice = None
    natural: bool = False


class Stepper:
    def __init__(self, first: Material, second: Material, design: Design, version: int) -> None:
        self.design, self._version = design, version
        self._stated = {**(design.values or {}), **({VOT: design.vot_ms} if design.vot_ms else {})}
        self._named = (design.parameters or []) + (design.across or [])
        ends = joins.alike(first, second)
        if names := [name for name in self._named if name not in (TIMING, VOT, ONSET_F0)]:
            ends = ends[0].having(names), ends[1].having(names)
        self._blender = Blender(*ends, design.scale, noise_by_loudness=design.parameters is None)
        stops, vowels, fricatives = (
            focus_segments.candidates(ends, self._blender.path, kind) for kind in ("stop", "vowel", "fricative")
        )
        is_stop_stepped = VOT in self._stated or (ONSET_F0 in self._stated and bool(stops) and design.vowel is None)
        is_vowel_stepped = bool(self._stated.keys() - {VOT, *[ONSET_F0] * is_stop_stepped})
        stop = focus_segments.choose(
            stops, "stop", 1 if version == 1 and stops else design.stop, is_stepped=is_stop_stepped
        )
        self.stop = stop if is_stop_stepped or (stop and stop.differs) else None
        self.fricatives = [focus for focus in fricatives if focus.differs and all(map(_is_fricative, focus.segments))]
        consonant = next(filter(None, [self.stop, *self.fricatives]), None)
        if consonant and design.vowel is None and not any(focus.differs for focus in vowels):
            vowels = [focus for focus in vowels if focus.times_s > consonant.times_s][:1] or vowels
        self.vowel = focus_segments.choose(vowels, "vowel", design.vowel, is_stepped=is_vowel_stepped)
        self.stepped = {
            "stop": self.stop if is_stop_stepped else None,
            "vowel": self.vowel if is_vowel_stepped else None,
        }
        self._warn_of_still_axes()

    def _warn_of_still_axes(self) -> None:
        def moves(name: str) -> bool:
            return len(set(self._stated[name])) > 1 if name in self._stated else self._blender.moves(name)

        across = self.design.across or []
        if still := [name for name in dict.fromkeys([*self._named, *self._stated]) if not moves(name)]:
            message = f"{', '.join(still)} is the same at both ends, so it does not move; state its ends with --set"
            warnings.warn(message + " (values=)", SonorantWarning, stacklevel=5)
        every = [*self._blender.ends[0].tracks.names, TIMING, *self._stated]
        if self.design.parameters is None and not any(moves(name) for name in every if name not in across):
            message = "nothing moves from the first end to the second, so the steps along that axis are all the same"
            warnings.warn(message, SonorantWarning, stacklevel=5)

    def at(self, share: float, across: float) -> Material:
        shares, rest = self._shares(share, across)
        local = [(focus.segments[0], float(np.interp(share, *curve))) for focus, curve in self._even_noise]
        made = self._blender.at(shares, rest, [(label.start, label.end, own) for label, own in local if label])
        values, timing = self._values(share, across), shares.get(TIMING, rest)
        stop, vowel = (focus and self._index(focus, made, timing, kind) for kind, focus in self.stepped.items())
        vot_ms, onset_hz = values.pop(VOT, None), values.pop(ONSET_F0, None)
        if isinstance(vowel, int):
            made = physical_values.with_vowel_values(made, vowel, values)
        if onset_hz is not None and isinstance(index := vowel if stop is None else stop, int):
            made = physical_values.with_onset_pitch(made, index, onset_hz, vot_ms)
        if vot_ms is not None and isinstance(stop, int):
            made = set_vot(made, stop, vot_ms, lenders=self._lenders())
        return made

    def sound(self, made: Material) -> Sound:
        return speech_of(made).render(rate=self.design.rate, seed=self.design.seed, natural=self.design.natural)

    def described(self, made: Material, sound: Sound, share: float, across: float) -> dict[str, float]:
        """The step in physical units. What was stated is given as it was."""
        shares, rest = self._shares(share, across)
        timing, segments = shares.get(TIMING, rest), of_kind(made.labels, "segment")
        blended = self._blender.labels_at(shares, rest)

        def label(focus: Focus | None) -> Label | None:
            index = focus.index_in(made._replace(labels=blended), timing) if focus else None
            return None if index is None else segments[index]

        found = physical_values.vowel_values(made, label(self.vowel), self._named)
        if (stop := label(self.stop)) and "stop" in stop.features:
            found["vot_ms"] = round(1000 * (stop.end - stop.inner_start), 1)
        if fricative := label(next(iter(self.fricatives), None)):
            found["centre_of_gravity_hz"] = round(physical_values.centre_of_gravity_hz(sound, fricative), 1)
        for name, value in self._values(share, across).items():
            found["vot_ms" if name == VOT else physical_values.column_name(name)] = round(value, 4)
        return {name: value for name, value in found.items() if np.isfinite(value)}

    def _shares(self, share: float, across: float) -> tuple[dict[str, float], float]:
        """Of the parameters that are named, and of the rest."""
        design = self.design
        shares = dict.fromkeys(design.parameters or (), share) | dict.fromkeys(design.across or (), across)
        blended = {name: own for name, own in shares.items() if name not in self._stated}
        return blended, share if design.parameters is None else design.hold

    def _values(self, share: float, across: float) -> dict[str, float]:
        values = {}
        for name, ends in self._stated.items():
            is_hz = name != VOT and physical_values.unit_of(name) == "Hz" and not name.startswith("B")
            there, back = SCALES[self.design.scale if is_hz else "hz"]
            first, last = there(np.array(ends))
            values[name] = float(
                back(first + (last - first) * (across if name in (self.design.across or ()) else share))
            )
        return values

    def _index(self, focus: Focus, made: Material, timing: float, kind: str) -> int:
        index, segments = focus.index_in(made, timing), of_kind(made.labels, "segment")
        if kind == "stop" and self._version == 1:
            index = next(iter(released_stops(segments)), None)
        if index is None or not (
            index in released_stops(segments) if kind == "stop" else kind in segments[index].features
        ):
            raise SonorantError(f"{focus} cannot be stepped, since it is not such a {kind} in both ends")
        return index

    def _lenders(self) -> list[tuple[Material, int]]:
        ends = [(made, self.stop and self.stop.index_in(made, side)) for side, made in enumerate(self._blender.ends)]
        return [
            (made, index)
            for made, index in ends
            if made.origin and isinstance(index, int) and index in released_stops(of_kind(made.labels, "segment"))
        ]

    @cached_property
    def _even_noise(self) -> list[tuple[Focus, tuple[Floats, Floats]]]:
        """For each fricative, the share of the way in its centre of gravity that each share of its parameters gives."""
        if self._version == 1 or self.design.parameters is not None or not self.fricatives:
            return []
        rows = []
        for share in _TRIED_SHARES.tolist():
            made = self._blender.at({}, share)
            sound, segments = self.sound(made), of_kind(made.labels, "segment")
            labels = (segments[focus.index_in(made, share) or 0] for focus in self.fricatives)
            rows.append([physical_values.centre_of_gravity_hz(sound, label) for label in labels])
        curves = []
        for focus, hz in zip(self.fricatives, np.array(rows).T, strict=True):
            if abs(hz[-1] - hz[0]) > _LEAST_NOISE_CHANGE_HZ:
                reached = np.maximum.accumulate(((hz - hz[0]) / (hz[-1] - hz[0])).clip(0, 1))
                curves.append((focus, (0.999 * reached + 0.001 * _TRIED_SHARES, _TRIED_SHARES)))
        return curves


def _is_fricative(label: Label | None) -> bool:
    return label is not None and "fricative" in label.features
