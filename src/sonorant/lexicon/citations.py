"""A citation form for any word: typed, from the user's lexicon, a homograph, a letter, or spelled, in any accent."""

import warnings
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.errors import SonorantWarning
from sonorant.core.utterance import RuleNote
from sonorant.core.words import Morph, MorphKind, TypedPhone, Word
from sonorant.lexicon import homographs
from sonorant.lexicon.lexicon_files import Phones, is_vowel
from sonorant.lexicon.morphs import Morphs, find_morphs
from sonorant.lexicon.spelling import (
    LONGEST_WORD,
    Pronunciation,
    fold,
    joined,
    letter_names,
    pieces_of,
    pronounce_spelling,
    with_ending,
)
from sonorant.lexicon.user import UserLexicon

if TYPE_CHECKING:
    from sonorant.lexicon.user_files import Entry

_CACHED_WORDS = 16384
_ADDED_VOWEL = TypedPhone("AH0", duration_ms=20.0)


class _Citation(NamedTuple):
    phones: Phones
    morphs: Morphs
    source: str
    has_linking_r: bool = False
    accent_rules: tuple[tuple[str, str], ...] = ()
    typed_phones: tuple[TypedPhone, ...] = ()


def cite(
    sentence: list[Word], places: Iterable[int], accent: str, user: UserLexicon | None, notes: list[RuleNote] | None
) -> None:
    """Give phones and morphs to the words at these places in a sentence."""
    own = _from_user(sentence, accent, user) if user else {}
    for index in places:
        word = sentence[index]
        text = word.text
        if word.inline is not None:
            citation = _from_inline(word.inline, accent)
        elif index in own:
            citation = own[index]
        elif len(text) > LONGEST_WORD:
            citation = _from_text.__wrapped__(text, word.is_letter, accent)
        elif not word.is_letter and (chosen := homographs.choose(sentence, index)):
            citation = _from_homograph(text.lower(), chosen, accent)
        else:
            citation = _from_text(text, word.is_letter, accent)
        word.phones, word.morphs, source, word.has_linking_r, _, word.typed_phones = citation
        if not source:
            _warn(f"{text[:40]!r} has no letters that can be pronounced")
        if notes is not None:
            notes += _notes(word, citation)


def _warn(message: str) -> None:
    warnings.warn(message, SonorantWarning, stacklevel=4)


def _in_accent(spelling: str, american: Pronunciation, accent: str) -> _Citation:
    if accent == "american":
        return _Citation(*american)
    from sonorant.lexicon.british import to_british

    phones, morphs, has_linking_r, rules = to_british(spelling, american.phones, american.morphs)
    return _Citation(phones, morphs, american.source, has_linking_r, rules)


def _in_sequence(parts: Sequence[_Citation]) -> _Citation:
    if len(parts) == 1:
        return parts[0]
    whole = joined([Pronunciation(*part[:3]) for part in parts])
    return _Citation(*whole, parts[-1].has_linking_r, tuple(rule for part in parts for rule in part.accent_rules))


@lru_cache(_CACHED_WORDS)
def _from_text(text: str, is_letter: bool, accent: str) -> _Citation:
    if is_letter:
        letters, apostrophe, ending = fold(text).rstrip(".").partition("'")
        if letters.isascii() and letters.isalpha() and ending in ("", "s"):
            names = letter_names(letters)
            return _in_accent("", with_ending(names, "'s") if apostrophe and ending else names, accent)
    parts = [_in_accent(piece, pronounce_spelling(piece), accent) for piece in pieces_of(text)]
    return _in_sequence(parts) if parts else _Citation(("AH0",), (Morph(text, MorphKind.ROOT, 1),), "")


@lru_cache(1024)
def _from_homograph(spelling: str, phones: Phones, accent: str) -> _Citation:
    return _in_accent(spelling, Pronunciation(phones, find_morphs(spelling, phones), "homograph"), accent)


def _as_typed(spelling: str, typed: tuple[TypedPhone, ...], source: str) -> _Citation:
    phones = tuple(phone.symbol for phone in typed)
    return _Citation(phones, (Morph(spelling, MorphKind.ROOT, len(phones)),), source, typed_phones=typed)


