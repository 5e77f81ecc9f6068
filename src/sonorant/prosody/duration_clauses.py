# cython: language_level=3
"""MITalk's duration rules 2 to 11: where each clause applies, what that comes to, and which kind of release a stop has.

The numbers are the voice's. The clauses that apply to a segment are the bits of one integer, and a set of phones is
the bits of another. Every clause is tried on every segment, so this is compiled.
"""

import cython
from cython.cimports.sonorant.core.placing import Outline, SegmentFacts

from sonorant.core.phones import PHONES
from sonorant.core.words import Boundary

CLAUSES = {  # the key in timing.toml, and the number of the rule
    "before_pause": 2,
    "not_phrase_final": 3,
    "phrase_final_sonorant": 3,
    "not_word_final": 4,
    "polysyllabic": 5,
    "not_word_initial": 6,
    "unstressed_medial_vowel": 7,
    "unstressed_vowel": 7,
    "unstressed_approximant": 7,
    "unstressed_consonant": 7,
    "emphasized": 8,
    "open_syllable": 9,
    "before_voiced_fricative": 9,
    "before_voiced_plosive": 9,
    "before_nasal": 9,
    "before_voiceless_plosive": 9,
    "before_other": 9,
    "vowel_before_vowel": 10,
    "vowel_after_vowel": 10,
    "between_consonants": 10,
    "beside_consonant": 10,
}
CLAUSE_BIT = {name: 1 << bit for bit, name in enumerate(CLAUSES)}
WEAKENED = 1 << len(CLAUSES)  # rule 9 has less effect away from the end of a phrase
LOW_MINIMUM = WEAKENED << 1  # rule 7 lowers the minimum of an unstressed segment
AFTER_ASPIRATION = WEAKENED << 2  # rule 11
RELEASE_KINDS = ("stressed", "cluster", "unstressed", "after_s", "before_consonant", "before_pause")

_BEFORE_PAUSE = cython.declare(cython.int, CLAUSE_BIT["before_pause"])
_NOT_PHRASE_FINAL = cython.declare(cython.int, CLAUSE_BIT["not_phrase_final"])
_PHRASE_FINAL_SONORANT = cython.declare(cython.int, CLAUSE_BIT["phrase_final_sonorant"])
_NOT_WORD_FINAL = cython.declare(cython.int, CLAUSE_BIT["not_word_final"])
_POLYSYLLABIC = cython.declare(cython.int, CLAUSE_BIT["polysyllabic"])
_NOT_WORD_INITIAL = cython.declare(cython.int, CLAUSE_BIT["not_word_initial"])
_UNSTRESSED_MEDIAL_VOWEL = cython.declare(cython.int, CLAUSE_BIT["unstressed_medial_vowel"])
_UNSTRESSED_VOWEL = cython.declare(cython.int, CLAUSE_BIT["unstressed_vowel"])
_UNSTRESSED_APPROXIMANT = cython.declare(cython.int, CLAUSE_BIT["unstressed_approximant"])
_UNSTRESSED_CONSONANT = cython.declare(cython.int, CLAUSE_BIT["unstressed_consonant"])
_EMPHASIZED = cython.declare(cython.int, CLAUSE_BIT["emphasized"])
_OPEN_SYLLABLE = cython.declare(cython.int, CLAUSE_BIT["open_syllable"])
_BEFORE_VOICED_FRICATIVE = cython.declare(cython.int, CLAUSE_BIT["before_voiced_fricative"])
_BEFORE_VOICED_PLOSIVE = cython.declare(cython.int, CLAUSE_BIT["before_voiced_plosive"])
_BEFORE_NASAL = cython.declare(cython.int, CLAUSE_BIT["before_nasal"])
_BEFORE_VOICELESS_PLOSIVE = cython.declare(cython.int, CLAUSE_BIT["before_voiceless_plosive"])
_BEFORE_OTHER = cython.declare(cython.int, CLAUSE_BIT["before_other"])
_VOWEL_BEFORE_VOWEL = cython.declare(cython.int, CLAUSE_BIT["vowel_before_vowel"])
_VOWEL_AFTER_VOWEL = cython.declare(cython.int, CLAUSE_BIT["vowel_after_vowel"])
_BETWEEN_CONSONANTS = cython.declare(cython.int, CLAUSE_BIT["between_consonants"])
_BESIDE_CONSONANT = cython.declare(cython.int, CLAUSE_BIT["beside_consonant"])
_WEAKENED = cython.declare(cython.int, WEAKENED)
_LOW_MINIMUM = cython.declare(cython.int, LOW_MINIMUM)
_AFTER_ASPIRATION = cython.declare(cython.int, AFTER_ASPIRATION)
_RULE_9 = cython.declare(cython.int, sum([CLAUSE_BIT[name] for name, rule in CLAUSES.items() if rule == 9]))
_NOUN_PHRASE = cython.declare(cython.int, Boundary.NOUN_PHRASE)


