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
from sonorant.syntax.nesting import NestedClause, nest_clauses
from sonorant.syntax.tensed_verbs import GroupRow
from sonorant.syntax.word_lists import AUXILIARIES

_DEEPEST = 60  # a sentence whose tree would be deeper is left as a plain row of its groups
_MOST_RUNS = 4  # of focused and unfocused words in a group, beyond which they are conjoined
_MODIFIERS = (GroupKind.PREPOSITIONAL, GroupKind.ADVERB)


class _Item(NamedTuple):
    kind: GroupKind
    node: JNode


def build_j_tree(words: list[Word], stretches: list[tuple[list[Word], Tune]], choice: Word | None) -> JNode:
    """The tree of one sentence, which has been through the syntax stage.

    Phonology tells a question's kind: by the tunes of the `stretches` between pauses, and any "or" of `choice`.
    """
    row = GroupRow(words)
    items = [_Item(group.kind, _group_node(group, words)) for group in row.groups]
    top = _conjoined(nest_clauses(row), items)
    if _depth(top) > _DEEPEST:
        nodes = [_group_node(group, words) for group in row.groups]
        top = JNode("SV", CONJUNCTION, nodes) if len(nodes) > 1 else nodes[0]
    if words[-1].punctuation is Punctuation.QUESTION:
        _mark_question(top, stretches, choice)
    return top


def _depth(top: JNode) -> int:
    depth, level = 0, [top]
    while level:
        depth, level = depth + 1, [operand for node in level for operand in node.operands]
    return depth


def _conjoined(clauses: list[NestedClause], items: list[_Item]) -> JNode:
    """Clauses one after another, each with the "and" that stands before it."""
    nodes: list[JNode] = []
    for before, clause in zip([None, *clauses], clauses, strict=False):
        node = _clause_node(clause, items)
        for link in items[before.end : clause.start] if before else ():
            if _is_link(link):
                node.conjunction = link.node
            else:
                node = JNode("SV", SUBJUNCTION, [link.node, node])
        nodes.append(node)
    return JNode("SV", CONJUNCTION, nodes) if len(nodes) > 1 else nodes[0]


def _clause_node(clause: NestedClause, items: list[_Item]) -> JNode:
    """A relative clause joins the noun before it. Any other inner clause stands as a noun or an adverb does."""
    own: list[_Item] = []
    verb, at = None, clause.start
    runs: list[list[NestedClause]] = []
    for inner in clause.inner:
        runs += [[*runs.pop(), inner] if inner.is_conjoined and runs else [inner]]
    for run in [*runs, None]:
        for number in range(at, run[0].start if run else clause.end):
            verb = len(own) if number == clause.verb else verb
            own.append(items[number])
        if not run:
            break
        node, kind, at = _conjoined(run, items), run[0].kind, run[-1].end
        if kind is ClauseKind.RELATIVE and own and own[-1].kind in (GroupKind.NOUN, GroupKind.PREPOSITIONAL):
            own[-1] = own[-1]._replace(node=_with_relative(own[-1].node, node))
        else:
            own.append(_Item(GroupKind.NOUN if kind is ClauseKind.COMPLEMENT else GroupKind.ADVERB, node))
    return _clause(own, verb)


def _with_relative(host: JNode, clause: JNode) -> JNode:
    if host.category == "PP" and host.operator == ADJUNCTION:
        host.operands[1] = _modified(host.operands[1], clause)
        return host
    return _modified(host, clause)


def _clause(items: list[_Item], verb: int | None) -> JNode:
    """`verb` is the place of the tensed one."""
    if verb is None:
        return _untensed(items)
    first, kinds = items[0], [item.kind for item in items]
    has_later_subject = GroupKind.NOUN in kinds[1 : verb + 1]
    is_inverted = kinds[verb + 1 : verb + 2] == [GroupKind.NOUN] and GroupKind.VERB in kinds[verb + 2 :]
    is_inverted = is_inverted and _is_auxiliary(items[verb].node) and GroupKind.NOUN not in kinds[:verb]
    is_fronted = first.kind is GroupKind.WH_WORD and (has_later_subject or (is_inverted and verb == 1))
    if verb and (is_fronted or first.kind in (GroupKind.COORDINATOR, GroupKind.SUBORDINATOR)):
        return JNode("SV", SUBJUNCTION, [first.node, _clause(items[1:], verb - 1)])
    if count := _fronted_count(items, verb):
        return _modified(_clause(items[count:], verb - count), _untensed(items[:count]), is_first=True)
    if is_inverted and not verb:  # a modalizer, as an article is
        return JNode("SV", "=*", [first.node, _clause(items[1:], kinds.index(GroupKind.VERB, 2) - 1)])
    if items[verb].kind is not GroupKind.VERB:  # "she's" is a subject, with its verb inside it
        verb += 1
        if verb == len(items):
            return _untensed(items)
    predicate = _predicates(items[verb:])
    return JNode("SV", ADJUNCTION, [_untensed(items[:verb]), predicate]) if verb else predicate


def _fronted_count(items: list[_Item], verb: int) -> int:
    """How many groups stand before the subject and modify the whole clause."""
    first, kinds = items[0], [item.kind for item in items]
    commas = [place for place in range(1, verb + 1) if _ends_in_mark(items[place - 1].node)]
    if first.kind is GroupKind.NOUN or first.kind is GroupKind.WH_WORD or not verb:
        return 0
    if not commas:
        return int(first.kind in _MODIFIERS and GroupKind.NOUN in kinds[1 : verb + 1])
    # "Of Tom, John and Rudolph, John drove": a list inside it has its "and" before the last comma.
    has_list = (
        any(_is_link(item) for item in items[commas[0] : commas[-1]]) and GroupKind.NOUN in kinds[commas[-1] : verb + 1]
    )
    return commas[-1] if has_list else commas[0]


def _untensed(items: list[_Item]) -> JNode:
    """A phrase, or one with an infinitive or a participle in it."""
    verb = next((place for place, item in enumerate(items) if item.kind is GroupKind.VERB), None)
    if verb is None or len(items) == 1:
        return _phrase(items)
    if not verb:
        return _predicates(items)
    if verb > 1 and _is_link(items[verb - 1]):
        second = _predicates(items[verb:])
        second.conjunction = items[verb - 1].node
        return JNode("N", CONJUNCTION, [_phrase(items[: verb - 1]), second])
    return _modified(_phrase(items[:verb]), _predicates(items[verb:]))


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
        return _modified(node, _untensed(rest))
    return JNode("PV", ADJUNCTION, [node, _untensed(rest)])


def _phrase(items: list[_Item]) -> JNode:
    """Groups with no verb at their head: a list, or one group with what follows it."""
    links = [n for n in range(1, len(items) - 1) if _is_link(items[n]) and not _is_link(items[n - 1])]
    first = items[0].node
    lists_nouns = links and all(items[number + 1].kind is GroupKind.NOUN for number in links)
    if lists_nouns and first.category == "PP" and first.operator == ADJUNCTION and items[1].kind not in _MODIFIERS:
        whole_list = _phrase([_Item(GroupKind.NOUN, first.operands[1]), *items[1:]])
        return JNode("PP", ADJUNCTION, [first.operands[0], whole_list])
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
