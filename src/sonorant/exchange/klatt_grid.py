"""Praat's KlattGrid, in its long and short text forms."""

import os
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.tracks import Tracks
from sonorant.exchange import gains
from sonorant.exchange.gains import Columns, Floats
from sonorant.formats import praat_text

LONGEST_S = 7200
_PRAAT_RATE = 44_100
_NOISE_POLE = 0.75
# Praat's dB SPL, less our dB, for the same sound
_SOURCE_OFFSETS_DB = {"AV": 14.0, "AH": -10.0, "AF": 15.0}
_BAND_OFFSET_DB = -60.0
_BYPASS_HZ = 4000.0
_OFF_DB = -100.0
_GONE_BANDWIDTH_HZ = 16_000.0
# Praat's cascade runs at 44.1 kHz, where eight formants alone would be dull. These stand for the rest of the tube.
# They go among the tracheal formants, and are broad: sharp ones turn the kinks of a moving formant into clicks.
_HIGHER_POLES_HZ = tuple(range(8500, 22_000, 1000))
_HIGHER_BANDWIDTH_SHARE = 0.6
_MOST_TIERS = 100
_MOST_ROWS = 2_000_000

Points = tuple[Floats, Floats]
_EMPTY: Points = (np.zeros(0), np.zeros(0))


class Group(NamedTuple):
    name: str
    members: tuple["Group | str", ...]  # a tier; with "[]" after its name, a list of tiers


def _formants(name: str) -> Group:
    return Group(name, ("formants[]", "bandwidths[]"))


_PHONATION = (
    "pitch", "flutter", "voicingAmplitude", "doublePulsing", "openPhase", "collisionPhase", "power1", "power2",
    "spectralTilt", "aspirationAmplitude", "breathinessAmplitude",
)  # fmt: skip
_LAYOUT: tuple[Group | str, ...] = (
    Group("phonation", _PHONATION),
    Group(
        "vocalTract",
        (
            *map(_formants, ("oral_formants", "nasal_formants", "nasal_antiformants")),
            *("oral_formants_amplitudes[]", "nasal_formants_amplitudes[]"),
        ),
    ),
    Group(
        "coupling",
        (
            *map(_formants, ("tracheal_formants", "tracheal_antiformants")),
            *("tracheal_formants_amplitudes[]", _formants("delta_formants")),
        ),
    ),
    Group(
        "frication",
        ("fricationAmplitude", _formants("frication_formants"), "frication_formants_amplitudes[]", "bypass"),
    ),
    "gain",
)
_PAIRS = {"NP": "nasal_formants", "NZ": "nasal_antiformants", "TP": "tracheal_formants", "TZ": "tracheal_antiformants"}
_SCALED = {"FL": ("flutter", 100), "DI": ("doublePulsing", 100), "OQ": ("openPhase", 100), "TL": ("spectralTilt", 1)}
_SOURCES = {"AV": "voicingAmplitude", "AH": "aspirationAmplitude", "AF": "fricationAmplitude"}
_PRAAT_OPEN_PERCENT = 70

Grid = dict[str, list[Points]]  # by a tier's name; a formant's is "group.formants" or "group.bandwidths"


def _key(group: str, member: str) -> str:
    return f"{group}.{member[:-2]}" if member in ("formants[]", "bandwidths[]") else member.removesuffix("[]")


def _noise_colour_db(hz: Floats) -> Floats:
    return gains.pole_db(hz, _NOISE_POLE, _PRAAT_RATE)


# Writing


def write_klatt_grid(
    tracks: Tracks, path: str | os.PathLike[str], *, short: bool = False, encoding: str = "utf-8"
) -> None:
    tracks.check()
    if not tracks.duration:
        raise SonorantError(f"cannot write {os.fspath(path)}: the tracks have no length")
    domain = f"xmin = {tracks.times[0]:.7f}\nxmax = {tracks.times[-1]:.7f}\n"
    body = "".join(_lines(_LAYOUT, "", _to_grid(tracks), domain))
    text = f'File type = "ooTextFile"\nObject class = "KlattGrid"\n\n{domain}{body}'
    with atomic_file(path) as file:
        file.write(praat_text.encoded(text, short=short, encoding=encoding))


