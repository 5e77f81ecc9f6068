"""Which groups hold a tensed verb. The tagger often takes one for an infinitive or a participle, or the reverse."""

from collections.abc import Sequence

from sonorant.core.words import Punctuation, Word
from sonorant.syntax.groups import (
    ADVERB_GROUP,
    COORDINATOR,
    FINITE_VERBS,
    NOUN_GROUP,
    PREPOSITIONAL_GROUP,
    SUBORDINATOR,
    VERB_GROUP,
    WH_WORD,
    GroupKind,
    find_groups,
)
from sonorant.syntax.sentence import Sentence
from sonorant.syntax.word_lists import AUXILIARIES, LISTS

_HELPERS = AUXILIARIES | LISTS["weak_modal"] | LISTS["strong_modal"]
_OPENERS = LISTS["subordinator"] | {"that", "who", "which", "what", "when"}
_LOOK_BACK = 4  # groups


def _mend_tags(sentence: Sentence) -> None:
    """A verb in -s is taken for a plural noun: before an object, or where a clause is then left with no verb."""
    tags, stems, count = sentence.tags, sentence.stems, len(sentence.words)
    is_owed = FINITE_VERBS.isdisjoint([*tags, *sentence.clitics]) and "VB" not in tags[:2]
    last_tensed = max(
        (at for at in range(count) if tags[at] in FINITE_VERBS or sentence.clitics[at] in FINITE_VERBS), default=-1
    )
    for at in range(1, count):
        is_which = stems[at - 1] in ("who", "which", "what") or (
            stems[at - 1] == "that" and tags[at - 2] in ("NN", "NNP", "JJ", "CD")
        )
        is_after_one = (tags[at - 1] in ("NN", "NNP") and not sentence.clitics[at - 1]) or is_which
        has_object = tags[at + 1] in ("DT", "PRP$") or stems[at + 1] in LISTS["object_pronoun"]
        is_owed = is_owed or (at > last_tensed and tags[at - 1] != "DT" and stems[at - 1] in _OPENERS)
        if (
            tags[at] == "NNS"
            and is_after_one
            and not sentence.marks[at - 1]
            and (is_owed or (has_object and not sentence.marks[at]))
        ):
            tags[at], is_owed = "VBZ", False
        elif tags[at] == "VBZ" and stems[at - 1] in ("these", "those") and stems[at] not in AUXILIARIES:
            tags[at] = "NNS"


