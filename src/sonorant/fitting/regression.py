"""Moves a voice's numbers until its tracks match the targets: Adam, on a robust error, with a pull to the start."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from sonorant.fitting import tape_kernel
from sonorant.fitting.model import Model, Numbers
from sonorant.fitting.tape import Floats, Tape
from sonorant.fitting.targets import LOUDNESS_SLOPE, Batch, loudness
from sonorant.fitting.template import SKELETONS

_MOST_SHARED = 0.85  # of a point's value, by its two pick-ups together
_OUTLIER = 2.0  # errors beyond this count less than their square
_STEP, _SHARE_STEP = 0.35, 0.02
_SHARE_PULL, _SHIFT_PULL = 60.0, 12.0  # in frames' worth of evidence
_BEND_PULL = 1.5  # for each token of the vowel


@dataclass(frozen=True, slots=True)
class Pass:
    """One group's tracks in one batch, with what the backward pass needs."""

    tape: Tape
    table: Floats
    shifts: Floats
    picked: Floats
    tracks: Floats

    def backward(self, by_frame: Floats) -> tuple[Floats, Floats]:
        """A gradient by frame, as one by the table and one by each slot's adjustment."""
        tape, by_table = self.tape, np.zeros_like(self.table)
        by_point = np.ascontiguousarray(tape.frames.T @ by_frame, np.float32)
        tape_kernel.backward(
            tape.cells, tape.links, tape.shares, self.table, self.shifts, self.picked, by_point, by_table
        )
        return by_table, tape.shifts.T @ by_point


def find_members(model: Model, batches: Sequence[Batch]) -> None:
    for batch in batches:
        found = np.array([adjustment.matches(batch.kinds) for adjustment in model.adjustments], np.float32)
        batch.members = sparse.csr_array(found.reshape(-1, len(batch.kinds)).T)


def forward(numbers: Numbers, batch: Batch, index: int) -> Pass:
    assert batch.members is not None
    tape, width = batch.tapes[index], len(numbers.names)
    by_slot = batch.members @ numbers.shifts.reshape(-1, numbers.shifts.shape[1] * width)
    shifts = np.ascontiguousarray(tape.shifts @ by_slot.reshape(-1, width), np.float32)
    values, picked = np.zeros_like(shifts), np.empty((2, *shifts.shape), np.float32)
    tape_kernel.forward(tape.cells, tape.links, tape.shares, numbers.table, shifts, values, picked)
    return Pass(tape, numbers.table, shifts, picked, tape.frames @ values)


