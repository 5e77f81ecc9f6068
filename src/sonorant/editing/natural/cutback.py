"""Voice onset time in a recording, by cutting back the vowel and splicing in the speaker's own aspiration."""

import warnings
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import ndimage, signal

from sonorant.analysis.signals import loudest_channel
from sonorant.analysis.voice_onset import voice_onset_s
from sonorant.core import track_rows
from sonorant.core.errors import SonorantWarning
from sonorant.core.sound import Sound
from sonorant.core.track_rows import Floats, eased
from sonorant.core.tracks import Tracks
from sonorant.editing.labels import Label
from sonorant.editing.loudness import rms
from sonorant.editing.natural.combining import alike
from sonorant.editing.natural.origin import Origin
from sonorant.editing.natural.rendering import as_columns, retimed, with_columns

_BURST_S = 0.010
_FADE_S = 0.002  # on each side of a splice
_VOICING_TAIL_S = 0.015
_LEAST_ASPIRATION_S = 0.015  # after the burst, for a stop to lend some
_VOICE_BAR_HZ, _VOICE_BAR_DB = 400.0, -18.0
_ABOVE_VOICING_HZ = 800.0
_MODEL_S = 0.05  # of the vowel, from which a voice bar or a level is taken
_ENVELOPE_HZ = 300.0


class Take(NamedTuple):
    """A sound with its tracks and segments, and the number of the stop among them."""

    sound: Sound
    tracks: Tracks
    segments: Sequence[Label]
    stop: int

    def release_s(self, index: int | None = None) -> tuple[float, float]:
        """From a stop's burst to the voicing after it."""
        stop, after = self.segments[self.stop if index is None else index :][:2]
        loudest = loudest_channel(as_columns(self.sound))
        return stop.inner_start, voice_onset_s(loudest, self.sound.rate, stop.inner_start, stop.end, after.end)


def with_vot(own: Take, lenders: Sequence[Take], new: Sequence[Label], vot_s: float, aspiration_db: float) -> Sound:
    """`new` are the stop and the sound after it, as they will be. `lenders` say the same with another VOT."""
    sound, *lent = alike([own.sound, *(take.sound for take in lenders)])
    own, lenders = own._replace(sound=sound), [t._replace(sound=s) for t, s in zip(lenders, lent, strict=True)]
    rate, (stop, after) = sound.rate, own.segments[own.stop : own.stop + 2]
    release_s, voiced_s = own.release_s()
    burst_s, lag_s = new[0].inner_start, new[0].inner_start - release_s
    onset_s = burst_s + max(vot_s, 0)
    count = len(sound.samples) + round((new[1].end - after.end) * rate)
    times_s = (np.arange(count) / rate)[:, None]

    def gate(start_s: float, end_s: float, fade_s: float = _FADE_S) -> Floats:
        return eased(0.5 + (times_s - start_s) / (2 * fade_s)) * (1 - eased(0.5 + (times_s - end_s) / (2 * _FADE_S)))

    def placed(from_s: float, to_s: float, start_s: float, end_s: float) -> Floats:
        """The whole sound, with one stretch of it moved to another. Nothing is kept from before that stretch."""
        first, start = round(from_s * rate), round(start_s * rate)
        piece = with_columns(sound, as_columns(sound)[first:])
        origin = Origin(
            lambda: piece, track_rows.excerpt(own.tracks, from_s, own.tracks.duration),
            np.array([0, end_s - start_s]), np.array([0, to_s - from_s]),
        )  # fmt: skip
        moved = retimed(piece, origin, len(piece.samples) + round((end_s - start_s - to_s + from_s) * rate))
        return _fitted(np.pad(moved[max(-start, 0) :], ((max(start, 0), 0), (0, 0))), count)

    head = np.zeros((count, sound.channels))
    closed = round(stop.start * rate)
    head += placed(stop.start, max(release_s - _FADE_S, stop.start + 1e-3), stop.start, burst_s - _FADE_S)
    head[:closed] = as_columns(sound)[:closed]
    is_initial = own.stop == 0 or own.segments[own.stop - 1].end < stop.start - 1e-3
    quiet_s = min(stop.start + _VOICING_TAIL_S * (not is_initial), burst_s + min(vot_s, 0) - 2 * _FADE_S)
    head -= _band(head, rate, "lowpass", _ABOVE_VOICING_HZ) * gate(quiet_s, burst_s - _FADE_S, 2 * _FADE_S)

    voice = placed(voiced_s - _FADE_S, after.end, min(voiced_s + lag_s, onset_s) - _FADE_S, new[1].end)
    level = rms(voice[round(onset_s * rate) : round(min(onset_s + _MODEL_S, new[1].end) * rate)])
    own_until_s = burst_s + max(min(voiced_s - release_s, vot_s), min(_BURST_S, voiced_s - release_s))
    if onset_s > own_until_s + _FADE_S:  # the voice that followed the burst must not leak into the aspiration
        own_until_s = max(own_until_s - _FADE_S, burst_s + _FADE_S)
    made = head * gate(-1, own_until_s) + voice * gate(onset_s, np.inf)
    if onset_s > own_until_s + _FADE_S:
        span = slice(round((own_until_s - _FADE_S) * rate), round((onset_s + _FADE_S) * rate))
        breath = _aspiration(own, lenders, own_until_s - burst_s, voice[span], level * 10 ** (aspiration_db / 20))
        made[span] += breath * gate(own_until_s, onset_s)[span]
    if vot_s < 0:
        model_s = min(voiced_s + _MODEL_S, after.end)
        start_s = burst_s + vot_s - _FADE_S
        bar = _band(
            placed(voiced_s + 0.2 * (model_s - voiced_s), model_s, start_s, burst_s), rate, "lowpass", _VOICE_BAR_HZ
        )
        bar *= gate(burst_s + vot_s, burst_s)
        size = rms(bar[max(round(start_s * rate), 0) : round(burst_s * rate)])
        made += bar * level * 10 ** (_VOICE_BAR_DB / 20) / max(size, 1e-9)
    return with_columns(sound, made)


