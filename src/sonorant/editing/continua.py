"""Continua and two-way grids, and the manifest from which they can be made again."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from sonorant.core.checks import choice, number, shown, whole_number
from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.files import make_folder
from sonorant.core.sound import Sound
from sonorant.core.version import VERSION
from sonorant.editing import manifests, storage
from sonorant.editing.blending import SCALES, TIMING
from sonorant.editing.loudness import scaled_to
from sonorant.editing.manifests import MANIFEST, read_manifest
from sonorant.editing.opening import Source, as_speech
from sonorant.editing.physical_values import ONSET_F0, checked_value, value_name
from sonorant.editing.sources import transcribed
from sonorant.editing.speech import OWN_RATE, FilePath, Speech, material_of, speech_of
from sonorant.editing.steps import VOT, Design, Stepper
from sonorant.formats.spreadsheet import write_table
from sonorant.synthesis.klatt import CORE_RATE, Synthesizer

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_STEPS = 10_000


class Continuum:
    """What `continuum` returns: a sequence of `Speech`. In a grid, `across` changes fastest; index it as [i, j]."""

    def __init__(self, first: Speech, second: Speech, design: Design, version: int = manifests.VERSION) -> None:
        self.first, self.second, self._design, self._version = first, second, design, version
        self._digests: list[str] = []
        self._made_by = ""
        if design.natural:
            for end in (first, second):
                material_of(end).natural()  # so that a refusal comes now
        self._stepper = Stepper(material_of(first), material_of(second), design, version)

    @property
    def description(self) -> str:
        """Both ends' phones, and the segments whose values are stepped."""
        lines = [
            f"{name}: {transcribed(material_of(end))}" for name, end in (("From", self.first), ("To", self.second))
        ]
        lines += [f"The {kind} that is stepped: {focus}" for kind, focus in self._stepper.stepped.items() if focus]
        return "\n".join(lines)

    @property
    def shape(self) -> tuple[int, ...]:
        return (self._design.steps, self._design.across_steps) if self._design.across else (self._design.steps,)

    def __len__(self) -> int:
        return self._design.steps * self._design.across_steps

    def __iter__(self) -> Iterator[Speech]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int | tuple[int, int]) -> Speech: ...

    @overload
    def __getitem__(self, index: slice) -> list[Speech]: ...

    def __getitem__(self, index: int | tuple[int, int] | slice) -> Speech | list[Speech]:
        if isinstance(index, slice):
            return [self[one] for one in range(len(self))[index]]
        design = self._design
        step, across = index if isinstance(index, tuple) else divmod(range(len(self))[index], design.across_steps)
        return self.at(*self._shares(range(design.steps)[step], range(design.across_steps)[across]))

    def __repr__(self) -> str:
        return (
            f"<continuum of {' by '.join(map(str, self.shape))} steps from {self.first.text!r} to {self.second.text!r}>"
        )

    def _shares(self, step: int, across: int) -> tuple[float, float]:
        return step / (self._design.steps - 1), across / max(self._design.across_steps - 1, 1)

    def at(self, share: float, across: float = 0) -> Speech:
        """Any point from 0, the first, to 1, the second."""
        return speech_of(self._stepper.at(number("the share", share, 0, 1), number("across", across, 0, 1)))

    def sounds(self) -> Iterator[Sound]:
        """Every step, each with the same seed for its noise."""
        return map(self._sound, self)

    def _sound(self, speech: Speech) -> Sound:
        sound = self._stepper.sound(material_of(speech))
        return sound if self._design.rms_db is None else scaled_to(sound, "rms", self._design.rms_db)

    def save(self, folder: FilePath, *, force: bool = False) -> list[Path]:
        """Write numbered WAV files, manifest.json and steps.csv. `force` lets them replace others."""
        folder, design = Path(folder), self._design
        entries = [self._entry(*divmod(index, self._design.across_steps)) for index in range(len(self))]
        manifest = {
            "format": manifests.FORMAT,
            "version": self._version,
            "made_by": f"sonorant {VERSION}",
            "design": {k: v for k, v in design._asdict().items() if v is not design._field_defaults.get(k, ...)},
            "stimuli": entries,
            "first": storage.to_dict(material_of(self.first), natural=design.natural),
            "second": storage.to_dict(material_of(self.second), natural=design.natural),
        }
        stale = manifests.claim(folder, manifest, force)
        # A refusal at any step must come before the first file is replaced, and the steps may not all fit in memory.
        for index, (entry, speech) in enumerate(zip(entries, self, strict=True)):
            sound, shares = self._sound(speech), self._shares(*divmod(index, design.across_steps))
            entry |= self._stepper.described(material_of(speech), sound, *shares)
            entry |= {"duration": sound.duration, "sha256": hashlib.sha256(sound.to_pcm16()).hexdigest()}
        make_folder(folder)
        for name in stale:
            (folder / name).unlink(missing_ok=True)
        storage.write_json(manifest, folder / MANIFEST)
        columns = [name for name in dict.fromkeys(name for entry in entries for name in entry) if name != "sha256"]
        write_table(folder / manifests.TABLE, columns, ([entry.get(name) for name in columns] for entry in entries))
        paths = [folder / entry["file"] for entry in entries]
        for path, sound in zip(paths, self.sounds(), strict=True):
            sound.save(path)
        if self._digests and self._digests != [entry["sha256"] for entry in entries]:
            message = f"the samples differ from those that the manifest records, which {self._made_by} made"
            warnings.warn(message, SonorantWarning, stacklevel=2)
        return paths

    def _entry(self, step: int, across: int) -> dict[str, Any]:
        name = "-".join(
            f"{n + 1:0{max(len(str(size)), 2)}}" for n, size in zip((step, across), self.shape, strict=False)
        )
        shares = self._shares(step, across)
        entry: dict[str, Any] = {"file": f"step-{name}.wav", "step": step + 1, "share": round(shares[0], 6)}
        if self._design.across:
            entry |= {"across_step": across + 1, "across_share": round(shares[1], 6)}
        return entry

    @staticmethod
    def load(path: FilePath) -> Continuum:
        """From a manifest, or its folder. It holds both ends, so no voice or recording is needed."""
        name = os.path.join(path, MANIFEST) if os.path.isdir(path) else os.fspath(path)
        manifest = read_manifest(name)
        try:
            first, second = (
                speech_of(storage.from_dict(manifest[end], f"its {end} end")) for end in ("first", "second")
            )
            made = Continuum(first, second, _checked_design(**manifest["design"]), manifest["version"])
        except SonorantError as error:
            raise SonorantError(f"{name}: {error}") from None
        except (KeyError, TypeError):
            raise SonorantError(f"{name}: is damaged: its design or an end is missing or misshapen") from None
        made._digests = [entry.get("sha256") for entry in manifest["stimuli"]]
        made._made_by = shown(manifest.get("made_by"))
        return made

    def plot(self, path: FilePath | None = None) -> Figure:
        """The formants and the pitch of every step, on one time axis."""
        from sonorant.plots.timeline import plot_steps

        picked = sorted({round(n * (len(self) - 1) / 24) for n in range(25)})
        steps = {index + 1: self[index].as_klatt().tracks for index in picked}
        return plot_steps(steps, f"{self.first.text} to {self.second.text}" if self.first.text else "", path)


