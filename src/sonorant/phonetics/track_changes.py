# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, cpow=True
"""Changes made in place to every row of Klatt values. An `amount` runs from 0 to 1."""

import cython
from cython.cimports.libc.math import M_PI, acos, cos, exp, log, log10

from sonorant.core.parameters import KLATT_COLUMN, KLATT_LIMITS

AV = cython.declare(cython.int, KLATT_COLUMN["AV"])
AH = cython.declare(cython.int, KLATT_COLUMN["AH"])
AF = cython.declare(cython.int, KLATT_COLUMN["AF"])
OQ = cython.declare(cython.int, KLATT_COLUMN["OQ"])
TL = cython.declare(cython.int, KLATT_COLUMN["TL"])
FL = cython.declare(cython.int, KLATT_COLUMN["FL"])
DI = cython.declare(cython.int, KLATT_COLUMN["DI"])
F1 = cython.declare(cython.int, KLATT_COLUMN["F1"])
B1 = cython.declare(cython.int, KLATT_COLUMN["B1"])
TOP_HZ = cython.declare(cython.double, 8000)


def scale_formants(values: cython.float[:, ::1], factor: cython.double):
    """Multiply the formant frequencies, keeping the spectrum's overall slope.

    A shorter tract has fewer formants under 8 kHz, and a longer one more, but the cascade always has
    eight. The slope goes with the sum of r cos(angle) over the poles, so the top ones hold that sum.
    """
    radii = cython.declare(cython.double[8])
    cosines = cython.declare(cython.double[8])
    room = cython.declare(cython.double[8])
    row: cython.Py_ssize_t
    n: cython.int
    for row in range(values.shape[0]):
        shortfall: cython.double = 0
        for n in range(8):
            radii[n] = exp(-M_PI / 2 * values[row, B1 + n] / TOP_HZ)
            shortfall += radii[n] * cos(M_PI * values[row, F1 + n] / TOP_HZ)
        for n in range(B1 - F1):
            values[row, F1 + n] = min(values[row, F1 + n] * cython.cast(cython.float, factor), TOP_HZ)
        for n in range(8):
            cosines[n] = cos(M_PI * values[row, F1 + n] / TOP_HZ)
            shortfall -= radii[n] * cosines[n]
        if factor > 1:  # damp the top three
            for n in range(7, 4, -1):
                pull: cython.double = max(-cosines[n], 1e-3)
                cut: cython.double = min(max(shortfall / pull, 0), max(radii[n] - 0.05, 0))
                values[row, B1 + n] = -2 / M_PI * TOP_HZ * log(radii[n] - cut)
                shortfall -= cut * pull
            continue
        all_room: cython.double = 0
        for n in range(3, 8):  # spread the top five upward
            room[n] = (1 + cosines[n]) * 0.2 * (n - 2)
            all_room += radii[n] * room[n]
        share: cython.double = min(max(-shortfall / all_room, 0), 0.9)
        for n in range(3, 8):
            values[row, F1 + n] = TOP_HZ / M_PI * acos(cosines[n] - share * room[n])


@cython.cfunc
@cython.exceptval(check=False)
def _with_aspiration(row: cython.p_float, gain_db: cython.double) -> cython.double:
    """AH, with more that follows the level of the voicing."""
    added_db: cython.double = row[AV] - 0.7 * row[TL] + gain_db
    power: cython.double = (10 ** (row[AH] / 10.0) if row[AH] > 0 else 0) + (
        10 ** (added_db / 10) if added_db > 0 else 0
    )
    return 10 * log10(max(power, 1))


def make_breathy(values: cython.float[:, ::1], amount: cython.double):
    """Klatt and Klatt 1990: more aspiration above all, with a longer open phase and more tilt."""
    row: cython.Py_ssize_t
    for row in range(values.shape[0]):
        values[row, AH] = _with_aspiration(cython.address(values[row, 0]), 20 * log10(amount) + 3)
        values[row, OQ] += amount * 0.6 * max(90 - values[row, OQ], 0)
        values[row, TL] += amount * 8
        values[row, B1] += amount * 40


def make_rough(values: cython.float[:, ::1], amount: cython.double):
    row: cython.Py_ssize_t
    for row in range(values.shape[0]):
        values[row, DI] += amount * 45
        values[row, FL] += amount * 60


def make_whispered(values: cython.float[:, ::1], amount: cython.double):
    """Noise takes the place of voicing. The open glottis raises F1 and damps it."""
    row: cython.Py_ssize_t
    for row in range(values.shape[0]):
        values[row, AH] = _with_aspiration(cython.address(values[row, 0]), 10 * log10(amount) + 6)
        values[row, AV] += 10 * log10(max(1 - amount, 1e-10))
        values[row, F1] += amount * 50
        values[row, B1] += amount * 40


def add_gains(times: cython.const[cython.double][::1], values: cython.float[:, ::1], points: list):
    """A source that is off stays off."""
    limits: cython.const[cython.float][:, ::1] = KLATT_LIMITS
    passed: cython.Py_ssize_t = 0
    row: cython.Py_ssize_t
    source: cython.int
    for row in range(values.shape[0]):
        time_s = times[row] - times[0]
        while passed < len(points) and points[passed][0] < time_s:
            passed += 1
        (from_s, from_db), (to_s, to_db) = points[max(passed - 1, 0)], points[min(passed, len(points) - 1)]
        gain_db: cython.double = from_db + (to_db - from_db) * (
            (time_s - from_s) / (to_s - from_s) if to_s > from_s else 0
        )
        for source in range(AV, AF + 1):
            if values[row, source] > 0:
                values[row, source] = min(max(values[row, source] + gain_db, 0), limits[1, source])


def hold_in_range(values: cython.float[:, ::1]):
    limits: cython.const[cython.float][:, ::1] = KLATT_LIMITS
    row: cython.Py_ssize_t
    column: cython.Py_ssize_t
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            values[row, column] = min(max(values[row, column], limits[0, column]), limits[1, column])
