"""Fold typographic variants to ASCII and white space to single spaces, remembering where each character was."""

import re
import unicodedata
from functools import lru_cache

from sonorant.formats import dictionary
from sonorant.text.reading_tables import compiled, table, word_list

_LINE_BREAK = r"[ \t]*(?:\r\n|\r|\n)[ \t]*"
_IRREGULAR = (
    rf"(?P<hyphen>(?<=[a-z])[-\xad\u2010]{_LINE_BREAK}(?=[a-z]))"
    r"|(?P<space>\s*[\r\n](?:\s*>(?=[\s>]))*\s*|\s{2,}|[\t\v\f])"
    r"|(?P<escape>\x1b\[[0-9;?]{0,30}[A-Za-z])"
    r"|&(?P<entity>#\d{2,6}|#x[0-9a-fA-F]{2,5}|[a-zA-Z]{2,8});"
    r"|(?P<thousands>(?<=\d)[\u2009\u202f](?=\d{3}(?!\d)))"
    r"|[^ -~]"
)


def fold(source: str, start: int, end: int, *, literal: bool) -> tuple[str, list[int], list[int]]:
    """The folded passage, and where each of its characters starts and ends in the source."""
    pieces: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    done = start
    for found in compiled(_IRREGULAR).finditer(source, start, end):
        first, last = found.span()
        pieces.append(source[done:first])
        starts += range(done, first)
        ends += range(done + 1, first + 1)
        done = last
        folded = _replacement(found, literal)
        if found.lastgroup == "entity" and (literal or folded == found[0]):
            done = first
            continue
        if not folded and ends and unicodedata.category(source[first]) == "Mn":
            ends[-1] = last  # an accent belongs to its letter
        pieces.append(folded)
        starts += [first] * len(folded)
        ends += [last] * len(folded)
    pieces.append(source[done:end])
    starts += range(done, end)
    ends += range(done + 1, end + 1)
    return "".join(pieces), starts, ends


def _replacement(found: re.Match[str], literal: bool) -> str:
    match found.lastgroup:
        case "space":
            return " "
        case "thousands":
            return ","
        case "escape":  # a terminal's colours
            return ""
        case "hyphen":
            return "" if found[0][0] == "\xad" or (not literal and _is_broken_word(found)) else "-"
        case "entity":
            from html import unescape

            return "".join(map(fold_character, unescape(found[0])))
    return fold_character(found[0])


def _is_broken_word(hyphen: re.Match[str]) -> bool:
    """Tell "exam-/ple" from "well-/known" at the end of a line."""
    head = compiled("[^A-Za-z]").split(hyphen.string[max(0, hyphen.start() - 30) : hyphen.start()])[-1].lower()
    tail = compiled("[^a-z]").split(hyphen.string[hyphen.end() : hyphen.end() + 30])[0]
    if dictionary.contains(head + tail):
        return True
    return not (dictionary.contains(head) and dictionary.contains(tail)) and tail not in word_list("open")


@lru_cache(maxsize=2048)
def fold_character(character: str) -> str:
    """ASCII for a letter, digit or mark; nothing for what is invisible; any other character as it is."""
    if " " <= character <= "~":
        return character
    if row := table("folding").get(character):
        return row[0]
    category = unicodedata.category(character)
    if character.isspace() or category == "Cc" or character == "\u200b":
        return " "
    if category in ("Mn", "Me", "Cf") or "\U0001f3fb" <= character <= "\U0001f3ff":  # the last are skin tones
        return ""
    if category == "Nd":
        return str(unicodedata.decimal(character))
    name = unicodedata.name(character, "")
    if character in table("symbols") or "ROMAN NUMERAL" in name or "SUPERSCRIPT" in name:
        return character
    plain = unicodedata.normalize("NFKD", character)
    if "FRACTION" in name and plain[0].isdigit():
        return " " + plain  # "2½" is not twenty-one halves
    if plain != character:
        return "".join(map(fold_character, plain))
    if letter := compiled(r"LATIN (?:(CAPITAL) )?.*?LETTER (?:[A-Z]{3,} )*([A-Z]{1,2})\b").search(name):
        return letter[2] if letter[1] else letter[2].lower()
    return character
