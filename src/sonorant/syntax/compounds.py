"""Words that give up their accent to the word before: "police station", "looking at"."""

from sonorant.core.utterance import RuleNote
from sonorant.core.words import WordClass
from sonorant.syntax.sentence import Sentence
from sonorant.syntax.word_lists import LISTS

_COMMON_NOUNS = frozenset({"NN", "NNS"})
_LISTED_TAILS = LISTS["weak_name_head"] | LISTS["leaning"]
_ADJECTIVE_ENDINGS = tuple(LISTS["adjective_ending"])


def mark_compounds(sentence: Sentence, notes: list[RuleNote] | None) -> None:
    words, tags, stems = sentence.words, sentence.tags, sentence.stems
    for at, word in enumerate(words):
        word.is_compound_tail = False
        may_be_tail = tags[at - 1] == "NN" if tags[at] in _COMMON_NOUNS else stems[at] in _LISTED_TAILS
        if may_be_tail and not sentence.marks[at - 1] and not sentence.clitics[at - 1]:
            rule = _rule_for_tail(sentence, at)
            word.is_compound_tail = bool(rule)
            if notes is not None and rule:
                notes.append(RuleNote("syntax", word, rule, f'gives its accent to "{words[at - 1].text}"'))


def _rule_for_tail(sentence: Sentence, at: int) -> str:
    stems, tags, word, previous = sentence.stems, sentence.tags, sentence.words[at], sentence.words[at - 1]
    if previous.is_compound_tail or len(stems[at - 1]) < 2:
        return ""  # accents alternate in a long compound: "poLICE station CAR park"
    if tags[at] in _COMMON_NOUNS:
        is_compound = (
            word.word_class is previous.word_class is WordClass.NOUN
            and stems[at - 1] not in LISTS["open_modifier"]
            and stems[at] not in LISTS["strong_head"]
            and stems[at] not in ("", stems[at - 1])
            and (not stems[at - 1].endswith(_ADJECTIVE_ENDINGS) or stems[at - 1] in LISTS["true_modifier"])
            and not previous.text.isupper()
        )
        return "compound noun" if is_compound else ""
    if stems[at] in LISTS["weak_name_head"]:
        return "compound name" if tags[at - 1] == tags[at] == "NNP" else ""
    if stems[at] in LISTS["leaning"] and word.word_class is WordClass.VERB and not previous.is_function_word:
        return "stranded preposition"
    return ""
