"""A voice's statements for an utterance that has sounds of the IPA, with those that all voices share laid between.

Such a sound starts from the English phone most like it in the eldest voice. The shared statements beat those, and
any of the voice's own that describe it by its features beat the shared ones.
"""

import functools
import math
import os
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from sonorant.core import buffers
from sonorant.core.descriptions import Context, Placed
from sonorant.core.ipa import IpaPhone
from sonorant.core.ipa_descriptions import (
    SHARED_FOLDER,
    SoundDescription,
    Surroundings,
    neighbours_in,
    parse_sound_description,
    surroundings,
)
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.core.phones import PHONES, Phone
from sonorant.core.utterance import Utterance
from sonorant.phonetics.exponency import SOURCES, Exponency
from sonorant.phonetics.indexing import index_rules
from sonorant.phonetics.overlay import Overlay
from sonorant.phonetics.slots import CODA, CONTACT, NUCLEUS, ONSET, OVER, RIME, SYLLABLE, Slots, list_slots
from sonorant.phonetics.statement_file import RuleFile, Statement, read_rules

CONTACT_S = 1 / 27.5  # one cycle of a trill: Ladefoged, Cochran and Disner 1977 found 26 to 30 Hz
# What English does and other languages need not. The shared statements displace the other such processes anyway.
ENGLISH_PROCESSES = frozenset(
    {"affrication_before_r", "r_colouring", "unaspirated_after_s", "voicing_assimilation", "weakening"}
)
_ELDEST, _SHARED, _OWN = 0, 1, 2  # generations; each heir's is _OWN and its own number
_ABOVE_ALL = 1000  # that of a mark's adjustments, which move a sound whoever stated it
_SIZING_VOWELS = ("IY", "IH", "EH", "AE", "AA", "AO", "AH", "UH")
_SHARED_SIZE_HZ = {"F1": 555, "F2": 1465, "F3": 2695}  # their mean for the man whom the shared file describes


class _PlacedSound(Placed):
    around: Surroundings
    statement: int  # of a slot that is there for one statement alone


class _Taken(NamedTuple):
    winners: tuple[int, ...]  # by parameter
    adjustments: tuple[int, ...]


