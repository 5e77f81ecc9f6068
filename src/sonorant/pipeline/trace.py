"""`sonorant trace`: each stage's result in MITalk's notation, with the rule behind each change."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from sonorant.core.errors import SonorantError
from sonorant.core.utterance import LEAD_S, Margin, Phrase, Segment, Syllable, Tune, has_ipa
from sonorant.core.words import Boundary, Punctuation, Word
from sonorant.lexicon.stress import stress_derivation
from sonorant.phonetics.interpretation import statements_used
from sonorant.phonology.mitalk_symbols import STRESS_MARKS, mitalk_symbol, read_symbol
from sonorant.pipeline.parameter_trace import check_parameter, explain_numbers
from sonorant.pipeline.reasons import Noted, read_noted
from sonorant.pipeline.settings import Settings
from sonorant.prosody.durations import pause_kinds
from sonorant.prosody.junction.writer import format_a_tree, format_j_tree
from sonorant.voices.voice import Voice

_BOUNDARIES = {
    Boundary.NOUN_PHRASE: "[End NOUN phrase]",
    Boundary.CLAUSE: "[End clause]",
    Boundary.BREATH: "[Breath pause]",
    Boundary.MAIN_CLAUSE: "[End main clause]",
}
_MOST_WORDS_NAMED = 30
_INDENT = " " * 4


def format_trace(text: str, settings: Settings, word: str | None = None, parameter: str | None = None) -> Iterator[str]:
    """Lines without their ends, a sentence at a time. A rule stands indented under the line that it changed.

    With a `word`, only that is shown, but with every rule. With a `parameter`, only where its values come from.
    """
    name = None if parameter is None else check_parameter(parameter)
    spoken: list[str] = []
    is_found = False
    for noted in read_noted(text, settings):
        words = noted.utterance.words
        spoken += (each.text for each in words)
        if word is not None:
            words = [each for each in words if _bare(word) in (_bare(each.text), _bare(text[slice(*each.span)]))]
        is_found |= bool(words)
        if words and name:
            yield from explain_numbers(noted, [each for each in noted.utterance.segments if each.word in words], name)
        elif words:
            yield from _Trace(noted, words, is_full=word is not None).stages(text)
    if word is not None and not is_found:
        listed = " ".join(spoken[:_MOST_WORDS_NAMED]) + " ..." * (len(spoken) > _MOST_WORDS_NAMED)
        raise SonorantError(f"the text has no word {word[:40]!r}; its words are: {listed}")
    if is_found and word is None and name is None:
        yield "For all of a word's rules, add --word WORD. For the source of each value, add --parameter NAME."


def _bare(word: str) -> str:
    return word.strip(' .,;:!?*"').casefold()


class _Trace:
    def __init__(self, noted: Noted, words: list[Word], *, is_full: bool) -> None:
        self._noted, self._words, self._is_full = noted, words, is_full
        self._utterance = utterance = noted.utterance
        self._spoken = [word for word in words if word.phones]
        self._segments: dict[Word, list[Segment]] = {}
        for segment in utterance.segments:
            self._segments.setdefault(segment.word, []).append(segment)
        self._boundaries = {syllable.word: syllable.boundary for syllable in utterance.syllables}

    def stages(self, text: str) -> Iterator[str]:
        voice, trees = self._noted.settings.voice, [self.junction()] if self._utterance.readings else []
        words = (self.format(text), self.parser(), self.decomp(), self.sound1(), self.stress())
        sounds = (self.phono("PHONO1"), self.phono("PHONO2"), self.tree(), self.prosod(voice), self.f0targ())
        for lines in (*words, *trees, *sounds, self.exponents(voice)):
            yield from lines
            yield ""

    def format(self, text: str) -> Iterator[str]:
        span = None
        for word in self._words:
            written = " ".join(text[slice(*word.span)].split())
            source = f'  from "{written}"' if word.span != span and written.lower() != word.text.lower() else ""
            yield f"FORMAT: {word.text.upper()}{source}"
            if word.punctuation.value:
                yield f"FORMAT: {word.punctuation.value}"
            span = word.span

    def parser(self) -> Iterator[str]:
        for word in self._words:
            yield f"PARSER: {word.text} {word.tag} {word.word_class.value}"
            yield from self._rules("syntax", [word])

    def decomp(self) -> Iterator[str]:
        for word in self._spoken:
            morphs = " + ".join(f"{morph.spelling.upper()} [{morph.kind.value}]" for morph in word.morphs)
            yield f"DECOMP: {morphs or word.text.upper()}"
            yield from self._rules("lexicon", [word])

    def sound1(self) -> Iterator[str]:
        for word in self._spoken:
            yield f"SOUND1: {_with_morphs(word, enumerate(_citation(word)))}"
            if word.punctuation.value:
                yield f"SOUND1: {word.punctuation.value}"
        yield "SOUND1: <EOF>"

    def stress(self) -> Iterator[str]:
        for word in self._spoken:
            is_ruled = sum(symbol[-1].isdigit() for symbol in word.phones) > 1 or not word.is_function_word
            if is_ruled and not has_ipa([word]):
                yield f"STRESS: {word.text}"
                yield from (_INDENT + line for line in stress_derivation(word))

    def junction(self) -> Iterator[str]:
        for reading in self._utterance.readings:
            yield f"JTREE: {format_j_tree(reading.j_tree)}"
            yield f"ATREE: {format_a_tree(reading.a_tree)}"

    def phono(self, stage: str) -> Iterator[str]:
        for word in self._spoken:
            segments = self._segments[word]
            if stage == "PHONO1":
                symbols = dict(enumerate(_citation(word)))
                for segment in segments:
                    for note in self._noted.notes(stage, segment):
                        symbols[segment.citation.start] = note.effect.rpartition(" ")[2]
                form = _with_morphs(word, symbols.items())
            else:
                form = _with_morphs(word, ((segment.citation.start, _symbol(segment)) for segment in segments))
                if word.punctuation.value and "stop" in segments[-1].phone.features:
                    form += " AXP"
            yield f"{stage}: {_kind(word)} {form} {self._boundary(word)}".rstrip()
            yield from self._rules(stage, [*segments, word])
            if stage == "PHONO2" and form.endswith(" AXP"):
                yield f"{_INDENT}release: AXP inserted before a pause"
            if word.punctuation.value:
                yield f"{stage}: Punctuation: {word.punctuation.value}"
        yield f"{stage}: <EOF>"

    def tree(self) -> Iterator[str]:
        for phrase in self._utterance.phrases:
            yield f"TREE: phrase, {phrase.tune.value} {_times(phrase)}"
            for group in phrase.accent_groups:
                if not any(each.word in self._words for foot in group.feet for each in foot.syllables):
                    continue
                yield "TREE:   accent group" + (
                    ", head" if group is phrase.head else "" if group.head else ", headless"
                )
                for foot in group.feet:
                    yield "TREE:     foot" + ("" if foot.head else ", headless")
                    yield from (
                        f"TREE:       {_syllable(syllable)}"
                        for syllable in foot.syllables
                        if syllable.word in self._words
                    )

    def prosod(self, voice: Voice) -> Iterator[str]:
        yield f"PROSOD: [Silence] {1000 * LEAD_S:.0f}ms."
        for phrase, pause in zip(self._utterance.phrases, pause_kinds(self._utterance), strict=True):
            for word in (word for word in phrase.words if word in self._words):
                yield f"PROSOD: {_kind(word)}"
                for segment in self._segments[word]:
                    release = f" Release {segment.release_ms:.0f}ms." if segment.release_ms else ""
                    stressed = " Stressed" if segment.stress else ""
                    yield f"PROSOD: {_symbol(segment)} {segment.duration_ms:.0f}ms.{release}{stressed}"
                    yield from self._rules("PROSOD", [segment] * self._is_full)
                if self._boundary(word):
                    yield f"PROSOD: {self._boundary(word)}"
            if phrase.words[-1].punctuation.value:
                yield f"PROSOD: Punctuation: {phrase.words[-1].punctuation.value}"
            yield from _silence(phrase, pause, voice)
        yield "PROSOD: <EOF>"

    def f0targ(self) -> Iterator[str]:
        """MITalk's two targets for each segment: the pitch where it starts, and in its middle."""
        segments = self._utterance.segments
        if not segments:
            return
        times_s = [(segment.start_s, (segment.start_s + segment.end_s) / 2) for segment in segments]
        targets = dict(zip(segments, np.interp(times_s, *np.array(self._utterance.pitch).T).tolist(), strict=True))
        for phrase in self._utterance.phrases:
            yield f"F0TARG: Tune: {phrase.tune.value}"
            if tones := _tones(phrase):
                yield f"F0TARG: Tones: {tones}"
            for segment in (segment for segment in phrase.segments if segment.word in self._words):
                yield "F0TARG: {} {:.1f}Hz. {:.1f}Hz.".format(_symbol(segment), *targets[segment])
                yield from self._rules("F0TARG", [segment] * self._is_full)
        yield f"F0TARG: [Silence] {self._utterance.pitch[-1][1]:.1f}Hz."

    def exponents(self, voice: Voice) -> Iterator[str]:
        for placed, statements in statements_used(self._utterance, voice.exponency) if self._spoken else ():
            if placed.segment.word not in self._words:
                continue
            heading = f"EXPONENCY: {placed.role} {placed.segment.phone.symbol} in {placed.segment.word.text}"
            processes = ", ".join(dict.fromkeys(each.process for each in statements if each.process))
            yield f"{heading}: {processes}" if processes and not self._is_full else heading
            yield from (_INDENT + each.name for each in statements if self._is_full)

    def _rules(self, stage: str, subjects: Iterable[Word | Segment]) -> Iterator[str]:
        return (_INDENT + line for line in self._noted.rules(stage, subjects))

    def _boundary(self, word: Word) -> str:
        return _BOUNDARIES.get(self._boundaries[word], "") if word.punctuation is Punctuation.NONE else ""


