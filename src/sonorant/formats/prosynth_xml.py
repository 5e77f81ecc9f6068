"""The utterance as XML in ProSynth's manner, without loss. docs/copy.md describes the format.

ProSynth's document type was never published, so this follows its element and feature names and no more.
"""

import os
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.core.ipa import find_phone
from sonorant.core.prosynth import Node, prosynth_tree
from sonorant.core.utterance import (
    AccentGroup,
    Foot,
    Margin,
    Nucleus,
    Phrase,
    Rime,
    RuleNote,
    Segment,
    Syllable,
    Utterance,
)
from sonorant.core.words import Word
from sonorant.formats.limited import read_limited_file
from sonorant.formats.xml_fields import from_attributes, to_attributes

FORMAT_VERSION = 1
LIMIT_MB = 128
# The fields that the nesting of elements, or a reference, stands for.
_LINKS = (
    "words", "phrases", "pitch", "notes", "accent_groups", "syllables", "segments", "feet", "onset", "rime", "nucleus",
    "coda", "segment", "phone", "word", "subject", "is_accented",
)  # fmt: skip


def write_utterance(utterance: Utterance, path: str | os.PathLike[str]) -> None:
    """Write the words, the prosodic tree, the times and the pitch as XML."""
    if not isinstance(utterance, Utterance):
        raise SonorantError(f"expected an Utterance, as analyze() gives, not {type(utterance).__name__}")
    text = format_xml(utterance)
    with atomic_file(path) as file:
        file.write(text.encode())


def read_utterance(path: str | os.PathLike[str]) -> Utterance:
    """Read what `write_utterance` wrote."""
    return parse_xml(read_limited_file(path, LIMIT_MB), os.fspath(path))


def format_xml(utterance: Utterance) -> str:
    ids: dict[object, str] = {word: f"w{number}" for number, word in enumerate(utterance.words, 1)}
    ids |= {segment: f"s{number}" for number, segment in enumerate(utterance.segments, 1)}
    root = Element("UTT", {"SONORANT": str(FORMAT_VERSION), **to_attributes(utterance, ids, _LINKS)})
    words = SubElement(root, "WORDSEQ")
    for word in utterance.words:
        SubElement(words, "WORD", {"ID": ids[word], **to_attributes(word, ids)})
    for phrase in prosynth_tree(utterance).children:
        _add_node(root, phrase, ids)
    if utterance.pitch:
        pitch = SubElement(root, "PITCH")
        for time_s, hz in utterance.pitch:
            SubElement(pitch, "POINT", TIME=repr(float(time_s)), HZ=repr(float(hz)))
    if utterance.notes is not None:
        notes = SubElement(root, "NOTES")
        for note in utterance.notes:
            SubElement(notes, "NOTE", {"REF": ids[note.subject], **to_attributes(note, ids, _LINKS)})
    indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _add_node(parent: Element, node: Node, ids: dict[object, str]) -> None:
    source = node.source
    attributes = {"START": repr(float(source.start_s)), "STOP": repr(float(source.end_s))}
    attributes |= {name: str(value) for name, value in node.attributes.items()} | to_attributes(source, ids, _LINKS)
    if isinstance(source, Segment):
        attributes = {"ID": ids[source], "WREF": ids[source.word], **attributes}
    elif isinstance(source, Phrase):
        attributes["WREFS"] = " ".join(ids[word] for word in source.words)
    element = SubElement(parent, node.kind, attributes)
    if isinstance(source, Segment):
        element.text = source.phone.symbol
    for child in node.children:
        _add_node(element, child, ids)


def is_xml(text: str) -> bool:
    return text.lstrip().startswith("<")


def parse_xml(text: str, name: str) -> Utterance:
    """`name` is for error messages."""
    from xml.etree.ElementTree import ParseError

    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        root = fromstring(text.lstrip(), forbid_dtd=True)
    except ParseError as error:
        (line, column), cause = error.position, str(error).partition(": line")[0]
        line += text[: len(text) - len(text.lstrip())].count("\n")
        raise SonorantError(f"{name}:{line}:{column + 1}: {cause}, so it is not well-formed XML") from None
    except DefusedXmlException:
        raise SonorantError(f"{name}: a DOCTYPE is not allowed") from None
    if root.tag != "UTT" or "SONORANT" not in root.attrib:
        raise SonorantError(f'{name}: is not Sonorant\'s XML, which starts with <UTT SONORANT="1">')
    if root.get("SONORANT") != str(FORMAT_VERSION):
        raise SonorantError(f"{name}: this Sonorant reads version {FORMAT_VERSION}, not {root.attrib['SONORANT'][:20]}")
    return _Reader(name).utterance(root)


