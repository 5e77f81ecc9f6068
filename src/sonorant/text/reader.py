"""The loop that hands each token to its recognizers."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from functools import cache

from sonorant.core.errors import SonorantError
from sonorant.core.words import Word
from sonorant.text.layout import Ending, passages
from sonorant.text.parts import mark_parts
from sonorant.text.recognize import marks, plain
from sonorant.text.scanner import PUNCTUATION_LEVELS, Prepared, Scanner


def read_sentences(
    text: str | Iterable[str],
    *,
    literal: bool = False,
    punctuation: str | frozenset[str] = "none",
    protected: Container[str] = (),
    prepared: Mapping[int, Prepared] | None = None,
) -> Iterator[list[Word]]:
    """The spoken words of each sentence, as soon as it has been read. The text may come in chunks.

    `literal` guesses no dates, units or expansions. `punctuation` is how many marks are named, or which. A token in
    `protected` passes through as one word. `prepared` has the words for each placeholder that markup has left.
    """
    if not isinstance(punctuation, frozenset) and punctuation not in PUNCTUATION_LEVELS:
        raise SonorantError(f"punctuation must be one of {', '.join(PUNCTUATION_LEVELS)}, not {punctuation!r}")
    warned: set[str] = set()

    def read(source: str, offset: int) -> Iterator[list[Word]]:
        scan = Scanner(source, literal=literal, punctuation=punctuation, protected=protected)
        scan.offset, scan.warned, scan.prepared = offset, warned, prepared or {}
        return _placed(_sentences(scan), source, offset)

    if isinstance(text, str):
        return read(text, 0)
    from sonorant.text.arriving import arriving_sentences

    return arriving_sentences(text, read)


def _placed(sentences: Iterator[list[Word]], source: str, offset: int) -> Iterator[list[Word]]:
    for words in sentences:
        mark_parts(words, source)
        for word in words if offset else ():
            word.span = (word.span[0] + offset, word.span[1] + offset)
        yield words


def _sentences(scan: Scanner) -> Iterator[list[Word]]:
    if not _read_lone_character(scan):
        begins_line = True
        for start, end, ending in passages(scan.source):
            _load(scan, start, end)
            if begins_line and not scan.text[:2].isalpha():
                from sonorant.text.recognize.markup import line_opening

                line_opening(scan)
            yield from _read_passage(scan)
            begins_line = ending is not Ending.NONE
            if begins_line:
                scan.end_sentence(ends_paragraph=ending is Ending.PARAGRAPH)
    scan.finish()
    yield from scan.finished


def _read_lone_character(scan: Scanner) -> bool:
    """A screen reader's key echo: a character by itself is named, whatever it is."""
    character = scan.source.strip() or scan.source if len(scan.source) <= 8 else ""
    if not character or character[0] in "\r\n" or character in scan.protected or scan.prepared:
        return False
    if len(character) > 1 and (character.isascii() or character[1].isalnum()):
        return False
    from sonorant.text.verbalize.characters import lone_character

    if not (name := lone_character(character)):
        return False
    start = scan.source.index(character)
    scan.load(character[0], [start], [start + len(character)])
    return scan.say(name, 1)


def _load(scan: Scanner, start: int, end: int) -> None:
    passage = scan.source[start:end]
    if passage.isascii() and passage.isprintable() and "  " not in passage and "&" not in passage:
        scan.load(passage, range(start, end), range(start + 1, end + 1))
    else:
        from sonorant.text.folding import fold

        scan.load(*fold(scan.source, start, end, literal=scan.literal))


def _read_passage(scan: Scanner) -> Iterator[list[Word]]:
    text, has_protected = scan.text, scan.protected != ()
    while scan.position < len(text):
        if text[scan.position] == " ":
            scan.position += 1
        elif has_protected and plain.protected_token(scan):
            pass
        elif not (plain.ordinary_words(scan) if text[scan.position].isalpha() else marks.plain_mark(scan)):
            _token_reader()(scan)
        if scan.finished:
            yield from scan.finished
            scan.finished = []


@cache
def _token_reader() -> Callable[[Scanner], None]:
    """Plain prose needs none of the rules, so it does not wait for them to load."""
    from sonorant.text.recognizer_order import read_token

    return read_token
