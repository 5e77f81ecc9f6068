"""PHONO1: pauses, syntactic boundaries, and which words are accented or reduced."""

import functools
from collections.abc import Iterator

from sonorant.core.package_data import data_lines, data_path
from sonorant.core.utterance import Tune
from sonorant.core.words import FUNCTION_CLASSES, NO_MARK, SENTENCE_ENDS, Boundary, Punctuation, Word, WordClass

# Which word is accented in a phrase that has only function words: the last of the highest rank.
_RANK = {WordClass.ARTICLE: 0, WordClass.CONJUNCTION: 1}
_STRANDED_CLASSES = FUNCTION_CLASSES - {WordClass.PRONOUN}
_BEFORE_WH_WORD = (WordClass.CONJUNCTION, WordClass.PREPOSITION)
_NOUN_PHRASE, _BREATH = Boundary.NOUN_PHRASE, Boundary.BREATH

Marked = tuple[Word, bool, bool, Boundary]
"""A word with PHONO1's marks: whether it is accented, whether it is reduced, and the boundary after it."""


@functools.cache
def weak_forms() -> dict[str, list[str]]:
    """Each listed word's vowel before a consonant, before a vowel, and under stress."""
    return {word: vowels for word, *vowels in map(str.split, data_lines(data_path(__file__, "data/weak_forms.txt")))}


def split_phrases(sentence: list[Word]) -> Iterator[tuple[list[Word], Tune]]:
    """The stretches between pauses. A word with no phones is passed over, but its pause is kept."""
    stretches: list[list[Word]] = []
    stretch: list[Word] = []
    for word in sentence:
        if word.phones:
            stretch.append(word)
        has_pause = word.punctuation is not NO_MARK or word.boundary >= _BREATH
        if (has_pause if word.pause_ms is None else word.pause_ms > 0) and stretch:
            stretches.append(stretch)
            stretch = []
    if stretch:
        stretches.append(stretch)
    for words in stretches[:-1]:
        yield words, Tune.CONTINUATION
    if stretches:
        yield stretches[-1], _final_tune(stretches, sentence[-1].punctuation)


def _final_tune(stretches: list[list[Word]], punctuation: Punctuation) -> Tune:
    if punctuation is not Punctuation.QUESTION:
        return Tune.STATEMENT if punctuation in SENTENCE_ENDS or not punctuation.value else Tune.CONTINUATION
    from sonorant.phonology.questions import choice_word  # a statement starts sooner without it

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
    has_accent = False
    for word in words:
        is_function = word.word_class in FUNCTION_CLASSES and not word.typed_phones and not word.is_letter
        is_accented = word.is_emphasized or not (is_function or word.is_compound_tail)
        if is_accented and word.typed_phones:
            is_accented = any(symbol[-1] in "12" for symbol in word.phones)
        is_accented = is_accented or bool(word.stated_accent)
        if is_accented:
            content_count += 1
            has_accent = True
        boundary = word.boundary
        if boundary:
            if boundary is _NOUN_PHRASE and content_count < 2:
                boundary = Boundary.GROUP  # too light a noun phrase to be marked
            content_count = 0
        marked.append((word, is_accented, is_function and not is_accented, boundary))
    if words[-1].word_class in _STRANDED_CLASSES:
        marked[-1] = (word, is_accented, False, boundary)  # "what it is made of"
    if not has_accent:
        chosen = max(range(len(words)), key=lambda place: (_RANK.get(words[place].word_class, 2), place))
        marked[chosen] = (words[chosen], True, False, marked[chosen][-1])
    return marked
