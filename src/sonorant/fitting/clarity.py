"""Turns the speaker's average speech into clear speech, in the same way for every speaker.

An average is blunter than any one token, and a reader lets the edges of a phrase fade. A screen
reader's user hears mostly single words, which are all edge and have no context to help them.
"""

import re
from pathlib import Path

import numpy as np

from sonorant.fitting.model import Model
from sonorant.fitting.tape import Floats
from sonorant.fitting.template import CLEAR_FILE, SKELETONS

_NARROWED, _NARROWING = ("B2", "B3", "B4", "B5"), 0.78
_CONTRASTED, _CONTRAST = ("F2", "F3"), 1.4
_RIVALS = (("P", "T", "K"), ("B", "D", "G"), ("M", "N", "NG"), ("F", "TH"), ("V", "DH"))  # apart only in place
_MAN_F3_HZ = 2600
_FORMANT_ROW = re.compile(r"(?m)^( F[1-3] )(.*)")
_HZ = re.compile(r"(?<![<>\d])\d+")  # a share follows "<" or ">"


def sharpen(model: Model, amount: float = 1.0) -> None:
    """Narrow the bandwidths, and move the codas' loci away from their rivals'. An `amount` of -1 undoes it."""
    for numbers in model.groups:
        for p, name in enumerate(numbers.names):
            if name in _NARROWED:
                numbers.table[0, :, p] *= _NARROWING**amount
                numbers.shifts[:, :, p] *= _NARROWING**amount
            for rivals in _RIVALS if name in _CONTRASTED else ():
                cells = np.r_[tuple(numbers.cells_of(_index(f"coda [{symbol}]")) for symbol in rivals)]
                intercepts, shares = numbers.table[:2, cells, p].reshape(2, len(rivals), -1)
                values = intercepts + shares * np.median(_vowel_values(model, name))
                numbers.table[0, cells, p] += (_CONTRAST**amount - 1) * (values - values.mean(axis=0)).ravel()


def clear_statements(model: Model) -> str:
    """The statements that are not fitted, with their formants moved to the size of the speaker."""
    factor = float(np.median(_vowel_values(model, "F3"))) / _MAN_F3_HZ

    def scaled(row: re.Match[str]) -> str:
        return row[1] + _HZ.sub(lambda hz: str(5 * round(int(hz[0]) * factor / 5)), row[2])

    return _FORMANT_ROW.sub(scaled, Path(__file__).with_name(CLEAR_FILE).read_text(encoding="utf-8"))


def _index(heading: str) -> int:
    return [skeleton.heading for skeleton in SKELETONS].index(heading)


def _vowel_values(model: Model, name: str) -> Floats:
    numbers = next(numbers for numbers in model.groups if name in numbers.names)
    nuclei = [numbers.cells_of(at) for at, s in enumerate(SKELETONS) if s.kind == "nucleus"]
    return np.concatenate([numbers.table[0, cells, numbers.names.index(name)] for cells in nuclei])
