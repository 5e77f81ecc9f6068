"""Partial feature descriptions, such as `[stop -voiced] next[vowel front] stressed`.

A description names a set of phones for the segment itself and for each of `prev`, `next` and `voc`
(its syllable's vowel), and says which facts of structure must or must not hold. Sets are bit masks,
so that a compiled loop can match them.
"""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from sonorant.core.phones import FEATURES, PAUSE, PHONES, Phone
from sonorant.core.placing import STRUCTURE as STRUCTURE
from sonorant.core.placing import STRUCTURE_BIT as STRUCTURE_BIT
from sonorant.core.placing import placed_contexts
from sonorant.core.utterance import Phrase, Segment, Syllable

_ALL = (*PHONES.values(), PAUSE)
ANY_PHONE = (1 << len(_ALL)) - 1
_FEATURE_MASK = {name: sum(1 << phone.index for phone in _ALL if name in phone.features) for name in FEATURES}
_TERM = re.compile(r"(\w*)\[([^\[\]]*)\]|(\S+)")
SLOTS = ("", "prev", "next", "voc")


class Context(NamedTuple):
    """A segment in its place, as descriptions see it. Phones are given by `Phone.index`."""

    own: int
    prev: int
    next: int
    voc: int
    structure: int


class Description(NamedTuple):
    own: int = ANY_PHONE
    prev: int = ANY_PHONE
    next: int = ANY_PHONE
    voc: int = ANY_PHONE
    required: int = 0
    forbidden: int = 0

    def matches(self, context: Context) -> bool:
        return bool(
            self.own >> context.own
            & self.prev >> context.prev
            & self.next >> context.next
            & self.voc >> context.voc
            & 1
            and context.structure & (self.required | self.forbidden) == self.required
        )

    def meet(self, other: Description) -> Description | None:
        """What both describe, if anything."""
        both = Description(
            self.own & other.own, self.prev & other.prev, self.next & other.next, self.voc & other.voc,
            self.required | other.required, self.forbidden | other.forbidden,
        )  # fmt: skip
        return both if all(both[:4]) and not both.required & both.forbidden else None

    def covers(self, other: Description) -> bool:
        """Whether this describes all that `other` does."""
        return self.meet(other) == other


def parse_description(text: str) -> Description:
    """Read a description. A mistake raises ValueError, for the caller to place in its file."""
    terms, required, forbidden = read_terms(text)
    masks = [ANY_PHONE] * len(SLOTS)
    for slot, bundle in terms:
        masks[slot] &= phone_mask(bundle)
    if not all(masks) or required & forbidden:
        raise ValueError(f"nothing can match {text.strip()!r}")
    return Description(masks[0], masks[1], masks[2], masks[3], required, forbidden)


def read_terms(text: str) -> tuple[list[tuple[int, str]], int, int]:
    """Each bundle with its place in SLOTS; then the facts that must hold, and those that must not."""
    bundles = []
    required = forbidden = 0
    for slot, bundle, fact in _TERM.findall(text):
        if not fact:
            if slot not in SLOTS:
                raise ValueError(f"{slot}[...] is not one of [...], prev[...], next[...] and voc[...]")
            bundles.append((SLOTS.index(slot), bundle))
        elif fact in STRUCTURE_BIT:
            required |= STRUCTURE_BIT[fact]
        elif fact[0] == "-" and fact[1:] in STRUCTURE_BIT:
            forbidden |= STRUCTURE_BIT[fact[1:]]
        else:
            raise ValueError(f"{fact!r} is neither a [bundle] nor one of {', '.join(STRUCTURE)}")
    return bundles, required, forbidden


@functools.lru_cache(maxsize=1024)
def phone_mask(bundle: str) -> int:
    """The phones that have every feature named, lack each `-feature`, and are among any symbols listed."""
    mask, listed = ANY_PHONE, 0
    for term in bundle.split():
        name = term.removeprefix("-")
        named = 1 << PHONES[name].index if name in PHONES else _FEATURE_MASK.get(name)
        if named is None:
            raise ValueError(f"{name!r} is neither a phone nor a feature")
        if term != name:
            mask &= ~named
        elif name in PHONES:
            listed |= named
        else:
            mask &= named
    return mask & listed if listed else mask


def phones_in(mask: int) -> list[Phone]:
    return [phone for phone in _ALL if mask >> phone.index & 1]


class Placed(NamedTuple):
    """A segment in one of its roles. A shared consonant is placed twice: as coda, then as onset."""

    role: str  # a level of exponency, such as "onset"
    segment: Segment
    syllable: Syllable
    context: Context


def place_segments(phrase: Phrase) -> list[Placed]:
    """Each syllable's onset, nucleus and coda segments in spoken order, with their contexts."""
    contexts = iter(placed_contexts(phrase))
    return [
        Placed(role, segment, syllable, Context(*next(contexts)))
        for syllable in phrase.syllables
        for role, segments in (
            ("onset", syllable.onset.segments),
            ("nucleus", [syllable.vowel]),
            ("coda", syllable.rime.coda.segments),
        )
        for segment in segments
    ]
