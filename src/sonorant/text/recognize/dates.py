"""Dates and times of day."""
# ruff: noqa: RUF001  (typographic marks are the subject here)

import re

from sonorant.text.reading_tables import table, word_list
from sonorant.text.recognize.marks import pass_period
from sonorant.text.scanner import Scanner
from sonorant.text.verbalize import calendar, numbers
from sonorant.text.verbalize.characters import letters

_DAY = r"(3[01]|[12]\d|0?[1-9])(st|nd|rd|th|ST|ND|RD|TH)?"
_NO_MORE = r"(?![\w%]|[.,:/]\d)"
_YEAR = rf"((?:1\d|2[01])\d\d){_NO_MORE}"
_MERIDIEM = r" ?([AaPp])(?:[Mm]|\. ?[Mm])(?![A-Za-z])"


def month_first(scan: Scanner) -> bool:
    """As in "Jan. 5, 2020", "May 5-7" and "Sept 1999"."""
    found = scan.match(r"([A-Za-z]{3,9})\b( ?\.)?")
    if not found or not (row := table("months").get(found[1].lower())):
        return False
    written, name = found[1], row[0]
    is_short = written.lower() != name.lower()
    if found[2] and (not is_short or "." in scan.audible):
        return False
    day = scan.match(rf"[ -]{_DAY}{_NO_MORE}", found.end())
    if day and not day[2] and scan.word_after(day.end()) in word_list("counted"):
        day = None
    has_year = scan.match(rf"(?: ?,)? {_YEAR}", day.end() if day else found.end())
    if (
        written.islower()
        and written in word_list("months or words")
        and not (has_year or (day and (day[2] or found[2])))
    ):
        return False
    if not day and not has_year:
        is_word = written.lower() in word_list("months or words") and not (found[2] and _is_among_months(scan, found))
        if not is_short or is_word or not written.istitle():
            return False
        scan.say(name, found.end(1))
        return pass_period(scan)
    scan.say(name if is_short else written, found.end())
    if day:
        scan.skip(day.start(1))
        scan.say(numbers.ordinal(int(day[1])), day.end())
        last = scan.match_whole(rf" ?[-–] ?{_DAY}{_NO_MORE}(?! [A-Z][a-z]{{2}}| ?[ap]\.?m)")
        if last and int(last[1]) > int(day[1]):
            scan.skip_spaces()
            scan.say("to " + numbers.ordinal(int(last[1])), last.end())
    return _year_of_date(scan)


def _is_among_months(scan: Scanner, found: re.Match[str]) -> bool:
    """Tell "in Jan." from "I met Jan."."""
    later = scan.match(r"(?:,| and| or| to| ?[-–]) ?([A-Z][a-z]{2,8})\b", found.end())
    neighbours = (later[1] if later else "", scan.before().rstrip(".,"), scan.before(2).rstrip(".,"))
    return scan.cue() in word_list("before a month") or any(
        each.istitle() and each.lower() in table("months") for each in neighbours
    )


def day_first(scan: Scanner) -> bool:
    """As in "5 May 2020", "5-7 May" and "05-Jan-20"."""
    found = scan.match_whole(rf"{_DAY}(?: ?[-–] ?{_DAY})?(?: of |[ -]?)([A-Za-z]{{3,9}})(?![A-Za-z'])")
    if not found or not (row := table("months").get(found[5].lower())):
        return False
    written, name = found[5], row[0]
    has_year = scan.match(rf"(?: ?[.,])?[ -]?{_YEAR}|-\d\d\b", found.end())
    if not has_year:
        is_word = written.islower() and written in word_list("months or words") and not found[2]
        is_label = scan.cue() in word_list("numbered") or scan.match(rf" {_DAY}\b", found.end())
        if is_word or is_label:
            return False
    spoken = ("" if scan.cue() == "the" else "the ") + numbers.ordinal(int(found[1]))
    if found[3]:
        spoken += " to the " + numbers.ordinal(int(found[3]))
    scan.say(spoken + " of", max(found.end(group) for group in range(1, 5)))
    scan.skip(found.start(5))
    scan.say(name, found.end())
    if short_year := scan.match(r"-(\d\d)\b"):
        return scan.say(calendar.written_year(short_year[1]), short_year.end())
    if written.lower() != name.lower():
        pass_period(scan)
        if has_year and (period := scan.match_whole(r" ?\.")):
            scan.skip(period.end())
    return _year_of_date(scan)


