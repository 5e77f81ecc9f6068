"""A vowel chart: F1 against F2, laid out as the mouth is."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from sonorant.core.checks import choice
from sonorant.core.errors import SonorantError
from sonorant.editing.blending import SCALES
from sonorant.editing.continua import Continuum
from sonorant.editing.labels import of_kind
from sonorant.editing.opening import Source, as_speech
from sonorant.editing.speech import Speech, material_of
from sonorant.measuring.table import NORMALIZATIONS, Measurements, is_table_of_measures, read_vowels
from sonorant.plots import canvas
from sonorant.plots.canvas import NORMAL, SMALL, FilePath, dress, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

H_VOWEL_D = "Heed. Hid. Hayed. Head. Had. Hod. Hawed. Hoed. Hood. Who'd. Hud. Heard. Hide. How'd. Hoyed."
_DIPHTHONGS = ("EY", "OW", "AY", "AW", "OY", "IA", "EA", "UA")
_TICKS_HZ = ((200, 300, 400, 500, 600, 700, 800, 1000, 1200), (600, 800, 1000, 1250, 1500, 2000, 2500, 3000, 3500))
_CHART_POINTS = (315, 275)  # about the size of the axes


def plot_vowels(
    sources: Source | Continuum | Measurements | Mapping[str, Source | Continuum] = H_VOWEL_D,
    path: FilePath | None = None,
    *,
    scale: str = "bark",
) -> Figure:
    """Each vowel's mean at its middle, and an arrow along a diphthong. A mapping names several speakers.

    The steps of a continuum are numbered. `scale` spaces the axes: "bark", "erb", "semitones" or "hz".
    A table from `measure` gives each of its speakers, in its normalized values if it has any.
    """
    spaced = SCALES[choice("the scale", scale, SCALES)][0]
    unit = "Hz"
    if isinstance(sources, Measurements):
        named, unit = _measured(sources)
    elif isinstance(sources, str | os.PathLike) and is_table_of_measures(sources):
        named, unit = _measured(read_vowels(sources))
    else:
        named = {
            name: _steps(source) if isinstance(source, Continuum) else _vowels(as_speech(source))
            for name, source in (sources if isinstance(sources, Mapping) else {"": sources}).items()
        }
    spaced = spaced if unit == "Hz" else SCALES["hz"][0]
    figure = canvas.new_figure(path, 5, 4.3)
    axes = figure.subplots()
    labels = []
    for place, (name, vowels) in enumerate(named.items()):
        colour, marker = canvas.COLOURS[place % len(canvas.COLOURS)], canvas.MARKERS[place % len(canvas.MARKERS)]
        starts = []
        for symbol, hz in vowels.items():
            early, middle, late = (tuple(point) for point in spaced(hz)[:, ::-1].tolist())
            starts.append(early if symbol in _DIPHTHONGS else middle)
            if symbol in _DIPHTHONGS and early != late:
                axes.plot(*late, alpha=0)
                axes.annotate(
                    "", late, early, arrowprops={"arrowstyle": "->", "color": colour, "lw": 0.7, "alpha": 0.6}
                )
            labels.append((plain(symbol), starts[-1], colour))
        axes.plot(*zip(*starts, strict=True), marker, color=colour, markersize=4.5, label=plain(name) or None)
    axes.margins(0.1)
    for axis, ticks_hz in zip((axes.yaxis, axes.xaxis), _TICKS_HZ, strict=True):
        axis.set_inverted(True)
        if unit != "Hz":
            continue
        high, low = axis.get_view_interval()
        fine_hz = range(100, 5000, 25 if axis is axes.yaxis else 50)
        wide, fine = ([hz for hz in own if low <= spaced(np.array(hz)) <= high] for own in (ticks_hz, fine_hz))
        shown_hz = wide if len(wide) >= 4 else fine[:: 1 + len(fine) // 8]
        axis.set_ticks(spaced(np.array(shown_hz, np.float64)), [str(hz) for hz in shown_hz])
    _place_labels(axes, labels)
    axes.grid(color="#eeeeee", linewidth=0.5)
    dress(axes, f"F2 ({unit})", f"F1 ({unit})")
    if any(named):
        axes.legend(loc="lower left", fontsize=SMALL, frameon=False)
    return canvas.finish(figure, path)


def _place_labels(axes: Axes, labels: list[tuple[str, tuple[float, ...], str]]) -> None:
    """Each goes to the side of its point that is farthest from the other points and the labels so far."""
    spots = axes.transLimits.transform(np.array([point for _, point, _ in labels])) * _CHART_POINTS
    angles = np.radians([45, 90, 135, 0, 180, 315, 225, 270])
    offsets = np.column_stack([10 * np.cos(angles), 7.5 * np.sin(angles)])
    taken = spots
    for index, (symbol, point, colour) in enumerate(labels):
        others = np.vstack([np.delete(taken, index, axis=0), [[-99, -99]]])
        room = np.hypot(*((spots[index] + offsets[:, None] - others) / (1.4, 1)).T).min(axis=0)
        offset = offsets[np.minimum(room, 12).argmax()]
        taken = np.vstack([taken, spots[index] + offset])
        where = (point[0], point[1]), (offset[0], offset[1])
        axes.annotate(
            symbol, *where, textcoords="offset points", ha="center", va="center", fontsize=NORMAL, color=colour
        )


def _vowels(speech: Speech) -> dict[str, np.ndarray]:
    """By symbol, the mean F1 and F2 at 20%, 50% and 80% of the way through."""
    made = material_of(speech.as_klatt())
    tokens: dict[str, list[np.ndarray]] = {}
    for label in of_kind(made.labels, "segment"):
        if "vowel" in label.features:
            times_s = label.start + (label.end - label.start) * np.array([0.2, 0.5, 0.8])
            hz = [np.interp(times_s, made.tracks.times, made.tracks[name]) for name in ("F1", "F2")]
            tokens.setdefault(label.text, []).append(np.column_stack(hz))
    if not tokens:
        raise SonorantError("a vowel chart needs labelled vowels, and there are none")
    return {symbol: np.mean(own, axis=0) for symbol, own in tokens.items()}


def _measured(rows: Iterable[dict[str, Any]]) -> tuple[dict[str, dict[str, np.ndarray]], str]:
    """By speaker and symbol, as from `_vowels`, but medians, which wrong measures move less. And their unit."""
    tokens: dict[str, dict[str, list[list[list[float]]]]] = {}
    method = ""
    for row in rows:
        method = next((name for name in NORMALIZATIONS if f"F1_{name}" in row), "")
        early, middle, late = (
            [row.get("_".join(filter(None, (name, at, method)))) for name in ("F1", "F2")] for at in ("20", "", "80")
        )
        if row.get("kind", "vowel") == "vowel" and None not in middle:
            points: list[Any] = [middle if None in own else own for own in (early, middle, late)]
            tokens.setdefault(row.get("speaker") or "", {}).setdefault(row["phone"], []).append(points)
    if not tokens:
        raise SonorantError("a vowel chart needs vowels with F1 and F2, and the table has none")
    named = {name: {symbol: np.median(own, axis=0) for symbol, own in each.items()} for name, each in tokens.items()}
    return named, method.title() or "Hz"


def _steps(steps: Iterable[Speech]) -> dict[str, np.ndarray]:
    """Of each step, the vowel that moves most along the continuum."""
    found = [list(_vowels(speech).values()) for speech in steps]
    count = min(map(len, found))
    moving = max(range(count), key=lambda place: np.abs(np.log(found[0][place] / found[-1][place])).sum())
    return {str(step): own[moving] for step, own in enumerate(found, 1)}
