"""Fits a voice's exponency statements, by turns with the frames that they are fitted to.

Rules make a better start and prior for the frames, and better frames make better rules.
"""

import copy
from collections.abc import Sequence
from concurrent.futures import Executor
from itertools import pairwise

import numpy as np

from sonorant.analysis.klatt_fit.frame_fit import find_tract_factor, fit_frames, rescaled, rule_values
from sonorant.analysis.klatt_fit.spectra import Flags
from sonorant.core.tracks import FRAME_S
from sonorant.fitting.clarity import sharpen
from sonorant.fitting.corpus import Recording
from sonorant.fitting.model import Model
from sonorant.fitting.regression import regress
from sonorant.fitting.selection import add_adjustments
from sonorant.fitting.targets import Batch, frame_targets, make_batch
from sonorant.phonetics.exponency import Exponency
from sonorant.voices.voice import Voice

_RECORDINGS_IN_A_BATCH = 64
_PULL_OF_A_FITTED_VOICE, _PULL_OF_ANOTHER = 8.0, 0.5  # in frames' worth of evidence for each number


class StatementFit:
    def __init__(self, base: Voice, pool: Executor) -> None:
        self.base, self.pool = base, pool
        self.model = Model()
        self.pull = _PULL_OF_ANOTHER
        if self.model.copy_voice(base):
            sharpen(self.model, -1)
            self.pull = _PULL_OF_A_FITTED_VOICE
        self.prior = copy.deepcopy(self.model)

    def adapt_to_speaker(self, recordings: Sequence[Recording]) -> None:
        """Move each parameter as a whole, so that sounds which the recordings lack move with the rest."""
        expected = [rule_values(r.utterance, self.base.exponency, r.spectra) for r in recordings]
        factor = find_tract_factor([(r.spectra, values) for r, values in zip(recordings[:8], expected, strict=False)])
        self.fit_frames(recordings, self.base.exponency, factor=factor, sweeps=12, freedom=1.3)
        found, weights = (np.concatenate(side) for side in zip(*map(frame_targets, recordings), strict=True))
        before = np.concatenate(expected)
        for numbers in self.model.groups:
            loci = numbers.loci
            for p, column in enumerate(() if numbers.is_source else numbers.columns):
                seen = weights[:, column] > 0.4
                if seen.any() and numbers.is_hz[p]:
                    ratio = np.median(found[seen, column] / before[seen, column])
                    loci[:, p] *= ratio
                    numbers.shifts[:, :, p] *= ratio
                elif seen.any():
                    loci[:, p] += np.median(found[seen, column] - before[seen, column])
            numbers.set_loci(loci)
        self.prior = copy.deepcopy(self.model)

    def fit_frames(
        self,
        recordings: Sequence[Recording],
        exponency: Exponency | None = None,
        *,
        factor: float = 1.0,
        sweeps: int = 8,
        freedom: float = 1.0,
    ) -> None:
        rules = exponency or self.model.exponency({})

        def fit(recording: Recording) -> None:
            expected = rule_values(recording.utterance, rules, recording.spectra)
            expected = expected if factor == 1 else rescaled(expected, factor)
            recording.frames, _ = fit_frames(
                recording.spectra, expected, sweeps=sweeps, freedom=freedom, is_oral=_oral_frames(recording)
            )

        list(self.pool.map(fit, recordings))

    def batches(self, recordings: Sequence[Recording]) -> list[Batch]:
        count = -(-len(recordings) // _RECORDINGS_IN_A_BATCH)
        edges = np.linspace(0, len(recordings), count + 1).round().astype(int).tolist()
        return [make_batch(self.model, recordings[first:end]) for first, end in pairwise(edges)]

    def regress(self, batches: Sequence[Batch], steps: int) -> None:
        regress(self.model, self.prior, self.pull, batches, steps, self.pool)

    def narrow(self, batches: Sequence[Batch], price: float, most_bytes: int) -> None:
        """Add the adjustments that pay, while the whole stays under `most_bytes`."""
        used = sum(len(text) + 1 for text in (*self.model.statements(), *self.model.adjustment_statements()))
        add_adjustments(self.model, batches, price, most_bytes - used)


def _oral_frames(recording: Recording) -> Flags:
    """Those outside the nasals. A pair that parted in the vowel would blur the step into the murmur."""
    times = recording.spectra.times
    is_oral = np.ones(len(times), bool)
    for segment in recording.utterance.segments:
        if "nasal" in segment.phone.features:
            is_oral &= (times < segment.start_s - FRAME_S) | (times > segment.end_s + FRAME_S)
    return is_oral
