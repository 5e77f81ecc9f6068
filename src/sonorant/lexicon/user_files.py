"""The files of a user lexicon: a plain table, or the W3C's Pronunciation Lexicon Specification (PLS) 1.0."""

import csv
import os
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from sonorant.core.errors import SonorantError
from sonorant.core.words import TypedPhone
from sonorant.formats.limited import read_limited_file
from sonorant.lexicon.lexicon_files import is_vowel
from sonorant.lexicon.phone_notation import NotationError, looks_like_ipa, parse_ipa, parse_symbols

TABLE_VERSION = 1
MAX_FILE_MB = 50
MAX_FIELD_CHARACTERS = 1000
MAX_PHRASE_WORDS = 16
_WORD_HEADINGS = frozenset({"word", "words", "spelling", "grapheme", "text", "term", "written", "name"})
_SOUND_HEADINGS = ("pronunciation", "phone", "ipa", "arpabet", "respelling", "alias", "spoken", "say", "sounds like")
_MOST_TITLE_LINES = 20


class Entry(NamedTuple):
    """Phones, or else a respelling: other words to say in its place."""

    phones: tuple[TypedPhone, ...] = ()
    respelling: str = ""


def read_entries(path: str | os.PathLike[str]) -> list[tuple[str, Entry]]:
    name = os.fspath(path)
    text = read_limited_file(path, MAX_FILE_MB)
    if re.match(r"\s*<(\?xml|!|(\w+:)?lexicon\b)", text):
        return _read_pls(text, name)
    return list(_read_table(text, name))


def _check(written: str, sound: str) -> None:
    if not written or not sound:
        raise NotationError("an entry needs a word and then its pronunciation")
    if max(len(written), len(sound)) > MAX_FIELD_CHARACTERS or len(written.split()) > MAX_PHRASE_WORDS:
        raise NotationError(f"an entry may have {MAX_PHRASE_WORDS} words and {MAX_FIELD_CHARACTERS} characters at most")


def _phones_entry(sound: str, *, is_ipa: bool) -> Entry:
    phones = parse_ipa(sound) if is_ipa else parse_symbols(sound)
    if not any(is_vowel(phone.symbol) for phone in phones):
        raise NotationError(f"{sound[:40]!r} has no vowel")
    return Entry(phones)


def _respelling_entry(sound: str) -> Entry:
    if not re.search(r"[A-Za-z0-9]", sound) or re.search(r"^#[A-Z/0]+[!?]?$", sound):
        raise NotationError(f"{sound[:40]!r} is neither phones nor a respelling")
    return Entry(respelling=sound)


def _table_entry(sound: str) -> Entry:
    sound = sound.removeprefix("[[").removesuffix("]]").strip()
    if looks_like_ipa(sound):
        return _phones_entry(sound, is_ipa=True)
    if re.search(r"\b[A-Za-z]{2,3}[0-9]\b|<", sound) and (" " in sound or sound[0].upper() in "AEIOU"):
        return _phones_entry(sound, is_ipa=False)  # a stress digit shows that phones were meant
    if sound.isupper() and " " in sound:
        try:
            return _phones_entry(sound, is_ipa=False)
        except NotationError:
            pass  # letters, as in "S Q L"
    return _respelling_entry(sound)


def _separator(line: str) -> str | None:
    """A tab if there is one; else the first comma, semicolon, bar or equals sign; else None, for spaces."""
    mark = re.match(r'("[^"]*"|[^<]+?)\s*([,;]|(?<=[\w\s])[|=])', line)
    return "\t" if "\t" in line else mark[2] if mark else None


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        quoted = re.match(r'"([^"]+)"\s+(.*)', line)
        return list(quoted.groups()) if quoted else line.split(None, 1)
    line = re.sub(r"<[^<>]*>", lambda timing: timing[0].replace(",", "\0"), line)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # MITalk's secondary stress is a quotation mark that is never closed
        cells = line.split(separator)
    return [cell.replace("\0", ",").strip() for cell in cells]