class _Reader:
    def __init__(self, name: str) -> None:
        self._name = name
        self._known: dict[str, Any] = {}

    def utterance(self, root: Element) -> Utterance:
        self._children(root, "WORDSEQ", "IP", "PITCH", "NOTES")
        words = []
        for element in (word for each in root.findall("WORDSEQ") for word in self._children(each, "WORD")):
            words.append(self._make(Word, element))
            if self._known.setdefault(element.get("ID", ""), words[-1]) is not words[-1]:
                self._fail(element, "another word has this ID")
        phrases = [self._phrase(element) for element in root.findall("IP")]
        pitch = [(self._number(point, "TIME"), self._number(point, "HZ")) for point in root.findall("PITCH/POINT")]
        notes = [
            self._make(RuleNote, note, subject=self._find(note, note.get("REF", ""), Word, Segment))
            for note in root.findall("NOTES/NOTE")
        ]
        links = {"words": words, "phrases": phrases, "pitch": pitch}
        utterance: Utterance = self._make(Utterance, root, **links, notes=None if root.find("NOTES") is None else notes)
        return utterance

    def _phrase(self, element: Element) -> Phrase:
        groups = [
            AccentGroup([
                Foot([self._syllable(syllable) for syllable in self._children(foot, "SYL", least=1)])
                for foot in self._children(group, "FOOT", least=1)
            ])
            for group in self._children(element, "AG", least=1)
        ]  # fmt: skip
        syllables = [syllable for group in groups for foot in group.feet for syllable in foot.syllables]
        segments: list[Segment] = []
        for before, syllable in zip([None, *syllables], syllables, strict=False):
            onset, coda = syllable.onset.segments, before.rime.coda.segments if before else []
            syllable.shared_count = count = sum(segment in coda for segment in onset)
            if onset[:count] != coda[len(coda) - count :]:
                self._fail(element, "a shared consonant must end one coda and start the next onset")
            segments += [*onset[count:], syllable.vowel, *syllable.rime.coda.segments]
        if len(set(segments)) < len(segments):
            self._fail(element, "two of its segments have one ID")
        words = [self._find(element, word, Word) for word in element.get("WREFS", "").split()]
        links = {"accent_groups": groups, "words": words, "syllables": syllables, "segments": segments}
        phrase: Phrase = self._make(Phrase, element, **links)
        return phrase

    def _syllable(self, element: Element) -> Syllable:
        onset, rhyme = self._exactly(element, "ONSET", "RHYME")
        nucleus, coda = self._exactly(rhyme, "NUC", "CODA")
        vowel = self._segment(self._exactly(nucleus, "VOC")[0])
        margins = [
            self._make(Margin, margin, segments=[self._segment(each) for each in self._children(margin, "CNS")])
            for margin in (onset, coda)
        ]
        rime = self._make(Rime, rhyme, nucleus=self._make(Nucleus, nucleus, segment=vowel), coda=margins[1])
        is_accented = element.get("ACCENTED") == "Y"
        syllable: Syllable = self._make(Syllable, element, onset=margins[0], rime=rime, is_accented=is_accented)
        return syllable

    def _segment(self, element: Element) -> Segment:
        symbol, key = (element.text or "").strip(), element.get("ID", "")
        phone = find_phone(symbol, element.tag == "VOC")
        if phone is None:
            self._fail(element, f"{symbol[:20]!r} is an unknown phone")
        if phone.is_vowel != (element.tag == "VOC"):
            self._fail(element, f"{symbol} belongs in {'VOC' if phone.is_vowel else 'CNS'}")
        word = self._find(element, element.get("WREF", ""), Word)
        segment: Segment = self._make(Segment, element, phone=phone, word=word)
        if not key or self._known.setdefault(key, segment) is segment:
            return segment
        first: Segment = self._find(element, key, Segment)
        if first.phone is not phone or to_attributes(first, {}, _LINKS) != to_attributes(segment, {}, _LINKS):
            self._fail(element, "a shared consonant is written twice, and the two must agree")
        return first

    def _children(self, element: Element, *tags: str, least: int = 0) -> list[Element]:
        for child in element:
            if child.tag not in tags:
                self._fail(element, f"it holds {' or '.join(tags)}, not {child.tag[:30]}")
        if len(element) < least:
            self._fail(element, f"it has no {tags[0]}")
        return list(element)

    def _exactly(self, element: Element, *tags: str) -> list[Element]:
        if tuple(child.tag for child in element) != tags:
            self._fail(element, f"it must hold one {' and then one '.join(tags)}")
        return list(element)

    def _make(self, kind: type, element: Element, **given: Any) -> Any:
        try:
            return from_attributes(kind, element.attrib, self._known, **given)
        except ValueError as error:
            self._fail(element, str(error))

    def _number(self, element: Element, name: str) -> float:
        try:
            number = float(element.get(name, ""))
        except ValueError:
            number = -1
        if not 0 <= number < float("inf"):
            self._fail(element, f"{name} must be a number, 0 or more")
        return number

    def _find(self, element: Element, key: str, *kinds: type) -> Any:
        if not isinstance(self._known.get(key), kinds):
            self._fail(element, f"no {kinds[0].__name__.lower()} has the ID {key[:20]!r}")
        return self._known[key]

    def _fail(self, element: Element, message: str) -> NoReturn:
        marks = "".join(f' {key}="{element.get(key, "")[:20]}"' for key in ("ID", "START") if key in element.attrib)
        raise SonorantError(f"{self._name}: <{element.tag}{marks}>: {message}") from None
