# cython: language_level=3
"""The facts that a description can see of each segment. Every stage with rules asks for them, so this is compiled.

placing.pxd lists what an `Outline` holds.
"""
# ruff: noqa: F821  (the structs are declared there)

import cython
from cython.cimports.libc.stdlib import calloc, free

from sonorant.core.phones import PAUSE, PHONES
from sonorant.core.words import FUNCTION_CLASSES

STRUCTURE = {
    "stressed": "the segment is, or leads into, a stressed vowel",
    "strong": "its syllable is stressed",
    "accented": "its syllable takes a pitch accent",
    "shared": "it is both the coda of one syllable and the onset of the next",
    "outer": "a consonant of the same onset or coda stands between it and the vowel",
    "inner": "a consonant of the same onset or coda stands further from the vowel",
    "word_initial": "it is the first segment of its word",
    "word_final": "it is the last segment of its word",
    "function_word": "its word is an article, conjunction, preposition, auxiliary or pronoun",
    "phrase_initial": "its syllable is the first after a pause",
    "phrase_final": "its syllable is the last before a pause",
    "nuclear": "its syllable is in the last accent group of the phrase",
    "glottalized": "it is MITalk's TQ",
}
STRUCTURE_BIT = {name: 1 << bit for bit, name in enumerate(STRUCTURE)}
_STRESSED = cython.declare(cython.int, STRUCTURE_BIT["stressed"])
_STRONG = cython.declare(cython.int, STRUCTURE_BIT["strong"])
_ACCENTED = cython.declare(cython.int, STRUCTURE_BIT["accented"])
_SHARED = cython.declare(cython.int, STRUCTURE_BIT["shared"])
_OUTER = cython.declare(cython.int, STRUCTURE_BIT["outer"])
_INNER = cython.declare(cython.int, STRUCTURE_BIT["inner"])
_WORD_INITIAL = cython.declare(cython.int, STRUCTURE_BIT["word_initial"])
_WORD_FINAL = cython.declare(cython.int, STRUCTURE_BIT["word_final"])
_FUNCTION_WORD = cython.declare(cython.int, STRUCTURE_BIT["function_word"])
_PHRASE_INITIAL = cython.declare(cython.int, STRUCTURE_BIT["phrase_initial"])
_PHRASE_FINAL = cython.declare(cython.int, STRUCTURE_BIT["phrase_final"])
_NUCLEAR = cython.declare(cython.int, STRUCTURE_BIT["nuclear"])
_GLOTTALIZED = cython.declare(cython.int, STRUCTURE_BIT["glottalized"])
_PAUSE = cython.declare(cython.int, PAUSE.index)
_T = cython.declare(cython.int, PHONES["T"].index)


@cython.final
@cython.cclass
class Outline:
    """A phrase as it stands now, read once into plain numbers for the compiled rules."""

    def __cinit__(self, phrase):
        segments, syllables = tuple(phrase.segments), tuple(phrase.syllables)
        self.phrase, self.segment_count, self.syllable_count = phrase, len(segments), len(syllables)
        size: cython.size_t = (len(segments) + 3) * cython.sizeof(SegmentFacts)
        self._memory = calloc(1, size + len(syllables) * cython.sizeof(SyllableFacts))
        if not self._memory:
            raise MemoryError
        self.segments = cython.cast(cython.pointer[SegmentFacts], self._memory) + 1
        self.syllables = cython.cast(cython.pointer[SyllableFacts], self.segments + self.segment_count + 2)
        self._read_segments(segments)
        first_nuclear: cython.int = self.syllable_count
        for foot in phrase.accent_groups[-1].feet:
            first_nuclear -= len(foot.syllables)
        self._read_syllables(syllables, first_nuclear)

    def __dealloc__(self):
        free(self._memory)

    def _read_segments(self, segments):
        self.words = []
        last_word = None
        word_number: cython.int = -1
        of_word: cython.int = 0
        own: cython.pointer[SegmentFacts] = self.segments
        own[-1].phone = own[self.segment_count].phone = own[self.segment_count + 1].phone = _PAUSE
        for segment in segments:
            word = segment.word
            if word is not last_word or word_number < 0:
                self.words.append(word)
                last_word, word_number = word, word_number + 1
                of_word = _FUNCTION_WORD if word.word_class in FUNCTION_CLASSES else 0
            own.phone, own.stress, own.word = segment.phone.index, segment.stress, word_number
            own.is_word_initial, own.is_word_final = segment.is_word_initial, segment.is_word_final
            own.structure = (
                of_word
                | (_STRESSED if own.stress else 0)
                | (_WORD_INITIAL if own.is_word_initial else 0)
                | (_WORD_FINAL if own.is_word_final else 0)
                | (_GLOTTALIZED if own.phone == _T and segment.allophone == "TQ" else 0)
            )
            if not 0 <= own.phone <= _PAUSE:
                raise ValueError(f"{segment.phone!r} is not one of PHONES")
            own += 1

    def _read_syllables(self, syllables, first_nuclear):
        end: cython.int = 0
        number: cython.int = 0
        for syllable in syllables:
            own: cython.pointer[SyllableFacts] = self.syllables + number
            own.onset_count, own.coda_count = len(syllable.onset.segments), len(syllable.rime.coda.segments)
            own.shared_count, own.boundary = syllable.shared_count, syllable.boundary
            own.is_accented = syllable.is_accented
            own.vowel = end - own.shared_count + own.onset_count
            if not 0 <= own.shared_count <= end or own.vowel + own.coda_count >= self.segment_count:
                raise ValueError("a phrase's syllables do not match its segments")
            own.structure = (
                (_STRONG if self.segments[own.vowel].stress else 0)
                | (_ACCENTED if own.is_accented else 0)
                | (0 if number else _PHRASE_INITIAL)
                | (_PHRASE_FINAL if number + 1 == self.syllable_count else 0)
                | (_NUCLEAR if number >= first_nuclear else 0)
            )
            end = own.vowel + own.coda_count + 1
            number += 1  # noqa: SIM113

    def context(self, number, offset):
        """Of the segment that stands so many places from the vowel of a syllable."""
        syllable: cython.pointer[SyllableFacts] = self.syllables + number
        own: cython.pointer[SegmentFacts] = self.segments + syllable.vowel + offset
        next_shared: cython.int = syllable[1].shared_count if number + 1 < self.syllable_count else 0
        structure: cython.int = own.structure | syllable.structure
        if -syllable.onset_count < offset < 0 or 0 < offset < syllable.coda_count:
            structure |= _INNER
        if offset < -1 or offset > 1:
            structure |= _OUTER
        if offset < 0 and offset + syllable.onset_count < syllable.shared_count:
            structure |= _SHARED
        if offset > 0 and offset > syllable.coda_count - next_shared:
            structure |= _SHARED
        return Context(own.phone, own[-1].phone, own[1].phone, self.segments[syllable.vowel].phone, structure)


def placed_contexts(phrase) -> list:
    """The fields of a `Context` for each syllable's onset, nucleus and coda segments, in spoken order."""
    outline: Outline = Outline(phrase)
    contexts: list = []
    number: cython.int
    offset: cython.int
    for number in range(outline.syllable_count):
        for offset in range(-outline.syllables[number].onset_count, outline.syllables[number].coda_count + 1):
            context: Context = outline.context(number, offset)
            contexts.append((context.own, context.prev, context.next, context.voc, context.structure))
    return contexts
