# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The locus equations of a `Tape`, forward and backward, for a group of parameters at once."""

import cython
from cython.cimports.sonorant.phonetics.locus import locus_equation


def forward(
    cells: cython.const[cython.int][::1],
    links: cython.const[cython.int][:, ::1],
    shares: cython.const[cython.float][:, ::1],
    table: cython.const[cython.float][:, :, ::1],
    shifts: cython.const[cython.float][:, ::1],
    values: cython.float[:, ::1],
    picked: cython.float[:, :, ::1],
):
    """`table` has each cell's intercept and its two slopes. Fills `values`, and `picked` with the two pick-ups."""
    point: cython.Py_ssize_t
    p: cython.Py_ssize_t
    with cython.nogil:
        for point in range(cells.shape[0]):
            cell: cython.int = cells[point]
            for p in range(values.shape[1]):
                early: cython.float = values[links[point, 0], p]
                late: cython.float = values[links[point, 2], p]
                early += shares[point, 0] * (values[links[point, 1], p] - early)
                late += shares[point, 1] * (values[links[point, 3], p] - late)
                a: cython.float = table[1, cell, p]
                b: cython.float = table[2, cell, p]
                picked[0, point, p], picked[1, point, p] = early, late
                values[point, p] = table[0, cell, p] + locus_equation[cython.float](shifts[point, p], a, early, b, late)


def backward(
    cells: cython.const[cython.int][::1],
    links: cython.const[cython.int][:, ::1],
    shares: cython.const[cython.float][:, ::1],
    table: cython.const[cython.float][:, :, ::1],
    shifts: cython.const[cython.float][:, ::1],
    picked: cython.const[cython.float][:, :, ::1],
    by_point: cython.float[:, ::1],
    by_table: cython.float[:, :, ::1],
):
    """`by_point` comes in as the gradient by each point's value, and leaves as that by its shift."""
    point: cython.Py_ssize_t
    p: cython.Py_ssize_t
    with cython.nogil:
        for point in range(cells.shape[0] - 1, -1, -1):
            cell: cython.int = cells[point]
            for p in range(by_point.shape[1]):
                slope: cython.float = by_point[point, p]
                a: cython.float = table[1, cell, p]
                b: cython.float = table[2, cell, p]
                by_table[0, cell, p] += slope
                by_table[1, cell, p] += slope * (picked[0, point, p] - shifts[point, p])
                by_table[2, cell, p] += slope * (picked[1, point, p] - shifts[point, p])
                by_point[links[point, 0], p] += slope * a * (1 - shares[point, 0])
                by_point[links[point, 1], p] += slope * a * shares[point, 0]
                by_point[links[point, 2], p] += slope * b * (1 - shares[point, 1])
                by_point[links[point, 3], p] += slope * b * shares[point, 1]
                by_point[point, p] = slope * (1 - a - b)
