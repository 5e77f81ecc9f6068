"""The numbers of a voice being fitted, and their way to and from its files.

The statements are those in the folder `template`, which are written by hand. A fit changes only their numbers:
- each within bounds about the template's own, moved to the speaker's size;
- those that are equal in one row stay equal, so that a row has one locus;
- a zero stays zero, and an adjustment keeps its direction;
- a row marked `# set` is not fitted, and one marked `# within 5` moves by no more than 5 percent or dB.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.statement_file import LEVELS, RuleFile, Rules, Statement
from sonorant.voices.compiling import FORMAT_VERSION

Floats = NDArray[np.float64]

TEMPLATE = Path(__file__).with_name("template")
RULE_FILES = ("gestures.rules", "processes.rules", "timbre.rules")

# How far a locus may go from the template's (percent for those in Hz), and the least and the most that it may be.
_LEEWAY = {
    "F1": (22, 170, 1200),
    "F2": (20, 450, 3600),
    "F3": (14, 1100, 4200),
    "F4 F5 F6 F7 F8": (25, 2400, 7990),
    "B1": (150, 45, 500),
    "B2 B3": (250, 45, 600),
    "B4 B5 B6 B7 B8": (400, 60, 12000),
    "FNP FNZ": (30, 200, 1000),
    "FTP FTZ": (20, 1200, 4000),
    "BNP BNZ BTP BTZ B2F B3F B4F B5F B6F B7F B8F": (200, 80, 3000),
    "AV AH AF": (14, 1, 80),
    "A2 A3 A4 A5 A6 A7 A8 AB": (25, 1, 80),
    "TL": (12, 0, 41),
    "OQ": (40, 30, 90),
}
LEEWAY = {KLATT_COLUMN[name]: row for names, row in _LEEWAY.items() for name in names.split()}
_SHARE_LEEWAY, _MOST_SHARE, _LEAST_SHOWN_SHARE = 0.3, 0.9, 0.03
_ADJUSTMENT_FACTORS = (0.2, 3.0)
# An average is blunter than any token, so a finished voice has narrower bandwidths than were fitted.
# But not B1: a sharp F1 spends the loudness where everyday noise is strongest.
_BANDWIDTH_FACTORS = {"B1": 1.25, "B2": 0.52, "B3": 0.52, "B4": 0.65, "B5": 0.65, "B6": 0.7, "B7": 0.7}
# And its vowels lie further from the centre, as those of careful speech do (Picheny, Durlach and Braida 1986).
_SPREADING = {"F1": (1.25, 550), "F2": (1.08, 1400), "F3": (1.12, 2550)}  # the factor, and a man's centre in Hz
# An aligner's edges wander, which blurs transitions. So the neighbours' shares are raised to this power.
_SHARPENING = {"F2": 1.25, "F3": 1.35}
_SIZED_WHEN_SET = ("F1", "F2", "F3")
_PICK_UP = 1.0


class Row(NamedTuple):
    statement: Statement
    column: int
    cells: slice
    times: tuple[tuple[float, ...], ...]
    line: int

    @property
    def text(self) -> str:
        return self.statement.file.text.splitlines()[self.line - 1]

    @property
    def key(self) -> tuple[object, ...]:
        """What a row of another voice must share to be the same one."""
        statement = self.statement
        return statement.level, statement.is_adjustment, statement.process, statement.description, self.column


class Variable(NamedTuple):
    cells: list[int]
    field: int  # 0 for a locus, 1 and 2 for the shares
    low: float
    high: float


def list_rows(rules: Rules) -> Iterator[Row]:
    rows, times = rules.rows.tolist(), rules.times.tolist()
    for statement, own in zip(rules.statements, rules.row_of.tolist(), strict=False):
        for column, row in enumerate(own):
            if row >= 0:
                cell, time, count = rows[row]
                listed = tuple(map(tuple, times[time : time + count]))
                yield Row(statement, column, slice(cell, cell + count), listed, rules.row_lines[row])


class Model:
    def __init__(self, template: Path = TEMPLATE) -> None:
        files = [RuleFile(n, (template / n).read_text(encoding="utf-8"), 0, FORMAT_VERSION) for n in RULE_FILES]
        self.skeleton = Exponency(files, {})
        self.rows = list(list_rows(self.skeleton.rules))
        self._notes = [row.text.partition("#")[2].strip() for row in self.rows]
        self.template: Floats = np.array(self.skeleton.rules.cells, np.float64)
        self.table = self.template.copy()  # a locus and two shares for each cell
        self._sizes = dict.fromkeys(LEEWAY, 1.0)  # the speaker's frequencies over the template's

    def start_from(self, base: Exponency) -> None:
        """Take the numbers of each row that a voice shares with the template, and its vowels at whatever times."""
        theirs, cells = {row.key: row for row in list_rows(base.rules)}, np.array(base.rules.cells, np.float64)
        ratios: dict[int, list[float]] = {}
        for row, note in zip(self.rows, self._notes, strict=True):
            other = theirs.get(row.key)
            if not other or note == "set" or np.isnan(cells[other.cells]).any():
                continue
            own, is_vowel = self.template[row.cells], LEVELS[row.statement.level] == "nucleus"
            if other.times == row.times and (is_vowel or other.statement.file.version > 1):
                self.table[row.cells] = np.where(own == 0, 0, cells[other.cells])
                is_fitted = other.statement.file.version > 1
                self.table[row.cells] = self._cleared(row, self.table[row.cells], -is_fitted)
            elif is_vowel and not row.statement.is_adjustment and not cells[other.cells, 1:].any():
                own_places, other_places = ([position for position, _ in each.times] for each in (row, other))
                self.table[row.cells, 0] = np.interp(own_places, other_places, cells[other.cells, 0]) * (own[:, 0] != 0)
            if is_vowel and _is_frequency(row.column) and not row.statement.is_adjustment:
                ratios.setdefault(row.column, []).extend(self.table[row.cells, 0] / own[:, 0])
        self._sizes |= {column: float(np.median(found)) for column, found in ratios.items()}

    def scale(self, column: int, ratio: float) -> None:
        """Move a parameter in Hz as a whole."""
        self._sizes[column] *= ratio if _is_frequency(column) else 1
        for row, note in zip(self.rows, self._notes, strict=True):
            if row.column == column and note != "set":
                self.table[row.cells, 0] *= ratio

    def variables(self, column: int) -> list[Variable]:
        found: list[Variable] = []
        for row, note in zip(self.rows, self._notes, strict=True):
            if row.column != column or note == "set":
                continue
            by_locus: dict[float, list[int]] = {}
            for cell in range(row.cells.start, row.cells.stop):
                if self.template[cell, 0]:
                    by_locus.setdefault(self.template[cell, 0], []).append(cell)
                for field in (1, 2):
                    if 0 < (share := self.template[cell, field]) < _PICK_UP:
                        leeway = _SHARE_LEEWAY / (3 if note else 1)
                        found.append(Variable([cell], field, max(share - leeway, 0), min(share + leeway, _MOST_SHARE)))
            found += (Variable(cells, 0, *self._bounds(row, note, locus)) for locus, cells in by_locus.items())
        return found

    def _bounds(self, row: Row, note: str, locus: float) -> tuple[float, float]:
        leeway, least, most = LEEWAY[row.column]
        within = re.fullmatch(r"within (\d+)", note)
        leeway = int(within[1]) if within else leeway
        if row.statement.is_adjustment:
            low, high = sorted(locus * factor for factor in _ADJUSTMENT_FACTORS)
            return low, high
        if KLATT[row.column].unit == "Hz":
            middle = locus * self._sizes[row.column]
            low, high = middle / (1 + leeway / 100), middle * (1 + leeway / 100)
        else:
            low, high = locus - leeway, locus + leeway
        return min(max(low, least), most), min(max(high, least), most)

    def numbers(self, *, is_clear: bool) -> Floats:
        """The table, with the set rows at the speaker's size. Set adjustments make speech clearer than the speaker's
        own, and so count only if `is_clear`."""
        table = self.table.copy()
        for row, note in zip(self.rows, self._notes, strict=True):
            if note == "set":
                size = self._sizes[row.column] if KLATT[row.column].name in _SIZED_WHEN_SET else 1
                table[row.cells, 0] *= size * (is_clear or not row.statement.is_adjustment)
            elif is_clear:
                table[row.cells] = self._cleared(row, table[row.cells])
        return table

    def _cleared(self, row: Row, cells: Floats, amount: int = 1) -> Floats:
        """An `amount` of -1 undoes it."""
        name, statement = KLATT[row.column].name, row.statement
        loci = cells[:, 0] * _BANDWIDTH_FACTORS.get(name, 1) ** amount
        if name in _SPREADING and LEVELS[statement.level] == "nucleus" and not statement.is_adjustment:
            factor, centre_hz = _SPREADING[name][0], _SPREADING[name][1] * self._sizes[row.column]
            loci = centre_hz + (loci - centre_hz) * factor**amount
        return np.column_stack([loci, np.maximum(cells[:, 1:], 0) ** (_SHARPENING.get(name, 1) ** amount)])

    def rule_files(self, *, is_clear: bool = True) -> dict[str, str]:
        lines = {file.path: file.text.splitlines() for file in self.skeleton.files}
        table = self.numbers(is_clear=is_clear)
        for row, note in zip(self.rows, self._notes, strict=True):
            if (
                note == "set"
                and KLATT[row.column].name not in _SIZED_WHEN_SET
                and (is_clear or not row.statement.is_adjustment)
            ):
                continue
            words = [_cell_text(row, *cell) for cell in table[row.cells].tolist()]
            words = words[:1] if len(set(words)) == 1 else words
            text = " ".join([" ", KLATT[row.column].name, *words, *([f"# {note}"] if note else [])])
            lines[row.statement.file.path][row.line - 1] = text
        return {name: in_columns(own) for name, own in lines.items()}

    def exponency(self) -> Exponency:
        """The speaker's own speech, as far as it has been fitted."""
        files = self.rule_files(is_clear=False)
        return Exponency([RuleFile(name, text, 0, FORMAT_VERSION) for name, text in files.items()], {})


