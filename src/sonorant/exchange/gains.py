"""What other synthesizers' gains mean in ours.

KLSYN and its descendant Klatt 3.04 scale each parallel resonator at 0 Hz, so its peak depends on its frequency,
its bandwidth and the sample rate. Our noise bands have a peak gain of 1. The figures are those programs' own.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sonorant.core.formant_spacing import cleared_columns
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.resonator import resonator_gain
from sonorant.core.tracks import Tracks
from sonorant.synthesis.klatt import CORE_RATE, render

Floats = NDArray[np.float64]
Columns = dict[str, Floats]

PARALLEL_FACTORS = {"1": 0.4, "2": 0.15, "3": 0.06, "4": 0.04, "5": 0.022, "6": 0.03, "B": 0.05}
PARALLEL_VOICING_DB = 7  # above the cascade's, for the same number
GAIN_AT_60_DB = 3.2  # their table of gains has 1 at 56.8 dB
_FRICATION_DB = -4.5  # their AF of 60 against ours, for a vowel of the same level
_NOISE_POLE = 0.75
_TILT_HZ = 3000
_SOURCES = ("AV", "AH", "AF")
_LOUDEST_PEAK, _FAINTEST_PEAK, _USUAL_PEAK = 0.75, 0.01, 0.5
_PROBE_DB = 30  # down, so that the limiter cannot hide a peak
_PROBED_S = 600
_BRIGHTNESS_LEEWAY_DB = 3


def decibels(gain: ArrayLike) -> Floats:
    level_db: Floats = 20 * np.log10(np.maximum(np.abs(gain), 1e-9))
    return level_db


def added(*levels_db: Floats) -> Floats:
    """The level of independent sounds together. 0 dB and less is off."""
    power = np.sum([np.where(db > 0, 10 ** (np.minimum(db, 200) / 10), 0) for db in levels_db], axis=0)
    return decibels(np.sqrt(np.maximum(power, 1)))


def raised(level_db: Floats, by_db: ArrayLike) -> Floats:
    return np.where(level_db > 0, np.maximum(level_db + np.asarray(by_db), 0), 0)


def resonance_db(at_hz: Floats, hz: Floats, bandwidth_hz: Floats, rate: float) -> Floats:
    return decibels(resonator_gain(at_hz, hz, bandwidth_hz, rate))


def pole_db(at_hz: ArrayLike, pole: ArrayLike, rate: float) -> Floats:
    return -decibels(1 - np.asarray(pole) * np.exp(-2j * np.pi * np.asarray(at_hz) / rate))


def band_offset_db(band: str, hz: Floats, bandwidth_hz: Floats, rate: float) -> Floats:
    """What to add to their A2 to A6, or AB, to get ours."""
    peak_db = 0 if band == "B" else resonance_db(hz, hz, bandwidth_hz, rate)
    density_db = 10 * np.log10(CORE_RATE / rate) + pole_db(hz, _NOISE_POLE, rate)
    offset_db: Floats = _FRICATION_DB + GAIN_AT_60_DB + decibels(PARALLEL_FACTORS[band]) + peak_db + density_db
    return offset_db


def tilt_db(at_hz: Floats, tilt: Floats) -> Floats:
    """Our TL, as a gain."""
    loss = 10 ** (np.maximum(tilt, 1e-3) / 20)
    q = (loss - np.cos(2 * np.pi * _TILT_HZ / CORE_RATE)) / (loss - 1)
    pole = q - np.sqrt(q * q - 1)
    return 2 * (decibels(1 - pole) + pole_db(at_hz, pole, CORE_RATE))


def cascade_db(tracks: Tracks, at_hz: Floats) -> Floats:
    """The gain of our tilt and cascade. `at_hz` has a row of frequencies for each row of the tracks."""

    def column(name: str) -> Floats:
        return tracks[name].astype(np.float64)[:, None]

    total = tilt_db(at_hz, column("TL"))
    for name in (*"12345678", "NP", "TP", "NZ", "TZ"):
        total += resonance_db(at_hz, column(f"F{name}"), column(f"B{name}"), CORE_RATE) * (-1 if "Z" in name else 1)
    return total


def lower_formants(tracks: Tracks) -> Floats:
    return np.column_stack([tracks[f"F{n}"] for n in (1, 2, 3, 4)]).astype(np.float64)


def fit_tilt(tracks: Tracks, peaks_db: Floats, most_db: int) -> tuple[Floats, Floats, Floats]:
    """The TL and the gain that bring the peaks of F1 to F4 nearest to `peaks_db`, and what each then still lacks."""
    hz = lower_formants(tracks)
    lacking_db = peaks_db - cascade_db(tracks.with_columns({"TL": 0}), hz)
    weights = 10 ** ((peaks_db - decibels(hz)) / 40)  # the strong peaks count most
    weights /= weights.sum(axis=1, keepdims=True)
    best_tilt, best_gain, best_cost = np.zeros(len(hz)), np.zeros(len(hz)), np.full(len(hz), np.inf)
    for tilt in range(most_db + 1):
        misses_db = lacking_db - tilt_db(hz, np.array(float(tilt)))
        gain_db = (weights * misses_db).sum(axis=1)
        cost = (weights * (misses_db - gain_db[:, None]) ** 2).sum(axis=1)
        is_better = cost < best_cost
        best_tilt[is_better], best_gain[is_better], best_cost[is_better] = tilt, gain_db[is_better], cost[is_better]
    return best_tilt, best_gain, lacking_db - tilt_db(hz, best_tilt[:, None]) - best_gain[:, None]


def to_tracks(times: Floats, columns: Mapping[str, Floats], last_in_cascade: int = 8) -> Tracks:
    """Values are held within our ranges. Formants that are not given are spread above the last that is.

    Our cascade always has eight formants. Those that theirs lacked are damped until they add no brightness.
    """
    full = dict(columns)
    if "F4" not in full and (cleared := cleared_columns(columns)):
        full |= {name: np.broadcast_to(values, times.shape) for name, values in cleared.items()}
    for n in range(2, 9):
        if f"F{n}" not in full and f"F{n - 1}" in full:
            below, last_in_cascade = full[f"F{n - 1}"], min(last_in_cascade, n - 1)
            full[f"F{n}"] = np.maximum(KLATT[KLATT_COLUMN[f"F{n}"]].default, below + (8000 - below) / (9.5 - n) * 0.8)
    limits = {name: (KLATT[KLATT_COLUMN[name]].low, KLATT[KLATT_COLUMN[name]].high) for name in full}
    tracks = Tracks.from_columns(times, {name: np.clip(values, *limits[name]) for name, values in full.items()})
    added_names = [f"B{n}" for n in range(max(last_in_cascade, 4) + 1, 9)]
    plain = Tracks.from_columns([0], {})
    typical = plain.with_columns({name: np.median(tracks[name]) for n in "5678" for name in (f"F{n}", f"B{n}")})
    top_hz = np.arange(4000.0, 8000, 50)[None]
    most_db = cascade_db(plain, top_hz).max() + _BRIGHTNESS_LEEWAY_DB
    extra_hz = 0.0
    while added_names and extra_hz < 6000:
        if cascade_db(typical.with_columns({n: typical[n] + extra_hz for n in added_names}), top_hz).max() <= most_db:
            break
        extra_hz += 100
    return tracks.with_columns({name: np.minimum(tracks[name] + extra_hz, 16000) for name in added_names})


def at_sane_level(tracks: Tracks, *, always: bool = False) -> Tracks:
    """All the sources move together, if the sound would otherwise reach the limiter or be very faint."""
    count = int(np.searchsorted(tracks.times, tracks.times[0] + _PROBED_S)) + 1
    head = Tracks(tracks.times[:count], tracks.values[:count])
    probe = head.with_columns({name: raised(head[name].astype(np.float64), -_PROBE_DB) for name in _SOURCES})
    peak = float(np.abs(render(probe, warns=False).samples).max(initial=0)) * 10 ** (_PROBE_DB / 20)
    if not peak or (not always and _FAINTEST_PEAK <= peak <= _LOUDEST_PEAK):
        return tracks
    by_db = np.floor(decibels(_USUAL_PEAK / min(peak, 30)))
    by_db = min(by_db, 90 - max(tracks[name].max() for name in _SOURCES))
    return tracks.with_columns({name: raised(tracks[name].astype(np.float64), by_db) for name in _SOURCES})
