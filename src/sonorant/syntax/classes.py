"""MITalk's word classes, which decide reduction and accent. A stressed function word takes another class."""

from sonorant.core.utterance import RuleNote
from sonorant.core.words import FUNCTION_CLASSES, Punctuation, WordClass
from sonorant.syntax.groups import ADJECTIVES, ADVERBS, FINITE_VERBS, NOUNS, VERBS
from sonorant.syntax.sentence import Sentence
from sonorant.syntax.word_lists import AUXILIARIES, LISTS, MODALS

_FIXED = {
    word: word_class
    for word_class in WordClass
    if word_class is not WordClass.PREPOSITION
    for word in LISTS.get(word_class.value, ())
}
_BY_TAG = {
    **dict.fromkeys(VERBS | {"RP"}, WordClass.VERB),
    **dict.fromkeys(ADJECTIVES, WordClass.ADJECTIVE),
    **dict.fromkeys(ADVERBS, WordClass.ADVERB),
    **dict.fromkeys(("DT", "PDT"), WordClass.QUANTIFIER),
    **dict.fromkeys(("IN", "TO"), WordClass.PREPOSITION),
    "CC": WordClass.CONJUNCTION,
    "EX": WordClass.PRONOUN,
}
_BY_CONTEXT = AUXILIARIES.union(
    MODALS, ["that"], *(LISTS[name] for name in ("wh_word", "preposition", "particle", "subordinator"))
)
_STRESSED = {WordClass.AUXILIARY: WordClass.MODAL, WordClass.PREPOSITION: WordClass.VERB}
_NOUN, _AUXILIARY, _PREPOSITION = WordClass.NOUN, WordClass.AUXILIARY, WordClass.PREPOSITION  # found once, for speed
_ECHOES = frozenset({"so", "neither", "nor"})
_PRONOUN_OBJECTS = frozenset({"me", "you", "him", "her", "it", "us", "them", "thee", "'em"})


def assign_classes(sentence: Sentence, notes: list[RuleNote] | None) -> None:
    words, stems, tags, clitics = sentence.words, sentence.stems, sentence.tags, sentence.clitics
    has_stress = False
    for at, word in enumerate(words):
        stem = stems[at]
        if not stem:
            word_class = _NOUN
        elif clitics[at] == "RB":
            word_class = WordClass.NEGATIVE
        elif stem in _BY_CONTEXT:
            word_class = _class_in_context(sentence, at)
        else:
            word_class = _FIXED.get(stem) or _BY_TAG.get(tags[at], _NOUN)
        word.word_class = word_class
        if word_class in FUNCTION_CLASSES:
            reason = _reason_for_stress(sentence, at, has_stress)
            if not reason:
                has_stress = has_stress and not sentence.marks[at]
                continue
            word.word_class = WordClass.NOUN if reason == "named" else _STRESSED.get(word_class, WordClass.NOUN)
            if notes is not None:
                notes.append(RuleNote("syntax", word, f"{reason} {word_class.value}", "keeps its stress"))
        has_stress = not sentence.marks[at]


def _class_in_context(sentence: Sentence, at: int) -> WordClass:
    stem, tag, tags = sentence.stems[at], sentence.tags[at], sentence.tags
    following = "" if sentence.marks[at] else tags[at + 1]
    if stem in LISTS["be"]:
        return WordClass.NOUN if tag in NOUNS else WordClass.AUXILIARY
    if stem in AUXILIARIES:
        return WordClass.AUXILIARY if _helps_a_verb(sentence, at) else WordClass.VERB
    if stem in MODALS:
        if tag in NOUNS or (tags[at - 1] == "PRP$" or sentence.stems[at - 1] in LISTS["article"]):
            return WordClass.NOUN
        return WordClass.AUXILIARY if stem in LISTS["weak_modal"] else WordClass.MODAL
    if stem == "that":
        is_link = tag in ("IN", "WDT") and following and not sentence.marks[at - 1]
        return WordClass.CONJUNCTION if is_link else WordClass.DEMONSTRATIVE
    if stem in LISTS["wh_word"]:
        return WordClass.INTERROGATIVE if _asks(sentence, at) else WordClass.CONJUNCTION
    if stem in LISTS["subordinator"]:
        return WordClass.NOUN if tag in NOUNS else WordClass.CONJUNCTION
    if stem in LISTS["particle"]:
        return WordClass.VERB if tag in ("IN", "RP") else _BY_TAG.get(tag, WordClass.NOUN)
    if tag == "RP" or (stem in ("in", "on", "by") and following in ("CC", "TO") and tags[at - 1] not in NOUNS):
        return WordClass.VERB
    return WordClass.PREPOSITION


