# cython: language_level=3
"""The facts of rhythm and phrasing about each segment. Timing and pitch both ask for them, so this is compiled."""

import cython
from cython.cimports.libc.stdlib import calloc, free
from cython.cimports.sonorant.core.placing import Context, Outline, SyllableFacts

from sonorant.core.placing import STRUCTURE, STRUCTURE_BIT
from sonorant.core.utterance import Tune
from sonorant.core.words import Boundary, WordClass

FACTS = {
    "coda": "it stands in a coda, and is not shared",
    "secondary": "its syllable has secondary stress",
    "first_syllable": "its syllable is the first of its word",
    "last_syllable": "its syllable is the last of its word",
    "before_strong": "the next syllable is stressed",
    "after_strong": "the previous syllable is stressed",
    "before_accent": "the next syllable is accented",
    "after_accent": "the previous syllable is accented",
    "before_function_word": "the next syllable begins a function word",
    "prehead": "its syllable comes before the first accent of the phrase",
    "first_accent": "its syllable is in the first accent group that has an accent",
    "penultimate": "its syllable is the last but one before a pause",
    "last_word": "its word is the last before a pause",
    "group_final": "its word ends a syntactic group, with no pause",
    "major_final": "its word ends a noun phrase of several words or a clause, with no pause",
    "group_initial": "its word follows the end of a syntactic group, with no pause",
    "continuing": "the sentence goes on after its phrase",
    "resumed": "its phrase is not the first of the sentence",
    "closed": "its syllable has a coda of its own",
    "verb": "its word is a verb",
    "noun": "its word is a noun",
    "modifier": "its word is an adjective or an adverb",
    "pronoun": "its word is a personal or possessive pronoun",
    "article": "its word is an article",
    "focus_word": "its word is a quantifier, negative, interrogative, demonstrative or sentence adverb",
    "emphasized": "its word is emphasized",
    "interrogative": "its word is an interrogative",
    "preposition": "its word is a preposition",
    "auxiliary": "its word is an auxiliary",
    "compound_tail": "its word ends a compound, and has given up its accent",
    "short_phrase": "its phrase has at most five syllables",
    "alone": "its word is a whole sentence",
}
FACT_BIT = {name: 1 << bit for bit, name in enumerate(FACTS, len(STRUCTURE))}
_CODA = cython.declare(cython.longlong, FACT_BIT["coda"])
_SECONDARY = cython.declare(cython.longlong, FACT_BIT["secondary"])
_FIRST_SYLLABLE = cython.declare(cython.longlong, FACT_BIT["first_syllable"])
_LAST_SYLLABLE = cython.declare(cython.longlong, FACT_BIT["last_syllable"])
_BEFORE_STRONG = cython.declare(cython.longlong, FACT_BIT["before_strong"])
_AFTER_STRONG = cython.declare(cython.longlong, FACT_BIT["after_strong"])
_BEFORE_ACCENT = cython.declare(cython.longlong, FACT_BIT["before_accent"])
_AFTER_ACCENT = cython.declare(cython.longlong, FACT_BIT["after_accent"])
_BEFORE_FUNCTION_WORD = cython.declare(cython.longlong, FACT_BIT["before_function_word"])
_PREHEAD = cython.declare(cython.longlong, FACT_BIT["prehead"])
_FIRST_ACCENT = cython.declare(cython.longlong, FACT_BIT["first_accent"])
_PENULTIMATE = cython.declare(cython.longlong, FACT_BIT["penultimate"])
_LAST_WORD = cython.declare(cython.longlong, FACT_BIT["last_word"])
_GROUP_FINAL = cython.declare(cython.longlong, FACT_BIT["group_final"])
_MAJOR_FINAL = cython.declare(cython.longlong, FACT_BIT["major_final"])
_GROUP_INITIAL = cython.declare(cython.longlong, FACT_BIT["group_initial"])
_CONTINUING = cython.declare(cython.longlong, FACT_BIT["continuing"])
_RESUMED = cython.declare(cython.longlong, FACT_BIT["resumed"])
_CLOSED = cython.declare(cython.longlong, FACT_BIT["closed"])
_VERB = cython.declare(cython.longlong, FACT_BIT["verb"])
_NOUN = cython.declare(cython.longlong, FACT_BIT["noun"])
_MODIFIER = cython.declare(cython.longlong, FACT_BIT["modifier"])
_PRONOUN = cython.declare(cython.longlong, FACT_BIT["pronoun"])
_ARTICLE = cython.declare(cython.longlong, FACT_BIT["article"])
_FOCUS_WORD = cython.declare(cython.longlong, FACT_BIT["focus_word"])
_EMPHASIZED = cython.declare(cython.longlong, FACT_BIT["emphasized"])
_INTERROGATIVE = cython.declare(cython.longlong, FACT_BIT["interrogative"])
_PREPOSITION = cython.declare(cython.longlong, FACT_BIT["preposition"])
_AUXILIARY = cython.declare(cython.longlong, FACT_BIT["auxiliary"])
_COMPOUND_TAIL = cython.declare(cython.longlong, FACT_BIT["compound_tail"])
_SHORT_PHRASE = cython.declare(cython.longlong, FACT_BIT["short_phrase"])
_ALONE = cython.declare(cython.longlong, FACT_BIT["alone"])
_ALL_FACTS = cython.declare(cython.longlong, sum(FACT_BIT.values()))
_CLASS_FACTS = dict.fromkeys(WordClass, 0) | {
    WordClass.VERB: _VERB, WordClass.NOUN: _NOUN, WordClass.ADJECTIVE: _MODIFIER, WordClass.ADVERB: _MODIFIER,
    WordClass.PRONOUN: _PRONOUN, WordClass.ARTICLE: _ARTICLE, WordClass.QUANTIFIER: _FOCUS_WORD,
    WordClass.NEGATIVE: _FOCUS_WORD, WordClass.DEMONSTRATIVE: _FOCUS_WORD, WordClass.SENTENCE_ADVERB: _FOCUS_WORD,
    WordClass.INTERROGATIVE: _FOCUS_WORD | _INTERROGATIVE, WordClass.PREPOSITION: _PREPOSITION,
    WordClass.AUXILIARY: _AUXILIARY,
}  # fmt: skip
_SHORT_PHRASE_SYLLABLES = cython.declare(cython.int, 5)
_CONTINUATION = Tune.CONTINUATION
_SHARED = cython.declare(cython.longlong, STRUCTURE_BIT["shared"])
_WORD_FINAL = cython.declare(cython.longlong, STRUCTURE_BIT["word_final"])
_FUNCTION_WORD = cython.declare(cython.longlong, STRUCTURE_BIT["function_word"])
_NOUN_PHRASE = cython.declare(cython.int, Boundary.NOUN_PHRASE)


