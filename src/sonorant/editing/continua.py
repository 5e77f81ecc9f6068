"""Continua and two-way grids, and the manifest from which they can be made again."""

from __future__ import annotations

import hashlib
import os
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from sonorant.core.checks import choice, number, shown, whole_number
from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.sound import Sound
from sonorant.core.version import VERSION
from sonorant.editing import joins, storage
from sonorant.editing.blending import SCALES, TIMING, Blender
from sonorant.editing.loudness import scaled_to
from sonorant.editing.opening import Source, as_speech
from sonorant.editing.speech import FilePath, Speech, material_of, speech_of
from sonorant.editing.vot import find_stop, set_vot
from sonorant.synthesis.klatt import CORE_RATE, Synthesizer

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MANIFEST = "manifest.json"
MOST_STEPS = 10_000
VOT = "vot"  # named among the parameters
_FORMAT = "sonorant continuum"


class Design(NamedTuple):
    steps: int
    parameters: list[str] | None
    across: list[str] | None
    across_steps: int
    hold: float
    scale: str
    vot_ms: list[float] | None
    rms_db: float | None
    rate: int
    seed: int


class Continuum:
    """What `continuum` returns: a sequence of `Speech`. In a grid, `across` changes fastest; index it as [i, j]."""

    def __init__(self, first: Speech, second: Speech, design: Design) -> None:
        self.first, self.second, self._design = first, second, design
        self._digests: list[str] = []
        self._made_by = ""
        ends = joins.alike(material_of(first), material_of(second))
        names = [name for name in (design.parameters or []) + (design.across or []) if name not in (TIMING, VOT)]
        if names:
            ends = ends[0].having(names), ends[1].having(names)
        self._blender = Blender(*ends, design.scale, noise_by_loudness=design.parameters is None)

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
        design = self._design
        share, across = number("the share", share, 0, 1), number("across", across, 0, 1)
        shares = dict.fromkeys(design.parameters or (), share) | dict.fromkeys(design.across or (), across)
        shares.pop(VOT, None)
        made = self._blender.at(shares, share if design.parameters is None else design.hold)
        if (vot_ms := self._vot_ms(share, across)) is not None:
            made = set_vot(made, find_stop(made.labels, 0, made.tracks.duration), vot_ms)
        return speech_of(made)

    def _vot_ms(self, share: float, across: float) -> float | None:
        if self._design.vot_ms is None:
            return None
        first, last = self._design.vot_ms
        return first + (last - first) * (across if VOT in (self._design.across or ()) else share)

    def sounds(self) -> Iterator[Sound]:
        """Every step, each with the same seed for its noise."""
        for speech in self:
            sound = speech.render(rate=self._design.rate, seed=self._design.seed)
            yield sound if self._design.rms_db is None else scaled_to(sound, "rms", self._design.rms_db)

    def save(self, folder: FilePath, *, force: bool = False) -> list[Path]:
        """Write numbered WAV files and manifest.json. `force` lets them replace another continuum's."""
        folder = Path(folder)
        entries = [self._entry(*divmod(index, self._design.across_steps)) for index in range(len(self))]
        manifest = {
            "format": _FORMAT,
            "version": storage.VERSION,
            "made_by": f"sonorant {VERSION}",
            "design": self._design._asdict(),
            "stimuli": entries,
            "first": self.first.to_dict(),
            "second": self.second.to_dict(),
        }
        stale = _claim(folder, manifest, force)
        # A refusal at any step must come before the first file is replaced, and the steps may not all fit in memory.
        for entry, sound in zip(entries, self.sounds(), strict=True):
            entry |= {"duration": sound.duration, "sha256": hashlib.sha256(sound.to_pcm16()).hexdigest()}
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SonorantError(f"cannot make the folder {folder}: {error.strerror}") from None
        for name in stale:
            (folder / name).unlink(missing_ok=True)
        storage.write_json(manifest, folder / MANIFEST)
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
        vot_ms = self._vot_ms(*shares)
        return entry if vot_ms is None else entry | {"vot_ms": round(vot_ms, 4)}

    @staticmethod
    def load(path: FilePath) -> Continuum:
        """From a manifest, or its folder. It holds both ends, so no voice or recording is needed."""
        name = os.path.join(path, MANIFEST) if os.path.isdir(path) else os.fspath(path)
        manifest = read_manifest(name)
        try:
            first, second = (
                speech_of(storage.from_dict(manifest[end], f"its {end} end")) for end in ("first", "second")
            )
            made = continuum(first, second, **manifest["design"])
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


