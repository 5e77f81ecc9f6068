"""The one function that draws any sound, speech or copy."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from sonorant.copying.options import Copy
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound
from sonorant.editing.opening import Source, as_speech, is_recording
from sonorant.formats.audio import read_sound
from sonorant.plots.canvas import FilePath
from sonorant.plots.timeline import Signal, plot_signals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_COLUMNS = 4


def plot(
    sources: Source | Sound | Mapping[str, Source | Sound],
    path: FilePath | None = None,
    *,
    parameters: Sequence[str] = (),
    start: float | None = None,
    end: float | None = None,
    title: str = "",
) -> Figure:
    """Waveform, spectrogram, formants, pitch and labels, with a panel for each of `parameters`.

    A Copy stands beside its original, and a mapping puts up to four side by side under their names.
    """
    if isinstance(sources, Copy):
        original = Sound(sources.recording.samples, sources.recording.rate, sources.sound.words, sources.sound.phones)
        signals = [Signal(original, None, "Original"), Signal(sources.sound, sources.tracks, "Copy")]
    else:
        named = sources if isinstance(sources, Mapping) else {"": sources}
        if not 0 < len(named) <= MOST_COLUMNS:
            raise SonorantError(f"1 to {MOST_COLUMNS} sounds fit side by side, not {len(named)}")
        signals = [_signal(source, name) for name, source in named.items()]
    return plot_signals(signals, path, parameters=parameters, start=start, end=end, title=title)


def _signal(source: Source | Sound, title: str) -> Signal:
    if isinstance(source, str | os.PathLike) and is_recording(source):
        return Signal(read_sound(source), None, title)
    if isinstance(source, Sound):
        return Signal(read_sound(source), None, title)
    speech = as_speech(source)
    return Signal(speech.render(), speech.tracks, title)
