"""A word's spoken form: the rules of PHONO1 and PHONO2 that need not look outside the word."""

import functools
from typing import NamedTuple

from sonorant.core.phones import PHONES, Phone
from sonorant.core.words import Morph, MorphKind
from sonorant.phonology.mitalk_symbols import STRESS_MARKS, mitalk_symbol, read_symbol
from sonorant.phonology.syllables import Span, find_syllables

_R_COLOURED = {
    "IY": "IXR", "IH": "IXR", "IX": "IXR", "EY": "EXR", "EH": "EXR", "AE": "EXR", "AA": "AXR",
    "AO": "OXR", "OW": "OXR", "UH": "UXR", "UW": "UXR", "AX": "ER", "AH": "ER",
}  # fmt: skip
_FULL = {"AX": "AH", "IX": "IH"}
_AX, _DX, _HH, _L, _N, _R, _S, _T, _D = (PHONES[symbol] for symbol in ["AX", "DX", "HH", "L", "N", "R", "S", "T", "D"])


class Request(NamedTuple):
    """All that a word's form depends on."""

    phones: tuple[str, ...]
    morphs: tuple[Morph, ...]
    is_typed: bool
    is_accented: bool
    is_reduced: bool
    vowel: str  # from the table of weak forms, or "-"
    vowel_rule: str
    off: frozenset[str]


class Change(NamedTuple):
    stage: str
    place: int  # in the citation form
    rule: str
    effect: str


class Form(NamedTuple):
    """Shared between all uses of a word, so never changed."""

    segments: tuple[tuple[Phone, str, int, range], ...]  # phone, allophone, stress, citation
    syllables: tuple[Span, ...]
    main_syllable: int
    unreleased: tuple[int, ...]
    changes: tuple[Change, ...]


class _Draft:
    """A segment in the making."""

    __slots__ = ("allophone", "citation", "phone", "stress")

    def __init__(self, phone: Phone, stress: int, citation: range) -> None:
        self.phone, self.allophone, self.stress, self.citation = phone, mitalk_symbol(phone), stress, citation

    def __str__(self) -> str:
        return (STRESS_MARKS[self.stress] if self.phone.is_vowel else "") + self.allophone


