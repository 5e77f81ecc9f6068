"""A J-tree from the syntax stage's groups and clauses. What fits no pattern is subjoined, so any words have a tree."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from sonorant.core.junction_trees import (
    ADJUNCTION,
    CONJUNCTION,
    FRAME_II,
    INTERROGATIVE,
    LEFT,
    NON_RESTRICTIVE,
    RIGHT,
    SUBJUNCTION,
    VERIFY,
    WH,
    JNode,
)
from sonorant.core.utterance import Tune
from sonorant.core.words import Punctuation, Word, WordClass
from sonorant.syntax.clauses import ClauseKind
from sonorant.syntax.groups import ADJECTIVES, NOUNS, Group, GroupKind
from sonorant.syntax.structure import Structure
from sonorant.syntax.word_lists import AUXILIARIES

_MOST_GROUPS = 24  # in one clause with those under it, which bounds the depth of the tree
_MOST_RUNS = 4  # of focused and unfocused words in a group, beyond which they are conjoined
_MODIFIERS = (GroupKind.PREPOSITIONAL, GroupKind.ADVERB)


class _Item(NamedTuple):
    kind: GroupKind
    node: JNode


def build_j_tree(words: list[Word], stretches: list[tuple[list[Word], Tune]], choice: Word | None) -> JNode:
    """The tree of one sentence, which has been through the syntax stage.

    Phonology tells a question's kind: by the tunes of the `stretches` between pauses, and any "or" of `choice`.
    """
    structure = Structure(words)
    openings = {clause.start: clause.kind for clause in structure.clauses}
    pieces: list[tuple[ClauseKind, list[_Item]]] = []
    for group in structure.groups:
        if group.start in openings or len(pieces[-1][1]) == _MOST_GROUPS:
            pieces.append((openings.get(group.start, ClauseKind.MAIN), []))
        pieces[-1][1].append(_Item(group.kind, _group_node(group, words)))
    top = _join_clauses(_with_main_verbs(pieces))
    if words[-1].punctuation is Punctuation.QUESTION:
        _mark_question(top, stretches, choice)
    return top


def _with_main_verbs(pieces: list[tuple[ClauseKind, list[_Item]]]) -> list[tuple[ClauseKind, list[_Item]]]:
    """A clause inside the subject may have swallowed the sentence's own verb: "the boys who study get good grades"."""
    if len(pieces) != 2 or _has_verb(pieces[0][1]) or pieces[1][0] is ClauseKind.ADVERBIAL:
        return pieces
    kind, items = pieces[1]
    verbs = [n for n, item in enumerate(items) if item.kind is GroupKind.VERB and item.node.all_words()[0].tag != "TO"]
    main = next((n for n in verbs[1:] if not _is_link(items[n - 1])), None)
    return pieces if main is None else [pieces[0], (kind, items[:main]), (ClauseKind.RESUMED, items[main:])]


def _has_verb(items: list[_Item]) -> bool:
    return any(item.kind is GroupKind.VERB for item in items)


def _join_clauses(pieces: list[tuple[ClauseKind, list[_Item]]]) -> JNode:
    mains: list[list[_Item]] = [[]]
    size = 0
    for kind, items in pieces:
        has_verb = _has_verb(mains[-1])
        if has_verb and len(mains[-1]) == 1 and _is_auxiliary(mains[-1][0].node):
            kind = ClauseKind.RESUMED  # "Should" is no clause by itself
        elif kind is ClauseKind.COMPLEMENT and not has_verb:
            kind = ClauseKind.RELATIVE
        if size + len(items) > _MOST_GROUPS or (kind is ClauseKind.MAIN and has_verb):
            mains.append([])
            size = 0
        host, size = mains[-1], size + len(items)
        if kind is ClauseKind.MAIN or kind is ClauseKind.RESUMED or (not host and kind is not ClauseKind.ADVERBIAL):
            host += items
        elif kind is ClauseKind.RELATIVE:
            host[-1] = _Item(host[-1].kind, _modified(host[-1].node, _clause(items)))
        else:
            host.append(_Item(GroupKind.NOUN if kind is ClauseKind.COMPLEMENT else GroupKind.ADVERB, _clause(items)))
    conjuncts: list[JNode] = []
    for items in filter(None, mains):
        has_link = bool(conjuncts) and len(items) > 1 and _is_link(items[0])
        conjuncts.append(_clause(items[has_link:]))
        conjuncts[-1].conjunction = items[0].node if has_link else None
    return JNode("SV", CONJUNCTION, conjuncts) if len(conjuncts) > 1 else conjuncts[0]


