"""Give a recording another pitch contour, and keep its words, timing and voice."""

import os
import warnings
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sonorant import pipeline
from sonorant.core.errors import MissingExtraError, SonorantError, SonorantWarning
from sonorant.core.sound import Sound
from sonorant.core.tracks import FRAME_S
from sonorant.formats.audio import read_sound
from sonorant.formats.pitch_tier import read_pitch_tier
from sonorant.pipeline.stated_tones import names_textgrid, read_tones
from sonorant.prosody.intonation import HIGHEST_HZ, LOWEST_HZ
from sonorant.prosody.overlap import time_constituents
from sonorant.voices.loading import VoiceChoice

try:
    from sonorant.analysis.alignment import align
    from sonorant.analysis.pitch import PitchContour, track_pitch
    from sonorant.analysis.signals import Floats, resampled
    from sonorant.synthesis import lpc_vocoders
except ModuleNotFoundError:
    raise MissingExtraError("repitch", "lab") from None

PRESETS = ("natural", "paper")
LONGEST_S = 1800
LOWEST_RATE, HIGHEST_RATE = 4000, 192_000
_HIGHEST_MEDIAN_HZ = 600
_HIGHEST_PEAK = 0.99

Contour = ArrayLike | str | os.PathLike[str] | None


def repitch(
    recording: Sound | str | os.PathLike[str],
    contour: Contour = None,
    *,
    text: str | None = None,
    tree: bool = False,
    intonation: str | None = None,
    context: str | None = None,
    voice: VoiceChoice = None,
    pitch: float | None = None,
    lexicon: pipeline.LexiconChoice = None,
    preset: str = "natural",
    tones: str | os.PathLike[str] | None = None,
    channel: int | None = None,
) -> Sound:
    """Resynthesize a recording by linear prediction. With no contour and no text, it keeps its own pitch.

    contour: a number for a monotone; (seconds, Hz) pairs; Hz values, spread evenly over the recording; or the
        path of a PitchTier or a list of points. 0 and NaN are gaps, which are bridged.
    text: what is said, with any *focus*. It is aligned with the recording, and its intonation imposed.
    tree, intonation, tones, context, lexicon: as for `say`.
    voice: whose tunes and range the text takes.
    pitch: the median of the text's contour in Hz, if not the recording's.
    preset: "natural", or "paper" for 10 kHz, 12 coefficients and 10 ms frames.
    channel: which of several is used, from 1. By default they are mixed.
    """
    how = {"intonation": intonation, "context": context, "voice": voice, "pitch": pitch, "lexicon": lexicon}
    return repitch_with_contour(
        recording, contour, text=text, tree=tree, preset=preset, tones=tones, channel=channel, **how
    )[0]


def repitch_with_contour(
    recording: Sound | str | os.PathLike[str],
    contour: Contour,
    *,
    text: str | None,
    preset: str,
    tree: bool = False,
    channel: int | None = None,
    **how: Any,
) -> tuple[Sound, Floats]:
    """The sound, and the contour that it was given, as rows of seconds and Hz."""
    if preset not in PRESETS:
        raise SonorantError(f"the preset must be {' or '.join(PRESETS)}, not {preset!r}")
    if text is None and contour is None and names_textgrid(how.get("tones")):
        text = " ".join(mention.spelling for mention in read_tones(how["tones"]))
    if text is not None and contour is not None:
        raise SonorantError("give either a contour or a text, not both")
    if text is None and (tree or any(value is not None for value in how.values())):
        raise SonorantError(
            "intonation, tones, context, voice, pitch, pitch range and lexicon apply only to a text or a tree"
        )
    sound = _checked_sound(recording, channel)
    points = None if contour is None else _points(contour, sound.duration)
    own = track_pitch(sound)
    is_voiced = own.hz > 0
    if not is_voiced.any():
        raise SonorantError("the recording has no voiced speech, so there is no pitch to change")
    own_hz = np.exp(np.interp(own.times, own.times[is_voiced], np.log(own.hz[is_voiced])))
    timed = sound
    if text is not None:
        if how.get("pitch") is None:
            how["pitch"] = float(np.median(own.hz[is_voiced]).clip(LOWEST_HZ, _HIGHEST_MEDIAN_HZ))
        settings = pipeline.make_settings(tree=tree, **how)
        points, timed = _contour_of_text(sound, own, text, settings)
    wanted_hz = own_hz if points is None else np.interp(own.times, *points.T)

    is_paper = preset == "paper"
    rate = lpc_vocoders.PAPER_RATE if is_paper else sound.rate
    analysed = lpc_vocoders.Recording(resampled(sound, rate), rate, own.strength * is_voiced, own_hz, wanted_hz)
    samples = lpc_vocoders.resynthesize(
        analysed, lpc_vocoders.paper_vocoder if is_paper else lpc_vocoders.natural_vocoder
    )
    if (excess := float(np.abs(samples).max()) / _HIGHEST_PEAK) > 1:
        samples /= excess
        message = f"the sound was made {20 * np.log10(excess):.2f} dB softer, so that it does not clip"
        warnings.warn(message, SonorantWarning, stacklevel=3)
    made = Sound(samples.astype(np.float32), rate, timed.words, timed.phones, tones=timed.tones, bits=sound.bits)
    return made, np.column_stack([own.times[is_voiced], own.hz[is_voiced]]) if points is None else points


