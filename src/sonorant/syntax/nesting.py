"""Clauses inside clauses, for J-trees. Each tensed verb is given to a clause, from left to right.

`clauses.py` only guesses where a clause begins, which is quick, and enough for a pause.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from sonorant.core.words import Punctuation
from sonorant.syntax.clauses import ClauseKind
from sonorant.syntax.groups import (
    ADJECTIVE_GROUP,
    ADVERB_GROUP,
    COORDINATOR,
    NOUN_GROUP,
    NOUNS,
    PREPOSITIONAL_GROUP,
    SUBORDINATOR,
    VERB_GROUP,
    WH_WORD,
)
from sonorant.syntax.tensed_verbs import GroupRow
from sonorant.syntax.word_lists import AUXILIARIES, LISTS

MAIN, ADVERBIAL, RELATIVE, COMPLEMENT, _ = ClauseKind
_DEEPEST = 8
_TWO_WORD_CONJUNCTIONS = frozenset({("so", "that"), ("as", "if"), ("as", "though"), ("now", "that"), ("such", "that")})


@dataclass(slots=True, eq=False)
class NestedClause:
    """The groups from `start` up to `end`, with those of the clauses inside it. Its "and" is no part of it."""

    kind: ClauseKind
    start: int
    end: int = 0
    verb: int | None = None  # the group that is tensed, or that gives a command
    inner: list[NestedClause] = field(default_factory=list)
    is_conjoined: bool = False  # with the clause before it


def nest_clauses(row: GroupRow) -> list[NestedClause]:
    """The main clauses. Any groups at all have one."""
    return _Nester(row).nest()


def main_verb(row: GroupRow, clause: NestedClause) -> int | None:
    """Its place among the words: "come" in "He has come", in "Did John come?" and in "He'll come"."""
    if clause.verb is None:
        return None
    head, is_clitic = row.groups[clause.verb].head, not row.kind_is(clause.verb, VERB_GROUP)
    is_inverted = row.sentence.stems[head] in AUXILIARIES and not row.has_noun(clause.start, clause.verb)
    for number in (
        range(clause.verb + 1, clause.end) if is_clitic or is_inverted or row.sentence.tags[head] == "MD" else ()
    ):
        if (
            row.kind_is(number, VERB_GROUP)
            and (not row.is_tensed(number) or row.tag(number) == row.sentence.tags[head] == "MD")
            and row.tag(number) != "TO"
        ):
            return row.groups[number].head
        is_aside = row.mark_before(number) and row.mark_before(number + 1)
        if not is_aside and not row.kind_is(number, ADVERB_GROUP, *(() if is_clitic else (NOUN_GROUP, COORDINATOR))):
            break
    return head


class _Nester:
    def __init__(self, row: GroupRow) -> None:
        self._row = row
        self._mains = [NestedClause(MAIN, 0)]
        self._open = [self._mains[0]]  # from the outermost inward
        self._last_verb = -1

    def nest(self) -> list[NestedClause]:
        row = self._row
        for number in range(row.count):
            is_parted = row.mark_before(number) is Punctuation.COLON and self._open[0].verb is not None
            if is_parted and (row.verbs_from(number) or row.is_command(number)):
                self._conjoin(self._open[0], number)
            if len(self._open) < _DEEPEST and (kind := self._opened(number)):
                self._open_at(kind, number)
            if row.is_tensed(number) or self._gives_command(number):
                self._take_verb(number)
        self._close_above(None, row.count)
        return self._mains

    def _owed_verbs(self) -> int:
        return sum(clause.verb is None for clause in self._open)

    def _has_spare_verb(self, start: int) -> bool:
        """Whether more are to come than the open clauses need."""
        has_command = self._open[0].verb is None and any(map(self._row.is_command, range(start, self._row.count)))
        return self._row.verbs_from(start) + has_command > self._owed_verbs()

    def _gives_command(self, number: int) -> bool:
        row, main = self._row, self._open[0]
        is_first = row.before_adverbs(number) <= main.start + 1
        return main.verb is None and row.is_command(number) and (is_first or not row.verbs_from(number + 1))

    # Clauses that a word opens

    def _opened(self, number: int) -> ClauseKind | None:
        row, top = self._row, self._open[-1]
        if top.kind is not MAIN and number == top.start + 1 and self._is_lead(top.start):
            return None
        if not self._has_spare_verb(number) and not (top.verb is not None and row.verbs_from(number)):
            return None
        if self._is_lead(number) and self._leads_to_verb(number + 1):
            return (
                RELATIVE if row.kind_is(number, PREPOSITIONAL_GROUP) and row.kind_is(number + 1, WH_WORD) else ADVERBIAL
            )
        if row.stem(number) == "so" and row.mark_before(number):
            return None  # it links main clauses
        if row.kind_is(number, WH_WORD, SUBORDINATOR):
            return self._kind_opened_by(number) if self._leads_to_verb(number) else None
        return ADVERBIAL if self._is_used_as_conjunction(number) and self._has_spare_verb(number) else None

    def _kind_opened_by(self, number: int) -> ClauseKind | None:
        row, stem = self._row, self._row.stem(number)
        is_after_noun = row.kind_is(number - 1, NOUN_GROUP) or row.sentence.tags[row.groups[number].start - 1] in NOUNS
        if stem == "that" and row.mark_before(number) and row.is_tensed(number + 1):
            return None  # a pronoun: "if so, that would do"
        if row.kind_is(number, SUBORDINATOR) and stem != "that":
            return COMPLEMENT if stem == "whether" else ADVERBIAL
        is_asking = row.sentence.words[-1].punctuation is Punctuation.QUESTION and not row.has_noun(0, number)
        if number <= 1 and is_asking and not (stem == "when" and row.is_subject(number + 1)):
            return None
        if stem == "when" or (stem == "where" and not is_after_noun):
            return ADVERBIAL
        return RELATIVE if (is_after_noun and stem != "what") or stem == "which" else COMPLEMENT

    def _is_lead(self, number: int) -> bool:
        """A word that belongs with the conjunction or wh-word after it: "in which", "so that", "even if"."""
        row, stem, following = self._row, self._row.stem(number), self._row.stem(number + 1)
        if (
            not row.is_one_word(number)
            or not row.kind_is(number + 1, WH_WORD, SUBORDINATOR)
            or row.mark_before(number + 1)
        ):
            return False
        is_piped = row.kind_is(number, PREPOSITIONAL_GROUP) and following in ("which", "whom", "whose")
        is_focused = stem in ("even", "just", "only") and row.kind_is(number + 1, SUBORDINATOR)
        return is_piped or is_focused or (stem, following) in _TWO_WORD_CONJUNCTIONS

    def _leads_to_verb(self, number: int) -> bool:
        """Unlike "when asked", "if possible" and "that of"."""
        row, following = self._row, number + 1
        while row.kind_is(following, ADVERB_GROUP):
            following += 1
        if row.is_tensed(number):
            return True
        if row.stem(number) == "that":
            return row.stem(following) != "of" and row.verbs_from(following) > 0
        if row.kind_is(following, VERB_GROUP) and not row.is_tensed(following):
            return False
        if row.kind_is(following, ADJECTIVE_GROUP) and row.stem(number) != "how" and row.stem(following + 1) != "of":
            return row.is_tensed(following + 1)
        return row.verbs_from(following) > 0

    def _is_used_as_conjunction(self, number: int) -> bool:
        """Of "after", "since", "as" and the like."""
        row, stem = self._row, self._row.stem(number)
        if stem not in LISTS["subordinator_or_preposition"] and (stem != "like" or row.tag(number) != "IN"):
            return False
        if not row.is_one_word(number):
            return row.kind_is(number, PREPOSITIONAL_GROUP) and (row.is_tensed(number) or row.reaches_verb(number + 1))
        is_bare_verb = stem == "as" and row.kind_is(number + 1, VERB_GROUP) and row.is_tensed(number + 1)
        return not row.mark_before(number + 1) and (row.is_subject(number + 1) or is_bare_verb)

    def _open_at(self, kind: ClauseKind, number: int) -> None:
        """After "and", it leads into a new main clause, or is the fellow of an open one."""
        row, is_complete = self._row, self._open[-1].verb is not None
        if row.kind_is(number - 1, COORDINATOR) and is_complete:
            if kind is ADVERBIAL and row.verbs_from(number) > 1 + self._owed_verbs():
                self._conjoin(self._open[0], number)
            elif fellow := next((clause for clause in reversed(self._open) if clause.kind is kind), None):
                self._conjoin(fellow, number)
                return
        elif (
            kind is RELATIVE
            and self._open[-1].kind is RELATIVE
            and is_complete
            and row.kind_is(number - 2, COORDINATOR)
        ):
            if self._open[-2].verb is None:  # "the men who came and the women who left"
                self._close_above(self._open[-2], number - 2)
        elif row.mark_before(number) and len(self._open) > 1 and is_complete and kind is not RELATIVE:
            self._close_above(self._open[-2], number)
        self._push(kind, number)

    # The open clauses

    def _push(self, kind: ClauseKind, start: int) -> NestedClause:
        self._open[-1].inner.append(clause := NestedClause(kind, start))
        self._open.append(clause)
        return clause

    def _close_above(self, kept: NestedClause | None, end: int) -> None:
        while self._open and self._open[-1] is not kept:
            closed = self._open.pop()
            closed.end = max(end, closed.start + 1, *(inner.end for inner in closed.inner))

    def _conjoin(self, first: NestedClause, start: int) -> NestedClause:
        """A fellow for an open clause."""
        depth = self._open.index(first)
        self._close_above(self._open[depth - 1] if depth else None, start - self._row.kind_is(start - 1, COORDINATOR))
        clause = NestedClause(first.kind, start, is_conjoined=True)
        (self._open[-1].inner if depth else self._mains).append(clause)
        self._open.append(clause)
        return clause

    # Giving a verb its clause

    def _take_verb(self, number: int) -> None:
        clause: NestedClause | None = self._open[-1]
        if self._open[-1].verb is not None:
            clause = self._clause_for(number)
        elif (start := self._contact_start(number)) is not None and len(self._open) < _DEEPEST:
            clause = self._push(RELATIVE, start)
        elif self._is_reduced_relative(number):
            clause = None
        if clause:
            clause.verb = self._last_verb = number

    def _contact_start(self, number: int) -> int | None:
        """Of a relative clause with no wh-word, inside a subject: "the cat the dog chased got away"."""
        row, opening = self._row, self._open[-1].start
        subject = number if row.kind_is(number, NOUN_GROUP) else row.before_adverbs(number) - 1
        is_second = row.kind_is(subject, NOUN_GROUP) and not row.mark_before(subject) and row.has_noun(opening, subject)
        later = next((n for n in range(number + 1, row.count) if row.is_tensed(n)), -1)
        is_resumed = (
            row.kind_is(later, VERB_GROUP) and not row.is_second_predicate(later) and self._has_spare_verb(number)
        )
        return (
            subject if is_second and is_resumed and row.kind_is(subject - 1, NOUN_GROUP, PREPOSITIONAL_GROUP) else None
        )

    def _is_reduced_relative(self, number: int) -> bool:
        """As in "the concerns raised by them are real"."""
        row = self._row
        is_doubtful = row.is_lone_past(number) and row.stem(number + 1) in ("by", "as")
        is_after_noun = not row.is_subject_pronoun(number - 1) and not row.kind_is(number - 1, WH_WORD)
        return (
            is_doubtful
            and is_after_noun
            and row.verbs_from(number + 1) - row.conjunctions_from(number) >= self._owed_verbs()
        )

    def _clause_for(self, number: int) -> NestedClause | None:
        """For a verb that comes when the innermost clause has its own. None if it heads no clause."""
        row, first = self._row, self._row.before_adverbs(number)
        waiting = next((clause for clause in reversed(self._open) if clause.verb is None), None)
        is_after_mark = row.kind_is(number, VERB_GROUP) and bool(row.mark_before(first))
        if row.is_second_predicate(number) or (is_after_mark and not waiting and self._is_listed(number)):
            self._close_above(self._owner(number, first), first - row.kind_is(first - 1, COORDINATOR))
            self._last_verb = number
            return None
        start, link = self._subject_start(number)
        if waiting and (end := self._end_of_interruption(waiting, number, start, link)) is not None:
            self._close_above(waiting, end)
            return waiting
        return self._new_clause(number, start, link)

    def _end_of_interruption(self, waiting: NestedClause, number: int, start: int, link: int | None) -> int | None:
        """Where the inner clause ends, if this verb is the one that an outer clause is waiting for."""
        row, first = self._row, self._row.before_adverbs(number)
        is_needed = not self._has_spare_verb(number)
        is_free = link is None and not self._takes_clause(start)
        if row.is_command(number):
            return first
        if self._has_subject(waiting):
            is_after_mark = row.kind_is(number, VERB_GROUP) and bool(row.mark_before(first))
            return first if is_after_mark or is_needed or (is_free and not row.is_subject_pronoun(start)) else None
        if not (is_needed or is_free or (link is None and row.mark_before(start))):
            return None
        marks = [n for n in range(self._last_verb + 1, start + 1) if row.mark_before(n)]
        after_list = (n for n in marks if n == start or not row.kind_is(n, NOUN_GROUP, COORDINATOR, ADJECTIVE_GROUP))
        return next(after_list, marks[-1] if marks else start)

    def _new_clause(self, number: int, start: int, link: int | None) -> NestedClause | None:
        row, main, top = self._row, self._open[0], self._open[-1]
        # It may be a participle, as in "the people named", or a plural, as in "birthday presents".
        is_lone = row.is_lone_past(number) or (
            row.tag(number) == "VBZ"
            and row.stem(number) not in AUXILIARIES
            and row.sentence.tags[row.groups[number].start - 1] == "NN"
        )
        is_doubtful = is_lone and row.tag(start) != "PRP" and not self._takes_clause(start)
        if (
            link is not None
            and start == number
            and row.kind_is(number, VERB_GROUP)
            and row.before_adverbs(number) > link + 1
        ):
            return None  # it has no subject, so its tag is wrong
        if link is not None:
            is_main = bool(row.mark_before(link)) or row.stem(link) == "but" or top.kind is RELATIVE
            return self._conjoin(
                main if is_main and main.verb is not None else top, link + row.kind_is(link, COORDINATOR)
            )
        if row.mark_before(start) and main.verb is not None:
            return None if is_doubtful and row.kind_is(number + 1, PREPOSITIONAL_GROUP) else self._conjoin(main, start)
        if is_doubtful or not row.kind_is(start, NOUN_GROUP) or len(self._open) == _DEEPEST:
            return None
        return self._push(
            COMPLEMENT if self._takes_clause(start) or row.kind_is(start - 1, VERB_GROUP) else RELATIVE, start
        )

    def _is_listed(self, number: int) -> bool:
        """Whether a verb after a comma is one of a row of predicates, and not the "said" of "said John"."""
        row = self._row
        is_closed = any(row.is_tensed(n) and row.is_second_predicate(n) for n in range(number + 1, row.count))
        return is_closed or row.stem(number) not in LISTS["takes_clause"]

    def _owner(self, number: int, first: int) -> NestedClause:
        """The clause whose predicate a verb joins: the innermost of the same tense, or after a comma the outermost."""
        row = self._row
        having = [clause for clause in self._open if clause.verb is not None]
        alike = [clause for clause in having if row.tag(clause.verb or 0) == row.tag(number)] or having
        is_outer = row.mark_before(first - row.kind_is(first - 1, COORDINATOR)) and having[0] is self._open[0]
        return alike[0] if is_outer else alike[-1]

    def _has_subject(self, waiting: NestedClause) -> bool:
        """Whether it has one before the clause that interrupts it, or that clause is its subject."""
        inner = self._open[self._open.index(waiting) + 1]
        if inner.kind is ADVERBIAL:
            return inner.start > waiting.start and self._row.kind_is(waiting.start, NOUN_GROUP)
        return inner.kind is COMPLEMENT or self._row.has_noun(waiting.start, inner.start)

    def _takes_clause(self, start: int) -> bool:
        """Whether words such as "think", "sure" or "told me" lead into a group."""
        row = self._row
        before = start - 1 - (row.kind_is(start - 1, NOUN_GROUP) and row.kind_is(start - 2, VERB_GROUP))
        return row.head_stem(before) in LISTS["takes_clause"] and not row.mark_before(start)

    def _subject_start(self, number: int) -> tuple[int, int | None]:
        """The group at which the verb's subject begins, and any word that links its clause to the last."""
        row, stretch = self._row, range(self._last_verb + 1, number)
        nouns = [
            n
            for n in (*stretch, number)
            if row.kind_is(n, NOUN_GROUP) or (row.stem(n) == "that" and row.mark_before(n))
        ]
        start = nouns[-1] if nouns else number
        links = [
            n for n in stretch if row.kind_is(n, COORDINATOR) or (row.stem(n) in ("so", "yet") and row.mark_before(n))
        ]
        links = [n for n in links if not self._has_object_between(n, start)]
        if marked := [n for n in links if row.mark_before(n) or row.stem(n) == "but"]:
            return start, marked[-1]
        if row.is_subject_pronoun(start) and not (
            row.kind_is(start - 1, COORDINATOR) and row.is_subject_pronoun(start - 2)
        ):
            is_linked = links and all(
                row.kind_is(n, ADVERB_GROUP, PREPOSITIONAL_GROUP) for n in range(links[-1] + 1, start)
            )
            return start, links[-1] if is_linked else None
        commas = [n for n in nouns if row.mark_before(n) and not self._has_object_between(n, start)]
        if commas and (commas[-1] == number or not row.mark_before(number)):
            return commas[-1], None
        opening = next((n for n in nouns if self._takes_clause(n) and row.is_subject(n)), None)
        if opening is not None and (not links or row.kind_is(opening - 1, VERB_GROUP, ADJECTIVE_GROUP)):
            return opening, None
        return start, links[-1] if links else None

    def _has_object_between(self, link: int, subject: int) -> bool:
        """Whether the subject comes right after a noun of the link's own, and so starts a relative clause."""
        row = self._row
        is_bare = not row.mark_before(subject) and not row.kind_is(subject - 1, COORDINATOR, VERB_GROUP)
        return is_bare and any(row.kind_is(n, NOUN_GROUP, VERB_GROUP) for n in range(link, subject))
