"""Tables of numbers as spreadsheets save them: any separator, either decimal mark, titles and empty rows."""

import csv
import io
import itertools
import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file

_SEPARATORS = ",;\t| "
_MOST_TITLE_LINES = 100
_COMMENT = re.compile(r"#(?![A-Z]+[!?/]|#+$)")  # but not a failed formula, such as #N/A
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_NUMBER = re.compile(r"([+-]?[\d.,]*\d[.,]?)([eE][+-]?\d+)?")
_FORMULA = re.compile(r"'*\s*[=+@-](?!\d+(\.\d+)?$)")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Sheet:
    """The rows under a header. The header is the first line with a cell that `is_key` accepts."""

    def __init__(self, text: str, name: str, is_key: Callable[[str], bool], key_name: str) -> None:
        self._text, self._name = text, name
        self._separator, self.header = self._find_header(is_key, key_name)
        has_commas_in_cells = '"' in text if self._separator == "," else "," in text
        marks = {_decimal_mark(cell) for row in self.rows() for cell in row.cells} if has_commas_in_cells else set()
        self._decimal_marks = marks - {None}

    @property
    def has_decimal_commas(self) -> bool:
        return "," in self._decimal_marks

    def rows(self) -> Iterator[Row]:
        """Each row that is neither empty nor a comment."""
        lines = itertools.islice(io.StringIO(self._text, newline=None), self.header.line, None)
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        try:
            for cells in reader:
                if any(map(str.strip, cells)) and not _COMMENT.match(cells[0]):
                    yield Row(self.header.line + reader.line_num, cells)
        except csv.Error:
            line = self.header.line + reader.line_num
            raise SonorantError(f"{self._name}:{line}: a cell is too long, or a quotation mark is left open") from None

    def number(self, cell: str) -> float:
        """A cell's value. A mistake raises ValueError, for the caller to place."""
        shown = repr(cell.strip()[:30])
        found = _NUMBER.fullmatch(_tidy(cell))
        if not found:
            raise ValueError(f"{shown} is not a number" if cell.strip() else "the cell is empty")
        digits, exponent = found[1], found[2] or ""
        mark = _decimal_mark(cell)
        if mark is None and len(self._decimal_marks) == 1:
            [mark] = self._decimal_marks
        if mark is None and ("," in digits or (self._decimal_marks and "." in digits)):
            raise ValueError(f"{shown} may be a decimal or a thousand; write it with no mark between thousands")
        whole, _, fraction = digits.partition(mark or ".")
        grouping = "." if mark == "," else ","
        if (grouping in whole and not _GROUPED[grouping].fullmatch(whole)) or not f"0{fraction}".isdecimal():
            raise ValueError(f"{shown} is not a number")
        return float(f"{whole.replace(grouping, '')}.{fraction}{exponent}")

    def _find_header(self, is_key: Callable[[str], bool], key_name: str) -> tuple[str, Row]:
        lines = list(itertools.islice(io.StringIO(self._text, newline=None), _MOST_TITLE_LINES))
        # Spaces come last, or a title such as "F0 over time" would pass for the header.
        for separators in (_SEPARATORS[:-1], _SEPARATORS[-1]):
            for number, line in enumerate(lines, 1):
                for separator in separators:
                    if separator not in line or len(line) > csv.field_size_limit():
                        continue
                    cells = next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True))
                    if any(map(is_key, cells)):
                        return separator, Row(number, cells)
        raise SonorantError(f"{self._name}: no header row names a {key_name!r} column and at least one other")


def write_table(path: str | os.PathLike[str], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """CSV in UTF-8. A cell of None or NaN is empty."""

    def cell(value: object) -> object:
        return guarded(value) if isinstance(value, str) else "" if value is None or value != value else value

    with atomic_file(path) as file:
        text = io.TextIOWrapper(file, "utf-8", "replace", newline="")
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(map(cell, row) for row in itertools.chain([columns], rows))
        text.detach()


def guarded(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula. An apostrophe keeps it text."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _tidy(cell: str) -> str:
    plain = unicodedata.normalize("NFKC", cell).replace("\N{MINUS SIGN}", "-").strip().lstrip("'")
    return _GROUPING_SPACE.sub("", plain)


def _decimal_mark(cell: str) -> str | None:
    """The decimal mark that a cell proves to be in use. "1,500" and "1.500" prove nothing."""
    found = _NUMBER.match(_tidy(cell)) if "," in cell or "." in cell else None
    last = max(found[1].rfind("."), found[1].rfind(",")) if found else -1
    if not found or last < 0:
        return None
    mark = found[1][last]
    return mark if found[2] or not _GROUPED[mark].fullmatch(found[1]) else None
