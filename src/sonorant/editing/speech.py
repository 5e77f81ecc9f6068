"""Speech that can be edited by linguistic address."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sonorant.core import track_rows
from sonorant.core.checks import number, shown, whole_number
from sonorant.core.defaults import DefaultNumber
from sonorant.core.errors import SonorantError
from sonorant.core.ipa import find_phone
from sonorant.core.parameters import KLATT
from sonorant.core.sound import Sound
from sonorant.core.tracks import ControlPoint, Tracks
from sonorant.core.utterance import Utterance
from sonorant.editing import edits, joins, sources, storage
from sonorant.editing.edits import SMOOTH_MS, Material
from sonorant.editing.labels import SLACK_S, Label, intervals, of_kind, tone_marks
from sonorant.editing.loudness import limited
from sonorant.editing.resonance import set_resonance
from sonorant.editing.vot import ASPIRATION_DB, find_stop, set_vot
from sonorant.formats.audio import at_rate
from sonorant.synthesis.echo import with_room
from sonorant.synthesis.klatt import CORE_RATE, render

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Amount = float | Sequence[float]
FilePath = str | os.PathLike[str]

OWN_RATE = DefaultNumber(CORE_RATE)  # but a recording keeps its own
_POLES_AND_ZEROS = ("NP", "NZ", "TP", "TZ")


class Selection:
    """A stretch of some speech. Each edit returns the whole of the speech, changed, as a new `Speech`.

    An edit is complete within the selection, and fades out over `smooth_ms` on either side of it.
    """

    __slots__ = ("_label", "_made")

    def __init__(self, made: Material, label: Label) -> None:
        self._made, self._label = made, label

    def __repr__(self) -> str:
        return f"<{self.kind} {self.text!r} from {self.start:.3f} to {self.end:.3f} s>"

    @property
    def kind(self) -> str:
        return self._label.kind

    @property
    def text(self) -> str:
        """The spelling of words, or the phones of anything smaller."""
        return self._label.text

    @property
    def start(self) -> float:
        return self._label.start

    @property
    def end(self) -> float:
        return self._label.end

    @property
    def duration(self) -> float:
        """Seconds, as are `start` and `end`."""
        return self.end - self.start

    # Addresses

    @property
    def phrases(self) -> tuple[Selection, ...]:
        return self._all("phrase")

    @property
    def accent_groups(self) -> tuple[Selection, ...]:
        return self._all("accent group")

    @property
    def feet(self) -> tuple[Selection, ...]:
        return self._all("foot")

    @property
    def words(self) -> tuple[Selection, ...]:
        return self._all("word")

    @property
    def syllables(self) -> tuple[Selection, ...]:
        return self._all("syllable")

    @property
    def segments(self) -> tuple[Selection, ...]:
        return self._all("segment")

    def word(self, which: str | int, occurrence: int | None = None) -> Selection:
        """By spelling, or by number from 0. A word that comes twice needs `occurrence`: 0, 1, or -1 for the last."""
        return self._one("word", which, occurrence)

    def syllable(self, which: int) -> Selection:
        return self._one("syllable", which, None)

    def segment(self, which: str | int, occurrence: int | None = None) -> Selection:
        """By ARPAbet or IPA symbol, by a feature such as "vowel" or "stop", or by number from 0."""
        return self._one("segment", which, occurrence)

    @property
    def onset(self) -> Selection:
        """Of the only syllable here, or else of the only one with primary stress. So are the next three."""
        return self._part("onset", self._head(), 0, 1)

    @property
    def nucleus(self) -> Selection:
        return self._part("nucleus", self._head(), 1, 2)

    @property
    def coda(self) -> Selection:
        return self._part("coda", self._head(), 2, 3)

    @property
    def rime(self) -> Selection:
        return self._part("rime", self._head(), 1, 3)

    @property
    def closure(self) -> Selection:
        """Of the only stop or affricate here, as is `release`."""
        return self._part("closure", self._plosive(), 0, 1)

    @property
    def release(self) -> Selection:
        return self._part("release", self._plosive(), 1, 3)

    def between(self, start: float, end: float) -> Selection:
        """Any stretch, in seconds from the start of the speech."""
        length_s = self._made.tracks.duration
        start = min(number("the start", start, 0, length_s + SLACK_S), length_s)
        return self._stretch_of("stretch", start, min(number("the end", end, start, length_s + SLACK_S), length_s))

    def mean(self, name: str) -> float:
        """A parameter's mean over the selection. That of pitch is over its voiced part, and NaN if it has none."""
        made = self._made.having([name])
        times_s = np.linspace(self.start, self.end, 201)
        values = np.interp(times_s, made.tracks.times, made.tracks[name])
        if name in track_rows.PITCHES:
            rows = track_rows.values_at(klatt := made.as_klatt().tracks, times_s)
            is_voiced = (rows[:, klatt.names.index("AV")] > 1) & (rows[:, klatt.names.index("F0")] > 0)
            for label in of_kind(made.labels, "segment"):
                if label.features and not label.features & {"voiced", "vowel"}:
                    is_voiced &= (times_s < label.start - SLACK_S) | (times_s > label.end + SLACK_S)
            values = track_rows.values_at(made.tracks, times_s)[is_voiced, made.tracks.names.index(name)]
        return float(values.mean()) if len(values) else np.nan

    # Edits

    def set(self, *, smooth_ms: float = SMOOTH_MS, **values: Amount) -> Speech:
        """As in `set(F1=500, F0=[120, 90])`. Several numbers are spread evenly over the selection."""
        return speech_of(edits.arithmetic(self._made, *self._span(), "set", values, smooth_ms))

    def shift(self, *, smooth_ms: float = SMOOTH_MS, **amounts: Amount) -> Speech:
        """Add to parameters, each in its own unit. A source that is off stays off."""
        return speech_of(edits.arithmetic(self._made, *self._span(), "shift", amounts, smooth_ms))

    def scale(self, *, smooth_ms: float = SMOOTH_MS, **factors: Amount) -> Speech:
        return speech_of(edits.arithmetic(self._made, *self._span(), "scale", factors, smooth_ms))

    def delay(self, *, smooth_ms: float = SMOOTH_MS, **delays_ms: float) -> Speech:
        """Make some parameters run late against the rest, as in `delay(AV=20)`. Less than 0 is early."""
        made = self._made.having(list(delays_ms))
        for name, delay_ms in delays_ms.items():
            made = edits.delay(made, *self._span(), name, delay_ms, smooth_ms)
        return speech_of(made)

    def stretch(self, factor: float, *, keep_edges_ms: float = 0) -> Speech:
        """Multiply the duration. Stops keep their releases, and `keep_edges_ms` spares the transitions."""
        duration_s = self.duration * number("the factor", factor, 0.01, 100)
        return speech_of(edits.set_duration(self._made, *self._span(), duration_s, keep_edges_ms))

    def with_duration(self, ms: float, *, keep_edges_ms: float = 0) -> Speech:
        duration_s = number("the duration in ms", ms, 1, 1000 * track_rows.LONGEST_S) / 1000
        return speech_of(edits.set_duration(self._made, *self._span(), duration_s, keep_edges_ms))

    def with_vot(self, ms: float, *, aspiration_db: float = ASPIRATION_DB) -> Speech:
        """Set the voice onset time of the first stop here that leads into a sonorant. Less than 0 is prevoicing.

        aspiration_db: the level of the aspiration against that of the vowel.
        """
        return speech_of(set_vot(self._made, find_stop(self._made.labels, *self._span()), ms, aspiration_db))

    def without_zeros(self, *, smooth_ms: float = SMOOTH_MS) -> Speech:
        """Cancel the nasal and tracheal pairs, which can pull a spectral peak away from its formant."""
        return self.set(smooth_ms=smooth_ms, **{p.name: p.default for p in KLATT if p.name[1:] in _POLES_AND_ZEROS})

    def stylize(
        self, *names: str, points: int | None = None, tolerance: float | None = None, interpolation: str = "linear"
    ) -> Speech:
        """Keep at most `points` control points, or the few that straight lines need to stay within `tolerance`."""
        made = self._made.having(names)
        for name in names:
            made = edits.stylize(made, *self._span(), name, points, tolerance, interpolation)
        return speech_of(made)

    def interpolate(self, *names: str, interpolation: str) -> Speech:
        """Join the control points anew: "linear", "cosine", "spline" or "step"."""
        made = self._made.having(names)
        for name in names:
            made = edits.rejoin(made, *self._span(), name, interpolation)
        return speech_of(made)

    def replace(self, other: Selection, *, smooth_ms: float = SMOOTH_MS) -> Speech:
        """Splice a stretch of other speech into the place of this one."""
        if not isinstance(other, Selection):
            raise SonorantError(f"only speech or a selection can be spliced in, not {shown(other)}")
        piece = other._made, other.start, other.end
        return speech_of(joins.graft(self._made, self.start, self.end, piece, edits.smoothing_s(smooth_ms)))

    def extract(self) -> Speech:
        """This stretch alone."""
        return speech_of(joins.cut(self._made, *self._span()))

    def _span(self) -> tuple[float, float]:
        if self.duration < SLACK_S:
            raise SonorantError(f"the {self.kind} at {self.start:.3f} s is empty")
        return self.start, self.end

    def _all(self, kind: str) -> tuple[Selection, ...]:
        inside = (label for label in of_kind(self._made.labels, kind) if self.start <= label.middle <= self.end)
        return tuple(Selection(self._made, label) for label in inside)

    def _one(self, kind: str, which: str | int, occurrence: int | None) -> Selection:
        found = everything = self._all(kind)
        if not everything:
            raise SonorantError(f"no {kind} is labelled here; `between` selects by time")
        listing = shown(" ".join(part.text for part in everything))
        index: object = which
        if isinstance(which, str):
            key = which.strip().casefold().rstrip("012" if kind == "segment" else "")
            phone = find_phone(which.strip()) if kind == "segment" else None
            found = tuple(part for part in everything if phone and part.text == phone.symbol) or tuple(
                part for part in everything if key == part.text.casefold() or key in part._label.features
            )
            if not found:
                raise SonorantError(f"there is no {kind} {shown(which)} in {listing}")
            if len(found) > 1 and occurrence is None:
                raise SonorantError(f"{which!r} comes {len(found)} times in {listing}: add which, as in ({which!r}, 0)")
            index = occurrence or 0
        if not isinstance(index, int | np.integer) or not -len(found) <= index < len(found):
            raise SonorantError(
                f"there is no {kind} number {shown(index)} in {listing}; they are 0 to {len(found) - 1}"
            )
        return found[index]

    def _head(self) -> Label:
        if self.kind == "syllable":
            return self._label
        syllables = [part._label for part in self._all("syllable")]
        heads = syllables if len(syllables) == 1 else [label for label in syllables if label.stress == 1]
        if len(heads) != 1:
            raise SonorantError(f"{shown(self.text)} has {len(syllables)} syllables: select one word or syllable first")
        return heads[0]

    def _plosive(self) -> Label:
        found = [part._label for part in self.segments if part._label.features & {"stop", "affricate"}]
        if len(found) != 1:
            raise SonorantError(f"{shown(self.text)} has {len(found)} stops or affricates: select one segment first")
        return found[0]

    def _part(self, kind: str, label: Label, first: int, last: int) -> Selection:
        part = self._stretch_of(kind, label.times[first], label.times[last])
        return Selection(self._made, part._label._replace(text=label.text)) if label.kind == "segment" else part

    def _stretch_of(self, kind: str, start_s: float, end_s: float) -> Selection:
        inside = (label.text for label in of_kind(self._made.labels, "segment") if start_s <= label.middle <= end_s)
        return Selection(self._made, Label(kind, " ".join(inside), start_s, end_s, end_s, end_s))


