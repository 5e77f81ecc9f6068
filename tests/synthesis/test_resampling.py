from itertools import pairwise

import numpy as np
import pytest

from sonorant.synthesis.resampling import Resampler

LOWER_RATES = [8000, 11025, 12000, 15999]
RATES = [16050, 22050, 22051, 24000, 32000, 44100, 48000]


def resampled(samples, rate):
    return np.asarray(Resampler(16000, rate).feed(np.asarray(samples, np.float32), is_last=True))


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("hz", [100, 1000, 4321, 7000])
def test_a_tone_keeps_its_level_and_its_time(rate, hz):
    samples = resampled(np.sin(2 * np.pi * hz * np.arange(8000) / 16000), rate)
    expected = np.sin(2 * np.pi * hz * np.arange(len(samples)) / rate)
    assert np.abs(samples - expected)[200:-200].max() < 0.001


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("hz", [50, 3000, 7200, 7600, 7900, 7990])
def test_images_are_60_db_down(rate, hz):
    samples = resampled(np.sin(2 * np.pi * hz * np.arange(32000) / 16000), rate)
    spectrum = np.abs(np.fft.rfft(samples[rate // 2 :][:rate])) / (rate / 2)
    spectrum[hz] = 0
    assert spectrum.max() < 0.001


@pytest.mark.parametrize("rate", RATES + LOWER_RATES)
@pytest.mark.parametrize("count", [0, 1, 31, 319, 320, 321, 2560, 2599, 9001])
def test_any_cutting_gives_the_same_samples(rate, count):
    chance = np.random.default_rng(count)
    samples = chance.standard_normal(count).astype(np.float32)
    resampler = Resampler(16000, rate)
    cuts = [0, *sorted(chance.integers(0, count + 1, 12)), count]
    pieces = [resampler.feed(samples[start:end]) for start, end in pairwise(cuts)]
    joined = np.concatenate([*pieces, resampler.feed(samples[:0], is_last=True)])
    assert np.array_equal(joined, resampled(samples, rate))
    assert abs(len(joined) - count * rate / 16000) <= 0.5


@pytest.mark.parametrize("rate", LOWER_RATES)
@pytest.mark.parametrize(("share_of_band", "size"), [(0.1, 1), (0.875, 1), (1.0, 0), (1.3, 0)])
def test_a_lower_rate_keeps_its_own_band_and_nothing_folds_into_it(rate, share_of_band, size):
    hz = min(share_of_band * rate / 2, 7999)
    samples = resampled(np.sin(2 * np.pi * hz * np.arange(8000) / 16000), rate)
    expected = size * np.sin(2 * np.pi * hz * np.arange(len(samples)) / rate)
    assert np.abs(samples - expected)[200:-200].max() < 0.002
