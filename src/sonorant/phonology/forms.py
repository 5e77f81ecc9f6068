"""A word's spoken form: the rules of PHONO1 and PHONO2 that need not look outside the word."""

import functools

from sonorant.core.phones import PHONES, Phone
from sonorant.core.words import Morph, MorphKind
from sonorant.phonology.mitalk_symbols import STRESS_MARKS, mitalk_symbol, read_symbol
from sonorant.phonology.syllables import Span, find_syllables

_R_COLOURED = {
    "IY": "IXR", "IH": "IXR", "IX": "IXR", "EY": "EXR", "EH": "EXR", "AE": "EXR", "AA": "AXR",
    "AO": "OXR", "OW": "OXR", "UH": "UXR", "UW": "UXR", "AX": "ER", "AH": "ER",
}  # fmt: skip
_FULL = {"AX": "AH", "IX": "IH"}
_AX, _D, _DX, _G, _HH, _K, _L, _N, _P, _R, _S, _T = map(PHONES.__getitem__, "AX D DX G HH K L N P R S T".split())  # noqa: SIM905
_VOICELESS_PLOSIVES = frozenset({_P, _T, _K})
_HAVING_ALLOPHONES = frozenset({_L, _K, _G, _HH, _T, _D})

Change = tuple[str, int, str, str]
"""A rule that applied: its stage, the place in the citation form, its name and its effect."""


class Draft:
    """A segment in the making. Words share these, so a rule puts a new one in the place of the old."""

    __slots__ = ("allophone", "citation", "phone", "stress")

    def __init__(self, phone: Phone, allophone: str, stress: int, citation: range) -> None:
        self.phone, self.allophone, self.stress, self.citation = phone, allophone, stress, citation

    def __str__(self) -> str:
        return (STRESS_MARKS[self.stress] if self.phone.is_vowel else "") + self.allophone


@functools.lru_cache(maxsize=4096)
def _cited(symbol: str, place: int) -> Draft:
    phone, stress = read_symbol(symbol)
    return Draft(phone, mitalk_symbol(phone), stress, range(place, place + 1))


@functools.lru_cache(maxsize=4096)
def _stressed(draft: Draft, stress: int) -> Draft:
    return Draft(draft.phone, draft.allophone, stress, draft.citation)


class Form:
    """Shared between all uses of a word, so never changed once it is made."""

    __slots__ = ("changes", "drafts", "main_syllable", "off", "syllables", "unreleased")

    def __init__(
        self,
        phones: tuple[str, ...],
        morphs: tuple[Morph, ...],
        is_typed: bool,
        is_accented: bool,
        is_reduced: bool,
        vowel: str,
        vowel_rule: str,
        off: frozenset[str],
        changes: list[Change] | None = None,
    ) -> None:
        """`vowel` is from the table of weak forms, or "-". The rules that apply are added to any list of `changes`."""
        self.off, self.changes = off, changes
        self.drafts = drafts = list(map(_cited, phones, range(len(phones))))
        vowels = [place for place, draft in enumerate(drafts) if draft.phone.is_vowel]
        if not vowels:
            _add_nucleus(drafts)
        if not is_typed:
            _set_stress(self, vowels, is_reduced, vowel, vowel_rule)
            if "R" in phones:
                _colour_vowels(self)
        self.main_syllable = 0
        self.syllables: tuple[Span, ...]
        if len(vowels) == 1:
            self.syllables = ((0, vowels[0], len(drafts), 0),)
        else:
            self.syllables = find_syllables([draft.phone for draft in drafts], _morph_starts(drafts, morphs))
            ranks = [drafts[nucleus].stress or 3 for _, nucleus, _, _ in self.syllables]
            self.main_syllable = ranks.index(min(ranks))
        _, main, _, _ = self.syllables[self.main_syllable]
        if is_accented and not drafts[main].stress:
            drafts[main] = _stressed(drafts[main], 1)
        for _, nucleus, _, stress_start in self.syllables:
            if stress := drafts[nucleus].stress:
                for place in range(stress_start, nucleus):
                    drafts[place] = _stressed(drafts[place], stress)
        self.unreleased: tuple[int, ...] = ()
        _choose_allophones(self, is_typed)

    def change(self, stage: str, rule: str, place: int, phone: Phone, stress: int, allophone: str = "") -> bool:
        """Apply a rule, unless the voice has it switched off."""
        if rule in self.off:
            return False
        old = self.drafts[place]
        self.drafts[place] = new = Draft(phone, allophone or mitalk_symbol(phone), stress, old.citation)
        if self.changes is not None and str(old) != str(new):
            self.changes.append((stage, old.citation.start, rule, f"{old} > {new}"))
        return True


known_form = functools.lru_cache(maxsize=8192)(Form)


def _add_nucleus(drafts: list[Draft]) -> None:
    """Give "shh" or "hmm" a nucleus for its consonants to be laid over. It takes no time of its own."""
    place = next((place for place, draft in enumerate(drafts) if "sonorant" in draft.phone.features), len(drafts))
    drafts.insert(place, Draft(_AX, "AX", 0, range(place, place)))


