"""Praat's TextGrid files, long, short or chronological, by way of praatio."""

import re
from typing import Any, NamedTuple

from sonorant.core.errors import MissingExtraError, SonorantError
from sonorant.formats.praat_binary import chronological_as_text

_CHRONOLOGICAL = "Praat chronological TextGrid"


class Label(NamedTuple):
    start_s: float
    end_s: float
    text: str
    place: str  # for messages: the file, with the line or the interval


class Tier(NamedTuple):
    name: str
    labels: list[Label]
    number: int = 0  # as in Praat, from 1


def is_textgrid(text: str) -> bool:
    return "ooTextFile" in text[:200] or _CHRONOLOGICAL in text[:200]


def parse_textgrid(text: str, name: str, *, with_points: bool = False) -> list[Tier]:
    """The interval tiers, with their empty intervals. A point is one of no length. `name` is for error messages."""
    try:
        from praatio.utilities import errors, textgrid_io
    except ImportError:
        raise MissingExtraError("reading a TextGrid", "lab") from None
    if _CHRONOLOGICAL in text[:200]:
        text = chronological_as_text(text, name)
    if "TextGrid" not in text[:300]:
        raise SonorantError(f"{name}: is a Praat file, but not a TextGrid")
    # praatio needs a last line ending and a clean head, reads no exponent, and drops a minus sign.
    text = re.sub(r"\r\n?", "\n", text).strip() + "\n"
    text = re.sub(r"(?m)^([ \t]*(?:xmin|xmax|number) ?= ?)(-?[\d.]+(?:[eE][-+]?\d+)?)[ \t]*$", _plain_time, text)
    try:
        found = textgrid_io.parseTextgridStr(text, includeEmptyIntervals=True)["tiers"]
        tiers, points = (
            [
                _tier(tier, number, name, "point" if is_point else "interval")
                for number, tier in enumerate(found, 1)
                if (tier["class"] != "IntervalTier") == is_point
            ]
            for is_point in (False, True)
        )
    except (errors.PraatioException, ValueError, IndexError):
        raise SonorantError(f"{name}: the TextGrid is damaged or cut short; open and save it in Praat") from None
    sizes = re.findall(r'(?m)^\s*intervals: size = (\d+)\s*$|^"IntervalTier"\n(?:.*\n){3}(\d+)\s*$', text)
    for tier, size in zip(tiers, sizes, strict=False):
        if len(tier.labels) < (promised := int("".join(size)[:9])):
            raise SonorantError(f"{name}: tier {tier.name[:30]!r} has {len(tier.labels)} of its {promised} intervals")
    return tiers + points if with_points else tiers


def _plain_time(found: re.Match[str]) -> str:
    try:
        return f"{found[1]}{max(float(found[2]), 0):.12f}"
    except ValueError:
        return found[0]


def _tier(tier: dict[str, Any], number: int, name: str, kind: str) -> Tier:
    place = f"{name}: tier {tier['name'][:30]!r}, {kind}"
    entries = enumerate(tier["entries"], 1)
    labels = [Label(float(own[0]), float(own[-2]), own[-1], f"{place} {n}") for n, own in entries]
    return Tier(tier["name"], labels, number)
