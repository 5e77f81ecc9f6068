"""A place in the text, what stands around it, and the sentences made so far."""

import re
from collections.abc import Container, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from sonorant.core.words import NO_MARK, SENTENCE_ENDS, Punctuation, Word
from sonorant.text.reading_tables import compiled, table

PUNCTUATION_LEVELS = ("none", "some", "most", "all")
LONGEST_SENTENCE = 200  # words, as in MITalk's FORMAT
MOST_TYPED = 4000  # characters of typed phones in one sentence, whose tracks are in memory all at once
_STRENGTH = {mark: rank for rank, mark in enumerate(Punctuation)}
_CONTEXT = 48  # characters on either side that a rule may ask about


PLACEHOLDER = "\ufffc"


class Prepared(NamedTuple):
    """What markup says that a `PLACEHOLDER` in the text stands for."""

    spoken: str  # as `Scanner.say` takes it, or the word's spelling if it has phones
    phones: str | None = None


@cache
def _named_marks(level: int) -> frozenset[str]:
    named_levels = PUNCTUATION_LEVELS[1 : level + 1]
    return frozenset([mark for mark, row in table("symbols").items() if row[1] in named_levels] if level else ())


class Scanner:
    """Recognizers look at `text` from `position` on, and move forward by calling `say`, `write` or `skip`."""

    def __init__(
        self, source: str, *, literal: bool, punctuation: str | frozenset[str], protected: Container[str]
    ) -> None:
        self.source = source
        self.literal = literal
        self.protected = protected
        self.level = (PUNCTUATION_LEVELS.index(punctuation) if isinstance(punctuation, str) else 0) or int(literal)
        self.audible = _named_marks(self.level)
        if punctuation and not isinstance(punctuation, str):
            self.level, self.audible = 1, punctuation
        self.finished: list[list[Word]] = []
        self.words: list[Word] = []
        self.pending = NO_MARK  # goes on the last word when the next one comes
        self.warned: set[str] = set()
        self._typed_count = 0
        self.offset = 0  # of the source, in a longer text
        self.prepared: Mapping[int, Prepared] = {}  # by place in the source
        self.load("", (), ())

    def load(self, text: str, starts: Sequence[int], ends: Sequence[int]) -> None:
        """Begin a folded passage, whose characters start and end at these places in the source."""
        self.text = text
        self.starts = starts
        self.ends = ends
        self.position = 0
        self.emphasis_end = -1
        self.address_end = -1  # of the street address being read
        self.quiet_period = -1  # the place of a period that only marks an abbreviation
        self.markup: dict[int, int] = {}  # start and end of closing Markdown marks still to come

    # Looking

    def match(self, pattern: str, at: int | None = None) -> re.Match[str] | None:
        return compiled(pattern).match(self.text, self.position if at is None else at)

    def match_whole(self, pattern: str, at: int | None = None) -> re.Match[str] | None:
        """`match` for a rule that swallows its marks, and so gives way when the listener has asked to hear them."""
        found = self.match(pattern, at)
        return found if found and self.audible.isdisjoint(found[0]) else None

    def character(self, at: int) -> str:
        """The character at a place, or a space beyond either end."""
        return self.text[at] if 0 <= at < len(self.text) else " "

    def before(self, count: int = 1) -> str:
        """The written token `count` places back, with the marks after it but not those before it."""
        tokens = self.text[max(0, self.position - _CONTEXT) : self.position].split()
        return tokens[-count].lstrip("\"'([*_`") if len(tokens) >= count else ""

    def cue(self) -> str:
        """The last word said, in lower case, if it is in this sentence."""
        return self.words[-1].text.lower() if self.words and self.pending not in SENTENCE_ENDS else ""

    def word_after(self, at: int) -> str:
        """The letters after a space at this place; nothing if a mark or a number comes first."""
        found = self.match(r" +([A-Za-z]{1,40})", at)
        return found[1] if found else ""

    @property
    def at_sentence_start(self) -> bool:
        return not self.words or self.pending in SENTENCE_ENDS

    def original(self, start: int, end: int) -> str:
        return self.source[self.starts[start] : self.ends[end - 1]]

    # Moving

    def write(self, text: str, end: int) -> Word:
        """Add one word for the text up to `end`."""
        if self.pending is not NO_MARK or len(self.words) >= LONGEST_SENTENCE:
            self._settle()
        word = Word(text, (self.starts[self.position], self.ends[end - 1]))
        if end <= self.emphasis_end:
            word.is_emphasized = True
        self.words.append(word)
        self.position = end
        return word

    def write_phones(self, text: str, phones: str, end: int) -> Word:
        """Add a word whose phones were typed."""
        if self._typed_count + len(phones) > MOST_TYPED:
            self.pause(Punctuation.PERIOD)
        word = self.write(text, end)
        word.inline = phones
        self._typed_count += len(phones)
        return word

    def say(self, spoken: str, end: int) -> bool:
        """Add the words of `spoken`, where a lone capital is a letter's name and "|" is a short break."""
        start = self.position
        for text in spoken.split():
            if text == "|":
                self.pause(Punctuation.GROUP)
            else:
                self.position = start
                self.write(text, end).is_letter = text[0].isupper() and text[1:] in ("", "'s")
        self.position = end
        return True

    def skip(self, end: int) -> bool:
        self.position = end
        return True

    def skip_spaces(self) -> None:
        while self.text.startswith(" ", self.position):
            self.position += 1

    def pause(self, mark: Punctuation) -> None:
        """Of several marks in a row, the strongest counts."""
        if self.words and _STRENGTH[mark] > _STRENGTH[self.pending]:
            self.pending = mark

    def end_sentence(self, *, ends_paragraph: bool) -> None:
        self.pause(Punctuation.PERIOD)
        if self.words and ends_paragraph:
            self.words[-1].ends_paragraph = True

    def finish(self) -> None:
        self.end_sentence(ends_paragraph=True)
        if self.words:
            self._settle()

    def _settle(self) -> None:
        words = self.words
        words[-1].punctuation, self.pending = self.pending, NO_MARK
        if words[-1].punctuation in SENTENCE_ENDS:
            self.finished.append(words)
            self.words, self._typed_count = [], 0
        elif len(words) >= LONGEST_SENTENCE:
            pauses = (count for count in range(len(words), len(words) // 2, -1) if words[count - 1].punctuation.value)
            cut = next(pauses, len(words))
            words[cut - 1].punctuation = Punctuation.PERIOD
            self.finished.append(words[:cut])
            self.words, self._typed_count = words[cut:], 0
