"""What Ogden 1992 claims for overlay, measured on the tracks of every shipped voice."""

import re
from dataclasses import replace

import numpy as np
import pytest

import sonorant
from sonorant.phonetics.exponency import Exponency, statements_used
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
    used = statements_used(sonorant.analyze(word, voice=voice), sonorant.load_voice(voice).exponency)
    last = [names for placed, names in used if placed.role == role and placed.segment.phone.symbol == symbol][-1]
    return {name for name in last if f": {role} " in name}


def without_adjustments(name):
    """The voice with its plain statements alone, so that only overlay can tell two contexts apart."""
    voice = sonorant.load_voice(name)
    files = [file._replace(text=re.sub(r"(?m)^adjust .*(\n .*)*", "", file.text)) for file in voice.exponency.files]
    exponency = Exponency(files, voice.exponency.constants)
    assert not any(statement.is_adjustment for statement in exponency.rules.statements)
    return replace(voice, exponency=exponency)


def test_there_is_one_statement_for_onset_laterals_and_one_for_coda_laterals(voice):
    rules = sonorant.load_voice(voice).exponency.rules
    own = 1 << sonorant.analyze("lee").segments[0].phone.index
    levels = [LEVELS[s.level] for s in rules.statements if s.description.own == own and not s.is_adjustment]
    assert sorted(levels) == ["coda", "onset"]


@pytest.mark.parametrize("choose", [sonorant.load_voice, without_adjustments])
def test_the_lateral_of_silly_lies_between_those_of_sill_and_lee(voice, choose):
    sill, silly, lee = (laterality(word, choose(voice))[1] for word in ("sill", "silly", "lee"))
    assert sill + 30 < silly < lee - 30


@pytest.mark.parametrize("choose", [sonorant.load_voice, without_adjustments])
def test_tieless_and_tileless_differ_through_overlap_alone(voice, choose):
    for role in ("coda", "onset"):
        assert statements("tieless", choose(voice), role, "L") == statements("tileless", choose(voice), role, "L")
    (short_s, clear), (long_s, dark) = (laterality(word, choose(voice)) for word in ("tieless", "tileless"))
    assert short_s < 0.8 * long_s
    assert clear > dark + 15


@pytest.mark.parametrize("choose", [sonorant.load_voice, without_adjustments])
def test_the_last_vowels_of_henry_and_henley_differ_with_one_nucleus_statement(voice, choose):
    assert statements("Henry", choose(voice), "nucleus", "IY") == statements("Henley", choose(voice), "nucleus", "IY")

    def third_formant(word):
        utterance, tracks = spoken(word, choose(voice))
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
