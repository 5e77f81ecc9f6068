"""Numbers that point somewhere or give a score: verses, footnotes, "page 3/10" and rows of stars."""

import unicodedata

from sonorant.core.words import Punctuation
from sonorant.text.reading_tables import table, word_list
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize import numbers

_VERSE = r"([1-9]\d{0,2}):([1-9]\d{0,2})(?![\d:]|\.\d| ?[AaPp]\.?[Mm]\b)"


def verse(scan: Scanner) -> bool:
    """As in "1 Cor. 13:4-7"."""
    found = scan.match_whole(rf"(?:([123]|I{{1,3}}) ?)?([A-Z][a-z]{{1,13}})\.? (?={_VERSE})")
    row = found and table("books").get(found[2].lower())
    if not found or not row or (found[1] and row[1] != "numbered"):
        return False
    if found[1]:
        scan.say(numbers.ordinal(int(found[1]) if found[1].isdigit() else len(found[1])), found.end(1))
    scan.skip(found.start(2))
    scan.say(row[0], found.end() - 1)
    lead = " "
    while place := scan.match_whole(f"({lead}){_VERSE}"):
        if ";" in place[1] or "," in place[1]:
            scan.pause(Punctuation.COMMA)
        spoken = f"{numbers.decimal(place[2])} {numbers.decimal(place[3])}"
        scan.skip(place.start(2))
        scan.say("to " * (place[1] in "-\u2013") + spoken, place.end())
        if last := scan.match_whole(r"[-\u2013](\d{1,3})(?![\d:])"):
            scan.say(f"to {numbers.decimal(last[1])}", last.end())
        lead = r"[;,] |[-\u2013]"
    return True


def out_of(scan: Scanner) -> bool:
    """A slash that makes no fraction: "page 3/10", "rated 4/5" and a blood pressure."""
    found = scan.match_whole(r"(\d{1,4}(?:\.\d)?) ?/ ?([1-9]\d{0,3})(?![\w/]|[.,]\d)")
    if not found or scan.character(scan.position - 1) == "/":
        return False
    first, second, cue, following = float(found[1]), int(found[2]), scan.cue(), scan.word_after(found.end())
    cues = {word.text.lower() for word in scan.words[-3:]} if cue else set()
    is_pressure = following == "mmHg" or "pressure" in cues or "BP" in (scan.before().rstrip(":"), scan.before(2))
    if is_pressure and 30 <= second < first < 300 and found[1].isdigit():
        scan.say(f"{numbers.in_pairs(found[1])} over {numbers.in_pairs(found[2])}", found.end())
        if following == "mmHg":
            scan.skip_spaces()
            scan.say(table("units")[following][1], scan.position + len(following))
        return True
    if first > second or (following in table("units") and following != "in") or following in word_list("in fractions"):
        return False
    is_scale = second in (5, 10, 100) and (first == second or "." in found[1] or bool(cues & word_list("scores")))
    is_scored = second not in (2, 3, 4, 8) and not word_list("scores").isdisjoint((cue, following))
    if cue in word_list("counted off") and found[1].isdigit():
        link = "of"
    elif is_scored or (is_scale and cue not in word_list("before a date")):
        link = "out of"
    else:
        return False
    return scan.say(f"{numbers.decimal(found[1])} {link} {numbers.decimal(found[2])}", found.end())


def footnote(scan: Scanner) -> bool:
    """A raised or bracketed number that clings to the end of a sentence or a word."""
    found = scan.match_whole(
        r"(?<=[A-Za-z\")])([.,;:!?]?\"?)(?:([⁰¹²³⁴-⁹]{1,3})(?![⁰¹²³⁴-⁹A-Za-z])|\[(\^?)(\d{1,3})\](?![\w(]))"
    )
    stem = scan.before().rstrip('.,;:!?"')
    if not found or not (found[1] or found[3] or (found[2] and len(stem) > 3 and stem.isalpha())):
        return False
    mark = found[1].rstrip('"')
    is_quiet = scan.position == scan.quiet_period
    scan.pause(Punctuation.GROUP)
    scan.say(f"footnote {numbers.decimal(found[4] or unicodedata.normalize('NFKC', found[2]))}", found.end())
    while further := scan.match(r"\[\^?(\d{1,3})\]"):
        scan.say(f"and {numbers.decimal(further[1])}", further.end())
    scan.pause(Punctuation(table("symbols")[mark][2]) if mark and not is_quiet else Punctuation.GROUP)
    return True


def stars(scan: Scanner) -> bool:
    found = scan.match("([★⭐]{1,10})(☆{0,9})(?![★☆⭐])")
    if not found or len(found[0]) < 2:
        return False
    whole = f"out of {numbers.cardinal(len(found[0]))} " * bool(found[2])
    return scan.say(f"{numbers.cardinal(len(found[1]))} {whole}stars", found.end())
