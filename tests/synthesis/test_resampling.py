from itertools import pairwise

import numpy as np
import pytest
from sonorant.synthesis.upsampling import Upsampler, can_upsample

RATES = [16050, 22050, 24000, 32000, 44100, 48000]


def upsampled(samples, rate):
    return Upsampler(16000, rate).resample_chunk(np.asarray(samples, np.float32), last=True)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("hz", [100, 1000, 4321, 7000])
def test_a_tone_keeps_its_level_and_its_time(rate, hz):
    samples = upsampled(np.sin(2 * np.pi * hz * np.arange(8000) / 16000), rate)
    expected = np.sin(2 * np.pi * hz * np.arange(rate // 2) / rate)
    assert np.abs(samples - expected)[200:-200].max() < 0.001


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("hz", [50, 3000, 7200, 7600, 7900, 7990])
def test_images_are_60_db_down(rate, hz):
    samples = upsampled(np.sin(2 * np.pi * hz * np.arange(32000) / 16000), rate)
    spectrum = np.abs(np.fft.rfft(samples[rate // 2 :][:rate])) / (rate / 2)
    spectrum[hz] = 0
    assert spectrum.max() < 0.001


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("count", [0, 1, 31, 319, 320, 321, 2560, 2599, 9001])
def test_any_cutting_gives_the_same_samples(rate, count):
    chance = np.random.default_rng(count)
    samples = chance.standard_normal(count).astype(np.float32)
    upsampler = Upsampler(16000, rate)
    cuts = [0, *sorted(chance.integers(0, count + 1, 12)), count]
    pieces = [upsampler.resample_chunk(samples[start:end]) for start, end in pairwise(cuts)]
    joined = np.concatenate([*pieces, upsampler.resample_chunk(samples[:0], last=True)])
    assert np.array_equal(joined, upsampled(samples, rate))
    assert abs(len(joined) - count * rate / 16000) <= 0.5


def test_other_rates_are_left_to_the_general_resampler():
    assert not any(can_upsample(16000, rate) for rate in (8000, 11025, 16000, 22051))
