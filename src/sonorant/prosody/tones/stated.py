"""Tones that the user states, as in "Melanie:L+H* Manny:!H* L-L%"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sonorant.core.errors import SonorantError
from sonorant.core.tones import ACCENTS, DOWNSTEPPED, EDGES
from sonorant.core.words import Word

_ALL_ACCENTS = (*ACCENTS, *DOWNSTEPPED)
_TONE = "|".join(map(re.escape, sorted([*_ALL_ACCENTS, *EDGES], key=len, reverse=True)))
_MOST_WORDS_NAMED = 30
_SAME_SIGNS = str.maketrans({"\u2217": "*", "\u2212": "-", "\u2013": "-", "\u2019": "'", "\ua71c": "!"})


class Mention(NamedTuple):
    """A word with its tones. With no spelling, it is the last word of the text."""

    spelling: str
    occurrence: int | None = None  # from 1
    accent: str = ""
    edge: str = ""


def parse_tones(text: str) -> list[Mention]:
    mentions: list[Mention] = []
    tokens = text.translate(_SAME_SIGNS).split()
    for number, token in enumerate(tokens, 1):
        written, colon, tones = token.rpartition(":")
        if colon:
            mentions.append(with_tones(_mention(written), tones))
        elif not re.fullmatch(r"(?i)[!+HL]+[-*%][-+!*%HL]*|%[HL]", token):
            mentions.append(_mention(token))
        elif token.upper() in _ALL_ACCENTS:
            raise SonorantError(f"the accent {token} needs its word, as in Manny:{token}")
        elif number == len(tokens) and (not mentions or mentions[-1].accent or mentions[-1].edge):
            mentions.append(with_tones(Mention(""), token))
        elif not mentions:
            raise SonorantError(f"the phrase tone {token} must follow a word, or come last")
        else:
            mentions[-1] = with_tones(mentions[-1], token)
    if not any(mention.accent or mention.edge for mention in mentions):
        raise SonorantError(f"the tones {text[:40]!r} have no tone: write them as in 'Manny:H* L-L%'")
    return mentions


def _mention(written: str) -> Mention:
    spelling, mark, count = written.partition("#")
    if not _bare(spelling) or (mark and not re.fullmatch(r"[1-9]\d{0,5}", count)):
        raise SonorantError(f"{written[:40]!r} in the tones is not a word, nor a word and its number, as in John#2")
    return Mention(spelling, int(count) if mark else None)


def with_tones(mention: Mention, tones: str) -> Mention:
    """One tone, or an accent and then a phrase tone."""
    found = re.fullmatch(rf"({_TONE})[,\s]*({_TONE})?", tones.translate(_SAME_SIGNS).upper().strip())
    if not found:
        raise SonorantError(
            f"{tones[:20]!r} is not a tone. The accents are {' '.join(_ALL_ACCENTS)}, "
            f"and the phrase tones are {' '.join(EDGES)}"
        )
    for tone in filter(None, found.groups()):
        kind = "edge" if tone in EDGES else "accent"
        if old := getattr(mention, kind):
            raise SonorantError(f"{mention.spelling[:40]!r} has both {old} and {tone}, and can take only one of them")
        mention = mention._replace(edge=tone) if tone in EDGES else mention._replace(accent=tone)
    return mention


def state_tones(words: Sequence[Word], source: str, mentions: Sequence[Mention]) -> None:
    """Every other word gets no accent."""
    names = [{_bare(word.text), _bare(source[slice(*word.span)])} for word in words]
    earliest = _places(mentions, names, words)
    backward = [len(words) - 1 - place for place in _places(mentions[::-1], names[::-1], words, is_backward=True)]
    for word in words:
        word.stated_accent = ""
    for mention, place, latest in zip(mentions, earliest, backward[::-1], strict=True):
        if (mention.accent or mention.edge) and words[place].span != words[latest].span:
            spelling = mention.spelling
            raise SonorantError(f"{spelling!r} comes more than once in the text: write {spelling}#1 or {spelling}#2")
        word = words[latest]  # of the words that "$12" becomes, the last
        if mention.edge and word.stated_edge:
            raise SonorantError(f"{word.text[:40]!r} has both {word.stated_edge} and {mention.edge}")
        word.stated_accent, word.stated_edge = mention.accent or word.stated_accent, mention.edge or word.stated_edge


def _places(
    mentions: Sequence[Mention], names: list[set[str]], words: Sequence[Word], *, is_backward: bool = False
) -> list[int]:
    """Where each is first found, after the one before it."""
    places, start = [], 0
    for mention in mentions:
        if not mention.spelling and names:
            places.append(0 if is_backward else len(names) - 1)
            continue
        every = [place for place, own in enumerate(names) if _bare(mention.spelling) in own]
        if mention.occurrence:
            every = (every[::-1] if is_backward else every)[mention.occurrence - 1 :][:1]
        place = next((place for place in every if place >= start), None)
        if place is None:
            listed = " ".join(word.text for word in words[:_MOST_WORDS_NAMED]) + " ..." * (
                len(words) > _MOST_WORDS_NAMED
            )
            written = mention.spelling[:40] + f"#{mention.occurrence}" * bool(mention.occurrence)
            cause = "out of the text's order" if every else "not in the text"
            raise SonorantError(f"the tones name {written!r}, which is {cause}; its words are: {listed}")
        places.append(place)
        start = place + 1
    return places


def _bare(spelling: str) -> str:
    return spelling.translate(_SAME_SIGNS).strip(' .,;:!?*"()[]/\u201c\u201d').casefold()
