"""Affixes, and what happens to spelling and sound where one joins a stem (MITalk chapters 3 and 5)."""

from functools import cache, lru_cache
from typing import NamedTuple

from sonorant.core.words import MorphKind
from sonorant.lexicon.lexicon_files import Phones, is_vowel, read_lines

VOWEL_LETTERS = frozenset("aeiouy")
_SIBILANTS = frozenset({"S", "Z", "SH", "ZH", "CH", "JH"})
_VOICELESS = frozenset({"P", "T", "K", "F", "TH", "S", "SH", "CH"})
_KINDS = {"prefix": MorphKind.PREFIX, "bound": MorphKind.BOUND_SUFFIX}
_SHORT_VOWELS = {"a": "AE", "e": "EH", "i": "IH", "o": "AA", "y": "IH"}


class Affix(NamedTuple):
    """A row of data/affixes.txt."""

    spelling: str
    kind: str
    stem_classes: str
    stress: str
    sounds: str

    @property
    def morph_kind(self) -> MorphKind:
        return _KINDS.get(self.kind, MorphKind.NEUTRAL_SUFFIX)

    def forms(self) -> tuple[Phones, ...]:
        return _forms(self.sounds)


@cache
def _forms(sounds: str) -> tuple[Phones, ...]:
    sounds = {"<s>": "IH0 Z / Z / S", "<ed>": "IH0 D / D / T"}.get(sounds, sounds)
    return tuple(tuple(form.split()) for form in sounds.split("/"))


@cache
def _affixes() -> dict[str, list[Affix]]:
    """Longest first, by the letter at the word's edge: "-g" for -ing, "u-" for un-."""
    affixes: dict[str, list[Affix]] = {}
    for line in sorted(read_lines("affixes.txt"), key=lambda line: -line.index(" ")):
        name, kind, stem_classes, stress, sounds = line.split(None, 4)
        edge = name[0] + name[-1]
        affixes.setdefault(edge, []).append(Affix(name.strip("-"), kind, stem_classes, stress, sounds))
    return affixes


def suffixes_of(spelling: str) -> list[Affix]:
    tail = spelling[1:]
    return [suffix for suffix in _suffixes_ending(tail[-2:]) if tail.endswith(suffix.spelling)]


@lru_cache(maxsize=1024)
def _suffixes_ending(letters: str) -> list[Affix]:
    return [suffix for suffix in _affixes().get("-" + letters[-1:], ()) if letters.endswith(suffix.spelling[-2:])]


def prefixes_of(spelling: str) -> list[Affix]:
    candidates = _affixes().get(spelling[:1] + "-", ())
    return [prefix for prefix in candidates if spelling[:-3].startswith(prefix.spelling)]


def suffix_named(spelling: str) -> Affix | None:
    return next((suffix for suffix in suffixes_of(" " + spelling) if suffix.spelling == spelling), None)


def stem_spellings(spelling: str, suffix: Affix) -> list[str]:
    """How the stem may be spelled when it stands alone, likeliest first."""
    ending = suffix.spelling
    rest = spelling[: -len(ending)]
    last = rest[-1]
    if ending[0] == "'":
        return [rest]
    if ending == "s":
        return [] if last in "s'" else [rest]
    if ending == "es":
        return [rest[:-1] + "y"] if last == "i" else [rest] if last in "sxzho" else []
    if last == "i" and ending[0] != "i":
        return [rest[:-1] + "y", rest + "e", rest]  # noisiest, eeriest, skied
    if ending[0] not in VOWEL_LETTERS:
        return [rest, rest + "e"] if rest.endswith(("dg", "u")) else [rest]  # judgment, truly
    if last in VOWEL_LETTERS:
        if ending == "ing" and last == "y" and len(rest) == 2:
            return [rest[0] + "ie"]  # dying
        return [rest + "e"] if last == "e" and ending[0] == "e" else [rest, rest + "e"]  # freed; playing, arguing
    if rest[-2:-1] == last:
        is_own = last in "flsz" or len(rest) < 4
        return [rest, rest[:-1], rest + "e"] if is_own else [rest[:-1], rest]  # adding, finessing; padding
    if rest.endswith("ick"):
        return [rest, rest[:-1]]  # picnicking
    # After one vowel letter and one consonant, a stem without an e would have doubled: daring, but darting.
    is_open = rest[-2:-1] in VOWEL_LETTERS and rest[-3:-2] not in VOWEL_LETTERS and last not in "wx"
    stems = [rest + "e", rest] if is_open or (last in "cgsuvz" and not rest.endswith("ng")) else [rest, rest + "e"]
    if is_open and not VOWEL_LETTERS.intersection(rest[:-2]):
        stems.remove(rest)
    return [*stems, rest + "y"] if ending in ("ize", "ise", "ist", "ism") else stems  # harmonize


