"""A user's own pronunciations."""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from sonorant.core.words import Word

if TYPE_CHECKING:
    from sonorant.lexicon.user_files import Entry


def _key(token: str) -> str:
    if token.isascii():
        return token
    import unicodedata

    return unicodedata.normalize("NFC", token).replace("\u2019", "'")


class UserLexicon:
    """Pronunciations that go before the dictionary's. Make one with `load`.

    An entry in lower case matches a word in any case; one with a capital matches only itself.
    """

    def __init__(self, entries: Iterable[tuple[str, "Entry"]] = ()) -> None:
        self._entries: dict[str, Entry] = {}
        self._phrase_lengths: dict[str, set[int]] = {}  # by the first word, in lower case
        for written, entry in entries:
            words = _key(written).split()
            self._entries.setdefault(" ".join(words), entry)
            if len(words) > 1:
                self._phrase_lengths.setdefault(words[0].lower(), set()).add(len(words))

    @classmethod
    def load(cls, *paths: str | os.PathLike[str]) -> "UserLexicon":
        """Read plain tables or W3C Pronunciation Lexicons (PLS); a later file wins. A mistake raises SonorantError."""
        from sonorant.lexicon.user_files import read_entries

        return cls(entry for path in reversed(paths) for entry in read_entries(path))

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, token: object) -> bool:
        return isinstance(token, str) and self._find(token) is not None

    def _find(self, token: str) -> "Entry | None":
        token = _key(token)
        return self._entries.get(token) or self._entries.get(token.lower())

    def _match(self, words: Sequence[Word], start: int) -> tuple["Entry", int] | None:
        """The longest entry for the words from `start`, and how many it covers."""
        for length in sorted(self._phrase_lengths.get(_key(words[start].text).lower(), ()), reverse=True):
            phrase = words[start : start + length]
            is_unbroken = not any(word.punctuation.value for word in phrase[:-1])
            if is_unbroken and (entry := self._find(" ".join(word.text for word in phrase))):
                return entry, len(phrase)
        entry = self._find(words[start].text)
        return (entry, 1) if entry else None
