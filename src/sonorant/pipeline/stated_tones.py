"""The keyword `tones`: a string, or a TextGrid with tiers of words and tones."""

import os
from bisect import bisect_right
from collections.abc import Iterable, Sequence

from sonorant.core.errors import SonorantError
from sonorant.core.tones import EDGES
from sonorant.core.utterance import Utterance
from sonorant.formats.labels import LIMIT_MB
from sonorant.formats.limited import read_limited_file
from sonorant.formats.textgrid import Label, is_textgrid, parse_textgrid
from sonorant.prosody.tones.stated import Mention, parse_tones, state_tones, with_tones

_PAUSES = ("", "sil", "sp", "<sil>", "<p:>", "_")


def read_tones(tones: object) -> tuple[Mention, ...]:
    if not isinstance(tones, str | os.PathLike):
        raise SonorantError(f"the tones must be a str or a TextGrid's path, not {type(tones).__name__}")
    return tuple(_from_textgrid(tones) if names_textgrid(tones) else parse_tones(str(tones)))


def names_textgrid(tones: object) -> bool:
    return isinstance(tones, os.PathLike) or (isinstance(tones, str) and tones.lower().endswith(".textgrid"))


def _from_textgrid(path: str | os.PathLike[str]) -> list[Mention]:
    """An accent belongs to the word that it stands in, and a phrase tone to the word whose end is nearest."""
    name, text = os.fspath(path), read_limited_file(path, LIMIT_MB)
    if not is_textgrid(text):
        raise SonorantError(f"{name}: is not a TextGrid")
    tiers = parse_textgrid(text, name, with_points=True)

    def labels_of(*kinds: str) -> list[Label]:
        tier = next((tier for tier in tiers if any(kind in tier.name.lower() for kind in kinds)), None)
        if tier is None:
            raise SonorantError(
                f"{name}: has no tier named {kinds[0]}s; its tiers are {', '.join(t.name for t in tiers)}"
            )
        if not (labels := [label for label in tier.labels if label.text.strip().lower() not in _PAUSES]):
            raise SonorantError(f"{name}: the tier {tier.name[:30]!r} is empty")
        return labels

    words = labels_of("word", "orthograph")
    mentions, starts_s = [Mention(word.text.strip()) for word in words], [word.start_s for word in words]
    for label in labels_of("tone", "tobi"):
        is_edge = label.text.strip().upper() in EDGES
        time_s = label.end_s if is_edge else (label.start_s + label.end_s) / 2
        place = max(bisect_right(starts_s, time_s) - 1, 0)
        if is_edge and place and time_s - words[place - 1].end_s < words[place].end_s - time_s:
            place -= 1
        try:
            if not is_edge and not words[place].start_s <= time_s <= words[place].end_s:
                raise SonorantError(f"{label.text[:20]!r} at {time_s:.3f} s stands in no word")
            mentions[place] = with_tones(mentions[place], label.text)
        except SonorantError as error:
            raise SonorantError(f"{label.place}: {error}") from None
    return mentions


def with_stated_tones(utterances: Iterable[Utterance], source: str, mentions: Sequence[Mention]) -> list[Utterance]:
    whole = list(utterances)
    state_tones([word for utterance in whole for word in utterance.words], source, mentions)
    return whole
