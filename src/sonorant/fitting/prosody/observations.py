"""What an aligned utterance says about its speaker's timing and pitch."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from sonorant.analysis.pitch import FRAME_S, PitchContour
from sonorant.core.utterance import Phrase, Segment, Tune, Utterance
from sonorant.core.words import Word
from sonorant.fitting.prosody.least_squares import Floats
from sonorant.prosody.durations import pause_kinds
from sonorant.prosody.intonation import rime_spans

SHORTEST_PAUSE_S = 0.05
_BELIEVED_ST = (-9.0, 13.0)  # about the median; beyond lie creak and octave errors
_JUMP_ST, _SHORTEST_PIECE_FRAMES = 2.0, 6
_LEAST_VOICED_SHARE = 0.5
_STIFFNESS = 0.15  # in frames: how strongly a target with few frames of its own follows its neighbour


def measured_ms(segment: Segment) -> tuple[float, float]:
    """Duration and release, as the duration stage counts them."""
    release_s = segment.release_s if segment.is_released else segment.end_s
    return 1000 * (release_s - segment.start_s), 1000 * (segment.end_s - release_s)


def is_closure_hidden(phrase: Phrase, place: int) -> bool:
    """A closure cannot be told from a pause before it, nor from one after it unless there is a burst between."""
    segment = phrase.segments[place]
    is_unreleased_end = place + 1 == len(phrase.segments) and segment.release_s >= segment.end_s
    return segment.phone.has_release and (place == 0 or is_unreleased_end)


def misphrased_words(utterance: Utterance) -> set[Word]:
    """The words after which the speaker pauses and the tree does not, or the reverse."""
    ends = {phrase.segments[-1] for phrase in utterance.phrases}
    return {
        segment.word
        for segment, following in pairwise(utterance.segments)
        if (following.start_s - segment.end_s >= SHORTEST_PAUSE_S) != (segment in ends)
    }


def measured_pauses(utterance: Utterance) -> Iterator[tuple[str, float]]:
    """The kind and the length in ms of each of the tree's pauses that the speaker makes."""
    for kind, (phrase, following) in zip(pause_kinds(utterance), pairwise(utterance.phrases), strict=False):
        if following.start_s - phrase.end_s >= SHORTEST_PAUSE_S:
            yield kind, 1000 * (following.start_s - phrase.end_s)


def semitones(contour: PitchContour, median_hz: float) -> Floats:
    """Each frame's distance from the median, or NaN where it has no pitch to be believed."""
    distance = 12 * np.log2(np.maximum(contour.hz, 1e-3) / median_hz)
    return np.where((distance > _BELIEVED_ST[0]) & (distance < _BELIEVED_ST[1]), distance, np.nan)


def steady(frames_st: Floats) -> Floats:
    """The frames without the scraps that creak and bursts leave between one jump and the next."""
    pieces = np.cumsum(~(np.abs(np.diff(frames_st, prepend=np.nan)) < _JUMP_ST))
    return np.where(np.bincount(pieces)[pieces] >= _SHORTEST_PIECE_FRAMES, frames_st, np.nan)


def measured_targets(phrase: Phrase, frames_st: Floats) -> Floats:
    """The four targets of each syllable whose straight lines best follow the frames; NaN where too few are voiced."""
    steps = np.diff(np.eye(4), axis=0)
    stiffness = _STIFFNESS * steps.T @ steps
    targets = np.full((len(phrase.syllables), 4), np.nan)
    for row, (start_s, end_s) in zip(targets, rime_spans(phrase), strict=True):
        frames = np.arange(int(np.ceil(start_s / FRAME_S)), min(int(end_s / FRAME_S) + 1, len(frames_st)))
        voiced = frames[np.isfinite(frames_st[frames])]
        if len(voiced) >= max(3, _LEAST_VOICED_SHARE * len(frames)):
            position = 3 * (voiced * FRAME_S - start_s) / (end_s - start_s)
            basis = np.maximum(1 - np.abs(position[:, None] - np.arange(4)), 0)
            row[:] = np.linalg.solve(basis.T @ basis + stiffness, basis.T @ frames_st[voiced])
    if phrase.tune is Tune.STATEMENT:
        targets[-1, 1:] = np.minimum.accumulate(targets[-1, 1:])  # a final fall ends in creak, which reads as a rise
    return targets
