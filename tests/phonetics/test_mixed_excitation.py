"""PROCSY 5.3.2, in the sound: voice and friction overlap for longer going into a fricative than coming out."""

import numpy as np
import pytest
from phonetics import Talker, read_effects
from phonetics_measures import Token, overlap_in_ms, overlap_out_ms

import sonorant

EFFECT = read_effects()["mixed-excitation"]
TEXT = "A messy essay, a fussy washer, a recent mission."


@pytest.mark.parametrize("frame", EFFECT.frame_names)
@pytest.mark.parametrize("voice", ["man", "woman", "classic"])
def test_speech_from_text_has_the_asymmetry_by_rule(voice, frame):
    result = Talker(voice, backend="hl").result(EFFECT, frame)
    without = Talker(voice, backend="hl", rules_off=("mixed_excitation",)).result(EFFECT, frame)
    assert not result.fault, str(result)
    assert result.size > without.size + 5


def test_a_copy_has_the_asymmetry_by_rule():
    talker = Talker("classic")

    def excess_ms(**options):
        sound = sonorant.copy(talker.say(TEXT), text=TEXT, method="procsy", **options).sound
        tokens = [Token(sound, i, talker.speaker) for i, phone in enumerate(sound.phones) if phone.text in ("S", "SH")]
        return np.nanmedian([overlap_in_ms(token) - overlap_out_ms(token) for token in tokens])

    assert excess_ms() >= EFFECT.passes[0] > excess_ms(rules_off=["mixed_excitation"])
