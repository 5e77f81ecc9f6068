"""A speaker's HL constants, read from Klatt tracks of their speech: a voice's own, or those fitted to a recording."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sonorant.core.hl import Constant, Speaker, constant_kinds
from sonorant.core.parameters import KLATT
from sonorant.core.resonator import resonator_gain
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Segment, Utterance

Rows = NDArray[np.bool_]

_NAMES = [parameter.name for parameter in KLATT]
_FORMANTS = [name for name in _NAMES if name[0] == "F" and name[1:].isdigit() and name != "F0"]
_NOISE_GAINS = [*(f"A{name[1:]}" for name in _FORMANTS[1:]), "AB"]
_WOMAN_SCALE = 1.09
_BURST_S = 0.012
_PRIOR_ROWS = 8  # what the prior's noise is worth
# What the circuit gives a man under the standard rules. A woman's lower pressure gives less.
_FRICATIVE_DB, _BURST_DB, _ASPIRATION_DB, _MAN_PS = 55.0, 53.0, 50.0, 8.0
_CORE_RATE = 16_000
_NARROWEST_NOISE_HZ = 400  # rules place a burst's peak only roughly
_ASPIRATION_AS_FRICATION_DB = 43.0  # 60 for a band, less the 17 between the two sources
_SOURCES_OF_NOISE = {
    "labial": "F", "labial_burst": "P", "dental": "TH", "alveolar": "S", "alveolar_burst": "T", "palatal": "SH CH",
    "retroflex": "T", "front_velar": "K", "back_velar": "K",
}  # fmt: skip


def find_speaker(tracks: Tracks, utterance: Utterance, prior: Speaker | None = None) -> Speaker:
    """The tracks have a row every 5 ms. `prior` supplies the noise of places that the utterance lacks."""
    vowels = _rows(tracks, utterance, lambda s, _: _middle(s) if s.phone.is_vowel else None)
    if not vowels.any():
        return prior or Speaker()
    if (vowels & (tracks["AV"] > 0)).any():
        vowels &= tracks["AV"] > 0

    def usual(name: str, rows: Rows = vowels) -> float:
        return float(np.median(tracks[name][rows]))

    scale = (usual("F3") / 2500 * usual("F4") / 3500) ** 0.5
    base = Speaker("woman" if scale > _WOMAN_SCALE else "man")
    own = base.numbers
    pressure_db = 30 * np.log10(own["modal_ps"])
    weaker_db = 30 * np.log10(_MAN_PS * 4 ** (1 / 3) / (own["modal_ps"] * own["modal_ag"] ** (1 / 3)))
    voicing_gain_db = usual("AV") - pressure_db - 33 if usual("AV") else -90
    found: dict[str, Constant] = {
        "modal_f0": usual("F0"),
        "modal_oq": usual("OQ"),
        "modal_tl": usual("TL"),
        "formant_scale": scale,
        "upper_formants_hz": tuple(map(usual, _FORMANTS[4:])),
        "bandwidths_hz": tuple(usual(f"B{name[1:]}") for name in _FORMANTS),
        "nasal_pole_hz": usual("FNP"),
        "nasal_bandwidths_hz": (usual("BNP"), usual("BNZ")),
        "b1_per_nasal_mm2": 1.0,
        "tracheal_hz": tuple(map(usual, ("FTP", "FTZ", "BTP", "BTZ"))),
        "voicing_gain_db": voicing_gain_db,
        "breath_gain_db": usual("AH") - pressure_db - 10 * np.log10(own["modal_ag"] / 100) - 27,
        "flutter_percent": usual("FL"),
        "diplophonia_percent": usual("DI"),
        "jitter_percent": usual("JT"),
        "room_db": usual("RM"),
        "upper_band_db": usual("UB"),
        "voicing_decay_db": 2.0,
        # The pitch that is copied has its perturbations already.
        **dict.fromkeys(("pitch_by_height", "pitch_by_pressure", "pitch_by_stiffness"), 0.0),
    }
    louder_db = voicing_gain_db - prior.numbers["voicing_gain_db"] if prior else 0.0
    expected = (prior or base).constants

    found |= _nasal_constants(tracks, utterance, vowels, prior or base)

    def blended(name: str, measured_db: NDArray[np.float32], offset_db: float) -> NDArray[np.float64]:
        weight = _PRIOR_ROWS if prior or not len(measured_db) else 0
        total = _amplitude(measured_db + offset_db).sum(axis=0) + weight * _amplitude(np.add(expected[name], louder_db))
        return np.asarray(20 * np.log10(total / (len(measured_db) + weight)))

    aspirated = _rows(tracks, utterance, _aspiration) & (tracks["AH"] > 0)
    found["aspiration_gain_db"] = float(
        blended("aspiration_gain_db", tracks["AH"][aspirated], weaker_db - _ASPIRATION_DB)
    )
    gains_db = np.transpose([tracks[name] for name in _NOISE_GAINS])
    is_fricated = tracks["AF"] > 0
    if is_fricated.any():
        found["noise_bandwidths_hz"] = tuple(
            max(usual(f"B{name[1:]}F", is_fricated), _NARROWEST_NOISE_HZ) for name in _FORMANTS[1:]
        )
    for place in _SOURCES_OF_NOISE:
        rows = _rows(tracks, utterance, _noise_of(place)) & is_fricated
        if place.endswith("velar"):
            rows &= (tracks["F2"] > 1800 * scale) == (place == "front_velar")
        model_db = _FRICATIVE_DB if _SOURCES_OF_NOISE[place] not in ("P", "T", "K") else _BURST_DB
        levels_db = gains_db[rows] + tracks["AF"][rows, None]
        if place.endswith("velar"):  # the circuit has little aspiration yet at a burst, so frication stands in for it
            levels_db[:, :2] = 20 * np.log10(np.hypot(_amplitude(levels_db[:, :2]), _aspiration_peaks(tracks, rows)))
        found[f"noise_{place}"] = tuple(blended(f"noise_{place}", levels_db, weaker_db - model_db).tolist())
    return with_constants(base, found)


def _nasal_constants(tracks: Tracks, utterance: Utterance, vowels: Rows, prior: Speaker) -> dict[str, Constant]:
    murmurs = _rows(tracks, utterance, lambda s, _: _middle(s) if "nasal" in s.phone.features else None)
    murmurs &= tracks["AV"] > 0
    nasalized = _rows(tracks, utterance, _before_nasal)
    pole_hz, expected = np.median(tracks["FNP"][vowels]), prior.constants
    # A zero counts by its ratio to the pole, wherever the pole may have moved.
    shares = pole_hz * (tracks["FNZ"] / tracks["FNP"] - 1) / np.maximum(tracks["F1"] - pole_hz, 50)

    def usual(values: NDArray[np.floating], rows: Rows, guess: float) -> float:
        trust = rows.sum() / (rows.sum() + _PRIOR_ROWS)
        return float(guess + trust * (np.median(values[rows]) - guess)) if trust else guess

    oral = usual(shares, vowels & ~nasalized, 0)
    guesses = {name: np.ravel(expected[name]).tolist() for name in expected}
    murmur_shares = np.array(guesses["murmur_zero_shares"])
    return {
        "nasal_zero_shares": (oral, max(usual(shares, nasalized, guesses["nasal_zero_shares"][1]), oral + 0.2)),
        "murmur_zero_shares": tuple(murmur_shares + usual(shares - murmur_shares[1], murmurs, 0)),
        "murmur_f1_hz": usual(tracks["F1"], murmurs, *guesses["murmur_f1_hz"]),
        "murmur_bandwidths_hz": tuple(
            usual(tracks[f"B{n}"], murmurs, hz) for n, hz in enumerate(guesses["murmur_bandwidths_hz"], 1)
        ),
        "murmur_tilt_db": usual(tracks["TL"] - np.median(tracks["TL"][vowels]), murmurs, *guesses["murmur_tilt_db"]),
    }


def _aspiration_peaks(tracks: Tracks, rows: Rows) -> NDArray[np.float64]:
    """The aspiration at F2 and F3, as an amplitude on the scale of AF with a band's gain."""
    hz, bandwidths_hz = (np.transpose([tracks[kind + name[1:]][rows] for name in _FORMANTS]) for kind in "FB")
    gains = resonator_gain(hz[:, 1:3, None], hz[:, None, :], bandwidths_hz[:, None, :], _CORE_RATE).prod(axis=2)
    return np.asarray(gains * _amplitude(tracks["AH"][rows, None] + _ASPIRATION_AS_FRICATION_DB))