def _is_frequency(column: int) -> bool:
    return KLATT[column].unit == "Hz" and KLATT[column].name[0] == "F"


def _cell_text(row: Row, locus: float, early: float, late: float) -> str:
    if _PICK_UP in (early, late):
        return "<" if early else ">"
    step = 10 if abs(locus) >= 1000 else 5 if abs(locus) >= 200 else 1
    number = step * round(locus / step)
    if row.statement.is_adjustment:
        return f"{number:+d}" if number else "0"
    number = int(min(max(number, KLATT[row.column].low), KLATT[row.column].high))
    shares = (
        f"{mark}{round(100 * share)}" for mark, share in (("<", early), (">", late)) if share >= _LEAST_SHOWN_SHARE
    )
    return f"{number}{''.join(shares)}"


def in_columns(lines: list[str]) -> str:
    """The text, with each row's values under its times."""
    blocks: list[list[str]] = []
    for line in lines:
        if line.startswith(" ") and line.split()[0] != "at":
            blocks[-1].append(line)
        else:
            blocks.append([line])
    text = []
    for block in blocks:
        if not block[0].startswith(" "):
            text += block
            continue
        parts = [line.partition("#") for line in block]
        rows = [content.split() for content, _, _ in parts]
        widths = [max(len(row[at]) for row in rows if at < len(row)) for at in range(len(rows[0]))]
        for row, (_, mark, note) in zip(rows, parts, strict=True):
            text.append("  " + "  ".join(map(str.ljust, row, widths)).rstrip() + f"  #{note}" * bool(mark))
    return "\n".join(text) + "\n"
