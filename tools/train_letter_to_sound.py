"""Learn the letter-to-sound model from nine tenths of CMUdict.

    python tools/train_letter_to_sound.py [FOLDER]

The other tenth is never seen, so benchmarks/pronunciation.py measures the very model that ships.
"""

import re
import sys
from binascii import crc32
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from build_dictionary import IN_PLACE, read_cmudict

from sonorant.lexicon import _search
from sonorant.lexicon.letter_to_sound import ALPHABET, encode, make_contexts

HELD_OUT_FOLD = 0
WEIGHT_COUNT = 1_450_000  # a byte each
NGRAM_BYTES = 1_250_000
MIN_GRAPHONE_COUNT = 5  # rarer ones are mostly slips in CMUdict, and abbreviations
ENTRIES_PER_BUCKET = 12
_ENDING = re.compile(r"(?<=...)('s|'|s|ed|ing|er|est|ly|ness|less|ful|ment|able|ation|ion|ity|ism|ist|ize|[eiy])$")


def family(spelling):
    """What is left without endings, so that "bake", "baker's" and "baking" fall in one fold."""
    while (shorter := _ENDING.sub("", spelling)) != spelling:
        spelling = shorter
    return re.sub(r"(.)\1$", r"\1", spelling)


def fold(spelling):
    return crc32(family(spelling).encode()) % 10


def plain_entries():
    """CMUdict's words that are made of letters and apostrophes."""
    plain = re.compile(rf"[{ALPHABET}]{{2,{_search.MAX_LETTERS}}}")
    return {spelling: found for spelling, found in read_cmudict().items() if plain.fullmatch(spelling)}


def align(pairs, rounds=6):
    """Give each letter zero to two of its word's phones, by expectation maximization."""
    symbols = sorted({phone.rstrip("012") for _, phones in pairs for phone in phones})
    numbers = {symbol + stress: number for number, symbol in enumerate(symbols, 1) for stress in ("", *"012")}
    base = len(symbols) + 1
    by_shape = defaultdict(list)
    for spelling, phones in pairs:
        if len(phones) <= 2 * len(spelling):
            by_shape[len(spelling), len(phones)].append((spelling, phones))
    batches = []
    for group in by_shape.values():
        letters = np.array([list(encode(spelling)) for spelling, _ in group]).T[:, None] * base * base
        sounds = np.array([[numbers[phone] for phone in phones] for _, phones in group]).T
        chunks = (np.zeros((len(sounds) + 1, len(group)), int), sounds, sounds[:-1] * base + sounds[1:])
        batches.append((group, [letters + chunk for chunk in chunks]))  # [phones taken][letter, first phone, word]

    chances = np.full((len(ALPHABET) + 1, base * base), 0.01)
    chances[:, :base] = 1.0
    chances = chances.ravel()
    for _ in range(rounds):
        counts = sum(_expected_counts(arcs, chances) for _, arcs in batches)
        chances = counts / counts.sum() + 1e-12
    return [aligned for group, arcs in batches for aligned in _best_alignments(group, arcs, chances)]


def _expected_counts(arcs, chances):
    length, places, words = arcs[0].shape
    steps = [chances[arc] for arc in arcs]
    forward, backward = np.zeros((2, length + 1, places, words))
    forward[0, 0] = backward[-1, -1] = 1
    for letter in range(length):
        for taken, step in enumerate(steps):
            forward[letter + 1, taken:] += forward[letter, : places - taken] * step[letter]
            backward[-letter - 2, : places - taken] += backward[-letter - 1, taken:] * step[-letter - 1]
    counts = np.zeros_like(chances)
    for taken, (arc, step) in enumerate(zip(arcs, steps, strict=True)):
        shares = forward[:-1, : places - taken] * step * backward[1:, taken:] / forward[-1, -1]
        counts += np.bincount(arc.ravel(), shares.ravel(), len(chances))
    return counts


