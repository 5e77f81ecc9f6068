"""`sonorant say`: text goes in, and sound comes out, while each is still on its way."""

import contextlib
import os
import stat
import sys
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import sonorant
from sonorant.apps.streams import STANDARD, check_output, deliver, get_text, input_name, report, standard_input
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound
from sonorant.formats import text_stream

_FIRST_WAIT_S = 0.05  # for the end of a text that was piped in whole
_IDLE_S = 0.7  # after this, a line or a sentence that has come is not kept waiting for the next
_BAR_DELAY_S = 0.5


class _Input:
    """A file or a pipe, and how far it has been read."""

    def __init__(self, file: BinaryIO, name: str, is_heard: bool) -> None:
        self._file, self._name, self._is_heard = file, name, is_heard
        self._byte_count = self._character_count = 0
        self._size: int | None = None
        self.is_live = False
        with contextlib.suppress(OSError):
            status = os.fstat(file.fileno())
            self.is_live = not stat.S_ISREG(status.st_mode)
            self._size = None if self.is_live else status.st_size
        self._blocks = text_stream.read_blocks(file)
        self._opening: list[bytes] = []
        if not self.is_live or self._has_more(_FIRST_WAIT_S):
            self._opening = [next(self._blocks, b"")]
        self._is_whole = False
        if self._opening and not file.isatty() and (not self.is_live or self._has_more(_FIRST_WAIT_S)):
            self._opening.append(next(self._blocks, b""))
            self._is_whole = not self._opening[-1]
            self.is_live &= not self._is_whole

    def text(self) -> str | Iterator[str]:
        return "".join(self._chunks()) if self._is_whole else self._chunks()

    def expected_length(self) -> float | None:
        """In characters."""
        return self._size and self._byte_count and self._size * self._character_count / self._byte_count

    def _chunks(self) -> Iterator[str]:
        for chunk in text_stream.decode_blocks(self._counted_blocks(), self._name):
            self._character_count += len(chunk)
            yield chunk
            may_wait = self.is_live and self._is_heard and not self._opening and chunk.endswith(tuple("\n\r.!?"))
            if may_wait and not self._has_more(0 if self._file.isatty() else _IDLE_S):
                from sonorant.pipeline import Flush

                yield Flush()

    def _counted_blocks(self) -> Iterator[bytes]:
        while block := self._opening.pop(0) if self._opening else next(self._blocks, b""):
            self._byte_count += len(block)
            yield block

    def _has_more(self, wait_s: float) -> bool:
        """Whether reading would not block. Windows cannot tell."""
        import select

        return os.name == "posix" and bool(select.select([self._file], [], [], wait_s)[0])


def run(options: Namespace, keywords: dict[str, Any]) -> None:
    inputs = (options.file, options.tree, options.lexicon, options.rules)
    check_output(options.output, *inputs)
    check_output(options.timings, *inputs)
    if options.timings and options.output and os.path.realpath(options.timings) == os.path.realpath(options.output):
        raise SonorantError("-o and --timings name the same file")
    with contextlib.ExitStack() as stack:
        timings = None
        if options.timings is not None:
            from sonorant.formats.timings import writing_timings

            timings = stack.enter_context(writing_timings(options.timings, is_markup=options.ssml))
        source = _open_input(options, stack)
        text: str | Iterable[str] = source.text() if source else get_text(options)
        length = len(text) if isinstance(text, str) else None
        if isinstance(text, str) and not text.strip():
            report("warning: the text is empty, and so is the sound")
        if timings:
            text = timings.note_text(text) if isinstance(text, str) else map(timings.note_text, text)
        pieces = sonorant.stream(text, rate=options.sample_rate, seed=options.seed, room=options.room, **keywords)
        if timings:
            pieces = map(timings.note_sound, pieces)
        is_live = bool(source and source.is_live)
        if options.output and sys.stderr and sys.stderr.isatty() and not (is_live and sys.stdin.isatty()):
            pieces = _with_progress(pieces, length, source, stack)
        deliver(pieces, options.sample_rate, options.output, is_live=is_live)


def _open_input(options: Namespace, stack: contextlib.ExitStack) -> _Input | None:
    if options.text or options.tree is not None:
        return None
    path = STANDARD if options.file is None else options.file
    file = standard_input() if path == STANDARD else stack.enter_context(text_stream.open_file(path))
    return _Input(file, input_name(path), is_heard=options.output in (None, STANDARD))


def _with_progress(
    pieces: Iterator[Sound], length: float | None, source: _Input | None, stack: contextlib.ExitStack
) -> Iterator[Sound]:
    """A short text is over before the bar's library has loaded, so it gets none."""
    due = time.monotonic() + _BAR_DELAY_S
    show = None
    speech_s, done = 0.0, 0
    for piece in pieces:
        yield piece
        speech_s += piece.duration
        done = piece.words[-1].span[1] if piece.words else done
        if not show and time.monotonic() > due:
            from sonorant.apps.cli.progress import speech_bar

            show = stack.enter_context(speech_bar())
        if show:
            show(speech_s, done, length or (source and source.expected_length()) or None)
    if show:
        show(speech_s, 1, 1)
