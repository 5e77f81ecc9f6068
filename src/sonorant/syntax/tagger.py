"""Penn Treebank tags, from a linear model with Viterbi search. `tools/train_tagger.py` makes its file.

The file is a line of tag names, a line of table sizes, then the little-endian tables of `LAYOUT`:

- templates: each feature's (attribute, offset) pairs, up to three
- transitions: the score of each tag after each tag
- profiles: what is known of a word: the tags seen with it, its usual tag, and the endings that it takes
- bucket starts and entries: one hash table. The top half of a 32-bit key picks the bucket. An entry holds
  the key's lower half, then either a set bit and a profile's number, or a clear bit, a tag and a weight.
"""

import math
from functools import cache
from typing import Any

from sonorant.core.package_data import data_path, mapped
from sonorant.syntax._tagger import Model

MODEL_PATH = data_path(__file__, "tagger.bin")
LAYOUT: tuple[Any, ...] = ("b", "i", "H", "I", "I")  # type codes of `struct` and of numpy
ATTRIBUTES = "nothing word form suffix1 suffix2 suffix3 suffix4 prefix1 prefix3 shape tag_set usual_tag paradigm"
ALIGNMENT = 8  # bytes; each line and table is padded to it


class Tagger:
    def __init__(self, data: bytes) -> None:
        names_end = data.find(b"\n") + 1
        offset = data.find(b"\n", names_end) + 1
        self._names = data[:names_end].decode("ascii").split()
        tables: list[Any] = []
        for kind, size in zip(LAYOUT, data[names_end:offset].split(), strict=True):
            shape = [int(length) for length in size.split(b"x")]
            rest = memoryview(data)[offset:]
            tables.append(rest[: math.prod(shape) * rest.cast(kind).itemsize].cast(kind, shape))
            offset += -(-tables[-1].nbytes // ALIGNMENT) * ALIGNMENT
        self._model = Model(*tables)

    def tag(self, tokens: list[str]) -> list[str]:
        """A tag for each token. Marks and clitics ("n't", "'s") are tokens of their own."""
        return list(map(self._names.__getitem__, self._model.tag(tokens)))


@cache
def load_tagger() -> Tagger:
    return Tagger(mapped(MODEL_PATH))
