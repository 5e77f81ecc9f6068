"""Finds a speaker's recordings and transcripts, and analyses each."""

import functools
import os
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sonorant import pipeline
from sonorant.analysis.alignment import align_phrases
from sonorant.analysis.klatt_fit.frame_fit import SPEECH_RMS, speech_rms
from sonorant.analysis.klatt_fit.spectra import Floats, Spectra, measure_spectra
from sonorant.analysis.pitch import PitchContour, track_pitch
from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.utterance import Utterance
from sonorant.core.words import Word
from sonorant.formats.audio import read_sound
from sonorant.formats.encoding import read_text
from sonorant.voices.loading import load_voice

AUDIO_SUFFIXES = (".wav", ".flac", ".ogg", ".mp3", ".aiff", ".aif")
_TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".TXT")
_LISTS = ("metadata.csv", "transcripts.tsv", "txt.done.data")
# LJSpeech's name|text|normalized text, name<tab>text, and Festival's ( name "text" )
_LIST_LINE = re.compile(r'\(\s*(\S+)\s+"(.*)"\s*\)|([^|\t]+)[|\t](?:.*[|\t])?(.+)')


@dataclass(slots=True)
class Recording:
    utterance: Utterance
    contour: PitchContour
    spectra: Spectra
    doubtful_words: tuple[Word, ...]
    frames: Floats = field(default_factory=lambda: np.zeros((0, 0), np.float32))  # the Klatt fit


def leave_out(path: Path, reason: str) -> None:
    warnings.warn(f"left out {path}: {reason.removeprefix(f'{path}: ')}", SonorantWarning, stacklevel=2)


def find_transcribed(folder: Path) -> list[tuple[Path, str]]:
    """Each recording in or under a folder, with its transcript from a file beside it or from a list."""
    if not folder.is_dir():
        raise SonorantError(f"{folder} is not a folder")
    paths = sorted(path for path in folder.rglob("*") if not path.name.startswith("."))
    recordings = [path for path in paths if path.suffix.lower() in AUDIO_SUFFIXES]
    if not recordings:
        raise SonorantError(f"{folder} holds no recordings ({', '.join(AUDIO_SUFFIXES)})")
    listed = {}
    for path in paths:
        for line in read_text(path).splitlines() if path.name in _LISTS else ():
            if entry := _LIST_LINE.fullmatch(line.strip()):
                name = Path(entry[1] or entry[3].strip())
                listed[name.stem if name.suffix.lower() in AUDIO_SUFFIXES else name.name] = entry[2] or entry[4] or ""
    found, problems = [], []
    for path in recordings:
        beside = next((file for file in map(path.with_suffix, _TRANSCRIPT_SUFFIXES) if file.is_file()), None)
        try:
            if beside is None and path.stem not in listed:
                raise SonorantError(f"there is no {path.stem}.txt beside it")
            found.append((path, read_text(beside) if beside else listed[path.stem]))
        except SonorantError as error:
            problems.append((path, str(error)))
    if not found:
        raise SonorantError(f"no recording in {folder} has a transcript: for {problems[0][0].name}, {problems[0][1]}")
    for path, reason in problems:
        leave_out(path, reason)
    return found


@functools.cache
def _settings(voice: str | None) -> pipeline.Settings:
    return pipeline.Settings(load_voice(voice))


def analyse(path: Path, text: str, voice: str | os.PathLike[str] | None, channel: int | None = None) -> Recording | str:
    """Runs in a worker process. Returns the reason if the recording cannot be used."""
    try:
        sound = read_sound(path, channel)
        contour = track_pitch(sound)
        utterance, alignment = align_phrases(
            sound, text, _settings(None if voice is None else os.fspath(voice)), contour
        )
    except SonorantError as error:
        return str(error)
    spectra = measure_spectra(sound, utterance, contour, SPEECH_RMS / speech_rms(sound, utterance))
    return Recording(utterance, contour, spectra, alignment.doubtful_words)
