"""Read J-trees from their notation. A mistake is reported by line and column."""

import functools
import re
from pathlib import Path
from typing import Any, NoReturn

import lark

from sonorant.core.errors import SonorantError
from sonorant.core.junction_trees import CATEGORIES, CONJUNCTION, J_FEATURES, JNode, Reading, Token
from sonorant.prosody.junction.writer import FORMAT_VERSION
from sonorant.prosody.junction_options import option_codes, option_limits

DEEPEST = 100  # brackets inside brackets
LONGEST = 1_000_000  # characters

_OPERATORS = ("ADJUNCTION", "SUBJUNCTION", "CONJUNCTION")
_CLOSERS = {"(": ")", "{": "}"}


@functools.cache
def _parser() -> lark.Lark:
    grammar = (Path(__file__).parent / "notation.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer="basic")


def read_trees(notation: str, name: str = "tree") -> list[Reading]:
    """Each tree with its options. Terminals have their tokens, and as yet no words. `name` is for messages."""
    if len(notation) > LONGEST:
        raise SonorantError(f"{name}: is over the limit of {LONGEST:,} characters; split it into parts")
    return _Reader(notation, name).read()


class _Reader:
    def __init__(self, notation: str, name: str) -> None:
        self._notation = " " + notation[1:] if notation.startswith("\ufeff") else notation
        self._name = name
        self._code = ""
        self._numbers: dict[str, float] = {}

    def read(self) -> list[Reading]:
        readings = []
        for part in self._parse().children:
            if isinstance(part, lark.Token):
                self._obey(part)
                continue
            top = self._node(part.children[0])
            if top.is_subordinate:
                self._fail(_start(part), "the top of a tree cannot be subordinate: use ( ) for { }")
            readings.append(Reading([], top, option_code=self._code, option_numbers=dict(self._numbers)))
        if not readings:
            self._fail(len(self._notation), "there is no tree; one looks like: John + (buys + rice)")
        return readings

    def _parse(self) -> Any:
        """Follow the brackets while parsing, to limit their depth and to say which one is open."""
        parser: Any = _parser().parse_interactive(self._notation)
        opened: list[lark.Token] = []
        last = None
        try:
            for token in parser.iter_parse():  # each token is fed after it is yielded
                if last is not None:
                    self._follow(last, opened)
                last = token
            if last is not None:
                self._follow(last, opened)
            return parser.feed_eof(last)
        except lark.UnexpectedCharacters as error:
            self._fail(error.pos_in_stream or 0, _stray(error.char))
        except lark.UnexpectedToken as error:
            self._explain(error, opened)

    def _follow(self, token: lark.Token, opened: list[lark.Token]) -> None:
        if token.type.startswith("OPEN"):
            opened.append(token)
            if len(opened) > DEEPEST:
                self._fail(_start(token), f"brackets nest more than {DEEPEST} deep")
        elif token.type.startswith("_CLOSE") and opened:
            opened.pop()

    def _explain(self, error: lark.UnexpectedToken, opened: list[lark.Token]) -> NoReturn:
        token, kind = error.token, error.token.type
        at = len(self._notation.rstrip()) if kind == "$END" else _start(token)
        found = "the end" if kind == "$END" else repr(str(token)[:30])
        if "OPEN" in error.expected:
            self._fail(at, f"expected words or a bracket, not {found}")
        if kind in _OPERATORS:
            self._fail(at, f"{found} is a second junction: put brackets around one of the two")
        if opened and kind in ("$END", "_END"):
            self._fail(_start(opened[-1]), f"{str(opened[-1])!r} is never closed")
        if kind.startswith("_CLOSE"):
            wanted = f"expected {_CLOSERS[opened[-1][-1]]!r}, not {found}" if opened else f"{found} closes nothing"
            self._fail(at, wanted)
        self._fail(at, f"expected +, & or *, or ; to end the tree, before {found}")

    def _node(self, tree: Any) -> JNode:
        parts = tree.children
        if tree.data == "terminal":
            quotes = [int(part.type == "QUOTED") for part in parts]
            spelled = zip(parts, quotes, strict=True)
            return JNode(tokens=[Token(part[cut : len(part) - cut], _start(part) + cut) for part, cut in spelled])
        if tree.data == "operand":
            node = self._node(parts[0])
            if len(parts) > 1:
                node.features |= self._features(parts[1])
            return node
        if tree.data == "bracketed":
            node, category = self._node(parts[1]), parts[0][:-1]
            if category and category not in CATEGORIES:
                self._fail(_start(parts[0]), f"{category} is no category; they are {', '.join(CATEGORIES)}")
            node.category = category or node.category
            node.is_subordinate = node.is_subordinate or parts[0].endswith("{")
            return node
        return self._junction([self._node(part) for part in parts[::2]], parts[1::2])

    def _junction(self, operands: list[JNode], operators: list[lark.Token]) -> JNode:
        first = operators[0]
        subordinates = sum(operand.is_subordinate for operand in operands)
        if subordinates > (first.type == "SUBJUNCTION"):
            self._fail(_start(first), "a subordinate tree in { } must be joined by * to a primary operand")
        if len(first) == 3 and first.type == "SUBJUNCTION" and first != ".*.":
            self._fail(_start(first), f"{str(first)!r} is no subjunction; only .*. has a mark on both sides")
        if first.type != "CONJUNCTION":
            return JNode(operator=str(first), operands=operands)
        for operator, operand in zip(operators, operands[1:], strict=True):
            if operator[1:]:
                operand.conjunction = JNode(tokens=[Token(operator[1:], _start(operator) + 1)])
        return JNode(operator=CONJUNCTION, operands=operands)

    def _features(self, token: lark.Token) -> set[str]:
        features = set()
        for found in re.finditer(r"[^\s,+\[\]]+", token):
            if found[0].lower() not in J_FEATURES:
                known = ", ".join(J_FEATURES)
                self._fail(_start(token) + found.start(), f"{found[0][:30]!r} is no feature; they are {known}")
            features.add(found[0].lower())
        return features

    def _obey(self, directive: lark.Token) -> None:
        at = _start(directive)
        version = re.fullmatch(r"%junction\s+([1-9][0-9]{0,8})\s*", directive)
        if version and int(version[1]) > FORMAT_VERSION:
            self._fail(at, f"version {version[1]} needs a newer Sonorant; this one reads version {FORMAT_VERSION}")
        if version:
            return
        if not re.match(r"%option\s+\S", directive):
            self._fail(at, f"a line that starts with % is '%junction {FORMAT_VERSION}', or %option and its options")
        for found in list(re.finditer(r"([^\s=]+)(?:\s*=\s*(\S*))?", directive))[1:]:
            if found[2] is not None:
                self._numbers[found[1]] = self._number(found[1], found[2], at + found.start())
            elif found[1] in option_codes():
                self._code, self._numbers = found[1], {}
            else:
                codes = ", ".join(option_codes())
                self._fail(at + found.start(), f"{found[1][:30]!r} is no option code; they are {codes}")
        if self._numbers.get("lowest_hz", 0) > self._numbers.get("highest_hz", 1e9):
            self._fail(at, "lowest_hz is above highest_hz")

    def _number(self, key: str, value: str, at: int) -> float:
        if key not in option_limits():
            self._fail(at, f"{key[:30]!r} is no option; see Option codes in docs/intonation.md")
        low, high = option_limits()[key]
        if not re.fullmatch(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)", value[:100]) or len(value) > 100:
            self._fail(at, f"{key} must be a number, not {value[:30]!r}")
        if not low <= float(value) <= high:
            self._fail(at, f"{key} must be from {low:g} to {high:g}, not {value[:30]}")
        return float(value)

    def _fail(self, at: int, message: str) -> NoReturn:
        lines = re.split(r"\r\n|\r|\n", self._notation[:at])
        raise SonorantError(f"{self._name}:{len(lines)}:{len(lines[-1]) + 1}: {message}") from None


def _start(part: Any) -> int:
    while not isinstance(part, lark.Token):
        part = part.children[0]
    return part.start_pos or 0


def _stray(character: str) -> str:
    if character in '"\u201c[':
        return f"{character!r} is not closed on its line"
    if character == "?":
        return "a question is marked [interrogative], [wh] or [verify], not '?'"
    return f'{character!r} can stand only inside quotation marks, as in "Dr. Lee"'
