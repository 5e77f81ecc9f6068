"""Which reading a homograph has in its sentence."""

from collections.abc import Sequence

from sonorant.core.words import Word
from sonorant.lexicon.homographs.context import Context
from sonorant.lexicon.homographs.context_rules import rules_for
from sonorant.lexicon.homographs.readings import Entry
from sonorant.lexicon.homographs.weights import best_reading


def choose_reading(entry: Entry, words: Sequence[Word], index: int) -> str:
    context = Context(words, index)
    for rule in rules_for(entry):
        if rule.matches(context):
            return rule.reading
    return next(iter(entry.readings)) if len(words) == 1 else best_reading(entry, context)