def _having(*features):
    return sum([1 << phone.index for phone in PHONES.values() if not phone.features.isdisjoint(features)])


_VOWELS = cython.declare(cython.longlong, _having("vowel"))
_VOICED = cython.declare(cython.longlong, _having("voiced"))
_RELEASED = cython.declare(cython.longlong, _having("stop", "affricate"))
_FRICATIVES = cython.declare(cython.longlong, _having("fricative"))
_NASALS = cython.declare(cython.longlong, _having("nasal"))
_APPROXIMANTS = cython.declare(cython.longlong, _having("liquid", "glide"))
_LIQUIDS_AND_NASALS = cython.declare(cython.longlong, _having("liquid", "nasal"))
_OBSTRUENTS = cython.declare(cython.longlong, _having("obstruent"))
_SONORANTS = cython.declare(cython.longlong, _having("sonorant"))
_VOICELESS_PLOSIVES = cython.declare(cython.longlong, _having("stop") & ~_VOICED)
_S = cython.declare(cython.int, PHONES["S"].index)


@cython.cfunc
@cython.exceptval(check=False)
def _among(segment: SegmentFacts, phones: cython.longlong) -> cython.bint:
    return phones >> segment.phone & 1


def find_clauses(outline: Outline) -> list:
    """The clauses that apply to each segment of a phrase."""
    segments, count = outline.segments, outline.segment_count
    found: list = []
    number: cython.int = -1  # of the latest syllable
    carried: cython.int = 0  # rule 9, from a vowel to its sonorant
    is_phrase_final: cython.bint = False
    is_before_pause: cython.bint = False
    follows_boundary: cython.bint = False
    place: cython.int
    for place in range(count):
        segment, before, after = segments[place], segments[place - 1], segments[place + 1]
        if segment.is_word_initial:
            follows_boundary, is_phrase_final = is_phrase_final, False
        clauses: cython.int = carried | (0 if segment.stress else _LOW_MINIMUM)
        carried = 0
        if _among(segment, _VOWELS):
            number += 1
            if number == outline.syllable_count:
                raise ValueError("a phrase has more vowels than syllables")
            is_before_pause = number + 1 == outline.syllable_count
            is_phrase_final = is_before_pause or outline.syllables[number].boundary >= _NOUN_PHRASE
            is_first: cython.bint = not number or segments[outline.syllables[number - 1].vowel].word != segment.word
            is_last: cython.bint = is_before_pause or segments[outline.syllables[number + 1].vowel].word != segment.word
            weakened: cython.int = 0 if is_phrase_final else _WEAKENED
            clauses |= 0 if is_phrase_final else _NOT_PHRASE_FINAL
            if not is_last:
                clauses |= _NOT_WORD_FINAL | _POLYSYLLABIC
            elif not is_first:
                clauses |= _POLYSYLLABIC
            if segment.stress != 1:
                clauses |= _UNSTRESSED_VOWEL if is_first or is_last else _UNSTRESSED_MEDIAL_VOWEL
            elif outline.words[segment.word].is_emphasized:
                clauses |= _EMPHASIZED
            if segment.is_word_final:
                clauses |= _OPEN_SYLLABLE | weakened
            elif _among(after, _LIQUIDS_AND_NASALS) and _is_obstruent_in_rime(segments[place + 2]):
                carried = _postvocalic_clause(segments[place + 2]) | weakened
                clauses |= carried
            elif not _among(after, _VOWELS):
                clauses |= _postvocalic_clause(after) | weakened
            if _among(after, _VOWELS):
                clauses |= _VOWEL_BEFORE_VOWEL
            # MITalk's listing leaves the stressed vowel of "the old" its length.
            if _among(before, _VOWELS) and not (segment.stress and segment.is_word_initial):
                clauses |= _VOWEL_AFTER_VOWEL
        else:
            if not segment.is_word_initial:
                clauses |= _NOT_WORD_INITIAL
            if segment.stress != 1:
                leads_in: cython.bint = _among(after, _VOWELS) and not segment.is_word_final
                is_approximant: cython.bint = leads_in and _among(segment, _APPROXIMANTS)
                clauses |= _UNSTRESSED_APPROXIMANT if is_approximant else _UNSTRESSED_CONSONANT
            if is_phrase_final and _among(segment, _LIQUIDS_AND_NASALS):
                clauses |= _PHRASE_FINAL_SONORANT
            opens: cython.bint = place == 0 or (segment.is_word_initial and follows_boundary)
            closes: cython.bint = place + 1 == count or (segment.is_word_final and is_phrase_final)
            left: cython.bint = not opens and not _among(before, _VOWELS)
            right: cython.bint = not closes and not _among(after, _VOWELS)
            if left or right:
                clauses |= _BETWEEN_CONSONANTS if left and right else _BESIDE_CONSONANT
        if is_before_pause:
            clauses |= _BEFORE_PAUSE
        if _among(before, _VOICELESS_PLOSIVES) and _among(segment, _SONORANTS) and _release(outline, place - 1) < 2:
            clauses |= _AFTER_ASPIRATION
        found.append(clauses)
    return found


