"""What the overlay engine works out once for a voice, so as to do less for each utterance."""

import math
from collections.abc import Container
from itertools import chain
from typing import NamedTuple

from sonorant.core import buffers
from sonorant.core.buffers import Buffer
from sonorant.core.parameters import KLATT
from sonorant.core.phones import PAUSE
from sonorant.phonetics.precedence import rank_statements
from sonorant.phonetics.statement_file import ENGLISH_LEVEL_COUNT, Rules


class Index(NamedTuple):
    conditions: Buffer  # each statement's level, description, a bit for each of its parameters, generation and version
    ranked: Buffer  # by level and phone, with each winner after those that it beats; ended by -1
    adjusting: Buffer  # likewise
    groups: list[list[int]]  # of the parameters that can be laid together
    most_times: int

    def __reduce__(self) -> tuple[object, ...]:
        return buffers.pickled(self)


def index_rules(
    rules: Rules, source_columns: Container[int], off: Container[str], english: Index | None = None
) -> Index:
    """`off` names processes to leave out. With `english`, these are its statements and those for the IPA after them."""
    conditions = (
        (s.level, *s.description, rules.columns_of(number), s.file.generation, s.file.version)
        for number, s in enumerate(rules.statements)
    )
    if english:
        plain = [number for number, s in enumerate(rules.statements) if not s.is_adjustment]
        tables = english.ranked, english.adjusting
    else:
        plain = rank_statements(rules, off)
        adjusting = [number for number, s in enumerate(rules.statements) if s.is_adjustment and s.process not in off]
        tables = _by_level_and_phone(plain, rules), _by_level_and_phone(adjusting, rules)
    return Index(
        buffers.filled("q", chain.from_iterable(conditions), 10),
        *tables,
        _group_columns(rules, plain, source_columns),
        max(count for _, _, count in rules.rows.tolist()),
    )


def _by_level_and_phone(numbers: list[int], rules: Rules) -> Buffer:
    phone_count = PAUSE.index + 1
    lists: list[list[int]] = [[] for _ in range(ENGLISH_LEVEL_COUNT * phone_count)]
    for number in numbers:
        statement = rules.statements[number]
        for phone in range(phone_count):
            if statement.description.own >> phone & 1:
                lists[statement.level * phone_count + phone].append(number)
    width = max(map(len, lists)) + 1
    return buffers.filled(
        "i", chain.from_iterable(own + [-1] * (width - len(own)) for own in lists), phone_count, width
    )


def _group_columns(rules: Rules, ranked: list[int], source_columns: Container[int]) -> list[list[int]]:
    """Those that every statement gives at the same times, with any "." among its values at the same places."""
    row_of, loci = rules.row_of.tolist(), [locus for locus, _, _ in rules.cells.tolist()]
    shapes = [(time, *map(math.isnan, loci[cell : cell + count])) for cell, time, count in rules.rows.tolist()]
    groups: dict[object, list[int]] = {}
    for column in range(len(KLATT)):
        rows = (row_of[statement][column] for statement in ranked)
        groups.setdefault((column in source_columns, *(row >= 0 and shapes[row] for row in rows)), []).append(column)
    return list(groups.values())
