"""From a recording's fitted frames to what the rules should reproduce, and how much each frame counts."""

from collections.abc import Container, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.fitting.corpus import Recording
from sonorant.phonetics.slots import Slots, list_slots

Floats = NDArray[np.floating]

_AV, _AH, _AF, _OQ, _TL = (KLATT_COLUMN[name] for name in ("AV", "AH", "AF", "OQ", "TL"))
_CASCADE = slice(KLATT_COLUMN["F1"], KLATT_COLUMN["A2"])
_NOISE_FORMANTS = slice(KLATT_COLUMN["F2"], KLATT_COLUMN["F8"] + 1)
_GAINS = slice(KLATT_COLUMN["A2"], KLATT_COLUMN["AB"] + 1)
_NOISE_BANDWIDTHS = slice(KLATT_COLUMN["B2F"], KLATT_COLUMN["B8F"] + 1)
LOUDNESS_SLOPE = np.float32(np.log(10) / 40)  # of its logarithm, for each dB
_UNSEEN_WEIGHT = 0.01
_SLURRED_S, _SLURRED_WEIGHT, _CONTENT_WEIGHT, _STRESSED_WEIGHT = 0.02, 0.3, 1.6, 1.5
_BLUR_S, _BLURRED_WEIGHT = 0.01, 0.1
_VOWEL_PEAK_DB, _LEVELLING, _MOST_LEVELLING_DB = -20, 0.6, 12
_IS_SLOT_TIME = np.array([1, 1, 1, 0, 0, 1, 0])  # the others are lengths and a scale
_NOMINAL_NOISE_HZ = 2000  # at AF 60, a band this wide at 60 dB is all of the noise


class Targets(NamedTuple):
    """Recordings end to end, on one time axis."""

    slots: Slots
    times: NDArray[np.float64]
    values: Floats  # parameters by frames
    weights: Floats


def loudness(db: NDArray[np.floating]) -> Floats:
    """Sources are averaged on this scale, where "off" is close to "faint" and not 40 dB from it."""
    return np.asarray(np.exp((db - 60) * LOUDNESS_SLOPE), np.float32)


def gather_targets(recordings: Sequence[Recording], levels: Container[int]) -> Targets:
    """`levels` are those that have statements."""
    kinds, slot_times, times, values, weights = [], [], [], [], []
    start_s, slot_count = 0.0, 0
    for recording in recordings:
        slots = list_slots(recording.utterance, levels)
        kinds.append(own := np.array(slots.kinds))
        own[own[:, -1] >= 0, -1] += slot_count
        slot_times.append(np.array(slots.times) + start_s * _IS_SLOT_TIME)
        times.append(recording.spectra.times + start_s)
        own_values, own_weights = frame_targets(recording)
        values.append(own_values.T)
        weights.append(own_weights.T * _used_frames(recording))
        start_s, slot_count = times[-1][-1] + 1, slot_count + len(own)
    slots = Slots(np.concatenate(kinds), np.concatenate(slot_times), [])
    return Targets(slots, np.concatenate(times), np.hstack(values), np.hstack(weights))


def _used_frames(recording: Recording) -> NDArray[np.bool_]:
    times = recording.spectra.times
    used = np.zeros(len(times), bool)
    for phrase in recording.utterance.phrases:
        used |= (times >= phrase.start_s) & (times <= phrase.end_s)
    for segment in recording.utterance.segments:
        if segment.word in recording.doubtful_words:
            used &= (times < segment.start_s) | (times > segment.end_s)
    return used


