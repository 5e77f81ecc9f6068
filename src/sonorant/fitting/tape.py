"""A record of how the overlay engine makes tracks from a voice's numbers, by which they can be differentiated.

Which point covers or picks up from which depends on times alone. So the engine runs once, and its
record then serves for every change of the numbers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sonorant.core.parameters import KLATT_COLUMN
from sonorant.core.phones import PHONES
from sonorant.fitting.template import Group
from sonorant.phonetics.exponency import SOURCES, Exponency
from sonorant.phonetics.slots import Slots

Floats = NDArray[np.float32]
Times = NDArray[np.float64]

ZERO_CELL, PICK_UP_CELL, FIRST_CELL = 0, 1, 2  # a table begins with two cells for the engine's own points
HAS_RELEASE = np.array([*(phone.has_release for phone in PHONES.values()), False])


@dataclass(frozen=True, slots=True)
class Tape:
    """Points in the order of laying, for one group in some utterances. Point 0 stands for "nothing beneath"."""

    cells: NDArray[np.int32]
    links: NDArray[np.int32]  # the two points either side of the earlier pick-up, and of the later
    shares: Floats  # how far each pick-up lies between its two
    frames: sparse.csr_array  # frames by points
    shifts: sparse.csr_array  # points by the values of each slot's adjustment
    times: Times


def record(group: Group, skeleton: Exponency, utterances: Sequence[Slots], frame_times: Sequence[Times]) -> Tape:
    """`skeleton` has the template's statements, whose cells for one parameter are numbered in order."""
    name = next(iter(group.errors))
    column, value_count = KLATT_COLUMN[name], 3 if group.has_contour else 1
    rows = np.asarray(skeleton.rules.rows)[[row for row in np.asarray(skeleton.rules.row_of)[:, column] if row >= 0]]
    own_cells = np.concatenate([np.arange(first, first + count) for first, _, count in rows])
    cell_numbers = np.zeros(len(skeleton.rules.cells), np.int32)
    cell_numbers[own_cells] = FIRST_CELL + np.arange(len(own_cells))

    cells, links, shares, times = [np.zeros(1)], [np.zeros((1, 4))], [np.zeros((1, 2))], [np.zeros(1)]
    frame_parts, shift_parts = [], [(np.zeros((1, 2), int), np.zeros((1, 2)))]
    first_point, first_slot = 1, 0
    for slots, wanted_s in zip(utterances, frame_times, strict=True):
        point_s, _, origins, pick_ups, visible = map(np.array, skeleton.match(slots).points(column, 0, name in SOURCES))
        origins, pick_ups = origins.reshape(-1, 2).astype(int), pick_ups.reshape(-1, 6)
        own = np.where(pick_ups[:, 0] < 0, ZERO_CELL, PICK_UP_CELL)
        cells.append(np.where(origins[:, 1] < 0, own, cell_numbers[origins[:, 1]]))
        ends = pick_ups[:, [0, 1, 3, 4]]
        links.append(np.where(ends < 0, 0, ends + first_point))
        shares.append(pick_ups[:, [2, 5]])
        if len(visible):
            pairs, weights = _between(point_s[visible], wanted_s)
            frame_parts.append((visible[pairs] + first_point, weights))
        else:
            frame_parts.append((np.zeros((len(wanted_s), 2), int), np.zeros((len(wanted_s), 2))))
        is_held = (origins[:-1] == origins[1:]).all(axis=1)  # the start of a nucleus repeats its first point
        point_s[:-1] = np.where(is_held, point_s[1:], point_s[:-1])
        times.append(point_s)
        pairs, weights = _adjustment_places(slots, origins[:, 0], point_s)
        slot_starts = (origins[:, :1] + first_slot) * value_count
        shift_parts.append((slot_starts + pairs * group.has_contour, weights * (origins[:, 1:] >= 0)))
        first_point, first_slot = first_point + len(point_s), first_slot + len(slots.kinds)
    return Tape(
        np.concatenate(cells).astype(np.int32),
        np.ascontiguousarray(np.concatenate(links), np.int32),
        np.ascontiguousarray(np.concatenate(shares), np.float32),
        _matrix(frame_parts, first_point),
        _matrix(shift_parts, first_slot * value_count),
        np.concatenate(times),
    )


def _eased(times_s: Times, starts_s: Times, ends_s: Times) -> Times:
    x = np.where(times_s >= ends_s, 1, np.clip((times_s - starts_s) / np.maximum(ends_s - starts_s, 1e-9), 0, 1))
    share = x * x * (3 - 2 * x)
    return np.column_stack([1 - share, share])


def _between(points_s: Times, times_s: Times) -> tuple[NDArray[np.intp], Times]:
    passed = np.searchsorted(points_s, times_s, side="right")
    pairs = np.clip(np.column_stack([passed - 1, passed]), 0, len(points_s) - 1)
    return pairs, _eased(times_s, *points_s[pairs].T)


def _adjustment_places(slots: Slots, owners: NDArray[np.int32], times_s: Times) -> tuple[NDArray[np.intp], Times]:
    """Where points lie among the three times of `template.adjustment_times`."""
    start_s, release_s, end_s = np.asarray(slots.times)[owners, :3].T
    middle_s = np.where(HAS_RELEASE[np.asarray(slots.kinds)[owners, 1]], release_s, (start_s + end_s) / 2)
    is_late = times_s >= middle_s
    weights = _eased(times_s, np.where(is_late, middle_s, start_s), np.where(is_late, end_s, middle_s))
    return is_late[:, None] + np.arange(2), weights


def _matrix(parts: Sequence[tuple[NDArray[np.integer], Times]], width: int) -> sparse.csr_array:
    columns, weights = (np.concatenate([part[side] for part in parts]).ravel() for side in (0, 1))
    starts = np.arange(0, len(columns) + 1, 2)
    return sparse.csr_array((weights.astype(np.float32), columns, starts), shape=(len(starts) - 1, width))