class IpaExponency(Exponency):
    def __init__(self, english: Exponency) -> None:
        self.files, self.constants, self.off = english.files, english.constants, english.off
        shared = _shared_file(english)
        rules = read_rules([*english.files, shared])
        self._described = [parse_sound_description(statement.terms) for statement in rules.statements]
        self.rules = rules._replace(
            statements=[_in_generation(s, d, shared) for s, d in zip(rules.statements, self._described, strict=True)]
        )
        self._shared_from = len(english.rules.statements)
        self._columns = [[c for c, row in enumerate(rows) if row >= 0] for rows in rules.row_of.tolist()]
        self._english = english.index.ranked.tolist(), english.index.adjusting.tolist()
        self._levels = {statement.level for statement in rules.statements}
        self.index = index_rules(self.rules, [KLATT_COLUMN[name] for name in SOURCES], self.off, english.index)
        self._taken = functools.lru_cache(maxsize=8192)(self._find_taken)
        self._candidates = functools.lru_cache(maxsize=2048)(self._find_candidates)

    def overlay(self, utterance: Utterance) -> tuple[Slots, Overlay]:
        slots = list_slots(utterance, self._levels)
        neighbours = dict(chain.from_iterable(neighbours_in(phrase.segments).items() for phrase in utterance.phrases))
        kinds, times = slots.kinds.tolist(), slots.times.tolist()
        placed = [each and _placed_sound(each, surroundings(each, neighbours[each.segment])) for each in slots.placed]
        seen = set()
        for each, kind, span in list(zip(placed, kinds, times, strict=True)):
            if each and each.segment not in seen:  # a shared consonant is whole in its first slot
                seen.add(each.segment)
                for level, statement, own_span in self._late_layers(each.around, span):
                    placed.append(_placed_sound(each, each.around, statement))
                    kinds.append([level, *kind[1:6], -1])
                    times.append(own_span)
        flat_kinds, flat_times = chain.from_iterable(kinds), chain.from_iterable(times)
        slots = Slots(
            buffers.filled("q", flat_kinds, len(kinds[0])), buffers.filled("d", flat_times, len(times[0])), placed
        )
        return slots, self.match(slots)

    def _late_layers(self, around: Surroundings, span: list[float]) -> Iterator[tuple[int, int, list[float]]]:
        """What is laid over the finished segment: a level, a statement and its times."""
        start_s, release_s, end_s, before_s, after_s, _, scale = span
        for statement in self._matching(OVER, around):
            yield OVER, statement, [start_s, release_s, end_s, before_s, after_s, math.inf, scale]
        for statement in self._matching(CONTACT, around)[-1:]:
            count = max(int((release_s - start_s) / CONTACT_S), 1) if "trill" in around.own.features else 1
            cycle_s = min(CONTACT_S, release_s - start_s)
            for number in range(count):
                from_s = (start_s + release_s) / 2 + (number - count / 2) * cycle_s
                yield CONTACT, statement, [from_s, from_s + cycle_s, from_s + cycle_s, 0, 0, math.inf, 1]

    def match(self, slots: Slots) -> Overlay:
        taken = []
        nothing = nucleus = _Taken((-1,) * len(KLATT), ())
        for each, (level, *_) in zip(slots.placed, slots.kinds.tolist(), strict=True):
            if not isinstance(each, _PlacedSound):
                taken.append(nothing)
            elif level >= OVER:
                taken.append(self._taken_alone(each.statement, each.around))
            else:
                taken.append(self._taken(level, each.around))
                nucleus = taken[-1] if level == NUCLEUS else nucleus
                if level in (RIME, SYLLABLE):
                    taken[-1] = self._yielding(taken[-1], nucleus)
        width = 1 + max(len(each.adjustments) for each in taken)
        winners = chain.from_iterable(each.winners for each in taken)
        added = chain.from_iterable((*each.adjustments, *[-1] * (width - len(each.adjustments))) for each in taken)
        overlay = Overlay(self._tables, slots.kinds, slots.times)
        overlay.take_matches(buffers.filled("i", winners, len(KLATT)), buffers.filled("i", added, width))
        return overlay

    def _yielding(self, taken: _Taken, nucleus: _Taken) -> _Taken:
        """An inherited rime or syllable does not cover what a later voice states for its vowel."""
        statements = self.rules.statements
        winners = (
            -1
            if min(own, beneath) >= 0 and statements[own].file.generation < statements[beneath].file.generation
            else own
            for own, beneath in zip(taken.winners, nucleus.winners, strict=True)
        )
        return taken._replace(winners=tuple(winners))

    def _find_taken(self, level: int, around: Surroundings) -> _Taken:
        if level == NUCLEUS and "consonant" in around.own.features:
            level = CODA
        statements = self.rules.statements
        matching = [*self._as_english(level, around), *self._matching(level, around)]
        winners = [-1] * len(KLATT)
        for number in sorted(matching, key=lambda number: statements[number].file.generation):
            for column in () if statements[number].is_adjustment else self._columns[number]:
                winners[column] = number
        added = (n for n in matching if statements[n].is_adjustment and not self._restated(n, winners))
        return _Taken(tuple(winners), tuple(added))

    def _taken_alone(self, statement: int, around: Surroundings) -> _Taken:
        beneath = self._taken(NUCLEUS if around.own.is_vowel else ONSET, around).winners
        columns = set(self._columns[statement]) - self._restated(statement, beneath)
        return _Taken(tuple(statement if column in columns else -1 for column in range(len(KLATT))), ())

    def _restated(self, number: int, winners: "list[int] | tuple[int, ...]") -> set[int]:
        """The parameters of a shared statement for a mark, where the voice's own has named that mark and won."""
        marks = self._described[number].bundles[0].marks if number >= self._shared_from else None
        return {
            column
            for column in (self._columns[number] if marks else ())
            if 0 <= winners[column] < self._shared_from and marks & self._described[winners[column]].bundles[0].marks  # type: ignore[operator]
        }

    def _as_english(self, level: int, around: Surroundings) -> list[int]:
        """The statements for English phones that match, each winner after those that it beats."""
        own, is_ipa = around.own, isinstance(around.own, IpaPhone)
        is_in_own_role = level not in (ONSET, CODA) or "vowel" in own.features
        index = own.index if is_in_own_role else _like(own).index
        context = Context(index, _like(around.prev).index, _like(around.next).index, around.voc.index, around.structure)
        found = []
        for number in chain(self._english[0][level][index], self._english[1][level][index]):
            statement = self.rules.statements[number]
            is_passed_over = is_ipa and (statement.file.generation != _ELDEST or statement.process in ENGLISH_PROCESSES)
            if number >= 0 and not is_passed_over and statement.description.matches(context):
                found.append(number)
        return found

    def _matching(self, level: int, around: Surroundings) -> list[int]:
        """The statements that match by features, likewise."""
        return [number for number in self._candidates(level, around.own) if self._described[number].matches(around)]

    def _find_candidates(self, level: int, phone: Phone) -> list[int]:
        statements, is_ipa = self.rules.statements, isinstance(phone, IpaPhone)
        found = (
            number
            for number, statement in enumerate(statements)
            if statement.level == level and statement.process not in self.off and statement.file.generation != _ELDEST
            if is_ipa or (statement.is_for_ipa and number < self._shared_from)
            if self._described[number].bundles[0].matches(phone)
        )
        return sorted(
            found,
            key=lambda n: (statements[n].file.generation, bool(statements[n].process), self._described[n].narrowness),
        )


