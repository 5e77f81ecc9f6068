"""The rule language's tests and numbers, checked and turned into functions of the place where a rule runs."""

from __future__ import annotations

import difflib
import functools
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from lark import Token, Tree

from sonorant.core.descriptions import phone_mask
from sonorant.core.errors import SonorantError
from sonorant.core.hl import Speaker
from sonorant.phonetics.articulation.given_tracks import MEASURES, Measures, changes
from sonorant.phonetics.articulation.sites import ATTRIBUTES, Site

DEEPEST_NESTING = 40
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_LANDMARKS: dict[str, Callable[[Site], float]] = {
    "start": lambda site: site.start,
    "release": lambda site: site.release,
    "stop": lambda site: site.stop,
    "mid": lambda site: (site.start + site.release) / 2,
    "duration": lambda site: site.stop - site.start,
    "closure": lambda site: site.release - site.start,
    "vot": lambda site: site.stop - site.release,
}
_FUNCTIONS = ("min", "max", "limit", "mean", "change", *MEASURES)


class RuleError(SonorantError):
    """A rule file has a mistake, or two of its rules conflict."""


class AbsentError(Exception):
    """A number is asked of something that is not there. A test on it is false."""


@dataclass(slots=True)
class Scope:
    site: Site
    variables: dict[str, float]
    constants: Mapping[str, float]
    measures: Measures


Test = Callable[[Scope], bool]
Number = Callable[[Scope], Any]  # a float, or in `reject` one for each frame
Syntax = Tree[Token]


