"""What Praat measures of one phone in a sound. The phone's times only say where to look.

Each function in `MEASURES` takes a `Token`, ends its name with its unit, and gives NaN where it finds nothing.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import parselmouth
from parselmouth.praat import call

VOWEL_LETTERS = "AEIOU"  # every vowel's symbol starts with one
MARGIN_S = 0.05  # holds half of Praat's longest window here
MEASURES = {}


@dataclass(frozen=True)
class Speaker:
    """Praat's settings for one speaker."""

    pitch_floor_hz: float
    pitch_ceiling_hz: float
    formant_ceiling_hz: float

    @classmethod
    def of(cls, sound):
        pitch = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_pitch()
        median_hz = call(pitch, "Get quantile", 0, 0, 0.5, "Hertz")
        if median_hz > 250:
            return cls(150, 600, 6500)
        return cls(110, 400, 5500) if median_hz > 155 else cls(70, 250, 5000)


@dataclass(frozen=True)
class Token:
    """One phone of a `sonorant.Sound`."""

    sound: object
    index: int
    speaker: Speaker

    @property
    def start_s(self):
        return self.sound.phones[self.index].start

    @property
    def end_s(self):
        return self.sound.phones[self.index].end

    def at(self, share):
        return self.start_s + share * (self.end_s - self.start_s)

    def beside(self, step):
        return replace(self, index=self.index + step)

    def vowel(self):
        """The next vowel of the word, or else the last one before."""
        phones = self.sound.phones
        after = [i for i in range(self.index, len(phones)) if phones[i].span == phones[self.index].span]
        order = [*after, *range(self.index, -1, -1)]
        return replace(self, index=next(i for i in order if phones[i].text[0] in VOWEL_LETTERS))

    def part(self, from_s, to_s, margin_s=MARGIN_S):
        """A stretch for Praat, on the sound's own time axis, with silence beyond the sound's ends."""
        samples, rate = self.sound.samples, self.sound.rate
        first, last = round((from_s - margin_s) * rate), round((to_s + margin_s) * rate)
        values = np.zeros(max(last - first, 2))
        inside = samples[max(first, 0) : max(last, 0)]
        values[max(-first, 0) :][: len(inside)] = inside
        return parselmouth.Sound(values, rate, first / rate)

    def levels_db(self, times_s, low_hz, high_hz, window_s):
        band = call(self.part(times_s[0], times_s[-1]), "Filter (pass Hann band)", low_hz, high_hz, 50 + low_hz / 4)
        intensity = band.to_intensity(3.2 / window_s, 0.001, False)
        return np.interp(times_s, intensity.xs(), np.maximum(intensity.values[0], -20))

    def pitches_hz(self, times_s):
        """Zero where there is no voice."""
        pitch = self.part(times_s[0], times_s[-1], 0.03).to_pitch_cc(
            time_step=0.0025, pitch_floor=self.speaker.pitch_floor_hz, pitch_ceiling=self.speaker.pitch_ceiling_hz
        )
        frames = np.clip(np.round((times_s - pitch.x1) / pitch.dx).astype(int), 0, pitch.nx - 1)
        return pitch.selected_array["frequency"][frames]

    def formants_hz(self, from_s, to_s=None):
        """The medians of F1, F2 and F3."""
        to_s = to_s or from_s
        formant = self.part(from_s, to_s, 0.032).to_formant_burg(0.005, 5, self.speaker.formant_ceiling_hz, 0.02)
        times_s = np.arange(from_s, to_s + 0.001, 0.005)
        return np.array([np.median([formant.get_value_at_time(n, t) for t in times_s]) for n in (1, 2, 3)])

    def spectrum(self, from_s, to_s):
        """Frequencies, and the power at each."""
        part = self.part(from_s, to_s, 0)
        part.multiply_by_window(parselmouth.WindowShape.HANNING)
        spectrum = part.to_spectrum()
        return spectrum.xs(), (spectrum.values**2).sum(axis=0) + 1e-30


def measure(function):
    MEASURES[function.__name__] = function
    return function


def _each_ms(from_s, to_s):
    return np.arange(from_s, max(to_s, from_s + 0.002), 0.001)


def _run_around(is_on, index):
    """The first and last index of the run of true values that holds `index`."""
    off = np.flatnonzero(~is_on)
    return off[off < index].max(initial=-1) + 1, off[off > index].min(initial=len(is_on)) - 1


# ---- Landmarks


def _burst_s(stop):
    """The first sharp rise above 1.2 kHz, which a voice bar does not reach."""
    times_s = _each_ms(stop.start_s, stop.end_s + 0.04)
    level_db = stop.levels_db(times_s, 1200, 7500, 0.003)
    level_db = np.maximum(level_db, level_db.max() - 45)  # or the least noise after digital silence is a burst
    windows = np.lib.stride_tricks.sliding_window_view(level_db, 18)
    rise_db = windows[:, 13:].max(axis=1) - windows[:, :12].max(axis=1)
    rise_db = rise_db[: max(len(rise_db) - 20, 1)]
    if rise_db.max() < 4:
        return math.nan
    first = np.argmax(rise_db >= min(10, 0.7 * rise_db.max()))
    return times_s[first + 12 + np.argmax(np.diff(level_db[first + 11 : first + 20]))]


