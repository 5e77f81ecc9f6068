"""How markup asks for a stretch of words to be spoken."""

from typing import NamedTuple


class Level(NamedTuple):
    """A pitch or a pitch range: a multiple of the voice's own, plus so many Hz."""

    factor: float = 1.0
    hz: float = 0.0

    def applied_to(self, base_hz: float) -> float:
        return self.factor * base_hz + self.hz

    def within(self, outer: "Level") -> "Level":
        return Level(self.factor * outer.factor, self.applied_to(outer.hz))


class Shape(NamedTuple):
    """What holds for a stretch as a whole, and not word by word."""

    place: int  # in the source text, which tells two like stretches apart
    duration_s: float | None
    contour: tuple[tuple[float, Level], ...]  # how far through the stretch (0 to 1), and the pitch there


class Style(NamedTuple):
    voice: str | None = None  # a shipped voice's name
    rate: float = 1.0  # a multiple of the words a minute
    pitch: Level = Level()
    range: Level = Level()
    volume_db: float = 0.0
    is_emphasized: bool | None = None  # None leaves it to the text
    shapes: tuple[Shape, ...] = ()  # the outermost first
