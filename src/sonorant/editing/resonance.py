"""The long-domain resonance of /r/ and /l/ (Heid and Hawkins 1999, sections 1 and 6)."""

import os
from pathlib import Path

import numpy as np

from sonorant.core import track_rows
from sonorant.core.checks import choice
from sonorant.core.hl import HL
from sonorant.core.toml_tables import Table
from sonorant.editing.edits import Material
from sonorant.editing.labels import SLACK_S, Label, of_kind
from sonorant.formats.limited import read_limited_file

SIGNS = {"on": 1, "off": 0, "reversed": -1}
_REACH = {"before": 5, "after": 2}  # vowels
_LIQUIDS = ("R", "L")
_FORMANTS = ("F2", "F3")
_FADE_S = 0.03


def set_resonance(made: Material, state: str, sizes: str | os.PathLike[str] | None) -> Material:
    state = choice("resonance", state, SIGNS)
    path = Path(__file__).with_name("resonance.toml") if sizes is None else sizes
    table = Table().extended(os.fspath(path), read_limited_file(path, 1))
    table.allow_only(["format", "stressed_percent", *_LIQUIDS])
    table.number("format", 1, 1)
    sign = SIGNS[state] - SIGNS[made.resonance]
    knots = [knot for phrase in _phrases(of_kind(made.labels, "segment")) for knot in _knots(phrase, table)]
    if not sign or not knots:
        return made._replace(resonance=state)
    times_s, *shifts_hz = np.array(knots).T
    times_s = track_rows.rising(times_s)
    tracks = track_rows.with_times(made.tracks, times_s)
    values = tracks.values.copy()
    for name, hz in zip(_FORMANTS, shifts_hz, strict=True):
        column = track_rows.column_of(tracks, name.lower() if tracks.parameters == HL else name)
        limits = tracks.parameters[column]
        shifted = values[:, column] + sign * np.interp(tracks.times, times_s, hz)
        values[:, column] = np.clip(shifted, limits.low, limits.high)
    return made._replace(tracks=track_rows.with_rows(tracks, tracks.times, values), resonance=state)


def _phrases(segments: list[Label]) -> list[list[Label]]:
    """The effect does not cross a pause."""
    phrases: list[list[Label]] = []
    for segment in segments:
        if not phrases or segment.start > phrases[-1][-1].end + SLACK_S:
            phrases.append([])
        phrases[-1].append(segment)
    return phrases


def _knots(segments: list[Label], table: Table) -> list[tuple[float, float, float]]:
    """Times with their shifts: level through each vowel's middle, and none in the liquids themselves."""
    vowels = [index for index, segment in enumerate(segments) if "vowel" in segment.features]
    liquids = [index for index, segment in enumerate(segments) if segment.text in _LIQUIDS and index + 1 in vowels]
    if not liquids:
        return []
    shifts_hz = np.zeros((len(segments), len(_FORMANTS)))
    for index in liquids:
        section = table.section(segments[index].text)
        section.allow_only([f"{name}_{side}" for name in _FORMANTS for side in _REACH])
        place = vowels.index(index + 1)
        for side, reached in (("before", vowels[:place][::-1]), ("after", vowels[place:])):
            sizes_hz = np.array([section.numbers(f"{name}_{side}", _REACH[side], -1000, 1000) for name in _FORMANTS]).T
            shifts_hz[reached[: _REACH[side]]] += sizes_hz[: len(reached)]
    stressed_share = table.number("stressed_percent", 0, 200) / 100
    knots = [(segments[0].start - _FADE_S, 0.0, 0.0)]
    for index in sorted(vowels + liquids):
        segment = segments[index]
        f2_hz, f3_hz = shifts_hz[index] * (stressed_share if segment.stress else 1)
        knots += ((segment.start + share * (segment.end - segment.start), f2_hz, f3_hz) for share in (0.2, 0.8))
    return [*knots, (segments[-1].end + _FADE_S, 0.0, 0.0)]
