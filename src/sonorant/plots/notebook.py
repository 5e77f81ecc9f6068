"""How sounds and tracks show themselves in Jupyter."""

from __future__ import annotations

import base64
import io
from collections.abc import Callable
from typing import TYPE_CHECKING

from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound
from sonorant.formats.audio import write_wav

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGEST_PLAYED_S = 600  # a notebook keeps the whole sound in its own file


def player_html(sound: Sound) -> str:
    if sound.duration > _LONGEST_PLAYED_S:
        return f"<p>A sound of {sound.duration:.0f} s, which is too long to keep in a notebook: save it.</p>"
    wav = io.BytesIO()
    write_wav([sound], sound.rate, wav)
    return f'<audio controls src="data:audio/wav;base64,{base64.b64encode(wav.getvalue()).decode()}"></audio>'


def picture_png(draw: Callable[[], Figure]) -> bytes | None:
    """None, which makes Jupyter fall back on text, if there is no matplotlib or nothing to draw."""
    try:
        png: bytes = draw()._repr_png_()  # type: ignore[attr-defined]
    except SonorantError:
        return None
    return png


def picture_html(draw: Callable[[], Figure]) -> str:
    png = picture_png(draw)
    source = f"data:image/png;base64,{base64.b64encode(png or b'').decode()}"
    return f'<p><img alt="Waveform, spectrogram, pitch and labels" src="{source}"></p>' if png else ""
