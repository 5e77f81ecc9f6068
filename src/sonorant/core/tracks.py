"""Named parameters over time: the only way into a synthesizer."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from sonorant.core import buffers, late
from sonorant.core.errors import ParameterError
from sonorant.core.parameters import FIRST_KLATT_COUNT, KLATT, Parameter

if TYPE_CHECKING:  # the methods that need numpy import it, so that speaking does not
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

FRAME_S = 0.005


class ControlPoint(NamedTuple):
    """A (time, value) pair that a rule stated."""

    time: float  # seconds
    value: float
    rule: str  # file, line and heading of the statement
    is_covered: bool  # a later layer lies over it


@dataclass(frozen=True, slots=True, eq=False)
class Tracks:
    """A table with a row for each time and a column for each parameter.

    Values move in straight lines from row to row. Rows need not be evenly spaced: rule-made tracks
    have one every 5 ms, and more around bursts.
    """

    times: NDArray[np.float64] = field(repr=False)  # seconds, never falling
    values: NDArray[np.float32] = field(repr=False)  # rows by parameters
    parameters: tuple[Parameter, ...] = field(default=KLATT, repr=False)
    _find_points: Callable[[str], list[ControlPoint]] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        """A table from before some parameters were added gets their defaults."""
        shape: tuple[int, ...] = getattr(value_buffer(self), "shape", ())
        if (
            len(shape) == 2
            and FIRST_KLATT_COUNT <= shape[1] < len(KLATT)
            and self.parameters == KLATT[: len(self.parameters)]
        ):
            import numpy as np

            added = np.tile(np.array([parameter.default for parameter in KLATT[shape[1] :]], np.float32), (shape[0], 1))
            object.__setattr__(self, "values", np.hstack([self.values, added]))
            object.__setattr__(self, "parameters", KLATT)

    @classmethod
    def from_columns(cls, times: ArrayLike, columns: Mapping[str, ArrayLike]) -> Tracks:
        """Klatt tracks from a number, or one for each time, by name. The rest take their defaults.

        A formant that is left out moves clear of any that is given close to its default.
        """
        import numpy as np

        from sonorant.core.formant_spacing import cleared_columns

        times_s = np.array(times, dtype=np.float64, ndmin=1)
        defaults = np.array([parameter.default for parameter in KLATT], np.float32)
        tracks = cls(times_s, np.tile(defaults, (len(times_s), 1))).with_columns(columns)
        with np.errstate(invalid="ignore"):  # `check` names a value that is not finite
            cleared = cleared_columns({name: tracks[name].astype(np.float64) for name in columns})
        return tracks.with_columns(cleared) if cleared else tracks

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def units(self) -> dict[str, str]:
        return {parameter.name: parameter.unit for parameter in self.parameters}

    @property
    def duration(self) -> float:
        """Seconds from the first row to the last."""
        times = time_buffer(self)
        return float(times[-1] - times[0]) if len(times) else 0.0

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        """One parameter's values. To change them, use `with_columns`."""
        column = self.values[:, self._column(name)]
        column.flags.writeable = False
        return column

    def at(self, name: str, time: float) -> float:
        """One parameter's value at a time in seconds."""
        import numpy as np

        return float(np.interp(time, self.times, self[name]))

    def control_points(self, name: str) -> list[ControlPoint]:
        """Every point that the rules laid for a parameter, in the order of laying."""
        self._column(name)
        return self._find_points(name) if self._find_points else []

    def with_columns(self, columns: Mapping[str, ArrayLike]) -> Tracks:
        """A copy with some parameters replaced. Those lose their control points."""
        import numpy as np

        values = self.values.copy()
        for name, column in columns.items():
            try:
                with np.errstate(over="ignore"):
                    values[:, self._column(name)] = column
            except (TypeError, ValueError):
                raise ParameterError(f"{name} needs one number, or one for each of {len(values)} times") from None
        replaced = set(columns)
        return Tracks(self.times, values, self.parameters, lambda n: [] if n in replaced else self.control_points(n))

    def check(self) -> None:
        """Raise ParameterError for the first time or value that a synthesizer cannot use."""
        import numpy as np

        if self.values.shape != (len(self.times), len(self.parameters)):
            raise ParameterError(f"tracks need {len(self.times)} rows of {len(self.parameters)} values")
        in_order = np.isfinite(self.times) & (np.diff(self.times, prepend=0.0) >= 0)
        if not in_order.all():
            row = int(in_order.argmin())
            raise ParameterError(f"time {self.times[row]:g} s in row {row + 1}: times must rise from 0 or later")
        lows, highs = np.array([(parameter.low, parameter.high) for parameter in self.parameters], np.float32).T
        in_range = (self.values >= lows) & (self.values <= highs)
        if not in_range.all():
            row, column = divmod(int(in_range.argmin()), len(self.parameters))
            parameter, value = self.parameters[column], self.values[row, column]
            found = "NaN" if np.isnan(value) else f"{value:g}"
            allowed = f"{parameter.low:g} to {parameter.high:g} {parameter.unit}".rstrip()
            raise ParameterError(f"{parameter.name} is {found} at {self.times[row]:.3f} s; its range is {allowed}")

    def plot(self, path: str | os.PathLike[str] | None = None, *, parameters: Sequence[str] = ()) -> Any:
        """A matplotlib Figure of the formants, pitch and sources, or of `parameters`; saved if there is a path."""
        return late.call("plot_tracks", self, path, parameters=parameters)

    def _repr_png_(self) -> bytes | None:
        """In Jupyter, the picture."""
        png: bytes | None = late.call("picture_png", self.plot)
        return png

    def _column(self, name: str) -> int:
        for column, parameter in enumerate(self.parameters):
            if parameter.name == name:
                return column
        raise ParameterError(f"no parameter is named {name!r}; there are {', '.join(self.names)}")


time_buffer, value_buffer = buffers.show_as_array(Tracks, "times"), buffers.show_as_array(Tracks, "values")


def join_tracks(pieces: Sequence[Tracks]) -> Tracks:
    """Pieces that follow one another on one time axis, as one table."""
    if not pieces:
        return Tracks.from_columns([], {})
    return Tracks(
        buffers.joined("d", (buffers.contiguous(time_buffer(piece), "d") for piece in pieces)),
        buffers.joined(
            "f", (buffers.contiguous(value_buffer(piece), "f") for piece in pieces), len(pieces[0].parameters)
        ),
        pieces[0].parameters,
        lambda name: [point for piece in pieces for point in piece.control_points(name)],
    )
