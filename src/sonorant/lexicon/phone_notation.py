"""Phones as people write them: ARPAbet, MITalk's symbols and IPA."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from sonorant.core.onsets import is_onset
from sonorant.core.phones import PHONES
from sonorant.core.words import TypedPhone
from sonorant.lexicon.lexicon_files import is_vowel, read_lines
from sonorant.lexicon.typed_timing import NotationError as NotationError
from sonorant.lexicon.typed_timing import read_timing

_STRESS_MARKS = {"'": "1", "‘": "1", "’": "1", "ˈ": "1", '"': "2", "“": "2", "”": "2", "ˌ": "2"}  # noqa: RUF001
_IPA_STRESS = {"1": "ˈ", "2": "ˌ"}  # noqa: RUF001
_BOUNDARIES = "*-.|+"


@cache
def _section(name: str) -> dict[str, str]:
    lines = read_lines("notation.txt")
    rows = {}
    for line in lines[lines.index(f"[{name}]") + 1 :]:
        if line[0] == "[":
            break
        symbol, meaning = line.split(None, 1)
        rows[symbol] = meaning
    return rows


def to_ipa(phones: Sequence[str], accent: str = "american") -> str:
    """A word in IPA, with each stress mark before the longest onset that English allows."""
    symbols = _section("ipa out") | (_section("ipa out, british") if accent == "british" else {})
    written = [symbols.get(phone) or symbols.get(bare := phone.rstrip("012"), bare) for phone in phones]
    for place, phone in enumerate(phones):
        if mark := _IPA_STRESS.get(phone[-1]):
            start = place
            while start and not is_vowel(phones[start - 1]) and is_onset(phones[start - 1 : place], marginal=False):
                start -= 1
            if not any(map(is_vowel, phones[max(start - 4, 0) : start])) and start <= 4:
                start = 0
            written[start] = mark + written[start]
    return "".join(written)


def looks_like_ipa(text: str) -> bool:
    """Plain letters could be IPA too, but are far more often a word; so they need slashes."""
    if len(text) > 2 and text[0] + text[-1] in ("//", "[]"):
        return True
    return any(
        "\u0250" <= letter <= "\u036f" or letter in "æðŋθᵻᵊøœħβχǀǁǂǃⱱ" for letter in unicodedata.normalize("NFC", text)
    )


def parse_phones(text: str) -> tuple[TypedPhone, ...]:
    """Phones in any of the notations, each with an optional `<ms>`, `<ms,Hz>` or `<,Hz>` after it."""
    text = text.strip()
    return parse_ipa(text) if looks_like_ipa(text) else parse_symbols(text)


def parse_symbols(text: str) -> tuple[TypedPhone, ...]:
    """ARPAbet or MITalk's symbols, with spaces between them."""
    phones: list[TypedPhone] = []
    group_start, stress = 0, ""
    for token in re.findall(r"<[^<>]*>|[A-Za-z]+[012]?|\S", text):
        if len(token) > 1 and token[0] == "<":
            _set_timing(phones, group_start, token)
        elif token in _STRESS_MARKS or token in ("1", "2"):
            stress = _STRESS_MARKS.get(token, token)
        elif token not in _BOUNDARIES and token.upper() != "AXP":
            name = token.rstrip("012").upper()
            symbols = _section("mitalk").get(name, name).split()
            digit = token[len(name) :]
            if any(symbol.rstrip("0") not in PHONES for symbol in symbols):
                advice = f"; for IPA write [[/{text[:40]}/]]" * text.islower()
                raise NotationError(f"{token[:20]!r} is not an ARPAbet or MITalk symbol{advice}")
            if digit and not any(PHONES[symbol.rstrip("0")].is_vowel for symbol in symbols):
                raise NotationError(f"{token!r} is a consonant, and takes no stress digit")
            group_start = len(phones)
            stress = _append(phones, symbols, digit or stress)
    return _complete(phones)


def parse_ipa(text: str) -> tuple[TypedPhone, ...]:
    """As in English text: r, e, o and a are the English phonemes, and a sound that English lacks is itself."""
    from sonorant.lexicon.english_ipa import english_phones

    return _complete(english_phones(text, _section("ipa in")))


def _append(phones: list[TypedPhone], symbols: list[str], stress: str) -> str:
    """Add the symbols; return the stress if no vowel has taken it."""
    for symbol in symbols:
        bare = symbol.rstrip("0")
        if PHONES[bare].is_vowel and stress:
            symbol, stress = bare + stress, ""
        phones.append(TypedPhone(symbol))
    return stress


def _set_timing(phones: list[TypedPhone], start: int, token: str) -> None:
    """One symbol may stand for two phones (AXR, YU), which share its duration."""
    if not phones:
        raise NotationError(f"{token[:20]!r} should follow a phone, as <ms>, <ms,Hz> or <,Hz>")
    duration_ms, pitch_hz = read_timing(token)
    share_ms = duration_ms and duration_ms / (len(phones) - start)
    phones[start:] = [TypedPhone(phone.symbol, share_ms, pitch_hz) for phone in phones[start:]]


def english_symbol(symbol: str) -> str:
    """A symbol of `Word.phones`, or for a sound of the IPA the English one that can stand in its place."""
    bare = symbol.rstrip("012")
    if bare in PHONES:
        return symbol
    from sonorant.core.ipa import english_like, phone_named

    return english_like(phone_named(bare, bare != symbol)).symbol + symbol[len(bare) :]


def _complete(phones: list[TypedPhone]) -> tuple[TypedPhone, ...]:
    """Give every vowel a digit. If none is marked as stressed, the stress rules choose among the unmarked."""
    if not phones:
        raise NotationError("there are no phones")
    english = [english_symbol(phone.symbol) for phone in phones]
    unmarked = [place for place, symbol in enumerate(english) if symbol in PHONES and PHONES[symbol].is_vowel]
    primary = None
    if unmarked and not any(phone.symbol[-1] in "12" for phone in phones):
        from sonorant.lexicon.stress import derive

        derived = derive(english).phones
        ruled = next(place for place, symbol in enumerate(derived) if symbol[-1] == "1")
        primary = min(unmarked, key=lambda place: abs(place - ruled))
    for place in unmarked:
        phones[place] = replace(phones[place], symbol=phones[place].symbol + ("1" if place == primary else "0"))
    return tuple(phones)


def parse_respelling(text: str) -> tuple[str, ...]:
    """A newspaper respelling, such as "SEE-kwul", with capitals for the stress; nothing for any other text."""
    syllables = text.split("-")
    is_marked = any(len(syllable) > 1 and syllable.isupper() for syllable in syllables) and not text.isupper()
    if not is_marked or not all(each.isalpha() and set(each.lower()) & set("aeiouy") for each in syllables):
        return ()
    table = _section("respelling")
    keys = "|".join(sorted(table, key=len, reverse=True))
    pattern = rf"(?P<long>(?<![aeiou])[aeiou](?=[^aeiouwyhr]e$))|(?<=[aeiouy][^aeiouy])e$|(?P<key>{keys})"
    phones = []
    for syllable in syllables:
        letters = re.sub(r"([^aeiou])\1", r"\1", syllable.lower())
        for match in re.finditer(pattern, letters):
            key = match["key"] or (match["long"] and match["long"] + "_e")
            if key == "y" and letters[match.end() : match.end() + 1] not in tuple("aeiou"):
                key = "igh"
            for symbol in table.get(key, "").split():
                phones.append(symbol + str(int(syllable.isupper())) if PHONES[symbol].is_vowel else symbol)
    return tuple(phones) if any(map(is_vowel, phones)) else ()
