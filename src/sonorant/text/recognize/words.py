"""Runs of letters: words, single letters, acronyms and the parts of identifiers."""

import unicodedata

from sonorant.formats import dictionary
from sonorant.text.reading_tables import compiled, table, word_list
from sonorant.text.recognize.informal import unstretched
from sonorant.text.recognize.marks import pass_period
from sonorant.text.recognize.plain import LONGEST_WORD, STRETCHED, has_vowel
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize.acronyms import is_spelled
from sonorant.text.verbalize.characters import letters

_WORD = r"[A-Za-z]+(?:'[A-Za-z]+)*"
# "parseHTTPHeader" is parse, HTTP, Header; "URLs" and "McCoy" are whole.
_IDENTIFIER_PART = r"(?:[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|(?:Ma?c(?=[A-Z][a-z]))?[A-Z]?[a-z]+)(?:'[A-Za-z]+)*"


def idiom(scan: Scanner) -> bool:
    """Tokens with a reading of their own, such as "24/7" and "w/o"."""
    found = scan.match_whole(r"(?:\w{1,3}/\w{0,2}|\d{3}\([a-z]\)|Ph\.D|[A-Z]#)(?![\w/])")
    row = found and table("idioms").get(found[0].lower())
    if not found or not row:
        return False
    scan.say(row[0], found.end())
    return pass_period(scan) if "." in found[0] else True


def word(scan: Scanner) -> bool:
    found = scan.match(_WORD)
    assert found
    written = found[0]
    stem = written.partition("'")[0]
    if not scan.literal and (spelling := _respelled(scan, written, found.end())) != written:
        scan.write(spelling, found.end())
    elif len(stem) > 1 and not stem[1:].islower() and not stem.isupper() and not _is_one_word(stem):
        for part in compiled(_IDENTIFIER_PART).finditer(scan.text, *found.span()):
            scan.position = part.start()
            _say_part(scan, part[0], part.end(), is_alone=False)
    else:
        _say_part(scan, written, found.end(), is_alone=True)
    if scan.literal and written.lower() in word_list("titles"):
        pass_period(scan, may_end_sentence=False)
    return True


def _respelled(scan: Scanner, written: str, end: int) -> str:
    """With its accents if they may tell how it is said, or without the letters that stretch it."""
    if len(written) > LONGEST_WORD or scan.character(scan.position - 1).isalnum() or scan.character(end).isalnum():
        return written
    source = unicodedata.normalize("NFC", scan.original(scan.position, end))
    if len(source) == len(written) > 1 and source[1:].islower() and compiled("\xe9e?s?$").search(source):
        return written if dictionary.ends_in_ay(written.lower()) else source
    is_stretched = compiled(STRETCHED).search(written.lower()) and (written.isupper() or written[1:].islower())
    return unstretched(written) if is_stretched and (len(written) > 4 or not written.isupper()) else written


def _is_one_word(mixed_case: str) -> bool:
    """Such as "YouTube" and "DeVries", but not "CDs" or "setUp"."""
    is_name = compiled(r"(?:[A-Z][a-z]+|[ie])[A-Z][a-z]+").fullmatch(mixed_case)
    return bool(is_name) and dictionary.contains(mixed_case.lower())


def _say_part(scan: Scanner, written: str, end: int, *, is_alone: bool) -> None:
    stem, apostrophe, clitic = written.partition("'")
    if len(stem) > 2 and stem[-1] == "s" and stem[:-1].isupper() and not clitic:
        stem, clitic = stem[:-1], "s"
    if apostrophe and (clitic.lower() != "s" or written.lower() in word_list("contractions")):
        _write(scan, written, end)
    elif len(stem) == 1:
        _single_letter(scan, written, end, is_alone=is_alone)
    elif _is_spelled_here(scan, stem, end):
        scan.say(letters(stem) + ("'s" if clitic else ""), end)
    else:
        _write(scan, written, end)


