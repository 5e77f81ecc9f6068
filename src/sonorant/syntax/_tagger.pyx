# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The tagger's inner loops: hash each token's features, sum their weights, and find the best path of tags.

Training calls the same functions, so that the two cannot drift apart. `tagger.py` describes the tables.
"""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t, uint32_t
from libc.stdlib cimport calloc, free

cdef extern from "Python.h":
    Py_UCS4* PyUnicode_AsUCS4Copy(object text) except NULL

cdef extern from *:
    """
    #ifndef __GNUC__
    #define __builtin_prefetch(address) ((void)0)
    #endif
    """
    void prefetch "__builtin_prefetch" (const void* address)

cdef enum:
    # A token's attributes, in the order of `tagger.ATTRIBUTES`.
    NOTHING, WORD, FORM, SUFFIX1, SUFFIX2, SUFFIX3, SUFFIX4, PREFIX1, PREFIX3, SHAPE, TAG_SET, USUAL_TAG, PARADIGM
    ATTRIBUTE_COUNT

cdef enum:
    MAX_TAGS = 64
    MAX_TEMPLATES = 128
    BLOCK_TOKENS = 12
    LEXICON_SEED = 0x1EC5


cdef inline uint32_t mix(uint32_t state, uint32_t value) noexcept:
    state = (state ^ value) * 0x9E3779B1U
    state = (state ^ (state >> 15)) * 0x85EBCA6BU
    return state ^ (state >> 13)


cdef uint32_t hash_slice(const Py_UCS4* letters, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef uint32_t state = 1
    cdef Py_ssize_t at
    for at in range(max(start, 0), end):
        state = mix(state, letters[at])
    return state


cdef uint32_t kind_of(Py_UCS4 letter) noexcept:
    if letter < 128:  # the limited API makes a string for each of the tests below
        if "a" <= letter <= "z":
            return 2
        return 1 if "A" <= letter <= "Z" else 3 if "0" <= letter <= "9" else <uint32_t>letter
    return 1 if letter.isupper() else 2 if letter.isalpha() else 3 if letter.isdigit() else <uint32_t>letter


cdef uint32_t hash_shape(const Py_UCS4* letters, Py_ssize_t length) noexcept:
    """Of the runs of capitals, small letters, digits and marks: "McCoy" is XxXx."""
    cdef uint32_t state = 1, kind, previous = 0
    cdef Py_ssize_t at
    for at in range(length):
        kind = kind_of(letters[at])
        if kind != previous:
            state = mix(state, kind)
        previous = kind
    return mix(state, length == 1)


cdef int describe(str token, uint32_t* attributes) except -1:
    cdef Py_ssize_t length = len(token), count
    cdef Py_UCS4* letters = PyUnicode_AsUCS4Copy(token)
    attributes[FORM] = hash_slice(letters, 0, length)
    attributes[SHAPE] = hash_shape(letters, length)
    for count in range(length):
        if not "a" <= letters[count] <= "z":
            PyMem_Free(letters)
            token = token.lower()
            length, letters = len(token), PyUnicode_AsUCS4Copy(token)
            break
    attributes[WORD] = hash_slice(letters, 0, length)
    for count in range(4):
        attributes[SUFFIX1 + count] = hash_slice(letters, length - count - 1, length)
    attributes[PREFIX1] = hash_slice(letters, 0, min(1, length))
    attributes[PREFIX3] = hash_slice(letters, 0, min(3, length))
    PyMem_Free(letters)
    return 0


cdef inline void set_profile(uint32_t* attributes, const uint16_t* profile) noexcept:
    cdef int field
    for field in range(3):
        attributes[TAG_SET + field] = profile[field] + 1  # 0 stands for the sentence's edge


cdef inline uint32_t feature_key(
    const uint32_t* attributes, Py_ssize_t count, Py_ssize_t at, const int8_t* template, uint32_t number
) noexcept:
    cdef uint32_t key = mix(0x51ED, number)
    cdef Py_ssize_t part, place
    for part in range(3):
        if template[2 * part] == NOTHING:
            break
        place = at + template[2 * part + 1]
        key = mix(key, attributes[place * ATTRIBUTE_COUNT + template[2 * part]] if 0 <= place < count else 0)
    return key


cdef list viterbi(int32_t* scores, Py_ssize_t count, const int32_t[:, ::1] transitions, const int32_t* margins):
    """`transitions` is indexed by previous tag, then tag; its last row starts a sentence. Overwrites `scores`.

    `margins`, if given, says by how much each tag's transitions can at most make up on each other tag's.
    """
    cdef Py_ssize_t tags = transitions.shape[1], at, tag, previous, best = 0
    cdef int32_t reach[MAX_TAGS]
    cdef int32_t* row
    cdef const int32_t* step
    cdef int32_t top, lead
    cdef list path = [0] * count
    for at in range(count):
        row = scores + at * tags
        for tag in range(tags):
            reach[tag] = -(1 << 30) if at else transitions[tags, tag]
        for previous in range(tags if at else 0):
            lead, step = row[previous - tags], &transitions[previous, 0]
            if margins and lead + margins[best * tags + previous] < 0:
                continue
            for tag in range(tags):
                reach[tag] = max(reach[tag], lead + step[tag])
        top = -(1 << 30)
        for tag in range(tags):
            row[tag] += reach[tag]
            top = max(top, row[tag])
        for tag in range(tags):
            row[tag] -= top  # so that no length of sentence overflows
            best = best if row[tag] else tag
    best = 0
    for at in range(count - 1, -1, -1):
        row = scores + at * tags
        if at < count - 1:
            for tag in range(tags):
                row[tag] += transitions[tag, best]
        best = 0
        for tag in range(tags):
            if row[tag] > row[best]:
                best = tag
        path[at] = best
    return path


def lexicon_key(str word):
    """The key under which a lower-case word's profile is stored."""
    cdef uint32_t[ATTRIBUTE_COUNT] attributes
    describe(word, attributes)
    return mix(LEXICON_SEED, attributes[FORM])


