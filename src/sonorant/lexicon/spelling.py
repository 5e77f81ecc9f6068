"""From a spelling to American phones: dictionary, then morphs, then letter-to-sound."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from sonorant.core.package_data import data_lines, data_path
from sonorant.core.words import Morph, MorphKind
from sonorant.formats.dictionary import contains, default_form, ends_in_ay, look_up
from sonorant.lexicon.affixes import VOWEL_LETTERS, attach, demote, suffixes_of
from sonorant.lexicon.lexicon_files import Phones
from sonorant.lexicon.morphs import Morphs, build_from_morphs, find_morphs

LONGEST_WORD = 32  # letters; a longer run is said in pieces, which keeps the time linear
_PIECE_LETTERS = 16
_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_UNDECOMPOSED = {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ð": "th", "þ": "th", "ł": "l", "đ": "d", "\u0131": "i"}
_APOSTROPHES = "\u2018\u2019\u02bc`\u00b4"
# What accents say about the sound, for words that the dictionary lacks even without them.
_ACCENTED_SOUNDS = ((r"ée?(?=s?$)", "ay"), ("ñ", "ny"), ("ç", "s"), ("š", "sh"), ("[čć]", "ch"), ("ž", "zh"))


class Pronunciation(NamedTuple):
    phones: Phones
    morphs: Morphs
    source: str


def fold(text: str) -> str:
    """Lower case, without accents."""
    text = text.lower()
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", "".join("'" if letter in _APOSTROPHES else letter for letter in text))
    return "".join(_UNDECOMPOSED.get(letter, letter) for letter in letters.lower() if not unicodedata.combining(letter))


def pieces_of(text: str) -> list[str]:
    """The spellings in any string that can be said one at a time; none if it has no Latin letter or digit."""
    spelling = fold(text)
    if not text.isascii() and (accented := unicodedata.normalize("NFC", text.lower())).removesuffix("s") in _accented():
        return [accented]
    is_french = not text.isascii() and re.search(_ACCENTED_SOUNDS[0][0], accented)
    if (ends_in_ay(spelling) if is_french else contains(spelling)) or (
        spelling.isalpha() and text.isascii() and len(spelling) <= LONGEST_WORD
    ):
        return [spelling]
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.lower())
        for accented, plain in _ACCENTED_SOUNDS:
            text = re.sub(accented, plain, text)
    pieces = []
    for run in re.findall(r"[a-z][a-z']*|[0-9]", fold(text)):
        if run.isdigit():
            pieces.append(_DIGITS[int(run)])
        elif len(run) <= LONGEST_WORD:
            pieces.append(run)
        else:
            run = run.replace("'", "")
            pieces += [run[start : start + _PIECE_LETTERS] for start in range(0, len(run), _PIECE_LETTERS)]
    return pieces


@cache
def _accented() -> dict[str, Phones]:
    return {
        word: tuple(phones) for word, *phones in map(str.split, data_lines(data_path(__file__, "data/accented.txt")))
    }


def joined(parts: list[Pronunciation]) -> Pronunciation:
    phones = tuple(phone for part in parts for phone in part.phones)
    morphs = tuple(morph for part in parts for morph in part.morphs)
    return Pronunciation(phones, morphs, " and ".join(dict.fromkeys(part.source for part in parts)))


def with_ending(stem: Pronunciation, ending: str) -> Pronunciation:
    """Add 's, 'll or another inflection."""
    suffix = next(suffix for suffix in suffixes_of(" " + ending) if suffix.spelling == ending)
    _, tail = attach("", stem.phones, suffix) or ((), ())
    return Pronunciation(stem.phones + tail, (*stem.morphs, Morph(ending, suffix.morph_kind, len(tail))), stem.source)


def letter_names(letters: str) -> Pronunciation:
    """The names of letters from a to z, with the main stress on the last."""
    names = [look_up(letter + ".")[0] for letter in letters]
    names[:-1] = map(demote, names[:-1])
    morphs = tuple(Morph(letter, MorphKind.ROOT, len(name)) for letter, name in zip(letters, names, strict=True))
    return Pronunciation(tuple(phone for name in names for phone in name), morphs, "letter name")


def pronounce_spelling(spelling: str) -> Pronunciation:
    """Pronounce one of `pieces_of`."""
    if form := default_form(spelling):
        return Pronunciation(*form, "dictionary")
    if not spelling.isascii() and (listed := _accented().get(stem := spelling.removesuffix("s"))):
        root = Pronunciation(listed, (Morph(stem, MorphKind.ROOT, len(listed)),), "dictionary")
        return root if stem == spelling else with_ending(root, "s")
    if spelling.endswith("'") and not spelling.endswith("in'"):
        return pronounce_spelling(spelling.rstrip("'"))
    stem, apostrophe, ending = spelling.rpartition("'")
    if apostrophe and ending in ("s", "ll", "d", "ve", "re"):
        inner = pronounce_spelling(stem)
        source = "morphs" if inner.source == "dictionary" else inner.source
        return with_ending(inner._replace(source=source), "'" + ending)
    if covering := build_from_morphs(spelling):
        return Pronunciation(covering.phones, covering.morphs, "morphs")
    if VOWEL_LETTERS.intersection(spelling):
        from sonorant.lexicon.letter_to_sound import guess

        if phones := guess(spelling):
            return Pronunciation(phones, find_morphs(spelling, phones), "letter-to-sound")
    return letter_names(spelling.replace("'", ""))
