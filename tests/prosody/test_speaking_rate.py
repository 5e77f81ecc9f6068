from itertools import pairwise

import numpy as np
import pytest

import sonorant

TEXT = "The tall cook kept a pot of pea soup on the stove"
RATES = [60, 120, 180, 300, 450, 900]


def spoken_s(sound):
    return sum(word.end - word.start for word in sound.words)


@pytest.mark.parametrize("wpm", RATES[2:])
def test_time_goes_inversely_with_the_rate(wpm):
    assert spoken_s(sonorant.say(TEXT, wpm=wpm)) * wpm == pytest.approx(spoken_s(sonorant.say(TEXT, wpm=200)) * 200)


@pytest.mark.parametrize("voice", ["man", "classic"])
@pytest.mark.parametrize("wpm", [60, 100, 149])
def test_slow_speech_pauses_between_a_content_word_and_a_function_word(voice, wpm):
    words = sonorant.say(TEXT, voice=voice, wpm=wpm).words
    assert [a.text for a, b in pairwise(words) if b.start - a.end > 0.04] == ["kept", "pot", "soup"]
    usual = sonorant.say(TEXT, voice=voice, wpm=150).words
    assert all(b.start - a.end < 0.001 for a, b in pairwise(usual))
    assert (words[-1].end - words[0].start) * wpm == pytest.approx((usual[-1].end - usual[0].start) * 150, rel=0.1)


def test_a_burst_keeps_more_of_its_time_than_a_vowel_does():
    usual, fast = (sonorant.analyze(TEXT, wpm=wpm).segments for wpm in (180, 900))
    assert [segment.allophone for segment in fast] == [segment.allophone for segment in usual]
    pairs = list(zip(usual, fast, strict=True))
    of_bursts = [b.release_ms / a.release_ms for a, b in pairs if a.release_ms]
    assert min(of_bursts) > 1.1 * max(b.duration_ms / a.duration_ms for a, b in pairs if a.phone.is_vowel)


@pytest.mark.parametrize(("percent", "wpm", "wanted_ms"), [(100, 192, 20), (100, 384, 10), (100, 96, 20), (0, 384, 20)])
def test_a_statements_milliseconds_shrink_in_fast_speech_if_the_voice_says_so(tmp_path, percent, wpm, wanted_ms):
    (tmp_path / "voice.toml").write_text('format = 2\ninherits = "man"\n')
    (tmp_path / "timing.toml").write_text(f"[rate]\ntransition = {percent}\n")
    (tmp_path / "own.rules").write_text("nucleus [AA]\n at start start+20ms\n F4 3300 3400\n")
    first, second = (
        point.time
        for point in sonorant.tracks("Ah.", voice=tmp_path, wpm=wpm).control_points("F4")
        if "own.rules" in point.rule
    )
    assert 1000 * (second - first) == pytest.approx(wanted_ms, abs=0.1)


@pytest.mark.parametrize("wpm", RATES)
def test_a_stressed_stop_has_a_closure_and_a_burst_at_any_rate(wpm):
    tracks, stop = sonorant.tracks("a tall", wpm=wpm), sonorant.analyze("a tall", wpm=wpm).segments[1]
    is_closed = (tracks.times > stop.start_s) & (tracks.times <= stop.release_s)
    is_open = (tracks.times > stop.release_s) & (tracks.times < stop.end_s)
    assert tracks["AF"][is_open].max() > 40
    assert tracks["AV"][is_closed].min() < tracks["AV"].max() - 15


@pytest.mark.parametrize("text", ["One, two", "One. Two", "One.\n\nTwo"])
def test_pauses_scale_by_themselves(text):
    usual, long = (sonorant.say(text, pauses=percent) for percent in (100, 300))
    gaps = [sound.words[1].start - sound.words[0].end for sound in (usual, long)]
    assert gaps[1] == pytest.approx(3 * gaps[0], abs=0.003)
    np.testing.assert_allclose(spoken_s(long), spoken_s(usual))


@pytest.mark.parametrize("options", [{"wpm": 59}, {"wpm": 901}, {"wpm": "fast"}, {"pauses": -1}, {"pauses": np.nan}])
def test_a_rate_out_of_range_is_refused_even_with_no_text(options):
    with pytest.raises(sonorant.SonorantError, match="must be from"):
        sonorant.say("", **options)
