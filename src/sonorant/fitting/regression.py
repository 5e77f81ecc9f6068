"""Moves a voice's numbers until its tracks match the targets: one parameter at a time, within bounds."""

from collections.abc import Iterable
from concurrent.futures import Executor

import numpy as np
from scipy.optimize import minimize

from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.fitting.model import Floats, Model
from sonorant.fitting.targets import LOUDNESS_SLOPE, Targets, loudness
from sonorant.phonetics.exponency import SOURCES

# For each parameter, the error that counts as 1: a ratio for those in Hz.
_ERRORS = {
    "AV": 1.6,
    "AH": 2.6,
    "AF": 1.3,
    "F1": 0.05,
    "F2 F3 F4": 0.035,
    "F5 F6 F7 F8": 0.06,
    "B1 B2 B3": 0.35,
    "B4 B5 B6 B7 B8 BNP BNZ BTP BTZ B2F B3F B4F B5F B6F B7F B8F": 0.55,
    "FNP FNZ FTP FTZ": 0.1,
    "TL": 3,
    "OQ": 8,
    "A2 A3 A4 A5 A6 A7 A8 AB": 4.5,
}
ERRORS = {KLATT_COLUMN[name]: error for names, error in _ERRORS.items() for name in names.split()}
_OUTLIER = 2.0  # errors beyond this count less than their square
_PULL_FRAMES = 4.0  # the evidence that the start is worth, for each number
_SHARE_ERROR = 0.15
_LEAST_WEIGHT = 0.02  # a frame that shows less of a parameter is left out


class Track:
    """One parameter in all the recordings: what the rules make of it, beside what was measured."""

    def __init__(self, model: Model, targets: Targets, column: int) -> None:
        self.column, self.frames = column, np.flatnonzero(targets.weights[column] >= _LEAST_WEIGHT)
        self.tape = model.skeleton.record(model.skeleton.match(targets.slots), column)
        self.tape.sample_at(targets.times[self.frames])
        self._wanted = self._on_scale(targets.values[column, self.frames])[0]
        self._weights = targets.weights[column, self.frames]

    def _on_scale(self, values: Floats) -> tuple[Floats, Floats | float]:
        """Values in units of error, and their slope. Frequencies go by their ratio, and sources by their loudness."""
        parameter, error = KLATT[self.column], ERRORS[self.column]
        if parameter.name in SOURCES:
            level = loudness(values) / error
            return level / LOUDNESS_SLOPE, np.asarray(level)
        if parameter.unit == "Hz":
            held = np.maximum(values, parameter.low / 2)
            return np.log(held) / error, 1 / (error * held)
        return values / error, 1 / error

    def compare(self, table: Floats) -> tuple[Floats, Floats, Floats]:
        """Each frame's loss, and its slope and curvature by the track's value."""
        self.tape.replay(table, values := np.empty(len(self.frames)))
        made, slope = self._on_scale(values.astype(np.float32))
        error = made - self._wanted
        root = np.sqrt(1 + error * error / _OUTLIER**2)
        weighted = self._weights / root * slope
        return self._weights * (root - 1) * _OUTLIER**2, weighted * error, weighted * slope

    def by_cell(self, table: Floats, by_frame: Floats) -> Floats:
        self.tape.pull_back(table, by_frame.astype(np.float64), slopes := np.zeros_like(table))
        return slopes


def regress(
    model: Model, start: Floats, targets: Targets, steps: int, pool: Executor, columns: Iterable[int] = ERRORS
) -> None:
    """`start` is a table to which each number is drawn a little, so that a rare sound keeps its own."""
    table = model.numbers(is_clear=False)
    list(pool.map(lambda column: _fit(model, table.copy(), start, Track(model, targets, column), steps), columns))


def _fit(model: Model, table: Floats, start: Floats, track: Track, steps: int) -> None:
    variables = model.variables(track.column)
    owners, cells, fields = np.array([(n, cell, v.field) for n, v in enumerate(variables) for cell in v.cells]).T
    lows, highs = np.array([(variable.low, variable.high) for variable in variables]).T

    def summed(by_cell: Floats) -> Floats:
        return np.asarray(np.bincount(owners, by_cell[cells, fields]), np.float64)

    def values_of(source: Floats) -> Floats:
        return np.clip(summed(source) / np.bincount(owners), lows, highs)

    values, drawn_to = values_of(table), values_of(start)
    table[cells, fields] = values[owners]
    is_share = np.array([variable.field > 0 for variable in variables])
    size = np.median(np.abs(values[~is_share])) if KLATT[track.column].unit == "Hz" else 1
    unit = ERRORS[track.column] * size
    pulls = _PULL_FRAMES / np.where(is_share, _SHARE_ERROR, unit) ** 2

    # The optimizer does best where a step of 1 means as much for every number.
    counted = track.by_cell(table, track.compare(table)[2])
    counted[:, 1:] = counted[:, :1] * (5 * unit) ** 2
    strides = (np.abs(summed(counted)) + pulls) ** -0.5

    def loss_and_slope(scaled: Floats) -> tuple[float, Floats]:
        tried = scaled * strides
        table[cells, fields] = tried[owners]
        losses, by_frame, _ = track.compare(table)
        loss = losses.sum(dtype=np.float64) + (pulls * (tried - drawn_to) ** 2).sum() / 2
        return float(loss), (summed(track.by_cell(table, by_frame)) + pulls * (tried - drawn_to)) * strides

    bounds = list(zip(lows / strides, highs / strides, strict=True))
    options = {"maxiter": steps, "ftol": 2e-5}
    best = minimize(loss_and_slope, values / strides, jac=True, method="L-BFGS-B", bounds=bounds, options=options)  # type: ignore[call-overload]
    model.table[cells, fields] = (best.x * strides)[owners]
