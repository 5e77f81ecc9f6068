"""Syllables inside a word, with YorkTalk's maximal ambisyllabicity."""

import functools
from collections.abc import Collection, Sequence

from sonorant.core.onsets import is_onset
from sonorant.core.package_data import data_lines, data_path
from sonorant.core.phones import Phone

_NEVER_CODA = frozenset({"HH", "W", "Y", "Q"})
_LONGEST_CLUSTER = 3

Span = tuple[int, int, int, int]
"""A syllable, as places in its word: its start, its vowel, its end, and from where its consonants take its stress.

It starts before the last one ends where they share consonants.
"""


def find_syllables(phones: Sequence[Phone], morph_starts: Collection[int]) -> tuple[Span, ...]:
    """Part a word that has a vowel. An onset does not reach back past any of `morph_starts`."""
    spans = []
    start = stress_start = 0
    vowel = earliest = -1
    for place, phone in enumerate(phones):
        if place in morph_starts:
            earliest = place
        if not phone.is_vowel:
            continue
        if vowel >= 0:
            first = vowel + 1
            onset = place - _onset_length(*phones[max(first, earliest, place - _LONGEST_CLUSTER) : place])
            end = first + _coda_length(*phones[first:place][:_LONGEST_CLUSTER])
            spans.append((start, vowel, max(end, onset), stress_start))
            start = stress_start = onset
            if onset == place > first:
                start -= 1  # "singer", "backache": the coda is shared, so that an onset carries the transition
        vowel = place
    spans.append((start, vowel, len(phones), stress_start))
    return tuple(spans)


@functools.cache
def _onset_length(*consonants: Phone) -> int:
    """How many of the last can begin a syllable."""
    symbols = [phone.symbol for phone in consonants]
    while not is_onset(symbols, marginal=True):
        del symbols[0]
    return len(symbols)


@functools.cache
def _coda_length(*consonants: Phone) -> int:
    """How many of the first can end a syllable."""
    symbols = [phone.symbol for phone in consonants]
    while not (_NEVER_CODA.isdisjoint(symbols) if len(symbols) < 2 else "-".join(symbols) in _codas()):
        del symbols[-1]
    return len(symbols)


@functools.cache
def _codas() -> frozenset[str]:
    return frozenset(" ".join(data_lines(data_path(__file__, "data/codas.txt"))).split())