def _from_inline(content: str, accent: str) -> _Citation:
    from sonorant.lexicon.phone_notation import NotationError, parse_phones

    shown = " ".join(content[:40].split())
    try:
        typed = parse_phones(content)
    except NotationError as error:
        _warn(f"[[{shown}]] is read as text: {error}")
        return _from_text.__wrapped__(content, False, accent)
    if not any(is_vowel(phone.symbol) for phone in typed):
        _warn(f"[[{shown}]] has no vowel, so a brief one is added")
        typed += (_ADDED_VOWEL,)
    return _as_typed(content, typed, "inline phones")


def _from_user(sentence: list[Word], accent: str, user: UserLexicon) -> dict[int, _Citation]:
    """The citations that the user's lexicon gives, by the word's place in the sentence."""
    found: dict[int, _Citation] = {}
    for index, word in enumerate(sentence):
        if index in found:
            continue
        if match := user._match(sentence, index):
            entry, count = match
            citation = _from_entry(word.text, entry, accent)
            found.update(enumerate(_share(citation, sentence[index : index + count], accent), index))
        elif fold(word.text[-2:]) == "'s" and (owner := user._find(word.text[:-2])):
            stem = _from_entry(word.text[:-2], owner, accent)
            phones, morphs, source = with_ending(Pronunciation(*stem[:3]), "'s")
            added = tuple(map(TypedPhone, phones[len(stem.phones) :])) if stem.typed_phones else ()
            found[index] = _Citation(phones, morphs, source, typed_phones=stem.typed_phones + added)
    return found


def _from_entry(spelling: str, entry: "Entry", accent: str) -> _Citation:
    if entry.phones:
        citation = _as_typed(spelling, entry.phones, "user lexicon")
        is_timed = any(phone.duration_ms or phone.pitch_hz or phone.tone for phone in entry.phones)
        return citation if is_timed else citation._replace(typed_phones=())
    from sonorant.lexicon.phone_notation import parse_respelling

    parts = []
    for text in entry.respelling.split():
        if phones := parse_respelling(text):
            morphs = (Morph(fold(text).replace("-", ""), MorphKind.ROOT, len(phones)),)
            parts.append(_in_accent("", Pronunciation(phones, morphs, ""), accent))
        else:
            parts.append(_from_text(text, len(text.rstrip(".")) == 1 and text.isupper(), accent))
    return _in_sequence(parts)._replace(source="user lexicon")


def _share(citation: _Citation, words: list[Word], accent: str) -> list[_Citation]:
    """Deal a phrase's phones out to its words, by the syllables that each usually has.

    Every word needs a vowel, so a phrase with too few is left to the dictionary.
    """
    if len(words) == 1:
        return [citation]
    vowels = [place for place, phone in enumerate(citation.phones) if is_vowel(phone)]
    if len(vowels) < len(words):
        return []
    usual = [_from_text.__wrapped__(word.text, word.is_letter, accent).phones for word in words]
    cuts, taken = [0], 0
    for index in range(1, len(words)):
        taken = min(taken + sum(map(is_vowel, usual[index - 1])), len(vowels) - len(words) + index)
        onset_length = next(place for place, phone in enumerate(usual[index]) if is_vowel(phone))
        cuts.append(max(vowels[taken] - onset_length, vowels[taken - 1] + 1))
    return [
        _Citation(
            citation.phones[start:end],
            (Morph(word.text, MorphKind.ROOT, end - start),),
            citation.source,
            citation.has_linking_r and word is words[-1],
            typed_phones=citation.typed_phones[start:end],
        )
        for word, start, end in zip(words, cuts, [*cuts[1:], len(citation.phones)], strict=True)
    ]


def _notes(word: Word, citation: _Citation) -> list[RuleNote]:
    rules = [(citation.source or "no letters", " ".join(word.phones))]
    if len(word.morphs) > 1:
        rules.append(("morphs", " + ".join(f"{morph.spelling} ({morph.kind.value})" for morph in word.morphs)))
    rules += [(f"British: {name}", effect) for name, effect in citation.accent_rules]
    if "letter-to-sound" in citation.source:
        from sonorant.lexicon.stress import derive

        steps = derive(word.phones, word.morphs).steps
        rules += [(f"stress rules, for comparison: {step.rule}", " ".join(step.phones)) for step in steps]
    return [RuleNote("lexicon", word, rule, effect) for rule, effect in rules]