def attach(stem_spelling: str, stem: Phones, suffix: Affix) -> tuple[Phones, Phones] | None:
    """The sounds of a stem and its suffix once joined, or None if they do not join."""
    ending, last = suffix.spelling, stem[-1]
    forms = suffix.forms()
    sounds = forms[0]
    if suffix.sounds in ("<s>", "<ed>"):
        needs_vowel = last in (_SIBILANTS if suffix.sounds == "<s>" else ("T", "D"))
        return stem, forms[0 if needs_vowel else 2 if last in _VOICELESS else 1]
    if ending in ("'ll", "'ve") and is_vowel(last):
        return stem, forms[1]
    if ending == "ly" and last == "L":  # unlike tile + less, which keeps both
        return stem[:-1], sounds
    if ending == "ly" and stem_spelling.endswith("y") and last == "IY0":  # happily
        return (*stem[:-1], "AH0"), sounds
    if ending in ("ize", "ise", "ist", "ism") and stem_spelling.endswith("y") and last == "IY0":  # harmonize
        stem = stem[:-1]
    if stem_spelling.endswith("ic") and last == "K" and ending in ("ity", "ize", "ise", "ism", "ist", "ization"):
        stem = (*stem[:-1], "S")  # electricity
    if ending in ("ion", "ure"):
        palatal = _palatalized(stem, ending)
        if palatal is None:
            return None
        stem = (*stem[:-1], palatal)
    if "1" in suffix.sounds:
        return demote(stem), sounds
    if suffix.stress == "before":
        stressed = _stress_last_syllable(stem_spelling, stem, shorten=ending == "ity")
        return (stressed, sounds) if stressed else None
    return stem, sounds


def _palatalized(stem: Phones, ending: str) -> str | None:
    before, last = ("", *stem)[-2:]
    if last == "T":
        return "CH" if before == "S" or ending == "ure" else "SH"  # question, departure; completion
    if last == "D":
        return "JH" if ending == "ure" else None  # procedure
    if last in ("S", "Z") and before:
        if before == "N":
            return "CH"  # tension
        is_after_vowel = before == "R" or is_vowel(before)
        is_double_s = last == "S" and before[:2] in ("EH", "AH", "IH", "AE")
        return "ZH" if is_after_vowel and not is_double_s else "SH"  # diffusion; repulsion, confession, flexion
    return None


def _stress_last_syllable(spelling: str, stem: Phones, *, shorten: bool) -> Phones | None:
    place = max((place for place, phone in enumerate(stem) if is_vowel(phone)), default=None)
    if place is None:
        return None
    vowel = stem[place][:-1]
    if stem[place] == "AH0" or (shorten and vowel in ("EY", "IY", "AY", "OW")):  # modality; sanity
        letters = [letter for letter in spelling.removesuffix("e") if letter in VOWEL_LETTERS]
        if not letters or letters[-1] not in _SHORT_VOWELS:
            return None
        vowel = _SHORT_VOWELS[letters[-1]]
    elif stem[place] == "ER0":
        return None
    return (*demote(stem[:place]), vowel + "1", *stem[place + 1 :])


def demote(phones: Phones) -> Phones:
    """Turn primary stress into secondary."""
    return tuple([phone.replace("1", "2") for phone in phones])
