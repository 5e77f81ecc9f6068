"""What each element does: a document becomes plain text, with its styles, breaks and marks beside it."""

import bisect
import re
import warnings
from collections.abc import Collection, Mapping
from typing import NamedTuple

from sonorant.core.errors import SonorantWarning
from sonorant.core.styles import Style
from sonorant.lexicon.phone_notation import NotationError, parse_phones
from sonorant.lexicon.x_sampa import from_x_sampa
from sonorant.ssml import values
from sonorant.ssml.say_as import SPELLED_KINDS, say_as, spelled
from sonorant.ssml.tags import Characters, Opening, fail, loose_events, strict_events
from sonorant.text.scanner import MOST_TYPED, PLACEHOLDER, Prepared

DEEPEST_NESTING = 100
LONGEST_SOUND_H = 24
LONGEST_SHAPED_TEXT = 5000  # characters under one duration or contour, which are timed all at once
_FREE_STATED_S = 3600  # breaks and durations may add up to this, and a little more for each character
_STATED_S_A_CHARACTER = 0.2
_CHARACTERS_A_SECOND = 15
_LONGEST_NAME = 40
_MOST_WARNINGS = 20
_ENDINGS = {"p": "\u2029", "paragraph": "\u2029", "s": "\u2028", "sentence": "\u2028"}
_UNSPOKEN = frozenset({"desc", "meta", "metadata", "lexicon"})
_ARPABETS = frozenset({"arpabet", "x-arpabet", "cmu-arpabet", "x-cmu", "cmu"})
_CHILD_YEARS = 13
_LINE_ENDS = str.maketrans("\n\r\t\x85\u2028\u2029", "      ")
Span = tuple[int, int]


class Cue(NamedTuple):
    """A break or a mark, at a place in the plain text."""

    place: int
    pause_ms: float | None  # None for a mark
    name: str = ""
    span: Span = (0, 0)


class Document:
    def __init__(self) -> None:
        self.text = ""
        self.prepared: dict[int, Prepared] = {}
        self.cues: list[Cue] = []
        self.style_starts = [0]
        self.styles = [Style()]
        self.piece_starts: list[int] = []
        self.piece_spans: list[tuple[int, int, bool]] = []  # in the source, and whether it is there letter for letter

    def style_at(self, place: int) -> Style:
        return self.styles[bisect.bisect_right(self.style_starts, place) - 1]

    def source_span(self, span: Span) -> Span:
        first, last = (bisect.bisect_right(self.piece_starts, place) - 1 for place in (span[0], span[1] - 1))
        (start, _, starts_exactly), (last_start, end, ends_exactly) = self.piece_spans[first], self.piece_spans[last]
        return (
            start + span[0] - self.piece_starts[first] if starts_exactly else start,
            last_start + span[1] - self.piece_starts[last] if ends_exactly else end,
        )


def parse_document(source: str, voices: Collection[str], *, is_forgiving: bool = False) -> Document:
    """`is_forgiving` passes over every mistake, and keeps line breaks: it is for text that a program has wrapped."""
    builder = _Builder(source, voices, is_forgiving)
    for event in loose_events(source) if is_forgiving else strict_events(source):
        if isinstance(event, Characters):
            builder.add_characters(*event)
        elif isinstance(event, Opening):
            builder.open(event)
        else:
            builder.close(*event)
    return builder.finish()


class _Element(NamedTuple):
    tag: Opening
    style: Style
    is_spelled: bool = False
    is_unspoken: bool = False


