"""Any sound of the IPA, composed from the features of its letters and marks. Plain English never loads this.

There is no end to these sounds, so they are not in `PHONES`. Each has the index of the English phone that is most like
it: a rule that knows only English sees that phone.
"""
# ruff: noqa: RUF001, RUF002  (phonetic symbols are the subject here)

import functools
import re
import unicodedata
from dataclasses import dataclass

from sonorant.core.package_data import data_path
from sonorant.core.phones import FEATURES, PHONES, Phone, implied_features

TIE = "\u0361"
PREFIXES = {"ʰ": "preaspirated", "ˀ": "preglottalized"} | dict.fromkeys("ᵐᶬⁿᶯᶮᵑᶰ", "prenasalized")
_REGIONS = {
    "labial": {"bilabial", "labiodental"},
    "coronal": {"dental", "alveolar", "postalveolar", "retroflex", "alveolopalatal"},
    "dorsal": {"palatal", "velar", "uvular"},
    "radical": {"pharyngeal", "epiglottal"},
}
_PLACES = set().union(*_REGIONS.values())
_NASAL_PREFIX = {"bilabial": "ᵐ", "labiodental": "ᶬ", "retroflex": "ᶯ", "palatal": "ᶮ", "velar": "ᵑ", "uvular": "ᶰ"}
_DESCENDING = "ɡŋɱɳɲjɥɰɽɻɭyɟɖɣʝʒʐ"  # a ring goes above these
_AFFRICATES = frozenset("pf ts dz tʃ dʒ tɕ dʑ ʈʂ ɖʐ tʂ dʐ tɬ dɮ cç ɟʝ".split())  # noqa: SIM905  (even with no tie bar)
_ENGLISH_CONSONANTS = frozenset([*"pbtdkɡʔmɱnŋɾfvθðszʃʒhɦɹjwlɫ", "tʃ", "dʒ"])
_CLICK_COMPANIONS = "kɡŋqɢɴ"
_NEEDS = {  # a mark that only some sounds can take
    "unreleased": ({"stop", "affricate", "nasal", "checked"}, "only a stop can be unreleased"),
    "nasal_release": ({"stop"}, "only a stop can have a nasal release"),
    "lateral_release": ({"stop"}, "only a stop can have a lateral release"),
    "prenasalized": ({"obstruent", "trill"}, "only a stop, an affricate, a fricative or a trill can be prenasalized"),
    "ejective": ({"consonant"}, "only a consonant can be ejective"),
    **dict.fromkeys(("dental", "linguolabial"), ({"consonant"}, "only a consonant can be made at the teeth or lips")),
}


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class IpaPhone(Phone):
    """There is one object for each spelling and role. `is_vowel` says that it is a syllable's nucleus."""

    like: Phone  # the English phone whose statements it starts from
    letters: str  # without tie bars and marks
    marks: frozenset[str]

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return compose, (self.letters, self.marks, self.is_vowel)


@functools.cache
def chart(section: str) -> dict[str, str]:
    with open(data_path(__file__, "ipa_chart.txt"), encoding="utf-8") as file:
        lines = file.read().replace("◌", "").partition(f"\n[{section}]\n")[2].partition("\n\n")[0].split("\n")
    return {symbol: meaning.strip() for symbol, _, meaning in (line.partition("  ") for line in lines if line)}


@functools.cache
def mark_names() -> frozenset[str]:
    return frozenset([*chart("marks").values(), *PREFIXES.values(), "overlong", "part_voiced"]) - {"dental", "voiced"}


@functools.cache
def feature_names() -> frozenset[str]:
    made = ("ipa", "foreign", "uvularized", *_REGIONS, *(f"after_{region}" for region in _REGIONS))
    return FEATURES.union(made, mark_names(), *map(str.split, chart("letters").values()))


@functools.lru_cache(maxsize=4096)
def plain_spelling(character: str) -> str:
    """A character as letters and marks of the chart, with one code point for each."""
    if character == "\N{ZERO WIDTH JOINER}":  # espeak-ng's other tie
        return TIE
    parts = "".join(chart("spellings").get(part, part) for part in unicodedata.normalize("NFD", character))
    return unicodedata.normalize("NFD", parts).replace("c\u0327", "ç")


def letter_has(letter: str, *features: str) -> bool:
    return not set(features).isdisjoint(chart("letters").get(letter, "").split())


def are_one_sound(first: str, second: str, *, is_tied: bool) -> bool:
    """Whether two letters make an affricate, a double articulation, a prenasalized stop or a click."""
    if first + second in _AFFRICATES or (first in _CLICK_COMPANIONS and letter_has(second, "click")):
        return True
    if not is_tied or letter_has(first, "click") or letter_has(second, "click") or first == second:
        return False
    if letter_has(first, "stop"):
        return letter_has(second, "stop", "fricative", "nasal")
    return letter_has(first, "nasal") and letter_has(second, "stop", "nasal")


def compose(letters: str, marks: frozenset[str] = frozenset(), is_nucleus: bool | None = None) -> IpaPhone:
    """The sound of one letter, or of two that are one sound. A mark that cannot go on it raises ValueError.

    A word with no vowel has a consonant for its nucleus, whether or not that is marked as syllabic.
    """
    is_so = "syllabic" in marks or (letter_has(letters, "vowel") and "nonsyllabic" not in marks)
    return _composed(letters, marks, is_so or bool(is_nucleus))