def _read_table(text: str, name: str) -> Iterator[tuple[str, Entry]]:
    rows = []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        line = re.sub(r"[^\S\t]", " ", re.sub("[\ufeff\u200b\x1a]", "", line)).strip(" ")
        if len(line) > 4 * MAX_FIELD_CHARACTERS:
            raise SonorantError(f"{name}:{number}: the line is longer than {4 * MAX_FIELD_CHARACTERS} characters")
        if version := re.match(r'"?#\s*sonorant lexicon\s+(\d{1,9})', line, re.IGNORECASE):
            if int(version[1]) > TABLE_VERSION:
                raise SonorantError(f"{name}:{number}: lexicon format {version[1]} needs a newer Sonorant")
        elif line.strip(',;|\t" ') and not re.match(r'\s*"?#|;;;|sep=.$', line):
            rows.append((number, re.split(r"\s#\s", line)[0]))
    columns = separator = None
    for index, (_, line) in enumerate(rows[:_MOST_TITLE_LINES]):  # what stands above a header is a title
        headings = [cell.lower() for cell in _cells(line, _separator(line))]
        words = [place for place, heading in enumerate(headings) if heading in _WORD_HEADINGS]
        sounds = [place for place, heading in enumerate(headings) if heading.startswith(_SOUND_HEADINGS)]
        if words and sounds:
            rows, columns, separator = rows[index + 1 :], (words[0], sounds[0]), _separator(line)
            break
    for number, line in rows:
        cells = _cells(line, separator if separator and separator in line else _separator(line))
        if columns and max(columns) < len(cells) and (cells[columns[1]] or columns != (0, 1)):
            written, sound = (cells[column] for column in columns)
        else:  # several tabs may line the columns up
            written, sound, *_ = *filter(None, cells), "", ""
        try:
            _check(written, sound)
            yield re.sub(r"(?<=.)\(\d\)$", "", written), _table_entry(sound)  # CMUdict numbers its variants
        except NotationError as error:
            raise SonorantError(f"{name}:{number}: {error}") from None


class _PlsReader(ContentHandler):
    def __init__(self) -> None:
        super().__init__()
        self.entries: list[tuple[str, Entry]] = []
        self.place: Locator | None = None
        self._default_alphabet = ""
        self._attributes: dict[str, str] = {}
        self._text: list[str] = []
        self._graphemes: list[str] = []
        self._sounds: list[tuple[bool, Entry]] = []

    def setDocumentLocator(self, locator: Locator) -> None:
        self.place = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        tag = name.rpartition(":")[2]
        if not self._default_alphabet:
            if tag != "lexicon":
                raise NotationError(f"the root element is <{name[:40]}>, and a PLS file's is <lexicon>")
            self._default_alphabet = attrs.get("alphabet") or "ipa"
        if tag == "lexeme":
            self._graphemes, self._sounds = [], []
        self._attributes, self._text = dict(attrs.items()), []

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        tag, text = name.rpartition(":")[2], " ".join("".join(self._text).split())
        self._text = []
        if tag in ("grapheme", "phoneme", "alias"):
            _check(text if tag == "grapheme" else tag, text)
        if tag == "grapheme":
            self._graphemes.append(text)
        elif tag in ("phoneme", "alias"):
            entry = self._phoneme(text) if tag == "phoneme" else _respelling_entry(text)
            self._sounds.append((self._attributes.get("prefer") == "true", entry))
        elif tag == "lexeme":
            if not self._graphemes or not self._sounds:
                raise NotationError("a <lexeme> needs a <grapheme>, and a <phoneme> or an <alias>")
            _, entry = max(self._sounds, key=lambda sound: sound[0])
            self.entries += [(grapheme, entry) for grapheme in self._graphemes]

    def _phoneme(self, text: str) -> Entry:
        alphabet = self._attributes.get("alphabet", self._default_alphabet).lower()
        if alphabet == "x-sampa":
            from sonorant.lexicon.x_sampa import from_x_sampa

            alphabet, text = "ipa", from_x_sampa(text)[0]
        if alphabet != "ipa" and not re.search("arpa|cmu|mitalk", alphabet):
            raise NotationError(f"the alphabet {alphabet[:40]!r} is not supported: use ipa, x-sampa or x-arpabet")
        return _phones_entry(text, is_ipa=alphabet == "ipa")


def _read_pls(text: str, name: str) -> list[tuple[str, Entry]]:
    from defusedxml import DefusedXmlException, sax

    reader = _PlsReader()
    skipped_lines = text[: text.index("<")].count("\n")
    # The text is already decoded, so what its declaration says of the encoding no longer holds.
    body = re.sub(r"^<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), text.lstrip())
    try:
        sax.parseString(body.encode(), reader)
    except (SAXParseException, NotationError, DefusedXmlException) as error:
        line = skipped_lines + ((reader.place and reader.place.getLineNumber()) or 1)
        cause = error.getMessage() if isinstance(error, SAXParseException) else str(error)
        if isinstance(error, DefusedXmlException):
            cause = "entities and external references are not allowed"
        raise SonorantError(f"{name}:{line}: {cause}") from None
    return reader.entries