def continuum(
    first: Source,
    second: Source,
    *,
    steps: int = 7,
    parameters: Sequence[str] | None = None,
    across: Sequence[str] | None = None,
    across_steps: int | None = None,
    hold: float = 0,
    scale: str = "hz",
    vot_ms: Sequence[float] | None = None,
    rms_db: float | None = None,
    rate: int | None = OWN_RATE,
    seed: int = 0,
    room: float | None = None,
    values: Mapping[str, Sequence[float]] | None = None,
    stop: str | int | None = None,
    vowel: str | int | None = None,
    natural: bool = False,
) -> Continuum:
    """Equal steps from the first to the second, both included, time-warped on their matching segments.

    parameters: those that move; "duration" is the timing, and "vot" is `vot_ms`. By default, all.
    across, across_steps: parameters that move along a second axis, which makes a grid.
    hold: where the parameters that do not move stand, from 0 (the first) to 1 (the second).
    scale: in which frequencies take equal steps: "hz", "bark", "erb" or "semitones".
    vot_ms: the first and the last voice onset time.
    rms_db: give every step this level, in dB under full scale.
    room: give every step an echo, this many dB under the voice.
    values: the first and the last of "onset_F0", or of a vowel's "duration" in ms or any of its Klatt parameters.
    stop, vowel: which are meant by `vot_ms` and `values`, as a word, a phone, or a number from 1. By default, those
        in which the ends differ.
    natural: make the steps from the recordings themselves, by default at their own `rate`.
    """
    design = _checked_design(
        steps, parameters, across, across_steps, hold, scale, vot_ms, rms_db, rate, seed, values, stop, vowel, natural
    )
    return Continuum(as_speech(first).with_room(room), as_speech(second).with_room(room), design)