def fill_feature_keys(
    list tokens, const uint16_t[:, ::1] profiles, const int8_t[:, ::1] templates, uint32_t[:, ::1] keys
):
    """For training: the key of each template at each token, given each token's profile."""
    cdef Py_ssize_t count = len(tokens), at, number
    if profiles.shape[0] != count or keys.shape[0] != count or keys.shape[1] != templates.shape[0]:
        raise ValueError("the arrays do not fit the tokens")
    cdef uint32_t* attributes = <uint32_t*>calloc(count + 1, ATTRIBUTE_COUNT * sizeof(uint32_t))
    if not attributes:
        raise MemoryError
    try:
        for at in range(count):
            describe(tokens[at], attributes + at * ATTRIBUTE_COUNT)
            set_profile(attributes + at * ATTRIBUTE_COUNT, &profiles[at, 0])
        for at in range(count):
            for number in range(templates.shape[0]):
                keys[at, number] = feature_key(attributes, count, at, &templates[number, 0], number)
    finally:
        free(attributes)


def best_path(int32_t[:, ::1] scores, const int32_t[:, ::1] transitions):
    """For training: the best tags, given each token's score for each tag. Overwrites `scores`."""
    if not scores.shape[1] == transitions.shape[1] == transitions.shape[0] - 1 <= MAX_TAGS:
        raise ValueError("the scores do not fit the transitions")
    return viterbi(&scores[0, 0], scores.shape[0], transitions, NULL)


