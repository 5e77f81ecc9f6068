"""Edits in the recording itself, measured by Praat."""

import json
import pickle

import numpy as np
import parselmouth
import pytest
import soundfile
from natural import formants_hz
from scipy import signal

import sonorant
from sonorant import SonorantError, SonorantWarning, stimuli
from sonorant.apps.cli import run

RATE = 44_100


def recording(text, voice="man"):
    """Speech with noise that no copy could make, up to the top of its band."""
    samples = sonorant.say(text, voice=voice, rate=RATE).samples
    samples = np.pad(samples, RATE // 10) + np.random.default_rng(1).normal(0, 2e-4, len(samples) + RATE // 5)
    return sonorant.Sound((np.rint(samples * 32768) / 32768).astype(np.float32), RATE)


def opened(text):
    return stimuli.Speech.from_recording(recording(text), text)


@pytest.fixture(scope="module")
def speech():
    return opened("Pat hid in the bed.")


def natural(speech):
    return speech.render(natural=True)


def pitch_hz(sound, start_s, end_s):
    pitch = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_pitch(0.005, 60, 400)
    hz = pitch.selected_array["frequency"][(pitch.xs() > start_s) & (pitch.xs() < end_s)]
    return np.median(hz[hz > 0])


def low_band_onset_s(sound, after_s):
    low = signal.sosfiltfilt(signal.butter(4, (80, 350), "bandpass", fs=sound.rate, output="sos"), sound.samples)
    size = np.abs(signal.hilbert(low))[round(after_s * sound.rate) :][: sound.rate // 6]
    return after_s + np.argmax(size > 0.25 * size.max()) / sound.rate


def test_with_no_edit_it_is_the_recording(speech):
    sound = natural(speech)
    assert sound.rate == RATE
    assert np.array_equal(sound.samples, recording("Pat hid in the bed.").samples)
    assert speech.render(natural=True, rate=16_000).rate == 16_000


EDITS = {
    "formant": lambda vowel: vowel.shift(F2=300),
    "bandwidth": lambda vowel: vowel.scale(B1=2),
    "pitch": lambda vowel: vowel.scale(F0=1.3),
    "level": lambda vowel: vowel.shift(AV=-6),
    "longer": lambda vowel: vowel.stretch(1.7),
    "shorter": lambda vowel: vowel.stretch(0.5),
}


@pytest.mark.parametrize("edit", EDITS)
def test_samples_outside_the_edit_stay_and_no_join_clicks(speech, edit):
    vowel = speech.word("hid").nucleus
    edited = EDITS[edit](vowel)
    old, new = natural(speech).samples, natural(edited).samples
    head, tail = round((vowel.start - 0.03) * RATE), len(old) - round((vowel.end + 0.03) * RATE)
    assert len(new) - len(old) == round((edited.duration - speech.duration) * RATE)
    assert np.array_equal(new[:head], old[:head])
    assert np.array_equal(new[-tail:], old[-tail:])
    assert not np.array_equal(new[: len(old)], old[: len(new)])
    high = signal.butter(6, 12_000, "highpass", fs=RATE, output="sos")
    peaks = [np.abs(signal.sosfiltfilt(high, own)[head:-tail]).max() for own in (old, new)]
    assert peaks[1] < 1.6 * peaks[0]


@pytest.mark.parametrize(("name", "hz"), [("F1", 120), ("F1", -90), ("F2", 300), ("F2", -250)])
def test_a_formant_moves_as_asked_and_the_band_above_stays(speech, name, hz):
    vowel = speech.word("bed").nucleus
    old, new = natural(speech), natural(vowel.shift(**{name: hz}))
    before, after = (formants_hz(sound, vowel, 5000) for sound in (old, new))
    own = int(name[1]) - 1
    assert after[own] - before[own] == pytest.approx(hz, rel=0.15)
    assert np.delete(after, own) == pytest.approx(np.delete(before, own), rel=0.03)
    high = signal.butter(8, 7000, "highpass", fs=RATE, output="sos")
    assert (
        signal.sosfiltfilt(high, new.samples - old.samples).std() < 0.02 * signal.sosfiltfilt(high, old.samples).std()
    )


def test_a_formant_that_is_set_reaches_its_value(speech):
    vowel = speech.word("bed").nucleus
    assert formants_hz(natural(vowel.set(F1=450, F2=1950)), vowel, 5000)[:2] == pytest.approx([450, 1950], rel=0.03)


def test_pitch_level_and_duration_change_alone(speech):
    vowel, old = speech.word("bed").nucleus, natural(speech)
    span = vowel.start + 0.02, vowel.end - 0.02
    assert pitch_hz(natural(vowel.set(F0=150)), *span) == pytest.approx(150, rel=0.02)
    assert pitch_hz(natural(vowel.scale(F0=0.8)), *span) == pytest.approx(0.8 * pitch_hz(old, *span), rel=0.025)
    inside = slice(*(round(time_s * RATE) for time_s in span))
    assert natural(vowel.shift(AV=-6)).samples[inside].std() == pytest.approx(old.samples[inside].std() / 2, rel=0.02)
    longer = vowel.stretch(2)
    own = longer.word("bed").nucleus
    assert pitch_hz(natural(longer), own.start + 0.04, own.end - 0.04) == pytest.approx(pitch_hz(old, *span), rel=0.025)
    assert formants_hz(natural(longer), own, 5000) == pytest.approx(formants_hz(old, vowel, 5000), rel=0.04)


@pytest.mark.parametrize("word", ["Pat", "bed"])
@pytest.mark.parametrize("vot_ms", [15, 40, 80])
def test_vot_is_cut_back_or_spliced_in(speech, word, vot_ms):
    stop = speech.word(word).segments[0]
    edited = speech.word(word).with_vot(vot_ms)
    old, new = natural(speech), natural(edited)
    release_s = edited.word(word).segments[0].release.start
    assert 1000 * (low_band_onset_s(new, release_s + 0.006) - release_s) == pytest.approx(vot_ms, abs=6)
    head = round((stop.start - 0.01) * RATE)
    tail = len(old.samples) - round((speech.word(word).nucleus.end + 0.02) * RATE)
    assert np.array_equal(new.samples[:head], old.samples[:head])
    assert np.array_equal(new.samples[-tail:], old.samples[-tail:])
    if vot_ms > 30:
        breath = new.samples[round((release_s + 0.015) * RATE) : round((release_s + vot_ms / 1000 - 0.005) * RATE)]
        assert breath.std() > 1e-3


def test_a_stretched_closure_does_not_repeat_its_burst():
    longer = opened("a key").segment("K").closure.stretch(4)
    closure = longer.segment("K").closure
    high = signal.sosfilt(signal.butter(4, 2000, "highpass", fs=RATE, output="sos"), natural(longer).samples)
    assert np.abs(high[round((closure.end - 0.05) * RATE) : round((closure.end - 0.004) * RATE)]).max() < 0.002


def test_prevoicing_is_made_of_the_speakers_vowel(speech):
    edited = speech.word("Pat").with_vot(-80)
    release_s, sound = edited.segments[0].release.start, natural(edited)
    assert low_band_onset_s(sonorant.Sound(sound.samples[: round(release_s * RATE)], RATE), release_s - 0.1) == (
        pytest.approx(release_s - 0.08, abs=0.008)
    )


def test_noise_in_place_of_aspiration_is_reported():
    with pytest.warns(SonorantWarning, match="no aspiration"):
        natural(opened("bee").with_vot(60))


def test_a_morph_runs_from_one_recording_to_the_other(tmp_path):
    ends = opened("bed"), opened("bad")
    steps = stimuli.continuum(*ends, steps=5, natural=True)
    sounds = list(steps.sounds())
    assert np.array_equal(sounds[0].samples, recording("bed").samples)
    assert np.array_equal(sounds[-1].samples, recording("bad").samples)
    first_hz = [formants_hz(sound, step.nucleus, 5000)[0] for sound, step in zip(sounds, steps, strict=True)]
    assert first_hz == pytest.approx(np.linspace(first_hz[0], first_hz[-1], 5), rel=0.05)
    paths = steps.save(tmp_path / "steps")
    again = stimuli.Continuum.load(tmp_path / "steps").save(tmp_path / "again")
    assert [path.read_bytes() for path in paths] == [path.read_bytes() for path in again]


def test_a_segment_that_one_recording_lacks_is_jumped_over():
    steps = stimuli.continuum(opened("bed"), opened("spreads"), parameters=["F1"], steps=3, natural=True)
    assert [sound.duration for sound in steps.sounds()] == pytest.approx([recording("bed").duration] * 3, abs=0.006)


def test_a_peak_just_past_full_scale_is_limited_and_reported():
    [loud] = stimuli.equalize([recording("bed")], by="peak", level_db=-0.1)
    with pytest.warns(SonorantWarning, match="peaks were limited") as caught:
        sound = natural(stimuli.Speech.from_recording(loud, "bed").nucleus.shift(AV=2))
    assert "by up to 1.9 dB" in str(caught[-1].message)
    assert np.abs(sound.samples).max() == pytest.approx(1, abs=0.001)


def test_the_commands_keep_rate_channels_and_depth(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for word in ("beach", "peach"):
        samples = recording(f"Say {word}").samples
        soundfile.write(f"{word}.wav", np.column_stack([samples, samples / 2]), RATE, "PCM_24")
    pair = ["beach.wav", "peach.wav", "--text", "Say beach", "Say peach", "--natural"]
    assert run(["continuum", *pair, "--vot", "10", "60", "--steps", "3", "-o", "vot"]) == 0
    assert run(["splice", *pair, "-o", "crossed.wav"]) == 0
    for path in ("vot/step-02.wav", "crossed.wav"):
        info = soundfile.info(path)
        assert (info.samplerate, info.channels, info.subtype) == (RATE, 2, "PCM_24")
    crossed, first, second = (soundfile.read(f"{name}.wav")[0] for name in ("crossed", "beach", "peach"))
    assert np.array_equal(crossed[: RATE // 4], first[: RATE // 4])
    assert np.array_equal(crossed[-RATE // 4 :], second[-RATE // 4 :])
    assert json.loads((tmp_path / "vot/manifest.json").read_text())["stimuli"][1]["vot_ms"] == 35
    assert "the B/P of 'beach/peach'" in capsys.readouterr().out


def test_the_recording_goes_with_a_saved_or_pickled_edit(speech, tmp_path):
    edited = speech.word("bed").nucleus.stretch(1.3).word("bed").nucleus.set(F1=600)
    edited.save(tmp_path / "a.json", natural=True)
    for again in (stimuli.Speech.load(tmp_path / "a.json"), pickle.loads(pickle.dumps(edited))):
        assert np.array_equal(natural(again).samples, natural(edited).samples)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda s: s.word("bed").shift(OQ=10), "cannot change OQ"),
        (lambda s: s.word("bed").nucleus.set(AF=60), "cannot add AF"),
        (lambda s: s.with_room(20), "cannot change RM"),
        (lambda s: s.word("bed").nucleus.scale(F0=4), "factor of 3"),
        (lambda s: s.word("bed").nucleus.shift(AV=24), "would clip"),
        (lambda s: stimuli.Speech.from_text("bed"), "need a recording"),
        (lambda s: s.word("bed").replace(stimuli.Speech.from_text("bad")), "need a recording"),
    ],
)
def test_what_cannot_be_done_in_the_recording_is_refused(speech, edit, message):
    with pytest.raises(SonorantError, match=message):
        natural(edit(speech))
