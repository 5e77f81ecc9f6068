"""The numbers of a voice's tones, from its pitch.toml."""

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.package_data import data_path
from sonorant.core.tones import ACCENTS, EDGES

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table

REGISTERS = ("heading", "exclamation", "aside", "vocative", "report")
NUMBERS = {  # by section, each with its least and greatest value
    "phrase": {
        **dict.fromkeys(
            ("start_st", "later_st", "nuclear_st", "declination_st", "downstep_st", "resumed_st", "sentence_st"),
            (-12, 12),
        ),
        **dict.fromkeys(("nuclear_percent", "crowded_percent"), (0, 100)),
        "declination_ms": (100, 20_000),
    },
    "focus": {"peak_st": (0, 24), "after_st": (-24, 24), "before_percent": (0, 100), "beside_percent": (0, 100)},
    "segments": {
        **dict.fromkeys(
            ("close_vowel_st", "open_vowel_st", "after_voiceless_st", "after_voiced_st", "closing_st"), (-6, 6)
        ),
        "settle_ms": (5, 200),
    },
}
SECTIONS = ("accents", "phrase_tones", "registers", *NUMBERS)


class Shape(NamedTuple):
    at: tuple[float, ...]  # percent of the way through the syllable's voiced rime
    st: tuple[float, ...]


class ToneTable(NamedTuple):
    shapes: Mapping[str, Shape]  # of the accents and the phrase tones
    numbers: Mapping[str, float]
    registers: Mapping[str, tuple[float, ...]]  # a shift in semitones, and a percentage of every movement

    @classmethod
    def read(cls, own: "Table") -> "ToneTable":
        """What pitch.toml does not give is as usual."""
        table = own.laid_over(_usual())
        shapes: dict[str, Shape] = {}
        for section, names, count in (
            (table.section("accents"), ACCENTS, 3),
            (table.section("phrase_tones"), EDGES, 2),
        ):
            section.allow_only(names)
            shapes |= {name: _read_shape(section, name, count) for name in names}
        numbers: dict[str, float] = {}
        for name, limits in NUMBERS.items():
            table.section(name).allow_only(limits)
            numbers |= {key: table.section(name).number(key, *own) for key, own in limits.items()}
        registers = table.section("registers")
        registers.allow_only(REGISTERS)
        return cls(shapes, numbers, {name: registers.numbers(name, 2, -24, 300) for name in REGISTERS})

    def widened(self, factor: float) -> "ToneTable":
        """With every height multiplied."""
        shapes = {name: Shape(at, tuple(factor * each for each in st)) for name, (at, st) in self.shapes.items()}
        numbers = {name: value * (factor if name.endswith("_st") else 1) for name, value in self.numbers.items()}
        return self._replace(shapes=shapes, numbers=numbers)


def _read_shape(section: "Table", name: str, count: int) -> Shape:
    own = section.section(name)
    own.allow_only(Shape._fields)
    shape = Shape(own.numbers("at", count, -100, 300), own.numbers("st", count, -24, 24))
    if name in ACCENTS and list(shape.at) != sorted(shape.at):
        section.fail(name, f"the targets of {name} must be in order of time")
    return shape


def _usual() -> "Table":
    from sonorant.core.toml_tables import Table  # a voice that is already compiled needs no reading

    with open(data_path(__file__, "usual_tones.toml"), encoding="utf-8") as file:
        return Table().extended("usual_tones.toml", file.read())


@functools.cache
def usual_tones() -> ToneTable:
    return ToneTable.read(_usual())
