"""The table of homographs and their readings."""

from collections.abc import Collection
from functools import cache

from sonorant.core.package_data import data_lines, data_path

_SIBILANTS = frozenset({"S", "Z", "SH", "ZH", "CH", "JH"})
_VOICELESS = frozenset({"P", "T", "K", "F", "TH"})


class Entry:
    """One spelling's readings, by name. The first is the default."""

    __slots__ = ("readings", "spelling", "stem")

    def __init__(self, spelling: str, stem: str, readings: dict[str, tuple[str, ...]]) -> None:
        self.spelling = spelling
        self.stem = stem  # under which its rules and weights are filed: "record" for "records"
        self.readings = readings


def _read_rows() -> dict[str, tuple[str, str]]:
    rows = {}
    for line in data_lines(data_path(__file__, "readings.tsv")):
        head, _, readings = line.partition("\t")
        stem, _, ending = head.partition("(")
        rows[stem] = rows[stem + ending[:-1]] = (stem, readings)
    return rows


_ROWS = _read_rows()
HOMOGRAPHS: Collection[str] = _ROWS.keys()


@cache
def entry_for(spelling: str) -> Entry:
    stem, row = _ROWS[spelling]
    pairs = (cell.split(":") for cell in row.split("\t"))
    readings = {name: tuple(phones.split()) for name, phones in pairs}
    if spelling != stem:
        readings = {name: phones + _plural_ending(phones[-1]) for name, phones in readings.items()}
    return Entry(spelling, stem, readings)


def _plural_ending(last_phone: str) -> tuple[str, ...]:
    return ("IH0", "Z") if last_phone in _SIBILANTS else ("S",) if last_phone in _VOICELESS else ("Z",)