class Compiler:
    """For one file. It notes which kinds of node and which variables the expressions name."""

    def __init__(self, file_name: str) -> None:
        self.file_name = file_name
        self.kinds: set[str] = set()
        self.variables_read: list[Token] = []
        self.is_by_frame = False

    def fail(self, where: Syntax | Token, message: str) -> NoReturn:
        place = where if isinstance(where, Token) else where.meta
        raise RuleError(f"{self.file_name}:{place.line}:{place.column}: {message}")

    def unknown(self, name: Token, what: str, known: Iterable[str]) -> NoReturn:
        known = list(known)
        by_case = {each.lower(): each for each in known}
        near = difflib.get_close_matches(name[:40].lower(), by_case, 1, 0.7)
        hint = f"; there are {', '.join(known)}" if 0 < len(known) <= 14 else ""
        self.fail(name, f"{name[:40]!r} is not {what}" + (f"; did you mean {by_case[near[0]]}?" if near else hint))

    def test(self, tree: Any, depth: int = 0) -> Test:
        tree, parts = self._enter(tree, depth)
        if tree.data in ("either", "both"):
            tests, join = [self.test(part, depth + 1) for part in parts], any if tree.data == "either" else all
            return lambda scope: join(test(scope) for test in tests)
        if tree.data == "negation":
            denied = self.test(parts[0], depth + 1)
            return lambda scope: not denied(scope)
        if tree.data == "comparison":
            return self._comparison(parts, depth)
        if tree.data == "feature":
            return self._feature(*parts)
        if tree.data == "bundle":
            return self._bundle(parts)
        if tree.data == "has":
            return self._has(parts, depth)
        if tree.data != "kind":
            self.fail(tree, "a test is needed here, such as 'VOI is Y', '[stop]' or 'duration > 40'")
        kind = str(parts[0])
        if not kind.isalpha():
            self.fail(parts[0], f">> tests the rule's own node, so {kind} cannot come before it")
        self.kinds.add(kind)
        return lambda scope: scope.site.is_a(kind)

    def number(self, tree: Any, depth: int = 0) -> Number:
        tree, parts = self._enter(tree, depth)
        if tree.data == "number":
            value = float(parts[0])
            return lambda _: value
        if tree.data == "minus":
            positive = self.number(parts[1], depth + 1)
            return lambda scope: -positive(scope)
        if tree.data == "variable":
            self.variables_read.append(parts[0])
            name = str(parts[0])
            return lambda scope: _found(scope.variables, name)
        if tree.data == "reference":
            return self._reference(parts[:-1], parts[-1])
        if tree.data == "call":
            return self._call(parts, depth)
        if tree.data != "chain":
            self.fail(tree, "a number is needed here, not a test")
        first = self.number(parts[0], depth + 1)
        rest = [(_ARITHMETIC[parts[n]], self.number(parts[n + 1], depth + 1)) for n in range(1, len(parts), 2)]

        def work_out(scope: Scope) -> Any:
            value = first(scope)
            for apply, term in rest:
                value = apply(value, term(scope))
            return value

        return work_out

    def _enter(self, tree: Any, depth: int) -> tuple[Any, list[Any]]:
        while tree.data == "chain" and len(tree.children) == 1:
            tree = tree.children[0]
        if depth > DEEPEST_NESTING:
            self.fail(tree, f"this is nested more than {DEEPEST_NESTING} deep")
        return tree, tree.children

    def _path(self, steps: list[Token]) -> Callable[[Scope], Site | None]:
        moves = []
        for step in steps:
            kind = step.rstrip("+-0123456789")
            if kind == "CNS":
                self.fail(step, "CNS names no one node; use SEG, with a test such as [consonant]")
            moves.append((kind, int(step[len(kind) :] or 0)))

        def follow(scope: Scope) -> Site | None:
            site: Site | None = scope.site
            for kind, offset in moves:
                site = site and site.go(kind, offset)
            return site

        return follow

    def _present(self, steps: list[Token]) -> Callable[[Scope], Site]:
        follow = self._path(steps)

        def find(scope: Scope) -> Site:
            if (site := follow(scope)) is None:
                raise AbsentError(":".join(steps))
            return site

        return find

    def _comparison(self, parts: list[Any], depth: int) -> Test:
        left, right, compare = self.number(parts[0], depth + 1), self.number(parts[2], depth + 1), COMPARISONS[parts[1]]

        def holds(scope: Scope) -> bool:
            try:
                return bool(compare(left(scope), right(scope)))
            except AbsentError:
                return False

        return holds

    def _feature(self, reference: Any, denial: Token | None, token: Token) -> Test:
        *steps, name = reference.children
        if name not in ATTRIBUTES:
            self.unknown(name, "a feature", ATTRIBUTES)
        if not (token in ATTRIBUTES[name] if ATTRIBUTES[name] else token.isdecimal() and len(token) < 10):
            self.unknown(token, f"a value of {name}", ATTRIBUTES[name])
        follow, key, is_wanted = self._path(steps), str(name), denial is None
        value = str(token) if ATTRIBUTES[name] else int(token)
        return lambda scope: ((site := follow(scope)) is not None and site.attributes.get(key) == value) is is_wanted

    def _bundle(self, parts: list[Token]) -> Test:
        try:
            mask = phone_mask(parts[-1][1:-1])
        except ValueError as error:
            self.fail(parts[-1], str(error))
        if not mask:
            self.fail(parts[-1], f"no phone is {parts[-1]}")
        follow = self._path(parts[:-1])
        return lambda scope: bool((site := follow(scope)) and site.phone and mask >> site.phone.index & 1)

    def _has(self, parts: list[Any], depth: int) -> Test:
        kinds = set(self.kinds)
        follow, test = self._path(parts[:-1]), self.test(parts[-1], depth + 1)
        self.kinds = kinds

        def holds(scope: Scope) -> bool:
            site = follow(scope)
            segments = (each for each in site.walk() if each.phone) if site else ()
            return any(test(Scope(each, scope.variables, scope.constants, scope.measures)) for each in segments)

        return holds

    def _reference(self, steps: list[Token], token: Token) -> Number:
        name, find, constants = str(token), self._present(steps), Speaker().numbers
        if name in _LANDMARKS:
            landmark = _LANDMARKS[name]
            return lambda scope: landmark(find(scope))
        if ATTRIBUTES.get(name) == ():
            return lambda scope: _found(find(scope).attributes, name)
        if name in constants and not steps:
            return lambda scope: scope.constants[name]
        if name in MEASURES and self.is_by_frame and not steps:
            return lambda scope: _found(scope.measures.frames, name)[_frames_of(scope.site, scope)]
        if name in MEASURES:
            self.fail(token, f"say where {name} is to be measured, as in {name}(mid) or mean({name})")
        if name in ATTRIBUTES:
            self.fail(token, f"{name} is not a number; test it, as in '{name} is {ATTRIBUTES[name][0]}'")
        return self.unknown(token, "a landmark or a speaker's constant", [*_LANDMARKS, *constants])

    def _call(self, parts: list[Any], depth: int) -> Number:
        *steps, token = (part for part in parts if isinstance(part, Token))
        name, trees = str(token), parts[len(steps) + 1 :]
        if name not in _FUNCTIONS:
            self.unknown(token, "a function", _FUNCTIONS)
        if steps and name != "mean":
            self.fail(steps[0], f"{name}(...) belongs to no node")
        if name not in ("min", "max") and len(trees) != (count := 3 if name == "limit" else 1):
            self.fail(token, f"{name} takes {count} argument{'s' * (count > 1)}, not {len(trees)}")
        if name in ("mean", "change"):
            return self._summary(steps, token, self._enter(trees[0], depth)[0])
        is_by_frame = self.is_by_frame
        self.is_by_frame &= name not in MEASURES
        terms = [self.number(tree, depth + 1) for tree in trees]
        self.is_by_frame = is_by_frame
        least: Any = np.minimum if is_by_frame else min
        most: Any = np.maximum if is_by_frame else max
        if name == "limit":
            return lambda scope: least(most(terms[0](scope), terms[1](scope)), terms[2](scope))
        if name in ("min", "max"):
            return lambda scope: functools.reduce(least if name == "min" else most, [term(scope) for term in terms])

        def measure(scope: Scope) -> float:
            _found(scope.measures.frames, name)
            return scope.measures.at(name, terms[0](scope))

        return measure

    def _summary(self, steps: list[Token], function: Token, argument: Any) -> Number:
        name, find = str(argument.children[0]), self._present(steps)
        if argument.data != "reference" or name not in MEASURES:
            self.fail(argument, f"{function} takes one of {', '.join(MEASURES)}")
        if function == "change" and not self.is_by_frame:
            self.fail(function, "change(...) can be used only in 'reject'")

        def summarize(scope: Scope) -> Any:
            values, site = _found(scope.measures.frames, name), find(scope)
            frames = _frames_of(site, scope)
            if function == "change":
                return changes(values[frames])
            return float(values[frames].mean()) if frames.stop > frames.start else scope.measures.at(name, site.start)

        return summarize


def _frames_of(site: Site, scope: Scope) -> slice:
    return scope.measures.span(site.start, site.stop)


def _found(table: Mapping[str, Any], name: str) -> Any:
    if name not in table:
        raise AbsentError(name)
    return table[name]
