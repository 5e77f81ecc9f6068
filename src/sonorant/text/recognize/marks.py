"""The marks that make pauses and end sentences."""

from functools import cache

from sonorant.core.words import Punctuation
from sonorant.text.reading_tables import table, word_list
from sonorant.text.scanner import Scanner


def plain_mark(scan: Scanner) -> bool:
    """The fast path, for a silent mark between a word and a space."""
    place = scan.position
    mark = scan.text[place]
    if (
        scan.level
        or mark not in ",.;:!?"
        or scan.character(place + 1) != " "
        or not scan.character(place - 1).isalnum()
        or (mark == "!" and not (scan.character(place - 1).isalpha() and scan.character(place - 2).isalpha()))
    ):
        return False
    if place != scan.quiet_period:
        scan.pause(_pause_of(mark))
    return scan.skip(place + 1)


@cache
def _pause_of(mark: str) -> Punctuation:
    return Punctuation(table("symbols")[mark][2])


def begins_sentence(scan: Scanner, at: int) -> bool:
    """Whether the word after this place has a capital that only the start of a sentence would explain."""
    found = scan.match(r"[\"')\]]* +[\"'(\[]*([A-Z][a-z]*)\b(?! ?\.)", at)
    return found is not None and found[1] in word_list("starters")


def pass_period(scan: Scanner, *, may_end_sentence: bool = True) -> bool:
    """Deal with the period, if there is one, after the abbreviation or initial that was just read."""
    found = scan.match(r" ?\.(?!\.)")
    if found and not (may_end_sentence and begins_sentence(scan, found.end())):
        scan.quiet_period = found.end() - 1
    return True
