"""Money and measures."""
# ruff: noqa: RUF001  (typographic marks are the subject here)

from sonorant.text.reading_tables import table, word_list
from sonorant.text.recognize.marks import pass_period
from sonorant.text.recognize.numbers import NUMBER, read_fraction, starts_bare_decimal
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize import amounts, numbers

_CURRENCY = r"[A-Z]{0,2}\$|[A-Z]{3}|Rs\.?|[£€¥₹₩₽₪₿₺₦₱₫₴฿]"
_SCALE = r"(?: ?(?i:(thousand|million|billion|trillion|lakh|crore|bn|mn|tn|mln))|([kKmMbBT]|MM)| ([MBb]))\b"
_UNIT = r"(?:(?:sq|cu)\.? ?)?(?:fl\.? oz|[°º] ?[CF]\b|[A-Za-zμΩ]{1,5}(?:[23²³](?!\d))?|[%‰°¢€£$Ω])"
_UNITS = rf"({_UNIT})(?:/({_UNIT}))?(?![A-Za-z\d&]|'[a-z])"
_LONGEST_QUOTATION = 600  # characters


def money(scan: Scanner) -> bool:
    """A currency, then its amount: "$3.45", "EUR 20", "£5-10m"."""
    found = scan.match_whole(rf"({_CURRENCY}) ?(-?)({NUMBER})(?:{_SCALE})?")
    if not found or found[1].rstrip(".") not in table("currencies"):
        return False
    currency = found[1].rstrip(".")
    opening = "minus " if found[2] else ""
    amount, scale, end = found[3], found[4] or found[5] or found[6], found.end()
    if upper := scan.match_whole(rf"[-–]({NUMBER})(?:{_SCALE})?(?![\w-])", end):
        opening += f"{numbers.decimal(amount)} {amounts.scale_word(scale)} to "
        amount, scale, end = upper[1], upper[2] or upper[3] or upper[4], upper.end()
    if repeated := scan.match(r" (?:dollars|euros|pounds)\b", end):  # "$5 dollars"
        end = repeated.end()
    spoken = amounts.money(amount, currency, scale, is_modifier=_is_modifier(scan, end) and not repeated)
    scan.say(opening + spoken, end)
    rate = scan.match_whole(r" ?/ ?([A-Za-z]+)\b")
    if rate and (rate[1].islower() or rate[1] in table("units")):
        scan.skip_spaces()
        scan.say("per " + (amounts.unit_name(rate[1], is_plural=False) or rate[1]), rate.end())
    return True


def _is_modifier(scan: Scanner, end: int) -> bool:
    """Before a noun the unit is singular: "a $5 bill", "a 10 km race"."""
    following = scan.word_after(end)
    is_article = scan.cue() in ("a", "an") and not scan.words[-1].is_letter
    return is_article and following != "" and following not in word_list("open")


def measure(scan: Scanner) -> bool:
    """An amount, then its unit or currency: "5 kg", "1/2 tsp", "60 km/h", "20 €"."""
    if height := scan.match_whole(r"(\d)['′] ?(1[01]|\d)(?:\"|''|″|′′|(?![\w']))"):
        spoken = f"{amounts.measure(height[1], 'ft')} {amounts.measure(height[2], 'in')}"
        return scan.say(spoken, height.end())
    if _angle(scan) or _duration(scan):
        return True
    found = scan.match(NUMBER)
    assert found
    fraction = read_fraction(scan)
    end = fraction[1] if fraction else found.end()
    if _marked_length(scan, fraction[0] if fraction else numbers.decimal(found[0]), end):
        return True
    if kitchen := scan.match_whole(r" (c\.|pts?\.?) ([a-z]+)", end):
        name = "cup" if kitchen[1] == "c." else "pint" * (kitchen[2] in word_list("pints of"))
        if name and len(found[0]) < 3 and kitchen[2] not in word_list("open") - {"of"}:
            is_one = " and " not in fraction[0] if fraction else found[0] == "1"
            scan.say(fraction[0] if fraction else numbers.decimal(found[0]), end)
            scan.skip(kitchen.start(1))
            return scan.say(name + "s" * (not is_one), kitchen.end(1))
    unit = scan.match_whole(rf"([ -]?){_UNITS}", end)
    if unit and unit[3] and not amounts.unit_name(unit[3]):
        unit = scan.match_whole(rf"([ -]?)({_UNIT})()(?=/)", end)
    if not unit:
        return False
    symbol = unit[2]
    if symbol in table("currencies") and not fraction:
        return not scan.match(r" ?\d", unit.end()) and scan.say(amounts.money(found[0], symbol), unit.end())
    if symbol == "m" and not unit[1] and scan.word_after(unit.end()) in word_list("millions of"):
        return scan.say(numbers.decimal(found[0]) + " million", unit.end())
    if symbol == "m" and not unit[1] and scan.cue() in word_list("before millions"):
        return False
    if not amounts.unit_name(symbol) or not (unit[3] or _is_unit_here(scan, symbol, found[0], unit[1], unit.end())):
        return False
    is_part = fraction is not None and " and " not in fraction[0]
    is_singular = is_part or (found[0] == "1" and not fraction) or unit[1] == "-" or _is_modifier(scan, unit.end())
    scan.say(fraction[0] if fraction else numbers.decimal(found[0]), end)
    scan.skip(unit.start(2))
    spoken = amounts.unit_name(symbol, is_plural=not is_singular)
    scan.say(spoken + (" per " + amounts.unit_name(unit[3], is_plural=False) if unit[3] else ""), unit.end())
    while per := scan.match_whole(rf"/(?:({NUMBER}) ?)?({_UNIT}|[a-z]{{3,6}})(?![A-Za-z\d])"):
        name = amounts.unit_name(per[2], is_plural=per[1] not in (None, "1")) or per[2] * (per[2] in word_list("per"))
        if not name:
            break
        scan.say(f"per {numbers.decimal(per[1]) if per[1] else ''} {name}", per.end())
    if scan.match(r"\. [a-z(]|\.,|\. \d+ (?:in|oz|min|sec)\b"):
        pass_period(scan)
    return True


