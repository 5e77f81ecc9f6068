"""What each phrase of a sentence does: it states, asks, lists, calls someone, or says who spoke."""

from sonorant.core.utterance import Phrase, Tune
from sonorant.core.words import Punctuation, Word, WordClass

_OF_TUNE = {
    Tune.STATEMENT: "statement",
    Tune.WH_QUESTION: "wh-question",
    Tune.YES_NO_QUESTION: "yes/no question",
    Tune.ALTERNATIVE_QUESTION: "alternative question",
    Tune.CONTINUATION: "continuation",
}
_REPORTING = frozenset(
    "said says asked asks replied answered cried shouted whispered added continued explained muttered murmured "  # noqa: SIM905
    "exclaimed remarked demanded called thought wrote insisted agreed laughed sighed snapped began inquired".split()
)
_CALLED = frozenset("sir madam doctor dear darling mom mum dad mother father friends everyone folks please".split())  # noqa: SIM905
_GREETINGS = frozenset("hello hi goodbye thanks you yes no morning evening night afternoon sorry please".split())  # noqa: SIM905
_PARENTHETICAL = frozenset(
    {"i think", "i suppose", "i believe", "i guess", "you know", "you see", "of course", "for example", "for instance",
     "in fact", "by the way", "it seems", "though", "too", "after all"}
)  # fmt: skip
_HELPERS = (WordClass.AUXILIARY, WordClass.MODAL, WordClass.NEGATIVE)
_MOST_REPORT_WORDS = 6
_MOST_ITEM_WORDS = 4
_ENDINGS = ("tag", "vocative", "report")  # these hang on a sentence whose own tune is over


def phrase_kinds(phrases: list[Phrase]) -> list[str]:
    """For the phrases of one sentence."""
    first, last = phrases[0], phrases[-1]
    ending = _OF_TUNE[last.tune]
    if ending == "statement" and last.words[-1].punctuation is Punctuation.EXCLAMATION:
        ending = "exclamation"
    if first.words[0].part == "heading" and ending == "statement":
        ending = "heading"
    if len(phrases) == 1:  # "Who is it?" she asked.
        return ["report" if first.words[0].part == "after quotation" and _is_report(first.words) else ending]
    kinds = [_hanging_kind(phrases, number) for number in range(len(phrases))]
    main = max((number for number, kind in enumerate(kinds) if kind not in (*_ENDINGS, "aside")), default=0)
    kinds[main] = "statement" if "tag" in kinds[main:] else ending
    for number in range(main):
        kinds[number] = kinds[number] or ("list item" if _is_listed(phrases[: main + 1], number) else "continuation")
    for number, phrase in enumerate(phrases):
        if phrase.words[-1].part == "quoted question":
            is_open = any(word.word_class is WordClass.INTERROGATIVE for word in phrase.words[:2])
            kinds[number] = "wh-question" if is_open else "yes/no question"
    return kinds


def _hanging_kind(phrases: list[Phrase], number: int) -> str:
    """The kind of a phrase that is no part of the sentence's own line, or else nothing."""
    words, is_last = phrases[number].words, number + 1 == len(phrases)
    before = phrases[number - 1].words if number else []
    if words[0].part == "aside":
        return "aside"
    if not before or before[-1].punctuation is not Punctuation.COMMA:
        return ""
    if is_last and _is_tag(words):
        return "tag"
    if _is_report(words):
        return "report"
    if _is_name(words) and _may_be_called(before, phrases[number + 1].words if not is_last else []):
        return "vocative"
    is_comment = " ".join(word.text.lower() for word in words) in _PARENTHETICAL or (
        len(words) == 1 and words[0].word_class is WordClass.SENTENCE_ADVERB
    )
    is_relative = not is_last and words[0].tag in ("WP", "WDT", "WP$") and not _has_verb(before)
    return "aside" if (is_comment and not is_last) or is_relative else ""


def _is_tag(words: list[Word]) -> bool:
    """As in "isn't it" and "do you not"."""
    return 2 <= len(words) <= 3 and words[0].word_class in _HELPERS and words[1].tag in ("PRP", "EX", "RB")


def _is_report(words: list[Word]) -> bool:
    """As in "she said" and "asked the old man quietly"."""
    verbs = [place for place, word in enumerate(words) if word.text.lower() in _REPORTING]
    if not verbs or not 2 <= len(words) <= _MOST_REPORT_WORDS or words[0].tag == "CC":
        return False
    subject, rest = words[: verbs[0]], words[verbs[0] + 1 :]
    if _has_verb(subject) or _has_verb(rest):
        return False
    return not (subject and rest) or rest[0].tag.startswith(("RB", "IN", "TO"))


def _is_name(words: list[Word]) -> bool:
    is_known = words[-1].text.lower() in _CALLED
    return len(words) <= 2 and (is_known or all(word.tag == "NNP" and word.text[0].isupper() for word in words))


def _may_be_called(before: list[Word], after: list[Word]) -> bool:
    """A name after a noun is in apposition or in a list, unless the clause is a command or speaks to "you"."""
    if after and after[0].tag == "CC" and not _has_verb(after):
        return False
    spellings = [word.text.lower() for word in before]
    is_addressed = (
        spellings[-1] in _GREETINGS or "you" in spellings or "your" in spellings or before[0].tag in ("VB", "UH")
    )
    return before[-1].tag != "NNP" and (is_addressed or not before[-1].tag.startswith("NN"))


def _has_verb(words: list[Word]) -> bool:
    return any(word.tag.startswith(("VB", "MD")) for word in words)


def _is_listed(phrases: list[Phrase], number: int) -> bool:
    """Whether short items without verbs lead from here to an "and" or an "or"."""
    if phrases[number].words[-1].punctuation is not Punctuation.COMMA:
        return False
    kind = phrases[number].words[-1].tag[:2]
    for count, phrase in enumerate(phrases[number + 1 :]):
        words = phrase.words
        link = next((place for place, word in enumerate(words) if word.text.lower() in ("and", "or")), None)
        item = words[:link]
        if len(item) > _MOST_ITEM_WORDS or (item and item[-1].tag[:2] != kind) or (_has_verb(item) and kind != "VB"):
            return False
        if link is not None:  # "and" alone after a comma ends a list only if the list has begun
            return bool(link or count) or (number > 0 and len(phrases[number].words) <= _MOST_ITEM_WORDS)
    return len(phrases) > 2 and all(len(phrase.words) <= 2 for phrase in phrases[1:])
