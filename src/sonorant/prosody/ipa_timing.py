"""Durations of the sounds of the IPA, from their features. voices/ipa/timing.toml has the numbers."""

import functools
import math
import os
from collections.abc import Iterator
from typing import NamedTuple

from sonorant.core.descriptions import place_segments
from sonorant.core.ipa import IpaPhone
from sonorant.core.ipa_descriptions import (
    SHARED_FOLDER,
    SoundDescription,
    Surroundings,
    neighbours_in,
    parse_sound_description,
    surroundings,
)
from sonorant.core.toml_tables import Table
from sonorant.core.utterance import Phrase, RuleNote

_SECTIONS = {"inherent_ms": (1, 2000), "percent": (10, 1000), "release_ms": (0, 500), "longer_release_ms": (0, 500)}
_LONGER_BY_LEVEL = 0.25  # a vowel takes time to pass through the levels of its tone


class _Rule(NamedTuple):
    name: str
    description: SoundDescription
    number: float


class IpaTiming(NamedTuple):
    inherent_ms: tuple[_Rule, ...]
    percent: tuple[_Rule, ...]
    release_ms: tuple[_Rule, ...]
    longer_release_ms: tuple[_Rule, ...]

    @classmethod
    def read(cls, own: Table) -> "IpaTiming":
        """From a voice's timing.toml, laid over the shared one."""
        with open(os.path.join(SHARED_FOLDER, "timing.toml"), encoding="utf-8") as file:
            table = own.laid_over(Table().extended("ipa/timing.toml", file.read())).section("ipa")
        table.allow_only(_SECTIONS)
        return cls(*(tuple(_read_rules(table.section(name), *limits)) for name, limits in _SECTIONS.items()))


@functools.cache
def shared_timing() -> IpaTiming:
    return IpaTiming.read(Table())


def _read_rules(section: Table, low: float, high: float) -> Iterator[_Rule]:
    for key in section.keys():  # noqa: SIM118
        try:
            description = parse_sound_description(key)
        except ValueError as error:
            section.fail(key, str(error))
        yield _Rule(key, description, section.number(key, low, high))


def time_ipa(phrase: Phrase, timing: IpaTiming, notes: list[RuleNote] | None) -> None:
    """In place of what the English rules gave them."""
    neighbours = neighbours_in(phrase.segments)
    placed = {
        each.segment: each for each in reversed(place_segments(phrase)) if isinstance(each.segment.phone, IpaPhone)
    }
    if notes is not None:
        notes[:] = (note for note in notes if note.stage != "PROSOD" or note.subject not in placed)
    for segment, each in placed.items():
        around = surroundings(each, neighbours[segment])
        inherent, percents = _narrowest(timing.inherent_ms, around), _all_of(timing.percent, around)
        segment.duration_ms = inherent.number * math.prod(rule.number / 100 for rule in percents)
        if segment.word.typed_phones and (tone := segment.word.typed_phones[segment.citation.start].tone):
            segment.duration_ms *= 1 + _LONGER_BY_LEVEL * (min(len(tone), 4) - 1)
        releases = []
        if segment.phone.has_release and segment.is_released and "unreleased" not in segment.phone.features:
            releases = [_narrowest(timing.release_ms, around), *_all_of(timing.longer_release_ms, around)]
        segment.release_ms = sum(rule.number for rule in releases)
        if notes is not None:
            effects = [(inherent, "", "ms"), *((rule, "", "%") for rule in percents)]
            for rule, kind, unit in [*effects, *((rule, "release ", "ms") for rule in releases)]:
                notes.append(RuleNote("PROSOD", segment, f'{kind}"{rule.name}"', f"{rule.number:g}{unit}"))


def _all_of(rules: tuple[_Rule, ...], around: Surroundings) -> list[_Rule]:
    return [rule for rule in rules if rule.description.matches(around)]


def _narrowest(rules: tuple[_Rule, ...], around: Surroundings) -> _Rule:
    """Of equals, the later."""
    return max(reversed(_all_of(rules, around)), key=lambda rule: rule.description.narrowness)
