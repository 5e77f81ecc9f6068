"""The responses and the list of listeners: CSV files that only ever grow, a whole row at a time."""

import csv
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.formats.limited import read_limited_file
from sonorant.formats.spreadsheet import Sheet, guarded, unguarded

VERSION = "1"
LIMIT_MB = 256
RESPONSE_COLUMNS = (
    "listener", "order", "trial", "part", "task", "repeat", "item", "condition", "step", "file", "second_condition",
    "second_file", "answer", "response", "score", "rt_ms", "answered_at", "format_version",
)  # fmt: skip
SHEET_COLUMNS = ("listener", "trial", "part", "question", "choices", "response", "format_version")
ROSTER_COLUMNS = ("listener", "format_version")

Record = dict[str, str]

_WHOLE_NUMBER = re.compile(r"\d{1,6}(?:[.,]0+)?|\d(?:[.,]\d+)?[eE]\+0\d")  # as a spreadsheet may save it


def _lines(rows: Iterable[Iterable[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(guarded, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _cells(record: Mapping[str, str], columns: Sequence[str]) -> list[str]:
    return [VERSION if column == "format_version" else record.get(column, "") for column in columns]


def write_records(path: str | os.PathLike[str], columns: Sequence[str], records: Iterable[Mapping[str, str]]) -> None:
    with atomic_file(path) as file:
        file.write(_lines([columns, *(_cells(record, columns) for record in records)]))


def append_record(path: Path, columns: Sequence[str], record: Mapping[str, str]) -> int:
    """Returns the number of bytes added, once they are on the disk."""
    header = _lines([columns])
    try:
        with open(path, "a+b") as file:
            size = file.seek(0, os.SEEK_END)
            file.seek(0)
            if not header.startswith(file.read(len(header))):
                raise SonorantError(
                    f"cannot add to {path}: another program has changed its columns or its form; move it elsewhere,"
                    " where it can still be analyzed"
                )
            start = file.seek(max(size - 65536, 0))
            tail = file.read()
            last_line = tail.rpartition(b"\n")[2]
            is_whole = last_line.endswith(f",{VERSION}".encode()) and last_line.count(b",") >= len(columns) - 1
            if last_line and not is_whole:  # a crash cut it short
                size = file.truncate(start + len(tail) - len(last_line))
            written = file.write((header if not size else b"\n" * is_whole) + _lines([_cells(record, columns)]))
            file.flush()
            os.fsync(file.fileno())
            return written
    except OSError as error:
        raise SonorantError(f"cannot write {path}: {error.strerror or error}") from None


def read_records(path: str | os.PathLike[str], needed: Sequence[str]) -> list[Record]:
    """Rows by their headings, from a file as we or a spreadsheet saved it. Each has its `place` for messages."""
    name = os.fspath(path)
    text = read_limited_file(path, LIMIT_MB)
    if "\n" not in text and "\r" not in text:
        return []
    sheet = Sheet(text, name, lambda cell: _heading(cell) == "listener", "listener")
    headings = [_heading(cell) for cell in sheet.header.cells]
    if missing := [column for column in needed if column not in headings]:
        raise SonorantError(f"{name}:{sheet.header.line}: no column is headed {missing[0]}")
    rows = list(sheet.rows())
    is_open = headings[-1] == "format_version" and not text.endswith(("\n", "\r"))
    if rows and is_open and not "".join(rows[-1].cells[len(headings) - 1 :]):
        rows.pop()  # a crash cut it short
    records = []
    for row in rows:
        record = dict.fromkeys(headings, "") | dict(
            zip(headings, (unguarded(c.strip()) for c in row.cells), strict=False)
        )
        record["place"] = f"{name}:{row.line}"
        if _WHOLE_NUMBER.fullmatch(record["listener"]):
            record["listener"] = f"{float(record['listener'].replace(',', '.')):.0f}"
        for column in ("order", "trial", "rt_ms", "format_version"):
            if record.get(column):
                try:
                    record[column] = f"{sheet.number(record[column]):.10g}"
                except ValueError as error:
                    raise SonorantError(f"{record['place']}: {column}: {error}") from None
        if record.get("format_version", "") not in ("", VERSION):
            raise SonorantError(f"{record['place']}: needs a newer Sonorant; this one reads version {VERSION}")
        records.append(record)
    return records


def _heading(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().lower())
