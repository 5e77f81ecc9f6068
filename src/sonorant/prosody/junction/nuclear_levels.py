"""The pitch of each V3's nuclear syllable, by the five rules of the paper's section II.C."""

import math
from collections.abc import Container
from typing import NamedTuple

from sonorant.core.junction_trees import CONJUNCTION, LEFT, ANode
from sonorant.prosody.junction.options import Options

_MOST_UNITS_COUNTED = 8


class Level(NamedTuple):
    st: float
    rule: str


def initial_st(unit_count: int, options: Options) -> float:
    """A longer sentence starts higher."""
    return options["initial_st"] + options["initial_per_unit_st"] * min(unit_count, _MOST_UNITS_COUNTED)


def assign_levels(root: ANode, options: Options, after_pause: Container[ANode] = ()) -> dict[ANode, Level]:
    levels: dict[ANode, Level] = {}
    initial = latest = initial_st(len(root.units()), options)
    floor, ceiling = min(options["level_floor_st"], initial), max(options["level_ceiling_st"], initial)
    share, rule = options["step_percent"] / 100, "rule 1 initial pitch"

    def step(link: str) -> None:
        nonlocal latest, rule
        if link == CONJUNCTION:
            rule = "rule 4 conjunction"
        elif link == LEFT:
            latest += max(12 * math.log2(options["left_ratio"]), share * (floor - latest))
            rule = "rule 2 left subjunction"
        else:
            latest += min(12 * math.log2(options["right_ratio"]), share * (ceiling - latest))
            rule = "rule 3 right subjunction"

    def visit(node: ANode) -> tuple[float, int]:
        """The node's own level, and how many V3s it dominates."""
        nonlocal latest
        if node.head:
            is_reset = node in after_pause and options["reset_percent"] > 0
            latest += (initial - latest) * options["reset_percent"] / 100 if is_reset else 0
            levels[node] = Level(latest, rule + ", reset after a pause" * is_reset)
            return latest, 1
        highest, count = -math.inf, 0
        for operand in node.operands:
            if count:
                step(operand.link)
            level, units = visit(operand)
            highest, count = max(highest, level), count + units
        if count > 1:
            latest = (latest + highest) / 2  # rule 5
        return latest, count

    visit(root)
    return levels
