"""Fits how much of a shared consonant belongs to the second syllable, for each manner."""

import copy
from collections.abc import Sequence

import numpy as np

from sonorant.core.phones import Phone
from sonorant.fitting.corpus import Recording
from sonorant.fitting.regression import compare, forward
from sonorant.fitting.statements import StatementFit
from sonorant.fitting.targets import Batch
from sonorant.prosody.overlap import MANNERS, OverlapRules, time_constituents

# Beyond these, one syllable's statement would have no part in the consonant.
_CANDIDATES = (0.35, 0.5, 0.65, 0.8)
_STEPS = 40
_FEWEST_FRAMES = 400


def fit_overlaps(fit: StatementFit, recordings: Sequence[Recording], base: OverlapRules) -> OverlapRules:
    """Refit the statements briefly at each overlap, and keep the best for each manner's own frames."""
    manners = np.concatenate([_shared_manners(recording) for recording in recordings])
    losses = []
    for overlap in _CANDIDATES:
        retime(recordings, base._replace(overlaps=dict.fromkeys(base.overlaps, overlap)))
        trial = copy.copy(fit)
        trial.model = copy.deepcopy(fit.model)
        batches = trial.batches(recordings)
        trial.regress(batches, _STEPS)
        by_frame = np.zeros(len(manners))
        used = np.concatenate([frames for batch in batches for frames in batch.frames])
        by_frame[used] = np.concatenate([_frame_losses(trial, batch) for batch in batches])
        losses.append(np.bincount(manners, by_frame, len(MANNERS) + 1))
    best, counts = np.argmin(losses, axis=0), np.bincount(manners, minlength=len(MANNERS) + 1)
    overlaps = {
        phone: _CANDIDATES[best[_manner(phone)]] if counts[_manner(phone)] >= _FEWEST_FRAMES else overlap
        for phone, overlap in base.overlaps.items()
    }
    return OverlapRules(overlaps, release_in_next=0)


def retime(recordings: Sequence[Recording], rules: OverlapRules) -> None:
    for recording in recordings:
        time_constituents(recording.utterance, rules)


def _manner(phone: Phone) -> int:
    return next(number for number, manner in enumerate(MANNERS) if manner in phone.features)


def _shared_manners(recording: Recording) -> np.ndarray:
    times = recording.spectra.times
    manners = np.full(len(times), len(MANNERS))
    for syllable in recording.utterance.syllables:
        if syllable.shared_count:
            shared = syllable.onset.segments[0]
            manners[(times >= shared.start_s) & (times < shared.end_s)] = _manner(shared.phone)
    return manners


def _frame_losses(fit: StatementFit, batch: Batch) -> np.ndarray:
    losses = [
        compare(numbers, forward(numbers, batch, at).tracks, batch.targets[at], batch.weights[at])[0].sum(axis=1)
        for at, numbers in enumerate(fit.model.groups)
    ]
    return np.asarray(np.sum(losses, axis=0))
