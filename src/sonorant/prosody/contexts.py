"""Reading what timing and pitch rules can see: the core descriptions, with further facts of rhythm and phrasing."""

import re
from collections.abc import Iterable

from sonorant.core.descriptions import Description, parse_description
from sonorant.core.toml_tables import Table
from sonorant.prosody.facts import FACT_BIT
from sonorant.prosody.rule_matcher import Matcher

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


def read_matcher(table: Table, numbers: Iterable[float]) -> Matcher:
    """From a section whose keys are descriptions, and the numbers of one rule after another."""
    masks: list[int] = []
    for key in table.keys():  # noqa: SIM118
        try:
            masks += parse_prosodic(key)
        except ValueError as error:
            table.fail(key, str(error))
    return Matcher(masks, numbers)
