"""The boundary after each word, and pauses for breath in long stretches with no punctuation."""

from functools import cache

from sonorant.core.package_data import data_lines, data_path
from sonorant.core.utterance import RuleNote
from sonorant.core.words import FUNCTION_CLASSES, Boundary
from sonorant.syntax.clauses import ClauseKind
from sonorant.syntax.groups import (
    COORDINATOR,
    NOUN_GROUP,
    NOUNS,
    VERB_GROUP,
    Group,
)
from sonorant.syntax.structure import Structure

BREAK_RATES_PATH = data_path(__file__, "break_rates.tsv")
INSIDE_GROUP = ("word", "its own group")
MIN_BREAK_PERCENT = 10  # a junction where readers break less often than this gets no boundary
MAX_PLAIN_WORDS = 13  # no stretch as short as this gets a pause
MAX_BREATH_WORDS = 17  # every stretch longer than this gets one
USUAL_BREATH_WORDS = 12
MIN_BREATH_WORDS = 4
PERCENT_PER_WORD = 2  # what a breath gives up in break rate to stand one word nearer to its ideal place

Junction = tuple[str, str]  # what ends, and what begins


@cache
def _break_percents() -> dict[Junction, int]:
    rows = (line.split("\t") for line in data_lines(BREAK_RATES_PATH))
    return {(before, after): int(percent) for before, after, percent, _ in rows}


def name_junctions(structure: Structure) -> dict[int, Junction]:
    """The junction after each group but the last, by the number of its last word. Words must have their classes."""
    sentence, groups = structure.sentence, structure.groups
    openings = {clause.start: clause.kind for clause in structure.clauses}
    junctions = {}
    for number in range(1, len(groups)):
        before, after = groups[number - 1], groups[number]
        last = after.start - 1
        if sentence.words[last].word_class in FUNCTION_CLASSES and not sentence.is_personal_pronoun(last):
            ending = "function word"
        elif sentence.tags[last] in NOUNS:
            ending = "noun"
        elif before.kind is VERB_GROUP:
            ending = "verb"
        else:
            ending = "pronoun" if sentence.tags[last] in ("PRP", "DT") else "modifier"
        if after.start in openings:
            is_bare = after.kind is NOUN_GROUP and openings[after.start] is not ClauseKind.MAIN
            beginning = "bare clause" if is_bare else openings[after.start]._value_
        else:
            beginning = _name_beginning(structure, after, groups[number + 1] if after is not groups[-1] else after)
        junctions[last] = (ending, beginning)
    return junctions


def _name_beginning(structure: Structure, group: Group, following: Group) -> str:
    stem = structure.sentence.stems[group.start]
    if group.kind is VERB_GROUP:
        return "tensed verb" if group.is_finite else "infinitive" if stem == "to" else "untensed verb"
    if group.kind is COORDINATOR and following.kind is VERB_GROUP:
        return "coordinated verb"
    if stem == "of":
        return "of"
    return "pronoun" if structure.sentence.is_personal_pronoun(group.start) else group.kind._value_


def mark_boundaries(structure: Structure, notes: list[RuleNote] | None) -> None:
    sentence = structure.sentence
    words, percents = sentence.words, _break_percents()
    junctions = name_junctions(structure)
    none = Boundary.NONE
    for word in words:
        word.boundary = none
    for at, junction in junctions.items():
        if sentence.marks[at] or percents.get(junction, 0) >= MIN_BREAK_PERCENT:
            words[at].boundary = _boundary_at(junction, sentence.marks[at])
    start = 0
    for end in range(1, len(words) + 1) if len(words) > MAX_PLAIN_WORDS else ():
        if sentence.marks[end - 1]:
            if end - start > MAX_PLAIN_WORDS:
                _add_pauses(structure, junctions, start, end)
            start = end
    if notes is not None:
        for at, word in enumerate(words):
            if word.boundary:
                rule = "{} before {}".format(*junctions.get(at, INSIDE_GROUP))
                rule += " in a long stretch" if word.boundary >= Boundary.BREATH and not sentence.marks[at] else ""
                notes.append(RuleNote("syntax", word, rule, word.boundary.name.lower().replace("_", " ") + " boundary"))


@cache
def _boundary_at(junction: Junction, is_marked: bool) -> Boundary:
    ending, beginning = junction
    if beginning == ClauseKind.MAIN.value and is_marked:
        return Boundary.MAIN_CLAUSE
    if beginning.endswith("clause") and (beginning != "bare clause" or ending == "noun"):
        return Boundary.CLAUSE
    return Boundary.NOUN_PHRASE if ending == "noun" else Boundary.GROUP


def _add_pauses(structure: Structure, junctions: dict[int, Junction], start: int, end: int) -> None:
    """Pause before the main clauses of a long stretch, then wherever a breath is still needed."""
    words = structure.sentence.words
    for at in range(start + MIN_BREATH_WORDS - 1, end - MIN_BREATH_WORDS):
        opens_main_clause = words[at].boundary and junctions[at][1] == ClauseKind.MAIN.value
        if opens_main_clause and at + 1 - start >= MIN_BREATH_WORDS and end - start > MAX_PLAIN_WORDS:
            _add_breaths(structure, junctions, start, at + 1)
            words[at].boundary = Boundary.MAIN_CLAUSE
            start = at + 1
    _add_breaths(structure, junctions, start, end)


def _add_breaths(structure: Structure, junctions: dict[int, Junction], start: int, end: int) -> None:
    words, percents = structure.sentence.words, _break_percents()
    while end - start > MAX_BREATH_WORDS:
        ideal = start + min((end - start) // 2, USUAL_BREATH_WORDS) - 1
        places = range(start + MIN_BREATH_WORDS - 1, min(start + MAX_BREATH_WORDS, end - MIN_BREATH_WORDS))
        _, best = max(
            (percents.get(junctions.get(at, INSIDE_GROUP), 0) - PERCENT_PER_WORD * abs(at - ideal), at) for at in places
        )
        words[best].boundary = Boundary.BREATH
        start = best + 1
