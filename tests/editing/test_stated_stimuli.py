"""Stimuli from numbers, degraded speech, and continua that say what they did."""

import csv
import json

import numpy as np
import parselmouth
import pytest
import soundfile
from natural import formants_hz
from scipy import signal

import sonorant
from sonorant import SonorantError, SonorantWarning, stimuli
from sonorant.apps.cli import run


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def praat(sound):
    return parselmouth.Sound(np.asarray(sound.samples, float), sound.rate)


def vots_ms(speech):
    return {word.text: round(1000 * word.segments[0].release.duration) for word in speech.words[::3]}


def test_vot_is_that_of_the_stop_in_which_the_ends_differ():
    ends = "Click on the beach", "Click on the peach"
    steps = stimuli.continuum(*ends, vot_ms=(5, 60), steps=3)
    assert [list(vots_ms(step).values())[1] for step in steps] == [5, 32, 60]
    assert min(vots_ms(step)["Click"] for step in steps) > 30
    assert "the B/P of 'beach/peach'" in steps.description
    for choice in ("click", "K", 1):
        assert vots_ms(stimuli.continuum(*ends, vot_ms=(5, 60), stop=choice)[0])["Click"] == 5
    with pytest.raises(SonorantError, match="no stop answers to 'the'; there are 1, the K of 'Click'"):
        stimuli.continuum(*ends, vot_ms=(5, 60), stop="the")
    with pytest.warns(SonorantWarning, match="another stop may be meant"):
        stimuli.continuum("tea pot", "tea pot", vot_ms=(5, 60))


def test_a_manifest_of_version_1_keeps_its_stop(tmp_path):
    stimuli.continuum("Click on the beach", "Click on the peach", vot_ms=(5, 60), steps=2).save("old")
    manifest = json.loads((tmp_path / "old/manifest.json").read_text())
    (tmp_path / "old/manifest.json").write_text(json.dumps(manifest | {"version": "1"}))
    assert vots_ms(stimuli.Continuum.load("old")[0])["Click"] == 5


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("ba ba --vot 0 60 --across F0", "F0 is the same at both ends"),
        ("ba ba", "nothing moves"),
        ("ba --vot 30 30", "vot is the same"),
        ("bed bad --parameters F1 FNP", "FNP is the same"),
        ("ba ba --vot 0 60 --across vot", "nothing moves"),
        ("bed bad --method fit", "--method is for a recording"),
    ],
)
def test_what_changes_nothing_is_reported(arguments, warning, capsys):
    assert run(["continuum", *arguments.split(), "--steps", "2", "-o", "steps"]) == 0
    assert warning in capsys.readouterr().err


def test_both_ends_phones_are_printed(capsys):
    assert run(["continuum", "bah", "pah", "-o", "steps"]) == 0
    printed = capsys.readouterr()
    assert "From: bah [b\u0251] (B AA)\nTo: pah [pæ] (P AE)" in printed.out
    assert not printed.err


def test_vot_by_onset_pitch():
    arguments = "bah --vot 10 50 --steps 3 --set onset_F0 100 150 --across onset_F0 --across-steps 2 -o grid"
    assert run(["continuum", *arguments.split()]) == 0
    rows = table("grid/steps.csv")
    assert [(float(row["vot_ms"]), float(row["onset_F0_hz"])) for row in rows] == [
        (vot_ms, hz) for vot_ms in (10, 30, 50) for hz in (100, 150)
    ]
    for row in rows:
        hz = parselmouth.Sound(f"grid/{row['file']}").to_pitch_cc(0.002, 80).selected_array["frequency"]
        assert np.median(hz[hz > 0][3:8]) == pytest.approx(float(row["onset_F0_hz"]), rel=0.06)


def test_ends_in_hz_and_ms():
    values = {"F1": (400, 700), "duration": (100, 250)}
    steps = stimuli.continuum("Say bed", "Say bad", values=values, steps=4)
    steps.save("steps")
    for step, row, hz, ms in zip(
        steps, table("steps/steps.csv"), (400, 500, 600, 700), (100, 150, 200, 250), strict=True
    ):
        vowel = step.word(1).nucleus
        assert (vowel.mean("F1"), 1000 * vowel.duration) == pytest.approx((hz, ms), rel=1e-3)
        assert (float(row["F1_hz"]), float(row["vowel_ms"])) == (hz, ms)


