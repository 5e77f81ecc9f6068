"""Which words are in focus: those that are starred, or else those that the context has not already given."""

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sonorant.core.package_data import data_lines, data_path
from sonorant.core.utterance import RuleNote, Utterance
from sonorant.core.words import Punctuation, Word, WordClass
from sonorant.prosody.focus_pitch import word_places

_LEAST_VOICED_MS, _USUAL_WPM = 170, 180
_MOST_LENGTHENING = 0.8
_SPEAKERS = {"i": "you", "me": "you", "my": "your", "we": "you", "us": "you", "our": "your"}
_ANSWER_WORDS = frozenset({"yes", "no", "well", "oh", "yeah", "actually", "too", "also", "please"})
_SUBJECT_ASKERS = frozenset({"who", "what", "which", "whose"})
_EMPTY_VERBS = frozenset({"do", "happen"})


class Given(NamedTuple):
    """What has been said already."""

    stems: frozenset[str]
    is_negative: bool
    asks: str  # of its last sentence: "subject", "other" for another wh-word, or empty
    alternatives: frozenset[str]  # the stems that it joins with "or"


def narrow_emphasis(utterance: Utterance) -> None:
    """In a starred phrase, the words that would take no accent take none: "*to the police station*"."""
    for is_emphasized, run in itertools.groupby(utterance.words, lambda word: word.is_emphasized):
        words = list(run) if is_emphasized else []
        is_weak = [
            (word.is_function_word and word.text.lower() != "or") or (word.is_compound_tail and word is not words[0])
            for word in words
        ]
        for word, weak in zip(words, is_weak, strict=True):
            word.is_emphasized = not weak or all(is_weak)


def lengthen_focus(utterance: Utterance, wpm: float) -> None:
    """Give a short focused vowel, as in "six", the time that its pitch movement needs."""
    for phrase in utterance.phrases:
        for word, place in word_places(phrase).items():
            if not word.is_emphasized or word.typed_phones:
                continue
            vowel = phrase.syllables[place.main].vowel
            own = phrase.segments[phrase.segments.index(vowel) :]
            voiced = itertools.takewhile(lambda s: s.word is word and "sonorant" in s.phone.features, own)  # noqa: B023
            missing_ms = _LEAST_VOICED_MS * _USUAL_WPM / wpm - sum(segment.duration_ms for segment in voiced)
            added_ms = min(missing_ms, _MOST_LENGTHENING * vowel.duration_ms) / (1 + (place.main + 1 < place.end))
            if added_ms > 0:
                vowel.duration_ms += added_ms
                if utterance.notes is not None:
                    utterance.notes.append(RuleNote("PROSOD", vowel, "focus", f"{added_ms:+.0f}ms"))


def find_given(sentences: Iterable[Sequence[Word]]) -> Given:
    """From the parsed sentences of the context."""
    stems: set[str] = set()
    last: Sequence[Word] = ()
    for last in sentences:
        stems.update(stem for word in last for stem in _stems(word))
    alternatives: set[str] = set()
    for at, word in enumerate(last):
        if word.text.lower() == "or":
            for side in (last[:at][::-1], last[at + 1 :]):
                alternatives.update(*map(_stems, [word for word in side if not word.is_function_word][:1]))
    return Given(frozenset(stems), any(map(_is_negative, last)), _asked(last), frozenset(alternatives))


def mark_focus(utterance: Utterance, given: Given) -> None:
    """Emphasize what is new in each sentence that has no emphasis of its own."""
    for words in utterance.sentences():
        if not any(word.is_emphasized for word in words):
            rule, focused = _find_focus(words, given)
            for word in focused:
                word.is_emphasized = True
                if utterance.notes is not None:
                    utterance.notes.append(RuleNote("syntax", word, rule, "takes the focus"))


