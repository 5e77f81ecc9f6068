"""Graphones, each a letter with the phones that it spells, and the lining up of a word with its phones."""

from functools import cache

from sonorant.lexicon.lexicon_files import Phones, is_vowel, read_lines

Graphone = tuple[str, Phones]

_UNLISTED_COST = 12.0


def read_graphones() -> list[Graphone]:
    """In alphabetical order, and for each letter the commonest first."""
    return [(line[0], tuple(line[1:].split())) for line in read_lines("letter_to_sound/graphones.txt")]


@cache
def _costs() -> dict[str, dict[Phones, float]]:
    costs: dict[str, dict[Phones, float]] = {}
    for line in read_lines("letter_to_sound/graphones.txt"):
        known = costs.setdefault(line[0], {})
        sounds = tuple([phone.rstrip("012") for phone in line[1:].split()])
        known.setdefault(sounds, min(len(known), 3) + 2.0 * (len(sounds) == 2) if sounds else 2.0)
    return costs


def align(spelling: str, phones: Phones) -> list[int]:
    """For each phone, the place of the first letter that spells it."""
    bare = tuple([phone.rstrip("012") for phone in phones])
    paths: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}  # by the number of phones spelled so far
    for place, letter in enumerate(spelling):
        known = _costs().get(letter, {})
        longer: dict[int, tuple[float, list[int]]] = {}
        limit = min(cost for cost, _ in paths.values()) + _UNLISTED_COST + 3
        for done, (cost, places) in paths.items():
            for taken in range(min(3, len(bare) - done + 1) if cost < limit else 0):
                step = known.get(bare[done : done + taken], _UNLISTED_COST * max(taken, 0.5))
                if taken and letter not in "aeiouy" and all(map(is_vowel, phones[done : done + taken])):
                    step += 3  # the vowel of "her" belongs to the e
                total = cost + step + 0.5 * place * taken / len(spelling) + 2.0 * (taken == 0 == done)
                if done + taken not in longer or total < longer[done + taken][0]:
                    longer[done + taken] = (total, places + [place] * taken)
        paths = longer
    places = paths[max(paths)][1]
    places += [max(len(spelling) - 1, 0)] * (len(phones) - len(places))
    for index, place in enumerate(places):  # a vowel spelled with two letters belongs to the first
        while is_vowel(phones[index]) and place > (places[index - 1] + 1 if index else 0):
            if spelling[place - 1] not in "aeiou" or spelling[max(place - 2, 0) : place] in ("qu", "gu"):
                break
            place = places[index] = place - 1
    return places
