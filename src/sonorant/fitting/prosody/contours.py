"""Least squares of any model of intonation against recorded pitch. The model itself makes every trial contour."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from sonorant.analysis.pitch import PitchContour
from sonorant.core.errors import SonorantError
from sonorant.core.utterance import Utterance
from sonorant.fitting.prosody.least_squares import Floats
from sonorant.fitting.prosody.observations import semitones, steady

_FRAME_STEP = 3  # neighbouring frames say the same
_FRAME_DOUBT_ST = 4.0  # of one frame as evidence, given that a syllable's frames err together
_ROBUST_FROM_ST = 2.5
_LEVEL_PRIOR_FRAMES = 400
_FEWEST_FRAMES = 10
_SENTENCE_GAP_S = 1000.0  # sentences lie on one time axis, this far apart
_ROUNDS = 4
_PROBE = 0.1  # of a number's spread, for its slope

Points = Sequence[tuple[float, float]]


class Free(NamedTuple):
    """A number to be fitted. It is drawn toward its start, which it may leave by about `spread`."""

    start: float
    low: float
    high: float
    spread: float


class Heard:
    """The believable frames of some sentences, in semitones from the speaker's median."""

    def __init__(self, utterances: Sequence[Utterance], contours: Sequence[PitchContour], median_hz: float) -> None:
        self.utterances = utterances
        frames = [(contour.times, steady(semitones(contour, median_hz))) for contour in contours]
        kept = [np.flatnonzero(np.isfinite(st))[::_FRAME_STEP] for _, st in frames]
        if sum(map(len, kept)) < _FEWEST_FRAMES:
            raise SonorantError("the recordings have too little voiced speech to fit pitch to")
        self._sentences = np.repeat(np.arange(len(kept)), list(map(len, kept)))
        self._times_s = np.concatenate([times[own] for (times, _), own in zip(frames, kept, strict=True)])
        self._times_s += _SENTENCE_GAP_S * self._sentences
        self.st: Floats = np.concatenate([st[own] for (_, st), own in zip(frames, kept, strict=True)])

    def sampled(self, contours: Sequence[Points]) -> Floats:
        """A contour for each sentence, at the frames."""
        points = np.fromiter(chain.from_iterable(chain.from_iterable(contours)), float).reshape(-1, 2)
        offsets_s = _SENTENCE_GAP_S * np.repeat(np.arange(len(contours)), list(map(len, contours)))
        return np.asarray(np.interp(self._times_s, np.maximum.accumulate(points[:, 0] + offsets_s), points[:, 1]))

    def within_sentences(self, st: Floats) -> Floats:
        """Less each sentence's own level, which is no part of its tune."""
        levels = np.bincount(self._sentences, st - st.mean()) / (np.bincount(self._sentences) + _LEVEL_PRIOR_FRAMES)
        return np.asarray(st - levels[self._sentences])


def fit_numbers(
    heard: Heard, free: Mapping[str, Free], contours_of: Callable[[dict[str, float]], Sequence[Points]]
) -> dict[str, float]:
    """Gauss-Newton steps within the bounds, in which a frame that is far off counts for less."""
    start, lows, highs, spreads = np.array(list(free.values()), float).T
    values = start = np.clip(start, lows, highs)

    def errors_st(trial: Floats) -> Floats:
        return heard.within_sentences(
            heard.sampled(contours_of(dict(zip(free, trial.tolist(), strict=True)))) - heard.st
        )

    for _ in range(_ROUNDS):
        errors = errors_st(values)
        slopes = np.array([errors_st(values + probe) - errors for probe in np.diag(_PROBE * spreads)]).T / _PROBE
        weights = (1 + (errors / _ROBUST_FROM_ST) ** 2) ** -0.25 / _FRAME_DOUBT_ST
        sides = np.vstack(
            [
                np.column_stack([slopes, -errors]) * weights[:, None],
                np.column_stack([np.eye(len(free)), (start - values) / spreads]),
            ]
        )
        reduced = np.asarray(np.linalg.qr(sides, "r"))
        steps = lsq_linear(reduced[:, :-1], reduced[:, -1], ((lows - values) / spreads, (highs - values) / spreads)).x
        values = np.clip(values + steps * spreads, lows, highs)
    return dict(zip(free, values.tolist(), strict=True))
