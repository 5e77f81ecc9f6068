"""Dates, times of day and lengths of time."""

from sonorant.text.reading_tables import table
from sonorant.text.verbalize import numbers
from sonorant.text.verbalize.amounts import measure


def date(day: int, month: int, year: str = "", *, day_first: bool = False) -> str:
    """The words for a date, or nothing if no calendar has it."""
    row = next((row for row in table("months").values() if int(row[1]) == month), None)
    if row is None or not 1 <= day <= int(row[2]):
        return ""
    spoken = f"the {numbers.ordinal(day)} of {row[0]}" if day_first else f"{row[0]} {numbers.ordinal(day)}"
    return f"{spoken} {written_year(year)}" if year else spoken


def written_year(year: str) -> str:
    return numbers.two_digits(int(year)) if len(year) == 2 else numbers.year(int(year))


def clock_time(hour: int, minute: int, seconds: str = "0", meridiem: str = "") -> str:
    """`meridiem` is "a", "p" or nothing."""
    parts = [numbers.cardinal(hour)]
    if minute:
        parts.append(numbers.two_digits(minute))
    elif not meridiem:
        parts.append("o'clock" if 1 <= hour <= 12 else "hundred")
    if float(seconds):
        parts.append("and " + _seconds(seconds))
    if meridiem:
        parts.append(meridiem.upper() + " M")
    return " ".join(parts)


def duration(hours: int, minutes: int, seconds: str) -> str:
    opening = measure(str(hours), "h") if hours else ""
    return f"{opening} {measure(str(minutes), 'min')} and {_seconds(seconds)}".strip()


def _seconds(written: str) -> str:
    return measure(written[1:] if written[0] == "0" and written[1:2].isdigit() else written, "s")