def _to_grid(tracks: Tracks) -> Grid:
    ramp = np.arange(len(tracks.times)) * 5e-7
    times = np.maximum.accumulate(tracks.times - ramp) + ramp  # Praat keeps only one point at each time
    ours = {name: tracks[name].astype(np.float64) for name in tracks.names}

    def tier(values: Floats | float) -> Points:
        """Without the points that lie inside a level stretch."""
        column = np.broadcast_to(values, times.shape)
        is_new = np.diff(column, prepend=column[0]) != 0
        is_needed = is_new | np.append(is_new[1:], False)
        is_needed[0] |= not is_needed.any()
        return times[is_needed], column[is_needed]

    def gain(name: str, hz: Floats) -> Points:
        return tier(np.where(ours[name] > 0, ours[name] + _BAND_OFFSET_DB - _noise_colour_db(hz), _OFF_DB))

    is_pitched = ours["F0"] > 0
    ours["AV"] = np.where(is_pitched, ours["AV"], 0)
    grid: Grid = {
        "pitch": [(times[is_pitched], np.maximum(ours["F0"][is_pitched], 20)) if is_pitched.any() else tier(100)]
    }
    grid |= {"power1": [tier(2)], "power2": [tier(3)]}  # which make Praat's pulse KLGLOTT88's
    grid |= {theirs: [tier(ours[name] / scale)] for name, (theirs, scale) in _SCALED.items()}
    grid |= {theirs: [tier(ours[name] + _SOURCE_OFFSETS_DB[name])] for name, theirs in _SOURCES.items()}
    grid["oral_formants.formants"] = [tier(ours[f"F{n}"]) for n in range(1, 9)]
    grid["oral_formants.bandwidths"] = [tier(ours[f"B{n}"]) for n in range(1, 9)]
    for name, group in _PAIRS.items():
        grid |= {f"{group}.formants": [tier(ours[f"F{name}"])], f"{group}.bandwidths": [tier(ours[f"B{name}"])]}
    grid["tracheal_formants.formants"] += map(tier, _HIGHER_POLES_HZ)
    grid["tracheal_formants.bandwidths"] += (tier(hz * _HIGHER_BANDWIDTH_SHARE) for hz in _HIGHER_POLES_HZ)
    # Praat's frication skips its first formant, as Klatt's does.
    grid["frication_formants.formants"] = [_EMPTY, *(tier(ours[f"F{n}"]) for n in range(2, 9))]
    grid["frication_formants.bandwidths"] = [_EMPTY, *(tier(ours[f"B{n}F"]) for n in range(2, 9))]
    grid["frication_formants_amplitudes"] = [_EMPTY, *(gain(f"A{n}", ours[f"F{n}"]) for n in range(2, 9))]
    grid["bypass"] = [gain("AB", np.array(_BYPASS_HZ))]
    groups = ("oral_formants", "tracheal_formants")
    return grid | {f"{group}_amplitudes": [_EMPTY] * len(grid[f"{group}.formants"]) for group in groups}


def _lines(members: tuple[Group | str, ...], group: str, grid: Grid, domain: str) -> Iterator[str]:
    for member in members:
        if isinstance(member, Group):
            yield f"{member.name}? <exists>\n{domain}"
            yield from _lines(member.members, member.name, grid, domain)
            continue
        tiers, name = grid.get(_key(group, member), [_EMPTY]), member.removesuffix("[]")
        if name != member:
            yield f"{name}: size = {len(tiers)}\n"
        for number, (times, values) in enumerate(tiers, 1):
            yield f"{name}{'? <exists>' if name == member else f' [{number}]:'}\n{domain}points: size = {len(times)}\n"
            for index, (time_s, value) in enumerate(zip(times.tolist(), values.tolist(), strict=True), 1):
                yield f"points [{index}]:\n    number = {time_s:.7f}\n    value = {value:.7g}\n"


# Reading


class _Reader:
    def __init__(self, text: str, name: str) -> None:
        self._text, self._name, self._tokens = text, name, praat_text.values(text)
        self._offset = 0
        self.grid: Grid = {}

    def _fail(self, message: str) -> SonorantError:
        line = max(self._text.count(ending, 0, self._offset) for ending in "\n\r") + 1
        return SonorantError(f"{self._name}:{line}: {message}")

    def _next(self) -> str | None:
        token = next(self._tokens, None)
        self._offset = token.start() if token else len(self._text.rstrip())
        return token[0] if token else None

    def number(self, low: float = -1e9, high: float = 1e9) -> float:
        if (token := self._next()) is None:
            raise self._fail("the KlattGrid is cut short")
        try:
            value = float(token)
        except ValueError:
            value = np.nan
        if not low <= value <= high:
            raise self._fail(f"expected a number from {low:g} to {high:g}, not {token[:20]!r}")
        return value

    def _exists(self, name: str) -> bool:
        token = self._next()
        if token not in ("<exists>", "<absent>") and not (token is None and name == "gain"):
            raise self._fail(
                f"expected <exists> for {name}, not {token[:20]!r}" if token else "the KlattGrid is cut short"
            )
        return token == "<exists>"

    def _tier(self) -> Points:
        self.number(), self.number()
        points = np.array([self.number() for _ in range(2 * int(self.number(0)))]).reshape(-1, 2)
        times, values = points[np.argsort(points[:, 0], kind="stable")].T
        return times, values

    def read(self, members: tuple[Group | str, ...], group: str) -> None:
        for member in members:
            if isinstance(member, Group):
                if self._exists(member.name):
                    self.number(), self.number()
                    self.read(member.members, member.name)
            else:
                count = int(self.number(0, _MOST_TIERS)) if member.endswith("[]") else self._exists(member)
                self.grid[_key(group, member)] = [self._tier() for _ in range(count)]


