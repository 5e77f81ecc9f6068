"""The frame fit, on synthetic speech whose parameters are known."""

import numpy as np
import pytest

import sonorant
from sonorant import Tracks
from sonorant.analysis.klatt_fit import klatt_fit_kernel
from sonorant.analysis.klatt_fit.frame_fit import fit_tracks, to_fit_scale
from sonorant.analysis.klatt_fit.spectra import measure_spectra
from sonorant.analysis.pitch import track_pitch


@pytest.mark.filterwarnings("ignore:.*has no vowel")
@pytest.mark.parametrize(
    ("phone", "columns"),
    [
        ("AA1", {"AV": 60, "F0": 110, "F1": 700, "F2": 1200, "OQ": 62, "TL": 9, "FNZ": 450, "FTZ": 1900}),
        ("AA1", {"AV": 55, "F0": 210, "F1": 400, "F2": 2300, "F3": 3000, "F4": 4000}),
        ("S", {"AF": 60, "A3": 45, "A6": 62, "AB": 35, "B6F": 900}),
        ("HH", {"AH": 58, "B1": 300, "B2": 250, "B3": 300}),
    ],
)
def test_the_closed_form_is_the_spectrum_of_the_synthesizer(phone, columns):
    tracks = Tracks.from_columns([0, 3], columns)
    sound = sonorant.render(tracks)
    spectra = measure_spectra(sound, sonorant.analyze(f"[[{phone}<2900>]]"), track_pitch(sound))
    spectra.floor[:] = 1e-20
    predicted = np.zeros_like(spectra.powers)
    klatt_fit_kernel.predict(spectra, np.tile(to_fit_scale(tracks.values[0]), (len(predicted), 1)), predicted)
    middle = slice(100, 500)
    count = int(6500 // spectra.spacings_hz[300])
    error_db = 10 * np.log10(spectra.powers[middle, :count].mean(axis=0) / predicted[middle, :count].mean(axis=0))
    assert abs(np.median(error_db)) < 1
    assert np.percentile(np.abs(error_db), 85) < 1.5


@pytest.mark.parametrize(("speaker", "start"), [("man", "classic"), ("woman", "man"), ("classic", "man")])
def test_the_fit_recovers_another_voice_s_formants_and_level(speaker, start):
    text = "A lazy fox ran by the old shed."
    known, sound = sonorant.tracks(text, voice=speaker), sonorant.say(text, voice=speaker)
    utterance = sonorant.analyze(text, voice=speaker)
    fitted = fit_tracks(sound, utterance, track_pitch(sound), sonorant.load_voice(start))
    middles_s = [(syllable.vowel.start_s + syllable.vowel.end_s) / 2 for syllable in utterance.syllables]
    for name in ("F1", "F2", "F3"):
        assert np.median([abs(fitted.at(name, time) / known.at(name, time) - 1) for time in middles_s]) < 0.04
    assert sonorant.render(fitted).samples.std() == pytest.approx(sound.samples.std(), rel=0.15)
