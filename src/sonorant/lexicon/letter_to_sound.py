"""Letter-to-sound for words that neither the dictionary nor the morphs cover.

tools/train_letter_to_sound.py learns the model from CMUdict; `_search` describes it.
"""

import math
from array import array
from functools import cache
from itertools import accumulate

from sonorant.core.package_data import data_path, mapped
from sonorant.lexicon._search import Contexts, Ngrams, context_costs, search
from sonorant.lexicon.graphones import Graphone, read_graphones
from sonorant.lexicon.lexicon_files import Phones, is_vowel

ALPHABET = "abcdefghijklmnopqrstuvwxyz'"
_CODES = bytes.maketrans(ALPHABET.encode(), bytes(range(1, len(ALPHABET) + 1)))

# The weights of the leftward contexts, the leftward and rightward n-grams, and the rightward contexts.
# They were chosen on words outside the held-out tenth.
_WEIGHTS = (0.4, 0.17, 0.13, 0.3)
_RESCORED_PATHS = 10
_ODD_STRESS_COST = 2.0  # for having no primary stress, or several


def encode(spelling: str) -> bytes:
    return spelling.encode().translate(_CODES)


def make_contexts(graphones: list[Graphone], weight_count: int) -> Contexts:
    """`graphones` are in alphabetical order, and are numbered from 1."""
    letters = [letter for letter, _ in graphones]
    starts = [0, *accumulate(map(letters.count, ALPHABET), initial=1)]
    spelled = [(), *(phones for _, phones in graphones)]
    stresses = [next((int(phone[-1]) for phone in phones if is_vowel(phone)), 3) for phones in spelled]
    numbers = {phones: number for number, phones in enumerate(dict.fromkeys(spelled))}
    sounds = [numbers[phones] for phones in spelled]
    seen: dict[str, dict[Phones, int]] = {letter: {} for letter in ALPHABET}
    qualities = [0, *(seen[letter].setdefault(_bare(phones), len(seen[letter])) for letter, phones in graphones)]
    return Contexts(array("i", starts), array("i", stresses), array("i", sounds), array("i", qualities), weight_count)


def _bare(phones: Phones) -> Phones:
    return tuple([phone.rstrip("012") for phone in phones])


def _table(name: str) -> memoryview:
    return memoryview(mapped(data_path(__file__, f"data/letter_to_sound/{name}")))


class _Model:
    def __init__(self) -> None:
        graphones = read_graphones()
        self.sounds = [(), *(phones for _, phones in graphones)]
        self.leftward_weights = _table("leftward_contexts.bin").cast("b")
        self.rightward_weights = _table("rightward_contexts.bin").cast("b")
        self.leftward_ngrams = Ngrams(_table("leftward_ngrams.bin").cast("I"))
        self.rightward_ngrams = Ngrams(_table("rightward_ngrams.bin").cast("I"))
        self.contexts = make_contexts(graphones, len(self.leftward_weights))


_model = cache(_Model)


def candidates(spelling: str) -> list[tuple[float, Phones]]:
    """The model's pronunciations that have a vowel, with their costs, cheapest first.

    Those that differ only in stress pool their chances.
    """
    model, letters = _model(), encode(spelling)
    paths = search(letters, model.contexts, model.leftward_weights, model.leftward_ngrams, model.rightward_ngrams)[
        :_RESCORED_PATHS
    ]
    reversed_paths = [path[0][::-1] for path in paths]
    second_opinions = context_costs(letters[::-1], reversed_paths, model.contexts, model.rightward_weights)
    pools: dict[Phones, list[tuple[float, Phones]]] = {}
    for (graphones, *costs), second_opinion in zip(paths, second_opinions, strict=True):
        phones = tuple([phone for number in graphones for phone in model.sounds[number]])
        cost = sum([weight * cost for weight, cost in zip(_WEIGHTS, (*costs, second_opinion), strict=True)])
        if any(map(is_vowel, phones)):
            cost += _ODD_STRESS_COST * ("".join(phones).count("1") != 1)
            pools.setdefault(_bare(phones), []).append((cost, phones))
    found = []
    for pool in pools.values():
        least = min(pool)[0]
        gain = math.log(sum([math.exp(least - cost) for cost, _ in pool]))
        found += [(cost - gain, phones) for cost, phones in pool]
    return sorted(found)


def guess(spelling: str) -> Phones:
    """Phones with one primary stress, for up to 32 letters of ALPHABET; none if it cannot be said."""
    found = candidates(spelling)
    if not found:
        return ()
    phones = found[0][1]
    return phones if "".join(phones).count("1") == 1 else _with_one_primary(phones)


def _with_one_primary(phones: Phones) -> Phones:
    """Of the vowels that the model stresses most, take the nearest to where the stress rules would have it."""
    from sonorant.lexicon.stress import derive

    ruled = next(place for place, phone in enumerate(derive(phones).phones) if phone[-1] == "1")
    vowels = [place for place, phone in enumerate(phones) if is_vowel(phone)]
    kept = min(vowels, key=lambda place: ("120".index(phones[place][-1]), abs(place - ruled)))
    return tuple(phone[:-1] + "1" if place == kept else phone.replace("1", "2") for place, phone in enumerate(phones))