def parse_klatt_grid(text: str, name: str) -> Tracks:
    if (kind := praat_text.object_class(text)) != "KlattGrid":
        raise SonorantError(
            f"{name}: holds a Praat {kind[:30]}, not a KlattGrid" if kind else f"{name}: is not a KlattGrid"
        )
    reader = _Reader(text, name)
    start_s = reader.number(-LONGEST_S, LONGEST_S)
    end_s = reader.number(start_s + 1e-3, start_s + LONGEST_S)
    reader.read(_LAYOUT, "")
    stated = [times for tiers in reader.grid.values() for times, _ in tiers]
    times = np.unique(np.clip(np.concatenate([[start_s, end_s], *stated]), start_s, end_s))
    if len(times) > _MOST_ROWS:
        raise SonorantError(f"{name}: its points lie at more than {_MOST_ROWS} different times")
    return gains.at_sane_level(gains.to_tracks(times - min(start_s, 0), _to_columns(reader.grid, times)))


def _to_columns(grid: Grid, times: Floats) -> Columns:
    def tier(key: str, number: int = 1) -> Floats | None:
        points = grid.get(key, [])[number - 1 : number]
        return np.interp(times, *points[0]) if points and len(points[0][0]) else None

    def formant(group: str, number: int = 1) -> tuple[Floats, Floats] | None:
        hz, bandwidth_hz = tier(f"{group}.formants", number), tier(f"{group}.bandwidths", number)
        return None if hz is None or bandwidth_hz is None else (hz, bandwidth_hz)

    zeros, pitch_hz = np.zeros(len(times)), tier("pitch")
    columns = {"F0": zeros if pitch_hz is None else pitch_hz, "OQ": zeros + _PRAAT_OPEN_PERCENT, "AV": zeros + 60}
    for name, (theirs, scale) in _SCALED.items():
        if (values := tier(theirs)) is not None:
            columns[name] = values * scale
    for name, theirs in _SOURCES.items():
        if (values := tier(theirs)) is not None:
            columns[name] = np.where(values > _SOURCE_OFFSETS_DB[name] + 1e-3, values - _SOURCE_OFFSETS_DB[name], 0)
    if (breath_db := tier("breathinessAmplitude")) is not None:
        columns["AH"] = gains.added(columns.get("AH", zeros), breath_db - _SOURCE_OFFSETS_DB["AH"] - 3)
    for n in range(1, 9):
        if oral := formant("oral_formants", n):
            columns[f"F{n}"], columns[f"B{n}"] = oral
    if "F1" in columns and not any(f"F{n}" in columns for n in range(3, 9)):  # Praat would sound no others
        columns |= {f"B{n}": zeros + _GONE_BANDWIDTH_HZ for n in range(2, 9) if f"F{n}" not in columns}
    for pole, zero in (("NP", "NZ"), ("TP", "TZ")):
        pair = formant(_PAIRS[pole]), formant(_PAIRS[zero])
        for name, own in zip((pole, zero), pair, strict=True):
            if any(pair):  # one without the other: its partner is damped away
                columns[f"F{name}"], columns[f"B{name}"] = own or (zeros + 4000, zeros + 8000)
    if (bypass_db := tier("bypass")) is not None:
        columns["AB"] = bypass_db - _BAND_OFFSET_DB + _noise_colour_db(np.array(_BYPASS_HZ))
    for number in range(2, len(grid.get("frication_formants.formants", ())) + 1):
        band, gain_db = formant("frication_formants", number), tier("frication_formants_amplitudes", number)
        if band and gain_db is not None:
            _add_band(columns, *band, gain_db - _BAND_OFFSET_DB + _noise_colour_db(band[0]), number)
    return columns


def _add_band(columns: Columns, hz: Floats, bandwidth_hz: Floats, gain_db: Floats, number: int) -> None:
    """Our noise bands lie at the formants, so each of Praat's goes to the nearest."""
    formants_hz = [columns.get(f"F{n}", KLATT[KLATT_COLUMN[f"F{n}"]].default) for n in range(2, 9)]
    distances = np.array([np.abs(hz - own) - (n == number) for n, own in enumerate(formants_hz, 2)])
    nearest = distances.argmin(axis=0) + 2
    for n in np.unique(nearest).tolist():
        is_here, default_hz = nearest == n, KLATT[KLATT_COLUMN[f"B{n}F"]].default
        columns[f"A{n}"] = gains.added(columns.get(f"A{n}", np.zeros(len(hz))), np.where(is_here, gain_db, 0))
        columns[f"B{n}F"] = np.where(is_here, bandwidth_hz, columns.get(f"B{n}F", default_hz))
