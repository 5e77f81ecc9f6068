"""MITalk's DECOMP: covering a word with morphs, stripped from the right.

`find_morphs` divides a word whose phones are known, and accepts only what those phones bear out.
`build_from_morphs` gives phones to a new word, from the cheapest covering.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from sonorant.core.words import Morph, MorphKind
from sonorant.formats.dictionary import look_up, root_classes
from sonorant.lexicon.affixes import VOWEL_LETTERS, attach, demote, prefixes_of, stem_spellings, suffixes_of
from sonorant.lexicon.lexicon_files import Phones, is_vowel, read_lines

Morphs = tuple[Morph, ...]

# MITalk's costs, by which scarce + ity beats scar + city.
_FIRST_ROOT_COST = 101
_FURTHER_ROOT_COST = 133
_AFFIX_COSTS = {"prefix": 34, "neutral": 35, "bound": 35, "inflection": 64}
_DEAREST_COVERING = 420  # three roots and an affix; past that, a covering is mostly chance
_NAME_COST = 20  # "cottoned" is from "cotton", although CMUdict has the name Cottone
_AFTER_INFLECTIONS = {"s": ("'s",), "es": ("'s",), "ed": ("'s", "ly", "ness"), "ing": ("'s", "s", "ly", "ness")}
_NAME_ENDINGS = frozenset({"ford", "ham", "land", "man", "men"})  # weak in a name, which letter-to-sound knows
_WEAK_VOWELS = frozenset({"AH0", "IH0", "IY0", "EH0"})


@cache
def _whole_words() -> frozenset[str]:
    return frozenset(" ".join(read_lines("whole_words.txt")).split())


def find_morphs(spelling: str, phones: Phones) -> Morphs:
    """The morphs of a word with these phones."""
    found = None
    if len(spelling) > 3 and spelling not in _whole_words():
        found = (
            _find_neutral_suffix(spelling, phones)
            or _find_prefix(spelling, phones)
            or _find_compound(spelling, phones)
            or _find_bound_suffix(spelling, phones)
        )
    return found or (Morph(spelling, MorphKind.ROOT, len(phones)),)


def _sound_alike(ours: Phones, theirs: Phones) -> bool:
    """Whether they differ only in degree of stress and choice of weak vowel."""
    if ours == theirs or len(ours) != len(theirs):
        return ours == theirs
    return all(
        one == other
        or (one in _WEAK_VOWELS and other in _WEAK_VOWELS)
        or (is_vowel(one) and one[:-1] == other[:-1] and "AH0" not in (one, other))
        for one, other in zip(ours, theirs, strict=True)
    )


def _is_said(spelling: str, phones: Phones) -> bool:
    return any(_sound_alike(phones, known) for known in look_up(spelling))


def _may_take(stem: str, classes: str) -> bool:
    own = root_classes(stem)
    if classes == "*":
        return len(stem) > 3 or bool(own)
    return any(word_class in classes for word_class in own)


def _find_neutral_suffix(spelling: str, phones: Phones) -> Morphs | None:
    for suffix in suffixes_of(spelling):
        if suffix.kind == "bound":
            continue
        # A verb in its own right only looks derived: need, corner, carry, comment.
        if suffix.spelling not in ("en", "ize", "ise", "'s") and "v" in root_classes(spelling):
            continue
        for form in suffix.forms():
            head = phones[: -len(form)]
            if not head or not _sound_alike(phones[-len(form) :], form):
                continue
            is_clitic = "'" in suffix.spelling[:2]
            for stem in stem_spellings(spelling, suffix):
                # "finally" has one L for both morphs.
                is_shared = not is_vowel(form[0]) and head[-1] != form[0] and _is_said(stem, (*head, form[0]))
                if (is_shared or _is_said(stem, head)) and (is_clitic or _is_stem(stem, head, suffix.stem_classes)):
                    return (*find_morphs(stem, head), Morph(suffix.spelling, suffix.morph_kind, len(form)))
    return None


def _is_stem(stem: str, phones: Phones, classes: str) -> bool:
    """Whether it is a root of one of the classes, or itself derived."""
    return _may_take(stem, classes) or (len(stem) > 5 and bool(_find_neutral_suffix(stem, phones)))


def _find_prefix(spelling: str, phones: Phones) -> Morphs | None:
    for prefix in prefixes_of(spelling):
        stem = spelling[len(prefix.spelling) :]
        for form in prefix.forms():
            head, rest = phones[: len(form)], phones[len(form) :]
            # Only a stressed re-, de- or pre- is surely the living prefix, and not that of "report".
            if form[-1] == "IY0" and len(prefix.spelling) < 4 and head[-1] not in ("IY1", "IY2"):
                continue
            is_alike = _sound_alike(head, form) or (prefix.spelling == "un" and head[0][:2] == "AH")
            if is_alike and _is_said(stem, rest) and _is_stem(stem, rest, "nva"):
                return (Morph(prefix.spelling, MorphKind.PREFIX, len(head)), *find_morphs(stem, rest))
    return None


def _find_compound(spelling: str, phones: Phones) -> Morphs | None:
    if sum(map(is_vowel, phones)) < 2:
        return None
    for cut in range(2, len(spelling) - 1):
        first, second = spelling[:cut], spelling[cut:]
        if not root_classes(second) or not (root_classes(first) or root_classes(first.removesuffix("s"))):
            continue
        for known in look_up(second):
            head, tail = phones[: -len(known)], phones[-len(known) :]
            is_weak = not any(phone[-1] in "12" for phone in tail)
            if is_weak and (len(second) < 4 or "IH0" in tail or "ER0" in tail):
                continue
            if _sound_alike(tail, known) and any(phone[-1] in "12" for phone in head) and _is_said(first, head):
                return (*find_morphs(first, head), *find_morphs(second, tail))
    return None


def _find_bound_suffix(spelling: str, phones: Phones) -> Morphs | None:
    for suffix in suffixes_of(spelling):
        stem = spelling[: -len(suffix.spelling)]
        if suffix.kind != "bound" or len(stem) < 4:
            continue
        for form in sorted(suffix.forms(), key=len, reverse=True):
            head = phones[: -len(form)]
            if _sound_alike(phones[-len(form) :], form) and any(map(is_vowel, head)):
                inner = (len(stem) > 6 and _find_bound_suffix(stem, head)) or (Morph(stem, MorphKind.ROOT, len(head)),)
                return (*inner, Morph(suffix.spelling, MorphKind.BOUND_SUFFIX, len(form)))
    return None


class Covering(NamedTuple):
    cost: int
    phones: Phones
    morphs: Morphs
    classes: str  # as in data/roots.txt; empty for a name or another word that takes only inflections


def build_from_morphs(spelling: str, look_up: Callable[[str], list[Phones]] = look_up) -> Covering | None:
    """The cheapest covering of a word that the dictionary lacks, if it has one."""
    best: dict[str, Covering | None] = {}

    def cover(part: str) -> Covering | None:
        if part not in best:
            best[part] = None  # restoring an e can lead back to the same spelling
            if part != spelling and (known := look_up(part)):
                morphs = find_morphs(part, known[0])
                classes = root_classes(part)
                # "Walker" and "unkind" take affixes as roots do.
                is_derived = morphs[-1].kind is MorphKind.NEUTRAL_SUFFIX or morphs[0].kind is MorphKind.PREFIX
                if is_derived and (classes or len(part) > 5):
                    classes = "nva"
                best[part] = Covering(_FIRST_ROOT_COST + _NAME_COST * (not classes), known[0], morphs, classes)
            elif len(part) > 3:
                coverings = (*_with_suffix(part, cover), *_with_prefix(part, cover), *_with_root(part, cover, look_up))
                best[part] = min(coverings, key=lambda covering: covering.cost, default=None)
        return best[part]

    found = cover(spelling)
    return found if found and found.cost <= _DEAREST_COVERING else None


def _accepts(classes: str, stem: str, covering: Covering) -> bool:
    if classes == "*":
        return len(stem) > 3 or bool(covering.classes)
    return len(stem) > 2 and any(word_class in classes for word_class in covering.classes)


def _with_suffix(spelling: str, cover: Callable[[str], Covering | None]) -> Iterator[Covering]:
    for suffix in suffixes_of(spelling):
        if suffix.stem_classes == "-":
            continue
        for stem in stem_spellings(spelling, suffix):
            inner = cover(stem)
            if not inner or not _accepts(suffix.stem_classes, stem, inner):
                continue
            if suffix.spelling not in _AFTER_INFLECTIONS.get(inner.morphs[-1].spelling, (suffix.spelling,)):
                continue
            if joined := attach(stem, inner.phones, suffix):
                head, tail = joined
                last = inner.morphs[-1]
                count = last.phone_count + len(head) - len(inner.phones)
                kept = (Morph(last.spelling, last.kind, count),) if count else ()
                morphs = (*inner.morphs[:-1], *kept, Morph(suffix.spelling, suffix.morph_kind, len(tail)))
                yield Covering(inner.cost + _AFFIX_COSTS[suffix.kind], head + tail, morphs, "nva")


def _with_prefix(spelling: str, cover: Callable[[str], Covering | None]) -> Iterator[Covering]:
    for prefix in prefixes_of(spelling):
        stem = spelling[len(prefix.spelling) :]
        if len(stem) > 3 and (inner := cover(stem)) and _accepts(prefix.stem_classes, stem, inner):
            head, tail = prefix.forms()[0], inner.phones
            is_combining_form = prefix.spelling[-1] in "aio" and "2" in prefix.sounds
            if is_combining_form and "n" in inner.classes and sum(map(is_vowel, tail)) == 1:  # microchip
                head, tail = tuple(phone.replace("2", "1") for phone in head), demote(tail)
            morphs = (Morph(prefix.spelling, MorphKind.PREFIX, len(head)), *inner.morphs)
            yield Covering(inner.cost + _AFFIX_COSTS["prefix"], head + tail, morphs, inner.classes)


def _with_root(
    spelling: str, cover: Callable[[str], Covering | None], look_up: Callable[[str], list[Phones]]
) -> Iterator[Covering]:
    for cut in range(3, len(spelling) - 2):
        first, second = spelling[:cut], spelling[cut:]
        if second in _NAME_ENDINGS:
            continue
        # Short roots turn up by chance inside names: mar + tin, cab + ana.
        if not root_classes(second) or (len(second) < 4 and (len(first) < 4 or second[0] in VOWEL_LETTERS)):
            continue
        if (inner := cover(first)) and inner.classes and (known := look_up(second)):
            tail = demote(known[0])  # the leftmost root keeps the primary stress
            morphs = (*inner.morphs, Morph(second, MorphKind.ROOT, len(tail)))
            yield Covering(inner.cost + _FURTHER_ROOT_COST, inner.phones + tail, morphs, root_classes(second))
