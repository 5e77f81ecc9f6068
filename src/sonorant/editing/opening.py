"""An argument that may be a text, a file's name, tracks, a copy or speech."""

import os
import re

from sonorant.copying.options import Copy
from sonorant.core.checks import shown
from sonorant.core.errors import SonorantError
from sonorant.core.tracks import Tracks
from sonorant.editing.sources import AUDIO, from_copy
from sonorant.editing.speech import Selection, Speech, speech_of

Source = Selection | Tracks | Copy | str | os.PathLike[str]

# The audio reader takes some of these others, and says what it needs of the rest.
_RECORDINGS = (*AUDIO, ".wave", ".aifc", ".caf", ".sph", ".m4a", ".mp4", ".aac", ".wma", ".webm")
_KNOWN_EXTENSIONS = (*_RECORDINGS, ".csv", ".tsv", ".hl", ".par", ".doc", ".klp", ".klattgrid", ".json")
_PATH = r"\S*\w\.[A-Za-z]\w{1,9}|(?:\.{1,2}[/\\]|~/)\S*|[^\s/]\S*[/\\]"  # with an extension, or shaped as a folder
_LONGEST_PATH = 1024


def is_file(argument: str | os.PathLike[str], *, may_be_phonetic: bool = False) -> bool:
    """A word stays a word even if a file has its name; a misspelt file's name is not read aloud.

    A transcription may have dots and slashes, as a path does.
    """
    name = os.fspath(argument)
    looks_like_one = not isinstance(argument, str) or name.lower().endswith(_KNOWN_EXTENSIONS)
    if may_be_phonetic and not looks_like_one:
        return False
    looks_like_one = looks_like_one or (len(name) < _LONGEST_PATH and re.fullmatch(_PATH, name) is not None)
    if looks_like_one and not os.path.exists(name):
        raise SonorantError(f"{name}: no such file")
    return looks_like_one or (re.search(r"[./\\]", name) is not None and os.path.isfile(name))


def is_recording(argument: str | os.PathLike[str]) -> bool:
    return os.fspath(argument).lower().endswith(_RECORDINGS) and is_file(argument)


def as_speech(source: Source) -> Speech:
    if isinstance(source, Selection):
        return source if isinstance(source, Speech) else source.extract()
    if isinstance(source, Copy):
        return speech_of(from_copy(source))
    if isinstance(source, Tracks):
        return Speech(source)
    if not isinstance(source, str | os.PathLike):
        raise SonorantError(f"expected a text, a file, Tracks or Speech, not {shown(source)}; copy a Sound first")
    if is_file(source):
        return Speech.from_recording(source) if is_recording(source) else Speech.load(source)
    return Speech.from_text(os.fspath(source))