def frame_targets(recording: Recording) -> tuple[Floats, Floats]:
    spectra, values = recording.spectra, recording.frames.copy()
    # Only AF and a gain together can be measured. Let AF hold the level, and the gains the shape.
    widths_hz = np.column_stack([values[:, _NOISE_BANDWIDTHS], np.full(len(values), 8000)])
    total_db = 10 * np.log10((10 ** ((values[:, _GAINS] - 60) / 10) * widths_hz).sum(axis=1) / _NOMINAL_NOISE_HZ)
    values[:, _GAINS] -= total_db[:, None]
    values[:, _AF] = np.where(spectra.is_fricated, np.maximum(values[:, _AF] + total_db, 0), 0)

    voicing = spectra.is_voiced * np.minimum(loudness(values[:, _AV] - values[:, _TL] / 2), 1)
    aspiration = spectra.is_aspirated * np.minimum(loudness(values[:, _AH]), 1)
    frication = spectra.is_fricated * np.minimum(loudness(values[:, _AF] + 10), 1)
    weights = np.zeros((len(values), len(KLATT)), np.float32)
    weights[:, [_AV, _AH, _AF]] = 1
    weights[:, [_OQ, _TL]] = (0.3 * spectra.is_voiced + 0.7 * voicing)[:, None]
    weights[:, _CASCADE] = np.maximum(voicing, aspiration)[:, None]
    weights[:, _NOISE_FORMANTS] = np.maximum(weights[:, _NOISE_FORMANTS], 0.6 * frication[:, None])
    weights[:, _CASCADE] += _UNSEEN_WEIGHT
    weights[:, _GAINS] = frication[:, None]
    weights[:, _NOISE_BANDWIDTHS] = frication[:, None]
    _favour_clear_speech(recording, weights)
    _discount_blurred(recording, weights)
    sources = values[:, [_AV, _AH, _AF]]
    values[:, [_AV, _AH, _AF]] = np.where(sources > 0, np.maximum(sources + _levelling_db(recording)[:, None], 0), 0)
    return values, weights


def _favour_clear_speech(recording: Recording, weights: Floats) -> None:
    """A segment counts for less where the speaker slurred it: cut short, or with the wrong voicing."""
    times, is_voiced = recording.spectra.times, recording.spectra.is_voiced
    for segment in recording.utterance.segments:
        own = slice(*np.searchsorted(times, (segment.start_s, segment.end_s)))
        if segment.end_s - segment.start_s < _SLURRED_S:
            weights[own] *= _SLURRED_WEIGHT
        elif not segment.word.is_function_word:
            weights[own] *= _CONTENT_WEIGHT
        if segment.stress:
            weights[own] *= _STRESSED_WEIGHT
        if "obstruent" in segment.phone.features:
            weights[own, _AV] *= np.where(is_voiced[own] == ("voiced" in segment.phone.features), 1, _SLURRED_WEIGHT)


def _discount_blurred(recording: Recording, weights: Floats) -> None:
    """A nasal begins and ends within one pulse. A frame that spans the step would teach the rules a glide."""
    for before, after in pairwise(recording.utterance.segments):
        features = before.phone.features, after.phone.features
        if all("sonorant" in one for one in features) and any("nasal" in one for one in features):
            span = np.searchsorted(recording.spectra.times, (after.start_s - _BLUR_S, after.start_s + _BLUR_S))
            weights[slice(*span)] *= _BLURRED_WEIGHT


def _levelling_db(recording: Recording) -> Floats:
    """A reader's voice dies away through a sentence. The rules learn a steadier one, whose last word is heard too."""
    spectra = recording.spectra
    is_measured = np.arange(spectra.powers.shape[1]) < spectra.bin_counts[:, None]
    db = 10 * np.log10((spectra.powers * is_measured).sum(axis=1) * spectra.spacings_hz / 8000)
    vowels = [syllable.vowel for syllable in recording.utterance.syllables if syllable.stress]
    edges = np.searchsorted(spectra.times, [(vowel.start_s, vowel.end_s) for vowel in vowels]).reshape(-1, 2)
    peaks = [first + int(db[first:end].argmax()) for first, end in edges if end > first]
    if not peaks:
        return np.zeros(len(db), np.float32)
    shortfall_db = np.clip(_VOWEL_PEAK_DB - db[peaks], -_MOST_LEVELLING_DB, _MOST_LEVELLING_DB)
    return np.asarray(_LEVELLING * np.interp(np.arange(len(db)), peaks, shortfall_db), np.float32)
