"""A copied speaker's constants, corrected by comparing what the mapping makes of them with the recording."""

import numpy as np

from sonorant.analysis.klatt_fit.spectra import Flags, Spectra
from sonorant.copying.formants import MURMUR, NOISE, NOISE_GAINS, refit
from sonorant.core.hl import PLACES, Constant, Speaker
from sonorant.core.tracks import Tracks
from sonorant.phonetics.articulation.speaker import with_constants

_NARROWING = (0.85, 0.62, 0.55, 0.75, 0.75)  # a bandwidth that is averaged over frames comes out too wide
_GAIN_OF_NARROWING_DB = 1.0
_FINISH = {"aspiration_gain_db": -3, "b1_per_glottis_mm2": 18, "breath_gain_db": 2}
_CLEAR_NOISE_DB = 38
_PRIOR_FRAMES = 1.5


def corrected_noise(speaker: Speaker, model: Tracks, spectra: Spectra, is_obstruent: Flags) -> tuple[Speaker, Tracks]:
    """Move each place's spectrum toward what this speaker does on average. The model is returned to match."""
    is_noisy = is_obstruent & (model["AF"] > _CLEAR_NOISE_DB)
    better = refit(spectra, model, is_noisy, NOISE)
    before, after = (np.transpose([tracks[name] for name in NOISE_GAINS]) for tracks in (model, better))
    changes: dict[str, Constant] = {}
    gains_db = before.copy()
    for place in PLACES:
        own = np.array(speaker.constants[f"noise_{place}"], np.float32)
        has_place = (before == own).all(axis=1)
        rows = has_place & is_noisy
        moved = (own + (after - before)[rows].sum(axis=0) / (rows.sum() + _PRIOR_FRAMES)).clip(0, 90)
        gains_db[has_place], changes[f"noise_{place}"] = moved, tuple(moved)
    return with_constants(speaker, changes), model.with_columns(dict(zip(NOISE_GAINS, gains_db.T, strict=True)))


def corrected_murmur(speaker: Speaker, model: Tracks, spectra: Spectra, is_nasal: Flags) -> Speaker:
    if not is_nasal.any():
        return speaker
    better, trust = refit(spectra, model, is_nasal, MURMUR), is_nasal.sum() / (is_nasal.sum() + 3 * _PRIOR_FRAMES)

    def ratio(name: str) -> float:
        return float(np.median((better[name] / model[name])[is_nasal]) ** trust)

    pole_hz, old_f1_hz = speaker.numbers["nasal_pole_hz"], speaker.numbers["murmur_f1_hz"]
    shares, bandwidths_hz = (np.array(speaker.constants[f"murmur_{n}"]) for n in ("zero_shares", "bandwidths_hz"))
    f1_hz, zeros_hz = old_f1_hz * ratio("F1"), (pole_hz + shares * (old_f1_hz - pole_hz)) * ratio("FNZ")
    changes: dict[str, Constant] = {
        "murmur_f1_hz": f1_hz,
        "murmur_zero_shares": tuple((zeros_hz - pole_hz) / max(f1_hz - pole_hz, 50)),
        "murmur_bandwidths_hz": tuple(bandwidths_hz * [ratio(f"B{n}") for n in (1, 2, 3, 4)]),
    }
    return with_constants(speaker, changes)


def narrowed(speaker: Speaker) -> Speaker:
    hz = np.array(speaker.constants["bandwidths_hz"])
    hz[: len(_NARROWING)] *= _NARROWING
    voicing_db = speaker.numbers["voicing_gain_db"] - _GAIN_OF_NARROWING_DB
    return with_constants(speaker, {"bandwidths_hz": tuple(hz), "voicing_gain_db": voicing_db})


def finished(speaker: Speaker) -> Speaker:
    """Beside recordings, aspiration comes out too loud and with too much F1, and vowels too clean."""
    own = speaker.numbers
    return with_constants(speaker, {name: own[name] + change for name, change in _FINISH.items()})


def louder(speaker: Speaker, db: float) -> Speaker:
    own = speaker.constants
    names = ("voicing_gain_db", "breath_gain_db", "aspiration_gain_db", *(f"noise_{place}" for place in PLACES))
    changes: dict[str, Constant] = {name: np.add(own[name], db).tolist() for name in names}
    return with_constants(speaker, changes)
