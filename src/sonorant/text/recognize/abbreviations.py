"""Abbreviations, read by what stands around them."""

from sonorant.text.reading_tables import table, word_list
from sonorant.text.recognize.marks import begins_sentence, pass_period
from sonorant.text.recognize.plain import DATE_OR_TIME
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize.characters import letters


def dotted_letters(scan: Scanner) -> bool:
    """As in "U.S.A.", "e.g." and "J.K."."""
    found = scan.match_whole(r"(?:[A-Z](?:\.[A-Z]){1,9}|[a-z](?:\.[a-z]){1,3})(?!\w|\.\w)")
    if not found:
        return False
    scan.say(letters(found[0]), found.end())
    return pass_period(scan, may_end_sentence=found[0] not in ("e.g", "i.e"))


def weekday_range(scan: Scanner) -> bool:
    """As in "Mon-Fri"."""
    found = scan.match_whole(r"([MTWFS][a-z]{2,4})\.? ?[-\u2013] ?([MTWFS][a-z]{2,4})\b")
    rows = [table("abbreviations").get(day.lower()) for day in found.groups()] if found else []
    days = [row[0] for row in rows if row and row[1] == "weekday"]
    return bool(found and len(days) == 2 and scan.say(" to ".join(days), found.end()))


def direction(scan: Scanner) -> bool:
    """A point of the compass, where a wind, a distance or a road's number shows it to be one."""
    found = scan.match(r"(?<![\w.])[NSEW]{1,3}(?![\w'&/-]|\. ?[A-Z]\.)")
    if not found or found[0] not in table("directions"):
        return False
    earlier = scan.before(2).lower().rstrip(".")
    is_road = scan.before()[-1:].isdigit() and (
        earlier in word_list("roads") or scan.before().startswith(("I-", "US-"))
    )
    is_far = scan.cue() in ("miles", "mile", "kilometers", "kilometer") and scan.word_after(found.end()) == "of"
    is_wind = any(word.text.lower() in word_list("before a direction") for word in scan.words[-3:] if scan.cue())
    is_wind = is_wind and scan.cue() in {*word_list("before a direction"), "the", "from", "to"}
    is_plain = len(found[0]) > 1 and scan.match(r" (?:winds?|corner|side)\b", found.end()) is not None
    return (is_road or is_far or is_wind or is_plain) and scan.say(table("directions")[found[0]][0], found.end())


def abbreviation(scan: Scanner) -> bool:
    found = scan.match(r"([A-Za-z]{1,6})(?![\w-]|'(?!s\b))( ?\.(?![a-z.]))?")
    row = found and table("abbreviations").get(found[1].lower())
    if not found or not row or scan.character(scan.position - 1) in "/_\\'" or _is_inside_token(scan):
        return False
    written, has_period = found[1], bool(found[2])
    expansion, kind, spelling = row
    if not has_period and spelling == "word" and not (kind == "weekday" and scan.match(DATE_OR_TIME, found.end())):
        return False
    if written.isupper() and not has_period and spelling != "any":
        return False
    if kind == "place or title":
        street, title = expansion.split("/")
        expansion, kind = (street, "other") if _is_street(scan, written, found.end()) else (title, "title")
    elif not _fits(scan, kind, written, found.end(), is_word=spelling == "word"):
        return False
    scan.say(written if expansion == "=" else expansion, found.end(1))
    if kind == "last" and scan.match(r"\. [A-Z]"):
        return True
    return pass_period(scan, may_end_sentence=kind not in ("title", "joining"))


def _is_inside_token(scan: Scanner) -> bool:
    before = scan.character(scan.position - 1)
    return before.isalnum() or (before == "." and scan.character(scan.position - 2).islower())


def _fits(scan: Scanner, kind: str, written: str, end: int, *, is_word: bool) -> bool:
    has_capital = written[0].isupper()
    precedes_name = scan.word_after(end)[:1].isupper()
    match kind:
        case "number":
            if (len(written) == 1 and has_capital) or (written == "no" and scan.cue() in word_list("before no")):
                return False
            return bool(scan.match(r" ?#?\d| [IVX]{2,}\b", end) or (len(written) > 2 and scan.match(r" [IVX]\b", end)))
        case "title" if is_word:
            return has_capital and precedes_name and not begins_sentence(scan, end)
        case "title":
            return precedes_name or (has_capital and not scan.before()[-1:].isdigit()) or written in ("mr", "mrs")
        case "place" if is_word:
            return scan.position < scan.address_end or (has_capital and (_follows_name(scan) or scan.cue() == "and"))
        case "weekday":
            is_dated = scan.match(r",? (?:\d|[A-Z][a-z]{2,8}\.? \d)", end) is not None
            is_cued = scan.cue() in word_list("before a weekday") and (
                written != "Sun" or scan.cue() in ("on", "next", "last", "every")
            )
            return has_capital and (not is_word or ((is_dated or is_cued) and scan.cue() != "the"))
        case "joining" if len(written) == 1:
            return precedes_name and not has_capital
        case "latin":
            return not has_capital
    return True


def _follows_name(scan: Scanner) -> bool:
    previous = scan.before()
    if previous[:1].isdigit():
        return previous.endswith(("st", "nd", "rd", "th"))
    return previous[:1].isupper() and previous[-1].isalpha() and previous not in word_list("starters")


def _is_street(scan: Scanner, written: str, end: int) -> bool:
    """Tell "Elm St." from "St. Louis", and "Ocean Dr." from "Dr. Jones"."""
    following = scan.word_after(end)
    is_saint = written.lower() == "st"
    if scan.position < scan.address_end:
        return True
    if not following[:1].isupper() or begins_sentence(scan, end):
        return _follows_name(scan) or (is_saint and following.lower() not in word_list("saints"))
    if following in ("N", "S", "E", "W", "NW", "NE", "SW", "SE", "North", "South", "East", "West"):
        return _follows_name(scan) and not scan.match(r" [NSEW]\. [A-Z]", end)
    is_second_word = len(scan.words) == 1
    return is_saint and _follows_name(scan) and not is_second_word and following.lower() not in word_list("saints")
