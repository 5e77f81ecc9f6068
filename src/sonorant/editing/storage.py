"""Stimuli in files. docs/stimuli.md describes the JSON form."""

import base64
import json
import os
from typing import Any

import numpy as np

from sonorant.core import track_rows
from sonorant.core.checks import choice, format_version, whole_number
from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.core.hl import HL, HLTracks, Speaker, speaker_of
from sonorant.core.parameters import KLATT
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks
from sonorant.editing.edits import Material
from sonorant.editing.labels import KINDS, Label, of_kind, tone_marks
from sonorant.editing.natural.origin import Origin
from sonorant.editing.resonance import SIGNS
from sonorant.exchange import track_files
from sonorant.exchange.klatt_grid import write_klatt_grid
from sonorant.formats.limited import read_limited_file
from sonorant.formats.pitch_tier import PitchTier, write_pitch_tier
from sonorant.formats.praat_text import encoded
from sonorant.formats.textgrid_writer import IntervalTier, PointTier, Tier, textgrid_lines

VERSION = 1
LIMIT_MB = 256
EXTENSIONS = (".json", ".textgrid", ".pitchtier", *track_files.EXTENSIONS)
_FORMAT = "sonorant speech"


def to_dict(made: Material, *, natural: bool = False) -> dict[str, Any]:
    tracks = made.tracks
    data: dict[str, Any] = {"format": _FORMAT, "version": VERSION, "resonance": made.resonance}
    if tracks.parameters == HL:
        speaker = speaker_of(tracks)
        data["speaker"] = {
            "base": speaker.base,
            "changes": {k: np.array(v).tolist() for k, v in speaker.changes.items()},
        }
    data["labels"] = [
        [label.kind, label.text, *label.times, label.stress, *label.span, *[label.pitch_hz] * bool(label.pitch_hz)]
        for label in made.labels
    ]
    data["times"] = tracks.times.tolist()
    data["columns"] = {name: _shortest(tracks[name]) for name in tracks.names}
    if natural and made.natural() and made.origin:
        data["recording"] = _origin_to_dict(made.origin)
    return data


def _origin_to_dict(origin: Origin) -> dict[str, Any]:
    sound = origin.sound()
    return {
        "rate": sound.rate,
        "channels": sound.channels,
        "bits": sound.bits,
        "samples": base64.b64encode(sound.samples.astype("<f4").tobytes()).decode(),
        "now": origin.now_s.tolist(),
        "source": origin.source_s.tolist(),
        "stated": [list(each) for each in origin.stated],
        "times": origin.tracks.times.tolist(),
        "columns": {name: _shortest(origin.tracks[name]) for name in origin.tracks.names},
    }


def _origin_from_dict(data: dict[str, Any]) -> Origin:
    channels = whole_number("the recording's channels", data["channels"], 1, 64)
    samples = np.frombuffer(base64.b64decode(data["samples"]), "<f4").reshape((-1, channels) if channels > 1 else -1)
    rate = whole_number("the recording's rate", data["rate"], 1000, 768_000)
    sound = Sound(samples, rate, bits={16: 16, 24: 24, 32: 32}[data["bits"]])
    now_s, source_s = np.array([data["now"], data["source"]], np.float64)
    is_ordered = (np.diff([now_s, source_s]) > -1e-6).all() and 0 < now_s[-1] <= track_rows.LONGEST_S
    if not (is_ordered and np.isfinite(samples).all() and source_s[0] > -1e-3 and source_s[-1] < sound.duration + 0.01):
        raise ValueError
    tracks = usable(Tracks.from_columns(np.array(data["times"], np.float64, ndmin=1), data["columns"]))
    stated = tuple((str(name), float(start_s), float(end_s)) for name, start_s, end_s in data["stated"])
    return Origin(lambda: sound, tracks, now_s, source_s, stated)


def _shortest(column: np.ndarray) -> float | list[float]:
    """The fewest digits that give each value back, and one number for a parameter that does not move."""
    return float(str(column[0])) if (column == column[0]).all() else [float(text) for text in column.astype(str)]


def from_dict(data: Any, name: str) -> Material:
    check_format(data, _FORMAT, name)
    try:
        times = np.array(data["times"], np.float64, ndmin=1)
        if "speaker" in data:
            changes = {k: tuple(v) if isinstance(v, list) else v for k, v in data["speaker"]["changes"].items()}
            speaker = Speaker(data["speaker"]["base"], changes)
            rest = np.tile(np.array(speaker.rest_values(), np.float32), (len(times), 1))
            tracks: Tracks = HLTracks(times, rest, HL, None, speaker).with_columns(data["columns"])
        else:
            tracks = Tracks.from_columns(times, data["columns"])
        labels = tuple(
            Label(choice("a label's kind", kind, KINDS), str(text), float(a), float(b), float(c), float(d), int(stress),
                  (int(first), int(last)), float(hz[0]) if hz else 0.0)
            for kind, text, a, b, c, d, stress, first, last, *hz in data["labels"]
        )  # fmt: skip
        if not all(0 <= time_s <= 2 * track_rows.LONGEST_S for label in labels for time_s in label.times):
            raise SonorantError("a label's time is out of range")
        origin = _origin_from_dict(data["recording"]) if "recording" in data else None
        resonance = choice("resonance", data["resonance"], SIGNS)
        return Material(usable(tracks), labels, resonance=resonance, origin=origin)
    except SonorantError as error:
        raise SonorantError(f"{name}: {error}") from None
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError):
        raise SonorantError(f"{name}: is damaged: its times, columns or labels are missing or misshapen") from None