class GroupRow:
    """A sentence's groups, by number. Any number may be asked about, even one past either end."""

    def __init__(self, words: Sequence[Word]) -> None:
        self.sentence = Sentence(words)
        _mend_tags(self.sentence)
        self.groups = find_groups(self.sentence)
        self.count = len(self.groups)
        self._tensed = [self._is_tagged_tensed(number) for number in range(self.count)]
        for number in range(self.count):
            if self.kind_is(number, VERB_GROUP):
                self._tensed[number] = self._is_really_tensed(number)
        self._find_missing_verb()

    def stem(self, number: int) -> str:
        """Of its first word, as is `tag`."""
        return self.sentence.stems[self.groups[number].start] if 0 <= number < self.count else ""

    def tag(self, number: int) -> str:
        return self.sentence.tags[self.groups[number].start] if 0 <= number < self.count else ""

    def head_stem(self, number: int) -> str:
        return self.sentence.stems[self.groups[number].head] if 0 <= number < self.count else ""

    def kind_is(self, number: int, *kinds: GroupKind) -> bool:
        return 0 <= number < self.count and self.groups[number].kind in kinds

    def is_one_word(self, number: int) -> bool:
        return 0 <= number < self.count and self.groups[number].end == self.groups[number].start + 1

    def is_tensed(self, number: int) -> bool:
        return 0 <= number < self.count and self._tensed[number]

    def has_noun(self, start: int, end: int) -> bool:
        return any(self.kind_is(number, NOUN_GROUP) for number in range(start, end))

    def mark_before(self, number: int) -> Punctuation | None:
        mark = self.sentence.words[self.groups[number].start - 1].punctuation if 0 < number < self.count else None
        return mark if mark is not Punctuation.NONE else None

    def before_adverbs(self, number: int) -> int:
        while self.kind_is(number - 1, ADVERB_GROUP) and not self.mark_before(number):
            number -= 1
        return number

    def is_subject_pronoun(self, number: int) -> bool:
        is_one = self.stem(number) in LISTS["subject_pronoun"] or self.tag(number) == "EX"
        return is_one and self.kind_is(number, NOUN_GROUP)

    def is_lone_past(self, number: int) -> bool:
        """It may as well be a participle."""
        is_lone = self.kind_is(number, VERB_GROUP) and self.groups[number].head == self.groups[number].start
        return is_lone and self.tag(number) == "VBD" and self.stem(number) not in AUXILIARIES

    def is_second_predicate(self, number: int) -> bool:
        """As "left" in "she paid and left", but not "did" in "and so did he"."""
        first = self.before_adverbs(number)
        is_inverted = self.stem(first) in ("so", "neither") or self.stem(first - 1) in ("neither", "nor")
        return self.kind_is(number, VERB_GROUP) and self.kind_is(first - 1, COORDINATOR) and not is_inverted

    def is_command(self, number: int) -> bool:
        first = self.before_adverbs(number)
        first -= self.stem(first - 1) == "please"
        is_bare = self.tag(number) == "VB" and self.stem(number) != "please" and not self.is_tensed(number)
        is_first = first <= self.kind_is(0, COORDINATOR) or bool(self.mark_before(first))
        return is_bare and is_first and self.kind_is(number, VERB_GROUP)

    def verbs_from(self, start: int) -> int:
        """How many are left to head a clause."""
        return sum(self._tensed[number] and not self.is_second_predicate(number) for number in range(start, self.count))

    def conjunctions_from(self, start: int) -> int:
        """How many wh-words and conjunctions have a tensed verb after them."""
        return sum(self.kind_is(n, WH_WORD, SUBORDINATOR) and any(self._tensed[n:]) for n in range(start, self.count))

    def reaches_verb(self, number: int) -> bool:
        """Whether only the rest of a subject stands between here and a tensed verb."""
        while number < self.count and not self.mark_before(number) and not self._tensed[number]:
            is_linked = self.kind_is(number, COORDINATOR) and self.kind_is(number + 1, NOUN_GROUP)
            if not is_linked and not self.kind_is(number, ADVERB_GROUP, PREPOSITIONAL_GROUP):
                return False
            number += 1 + is_linked
        return self.is_tensed(number) and self.kind_is(number, VERB_GROUP) and not self.mark_before(number)

    def is_subject(self, number: int) -> bool:
        return self.kind_is(number, NOUN_GROUP) and (self.is_tensed(number) or self.reaches_verb(number + 1))

    def _is_tagged_tensed(self, number: int) -> bool:
        group = self.groups[number]
        has_clitic = group.kind is PREPOSITIONAL_GROUP and self.sentence.clitics[group.end - 1] in FINITE_VERBS
        return group.is_finite or has_clitic

    def _is_really_tensed(self, number: int) -> bool:
        tag, subject = self.tag(number), self.before_adverbs(number) - 1
        subject -= self.stem(subject) in ("all", "both") and self.is_subject_pronoun(subject - 1)
        if self.stem(number) == "please" or (self.is_lone_past(number) and self._is_conjunction(subject)):
            return False  # "when asked"
        if self.kind_is(subject, NOUN_GROUP) and self._tensed[subject] and not self.mark_before(subject + 1):
            return False  # "I've found"
        if (
            tag in ("VB", "VBP")
            and self.groups[number].head == self.groups[number].start
            and self._is_infinitive(subject)
        ):
            return False
        if self._tensed[number] or tag not in ("VB", "VBN"):
            return self._tensed[number]
        if (self.kind_is(subject, WH_WORD) and self.tag(subject) != "WRB") or self.is_subject_pronoun(subject):
            return True
        # "the boys who study get good grades"
        is_after_relative = any(
            self.kind_is(n, WH_WORD) and self.has_noun(0, n) for n in range(number - _LOOK_BACK, number)
        )
        is_loose = not self.is_second_predicate(number) and not self.mark_before(subject + 1)
        return tag == "VB" and is_after_relative and is_loose and self.stem(subject) not in LISTS["takes_infinitive"]

    def _is_conjunction(self, number: int) -> bool:
        return self.stem(number) in ("when", "if", "unless", "although", "though", "while", "once", "where")

    def _is_infinitive(self, subject: int) -> bool:
        """As in "help them go" and "did they go"."""
        if not self.kind_is(subject, NOUN_GROUP) or self.mark_before(subject + 1):
            return False
        if self.stem(subject) in LISTS["object_pronoun"] or self.head_stem(subject - 1) in LISTS["takes_infinitive"]:
            return not self.is_subject_pronoun(subject)
        first = subject - 2 if self.kind_is(subject - 1, COORDINATOR) else subject
        is_helper = self.stem(first - 1) in _HELPERS - LISTS["be"] and self.is_one_word(first - 1)
        return (
            is_helper and self.is_tensed(first - 1) and not self.kind_is(self.before_adverbs(first - 1) - 1, NOUN_GROUP)
        )

    def _find_missing_verb(self) -> None:
        """If every tensed verb is some conjunction's, the last bare verb is the sentence's own."""
        if self.verbs_from(0) > self.conjunctions_from(1) or any(map(self.is_command, range(self.count))):
            return
        for number in reversed(range(1, self.count)):
            is_bare = (
                self.kind_is(number, VERB_GROUP) and self.tag(number) in ("VB", "VBN") and not self._tensed[number]
            )
            if is_bare and self.stem(number + 1) != "by" and not self.is_second_predicate(number):
                self._tensed[number] = not self._is_infinitive(self.before_adverbs(number) - 1)
                return
