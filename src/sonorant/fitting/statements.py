"""Fits a voice's exponency statements, by turns with the frames that they are fitted to.

Rules make a better start and prior for the frames, and better frames make better rules.
"""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

import numpy as np

from sonorant.analysis.klatt_fit.frame_fit import find_tract_factor, fit_frames, rescaled, rule_values
from sonorant.analysis.klatt_fit.spectra import Flags
from sonorant.core.parameters import KLATT
from sonorant.core.tracks import FRAME_S
from sonorant.fitting.corpus import Recording
from sonorant.fitting.model import LEEWAY, Model
from sonorant.fitting.regression import ERRORS, regress
from sonorant.fitting.targets import Targets, frame_targets, gather_targets
from sonorant.voices.voice import Voice


class StatementFit:
    def __init__(self, base: Voice, pool: Executor) -> None:
        self.pool, self.model = pool, Model()
        self.model.start_from(base.exponency)
        self.start = self.model.table.copy()

    def adapt_to_speaker(self, recordings: Sequence[Recording]) -> None:
        """Move each frequency and bandwidth as a whole, so that sounds which the recordings lack move with the rest."""
        rules = self.model.exponency()
        expected = [rule_values(r.utterance, rules, r.spectra) for r in recordings]
        factor = find_tract_factor([(r.spectra, values) for r, values in zip(recordings[:8], expected, strict=False)])
        self.fit_frames(recordings, factor=factor, sweeps=12, freedom=1.3)
        found, weights = (np.concatenate(side) for side in zip(*map(frame_targets, recordings), strict=True))
        before = np.concatenate(expected)
        for column in LEEWAY:
            if KLATT[column].unit == "Hz" and (seen := weights[:, column] > 0.4).any():
                self.model.scale(column, float(np.median(found[seen, column] / before[seen, column])))
        self.start = self.model.table.copy()

    def fit_frames(
        self, recordings: Sequence[Recording], *, factor: float = 1.0, sweeps: int = 8, freedom: float = 1.0
    ) -> None:
        rules = self.model.exponency()

        def fit(recording: Recording) -> None:
            expected = rule_values(recording.utterance, rules, recording.spectra)
            expected = expected if factor == 1 else rescaled(expected, factor)
            recording.frames, _ = fit_frames(
                recording.spectra, expected, sweeps=sweeps, freedom=freedom, is_oral=_oral_frames(recording)
            )

        list(self.pool.map(fit, recordings))

    def targets(self, recordings: Sequence[Recording]) -> Targets:
        return gather_targets(recordings, {statement.level for statement in self.model.skeleton.rules.statements})

    def regress(self, targets: Targets, steps: int, columns: Iterable[int] = ERRORS) -> None:
        regress(self.model, self.start, targets, steps, self.pool, columns)


def _oral_frames(recording: Recording) -> Flags:
    """Those outside the nasals. A pair that parted in the vowel would blur the step into the murmur."""
    times = recording.spectra.times
    is_oral = np.ones(len(times), bool)
    for segment in recording.utterance.segments:
        if "nasal" in segment.phone.features:
            is_oral &= (times < segment.start_s - FRAME_S) | (times > segment.end_s + FRAME_S)
    return is_oral
