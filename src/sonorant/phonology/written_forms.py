"""The form of a word that is all IPA: its sounds as they are written, in syllables that need not be English."""

from itertools import pairwise

from sonorant.core.ipa import IpaPhone
from sonorant.core.phones import PAUSE, Phone
from sonorant.core.words import TypedPhone
from sonorant.phonology.forms import Change, Draft
from sonorant.phonology.mitalk_symbols import read_symbol
from sonorant.phonology.syllables import Span

_SONORITY = ("obstruent", "nasal", "flap", "trill", "liquid", "glide", "vowel")  # rising
_LEAST_RISE = 2  # inside an onset: "pr" and "nj" are onsets, and "pn" is not


class WrittenForm:
    """Stands in for a `Form`."""

    changes: list[Change] | None = None

    def __init__(self, typed: tuple[TypedPhone, ...]) -> None:
        phones, stresses = zip(*(read_symbol(phone.symbol) for phone in typed), strict=True)
        nuclei = [place for place, phone in enumerate(phones) if phone.is_vowel]
        starts = [0, *(_syllable_start(phones, typed, before, after) for before, after in pairwise(nuclei))]
        spans: list[Span] = []
        self.drafts: list[Draft] = []
        for start, nucleus, end in zip(starts, nuclei, [*starts[1:], len(phones)], strict=True):
            # A coda before a vowel is shared, so that an onset carries the transition.
            is_sharing = 0 < start == nucleus and not phones[start - 1].is_vowel
            spans.append((start - is_sharing, nucleus, end, start))
            for place in range(start, end):
                stress = stresses[nucleus] if place <= nucleus else 0
                self.drafts.append(Draft(phones[place], phones[place].symbol, stress, range(place, place + 1)))
        self.syllables = tuple(spans)
        ranks = [stresses[nucleus] or 3 for nucleus in nuclei]
        self.main_syllable = ranks.index(min(ranks))
        self.unreleased = tuple(place for place, pair in enumerate(pairwise([*phones, PAUSE])) if _is_held(*pair))


def _is_held(phone: Phone, following: Phone) -> bool:
    """Whether it is a stop with no release. A double stop is one long closure."""
    if not isinstance(phone, IpaPhone) or not phone.has_release:
        return False
    is_double = isinstance(following, IpaPhone) and phone.letters == following.letters[0]
    return "unreleased" in phone.marks or (is_double and phone.marks <= {"dental"})


def _syllable_start(phones: tuple[Phone, ...], typed: tuple[TypedPhone, ...], before: int, nucleus: int) -> int:
    """Where it is marked; or else at the longest run that rises well in sonority."""
    marked = [place for place in range(before + 1, nucleus + 1) if typed[place].starts_syllable]
    if marked:
        return marked[-1]
    start = nucleus - 1
    if start == before or ("nonsyllabic" in phones[start].features and start == before + 1):
        return nucleus
    while start > before + 1 and _sonority(phones[start]) - _sonority(phones[start - 1]) >= _LEAST_RISE:
        start -= 1
    return start


def _sonority(phone: Phone) -> int:
    return next((rank for rank, name in enumerate(_SONORITY) if name in phone.features), 0)
