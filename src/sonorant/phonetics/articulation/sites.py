"""The nodes at which rules run, and the ways from one to another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from sonorant.core import prosynth
from sonorant.core.descriptions import STRUCTURE_BIT, place_segments
from sonorant.core.ipa import english_like
from sonorant.core.phones import PAUSE, PHONES, Phone
from sonorant.core.prosynth import YES_NO, Attributes, Node, yes_no
from sonorant.core.utterance import Segment, Utterance

SEGMENT_KINDS = frozenset({"CNS", "VOC"})
ATTRIBUTES: dict[str, tuple[str, ...]] = {
    **prosynth.ATTRIBUTES,
    **{fact.upper(): YES_NO for fact in STRUCTURE_BIT},
    "NAME": (*PHONES, "PAUSE"),
    "ROLE": ("ONSET", "NUCLEUS", "CODA"),
    "RELEASED": YES_NO,
    "SOURCE": ("RECORDING", "TEXT"),
}
_SYLLABLE_PARTS = {"ONSET": (0,), "RHYME": (1,), "NUC": (1, 0), "VOC": (1, 0, 0), "CODA": (1, 1)}


@dataclass(slots=True, eq=False)
class Site:
    """A node, or the pause at either end of a phrase. Times are milliseconds."""

    kind: str
    attributes: Attributes
    start: float
    release: float
    stop: float
    parent: Site | None = field(default=None, repr=False)
    phone: Phone | None = None
    children: list[Site] = field(default_factory=list, repr=False)
    row: list[Site] = field(default_factory=list, repr=False)  # its kind in its phrase, or the segments there
    place: int = 0  # in the row

    def __str__(self) -> str:
        return f"{self.phone.symbol if self.phone else self.kind} at {self.start / 1000:.3f} s"

    def walk(self) -> Iterator[Site]:
        yield self
        for child in self.children:
            yield from child.walk()

    def go(self, kind: str, offset: int) -> Site | None:
        """The node of a kind that this one is in, or has; or one so many further along the phrase."""
        found = self._above(kind)
        if found is None and kind in _SYLLABLE_PARTS and (found := self._above("SYL")):
            for child in _SYLLABLE_PARTS[kind]:
                found = found.children[child]
        if found is None:
            below = [site for site in self.walk() if site.is_a(kind)]
            if not below:
                return None
            found = below[-1] if offset > 0 else below[0]
        if not offset:
            return found
        if kind == "SEG":  # the pauses at the ends of the row stand for all that lies beyond
            return found.row[min(max(found.place + offset, 0), len(found.row) - 1)]
        if kind == "VOC":
            syllable = found.go("SYL", offset)
            return syllable and syllable.go("VOC", 0)
        return found.row[found.place + offset] if 0 <= found.place + offset < len(found.row) else None

    def is_a(self, kind: str) -> bool:
        return self.phone is not None if kind == "SEG" else self.kind == kind

    def _above(self, kind: str) -> Site | None:
        site: Site | None = self
        while site and not site.is_a(kind):
            site = site.parent
        return site


def build_sites(utterance: Utterance, *, is_recording: bool) -> Site:
    """A shared consonant is one site, in both of its syllables; its parent is the onset."""
    end_ms = 1000 * utterance.duration_s
    root = Site("UTT", {"SOURCE": "RECORDING" if is_recording else "TEXT"}, 0, end_ms, end_ms)
    root.row = [root]
    edges_ms = [0, *(1000 * s for phrase in utterance.phrases for s in (phrase.start_s, phrase.end_s)), end_ms]
    for number, node in enumerate(prosynth.prosynth_tree(utterance).children):
        rows: dict[str, list[Site]] = {}
        segments: dict[Segment, Site] = {}
        phrase = _site_of(node, root, rows, segments)
        phrase.row, phrase.place = root.children, number
        root.children.append(phrase)
        for placed in place_segments(node.source):
            facts = {fact.upper(): yes_no(placed.context.structure & bit) for fact, bit in STRUCTURE_BIT.items()}
            segments[placed.segment].attributes |= facts | {"ROLE": placed.role.upper()}
        before, after = (
            Site("PAUSE", {"NAME": "PAUSE"}, start, max(start, stop), max(start, stop), phrase, PAUSE)
            for start, stop in (edges_ms[2 * number :][:2], edges_ms[2 * number + 2 :][:2])
        )
        row = [before, *segments.values(), after]
        for place, site in enumerate(row):
            site.row, site.place = row, place
    return root


def _site_of(node: Node, parent: Site, rows: dict[str, list[Site]], segments: dict[Segment, Site]) -> Site:
    source = node.source
    site = Site(node.kind, node.attributes, 1000 * source.start_s, 1000 * source.end_s, 1000 * source.end_s, parent)
    if node.kind in SEGMENT_KINDS:
        site = segments.setdefault(source, site)
        site.parent, site.phone, site.release = parent, source.phone, 1000 * source.release_s
        site.attributes |= node.attributes | {
            "NAME": english_like(source.phone).symbol,
            "RELEASED": yes_no(site.release < site.stop),
        }
        return site
    site.row = rows.setdefault(node.kind, [])
    site.place = len(site.row)
    site.row.append(site)
    site.children = [_site_of(child, site, rows, segments) for child in node.children]
    return site