@cython.final
cdef class Model:
    cdef const int8_t[:, ::1] templates
    cdef const int32_t[:, ::1] transitions
    cdef const uint16_t[:, ::1] profiles
    cdef const uint32_t[::1] bucket_starts
    cdef const uint32_t[::1] entries
    cdef int32_t margins[MAX_TAGS * MAX_TAGS]

    def __init__(self, templates, transitions, profiles, bucket_starts, entries):
        self.templates, self.transitions, self.profiles = templates, transitions, profiles
        self.bucket_starts, self.entries = bucket_starts, entries
        if self.transitions.shape[1] > MAX_TAGS or len(templates) > MAX_TEMPLATES or len(bucket_starts) != 0x10001:
            raise ValueError("the tagger's tables have the wrong shape")
        cdef Py_ssize_t tags = self.transitions.shape[1], leader, other, tag
        cdef int32_t margin
        for leader in range(tags):
            for other in range(tags):
                margin = -(1 << 30)
                for tag in range(tags):
                    margin = max(margin, self.transitions[other, tag] - self.transitions[leader, tag])
                self.margins[leader * tags + other] = margin

    cdef Py_ssize_t find_profile(self, uint32_t word) noexcept:
        cdef uint32_t key = mix(LEXICON_SEED, word), entry, at
        for at in range(self.bucket_starts[key >> 16], self.bucket_starts[(key >> 16) + 1]):
            entry = self.entries[at]
            if entry >> 16 == key & 0xFFFF and entry & 0x8000:
                return entry & 0x7FFF
        return 0

    cdef void add_weights(self, uint32_t key, uint32_t start, uint32_t end, int32_t* scores) noexcept:
        cdef uint32_t entry, at
        cdef int32_t is_own
        for at in range(start, end):
            entry = self.entries[at]
            is_own = entry >> 15 == (key & 0xFFFF) << 1
            scores[(entry >> 9) & 0x3F] += is_own * (<int32_t>(entry & 0x1FF) - 256)

    cdef void score(
        self, const uint32_t* attributes, Py_ssize_t count, Py_ssize_t first, Py_ssize_t end, int32_t* scores
    ) noexcept:
        """Of a few tokens. The time goes on waiting for memory, so each step asks ahead for all that the next needs."""
        cdef Py_ssize_t templates = self.templates.shape[0], at, number, found = 0
        cdef uint32_t[BLOCK_TOKENS * MAX_TEMPLATES] keys, starts, ends
        for at in range(first, end):
            for number in range(templates):
                keys[found] = feature_key(attributes, count, at, &self.templates[number, 0], number)
                prefetch(&self.bucket_starts[keys[found] >> 16])
                found += 1
        for number in range(found):
            starts[number] = self.bucket_starts[keys[number] >> 16]
            ends[number] = self.bucket_starts[(keys[number] >> 16) + 1]
            prefetch(&self.entries[starts[number]])
            prefetch(&self.entries[(starts[number] + ends[number]) // 2])
            prefetch(&self.entries[ends[number]])
        for at in range(first, end):
            for number in range((at - first) * templates, (at - first + 1) * templates):
                self.add_weights(keys[number], starts[number], ends[number], scores + at * self.transitions.shape[1])

    def tag(self, list tokens):
        """The number of each token's tag."""
        cdef Py_ssize_t count = len(tokens), at
        cdef uint32_t* attributes = <uint32_t*>calloc(count + 1, ATTRIBUTE_COUNT * sizeof(uint32_t))
        cdef int32_t* scores = <int32_t*>calloc(count + 1, MAX_TAGS * sizeof(int32_t))
        cdef uint32_t* own
        try:
            if not attributes or not scores:
                raise MemoryError
            for at in range(count):
                own = attributes + at * ATTRIBUTE_COUNT
                describe(tokens[at], own)
                prefetch(&self.bucket_starts[mix(LEXICON_SEED, own[WORD]) >> 16])
            for at in range(count):
                own = attributes + at * ATTRIBUTE_COUNT
                prefetch(&self.entries[self.bucket_starts[mix(LEXICON_SEED, own[WORD]) >> 16]])
            for at in range(count):
                own = attributes + at * ATTRIBUTE_COUNT
                set_profile(own, &self.profiles[self.find_profile(own[WORD]), 0])
            for at in range((count + BLOCK_TOKENS - 1) // BLOCK_TOKENS):
                self.score(attributes, count, at * BLOCK_TOKENS, min((at + 1) * BLOCK_TOKENS, count), scores)
            return viterbi(scores, count, self.transitions, self.margins)
        finally:
            free(attributes)
            free(scores)