def _voiced_stretch_s(vowel, from_s, to_s):
    """The voicing around a vowel's peak: periodic, and within 20 dB of that peak below 500 Hz."""
    times_s = _each_ms(from_s, to_s)
    level_db = vowel.levels_db(times_s, 0, 500, 1.2 / vowel.speaker.pitch_floor_hz)
    is_periodic = vowel.pitches_hz(times_s) > 0
    is_inside = is_periodic & (times_s >= vowel.start_s) & (times_s <= vowel.end_s)
    if not is_inside.any():
        return math.nan, math.nan
    peak = np.argmax(np.where(is_inside, level_db, -np.inf))
    # Praat loses the period for a moment where formants move fast, but nothing else is so loud down there.
    is_voiced = (is_periodic & (level_db > level_db[peak] - 20)) | (level_db > level_db[peak] - 8)
    first, last = _run_around(is_voiced, peak)
    return times_s[first], times_s[last]


def _voice_onset_s(consonant):
    """Where the voice starts after a consonant: at its release, if the voice never stopped."""
    symbol = consonant.sound.phones[consonant.index].text
    if symbol in ("P", "T", "K", "B", "D", "G"):
        from_s = _burst_s(consonant)
    else:
        from_s = consonant.at(0.5 if symbol in ("F", "TH", "S", "SH", "CH", "HH") else 1)
    if math.isnan(from_s):
        return math.nan
    vowel = consonant.vowel()
    return _voiced_stretch_s(vowel, from_s, min(vowel.end_s, vowel.start_s + 0.08))[0]


def _friction_s(sibilant):
    """The stretch that is within 18 dB of a sibilant's peak above 3.5 kHz, and stands out from both neighbours."""
    times_s = _each_ms(sibilant.start_s - 0.05, sibilant.end_s + 0.05)
    level_db = sibilant.levels_db(times_s, 3500, 7800, 0.012)
    peak = 50 + np.argmax(level_db[50:-50])
    edge_db = max(level_db[peak] - 18, level_db[:peak].min() + 3, level_db[peak:].min() + 3)
    if edge_db > level_db[peak] - 6:
        return math.nan, math.nan
    first, last = _run_around(level_db > edge_db, peak)
    return times_s[first], times_s[last]


# ---- Time


@measure
def duration_ms(token):
    return 1000 * (token.end_s - token.start_s)


@measure
def with_next_ms(token):
    return 1000 * (token.beside(1).end_s - token.start_s)


@measure
def vot_ms(stop):
    """Voicing that runs through the burst counts as zero."""
    return 1000 * (_voice_onset_s(stop) - _burst_s(stop))


@measure
def closure_ms(stop):
    return 1000 * (_burst_s(stop) - stop.start_s)


@measure
def friction_ms(sibilant):
    from_s, to_s = _friction_s(sibilant)
    return 1000 * (to_s - from_s)


@measure
def rise_ms(sibilant):
    """From 20 dB under the peak of friction to 3 dB under it."""
    level_db = sibilant.levels_db(_each_ms(sibilant.start_s - 0.02, sibilant.end_s), 2500, 7800, 0.01)
    top = 20 + np.argmax(level_db[20:] > level_db[20:].max() - 3)
    return float(top - _run_around(level_db > level_db[20:].max() - 20, top)[0])


@measure
def overlap_in_ms(sibilant):
    """How long the vowel's voicing goes on after friction has begun."""
    vowel = sibilant.beside(-1)
    offset_s = _voiced_stretch_s(vowel, max(vowel.start_s, vowel.end_s - 0.08), sibilant.at(0.6))[1]
    return 1000 * np.maximum(offset_s - _friction_s(sibilant)[0], 0)


@measure
def overlap_out_ms(sibilant):
    """How long friction goes on after the next vowel's voicing has begun."""
    vowel = sibilant.beside(1)
    onset_s = _voiced_stretch_s(vowel, sibilant.at(0.4), min(vowel.end_s, vowel.start_s + 0.08))[0]
    return 1000 * np.maximum(_friction_s(sibilant)[1] - onset_s, 0)


# ---- Pitch, in semitones above 100 Hz


def _semitones(token, from_s, to_s):
    if math.isnan(from_s):
        return math.nan
    hz = token.pitches_hz(_each_ms(from_s, to_s))
    return 12 * math.log2(np.median(hz[hz > 0]) / 100) if hz.any() else math.nan


@measure
def f0_st(vowel):
    return _semitones(vowel, vowel.at(0.3), vowel.at(0.7))


@measure
def onset_f0_st(consonant):
    onset_s = _voice_onset_s(consonant)
    return _semitones(consonant, onset_s + 0.005, onset_s + 0.025)


