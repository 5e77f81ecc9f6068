"""The prosodic tree, as ProSynth draws it: a head stands straight under its parent."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from sonorant.core.errors import SonorantError
from sonorant.core.utterance import Phrase, Segment, Syllable, Utterance
from sonorant.plots import canvas
from sonorant.plots.canvas import BLUE, FAINT, INK, NORMAL, SMALL, FilePath, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_SEGMENTS = 150
_LEVELS = ("Word", "Segment", "Constituent", "Rime", "Syllable", "Foot", "Accent group", "Phrase")
_WORD, _SEGMENT, _CONSTITUENT, _RIME, _SYLLABLE, _FOOT, _GROUP, _PHRASE = range(len(_LEVELS))
_SEGMENT_WIDTH_IN = 0.3
_GAP = 0.17  # of a level, between a label and its lines
_SIGMA = "\N{GREEK SMALL LETTER SIGMA}"

Node = tuple[float, int]


def draw_tree(utterance: Utterance, path: FilePath | None) -> Figure:
    segments = utterance.segments
    if not 0 < len(segments) <= MOST_SEGMENTS:
        raise SonorantError(f"a tree shows 1 to {MOST_SEGMENTS} segments, and this has {len(segments)}")
    places: dict[Segment, float] = {}
    x = 0.0
    figure = canvas.new_figure(path, 1.3 + _SEGMENT_WIDTH_IN * (len(segments) + 0.4 * len(utterance.words)), 3.5)
    axes = figure.subplots()
    for word, own in groupby(segments, lambda segment: segment.word):
        first_x = x
        for segment in own:
            places[segment] = x
            _label(axes, (x, _SEGMENT), segment.phone.symbol)
            x += 1
        axes.plot([first_x - 0.4, x - 0.6], [0.62] * 2, color=FAINT, linewidth=0.6)
        size = min(NORMAL + 1, 42 * (x - first_x) / max(len(word.text), 1))
        axes.text((first_x + x - 1) / 2, 0.3, plain(word.text), ha="center", va="center", fontsize=size, style="italic")
        x += 0.4
    for phrase in utterance.phrases:
        _draw_phrase(axes, phrase, places)
    axes.set(xlim=(-0.8, x - 0.6), ylim=(0, _PHRASE + 0.3), xticks=[])
    axes.set_yticks([0.3, *range(1, len(_LEVELS))], _LEVELS, fontsize=SMALL, color=FAINT)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return canvas.finish(figure, path)


def _label(axes: Axes, node: Node, text: str, colour: str = INK) -> None:
    weight = "normal" if colour == INK else "bold"
    axes.text(*node, text, ha="center", va="center", fontsize=NORMAL, color=colour, weight=weight)


def _parent(axes: Axes, level: int, text: str, children: list[Node], head: Node | None, colour: str = INK) -> Node:
    node = (head[0] if head else (children[0][0] + children[-1][0]) / 2, level)
    _label(axes, node, text, colour)
    for child in children:
        width = 1.3 if child == head else 0.6
        axes.plot([node[0], child[0]], [level - _GAP, child[1] + _GAP + 0.03], color=INK, linewidth=width)
    return node


def _draw_phrase(axes: Axes, phrase: Phrase, places: dict[Segment, float]) -> None:
    groups = []
    for group in phrase.accent_groups:
        feet = []
        for foot in group.feet:
            syllables = [_draw_syllable(axes, syllable, places) for syllable in foot.syllables]
            feet.append(_parent(axes, _FOOT, "Ft", syllables, syllables[0] if foot.head else None))
        groups.append(_parent(axes, _GROUP, "AG", feet, feet[0] if group.head else None))
    _parent(axes, _PHRASE, "IP", groups, groups[-1])


def _draw_syllable(axes: Axes, syllable: Syllable, places: dict[Segment, float]) -> Node:
    def margin(text: str, segments: list[Segment], shift: float) -> list[Node]:
        """A segment that two syllables share hangs from both, so each margin leans toward its own vowel."""
        if not segments:
            return []
        children: list[Node] = [(places[segment], _SEGMENT) for segment in segments]
        return [_parent(axes, _CONSTITUENT, text, children, ((children[0][0] + children[-1][0]) / 2 + shift, 0))]

    vowel = (places[syllable.vowel], _SEGMENT)
    nucleus = _parent(axes, _CONSTITUENT, "N", [vowel], vowel)
    rime = _parent(axes, _RIME, "R", [nucleus, *margin("C", syllable.rime.coda.segments, -0.3)], nucleus)
    children = [*margin("O", syllable.onset.segments, 0.3), rime]
    mark = {1: "\N{MODIFIER LETTER VERTICAL LINE}", 2: "\N{MODIFIER LETTER LOW VERTICAL LINE}"}.get(syllable.stress, "")
    return _parent(axes, _SYLLABLE, mark + _SIGMA, children, rime, BLUE if syllable.is_accented else INK)