def _checked_design(
    steps: int, parameters: Any, across: Any, across_steps: int | None, hold: float, scale: str, vot_ms: Any,
    rms_db: float | None, rate: int | None, seed: int, values: Any = None, stop: Any = None, vowel: Any = None,
    natural: bool = False,
) -> Design:  # fmt: skip
    if not isinstance(values, Mapping | None):
        raise SonorantError(f"values must be as in {{'F1': (300, 700)}}, not {shown(values)}")
    stated = {}
    for given, ends in (values or {}).items():
        if str(given).lower() == VOT and vot_ms is None:
            vot_ms = ends
        else:
            name = value_name(given)
            stated[name] = [checked_value(name, end) for end in _two_ends(name, ends)]
    if not all(isinstance(each, str | int | None) for each in (stop, vowel)):
        raise SonorantError("stop and vowel are each a word, a phone, or a number from 1")
    if stop is not None and vot_ms is None and ONSET_F0 not in stated:
        raise SonorantError("a stop is chosen, but neither its VOT nor onset_F0 is given")
    steps = whole_number("steps", steps, 2, MOST_STEPS)
    moving, crossing = _names("parameters", parameters), _names("across", across)
    if crossing is None and across_steps not in (None, 1):
        raise SonorantError("a grid needs the parameters of its second axis, in across")
    count = 1 if crossing is None else whole_number("across_steps", across_steps or steps, 2, MOST_STEPS // steps)
    if shared := set(moving or ()) & set(crossing or ()):
        raise SonorantError(f"{min(shared)} cannot move along both axes")
    if vot_ms is None and VOT in (moving or []) + (crossing or []):
        raise SonorantError("to move the VOT, give its first and last values in ms")
    if ONSET_F0 in (moving or []) + (crossing or []) and ONSET_F0 not in stated:
        raise SonorantError("to move onset_F0, give its first and last values in Hz")
    if rate is None or rate is OWN_RATE:
        rate = None if natural else CORE_RATE
    Synthesizer(CORE_RATE if natural or rate is None else rate, seed)
    return Design(
        steps,
        moving,
        crossing,
        count,
        number("hold", hold, 0, 1),
        choice("the scale", scale, SCALES),
        None if vot_ms is None else [number("VOT", ms, -300, 300) for ms in _two_ends("vot_ms", vot_ms)],
        None if rms_db is None else number("rms_db", rms_db, -90, 0),
        None if rate is None else whole_number("the sample rate", rate, 4000, 192_000),
        int(seed),
        stated or None,
        stop,
        vowel,
        bool(natural),
    )


def _two_ends(name: str, ends: Any) -> list[object]:
    if isinstance(ends, str) or not hasattr(ends, "__len__") or len(ends) != 2:
        raise SonorantError(f"{name} must be two numbers, the first and the last, not {shown(ends)}")
    return list(ends)


def _names(option: str, names: Sequence[str] | None) -> list[str] | None:
    if names is None:
        return None
    listed = [names] if isinstance(names, str) else names
    if not isinstance(listed, list | tuple) or not listed or not all(isinstance(name, str) for name in listed):
        raise SonorantError(f"{option} must be a list of names, such as F1, F2 or duration, not {shown(names)}")
    split = [name for group in listed for name in group.replace(",", " ").split()]
    own = {name.lower(): name for name in (TIMING, VOT, ONSET_F0)}
    return [own.get(name.lower().replace("-", "_"), name) for name in split]
