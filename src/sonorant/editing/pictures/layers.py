"""Ogden 1992, figure 5: the nucleus, then the coda laid over it, then the onset over the rime."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sonorant import pipeline
from sonorant.core import track_rows
from sonorant.core.checks import shown
from sonorant.core.errors import SonorantError
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.track_rows import Floats
from sonorant.core.tracks import Tracks
from sonorant.core.utterance import Utterance
from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.interpretation import suited_to
from sonorant.phonetics.slots import CODA, CONTACT, NUCLEUS, ONSET, OVER, PAUSE, RIME, SYLLABLE, Slots
from sonorant.plots import canvas
from sonorant.plots.canvas import FAINT, RULE, SMALL, FilePath, dress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_SYLLABLES = 12
_STAGES = (
    ("Nucleus", (NUCLEUS,), canvas.INK),
    ("Coda over the nucleus", (CODA, RIME), canvas.VERMILION),
    ("Onset over the rime", (ONSET, SYLLABLE, OVER, CONTACT), canvas.BLUE),
)


def plot_overlay(
    text: str, path: FilePath | None = None, *, parameters: Sequence[str] = ("F1", "F2", "F3"), **options: Any
) -> Figure:
    """How a voice's statements make a word's tracks, layer by layer. The options are those of `sonorant.say`."""
    settings = pipeline.make_settings(**options)
    utterance = pipeline.run(pipeline.read_whole(text, settings), settings)
    if not 0 < len(utterance.syllables) <= MOST_SYLLABLES:
        raise SonorantError(
            f"an overlay shows 1 to {MOST_SYLLABLES} syllables; {shown(text)} has {len(utterance.syllables)}"
        )
    names = [parameters] if isinstance(parameters, str) else list(parameters)
    columns = [track_rows.column_of(Tracks.from_columns([], {}), name) for name in names]
    if not names or "F0" in names or len({KLATT[column].unit for column in columns}) > 1:
        raise SonorantError("an overlay shows parameters of one unit, such as F1 and F2; F0 is not laid in layers")
    segments = utterance.segments
    times_s = np.linspace(max(segments[0].start_s - 0.01, 0), segments[-1].end_s + 0.01, 1500)
    figure = canvas.new_figure(path, canvas.WIDTH_IN, 6.2, " ".join(word.text for word in utterance.words))
    panels = figure.subplots(len(_STAGES), sharex=True, sharey=True)
    exponency = suited_to(utterance, settings.voice.exponency)
    layers = [_laid(utterance, exponency, stage, times_s, columns) for stage in range(len(_STAGES))]
    for stage, (axes, (heading, _, colour)) in enumerate(zip(panels, _STAGES, strict=True)):
        values, points = layers[stage]
        for place, name in enumerate(names):
            owners = np.zeros(len(times_s), int)
            for later in range(1, stage + 1):
                is_changed = np.abs(layers[later][0][:, place] - layers[later - 1][0][:, place]) > 0.01
                owners[is_changed] = later
                covered = np.where(is_changed, layers[later - 1][0][:, place], np.nan)
                axes.plot(times_s, covered, ":", color=_STAGES[later - 1][2] if stage == 1 else FAINT, linewidth=0.8)
            for owner in range(stage + 1):
                is_own = np.convolve(owners == owner, [1, 1, 0], "same") > 0
                axes.plot(times_s, np.where(is_own, values[:, place], np.nan), color=_STAGES[owner][2], linewidth=1.3)
            axes.annotate(
                name, (times_s[-1], values[-1, place]), (3, 0), textcoords="offset points", va="center", fontsize=SMALL
            )
        axes.plot(*points, "o", color=colour, markerfacecolor="white", markersize=3, markeredgewidth=0.8)
        for edge_s in {time for segment in segments for time in (segment.start_s, segment.end_s)}:
            axes.axvline(edge_s, color=RULE, linewidth=0.5, zorder=0)
        dress(axes, "Time (s)" if axes is panels[-1] else "", KLATT[columns[0]].unit, f"({'abc'[stage]}) {heading}")
        for segment in segments:
            middle_s = (segment.start_s + segment.end_s) / 2
            axes.text(
                middle_s,
                0.98,
                segment.phone.symbol,
                transform=axes.get_xaxis_transform(),
                ha="center",
                va="top",
                fontsize=SMALL,
                color=FAINT,
            )
        axes.margins(y=0.16)
    panels[0].set_xlim(times_s[0], times_s[-1])
    return canvas.finish(figure, path)


def _laid(
    utterance: Utterance, exponency: Exponency, stage: int, times_s: Floats, columns: list[int]
) -> tuple[Floats, Floats]:
    """The tracks with only the layers up to a stage, and the times and values of that stage's own points."""
    every, _ = exponency.overlay(utterance)
    every = every._replace(kinds=np.asarray(every.kinds), times=np.asarray(every.times))
    levels = every.kinds[:, 0]
    kept = np.flatnonzero(np.isin(levels, [PAUSE, *(level for _, own, _ in _STAGES[: stage + 1] for level in own)]))
    kinds = every.kinds[kept].copy()
    if len(kept) < len(levels) and ONSET not in kinds[:, 0]:
        kinds[:, 6] = -1  # no onset is there for a nucleus to lie under
    overlay = exponency.match(Slots(kinds, every.times[kept].copy(), [every.placed[slot] for slot in kept.tolist()]))
    values = np.empty((len(times_s), len(KLATT_COLUMN)), np.float32)
    overlay.fill(times_s, values)
    points = []
    for column in columns:
        tape = exponency.record(overlay, column)
        point_times, point_values, slots, visible = map(np.asarray, (tape.times, tape.values, tape.slots, tape.visible))
        own = visible[np.isin(kinds[slots[visible], 0], _STAGES[stage][1])]
        points.append(np.array([point_times[own], point_values[own]]))
    return values[:, columns].astype(np.float64), np.concatenate(points, axis=1)
