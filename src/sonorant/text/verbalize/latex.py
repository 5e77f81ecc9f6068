"""The words of a formula in LaTeX."""

from collections import deque
from string import digits

from sonorant.text.reading_tables import compiled, table
from sonorant.text.verbalize import numbers
from sonorant.text.verbalize.amounts import unit_name
from sonorant.text.verbalize.characters import character_name

_WORDS = r"\\(?:text[a-z]{0,2}|mathrm|operatorname|mbox)\{[A-Za-z ]{0,200}\}"
_TOKEN = _WORDS + r"|\\[A-Za-z]{1,20}|\\.|\d+(?:,\d{3})*(?:\.\d+)?|\S"
_LARGE = {"sum": "the sum", "prod": "the product", "int": "the integral", "lim": "the limit"}
_MARKS = {"bar": "bar", "overline": "bar", "hat": "hat", "vec": "vector", "dot": "dot", "tilde": "tilde"}
_STYLES = ("text", "mathrm", "mathbf", "mathbb", "mathcal", "mathit", "boldsymbol", "boxed")
_POWERS = {"two": "squared", "three": "cubed", "degrees": "degrees", "prime": "prime"}
_CLOSERS = {"{": "}", "(": ")", "[": "]"}
_DEEPEST = 30


def formula(written: str) -> str:
    """A command that is not known is said by its name."""
    return _sequence(deque(compiled(_TOKEN).findall(written)), "", 0)


def _sequence(tokens: deque[str], closer: str, depth: int) -> str:
    parts: list[str] = []
    while tokens and tokens[0] != closer:
        is_function = tokens[0] == "(" and bool(parts) and parts[-1] in ("F", "G", "H", "P", "prime")
        parts += ["of"] * is_function + [_atom(tokens, depth + 1)]
    if tokens:
        tokens.popleft()
    return " ".join(filter(None, parts))


def _argument(tokens: deque[str], depth: int) -> str:
    if tokens and tokens[0][0] in digits and tokens[0].isdigit() and len(tokens[0]) > 1:  # as in \frac12
        number = tokens.popleft()
        tokens.extendleft((number[1:], number[0]))
    return _atom(tokens, depth + 1) if tokens else ""


def _grouped(spoken: str, end: str) -> str:
    """The listener must hear where a part with its own sum ends."""
    return f"{spoken} | {end}".strip() if _is_compound(spoken) else spoken


def _is_compound(spoken: str) -> bool:
    return not {"plus", "minus", "over"}.isdisjoint(spoken.split()[1:])


def _atom(tokens: deque[str], depth: int) -> str:
    token = tokens.popleft()
    name = token.removeprefix("\\") or token
    if depth > _DEEPEST:
        return _plain(token, name)
    if token in _CLOSERS:
        inner = _sequence(tokens, _CLOSERS[token], depth)
        return f"open paren {inner} close paren" if token != "{" and _is_compound(inner) else inner
    if token == "^":
        power = _atom(tokens, depth + 1) if tokens else ""
        return _POWERS.get(power) or f"to the power of {_grouped(power, 'end power')}"
    if token == "_":
        return f"sub {_argument(tokens, depth)}"
    if name in ("frac", "dfrac", "tfrac"):
        above, below = _argument(tokens, depth), _argument(tokens, depth)
        if _is_compound(above) or _is_compound(below):
            return f"the fraction {above} | over {below} | end fraction"
        return f"{above} over {below}"
    if name == "binom":
        return f"{_argument(tokens, depth)} choose {_argument(tokens, depth)}"
    if name == "sqrt":
        order = _atom(tokens, depth + 1) if tokens and tokens[0] == "[" else "two"
        root = {"two": "the square root", "three": "the cube root"}.get(order, f"root {order}")
        return f"{root} of {_grouped(_argument(tokens, depth), 'end root')}"
    if name in _LARGE:
        limits = {}
        while tokens and tokens[0] in ("_", "^", "\\limits"):
            if (mark := tokens.popleft()) != "\\limits":
                limits[mark] = _argument(tokens, depth)
        low = limits.get("_", "")
        if name == "lim":
            return f"{_LARGE[name]} {low and 'as ' + low.replace(' to ', ' approaches ', 1)} of"
        span = f"from {low} to {limits['^']}" if "^" in limits else low and f"over {low}"
        return f"{_LARGE[name]} {span} of"
    if name in _MARKS:
        return f"{_argument(tokens, depth)} {_MARKS[name]}"
    if name in _STYLES:
        return _argument(tokens, depth)
    if name in ("begin", "end"):
        _argument(tokens, depth)
        return "|"
    return _plain(token, name)


def _plain(token: str, name: str) -> str:
    if token in (",", ";", ".", "\\\\"):
        return "|"
    if token in ("\\,", "\\;", "\\!", "\\:", "\\ ", "}", "{", "~"):
        return ""
    if compiled(_WORDS).fullmatch(token):
        words = token.partition("{")[2][:-1].split()
        if len(words) == 1 and len(words[0]) > 1 and words[0] != "in" and (unit := unit_name(words[0])):
            return unit
        return " ".join(word.upper() if len(word) == 1 and words == [word] else word[:48] for word in words)
    if row := table("latex").get(name):
        return row[0].removeprefix("-")
    if token[0] in digits:
        return numbers.decimal(token)
    return name.lower() if len(name) > 1 else character_name(name)
