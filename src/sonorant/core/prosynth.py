"""The prosodic tree in ProSynth's terms: uniform nodes with attributes, for PROCSY's rules and for XML.

The attributes are worked out from the one feature system of `phones`, and add nothing to it.
"""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from sonorant.core.ipa import english_like
from sonorant.core.phones import Phone
from sonorant.core.utterance import Phrase, Segment, Syllable, Tune, Utterance
from sonorant.core.words import Word

Attributes = dict[str, str | int]

KINDS = ("UTT", "IP", "AG", "FOOT", "SYL", "ONSET", "RHYME", "NUC", "CODA", "CNS", "VOC")
YES_NO = ("Y", "N")
_HEIGHTS = ("CLOSE", "MID", "OPEN")
_YES_OR_NO = "CNT SON VOI NAS STR RHO CNSGRV CNSCMP GRV RND VOCGRV VOCRND AMBI CHECKED LONG HEADED ACCENTED"
# Each attribute's values. Those with none are numbers.
ATTRIBUTES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_YES_OR_NO.split(), YES_NO),
    **dict.fromkeys(("POS", "RPOS", "FPOS", "RFPOS", "WPOS", "RWPOS"), ()),
    "HEIGHT": _HEIGHTS,
    "VOCHEIGHT": _HEIGHTS,
    "STRENGTH": ("STRONG", "WEAK"),
    "WEIGHT": ("HEAVY", "LIGHT"),
    "TUNE": tuple(tune.name for tune in Tune),
}


@dataclass(slots=True, eq=False)
class Node:
    kind: str
    source: Any  # the utterance's own object
    attributes: Attributes
    children: list[Node] = field(default_factory=list)

    def walk(self) -> Iterator[Node]:
        yield self
        for child in self.children:
            yield from child.walk()


def yes_no(is_so: object) -> str:
    return "Y" if is_so else "N"


def prosynth_tree(utterance: Utterance) -> Node:
    """A consonant that two syllables share has a node in each."""
    return Node("UTT", utterance, {}, _numbered([_phrase_node(phrase) for phrase in utterance.phrases]))


def _numbered(nodes: list[Node], prefix: str = "") -> list[Node]:
    for place, node in enumerate(nodes):
        node.attributes |= {f"{prefix}POS": place + 1, f"R{prefix}POS": len(nodes) - place}
    return nodes


def _phrase_node(phrase: Phrase) -> Node:
    shared = {segment for each in phrase.syllables for segment in each.onset.segments[: each.shared_count]}
    totals = Counter(syllable.word for syllable in phrase.syllables)
    seen: Counter[Word] = Counter()
    groups = []
    for group in phrase.accent_groups:
        feet = []
        for foot in group.feet:
            syllables = _numbered([_syllable_node(syllable, shared) for syllable in foot.syllables], "F")
            for node in syllables:
                word = node.source.word
                node.attributes |= {"WPOS": seen[word] + 1, "RWPOS": totals[word] - seen[word]}
                seen[word] += 1
            feet.append(Node("FOOT", foot, {"HEADED": yes_no(foot.head)}, syllables))
        groups.append(Node("AG", group, {"HEADED": yes_no(group.head)}, _numbered(feet)))
    return Node("IP", phrase, {"TUNE": phrase.tune.name}, _numbered(groups))


def _syllable_node(syllable: Syllable, shared: set[Segment]) -> Node:
    rime, vowel, coda = syllable.rime, syllable.vowel, syllable.rime.coda.segments
    resonance = {f"VOC{name}": value for name, value in _phone_attributes(vowel.phone).items()}

    def consonants(segments: list[Segment]) -> list[Node]:
        return [
            Node("CNS", each, {**_phone_attributes(each.phone), "AMBI": yes_no(each in shared), **resonance})
            for each in segments
        ]

    strength: Attributes = {"STRENGTH": "STRONG" if vowel.stress else "WEAK"}
    weighed: Attributes = {**strength, "WEIGHT": "HEAVY" if rime.is_heavy else "LIGHT"}
    voicing: Attributes = {"VOI": yes_no(all("voiced" in segment.phone.features for segment in coda))}
    of_rime: Attributes = {**weighed, "CHECKED": yes_no(coda), **voicing}
    vowel_node = Node("VOC", vowel, dict(_phone_attributes(vowel.phone)))
    nucleus = Node("NUC", rime.nucleus, {**of_rime, "LONG": yes_no("long" in vowel.phone.features)}, [vowel_node])
    rhyme = Node("RHYME", rime, of_rime, [nucleus, Node("CODA", rime.coda, voicing, consonants(coda))])
    onset = Node("ONSET", syllable.onset, strength, consonants(syllable.onset.segments))
    return Node("SYL", syllable, {**weighed, "ACCENTED": yes_no(syllable.is_accented)}, [onset, rhyme])


@functools.cache
def _phone_attributes(phone: Phone) -> Attributes:
    phone = english_like(phone)

    def has(*features: str) -> str:
        return yes_no(phone.features.intersection(features))

    if phone.is_vowel:
        height = next(height for height in _HEIGHTS if height.lower() in phone.features)
        return {"GRV": has("back", "central"), "RND": has("round"), "HEIGHT": height}
    return {
        "CNT": yes_no(has("stop", "affricate", "nasal", "flap", "checked") == "N"),
        "SON": has("sonorant"),
        "VOI": has("voiced"),
        "NAS": has("nasal"),
        "STR": has("strident"),
        "RHO": has("rhotic"),
        "CNSGRV": has("labial", "velar"),
        "CNSCMP": has("palatal", "velar"),
    }
