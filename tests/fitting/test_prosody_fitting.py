"""A made-up speaker, whose rules are known, is measured with noise. The fit must find the rules again."""

from copy import deepcopy
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from sonorant import pipeline
from sonorant.analysis.pitch import FRAME_S, PitchContour
from sonorant.core.errors import SonorantError
from sonorant.core.phones import PHONES
from sonorant.core.toml_tables import Table
from sonorant.fitting import prosody
from sonorant.prosody.durations import DurationRules
from sonorant.prosody.intonation import IntonationRules
from sonorant.voices.folders import SHIPPED
from sonorant.voices.loading import load_voice

CLASSIC = load_voice("classic")
LINES = (Path(prosody.__file__).parent / "rate_sentences.txt").read_text(encoding="utf-8").splitlines()[1:]
UNSEEN = ["My uncle spends each summer near the lake.", "Nine thin pines stand behind the cabin."]
SET_PROCESSES = (
    "vowel_and_liquid",
    "length_contrast",
    "voicing_cue",
    "final_voicing_cue",
    "word_weight",
    "lenition",
    "linking",
    "longer_word",
)
TIMING = """
[rules]
round_up_ms = 0
not_phrase_final = 45
[duration_percent]
"[vowel] prev[stop voiced]" = 140
[release_ms]
K = [90, 90, 60, 25, 25, 70]
"""
PITCH = """
median_hz = 200
[accents]
"H*" = { at = [-50, 80, 200], st = [-1, 3, 0] }
[phrase]
declination_st = 4
"""


def voice_of(timing, pitch, *, over_classic=False):
    def table(name, text, over_classic=over_classic):
        classic = Table().extended(name, (Path(SHIPPED) / "classic" / name).read_text(encoding="utf-8"))
        return (classic if over_classic else Table()).extended(name, text)

    return replace(
        CLASSIC,
        durations=DurationRules.read(table("timing.toml", timing)),
        intonation=IntonationRules.read(table("pitch.toml", pitch, True)),
        overlap=CLASSIC.overlap._replace(release_in_next=0),
    )


def say(text, voice, noise=None):
    settings = pipeline.Settings(voice, voice.durations.natural_wpm)
    utterance = pipeline.run(next(pipeline.read(text, settings)), settings, last="durations")
    for segment in utterance.segments if noise else ():
        segment.duration_ms *= noise.lognormal(0, 0.1)
    return pipeline.run(utterance, settings, first="overlap")


def contour_of(utterance, noise=None):
    times_s = np.arange(0, utterance.segments[-1].end_s, FRAME_S)
    hz = np.interp(times_s, *np.array(utterance.pitch).T)
    if noise:
        hz *= 2 ** (np.interp(times_s, np.arange(0, 9, 0.15), noise.normal(0, 0.5, 60)) / 12)
    return PitchContour(hz, np.ones(len(hz)))


def fitted_to(utterances, contours, base):
    return voice_of(prosody.fit_timing(utterances, base), prosody.fit_pitch(utterances, contours, base))


SPEAKER = voice_of(TIMING, PITCH, over_classic=True)


@pytest.fixture(scope="module")
def recordings():
    noise = np.random.default_rng(1)
    utterances = [say(line, SPEAKER, noise) for line in LINES * 3]
    return utterances, [contour_of(utterance, noise) for utterance in utterances]


@pytest.fixture(scope="module")
def fitted(recordings):
    return fitted_to(*recordings, CLASSIC)


def duration_error(voice):
    """Of how the time is shared out, without the processes that are set for clear speech."""
    plain = replace(voice, durations=voice.durations.without(SET_PROCESSES))
    said, ruled = ([s.duration_ms for text in UNSEEN for s in say(text, v).segments] for v in (SPEAKER, plain))
    return np.log(np.divide(ruled, said)).std()


def test_the_durations_are_found_again(fitted):
    assert duration_error(fitted) < duration_error(CLASSIC) * 0.7
    further = {rule.name: rule.factor for rule in fitted.durations.duration_percent.rules}
    assert further["[vowel] prev[stop voiced]"] == pytest.approx(1.4, abs=0.08)
    assert further["[stop] prev[nasal]"] == pytest.approx(1, abs=0.1)  # a process that this speaker lacks
    stretch = SPEAKER.durations.natural_wpm / fitted.durations.wpm
    assert fitted.durations.release_ms[PHONES["K"]][0] == pytest.approx(90 * stretch, rel=0.15)


def test_the_edge_between_a_vowel_and_its_liquid_counts_for_nothing(recordings):
    moved = deepcopy(recordings[0])
    for before, segment in (pair for utterance in moved for pair in pairwise(utterance.segments)):
        if (
            before.phone.is_vowel
            and segment.phone.symbol == "L"
            and not segment.stress
            and before.end_s == segment.start_s
        ):
            before.release_s = before.end_s = segment.start_s = before.end_s - 0.01
    assert prosody.fit_timing(moved, CLASSIC) == prosody.fit_timing(recordings[0], CLASSIC)


def test_the_pitch_is_found_again_above_the_floor(recordings, fitted):
    floor_hz = np.percentile(np.concatenate([contour.hz for contour in recordings[1]]), 5)
    for text in UNSEEN:
        said, ruled = (contour_of(say(text, replace(SPEAKER, intonation=v.intonation))).hz for v in (SPEAKER, fitted))
        assert np.sqrt(np.mean((12 * np.log2(ruled / said)[said > floor_hz]) ** 2)) < 0.6


def test_a_tones_alignment_and_rise_are_found_again(fitted):
    at, st = fitted.intonation.tones.shapes["H*"]
    assert at[1] == pytest.approx(80, abs=8)
    assert st[1] - st[0] == pytest.approx(4, abs=0.6)
    assert fitted.intonation.tones.numbers["declination_st"] == pytest.approx(4, abs=0.7)


def test_what_the_recordings_lack_stays_sane(fitted):
    median_hz = fitted.intonation.median_hz
    assert say("Is it raining?", fitted).pitch[-1][1] > 1.15 * median_hz
    alone = say("Nine.", fitted)
    assert alone.pitch[-1][1] < 0.9 * median_hz < median_hz < max(hz for _, hz in alone.pitch)
    assert 200 < alone.segments[1].duration_ms < 450


def test_one_sentence_leans_on_the_base_voice(recordings, fitted):
    leaning = fitted_to(recordings[0][:1], recordings[1][:1], fitted)
    assert duration_error(leaning) < 0.12
    assert leaning.intonation.tones.shapes["H*"].at == pytest.approx(fitted.intonation.tones.shapes["H*"].at, abs=15)


def test_nothing_to_fit_is_an_error(recordings):
    with pytest.raises(SonorantError, match="no aligned sentences"):
        prosody.fit_timing([], CLASSIC)
    with pytest.raises(SonorantError, match="too little voiced"):
        prosody.fit_pitch(recordings[0][:1], [PitchContour(np.zeros(900), np.zeros(900))], CLASSIC)