def _silence(phrase: Phrase, pause: str, voice: Voice) -> Iterator[str]:
    """As in MITalk, a sentence ends with its own pause, and the time for a breath or a paragraph comes after it."""
    pauses_ms = voice.durations.pause_ms
    is_end = phrase.tune is not Tune.CONTINUATION
    own_ms = phrase.pause_ms
    if is_end and pauses_ms[pause] > pauses_ms["sentence"]:
        own_ms *= pauses_ms["sentence"] / pauses_ms[pause]
    yield f"PROSOD: [Silence] {own_ms:.0f}ms."
    yield f"{_INDENT}rule 1 pause: {'sentence' if own_ms < phrase.pause_ms else pause}"
    if is_end:
        yield "PROSOD: [End sentence]"
    if own_ms < phrase.pause_ms:
        yield f"PROSOD: [Breath] {phrase.pause_ms - own_ms:.0f}ms."
        yield f"{_INDENT}rule 1 pause: {pause}, {phrase.pause_ms:.0f}ms in all"


def _tones(phrase: Phrase) -> str:
    """As --tones takes them."""
    written = []
    for word, own in groupby(phrase.syllables, lambda syllable: syllable.word):
        syllables = list(own)
        accent, edge = "".join(syllable.accent for syllable in syllables), syllables[-1].edge
        if accent or edge:
            written.append(f"{word.text}{':' * bool(accent)}{accent} {edge}".rstrip())
    return " ".join(written)


