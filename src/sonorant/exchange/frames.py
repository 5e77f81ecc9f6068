"""The frames of KLSYN and of Klatt 3.04, by KLSYN's names, as our tracks."""

from collections.abc import Collection

import numpy as np

from sonorant.core.formant_spacing import cleared_columns, cleared_formants
from sonorant.core.tracks import Tracks
from sonorant.exchange import gains
from sonorant.exchange.gains import Columns, Floats, added, decibels, raised

FORMANTS_HZ = {"f1": 500, "f2": 1500, "f3": 2500, "f4": 3250, "f5": 3700, "f6": 4990}  # KLSYN's defaults
BYPASS_HZ = 2500.0  # where the bypass's level is matched: their noise slopes, and ours is flat
_BREATH_DB = -1.5  # their turbulence, which sounds only while the glottis is open, against our AH
_UNITY_GAIN_DB = 60
_MOST_DB = 87  # where their table of gains ends
_BANDWIDTH_LEEWAY = 3


def frames_to_tracks(
    frames: Columns, frame_s: float, rate: float, cascade_count: int, left_out: Collection[str]
) -> Tracks:
    """Each frame starts at its own time, and the last is held for its length. `left_out` are not in the file."""
    frames = frames | _left_out_formants(frames, left_out)
    frames = {name: np.append(values, values[-1]) for name, values in frames.items()}
    frames |= {name: np.minimum(values, _MOST_DB) for name, values in frames.items() if name[0] in "agt"}
    times = np.arange(len(frames["f0"]), dtype=np.float64) * frame_s
    gain_db = np.where(frames["g0"] > 0, frames["g0"] - _UNITY_GAIN_DB, 0)
    columns = {"F0": frames["f0"], "OQ": frames["oq"], "TL": frames["tl"], "SS": frames["ss"], "DI": frames["sk"]}
    has_nose = (frames["fz"] > 0) & (frames["fp"] > 0) & (frames["bz"] > 0) & (frames["bp"] > 0)
    for ours, theirs, default in (("FNZ", "fz", 280), ("FNP", "fp", 280), ("BNZ", "bz", 90), ("BNP", "bp", 90)):
        columns[ours] = np.where(has_nose, frames[theirs], default)
    for n in "123456":
        columns[f"F{n}"] = frames[f"f{n}"]
        columns[f"B{n}"] = np.where(frames[f"b{n}"] > 0, frames[f"b{n}"], frames[f"p{n}"])
    for n in "23456B":
        hz = np.array(BYPASS_HZ) if n == "B" else np.clip(frames[f"f{n}"], 100, rate / 2)
        bandwidth_hz = hz if n == "B" else np.maximum(frames[f"p{n}"], 20)
        columns[f"A{n}"] = raised(frames[f"a{n.lower()}"], gains.band_offset_db(n, hz, bandwidth_hz, rate))
        if n != "B":
            columns[f"B{n}F"] = bandwidth_hz
    is_parallel = not frames["av"].any() and frames["ap"].any()
    cascade_count = 4 if is_parallel else cascade_count
    _fill_upper_formants(columns, cascade_count, rate)
    if "f4" in left_out and (frames["f4"] > FORMANTS_HZ["f4"]).any():  # then the top must be damped as well
        top = cleared_columns({name: columns[name] for name in ("F1", "F2", "F3")})
        columns |= {
            name: own for name, own in top.items() if name[1] in "78" or name.lower() in {"b5", "b6"} & {*left_out}
        }
    tracks = gains.to_tracks(times, columns, cascade_count)
    voicing_db, aspiration_db = frames["av"], frames["ah"]
    if is_parallel:
        tracks, through_db = _imitate_parallel(tracks, frames, rate)
        voicing_db = raised(frames["ap"], gains.PARALLEL_VOICING_DB + through_db)
        aspiration_db = raised(aspiration_db, through_db)
    else:
        voicing_db = added(voicing_db, raised(frames["ap"], gains.PARALLEL_VOICING_DB) * (frames["a1"] > 0))
    breath_db = np.where((voicing_db > 0) & (frames["at"] > 0), voicing_db + frames["at"] - 60 + _BREATH_DB, 0)
    sources = {"AV": voicing_db, "AH": added(aspiration_db, breath_db), "AF": frames["af"]}
    tracks = tracks.with_columns({name: raised(db, gain_db).clip(0, 90) for name, db in sources.items()})
    return gains.at_sane_level(tracks, always=bool(is_parallel))


def _left_out_formants(frames: Columns, left_out: Collection[str]) -> Columns:
    """KLSYN's defaults, moved clear of the formants that are given."""
    given = {name.upper(): frames[name] for name in FORMANTS_HZ if name not in left_out}
    cleared = cleared_formants(given, list(FORMANTS_HZ.values()))
    zeros = np.zeros(len(frames["f0"]))
    return {name: zeros + cleared.get(name.upper(), hz) for name, hz in FORMANTS_HZ.items() if name in left_out}


def _fill_upper_formants(columns: Columns, cascade_count: int, rate: float) -> None:
    """Our cascade always has eight formants, each at the frequency of its noise band.

    One that their cascade leaves out is damped in ours. At 10 kHz their sixth lies under 5 kHz and stands in for all
    that is higher, so ours moves up to where it belongs.
    """
    default_hz = {"5": 280, "6": 460}
    for n in "56":
        if int(n) > cascade_count:
            columns[f"B{n}"] = np.maximum(columns[f"B{n}"], default_hz[n])
    if cascade_count < 6 and (rate <= 2 * 5500 or not columns["A6"].any()):
        columns["F6"] = np.maximum(columns["F6"], np.maximum(columns["F5"] + 600, 5500))


def _imitate_parallel(tracks: Tracks, frames: Columns, rate: float) -> tuple[Tracks, Floats]:
    """We voice only a cascade. Its gain, tilt and bandwidths are chosen to give the parallel formants' peaks."""
    hz = np.minimum(gains.lower_formants(tracks), rate / 2)
    gains_db = np.column_stack([frames[f"a{n}"] for n in "1234"])
    bandwidths_hz = np.column_stack([np.maximum(frames[f"p{n}"], 20) for n in "1234"])
    peaks_db = gains_db - 60 + gains.GAIN_AT_60_DB + decibels([gains.PARALLEL_FACTORS[n] for n in "1234"])
    peaks_db += gains.resonance_db(hz, hz, bandwidths_hz, rate) + gains.tilt_db(hz, frames["tl"][:, None] / 2)
    peaks_db[:, 1:] += decibels(2 * np.sin(np.pi * hz[:, 1:] / rate))  # all but the first hear the source's difference
    tilt, gain_db, lacking_db = gains.fit_tilt(tracks, peaks_db, 41)
    factors = np.clip(10 ** (-lacking_db / 20), 1 / 1.5, _BANDWIDTH_LEEWAY)
    widened = {f"B{n}": np.clip(tracks[f"B{n}"] * factors[:, n - 1], 30, 4000) for n in (1, 2, 3, 4)}
    return tracks.with_columns({"TL": tilt, **widened}), np.where(gains_db.any(axis=1), gain_db, -200)
