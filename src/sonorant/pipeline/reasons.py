"""Which rule fired, and what it says. The trace and the workbench both explain by these."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from sonorant.core.utterance import RuleNote, Segment, Utterance
from sonorant.core.words import Word
from sonorant.phonetics import articulation
from sonorant.phonetics.interpretation import statements_used
from sonorant.pipeline.reading import read
from sonorant.pipeline.settings import Settings
from sonorant.pipeline.stages import run, settings_for
from sonorant.voices.folders import SHIPPED
from sonorant.voices.voice import Voice

_OWN_STAGES = ("syntax", "PHONO1", "PHONO2", "PROSOD", "F0TARG")  # any other note is the lexicon's
_PLACE = re.compile(r"([\w/.-]+):(\d+): (.*)")
_MOST_LINES = 40
_MODEL_NAMES = {"fitted": "Fitted", "mitalk": "MITalk", "junction": "Junction Grammar"}


class Reason(NamedTuple):
    rule: str
    place: str
    lines: tuple[str, ...] = ()


class Noted:
    """An utterance that has been through the stages, with the rules that fired on the way."""

    def __init__(self, utterance: Utterance, settings: Settings) -> None:
        utterance.notes = []
        self.settings = settings_for(utterance, settings)
        self.utterance = run(utterance, self.settings)
        self._notes: dict[tuple[str, Word | Segment], list[RuleNote]] = {}
        for note in utterance.notes:
            stage = note.stage if note.stage in _OWN_STAGES else "lexicon"
            self._notes.setdefault((stage, note.subject), []).append(note)

    def notes(self, stage: str, subject: Word | Segment) -> list[RuleNote]:
        return self._notes.get((stage, subject), [])

    def rules(self, stage: str, subjects: Iterable[Word | Segment]) -> list[str]:
        return [f"{note.rule}: {note.effect}" for subject in subjects for note in self.notes(stage, subject)]


def read_noted(text: str, settings: Settings) -> Iterator[Noted]:
    """One for each sentence. The silence of an opening break has none."""
    return (Noted(utterance, settings) for utterance in read(text, settings) if utterance.words)


def explain_pitch(text: str, settings: Settings, segment_number: int) -> Reason:
    """The rules for the syllable of a segment."""
    for noted in read_noted(text, settings):
        for phrase in noted.utterance.phrases:
            if segment_number >= len(phrase.segments):
                segment_number -= len(phrase.segments)
                continue
            segment = phrase.segments[segment_number]
            syllables = ([*each.onset.segments, each.vowel, *each.rime.coda.segments] for each in phrase.syllables)
            own = next((segments for segments in syllables if segment in segments), [segment])
            return Reason(
                f"{_MODEL_NAMES[settings.intonation]} intonation",
                f"Tune: {phrase.tune.value}; the syllable {' '.join(each.phone.symbol for each in own)}",
                tuple(noted.rules("F0TARG", own)) or ("on the line between the targets on either side",),
            )
    return Reason("Intonation", "")


def explain_statement(rule: str, parameter: str) -> Reason | None:
    """A control point's rule as its file has it, if it names one."""
    found = _PLACE.fullmatch(rule)
    return found and Reason(found[3], f"{found[1]}, line {found[2]}", tuple(_quote(found[1], int(found[2]), parameter)))


def quote_adjustments(rule: str, parameter: str, utterance: Utterance, voice: Voice, segment_number: int) -> list[str]:
    """The statements that add to a rule's values, for the nearest segment that took the rule."""
    segments, used = utterance.segments, statements_used(utterance, voice.exponency)
    near = [(abs(segments.index(p.segment) - segment_number), own) for p, own in used if rule in (s.name for s in own)]
    _, statements = min(near, key=lambda pair: pair[0], default=(0, []))
    quotes = ((s, _quote(s.file.path, s.line, parameter)) for s in statements if s.is_adjustment)
    about = voice.exponency.rules.processes
    return [
        line
        for statement, quote in quotes
        if len(quote) > 1
        for line in ("", *([f"# {statement.process}: {about[statement.process]}"] if statement.process else []), *quote)
    ]


def _quote(file: str, line: int, name: str) -> list[str]:
    """The file's name comes from the voice, and never from a request."""
    paths = (folder / file for folder in (Path(SHIPPED), Path(articulation.__file__).parent))
    path = next((path for path in paths if path.is_file()), None)
    if path is None:
        return []
    heading, *rest = path.read_text(encoding="utf-8").splitlines()[line - 1 : line + _MOST_LINES * 2]
    if path.suffix != ".rules":
        statement = "\n".join([heading, *rest[:_MOST_LINES]]).partition(";;")[0]
        return textwrap.dedent(statement).splitlines()
    quoted, times = [heading], []
    for row in takewhile(lambda row: row[:1].isspace(), rest):
        if row.split()[:1] == ["at"]:
            times = [row]
        elif name in row.split():
            quoted, times = [*quoted, *times, row], []
    return quoted