def _write(scan: Scanner, written: str, end: int) -> None:
    for start in range(0, len(written), LONGEST_WORD):
        piece = written[start : start + LONGEST_WORD]
        if piece.strip("'"):
            scan.write(piece.strip("'"), scan.position + len(piece))
    scan.skip(end)


def _is_spelled_here(scan: Scanner, stem: str, end: int) -> bool:
    lower = stem.lower()
    if scan.literal and _is_abbreviation(lower):
        return True  # the dictionary would expand it
    if not stem.isupper():
        return lower in word_list("spelled") or (not has_vowel(lower) and not _is_interjection(lower))
    if len(stem) == 2 and "&" in (scan.character(end), scan.character(scan.position - 1)):
        return True
    if lower in word_list("words or initials"):
        return not _is_among_capitals(scan, end)
    if len(stem) > 4 and has_vowel(lower) and _is_among_capitals(scan, end):
        return False
    return is_spelled(lower)


def _is_abbreviation(lower: str) -> bool:
    if month := table("months").get(lower):
        return lower != month[0].lower() and lower not in word_list("months or words")
    return lower in table("abbreviations") and table("abbreviations")[lower][2] != "word"


def _is_interjection(lower: str) -> bool:
    return compiled(r"h+m+|m+h?m{2,}|mhm|s+h{2,}|ps+t|[bg]r{2,}|z{3,}|tsk|pf+t|nth").fullmatch(lower) is not None


def _is_among_capitals(scan: Scanner, end: int) -> bool:
    """Whether a neighbour is an ordinary word in capitals, so that capitals here mean nothing."""
    for neighbour in (scan.before().rstrip(",.:;!?"), scan.word_after(end)):
        lower = neighbour.lower().partition("'")[0]
        if len(neighbour) > 1 and neighbour.isupper() and lower.isalpha() and not is_spelled(lower):
            return lower not in word_list("acronyms")
    return False


def _single_letter(scan: Scanner, written: str, end: int, *, is_alone: bool) -> None:
    if is_alone and written in ("a", "A", "I", "i") and _is_article_or_pronoun(scan, written, end):
        scan.write(written, end)
        return
    if written == "n" and scan.character(scan.position - 1) == "'" and not scan.literal:  # "rock 'n' roll"
        scan.say("and", end)
        return
    is_initial = written.isupper() and scan.character(scan.position - 1) in ' ("-.' and not _is_label(scan)
    scan.say(written[0].upper() + written[1:].lower(), end)
    if is_initial:
        pass_period(scan)


def _is_label(scan: Scanner) -> bool:
    """Whether the letter here names the thing before it: "vitamin C", "plan B"."""
    return scan.before().lower() in word_list("lettered") or scan.before().lower() in word_list("numbered")


def _is_article_or_pronoun(scan: Scanner, written: str, end: int) -> bool:
    before, previous = scan.character(scan.position - 1), scan.before()
    end = scan.markup.get(end, end)  # the star that closes "*I*" is no sign of multiplication
    before = " " if before == "_" and scan.position < scan.emphasis_end else before
    if before.isdigit() or before in "/_&.\\" or scan.match(r"[\d/_&]| ?[=+*<>^] |-(?![a-z]{2})", end):
        return False
    following = scan.word_after(end)
    if written == "I":
        is_initial = scan.match(r" ?\. [A-Z]", end) and (not previous or not previous[0].islower())
        return not is_initial
    if written == "i":
        return len(following) > 1 and following not in ("in", "is")
    if before == "-":
        return written == "a" and scan.character(end) == "-"  # "rent-a-car"
    if not scan.match(r" +[^ ,.;:)?!]|\.\.\.|-", end) or following in word_list("after a letter"):
        return False
    if len(following) == 1 and (len(previous) == 1 or written + following in ("ab", "AB")):
        return False
    if written == "a" or scan.at_sentence_start or not previous[-1:].isalnum():
        return True
    return not _is_label(scan) and previous[0].isupper() and following[:1].isupper()  # in a title