@functools.cache
def _composed(letters: str, marks: frozenset[str], is_nucleus: bool) -> IpaPhone:
    features = implied_features(_letter_features(letters) | {"ipa"}) - {"coronal"}
    for mark in sorted(marks & _NEEDS.keys()):
        if features.isdisjoint(_NEEDS[mark][0]):
            raise ValueError(_NEEDS[mark][1])
    if "dental" in marks:
        features = features - _PLACES | {"labiodental" if features & _REGIONS["labial"] else "dental"}
    features |= {region for region, places in _REGIONS.items() if features & places}
    if "obstruent" in features and _has_foreign_noise(features):
        features.add("foreign")
    features |= _mark_features(marks, features)
    if "devoiced" in marks:
        features.discard("voiced")
    like = _nearest(features, "sounds")
    in_role = _nearest(features | ({"nucleus"} if is_nucleus else set()), "roles", like)
    has_release = not features.isdisjoint(("stop", "affricate"))
    symbol = _spell(letters, marks, features)
    return IpaPhone(symbol, frozenset(features), in_role.index, is_nucleus, has_release, like, letters, marks)


def _has_foreign_noise(features: set[str]) -> bool:
    """Whether no English stop or fricative is made where it is, and in the same way."""
    english = {"labiodental", "dental", "alveolar", "postalveolar"} | (
        {"bilabial", "velar"} if "stop" in features else set()
    )
    return features.isdisjoint(english) or not features.isdisjoint(("click", "lateral"))


def _letter_features(letters: str) -> set[str]:
    first, last = (set(chart("letters")[letter].split()) for letter in (letters[0], letters[-1]))
    if len(letters) == 1:
        return last
    if "click" in last:
        nasality = {"prenasalized", "voiced"} if "nasal" in first else set()
        return last | (first & {"voiced"}) | nasality | ({"uvularized"} if "uvular" in first else set())
    if "fricative" in last:
        return last - {"fricative", "voiced"} | {"affricate"} | (first & {"voiced"}) | _other_region(first, last)
    if "nasal" in first and "stop" in last:
        return last | {"prenasalized"} | _other_region(first, last)
    if "stop" in first and "nasal" in last:
        return first | {"nasal_release"}
    return last | _other_region(first, last)


def _other_region(first: set[str], last: set[str]) -> set[str]:
    """The first closure of a double articulation."""
    return {f"after_{region}" for region, places in _REGIONS.items() if first & places and not last & places}


def _mark_features(marks: frozenset[str], features: set[str]) -> set[str]:
    """What a mark means depends on its letter: [bʰ] is breathy, and [mʼ] glottalized."""
    meant = {"dental": ""}
    if "voiced" in features:
        meant["aspirated"] = "breathy_release"
    else:
        meant["voiced"] = "part_voiced"
    if "obstruent" not in features:
        meant["ejective"] = "glottalized"
    found = {meant.get(mark, mark) for mark in marks} - {""}
    return found | {"voiced"} if "click" in features and "prenasalized" in found else found


def _nearest(features: set[str], section: str, otherwise: Phone = PHONES["AH"]) -> Phone:
    for bundle, symbols in chart(section).items():
        if features.issuperset(bundle.split()):
            return PHONES[symbols.split()[-1 if "voiced" in features else 0]]
    return otherwise


def _spell(letters: str, marks: frozenset[str], features: set[str]) -> str:
    before = "ˀ" * ("preglottalized" in marks) + "ʰ" * ("preaspirated" in marks)
    if "prenasalized" in marks:
        before += "ᵑ" if "click" in features else next((v for k, v in _NASAL_PREFIX.items() if k in features), "ⁿ")
    after = "".join(mark for mark, name in chart("marks").items() if name in marks) + "ː" * ("overlong" in marks)
    if letters[-1] in _DESCENDING:
        after = after.replace("\u0325", "\u030a")
    return unicodedata.normalize("NFC", before + TIE.join(letters) + after)


def with_mark(marks: frozenset[str], name: str) -> frozenset[str]:
    """A second length mark makes a sound overlong. A third raises ValueError."""
    if name == "long" and "overlong" in marks:
        raise ValueError("a sound takes two length marks at most; write <ms> after it for more")
    return marks | {"overlong" if name == "long" and name in marks else name}


@functools.lru_cache(maxsize=4096)
def find_phone(symbol: str, is_nucleus: bool = False) -> Phone | None:
    """The English phone with this ARPAbet name, or else the one sound that this IPA spells."""
    if symbol in PHONES:
        return PHONES[symbol]
    letter, marks = f"[{''.join(chart('letters'))}]", f"[{''.join(chart('marks'))}]*"
    spelling = "".join(map(plain_spelling, unicodedata.normalize("NFC", symbol)))
    found = re.fullmatch(f"([{''.join(PREFIXES)}]*)({letter})({marks})(?:({TIE}?)({letter})({marks}))?", spelling)
    if not found or (found[5] and not are_one_sound(found[2], found[5], is_tied=bool(found[4]))):
        return None
    try:
        names = (chart("marks")[mark] for mark in found[3] + (found[6] or ""))
        prefixed = frozenset(PREFIXES[mark] for mark in found[1])
        return compose(found[2] + (found[5] or ""), functools.reduce(with_mark, names, prefixed), is_nucleus)
    except ValueError:
        return None


def phone_named(symbol: str, is_nucleus: bool = False) -> Phone:
    """As `find_phone`, but an unknown symbol raises KeyError."""
    if phone := find_phone(symbol, is_nucleus):
        return phone
    raise KeyError(symbol)


def english_like(phone: Phone) -> Phone:
    """The English phone that can stand in its place in a syllable."""
    return tuple(PHONES.values())[phone.index] if isinstance(phone, IpaPhone) else phone


def is_within_english(phone: Phone) -> bool:
    """Whether English has it or an allophone like it. Any vowel counts, as only its formants tell it from another."""
    if not isinstance(phone, IpaPhone) or "vowel" in phone.features:
        return True
    return phone.letters in _ENGLISH_CONSONANTS and phone.marks <= {"aspirated", "unreleased", "long", "dental"}
