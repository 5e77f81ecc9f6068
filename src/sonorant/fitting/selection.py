"""Adds an adjustment only where the recordings show that it pays: matching pursuit over feature descriptions."""

import heapq
from collections.abc import Sequence

import numpy as np

from sonorant.core.descriptions import STRUCTURE, parse_description
from sonorant.core.phones import PHONES
from sonorant.fitting.model import Adjustment, Model, matches
from sonorant.fitting.regression import compare, find_members, forward
from sonorant.fitting.tape import Floats
from sonorant.fitting.targets import Batch
from sonorant.phonetics.slots import CODA, NUCLEUS, ONSET

_VOWELS = [
    *("vowel", "vowel front", "vowel back", "vowel central", "vowel close", "vowel open", "vowel mid", "vowel round"),
    *("reduced", "long", "vowel -long -reduced", "to_front", "to_round", "to_rhotic", "vowel front close"),
    *(symbol for symbol, phone in PHONES.items() if phone.is_vowel),
]
# No class mixes phones that have a release with others, since their adjustments have different times.
_CONSONANTS = [
    *("obstruent -fricative", "stop voiced", "stop -voiced", "stop labial", "stop alveolar", "stop velar", "affricate"),
    *("fricative", "fricative voiced", "fricative -voiced", "fricative -strident", "fricative strident alveolar"),
    *("fricative labial", "dental", "consonant sonorant", "nasal", "liquid", "glide"),
    *(symbol for symbol, phone in PHONES.items() if not phone.is_vowel),
]
_NEIGHBOURS = [
    *_VOWELS,
    *_CONSONANTS,
    *("pause", "consonant", "obstruent", "obstruent voiced", "obstruent -voiced", "voiced", "-voiced", "sonorant"),
    *("labial", "alveolar", "alveolar -lateral", "palatal", "velar", "strident", "rhotic", "round", "glottal"),
]
_CONDITIONS = [
    "",
    *(sign + fact for fact in STRUCTURE for sign in ("", "-")),
    *(f"{side}[{bundle}]" for side in ("prev", "next") for bundle in _NEIGHBOURS),
    *(f"voc[{bundle}]" for bundle in _VOWELS[1:]),
]
_HEADING_BYTES, _CONTOUR_BYTES, _CONSTANT_BYTES = 70, 20, 9
_CHANCE = 3.5  # a row must gain this many times what chance gives it
_SHRINKAGE = 2.0  # an adjustment is estimated as if this many more of its cases had needed none
_FEWEST_CASES = 4


class _Evidence:
    """For each slot, the slope and curvature of the loss by each value that an adjustment could have."""

    def __init__(self, model: Model, batches: Sequence[Batch]) -> None:
        find_members(model, batches)
        slopes, curvatures = [], []
        for batch in batches:
            parts: list[list[Floats]] = []
            for index, numbers in enumerate(model.groups):
                made = forward(numbers, batch, index)
                by_frame = compare(numbers, made.tracks, batch.targets[index], batch.weights[index])[1:]
                parts.append([made.backward(side)[1].reshape(len(batch.kinds), -1) for side in by_frame])
            slopes.append(np.hstack([part[0] for part in parts]))
            curvatures.append(np.hstack([part[1] for part in parts]))
        self.slopes, self.curvatures = np.concatenate(slopes), np.concatenate(curvatures)
        # A row is one parameter's values in one adjustment.
        rows = [np.tile(np.eye(len(n.names)), (n.shifts.shape[1], 1)) for n in model.groups]
        self.to_rows = np.zeros((sum(map(len, rows)), sum(row.shape[1] for row in rows)), np.float32)
        at = np.zeros(2, int)
        for block in rows:
            self.to_rows[at[0] : at[0] + len(block), at[1] : at[1] + block.shape[1]] = block
            at += block.shape
        self.row_bytes = np.where(self.to_rows.sum(axis=0) > 1, _CONTOUR_BYTES, _CONSTANT_BYTES)

    def of(self, slots: np.ndarray, members: Floats) -> tuple[Floats, Floats]:
        """For each column of `members`, the best shifts and each row's gain beyond chance."""
        slopes, counts = self.slopes[slots], np.maximum(members.sum(axis=0), 1)[:, None]
        slope, curvature, chance = np.split(
            members.T @ np.hstack([slopes, self.curvatures[slots], slopes**2]), 3, axis=1
        )
        curvature = curvature * (1 + _SHRINKAGE / counts) + 1e-6
        gains = ((slope**2 - _CHANCE * chance) / (2 * curvature)) @ self.to_rows
        return -slope / curvature, gains * (counts >= _FEWEST_CASES)


