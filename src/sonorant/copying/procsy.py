"""PROCSY: sonorants are copied from the recording, and obstruents and nasals are made by rule."""

import numpy as np

from sonorant.analysis.klatt_fit.frame_fit import SPEECH_RMS, speech_rms
from sonorant.analysis.klatt_fit.spectra import Flags, Spectra, measure_spectra
from sonorant.analysis.pitch import PitchContour
from sonorant.analysis.signals import Floats
from sonorant.copying.constants import corrected_murmur, corrected_noise, finished, louder, narrowed
from sonorant.copying.formants import (
    FIRST_FORMANT,
    UPPER_FORMANTS,
    VOICING,
    compare_levels,
    first_estimate,
    refit,
)
from sonorant.core.hl import Constant, HLTracks, Speaker
from sonorant.core.sound import Sound
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.phonetics.articulation.engine import articulate
from sonorant.phonetics.articulation.given_tracks import Measures
from sonorant.phonetics.articulation.rule_file import Rules, load_rules
from sonorant.phonetics.articulation.speaker import find_speaker, with_constants
from sonorant.pipeline.hl_backend import every_frame, speaker_of_voice
from sonorant.synthesis.hl import to_klatt
from sonorant.voices.voice import Voice

# Pressure carries a copy's loudness, which falls further than real pressure does.
_FOR_FAINT_SOUNDS: dict[str, Constant] = {"voicing_threshold": 0.2, "frication_floor_db": 20}
_DB_A_DECADE_OF_PRESSURE = 30
_PRESSURE_RANGE_CM = (0.3, 20.0)
_OBSTRUENT_RANGE_DB, _NOISE_RANGE_DB = (-15, 9), (-25, 9)
_BREATH_DB, _BREATH_BY_TILT = 2.0, 0.5  # aspiration in plain voicing, which a fit to harmonics cannot see
_LOUDNESS_LEEWAY_DB = 1
_ROUNDS = 3
_USUAL_CHINK_MM2, _CHINK_DB = 2.0, 10  # so that the slope has room to move both ways
_CHINK_RANGE_MM2, _DB_A_DECADE_OF_CHINK = (0.5, 6.0), 13
_FAINTEST_VOICING_DB = 40
_OQ_PER_DC, _USUAL_SLACKNESS, _SLACKNESS_RANGE = 0.6, 15.0, (-25, 60)
_FORMANT_LEEWAY = 1.12


def copy_by_rule(sound: Sound, utterance: Utterance, contour: PitchContour, voice: Voice, rules: Rules) -> HLTracks:
    """`utterance` is aligned with the sound. `voice` gives the analysis its starting values."""
    gain = SPEECH_RMS / speech_rms(sound, utterance)
    spectra = measure_spectra(sound, utterance, contour, gain)
    fitted = first_estimate(spectra, utterance, voice)
    speaker = with_constants(find_speaker(fitted, utterance, speaker_of_voice(voice)), _FOR_FAINT_SOUNDS)
    own = speaker.numbers
    breath_db = own["voicing_gain_db"] - _BREATH_BY_TILT * own["modal_tl"] + _BREATH_DB
    pulse: dict[str, Constant] = {
        "modal_tl": own["modal_tl"] - _CHINK_DB,
        "modal_oq": own["modal_oq"] - _OQ_PER_DC * _USUAL_SLACKNESS,
        "oq_per_dc": _OQ_PER_DC,
        "breath_gain_db": breath_db,
    }
    speaker = narrowed(with_constants(speaker, pulse))
    measured = {f"f{n}": fitted[f"F{n}"].astype(np.float64) for n in (1, 2, 3, 4)}
    measured |= {
        "f0": spectra.pitch_hz.astype(np.float64),
        "voicing": _strength_of_voicing(fitted, utterance, contour),
        "ap": np.full(len(contour.hz), _USUAL_CHINK_MM2),
        "dc": np.full(len(contour.hz), _USUAL_SLACKNESS),
        "ps": np.full(len(contour.hz), speaker.numbers["modal_ps"]),
    }
    # The measurements are corrected for what the mapping does to them. That is under the standard rules: under a
    # user's, it would undo the very changes that those are meant to bring.
    for round_number in range(_ROUNDS):
        draft = articulate(utterance, load_rules(), speaker, Measures(measured), is_recording=True)
        model = every_frame(to_klatt(draft), len(spectra.times))
        is_sonorant = _frames_of(utterance, model, "sonorant", "checked")
        is_measured = (model["AV"] > 0) & spectra.is_voiced
        is_nasal = _frames_of(utterance, model, "nasal")
        start = model
        if round_number == 0:  # from the measured voicing, with the breath that the mapping would add to it
            aspiration_db = (model["AH"] + fitted["AV"] - model["AV"]).clip(0, 90)
            start = model.with_columns({"AV": fitted["AV"], "AH": aspiration_db})
        # Bandwidths and zeros stay as the mapping has them, so what can be copied must make up for those.
        better = refit(spectra, start, is_measured & is_sonorant & ~is_nasal, VOICING | FIRST_FORMANT | UPPER_FORMANTS)
        better = refit(spectra, better, is_measured & is_nasal, VOICING | UPPER_FORMANTS)
        measured |= _corrected_sonorants(measured, model, fitted, better, is_measured & is_sonorant)
        if round_number < _ROUNDS - 1:
            speaker = corrected_murmur(speaker, start, spectra, is_measured & is_nasal)
        if round_number == 0:
            speaker, model = corrected_noise(speaker, model, spectra, _frames_of(utterance, model, "obstruent"))
        measured["ps"] = _corrected_pressure(measured["ps"], model, better, spectra, utterance, speaker)
    speaker = louder(finished(speaker), -20 * np.log10(gain))
    return articulate(utterance, rules, speaker, Measures(measured), is_recording=True)


