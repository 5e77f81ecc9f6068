"""The prosodic tree of a text."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sonorant.core.utterance import Utterance
from sonorant.pipeline.speaking import analyze
from sonorant.plots.canvas import FilePath
from sonorant.plots.tree import draw_tree

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_tree(source: str | Utterance, path: FilePath | None = None, **options: Any) -> Figure:
    """The tree of a text, or of an utterance such as a copy's. The options are those of `sonorant.say`."""
    return draw_tree(source if isinstance(source, Utterance) else analyze(source, **options), path)