def add_adjustments(model: Model, batches: Sequence[Batch], price: float, budget_bytes: int) -> None:
    """Spend up to a budget on rows that lower the loss by more than `price` for each byte."""
    evidence = _Evidence(model, batches)
    kinds = np.concatenate([batch.kinds for batch in batches])
    conditions = np.column_stack([matches(parse_description(words), kinds) for words in _CONDITIONS])
    targets = [Adjustment.of(NUCLEUS, f"[{bundle}]") for bundle in _VOWELS]
    targets += [Adjustment.of(level, f"[{bundle}]") for level in (ONSET, CODA) for bundle in _CONSONANTS]
    targets += [a for a in model.adjustments if a not in targets and _term_count(a.words) == 2]
    places = [np.flatnonzero(target.matches(kinds)) for target in targets]

    # The formants of every lateral come from two statements and overlay alone (Ogden, section 6).
    is_formant = np.isin([name for numbers in model.groups for name in numbers.names], ("F1", "F2", "F3"))
    allowed = [~(is_formant & bool(target.description.own >> PHONES["L"].index & 1)) for target in targets]

    def profit(gains: Floats) -> Floats:
        return np.asarray(np.maximum(gains - price * evidence.row_bytes, 0).sum(axis=-1) - price * _HEADING_BYTES)

    queue: list[tuple[float, int, int]] = []
    for number, slots in enumerate(places):
        profits = profit(evidence.of(slots, conditions[slots].astype(np.float32))[1] * allowed[number])
        counts = conditions[slots].sum(axis=0)
        profits[1:][counts[1:] == counts[0]] = 0  # the condition says nothing
        queue += ((-float(profits[at]), number, int(at)) for at in np.argsort(-profits)[:40] if profits[at] > 0)
    heapq.heapify(queue)
    spent = 0
    while queue and spent < budget_bytes:
        _, number, condition = heapq.heappop(queue)
        slots = places[number][conditions[places[number], condition]]
        [shifts], [gains] = evidence.of(slots, np.ones((len(slots), 1), np.float32))
        gains *= allowed[number]
        left = float(profit(gains))
        if left <= 0:
            continue
        if queue and left < -0.95 * queue[0][0]:  # earlier choices have taken some of its gain
            heapq.heappush(queue, (-left, number, condition))
            continue
        is_kept = gains > price * evidence.row_bytes
        shifts *= evidence.to_rows @ is_kept
        evidence.slopes[slots] += evidence.curvatures[slots] * shifts
        words = f"{targets[number].words} {_CONDITIONS[condition]}".strip()
        spent += _store(model, Adjustment.of(targets[number].level, words), shifts, is_kept)


def _term_count(words: str) -> int:
    return words.count("[") + sum(word.removeprefix("-") in STRUCTURE for word in words.split())


def _store(model: Model, adjustment: Adjustment, shifts: Floats, is_kept: np.ndarray) -> int:
    size = _HEADING_BYTES * (adjustment not in model.adjustments)
    at = model.add(adjustment)
    for numbers in model.groups:
        count, width = numbers.shifts.shape[1:]
        numbers.shifts[at] += shifts[: count * width].reshape(count, width)
        is_new = is_kept[:width] & ~numbers.has_row[at, 0]
        size += int(is_new.sum()) * (_CONTOUR_BYTES if count > 1 else _CONSTANT_BYTES)
        numbers.has_row[at, 0] |= is_new
        shifts, is_kept = shifts[count * width :], is_kept[width:]
    return size