@cython.final
@cython.cclass
class Contexts:
    """A sequence of the fields of a `Context`, which a `Matcher` reads as they are."""

    def __cinit__(self, count: cython.int):
        self.rows, self.count = cython.cast(cython.pointer[Context], calloc(count + 1, cython.sizeof(Context))), count
        if not self.rows:
            raise MemoryError

    def __dealloc__(self):
        free(self.rows)

    def __len__(self):
        return self.count

    def __getitem__(self, place: cython.Py_ssize_t):
        if not 0 <= place < self.count:
            raise IndexError(place)
        row: Context = self.rows[place]
        return row.own, row.prev, row.next, row.voc, row.structure


def phrase_places(phrases) -> list:
    """Each phrase's number within its sentence, from 0."""
    places: list = []
    place = 0
    for phrase in phrases:
        places.append(place)
        place = place + 1 if phrase.tune is _CONTINUATION else 0
    return places


def is_alone(phrase, is_resumed):
    """Whether the phrase is one word, and a whole sentence."""
    return len(phrase.words) == 1 and not is_resumed and phrase.tune is not _CONTINUATION


def segment_contexts(outline: Outline, is_resumed):
    """One context for each segment. A shared consonant is seen as an onset, unless it ends its word."""
    of_vowels: Contexts = vowel_contexts(outline, is_resumed)
    contexts: Contexts = Contexts(outline.segment_count)
    number: cython.int
    offset: cython.int
    for number in range(outline.syllable_count):
        syllable: SyllableFacts = outline.syllables[number]
        for offset in range(-syllable.onset_count, syllable.coda_count + 1):
            context: Context = outline.context(number, offset)
            if offset < 0 and context.structure & _SHARED and context.structure & _WORD_FINAL:
                continue
            if offset > 0 and not context.structure & _SHARED:
                context.structure |= _CODA
            context.structure |= of_vowels.rows[number].structure & _ALL_FACTS
            contexts.rows[syllable.vowel + offset] = context
    return contexts


