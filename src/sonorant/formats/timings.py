"""The times of words, phones and marks, as JSON, SubRip, WebVTT or a TextGrid.

They wait in temporary files until the sound has ended, so a book takes no more memory than a sentence.
"""

import contextlib
import html
import json
import os
import pickle
import re
import tempfile
import textwrap
from collections.abc import Iterable, Iterator
from typing import IO, Any

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.core.sound import Sound
from sonorant.formats.textgrid_writer import IntervalTier, PointTier, Tier, textgrid_lines

FORMAT_VERSION = 1
EXTENSIONS = (".json", ".srt", ".vtt", ".TextGrid")
_LINE_WIDTH = 42
_CUE_WIDTH = 76  # two lines, less what wrapping wastes
_LONGEST_CUE_S = 6.0
_CUE_GAP_S = 0.5
_LONGEST_GAP = 400  # characters between two words that a subtitle may need
_WIDE = "utf-32-le"  # so that a place in the text is a place in the file


class _Spool:
    """A list that is kept in a file, which only this process has seen."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file

    def extend(self, rows: list[Any]) -> None:
        pickle.dump(rows, self._file)

    def __iter__(self) -> Iterator[Any]:
        self._file.seek(0)
        with contextlib.suppress(EOFError):
            while True:
                yield from pickle.load(self._file)


class _Columns:
    """The first few columns of a spool."""

    def __init__(self, spool: _Spool, count: int) -> None:
        self._spool, self._count = spool, count

    def __iter__(self) -> Iterator[Any]:
        return (row[: self._count] for row in self._spool)


class Timings:
    """Takes note of a text and of its sound as they pass by."""

    def __init__(self, files: list[IO[bytes]], is_markup: bool) -> None:
        self._text, self._is_markup = files[0], is_markup
        self._words, self._phones, self._marks, self._tones = map(_Spool, files[1:])
        self._duration_s = 0.0

    def note_text(self, chunk: str) -> str:
        self._text.write(chunk.encode(_WIDE, "replace"))
        return chunk

    def note_sound(self, piece: Sound) -> Sound:
        zero_s = self._duration_s
        for spool, intervals in ((self._words, piece.words), (self._phones, piece.phones)):
            spool.extend([(zero_s + each.start, zero_s + each.end, each.text, each.span) for each in intervals])
        for spool, marks in ((self._marks, piece.marks), (self._tones, piece.tones)):
            spool.extend([(zero_s + mark.time, mark.name, mark.span) for mark in marks])
        self._duration_s += piece.duration
        return piece

    def parts(self, extension: str) -> Iterator[str]:
        if extension == ".json":
            return self._json()
        if extension != ".textgrid":
            return self._subtitles(is_web=extension == ".vtt")
        tiers: list[Tier] = [
            IntervalTier("words", _Columns(self._words, 3)),
            IntervalTier("phones", _Columns(self._phones, 3)),
        ]
        for name, spool in (("marks", self._marks), ("tones", self._tones)):
            if any(True for _ in spool):
                tiers.append(PointTier(name, _Columns(spool, 2)))
        return textgrid_lines(tiers, self._duration_s)

    def _json(self) -> Iterator[str]:
        def intervals(spool: _Spool) -> Iterator[dict[str, Any]]:
            return (
                {"text": text, "start": round(a, 6), "end": round(b, 6), "span": span} for a, b, text, span in spool
            )

        marks = ({"name": name, "time": round(time, 6), "span": span} for time, name, span in self._marks)
        yield f'{{"version": {FORMAT_VERSION}, "duration": {round(self._duration_s, 6)}'
        for key, rows in (("words", intervals(self._words)), ("phones", intervals(self._phones)), ("marks", marks)):
            yield f',\n "{key}": ['
            for number, row in enumerate(rows):
                yield f"{',' if number else ''}\n  {json.dumps(row)}"
            yield "]"
        yield "}\n"

    def _subtitles(self, *, is_web: bool) -> Iterator[str]:
        if is_web:
            yield "WEBVTT\n\n"
        for number, (start_s, end_s, text) in enumerate(_cues(self._tokens()), 1):
            lines = "\n".join(textwrap.wrap(text, _LINE_WIDTH, break_on_hyphens=False))
            lines = html.escape(lines, quote=False) if is_web else lines.replace("-->", "->")
            times = " --> ".join(_clock(time_s, "." if is_web else ",") for time_s in (start_s, end_s))
            yield f"{number}\n{times}\n{lines}\n\n"

    def _tokens(self) -> Iterator[tuple[float, float, str]]:
        """The text as it was written, cut at its spaces, with the times of the words that each part became."""
        start_s = end_s = 0.0
        token, done = "", 0
        for word_start_s, word_end_s, spoken, (start, end) in self._words:
            gap = self._written(done, start)
            if not token or re.search(r"\s", gap):
                closing, _, opening = gap.rpartition(" ") if token else ("", "", gap)
                if token:
                    yield start_s, end_s, token + closing
                start_s, token, gap = word_start_s, "", opening
            token += gap + (self._written(max(start, done), end) if end > start else f" {spoken}")
            end_s, done = word_end_s, max(done, end)
        if token:
            yield start_s, end_s, token + self._written(done, done + _LONGEST_GAP)

    def _written(self, start: int, end: int) -> str:
        self._text.seek(4 * start)
        text = self._text.read(4 * max(end - start, 0)).decode(_WIDE)
        if self._is_markup:
            text = re.sub(r"(?s)<!--.*?-->|<(desc|metadata)\b.*?</\1>|</?(?:p|s|speak|break)\b[^<>]*>", " ", text)
            text = html.unescape(re.sub(r"<[^<>]*(?:>|$)", "", text))
        return re.sub(r"[\s\0-\x1f]+", " ", text)


def _cues(tokens: Iterable[tuple[float, float, str]]) -> Iterator[tuple[float, float, str]]:
    """A cue ends at the pause after a sentence, at a long pause, or when it is full; best at a comma."""
    start_s = end_s = 0.0
    text = ""
    for token_start_s, token_end_s, token in tokens:
        has_pause = token_start_s - end_s > 0.01
        ends_sentence = has_pause and re.search(r"[.!?]\W*$", text)
        is_full = len(text) + len(token) >= _CUE_WIDTH or token_end_s - start_s > _LONGEST_CUE_S
        is_good_place = token_start_s - end_s > _CUE_GAP_S or (has_pause and len(text) > _LINE_WIDTH)
        if text and (ends_sentence or is_full or is_good_place):
            yield start_s, end_s, text
            text = ""
        if not text:
            start_s = token_start_s
        text, end_s = f"{text} {token.strip()}".strip(), token_end_s
    if text:
        yield start_s, end_s, text


def _clock(seconds: float, point: str) -> str:
    minutes, ms = divmod(round(1000 * seconds), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{ms // 1000:02}{point}{ms % 1000:03}"


@contextlib.contextmanager
def writing_timings(path: str | os.PathLike[str], *, is_markup: bool = False) -> Iterator[Timings]:
    """Write a file, of the kind that the extension names, when the block ends without an error."""
    extension = os.path.splitext(path)[1].lower()
    if extension not in map(str.lower, EXTENSIONS):
        raise SonorantError(f"cannot write {os.fspath(path)}: the extension must be one of {', '.join(EXTENSIONS)}")
    with atomic_file(path) as file, contextlib.ExitStack() as stack:
        timings = Timings([stack.enter_context(tempfile.TemporaryFile()) for _ in range(5)], is_markup)
        yield timings
        file.writelines(part.encode(errors="replace") for part in timings.parts(extension))
