cdef struct SegmentFacts:
    int phone  # its `Phone.index`
    int stress
    bint is_word_initial
    bint is_word_final
    int word  # its place in `Outline.words`
    int structure  # the facts that do not depend on its syllable

cdef struct SyllableFacts:
    int vowel  # its place among the segments
    int onset_count
    int coda_count
    int shared_count
    int boundary
    bint is_accented
    int structure  # the facts that all its segments share

cdef struct Context:
    int own
    int prev
    int next
    int voc
    long long structure

cdef class Outline:
    cdef readonly object phrase
    cdef list words
    cdef int segment_count
    cdef int syllable_count
    cdef SegmentFacts* segments  # with a pause before the first, at -1, and two after the last
    cdef SyllableFacts* syllables
    cdef void* _memory

    cdef _read_segments(self, segments)
    cdef _read_syllables(self, syllables, int first_nuclear)
    cdef Context context(self, int number, int offset) noexcept
