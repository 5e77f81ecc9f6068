"""The rules of PHONO2 that apply where two words meet inside a phrase."""

from sonorant.core.phones import PHONES
from sonorant.core.utterance import RuleNote, Segment
from sonorant.core.words import Boundary, WordClass

_D, _DX, _Q, _R, _T = (PHONES[symbol] for symbol in ("D", "DX", "Q", "R", "T"))
_NOUN_PHRASE, _CLAUSE = Boundary.NOUN_PHRASE, Boundary.CLAUSE
_VOICELESS_PLOSIVES = frozenset(PHONES[symbol] for symbol in "PTK")


def join_words(
    before: list[Segment], first: Segment, boundary: Boundary, off: frozenset[str], notes: list[RuleNote] | None
) -> Segment | None:
    """Change the end of one word to suit the `first` segment of the next.

    A linking r is added to `before`. A glottal stop is returned, to start the next word.
    """
    last = before[-1]
    if last.word.typed_phones:
        return None
    if not first.phone.is_vowel and last.phone not in _VOICELESS_PLOSIVES:
        return None  # no rule applies, as at most junctions
    rule = effect = ""
    inserted = None
    subject = last
    in_clause = boundary < _CLAUSE
    after_sonorant = len(before) > 1 and "sonorant" in before[-2].phone.features
    if first.phone.is_vowel and last.phone.is_vowel and last.word.has_linking_r and "linking_r" not in off:
        last.is_word_final = False
        subject = Segment(_R, last.word, "RR", 0, range(last.citation.stop, last.citation.stop), False, True)
        before.append(subject)
        rule, effect = "linking_r", "RR inserted"
    elif (
        (last.phone is _T or last.phone is _D)
        and first.phone.is_vowel
        and first.stress != 1
        and after_sonorant
        and (before[-2].phone.is_vowel or before[-2].phone is _R)
        and boundary < _NOUN_PHRASE
        and "flap" not in off
    ):
        rule, effect = "flap", f"{last.allophone} > DX"
        last.phone, last.allophone = _DX, "DX"
    elif (
        last.phone is _T
        and first.stress
        and after_sonorant
        and "sonorant" in first.phone.features
        and in_clause
        and "glottal_t" not in off
    ):
        rule, effect, last.allophone = "glottal_t", "TT > TQ", "TQ"
    elif last.phone in _VOICELESS_PLOSIVES and first.phone in _VOICELESS_PLOSIVES:
        if in_clause and "unreleased" not in off:
            rule, effect, last.is_released = "unreleased", f"{last.allophone} has no burst", False
    elif (
        first.phone.is_vowel
        and first.stress
        and "glottal_stop" not in off
        and _takes_glottal_stop(last, first, boundary)
    ):
        first.is_word_initial = False
        subject = inserted = Segment(_Q, first.word, "QQ", first.stress, range(0), True)
        rule, effect = "glottal_stop", "QQ inserted"
    if rule and notes is not None:
        notes.append(RuleNote("PHONO2", subject, rule, effect))
    return inserted


def _takes_glottal_stop(last: Segment, first: Segment, boundary: Boundary) -> bool:
    if first.word.typed_phones:
        return False
    if last.phone.is_vowel:
        return last.word.word_class is not WordClass.ARTICLE
    return boundary >= _NOUN_PHRASE and "voiced" in last.phone.features and not last.phone.has_release
