"""From a recording's fitted frames to what the rules should reproduce, and how much each frame counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.fitting.corpus import Recording
from sonorant.fitting.model import Model
from sonorant.fitting.tape import Floats, Tape, record
from sonorant.phonetics.slots import list_slots

_AV, _AH, _AF, _OQ, _TL = (KLATT_COLUMN[name] for name in ("AV", "AH", "AF", "OQ", "TL"))
_CASCADE = slice(KLATT_COLUMN["F1"], KLATT_COLUMN["A2"])
_NOISE_FORMANTS = slice(KLATT_COLUMN["F2"], KLATT_COLUMN["F8"] + 1)
_GAINS = slice(KLATT_COLUMN["A2"], KLATT_COLUMN["AB"] + 1)
_NOISE_BANDWIDTHS = slice(KLATT_COLUMN["B2F"], KLATT_COLUMN["B8F"] + 1)
LOUDNESS_SLOPE = np.float32(np.log(10) / 40)  # of its logarithm, for each dB
_UNSEEN_WEIGHT = 0.01
_SLURRED_S, _SLURRED_WEIGHT, _CONTENT_WEIGHT = 0.02, 0.3, 1.4
_BLUR_S, _BLURRED_WEIGHT = 0.01, 0.1
_VOWEL_PEAK_DB, _LEVELLING, _MOST_LEVELLING_DB = -20, 0.6, 12
_NOMINAL_NOISE_HZ = 2000  # at AF 60, a band this wide at 60 dB is all of the noise


@dataclass(slots=True)
class Batch:
    """Some recordings end to end. The lists have an entry for each group."""

    kinds: NDArray[np.int64]
    tapes: list[Tape]
    targets: list[Floats]
    weights: list[Floats]
    frames: list[NDArray[np.bool_]]  # for each recording, those that are used
    members: sparse.csr_array | None = None  # slots by adjustments


def loudness(db: NDArray[np.floating]) -> Floats:
    """Sources are averaged on this scale, where "off" is close to "faint" and not 40 dB from it."""
    return np.asarray(np.exp((db - 60) * LOUDNESS_SLOPE), np.float32)


def make_batch(model: Model, recordings: Sequence[Recording]) -> Batch:
    slots = [list_slots(recording.utterance, ()) for recording in recordings]
    frames = [_used_frames(recording) for recording in recordings]
    times = [recording.spectra.times[used] for recording, used in zip(recordings, frames, strict=True)]
    tapes = [record(numbers.group, model.skeleton, slots, times) for numbers in model.groups]
    batch = Batch(np.concatenate([one.kinds for one in slots]), tapes, [], [], frames)
    set_targets(batch, model, recordings)
    return batch


def set_targets(batch: Batch, model: Model, recordings: Sequence[Recording]) -> None:
    pairs = [frame_targets(recording) for recording in recordings]
    values, weights = (
        np.concatenate([p[side][used] for p, used in zip(pairs, batch.frames, strict=True)]) for side in (0, 1)
    )
    batch.targets = [np.ascontiguousarray(values[:, numbers.columns]) for numbers in model.groups]
    batch.weights = [np.ascontiguousarray(weights[:, numbers.columns]) for numbers in model.groups]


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
