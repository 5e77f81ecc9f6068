"""IPA in English text: a phoneme of English is read as that phoneme, and any other sound as itself."""

import unicodedata
from collections.abc import Iterator, Mapping

from sonorant.core.ipa import TIE
from sonorant.core.phones import PHONES
from sonorant.core.words import TypedPhone
from sonorant.lexicon.transcription import Written, read_transcription

_LONGEST_KEY = 2  # sounds
_NONSYLLABIC = "\u032f"
_STRESS_DIGITS = {None: "", 1: "1", 2: "2"}


def english_phones(text: str, table: Mapping[str, str]) -> list[TypedPhone]:
    """`table` gives the phonemes that a spelling stands for. A vowel has a digit only if its stress is known."""
    sounds = [sound for word in read_transcription(text, joins_affricates=False) for sound in word.sounds]
    phones: list[TypedPhone] = []
    while sounds:
        groups = (sounds[:count] for count in range(min(_LONGEST_KEY, len(sounds)), 0, -1))
        own = next((group for group in groups if _key(group) in table), sounds[:1])
        phones += _typed(own, table.get(_key(own), own[0].phone.symbol).split())
        del sounds[: len(own)]
    return phones


def _key(sounds: list[Written]) -> str:
    first, *rest = sounds
    if any(sound.follows_mark for sound in rest) or (rest and (first.duration_ms or first.pitch_hz)):
        return ""
    spellings = [first.phone.symbol, *(sound.phone.symbol.replace(_NONSYLLABIC, "") for sound in rest)]
    is_english_tie = first.phone.letters in ("tʃ", "dʒ")
    key = unicodedata.normalize("NFD", "".join(spellings)).replace(
        "\N{MODIFIER LETTER HALF TRIANGULAR COLON}", "\u02d0"
    )
    return key.replace(TIE, "") if is_english_tie else key


def _typed(sounds: list[Written], symbols: list[str]) -> Iterator[TypedPhone]:
    """One symbol may stand for two phones, which share its duration."""
    first, last = sounds[0], sounds[-1]
    duration_ms = last.duration_ms and last.duration_ms / len(symbols)
    for symbol in symbols:
        bare = symbol.rstrip("0")
        is_nucleus = PHONES[bare].is_vowel if bare in PHONES else first.phone.is_vowel
        stressed = bare + _STRESS_DIGITS[first.stress] if is_nucleus and first.stress else symbol
        tone = tuple(level for sound in sounds for level in sound.tone) if is_nucleus else ()
        yield TypedPhone(stressed, duration_ms, last.pitch_hz, tone)