def _find_focus(sentence: list[Word], given: Given) -> tuple[str, list[Word]]:
    words = [word for word in sentence if not _is_aside(word, sentence)]
    is_new = {word: given.stems.isdisjoint(_stems(word)) for word in words}
    content = [word for word in words if _has_content(word)]
    verbs = [n for n, word in enumerate(words) if word.tag.startswith(("VB", "MD"))]
    verb = next((n for n in verbs if not is_new[words[n]]), verbs[0] if verbs else 0)
    if given.asks == "subject" and verb:
        subject = [word for word in words[:verb] if word.word_class is not WordClass.AUXILIARY]
        fresh = [word for word in subject if is_new[word] and word.word_class is not WordClass.ARTICLE]
        is_cleft = words[0].text.lower() in ("it", "that") and "be" in _stems(words[verb])
        if not is_cleft and (fresh or not any(is_new[word] for word in content)):
            return "answer to a question about the subject", _accents(fresh or subject)
    shares_words = any(not is_new[word] for word in content) or (
        bool(given.asks) and any(word.word_class is WordClass.PRONOUN for word in words)
    )
    new = [word for word in content if is_new[word]]
    if new:
        if not shares_words:
            return "", []  # all is new, which is the neutral reading
        kept = [word for word in words if word.tag == "CC" or _has_content(word)]
        runs = [list(run) for is_run, run in itertools.groupby(kept, lambda w: w.tag == "CC" or is_new[w]) if is_run]
        runs = [run for run in runs if any(map(_has_content, run))]
        return "new in the context", [word for run in (runs[-1:] if given.asks else runs) for word in _accents(run)]
    chosen = [word for word in content if not given.alternatives.isdisjoint(_stems(word))]
    if len(chosen) == 1:
        return "one of the alternatives", chosen
    if any(map(_is_negative, words)) != given.is_negative:
        helpers = [word for word in words if word.word_class in (WordClass.AUXILIARY, WordClass.MODAL)]
        return "polarity", ([word for word in words if _is_negative(word)] or helpers or words[verb : verb + 1])[:1]
    ranks = {WordClass.PREPOSITION: 3, WordClass.CONJUNCTION: 2, WordClass.PRONOUN: 1, WordClass.AUXILIARY: 0}
    small = [word for word in words if is_new[word] and word.word_class in ranks and not _points_back(word)]
    if small and shares_words:
        return "new in the context", [max(small, key=lambda word: ranks[word.word_class])]
    return "", []


def _accents(words: list[Word]) -> list[Word]:
    """The last word that takes an accent, in each part that "and" or "or" joins."""
    parts = [list(part) for is_link, part in itertools.groupby(words, lambda word: word.tag == "CC") if not is_link]
    return [
        ([w for w in part if not w.is_function_word and (not w.is_compound_tail or w is part[0])] or part)[-1]
        for part in parts
    ]


def _has_content(word: Word) -> bool:
    return not word.is_function_word and not _is_negative(word) and not _stems(word) & {"do", "be"}


def _points_back(word: Word) -> bool:
    return word.text.lower().partition("'")[0] in ("he", "she", "it", "they", "him", "them")


def _is_aside(word: Word, sentence: list[Word]) -> bool:
    """ "No," and "too" are new in any context, and no part of the answer."""
    is_apart = word.punctuation is not Punctuation.NONE and len(sentence) > 1
    return is_apart and word.text.lower() in _ANSWER_WORDS


def _is_negative(word: Word) -> bool:
    return word.word_class is WordClass.NEGATIVE and not (word.text.lower() == "no" and word.punctuation.value)


def _asked(words: Sequence[Word]) -> str:
    at = next((n for n, word in enumerate(words) if word.word_class is WordClass.INTERROGATIVE), None)
    if at is None:
        return ""
    rest = words[at + 1 :]
    if not any(_has_content(word) and not _stems(word) & _EMPTY_VERBS for word in rest) and all(
        word.word_class is not WordClass.PRONOUN for word in rest
    ):
        return ""  # "What happened?"
    verb = next((n for n, word in enumerate(rest) if word.tag.startswith(("VB", "MD"))), None)
    if verb is None or words[at].text.lower() not in _SUBJECT_ASKERS or _stems(rest[verb]) & _EMPTY_VERBS == {"happen"}:
        return "other"
    is_helper = rest[verb].tag == "MD" or bool(_stems(rest[verb]) & {"do", "be", "have"})
    following = [word for word in rest[verb + 1 :] if not word.tag.startswith("RB")]
    has_later_verb = any(word.tag.startswith("VB") for word in following[1:])
    is_inverted = is_helper and bool(following) and following[0].tag.startswith(("NN", "PRP", "DT", "JJ"))
    is_main_have = "have" in _stems(rest[verb]) and not has_later_verb
    return "other" if is_inverted and not is_main_have else "subject"


def _stems(word: Word) -> frozenset[str]:
    return _stems_of(word.text.lower().replace("\u2019", "'"))


@functools.lru_cache(maxsize=4096)
def _stems_of(spelling: str) -> frozenset[str]:
    """Every word that a spelling may be a form of. Two words match if these overlap."""
    spelling = spelling.removesuffix("n't").partition("'")[0] or spelling
    stems = {spelling, _irregular().get(spelling, spelling), _SPEAKERS.get(spelling, spelling)}
    for ending in ("s", "es", "ed", "ing"):
        stem = spelling.removesuffix(ending)
        if stem != spelling and len(stem) > 1 and (len(stem) > 2 or ending in ("es", "ing", "ed")):
            stems.add(stem)
            if ending in ("ed", "ing"):
                stems.add(stem[:-1] if stem[-1] == stem[-2] else stem + "e")
            if stem[-1] == "i":
                stems.add(stem[:-1] + "y")
    return frozenset(stems)


@functools.cache
def _irregular() -> dict[str, str]:
    lines = data_lines(data_path(__file__, "irregular_forms.txt"))
    families = (family.split() for line in lines for family in line.split(","))
    return {form: forms[0] for forms in families for form in forms}
