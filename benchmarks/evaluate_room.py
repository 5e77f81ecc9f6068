"""How evaluate.py plays a sound to its listeners: at one level, with the same silence round it, in noise."""

import numpy as np
from numpy.typing import NDArray
from scipy import signal

Audio = NDArray[np.float32]

RATE_HZ = 16_000
SPEECH_RMS = 0.05
QUIET_SNR_DB = 60.0  # no listener was trained on digital silence
OPINION_SNR_DB = 50.0  # Distill-MOS marks silence down, so no speaker may gain by filling its gaps
MARGIN = RATE_HZ // 4

_BLOCK = RATE_HZ // 100
_SILENCE_DB = 40  # below the loudest block
_KEPT_BLOCKS = 3
# Flat from 100 to 570 Hz, and falling by 6 dB an octave above, like the long-term spectrum of speech.
_NOISE_FILTER = np.poly([1.0]), np.poly([0.96, 0.80])


def trimmed(sound: Audio) -> Audio:
    """Without the silence at either end, but for 30 ms."""
    blocks = sound[: len(sound) - len(sound) % _BLOCK].reshape(-1, _BLOCK)
    power = np.square(blocks).mean(axis=1)
    first, last = np.flatnonzero(power >= power.max() * 10 ** (-_SILENCE_DB / 10))[[0, -1]]
    return sound[max(first - _KEPT_BLOCKS, 0) * _BLOCK : (last + 1 + _KEPT_BLOCKS) * _BLOCK]


def played(sound: Audio, snr_db: float | None, seed: int) -> Audio:
    speech = trimmed(sound)
    speech = np.pad(speech * (SPEECH_RMS / np.sqrt(np.square(speech).mean())), MARGIN)
    noise = signal.lfilter(*_NOISE_FILTER, np.random.default_rng(seed).standard_normal(len(speech)))
    noise_rms = SPEECH_RMS * 10 ** (-(QUIET_SNR_DB if snr_db is None else snr_db) / 20)
    return (speech + noise * (noise_rms / noise.std())).astype(np.float32)
