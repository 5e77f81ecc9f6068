"""An argument that may be a text, a recording or a parameter file."""

import functools
import os
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from sonorant.apps.cli.commands import alphabet_of
from sonorant.apps.streams import get_transcript, report
from sonorant.core.errors import SonorantError
from sonorant.editing.opening import is_file, is_recording
from sonorant.stimuli import Speech


def given(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def speaking_keywords(options: Namespace) -> dict[str, Any]:
    return given(options, "voice", "wpm", "pitch", "lexicon", "backend") | {"phonetic": alphabet_of(options)}


def copying_keywords(options: Namespace) -> dict[str, Any]:
    return given(options, "method", "voice", "lexicon", "channel") | {"phonetic": alphabet_of(options)}


def names_file(argument: str, options: Namespace) -> bool:
    return is_file(argument, may_be_phonetic=bool(alphabet_of(options)))


def open_speech(
    argument: str, options: Namespace, text: str | None = None, labels: str | None = None, **tune: Any
) -> Speech:
    """`tune` is the intonation or the tones of a text."""
    is_path = names_file(argument, options)
    if is_path and any(tune.values()):
        raise SonorantError(
            f"{argument} is a file, and --tones and --intonation are for a text; see 'sonorant repitch'"
        )
    if is_path and is_recording(argument):
        return Speech.from_recording(argument, text, labels=labels, **copying_keywords(options))
    if is_path:
        return Speech.load(argument, labels=labels)
    if os.path.isdir(argument) and not alphabet_of(options):
        report(f"warning: {argument} is spoken as a word; to use a file in the folder of that name, name the file")
    return Speech.from_text(argument, **speaking_keywords(options), **tune)


def open_pair(options: Namespace, tones: Sequence[str | None] = (None, None)) -> tuple[Speech, Speech]:
    if options.text and not any(map(is_recording, (options.first, options.second))):
        raise SonorantError("--text is for recordings")
    ends = options.first, options.second
    for names, kind, is_used in (
        (("wpm", "pitch", "backend"), "a text", not all(names_file(end, options) for end in ends)),
        (("method", "channel"), "a recording", any(map(is_recording, ends))),
    ):
        for name in () if is_used else given(options, *names):
            report(f"warning: --{name} is for {kind}, and there is none, so it changes nothing")
    if options.natural and given(options, "room"):
        raise SonorantError("--natural keeps the recording's own room; leave out --room")
    texts = [get_transcript(text) for text in options.text or (None, None)]
    opened = functools.cache(lambda end, text, tune: open_speech(end, options, text, tones=tune))
    first, second = map(opened, ends, texts, tones)
    return first, second
