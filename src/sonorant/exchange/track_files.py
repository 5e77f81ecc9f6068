"""Tracks of either kind to and from files."""

import os
from collections.abc import Callable

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.core.hl import HL
from sonorant.core.tracks import Tracks
from sonorant.formats import track_table
from sonorant.formats.hl_table import format_hl_table, is_hl_table, parse_hl_table
from sonorant.formats.limited import read_limited_file
from sonorant.formats.praat_text import object_class
from sonorant.synthesis.rendering import as_klatt, check_is_tracks

EXTENSIONS = (".csv", ".hl", ".par", ".klattgrid")  # that can be written
_LONGEST_FRAME_MS = 100


def extension_of(path: str | os.PathLike[str]) -> str:
    """The kind of file that tracks would be written as. A name with no extension gets CSV."""
    extension = os.path.splitext(path)[1].lower() or ".csv"
    if extension not in EXTENSIONS:
        raise SonorantError(f"cannot write {os.fspath(path)}: the extension must be .csv, .hl, .par or .KlattGrid")
    return extension


def write_tracks(tracks: Tracks, path: str | os.PathLike[str]) -> None:
    """Write a .hl file of HL tracks, or a .csv, .par or .KlattGrid file, for which HL tracks are first mapped."""
    check_is_tracks(tracks)
    if (extension := extension_of(path)) != ".hl":
        from sonorant.exchange.klatt_grid import write_klatt_grid
        from sonorant.exchange.klatt_par import write_par

        writers: dict[str, Callable[[Tracks, str | os.PathLike[str]], None]] = {
            ".csv": track_table.write_tracks,
            ".par": write_par,
            ".klattgrid": write_klatt_grid,
        }
        writers[extension](as_klatt(tracks), path)
        return
    if tracks.parameters != HL:
        raise SonorantError(f"cannot write {os.fspath(path)}: these are Klatt tracks, not HL tracks; name a .csv file")
    tracks.check()
    with atomic_file(path) as file:
        file.writelines(line.encode() for line in format_hl_table(tracks))


def read_tracks(path: str | os.PathLike[str], *, frame_ms: float | None = None) -> Tracks:
    """Read our .csv or .hl file, Praat's KlattGrid, Klatt 3.04's .par, or KLSYN's .doc or .klp.

    frame_ms: the length of a .par file's frames, which the file does not state; by default 5.
    """
    return parse_tracks(read_limited_file(path, track_table.LIMIT_MB), os.fspath(path), frame_ms)


def parse_tracks(text: str, name: str, frame_ms: float | None = None) -> Tracks:
    """The extension tells the kind of file, or else the content does."""
    from sonorant.exchange import klatt_grid, klatt_par, klsyn

    extension = os.path.splitext(name)[1].lower()
    if extension == ".par" or klatt_par.is_par(text):
        if frame_ms is not None and not (isinstance(frame_ms, int | float) and 1 <= frame_ms <= _LONGEST_FRAME_MS):
            raise SonorantError(f"a frame lasts from 1 to {_LONGEST_FRAME_MS} ms, not {frame_ms!r}")
        return klatt_par.parse_par(text, name, frame_ms)
    if frame_ms is not None:
        raise SonorantError(f"{name}: states its own times; the length of a frame is only for a .par file")
    if extension == ".klattgrid" or object_class(text):
        return klatt_grid.parse_klatt_grid(text, name)
    if extension in (".doc", ".klp") or klsyn.is_klsyn(text):
        return klsyn.parse_klsyn(text, name)
    is_hl = extension == ".hl" or is_hl_table(text)
    return parse_hl_table(text, name) if is_hl else track_table.parse_table(text, name)
