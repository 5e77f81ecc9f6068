# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
"""The times of an utterance's rows, and its pitch at each."""

import cython
from cython.cimports.libc.math import rint

from sonorant.core.buffers import zeros
from sonorant.core.tracks import FRAME_S

_TICK_S = cython.declare(cython.double, 0.000125)  # rows fall on samples at 8 and at 16 kHz
_BURST_ROWS_S = (0.0, 0.001, 0.003)
_PITCH_SMOOTHING_S = (-0.008, -0.004, 0.0, 0.004, 0.008)


def row_times(duration_s: cython.double, slot_times: cython.const[cython.double][:, ::1]):
    """One at every frame, and more at each burst."""
    frame_s: cython.double = FRAME_S
    frame_count: cython.Py_ssize_t = round(duration_s / frame_s) + 1
    burst_ticks: list = []
    slot: cython.Py_ssize_t
    after_s: cython.double
    for slot in range(slot_times.shape[0]):
        if slot_times[slot, 2] > slot_times[slot, 1]:
            for after_s in _BURST_ROWS_S:
                burst_ticks.append(rint((slot_times[slot, 1] + after_s) / _TICK_S))
    burst_ticks.sort(reverse=True)
    result = zeros("d", frame_count + len(burst_ticks))
    times: cython.double[::1] = result
    count: cython.Py_ssize_t = 0
    frame: cython.Py_ssize_t = 0
    last_tick: cython.double = -1
    while frame < frame_count:
        tick: cython.double = rint(frame * frame_s / _TICK_S)
        if burst_ticks and cython.cast(cython.double, burst_ticks[len(burst_ticks) - 1]) < tick:
            tick = burst_ticks.pop()
        else:
            frame += 1
        if tick > last_tick:
            times[count], last_tick = tick * _TICK_S, tick
            count += 1
    return result[:count]


def fill_pitch(
    pitch,
    times: cython.const[cython.double][::1],
    highest_hz: cython.double,
    out: cython.float[:, ::1],
    column: cython.int,
):
    """Straight lines between the (seconds, Hz) points, with their corners smoothed."""
    points: cython.double[:, ::1] = zeros("d", len(pitch), 3)  # time, pitch, and the slope after it
    sums: cython.double[::1] = zeros("d", times.shape[0])
    point: cython.Py_ssize_t
    row: cython.Py_ssize_t
    shift_s: cython.double
    for point, (time_s, pitch_hz) in enumerate(pitch):
        points[point, 0], points[point, 1], points[point, 2] = time_s, pitch_hz, 0
        if point and points[point, 0] > points[point - 1, 0]:
            points[point - 1, 2] = (points[point, 1] - points[point - 1, 1]) / (points[point, 0] - points[point - 1, 0])
    for shift_s in _PITCH_SMOOTHING_S:
        point = 0
        for row in range(times.shape[0]):
            while point + 1 < points.shape[0] and points[point + 1, 0] <= times[row] + shift_s:
                point += 1
            sums[row] += points[point, 1] + points[point, 2] * max(times[row] + shift_s - points[point, 0], 0)
    share: cython.double = 1.0 / len(_PITCH_SMOOTHING_S)
    for row in range(times.shape[0]):
        out[row, column] = min(sums[row] * share, highest_hz)


def shift_times(times: cython.double[::1], shift_s: cython.double):
    row: cython.Py_ssize_t
    for row in range(times.shape[0]):
        times[row] += shift_s