def _best_alignments(group, arcs, chances):
    length, places, words = arcs[0].shape
    scores = np.round(np.log(chances) * 1024)  # whole numbers, so that ties ("ll") always break the same way
    best = np.full((places, words), -np.inf)
    best[0] = 0
    choices = []
    for letter in range(length):
        options = np.full((3, places, words), -np.inf)
        for taken, arc in enumerate(arcs):
            options[taken, taken:] = best[: places - taken] + scores[arc[letter]]
        choices.append(options.argmax(0))
        best = options.max(0)
    ends = [np.full(words, places - 1)]
    for choice in reversed(choices):
        ends.insert(0, ends[0] - choice[ends[0], np.arange(words)])
    for (spelling, phones), cuts in zip(group, np.array(ends).T.tolist(), strict=True):
        yield [(letter, phones[cuts[place] : cuts[place + 1]]) for place, letter in enumerate(spelling)]


def number_graphones(alignments):
    """The inventory, and each word that it can spell as (letter codes, graphone numbers)."""
    counts = Counter(graphone for alignment in alignments for graphone in alignment)
    graphones = []
    for letter in ALPHABET:
        common = [pair for pair, count in counts.most_common() if pair[0] == letter and count >= MIN_GRAPHONE_COUNT]
        graphones += common[: _search.MAX_GRAPHONES]
    numbers = {graphone: number for number, graphone in enumerate(graphones, 1)}
    words = [
        (encode("".join(letter for letter, _ in alignment)), np.array([numbers[pair] for pair in alignment], np.int32))
        for alignment in alignments
        if all(pair in numbers for pair in alignment)
    ]
    return graphones, words


