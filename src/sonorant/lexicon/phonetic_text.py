"""A text that is all IPA, as sentences of words that are ready to be spoken."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from sonorant.core.errors import SonorantError
from sonorant.core.ipa import compose
from sonorant.core.words import SENTENCE_ENDS, Morph, MorphKind, Punctuation, TypedPhone, Word
from sonorant.lexicon.transcription import (
    TranscriptionError,
    Written,
    WrittenWord,
    read_transcription,
    with_mid_tones,
)
from sonorant.lexicon.x_sampa import from_x_sampa

LONGEST_BREATH = 500  # sounds. The tracks of a sentence are in memory all at once.
_SONORITY = ("vowel", "approximant", "trill", "nasal", "fricative", "glottal", "affricate")


def read_phonetic(chunks: str | Iterable[str], *, is_x_sampa: bool) -> Iterator[list[Word]]:
    """A whole text is checked to its end before any of it is given. One that is still arriving goes line by line."""
    sentences = _sentences([chunks] if isinstance(chunks, str) else chunks, is_x_sampa)
    if isinstance(chunks, str) and "\n" in chunks.strip():
        for _ in _sentences([chunks], is_x_sampa):
            pass
    return sentences


def _sentences(chunks: Iterable[str], is_x_sampa: bool) -> Iterator[list[Word]]:
    for number, (offset, line) in enumerate(_lines(chunks), 1):
        try:
            written = read_transcription(*from_x_sampa(line)) if is_x_sampa else read_transcription(line)
        except TranscriptionError as error:
            around = line[max(error.place - 12, 0) : error.place + 12].strip()
            raise SonorantError(f"line {number}, character {error.place + 1}: {error} (in {around!r})") from None
        sentence: list[Word] = []
        count = 0
        for word in _in_breaths(with_mid_tones(_with_clitics_joined(written))):
            if sentence and count + len(word.sounds) > LONGEST_BREATH:
                sentence[-1].punctuation = Punctuation.PERIOD
                yield sentence
                sentence, count = [], 0
            sentence.append(_as_word(word, line, offset))
            count += len(word.sounds)
            if word.punctuation in SENTENCE_ENDS:
                yield sentence
                sentence, count = [], 0
        if sentence:
            yield sentence


def _lines(chunks: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Each with its place in the whole."""
    offset = 0
    held: list[str] = []
    for chunk in chunks:
        *ended, rest = chunk.split("\n")
        for piece in ended:
            line, held = "".join([*held, piece]), []
            yield offset, line
            offset += len(line) + 1
        held.append(rest)
    yield offset, "".join(held)


def _has_nucleus(word: WrittenWord) -> bool:
    return any(sound.phone.is_vowel for sound in word.sounds)


def _with_clitics_joined(words: list[WrittenWord]) -> list[WrittenWord]:
    """A word with no vowel leans on the next, as Russian v and French l' do. With none to lean on, it stands alone."""
    for word, following in pairwise(words):
        if not _has_nucleus(word) and word.punctuation is Punctuation.NONE and _has_nucleus(following):
            following.span, following.sounds[:0] = (word.span[0], following.span[1]), word.sounds
            word.sounds = []
    return [word for word in words if word.sounds]


def _in_breaths(words: Iterable[WrittenWord]) -> Iterator[WrittenWord]:
    for word in words:
        starts = range(0, len(word.sounds), LONGEST_BREATH)
        edges = [word.span[0], *(word.sounds[start].place for start in starts[1:]), word.span[1]]
        for start, span in zip(starts, pairwise(edges), strict=True):
            mark = word.punctuation if start == starts[-1] else Punctuation.NONE
            yield WrittenWord(span, word.sounds[start : start + LONGEST_BREATH], mark)


def _as_word(written: WrittenWord, line: str, offset: int) -> Word:
    if not _has_nucleus(written):
        _give_nucleus(written.sounds)
    typed = tuple(map(typed_phone, written.sounds))
    start, end = written.span
    word = Word(line[start:end], (offset + start, offset + end), written.punctuation, inline=line[start:end], tag="NN")
    word.phones, word.typed_phones = tuple(phone.symbol for phone in typed), typed
    word.morphs = (Morph(word.text, MorphKind.ROOT, len(typed)),)
    return word


def _give_nucleus(sounds: list[Written]) -> None:
    """The most sonorous consonant holds the syllable."""
    chosen = min(sounds, key=lambda sound: [name not in sound.phone.features for name in _SONORITY])
    chosen.phone, chosen.stress = compose(chosen.phone.letters, chosen.phone.marks, True), sounds[0].stress


def typed_phone(sound: Written) -> TypedPhone:
    symbol = sound.phone.symbol + str(sound.stress or 0) * sound.phone.is_vowel
    return TypedPhone(symbol, sound.duration_ms, sound.pitch_hz, sound.tone, sound.starts_syllable)
