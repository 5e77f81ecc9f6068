"""IPA as people type it, read into words of sounds with their stress, tone and timing. docs/ipa.md lists the marks."""
# ruff: noqa: RUF001, RUF002  (phonetic symbols are the subject here)

import re
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NoReturn

from sonorant.core.errors import SonorantWarning
from sonorant.core.ipa import (
    PREFIXES,
    TIE,
    IpaPhone,
    are_one_sound,
    chart,
    compose,
    letter_has,
    plain_spelling,
    with_mark,
)
from sonorant.core.words import Punctuation
from sonorant.lexicon.typed_timing import NotationError, read_timing

MOST_TONE_LEVELS = 8
_STRESSES = {"ˈ": 1, "'": 1, "‘": 1, "’": 1, "ˌ": 2, '"': 2, "“": 2, "”": 2, ",": 2}
_ENDS = {
    **dict.fromkeys(("|", ",", "~", "—", "–"), Punctuation.COMMA),
    **dict.fromkeys(("‖", "||", ".", "…", "↘", "\n"), Punctuation.PERIOD),
    ";": Punctuation.COLON,
    "?": Punctuation.QUESTION,
    "↗": Punctuation.QUESTION,
    "!": Punctuation.EXCLAMATION,
}
_STEPS = {"ꜜ": -1, "↓": -1, "ꜛ": 1, "↑": 1}
# Brackets of every kind, and what only joins or parts the pieces of a word.
_PASSED_OVER = frozenset("/[]()⁽⁾⟦⟧⫽-‐‑_¿¡\u00ad\u200b\u200c\u2060\ufeff\ufe0e\ufe0f\u034f")
_DIGITS = str.maketrans("¹²³⁴⁵⁶⁷⁸⁹⁰", "1234567890")
_TONE_NUMBER = re.compile(
    "(?:[0-9¹²³⁴-⁹⁰]+⁻)?([0-9¹²³⁴-⁹⁰]+)"
)  # Wiktionary writes a tone, and then what sandhi makes it
_TIMING = re.compile("<[^<>]{0,60}>")
# espeak-ng marks an English word, and then the way back. With ties, it ties these letters too.
_LANGUAGE_SWITCH = re.compile(r"(\(\W?e\W?n(?:\W[-\w\u0361\u200d]*)?\))[^()\n]*(\([-a-z0-9\u0361\u200d]{2,20}\))")
_CLOSES_WORD = re.compile(r"[/\])]*(?:\s|$)|[.?!]")
_MID_TONE = (3.0,)


@dataclass(slots=True)
class Written:
    """One sound of a transcription."""

    phone: IpaPhone
    place: int  # in the source
    is_tied: bool = False  # its two letters have a tie bar
    stress: int | None = None  # as marked, on a nucleus
    follows_mark: bool = False  # a dot, a stress mark or a space stands before it
    starts_syllable: bool = False
    tone: tuple[float, ...] = ()
    duration_ms: float | None = None
    pitch_hz: float | None = None


@dataclass(slots=True)
class WrittenWord:
    span: tuple[int, int]
    sounds: list[Written] = field(default_factory=list)
    punctuation: Punctuation = Punctuation.NONE


class TranscriptionError(NotationError):
    def __init__(self, message: str, place: int) -> None:
        super().__init__(message)
        self.place = place


def read_transcription(
    text: str, places: list[int] | None = None, *, joins_affricates: bool = True
) -> list[WrittenWord]:
    """`places` gives where each character came from, and then the end, if the text was made from another."""
    return _Reader(text, places or list(range(len(text) + 1)), joins_affricates).read()


@cache
def _tone_signs() -> tuple[dict[str, str], dict[str, str]]:
    """The tone letters, and the accents."""
    tones = chart("tones")
    accents = {sign: levels for sign, levels in tones.items() if unicodedata.combining(sign)}
    return {sign: levels for sign, levels in tones.items() if sign not in accents}, accents