def _helps_a_verb(sentence: Sentence, at: int) -> bool:
    """Whether a form of "have" or "do" is an auxiliary: before a verb, or before its subject in a question."""
    tags, stems = sentence.tags, sentence.stems
    if sentence.marks[at]:
        return tags[at] in FINITE_VERBS
    if tags[at + 1] in VERBS or stems[at + 1] == "not" or stems[at + 1] in LISTS["subject_pronoun"]:
        return True
    if tags[at + 1] in ADVERBS:
        return tags[at + 2] in VERBS or tags[at + 2] in ADVERBS
    if sentence.is_personal_pronoun(at - 1):
        return False
    if sentence.words[-1].punctuation is Punctuation.QUESTION:
        return sentence.marks[at - 1] or tags[at - 1].startswith("W") or tags[at - 2].startswith("W")
    return stems[at + 1] == "you" and (sentence.marks[at - 1] or tags[at - 1].startswith("W"))


def _asks(sentence: Sentence, at: int) -> bool:
    """Whether a wh-word asks or exclaims. Otherwise it links two clauses."""
    stem, tags = sentence.stems[at], sentence.tags
    if stem in ("how", "why") or sentence.marks[at]:
        return True
    is_first = at == 0 or (at == 1 and tags[0] in ("CC", "IN", "TO", "RB", "UH"))
    is_inverted = sentence.stems[at + 1] in AUXILIARIES or tags[at + 1] == "MD" or bool(sentence.clitics[at])
    if stem == "when":
        return is_inverted
    is_question = sentence.words[-1].punctuation is Punctuation.QUESTION
    return is_first or (is_question and sentence.marks[at - 1] and (stem == "what" or is_inverted))


def _reason_for_stress(sentence: Sentence, at: int, phrase_has_stress: bool) -> str:
    """Why a function word is not reduced here; empty if it is."""
    stems, marks, word_class = sentence.stems, sentence.marks, sentence.words[at].word_class
    stem, is_last = stems[at], marks[at]
    follows_frame = stems[at - 1] in LISTS["before_mention"] and stem != "it"
    if follows_frame and (is_last or (stems[at + 1] in LISTS["after_mention"] and marks[at + 1])):
        return "named"
    if is_last:
        if word_class is WordClass.CONJUNCTION and at + 1 < len(sentence.words):
            return ""  # "and, of course, ..."
        if not phrase_has_stress:
            return "lone"
        if word_class is not WordClass.PRONOUN:
            return "stranded"
        if stems[at - 2] in _ECHOES and sentence.tags[at - 1] in FINITE_VERBS:
            return "final"  # "so do I"
        is_weak = stem in _PRONOUN_OBJECTS or stem == "there" or sentence.tags[at - 1] in VERBS
        return "" if is_weak and sentence.tags[at - 1] != "CC" else "final"
    if word_class is _AUXILIARY:
        if stems[at - 1] in _ECHOES:
            return ""
        if marks[at + 1] and sentence.is_personal_pronoun(at + 1) and sentence.tags[at - 1] not in NOUNS:
            return "inverted"  # "where ARE you?"
        is_cut_short = stems[at + 1] in ("and", "but", "or", "if", "because") or stems[at + 1] == "too"
        return "stranded" if is_cut_short and (stems[at + 1] != "too" or marks[at + 1]) else ""
    if word_class is _PREPOSITION and stem != "as":
        is_cut_short = stems[at + 1] in ("and", "but", "or", "because", "is", "was", "are", "were")
        return "stranded" if is_cut_short else ""
    return ""
