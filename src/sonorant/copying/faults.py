"""What is wrong with a recording: errors for what cannot be copied, and warnings for what will be copied badly."""

import numpy as np

from sonorant.analysis.alignment import LONGEST_S
from sonorant.analysis.pitch import FRAME_S, PitchContour
from sonorant.analysis.signals import Floats, decibels
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound
from sonorant.core.utterance import Utterance

_SHORTEST_S = 0.05
_SILENT_PEAK = 1e-4
_CLIPPED_SHARE = 0.001
_LEAST_RANGE_DB, _NOISY_DB = 6.0, 22.0
_LEVEL_S = 0.02
_FAINT_DB = 30.0
_MOST_STRAY_SHARE = 0.25


def check_samples(sound: Sound) -> list[str]:
    if sound.duration > LONGEST_S:
        raise SonorantError(f"the recording lasts {sound.duration:.0f} s; cut it to {LONGEST_S:.0f} s or less")
    if sound.duration < _SHORTEST_S:
        raise SonorantError(f"the recording lasts only {1000 * sound.duration:.0f} ms")
    samples = sound.samples
    if np.ptp(samples) < 2 * _SILENT_PEAK:
        raise SonorantError("the recording is silent")
    # Clipping leaves flat tops, whatever has been done to the level since.
    near = 0.002 * np.ptp(samples)
    is_extreme = (samples > samples.max() - near) | (samples < samples.min() + near)
    is_flat = is_extreme[1:] & is_extreme[:-1] & (np.abs(np.diff(samples)) < near / 20)
    if is_flat.sum() < max(_CLIPPED_SHARE * len(samples), 8):
        return []
    return [
        f"the recording is clipped ({100 * is_extreme.mean():.1f}% of its samples, first at "
        f"{is_flat.argmax() / sound.rate:.2f} s), which distorts the formants there; record it at a lower level"
    ]


def check_noise(sound: Sound, contour: PitchContour) -> list[str]:
    level_db, is_voiced = _levels_db(sound, contour), contour.hz > 0
    loud_db, quiet_db = np.percentile(level_db, (95, 5))
    if is_voiced.mean() < 0.1 and loud_db - quiet_db < _LEAST_RANGE_DB:
        raise SonorantError("the recording holds steady noise, and no speech")
    # A recording that is voiced from end to end has no background to judge.
    if loud_db - quiet_db > _NOISY_DB or is_voiced[level_db <= quiet_db].mean() > 0.5:
        return []
    return [
        f"the recording is noisy: its background is only {loud_db - quiet_db:.0f} dB below its loudest vowels,"
        " so weak consonants and upper formants will be unreliable"
    ]


def check_labels_match(sound: Sound, contour: PitchContour, utterance: Utterance) -> None:
    """Labels are believed, unless their vowels lie in silence."""
    level_db = _levels_db(sound, contour)
    is_vowel = np.zeros(len(level_db), bool)
    for segment in utterance.segments:
        frames = slice(round(segment.start_s / FRAME_S), round(segment.end_s / FRAME_S) + 1)
        is_vowel[frames] |= segment.phone.is_vowel
    is_faint = level_db < np.percentile(level_db, 99) - _FAINT_DB
    if is_vowel.any() and (share := is_faint[is_vowel].mean()) > _MOST_STRAY_SHARE:
        raise SonorantError(f"the labels do not match the recording: {share:.0%} of their vowels' time is silence")


def _levels_db(sound: Sound, contour: PitchContour) -> Floats:
    energy = np.append(0, np.cumsum((sound.samples - sound.samples.mean()).astype(np.float64) ** 2))
    first, end = (
        np.clip((contour.times + side * _LEVEL_S / 2) * sound.rate, 0, len(sound.samples)).astype(int)
        for side in (-1, 1)
    )
    return decibels((energy[end] - energy[first]) / np.maximum(end - first, 1))