@measure
def late_f0_st(vowel):
    return _semitones(vowel, vowel.at(0.6), vowel.at(0.9))


@measure
def early_f0_st(vowel):
    return _semitones(vowel, vowel.at(0.1), vowel.at(0.4))


# ---- Formants: each place, as `middle_f1_hz`, `end_f3_f2_hz` and so on


def _at_voice_onset(consonant):
    onset_s = _voice_onset_s(consonant)
    return np.full(3, math.nan) if math.isnan(onset_s) else consonant.formants_hz(onset_s + 0.01, onset_s + 0.015)


_PLACES = {
    "middle": lambda token: token.formants_hz(token.at(0.4), token.at(0.6)),
    "early": lambda token: token.formants_hz(token.at(0.15), token.at(0.3)),
    "late": lambda token: token.formants_hz(token.at(0.75), token.at(0.85)),
    "end": lambda token: token.formants_hz(token.end_s - 0.02, token.end_s - 0.01),
    "onset": _at_voice_onset,
    "vowel": lambda token: _PLACES["middle"](token.vowel()),
}
_WEIGHTS = {"f1": (1, 0, 0), "f2": (0, 1, 0), "f3": (0, 0, 1), "f2_f1": (-1, 1, 0), "f3_f2": (0, -1, 1)}
MEASURES |= {
    f"{place}_{name}_hz": lambda token, formants=formants, weights=weights: float(formants(token) @ weights)
    for place, formants in _PLACES.items()
    for name, weights in _WEIGHTS.items()
}


@measure
def man_f3_hz(token):
    """The lowest F3 of the phone's middle and end, scaled to a man's vocal tract."""
    lowest_hz = min(token.formants_hz(token.at(share), token.at(share + 0.2))[2] for share in (0.4, 0.7))
    return lowest_hz * 5000 / token.speaker.formant_ceiling_hz


# ---- Levels


def _level_db(token, low_hz=0, high_hz=7800, shares=(0.3, 0.7)):
    level_db = token.levels_db(_each_ms(token.at(shares[0]), token.at(shares[1])), low_hz, high_hz, 0.02)
    return 10 * math.log10(np.mean(10 ** (level_db / 10)))


@measure
def level_db(token):
    return _level_db(token)


@measure
def against_vowel_db(consonant):
    return _level_db(consonant) - _level_db(consonant.vowel())


@measure
def noise_db(consonant):
    return _level_db(consonant, 1500) - _level_db(consonant.vowel())


@measure
def voice_bar_db(consonant):
    """The level below 400 Hz, before a stop's release. Under -45 dB, all is silence to a listener."""
    return max(_level_db(consonant, 0, 400, (0.35, 0.55)) - _level_db(consonant.vowel()), -45)


@measure
def burst_db(stop):
    burst_s = _burst_s(stop)
    if math.isnan(burst_s):
        return math.nan
    return stop.levels_db(_each_ms(burst_s, burst_s + 0.015), 1200, 7500, 0.005).max() - _level_db(stop.vowel())


# ---- Spectra


def _centre_hz(token, from_s, to_s, low_hz):
    if math.isnan(from_s):
        return math.nan
    hz, power = token.spectrum(from_s, to_s)
    return np.average(hz[hz > low_hz], weights=power[hz > low_hz])


@measure
def centre_hz(fricative):
    """The centre of gravity above 1 kHz, clear of any voicing."""
    return _centre_hz(fricative, fricative.at(0.25), fricative.at(0.75), 1000)


@measure
def late_centre_hz(fricative):
    return _centre_hz(fricative, fricative.at(0.55), fricative.at(0.95), 1000)


@measure
def burst_centre_hz(stop):
    burst_s = _burst_s(stop)
    return _centre_hz(stop, burst_s - 0.01, burst_s + 0.02, 500)


@measure
def low_share_db(token):
    """The power under 400 Hz against that from there to 4 kHz."""
    hz, power = token.spectrum(token.at(0.2), token.at(0.8))
    return 10 * math.log10(power[hz < 400].sum() / power[(hz >= 400) & (hz < 4000)].sum())


@measure
def a1_p0_db(vowel):
    """Late in a vowel that is not close: the harmonic at F1 against the one at the low nasal peak."""
    hz, power = vowel.spectrum(vowel.at(0.55), vowel.at(0.95))
    return 10 * math.log10(power[(hz > 480) & (hz < 1100)].max() / power[(hz > 150) & (hz < 420)].max())


@measure
def top_percent(fricative):
    """The share of power above 8.5 kHz."""
    hz, power = fricative.spectrum(fricative.at(0.2), fricative.at(0.8))
    return 100 * power[hz > 8500].sum() / power.sum()


@measure
def top_octave_db(fricative):
    """The 8 kHz octave against the 4 kHz one."""
    hz, power = fricative.spectrum(fricative.at(0.2), fricative.at(0.8))
    return 10 * math.log10(power[(hz > 5657) & (hz < 11314)].sum() / power[(hz > 2828) & (hz <= 5657)].sum())
