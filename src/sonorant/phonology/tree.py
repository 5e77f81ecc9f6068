"""Build the prosodic tree: segments, syllables, feet, accent groups and phrases."""

from typing import TYPE_CHECKING

from sonorant.core.phones import PHONES
from sonorant.core.utterance import (
    AccentGroup,
    Foot,
    Margin,
    Nucleus,
    Phrase,
    Rime,
    RuleNote,
    Segment,
    Syllable,
    Tune,
    Utterance,
)
from sonorant.core.words import FUNCTION_CLASSES, Boundary, Word
from sonorant.phonology.forms import Change, Form, known_form
from sonorant.phonology.phono1 import mark_words, split_phrases, weak_forms
from sonorant.phonology.phono2 import join_words
from sonorant.phonology.rule_switches import PhonologyRules

if TYPE_CHECKING:
    from sonorant.phonology.written_forms import WrittenForm


def build_tree(utterance: Utterance, rules: PhonologyRules) -> None:
    """Apply PHONO1 and PHONO2 to the pronounced words, and fill in `utterance.phrases`."""
    utterance.phrases = [
        _build_phrase(words, tune, rules.off, utterance.notes)
        for sentence in utterance.sentences()
        for words, tune in split_phrases(sentence)
    ]


def set_tunes(utterance: Utterance) -> None:
    """Choose the phrases' tunes again, after a change of emphasis."""
    tunes = (tune for sentence in utterance.sentences() for _, tune in split_phrases(sentence))
    for phrase, tune in zip(utterance.phrases, tunes, strict=True):
        phrase.tune = tune


def _build_phrase(words: list[Word], tune: Tune, off: frozenset[str], notes: list[RuleNote] | None) -> Phrase:
    syllables: list[Syllable] = []
    segments: list[Segment] = []
    before: list[Segment] = []
    for number, (word, is_accented, is_reduced, boundary) in enumerate(mark_words(words), 1):
        vowel_symbol, vowel_rule = "-", ""
        if word.word_class in FUNCTION_CLASSES and not word.is_letter:
            vowel_symbol, vowel_rule = _weak_vowel(word, is_reduced, words[number] if number < len(words) else None)
        morphs = word.morphs if len(word.morphs) > 1 else ()  # one alone has no boundary, and is slow to hash
        request = (word.phones, morphs, bool(word.typed_phones), is_accented, is_reduced, vowel_symbol, vowel_rule, off)
        form: Form | WrittenForm
        if word.typed_phones and _is_all_ipa(word):
            form = _written_form(word)
        else:
            form = known_form(*request) if notes is None else Form(*request, changes=[])
        own = []
        for draft in form.drafts:
            own.append(Segment(draft.phone, word, draft.allophone, draft.stress, draft.citation))
        own[0].is_word_initial = own[-1].is_word_final = True
        for place in form.unreleased:
            own[place].is_released = False
        if notes is not None:
            notes += _word_notes(word, boundary, form.changes or [], own)

        first = len(syllables)
        shared_until = 0
        for start, nucleus, end, _ in form.syllables:
            vowel = own[nucleus]
            rime = Rime(Nucleus(vowel), Margin(own[nucleus + 1 : end], vowel.phone))
            syllables.append(Syllable(Margin(own[start:nucleus], vowel.phone), rime, shared_until - start))
            shared_until = end
        syllables[first + form.main_syllable].is_accented = is_accented
        syllables[-1].boundary = boundary

        if before:
            left, right, count = syllables[first - 1], syllables[first], len(before)
            glottal_stop = join_words(before, own[0], left.boundary, off, notes)
            if len(before) > count:
                left.rime.coda.segments.append(before[-1])
                segments.append(before[-1])
            if glottal_stop:
                right.onset.segments.append(glottal_stop)
                segments.append(glottal_stop)
            elif own[0].phone.is_vowel and not before[-1].phone.is_vowel:
                right.onset.segments.append(before[-1])
                right.shared_count = 1
        segments += own
        before = own
    return Phrase(_group(syllables), tune, words, syllables, segments)


def _is_all_ipa(word: Word) -> bool:
    bare = [symbol.rstrip("012") for symbol in word.phones]
    return PHONES.keys().isdisjoint(bare) and tuple(bare) != word.phones  # one with no nucleus is given one by `Form`


def _written_form(word: Word) -> "WrittenForm":
    from sonorant.phonology.written_forms import WrittenForm  # plain English starts sooner without it

    return WrittenForm(word.typed_phones)


def _weak_vowel(word: Word, is_reduced: bool, next_word: Word | None) -> tuple[str, str]:
    """A function word's vowel in the table of weak forms, or "-"; and the rule that gives it."""
    spelling = word.text.lower()
    before_consonant, before_vowel, stressed = weak_forms().get(spelling, ("-", "-", "-"))
    rule = "the" if spelling == "the" else "weak_form"
    if not is_reduced:
        return stressed, rule
    return before_vowel if next_word and next_word.phones[0][0] in "AEIOU" else before_consonant, rule


def _word_notes(word: Word, boundary: Boundary, changes: list[Change], segments: list[Segment]) -> list[RuleNote]:
    by_place = {segment.citation.start: segment for segment in segments if segment.citation}
    notes = [RuleNote(stage, by_place[place], rule, effect) for stage, place, rule, effect in changes]
    if boundary is not word.boundary:
        notes.append(RuleNote("PHONO1", word, "light_phrase", ")N dropped"))
    return notes


def _group(syllables: list[Syllable]) -> list[AccentGroup]:
    """A stressed syllable starts a foot, and an accented one an accent group too."""
    groups: list[AccentGroup] = []
    for syllable in syllables:
        if syllable.is_accented or not groups:
            groups.append(AccentGroup([Foot([syllable])]))
        elif syllable.rime.nucleus.segment.stress:
            groups[-1].feet.append(Foot([syllable]))
        else:
            groups[-1].feet[-1].syllables.append(syllable)
    return groups
