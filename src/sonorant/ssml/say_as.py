"""The words for `<say-as>`, in the notation of `Scanner.say`. Nothing is returned for text of another shape."""

import re
from collections.abc import Callable

from sonorant.text.reading_tables import table
from sonorant.text.verbalize import calendar, numbers
from sonorant.text.verbalize.characters import character_name, lone_character

SPELLED_KINDS = ("characters", "character", "letters", "spell-out", "verbatim", "digits", "tts:char", "tts:digits")
_LONGEST_VALUE = 200
_WHOLE = r"\d{1,3}(?:,\d{3}){1,5}|\d{1,18}"
_SIGNS = {"-": "minus ", "\u2212": "minus ", "+": "plus ", "": ""}
_KEYPAD = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "22233344455566677778889999")
_KEY_NAMES = {"kp": "keypad", "ctrl": "control", "esc": "escape", "prior": "page up", "next": "page down"}


def say_as(kind: str, written: str, form: str) -> str:
    """`form` is the element's `format`."""
    verbalize = _KINDS.get(form if kind == "number" and form in _KINDS else kind)
    text = " ".join(written.split())
    return verbalize(text, form) if verbalize and 0 < len(text) <= _LONGEST_VALUE else ""


def _match(pattern: str, text: str) -> re.Match[str] | None:
    return re.fullmatch(pattern, text, re.ASCII | re.IGNORECASE)


def _cardinal(text: str, form: str) -> str:
    if form == ",":  # the mark of the fraction
        text = text.replace(".", "").replace(",", ".")
    if found := _match(rf"([-+\u2212]?) ?({_WHOLE})(\.\d+)?", text):
        return _SIGNS[found[1]] + numbers.decimal((found[2].lstrip("0") or "0") + (found[3] or ""))
    value = numbers.roman_value(text)
    return numbers.cardinal(value) if value else ""


def _ordinal(text: str, _: str) -> str:
    found = _match(rf"({_WHOLE})(?:st|nd|rd|th|\.)?", text)
    value = int(found[1].replace(",", "")) if found else numbers.roman_value(text)
    return "" if value is None else numbers.ordinal(value)


def _fraction(text: str, _: str) -> str:
    found = _match(r"(?:(\d{1,9})[ +])?(\d{1,9}) ?/ ?([1-9]\d{0,8})", text)
    return numbers.fraction(int(found[2]), int(found[3]), int(found[1]) if found[1] else None) if found else ""


def _telephone(text: str, _: str) -> str:
    dialled = text.translate(_KEYPAD)
    return numbers.telephone(dialled) if _match(r"\+?[\d ().-]*\d[\d ().-]*", dialled) else ""


def _date(text: str, form: str) -> str:
    order = "".join(dict.fromkeys(letter for letter in form.lower() if letter in "dmy"))
    if _match(r"\d{8}", text):
        order = order or "ymd"
        found = _match("".join(r"(\d{4})" if letter == "y" else r"(\d\d)" for letter in order), text)
        fields = list(found.groups()) if found else []
    else:
        fields = re.split("[-/. ]", text) if _match(r"\d{1,4}(?:[-/. ]\d{1,4}){0,2}", text) else []
    if not order and fields:
        order = (("d", "md", "mdy") if len(fields[0]) < 4 else ("y", "ym", "ymd"))[len(fields) - 1]
    if not fields or len(fields) != len(order):
        return ""
    by_name = dict(zip(order, fields, strict=True))
    year = by_name.get("y", "")
    if "d" in order and "m" in order:
        return calendar.date(int(by_name["d"]), int(by_name["m"]), year, day_first=order[0] == "d")
    months = {int(row[1]): row[0] for row in table("months").values()}
    month = months.get(int(by_name["m"])) if "m" in order else ""
    day = numbers.ordinal(int(by_name["d"])) if "d" in order else ""
    return "" if month is None else f"{month} {day} {year and calendar.written_year(year)}".strip()


def _time(text: str, _: str) -> str:
    if found := _match(r"(\d{1,3})' ?([0-5]?\d)\"", text):
        return calendar.duration(0, int(found[1]), found[2])
    found = _match(r"([01]?\d|2[0-4])(?:[:.]?([0-5]\d)(?:[:.]([0-5]\d(?:\.\d+)?))?)? ?(?:([ap])\.?(?:m\.?)?)?", text)
    return calendar.clock_time(int(found[1]), int(found[2] or 0), found[3] or "0", found[4] or "") if found else ""


def _key(text: str, _: str) -> str:
    """A key as speech-dispatcher names it: "control_a", "kp-enter", "f5"."""
    parts = re.findall(r"[A-Za-z]+|[0-9]{1,3}|(?<=[-_])[-_]$|^[-_]$|[^-_\s]", text)
    return " ".join(
        numbers.cardinal(int(part))
        if part.isascii() and part.isdigit()
        else spelled(part)
        if len(part) == 1
        else _KEY_NAMES.get(part.lower(), part.lower())
        for part in parts
    )


def spelled(character: str) -> str:
    return lone_character(character) or character_name(character)


_KINDS: dict[str, Callable[[str, str], str]] = {
    "cardinal": _cardinal,
    "number": _cardinal,
    "ordinal": _ordinal,
    "fraction": _fraction,
    "telephone": _telephone,
    "date": _date,
    "time": _time,
    "tts:key": _key,
}
