"""Which moments of two stimuli answer to each other."""

from typing import NamedTuple

import numpy as np

from sonorant.core.errors import SonorantError
from sonorant.core.track_rows import Floats
from sonorant.editing.edits import Material
from sonorant.editing.labels import SLACK_S, Label, of_kind

MOST_SEGMENTS = 1000
_UNMATCHED_COST = 0.6
_SHORTEST_RUN_S = 0.02
_AUDIBLE_DB = 25  # under the strongest of its kind


class Stretch(NamedTuple):
    """A segment or a pause."""

    name: str
    features: frozenset[str]
    start: float
    release: float
    end: float


class Path(NamedTuple):
    """Times in the first and in the second that answer to each other. Where one stands still, it lacks a segment."""

    first: Floats
    second: Floats


def match(first: Material, second: Material) -> Path:
    is_labelled = all(of_kind(made.labels, "segment") for made in (first, second))
    if not is_labelled and np.array_equal(first.tracks.times, second.tracks.times):  # one is an edit of the other
        return Path(first.tracks.times[[0, -1]], second.tracks.times[[0, -1]])
    a, b = (_labelled(made) if is_labelled else _by_source(made) for made in (first, second))
    if max(len(a), len(b)) > MOST_SEGMENTS:
        raise SonorantError(f"a continuum's ends may have {MOST_SEGMENTS} segments, not {max(len(a), len(b))}")
    pairs = [(0.0, 0.0)]
    for one, other in _aligned(a, b):
        if one and other and one.release < one.end and other.release < other.end:
            pairs.append((one.release, other.release))
        pairs.append((one.end if one else pairs[-1][0], other.end if other else pairs[-1][1]))
    pairs.append((first.tracks.duration, second.tracks.duration))
    times = np.minimum(np.maximum.accumulate(np.array(pairs)), pairs[-1])
    is_new = np.append(np.diff(times.sum(axis=1)) > SLACK_S / 10, True)
    return Path(*times[is_new].T)


def _labelled(made: Material) -> list[Stretch]:
    stretches: list[Stretch] = []
    end_s = made.tracks.duration
    ending = Label("segment", "", end_s, end_s, end_s, end_s)
    for label in (*of_kind(made.labels, "segment"), ending):
        now_s = stretches[-1].end if stretches else 0.0
        if label.start > now_s + SLACK_S:
            stretches.append(Stretch("", frozenset({"pause"}), now_s, label.start, label.start))
        stretches.append(Stretch(label.text, label.features, label.start, label.inner_start, label.end))
    return stretches[:-1]


def _by_source(made: Material) -> list[Stretch]:
    """Without labels, the segments are the runs of silence, of noise and of voicing."""
    tracks = made.as_klatt().tracks
    voicing = np.where(tracks["F0"] > 0, tracks["AV"] - 0.3 * tracks["TL"], 0)
    noise = np.maximum(tracks["AF"], tracks["AH"])
    is_voiced = voicing > max(voicing.max() - _AUDIBLE_DB / 2, 0)
    is_noisy = noise > max(max(noise.max(), voicing.max()) - _AUDIBLE_DB, 0)
    kinds = np.where(is_voiced, "vowel", np.where(is_noisy, "consonant", "pause"))
    starts = [0, *(np.flatnonzero(kinds[1:] != kinds[:-1]) + 1).tolist()]
    stretches: list[Stretch] = []
    for row, end_s in zip(starts, [*tracks.times[starts[1:]].tolist(), made.tracks.duration], strict=True):
        kind, start_s = str(kinds[row]), float(tracks.times[row])
        is_slight = end_s - start_s < _SHORTEST_RUN_S and kind != "consonant"
        if stretches and (is_slight or kind == stretches[-1].name):
            stretches[-1] = stretches[-1]._replace(release=end_s, end=end_s)
        else:
            stretches.append(Stretch(kind, frozenset({kind}), start_s, end_s, end_s))
    return stretches


def _cost(one: Stretch, other: Stretch) -> float:
    """0 for the same phone. A pause against a sound, or a vowel against an obstruent, costs more than two gaps."""
    if one.name == other.name:
        return 0
    either, both = one.features | other.features, one.features & other.features
    if "pause" in either - both or {"vowel", "obstruent"} <= either:
        return 3 * _UNMATCHED_COST
    return 0.2 + 0.8 * (1 - len(both) / max(len(either), 1))


def _aligned(a: list[Stretch], b: list[Stretch]) -> list[tuple[Stretch | None, Stretch | None]]:
    """Needleman and Wunsch's cheapest alignment."""
    totals = [[_UNMATCHED_COST * j for j in range(len(b) + 1)]]
    for i, one in enumerate(a, 1):
        above, row = totals[-1], [_UNMATCHED_COST * i]
        for j, other in enumerate(b):
            row.append(min(above[j] + _cost(one, other), min(above[j + 1], row[j]) + _UNMATCHED_COST))
        totals.append(row)
    pairs: list[tuple[Stretch | None, Stretch | None]] = []
    i, j = len(a), len(b)
    while i or j:
        if i and j and totals[i][j] == totals[i - 1][j - 1] + _cost(a[i - 1], b[j - 1]):
            i, j = i - 1, j - 1
            pairs.append((a[i], b[j]))
        elif i and (not j or totals[i - 1][j] <= totals[i][j - 1]):
            i -= 1
            pairs.append((a[i], None))
        else:
            j -= 1
            pairs.append((None, b[j]))
    return pairs[::-1]
