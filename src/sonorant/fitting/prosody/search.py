"""Linear least squares with a prior, and a greedy search for the descriptions that are worth a rule."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from sonorant.core.descriptions import STRUCTURE, Description, phone_mask
from sonorant.core.phones import PAUSE, PHONES
from sonorant.prosody.contexts import Fields, parse_prosodic
from sonorant.prosody.facts import FACTS

Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]

_CLASSES = (
    "vowel", "consonant", "obstruent", "sonorant consonant", "stop", "fricative", "nasal", "liquid", "glide",
    "strident", "consonant -voiced", "obstruent voiced", "stop voiced", "stop -voiced", "fricative voiced",
    "fricative -voiced", "labial", "alveolar", "velar", "palatal", "pause", "long", "vowel -long", "reduced",
    "close", "open", "front", "round", "to_rhotic",
)  # fmt: skip
_VOWEL_CLASSES = ("long", "-long", "reduced", "close", "open", "front", "round")
_TERM = re.compile(r"(\w*)\[([^]]*)\]|(\S+)")
_MOST_TERMS = 3
_LEAST_CASES = 15
_LEAST_NARROWING = 0.15  # a term that shuts out fewer of a rule's cases than this only fits noise
_SHORTLIST = 400
_SINGLE_TERM_FAVOUR = 10  # so that a plain rule is always tried beside its narrower forms
_FOLDS = 5
_PER_TERM = 0.8  # each further term must earn its place
_LEAST_GAIN = 10.0  # in residual variances: over three standard errors, since thousands of candidates are tried


def solve(design: Floats, weights: Floats, residual: Floats, precision: Floats, from_prior: Floats) -> Floats:
    """The step that best explains `residual`, for parameters that now stand `from_prior` away from their priors."""
    weighted = design * weights.astype(design.dtype)[:, None]
    gram = (weighted.T @ design).astype(np.float64) + np.diag(precision)
    pull = weighted.T @ residual.astype(design.dtype) - precision[:, None] * from_prior
    return np.asarray(linalg.solve(gram, pull, assume_a="pos"))


def robust_weights(sizes: Floats, limit: float) -> Floats:
    """Huber's weights, which keep a misplaced boundary or an octave error from counting for much."""
    return np.asarray(limit / np.maximum(sizes, limit))


