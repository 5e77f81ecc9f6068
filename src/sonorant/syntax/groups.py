"""Noun, verb and prepositional groups, as in MITalk's PARSER: the longest group at each word, and no full tree."""

from enum import Enum

from sonorant.syntax.sentence import Sentence
from sonorant.syntax.word_lists import AUXILIARIES, LISTS

NOUNS = frozenset({"NN", "NNS", "NNP", "NNPS", "CD", "FW"})
ADJECTIVES = frozenset({"JJ", "JJR", "JJS"})
ADVERBS = frozenset({"RB", "RBR", "RBS"})
FINITE_VERBS = frozenset({"VBD", "VBP", "VBZ", "MD"})
VERBS = FINITE_VERBS | {"VB", "VBG", "VBN"}
_DETERMINERS = frozenset({"DT", "PDT", "PRP$"})
_PARTICIPLES = frozenset({"VBG", "VBN"})
_NOMINALS = NOUNS | ADJECTIVES
_WH_TAGS = frozenset({"WDT", "WP", "WP$", "WRB"})
_TENSED_BE = frozenset({"am", "are", "was", "were"})
_MAX_ADVERBS = 3  # looked past at once, which keeps a long run of them linear


class GroupKind(Enum):
    NOUN = "noun group"
    VERB = "verb group"
    PREPOSITIONAL = "prepositional group"  # one preposition, then its noun group if it has one
    ADJECTIVE = "adjective group"
    ADVERB = "adverb group"  # also interjections and particles apart from their verbs
    COORDINATOR = "coordinator"
    SUBORDINATOR = "subordinator"
    WH_WORD = "wh-word"  # also relative "that"


# Python 3.11 is slow to find a member in its class.
NOUN_GROUP, VERB_GROUP, PREPOSITIONAL_GROUP, ADJECTIVE_GROUP, ADVERB_GROUP, COORDINATOR, SUBORDINATOR, WH_WORD = (
    GroupKind
)


class Group:
    """The words from `start` up to `end`. A sentence's groups cover it, and none crosses a punctuation mark."""

    __slots__ = ("end", "head", "is_finite", "kind", "start")

    def __init__(self, kind: GroupKind, start: int, end: int, head: int, is_finite: bool = False) -> None:
        self.kind, self.start, self.end = kind, start, end
        self.head = head  # the last noun, the main verb, or a prepositional group's noun
        self.is_finite = is_finite  # it holds a tensed verb, if only as a clitic: "she's"


def find_groups(sentence: Sentence) -> list[Group]:
    groups = []
    at, count = 0, len(sentence.words)
    has_verb = False
    while at < count:
        group = _group_at(sentence, at, has_verb)
        groups.append(group)
        has_verb = has_verb or group.is_finite
        at = group.end
    return groups


def _group_at(sentence: Sentence, at: int, has_verb: bool) -> Group:
    tags, stem, tag = sentence.tags, sentence.stems[at], sentence.tags[at]
    is_open = not sentence.marks[at]
    if tag in VERBS or (tag == "TO" and is_open and tags[_skip_adverbs(sentence, at + 1)] == "VB"):
        return _verb_group(sentence, at)
    if tag == "CC":
        return Group(COORDINATOR, at, at + 1, at)
    if tag in _WH_TAGS:
        return Group(WH_WORD, at, at + 1, at, sentence.clitics[at] in FINITE_VERBS)
    if stem in LISTS["subordinator"] and tag not in NOUNS:
        return Group(SUBORDINATOR, at, at + 1, at)
    if tag == "IN" or tag == "TO":
        noun = _noun_group(sentence, at + 1) if is_open else None
        may_open_clause = stem in LISTS["subordinator_or_preposition"] and (has_verb or sentence.marks[at - 1])
        if stem == "that" or (may_open_clause and noun and _is_subject(sentence, noun)):
            return Group(SUBORDINATOR, at, at + 1, at)
        return Group(PREPOSITIONAL_GROUP, at, noun.end if noun else at + 1, noun.head if noun else at)
    if noun := _noun_group(sentence, at):
        return noun
    end = max(_skip_adverbs(sentence, at), at + 1)
    if tag in ADVERBS and not sentence.marks[end - 1] and tags[end] in ADJECTIVES:
        return Group(ADJECTIVE_GROUP, at, end + 1, end)
    return Group(ADVERB_GROUP, at, end, end - 1)


def _skip_adverbs(sentence: Sentence, at: int) -> int:
    limit = at + _MAX_ADVERBS
    while at < limit and sentence.tags[at] in ADVERBS and not sentence.marks[at]:
        at += 1
    return at


def _is_subject(sentence: Sentence, noun: Group) -> bool:
    if noun.is_finite or sentence.stems[noun.head] in LISTS["subject_pronoun"]:
        return True
    return not sentence.marks[noun.end - 1] and sentence.tags[_skip_adverbs(sentence, noun.end)] in FINITE_VERBS


def _noun_group(sentence: Sentence, start: int) -> Group | None:
    """Determiners, modifiers and nouns; a pronoun; or, with neither determiner nor noun, an adjective group."""
    tags, tag = sentence.tags, sentence.tags[start]
    end = start + 1
    if tag in _DETERMINERS or tag in _NOMINALS:
        while not sentence.marks[end - 1] and _continues_noun_group(sentence, end):
            end += 1
    elif tag != "PRP" and tag != "EX":
        return None
    kind = ADJECTIVE_GROUP if tag in ADJECTIVES and tags[end - 1] not in NOUNS else NOUN_GROUP
    return Group(kind, start, end, end - 1, sentence.clitics[end - 1] in FINITE_VERBS)


def _continues_noun_group(sentence: Sentence, at: int) -> bool:
    tags = sentence.tags
    previous, tag, clitic = tags[at - 1], tags[at], sentence.clitics[at - 1]
    following = "" if sentence.marks[at] else tags[at + 1]
    if clitic and clitic != "POS":
        return False
    if previous in NOUNS and not clitic:
        if previous == "CD":  # "two hundred and five old men"
            is_scale = sentence.stems[at - 1] in ("hundred", "thousand", "million")
            return tag in _NOMINALS or (is_scale and tag == "CC" and following == "CD")
        return tag in NOUNS
    if tag in _NOMINALS:
        return True
    if tag in _DETERMINERS:
        return previous == "PDT" or sentence.stems[at - 1] in ("all", "both", "such")
    if tag in _PARTICIPLES:
        return following in _NOMINALS
    if tag in ADVERBS:
        return previous not in ADJECTIVES and (following in ADJECTIVES or following in _PARTICIPLES)
    return tag == "CC" and previous in ADJECTIVES and following in ADJECTIVES


def _verb_group(sentence: Sentence, start: int) -> Group:
    """Auxiliaries with the adverbs among them, the main verb, and a particle."""
    tags, marks = sentence.tags, sentence.marks
    head = start
    while not marks[head] and (tags[head] in ("MD", "TO") or sentence.stems[head] in AUXILIARIES):
        following = _skip_adverbs(sentence, head + 1)
        if tags[following] not in VERBS or tags[following] in ("MD", "VBZ") or sentence.stems[following] in _TENSED_BE:
            break
        head = following
    has_particle = not marks[head] and tags[head + 1] == "RP"
    # Right after its subject pronoun a verb is tensed, whatever its tag.
    is_finite = tags[start] in FINITE_VERBS or (
        sentence.stems[start - 1] in LISTS["subject_pronoun"] and not sentence.clitics[start - 1]
    )
    return Group(VERB_GROUP, start, head + 1 + has_particle, head, is_finite)
