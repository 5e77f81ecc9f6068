"""Paragraphs, headings, lists and wrapped lines: which line breaks a reader would hear."""
# ruff: noqa: RUF001  (typographic marks are the subject here)

from collections.abc import Iterator
from enum import Enum

from sonorant.text.reading_tables import compiled, word_list

# A long paragraph is read in pieces, so that no step looks at more than a page.
_SHORTEST_PIECE = 600
_LONGEST_PIECE = 2400
_LONGEST_INLINE = 20_000
_WIDEST_WRAP = 200
_NARROWEST_WRAP = 28
_SHORT_LINE_SHARE = 0.7

_LINE_ENDS = "\n\r\v\f\x85\u2028\u2029"
_LINE_END = f"\r\n|[{_LINE_ENDS}]"
_BULLETS = "-*+•◦▪▫‣⁃●○■□–—·"
_LIST_MARKER = rf"(?:[{_BULLETS}]|#{{1,6}}|(?P<number>\d{{1,3}})[.)]|\(?[a-z]\))[ \t\xa0]|[•◦▪‣●]"
_RULE_OR_FENCE = r"[-=_*~|:+ \t]{3,}$|(?:```|~~~)[\w+#-]*$"


class Ending(Enum):
    NONE = 0  # the paragraph goes on in the next passage
    LINE = 1  # a list item, or another line that stands alone
    PARAGRAPH = 2


def passages(text: str) -> Iterator[tuple[int, int, Ending]]:
    """Start, end and ending of each stretch of text inside which a line break is only a space."""
    if len(text) <= _LONGEST_PIECE and text.isprintable():  # one line
        yield 0, len(text), Ending.PARAGRAPH
        return
    start = line_start = searched = previous_width = 0
    while True:
        found = compiled(_LINE_END).search(text, searched, start + _LONGEST_PIECE)
        if found is None and len(text) <= start + _LONGEST_PIECE:
            yield start, len(text), Ending.PARAGRAPH
            return
        if found is None:
            cut = _quiet_place(text, start)
            yield start, cut, Ending.NONE
            start, searched = cut, max(cut, searched)
            continue
        next_start = found.end() + (found[0] == "\r" and text.startswith("\n", found.end()))
        line = text[max(line_start, found.start() - _LONGEST_PIECE) : found.start()].rstrip()
        following = text[next_start : next_start + _WIDEST_WRAP].splitlines() or [""]
        if found[0] in "\f\u2029":
            ending = Ending.PARAGRAPH
        elif found[0] == "\u2028":
            ending = Ending.LINE
        else:
            ending = _line_ending(line, following[0].rstrip(), previous_width, is_first=line_start == start)
        previous_width, line_start, searched = len(line), next_start, next_start
        if ending is not Ending.NONE and not _is_inside_inline(text, start, found.start()):
            yield start, found.start(), ending
            start, previous_width = next_start, 0


def _line_ending(line: str, following: str, previous_width: int, *, is_first: bool) -> Ending:
    this, coming = line.lstrip("> \t\xa0"), following.lstrip("> \t\xa0")
    if not this or not coming or this.startswith(("# ", "##")) or coming.startswith(("# ", "##")):
        return Ending.PARAGRAPH
    if compiled(_RULE_OR_FENCE).match(coming) or compiled(_RULE_OR_FENCE).match(this):
        return Ending.PARAGRAPH
    width = max(previous_width, len(line), len(following))
    # A wrapper would have kept the next word on this line, had there been room.
    had_room = len(line) + 1 + len(coming.split(" ")[0]) <= _SHORT_LINE_SHARE * width
    is_short = had_room or width < _NARROWEST_WRAP
    if marker := compiled(_LIST_MARKER).match(coming):
        is_in_list = is_short or is_first or this[-1] in ".:;!?" or compiled(_LIST_MARKER).match(this)
        if not marker["number"] or is_in_list:
            return Ending.LINE
    if this[0] == this[-1] == "|" or (
        is_short and this.isalpha() and coming.isalpha() and this not in word_list("open")
    ):
        return Ending.LINE
    last_word = this.rsplit(" ", 1)[-1].lower()
    runs_on = (
        this[-1] in ",-.\xad"
        or coming[0].islower()
        or last_word in word_list("open")
        or last_word in word_list("titles")
    )
    if not runs_on and (is_short or len(line) >= _WIDEST_WRAP):
        return Ending.LINE
    return Ending.NONE


def _is_inside_inline(text: str, start: int, place: int) -> bool:
    """Whether typed phones that were opened on this line are closed on the next few."""
    opening = text.rfind("[[", start, place)
    if opening < 0 or text.find("]]", opening, place) >= 0:
        return False
    closing = text.find("]]", place, place + _WIDEST_WRAP)
    return closing >= 0 and text.find("[[", place, closing) < 0


def _quiet_place(text: str, start: int) -> int:
    """Where to cut a long paragraph: between two plain words if there are any, and never inside typed phones."""
    window = (text, start + _SHORTEST_PIECE, start + _LONGEST_PIECE)
    found = compiled(r" [a-z]{2,20}(?= [a-z]{2,20} )").search(*window) or compiled(r"\S(?=\s)").search(*window)
    cut = found.end() if found else start + _LONGEST_PIECE - _SHORTEST_PIECE
    opening = text.rfind("[[", start, cut + 1)
    if opening >= 0 and (closing := text.find("]]", opening, opening + _LONGEST_INLINE)) >= 0:
        return max(cut, closing + 2)
    # Nor between the stars of a short emphasized phrase.
    if text.count("*", start, cut) and (rest := compiled(r"[\w ,']{0,200}\w\*+").match(text, cut)):
        return rest.end()
    return cut
