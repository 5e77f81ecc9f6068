"""Which statement interprets a structure that several match.

A voice's own statement beats an inherited one, a process beats a gesture, and else the narrower description wins.
A structure must have only one interpretation (Ogden, section 2), so any other overlap is an error.
"""

from collections.abc import Container
from itertools import combinations

from sonorant.core.descriptions import Description, phones_in
from sonorant.core.errors import VoiceError
from sonorant.core.parameters import KLATT
from sonorant.phonetics.statement_file import LEVELS, Rules, Statement, possible_phones


def rank_statements(rules: Rules, off: Container[str]) -> list[int]:
    """Indices of the statements in force, other than adjustments, with each winner after those that it beats."""
    plain = [index for index, s in enumerate(rules.statements) if not s.is_adjustment and s.process not in off]
    plain = [index for index in plain if not rules.statements[index].is_for_ipa]
    stated = {index: rules.columns_of(index) for index in plain}
    reach = {index: _reach(rules.statements[index]) for index in plain}
    peers: dict[tuple[int, ...], list[int]] = {}
    for index in plain:
        peers.setdefault((*_standing(rules.statements[index]), rules.statements[index].level), []).append(index)
    for group in peers.values():
        for first, second in combinations(group, 2):
            if stated[first] & stated[second] and reach[first].own & reach[second].own:
                tie = _find_tie(first, second, group, reach, stated)
                if tie:
                    one, other = rules.statements[first], rules.statements[second]
                    raise VoiceError(
                        f"{other.place}: '{other.heading}' ties with '{one.heading}' ({one.place}) for {tie}; "
                        "make one narrower, or add a statement for what both match"
                    )
    return sorted(plain, key=lambda index: (*_standing(rules.statements[index]), -_breadth(reach[index])))


def _standing(statement: Statement) -> tuple[int, bool]:
    return statement.file.generation, bool(statement.process)


def _reach(statement: Statement) -> Description:
    """The description, less what cannot stand at its level."""
    description = statement.description
    possible, vowels = possible_phones(LEVELS[statement.level]), possible_phones("nucleus")
    if not description.voc & vowels:
        raise VoiceError(f"{statement.place}: nothing can match '{statement.heading}'")
    return description._replace(own=description.own & possible, voc=description.voc & vowels)


def _breadth(description: Description) -> int:
    return sum(mask.bit_count() for mask in description[:4]) - sum(mask.bit_count() for mask in description[4:])


def _find_tie(first: int, second: int, group: list[int], reach: dict[int, Description], stated: dict[int, int]) -> str:
    one, other = reach[first], reach[second]
    both = one.meet(other)
    if both is None or (one != other and both in (one, other)):
        return ""
    settlers = [index for index in group if reach[index] not in (one, other) and both.covers(reach[index])]
    for phone in phones_in(both.own):
        unsettled = stated[first] & stated[second]
        for index in settlers:
            if reach[index].covers(both._replace(own=1 << phone.index)):
                unsettled &= ~stated[index]
        if unsettled:
            return f"{KLATT[(unsettled & -unsettled).bit_length() - 1].name} of {phone.symbol}"
    return ""
