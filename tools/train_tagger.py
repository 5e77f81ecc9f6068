"""Train the tagger on MASC, less its held-out files, and write src/sonorant/syntax/tagger.bin.

It is an averaged structured perceptron with a margin. Takes about a minute.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from syntax_corpora import TAGS, Tagged, data_parser, read_masc
from tagger_corrections import Corrector, find_paradigms
from tagger_examples import as_spoken, made_up_sentences

from sonorant.syntax import _tagger
from sonorant.syntax.tagger import ALIGNMENT, ATTRIBUTES, LAYOUT, MODEL_PATH

# Each feature joins up to three attributes of the token or its neighbours.
TEMPLATES = """
    nothing@0 word@0 form@0 suffix1@0 suffix2@0 suffix3@0 suffix4@0 prefix1@0 prefix3@0 shape@0
    tag_set@0 usual_tag@0+shape@0 paradigm@0+shape@0 paradigm@0+suffix2@0 tag_set@0+shape@0+shape@-1
    word@-1 word@1 word@-2 word@2 suffix3@-1 suffix3@1 shape@-1+shape@0+shape@1
    word@-1+word@0 word@0+word@1 word@0+usual_tag@1 word@0+usual_tag@-1 word@0+usual_tag@1+usual_tag@2
    tag_set@1 tag_set@-1 tag_set@2 usual_tag@-2+usual_tag@-1 usual_tag@1+usual_tag@2 usual_tag@-1+usual_tag@1
    usual_tag@-1+usual_tag@0+usual_tag@1 word@-1+usual_tag@0 word@1+usual_tag@0 word@-2+usual_tag@-1
    word@-3 usual_tag@-3+usual_tag@-2+usual_tag@-1 paradigm@0+usual_tag@-1+usual_tag@1 paradigm@1+usual_tag@1