def _mix(seeds, values):
    """The kernel's hash."""
    mixed = (seeds + values.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return mixed ^ (mixed >> np.uint64(29))


class Level:
    """The n-grams of one length. `context` and `shorter` index the level below: without the last, or the first."""

    def __init__(self, keys, is_whole, below):
        places = np.flatnonzero(is_whole)
        self.keys, firsts, inverse, self.seen = np.unique(keys[places], True, True, True)
        self.at = np.zeros(len(keys), int)
        self.at[places] = inverse
        self.places = places[firsts]
        self.context = below.at[self.places - 1] if below else np.zeros(len(firsts), int)
        self.shorter = below.at[self.places] if below else self.context
        self.counts = self.seen.astype(float)
        if below:  # Kneser-Ney: a shorter n-gram counts once for each graphone that it follows
            followed = np.bincount(self.shorter, minlength=len(below.keys))
            below.counts = np.where(followed > 0, followed, below.counts)


def train_ngrams(sequences, file_bytes=NGRAM_BYTES):
    """An interpolated modified Kneser-Ney model, pruned to the size of a file, in the kernel's layout."""
    stream = np.concatenate([[0], *(part for sequence in sequences for part in (sequence, [0]))])
    keys, is_whole, levels = np.zeros(len(stream), np.uint64), np.arange(len(stream)) > 0, []
    for back in range(_search.NGRAM_ORDER):
        keys = _mix(keys, np.roll(stream, back))
        if back > 1:
            is_whole = is_whole & (np.roll(stream, back - 1) != 0)
        levels.append(Level(keys, is_whole, levels[-1] if levels else None))

    lower = np.array([1 / len(levels[0].keys)])
    for level in levels:
        n1, n2, n3, n4 = (max(np.sum(level.counts == count), 1) for count in (1, 2, 3, 4))
        y = n1 / (n1 + 2 * n2)
        discounts = np.clip([0, 1 - 2 * y * n2 / n1, 2 - 3 * y * n3 / n2, 3 - 4 * y * n4 / n3], 0.1, None)
        taken = discounts[np.minimum(level.counts, 3).astype(int)]
        totals = np.bincount(level.context, level.counts)[level.context]
        spared = np.bincount(level.context, taken)[level.context] / totals
        level.chances = (level.counts - taken) / totals + spared * lower[level.shorter]
        level.worth = level.seen * np.log(level.chances / lower[level.shorter])
        lower = level.chances
    levels[0].worth[:] = np.inf
    for level, below in zip(levels[:0:-1], levels[-2::-1], strict=True):  # what a kept n-gram rests on is kept
        np.maximum.at(below.worth, level.context, level.worth)
        np.maximum.at(below.worth, level.shorter, level.worth)
    worths = np.sort(np.concatenate([level.worth for level in levels]))[::-1]
    least = worths[min(int(file_bytes / (4 + 4 / ENTRIES_PER_BUCKET)), len(worths) - 1)]
    return _pack(levels, least)


def _pack(levels, least_worth):
    keys, entries = [], []
    for level, above in zip(levels, [*levels[1:], None], strict=True):
        back_offs = np.ones(len(level.keys))
        if above:
            kept = above.worth > least_worth
            left, left_below = (
                np.maximum(1 - np.bincount(above.context[kept], chances[kept], len(level.keys)), 1e-6)
                for chances in (above.chances, level.chances[above.shorter])
            )
            back_offs = left / left_below
        costs = np.clip(np.round(-np.log(level.chances) / _search.COST_STEP_NATS), 0, 255).astype(int)
        back_off_costs = np.clip(np.round(-np.log(back_offs) / _search.COST_STEP_NATS), -128, 127).astype(int)
        fingerprints = (level.keys & np.uint64(0xFFFF)).astype(int) | 1
        kept = level.worth > least_worth
        keys.append(level.keys[kept])
        entries.append((fingerprints << 16 | costs << 8 | back_off_costs & 0xFF)[kept])
    keys, entries = np.concatenate(keys), np.concatenate(entries)
    bucket_count = len(keys) // ENTRIES_PER_BUCKET
    buckets = ((keys >> np.uint64(32)) * np.uint64(bucket_count) >> np.uint64(32)).astype(int)
    starts = bucket_count + 2 + np.concatenate([[0], np.cumsum(np.bincount(buckets, minlength=bucket_count))])
    return np.concatenate([[bucket_count], starts, entries[np.argsort(buckets, kind="stable")]]).astype("<u4")


def train_weights(graphones, words, epochs=3, rate=0.06, dropout_percent=20, size=WEIGHT_COUNT):
    contexts = make_contexts(graphones, size)
    weights, squares = np.zeros(size, np.float32), np.full(size, 0.3, np.float32)
    random = np.random.default_rng(0)
    for epoch in range(epochs):
        for index in random.permutation(len(words)).tolist():
            _search.learn(*words[index], contexts, weights, squares, rate, dropout_percent, epoch << 32 | index << 8)
    weights *= 1 - dropout_percent / 100
    return np.clip(np.round(weights / _search.WEIGHT_STEP_NATS), -127, 127).astype(np.int8)


def train(folder):
    entries = plain_entries()
    pairs = [(word, phones) for word, found in entries.items() if fold(word) != HELD_OUT_FOLD for phones in found]
    graphones, words = number_graphones(align(pairs))
    folder.mkdir(parents=True, exist_ok=True)
    rows = "".join(" ".join([letter, *phones]) + "\n" for letter, phones in graphones)
    heading = "# A letter and the phones that it may spell, commonest first. Made by tools/train_letter_to_sound.py.\n"
    (folder / "graphones.txt").write_text(heading + rows, encoding="utf-8", newline="\n")
    # The context model reads a word from its end, and the n-gram from its start.
    backwards = [(letters[::-1], numbers[::-1].copy()) for letters, numbers in words]
    tables = {
        "leftward_contexts.bin": train_weights(graphones, words),
        "rightward_contexts.bin": train_weights(graphones, backwards),
        "leftward_ngrams.bin": train_ngrams([numbers for _, numbers in backwards]),
        "rightward_ngrams.bin": train_ngrams([numbers for _, numbers in words]),
    }
    for name, table in tables.items():
        (folder / name).write_bytes(table.tobytes())


if __name__ == "__main__":
    train(Path(sys.argv[1]) if len(sys.argv) > 1 else IN_PLACE / "letter_to_sound")
