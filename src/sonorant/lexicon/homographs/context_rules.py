"""The patterns of `rules.txt`, whose heading gives the notation."""

from functools import cache

from sonorant.core.package_data import data_lines, data_path
from sonorant.lexicon.homographs.context import Context, Token
from sonorant.lexicon.homographs.readings import Entry

_ANY_NOUN_VERB = "*"
Step = tuple[str, frozenset[str]]  # an operator ("", "?", "!" or "~"), and the labels that it looks for


class Rule:
    __slots__ = ("left", "own", "reading", "right", "source")

    def __init__(self, source: str) -> None:
        self.source = source
        self.reading, _, pattern = source.partition(": ")
        items = pattern.split()
        centre = next(at for at, item in enumerate(items) if item.startswith("_"))
        self.own = [_step(item) for item in items[centre].split("_") if item]
        self.left = [_step(item) for item in reversed(items[:centre])]
        self.right = [_step(item) for item in items[centre + 1 :]]

    def matches(self, context: Context) -> bool:
        for operator, labels in self.own:
            if labels.isdisjoint(context.own) != (operator == "!"):
                return False
        return _follows(self.left, context.left) and _follows(self.right, context.right)


def _follows(steps: list[Step], tokens: list[Token]) -> bool:
    at = 0
    for operator, labels in steps:
        if operator == "~":
            while at < len(tokens) and labels.isdisjoint(tokens[at]):
                at += 1
        if at == len(tokens):
            return False
        if labels.isdisjoint(tokens[at]) == (operator == "!"):
            at += 1
        elif operator != "?":
            return False
    return True


@cache
def _step(item: str) -> Step:
    operator = item[0] if item[0] in "?!~" else ""
    labels = item[len(operator) :].split("|")
    return operator, frozenset().union(*(_read()[0][label] if label[0] == "@" else (label,) for label in labels))


@cache
def _read() -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """The named sets, and each stem's rules as they are written."""
    sets: dict[str, list[str]] = {}
    sources: dict[str, list[str]] = {}
    stems: list[str] = []
    for line in data_lines(data_path(__file__, "rules.txt")):
        if line.startswith("@"):
            name, *labels = line.split()
            sets.setdefault(name, []).extend(labels)
        elif line.startswith("["):
            stems = line.strip("[]").split()
        else:
            for stem in stems:
                sources.setdefault(stem, []).append(line)
    return sets, sources


_rule = cache(Rule)  # all nouns that are also verbs share their rules


@cache
def rules_for(entry: Entry) -> list[Rule]:
    sources = _read()[1]
    general = sources[_ANY_NOUN_VERB] if "verb" in entry.readings and "noun" in entry.readings else []
    return [_rule(source) for source in sources.get(entry.stem, []) + general]