class _Word:
    """A form in the making."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.changes: list[Change] = []
        self.drafts = [
            _Draft(phone, stress, range(place, place + 1))
            for place, (phone, stress) in enumerate(map(read_symbol, request.phones))
        ]

    def change(self, stage: str, rule: str, draft: _Draft, phone: Phone, stress: int, allophone: str = "") -> bool:
        """Apply a rule, unless the voice has it switched off."""
        if rule in self.request.off:
            return False
        allophone = allophone or mitalk_symbol(phone)
        if phone is draft.phone and stress == draft.stress and allophone == draft.allophone:
            return True
        before = str(draft)
        draft.phone, draft.stress, draft.allophone = phone, stress, allophone
        if str(draft) != before:
            self.changes.append(Change(stage, draft.citation.start, rule, f"{before} > {draft}"))
        return True


@functools.lru_cache(maxsize=8192)
def spoken_form(request: Request) -> Form:
    word = _Word(request)
    drafts = word.drafts
    for draft in drafts:
        if draft.phone.is_vowel:
            break
    else:
        _add_nucleus(drafts)
    if not request.is_typed:
        _set_stress(word)
        if "R" in request.phones:
            _colour_vowels(word)
    syllables = find_syllables([draft.phone for draft in drafts], _morph_starts(word))
    ranks = [drafts[span.vowel].stress or 3 for span in syllables]
    main = ranks.index(min(ranks))
    if request.is_accented and not drafts[syllables[main].vowel].stress:
        drafts[syllables[main].vowel].stress = 1
    for span in syllables:
        for draft in drafts[span.stress_start : span.vowel]:
            draft.stress = drafts[span.vowel].stress
    _choose_allophones(word)
    segments = tuple([(draft.phone, draft.allophone, draft.stress, draft.citation) for draft in drafts])
    return Form(segments, syllables, main, _unreleased(word), tuple(word.changes))


def _unreleased(word: _Word) -> tuple[int, ...]:
    drafts = word.drafts
    is_plosive = [draft.phone.symbol in ("P", "T", "K") for draft in drafts]
    if sum(is_plosive) < 2 or "unreleased" in word.request.off or word.request.is_typed:
        return ()
    places = tuple(place for place in range(len(drafts) - 1) if is_plosive[place] and is_plosive[place + 1])
    for place in places:
        word.changes.append(
            Change("PHONO2", drafts[place].citation.start, "unreleased", f"{drafts[place]} has no burst")
        )
    return places


def _add_nucleus(drafts: list[_Draft]) -> None:
    """Give "shh" or "hmm" a nucleus for its consonants to be laid over. It takes no time of its own."""
    place = next((place for place, draft in enumerate(drafts) if "sonorant" in draft.phone.features), len(drafts))
    drafts.insert(place, _Draft(_AX, 0, range(place, place)))


def _set_stress(word: _Word) -> None:
    request = word.request
    vowels = [draft for draft in word.drafts if draft.phone.is_vowel and draft.citation]
    if len(vowels) > 1:
        if request.is_reduced:  # "between" keeps its shape, but no primary stress
            for vowel in vowels:
                word.change("PHONO1", "destress", vowel, vowel.phone, 2 if vowel.stress == 1 else 0)
        return
    for vowel in vowels:
        listed = PHONES.get(request.vowel)
        if not request.is_reduced:
            full = listed or (PHONES[_FULL.get(vowel.phone.symbol, vowel.phone.symbol)])
            word.change("PHONO1", "strong_form", vowel, full, vowel.stress or 1)
        elif word.change("PHONO1", "destress", vowel, vowel.phone, 0) and listed:
            word.change("PHONO2" if request.vowel_rule == "the" else "PHONO1", request.vowel_rule, vowel, listed, 0)


def _colour_vowels(word: _Word) -> None:
    drafts = word.drafts
    for place in range(len(drafts) - 1, 0, -1):
        vowel, is_prevocalic = drafts[place - 1], place + 1 < len(drafts) and drafts[place + 1].phone.is_vowel
        if drafts[place].phone is not _R or not vowel.phone.is_vowel or is_prevocalic:
            continue
        coloured = _R_COLOURED.get(vowel.phone.symbol) if vowel.citation else None
        if coloured is None:
            word.change("PHONO2", "r_colour", drafts[place], _R, 0, "RX")
        elif "r_colour" not in word.request.off:
            before = f"{vowel} RR"
            vowel.phone, vowel.allophone = PHONES[coloured], coloured
            vowel.citation = range(vowel.citation.start, drafts.pop(place).citation.stop)
            word.changes.append(Change("PHONO2", vowel.citation.start, "r_colour", f"{before} > {vowel}"))


def _morph_starts(word: _Word) -> set[int]:
    """The boundaries that keep a consonant from the next vowel: that of "back*ache", not of "applic*ation"."""
    if len(word.request.morphs) < 2:
        return set()
    places = {draft.citation.start: place for place, draft in enumerate(word.drafts)}
    starts = set()
    count = 0
    for before, morph in zip(word.request.morphs, word.request.morphs[1:], strict=False):
        count += before.phone_count
        place = places.get(count)
        if place is None or morph.kind is MorphKind.BOUND_SUFFIX:
            continue
        # A prefix's S joins a following stop, which is then unaspirated: "mistake", "display".
        if not (
            before.kind is MorphKind.PREFIX
            and word.drafts[place - 1].phone is _S
            and word.drafts[place].phone.has_release
        ):
            starts.add(place)
    return starts


def _choose_allophones(word: _Word) -> None:
    drafts = word.drafts
    for place, draft in enumerate(drafts):
        phone = draft.phone
        if phone.is_vowel:
            continue
        before = drafts[place - 1].phone if place else None
        after = drafts[place + 1] if place + 1 < len(drafts) else None
        next_vowel = after if after and after.phone.is_vowel else None
        is_postvocalic = before is not None and before.is_vowel
        if phone is _L and is_postvocalic and not (next_vowel and next_vowel.stress):
            word.change("PHONO2", "dark_l", draft, phone, draft.stress, "LX")
        elif next_vowel is None:
            continue
        elif phone.symbol in ("K", "G") and "front" in next_vowel.phone.features:
            word.change("PHONO2", "front_velar", draft, phone, draft.stress, phone.symbol + "P")
        elif phone is _HH and is_postvocalic and not next_vowel.stress:
            word.change("PHONO2", "voiced_h", draft, phone, 0, "HX")
        elif phone in (_T, _D) and (is_postvocalic or before is _R) and not word.request.is_typed:
            if _is_syllabic_n(drafts[place + 1 : place + 4]):
                if phone is _T and "flap" not in word.request.off:
                    word.change("PHONO2", "glottal_t", draft, phone, 0, "TQ")
            elif not draft.stress and next_vowel.stress != 1:
                word.change("PHONO2", "flap", draft, _DX, 0)


def _is_syllabic_n(drafts: list[_Draft]) -> bool:
    """MITalk's EN, as in "button", which is not a vowel to the flap rule."""
    phones = [draft.phone for draft in drafts]
    return phones[:2] == [_AX, _N] and not (len(phones) > 2 and phones[2].is_vowel)