def with_constants(speaker: Speaker, changes: dict[str, Constant]) -> Speaker:
    """Each value is brought within its range, and rounded to be easy to read."""
    tidy: dict[str, Constant] = {}
    for name, value in changes.items():
        kind = constant_kinds()[name]
        decimals = 0 if name.endswith("_hz") else 1 if kind.high > 10 else 3 if kind.high > 0.1 else 7
        rounded = (np.clip(np.array(value, float), kind.low, kind.high).round(decimals) + 0.0).tolist()
        tidy[name] = tuple(rounded) if isinstance(rounded, list) else rounded
    return Speaker(speaker.base, {**speaker.changes, **tidy})


Span = tuple[float, float] | None


def _amplitude(db: NDArray[np.floating]) -> NDArray[np.float64]:
    return np.asarray(10 ** (np.asarray(db, float) / 20))


def _rows(tracks: Tracks, utterance: Utterance, span_of: Callable[[Segment, Segment], Span]) -> Rows:
    rows, segments = np.zeros(len(tracks.times), bool), utterance.segments
    for segment, following in zip(segments, segments[1:] + segments[-1:], strict=True):
        if span := span_of(segment, following):
            rows[slice(*np.searchsorted(tracks.times, span))] = True
    return rows


def _middle(segment: Segment, start_s: float | None = None) -> Span:
    start_s = segment.start_s if start_s is None else start_s
    margin_s = 0.2 * (segment.end_s - start_s)
    return start_s + margin_s, segment.end_s - margin_s


def _before_nasal(segment: Segment, following: Segment) -> Span:
    is_nasalized = segment.phone.is_vowel and "nasal" in following.phone.features
    return ((segment.start_s + 2 * segment.end_s) / 3, segment.end_s) if is_nasalized else None


def _aspiration(segment: Segment, following: Segment) -> Span:
    if segment.phone.symbol in ("P", "T", "K") and "sonorant" in following.phone.features:
        return segment.release_s + _BURST_S, segment.end_s
    return _middle(segment) if segment.phone.symbol == "HH" else None


def _noise_of(place: str) -> Callable[[Segment, Segment], Span]:
    def span_of(segment: Segment, following: Segment) -> Span:
        symbol = segment.phone.symbol
        if symbol not in _SOURCES_OF_NOISE[place].split():
            return None
        if "stop" not in segment.phone.features:
            return _middle(segment, segment.release_s if segment.phone.has_release else None)
        is_retroflex = symbol == "T" and following.phone.symbol == "R"
        if is_retroflex != (place == "retroflex") or "sonorant" not in following.phone.features:
            return None
        return segment.release_s, min(segment.release_s + _BURST_S, segment.end_s)

    return span_of