def usable(tracks: Tracks) -> Tracks:
    """Checked tracks on an axis that rises from 0."""
    if not isinstance(tracks, Tracks) or tracks.parameters not in (KLATT, HL):
        raise SonorantError(f"expected Klatt or HL Tracks, not {type(tracks).__name__}")
    tracks.check()
    if not 0 < tracks.duration <= track_rows.LONGEST_S:
        raise SonorantError(f"a stimulus must last from 0 to {track_rows.LONGEST_S} s, not {tracks.duration:g} s")
    return track_rows.with_rows(tracks, tracks.times - tracks.times[0], tracks.values)


def check_format(data: Any, kind: str, name: str, newest: int = VERSION) -> int:
    """Returns the file's version."""
    if not isinstance(data, dict) or data.get("format") != kind:
        raise SonorantError(f'{name}: is not a file of the format "{kind}"')
    try:
        return format_version(data.get("version"), newest)
    except SonorantError as error:
        raise SonorantError(f"{name}: {error}") from None


def read_json(path: str | os.PathLike[str]) -> Any:
    try:
        return json.loads(read_limited_file(path, LIMIT_MB))
    except json.JSONDecodeError as error:
        raise SonorantError(f"{os.fspath(path)}:{error.lineno}: is not JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise SonorantError(f"{os.fspath(path)}: a value is too long or nests too deeply") from None


def write_json(data: dict[str, Any], path: str | os.PathLike[str]) -> None:
    with atomic_file(path) as file:
        file.write(f"{_laid_out(data, '')}\n".encode())


def _laid_out(value: Any, indent: str) -> str:
    """A line for each key and each record; a list of numbers stays on one."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{json.dumps(key)}: {_laid_out(item, inner)}" for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
    return json.dumps(value)


def write(made: Material, path: str | os.PathLike[str], *, short: bool, encoding: str, natural: bool = False) -> bool:
    """Write any kind of file but audio. Returns False if the extension names no such kind."""
    extension = os.path.splitext(path)[1].lower()
    encoding = choice("the encoding", encoding, ("utf-8", "utf-16"))
    if natural and extension in track_files.EXTENSIONS:
        raise SonorantError(f"cannot write {os.fspath(path)}: a natural edit is a sound, and has no parameter file")
    if extension == ".json":
        write_json(to_dict(made, natural=natural), path)
    elif extension == ".textgrid":
        write_textgrid(made, path, short, encoding)
    elif extension == ".pitchtier":
        klatt = made.as_klatt().tracks
        is_voiced = (klatt["AV"] > 0) & (klatt["F0"] > 0)
        points = list(zip(klatt.times[is_voiced].tolist(), klatt["F0"][is_voiced].tolist(), strict=True))
        write_pitch_tier(PitchTier(0, klatt.duration, points), path, short=short, encoding=encoding)
    elif extension == ".klattgrid":
        write_klatt_grid(made.as_klatt().tracks, path, short=short, encoding=encoding)
    elif extension in track_files.EXTENSIONS:
        track_files.write_tracks(made.tracks, path)
    else:
        return False
    return True


def write_textgrid(made: Material, path: str | os.PathLike[str], short: bool = False, encoding: str = "utf-8") -> None:
    def tier(name: str, kind: str) -> IntervalTier:
        return IntervalTier(name, [(label.start, label.end, _spelled(label)) for label in of_kind(made.labels, kind)])

    if not made.labels:
        raise SonorantError(f"cannot write {os.fspath(path)}: this speech has no labels")
    segments = of_kind(made.labels, "segment")
    releases = PointTier("releases", [(s.inner_start, s.text) for s in segments if s.inner_start < s.end])
    tiers: list[Tier] = [tier("words", "word"), tier("syllables", "syllable"), tier("phones", "segment"), releases]
    if tones := tone_marks(made.labels):
        tiers.append(PointTier("tones", [(tone.time, tone.name) for tone in tones]))
    with atomic_file(path) as file:
        file.write(encoded("".join(textgrid_lines(tiers, made.tracks.duration)), short=short, encoding=encoding))


def _spelled(label: Label) -> str:
    if "vowel" not in label.features:
        return label.text
    if "ipa" in label.features:
        return {1: "\u02c8", 2: "\u02cc"}.get(label.stress, "") + label.text
    return f"{label.text}{label.stress}"
