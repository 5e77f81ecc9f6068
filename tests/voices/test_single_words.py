"""Words said alone: the cues that they are heard by, and a quick guard. The full measures are in benchmarks."""

import string

import numpy as np
import pytest
from pocketsphinx import Decoder

import sonorant

FITTED = pytest.mark.parametrize("voice", ["man", "woman"])
DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
RIVALS = """map nap lap wrap
mean lean wean
pie tie guy buy die fie high
sum sun sung suck
rim ring rid rig rip
seal zeal feel veal
fact fat fax
coal go goal coat code
edge hedge wedge ledge""".splitlines()


def spoken(word, voice):
    return sonorant.analyze(word, voice=voice).segments, sonorant.tracks(word, voice=voice)


def misheard(recognize, voice, texts, words):
    """Those of `texts` for which pocketsphinx, choosing among `words`, picks another than the matching one."""
    decoder = Decoder(samprate=16000, loglevel="FATAL", lm=None)
    decoder.add_jsgf_string("choice", f"#JSGF V1.0; grammar choice; public <word> = {' | '.join(words)};")
    decoder.activate_search("choice")
    return [text for text, word in zip(texts, words, strict=True) if recognize(decoder, text, voice) != word]


@FITTED
def test_a_small_recognizer_understands_every_digit(recognize, voice):
    assert misheard(recognize, voice, string.digits, DIGITS) == []


@FITTED
def test_a_small_recognizer_tells_most_words_from_their_rivals(recognize, voice):
    assert sum(len(misheard(recognize, voice, line.split(), line.split())) for line in RIVALS) <= 5


@FITTED
@pytest.mark.parametrize(("word", "nasal", "side"), [("met", 0, 1), ("knees", 0, 1), ("line", 2, -1), ("gum", 2, -1)])
def test_a_murmur_meets_its_vowel_in_a_step(voice, word, nasal, side):
    segments, tracks = spoken(word, voice)
    edge_s = segments[nasal].end_s if side > 0 else segments[nasal].start_s
    murmur, vowel = (tracks.at("FNZ", at) - tracks.at("FNP", at) for at in edge_s + side * np.array([-0.01, 0.011]))
    assert murmur > 150
    assert abs(vowel) < murmur / 3


@FITTED
def test_after_a_back_vowel_f2_rises_more_into_n_and_f3_falls_into_ng(voice):
    def rise_hz(word, name):
        segments, tracks = spoken(word, voice)
        return tracks.at(name, segments[-1].start_s - 0.005) - tracks.at(name, segments[-1].start_s - 0.09)

    for velar, alveolar in [("sung", "sun"), ("long", "lawn")]:
        assert rise_hz(velar, "F2") < rise_hz(alveolar, "F2")
        assert rise_hz(velar, "F3") < 0 < rise_hz(alveolar, "F3")


@pytest.mark.parametrize("voice", ["man", "woman", "british", "child", "whisper"])
@pytest.mark.parametrize("word", ["backed", "stepped"])
def test_both_stops_of_a_last_cluster_have_a_burst(voice, word):
    assert all(stop.release_ms > 12 for stop in sonorant.analyze(word, voice=voice).segments[-2:])


@FITTED
@pytest.mark.parametrize("word", ["V", "Z", "these"])
def test_a_first_voiced_fricative_is_voiced_throughout(voice, word):
    (first, *_), tracks = spoken(word, voice)
    assert min(tracks.at("AV", at) for at in np.linspace(first.start_s + 0.015, first.end_s, 10)) > 45


@FITTED
@pytest.mark.parametrize("word", ["A", "F", "L", "odd"])
def test_a_first_vowel_has_no_rise_of_f1_to_suggest_a_stop(voice, word):
    (vowel, *_), tracks = spoken(word, voice)
    assert tracks.at("F1", vowel.start_s) > tracks.at("F1", vowel.start_s + 0.04) - 20


@FITTED
def test_a_lone_vowel_begins_with_a_glottal_pulse_and_not_with_breath(voice):
    (vowel,), tracks = spoken("A", voice)
    pulse, dip, full = (tracks.at("AV", vowel.start_s + after_s) for after_s in (0.005, 0.015, 0.08))
    assert dip + 10 < pulse < full
    assert tracks.at("AH", vowel.start_s + 0.015) < 30


@FITTED
@pytest.mark.parametrize("word", ["lasso", "washer", "coffee", "author", "happy", "lucky", "teacher"])
def test_the_voice_stays_off_in_a_voiceless_consonant_that_two_syllables_share(voice, word):
    segments, tracks = spoken(word, voice)
    shared = segments[-2]
    assert max(tracks.at("AV", at) for at in np.linspace(shared.start_s + 0.04, shared.end_s - 0.015, 20)) < 15


@FITTED
@pytest.mark.parametrize("word", ["chewing", "saying", "poet", "neon"])
def test_one_vowel_glides_into_the_next_and_does_not_jump_as_from_an_l(voice, word):
    segments, tracks = spoken(word, voice)
    f2_hz = [tracks.at("F2", segments[2].start_s + after_s) for after_s in np.arange(-0.03, 0.041, 0.01)]
    assert np.abs(np.diff(f2_hz)).max() < np.ptp(f2_hz) / 3
