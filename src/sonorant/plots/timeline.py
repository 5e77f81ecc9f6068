"""Waveform, spectrogram, formants, pitch and labels on one time axis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sonorant.core import track_rows
from sonorant.core.checks import lab_module, number
from sonorant.core.errors import SonorantError
from sonorant.core.hl import HL
from sonorant.core.sound import Interval, Mark, Sound
from sonorant.core.track_rows import Floats
from sonorant.core.tracks import Tracks
from sonorant.plots import canvas, spectrogram
from sonorant.plots.canvas import BLUE, INK, RULE, SMALL, VERMILION, FilePath, dress, plain
from sonorant.synthesis.hl import to_klatt

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LONGEST_S = 120  # in one picture
_RANGE_DB = 55
_HEARD_DB = 25  # under the strongest voicing
_WAVE_COLUMNS = 2000
_HIGH_VOICE_HZ = 165
_LETTER_WIDTH_IN = 0.062
_MOST_TONES_AT_FULL_SIZE = 14
_FORMANTS = ("F1", "F2", "F3", "F4")


class Signal(NamedTuple):
    """One column of a picture. Without tracks, its formants and pitch are measured."""

    sound: Sound
    tracks: Tracks | None = None
    title: str = ""


def plot_signals(
    signals: Sequence[Signal],
    path: FilePath | None = None,
    *,
    parameters: Sequence[str] = (),
    start: float | None = None,
    end: float | None = None,
    title: str = "",
) -> Figure:
    """Side by side, on the same scales."""
    start_s, end_s = _window(start, end, max(signal.sound.duration for signal in signals))
    names = [parameters] if isinstance(parameters, str) else list(parameters)
    if names and not any(signal.tracks for signal in signals):
        raise SonorantError("a sound alone has no parameters to draw; plot its tracks, or a copy of it")
    tiers = [name for name in ("tones", "phones", "words") if any(getattr(signal.sound, name) for signal in signals)]
    heights_in = [0.65, 2.1, 0.8, *[0.55] * len(names), *[0.2] * len(tiers)]
    figure = canvas.new_figure(path, canvas.WIDTH_IN, sum(heights_in) + 0.9 + 0.25 * bool(title), title)
    figure.get_layout_engine().set(h_pad=0.015, hspace=0)  # type: ignore[union-attr, call-arg]
    grid = figure.subplots(
        len(heights_in), len(signals), sharex=True, sharey="row", squeeze=False, height_ratios=heights_in
    )
    spectrograms = [spectrogram.spectrogram(signal.sound, start_s, end_s) for signal in signals]
    top_db = max(-60, *(float(levels_db.max()) for levels_db in spectrograms))
    pitches_hz: list[float] = []
    for column, signal, levels_db in zip(grid.T, signals, spectrograms, strict=True):
        wave, spectrum, pitch, *rest = column
        _draw_wave(wave, signal.sound, start_s, end_s)
        extent = (start_s, min(end_s, max(signal.sound.duration, start_s + 1e-3)), 0, spectrogram.TOP_HZ / 1000)
        shown_db = levels_db[:, : max(round(levels_db.shape[1] * (extent[1] - start_s) / (end_s - start_s)), 1)]
        spectrum.imshow(
            shown_db, "gray_r", vmin=top_db - _RANGE_DB, vmax=top_db, aspect="auto", origin="lower", extent=extent
        )
        pitches_hz += _draw_tracks(spectrum, pitch, signal, start_s, end_s)
        for axes, name in zip(rest, names, strict=False):
            if signal.tracks:
                _draw_parameter(axes, signal.tracks, name)
        for axes, tier in zip(rest[len(names) :], tiers, strict=True):
            if tier == "tones":
                _draw_tones(axes, signal.sound.tones, start_s, end_s)
            else:
                _draw_tier(axes, getattr(signal.sound, tier), start_s, end_s, (canvas.WIDTH_IN - 0.8) / len(signals))
        edges = {time for word in signal.sound.words for time in (word.start, word.end) if start_s < time < end_s}
        labels = ["Amplitude", "Frequency (kHz)", "F0 (Hz)", *(_labelled(signals, name) for name in names)]
        for place, axes in enumerate(column):
            y_label = labels[place] if place < len(labels) and signal is signals[0] else ""
            dress(axes, "Time (s)" if axes is column[-1] else "", y_label, signal.title if axes is wave else "")
            axes.tick_params(bottom=axes is column[-1])
            for edge in edges if place < len(labels) and axes is not spectrum and len(edges) < 80 else ():
                axes.axvline(edge, color=RULE, linewidth=0.5, zorder=0)
    for column, signal in zip(grid.T, signals, strict=True):
        if not signal.tracks:
            for axes in column[3 : 3 + len(names)]:
                axes.text(
                    0.5,
                    0.5,
                    "not measured",
                    transform=axes.transAxes,
                    ha="center",
                    va="center",
                    fontsize=SMALL,
                    color=canvas.FAINT,
                )
    grid[0, 0].set_xlim(start_s, end_s)
    peak = max(np.abs(grid[0, 0].get_ylim()))
    grid[0, 0].set_ylim(-peak, peak)
    grid[1, 0].set_ylim(0, spectrogram.TOP_HZ / 1000)
    grid[2, 0].set_ylim(0.85 * min(pitches_hz, default=80), 1.12 * max(pitches_hz, default=200))
    figure.align_ylabels()
    return canvas.finish(figure, path)


def _window(start: float | None, end: float | None, length_s: float) -> tuple[float, float]:
    if length_s < 0.002:
        raise SonorantError("there is nothing to draw: it has no length")
    start_s = 0.0 if start is None else number("the start", start, 0, length_s - 0.001)
    end_s = length_s if end is None else min(number("the end", end, start_s + 0.001, 1e9), length_s)
    if end_s - start_s > LONGEST_S:
        raise SonorantError(f"a picture shows up to {LONGEST_S} s, not {end_s - start_s:.0f}: give a start and an end")
    return start_s, end_s


def _draw_wave(axes: Axes, sound: Sound, start_s: float, end_s: float) -> None:
    first = int(start_s * sound.rate)
    samples = sound.samples[first : int(end_s * sound.rate) + 1]
    size = len(samples) // _WAVE_COLUMNS
    if size < 4:
        axes.plot((first + np.arange(len(samples))) / sound.rate, samples, color=INK, linewidth=0.4)
        return
    blocks = samples[: len(samples) // size * size].reshape(-1, size)
    times_s = (first + size * (np.arange(len(blocks)) + 0.5)) / sound.rate
    axes.fill_between(times_s, blocks.min(axis=1), blocks.max(axis=1), color=INK, linewidth=0.3)


def _is_voiced(klatt: Tracks) -> np.ndarray:
    voicing_db = np.where((klatt["F0"] > 0) & (klatt["AV"] > 0), klatt["AV"] - 0.3 * klatt["TL"], -np.inf)
    return np.asarray(voicing_db > voicing_db.max() - _HEARD_DB)


def _draw_tracks(spectrum: Axes, pitch: Axes, signal: Signal, start_s: float, end_s: float) -> list[float]:
    """Stated tracks are lines, and measured ones are dots. Returns the lowest and the highest pitch."""
    if signal.tracks:
        klatt = to_klatt(signal.tracks)
        times_s, is_voiced = klatt.times - klatt.times[0], _is_voiced(klatt)
        hz = np.where(is_voiced, klatt["F0"], np.nan)
        for name in _FORMANTS:
            spectrum.plot(times_s, np.where(is_voiced, klatt[name] / 1000, np.nan), color=VERMILION, linewidth=0.9)
        pitch.plot(times_s, hz, color=BLUE, linewidth=1.2)
    else:
        times_s, hz = _measured_pitch(signal.sound, start_s, end_s)
        voiced_s = times_s[~np.isnan(hz)][:: 1 + int((end_s - start_s) / 2)]
        if len(voiced_s):
            found_hz = spectrogram.formants(signal.sound, voiced_s, 5500 if np.nanmedian(hz) > _HIGH_VOICE_HZ else 5000)
            spectrum.plot(voiced_s, found_hz[:, : len(_FORMANTS)] / 1000, ".", color=VERMILION, markersize=1.1)
        pitch.plot(times_s, hz, ".", color=BLUE, markersize=1.6)
    shown_hz = hz[(times_s >= start_s) & (times_s <= end_s) & ~np.isnan(hz)]
    return [float(shown_hz.min()), float(shown_hz.max())] if len(shown_hz) else []


def _measured_pitch(sound: Sound, start_s: float, end_s: float) -> tuple[Floats, Floats]:
    first = int(max(start_s - 0.5, 0) * sound.rate)
    part = Sound(sound.samples[first : int((end_s + 0.5) * sound.rate)], sound.rate)
    if part.duration < 0.05:
        return np.zeros(0), np.zeros(0)
    contour = lab_module("sonorant.analysis.pitch", "drawing").track_pitch(part)
    return contour.times + first / sound.rate, np.where(contour.hz > 0, contour.hz, np.nan)


def _having(tracks: Tracks, name: str) -> Tracks:
    """An HL parameter is drawn from HL tracks, and a Klatt parameter from their mapping."""
    own = tracks if name in tracks.names or name.islower() else to_klatt(tracks)
    track_rows.column_of(own, name)
    return own


def _labelled(signals: Sequence[Signal], name: str) -> str:
    unit = next(_having(signal.tracks, name).units[name] for signal in signals if signal.tracks)
    return f"{name}\n({unit.replace('mm2', 'mm²').replace('cm3', 'cm³').replace('H2O', 'H₂O')})" if unit else name


def _draw_parameter(axes: Axes, tracks: Tracks, name: str) -> None:
    own = _having(tracks, name)
    axes.plot(own.times - own.times[0], own[name], color=INK, linewidth=0.9)
    axes.margins(y=0.12)


def _draw_tier(axes: Axes, intervals: Sequence[Interval], start_s: float, end_s: float, width_in: float) -> None:
    """A label that has no room is made smaller, and then left out."""
    shown = [interval for interval in intervals if interval.end > start_s and interval.start < end_s]
    axes.set(yticks=[], ylim=(0, 1))
    axes.vlines(
        [time for interval in shown for time in (interval.start, interval.end)], 0, 1, canvas.FAINT, linewidth=0.5
    )
    for interval in shown:
        first_s, last_s = max(interval.start, start_s), min(interval.end, end_s)
        room = (last_s - first_s) / (end_s - start_s) * width_in / _LETTER_WIDTH_IN
        size = min(SMALL + 0.5, SMALL * room / max(len(interval.text), 1) / (1.2 if interval.text.isupper() else 1))
        if size >= 3.5:
            axes.text((first_s + last_s) / 2, 0.45, plain(interval.text), ha="center", va="center", fontsize=size)


def _draw_tones(axes: Axes, tones: Sequence[Mark], start_s: float, end_s: float) -> None:
    """Where there are many, they are made smaller, and then left out."""
    axes.set(yticks=[], ylim=(0, 1))
    shown = [tone for tone in tones if start_s <= tone.time <= end_s]
    size = min(SMALL, _MOST_TONES_AT_FULL_SIZE * SMALL / max(len(shown), 1))
    for tone in shown if size >= 3.5 else ():
        axes.text(tone.time, 0.45, tone.name, ha="center", va="center", fontsize=size, color=BLUE, in_layout=False)


def plot_tracks(
    tracks: Tracks, path: FilePath | None = None, *, parameters: Sequence[str] = (), title: str = ""
) -> Figure:
    """The parameters themselves: formants, pitch, and the sources or the areas; or those named."""
    tracks.check()
    if not tracks.duration:
        raise SonorantError("there is nothing to draw: the tracks have no length")
    if tracks.parameters == HL:
        panels = [("f1", "f2", "f3", "f4"), ("f0",), ("al", "ab", "an"), ("ag", "ap"), ("ps",)]
    else:
        panels = [_FORMANTS, ("F0",), ("AV", "AH", "AF")]
    panels = [(name,) for name in ([parameters] if isinstance(parameters, str) else parameters)] or panels
    heights_in = [2.0 if len(names) == len(_FORMANTS) else 0.9 for names in panels]
    figure = canvas.new_figure(path, canvas.WIDTH_IN, sum(heights_in) + 0.7, title)
    column = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights_in)[:, 0]
    for axes, names in zip(column, panels, strict=True):
        for name, colour, dashes in zip(names, canvas.COLOURS, ("-", "--", "-.", ":"), strict=False):
            own = _having(tracks, name)
            values = np.where(own[name] > 0, own[name], np.nan) if name in track_rows.PITCHES else own[name]
            axes.plot(own.times, values, "-" if name[0] in "Ff" else dashes, color=colour, linewidth=1.1, label=name)
        label = _labelled([Signal(Sound(np.zeros(0, np.float32), 1), tracks)], names[0])
        dress(axes, "Time (s)" if axes is column[-1] else "", label if len(names) == 1 else label.split()[-1][1:-1])
        if len(names) > 1:
            axes.legend(
                loc="center left", bbox_to_anchor=(1, 0.5), fontsize=SMALL, frameon=False, reverse=names[0][0] in "Ff"
            )
    column[0].set_xlim(tracks.times[0], tracks.times[-1])
    figure.align_ylabels()
    return canvas.finish(figure, path)


def plot_steps(steps: Mapping[int, Tracks], title: str, path: FilePath | None) -> Figure:
    """The steps of a continuum, by their numbers, from dark to light."""
    figure = canvas.new_figure(path, canvas.WIDTH_IN, 4.8, title)
    formants, pitch, voicing = figure.subplots(3, sharex=True, height_ratios=[2.6, 0.9, 0.9])
    colours = lab_module("matplotlib", "drawing").colormaps["viridis"](np.linspace(0, 0.85, len(steps)))
    for (step, klatt), colour in zip(steps.items(), colours, strict=True):
        is_voiced = _is_voiced(klatt)
        for axes, name in ((formants, "F1"), (formants, "F2"), (formants, "F3"), (pitch, "F0")):
            label = str(step) if name == "F1" else None
            axes.plot(klatt.times, np.where(is_voiced, klatt[name], np.nan), color=colour, linewidth=1, label=label)
        voicing.plot(klatt.times, klatt["AV"], color=colour, linewidth=1)
    dress(formants, "", "F1, F2, F3 (Hz)")
    dress(pitch, "", "F0 (Hz)")
    dress(voicing, "Time (s)", "AV (dB)")
    voicing.set_xlim(0, max(klatt.duration for klatt in steps.values()))
    figure.legend(loc="outside right center", title="Step", title_fontsize=SMALL, fontsize=SMALL, frameon=False)
    figure.align_ylabels()
    return canvas.finish(figure, path)
