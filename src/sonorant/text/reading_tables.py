"""The word lists and tables in data/, and regular expressions, each prepared on first use."""

import re
from functools import cache

from sonorant.core.package_data import data_lines, data_path


def _lines(name: str) -> list[str]:
    return data_lines(data_path(__file__, f"data/{name}"), comment="# ")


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