def _clause(items: list[_Item]) -> JNode:
    kinds = [item.kind for item in items]
    if GroupKind.VERB not in kinds or len(items) == 1:
        return _phrase(items)
    verb, first = kinds.index(GroupKind.VERB), items[0]
    is_fronted = (
        first.kind is GroupKind.WH_WORD and kinds[1] is GroupKind.NOUN and first.node.all_words()[0].tag == "WRB"
    )
    if is_fronted or first.kind in (GroupKind.COORDINATOR, GroupKind.SUBORDINATOR):
        return JNode("SV", SUBJUNCTION, [first.node, _clause(items[1:])])
    if first.kind in _MODIFIERS and GroupKind.NOUN in kinds[:verb]:
        return _modified(_clause(items[1:]), first.node, is_first=True)
    if verb == 0 and kinds[1] is GroupKind.NOUN and GroupKind.VERB in kinds[2:] and _is_auxiliary(first.node):
        return JNode("SV", "=*", [first.node, _clause(items[1:])])  # a modalizer, as an article is
    if verb == 1 and first.kind is GroupKind.WH_WORD and GroupKind.VERB in kinds[3:] and _is_auxiliary(items[1].node):
        return JNode("SV", SUBJUNCTION, [first.node, _clause(items[1:])])
    predicate = _predicates(items[verb:])
    return JNode("SV", ADJUNCTION, [_phrase(items[:verb]), predicate]) if verb else predicate


def _predicates(items: list[_Item]) -> JNode:
    """One predicate, or several with "and" or "or" before each later verb."""
    links = [n for n in range(1, len(items) - 1) if _is_link(items[n]) and items[n + 1].kind is GroupKind.VERB]
    conjuncts = []
    for link, end in zip([-1, *links], [*links, len(items)], strict=True):
        conjuncts.append(_predicate(items[link + 1 : end]))
        conjuncts[-1].conjunction = items[link].node if link > 0 else None
    return JNode("PV", CONJUNCTION, conjuncts) if links else conjuncts[0]


def _predicate(items: list[_Item]) -> JNode:
    node, rest = items[0].node, items[1:]
    if not rest:
        return node
    if rest[0].kind in _MODIFIERS:
        return _modified(node, _phrase(rest))
    return JNode("PV", ADJUNCTION, [node, _predicates(rest) if rest[0].kind is GroupKind.VERB else _phrase(rest)])


def _phrase(items: list[_Item]) -> JNode:
    """Groups with no verb at their head: a list, or one group with what follows it."""
    links = [n for n in range(1, len(items) - 1) if _is_link(items[n]) and not _is_link(items[n - 1])]
    conjuncts: list[JNode] = []
    link = None
    for number, (kind, node) in enumerate(items):
        is_listed = bool(links) and 0 < number < links[-1] and kind not in _MODIFIERS
        if number in links:
            link = node
        elif not number or link or (is_listed and _ends_in_mark(items[number - 1].node)):
            node.conjunction, link = link, None
            conjuncts.append(node)
        else:
            last = conjuncts[-1]
            if kind in _MODIFIERS:
                joined = _modified(last, node)
            else:
                joined = JNode(last.category, NON_RESTRICTIVE if _ends_in_mark(last) else SUBJUNCTION, [last, node])
            joined.conjunction, last.conjunction = last.conjunction, None
            conjuncts[-1] = joined
    return JNode(conjuncts[0].category, CONJUNCTION, conjuncts) if len(conjuncts) > 1 else conjuncts[0]


