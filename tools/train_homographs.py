"""Fit the homograph weights by logistic regression, and write src/sonorant/lexicon/homographs/weights.tsv.

Sentences pass through the real text stage and tagger, so run this again after `train_tagger.py`.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import optimize, sparse, special
from syntax_corpora import Example, data_parser, locate, read_masc, read_wikipedia_homographs

from sonorant.lexicon.homographs.context import Context
from sonorant.lexicon.homographs.readings import HOMOGRAPHS, entry_for
from sonorant.lexicon.homographs.weights import WEIGHTS_PATH, find_features
from sonorant.syntax.word_lists import AUXILIARIES

HEADING = """\
# Made by tools/train_homographs.py from the Wikipedia homograph data (Gorman, Mazovetskiy and Nikolaev 2018,
# Apache-2.0) and MASC (American National Corpus). Weights are tenths of a natural log of odds.
"""
PENALTY = 0.25
MIN_WEIGHT = 2  # tenths
SWAPS = 10  # sentences for each reading of a noun and verb pair
SWAP_WEIGHT = 0.3
MAX_READINGS = 3


def swapped_examples(data: Path) -> Iterator[Example]:
    """Short MASC sentences with a homograph in place of a noun or verb.

    Wikipedia has few short sentences, and shows many words in one reading only.
    """
    places = defaultdict(list)
    for sentence in (sentence for file in read_masc(data, held_out=False) for sentence in file):
        tokens = [token for token, _ in sentence]
        if 3 < len(tokens) < 13 and tokens[-1] in ".?" and all(token.isalpha() for token in tokens[:-1]):
            for at, (token, tag) in enumerate(sentence):
                takes_object = tag[0] != "V" or sentence[min(at + 1, len(tokens) - 1)][1][0] in "DPIN.T"
                if token.lower() not in AUXILIARIES and takes_object:
                    places["VB" if tag == "VBP" else tag].append((tokens, at))
    generator = random.Random(0)
    for spelling in HOMOGRAPHS:
        entry = entry_for(spelling)
        if set(entry.readings) == {"noun", "verb"} and not spelling.endswith(("ed", "dove")):
            has_s = spelling.endswith("s") and not spelling.endswith("ss")
            for reading, tag in (("noun", "NNS" if has_s else "NN"), ("verb", "VBZ" if has_s else "VB")):
                for tokens, at in generator.sample(places[tag], SWAPS):
                    before = "".join(token + " " for token in tokens[:at])
                    text = before + " ".join([spelling if at else spelling.capitalize(), *tokens[at + 1 : -1]])
                    yield Example(text + tokens[-1], len(before), spelling, reading)


def fit(examples: list[tuple[Example, float]]) -> dict[tuple[str, str], float]:
    """The weight of each owner's features."""
    columns: dict[tuple[str, str], int] = {}
    cells, answers, counts, absent = [], [], [], []
    for example, count in examples:
        if place := locate(example):
            entry = entry_for(example.spelling)
            names = list(entry.readings)
            for owner, features in find_features(entry, Context(*place)).items():
                row = len(answers) * MAX_READINGS + names.index(owner.partition("/")[2])
                cells += [(row, columns.setdefault((owner, feature), len(columns))) for feature in features]
            answers.append(names.index(example.reading))
            counts.append(count)
            absent.append(np.arange(MAX_READINGS) >= len(names))
    design = sparse.csr_array((np.ones(len(cells)), np.array(cells).T), (len(answers) * MAX_READINGS, len(columns)))
    truth, importance, floor = np.eye(MAX_READINGS)[answers], np.array(counts)[:, None], -1e3 * np.array(absent)

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        logs = special.log_softmax((design @ weights).reshape(truth.shape) + floor, axis=1)
        slope = design.T @ (importance * (np.exp(logs) - truth)).ravel()
        return PENALTY * weights @ weights / 2 - (importance * truth * logs).sum(), slope + PENALTY * weights

    best = optimize.minimize(loss, np.zeros(len(columns)), jac=True, method="L-BFGS-B", options={"maxiter": 200})
    return dict(zip(columns, best.x, strict=True))


def main() -> None:
    data = data_parser(__doc__).parse_args().data
    examples = [(example, 1.0) for example in read_wikipedia_homographs(data, held_out=False)]
    examples += [(example, SWAP_WEIGHT) for example in swapped_examples(data)]
    lines = defaultdict(list)
    for (owner, feature), weight in sorted(fit(examples).items()):
        if abs(tenths := round(10 * weight)) >= MIN_WEIGHT and len(feature.split()) == 1:
            lines[owner].append(f"{feature} {tenths}")
    text = "".join(f"{owner}\t{' '.join(items)}\n" for owner, items in lines.items())
    Path(WEIGHTS_PATH).write_text(HEADING + text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
