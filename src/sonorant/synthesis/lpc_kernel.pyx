# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The loops of linear prediction. Places are in samples."""

import numpy as np

from libc.math cimport M_PI, ceil, cos, exp, floor, sin

cdef enum:
    SINC_REACH = 8


def predict(
    const double[::1] samples, const double[::1] centres, const double[::1] widths, const double[::1] blurs,
    double[:, ::1] reflections
):
    """Fill in each frame's reflection coefficients, by the autocorrelation method and Levinson's recursion.

    A frame has a Hann window of its own width. Its spectrum is smoothed by a Gaussian of `blurs` radians.
    """
    cdef Py_ssize_t order = reflections.shape[1], frame, first, count, n, lag, m
    cdef double[::1] windowed = np.zeros(int(np.max(widths)) + order + 8)
    cdef double[::1] r = np.zeros(order + 1), a = np.zeros(order + 1), old = np.zeros(order + 1)
    cdef double centre, total, error, k
    with nogil:
        for frame in range(reflections.shape[0]):
            centre = centres[frame]
            first = max(<Py_ssize_t>ceil(centre - widths[frame] / 2), 0)
            count = min(<Py_ssize_t>floor(centre + widths[frame] / 2) + 1, samples.shape[0]) - first
            for n in range(count):
                windowed[n] = samples[first + n] * (1 + cos(2 * M_PI * (first + n - centre) / widths[frame]))
            r[:] = 0
            for n in range(count):
                for lag in range(min(order, n) + 1):
                    r[lag] += windowed[n] * windowed[n - lag]
            for lag in range(1, order + 1):
                r[lag] *= exp(-0.5 * (blurs[frame] * lag) * (blurs[frame] * lag))
            error = r[0] * (1 + 1e-6) + 1e-18  # a floor of noise keeps the filter stable on a pure tone
            for m in range(1, order + 1):
                total = r[m]
                for n in range(1, m):
                    total += a[n] * r[m - n]
                    old[n] = a[n]
                k = min(max(-total / error, -0.9995), 0.9995)
                for n in range(1, m):
                    a[n] += k * old[m - n]
                a[m] = k
                reflections[frame, m - 1] = k
                error *= 1 - k * k


def run_lattice(double[::1] samples, double hop, const double[:, ::1] reflections, bint is_inverse):
    """Filter in place: by the all-pole filter, or by its inverse, which leaves the residual. Row i is at sample i * hop."""
    cdef Py_ssize_t order = reflections.shape[1], last = reflections.shape[0] - 1, n, m, row, following
    cdef double[::1] back = np.zeros(order + 1)
    cdef double share, k, forward, carried, held
    with nogil:
        for n in range(samples.shape[0]):
            row = min(<Py_ssize_t>(n / hop), last)
            following = min(row + 1, last)
            share = n / hop - row
            if is_inverse:
                forward = carried = samples[n]
                for m in range(order):
                    k = reflections[row, m] + share * (reflections[following, m] - reflections[row, m])
                    held = back[m]
                    back[m] = carried
                    carried = held + k * forward
                    forward += k * held
            else:
                forward = samples[n] + 1e-20  # or silence would slow to denormal numbers
                for m in range(order - 1, -1, -1):
                    k = reflections[row, m] + share * (reflections[following, m] - reflections[row, m])
                    forward -= k * back[m]
                    back[m + 1] = back[m] + k * forward
                back[0] = forward
            samples[n] = forward


def add_grains(
    const double[::1] source, const double[::1] origins, const double[::1] places, const double[::1] reaches,
    const double[::1] gains, double[::1] out,
):
    """Add the stretch of `source` around each origin at its place, under a Hann window. Both may be fractions."""
    cdef Py_ssize_t grain, n, tap, whole, at
    cdef double taps[2 * SINC_REACH]
    cdef double shift, x, total
    with nogil:
        for grain in range(places.shape[0]):
            shift = origins[grain] - places[grain]
            whole = <Py_ssize_t>floor(shift)
            for tap in range(2 * SINC_REACH):
                x = M_PI * (tap - SINC_REACH + 1 - (shift - whole))
                taps[tap] = (sin(x) / x if x * x > 1e-12 else 1) * (0.5 + 0.5 * cos(x / SINC_REACH))
            for n in range(
                max(<Py_ssize_t>ceil(places[grain] - reaches[grain]), 0),
                min(<Py_ssize_t>floor(places[grain] + reaches[grain]) + 1, out.shape[0]),
            ):
                total = 0
                at = n + whole - SINC_REACH + 1
                for tap in range(max(-at, 0), min(2 * SINC_REACH, source.shape[0] - at)):
                    total += taps[tap] * source[at + tap]
                out[n] += gains[grain] * total * (0.5 + 0.5 * cos(M_PI * (n - places[grain]) / reaches[grain]))