def _aspiration(own: Take, lenders: Sequence[Take], after_burst_s: float, vowel: Floats, level: float) -> Floats:
    """Enough to take the place of `vowel`: from the same stop if it has some, or else from another of the speaker's."""
    rate = own.sound.rate

    def excerpt(take: Take, start_s: float, end_s: float) -> Floats:
        return as_columns(take.sound)[round(start_s * rate) : max(round((end_s - 2 * _FADE_S) * rate), 0)]

    def of_stop(take: Take, index: int, skipped_s: float = _BURST_S) -> Floats:
        start_s, end_s = take.release_s(index)
        return excerpt(take, max(min(start_s + skipped_s, end_s - 2 * _LEAST_ASPIRATION_S), start_s + _BURST_S), end_s)

    breath = max((of_stop(take, take.stop, after_burst_s) for take in (own, *lenders)), key=len)
    if len(breath) >= _LEAST_ASPIRATION_S * rate:
        return _band(_lengthened(breath, len(vowel), rate), rate, "highpass", _VOICE_BAR_HZ)
    others = [
        excerpt(take, label.start + _BURST_S, label.end) if label.text == "HH" else of_stop(take, index)
        for take in (own, *lenders)
        for index, label in enumerate(take.segments[:-1])
        if label.text in ("P", "T", "K", "HH") and "sonorant" in take.segments[index + 1].features
    ]
    breath = max(others, key=len, default=breath)
    if len(breath) < _LEAST_ASPIRATION_S * rate:
        message = "the recording has no aspiration to splice in, so noise with the vowel's formants was used"
        warnings.warn(message, SonorantWarning, stacklevel=2)
        breath = np.random.RandomState(0).standard_normal((len(vowel), 1)).repeat(own.sound.channels, axis=1)
    # It came before another vowel, and must take this one's formants. An open glottis damps the first.
    spectrum = np.fft.rfft(_lengthened(breath, len(vowel), rate), axis=0)
    hz = np.fft.rfftfreq(len(vowel), 1 / rate)[:, None]
    theirs, ours = (
        np.sqrt(ndimage.gaussian_filter1d(np.abs(each) ** 2, _ENVELOPE_HZ / 2 / hz[1, 0], axis=0) + 1e-18)
        for each in (spectrum, np.fft.rfft(vowel * np.hanning(len(vowel))[:, None], axis=0))
    )
    tilt = eased(hz / _ABOVE_VOICING_HZ - 0.5) * np.minimum(hz, 2500)
    breath = np.fft.irfft(spectrum * ours / theirs * tilt, len(vowel), axis=0)
    return np.asarray(breath * level / max(rms(breath), 1e-12))


def _lengthened(noise: Floats, count: int, rate: int) -> Floats:
    """Its start; and if that is too short, pieces of it from here and there, since one that repeats would buzz."""
    if len(noise) >= count:
        return noise[:count]
    half = min(round(0.005 * rate), len(noise) // 3)
    window = np.sin(np.pi * (np.arange(2 * half) + 0.5) / (2 * half))[:, None]
    made, random = np.zeros((count + 4 * half, noise.shape[1])), np.random.RandomState(0)
    for start in range(0, count + half, half):
        first = round(np.clip(start / count + random.uniform(-0.25, 0.25), 0, 1) * (len(noise) - 2 * half))
        made[start : start + 2 * half] += noise[first : first + 2 * half][:: random.choice([-1, 1])] * window
    return made[half : half + count]


def _band(samples: Floats, rate: int, kind: Literal["lowpass", "highpass"], edge_hz: float) -> Floats:
    sections = signal.butter(4, edge_hz, kind, fs=rate, output="sos")
    return np.asarray(signal.sosfiltfilt(sections, samples + 1e-15, axis=0, padlen=0))


def _fitted(samples: Floats, count: int) -> Floats:
    return np.pad(samples[:count], ((0, max(count - len(samples), 0)), (0, 0)))