class _Reader:
    def __init__(self, source: str, source_places: list[int], joins_affricates: bool) -> None:
        self._source, self._joins_affricates = source, joins_affricates
        self._source_places = source_places
        self._text, self._origins = _plain(source)
        self._letters, self._marks = chart("letters"), chart("marks")
        self._at = 0
        self._words: list[WrittenWord] = []
        self._word: WrittenWord | None = None
        self._phrase_start = 0  # among the words
        self._stress: tuple[int, int] | None = None  # one that waits for its nucleus, and where its mark is
        self._is_parted = self._is_marked = self._is_gliding = False
        self._early_tone: tuple[tuple[float, ...], int] | None = None
        self._step = 0
        self._step_at: int | None = None  # of one that no tone has followed yet
        self._ending: Punctuation | None = None  # what an arrow asks for

    def read(self) -> list[WrittenWord]:
        while self._at < len(self._text):
            self._read_next(self._text[self._at])
        self._end_phrase(Punctuation.PERIOD)
        return self._words

    def _read_next(self, sign: str) -> None:
        text, at = self._text, self._at
        closes = _CLOSES_WORD.match(text, at + 1)
        if sign in self._letters or sign in PREFIXES or (sign == "!" and not closes):
            self._read_sound()
        elif sign in _tone_signs()[0] or _TONE_NUMBER.match(text, at):
            self._read_tone()
        elif sign == "<":
            self._read_timing()
        elif text.startswith("??", at) and self._word:
            self._read_missing()
        else:
            self._read_sign(sign, is_closing=bool(closes))
            self._at += 1

    def _read_sign(self, sign: str, *, is_closing: bool) -> None:
        if sign in "↗↘":
            self._ending = _ENDS[sign]
        elif sign in _ENDS and (is_closing or sign not in ".,?"):
            self._end_phrase(_ENDS["||" if self._text.startswith("||", self._at) else sign])
        elif sign in _STRESSES:
            if self._stress and self._text[self._at - 1] != sign:
                self._fail("follows another stress mark, with no vowel between", self._at)
            self._open_word()
            self._stress, self._is_marked = (_STRESSES[sign], self._at), True
            # espeak-ng puts it just before the vowel, which says nothing of where the syllable starts.
            self._is_parted |= not letter_has(self._text[self._at + 1 : self._at + 2], "vowel")
        elif sign == ".":
            self._is_parted = self._is_marked = True
        elif sign in _STEPS:
            self._step, self._step_at = self._step + _STEPS[sign], self._at
        elif sign.isspace():
            if "‿" not in self._text[max(self._at - 1, 0) : self._at + 2]:
                self._end_word()
        elif sign not in _PASSED_OVER and sign != "‿":
            self._fail(_describe_stray(sign), self._at)

    def _read_sound(self) -> None:
        start = self._at
        marks: frozenset[str] = frozenset()
        while (sign := self._peek()) in PREFIXES:
            marks, self._at = marks | {PREFIXES[sign]}, self._at + 1
        letters = self._peek().replace("!", "ǃ")
        if letters not in self._letters:
            self._fail("must stand before or after a letter that can take it", start)
        self._at += 1
        marks, tone = self._read_marks(letters, marks)
        is_tied = self._peek() == TIE
        second = self._peek(is_tied).replace("!", "ǃ" if letter_has(self._peek(is_tied + 1), "vowel") else "!")
        may_join = is_tied or (self._may_join(letters + second) and not marks & _RELEASES)
        if second in self._letters and may_join and are_one_sound(letters, second, is_tied=is_tied):
            letters, self._at = letters + second, self._at + is_tied + 1
            marks, _ = self._read_marks(second, marks)
        elif is_tied and second not in self._letters:
            self._fail("must tie two letters", self._at)
        self._add(letters, marks | ({"nonsyllabic"} if self._is_gliding else set()), tone, start, is_tied)
        self._is_gliding = self._peek() == TIE and letter_has(letters, "vowel") and letter_has(self._peek(1), "vowel")
        self._at += self._peek() == TIE

    def _may_join(self, pair: str) -> bool:
        return self._joins_affricates or pair not in ("ts", "dz", "pf")

    def _read_marks(self, letter: str, marks: frozenset[str]) -> tuple[frozenset[str], tuple[float, ...]]:
        accents, tone = _tone_signs()[1], ""
        while sign := self._peek():
            is_on_vowel = sign in "ʰⁿ" and letter_has(letter, "vowel")
            if is_on_vowel and letter_has(self._peek(1), "stop", "fricative", "trill"):
                break  # it belongs to the next letter
            if sign in accents:
                tone += accents[sign]
            elif sign in self._marks:
                try:
                    marks = with_mark(marks, "nasalized" if is_on_vowel and sign == "ⁿ" else self._marks[sign])
                except ValueError as error:
                    self._fail(f"cannot be said: {error}", self._at)
            elif sign not in "(⁽)⁾" or not self._is_in_marks():
                break
            self._at += 1
        return marks, self._levels(tone)

    def _is_in_marks(self) -> bool:
        """Wiktionary puts an optional mark in brackets, as in i(ː) and t⁽ʲ⁾."""
        return self._peek() in ")⁾" or self._peek(1) in self._marks

    def _add(self, letters: str, marks: frozenset[str], tone: tuple[float, ...], start: int, is_tied: bool) -> None:
        try:
            phone = compose(letters, marks)
        except ValueError as error:
            self._fail(f"cannot be said: {error}", start, self._at)
        if tone and not phone.is_vowel and "sonorant" in phone.features and "vowel" not in phone.features:
            phone = compose(letters, marks | {"syllabic"})  # as Yoruba's ń
        word = self._open_word(start)
        sound = Written(phone, self._place(start), is_tied, None, self._is_marked, self._is_parted)
        word.sounds.append(sound)
        self._is_parted = self._is_marked = False
        if phone.is_vowel:
            if self._stress:
                sound.stress, self._stress = self._stress[0], None
            if self._early_tone:
                tone, self._early_tone = self._early_tone[0] + tone, None
        if tone:
            self._set_tone(tone, start, is_shared=False)

    def _read_tone(self) -> None:
        start, letters = self._at, _tone_signs()[0]
        if number := _TONE_NUMBER.match(self._text, start):
            levels, self._at = number[1].translate(_DIGITS), number.end()
            if set(levels) - set("12345") or not (self._word and self._word.sounds):
                self._fail("is not a tone: write levels from 1 (low) to 5 (high) after the syllable", start, self._at)
        else:
            levels = ""
            while self._peek() in letters:
                levels, self._at = levels + letters[self._peek()], self._at + 1
        if len(levels) > MOST_TONE_LEVELS:
            self._fail(f"has more than the {MOST_TONE_LEVELS} levels that a tone may have", start, self._at)
        if self._open_word(start).sounds:
            self._set_tone(self._levels(levels), start, is_shared=True)
            self._is_parted = letter_has(self._peek(), "vowel")
        else:
            self._early_tone = self._levels(levels), start

    def _levels(self, digits: str) -> tuple[float, ...]:
        self._step_at = None if digits else self._step_at
        return tuple(float(int(digit) + self._step) for digit in digits)

    def _set_tone(self, levels: tuple[float, ...], at: int, *, is_shared: bool) -> None:
        """On the last nucleus. Tone letters cover all of a diphthong, whose vowels share the movement."""
        sounds = self._open_word().sounds
        if not any(sound.phone.is_vowel for sound in sounds):
            sonorants = [sound for sound in sounds if "sonorant" in sound.phone.features]
            if not sonorants:
                self._fail("has no vowel or other sonorant to carry its tone", at)
            sonorants[-1].phone = compose(sonorants[-1].phone.letters, sonorants[-1].phone.marks, True)
        first = last = max(place for place, sound in enumerate(sounds) if sound.phone.is_vowel)
        while is_shared and first and _is_untoned_vowel(sounds[first - 1]) and not sounds[first].follows_mark:
            first -= 1
        for number, sound in enumerate(sounds[first : last + 1]):
            sound.tone += levels if first == last else _part_of(levels, number, last + 1 - first)

    def _read_timing(self) -> None:
        found = _TIMING.match(self._text, self._at)
        word = self._word or (self._words[-1] if self._words else None)
        if not found or not word or not word.sounds:
            self._fail("should follow a sound, as <ms>, <ms,Hz> or <,Hz>", self._at, found.end() if found else None)
        try:
            word.sounds[-1].duration_ms, word.sounds[-1].pitch_hz = read_timing(found[0])
        except NotationError as error:
            raise TranscriptionError(str(error), self._place(self._at)) from None
        self._at = found.end()

    def _read_missing(self) -> None:
        """espeak-ng 1.51 has no IPA for the vowel and r of German "durch"."""
        warnings.warn(
            "?? is said as [ʊɐ̯], the German sound for which espeak-ng prints it", SonorantWarning, stacklevel=2
        )
        self._add("ʊ", frozenset(), (), self._at, False)
        self._add("ɐ", frozenset({"nonsyllabic"}), (), self._at, False)
        self._at += 2

    def _open_word(self, start: int | None = None) -> WrittenWord:
        if self._word is None:
            place = self._place(self._at if start is None else start)
            self._word = WrittenWord((place, place))
        return self._word

    def _end_word(self) -> None:
        if self._word and self._word.sounds:
            if self._stress and any(sound.phone.is_vowel for sound in self._word.sounds):
                self._fail("is a stress mark with no vowel after it; an ejective takes ʼ", self._stress[1])
            if self._stress and self._joins_affricates:
                self._word.sounds[0].stress, self._stress = self._stress[0], None
            end = self._at
            while self._text[end - 1] in "/]":
                end -= 1
            self._word.span = self._word.span[0], self._source_places[self._origins[end - 1] + 1]
            self._words.append(self._word)
            self._word, self._is_parted, self._is_marked = None, False, True

    def _end_phrase(self, punctuation: Punctuation) -> None:
        self._end_word()
        if waiting := self._stress or self._early_tone:
            self._fail("has no vowel after it", waiting[1])
        if words := self._words[self._phrase_start :]:
            if self._step_at is not None:
                _step_without_tones(words, self._place(self._step_at), self._step)
            words[-1].punctuation = self._ending or punctuation
        elif self._words and self._words[-1].punctuation in (Punctuation.COMMA, Punctuation.COLON):
            self._words[-1].punctuation = punctuation if self._at < len(self._text) else self._words[-1].punctuation
        self._phrase_start, self._step, self._step_at, self._ending = len(self._words), 0, None, None

    def _peek(self, ahead: int = 0) -> str:
        return self._text[self._at + ahead : self._at + ahead + 1]

    def _place(self, at: int) -> int:
        return self._source_places[self._origins[at]]

    def _fail(self, cause: str, start: int, end: int | None = None) -> NoReturn:
        shown = self._source[self._origins[start] : self._origins[(end or start + 1) - 1] + 1][:20]
        name = (
            f" ({unicodedata.name(shown, f'U+{ord(shown):04X}').lower()})"
            if len(shown) == 1 and not shown.isascii()
            else ""
        )
        raise TranscriptionError(
            f"{'◌' * bool(unicodedata.combining(shown[0])) + shown!r}{name} {cause}", self._place(start)
        )


