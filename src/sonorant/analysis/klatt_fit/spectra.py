"""What the Klatt fit is fitted to: for each 5 ms, which sources may sound, and the measured spectrum.

A voiced frame is measured at its harmonics, and is not smoothed into an envelope, because smoothing
widens the formants. No window crosses a stop's release, which would smear the burst.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sonorant.analysis.pitch import PitchContour
from sonorant.analysis.signals import resampled, runs
from sonorant.core.sound import Sound
from sonorant.core.tracks import FRAME_S
from sonorant.core.utterance import Segment, Utterance
from sonorant.synthesis.klatt import CORE_RATE

Floats = NDArray[np.float32]
Flags = NDArray[np.bool_]

MOST_BINS = 96  # as in klatt_fit_core.h
FLOOR_BINS = 65
_TOP_HZ = 7600
_NOISE_SPACING_HZ = 150.0
_NOISE_WINDOW_S, _BURST_WINDOW_S = 0.014, 0.008
_PERIODS = 3  # a Hann window this long measures the same power wherever the pulses fall
_RING_S = 0.002  # the formants sound this long after the pulse that the tracks call for
_FFT_SIZE = 1024
_VOICED_WEIGHT, _NOISE_WEIGHT = 40.0, 16.0
_NOISE_BIAS = 1.1  # the fit compares fourth roots, whose mean is low for noise
_EDGE_S = 0.01  # how far a boundary may be out


@dataclass(frozen=True, slots=True)
class Spectra:
    """Bin k of a frame lies at (k + 1) times its spacing. Powers are per sample, as white noise's variance is."""

    spacings_hz: Floats
    bin_counts: NDArray[np.int32]
    powers: Floats  # frames by MOST_BINS
    weights: Floats
    floor: Floats  # the recording's own noise, from 0 to 8 kHz
    pitch_hz: Floats  # drawn through the unvoiced frames
    is_voiced: Flags
    is_aspirated: Flags
    is_fricated: Flags

    @property
    def times(self) -> NDArray[np.float64]:
        return np.arange(len(self.weights), dtype=np.float64) * FRAME_S


