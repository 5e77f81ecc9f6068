"""Sums of money and measures."""

from sonorant.text.reading_tables import compiled, table
from sonorant.text.verbalize import numbers

_SCALE_WORDS = {"k": "thousand", "m": "million", "b": "billion", "t": "trillion"}
_LENGTHS = "mm|cm|m|km|in|ft|yd|mi"
_POWERS = {"sq": "square", "2": "square", "²": "square", "cu": "cubic", "3": "cubic", "³": "cubic"}


def scale_word(written: str | None) -> str:
    """The word for "k", "bn" or "Million"."""
    lower = (written or "").lower()
    return _SCALE_WORDS[lower[0]] if 0 < len(lower) <= 3 else lower


def money(amount: str, currency: str, scale: str | None = None, *, is_modifier: bool = False) -> str:
    """`currency` is a key of currencies.tsv. A modifier stands before a noun: "a five dollar bill"."""
    one, many, one_minor, many_minor = table("currencies")[currency]
    if is_modifier:
        many, many_minor = one, one_minor
    whole, _, part = amount.partition(".")
    if scale or (part and (len(part) > 2 or one_minor == "-")):
        return f"{numbers.decimal(amount)} {scale_word(scale)} {many}"
    whole = whole.lstrip("0")
    minor = int(part.ljust(2, "0"))
    parts = [f"{numbers.decimal(whole or '0')} {one if whole == '1' else many}"] if whole or not minor else []
    if minor:
        parts.append(f"{numbers.cardinal(minor)} {one_minor if minor == 1 else many_minor}")
    return " and ".join(parts)


def unit_name(symbol: str, *, is_plural: bool = True) -> str:
    """The name of a unit such as "kg", "m²" or "sq ft"; nothing if it is not one."""
    units = table("units")
    if row := units.get(symbol.replace(" ", "").replace(".", "")):
        return row[is_plural]
    found = compiled(rf"(sq|cu)\.? ?({_LENGTHS})|({_LENGTHS}|s)([23²³])").fullmatch(symbol)
    if not found or not (row := units.get(found[2] or found[3])):
        return ""
    if found[3] == "s":
        return f"{row[is_plural]} {'squared' if _POWERS[found[4]] == 'square' else 'cubed'}"
    return f"{_POWERS[found[1] or found[4]]} {row[is_plural]}"


def measure(amount: str, symbol: str) -> str:
    return f"{numbers.decimal(amount)} {unit_name(symbol, is_plural=amount != '1')}"
