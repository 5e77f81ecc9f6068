"""Southern British citation forms, from American ones and their spelling.

The rules in data/british/ see one root (with its bound suffixes) or one affix at a time, so "furry"
keeps the vowel of "fur" where "hurry" does not. R is dropped last, over the whole word.
"""

import re
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from sonorant.core.words import Morph, MorphKind
from sonorant.lexicon.graphones import align
from sonorant.lexicon.lexicon_files import Phones, is_vowel, read_lines, read_pronunciations

_LONGEST_STEM = 16  # letters, in data/british/lists.txt


class Converted(NamedTuple):
    phones: Phones
    morphs: tuple[Morph, ...]
    has_linking_r: bool
    rules: tuple[tuple[str, str], ...]  # the name and the effect of each that applied


class _Rule(NamedTuple):
    name: str
    old: list[str]
    new: list[str]
    before: list[str]  # nearest first
    after: list[str]
    spelling: str


class _Slot(NamedTuple):
    phone: str
    letter: int  # the place of the first letter that spells it
    source: int  # the place of the American phone that it comes from


@cache
def _rules() -> list[tuple[frozenset[str], str]]:
    """Each rule's line, with the phones that it starts on. A line is parsed only when a word has one of them."""
    lines = read_lines("british/rules.txt")
    return [(frozenset(name.rstrip("012") for name in line.split(None, 2)[1].split("|")), line) for line in lines]


@cache
def _parse(line: str) -> _Rule:
    change, context, spelling = (*line.split(" / "), "", "")[:3]
    old, new = change.split(" >")
    name, *old_phones = old.split()
    before, _, after = context.partition("_")
    return _Rule(name, old_phones, new.split(), before.split()[::-1], after.split(), spelling.strip())


@cache
def _exceptions() -> dict[str, str]:
    return read_pronunciations("british/pronunciations.txt")


@cache
def _lists() -> dict[str, list[tuple[str, str]]]:
    """Each entry as written, with the name of its list, by its lower-case letters."""
    entries: dict[str, list[tuple[str, str]]] = {}
    name = ""
    for entry in " ".join(read_lines("british/lists.txt")).split():
        if entry[0] == "@":
            name = entry
        else:
            entries.setdefault(entry.strip("-").lower(), []).append((name, entry))
    return entries


def _listed_letters(spelling: str) -> set[tuple[str, int]]:
    """(list name, place) for each letter of the spelling that a list marks."""
    lists, marked = _lists(), set()
    for start in range(len(spelling)):
        for end in range(start + 2, min(start + _LONGEST_STEM, len(spelling)) + 1):
            for name, entry in lists.get(spelling[start:end], ()):
                if (not start or entry[0] == "-") and (entry[-1] == "-" or spelling[end:] in ("", "s", "'s")):
                    letters = enumerate(entry.strip("-"), start)
                    marked |= {(name, place) for place, letter in letters if letter.isupper()}
    return marked


def _matches(pattern: str, phone: str) -> bool:
    if pattern[0] == "!":
        return not _matches(pattern[1:], phone)
    names = pattern.split("|")
    if is_vowel(phone):
        return phone in names or phone[:-1] in names or "VOWEL" in names or "VOWEL" + phone[-1] in names
    return phone in names or (phone != "#" and "CONSONANT" in names)


@cache
def _spelling_patterns(context: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    before, after = context.replace("V", "[aeiouy]").replace("C", "[^aeiouy]").split("_")
    return re.compile(f"(?:{before})$" if before else ""), re.compile(after)


def _applies(rule: _Rule, slots: list[_Slot], at: int, spelling: str, listed: set[tuple[str, int]]) -> bool:
    letter = slots[at].letter
    if rule.spelling[:1] == "@" and (rule.spelling, letter) not in listed:
        return False
    for place, pattern in enumerate(rule.before[::-1] + rule.old + rule.after, at - len(rule.before)):
        if not _matches(pattern, slots[place].phone if 0 <= place < len(slots) else "#"):
            return False
    if "_" not in rule.spelling:
        return True
    before, after = _spelling_patterns(rule.spelling)
    return bool(after.match(spelling, letter) and before.search(spelling, 0, letter))


@lru_cache(4096)
def _apply_rules(spelling: str, phones: Phones) -> tuple[tuple[_Slot, ...], tuple[tuple[str, str], ...]]:
    slots = list(map(_Slot, phones, align(spelling, phones), range(len(phones))))
    listed = _listed_letters(spelling)
    bare = [phone.rstrip("012") for phone in phones]
    applied = []
    for starts, line in _rules():
        at = len(slots) if starts.isdisjoint(bare) else 0
        while at < len(slots):
            if bare[at] not in starts or not _applies(rule := _parse(line), slots, at, spelling, listed):
                at += 1
                continue
            old = slots[at : at + len(rule.old)]
            stress = next((slot.phone[-1] for slot in old if is_vowel(slot.phone)), "0")
            new = [phone.replace("*", stress) for phone in rule.new]
            slots[at : at + len(old)] = [
                old[min(place, len(old) - 1)]._replace(phone=phone) for place, phone in enumerate(new)
            ]
            bare[at : at + len(old)] = [phone.rstrip("012") for phone in new]
            applied.append((rule.name, f"{' '.join(slot.phone for slot in old)} > {' '.join(new) or 'nothing'}"))
            at += len(new)
    return tuple(slots), tuple(applied)


def to_british(spelling: str, phones: Phones, morphs: tuple[Morph, ...]) -> Converted:
    if spelling in _exceptions():
        morphs = (Morph(spelling, MorphKind.ROOT, len(phones)),)
    parts: list[tuple[str, list[int]]] = []  # a spelling, and the morph of each of its phones
    for index, morph in enumerate(morphs):
        letters, owners = parts.pop() if morph.kind is MorphKind.BOUND_SUFFIX and parts else ("", [])
        letters = letters.removesuffix("e") if len(letters) > 3 else letters
        parts.append((letters + morph.spelling, owners + [index] * morph.phone_count))

    sounds: list[tuple[str, int]] = []  # each phone, and its morph
    applied: list[tuple[str, str]] = []
    start = 0
    for letters, owners in parts:
        own = phones[start : start + len(owners)]
        start += len(owners)
        if exception := _exceptions().get(letters):
            if not any(phone[-1] == "1" for phone in own) and len(parts) > 1:
                exception = exception.replace("1", "2")
            sounds += [(phone, owners[0]) for phone in exception.split()]
            applied.append(("word list", f"{letters} is {exception}"))
        else:
            slots, rules = _apply_rules(letters, own)
            sounds += [(slot.phone, owners[slot.source]) for slot in slots]
            applied += rules

    kept = [sound for sound, (after, _) in pairwise([*sounds, ("#", 0)]) if sound[0] != "R" or is_vowel(after)]
    if len(kept) < len(sounds):
        applied.append(("non-rhotic", "R is sounded only before a vowel"))
    counts = [0] * len(morphs)
    for _, owner in kept:
        counts[owner] += 1
    morphs = tuple(Morph(each.spelling, each.kind, count) for each, count in zip(morphs, counts, strict=True) if count)
    return Converted(tuple(phone for phone, _ in kept), morphs, sounds[-1][0] == "R", tuple(applied))
