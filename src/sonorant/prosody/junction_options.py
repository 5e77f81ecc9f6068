"""Option codes: the initial and final pitch, the bounds, and every other number of the junction model."""

import functools
import tomllib
from collections.abc import Mapping
from pathlib import Path

from sonorant.core.junction_trees import Reading
from sonorant.core.toml_tables import Table

Options = Mapping[str, float]

IN_HZ = ("initial_hz", "final_hz", "lowest_hz", "highest_hz")  # each takes the place of its twin in semitones
_LIMITS = {  # by the end of the name, the first that fits
    "left_ratio": (0.5, 1), "right_ratio": (1, 2), "_per_s": (0, 50), "_st": (-24, 24), "_hz": (40, 800),
    "_ms": (1, 5000), "_db": (-20, 10), "core_percent": (0, 90), "place_percent": (10, 90),
    "step_percent": (0, 100), "reset_percent": (0, 100), "fall_percent": (0, 100), "stress_percent": (30, 300),
    "end_percent": (30, 300), "_percent": (0, 300),
}  # fmt: skip


@functools.cache
def option_codes() -> dict[str, Options]:
    codes = tomllib.loads((Path(__file__).parent / "junction_options.toml").read_text(encoding="utf-8"))
    return {name: {**codes["default"], **numbers} for name, numbers in codes.items()}


@functools.cache
def option_limits() -> dict[str, tuple[float, float]]:
    names = (*option_codes()["default"], *IN_HZ)
    return {name: next(limits for ending, limits in _LIMITS.items() if name.endswith(ending)) for name in names}


def read_options(table: Table) -> Options:
    """From the `[junction]` section of a voice's pitch.toml."""
    limits = option_limits()
    table.allow_only(["code", *limits])
    code = table.text("code", option_codes()) if "code" in table else "default"
    return {**option_codes()[code], **{name: table.number(name, *limits[name]) for name in limits if name in table}}


def options_of(reading: Reading, of_voice: Options | None) -> Options:
    """A tree's own code takes the place of the voice's, and its own numbers come last."""
    base = option_codes()[reading.option_code or "default"] if reading.option_code or not of_voice else of_voice
    return {**base, **reading.option_numbers} if reading.option_numbers else base
