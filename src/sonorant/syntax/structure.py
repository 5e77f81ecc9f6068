"""A sentence's groups and clauses, for the stages that build on them."""

from collections.abc import Sequence

from sonorant.core.words import Word
from sonorant.syntax.clauses import find_clauses
from sonorant.syntax.groups import find_groups
from sonorant.syntax.sentence import Sentence


class Structure:
    """The parse of one sentence, which leaves its words as they are. Any words at all have one."""

    __slots__ = ("clauses", "groups", "sentence")

    def __init__(self, words: Sequence[Word]) -> None:
        self.sentence = Sentence(words)
        self.groups = find_groups(self.sentence)
        self.clauses = find_clauses(self.sentence, self.groups)  # each begins where a group does