# A stop with one of these is over, so it makes no affricate with a fricative after it.
_RELEASES = frozenset({"aspirated", "breathy_release", "ejective", "unreleased", "nasal_release", "lateral_release"})


def _plain(source: str) -> tuple[str, list[int]]:
    """The text in the chart's own spelling, and where each of its characters was."""
    skipped = {at for found in _LANGUAGE_SWITCH.finditer(source) for n in (1, 2) for at in range(*found.span(n))}
    kept = {at for found in _TIMING.finditer(source) for at in range(*found.span())}
    characters: list[str] = []
    origins: list[int] = []
    for at, character in enumerate(source):
        if character == "\u0327" and characters[-1:] == ["c"]:
            characters[-1] = "ç"
        elif at not in skipped:
            spelling = character if at in kept else plain_spelling("\n" if character == "\r" else character)
            characters += spelling
            origins += [at] * len(spelling)
    return "".join(characters), origins


def _describe_stray(sign: str) -> str:
    if sign in chart("marks") or sign in _tone_signs()[1] or sign == TIE:
        return "has no letter before it"
    if sign == "?":
        return "is not IPA: the glottal stop is ʔ"
    return "is not IPA" + ("; X-SAMPA is read only on request" if sign.isascii() else ", or cannot be said")


def _is_untoned_vowel(sound: Written) -> bool:
    return sound.phone.is_vowel and not sound.tone


