"""The fitted voices show the textbook effects of benchmarks/phonetics_effects.toml, as Praat measures their sound."""

import functools

import pytest
from phonetics import Talker, read_effects

EFFECTS = read_effects()
talker = functools.cache(Talker)


@pytest.mark.parametrize(("name", "frame"), [(name, frame) for name in EFFECTS for frame in EFFECTS[name].frame_names])
@pytest.mark.parametrize("voice", ["man", "woman"])
def test_voice_shows_effect(voice, name, frame):
    effect = EFFECTS[name]
    result = talker(voice).result(effect, frame)
    assert not result.fault, f"{result.size:.2f} {effect.unit} is {result.fault}; {effect.bounds} passes: {result}"