class _Builder:
    def __init__(self, source: str, voices: Collection[str], is_forgiving: bool) -> None:
        self._source, self._voices, self._is_forgiving = source, voices, is_forgiving
        self._document = Document()
        self._pieces: list[str] = []
        self._length = 0
        self._open = [_Element(Opening("", {}, (0, 0)), Style())]
        self._collector: Opening | None = None  # an element that is said as a whole, when it closes
        self._collected: list[Characters] = []
        self._follows_tag = False
        self._stated_s = self._estimated_s = self._shaped_s = 0.0
        self._shaped_from = 0
        self._warned: set[str] = set()

    def open(self, tag: Opening) -> None:
        if len(self._open) > DEEPEST_NESTING:
            self._refuse(tag.span[0], f"elements nest deeper than the limit of {DEEPEST_NESTING}")
            return
        element = self._open[-1]._replace(tag=tag)
        if tag.name in _UNSPOKEN:
            element = element._replace(is_unspoken=True)
        elif not element.is_unspoken:
            try:
                element = self._interpret(element)
            except ValueError as error:
                self._refuse(tag.span[0], f"in <{tag.name}>, {error}")
        if not (self._is_forgiving and tag.name in ("break", "mark")):  # which may well be left unclosed
            self._open.append(element)
            self._restyle(tag.name)

    def close(self, name: str, place: int) -> None:
        if not any(element.tag.name == name for element in self._open[1:]):
            return
        while True:
            tag = self._open[-1].tag
            if tag is self._collector:
                self._say_collected(tag, (tag.span[1], max(place, tag.span[1])))
            self._open.pop()
            self._end_block(tag.name, place)
            self._restyle(tag.name)
            if tag.name == name:
                return

    def add_characters(self, text: str, span: Span) -> None:
        element = self._open[-1]
        if element.is_unspoken or not text:
            return
        if self._collector:
            self._collected.append(Characters(text, span))
        elif element.is_spelled:
            is_exact = len(text) == span[1] - span[0]
            for place, character in enumerate(text, span[0]):
                own = (place, place + 1) if is_exact else span
                self._prepare(Prepared("|" if character.isspace() else spelled(character)), own)
        else:
            self._write(text if self._is_forgiving else text.translate(_LINE_ENDS), span, is_verbatim=True)

    def finish(self) -> Document:
        while len(self._open) > 1:
            self.close(self._open[-1].tag.name, len(self._source))
        self._document.text = "".join(self._pieces)
        return self._document

    def _interpret(self, element: _Element) -> _Element:
        (name, attributes, span), style = element.tag, element.style
        language = attributes.get("xml:lang", "en")
        if language[:2].lower() not in ("en", ""):
            self._warn(f"text marked as {language[:_LONGEST_NAME]!r} is read as English")
        self._end_block(name, span[0])
        match name:
            case "mark":
                if "name" not in attributes:
                    raise ValueError("the name is missing")
                self._document.cues.append(Cue(self._length, None, attributes["name"], span))
            case "break":
                pause_ms = values.break_ms(attributes)
                self._count_stated(pause_ms / 1000, bool(style.shapes))
                self._document.cues.append(Cue(self._length, pause_ms))
                self._write(" ", span)
            case "emphasis":
                style = values.with_emphasis(style, attributes.get("level", "moderate").strip())
            case "prosody":
                style = values.with_prosody(style, attributes, span[0])
                if style.shapes and not element.style.shapes:
                    self._shaped_from, self._shaped_s = self._length, 0.0
                if style.shapes != element.style.shapes:
                    self._count_stated(style.shapes[-1].duration_s or 0, True)
            case "voice" if style.shapes:
                self._warn("the voice cannot change inside a duration or a contour")
            case "voice":
                style = style._replace(voice=self._choose_voice(attributes) or style.voice)
            case "say-as" if attributes.get("interpret-as", "").strip().lower() in SPELLED_KINDS:
                element = element._replace(is_spelled=True)
            case "say-as" | "sub" | "phoneme" if not self._collector:
                self._collector, self._collected = element.tag, []
            case "audio":
                self._warn("<audio> is never fetched; its text is spoken instead")
        return element._replace(style=style)

    def _choose_voice(self, attributes: Mapping[str, str]) -> str | None:
        """Only a shipped voice: a document must not make us open a folder."""
        voices = self._voices
        names = attributes.get("name", "").lower().split()
        age, gender = attributes.get("age", "").strip()[:3], attributes.get("gender", "").strip()
        language = (attributes.get("languages") or attributes.get("xml:lang", "")).lower()
        wanted = [
            *names,
            "child" if age.isdecimal() and int(age) < _CHILD_YEARS else "",
            "woman" if gender == "female" else "",
            "british" if language.startswith("en-gb") else "",
            "man" if gender == "male" else "",
        ]
        if names and set(voices).isdisjoint(names):
            self._warn(f"no voice is named {names[0][:_LONGEST_NAME]!r}; the voices are {', '.join(voices)}")
        return next((name for name in wanted if name in voices), None)

    def _say_collected(self, tag: Opening, span: Span) -> None:
        self._collector = None
        written, attributes = "".join(each.text for each in self._collected), tag.attributes
        if tag.name == "sub" and "alias" in attributes:
            self._write(attributes["alias"].translate(_LINE_ENDS), span)
        elif tag.name == "phoneme" and (phones := self._checked_phones(attributes)):
            self._prepare(Prepared(" ".join(written.split()) or phones, phones), span)
        elif spoken := say_as(
            attributes.get("interpret-as", "").strip().lower(), written, attributes.get("format", "")
        ):
            self._prepare(Prepared(spoken), span)
        else:
            for characters in self._collected:
                self.add_characters(*characters)

    def _checked_phones(self, attributes: Mapping[str, str]) -> str:
        alphabet, phones = attributes.get("alphabet", "").strip().lower(), attributes.get("ph", "").strip()
        try:
            if alphabet == "x-sampa":
                alphabet, phones = "ipa", from_x_sampa(phones[: MOST_TYPED + 1])[0]
            if alphabet == "ipa" or (not alphabet and not re.search("[A-Z]", phones)):
                phones = f"/{phones.strip('/[]')}/"
            if len(phones) > MOST_TYPED:
                raise NotationError(f"its phones are over the limit of {MOST_TYPED} characters")
            if alphabet not in ("ipa", "", *_ARPABETS):
                raise NotationError(f"the alphabet {alphabet[:_LONGEST_NAME]!r} is not ipa, x-sampa or arpabet")
            self._estimated_s += sum(phone.duration_ms or 70 for phone in parse_phones(phones)) / 1000
        except NotationError as error:
            self._warn(f"the text of a <phoneme> is read instead: {error}")
            return ""
        return phones

    def _restyle(self, tag_name: str) -> None:
        document, style = self._document, self._open[-1].style
        self._follows_tag |= tag_name != "mark"
        if style != document.styles[-1]:
            document.style_starts.append(self._length)
            document.styles.append(style)

    def _end_block(self, name: str, place: int) -> None:
        if name in _ENDINGS or name == "speak":
            self._write(_ENDINGS.get(name, "\u2029") if self._length else "", (place, place))

    def _prepare(self, prepared: Prepared, span: Span) -> None:
        self._write(PLACEHOLDER, span)
        self._document.prepared[self._length - 1] = prepared
        self._estimated_s += len(prepared.spoken) / _CHARACTERS_A_SECOND

    def _write(self, text: str, span: Span, *, is_verbatim: bool = False) -> None:
        if not text:
            return
        # A tag parts words, as the standard says, unless it is a mark.
        edges = self._pieces[-1][-1] + text[0] if self._pieces else " "
        if (self._follows_tag or PLACEHOLDER in edges) and edges.replace(PLACEHOLDER, "a").isalnum():
            self._append(" ", (span[0], span[0], False))
        self._append(text, (*span, is_verbatim and len(text) == span[1] - span[0]))
        self._follows_tag = False
        style = self._open[-1].style
        self._estimated_s += len(text.strip()) / _CHARACTERS_A_SECOND / min(max(style.rate, 1 / 3), 5)
        if self._estimated_s + self._stated_s > 3600 * LONGEST_SOUND_H:
            self._refuse(span[0], f"the sound would be longer than the limit of {LONGEST_SOUND_H} hours")
        if style.shapes and self._length - self._shaped_from > LONGEST_SHAPED_TEXT:
            message = f"a duration or a contour may cover at most {LONGEST_SHAPED_TEXT} characters"
            self._refuse(style.shapes[0].place, message)
            self._open = [element._replace(style=element.style._replace(shapes=())) for element in self._open]
            self._restyle("mark")

    def _append(self, text: str, span: tuple[int, int, bool]) -> None:
        self._document.piece_starts.append(self._length)
        self._document.piece_spans.append(span)
        self._pieces.append(text)
        self._length += len(text)

    def _count_stated(self, time_s: float, is_shaped: bool) -> None:
        if self._stated_s + time_s > _FREE_STATED_S + _STATED_S_A_CHARACTER * self._length:
            raise ValueError("breaks and durations pass the limit of an hour, plus 0.2 s for each character of text")
        if is_shaped and self._shaped_s + time_s > values.LONGEST_TIME_S:
            raise ValueError(f"times inside one duration or contour pass the limit of {values.LONGEST_TIME_S} s")
        self._stated_s += time_s
        self._shaped_s += time_s

    def _refuse(self, place: int, message: str) -> None:
        if not self._is_forgiving:
            fail(self._source, place, message)

    def _warn(self, message: str) -> None:
        if message not in self._warned and len(self._warned) < _MOST_WARNINGS:
            self._warned.add(message)
            # warnings.warn would remember every distinct message for ever.
            warnings.warn_explicit(message, SonorantWarning, __file__, 0, module=__name__)
