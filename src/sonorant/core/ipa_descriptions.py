"""Descriptions that can name any sound of the IPA. They are matched by features, as bit masks hold only English."""

import functools
import os
from collections.abc import Iterable
from typing import NamedTuple

from sonorant.core.descriptions import SLOTS, Placed, read_terms
from sonorant.core.ipa import IpaPhone, chart, compose, feature_names, find_phone, mark_names
from sonorant.core.phones import PAUSE, PHONES, Phone
from sonorant.core.utterance import Segment

SHARED_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "voices", "ipa")
"""The files that every voice has beneath its own."""


class Surroundings(NamedTuple):
    """A `Context` with the phones themselves."""

    own: Phone
    prev: Phone
    next: Phone
    voc: Phone
    structure: int


class Bundle(NamedTuple):
    required: frozenset[str] = frozenset()
    forbidden: frozenset[str] = frozenset()
    listed: tuple[Phone, ...] = ()
    excluded: tuple[Phone, ...] = ()

    def matches(self, phone: Phone) -> bool:
        if not self.required <= phone.features or not self.forbidden.isdisjoint(phone.features):
            return False
        is_listed = not self.listed or any(_is_named(phone, named) for named in self.listed)
        return is_listed and not any(_is_named(phone, named) for named in self.excluded)

    @property
    def marks(self) -> frozenset[str]:
        """Those that it asks for, by name or on a symbol."""
        return self.required.union(*(named.features for named in self.listed)) & mark_names()


def _is_named(phone: Phone, named: Phone) -> bool:
    """A symbol stands for its sound with any further marks too."""
    if isinstance(phone, IpaPhone) and isinstance(named, IpaPhone):
        return phone.letters == named.letters and named.marks <= phone.marks
    return phone is named


class SoundDescription(NamedTuple):
    bundles: tuple[Bundle, ...]  # one for each of SLOTS
    required: int
    forbidden: int

    def matches(self, around: Surroundings) -> bool:
        has_structure = around.structure & (self.required | self.forbidden) == self.required
        return has_structure and all(map(Bundle.matches, self.bundles, around))  # type: ignore[arg-type]

    @property
    def narrowness(self) -> tuple[int, int, int]:
        """A symbol counts for more than a mark, and a mark for more than any other term."""
        terms = sum(len(each.required) + len(each.forbidden) + len(each.excluded) for each in self.bundles)
        facts = (self.required | self.forbidden).bit_count()
        return sum(bool(each.listed) for each in self.bundles), len(self.bundles[0].marks), terms + facts


@functools.lru_cache(maxsize=2048)
def parse_sound_description(text: str) -> SoundDescription:
    """A mistake raises ValueError, for the caller to place in its file."""
    terms, required, forbidden = read_terms(text)
    bundles = tuple(_read_bundle(" ".join(own for at, own in terms if at == slot)) for slot in range(len(SLOTS)))
    if required & forbidden or not all(map(possible_sounds, bundles)):
        raise ValueError(f"nothing can match {text.strip()!r}")
    return SoundDescription(bundles, required, forbidden)


def _read_bundle(terms: str) -> Bundle:
    features: tuple[list[str], list[str]] = ([], [])
    phones: tuple[list[Phone], list[Phone]] = ([], [])
    for term in terms.split():
        name = term.removeprefix("-")
        if name in feature_names():
            features[name != term].append(name)
        elif phone := find_phone(name):
            phones[name != term].append(phone)
        else:
            raise ValueError(f"{name!r} is neither a phone nor a feature")
    return Bundle(frozenset(features[0]), frozenset(features[1]), tuple(phones[0]), tuple(phones[1]))


@functools.lru_cache(maxsize=1024)
def possible_sounds(bundle: Bundle) -> list[Phone]:
    """Those that match, but for the marks that they might yet be given."""
    if bundle.required & bundle.forbidden:
        return []
    free = mark_names() | {"voiced", "dental", "uvularized"} | {name for name in bundle.required if "after_" in name}
    plain = Bundle(bundle.required - free, bundle.forbidden - free)
    return [phone for phone in bundle.listed or _plain_sounds() if plain.matches(phone)]


@functools.cache
def _plain_sounds() -> list[Phone]:
    fricatives = (letter for letter, features in chart("letters").items() if "fricative" in features)
    return [*PHONES.values(), PAUSE, *map(compose, chart("letters")), *(compose("t" + each) for each in fricatives)]


def neighbours_in(segments: list[Segment]) -> dict[Segment, tuple[Phone, Phone]]:
    """The phones before and after each segment of a phrase."""
    phones = [PAUSE, *(segment.phone for segment in segments), PAUSE]
    return {segment: (phones[place], phones[place + 2]) for place, segment in enumerate(segments)}


def surroundings(placed: Placed, neighbours: Iterable[Phone]) -> Surroundings:
    before, after = neighbours
    return Surroundings(placed.segment.phone, before, after, placed.syllable.vowel.phone, placed.context.structure)
