"""KLSYN's files: the .doc listing that the program writes, and the .klp files of its Python version."""

import re

import numpy as np

from sonorant.core.errors import ParameterError, SonorantError
from sonorant.core.tracks import Tracks
from sonorant.exchange.frames import FORMANTS_HZ, frames_to_tracks
from sonorant.exchange.klatt_par import LONGEST_S

_DEFAULTS = {
    "sr": 10000, "nf": 5, "du": 500, "ss": 2, "ui": 5, "f0": 100, "av": 60,
    **FORMANTS_HZ, "b1": 60, "b2": 90, "b3": 150, "b4": 200, "b5": 200, "b6": 500, "fz": 280, "bz": 90,
    "fp": 280, "bp": 90, "ah": 0, "oq": 50, "at": 0, "tl": 0, "af": 0, "sk": 0, "a1": 0, "p1": 80, "a2": 0, "p2": 200,
    "a3": 0, "p3": 350, "a4": 0, "p4": 500, "a5": 0, "p5": 600, "a6": 0, "p6": 800, "an": 0, "ab": 0, "ap": 0, "g0": 60,
    # These have no counterpart here: the seed, the output tap, the changes of the open phase, automatic gain.
    "rs": 1, "os": 0, "df": 0, "db": 0, "agc": 0,
}  # fmt: skip
_RANGES = {"sr": (2000, 100_000), "du": (1, 1000 * LONGEST_S), "ui": (0.5, 1000)}
_LARGEST_VALUE = 30_000
_SETTING = re.compile(r"(?<!\S)(\w{2,3})\s+[cv]\s+\S+\s+(\S+)\s+\S+", re.IGNORECASE)  # symbol, kind, least, value, most
_MARK = re.compile(r"(?im)^\s*(?:CURRENT CONFIGURATION|_varied_params_)")
_TIME_HEADINGS = ("time", "_msec_")


def is_klsyn(text: str) -> bool:
    return _MARK.search(text[:20_000].replace("\r", "\n")) is not None


def parse_klsyn(text: str, name: str) -> Tracks:
    is_listing = "current configuration" in text[:20_000].lower()
    settings: dict[str, float] = {}
    headings: list[str] = []
    table: list[list[float]] = []
    for line, content in enumerate(re.split(r"\r\n?|\n", text.replace("\x1a", "")), 1):
        cells, place = content.partition("#")[0].split(), f"{name}:{line}"
        if not cells or cells[0].lower() == "_varied_params_":
            continue
        if headings:
            if len(cells) != len(headings):
                raise SonorantError(f"{place}: the row has {len(cells)} values, for {len(headings)} headings")
            table.append([_value(key, cell, place) for key, cell in zip(headings, cells, strict=True)])
            if len(table) > 1 and table[-1][0] <= table[-2][0]:
                raise SonorantError(f"{place}: {table[-1][0]:g} ms comes after {table[-2][0]:g} ms; times must rise")
        elif cells[0].lower() in _TIME_HEADINGS:
            headings = ["time", *(_known(cell, place) for cell in cells[1:])]
        elif is_listing:
            settings |= {
                _known(key, place): _value(key, value, place) for key, value in _SETTING.findall(content[:500])
            }
        elif len(cells) == 2:
            settings[_known(cells[0], place)] = _value(cells[0], cells[1], place)
        else:
            raise SonorantError(f"{place}: is not KLSYN's: a line has one parameter and its value, as in 'du 300'")
    if not settings and not table:
        raise SonorantError(f"{name}: has no KLSYN parameters")
    if "du" not in settings and table:
        settings["du"] = table[-1][0] + settings.get("ui", _DEFAULTS["ui"])
    fixed = _DEFAULTS | settings
    times_ms = np.arange(max(round(fixed["du"] / fixed["ui"]), 1)) * fixed["ui"]
    frames = {key: np.full(len(times_ms), float(value)) for key, value in fixed.items()}
    if table:
        given_ms, *columns = np.array(table).T
        frames |= {key: np.interp(times_ms, given_ms, own) for key, own in zip(headings[1:], columns, strict=True)}
    frames["sk"] = frames["sk"] * frames["f0"] / 400  # from steps of 25 microseconds to percent of the period
    frames["ss"] = np.where(frames["ss"] == 1, 1.0, 2.0)
    left_out = _DEFAULTS.keys() - {*settings, *headings}
    return frames_to_tracks(frames, fixed["ui"] / 1000, fixed["sr"], int(fixed["nf"]), left_out)


def _known(symbol: str, place: str) -> str:
    if symbol.lower() not in _DEFAULTS:
        raise ParameterError(f"{place}: KLSYN has no parameter {symbol[:20]!r}; it has {', '.join(_DEFAULTS)}")
    return symbol.lower()


def _value(symbol: str, cell: str, place: str) -> float:
    low, high = (0, 1000 * LONGEST_S) if symbol == "time" else _RANGES.get(symbol.lower(), (0, _LARGEST_VALUE))
    if not re.fullmatch(r"[-+]?\d{1,9}(\.\d*)?", cell) or not low <= float(cell) <= high:
        raise ParameterError(f"{place}: {symbol} must be a number from {low:g} to {high:g}, not {cell[:20]!r}")
    return float(cell)
