"""Reading a file of articulation rules. docs/articulation-rules.md describes the language."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import lark

from sonorant.core.hl import HL_COLUMN
from sonorant.formats.limited import read_limited_file
from sonorant.phonetics.articulation.expressions import (
    COMPARISONS,
    DEEPEST_NESTING,
    Compiler,
    Number,
    RuleError,
    Syntax,
    Test,
)
from sonorant.phonetics.articulation.given_tracks import COPYABLE
from sonorant.phonetics.articulation.sites import SEGMENT_KINDS

STANDARD = Path(__file__).parent / "standard.procsy"
LIMIT_MB = 1
FORMAT_VERSION = 1
_DESCRIBED = {
    "NAME": "a name", "NUMBER": "a number", "VARIABLE": "a $variable", "STEP": "a node", "BUNDLE": "a [bundle]",
    "COMPARISON": "a comparison",
}  # fmt: skip


class Set(NamedTuple):
    line: int
    parameter: str
    time: Number
    value: Number
    approach: tuple[Number, Number] | None  # a value and a slope
    departure: tuple[Number, Number] | None


class Let(NamedTuple):
    line: int
    variable: str
    value: Number


class Copy(NamedTuple):
    line: int
    parameters: tuple[str, ...]
    span: tuple[Number, Number] | None


class Reject(NamedTuple):
    line: int
    parameters: tuple[str, ...]
    is_wrong: Number


class Branch(NamedTuple):
    line: int
    test: Test | None  # None is "else"
    body: list[Statement]


class If(NamedTuple):
    line: int
    branches: list[Branch]


Statement = Set | Let | Copy | Reject | If


@dataclass(slots=True, eq=False)
class Rule:
    name: str
    file_name: str
    line: int
    kinds: frozenset[str] = SEGMENT_KINDS  # of the nodes at which it runs
    body: list[Statement] = field(default_factory=list)
    variables: set[str] = field(default_factory=set)  # those that it sets

    def label(self, line: int) -> str:
        return f"{self.file_name}:{line}: {self.name}"


Rules = tuple[Rule, ...]


def load_rules(path: str | os.PathLike[str] | None = None, off: Collection[str] = ()) -> Rules:
    """The rules of a file, or the standard ones, less those named in `off`."""
    if path is not None and not isinstance(path, str | os.PathLike):
        raise RuleError(f"rules are given as a file's name, not as {type(path).__name__}")
    rules = _standard_rules() if path is None else parse_rules(read_limited_file(path, LIMIT_MB), os.fspath(path))
    off = [off] if isinstance(off, str) else off
    names = [rule.name for rule in rules]
    for name in off:
        if name not in names:
            raise RuleError(f"no rule is named {name!r}; there are {', '.join(names)}")
    return tuple(rule for rule in rules if rule.name not in off)


@functools.cache
def _standard_rules() -> Rules:
    return parse_rules(STANDARD.read_text(encoding="utf-8"), STANDARD.name)


@functools.cache
def _parser() -> lark.Lark:
    grammar = (Path(__file__).parent / "grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", propagate_positions=True)


@functools.lru_cache(maxsize=8)
def parse_rules(text: str, file_name: str) -> Rules:
    text = re.sub(r"\r\n?", "\n", text).replace("\N{MINUS SIGN}", "-")
    # The version is read first, because a later language may not parse.
    version = re.search(r"^[ \t]*[#;][ \t]*sonorant procsy[ \t]+(\d{1,9})", text, re.IGNORECASE | re.MULTILINE)
    if version and int(version[1]) > FORMAT_VERSION:
        line = text.count("\n", 0, version.start()) + 1
        raise RuleError(
            f"{file_name}:{line}: version {version[1]} needs a newer Sonorant; this one reads version {FORMAT_VERSION}"
        )
    try:
        tree = _parser().parse(text)
    except lark.UnexpectedInput as error:
        raise RuleError(f"{file_name}:{error.line}:{error.column}: {_explain(error)}") from None
    reader = _Reader(file_name)
    for clause in tree.children:
        reader.read(clause)
    return reader.finish()


def _explain(error: Any) -> str:
    if isinstance(error, lark.UnexpectedCharacters):
        return f"{error.char!r} has no meaning here"
    found = "the file ends" if error.token.type == "$END" else f"found {str(error.token)[:30]!r}"
    names = (error.accepts or error.expected) - {"$END"}
    if "SET" in names:
        return f"{found} where a statement or ';;' should be"
    wanted = sorted(_DESCRIBED.get(name) or f"'{_parser().get_terminal(name).pattern.value}'" for name in names)
    return f"{found} where there should be {' or '.join(wanted)}"


class _Reader:
    """Nests the parser's flat clauses into rules."""

    def __init__(self, file_name: str) -> None:
        self._compiler = Compiler(file_name)
        self._rules: dict[str, Rule] = {}
        self._rule: Rule | None = None
        self._opening: Any = None
        self._open: list[If] = []

    def read(self, clause: Any) -> None:
        compiler, kind = self._compiler, clause.data
        if kind in ("include", "header") and self._rule:
            compiler.fail(clause, f"the rule that starts on line {self._rule.line} needs ';;' at its end")
        if kind == "include":
            if clause.children[0] != "standard":
                compiler.fail(clause.children[0], "only 'standard' can be included")
            for rule in _standard_rules():
                self._add(rule, clause)
        elif kind == "end":
            self._end_rule()
        elif kind == "header":
            self._start_rule(str(clause.children[0]), clause)
        elif kind in ("elif", "else", "fi"):
            self._continue_if(clause)
        else:
            rule = self._rule or self._start_rule(self._name_for(clause), clause)
            statement = self._statement(clause, rule)
            (self._open[-1].branches[-1].body if self._open else rule.body).append(statement)
            if isinstance(statement, If):
                self._open.append(statement)
                if len(self._open) > DEEPEST_NESTING:
                    compiler.fail(clause, f"this is nested more than {DEEPEST_NESTING} deep")

    def finish(self) -> Rules:
        if self._rule:
            self._compiler.fail(self._opening, "this rule needs ';;' at its end")
        if not self._rules:
            raise RuleError(f"{self._compiler.file_name}: there are no rules in it")
        known = sorted({variable for rule in self._rules.values() for variable in rule.variables})
        for variable in self._compiler.variables_read:
            if variable not in known:
                self._compiler.unknown(variable, "set by any rule", known)
        return tuple(self._rules.values())

    def _name_for(self, clause: Syntax) -> str:
        name = f"line_{clause.meta.line}"
        return f"{name}_{clause.meta.column}" if name in self._rules else name

    def _add(self, rule: Rule, clause: Syntax) -> None:
        if (other := self._rules.get(rule.name)) is not None:
            self._compiler.fail(clause, f"a rule is already named {rule.name}, at {other.file_name}:{other.line}")
        self._rules[rule.name] = rule

    def _start_rule(self, name: str, clause: Syntax) -> Rule:
        self._rule, self._opening = Rule(name, self._compiler.file_name, clause.meta.line), clause
        self._compiler.kinds = set()
        self._add(self._rule, clause)
        return self._rule

    def _end_rule(self) -> None:
        if self._rule and (named := self._compiler.kinds):
            on_segments = SEGMENT_KINDS if named & {"SEG", *SEGMENT_KINDS} else frozenset()
            self._rule.kinds = on_segments | named
        self._rule, self._open = None, []

    def _continue_if(self, clause: Any) -> None:
        if not self._open:
            self._compiler.fail(clause, f"'{clause.data}' has no 'if'")
        branches = self._open[-1].branches
        if clause.data == "fi":
            self._open.pop()
        elif branches[-1].test is None:
            self._compiler.fail(clause, f"'{clause.data}' cannot follow 'else'")
        else:
            test = self._compiler.test(clause.children[0]) if clause.children else None
            branches.append(Branch(clause.meta.line, test, []))

    def _statement(self, clause: Any, rule: Rule) -> Statement:
        compiler, line, parts = self._compiler, clause.meta.line, clause.children

        def pair(trees: list[Any]) -> tuple[Number, Number]:
            return compiler.number(trees[0]), compiler.number(trees[1])

        if clause.data == "if":
            return If(line, [Branch(line, compiler.test(parts[0]), [])])
        if clause.data == "let":
            rule.variables.add(str(parts[0]))
            return Let(line, str(parts[0]), compiler.number(parts[1]))
        if clause.data == "set":
            if parts[0] not in HL_COLUMN:
                compiler.unknown(parts[0], "an HL parameter", HL_COLUMN)
            approach, departure = (pair(ramp.children) if ramp else None for ramp in parts[3:])
            return Set(line, str(parts[0]), *pair(parts[1:3]), approach, departure)
        for name in parts[0].children:
            if name not in COPYABLE:
                compiler.unknown(name, "something that can be copied", COPYABLE)
        names = tuple(map(str, parts[0].children))
        if clause.data == "copy":
            return Copy(line, names, pair(parts[1:]) if parts[1] else None)
        compiler.is_by_frame = True
        (left, right), compare = pair(parts[1::2]), COMPARISONS[parts[2]]
        compiler.is_by_frame = False
        return Reject(line, names, lambda scope: compare(left(scope), right(scope)))
