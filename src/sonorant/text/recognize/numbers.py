"""Numbers by themselves: cardinals, decimals, ordinals, fractions, years and decades."""
# ruff: noqa: RUF001  (typographic marks are the subject here)

from sonorant.text.reading_tables import table, word_list
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize import numbers

# Groups of three, or the Indian "12,34,567"; a list such as "1,2,3" is neither.
# Spaces group digits only before "000", which cannot be a number of its own.
_GROUPED = r"[1-9]\d{0,2}(?:,\d{3}){1,11}|[1-9]\d?(?:,\d\d){1,2},\d{3}|[1-9]\d{0,2}(?: \d{3}){0,3} 000"
INTEGER = rf"(?:(?:{_GROUPED})(?!\d)|\d+)"
NUMBER = rf"(?:{INTEGER}(?:\.\d+)?|\.\d+)"
FRACTION = r"(?:(\d{1,6})(?: +|-))?([1-9]\d{0,2})([/⁄])([1-9]\d{0,3})(?![\d/]|[.,]\d)"
_LONGEST_UNGROUPED = 9  # digits; more, with no commas, is a code


def number(scan: Scanner) -> bool:
    if scan.literal and (found := scan.match(r"\d+(?=\.\d+\.\d)|(?<=\d\.)\d+")):
        return scan.say(numbers.decimal(found[0]), found.end())
    found = scan.match(NUMBER) if "," not in scan.audible else scan.match(r"\d*\.\d+|\d+")
    assert found
    written = found[0]
    if written.isdigit() and len(written) > _LONGEST_UNGROUPED and not written.endswith("00000"):
        return scan.say(numbers.digits(written), found.end())
    scan.say(numbers.decimal(written), found.end())
    if not scan.literal and (power := scan.match(r"[eE]([-+]?)(\d{1,3})\b")) and ("." in written or len(written) == 1):
        sign = "minus " if power[1] == "-" else ""
        scan.say(f"times ten to the {sign}{numbers.ordinal(int(power[2]))}", power.end())
    return True


def bare_decimal(scan: Scanner) -> bool:
    """As in ".5", but not "p.5" or "...5"."""
    return starts_bare_decimal(scan) and number(scan)


def starts_bare_decimal(scan: Scanner) -> bool:
    return scan.position != scan.quiet_period and scan.match(r"(?<![\w.)])\.\d") is not None


def ordinal(scan: Scanner) -> bool:
    found = scan.match(r"(\d{1,3}(?:,\d{3}){1,4}|\d{1,12})(?:(?i:st|nd|rd|th)(s?)(?![A-Za-z])|[ºª]()(?![CF]))")
    return bool(found and scan.say(numbers.ordinal(int(found[1].replace(",", ""))) + (found[2] or ""), found.end()))


def plural(scan: Scanner) -> bool:
    """As in "the 1980s", "her 40s" and "747s"; "30s" after "for" is a time."""
    found = scan.match(r"([1-9]\d{0,3}|00)'?s\b")
    if not found or ("'" not in found[0] and len(found[1]) < 4 and scan.cue() in word_list("before a duration")):
        return False
    if "'" in found[0] and not found[1].endswith("0"):
        return False
    spoken = numbers.year(int(found[1])) if len(found[1]) == 4 else numbers.in_pairs(found[1])
    spoken = {"00": "two thousand", "100": "hundred", "1000": "thousand"}.get(found[1], spoken)
    return scan.say(numbers.pluralized(spoken), found.end())


def fraction(scan: Scanner) -> bool:
    found = read_fraction(scan)
    if not found:
        return False
    suffix = scan.match(r"(?i:ths?|rds?|nds?)\b", found[1])
    return scan.say(found[0], suffix.end() if suffix else found[1])


def read_fraction(scan: Scanner) -> tuple[str, int] | None:
    """The words and the end of a fraction here. "5/3" and "2016/17" are not taken for fractions."""
    found = scan.match_whole(FRACTION)
    if not found or scan.character(scan.position - 1) == "/":
        return None
    whole, numerator, denominator = found[1], int(found[2]), int(found[4])
    is_likely = numerator < denominator and (denominator <= 100 or numerator < 10 or denominator == 1000)
    if found[3] == "/" and (not is_likely or (whole and len(whole) > 3)):
        return None
    return numbers.fraction(numerator, denominator, int(whole) if whole else None), found.end()


def year(scan: Scanner) -> bool:
    if found := scan.match(r"(?<=')0\d\b(?![.,:]\d)"):
        return scan.say(numbers.two_digits(int(found[0])), found.end())
    found = scan.match(r"(?:1\d|20)\d\d(?!\d|[.,]\d{1,3}\b)|[1-9]\d{2,3}(?= ?(?:BCE?|AD|CE|B\.C|A\.D)\b)")
    if not found or (scan.cue() not in word_list("before a year") and _is_count(scan, int(found[0]), found.end())):
        return False
    scan.say(numbers.year(int(found[0])), found.end())
    if short := scan.match_whole(r"[-–/](0\d)(?![\d/-])"):  # "2004-05"
        scan.say("to " + numbers.digits(short[1], zero="oh"), short.end())
    elif (season := scan.match_whole(r"/(\d\d|\d{4})\b")) and (int(season[1]) - int(found[0])) % 100 == 1:
        scan.skip(season.start(1))  # "2016/17"
    return True


def _is_count(scan: Scanner, value: int, end: int) -> bool:
    if value in (1024, 2048) or scan.match(r" ?[=+*×^] ?\d", end) or scan.before() in ("=", "+", "*", "×"):
        return True
    ranged = scan.match(r" ?[-–] ?\d+ ?([A-Za-z]+)", end)
    if ranged and ranged[1] in table("units") and table("units")[ranged[1]][2] in ("any", "letter"):
        return True
    following = ranged[1] if ranged else scan.word_after(end)
    is_plural = following.islower() and following.endswith("s") and following not in word_list("not plural")
    if not is_plural and following not in word_list("counted"):
        return False
    return value < 1900 or following in word_list("counted") or scan.cue() in word_list("before a count")