def measure_spectra(sound: Sound, utterance: Utterance, contour: PitchContour, gain: float = 1.0) -> Spectra:
    """`utterance` is aligned with the sound. `gain` multiplies the samples."""
    times = contour.times
    is_periodic = contour.hz > 0
    pitch_hz = np.interp(times, times[is_periodic], contour.hz[is_periodic]) if is_periodic.any() else 0 * times + 100
    is_voiced, is_aspirated, is_fricated = _find_sources(utterance, times, is_periodic)
    spacings_hz = np.where(is_voiced, pitch_hz, _NOISE_SPACING_HZ)
    lengths_s = np.where(is_voiced, np.minimum(_PERIODS / pitch_hz, _FFT_SIZE / CORE_RATE), _NOISE_WINDOW_S)
    centres_s = times + _RING_S * is_voiced
    first_heard_s = np.full(len(times), -np.inf)
    for first, end in runs(~is_voiced):  # noise must not be credited with the voicing beside it
        margin_s = min(_NOISE_WINDOW_S * 0.6, (end - first) * FRAME_S / 2)
        earliest_s, latest_s = times[first] - FRAME_S / 2 + margin_s, times[end - 1] + FRAME_S / 2 - margin_s
        centres_s[first:end] = np.minimum(np.maximum(centres_s[first:end], earliest_s), latest_s)
    for segment in utterance.segments:
        if segment.end_s > segment.release_s:
            closure = _frames(times, segment.start_s, segment.release_s)
            centres_s[closure] = np.minimum(centres_s[closure], segment.release_s - 0.45 * lengths_s[closure])
            burst = _frames(times, segment.release_s, min(segment.release_s + 0.01, segment.end_s))
            centres_s[burst] = times[burst]
            lengths_s[burst] = np.where(is_voiced[burst], lengths_s[burst], _BURST_WINDOW_S)
            first_heard_s[_frames(times, segment.release_s, segment.end_s)] = segment.release_s

    samples = (resampled(sound, CORE_RATE) * gain).astype(np.float32)
    powers = np.empty((len(times), MOST_BINS), np.float32)
    floors = np.empty((len(times), FLOOR_BINS), np.float32)
    for first in range(0, len(times), 2000):
        part = slice(first, first + 2000)
        periodograms = _periodograms(samples, centres_s[part], lengths_s[part], first_heard_s[part])
        widths_hz = spacings_hz[part] * np.where(is_voiced[part], 1, 2)
        powers[part] = _band_means(periodograms, spacings_hz[part], widths_hz)
        floors[part] = periodograms[:, :: _FFT_SIZE // 2 // (FLOOR_BINS - 1)]
    powers[~is_voiced] *= _NOISE_BIAS
    return Spectra(
        spacings_hz.astype(np.float32),
        np.minimum(_TOP_HZ // spacings_hz, MOST_BINS).astype(np.int32),
        powers,
        np.where(is_voiced, _VOICED_WEIGHT, _NOISE_WEIGHT).astype(np.float32),
        _noise_floor(floors),
        pitch_hz.astype(np.float32),
        is_voiced,
        is_aspirated,
        is_fricated,
    )


def _frames(times: NDArray[np.float64], start_s: float, end_s: float) -> slice:
    return slice(*np.searchsorted(times, (start_s, end_s)))


def _find_sources(utterance: Utterance, times: NDArray[np.float64], is_periodic: Flags) -> tuple[Flags, Flags, Flags]:
    """A spectrum alone cannot tell the sources apart, so the phones say which may sound."""
    is_spoken, is_voiced, is_aspirated, is_fricated, is_closed = np.zeros((5, len(times)), bool)
    for phrase in utterance.phrases:
        previous: Segment | None = None
        for segment in phrase.segments:
            features, whole = segment.phone.features, _frames(times, segment.start_s, segment.end_s)
            is_spoken[whole] = True
            is_devoiced = previous is not None and "voiced" not in previous.phone.features
            if segment.phone.is_vowel or ("sonorant" in features and not is_devoiced):
                # Creak is voicing too, though no pitch is found in it.
                is_voiced[_frames(times, segment.start_s + _EDGE_S * is_devoiced, segment.end_s)] = True
            if segment.phone.has_release:
                is_closed[_frames(times, segment.start_s + _EDGE_S / 2, segment.release_s)] = True
                release = _frames(times, segment.release_s, segment.end_s)
                is_fricated[release] = True
                is_aspirated[release] = "stop" in features and not _follows_s(segment, previous)
            elif "fricative" in features:
                is_fricated[whole] = True
            else:
                is_aspirated[whole] = ~(is_periodic[whole] | is_voiced[whole]) | (segment.phone.symbol == "HH")
            previous = segment
    is_voiced |= is_periodic & is_spoken
    return is_voiced, is_aspirated & ~is_closed, is_fricated & ~is_closed


def _follows_s(segment: Segment, previous: Segment | None) -> bool:
    return previous is not None and previous.phone.symbol == "S" and previous.word is segment.word


def _periodograms(
    samples: Floats, centres_s: NDArray[np.float64], lengths_s: NDArray[np.float64], first_heard_s: NDArray[np.float64]
) -> Floats:
    half = int(lengths_s.max() * CORE_RATE / 2)
    offsets = np.arange(-half, half, dtype=np.float32)
    centres = np.clip(np.rint(centres_s * CORE_RATE).astype(int), 0, len(samples))
    pieces = np.lib.stride_tricks.sliding_window_view(np.pad(samples, half), 2 * half)[centres]
    phases = np.minimum(np.abs(offsets) / (lengths_s * CORE_RATE).astype(np.float32)[:, None], 0.5)
    windows = np.cos(np.float32(np.pi) * phases) ** 2
    # A closure adds nothing to a burst's window, and so must not dilute it.
    energies = (windows**2 * (offsets >= (first_heard_s * CORE_RATE - centres)[:, None])).sum(axis=1)
    transforms = np.fft.rfft(pieces * windows, _FFT_SIZE)
    periodograms: Floats = (transforms.real**2 + transforms.imag**2) / np.maximum(energies, 1)[:, None]
    return periodograms


def _band_means(periodograms: Floats, spacings_hz: NDArray[np.float64], widths_hz: NDArray[np.float64]) -> Floats:
    bins_per_hz = _FFT_SIZE / CORE_RATE
    sums = np.cumsum(periodograms, axis=1, dtype=np.float64)
    centres_hz = spacings_hz[:, None] * np.arange(1, MOST_BINS + 1)

    def sum_below(hz: NDArray[np.float64]) -> NDArray[np.float64]:
        position = np.clip(hz * bins_per_hz - 0.5, 0, sums.shape[1] - 1.001)
        whole = position.astype(int)
        below, above = (np.take_along_axis(sums, whole + step, axis=1) for step in (0, 1))
        return np.asarray(below + (position - whole) * (above - below))

    half_hz = widths_hz[:, None] / 2
    means = (sum_below(centres_hz + half_hz) - sum_below(centres_hz - half_hz)) / (2 * half_hz * bins_per_hz)
    return np.maximum(means, 1e-14).astype(np.float32)


def _noise_floor(spectra: Floats) -> Floats:
    totals = spectra.sum(axis=1)
    quietest = spectra[totals <= np.percentile(totals, 4)].mean(axis=0)
    # A recording with no silence in it has no floor to find: stay well under its speech.
    floor: Floats = np.clip(quietest, 1e-11, np.maximum(spectra.mean(axis=0) * 3e-3, 1e-11)).astype(np.float32)
    return floor
