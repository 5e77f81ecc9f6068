"""Numbers that name a thing and do not count it: telephones, versions, serial numbers, houses, postal codes."""

from sonorant.text.reading_tables import compiled, table, word_list
from sonorant.text.recognize.marks import pass_period
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize import numbers

_TELEPHONE = (
    r"(?:(?:\+?1[-. ]?)?(?:\(\d{3}\) ?|\d{3}[-. ])\d{3}[-. ]\d{4}"  # North America
    r"|\+\d{1,3}(?:[-. ]?\(\d{1,4}\))?(?:[-. ]\d{1,8}){2,5}|\+\d{1,3} ?\d{7,12}"
    r"|\(?0\d{2,4}\)? \d{3,4} ?\d{3,4}"  # Britain
    r"|1-8\d\d(?=-[A-Z])"
    r"|(?P<local>[2-9]\d\d-\d{4}))(?!\w|[-.,]\d)"
)


def telephone(scan: Scanner) -> bool:
    found = scan.match_whole(_TELEPHONE)
    if not found:
        return False
    if found["local"] and scan.cue() not in word_list("before digits"):
        is_range = found[0].endswith("00") or (found[0][4] == "1" and found[0][2] == "0" == found[0][-1])
        if is_range or (found[0][0] in "89" and found[0][4:6] == "10"):
            return False
    return scan.say(numbers.telephone(found[0]), found.end())


def version(scan: Scanner) -> bool:
    """As in "3.11.7", and the network address "192.168.0.1"."""
    found = scan.match(r"\d{1,8}(?:\.\d{1,8}){2,12}(?!\d)")
    if not found:
        return False
    parts = found[0].split(".")
    port = scan.match(r":(\d{1,5})(?!\d)", found.end())
    if len(parts) == 4 and all(int(part) < 256 for part in parts) and (port or max(map(len, parts)) == 3):
        spoken = " dot ".join(map(numbers.digits, parts))
        return scan.say(f"{spoken} colon {numbers.digits(port[1])}" if port else spoken, (port or found).end())
    return scan.say(" point ".join(map(numbers.decimal, parts)), found.end())


def serial(scan: Scanner) -> bool:
    """Three or more groups of digits, as on a book or a card; also "0x1F"."""
    if found := scan.match(r"0[xX][0-9A-Fa-f]+\b|(?=\d+[a-f]+\d+[a-f]+\d)[\da-f]{7,64}\b"):
        spoken = (numbers.digits(each) if each.isdigit() else each.upper() for each in found[0])
        return scan.say(" ".join(spoken), found.end())
    found = scan.match_whole(r"\d+(?:-\d+){2,20}(?![.,]?\d)|\d{5}-\d{4}\b|[3-6]\d{3}(?: \d{4}){3}\b")
    if not found:
        return False
    groups = compiled("[- ]").split(found[0])
    is_score = max(map(len, groups)) <= 2 and len(groups) <= 4 and scan.cue() not in word_list("before digits")
    return scan.say(" | ".join(map(numbers.decimal if is_score else numbers.digits, groups)), found.end())


def digit_string(scan: Scanner) -> bool:
    """A number after "ZIP code" or "PIN" is said digit by digit, and after "room" or "flight" in pairs."""
    found = scan.match(r"\d{3,}(?![.,]?\d)")
    if not found:
        return False
    cues = [word.text.lower() for word in scan.words[-4:] if scan.cue()]
    while cues and cues[-1] in ("is", "was", "number", "in", "with"):
        cues.pop()
    cue = cues[-1] if cues else ""
    is_isbn = cues[-4:] == list("isbn")
    if is_isbn or (cue in word_list("before digits") and scan.word_after(found.end()) not in word_list("counted")):
        return scan.say(numbers.digits(found[0]), found.end())
    is_flight = compiled(r"[A-Z]{2,3}").fullmatch(scan.before()) and scan.before(2).lower() == "flight"
    if len(found[0]) <= 4 and (is_flight or scan.cue() in word_list("before pairs")):
        return scan.say(numbers.in_pairs(found[0]), found.end())
    return False


def house_number(scan: Scanner) -> bool:
    """As in "1600 N. Elm St."."""
    found = scan.match(
        r"(\d{1,5})[A-Z]? (?:([NSEW]|[NS][EW])\.? )?((?:(?:[A-Z][a-z]+|\d{1,3}[a-z]{2})\.? ){1,3}[A-Za-z]+)"
    )
    if not found or (len(found[1]) == 4 and scan.cue() in ("in", "since", "by")):
        return False
    names = list(compiled(r"\w+").finditer(scan.text, *found.span(3)))
    street = next((name for name in names[1:] if name[0].lower() in word_list("streets")), None)
    if street is None or (street[0].islower() and street[0] not in table("abbreviations")):
        return False
    scan.say(numbers.in_pairs(found[1]), found.end(1))
    if found[2] and found.start(2) == found.end(1) + 1:
        scan.skip(found.start(2))
        scan.say(table("directions")[found[2]][0], found.end(2))
        pass_period(scan, may_end_sentence=False)
    scan.address_end = street.end() if street[0] not in ("St", "Dr") or names[0][0] not in ("The", "A") else -1
    return True


def state_and_zip(scan: Scanner) -> bool:
    found = scan.match(r"([A-Z]{2}) (\d{5})(?![.,]?\d)")
    if not found or found[1] not in table("states") or not scan.before().rstrip(",").istitle():
        return False
    scan.say(table("states")[found[1]][0], found.end(1))
    scan.skip(found.start(2))
    return serial(scan) or scan.say(numbers.digits(found[2]), found.end())