def _part_of(levels: tuple[float, ...], number: int, count: int) -> tuple[float, ...]:
    """One of so many equal stretches of a tone."""

    def level_at(share: float) -> float:
        place = min(int(share * (len(levels) - 1)), max(len(levels) - 2, 0))
        return levels[place] + (levels[min(place + 1, len(levels) - 1)] - levels[place]) * (
            share * (len(levels) - 1) - place
        )

    return tuple(level_at((number + part / 2) / count) for part in range(3))


def _step_without_tones(words: list[WrittenWord], place: int, step: int) -> None:
    """As in Japanese: with no tone after it, a step down parts high syllables from low ones."""
    for sound in (sound for word in words for sound in word.sounds if _is_untoned_vowel(sound)):
        sound.tone = (_MID_TONE[0] + (0.8 if (sound.place > place) == (step > 0) else -0.8),)


def with_mid_tones(words: list[WrittenWord]) -> Iterator[WrittenWord]:
    """In a phrase that has any tone, a syllable with none is mid."""
    ends = (number for number, word in enumerate(words) if word.punctuation is not Punctuation.NONE)
    start = 0
    for end in ends:
        sounds = [sound for word in words[start : end + 1] for sound in word.sounds]
        for sound in filter(_is_untoned_vowel, sounds if any(sound.tone for sound in sounds) else ()):
            sound.tone = _MID_TONE
        yield from words[start : end + 1]
        start = end + 1
