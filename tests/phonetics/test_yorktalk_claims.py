"""What Ogden 1992 claims for overlay, measured on the tracks of every shipped voice."""

from dataclasses import replace

import numpy as np
import pytest

import sonorant
from sonorant.phonetics.interpretation import statements_used
from sonorant.phonetics.statement_file import LEVELS

pytestmark = pytest.mark.parametrize("voice", list(sonorant.list_voices()))


def spoken(word, voice):
    return sonorant.analyze(word, voice=voice), sonorant.tracks(word, voice=voice)


def mean(tracks, name, start_s, end_s):
    return np.interp(np.linspace(start_s, end_s, 50), tracks.times, tracks[name]).mean()


def laterality(word, voice):
    """Its length, and its clearness as F2 less F1."""
    utterance, tracks = spoken(word, voice)
    laterals = [segment for segment in utterance.segments if segment.phone.symbol == "L"]
    span = laterals[0].start_s, laterals[-1].end_s
    return span[1] - span[0], mean(tracks, "F2", *span) - mean(tracks, "F1", *span)


def statements(word, voice, role, symbol):
    """All that the last such segment takes."""
    used = statements_used(sonorant.analyze(word, voice=voice), sonorant.load_voice(voice).exponency)
    return [taken for placed, taken in used if placed.role == role and placed.segment.phone.symbol == symbol][-1]


def test_there_is_one_statement_for_onset_laterals_and_one_for_coda_laterals(voice):
    rules = sonorant.load_voice(voice).exponency.rules
    own = 1 << sonorant.analyze("lee").segments[0].phone.index
    levels = [LEVELS[s.level] for s in rules.statements if s.description.own == own]
    assert sorted(levels) == ["coda", "onset"]


def test_the_lateral_of_silly_lies_between_those_of_sill_and_lee(voice):
    sill, silly, lee = (laterality(word, voice)[1] for word in ("sill", "silly", "lee"))
    assert sill + 30 < silly < lee - 30


def test_tieless_and_tileless_differ_through_overlap_alone(voice):
    for word in ("tieless", "tileless"):
        assert [segment.phone.symbol for segment in sonorant.analyze(word, voice=voice).segments].count("L") == 1
    for role in ("coda", "onset"):
        assert statements("tieless", voice, role, "L") == statements("tileless", voice, role, "L")
    (short_s, clear), (long_s, dark) = (laterality(word, voice) for word in ("tieless", "tileless"))
    assert short_s < 0.8 * long_s
    assert clear > dark + 15


def test_the_last_vowels_of_henry_and_henley_differ_with_one_nucleus_statement(voice):
    assert statements("Henry", voice, "nucleus", "IY") == statements("Henley", voice, "nucleus", "IY")

    def third_formant(word):
        utterance, tracks = spoken(word, voice)
        vowel = utterance.segments[-1]
        return mean(tracks, "F3", vowel.start_s, vowel.start_s + 0.04)

    assert third_formant("Henry") < third_formant("Henley") - 150


@pytest.mark.parametrize("word", ["spin", "stop", "skin", "spray", "despair"])
def test_a_stop_after_s_is_never_aspirated(voice, word):
    voiced = sonorant.load_voice(voice)
    voiced = replace(voiced, quality=voiced.quality._replace(whisper_percent=0))

    def aspirated_s(word, index):
        utterance, tracks = spoken(word, voiced)
        stop = [segment for segment in utterance.segments if segment.phone.symbol in "PTK"][index]
        times = np.arange(stop.start_s, stop.end_s, 0.001)
        aspiration, voicing = (np.interp(times, tracks.times, tracks[name]) for name in ("AH", "AV"))
        return 0.001 * ((aspiration > 35) & (aspiration > voicing)).sum()

    assert aspirated_s("pin", 0) > 0.015
    assert aspirated_s(word, 0) == 0
