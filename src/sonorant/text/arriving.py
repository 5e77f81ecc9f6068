"""Text that comes in chunks: each sentence is given out once nothing that may follow could change it."""

from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile

from sonorant.core.words import Word
from sonorant.text.reading_tables import compiled

Reader = Callable[[str, int], Iterator[list[Word]]]
"""Gives the sentences of a text that starts at some place in a longer one."""

_HORIZON = 2500  # characters; no rule but that for typed phones looks further ahead
_CONTEXT = 300  # nor further back
_LONGEST_WAIT = 25_000
_LONGEST_CHUNK = 1 << 16
_UNPUNCTUATED_STEP = 1000
_PATIENCE = 24_000  # characters read in vain, after which the window must grow by half between readings
# What could undo the end of a sentence: a name after a title, a wrapped line, a number, a mark that closes.
_SEQUELS = ("Smith* ]]", "12 x", "\n", "and" + " unpredictably" * 15)


class Flush(str):
    """Among the chunks: no more is coming for now, so end the paragraph."""

    __slots__ = ()


def arriving_sentences(chunks: Iterable[str], read: Reader) -> Iterator[list[Word]]:
    """The sentences of the whole text. A word's `ends_paragraph` is right once the next sentence has come."""
    window = _Window(read)
    for chunk in chunks:
        if isinstance(chunk, Flush):
            yield from window.flush()
        for start in range(0, len(chunk), _LONGEST_CHUNK):
            yield from window.add(chunk[start : start + _LONGEST_CHUNK])
    yield from window.flush()


class _Window:
    """The text that is not yet given out, and a little before it. Places count from the start of the whole."""

    def __init__(self, read: Reader) -> None:
        self._read = read
        self._text = ""
        self._offset = 0  # of the window
        self._tried = 0  # how far the text went at the last reading
        self._given: list[int] = []  # where the sentences that were given out start
        self._last: Word | None = None
        self._wasted = 0

    def add(self, chunk: str) -> Iterator[list[Word]]:
        self._text += chunk
        new_count = self._offset + len(self._text) - self._tried
        if new_count < _UNPUNCTUATED_STEP and not compiled(r"\s").search(chunk):
            return
        if self._wasted > _PATIENCE and new_count < len(self._text) // 2:
            return
        # The last token may be half of one.
        whole = compiled(r"(?s).*\s").match(self._text, max(0, len(self._text) - _HORIZON))
        text = self._text[: whole.end()] if whole else self._text
        recent = max(self._tried - 40, self._last.span[1] + 4 if self._last else 0) - self._offset
        new_start = self._tried - self._offset
        has_ending = compiled("[.!?\u2026\n\r\f\u2028\u2029]").search(text, max(0, min(recent, new_start)))
        if not has_ending and len(text) - new_start < _UNPUNCTUATED_STEP:
            return
        self._tried = self._offset + len(text)
        self._wasted += len(text)
        yield from self._give(takewhile(lambda words: words[-1].span[1] < self._tried - _HORIZON, self._unsaid(text)))
        text = text[self._forget() :]
        readings = [self._unsaid(text + sequel) for sequel in _SEQUELS]
        agreed = takewhile(lambda each: len(set(map(_sound_of, each))) == 1, zip(*readings, strict=False))
        yield from self._give(each[0] for each in agreed if each[0][-1].span[1] <= self._tried)
        self._forget()
        if len(self._text) > _LONGEST_WAIT:  # page upon page with next to nothing to say
            yield from self.flush()

    def flush(self) -> Iterator[list[Word]]:
        yield from self._give(self._unsaid(self._text))
        self._tried = self._offset = self._offset + len(self._text)
        self._text, self._given = "", []

    def _unsaid(self, text: str) -> Iterator[list[Word]]:
        """Read the window again, and pass over the words that were given out."""
        last, said_until = self._last, self._last.span[1] if self._last else 0
        for words in self._read(text, self._offset):
            if words[0].span[0] >= said_until:
                yield words
            elif unsaid := [word for word in words if word.span[0] >= said_until]:
                yield unsaid
            elif last and words[-1].span == last.span:
                last.ends_paragraph = words[-1].ends_paragraph

    def _give(self, sentences: Iterable[list[Word]]) -> Iterator[list[Word]]:
        for words in sentences:
            self._given.append(words[0].span[0])
            self._last, self._wasted = words[-1], 0
            yield words

    def _forget(self) -> int:
        """Move the window's start up to a sentence that is well behind. Return by how much."""
        said_until = self._last.span[1] if self._last else 0
        behind = [start for start in self._given if start <= said_until - _CONTEXT]
        if not behind:
            return 0
        shift = behind[-1] - self._offset
        # Take along the marks that open the sentence.
        shift -= len(compiled(r"[^\w\s]*").match(self._text[max(0, shift - 8) : shift][::-1])[0])  # type: ignore[index]
        self._text, self._offset = self._text[shift:], self._offset + shift
        self._given = self._given[len(behind) :]
        return shift


def _sound_of(words: list[Word]) -> tuple[object, ...]:
    return tuple((word.text, word.span, word.punctuation, word.is_letter, word.is_emphasized) for word in words)
