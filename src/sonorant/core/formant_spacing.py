"""Values for the formants that a user leaves out, clear of those that are given.

Two resonators close together reinforce each other, so a default F4 just above a woman's F3 would outweigh her F1.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from sonorant.core.parameters import KLATT, KLATT_COLUMN

Floats = NDArray[np.float64]

_NUMBERS = range(1, 9)
_DEFAULTS_HZ = tuple(KLATT[KLATT_COLUMN[f"F{n}"]].default for n in _NUMBERS)
# From each formant to the next: the gap under which a default is crowded, and the gap that it then moves to.
_GAPS_HZ = ((250, 350), (400, 650), *[(400, 1000)] * 5)
_WIDENING = 3  # Hz of gap for each Hz of crowding: gradual, so that a glide or a continuum has no jump
_TOP_HZ = 8000
_LEAST_RADIUS = 0.05
_ROUNDING = 1e-9


def cleared_formants(given: Mapping[str, Floats], defaults_hz: Sequence[float] = _DEFAULTS_HZ) -> dict[str, Floats]:
    """The frequencies, by name, of those formants from F1 up that are not given and have to move."""
    hz = [given.get(f"F{n}", np.array(float(default))) for n, default in enumerate(defaults_hz, 1)]
    left_out = [index for index in range(len(hz)) if f"F{index + 1}" not in given]
    for index in left_out:
        if index:
            hz[index] = hz[index] + _push_hz(hz[index] - hz[index - 1], *_GAPS_HZ[index - 1])
    last_given = max(set(range(len(hz))) - set(left_out), default=0)
    for index in reversed([index for index in left_out if index < last_given]):
        lowered = hz[index] - _push_hz(hz[index + 1] - hz[index], *_GAPS_HZ[index])
        if index and index - 1 not in left_out:  # with no room on either side, it lies half way
            lowered = np.fmax(lowered, np.fmin(hz[index], (hz[index - 1] + hz[index + 1]) / 2))
        hz[index] = lowered
    moved = {f"F{index + 1}": hz[index] for index in left_out if np.any(hz[index] != defaults_hz[index])}
    return {
        name: np.clip(own, KLATT[KLATT_COLUMN[name]].low, KLATT[KLATT_COLUMN[name]].high) for name, own in moved.items()
    }


def _push_hz(gap_hz: Floats, crowded_hz: float, clear_hz: float) -> Floats:
    wanted_hz = np.minimum(crowded_hz + _WIDENING * (crowded_hz - gap_hz), clear_hz)
    return np.where(np.isfinite(gap_hz) & (gap_hz < crowded_hz), wanted_hz - gap_hz, 0)


def cleared_columns(given: Mapping[str, Floats]) -> dict[str, Floats]:
    """`cleared_formants`, with the bandwidths that keep the spectrum's slope.

    Formants that move up would leave the band of a real tract, but the cascade always has eight. The slope goes with
    the sum of r cos(angle) over the poles, so the top ones are damped until that sum is what it was.
    """
    moved = cleared_formants(given)

    def value(name: str) -> Floats:
        return np.nan_to_num(given.get(name, np.array(float(KLATT[KLATT_COLUMN[name]].default)))).clip(0, 2 * _TOP_HZ)

    def radius(n: int) -> Floats:
        return np.exp(-np.pi / 2 * value(f"B{n}") / _TOP_HZ)

    def cosine(hz: Floats) -> Floats:
        return np.cos(np.pi * hz / _TOP_HZ)

    shortfall: Floats = np.zeros(())
    for name, hz in moved.items():
        shortfall = shortfall + radius(int(name[1])) * (cosine(value(name)) - cosine(hz))
    if "F4" in moved:
        scale = np.maximum(moved["F4"] / _DEFAULTS_HZ[3], 1)  # of a shorter tract, which raised the given ones too
        for n in (n for n in (1, 2, 3) if f"F{n}" in given):
            shortfall = shortfall + radius(n) * (cosine(value(f"F{n}") / scale) - cosine(value(f"F{n}")))
    for n in (8, 7, 6, 5):
        if f"B{n}" not in given and f"F{n}" not in given and np.any(shortfall > _ROUNDING):
            pull = np.maximum(-cosine(moved.get(f"F{n}", value(f"F{n}"))), 1e-3)
            cut = np.clip(shortfall / pull, 0, radius(n) - _LEAST_RADIUS)
            moved[f"B{n}"] = np.where(cut > 0, -2 / np.pi * _TOP_HZ * np.log(radius(n) - cut), value(f"B{n}"))
            shortfall = shortfall - cut * pull
    return moved
