"""Which words are a heading or an aside, or stand at the edge of a quotation, by the source's marks around them."""

from sonorant.core.words import NO_MARK, Word
from sonorant.text.reading_tables import compiled

_MOST_HEADING_WORDS = 12
_DASHES = r"[\u2013\u2014]|--| - "
_LOOK_BACK = 12  # characters


def mark_parts(words: list[Word], source: str) -> None:
    start, end = words[0].span[0], words[-1].span[1]
    before, after = source[max(start - _LOOK_BACK, 0) : start], source[end : end + _LOOK_BACK]
    if ("#" in before or "\n" in after) and len(words) <= _MOST_HEADING_WORDS and _is_heading(before, after, start):
        _mark(words, "heading")
    elif before and words[0].text[0].islower() and before.rstrip()[-1:] in ('"', "\u201d", "'", "\u2019"):
        _mark(words, "after quotation")
    marked = [place for place, word in enumerate(words[:-1]) if word.punctuation is not NO_MARK]
    opening = dash = None
    for place in [*marked, len(words) - 1] if marked else ():
        is_last = place + 1 == len(words)
        gap = after[:2] if is_last else source[words[place].span[1] : words[place + 1].span[0]]
        if ")" in gap and opening is not None:
            _mark(words[opening : place + 1], "aside")
        elif not is_last and gap != ", " and compiled(_DASHES).search(gap):
            _mark(words[place + 1 if dash is None else dash : place + 1], "aside")
            dash = place + 1 if dash is None else None
        if "?" in gap and not is_last and not words[place].part:
            words[place].part = "quoted question"  # only its last word
        opening = place + 1 if "(" in gap else opening


def _is_heading(before: str, after: str, start: int) -> bool:
    """A line of Markdown's, or a short one with no full stop and a blank line after it."""
    if compiled(r"(?:^|[\r\n])#{1,6} +[*_]*$").search(before):
        return True
    opens_line = (start == len(before) and not before.strip()) or before.rstrip(" \t*_").endswith(("\n", "\r"))
    return opens_line and bool(compiled(r"[*_ \t]*\r?\n[ \t]*(?:\r?\n|[=-]{3})").match(after))


def _mark(words: list[Word], part: str) -> None:
    for word in words:
        word.part = part