def _rows(tracks: Tracks, *times_s: float) -> list[int]:
    return [int(row) for row in np.searchsorted(tracks.times, np.add(times_s, -1e-9))]


def _frames_of(utterance: Utterance, model: Tracks, *features: str) -> Flags:
    """The frames of the segments that have any of the features."""
    flags = np.zeros(len(model.times), bool)
    for segment in utterance.segments:
        flags[slice(*_rows(model, segment.start_s, segment.end_s))] = bool(segment.phone.features & set(features))
    return flags


def _smoothed(values: Floats) -> Floats:
    return np.convolve(np.pad(values, 1, "edge"), (0.25, 0.5, 0.25), "valid")


def _strength_of_voicing(fitted: Tracks, utterance: Utterance, contour: PitchContour) -> Floats:
    """From 0 to 1, where 1 is as strong as in the sonorants on either side."""
    is_voiced = (contour.hz > 0) & (fitted["AV"] > 0)
    around = is_voiced & _frames_of(utterance, fitted, "sonorant")
    if not around.any():
        return is_voiced.astype(np.float64)
    loss_db = np.interp(fitted.times, fitted.times[around], fitted["AV"][around]) - fitted["AV"]
    return np.asarray(is_voiced * np.clip(1 - loss_db / _FAINTEST_VOICING_DB, 0, 1))


def _corrected_sonorants(
    measured: dict[str, Floats], model: Tracks, fitted: Tracks, better: Tracks, frames: Flags
) -> dict[str, Floats]:
    """The HL values that move the model to `better`. Formants stay near the first estimate."""
    chink_mm2 = measured["ap"] * 10 ** ((better["TL"] - model["TL"]) / _DB_A_DECADE_OF_CHINK)
    slackness = measured["dc"] + (better["OQ"] - model["OQ"]) / _OQ_PER_DC
    corrected = {"ap": chink_mm2.clip(*_CHINK_RANGE_MM2), "dc": slackness.clip(*_SLACKNESS_RANGE)}
    for n in (1, 2, 3, 4):
        hz = measured["f1"] * better["F1"] / model["F1"] if n == 1 else better[f"F{n}"]
        near_hz = np.clip(hz, fitted[f"F{n}"] / _FORMANT_LEEWAY, fitted[f"F{n}"] * _FORMANT_LEEWAY)
        corrected[f"f{n}"] = np.where(frames, near_hz, measured[f"f{n}"])
    return corrected


def _corrected_pressure(
    pressures_cm: Floats, model: Tracks, fitted: Tracks, spectra: Spectra, utterance: Utterance, speaker: Speaker
) -> Floats:
    """Sonorants and voiceless fricatives are matched frame by frame, and the rest by one level for each half.

    Voicing is matched at its source. Raising it to the right loudness would swell the first harmonic where tilt grows.
    """
    modal_ps = speaker.numbers["modal_ps"]
    heard, made = compare_levels(spectra, model)
    is_sonorant, level_db = _frames_of(utterance, model, "sonorant", "checked"), np.zeros(len(heard))
    old_db = _DB_A_DECADE_OF_PRESSURE * np.log10(pressures_cm / modal_ps)
    for segment in utterance.segments:
        start, release, end = _rows(model, segment.start_s, segment.release_s, segment.end_s)
        middle = release if segment.phone.has_release else (start + end) // 2
        for part in (slice(start, middle), slice(middle, end)):
            if part.stop > part.start:
                level_db[part] = old_db[part].mean() + 40 * np.log10(heard[part].sum() / made[part].sum())
        has_voice_bar = "voiced" in segment.phone.features and spectra.is_voiced[start:release].any()
        if segment.phone.has_release and not has_voice_bar:  # a closure makes little sound to judge by
            level_db[start:release] = level_db[release] if end > release else 0
    level_db = np.where(is_sonorant, level_db, level_db.clip(*_OBSTRUENT_RANGE_DB))

    is_voiced = (model["AV"] > 0) & (fitted["AV"] > 0) & ~_frames_of(utterance, model, "obstruent")
    level_db[is_voiced] = (old_db + fitted["AV"] - model["AV"])[is_voiced]
    if is_voiced.any():  # no more pressure than the sonorants around it have, or voicing would swell at its edges
        around_db = np.interp(model.times, model.times[is_voiced], level_db[is_voiced])
        is_held = _frames_of(utterance, model, "voiced") & _frames_of(utterance, model, "obstruent") & spectra.is_voiced
        is_held |= is_sonorant & ~is_voiced
        level_db[is_held] = np.minimum(level_db, around_db)[is_held]
    # Where the glottis is open, pressure that suits the voicing could make the breath far too loud.
    frame_db = old_db + 40 * np.log10((heard + 1e-9) / (made + 1e-9))
    is_h = _frames_of(utterance, model, "glottal") & ~_frames_of(utterance, model, "checked")
    level_db[is_h] = frame_db[is_h]
    level_db[is_voiced] = np.minimum(level_db, frame_db + _LOUDNESS_LEEWAY_DB)[is_voiced]
    is_noise = _frames_of(utterance, model, "fricative") & ~_frames_of(utterance, model, "voiced")
    level_db[is_noise] = _smoothed(frame_db.clip(*_NOISE_RANGE_DB))[is_noise]
    is_inside = is_sonorant & np.roll(is_sonorant, 1) & np.roll(is_sonorant, -1)
    level_db[is_inside] = _smoothed(level_db)[is_inside]
    return np.asarray(np.clip(modal_ps * 10 ** (level_db / _DB_A_DECADE_OF_PRESSURE), *_PRESSURE_RANGE_CM))