def read_manifest(path: FilePath) -> dict[str, Any]:
    manifest: dict[str, Any] = storage.read_json(path)
    storage.check_format(manifest, _FORMAT, os.fspath(path))
    entries = manifest.get("stimuli")
    if not isinstance(entries, list) or not all(
        isinstance(entry, dict) and isinstance(entry.get("file"), str) and Path(entry["file"]).name == entry["file"]
        for entry in entries
    ):
        raise SonorantError(f"{os.fspath(path)}: is damaged: its stimuli must be a list of files in its own folder")
    return manifest


def _claim(folder: Path, manifest: dict[str, Any], force: bool) -> list[str]:
    """Refuse to replace anything but this same continuum. Returns the files of the one that gives way."""
    try:
        old = read_manifest(folder / MANIFEST)
    except SonorantError:
        old = {"stimuli": []}
    if not force and not _is_same(old, manifest):
        for name in (MANIFEST, *(entry["file"] for entry in manifest["stimuli"])):
            if (folder / name).exists():
                raise SonorantError(
                    f"{folder / name} belongs to other stimuli: name a new folder, or use --force (force=True)"
                )
    return [entry["file"] for entry in old["stimuli"] if entry["file"].startswith("step-")]


def _is_same(old: dict[str, Any], new: dict[str, Any]) -> bool:
    """The old ends are read first, as they may have been written before some parameters were added."""
    try:
        return old.get("design") == new["design"] and all(
            storage.to_dict(storage.from_dict(old.get(end), end)) == new[end] for end in ("first", "second")
        )
    except SonorantError:
        return False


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
    rate: int = CORE_RATE,
    seed: int = 0,
    room: float | None = None,
) -> Continuum:
    """Equal steps from the first to the second, both included, time-warped on their matching segments.

    parameters: those that move; "duration" is the timing, and "vot" is `vot_ms`. By default, all.
    across, across_steps: parameters that move along a second axis, which makes a grid.
    hold: where the parameters that do not move stand, from 0 (the first) to 1 (the second).
    scale: in which frequencies take equal steps: "hz", "bark", "erb" or "semitones".
    vot_ms: the first and the last voice onset time, for the first stop that leads into a sonorant.
    rms_db: give every step this level, in dB under full scale.
    room: give every step an echo, this many dB under the voice.
    """
    steps = whole_number("steps", steps, 2, MOST_STEPS)
    moving, crossing = _names("parameters", parameters), _names("across", across)
    if crossing is None and across_steps not in (None, 1):
        raise SonorantError("a grid needs the parameters of its second axis, in across")
    count = 1 if crossing is None else whole_number("across_steps", across_steps or steps, 2, MOST_STEPS // steps)
    if shared := set(moving or ()) & set(crossing or ()):
        raise SonorantError(f"{min(shared)} cannot move along both axes")
    if vot_ms is None and VOT in (moving or []) + (crossing or []):
        raise SonorantError("to move the VOT, give its first and last values in ms")
    if vot_ms is not None and (not hasattr(vot_ms, "__len__") or len(vot_ms) != 2):
        raise SonorantError(f"vot_ms must be two numbers, the first and the last, not {shown(vot_ms)}")
    Synthesizer(rate, seed)
    design = Design(
        steps,
        moving,
        crossing,
        count,
        number("hold", hold, 0, 1),
        choice("the scale", scale, SCALES),
        None if vot_ms is None else [number("VOT", ms, -300, 300) for ms in vot_ms],
        None if rms_db is None else number("rms_db", rms_db, -90, 0),
        int(rate),
        int(seed),
    )
    return Continuum(as_speech(first).with_room(room), as_speech(second).with_room(room), design)


def _names(option: str, names: Sequence[str] | None) -> list[str] | None:
    if names is None:
        return None
    listed = [names] if isinstance(names, str) else names
    if not isinstance(listed, list | tuple) or not listed or not all(isinstance(name, str) for name in listed):
        raise SonorantError(f"{option} must be a list of names, such as F1, F2 or duration, not {shown(names)}")
    split = [name for group in listed for name in group.replace(",", " ").split()]
    return [name.lower() if name.lower() in (TIMING, VOT) else name for name in split]