def compare(numbers: Numbers, tracks: Floats, targets: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """Each frame's loss, and its slope and curvature by the track's value."""
    unit = np.array(list(numbers.group.errors.values()), np.float32)
    if numbers.is_source:
        level = loudness(tracks)
        error, slope = (level - loudness(targets)) / (LOUDNESS_SLOPE * unit), level / unit
    else:  # frequencies are compared by their ratio, so that bandwidths average geometrically
        slope = 1 / (unit * np.where(numbers.is_hz, (np.abs(tracks) + targets) / 2, np.float32(1)))
        error = (tracks - targets) * slope
    root = np.sqrt(1 + error * error / _OUTLIER**2)
    weighted = weights / root * slope
    return weights * (root - 1) * _OUTLIER**2, weighted * error, weighted * slope


def typical_pick_ups(numbers: Numbers, batches: Sequence[Batch], index: int) -> Floats:
    """The mean pick-ups of each cell, about which its slopes are estimated."""
    sums, counts = np.zeros_like(numbers.table[1:]), np.zeros(numbers.table.shape[1])
    for batch in batches:
        cells = batch.tapes[index].cells
        by_cell = sparse.csr_array(
            (np.ones(len(cells), np.float32), cells, np.arange(len(cells) + 1)), (len(cells), len(counts))
        )
        sums += [by_cell.T @ side for side in forward(numbers, batch, index).picked]
        counts += np.bincount(cells, minlength=len(counts))
    return np.where(counts[:, None] > 0, sums / np.maximum(counts, 1)[:, None], numbers.loci).astype(np.float32)


def _bending(numbers: Numbers, counts: ArrayLike) -> sparse.csr_array:
    """The curvature of a penalty on bends in a nucleus.

    Margins hide most of a short vowel, so its points could zigzag to suit them, and a long vowel would show it.
    """
    nuclei = [numbers.cells_of(at) for at, skeleton in enumerate(SKELETONS) if skeleton.kind == "nucleus"]
    middles = np.concatenate([np.arange(cells.start + 1, cells.stop - 1) for cells in nuclei])
    identity = sparse.eye_array(numbers.table.shape[1], format="csr")
    bends = identity[middles - 1] - 2 * identity[middles] + identity[middles + 1]
    return sparse.csr_array(bends.T @ (bends * (_BEND_PULL * np.asarray(counts)[middles, None])))


class _Adam:
    def __init__(self, values: Floats) -> None:
        self.mean, self.power, self.count = np.zeros_like(values), np.zeros_like(values), 0

    def direction(self, gradient: Floats) -> Floats:
        self.count += 1
        self.mean += 0.2 * (gradient - self.mean)
        self.power += 0.03 * (gradient * gradient - self.power)
        spread = np.sqrt(self.power / (1 - 0.97**self.count)) + 1e-12
        return np.asarray(self.mean / (1 - 0.8**self.count) / spread, np.float32)


def regress(model: Model, prior: Model, pull: float, batches: Sequence[Batch], steps: int, pool: Executor) -> None:
    """`pull` is the prior's weight in frames."""
    find_members(model, batches)

    def run(index: int) -> None:
        _regress_group(model.groups[index], prior.groups[index], pull, batches, index, steps)

    list(pool.map(run, range(len(model.groups))))


def _regress_group(
    numbers: Numbers, prior: Numbers, pull: float, batches: Sequence[Batch], index: int, steps: int
) -> None:
    typical = typical_pick_ups(numbers, batches, index)

    def centred(table: Floats) -> Floats:
        return np.stack([table[0] + (table[1:] * typical).sum(axis=0), table[1], table[2]])

    state, start = centred(numbers.table), centred(prior.table)
    start_shifts = np.zeros_like(numbers.shifts)
    start_shifts[: len(prior.shifts)] = prior.shifts
    size = np.where(numbers.is_hz, np.median(batches[0].targets[index], axis=0), 3 if numbers.is_source else 1)
    unit = (np.array(list(numbers.group.errors.values())) * size).astype(np.float32)
    pulls = np.stack(np.broadcast_arrays(pull / unit**2, *[np.float32(_SHARE_PULL + 10 * pull)] * 2))[:, None]
    strides = np.stack(np.broadcast_arrays(_STEP * unit, *[np.float32(_SHARE_STEP)] * 2))[:, None] * numbers.is_free
    bending = _bending(numbers, sum(np.bincount(b.tapes[index].cells, minlength=len(start[0])) for b in batches))
    table_adam, shift_adam = _Adam(state), _Adam(numbers.shifts)
    for step in range(steps):
        batch = batches[step % len(batches)]
        assert batch.members is not None
        made = forward(numbers, batch, index)
        _, slope, _ = compare(numbers, made.tracks, batch.targets[index], batch.weights[index])
        by_table, by_slot = made.backward(slope)
        by_table[1:] -= by_table[0] * typical
        by_table[0] += bending @ state[0] / unit**2 / len(batches)
        by_shift = (batch.members.T @ by_slot.reshape(len(batch.kinds), -1)).reshape(numbers.shifts.shape)
        pace = min(1, (step + 1) / 5) * (1 - step / steps)
        state -= pace * strides * table_adam.direction(by_table + pulls * (state - start) / len(batches))
        by_shift += (_SHIFT_PULL + pull) / unit**2 * (numbers.shifts - start_shifts) / len(batches)
        numbers.shifts -= 0.3 * pace * _STEP * unit * numbers.has_row * shift_adam.direction(by_shift)
        state[1:] = np.maximum(state[1:], 0)
        state[1:] /= np.where(numbers.is_free[0], np.maximum(state[1:].sum(axis=0) / _MOST_SHARED, 1), 1)
        numbers.table[1:] = state[1:]
        numbers.table[0] = np.where(numbers.is_free[0], state[0] - (state[1:] * typical).sum(axis=0), 0)
    numbers.round_shares(typical)
