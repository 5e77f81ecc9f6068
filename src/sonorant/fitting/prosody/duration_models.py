"""The duration rules and the table of releases as functions of their numbers, with derivatives.

Parameters are logarithms, or logits for fractions, so that any step leaves them valid.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, logit

from sonorant.core.phones import PHONES, Phone
from sonorant.fitting.prosody.least_squares import Floats
from sonorant.prosody.duration_clauses import AFTER_ASPIRATION, CLAUSES, LOW_MINIMUM, RELEASE_KINDS, WEAKENED
from sonorant.prosody.duration_rules import DurationRules

_EDGE = 0.05  # a fraction starts at least this far from 0 and 1, where its logit could not move
_ASPIRATION_UNIT_MS = 50.0

# How far a speaker is expected to lie from the base voice, as standard deviations of the parameters
_TEMPO_SD, _ROW_SD, _MINIMUM_SD, _CLAUSE_SD, _FRACTION_SD, _ASPIRATION_SD, _RELEASE_SD = (
    0.5,
    0.2,
    0.6,
    0.2,
    0.6,
    0.5,
    0.3,
)


def _logit(fraction: float) -> float:
    return float(logit(np.clip(fraction, _EDGE, 1 - _EDGE)))


class MitalkModel:
    """Parameters: the tempo of vowels and of consonants, each row's inherent and minimum, the clauses, three more."""

    def __init__(self, base: DurationRules, rows: Sequence[str], clauses: Sequence[int]) -> None:
        self._symbols = list(base.inherent_ms)
        self._rows = np.array([self._symbols.index(row) for row in rows], dtype=np.int64)
        self._row_tempo = np.array([0 if s in PHONES and PHONES[s].is_vowel else 1 for s in self._symbols])
        bits = np.array(clauses, dtype=np.int64)
        self._applies = (bits[:, None] >> np.arange(len(CLAUSES)) & 1).astype(bool)
        self._is_weakened = self._applies & (bits & WEAKENED > 0)[:, None] & (np.array(list(CLAUSES.values())) == 9)
        self._is_low, self._is_aspirated = bits & LOW_MINIMUM > 0, bits & AFTER_ASPIRATION > 0
        parts = [
            ([0.0, 0.0], _TEMPO_SD),
            ([np.log(inherent) for inherent, _ in base.inherent_ms.values()], _ROW_SD),
            ([_logit(least / inherent) for inherent, least in base.inherent_ms.values()], _MINIMUM_SD),
            (list(np.log(base.factors)), _CLAUSE_SD),
            ([_logit(base.unstressed_minimum), _logit(base.weakened_postvocalic)], _FRACTION_SD),
            ([base.after_aspiration_ms / _ASPIRATION_UNIT_MS], _ASPIRATION_SD),
        ]
        self.prior = np.concatenate([values for values, _ in parts])
        self.precision = np.concatenate([np.full(len(values), sd**-2.0) for values, sd in parts])
        self._starts = np.cumsum([len(values) for values, _ in parts])[:-1]

    def _unpack(self, parameters: Floats) -> tuple[Floats, Floats, Floats, float, float, float]:
        tempo, inherent, share, factors, fractions, aspiration = np.split(parameters, self._starts)
        low, weakened = expit(fractions)
        aspiration_ms = float(np.clip(aspiration[0] * _ASPIRATION_UNIT_MS, -50, 200))
        return np.exp(inherent + tempo[self._row_tempo]), expit(share), np.exp(factors), low, weakened, aspiration_ms

    def predict(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Milliseconds, and the derivatives of their logarithms."""
        inherents_ms, shares, factors, low, weakened, aspiration_ms = self._unpack(parameters)
        inherent_ms, share = inherents_ms[self._rows], shares[self._rows]
        minimum_ms = inherent_ms * share * np.where(self._is_low, low, 1)
        softened = 1 + weakened * (factors - 1)
        percent = np.exp(self._applies @ np.log(factors) + self._is_weakened @ np.log(softened / factors))
        stretch_ms = (inherent_ms - minimum_ms) * percent
        plain_ms = minimum_ms + stretch_ms
        duration_ms = np.maximum(plain_ms + aspiration_ms * self._is_aspirated, plain_ms / 2)

        slopes = np.zeros((len(duration_ms), len(parameters)), dtype=np.float32)
        cases, (at_inherent, at_share, at_factors, at_fractions, _) = np.arange(len(duration_ms)), self._starts
        slopes[cases, self._row_tempo[self._rows]] = slopes[cases, at_inherent + self._rows] = plain_ms
        slopes[cases, at_share + self._rows] = (1 - percent) * minimum_ms * (1 - share)
        of_factor = np.where(self._is_weakened, weakened * factors / softened, self._applies)
        slopes[:, at_factors:at_fractions] = stretch_ms[:, None] * of_factor
        slopes[:, at_fractions] = (1 - percent) * minimum_ms * (1 - low) * self._is_low
        slopes[:, at_fractions + 1] = (
            stretch_ms * (self._is_weakened @ ((factors - 1) / softened)) * weakened * (1 - weakened)
        )
        slopes[:, -1] = _ASPIRATION_UNIT_MS * self._is_aspirated
        slopes /= duration_ms[:, None]
        return duration_ms, slopes

    def tables(self, parameters: Floats) -> tuple[dict[str, float], dict[str, tuple[float, float]]]:
        """The sections `[rules]` and `[inherent_ms]`."""
        inherents_ms, shares, factors, low, weakened, aspiration_ms = self._unpack(parameters)
        rules = dict(zip(CLAUSES, np.clip(100 * factors, 1, 1000).tolist(), strict=True))
        rules |= {"unstressed_minimum": max(100 * low, 1), "weakened_postvocalic": 100 * weakened}
        rules |= {"after_aspiration_ms": aspiration_ms, "round_up_ms": 0}
        inherents_ms = np.clip(inherents_ms, 5, 2000)
        pairs = zip(inherents_ms.tolist(), np.maximum(inherents_ms * shares, 1).tolist(), strict=True)
        return rules, dict(zip(self._symbols, pairs, strict=True))


class ReleaseModel:
    """Parameters: a factor for each stop, one for each kind of release, and one for each cell of the table."""

    def __init__(self, base: DurationRules, phones: Sequence[Phone], kinds: Sequence[int]) -> None:
        self._phones = list(base.release_ms)
        self._base_ms = np.maximum(np.array(list(base.release_ms.values())), 2).ravel()
        stop_count, kind_count = len(self._phones), len(RELEASE_KINDS)
        of_stop, of_kind = (
            np.repeat(np.eye(stop_count), kind_count, axis=0),
            np.tile(np.eye(kind_count), (stop_count, 1)),
        )
        self._cell_slopes = np.hstack([of_stop, of_kind, np.eye(len(self._base_ms))]).astype(np.float32)
        cells = [self._phones.index(phone) * kind_count + kind for phone, kind in zip(phones, kinds, strict=True)]
        self._cells = np.array(cells, dtype=np.int64)
        self.prior = np.zeros(self._cell_slopes.shape[1])
        self.precision = np.full(len(self.prior), _RELEASE_SD**-2.0)

    def predict(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Milliseconds, and the derivatives of their logarithms."""
        return self._table_ms(parameters)[self._cells], self._cell_slopes[self._cells]

    def table(self, parameters: Floats) -> dict[str, list[float]]:
        """The section `[release_ms]`."""
        rows = np.clip(self._table_ms(parameters), 2, 500).reshape(len(self._phones), -1).tolist()
        return {phone.symbol: row for phone, row in zip(self._phones, rows, strict=True)}

    def _table_ms(self, parameters: Floats) -> Floats:
        return np.asarray(self._base_ms * np.exp(self._cell_slopes @ parameters))