class Speech(Selection):
    """Tracks together with their words, syllables and segments. It never changes: edits return a new one."""

    __slots__ = ()

    def __init__(self, tracks: Tracks, utterance: Utterance | None = None) -> None:
        """Klatt or HL tracks, and the utterance that is timed on their axis."""
        self._adopt(sources.from_tracks(tracks, utterance))

    def _adopt(self, made: Material) -> None:
        end_s = made.tracks.duration
        text = " ".join(label.text for label in of_kind(made.labels, "word"))
        Selection.__init__(self, made, Label("speech", text, 0.0, end_s, end_s, end_s))

    @staticmethod
    def from_text(text: str, **options: Any) -> Speech:
        """Synthetic speech. The options are those of `sonorant.tracks`, such as `voice` and `backend`."""
        return speech_of(sources.from_text(text, options))

    @staticmethod
    def from_recording(recording: Sound | FilePath, text: str | None = None, **options: Any) -> Speech:
        """A copy of a recording. The options are those of `sonorant.copy`, but that `method` is "fit" by default."""
        return speech_of(sources.from_recording(recording, text, options))

    @staticmethod
    def load(path: FilePath, *, labels: FilePath | None = None) -> Speech:
        """A .json file from `save`, or any parameter file. `labels` is a TextGrid; by default, one of the same name."""
        return speech_of(sources.from_file(path, labels))

    @staticmethod
    def from_dict(data: dict[str, Any]) -> Speech:
        return speech_of(storage.from_dict(data, "the speech"))

    def to_dict(self) -> dict[str, Any]:
        """The tracks and labels, exactly, in values that JSON can hold."""
        return storage.to_dict(self._made)

    def __reduce__(self) -> tuple[Any, ...]:
        return Speech.from_dict, (storage.to_dict(self._made, natural=self._made.origin is not None),)

    @property
    def tracks(self) -> Tracks:
        return self._made.tracks

    def as_klatt(self) -> Speech:
        """With HL tracks mapped to the Klatt parameters."""
        return speech_of(self._made.as_klatt())

    def control_points(self, name: str) -> list[ControlPoint]:
        """The points that `drag` moves, each with the rule that set it, or "edit", or "track" if no rule is known."""
        made = self._made.having([name])
        return made.provenance.points(made.tracks, name)

    def drag(self, name: str, time: float, value: float, *, reach_ms: float | None = None) -> Speech:
        """Pull a track through a point. The change dies out at the next control points, or at `reach_ms`."""
        return speech_of(edits.drag(self._made, name, time, value, reach_ms))

    def draw(
        self,
        name: str,
        points: Sequence[tuple[float, float]] | FilePath,
        *,
        interpolation: str = "linear",
        smooth_ms: float = SMOOTH_MS,
    ) -> Speech:
        """Replace a track, from the first (seconds, value) point to the last, with a curve through them.

        The points may also be in a file: a Praat PitchTier, or a list of times and values.
        """
        if isinstance(points, str | os.PathLike):
            points = sources.read_points(points, self.duration)
        return speech_of(edits.draw(self._made, name, points, interpolation, smooth_ms))

    def with_resonance(self, state: str, *, sizes: FilePath | None = None) -> Speech:
        """The long-domain resonance of /r/ and /l/: "on", "off" or "reversed". `sizes` is a file of your own."""
        return speech_of(set_resonance(self._made, state, sizes))

    def with_room(self, room: float | None) -> Speech:
        """With an echo this many dB under the voice. 0 is none, and None changes nothing."""
        return speech_of(self._made._replace(tracks=with_room(self.tracks, room)))

    def render(
        self, *, rate: int | None = OWN_RATE, seed: int = 0, room: float | None = None, natural: bool = False
    ) -> Sound:
        """The sound, with its word and phone times. `room` is as in `with_room`.

        rate: by default 16,000, or the recording's own.
        natural: give the recording itself, changed only where it was edited, in place of a synthetic copy.
        """
        made = self.with_room(room)._made
        if natural:
            sound = made.natural()
            if rate is not None and rate is not OWN_RATE:
                sound = at_rate(sound, whole_number("the sample rate", rate, 4000, 192_000))
            sound = limited(sound)
        else:
            sound = render(made.as_klatt().tracks, rate=CORE_RATE if rate is None else rate, seed=seed)
        labels = self._made.labels
        words, phones = intervals(labels, "word"), intervals(labels, "segment")
        return Sound(sound.samples, sound.rate, words, phones, tones=tone_marks(labels), bits=sound.bits)

    def save(self, path: FilePath, *, short: bool = False, encoding: str = "utf-8", natural: bool = False) -> None:
        """By the extension: audio, .json (which `load` gives back), a parameter file, .TextGrid or .PitchTier.

        short, encoding: for Praat's files, their short form, and "utf-8" or "utf-16".
        natural: audio is as from `render(natural=True)`, and a .json file holds the recording too.
        """
        if not storage.write(self._made, path, short=short, encoding=encoding, natural=natural):
            self.render(natural=natural).save(path)

    def play(self) -> None:
        self.render().play()

    def plot(self, path: FilePath | None = None, **options: Any) -> Figure:
        """Waveform, spectrogram, formants, pitch and labels. The options are those of `stimuli.plot`."""
        from sonorant.plots.timeline import Signal, plot_signals

        return plot_signals([Signal(self.render(), self.tracks)], path, **options)

    def _repr_html_(self) -> str:
        from sonorant.plots.notebook import picture_html, player_html

        return picture_html(self.plot) + player_html(self.render())


def speech_of(made: Material) -> Speech:
    speech = Speech.__new__(Speech)
    speech._adopt(made)
    return speech


def material_of(speech: Speech) -> Material:
    return speech._made