class RuleSearch:
    """Holds the rules so far, as descriptions of a set of cases, and proposes more."""

    def __init__(
        self, contexts: Sequence[Fields], sentences: Sequence[int], names: Sequence[str], *, by_phone: bool = True
    ) -> None:
        self._contexts = np.array(contexts, dtype=np.int64).reshape(-1, 5)
        self._folds = np.equal.outer(np.arange(_FOLDS), np.array(sentences) % _FOLDS).astype(np.float32)
        self.names = list(names)
        self._given_count = len(names)
        self._columns = [self._matches(parse_prosodic(name)) for name in names]
        terms = [
            f"{slot}[{bundle}]"
            for slot in ("", "prev", "next")
            for bundle in (*_CLASSES, *(PHONES if by_phone else ()))
        ]
        terms += [f"voc[{bundle}]" for bundle in _VOWEL_CLASSES]
        terms += [sign + fact for fact in (*STRUCTURE, *FACTS) for sign in ("", "-")]
        distinct: dict[bytes, tuple[str, Flags]] = {}
        for term in terms:
            column = self._matches(parse_prosodic(term))
            if _LEAST_CASES <= column.sum() <= len(column) - _LEAST_CASES:
                distinct.setdefault(np.packbits(column).tobytes(), (term, column))
        self._terms = [term for term, _ in distinct.values()]
        self._term_rows = np.array([column for _, column in distinct.values()]).reshape(-1, len(self._contexts))
        self._term_matrix = np.ascontiguousarray(self._term_rows.T, dtype=np.float32)

    @property
    def design(self) -> Floats:
        """Cases by rules: 1 where the rule applies."""
        return np.array(self._columns, dtype=np.float32).reshape(-1, len(self._contexts)).T

    def grow(
        self, design: Floats, precision: Floats, weights: Floats, residual: Floats, ridge: float, count: int
    ) -> int:
        """Add up to `count` rules, each of which lowers the error on sentences held out from its estimate.

        `design` and `precision` describe all that is already fitted; `ridge` is a new rule's precision.
        """
        names, columns = self._shortlist(weights, residual, ridge) if self._terms else ([], [])
        if not names:
            return 0
        root = np.sqrt(weights).astype(np.float32)[:, None]
        known, new, error = design * root, np.array(columns).T * root, (residual * root).astype(np.float32)
        # What the present parameters could do for themselves is no credit to a new rule.
        gram = (known.T @ known).astype(np.float64) + np.diag(precision)
        overlap = linalg.solve(gram, known.T @ new, assume_a="pos")
        shift = (overlap * np.sqrt(precision)[:, None]).astype(np.float32)
        new -= known @ overlap.astype(np.float32)
        among = (new.T @ new + shift.T @ shift).astype(np.float64) + ridge * np.eye(len(names))
        pulls = np.array([new.T @ (error * fold[:, None]) for fold in self._folds], dtype=np.float64)
        shares = self._folds @ (new * new)
        shares /= shares.sum(axis=0) + ridge
        least_gain = _LEAST_GAIN * float((error**2).sum()) / np.count_nonzero(weights)
        lengths = np.array([_term_count(name) for name in names])
        added = 0
        while added < count:
            sizes, totals = np.maximum(np.diag(among), ridge), pulls.sum(axis=0)
            held_in = (totals - pulls) / (sizes * (1 - shares))[..., None]
            held_out_gain = (2 * held_in * pulls - held_in**2 * (sizes * shares)[..., None]).sum(axis=(0, 2))
            merit = held_out_gain * _PER_TERM ** (lengths - 1) - least_gain
            best = int(merit.argmax())
            if merit[best] <= 0:
                break
            self.names.append(names[best])
            self._columns.append(columns[best])
            added += 1
            along = among[best] / among[best, best]
            pulls -= along[None, :, None] * pulls[:, best : best + 1]
            among -= np.outer(along, among[best])
        return added

    def prune(self, design: Floats, precision: Floats, weights: Floats, residual: Floats, values: Floats) -> Flags:
        """Drop the found rules that later ones have made idle, and say which of the rules stay.

        The rules are the last columns of `design`; `values` has a row for each of its columns.
        """
        known = design * np.sqrt(weights).astype(np.float32)[:, None]
        covariance = linalg.inv((known.T @ known).astype(np.float64) + np.diag(precision))
        least_gain = _LEAST_GAIN * float(weights @ (residual**2).sum(axis=1)) / len(weights)
        first = len(precision) - len(self.names) + self._given_count
        covariance, values = covariance[first:, first:], values[first:].copy()
        stays = np.ones(len(values), dtype=bool)
        while stays.any():
            loss = np.where(stays, (values**2).sum(axis=1) / np.maximum(np.diag(covariance), 1e-12), np.inf)
            idlest = int(loss.argmin())
            if loss[idlest] >= least_gain:
                break
            stays[idlest] = False
            along = covariance[idlest] / covariance[idlest, idlest]
            values -= np.outer(along, values[idlest])
            covariance = covariance - np.outer(along, covariance[idlest])
        stays = np.append(np.ones(self._given_count, dtype=bool), stays)
        self.names, self._columns = list(compress(self.names, stays)), list(compress(self._columns, stays))
        return stays

    def _shortlist(self, weights: Floats, residual: Floats, ridge: float) -> tuple[list[str], list[Flags]]:
        """The terms, pairs of terms, and rules with one more term, that best split the residual."""
        extensible = [number for number, name in enumerate(self.names) if _term_count(name) < _MOST_TERMS]
        parents = ["", *self._terms, *(self.names[number] for number in extensible)]
        rows = np.vstack(
            [np.ones(len(weights), bool), self._term_rows, *(self._columns[number] for number in extensible)]
        )
        matrix = sparse.csr_array(rows).astype(np.float32)
        weight = weights.astype(np.float32)
        mass, whole_mass = matrix.multiply(weight).tocsr() @ self._term_matrix, (matrix @ weight)[:, None] + 1e-9
        gain = np.zeros(mass.shape)
        for column in residual.T:
            weighted = (weights * column).astype(np.float32)
            pull = matrix.multiply(weighted).tocsr() @ self._term_matrix
            gain += (pull - mass / whole_mass * (matrix @ weighted)[:, None]) ** 2
        gain /= np.maximum(mass * (1 - mass / whole_mass), 0) + ridge
        is_narrower = mass < (1 - _LEAST_NARROWING) * np.minimum(whole_mass, mass[0])
        gain[1:] *= is_narrower[1:]
        gain[0] *= _SINGLE_TERM_FAVOUR
        seen = {np.packbits(column).tobytes() for column in self._columns}
        names: list[str] = []
        columns: list[Flags] = []
        for place in np.argsort(-gain, axis=None, kind="stable")[: 8 * _SHORTLIST].tolist():
            parent, term = divmod(place, len(self._terms))
            column = rows[parent] & self._term_rows[term]
            key = np.packbits(column).tobytes()
            if gain[parent, term] > 0 and key not in seen and np.count_nonzero(column) >= _LEAST_CASES:
                seen.add(key)
                names.append(_joined(parents[parent], self._terms[term]))
                columns.append(column)
                if len(names) == _SHORTLIST:
                    break
        return names, columns

    def _matches(self, description: Description) -> Flags:
        found: Flags = self._contexts[:, 4] & (description.required | description.forbidden) == description.required
        for slot in range(4):
            allowed = np.array([description[slot] >> index & 1 for index in range(PAUSE.index + 1)], dtype=bool)
            found &= allowed[self._contexts[:, slot]]
        return found


def _term_count(name: str) -> int:
    return len(_TERM.findall(name))


def _joined(name: str, term: str) -> str:
    """One description of both, in the usual order: the segment, its neighbours, then facts of structure."""
    bundles: dict[str, str] = {}
    facts = []
    for slot, bundle, fact in _TERM.findall(f"{name} {term}"):
        if fact:
            facts.append(fact)
            continue
        other = bundles.get(slot, bundle)
        both = " ".join(dict.fromkeys(f"{other} {bundle}".split()))
        bundles[slot] = next(simplest for simplest in (bundle, other, both) if phone_mask(simplest) == phone_mask(both))
    slots = [f"{slot}[{bundles[slot]}]" for slot in ("", "prev", "next", "voc") if slot in bundles]
    return " ".join(slots + sorted(facts, key=lambda fact: fact.lstrip("-")))