def _marked_length(scan: Scanner, amount: str, end: int) -> bool:
    """The mark of inches or feet, unless it may close a quotation."""
    mark = scan.match_whole(r"(\"|″)(?!\w)|(\"|″)(?=x)|(['′])(?= ?x ?\d| (?:tall|long|wide|high|deep)\b)", end)
    if not mark:
        return False
    earlier = scan.text[max(0, scan.position - _LONGEST_QUOTATION) : scan.position]
    last_quote = earlier.rfind('"')
    if mark[0] == '"' and last_quote >= 0 and earlier[last_quote - 1 : last_quote] in ("", " ", "(", "["):
        return False
    following = scan.word_after(mark.end())
    is_modifier = following.islower() and following not in word_list("open") | word_list("after a length")
    is_part = "/" in scan.text[scan.position : end] and " and " not in amount
    is_singular = amount == "one" or is_part or (is_modifier and scan.cue() != "to")
    scan.say(amount, end)
    return scan.say(amounts.unit_name("ft" if mark[3] else "in", is_plural=not is_singular), mark.end())


def old_money(scan: Scanner) -> bool:
    """Shillings and pence: "3s. 6d."."""
    found = scan.match_whole(r"(1?\d)s\.? ?(1[01]|\d)d\b")
    if not found:
        return False
    shillings, pence = int(found[1]), int(found[2])
    spoken = f"{numbers.cardinal(shillings)} shilling{'s' * (shillings != 1)} {numbers.cardinal(pence)}"
    scan.say(f"{spoken} {'penny' if pence == 1 else 'pence'}", found.end())
    return pass_period(scan)


def short_time(scan: Scanner) -> bool:
    """As in "5m ago" and "3w later"."""
    found = scan.match(r"(\d{1,3}) ?([smhdwy])(?= )")
    if not found or scan.word_after(found.end()) not in word_list("after a time"):
        return False
    if found[2] == "m" and scan.word_after(found.end()) != "ago":  # "100 m later" may be a distance
        return False
    if found[2] == "s" and found[1].endswith("0") and scan.cue() in ("the", "her", "his", "their", "my"):
        return False
    return scan.say(amounts.measure(found[1], {"m": "min", "w": "wk", "y": "yr"}.get(found[2], found[2])), found.end())


def times_per(scan: Scanner) -> bool:
    """As in "3x/day" and "2x daily"."""
    found = scan.match_whole(r"(\d{1,2})[x×](?:/([a-z]{1,6})\b|(?= (?:daily|weekly|monthly|a day|a week|per)\b))")
    period = (
        found
        and found[2]
        and (amounts.unit_name(found[2], is_plural=False) or found[2] * (found[2] in word_list("per")))
    )
    if not found or (found[2] and not period):
        return False
    count = "once" if found[1] == "1" else f"{numbers.decimal(found[1])} times"
    return scan.say(f"{count} per {period}" if period else count, found.end())


def bare_decimal_measure(scan: Scanner) -> bool:
    return starts_bare_decimal(scan) and measure(scan)


def _is_unit_here(scan: Scanner, symbol: str, amount: str, gap: str, end: int) -> bool:
    """A symbol that is also a word or a letter needs more than a number before it."""
    if scan.character(scan.position - 1).isalpha() and len(symbol) == 1 and symbol.isalpha():
        return scan.character(scan.position - 1) == "x"  # "2x4m", but not the code "B2A"
    row = table("units").get(symbol)
    match row[2] if row else "any":
        case "joined":
            return not gap or (symbol == "in" and scan.match(r"\. [a-z]|\.,| ?[x×)]| \(\d", end) is not None)
        case "letter":
            is_name = gap and scan.match(r"\.? [A-Z]|-[A-Za-z]", end) and symbol.isupper()
            return not is_name and scan.cue() not in word_list("numbered") and scan.cue() not in word_list("lettered")
        case "small":
            return not gap and len(amount) <= 2
        case "decimal":
            return "." in amount and scan.cue() not in word_list("numbered")
    return True


def _angle(scan: Scanner) -> bool:
    found = scan.match_whole(
        r"(\d{1,3}(?:\.\d+)?)° ?(?:(\d\d?)['′] ?(?:(\d\d?(?:\.\d+)?)(?:\"|''|″|′′) ?)?)?([NSEW]\b)?"
    )
    if not found or not (found[2] or found[4]):
        return False
    parts = [
        amounts.measure(value, unit) for value, unit in zip(found.groups(), ("°", "min", "s"), strict=False) if value
    ]
    direction = table("directions")[found[4]][0] if found[4] else ""
    return scan.say(" ".join([*parts, direction]), found.end())


def _duration(scan: Scanner) -> bool:
    """As in "1h30m" and "2m 15s", where "m" is not meters."""
    found = scan.match(r"(?:(\d{1,3}) ?h ?)?(\d\d?) ?m(?:in)?(?: ?(\d\d?(?:\.\d+)?) ?s)?\b")
    if not found or not (found[1] or found[3]):
        return False
    values = zip(found.groups(), ("h", "min", "s"), strict=True)
    return scan.say(" ".join(amounts.measure(value, unit) for value, unit in values if value), found.end())
