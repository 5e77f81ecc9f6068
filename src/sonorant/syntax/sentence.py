"""A sentence's words with their tags. The tagger sees marks and clitics as tokens, as its training text has them."""

from collections.abc import Sequence

from sonorant.core.words import NO_MARK, Punctuation, Word
from sonorant.syntax.tagger import load_tagger
from sonorant.syntax.word_lists import LISTS

_CLITICS = frozenset({"s", "re", "m", "ve", "ll", "d"})
_NEGATIVE_STEMS = {"ca": "can", "wo": "will", "sha": "shall", "ai": "is"}
_NOT_WORD_TAGS = frozenset({".", ",", ":", "''", "``", "(", ")", "-", "...", "SYM", "#", "$", "POS", "LS"})
_STAND_IN = "Xavier"  # what the tagger sees of a letter or of typed phones: the letter A is no article
_NUMBERS = LISTS["number"]
_PADDING = 3
_EMPTY = [""] * _PADDING


class Sentence:
    """Lists with an item for each word, then three empty items, so that rules may look past either end."""

    __slots__ = ("clitics", "marks", "stems", "tags", "words")

    def __init__(self, words: Sequence[Word]) -> None:
        self.words = words
        self.stems: list[str] = []  # lower case, with no clitic: "do" for "Don't"; empty for a letter
        self.clitics = [""] * (len(words) + _PADDING)  # the clitic's tag: RB for "n't", POS or VBZ for "'s"
        self.marks = [False] * (len(words) - 1) + [True] * (1 + _PADDING)  # whether a mark, or the end, follows
        tokens, places = self._tokenize()
        token_tags = load_tagger().tag(tokens)
        self.tags: list[str] = []
        for at, place in enumerate(places):
            tag = token_tags[place]
            self.tags.append("CD" if self.stems[at] in _NUMBERS else "NN" if tag in _NOT_WORD_TAGS else tag)
            if self.clitics[at]:
                self.clitics[at] = "RB" if self.clitics[at] == "n't" else token_tags[place + 1]
        self.stems += _EMPTY
        self.tags += _EMPTY

    def _tokenize(self) -> tuple[list[str], list[int]]:
        """The tokens, and where each word's first token stands."""
        tokens: list[str] = []
        places = []
        words, stems = self.words, self.stems
        is_shouted = bool(words) and words[0].text.isupper() and all(word.text.isupper() for word in words)
        for word in words:
            places.append(len(tokens))
            token = word.text.lower() if is_shouted and word.text != "I" else word.text
            stem = token.lower()
            if word.is_letter or word.inline is not None:
                stem = ""
                tokens.append(_STAND_IN)
            elif token.isalpha() and not (stem == "cannot" and token[1:].islower()):
                tokens.append(token)
            else:
                token, clitic = _split_clitic(token)
                stem, self.clitics[len(stems)] = token.lower(), clitic
                tokens += (token, clitic) if clitic else (token,)
            if word.punctuation is not NO_MARK:
                self.marks[len(stems)] = True
                if word.punctuation is not Punctuation.GROUP:
                    tokens.append(word.punctuation._value_)
            stems.append(stem)
        return tokens, places

    def is_personal_pronoun(self, at: int) -> bool:
        return self.tags[at] == "PRP" and self.stems[at] in LISTS["pronoun"]


def _split_clitic(token: str) -> tuple[str, str]:
    token = token.replace("\u2019", "'")
    if token.lower() == "cannot":
        return token[:3], "n't"
    if token.lower().endswith("n't") and len(token) > 3:
        return _NEGATIVE_STEMS.get(token[:-3].lower(), token[:-3]), "n't"
    stem, _, ending = token.rpartition("'")
    if stem and ending.lower() in _CLITICS:
        return stem, "'" + ending.lower()
    if stem.endswith("s") and not ending:
        return stem, "'"
    return token, ""
