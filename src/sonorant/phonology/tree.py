"""Build the prosodic tree: segments, syllables, feet, accent groups and phrases."""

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
from sonorant.core.words import Word
from sonorant.phonology.forms import Form, Request, spoken_form
from sonorant.phonology.phono1 import Marked, mark_words, split_phrases, weak_forms
from sonorant.phonology.phono2 import join_words
from sonorant.phonology.rule_switches import PhonologyRules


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
    for number, mark in enumerate(mark_words(words), 1):
        word = mark.word
        form = _form_of(mark, words[number] if number < len(words) else None, off)
        own = [
            Segment(phone, word, allophone, stress, citation) for phone, allophone, stress, citation in form.segments
        ]
        own[0].is_word_initial = own[-1].is_word_final = True
        for place in form.unreleased:
            own[place].is_released = False
        if notes is not None:
            notes += _word_notes(mark, form, own)

        first = len(syllables)
        shared_until = 0
        for start, nucleus, end, _ in form.syllables:
            vowel = own[nucleus]
            rime = Rime(Nucleus(vowel), Margin(own[nucleus + 1 : end], vowel.phone))
            syllables.append(Syllable(Margin(own[start:nucleus], vowel.phone), rime, shared_until - start))
            shared_until = end
        syllables[first + form.main_syllable].is_accented = mark.is_accented
        syllables[-1].boundary = mark.boundary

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


def _form_of(mark: Marked, next_word: Word | None, off: frozenset[str]) -> Form:
    word = mark.word
    spelling = word.text.lower()
    listed = weak_forms().get(spelling) if word.is_function_word and not word.is_letter else None
    if listed is None:
        vowel = "-"
    elif not mark.is_reduced:
        vowel = listed.stressed
    elif next_word and next_word.phones[0][0] in "AEIOU":
        vowel = listed.before_vowel
    else:
        vowel = listed.before_consonant
    rule = "the" if spelling == "the" else "weak_form"
    is_typed = bool(word.typed_phones)
    morphs = word.morphs if len(word.morphs) > 1 else ()  # one alone has no boundary, and is slow to hash
    return spoken_form(Request(word.phones, morphs, is_typed, mark.is_accented, mark.is_reduced, vowel, rule, off))


def _word_notes(mark: Marked, form: Form, segments: list[Segment]) -> list[RuleNote]:
    by_place = {segment.citation.start: segment for segment in segments if segment.citation}
    notes = [RuleNote(stage, by_place[place], rule, effect) for stage, place, rule, effect in form.changes]
    if mark.boundary is not mark.word.boundary:
        notes.append(RuleNote("PHONO1", mark.word, "light_phrase", ")N dropped"))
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
