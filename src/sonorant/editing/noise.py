"""Masking noises, and speech mixed with them at a stated ratio."""

import functools
import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from sonorant.core.checks import choice, number, shown, whole_number
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound, with_channels
from sonorant.core.track_rows import Floats
from sonorant.editing import loudness
from sonorant.formats.audio import at_rate, read_channels
from sonorant.pipeline.speaking import say
from sonorant.synthesis.klatt import CORE_RATE
from sonorant.voices.loading import load_voice

NOISES = ("speech", "babble", "white")
NOISE_DB = -26.0
_FLAT_HZ = (100, 500)
_FALL_DB_AN_OCTAVE = 9
_SPECTRUM_WINDOW_S = 0.032
_LOOP_FADE_S = 0.02
# Voice, median pitch in Hz, tract length in percent
_TALKERS = (
    ("man", 95, 106), ("woman", 185, 103), ("man", 110, 100), ("woman", 215, 97),
    ("man", 125, 96), ("woman", 170, 106), ("man", 140, 102), ("woman", 200, 100),
)  # fmt: skip


def make_noise(
    kind: str, seconds: float, *, like: Sound | Iterable[Sound] | None = None, rate: int = CORE_RATE, seed: int = 0
) -> Sound:
    """Noise with an RMS of -26 dB: "speech" (speech-shaped), "babble" (eight synthetic talkers) or "white".

    like: sounds whose long-term spectrum the speech-shaped noise takes, in place of the standard one.
    """
    kind, rate = choice("the noise", kind, NOISES), whole_number("the sample rate", rate, 4000, 192_000)
    if like is not None and kind != "speech":
        raise SonorantError("only speech-shaped noise can be shaped like other sounds")
    samples = _made(kind, round(number("seconds", seconds, 0.01, 3600) * rate), rate, seeded(seed), like)
    return Sound((samples * 10 ** (NOISE_DB / 20) / loudness.rms(samples)).astype(np.float32), rate)


