"""Where clauses begin, found from the order of the groups."""

from enum import Enum

from sonorant.syntax.groups import (
    ADVERB_GROUP,
    COORDINATOR,
    NOUN_GROUP,
    NOUNS,
    PREPOSITIONAL_GROUP,
    SUBORDINATOR,
    VERB_GROUP,
    WH_WORD,
    Group,
)
from sonorant.syntax.sentence import Sentence
from sonorant.syntax.word_lists import LISTS

_MAX_SUBJECT_GROUPS = 4


class ClauseKind(Enum):
    MAIN = "main clause"
    ADVERBIAL = "adverbial clause"
    RELATIVE = "relative clause"
    COMPLEMENT = "complement clause"
    RESUMED = "resumed clause"  # the rest of a main clause, after a clause inside its subject


class Clause:
    """The words from `start` up to `end`. Clauses do not nest: each runs until the next begins."""

    __slots__ = ("end", "kind", "start")

    def __init__(self, kind: ClauseKind, start: int, end: int) -> None:
        self.kind, self.start, self.end = kind, start, end


def find_clauses(sentence: Sentence, groups: list[Group]) -> list[Clause]:
    clauses = []
    kind, start = ClauseKind.MAIN, 0
    has_verb = has_main_verb = False
    for number, group in enumerate(groups):
        opened = _clause_opened(sentence, groups, number, kind, has_verb, has_main_verb)
        if opened:
            # A conjunction belongs to the clause that it brings in: "and when he came".
            is_brought_in = number > 0 and groups[number - 1].kind is COORDINATOR
            opening = groups[number - 1].start if is_brought_in else group.start
            if opening > start:
                clauses.append(Clause(kind, start, opening))
            kind, start, has_verb = opened, opening, False
        is_command = group.kind is VERB_GROUP and group.start == start and sentence.tags[start] == "VB"
        if group.is_finite or is_command:
            has_verb = True
            has_main_verb = has_main_verb or kind is ClauseKind.MAIN or kind is ClauseKind.RESUMED
    return [*clauses, Clause(kind, start, len(sentence.words))] if groups else []


def _clause_opened(
    sentence: Sentence, groups: list[Group], number: int, current: ClauseKind, has_verb: bool, has_main_verb: bool
) -> ClauseKind | None:
    group = groups[number]
    kind, start = group.kind, group.start
    if kind is NOUN_GROUP:
        if not has_verb or not _is_subject(sentence, groups, number):
            return None
        previous = groups[number - 1]
        if previous.kind is COORDINATOR or sentence.marks[start - 1]:
            return ClauseKind.MAIN
        if current is ClauseKind.ADVERBIAL and not has_main_verb:
            return ClauseKind.MAIN
        return ClauseKind.RELATIVE if sentence.tags[start - 1] in NOUNS else ClauseKind.COMPLEMENT
    if kind is VERB_GROUP:
        if has_verb and not has_main_verb and groups[number - 1].kind is not COORDINATOR:
            if group.is_finite:
                return ClauseKind.RESUMED
            if sentence.marks[start - 1] and sentence.tags[start] == "VB":
                return ClauseKind.MAIN
        return None
    if kind is SUBORDINATOR:
        return ClauseKind.COMPLEMENT if sentence.stems[start] in ("that", "whether") else ClauseKind.ADVERBIAL
    if kind is WH_WORD:
        if start <= 1 and sentence.words[-1].punctuation.value == "?":
            return None
        if sentence.stems[start] == "when":
            return ClauseKind.ADVERBIAL
        if number and not _is_bare_preposition(groups[number - 1]):
            return ClauseKind.RELATIVE if sentence.tags[start - 1] in NOUNS else ClauseKind.COMPLEMENT
    elif start and _is_bare_preposition(group) and sentence.stems[start + 1] in ("which", "whom", "whose"):
        return ClauseKind.RELATIVE
    return None


def _is_bare_preposition(group: Group) -> bool:
    return group.kind is PREPOSITIONAL_GROUP and group.end == group.start + 1


def _is_subject(sentence: Sentence, groups: list[Group], number: int) -> bool:
    """Whether a noun group leads up to a tensed verb of its own."""
    noun, previous = groups[number], groups[number - 1]
    if noun.is_finite:
        return True
    is_pronoun = sentence.stems[noun.head] in LISTS["subject_pronoun"]
    follows_verb = previous.kind is VERB_GROUP and not sentence.marks[noun.start - 1]
    if follows_verb and not is_pronoun and number > 1 and groups[number - 2].kind is WH_WORD:
        return False  # an object inside a subject: "the man who took the money is here"
    for group in groups[number + 1 : number + _MAX_SUBJECT_GROUPS]:
        if sentence.marks[group.start - 1]:
            return False
        if group.kind is not ADVERB_GROUP and group.kind is not PREPOSITIONAL_GROUP:
            return group.kind is VERB_GROUP and group.is_finite
    return False
