from itertools import pairwise

import numpy as np
import pytest
from scipy.signal import welch

import sonorant
from sonorant import Tracks, render
from sonorant.synthesis.klatt import Synthesizer

HISS = {"AF": 60, "AB": 60}
S = {"AF": 60, "A6": 55, "A7": 60, "A8": 50, "F7": 6900}


def steady(rate=44100, seed=0, **columns):
    return render(Tracks.from_columns([0, 4], columns), rate=rate, seed=seed).samples.astype(float)


def density_db(samples, rate, hz):
    own_hz, density = welch(samples, rate, nperseg=rate // 200)
    return np.interp(hz, own_hz, 10 * np.log10(density + 1e-30))


def share_above(samples, rate, lowest_hz):
    hz, power = welch(samples, rate, nperseg=256)
    return power[hz > lowest_hz].sum() / power.sum()


@pytest.mark.parametrize("rate", [22050, 32000, 44100, 48000])
def test_white_noise_carries_on_with_no_notch_or_step(rate):
    found_db = density_db(steady(rate, UB=60, **HISS), rate, np.arange(5000, 8700, 200))
    assert found_db == pytest.approx(10 * np.log10(0.05**2 / 8000), abs=2.2)


@pytest.mark.parametrize("noise", [S, {"AH": 60}, {"AH": 60, "F7": 7000, "FTP": 5000}, {"AF": 60, "A3": 60, "A6": 50}])
def test_the_band_starts_at_the_level_of_the_noise_below_it(noise):
    below = 10 ** (density_db(steady(**noise), 44100, np.arange(6200, 7300, 150)) / 10)
    assert density_db(steady(UB=60, **noise), 44100, 8200) == pytest.approx(10 * np.log10(below.mean()), abs=2)


def test_its_level_is_in_db_and_the_band_below_is_untouched():
    plain, usual, faint = (steady(UB=level, **S) for level in (0, 60, 54))
    assert share_above(plain, 44100, 8500) < 1e-5
    assert (faint - plain).std() / (usual - plain).std() == pytest.approx(0.5, abs=0.01)
    assert share_above(usual - plain, 44100, 6000) > 0.999


@pytest.mark.parametrize("rate", [8000, 16000])
def test_low_rates_are_unchanged(rate):
    assert np.array_equal(steady(rate, UB=60, **S), steady(rate, **S))


def test_voicing_alone_has_none():
    assert np.array_equal(steady(UB=60, AV=60), steady(AV=60))


def test_it_keeps_time_with_a_burst():
    burst = Tracks.from_columns([0, 0.1, 0.1, 0.11, 0.11, 0.2], {"AF": [0, 0, 60, 60, 0, 0], "AB": 60})
    added = render(burst.with_columns({"UB": 60}), rate=44100).samples - render(burst, rate=44100).samples
    assert np.flatnonzero(added)[[0, -1]] / 44100 == pytest.approx([0.1, 0.11], abs=0.0003)


def test_it_follows_the_seed_and_does_not_repeat():
    first, other = (steady(seed=seed, UB=60, **S) - steady(seed=seed, **S) for seed in (1, 2))
    assert abs(np.corrcoef(first, other)[0, 1]) < 0.03
    likeness = np.fft.irfft(np.abs(np.fft.rfft(first)) ** 2)
    assert np.abs(likeness[200:-200]).max() < 0.05 * likeness[0]


@pytest.mark.parametrize("rate", [16001, 22050, 48000])
def test_any_cutting_gives_the_same_samples(rate):
    tracks = sonorant.tracks("She sees. Has he?", voice="classic").with_columns({"JT": 2})
    tracks = tracks.with_columns({"UB": np.where(tracks.times > 0.1, 60, 0)})
    synthesizer = Synthesizer(rate, seed=3)
    pieces = [synthesizer.feed(tracks, slice(a, b)) for a, b in pairwise(range(len(tracks.times) + 1))]
    assert np.array_equal(np.concatenate([*pieces, synthesizer.finish()]), render(tracks, rate=rate, seed=3).samples)


def test_any_values_in_range_give_finite_sound():
    lows, highs = np.array([parameter[2:4] for parameter in Tracks.from_columns([], {}).parameters]).T
    shares = np.random.default_rng(0).choice([0, 0.1, 0.5, 0.85, 1], (4000, len(lows)))
    tracks = Tracks(np.arange(4000) * 0.005, (lows + shares * (highs - lows)).astype(np.float32))
    assert np.abs(render(tracks, rate=44100).samples).max() < 1


@pytest.mark.parametrize("backend", ["klatt", "hl"])
def test_a_spoken_s_has_power_above_the_filters_band(backend):
    sound = sonorant.say("see", voice="classic", backend=backend, rate=44100)
    s = sound.phones[0]
    assert share_above(sound.samples[round(s.start * 44100) : round(s.end * 44100)], 44100, 8500) > 0.05
