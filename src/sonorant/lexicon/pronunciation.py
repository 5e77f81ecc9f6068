"""The lexicon stage: each word's citation form and morphs."""

from functools import lru_cache

from sonorant.core.errors import SonorantError
from sonorant.core.utterance import Utterance
from sonorant.core.words import Morph
from sonorant.formats.dictionary import default_form
from sonorant.lexicon.homographs import HOMOGRAPHS
from sonorant.lexicon.user import UserLexicon

ACCENTS = ("american", "british")
_LONGEST_CACHED = 48  # letters


def pronounce(utterance: Utterance, accent: str = "american", user: UserLexicon | None = None) -> None:
    """Give each word its phones and morphs. Homographs need the tags of the syntax stage."""
    if accent not in ACCENTS:
        raise SonorantError(f"there is no accent {accent!r}: choose from {', '.join(ACCENTS)}")
    is_plain = accent == "american" and not user and utterance.notes is None
    for sentence in utterance.sentences():
        others = []
        for index, word in enumerate(sentence):
            is_spelled_out = word.inline is None and not word.is_letter and len(word.text) <= _LONGEST_CACHED
            if is_plain and is_spelled_out and (form := _listed_form(word.text)):
                word.phones, word.morphs = form
                word.has_linking_r, word.typed_phones = False, ()
            else:
                others.append(index)
        if others:
            from sonorant.lexicon.citations import cite  # words of the dictionary start sooner without it

            cite(sentence, others, accent, user, utterance.notes)


@lru_cache(16384)
def _listed_form(text: str) -> tuple[tuple[str, ...], tuple[Morph, ...]] | None:
    """The dictionary's form of a word that is said in only one way."""
    spelling = text.lower()
    return None if spelling in HOMOGRAPHS else default_form(spelling)