def _kind(word: Word) -> str:
    return "Function word:" if word.is_function_word else "Content word:"


def _citation(word: Word) -> list[str]:
    return [STRESS_MARKS[stress] + mitalk_symbol(phone) for phone, stress in map(read_symbol, word.phones)]


def _symbol(segment: Segment) -> str:
    return (STRESS_MARKS[segment.stress] if segment.phone.is_vowel else "") + segment.allophone


def _with_morphs(word: Word, symbols: Iterable[tuple[int, str]]) -> str:
    """Put "*" before each morph but the first, and "-" too where that morph has a syllable."""
    marks = {}
    start = 0
    for morph in word.morphs:
        if start:
            has_vowel = any(symbol[-1].isdigit() for symbol in word.phones[start : start + morph.phone_count])
            marks[start] = "* - " if has_vowel else "* "
        start += morph.phone_count
    return " ".join(marks.pop(place, "") + symbol for place, symbol in symbols)


def _times(node: Phrase | Syllable) -> str:
    return f"{1000 * node.start_s:.0f}-{1000 * node.end_s:.0f}ms"


def _syllable(syllable: Syllable) -> str:
    def spelled(margin: Margin) -> str:
        return " ".join(segment.phone.symbol for segment in margin.segments)

    strength = "accented" if syllable.is_accented else "strong" if syllable.stress else "weak"
    shared = " ".join(segment.phone.symbol for segment in syllable.onset.segments[: syllable.shared_count])
    return (
        f"syllable, {strength} {'heavy' if syllable.rime.is_heavy else 'light'} {_times(syllable)}: "
        f"onset({spelled(syllable.onset)}) nucleus({syllable.vowel.phone.symbol}) coda({spelled(syllable.rime.coda)})"
        + (f", sharing {shared}" if shared else "")
    )
