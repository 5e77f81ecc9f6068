"""Where a command's text comes from, and where its sound and its messages go."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, BinaryIO

from sonorant.core.errors import SonorantError

if TYPE_CHECKING:
    from argparse import Namespace

    from sonorant.core.sound import Sound

STANDARD = "-"
TEXT_LIMIT_MB = 64
_AUDIO = (".wav", ".flac", ".aiff", ".aif", ".au", ".ogg", ".opus", ".mp3", ".m4a")


def report(message: str) -> None:
    """Print one line on standard error, whatever control characters a file's name has put in it."""
    if sys.stderr:
        line = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in message)
        print(f"sonorant: {line}", file=sys.stderr, flush=True)


def get_text(options: Namespace) -> str:
    """The text of the command line, of the file after -f, or else of standard input."""
    if getattr(options, "tree", None) is not None:
        if options.text or options.file is not None:
            raise SonorantError("a tree has its own words: give no TEXT or -f FILE with --tree")
        return read_tree_file(options.tree)
    if options.text and options.file is not None:
        raise SonorantError("give either TEXT or -f FILE, not both")
    if not options.text:
        return read_input(STANDARD if options.file is None else options.file, TEXT_LIMIT_MB)
    text = argument_text(options.text)
    if names_a_file(text):
        report(f"warning: {text} is taken as the text itself; to read the file, put -f before it")
    return text


def names_a_file(text: str) -> bool:
    """A plain word stays a word, even if a file has its name."""
    return bool(os.path.splitext(text)[1][1:]) and os.path.isfile(text)


def get_transcript(text: str | None) -> str | None:
    """What follows --text."""
    if text is not None and names_a_file(text):
        raise SonorantError(f"--text takes the words themselves, not the name of a file such as {text}")
    return None if text is None else argument_text([text])


def argument_text(arguments: list[str]) -> str:
    text = " ".join(arguments)
    try:
        text.encode()
    except UnicodeEncodeError:  # bytes that the locale's encoding could not decode
        from sonorant.formats.encoding import decode_text

        return decode_text(os.fsencode(text), "TEXT")
    return text


def read_tree_file(path: str) -> str:
    """The notation, checked here so that a mistake is reported with the file's name."""
    from sonorant.pipeline.trees import check_notation

    notation = read_input(path, TEXT_LIMIT_MB)
    check_notation(notation, input_name(path))
    return notation


def read_input(path: str, limit_mb: int) -> str:
    from sonorant.formats.limited import read_limited_file, read_limited_stream

    if path != STANDARD:
        return read_limited_file(path, limit_mb)
    return read_limited_stream(standard_input(), input_name(path), limit_mb)


def standard_input() -> BinaryIO:
    if not sys.stdin:
        raise SonorantError("standard input is closed")
    if sys.stdin.isatty():
        report(f"reading what you type; end it with {'Ctrl-Z and Enter' if os.name == 'nt' else 'Ctrl-D'}")
    return sys.stdin.buffer


def input_name(path: str) -> str:
    return "standard input" if path == STANDARD else path


def binary_output() -> BinaryIO:
    if not sys.stdout:
        raise SonorantError("standard output is closed")
    return sys.stdout.buffer


def check_output(output: str | None, *inputs: str | list[str] | None) -> None:
    """Refuse an output that names no file, or that would take the place of an input."""
    if output is not None and not os.path.basename(output):
        raise SonorantError(f"an output needs a file's name, not {output!r}")
    if output and output != STANDARD and os.path.isfile(output):
        for path in (path for each in inputs for path in (each if isinstance(each, list) else [each])):
            if path and os.path.exists(path) and os.path.samefile(path, output):
                raise SonorantError(f"cannot write {output}: it is also an input")


def check_writable(output: str | None) -> None:
    """For a command with several outputs, so that a slip in the last is found before the first is replaced."""
    if output is None or output == STANDARD:
        return
    if os.path.isdir(output):
        raise SonorantError(f"cannot write {output}: it is a folder")
    if os.path.exists(output) and not os.path.isfile(output):  # a device or a pipe
        return
    folder = os.path.dirname(os.path.realpath(output))
    if not os.path.isdir(folder):
        raise SonorantError(f"cannot write {output}: there is no folder {os.path.dirname(output) or folder}")
    if not os.access(folder, os.W_OK):
        raise SonorantError(f"cannot write {output}: its folder is read-only")


def check_not_audio(output: str | None, content: str) -> None:
    """For an output of text that takes any extension, which must not take the place of a recording."""
    if output is not None and output.lower().endswith(_AUDIO):
        raise SonorantError(f"cannot write {output}: that is a name for audio, and {content} is text")


def deliver(pieces: Iterable[Sound], rate: int, output: str | None, *, is_live: bool = False) -> None:
    """Play the pieces, or write them. `is_live` is for pieces that may be slow to come, so none is held back."""
    if output is None:
        from sonorant.formats.playback import play_sounds

        play_sounds(pieces)
        return
    from sonorant.formats.audio import write_sounds, write_wav

    if output != STANDARD:
        write_sounds(pieces, rate, output)
    elif sys.stdout and sys.stdout.isatty():
        raise SonorantError("-o - would write audio to the terminal: pipe it to a player, or name a file")
    else:
        write_wav(pieces, rate, binary_output(), is_live=is_live)