@cython.cfunc
@cython.exceptval(check=False)
def _is_obstruent_in_rime(segment: SegmentFacts) -> cython.bint:
    return _among(segment, _OBSTRUENTS) and not segment.is_word_initial and not segment.stress


@cython.cfunc
@cython.exceptval(check=False)
def _postvocalic_clause(consonant: SegmentFacts) -> cython.int:
    if _among(consonant, _RELEASED):
        return _BEFORE_VOICED_PLOSIVE if _among(consonant, _VOICED) else _BEFORE_VOICELESS_PLOSIVE
    if _among(consonant, _FRICATIVES & _VOICED):
        return _BEFORE_VOICED_FRICATIVE
    return _BEFORE_NASAL if _among(consonant, _NASALS) else _BEFORE_OTHER


def mitalk_durations_ms(segments, all_clauses: list, rules) -> list:
    """For each segment, MITalk's DUR = MINDUR + (INHDUR - MINDUR) x PRCNT / 100, and then rule 11. IPA has none."""
    inherent: dict = rules.inherent_ms
    factors: tuple = rules.factors
    unstressed_minimum: cython.double = rules.unstressed_minimum
    weakened_postvocalic: cython.double = rules.weakened_postvocalic
    after_aspiration_ms: cython.double = rules.after_aspiration_ms
    inherent_ms: cython.double
    minimum_ms: cython.double
    clauses: cython.int
    durations_ms: list = []
    for place, segment in enumerate(segments):
        clauses, allophone = all_clauses[place], segment.allophone
        inherent_ms, minimum_ms = inherent.get(allophone) or inherent.get(segment.phone.symbol, (0, 0))
        if clauses & _LOW_MINIMUM:
            minimum_ms *= unstressed_minimum
        stretch_ms: cython.double = inherent_ms - minimum_ms
        bit: cython.int = 0
        while (clauses & (_WEAKENED - 1)) >> bit:
            if clauses >> bit & 1:
                factor: cython.double = factors[bit]
                is_weakened: cython.bint = clauses & _WEAKENED and _RULE_9 >> bit & 1
                stretch_ms *= 1 + weakened_postvocalic * (factor - 1) if is_weakened else factor
            bit += 1
        duration_ms: cython.double = minimum_ms + stretch_ms
        if clauses & _AFTER_ASPIRATION:
            duration_ms = max(duration_ms + after_aspiration_ms, duration_ms / 2)
        durations_ms.append(duration_ms)
    return durations_ms


def release_kind(outline: Outline, place: cython.int):
    """Which of `RELEASE_KINDS` the stop or affricate at a place in a phrase has."""
    if not 0 <= place < outline.segment_count:
        raise IndexError(place)
    return _release(outline, place)


@cython.cfunc
@cython.exceptval(check=False)
def _release(outline: Outline, place: cython.int) -> cython.int:
    if place + 1 == outline.segment_count:
        return 5
    segment, before, after = outline.segments[place], outline.segments[place - 1], outline.segments[place + 1]
    if not _among(after, _VOWELS) and (segment.is_word_final or not _among(after, _APPROXIMANTS)):
        return 4
    if not segment.is_word_initial and before.phone == _S and before.stress == segment.stress:
        return 3
    if not segment.stress:
        return 2
    return 0 if _among(after, _VOWELS) else 1