def _modified(primary: JNode, modifier: JNode, *, is_first: bool = False) -> JNode:
    """A left interjunction, whose mark faces the primary operand, or after a comma a non-restrictive one."""
    modifier.is_subordinate = True
    operands = [modifier, primary] if is_first else [primary, modifier]
    operator = NON_RESTRICTIVE if _ends_in_mark(operands[0]) else RIGHT if is_first else LEFT
    return JNode(primary.category, operator, operands)


def _group_node(group: Group, words: Sequence[Word]) -> JNode:
    own = words[group.start : group.end]
    if group.kind is GroupKind.PREPOSITIONAL and len(own) > 1:
        node = JNode("PP", ADJUNCTION, [_terminal("P", own[:1]), _noun_group(own[1:])])
    elif group.kind is GroupKind.NOUN:
        node = _noun_group(own)
    elif group.kind is GroupKind.VERB:
        node = _terminal("V", own)
    elif group.kind is GroupKind.ADJECTIVE or group.kind is GroupKind.ADVERB:
        node = _terminal("A", own)
    else:
        node = _terminal({GroupKind.PREPOSITIONAL: "P", GroupKind.WH_WORD: "N"}.get(group.kind, ""), own)
    return node


def _noun_group(words: Sequence[Word]) -> JNode:
    """Adjectives are a subordinate tree. An article is left inside its terminal, unless they come between."""
    start = int(words[0].word_class in (WordClass.ARTICLE, WordClass.PRONOUN))
    noun = next((n for n in range(start, len(words)) if words[n].tag in NOUNS - {"CD"}), start)
    if not any(word.tag in ADJECTIVES for word in words[start:noun]):
        return _terminal("N", words)
    node = _modified(_terminal("N", words[noun:]), _terminal("A", words[start:noun]), is_first=True)
    is_new = words[0].text.lower() in ("a", "an")
    return JNode("N", "*=" if is_new else "=*", [_terminal("", words[:1]), node]) if start else node


def _terminal(category: str, words: Sequence[Word]) -> JNode:
    """Focused words are a terminal of their own, with the Frame II feature."""
    runs = [
        JNode(category, features={FRAME_II} if is_focus else set(), words=list(run))
        for is_focus, run in itertools.groupby(words, lambda word: word.is_emphasized)
    ]
    if len(runs) > _MOST_RUNS:
        return JNode(category, CONJUNCTION, runs)
    node = runs[0]
    for run in runs[1:]:
        node = JNode(category, SUBJUNCTION, [node, run])
    return node


def _is_link(item: _Item) -> bool:
    """A coordinator that the notation can write after its "&"."""
    if item.kind is not GroupKind.COORDINATOR or item.node.features or item.node.operands:
        return False
    return item.node.words[0].text.isalpha() and not _ends_in_mark(item.node)


def _is_auxiliary(node: JNode) -> bool:
    word, *others = node.all_words()
    return not others and (word.tag == "MD" or word.text.lower().removesuffix("n't") in AUXILIARIES)


def _ends_in_mark(node: JNode) -> bool:
    while node.operands:
        node = node.operands[-1]
    return node.words[-1].punctuation is not Punctuation.NONE


def _mark_question(top: JNode, stretches: list[tuple[list[Word], Tune]], choice: Word | None) -> None:
    tune = stretches[-1][1] if stretches else Tune.STATEMENT
    for node in top.nodes() if choice and tune is Tune.ALTERNATIVE_QUESTION else ():
        if any(operand.conjunction and choice in operand.conjunction.words for operand in node.operands):
            node.features.add(INTERROGATIVE)
            return
    if tune is not Tune.YES_NO_QUESTION:
        top.features.add(WH)  # also a choice whose "or" joins nothing that was found, since that too ends low
    elif any(_opens_with_auxiliary(stretch) for stretch, _ in stretches):
        while top.operator == CONJUNCTION:  # on an "or", the feature would ask which
            top = top.operands[-1]
        top.features.add(INTERROGATIVE)
    else:
        top.features.add(VERIFY)


def _opens_with_auxiliary(words: list[Word]) -> bool:
    opening = next((word for word in words if word.tag != "CC"), words[0])
    return _is_auxiliary(JNode(words=[opening]))