def _year_of_date(scan: Scanner) -> bool:
    if found := scan.match_whole(rf"(?: ?,)?[ -]?{_YEAR}"):
        scan.skip(found.start(1))
        scan.say(numbers.year(int(found[1])), found.end())
    return True


def numeric_date(scan: Scanner) -> bool:
    """The month comes first, as in the United States, unless the numbers rule that out."""
    if found := scan.match_whole(r"([12]\d{3})([-/.])(\d\d?)\2(\d\d?)(?:T(?=\d\d:)|(?!\w|[-/.]\d))"):
        spoken = calendar.date(int(found[4]), int(found[3]), found[1], day_first=True)
    elif found := scan.match_whole(r"(\d\d?)([-/.])(\d\d?)\2([12]\d{3}|\d\d)(?!\w|[-/.]\d)"):
        first, second, year = int(found[1]), int(found[3]), found[4]
        if len(year) == 2 and (found[2] == "." or (found[2] == "-" and len(found[0]) < 8)):
            return False  # a version, or a team's record
        spoken = calendar.date(second, first, year) or calendar.date(first, second, year, day_first=True)
    elif (found := scan.match_whole(rf"(\d\d?)/(\d\d?){_NO_MORE}")) and _is_day_of_year(scan, found):
        spoken = calendar.date(int(found[2]), int(found[1]))
    else:
        return False
    if spoken and scan.cue() == "the":
        spoken = spoken.removeprefix("the ")
    return bool(spoken) and scan.say(spoken, found.end())


def _is_day_of_year(scan: Scanner, found: re.Match[str]) -> bool:
    """Tell "due 3/4" from "on 3/4 of the days"."""
    return scan.cue() in word_list("before a date") and scan.word_after(found.end()) not in ("of", "inch", "cup")


def time(scan: Scanner) -> bool:
    found = scan.match_whole(
        rf"(2[0-4]|[01]?\d)(?:([:.])([0-5]\d)(?::([0-5]\d)(\.\d+)?)?)?(?:{_MERIDIEM}|(?![\d%]|[:.]\d))"
    )
    if not found:
        return False
    hour, meridiem = int(found[1]), found[6]
    if meridiem and hour > 12:
        meridiem = meridiem if found[3] else ""
    if not meridiem and found[2] != ":":
        return False
    if found[4] and not meridiem and not _is_time_of_day(scan, found.end()):
        return scan.say(calendar.duration(hour, int(found[3]), found[4] + (found[5] or "")), found.end())
    cues = (scan.cue(), scan.word_after(found.end()))
    if not meridiem and not found[4] and any(each in word_list("before a length of time") for each in cues):
        # It may be minutes and seconds, or hours and minutes.
        later = numbers.two_digits(int(found[3])) if int(found[3]) else "zero zero"
        return scan.say(f"{numbers.cardinal(hour)} {later}", found.end())
    seconds = (found[4] or "0") + (found[5] or "")
    scan.say(calendar.clock_time(hour, int(found[3] or 0), seconds, meridiem or ""), found.end())
    if meridiem and "." in found[0][-3:]:
        pass_period(scan)
    elif (zone := scan.match(r" ?([A-Z]{2,4})\b")) and zone[1] in word_list("time zones"):
        scan.skip_spaces()
        scan.say(letters(zone[1]), zone.end())
    return True


def _is_time_of_day(scan: Scanner, end: int) -> bool:
    is_stamp = scan.before()[:1].isdigit() or scan.character(end) == "Z"
    return is_stamp or scan.cue() == "at" or scan.word_after(end) in word_list("time zones")
