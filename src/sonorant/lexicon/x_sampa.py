"""X-SAMPA (Wells 1995) to IPA."""

import re
from functools import cache

from sonorant.core.ipa import chart
from sonorant.lexicon.transcription import TranscriptionError


@cache
def _pattern() -> re.Pattern[str]:
    symbols = "|".join(map(re.escape, sorted(chart("x-sampa"), key=len, reverse=True)))
    return re.compile(rf"(?P<timing><[\d.,][^<>]{{0,58}}>)|(?P<symbol>{symbols})|(?P<same>[a-z\s.,;|/\[\]()-])|.")


def from_x_sampa(text: str) -> tuple[str, list[int]]:
    """The IPA; and where each of its characters came from, and then the end."""
    characters: list[str] = []
    places: list[int] = []
    for found in _pattern().finditer(text):
        if not found.lastgroup:
            raise TranscriptionError(f"{found[0]!r} is not X-SAMPA", found.start())
        spelling = chart("x-sampa")[found[0]] if found["symbol"] else found[0]
        characters += spelling
        places += [found.start()] * len(spelling)
    return "".join(characters), [*places, len(text)]