def mix(
    sound: Sound,
    noise: Sound | str | os.PathLike[str] = "speech",
    *,
    snr_db: float,
    against: str = "rms",
    pad_ms: float = 0,
    ramp_ms: float = 10,
    rms_db: float | None = None,
    seed: int = 0,
) -> Sound:
    """The sound in noise. Raises SonorantError if the mixture would clip.

    noise: "speech", "babble", "white", or a Sound or audio file, of which the seed picks a stretch.
    snr_db: the sound's level less the RMS of the noise that runs beside it.
    against: how the sound's level is taken: "rms", "peak", or "active", which leaves out its silences.
    pad_ms, ramp_ms: how long the noise runs before and after the sound, and how long it takes to fade.
    rms_db: scale the whole mixture to this RMS. Without it, the sound keeps its own level.
    """
    against = choice("against", against, loudness.MEASURES)
    noise_db = loudness.level(sound, against) - number("the ratio in dB", snr_db, -100, 120)
    padded = loudness.pad(sound, pad_ms)
    count, lead = len(padded.samples), (len(padded.samples) - len(sound.samples)) // 2
    if isinstance(noise, str) and noise.lower() in NOISES:
        masker = _made(noise.lower(), count, sound.rate, seeded(seed), None)
    else:
        recorded = at_rate(as_noise(noise), sound.rate)
        masker = _stretch_of(recorded, count, seeded(seed))
        if recorded.channels > 1:
            padded = with_channels(padded, recorded.channels)
    gains = loudness.fades(count, min(loudness.sample_count("the ramp in ms", ramp_ms, sound.rate), count // 2))
    masker = (masker.T * gains).T
    if masker.ndim < padded.samples.ndim:  # one noise goes to every channel
        masker = masker[:, None]
    beside = masker[lead : count - lead]
    size = loudness.rms(beside[loudness.active_samples(sound)] if against == "active" else beside)
    if not size:
        raise SonorantError("the noise is silent where the sound is")
    mixture = padded.samples + masker * 10 ** (noise_db / 20) / size
    now_db = 20 * np.log10(max(loudness.rms(mixture), 1e-12))
    if rms_db is not None:
        mixture *= 10 ** ((number("the level in dB", rms_db, -120, 20) - now_db) / 20)
    highest_db = np.floor(20 * np.log10(max(loudness.rms(mixture), 1e-12) / max(np.abs(mixture).max(), 1e-12)))
    return loudness.unclipped(padded, mixture, f"give the mixture a level of {highest_db:g} dB or less")


def as_noise(noise: object) -> Sound:
    if isinstance(noise, str | os.PathLike):
        if not os.path.exists(noise):
            raise SonorantError(
                f"the noise is {', '.join(NOISES)} or an audio file; {os.fspath(noise)} is none of these"
            )
        noise = read_channels(noise)
    if not isinstance(noise, Sound) or noise.duration < 0.1:
        raise SonorantError(f"the noise must be a sound of 0.1 s or more, not {shown(noise)}")
    return loudness.checked(noise)


def seeded(seed: int) -> np.random.RandomState:
    """numpy promises never to change the numbers of its older generator, and makes no such promise of the newer."""
    return np.random.RandomState(whole_number("the seed", seed, -(2**63), 2**63) % 2**32)


def _made(
    kind: str, count: int, rate: int, random: np.random.RandomState, like: Sound | Iterable[Sound] | None
) -> Floats:
    if kind == "babble":
        return np.sum([_stretch_of(talker, count, random) for talker in _talkers(rate)], axis=0)  # type: ignore[no-any-return]
    if kind == "white":
        return random.standard_normal(count)
    size = 1 << max(count - 1, 255).bit_length()
    hz = np.fft.rfftfreq(size, 1 / rate)
    if like is None:
        low, high = _FLAT_HZ
        gains = np.minimum(hz / low, 1) ** 2 * np.maximum(hz / high, 1) ** (-_FALL_DB_AN_OCTAVE / (20 * np.log10(2)))
    else:
        gains = np.sqrt(np.interp(hz, *_long_term_spectrum([like] if isinstance(like, Sound) else like, rate)))
    return np.fft.irfft(np.fft.rfft(random.standard_normal(size)) * gains)[:count]


def _long_term_spectrum(sounds: Iterable[Sound], rate: int) -> tuple[Floats, Floats]:
    size = 2 * round(_SPECTRUM_WINDOW_S * rate / 2)
    powers = np.zeros(size // 2 + 1)
    for sound in sounds:
        samples = np.pad(at_rate(loudness.checked(sound), rate).samples.ravel("F"), size)
        frames = np.lib.stride_tricks.sliding_window_view(samples, size)[:: size // 2]
        for start in range(0, len(frames), 1000):
            powers += (np.abs(np.fft.rfft(frames[start : start + 1000] * np.hanning(size))) ** 2).sum(axis=0)
    if not powers.any():
        raise SonorantError("the sounds that should shape the noise are silent")
    return np.fft.rfftfreq(size, 1 / rate).astype(np.float64), powers


def _stretch_of(noise: Sound, count: int, random: np.random.RandomState) -> Floats:
    """A noise that is too short goes round, its end faded into its start at constant power."""
    samples = noise.samples
    if len(samples) >= count:
        start = random.randint(len(samples) - count + 1)
        return samples[start : start + count].astype(np.float64)
    fade = round(_LOOP_FADE_S * noise.rate)
    angles = np.linspace(0, np.pi / 2, fade).reshape(-1, *[1] * (samples.ndim - 1))
    loop = samples[:-fade].astype(np.float64)
    loop[:fade] = loop[:fade] * np.sin(angles) + samples[-fade:] * np.cos(angles)
    return np.take(loop, random.randint(len(loop)) + np.arange(count), axis=0, mode="wrap")


@functools.lru_cache(maxsize=2)
def _talkers(rate: int) -> list[Sound]:
    """Each says the sentences in another order, at one level, with the pauses cut out."""
    sentences = Path(__file__).with_name("babble.txt").read_text(encoding="utf-8").splitlines()
    talkers = []
    for index, (name, pitch_hz, tract_percent) in enumerate(_TALKERS):
        voice = load_voice(name, pitch=pitch_hz, tract_length=tract_percent)
        pieces = []
        for sentence in sentences[index:] + sentences[:index]:
            said = say(sentence, voice=voice, wpm=170 + 5 * index, seed=index)
            pieces.append(said.samples[: round(said.words[-1].end * said.rate) + said.rate // 25])
        samples = np.concatenate(pieces)
        talkers.append(at_rate(Sound(samples / np.float32(loudness.rms(samples)), CORE_RATE), rate))
    return talkers