def _like(phone: Phone) -> Phone:
    return phone.like if isinstance(phone, IpaPhone) else phone


def _placed_sound(placed: Placed, around: Surroundings, statement: int = -1) -> _PlacedSound:
    sound = _PlacedSound(*placed)
    sound.around, sound.statement = around, statement
    return sound


def _in_generation(statement: Statement, described: SoundDescription, shared: RuleFile) -> Statement:
    if statement.file is shared:
        generation = _ABOVE_ALL if statement.is_adjustment and described.bundles[0].marks else _SHARED
    else:
        generation = _OWN + statement.file.generation if statement.file.generation or statement.is_for_ipa else _ELDEST
    return statement._replace(file=statement.file._replace(generation=generation))


def _shared_file(english: Exponency) -> RuleFile:
    """Its formants are brought to the size of the eldest voice's own vowels."""
    rules, loci = english.rules, english.rules.cells.tolist()
    corrections = []
    for name, shared_hz in _SHARED_SIZE_HZ.items():
        targets_hz = []
        for symbol in _SIZING_VOWELS:
            ranked = english.index.ranked.tolist()[NUCLEUS][PHONES[symbol].index]
            own = (n for n in ranked if n >= 0 and not rules.statements[n].file.generation)
            rows = [row for n in own if (row := rules.row_of[n, KLATT_COLUMN[name]]) >= 0]
            first, _, count = (rules.rows[rows[0], field] for field in range(3)) if rows else (0, 0, 0)
            targets_hz += [locus for locus, _, _ in loci[first : first + count] if locus > 0][:1]
        if len(targets_hz) == len(_SIZING_VOWELS):
            corrections.append((name, sum(targets_hz) / len(targets_hz) / shared_hz, 0.0))
    with open(os.path.join(SHARED_FOLDER, "sounds.rules"), encoding="utf-8") as file:
        return RuleFile("ipa/sounds.rules", file.read(), 0, 2, english.files[0].overridden, tuple(corrections))
