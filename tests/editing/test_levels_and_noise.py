import numpy as np
import pytest
from scipy import signal

import sonorant
from sonorant import SonorantError, Sound
from sonorant.stimuli import equalize, level, make_noise, mix, pad, ramp


def tone(amplitude=0.1, hz=400, rate=16000):
    return Sound((amplitude * np.sin(2 * np.pi * hz * np.arange(rate // 2) / rate)).astype(np.float32), rate)


def decibels(samples):
    return 10 * np.log10(np.mean(np.square(samples, dtype=float)))


def test_levels_of_a_tone_with_silence():
    sound = pad(tone(), 0, 500)
    assert [level(sound, by) for by in ("peak", "active", "rms")] == pytest.approx([-20, -23.01, -26.02], abs=0.01)


@pytest.mark.parametrize("by", ["rms", "peak", "active"])
def test_equal_levels_never_clip(by):
    click = Sound(np.eye(1, 8000, dtype=np.float32)[0] * 0.5, 16000)
    sounds = equalize([tone(0.9), tone(0.01), click], by=by)
    assert np.ptp([level(sound, by) for sound in sounds]) < 1e-4
    assert max(np.abs(sound.samples).max() for sound in sounds) < 1


def test_clipping_is_refused_with_the_way_out():
    with pytest.raises(SonorantError, match=r"would clip, by 2\.1 dB"):
        equalize([tone()], level_db=-1)
    with pytest.raises(SonorantError, match=r"level of (-\d+) dB or less") as refusal:
        mix(tone(0.5), snr_db=-10)
    advised = float(str(refusal.value).split("level of ")[1].split()[0])
    assert level(mix(tone(0.5), snr_db=-10, rms_db=advised)) == pytest.approx(advised, abs=1e-3)


@pytest.mark.parametrize("noise", ["speech", "babble", "white", "file"])
@pytest.mark.parametrize(("against", "snr_db"), [("rms", 5), ("peak", -4)])
def test_the_ratio_is_exact_where_the_speech_is(tmp_path, noise, against, snr_db):
    [speech] = equalize([sonorant.say("What if you ride?")], level_db=-42)
    if noise == "file":  # too short, and at another rate
        make_noise("white", 0.3, rate=44100).save(noise := tmp_path / "noise.wav")
    mixed = mix(speech, noise, snr_db=snr_db, against=against, pad_ms=250)
    signal_db = decibels(speech.samples) if against == "rms" else 20 * np.log10(np.abs(speech.samples).max())
    assert signal_db - decibels(mixed.samples[4000:-4000] - speech.samples) == pytest.approx(snr_db, abs=0.01)
    assert mixed.words[0].start == pytest.approx(speech.words[0].start + 0.25)
    assert mixed.samples[0] == mixed.samples[-1] == 0 and mixed.samples[1000] != 0


def test_silence_does_not_count_against_the_active_level():
    sound = pad(tone(), 0, 1500)
    noise = mix(sound, "white", snr_db=10, against="active").samples - sound.samples
    assert decibels(noise[:8000]) == pytest.approx(-33.01, abs=0.01)


def test_the_seed_decides_the_noise():
    first, same, other = (mix(tone(), snr_db=0, seed=seed).samples for seed in (1, 1, 2))
    assert np.array_equal(first, same) and not np.array_equal(first, other)


def test_spectra_of_the_noises():
    def spectrum_db(noise, *hz):
        bins, powers = signal.welch(noise.samples, noise.rate, nperseg=640)
        return 10 * np.log10(np.interp(hz, bins, powers))

    standard = spectrum_db(make_noise("speech", 30), 200, 400, 1000, 2000, 4000)
    assert standard - standard[0] == pytest.approx([0, 0, -9, -18, -27], abs=0.7)
    at_tone, elsewhere = spectrum_db(make_noise("speech", 2, like=[tone(hz=3000)]), 3000, 500)
    assert at_tone > elsewhere + 30


def test_ramps_are_half_cosines():
    faded = ramp(Sound(np.full(1000, 0.5, np.float32), 10000), 10).samples
    assert faded[[0, 50, 100, 899, 949, 999]] == pytest.approx([0, 0.25, 0.5, 0.5, 0.25, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mix(tone(0), snr_db=0), "silent"),
        (lambda: mix(tone(), tone(0), snr_db=0), "noise is silent"),
        (lambda: mix(tone(), "pink", snr_db=0), "speech, babble, white or an audio file"),
        (lambda: mix(tone(), snr_db=float("nan")), "ratio"),
        (lambda: mix("text", snr_db=0), "expected a Sound"),
        (lambda: ramp(tone(), 400), "longer than the sound"),
    ],
)
def test_mistakes_in_mixing(call, message):
    with pytest.raises(SonorantError, match=message):
        call()
