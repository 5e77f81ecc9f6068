"""Fits how much of a shared consonant belongs to the second syllable, for each manner."""

import copy
from collections.abc import Sequence

import numpy as np

from sonorant.core.parameters import KLATT_COLUMN
from sonorant.core.phones import Phone
from sonorant.fitting.corpus import Recording
from sonorant.fitting.regression import Track
from sonorant.fitting.statements import StatementFit
from sonorant.prosody.overlap import MANNERS, OverlapRules, time_constituents

# Less is the mark of a double consonant, as in "tileless". With more, the coda's statement would have no part.
_CANDIDATES = (0.5, 0.65, 0.8)
_WORD_FINAL_LIQUID = 0.2  # the /l/ of "feel it" stays dark (Sproat and Fujimura 1993)
_STEPS = 12
_COLUMNS = [KLATT_COLUMN[name] for name in ("F1", "F2", "F3", "AV", "AF")]
_FEWEST_FRAMES = 400


def fit_overlaps(fit: StatementFit, recordings: Sequence[Recording], base: OverlapRules) -> OverlapRules:
    """Refit the statements briefly at each overlap, and keep the best for each manner's own frames."""
    manners = np.concatenate([_shared_manners(recording) for recording in recordings])
    losses = []
    for overlap in _CANDIDATES:
        retime(recordings, base._replace(overlaps=dict.fromkeys(base.overlaps, overlap)))
        trial = copy.copy(fit)
        trial.model = copy.copy(fit.model)
        trial.model.table = fit.model.table.copy()
        targets = trial.targets(recordings)
        trial.regress(targets, _STEPS, _COLUMNS)
        by_frame = np.zeros(len(manners))
        for track in (Track(trial.model, targets, column) for column in _COLUMNS):
            by_frame[track.frames] += track.compare(trial.model.numbers(is_clear=False))[0]
        losses.append(np.bincount(manners, by_frame, len(MANNERS) + 1))
    best, counts = np.argmin(losses, axis=0), np.bincount(manners, minlength=len(MANNERS) + 1)
    overlaps = {
        phone: _CANDIDATES[best[_manner(phone)]] if counts[_manner(phone)] >= _FEWEST_FRAMES else overlap
        for phone, overlap in base.overlaps.items()
    }
    return OverlapRules(overlaps, release_in_next=0, word_final_liquid=_WORD_FINAL_LIQUID)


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
