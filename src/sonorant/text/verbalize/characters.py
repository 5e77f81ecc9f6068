"""The names of letters, marks and emoji."""

import unicodedata

from sonorant.text.reading_tables import compiled, table
from sonorant.text.verbalize import numbers

_SPACES = {" ": "space", "\t": "tab", "\xa0": "no break space"}
_NAME_NOISE = (
    r"^(?:GREEK|LATIN) (?:SMALL|CAPITAL) LETTER |\bSMALL LETTER |^VULGAR FRACTION | SIGN$"
    r"|^(?:HEAVY|BLACK|WHITE) (?=\w+ \w)"  # these tell the weight of ink, not a colour
)


def letters(written: str) -> str:
    """The ASCII letters of a token, one by one."""
    return " ".join([letter for letter in written.upper() if "A" <= letter <= "Z"])


def character_name(character: str) -> str:
    """Our name for a character, or else Unicode's; nothing if it has none."""
    if character.isascii() and character.isalnum():
        return numbers.digits(character) if character.isdigit() else character.upper()
    if row := table("symbols").get(character):
        return row[0]
    if character in _SPACES:
        return _SPACES[character]
    name = compiled(_NAME_NOISE).sub("", unicodedata.name(character, "")).replace("LAMDA", "LAMBDA")
    if name.startswith("CJK"):
        return "Chinese character"
    parts = compiled(r"[A-Z]+|\d+").findall(name)
    return " ".join(
        numbers.decimal(part) if part.isdigit() else part if len(part) == 1 else part.lower() for part in parts
    )


def lone_character(written: str) -> str:
    """The name of a character that stands alone, with any accents; nothing if `written` is more than that."""
    character = unicodedata.normalize("NFC", written.rstrip("\ufe0f"))
    if len(character) != 1 or character == "\ufeff":
        return ""
    if character == ".":
        return "dot"
    plain = unicodedata.normalize("NFKC", character)
    if "\u2160" <= character <= "\u217f" and (value := numbers.roman_value(plain)):
        return numbers.cardinal(value)
    is_styled = len(plain) == 1 and plain.isascii() and plain.isalnum() and unicodedata.category(character) != "No"
    return character_name(plain if is_styled else character)