@pytest.mark.parametrize(("voice", "rate"), [("man", 16_000), ("woman", 44_100), ("classic", 16_000)])
def test_steps_from_s_to_sh_are_even_in_their_centre_of_gravity(voice, rate):
    ends = (stimuli.Speech.from_text(word, voice=voice) for word in ("sue", "shoe"))
    centres_hz = []
    for sound in stimuli.continuum(*ends, rate=rate).sounds():
        noise = sound.phones[0]
        part = praat(sound).extract_part(noise.start + 0.015, noise.end - 0.015, parselmouth.WindowShape.HAMMING)
        centres_hz.append(part.to_spectrum().get_centre_of_gravity())
    assert np.diff(centres_hz) == pytest.approx(np.full(6, np.mean(np.diff(centres_hz))), rel=0.3)


def test_the_pitch_of_a_voiceless_sound_is_no_number():
    speech = stimuli.Speech.from_text("a key")
    assert np.isnan(speech.segment("K").mean("F0"))
    assert 80 < speech.word("key").mean("F0") < 160
    with pytest.warns(SonorantWarning, match="AF is off"):
        speech.word("a").between(0.04, 0.05).shift(AF=6)


@pytest.mark.parametrize("text", ["name,F1,F2,F3,F0,duration\n{}", "name;f1 (Hz);f2 (Hz);F3;F0;dur_ms\r\n{}"])
def test_a_folder_of_vowels(text, tmp_path):
    rows = "heed,280,2250,2900,110,200\n=hod,720,1100,2500,125,350\n"
    (tmp_path / "t.csv").write_text(text.format(rows.replace(",", ";") if ";" in text else rows), "utf-16")
    assert run(["vowels", "t.csv", "-o", "v"]) == 0
    made = table("v/vowels.csv")
    assert [(row["file"], row["name"]) for row in made] == [("01-heed.wav", "heed"), ("02-hod.wav", "'=hod")]
    for row, wanted in zip(made, [(280, 2250, 2900), (720, 1100, 2500)], strict=True):
        sound = stimuli.read_audio(f"v/{row['file']}")
        vowel = stimuli.vowel(F1=500, F2=1500, duration_ms=float(row["vowel_ms"])).nucleus
        assert formants_hz(sound, vowel, 5000) == pytest.approx(wanted, rel=0.06)
        assert stimuli.level(sound, "active") == pytest.approx(-26, abs=0.5)
    assert run(["vowels", "t.csv", "-o", "v"]) == 2


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("500,400", "t.csv:2: F2 must lie above F1"),
        ("500,x", "t.csv:2: F2: 'x'"),
        ("500,1500\n,900", "t.csv:3: a vowel"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(rows, message, tmp_path, capsys):
    (tmp_path / "t.csv").write_text(f"F1,F2\n{rows}\n")
    assert run(["vowels", "t.csv", "-o", "v"]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "v").exists()


def test_sine_wave_speech_has_a_sine_at_each_formant_and_no_harmonics():
    sound = stimuli.sine_wave(stimuli.vowel(F1=520, F2=1480, F3=2550, F0=100, duration_ms=600).render())
    hz, power = signal.welch(sound.samples[1600:-1600], sound.rate, nperseg=800)
    is_near = np.abs(hz[:, None] - (520, 1480, 2550)) < 70
    assert power[is_near.any(axis=1)].sum() > 0.98 * power.sum()
    assert (power @ is_near > 1e-4 * power.sum()).all()


@pytest.mark.parametrize("carrier", ["noise", "tone"])
def test_a_vocoder_keeps_the_envelope_and_loses_the_pitch(carrier):
    said = sonorant.say("The old man sat in a rocker.")
    sound = stimuli.vocode(said, 4, carrier=carrier)
    envelopes = [np.sqrt(signal.oaconvolve(each.samples**2, np.hanning(800), "same").clip(0)) for each in (said, sound)]
    assert np.corrcoef(envelopes)[0, 1] > 0.9
    assert stimuli.level(sound) == pytest.approx(stimuli.level(said), abs=0.1)
    if carrier == "noise":
        assert np.mean(praat(sound).to_pitch(0.01, 75, 200).selected_array["frequency"] > 0) < 0.2
    else:
        power = signal.welch(sound.samples, sound.rate, nperseg=256)[1]
        assert len(signal.find_peaks(10 * np.log10(power), prominence=20)[0]) == 4


def test_degrade_takes_a_text_or_a_recording(capsys):
    assert run(["degrade", "Hello there.", "--vocode", "6", "--sample-rate", "22050", "-o", "a.wav"]) == 0
    assert run(["degrade", "a.wav", "--sine-wave", "-o", "b.wav"]) == 0
    assert soundfile.info("b.wav").samplerate == 22_050
    for wrong in (["--sine-wave", "--vocode", "4"], ["--vocode", "0"], ["--sine-wave", "--carrier", "tone"], []):
        assert run(["degrade", "a.wav", *wrong, "-o", "c.wav"]) == 2
