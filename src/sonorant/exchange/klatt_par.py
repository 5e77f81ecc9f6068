"""The .par files of Klatt 3.04 (Iles and Ing-Simmons): forty whole numbers for each frame."""

import os
import re
import warnings

import numpy as np

from sonorant.core.errors import ParameterError, SonorantError, SonorantWarning
from sonorant.core.files import atomic_file
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.tracks import FRAME_S, Tracks
from sonorant.exchange import gains
from sonorant.exchange.frames import BYPASS_HZ, FORMANTS_HZ, frames_to_tracks
from sonorant.exchange.gains import Columns, raised
from sonorant.synthesis.klatt import CORE_RATE

# By KLSYN's names. f0 is in tenths of Hz, and the open phase, kopen, in samples.
COLUMNS = (
    "f0", "av", "f1", "b1", "f2", "b2", "f3", "b3", "f4", "b4", "f5", "b5", "f6", "b6", "fz", "bz", "fp", "bp",
    "ah", "kopen", "at", "tl", "af", "sk", "a1", "p1", "a2", "p2", "a3", "p3", "a4", "p4", "a5", "p5", "a6", "p6",
    "an", "ab", "ap", "g0",
)  # fmt: skip
LONGEST_S = 1800
_USUAL_RATE = 10_000
_LARGEST_VALUE = 30_000
_MOST_TILT_DB = 24
_FIRST_ROW = re.compile(rf"(?:\s*#.*[\r\n])*\s*(?:\d+[ \t]+){{{len(COLUMNS) - 1}}}\d+[ \t]*(?:[\r\n]|$)")


def is_par(text: str) -> bool:
    return _FIRST_ROW.match(text[:2000]) is not None


def parse_par(text: str, name: str, frame_ms: float | None = None) -> Tracks:
    """The file says neither how long a frame is nor what the sample rate was."""
    frame_s = FRAME_S if frame_ms is None else frame_ms / 1000
    numbers: list[float] = []
    ragged = None
    for line, content in enumerate(re.split(r"\r\n?|\n", text), 1):
        cells = re.findall(r"[^\s,;\"\x1a]+", content.partition("#")[0])
        for cell in cells:
            if not re.fullmatch(r"[-+]?\d{1,9}(\.\d*)?", cell) or abs(float(cell)) > _LARGEST_VALUE:
                column = COLUMNS[len(numbers) % len(COLUMNS)]
                raise ParameterError(
                    f"{name}:{line}: {column} must be a number up to {_LARGEST_VALUE}, not {cell[:20]!r}"
                )
            numbers.append(max(float(cell), 0))
        if len(cells) not in (0, len(COLUMNS)):
            ragged = ragged or f"{name}:{line}: a frame has {len(COLUMNS)} numbers, and this line has {len(cells)}"
        if len(numbers) * frame_s > LONGEST_S * len(COLUMNS):
            raise SonorantError(f"{name}: is over the limit of {LONGEST_S} s")
    if not numbers or len(numbers) % len(COLUMNS):  # the program itself lets a frame run over several lines
        raise SonorantError(ragged or f"{name}: has no frames")
    frames = dict(zip(COLUMNS, np.array(numbers).reshape(-1, len(COLUMNS)).T, strict=True))
    rate = CORE_RATE if max(frames["f5"].max(), frames["f6"].max()) >= _USUAL_RATE / 2 else _USUAL_RATE
    frames["f0"] = frames["f0"] / 10
    frames["oq"] = np.where(frames["f0"] > 0, 100 * frames["kopen"] * frames["f0"] / rate, 50)
    frames["sk"] = 100 * frames["sk"] / 4 * frames["f0"] / rate
    frames["ss"] = np.full(len(frames["f0"]), 2.0)
    left_out = [name for name in FORMANTS_HZ if not frames[name].any()]  # the format has no other way to say so
    for name in (f"b{formant[1]}" for formant in left_out):
        frames[name] = np.where(frames[name] > 0, frames[name], KLATT[KLATT_COLUMN[name.upper()]].default)
    cascade_count = 6 if rate == CORE_RATE and frames["b6"].any() and "f6" not in left_out else 5
    return frames_to_tracks(frames, frame_s, rate, cascade_count, left_out)


