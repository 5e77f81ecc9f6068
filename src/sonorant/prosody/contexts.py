"""What timing and pitch rules can see: the core descriptions, with further facts of rhythm and phrasing."""

import re
from collections.abc import Sequence

from sonorant.core.descriptions import Description, parse_description
from sonorant.core.toml_tables import Table
from sonorant.core.utterance import Phrase, Tune
from sonorant.prosody.facts import FACT_BIT, FACTS, is_alone, segment_contexts, vowel_contexts
from sonorant.prosody.rule_matcher import Matcher

__all__ = [
    "FACTS", "Fields", "bits_of", "is_alone", "parse_prosodic", "phrase_places", "read_matcher", "segment_contexts",
    "vowel_contexts",
]  # fmt: skip

Fields = tuple[int, int, int, int, int]
"""Those of a `Context`."""


def parse_prosodic(text: str) -> Description:
    """Read a description that may also name `FACTS`. A mistake raises ValueError."""
    required = forbidden = 0
    others = []
    for term in re.findall(r"\w*\[[^\[\]]*\]|\S+", text):
        if term in FACT_BIT:
            required |= FACT_BIT[term]
        elif term[0] == "-" and term[1:] in FACT_BIT:
            forbidden |= FACT_BIT[term[1:]]
        else:
            others.append(term)
    if required & forbidden:
        raise ValueError(f"nothing can match {text.strip()!r}")
    core = parse_description(" ".join(others))
    return Description(*core[:4], core.required | required, core.forbidden | forbidden)


def read_matcher(table: Table) -> Matcher:
    """From a section whose keys are descriptions."""
    descriptions = []
    for key in table.keys():  # noqa: SIM118
        try:
            descriptions.append(parse_prosodic(key))
        except ValueError as error:
            table.fail(key, str(error))
    return Matcher(descriptions)


def bits_of(mask: int) -> list[int]:
    """The numbers of the bits that are set."""
    numbers = []
    while mask:
        number = mask.bit_length() - 1
        numbers.append(number)
        mask ^= 1 << number
    return numbers[::-1]


def phrase_places(phrases: Sequence[Phrase]) -> list[int]:
    """Each phrase's number within its sentence, from 0."""
    places = []
    place = 0
    for phrase in phrases:
        places.append(place)
        place = place + 1 if phrase.tune is Tune.CONTINUATION else 0
    return places
