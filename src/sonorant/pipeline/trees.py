"""`sonorant.trees`: the Junction Grammar trees of a text, as notation and as drawings."""

from sonorant.core.junction_trees import Reading
from sonorant.pipeline.keywords import LexiconChoice, make_settings
from sonorant.pipeline.reading import read
from sonorant.pipeline.stages import run
from sonorant.prosody.junction.drawing import Box, a_tree_boxes, draw, j_tree_boxes
from sonorant.prosody.junction.reader import read_trees
from sonorant.prosody.junction.writer import FORMAT_VERSION, format_a_tree, format_j_tree, format_reading
from sonorant.text.sources import Text


class Trees:
    """One sentence's J-tree and A-tree. `str` of it is a file that `tree=True` and `--tree` read."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading

    @property
    def text(self) -> str:
        """The words as they are spoken."""
        return " ".join(word.text + word.punctuation.value.replace("|", ",") for word in self._reading.words)

    @property
    def j_tree(self) -> str:
        return format_j_tree(self._reading.j_tree)

    @property
    def a_tree(self) -> str:
        return format_a_tree(self._reading.a_tree)

    @property
    def j_svg(self) -> str:
        return draw(_titled_boxes(self)[:1])

    @property
    def a_svg(self) -> str:
        return draw(_titled_boxes(self)[1:])

    def __str__(self) -> str:
        return f"%junction {FORMAT_VERSION}\n{format_reading(self._reading)}"

    def __repr__(self) -> str:
        return f"<Trees of {self.text!r}>"

    def _repr_svg_(self) -> str:
        return draw(_titled_boxes(self))


def trees(
    text: Text,
    *,
    tree: bool = False,
    context: str | None = None,
    literal: bool = False,
    punctuation: str = "none",
    lexicon: LexiconChoice = None,
) -> list[Trees]:
    """The trees of each sentence of a text. The options are those of `say`."""
    settings = make_settings(
        literal=literal, punctuation=punctuation, lexicon=lexicon, intonation="junction", context=context, tree=tree
    )
    utterances = (run(utterance, settings, last="trees") for utterance in read(text, settings))
    return [Trees(reading) for utterance in utterances for reading in utterance.readings]


def check_notation(notation: str, name: str) -> None:
    """So that a mistake is reported with the file's name."""
    read_trees(notation, name)


def draw_all(sentences: list[Trees]) -> str:
    """One picture, as SVG."""
    return draw([tree for sentence in sentences for tree in _titled_boxes(sentence)])


def _titled_boxes(sentence: Trees) -> list[tuple[str, Box]]:
    reading, text = sentence._reading, sentence.text
    title = text if len(text) <= 80 else text[:79] + "\N{HORIZONTAL ELLIPSIS}"
    return [(f"J-tree: {title}", j_tree_boxes(reading.j_tree)), (f"A-tree: {title}", a_tree_boxes(reading.a_tree))]