def _set_stress(form: Form, vowels: list[int], is_reduced: bool, weak_vowel: str, vowel_rule: str) -> None:
    if len(vowels) != 1:
        for place in vowels if is_reduced else ():  # "between" keeps its shape, but no primary stress
            vowel = form.drafts[place]
            form.change("PHONO1", "destress", place, vowel.phone, 2 if vowel.stress == 1 else 0)
        return
    [place] = vowels
    vowel, listed = form.drafts[place], PHONES.get(weak_vowel)
    if is_reduced:
        if form.change("PHONO1", "destress", place, vowel.phone, 0) and listed:
            form.change("PHONO2" if vowel_rule == "the" else "PHONO1", vowel_rule, place, listed, 0)
    elif listed or not vowel.stress or vowel.phone.symbol in _FULL:
        full = listed or PHONES[_FULL.get(vowel.phone.symbol, vowel.phone.symbol)]
        form.change("PHONO1", "strong_form", place, full, vowel.stress or 1)


def _colour_vowels(form: Form) -> None:
    drafts = form.drafts
    for place in range(len(drafts) - 1, 0, -1):
        if drafts[place].phone is not _R:
            continue
        vowel, is_prevocalic = drafts[place - 1], place + 1 < len(drafts) and drafts[place + 1].phone.is_vowel
        if not vowel.phone.is_vowel or is_prevocalic:
            continue
        coloured = _R_COLOURED.get(vowel.phone.symbol) if vowel.citation else None
        if coloured is None:
            form.change("PHONO2", "r_colour", place, _R, 0, "RX")
        elif "r_colour" not in form.off:
            citation = range(vowel.citation.start, drafts.pop(place).citation.stop)
            drafts[place - 1] = Draft(PHONES[coloured], coloured, vowel.stress, citation)
            if form.changes is not None:
                form.changes.append(("PHONO2", citation.start, "r_colour", f"{vowel} RR > {drafts[place - 1]}"))


def _morph_starts(drafts: list[Draft], morphs: tuple[Morph, ...]) -> list[int]:
    """The boundaries that keep a consonant from the next vowel: that of "back*ache", not of "applic*ation"."""
    if len(morphs) < 2:
        return []
    cited = [draft.citation.start if draft.citation else -1 for draft in drafts]
    starts = []
    before = morphs[0]
    count = 0
    for morph in morphs[1:]:
        count += before.phone_count
        if count in cited and morph.kind is not MorphKind.BOUND_SUFFIX:
            place = cited.index(count)
            # A prefix's S joins a following stop, which is then unaspirated: "mistake", "display".
            is_s_stop = drafts[place - 1].phone is _S and drafts[place].phone.has_release
            if not (is_s_stop and before.kind is MorphKind.PREFIX):
                starts.append(place)
        before = morph
    return starts


def _choose_allophones(form: Form, is_typed: bool) -> None:
    drafts = form.drafts
    before = None
    for place, draft in enumerate(drafts):
        phone = draft.phone
        if phone in _VOICELESS_PLOSIVES and before in _VOICELESS_PLOSIVES:
            form.unreleased += () if is_typed or "unreleased" in form.off else (place - 1,)
        if phone in _HAVING_ALLOPHONES:
            next_vowel = drafts[place + 1] if place + 1 < len(drafts) and drafts[place + 1].phone.is_vowel else None
            is_postvocalic = before is not None and before.is_vowel
            if phone is _L:
                if is_postvocalic and not (next_vowel and next_vowel.stress):
                    form.change("PHONO2", "dark_l", place, phone, draft.stress, "LX")
            elif next_vowel is None:
                pass
            elif phone is _K or phone is _G:
                if "front" in next_vowel.phone.features:
                    form.change("PHONO2", "front_velar", place, phone, draft.stress, phone.symbol + "P")
            elif phone is _HH:
                if is_postvocalic and not next_vowel.stress:
                    form.change("PHONO2", "voiced_h", place, phone, 0, "HX")
            elif (is_postvocalic or before is _R) and not is_typed:
                if _is_syllabic_n(drafts[place + 1 : place + 4]):
                    if phone is _T and "flap" not in form.off:
                        form.change("PHONO2", "glottal_t", place, phone, 0, "TQ")
                elif not draft.stress and next_vowel.stress != 1:
                    form.change("PHONO2", "flap", place, _DX, 0)
        before = drafts[place].phone
    if form.changes is not None:
        for draft in map(drafts.__getitem__, form.unreleased):
            form.changes.append(("PHONO2", draft.citation.start, "unreleased", f"{draft} has no burst"))


def _is_syllabic_n(drafts: list[Draft]) -> bool:
    """MITalk's EN, as in "button", which is not a vowel to the flap rule."""
    phones = [draft.phone for draft in drafts]
    return phones[:2] == [_AX, _N] and not (len(phones) > 2 and phones[2].is_vowel)