def vowel_contexts(outline: Outline, is_resumed):
    """One context for each syllable: that of its vowel."""
    of_phrase: cython.longlong = _RESUMED if is_resumed else 0
    if outline.phrase.tune is _CONTINUATION:
        of_phrase |= _CONTINUING
    if outline.syllable_count <= _SHORT_PHRASE_SYLLABLES:
        of_phrase |= _SHORT_PHRASE
    if is_alone(outline.phrase, is_resumed):
        of_phrase |= _ALONE
    contexts: Contexts = Contexts(outline.syllable_count)
    accents: cython.int = 0
    of_word: cython.longlong = 0
    number: cython.int
    for number in range(outline.syllable_count):
        accents += outline.syllables[number].is_accented
        facts: cython.longlong = of_phrase | (0 if accents > 1 else _FIRST_ACCENT if accents else _PREHEAD)
        if not number or _word_of(outline, number - 1) != _word_of(outline, number):
            of_word = _word_facts(outline, number)
            facts |= _FIRST_SYLLABLE
        contexts.rows[number] = outline.context(number, 0)
        contexts.rows[number].structure |= facts | of_word | _syllable_facts(outline, number)
    return contexts


@cython.cfunc
@cython.exceptval(check=False)
def _word_of(outline: Outline, number: cython.int) -> cython.int:
    return outline.segments[outline.syllables[number].vowel].word


@cython.cfunc
@cython.exceptval(check=False)
def _syllable_facts(outline: Outline, number: cython.int) -> cython.longlong:
    own: SyllableFacts = outline.syllables[number]
    facts: cython.longlong = _SECONDARY if outline.segments[own.vowel].stress == 2 else 0
    if number and outline.segments[outline.syllables[number - 1].vowel].stress:
        facts |= _AFTER_STRONG | _AFTER_ACCENT if outline.syllables[number - 1].is_accented else _AFTER_STRONG
    if number + 1 == outline.syllable_count:
        return facts | _LAST_SYLLABLE | (_CLOSED if own.coda_count else 0)
    following: SyllableFacts = outline.syllables[number + 1]
    if outline.segments[following.vowel].stress:
        facts |= _BEFORE_STRONG | _BEFORE_ACCENT if following.is_accented else _BEFORE_STRONG
    if _word_of(outline, number + 1) != _word_of(outline, number):
        facts |= _LAST_SYLLABLE
        if outline.segments[following.vowel].structure & _FUNCTION_WORD:
            facts |= _BEFORE_FUNCTION_WORD
    if number + 2 == outline.syllable_count:
        facts |= _PENULTIMATE
    return facts | (_CLOSED if own.coda_count != following.shared_count else 0)


@cython.cfunc
def _word_facts(outline: Outline, first: cython.int) -> cython.longlong:
    """Of the word that begins with a syllable."""
    word = outline.words[_word_of(outline, first)]
    end: cython.int = first + 1
    while end < outline.syllable_count and _word_of(outline, end) == _word_of(outline, first):
        end += 1
    facts: cython.longlong = _CLASS_FACTS[word.word_class]
    if word.is_emphasized:
        facts |= _EMPHASIZED
    if word.is_compound_tail:
        facts |= _COMPOUND_TAIL
    if first and outline.syllables[first - 1].boundary:
        facts |= _GROUP_INITIAL
    if end == outline.syllable_count:
        return facts | _LAST_WORD
    boundary: cython.int = outline.syllables[end - 1].boundary
    return facts | (_GROUP_FINAL if boundary else 0) | (_MAJOR_FINAL if boundary >= _NOUN_PHRASE else 0)
