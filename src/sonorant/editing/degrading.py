"""Speech with most of its detail taken away: sine-wave speech, and the vocoders that mimic a cochlear implant."""

import warnings
from dataclasses import replace

import numpy as np

from sonorant.core.checks import choice, lab_module, number, shown, whole_number
from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.sound import Sound
from sonorant.core.track_rows import Floats
from sonorant.core.tracks import FRAME_S
from sonorant.editing import loudness
from sonorant.editing.noise import seeded
from sonorant.formats.audio import read_sound

MOST_BANDS = 64
_LONGEST_S = 1800
_BAND_HZ = (100.0, 7000.0)
_SINE_WINDOW_S, _SINE_REACH_HZ = 0.02, 150.0
_SMOOTHING_FRAMES = 5


def sine_wave(sound: Sound, *, channel: int | None = None) -> Sound:
    """Three sines that follow the first three formants and their strengths (Remez and others 1981)."""
    ndimage = lab_module("scipy.ndimage", "sine-wave speech")
    from sonorant.analysis.formant_peaks import find_formants, usual_ceiling_hz
    from sonorant.analysis.pitch import track_pitch

    sound = _one_channel(sound, channel)
    wave, rate, contour = sound.samples.astype(np.float64), sound.rate, track_pitch(sound)
    found_hz = find_formants(wave, rate, contour.times, usual_ceiling_hz(contour.hz))[0]
    width = round(_SINE_WINDOW_S * rate)
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(wave, width), width)
    starts, bins_hz = np.rint(contour.times * rate).astype(int) + width // 2, np.fft.rfftfreq(width, 1 / rate)
    times_s, made = np.arange(len(wave)) / rate, np.zeros(len(wave))
    for column in found_hz.T[:3]:
        if not (is_found := np.isfinite(column)).any():
            continue
        hz = np.interp(contour.times, contour.times[is_found], column[is_found])
        hz = ndimage.uniform_filter1d(ndimage.median_filter(hz, _SMOOTHING_FRAMES), 3)
        powers = np.zeros(len(hz))
        for first in range(0, len(hz), block := round(5 / FRAME_S)):
            rows = slice(first, first + block)
            spectra = np.abs(np.fft.rfft(frames[starts[rows]] * np.hanning(width))) ** 2
            powers[rows] = (spectra * np.exp(-(((bins_hz - hz[rows, None]) / _SINE_REACH_HZ) ** 2))).sum(axis=1)
        phases = 2 * np.pi * np.cumsum(np.interp(times_s, contour.times, hz)) / rate
        made += np.interp(times_s, contour.times, np.sqrt(powers)) * np.sin(phases)
    return _as_loud_as(sound, made)


def vocode(
    sound: Sound,
    bands: int,
    *,
    carrier: str = "noise",
    range_hz: tuple[float, float] | None = None,
    envelope_hz: float = 30,
    seed: int = 0,
    channel: int | None = None,
) -> Sound:
    """Each band's envelope, laid on a "noise" or a "tone" in that band (Shannon and others 1995).

    range_hz: what the bands cover, in equal lengths of the cochlea (Greenwood 1990). By default, 100 to 7000 Hz.
    envelope_hz: where each envelope is low-passed. Above the voice's pitch, some of the melody is left.
    """
    signal = lab_module("scipy.signal", "vocoding")
    sound, carrier = _one_channel(sound, channel), choice("the carrier", carrier, ("noise", "tone"))
    wave, rate, top_hz = sound.samples.astype(np.float64), sound.rate, 0.49 * sound.rate
    if range_hz is None:
        range_hz = _BAND_HZ[0], min(_BAND_HZ[1], top_hz)
    if not hasattr(range_hz, "__len__") or len(range_hz) != 2:
        raise SonorantError(f"the range must be two numbers, in Hz, not {shown(range_hz)}")
    low_hz = number("the lowest edge in Hz", range_hz[0], 20, top_hz - 100)
    high_hz = number("the highest edge in Hz", range_hz[1], low_hz + 100, top_hz)
    count = whole_number("the number of bands", bands, 1, MOST_BANDS)
    places = np.linspace(np.log(low_hz / 165.4 + 0.88), np.log(high_hz / 165.4 + 0.88), 2 * count + 1)
    edges_hz = 165.4 * (np.exp(places) - 0.88)  # with each band's centre between its edges
    smoothing = signal.butter(2, number("the envelope in Hz", envelope_hz, 1, 1000), fs=rate, output="sos")
    random, made = seeded(seed), np.zeros(len(wave))
    for first in range(0, 2 * count, 2):
        sections = signal.butter(3, edges_hz[[first, first + 2]], "bandpass", fs=rate, output="sos")
        band = signal.sosfiltfilt(sections, wave + 1e-15, padlen=0)
        envelope = np.maximum(signal.sosfiltfilt(smoothing, np.abs(band), padlen=0), 0)
        if carrier == "tone":
            own = envelope * np.sin(2 * np.pi * edges_hz[first + 1] * np.arange(len(wave)) / rate)
        else:
            own = signal.sosfiltfilt(sections, envelope * random.standard_normal(len(wave)), padlen=0)
        made += own * loudness.rms(band) / max(loudness.rms(own), 1e-20)
    return _as_loud_as(sound, made)


def _one_channel(sound: Sound, channel: int | None) -> Sound:
    sound = read_sound(loudness.checked(sound), channel)
    if sound.duration > _LONGEST_S or sound.rate < 4000:
        raise SonorantError(f"a sound to degrade may last {_LONGEST_S} s, and needs a sample rate of 4000 Hz or more")
    loudness.level(sound)  # which refuses silence
    return sound


def _as_loud_as(sound: Sound, samples: Floats) -> Sound:
    samples = samples * loudness.rms(sound.samples) / max(loudness.rms(samples), 1e-20)
    if (excess := float(np.abs(samples).max()) / loudness.FULL_SCALE) > 1:
        message = f"the sound was made {20 * np.log10(excess):.2f} dB softer than its source, so that it does not clip"
        warnings.warn(message, SonorantWarning, stacklevel=3)
    return replace(sound, samples=(samples / max(excess, 1)).astype(np.float32), tones=())