"""
EPOCHS = 7
MARGIN = 24
DROPOUT = 0.1  # of features, so that context can decide against a word's usual tag
FOLDS = 10
MIN_FEATURE_COUNT = 2
WEIGHT_COUNT = 245_000  # the largest are kept, to fit the file in 1.5 MB
TAG_NUMBERS = {tag: number for number, tag in enumerate(TAGS)}


class Profiles:
    """What the tagger knows of each word, from some of the training text."""

    def __init__(self, paradigms: dict[str, int]) -> None:
        self._paradigms = paradigms
        self._tag_sets: dict[frozenset[str], int] = {frozenset(): 0}

    def of(self, sentences: Iterable[Tagged]) -> dict[str, tuple[int, int, int]]:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for sentence in sentences:
            for token, tag in sentence:
                counts[token.lower()][tag] += 1
        profiles = {word: (0, 0, bits) for word, bits in self._paradigms.items()}
        for word, tags in counts.items():
            if word.isalpha() or tags.total() > 1:
                common = frozenset(tag for tag, count in tags.items() if count >= 0.04 * tags.total())
                tag_set = self._tag_sets.setdefault(common, len(self._tag_sets))
                profiles[word] = (tag_set, TAG_NUMBERS[tags.most_common(1)[0][0]] + 1, self._paradigms.get(word, 0))
        return profiles


def template_table() -> np.ndarray:
    table = np.zeros((len(TEMPLATES.split()), 6), np.int8)
    for row, template in zip(table, TEMPLATES.split(), strict=True):
        for part, item in enumerate(template.split("+")):
            attribute, offset = item.split("@")
            row[2 * part : 2 * part + 2] = ATTRIBUTES.split().index(attribute), int(offset)
    return table


def feature_keys(sentence: Tagged, profiles: dict[str, tuple[int, int, int]], templates: np.ndarray) -> np.ndarray:
    tokens = [token for token, _ in sentence]
    keys = np.empty((len(tokens), len(templates)), np.uint32)
    known = np.array([profiles.get(token.lower(), (0, 0, 0)) for token in tokens], np.uint16)
    _tagger.fill_feature_keys(tokens, known, templates, keys)
    return keys


def train(features: np.ndarray, sentences: list[Tagged]) -> tuple[np.ndarray, np.ndarray]:
    """Averaged weights and transitions. `features` has a row for each token; feature 0 stands for none."""
    gold = np.array([TAG_NUMBERS[tag] for sentence in sentences for _, tag in sentence])
    ends = np.cumsum([len(sentence) for sentence in sentences])
    weights = np.zeros((features.max() + 1, len(TAGS)), np.int16)
    transitions = np.zeros((len(TAGS) + 1, len(TAGS)), np.int32)
    weight_lag, transition_lag = np.zeros(weights.size, np.float32), np.zeros(transitions.shape)
    generator, margins = np.random.default_rng(0), MARGIN * np.eye(len(TAGS), dtype=np.int32)
    for epoch in range(EPOCHS):
        kept = features * (generator.integers(256, size=features.shape, dtype=np.uint8) >= 256 * DROPOUT)
        for step, number in enumerate(generator.permutation(len(sentences))):
            span = slice(ends[number] - len(sentences[number]), ends[number])
            rows, right = kept[span], gold[span]
            scores = weights.take(rows.T, axis=0).sum(axis=0, dtype=np.int32) - margins[right]
            guess = np.array(_tagger.best_path(scores, transitions))
            wrong = np.flatnonzero(guess != right)
            if not len(wrong):
                continue
            elapsed = (epoch + step / len(sentences)) / EPOCHS
            for path, sign in ((right, 1), (guess, -1)):
                cells = (rows[wrong] * len(TAGS) + path[wrong, None]).ravel()
                np.add.at(weights.ravel(), cells, np.int16(sign))
                np.add.at(weight_lag, cells, np.float32(sign * elapsed))
                pairs = (np.concatenate(([len(TAGS)], path[:-1])), path)
                np.add.at(transitions, pairs, sign)
                np.add.at(transition_lag, pairs, sign * elapsed)
            weights[0] = 0
    averaged = weights - weight_lag.reshape(weights.shape)
    averaged[0] = 0
    return averaged, transitions - transition_lag


def pack(
    keys: np.ndarray, weights: np.ndarray, transitions: np.ndarray, profiles: dict[str, tuple[int, int, int]]
) -> bytes:
    """The model file. `keys` has the key of each row of `weights`."""
    scale = 255 / np.abs(weights).max()
    cells = np.flatnonzero(weights)
    cells = cells[np.argsort(-np.abs(weights.ravel()[cells]), kind="stable")[:WEIGHT_COUNT]]
    rows, tags = np.divmod(cells, len(TAGS))
    payloads = tags << 9 | np.rint(weights[rows, tags] * scale).astype(np.int64) + 256
    profile_numbers = {profile: number for number, profile in enumerate(sorted({(0, 0, 0), *profiles.values()}))}
    words = [_tagger.lexicon_key(word) << 16 | 0x8000 | profile_numbers[profile] for word, profile in profiles.items()]
    entries = np.sort(np.concatenate((keys[rows].astype(np.int64) << 16 | payloads, words)))
    tables = (
        template_table(),
        np.rint(transitions * scale),
        np.array(list(profile_numbers)),
        np.searchsorted(entries >> 32, np.arange(0x10001)),
        entries & 0xFFFFFFFF,
    )
    header = " ".join(TAGS) + "\n" + " ".join("x".join(map(str, table.shape)) for table in tables)
    parts = [(header + " " * (-(len(header) + 1) % ALIGNMENT) + "\n").encode("ascii")]
    parts += [table.astype(dtype).tobytes() for table, dtype in zip(tables, LAYOUT, strict=True)]
    return b"".join(part + bytes(-len(part) % ALIGNMENT) for part in parts)


def main() -> None:
    files = read_masc(data_parser(__doc__).parse_args().data, held_out=False)
    paradigms = find_paradigms()
    corrector = Corrector((sentence for file in files for sentence in file), paradigms)
    files = [[corrector.corrected(s) for s in file if all(tag in TAG_NUMBERS for _, tag in s)] for file in files]
    corpus = [sentence for file in files for sentence in file]
    profiles, templates, generator = Profiles(paradigms), template_table(), random.Random(0)
    final_profiles = profiles.of(corpus)
    sentences = made_up_sentences(corpus, paradigms, generator)
    keys = [feature_keys(sentence, final_profiles, templates) for sentence in sentences]
    for fold in range(FOLDS):
        # A file's words get their profiles from the other files, as those of new text will.
        known = profiles.of(s for number, file in enumerate(files) if number % FOLDS != fold for s in file)
        for written in (sentence for file in files[fold::FOLDS] for sentence in file):
            sentences.append(as_spoken(written, generator) if generator.random() < 0.4 else written)
            keys.append(feature_keys(sentences[-1], known, templates))
    all_keys = np.concatenate(keys)
    distinct, places, counts = np.unique(all_keys.ravel(), return_inverse=True, return_counts=True)
    is_kept = counts >= MIN_FEATURE_COUNT
    numbers = (np.cumsum(is_kept) * is_kept).astype(np.int32)
    weights, transitions = train(numbers[places].reshape(all_keys.shape), sentences)
    data = pack(np.concatenate(([0], distinct[is_kept])), weights, transitions, final_profiles)
    Path(MODEL_PATH).write_bytes(data)
    print(f"{len(all_keys)} tokens, {len(final_profiles)} words, {len(data)} bytes")


if __name__ == "__main__":
    main()