def write_par(tracks: Tracks, path: str | os.PathLike[str]) -> None:
    """Frames of 5 ms, for the cascade at 16 kHz."""
    tracks.check()
    if not 0 < tracks.duration <= LONGEST_S:
        raise SonorantError(f"cannot write {os.fspath(path)}: the tracks must last from 0 to {LONGEST_S} s")
    if (tracks["SS"] != 2).any():
        warnings.warn("a .par file cannot say which voice source to use", SonorantWarning, stacklevel=3)
    frames = _frames(_every_frame(tracks))
    table = np.rint(np.column_stack([frames[name] for name in COLUMNS])).astype(int)
    with atomic_file(path) as file:
        np.savetxt(file, table, "%d")


def _every_frame(tracks: Tracks) -> Tracks:
    """A burst that falls between two frames is kept, in the nearer."""
    times = tracks.times[0] + FRAME_S * np.arange(max(round(tracks.duration / FRAME_S), 1))
    columns = {name: np.interp(times, tracks.times, tracks[name]) for name in tracks.names}
    nearest = np.minimum(np.rint((tracks.times - times[0]) / FRAME_S).astype(int), len(times) - 1)
    for name in ("AF", "AH"):
        is_peak = np.diff(tracks[name], prepend=np.inf) > 20
        np.maximum.at(columns[name], nearest[is_peak], tracks[name][is_peak])
    voiced = tracks["F0"] > 0
    if voiced.any():
        columns["F0"] = np.where(columns["F0"] > 0, np.interp(times, tracks.times[voiced], tracks["F0"][voiced]), 0)
    return Tracks.from_columns(times, columns)


def _frames(tracks: Tracks) -> Columns:
    ours = {name: tracks[name].astype(np.float64) for name in tracks.names}
    ours["F6"] = np.maximum(ours["F6"], _USUAL_RATE / 2)  # by which a reader knows the rate
    kept = {name: ours[name] for n in (*"123456", "NP", "NZ") for name in (f"F{n}", f"B{n}")}
    # F7, F8 and the tracheal pair have no place. The gain and the tilt make up for what they did to F1 to F4.
    plain, hz = gains.to_tracks(tracks.times, kept), gains.lower_formants(tracks)
    peaks_db = gains.cascade_db(tracks, hz)
    tilt, gain_db, _ = gains.fit_tilt(plain, peaks_db, _MOST_TILT_DB)
    untilted_db = gains.cascade_db(tracks.with_columns({"TL": 0}), hz) - gains.cascade_db(plain, hz)
    frames = dict.fromkeys(COLUMNS, np.zeros(len(tracks.times)))
    frames |= {name.lower(): ours[name] for n in "123456" for name in (f"F{n}", f"B{n}")}
    frames |= {"fz": ours["FNZ"], "bz": ours["BNZ"], "fp": ours["FNP"], "bp": ours["BNP"], "p1": ours["B1"]}
    frames |= {"f0": 10 * ours["F0"], "av": raised(ours["AV"], gain_db), "tl": tilt, "af": ours["AF"]}
    frames |= {"ah": raised(ours["AH"], untilted_db[:, 1:].mean(axis=1)), "g0": frames["at"] + 60}
    frames["kopen"] = np.clip(ours["OQ"] / 100 * CORE_RATE / np.maximum(ours["F0"], 40), 10, 65)
    # Their highest band has to stand for our three highest.
    tops_db = np.column_stack([ours[f"A{n}"] for n in "678"])
    ours["A6"] = gains.added(*tops_db.T)
    ours["B6F"] = np.where(tops_db[:, 1:].max(axis=1) > tops_db[:, 0] - 10, np.maximum(ours["B6F"], 1500), ours["B6F"])
    for n in "23456":
        frames[f"p{n}"] = ours[f"B{n}F"]
        frames[f"a{n}"] = raised(ours[f"A{n}"], -gains.band_offset_db(n, ours[f"F{n}"], ours[f"B{n}F"], CORE_RATE))
    frames["ab"] = raised(ours["AB"], -gains.band_offset_db("B", np.array(BYPASS_HZ), np.array(0.0), CORE_RATE))
    # Their gains stop at 80 dB, so any excess moves to the source.
    bands = [f"a{n}" for n in "23456b"]
    excess_db = np.maximum(np.max([frames[name] for name in bands], axis=0) - 80, 0)
    frames |= {name: raised(frames[name], -excess_db) for name in bands} | {"af": raised(frames["af"], excess_db)}
    return frames | {name: np.minimum(frames[name], 80) for name in ("av", "ah", "af")}
