"""Syllables inside a word, with YorkTalk's maximal ambisyllabicity."""

import functools
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from sonorant.core.onsets import is_onset
from sonorant.core.phones import Phone
from sonorant.phonology.rule_switches import data_rows

_NEVER_CODA = frozenset({"HH", "W", "Y", "Q"})


class Span(NamedTuple):
    """A syllable, as places in its word. It starts before the last one ends where they share consonants."""

    start: int
    vowel: int
    end: int
    stress_start: int  # from here on, the consonants lead into the vowel and take its stress


def find_syllables(phones: Sequence[Phone], morph_starts: Collection[int]) -> tuple[Span, ...]:
    """Part a word that has a vowel. An onset does not reach back past any of `morph_starts`."""
    vowels = [place for place, phone in enumerate(phones) if phone.is_vowel]
    if len(vowels) == 1:
        return (Span(0, vowels[0], len(phones), 0),)
    symbols = [phone.symbol for phone in phones]
    spans = []
    start = stress_start = 0
    for vowel, next_vowel in pairwise(vowels):
        first = vowel + 1
        earliest = max((place for place in range(first, next_vowel + 1) if place in morph_starts), default=first)
        onset = next(
            place
            for place in range(max(earliest, next_vowel - 3), next_vowel + 1)
            if is_onset(symbols[place:next_vowel], marginal=True)
        )
        end = next(place for place in range(min(next_vowel, first + 3), vowel, -1) if _is_coda(symbols[first:place]))
        spans.append(Span(start, vowel, max(end, onset), stress_start))
        start = stress_start = onset
        if onset == next_vowel > first:
            start -= 1  # "singer", "backache": the coda is shared, so that an onset carries the transition
    spans.append(Span(start, vowels[-1], len(phones), stress_start))
    return tuple(spans)


def _is_coda(cluster: Sequence[str]) -> bool:
    return _NEVER_CODA.isdisjoint(cluster) if len(cluster) < 2 else "-".join(cluster) in _clusters("codas.txt")


@functools.cache
def _clusters(name: str) -> frozenset[str]:
    return frozenset(cluster for row in data_rows(name) for cluster in row)
