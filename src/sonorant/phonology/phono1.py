"""PHONO1: pauses, syntactic boundaries, and which words are accented or reduced."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

from sonorant.core.utterance import Tune
from sonorant.core.words import FUNCTION_CLASSES, SENTENCE_ENDS, Boundary, Punctuation, Word, WordClass
from sonorant.phonology.questions import choice_word
from sonorant.phonology.rule_switches import data_rows

# Which word is accented in a phrase that has only function words: the last of the highest rank.
_RANK = {WordClass.ARTICLE: 0, WordClass.CONJUNCTION: 1}
_STRANDED_CLASSES = FUNCTION_CLASSES - {WordClass.PRONOUN}
_BEFORE_WH_WORD = (WordClass.CONJUNCTION, WordClass.PREPOSITION)


class WeakForm(NamedTuple):
    before_consonant: str
    before_vowel: str
    stressed: str


class Marked(NamedTuple):
    """A word with PHONO1's marks."""

    word: Word
    is_accented: bool
    is_reduced: bool
    boundary: Boundary


@functools.cache
def weak_forms() -> dict[str, WeakForm]:
    return {word: WeakForm(*vowels) for word, *vowels in data_rows("weak_forms.txt")}


def split_phrases(sentence: list[Word]) -> Iterator[tuple[list[Word], Tune]]:
    """The stretches between pauses. A word with no phones is passed over, but its pause is kept."""
    stretches: list[list[Word]] = [[]]
    for word in sentence:
        if word.phones:
            stretches[-1].append(word)
        has_pause = word.punctuation is not Punctuation.NONE or word.boundary >= Boundary.BREATH
        if stretches[-1] and (has_pause if word.pause_ms is None else word.pause_ms > 0):
            stretches.append([])
    if not stretches[-1]:
        stretches.pop()
    for words in stretches[:-1]:
        yield words, Tune.CONTINUATION
    if stretches:
        yield stretches[-1], _final_tune(stretches, sentence[-1].punctuation)


def _final_tune(stretches: list[list[Word]], punctuation: Punctuation) -> Tune:
    if punctuation is not Punctuation.QUESTION:
        return Tune.STATEMENT if punctuation in SENTENCE_ENDS or not punctuation.value else Tune.CONTINUATION
    # The latest stretch that opens as a question does decides: "When you come, will you call?"
    for words in reversed(stretches):
        opening = next((word for word in words if not _may_lead_wh_word(word)), words[0])
        if opening.word_class is WordClass.INTERROGATIVE:
            return Tune.WH_QUESTION
        if opening.word_class in (WordClass.AUXILIARY, WordClass.MODAL):
            break
    offers_choice = choice_word([word for words in stretches for word in words])
    return Tune.ALTERNATIVE_QUESTION if offers_choice else Tune.YES_NO_QUESTION


def _may_lead_wh_word(word: Word) -> bool:
    """As in "and why", "to whom" and "so what"."""
    return word.word_class in _BEFORE_WH_WORD or (
        word.tag in ("RB", "UH") and word.word_class is not WordClass.INTERROGATIVE
    )


def mark_words(words: list[Word]) -> list[Marked]:
    """Mark the words of one phrase."""
    marked = []
    content_count = 0
    for word in words:
        is_function = word.word_class in FUNCTION_CLASSES and not word.typed_phones and not word.is_letter
        is_accented = word.is_emphasized or not (is_function or word.is_compound_tail)
        if is_accented and word.typed_phones:
            is_accented = any(symbol[-1] in "12" for symbol in word.phones)
        content_count += is_accented
        boundary = word.boundary
        if boundary:
            if boundary is Boundary.NOUN_PHRASE and content_count < 2:
                boundary = Boundary.GROUP  # too light a noun phrase to be marked
            content_count = 0
        marked.append(Marked(word, is_accented, is_function and not is_accented, boundary))
    if words[-1].word_class in _STRANDED_CLASSES:
        marked[-1] = marked[-1]._replace(is_reduced=False)  # "what it is made of"
    if not any(mark.is_accented for mark in marked):
        chosen = max(range(len(words)), key=lambda place: (_RANK.get(words[place].word_class, 2), place))
        marked[chosen] = marked[chosen]._replace(is_accented=True, is_reduced=False)
    return marked
