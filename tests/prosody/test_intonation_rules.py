from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sonorant import pipeline
from sonorant.core.errors import SonorantError
from sonorant.core.toml_tables import Table
from sonorant.prosody.intonation import IntonationRules
from sonorant.voices.folders import SHIPPED
from sonorant.voices.loading import list_voices, load_voice

CLASSIC = load_voice("classic")
EVERY_VOICE = pytest.mark.parametrize("name", list_voices())


def spoken(text, rules=None, voice=CLASSIC, wpm=None):
    how = pipeline.Settings(replace(voice, intonation=rules or voice.intonation), wpm)
    return pipeline.run(next(pipeline.read(text, how)), how)


def hz_at(utterance, time_s):
    return np.interp(time_s, *np.array(utterance.pitch).T)


def peak_hz(utterance, spelling):
    vowels = [syllable.vowel for syllable in utterance.syllables if syllable.word.text.lower() == spelling]
    return hz_at(utterance, np.linspace(vowels[0].start_s, vowels[-1].end_s)).max()


def test_classic_ends_each_tune_at_its_published_figure():
    assert spoken("The old man sat in a rocker.").pitch[-1][1] == pytest.approx(75)
    assert spoken("Where is the rocker?").pitch[-1][1] == pytest.approx(75)
    going_on = spoken("When it is sunny, we go.")
    assert hz_at(going_on, going_on.phrases[0].end_s) == pytest.approx(105 + 16)
    question = spoken("Did the old man sit in a rocker?")
    assert question.pitch[-1][1] == pytest.approx(1.2 * peak_hz(question, "old"), rel=0.01)


def test_peaks_decline():
    utterance = spoken("Bad men rob lone dogs.")
    peaks = [peak_hz(utterance, word) for word in ("bad", "men", "lone", "dogs")]
    assert peaks == sorted(peaks, reverse=True)


def test_consonants_perturb_the_pitch():
    voiced, voiceless = spoken("a ban"), spoken("a pan")
    assert peak_hz(voiceless, "pan") > peak_hz(voiced, "ban")
    assert hz_at(voiceless, voiceless.segments[2].start_s) > hz_at(voiced, voiced.segments[2].start_s) + 10
    stop = voiced.segments[1]
    assert hz_at(voiced, (stop.start_s + stop.release_s) / 2) < min(hz_at(voiced, [stop.start_s, stop.end_s]))


@EVERY_VOICE
@pytest.mark.parametrize("words", ["seven", "B", "they are ready", "the old man sat in a rocker"])
def test_the_end_tells_a_statement_from_a_question_and_from_a_comma(name, words):
    def end_st(mark):
        voice = load_voice(name)
        utterance = spoken(words + mark, voice=voice)
        return 12 * np.log2(hz_at(utterance, utterance.phrases[0].end_s) / voice.intonation.median_hz)

    assert end_st(".") < -1
    assert end_st("?") > 2
    assert end_st(".") + 1 < end_st(", we left.") < end_st("?")


@EVERY_VOICE
def test_emphasis_raises_a_peak(name):
    plain, emphatic = (spoken(f"We saw a {word} van there.", voice=load_voice(name)) for word in ("green", "*green*"))
    assert peak_hz(emphatic, "green") > 1.08 * peak_hz(plain, "green")


def test_a_wh_question_peaks_on_its_wh_word():
    utterance = spoken("Where did the man leave a dog?")
    assert peak_hz(utterance, "where") == pytest.approx(max(hz for _, hz in utterance.pitch), rel=0.01)


def test_scaling_moves_the_median_and_the_range_in_semitones():
    rules = CLASSIC.intonation
    usual = np.array(spoken("Is it raining?").pitch)[:, 1]
    scaled = np.array(spoken("Is it raining?", rules.scaled(200, 50)).pitch)[:, 1]
    assert scaled == pytest.approx(200 * (usual / rules.median_hz) ** 0.5, rel=0.002)
    assert {hz for _, hz in spoken("Is it raining?", rules.scaled(None, 0)).pitch} == {rules.median_hz}
    with pytest.raises(SonorantError, match="pitch must be"):
        rules.scaled(5, 100)


def test_typed_pitches_hold_through_their_phones():
    utterance = spoken("say [[L<80,220> AA1<300,330>]] now", CLASSIC.intonation.scaled(90, 50))
    lateral, vowel = utterance.segments[2:4]
    assert hz_at(utterance, np.linspace(lateral.start_s + 0.01, lateral.end_s - 0.01)) == pytest.approx(220)
    assert hz_at(utterance, np.linspace(vowel.start_s + 0.01, vowel.end_s - 0.01)) == pytest.approx(330)


def test_a_shape_moves_only_the_syllables_that_it_describes():
    table = Table().extended("classic", (Path(SHIPPED) / "classic" / "pitch.toml").read_text(encoding="utf-8"))
    rules = IntonationRules.read(table.extended("mine", '[shape_st]\n"[IY] accented" = [12, 12, 12, 12]'))
    plain, shaped = spoken("Dogs need bones."), spoken("Dogs need bones.", rules)
    assert peak_hz(shaped, "need") == pytest.approx(2 * peak_hz(plain, "need"))
    assert peak_hz(shaped, "dogs") == pytest.approx(peak_hz(plain, "dogs"))


TOKENS = ["the", "of", "eel", "strengths", "*no*", "idea", "hmm", "who", ",", "?", "[[AA1<5,500> T<5>]]", "12", "a"]


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(TOKENS), max_size=12),
    st.sampled_from([60, 180, 900]),
    st.sampled_from(list(list_voices())),
)
def test_any_contour_covers_its_utterance_with_rising_times(tokens, wpm, name):
    utterance = spoken(" ".join(["so", *tokens]), voice=load_voice(name), wpm=wpm)
    times_s, hz = zip(*utterance.pitch, strict=True)
    assert (times_s[0], times_s[-1]) == (0, utterance.duration_s)
    assert all(earlier < later for earlier, later in pairwise(times_s))
    assert min(hz) >= 40
    assert max(hz) <= 800
