"""Cardinals, ordinals, decimals, fractions, years and strings of digits."""

from sonorant.text.reading_tables import compiled, table

_SCALES = ("thousand", "million", "billion", "trillion", "quadrillion", "quintillion")
_MOST_DIGITS = 3 * len(_SCALES) + 3
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}


def _name(value: int) -> str:
    return table("numbers")[str(value)][0]


def cardinal(value: int) -> str:
    if value < 0:
        return "minus " + cardinal(-value)
    if value < 20:
        return _name(value)
    if value < 100:
        head, rest = _name(value - value % 10), value % 10
    elif value < 1000:
        head, rest = _name(value // 100) + " hundred", value % 100
    else:
        scale = min((len(str(value)) - 1) // 3, len(_SCALES))
        count, rest = divmod(value, 1000**scale)
        head = f"{cardinal(count)} {_SCALES[scale - 1]}"
    return f"{head} {cardinal(rest)}" if rest else head


def ordinal(value: int) -> str:
    head, space, last = cardinal(value).rpartition(" ")
    return head + space + next((row[1] for row in table("numbers").values() if row[0] == last), last + "th")


def digits(written: str, zero: str = "zero") -> str:
    return " ".join([zero if digit == "0" else table("numbers")[digit][0] for digit in written])


def decimal(written: str) -> str:
    """An unsigned number as written, with or without commas and a point. "007" and very long ones go by digit."""
    whole, point, part = written.replace(",", "").replace(" ", "").partition(".")
    is_code = whole.startswith("0") or len(whole) > _MOST_DIGITS or not whole
    spoken = digits(whole) if is_code else cardinal(int(whole))
    return f"{spoken} point {digits(part)}".strip() if point else spoken


def fraction(numerator: int, denominator: int, whole: int | None = None) -> str:
    if denominator == 1:
        name = "over one"
    elif denominator == 2:
        name = "half" if numerator == 1 else "halves"
    else:
        name = "quarter" if denominator == 4 else ordinal(denominator)
        name = name.removeprefix("one ") if denominator in (100, 1000) else name
        name += "" if numerator == 1 else "s"
    if whole is None:
        return f"{cardinal(numerator)} {name}"
    count = ("an" if name.startswith(("eigh", "eleven")) else "a") if numerator == 1 else cardinal(numerator)
    return f"{cardinal(whole)} and {count} {name}"


def in_pairs(written: str) -> str:
    """As house and room numbers are said: "one oh five", "twelve hundred", "sixteen twenty"."""
    if written[0] == "0" or len(written) > 4:
        return digits(written)
    head, tail = divmod(int(written), 100)
    if not head or int(written) % 1000 == 0:
        return cardinal(int(written))
    return f"{cardinal(head)} {'hundred' if tail == 0 else two_digits(tail)}"


def two_digits(value: int) -> str:
    """The second half of a year or a time: "oh five", "thirty"."""
    return cardinal(value) if value >= 10 else "oh " + digits(str(value), zero="oh")


def year(value: int) -> str:
    return cardinal(value) if value % 1000 < 10 or not 100 < value < 10_000 else in_pairs(str(value))


def pluralized(spoken: str) -> str:
    if spoken.endswith("y"):
        return spoken[:-1] + "ies"
    return spoken + ("es" if spoken.endswith("x") else "s")


def telephone(written: str) -> str:
    groups = compiled(r"\d+").findall(written)
    spoken = [digits(group) for group in groups]
    area = 1 if groups[:1] == ["1"] else 0
    if groups[area : area + 1] in (["800"], ["900"]) and len(groups) != 2 - 2 * area:
        spoken[area] = cardinal(int(groups[area]))
    return ("plus " if written.startswith("+") else "") + " | ".join(spoken)


def roman_value(numeral: str) -> int | None:
    """The value of a well-formed Roman numeral."""
    numeral = numeral.upper()
    if not numeral or not compiled("M{0,3}(C[MD]|D?C{0,3})(X[CL]|L?X{0,3})(I[XV]|V?I{0,3})").fullmatch(numeral):
        return None
    values = [_ROMAN[letter] for letter in numeral]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
