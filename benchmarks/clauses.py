"""How often an automatic J-tree has every clause right: its first and last word, and its main verb.

The sentences are written prose of 8 to 25 words, from the files of MASC that the tagger was not trained on.
"""

import re
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools"))

import syntax_corpora as corpora

from sonorant.core.words import Word
from sonorant.syntax.j_trees import build_j_tree
from sonorant.syntax.nesting import NestedClause, main_verb, nest_clauses
from sonorant.syntax.tensed_verbs import GroupRow
from sonorant.text import read_sentences

OPENING_LINKS = ("And", "But", "So", "Yet")


def plain_text(sentence: corpora.Tagged) -> str:
    return re.sub(r" (?=[,.;:!?]|n't|'(s|re|m|ve|ll|d)\b)", "", " ".join(token for token, _ in sentence))


def labelled(data: Path) -> Iterator[tuple[str, str, set[str]]]:
    for line in Path(__file__).with_name("clause_labels.tsv").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            half, name, number, clauses = line.split("\t")
            sentences = list(corpora.read_tagged(data / "masc" / "written" / name))
            yield half, plain_text(sentences[int(number)]), set(clauses.split())


def found_clauses(words: list[Word]) -> set[str]:
    """As the labels have them. One counts only if the J-tree has a node over just its words."""
    row, places = GroupRow(words), {word: place for place, word in enumerate(words)}
    nodes = (node.all_words() for node in build_j_tree(words, [], None).nodes())
    spans = {(places[own[0]], places[own[-1]] + 1) for own in nodes}

    def described(clause: NestedClause) -> Iterator[str]:
        start, end = row.groups[clause.start].start, row.groups[clause.end - 1].end
        if (verb := main_verb(row, clause)) is not None:
            first = start + (not start and words[0].text in OPENING_LINKS)
            yield f"{first}-{end}:{verb}" if (start, end) in spans else "no node"
        for inner in clause.inner:
            yield from described(inner)

    return {text for clause in nest_clauses(row) for text in described(clause)}


def main() -> None:
    parser = corpora.data_parser(__doc__)
    parser.add_argument("-v", "--verbose", action="store_true", help="list the sentences that fail")
    options = parser.parse_args()
    outcomes: dict[str, list[tuple[bool, int]]] = {}
    for half, text, clauses in labelled(options.data):
        with warnings.catch_warnings(action="ignore"):
            found = found_clauses(next(read_sentences(text)))
        outcomes.setdefault(half, []).append((found == clauses, len(clauses)))
        if options.verbose and found != clauses:
            print(f"{half}: {text}\n    labelled {sorted(clauses)}, found {sorted(found)}")
    for half, own in outcomes.items():
        several = [is_right for is_right, count in own if count > 1]
        right = sum(is_right for is_right, _ in own)
        print(f"{half}: {right} of {len(own)}; with several clauses, {sum(several)} of {len(several)}")


if __name__ == "__main__":
    main()
