"""The public way to a voice."""

from __future__ import annotations

import functools
import os
from dataclasses import replace
from numbers import Real

from sonorant.core.errors import SonorantError
from sonorant.voices.cache import compiled_voice
from sonorant.voices.folders import DEFAULT_VOICE, find_folder, shipped_name, shipped_names
from sonorant.voices.voice import SETTING_RANGES, Voice

VoiceChoice = Voice | str | os.PathLike[str] | None


def list_voices() -> dict[str, str]:
    """The shipped voices' names and descriptions, the default first."""
    return {name: _shipped(name).description for name in shipped_names()}


def load_voice(
    voice: VoiceChoice = None,
    *,
    pitch: float | None = None,
    pitch_range: float | None = None,
    tract_length: float | None = None,
    breathiness: float | None = None,
    roughness: float | None = None,
) -> Voice:
    """A shipped voice by name, or a voice folder, with any changes.

    `pitch` is the median in Hz. `pitch_range` and `tract_length` are percentages of the voice's own.
    `breathiness` and `roughness` run from 0 to 100.
    """
    if voice is None or (isinstance(voice, str) and voice in shipped_names()):
        voice = _shipped(voice or DEFAULT_VOICE)
    elif not isinstance(voice, Voice):
        folder = find_folder(voice)
        voice = _shipped(name) if (name := shipped_name(folder)) else compiled_voice(folder)
    if pitch is not None or pitch_range is not None:
        pitch_hz = None if pitch is None else _checked("pitch", pitch, "pitch_hz")
        range_percent = 100 if pitch_range is None else _checked("the pitch range", pitch_range, "range_percent")
        voice = replace(voice, intonation=voice.intonation.scaled(pitch_hz, range_percent))
    changes = {}
    if tract_length is not None:
        percent = _checked("the tract length", tract_length, "tract_length_percent")
        changes["tract_length_percent"] = voice.quality.tract_length_percent * percent / 100
    if breathiness is not None:
        changes["breathiness_percent"] = _checked("breathiness", breathiness, "breathiness_percent")
    if roughness is not None:
        changes["roughness_percent"] = _checked("roughness", roughness, "roughness_percent")
    return replace(voice, quality=voice.quality._replace(**changes)) if changes else voice


@functools.cache
def _shipped(name: str) -> Voice:
    return compiled_voice(find_folder(name))


def _checked(name: str, value: float, setting: str) -> float:
    low, high = SETTING_RANGES[setting]
    if not isinstance(value, Real) or not low <= float(value) <= high:
        raise SonorantError(f"{name} must be from {low} to {high} {'Hz' if name == 'pitch' else '%'}, not {value!r}")
    return float(value)
