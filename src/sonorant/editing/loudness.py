"""Levels, ramps and padding. Levels are in dB against full scale, where an RMS or a peak of 1 is 0 dB."""

import warnings
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sonorant.core.checks import choice, number, shown
from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.sound import Sound, join_sounds
from sonorant.core.track_rows import Floats, eased

MEASURES = ("rms", "peak", "active")
FULL_SCALE = 32767 / 32768  # the largest sample that a 16-bit file holds
_FRAME_S = 0.01
_ACTIVE_RANGE_DB = 35
_MOST_LIMITING_DB, _LIMITING_S = 4.0, 0.008
_LONGEST_PAD_MS = 600_000


def checked(sound: object) -> Sound:
    if not isinstance(sound, Sound):
        raise SonorantError(f"expected a Sound, not {shown(sound)}; Speech gives one by render()")
    if not np.isfinite(sound.samples).all():
        raise SonorantError("some of the sound's samples are not numbers")
    return sound


def rms(samples: NDArray[np.floating]) -> float:
    return float(np.sqrt(np.mean(np.square(samples, dtype=np.float64)))) if len(samples) else 0.0


def active_samples(sound: Sound) -> NDArray[np.bool_]:
    """Those of the 10 ms frames that are within 35 dB of the loudest."""
    size = max(round(_FRAME_S * sound.rate), 1)
    squares = np.square(sound.samples, dtype=np.float64).reshape(-1, sound.channels).mean(axis=1)
    powers = np.pad(squares, (0, -len(squares) % size)).reshape(-1, size).mean(axis=1)
    is_active = powers > powers.max(initial=0) * 10 ** (-_ACTIVE_RANGE_DB / 10)
    return np.repeat(is_active, size)[: len(sound.samples)]


def level(sound: Sound, by: str = "rms") -> float:
    """In dB: the "rms" of the whole, the "peak", or the RMS of the "active" part, which leaves out silences."""
    samples, by = checked(sound).samples, choice("the measure", by, MEASURES)
    size = float(np.abs(samples).max(initial=0)) if by == "peak" else rms(samples)
    if not size:
        raise SonorantError("the sound is silent, so it has no level")
    return float(20 * np.log10(rms(samples[active_samples(sound)]) if by == "active" else size))


def unclipped(sound: Sound, samples: Floats, advice: str) -> Sound:
    """The sound with new samples, or a refusal if they do not fit."""
    peak = float(np.abs(samples).max(initial=0))
    if peak > 1 + 1e-6:
        excess_db = np.ceil(200 * np.log10(peak / FULL_SCALE)) / 10
        raise SonorantError(f"the sound would clip, by {excess_db:.1f} dB: {advice}")
    return replace(sound, samples=np.clip(samples, -1, FULL_SCALE if sound.bits == 16 else 1).astype(np.float32))


def limited(sound: Sound) -> Sound:
    """For an edit that takes a recording a little past full scale. Only the moments around those peaks get softer."""
    sizes = np.abs(sound.samples).reshape(-1, sound.channels).max(axis=1, initial=0)
    if not len(over := np.flatnonzero(sizes > 1)):
        return sound
    excess_db, place = 20 * np.log10(sizes.max()), f"{sizes.argmax() / sound.rate:.2f} s"
    if excess_db > _MOST_LIMITING_DB:
        raise SonorantError(f"the edit would clip at {place}, by {excess_db:.1f} dB: make the recording softer first")
    reach = round(_LIMITING_S * sound.rate)
    shape, gains = eased(1 - np.abs(np.arange(-reach, reach + 1)) / reach), np.ones(len(sizes) + 2 * reach)
    for index in over:
        own = gains[index : index + 2 * reach + 1]
        np.minimum(own, 1 - shape * (1 - FULL_SCALE / sizes[index]), out=own)
    message = f"the edit's peaks were limited, by up to {excess_db:.1f} dB at {place}; a softer recording avoids that"
    warnings.warn(message, SonorantWarning, stacklevel=3)
    return replace(sound, samples=(sound.samples.T * gains[reach:-reach]).T.astype(np.float32))


def scaled_to(sound: Sound, by: str, level_db: float) -> Sound:
    gain = 10 ** ((number("the level in dB", level_db, -120, 20) - level(sound, by)) / 20)
    return unclipped(sound, sound.samples.astype(np.float64) * gain, "ask for a level that much lower")


def equalize(sounds: Iterable[Sound], *, by: str = "rms", level_db: float | None = None) -> list[Sound]:
    """Give the sounds one level: `level_db`, or else their mean, lowered as far as it takes for none to clip."""
    listed = [sounds] if isinstance(sounds, Sound) else list(sounds)
    if level_db is None and listed:
        levels_db = np.array([level(sound, by) for sound in listed])
        headroom_db = -0.01 - np.array([level(sound, "peak") for sound in listed])
        level_db = float(min(levels_db.mean(), (levels_db + headroom_db).min()))
    return [scaled_to(sound, by, level_db) for sound in listed if level_db is not None]


def fades(count: int, ramp_count: int) -> Floats:
    """A gain for each sample, which rises and falls in half cosines."""
    gains = np.ones(count)
    if 2 * ramp_count > count:
        raise SonorantError("the two ramps are longer than the sound")
    gains[:ramp_count] = eased(np.arange(ramp_count) / max(ramp_count, 1))
    return np.minimum(gains, gains[::-1])


def sample_count(name: str, ms: float, rate: int) -> int:
    return round(number(name, ms, 0, _LONGEST_PAD_MS) * rate / 1000)


def ramp(sound: Sound, ms: float = 10) -> Sound:
    """Fade in and out, in half cosines."""
    gains = fades(len(checked(sound).samples), sample_count("the ramp in ms", ms, sound.rate))
    return replace(sound, samples=(sound.samples.T * gains).T.astype(np.float32))


def silence(count: int, rate: int) -> Sound:
    return Sound(np.zeros(count, np.float32), rate)


def pad(sound: Sound, before_ms: float, after_ms: float | None = None) -> Sound:
    """Add silence before and after; as much after as before, unless it is given. Word times follow."""
    rate = checked(sound).rate
    before = sample_count("the padding in ms", before_ms, rate)
    after = before if after_ms is None else sample_count("the padding in ms", after_ms, rate)
    return join_sounds([silence(before, rate), sound, silence(after, rate)], rate)