def _checked_sound(recording: object, channel: int | None) -> Sound:
    if not isinstance(recording, Sound | str | os.PathLike):
        raise SonorantError(f"a recording is a Sound or the path of an audio file, not {type(recording).__name__}")
    sound = read_sound(recording, channel)
    if not LOWEST_RATE <= sound.rate <= HIGHEST_RATE:
        raise SonorantError(f"the recording's rate is {sound.rate} Hz; it must be {LOWEST_RATE} to {HIGHEST_RATE} Hz")
    if not FRAME_S <= sound.duration <= LONGEST_S:
        raise SonorantError(f"the recording lasts {sound.duration:.3g} s; it must last {FRAME_S} to {LONGEST_S} s")
    return sound


def _points(contour: Contour, duration_s: float) -> Floats:
    """Rows of seconds and Hz, checked, with no gaps."""
    name = "the contour"
    if isinstance(contour, str | os.PathLike):
        name = os.fspath(contour)
        contour = np.reshape(read_pitch_tier(contour).points, (-1, 2))
    try:
        values = np.array(contour, np.float64, ndmin=1)
    except (TypeError, ValueError, OverflowError):
        raise SonorantError("a contour is a number, a row of numbers, (seconds, Hz) pairs, or a file") from None
    if isinstance(contour, Real) and not LOWEST_HZ <= values[0] <= HIGHEST_HZ:
        raise SonorantError(f"a monotone must be from {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz, not {values[0]:g}")
    if values.ndim == 1:
        values = np.column_stack([np.linspace(0, duration_s, len(values)), values])
    if values.ndim != 2 or values.shape[1] != 2:
        raise SonorantError(f"a contour of points needs two columns, seconds and Hz; its shape is {values.shape}")
    if not (np.isfinite(values[:, 0]).all() and (np.diff(values[:, 0]) >= 0).all()):
        raise SonorantError(f"{name}: its times must be numbers, in rising order")
    points = values[~np.isnan(values[:, 1]) & (values[:, 1] != 0)]
    if not len(points):
        raise SonorantError(f"{name}: has no points with a pitch")
    for time_s, hz in points[(points[:, 1] < LOWEST_HZ) | (points[:, 1] > HIGHEST_HZ)][:1]:
        raise SonorantError(f"{name}: {hz:g} Hz at {time_s:g} s is outside {LOWEST_HZ:g} to {HIGHEST_HZ:g} Hz")
    if points[-1, 0] > 10 * duration_s:
        late = f"{name} runs to {points[-1, 0]:g} s and the recording to {duration_s:.3g} s; times are in seconds"
        warnings.warn(late, SonorantWarning, stacklevel=4)
    return np.asarray(points)


def _contour_of_text(sound: Sound, own: PitchContour, text: str, settings: pipeline.Settings) -> tuple[Floats, Sound]:
    """The model's contour over the speaker's own timing, and the recording with its words placed."""
    utterance = pipeline.run(pipeline.read_whole(text, settings), settings, last="phonology")
    alignment = align(sound, utterance, own)
    doubted = [word.text for word in alignment.doubtful_words if not word.is_function_word]
    if doubted:
        warnings.warn(f"the recording may not have these words: {' '.join(doubted[:8])}", SonorantWarning, stacklevel=4)
    utterance.duration_s = sound.duration
    time_constituents(utterance, settings.voice.overlap)
    pipeline.run(utterance, settings, first="intonation", last="intonation")
    intervals, tones = pipeline.find_intervals(utterance.segments, 0.0), pipeline.find_tones(utterance, 0.0)
    return np.array(utterance.pitch), Sound(sound.samples, sound.rate, *intervals, tones=tones)
