"""The word lists and tables in data/, and regular expressions, each prepared on first use."""

import os
import re
from functools import cache

_DATA = os.path.join(os.path.dirname(__file__), "data")


def _lines(name: str) -> list[str]:
    with open(os.path.join(_DATA, name), encoding="utf-8") as file:
        return [line for line in file.read().split("\n") if line and not line.startswith("# ")]


@cache
def table(name: str) -> dict[str, list[str]]:
    """The rows of a tab-separated file by their first column, which may hold several keys with spaces between."""
    rows = (line.split("\t") for line in _lines(f"{name}.tsv"))
    return {key: row[1:] for row in rows for key in row[0].split(" ")}


@cache
def _word_lists() -> dict[str, str]:
    sections = "\n".join(_lines("lists.txt")).split("[")[1:]
    return {name: words for name, _, words in (section.partition("]") for section in sections)}


@cache
def word_list(name: str) -> frozenset[str]:
    """The words under `[name]` in lists.txt."""
    return frozenset(_word_lists()[name].split())


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.ASCII)
