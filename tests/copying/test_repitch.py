import numpy as np
import parselmouth
import pytest

import sonorant
from sonorant.apps.cli import run
from sonorant.formats.audio import read_sound
from sonorant.formats.pitch_tier import read_pitch_tier

TEXT = "John drove to the store."


@pytest.fixture(scope="module")
def recording():
    return sonorant.say(TEXT)


def praat_pitch(sound):
    pitch = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_pitch(0.01, 70, 350)
    hz = pitch.selected_array["frequency"]
    return pitch.xs()[hz > 0], hz[hz > 0]


def error_st(sound, points):
    times_s, hz = praat_pitch(sound)
    assert len(hz) > 40
    return np.sqrt(np.mean((12 * np.log2(hz / np.interp(times_s, *np.transpose(points)))) ** 2))


def largest_movement(sound):
    times_s, hz = praat_pitch(sound)
    within = {word.text: np.log(hz[(times_s >= word.start) & (times_s < word.end)]) for word in sound.words}
    return max(within, key=lambda text: np.ptp(within[text]) if len(within[text]) else 0)


@pytest.mark.parametrize(("preset", "rate"), [("natural", 16000), ("paper", 10000)])
def test_a_monotone(recording, preset, rate):
    made = sonorant.repitch(recording, 170, preset=preset)
    assert error_st(made, [(0, 170)]) < 0.5
    assert (made.rate, made.duration) == (rate, pytest.approx(recording.duration, abs=1e-3))
    assert made.samples.std() == pytest.approx(recording.samples.std(), rel=0.2)


def test_its_own_contour(recording):
    assert error_st(sonorant.repitch(recording), np.column_stack(praat_pitch(recording))) < 0.5


@pytest.mark.parametrize("rate", [8000, 22050, 48000])
def test_points_at_any_rate(rate):
    points = [(0.1, 90), (0.6, 200), (1.2, 110)]
    assert error_st(sonorant.repitch(sonorant.say(TEXT, rate=rate), points), points) < 0.5


def test_a_row_of_values_is_spread_over_the_recording_and_gaps_are_bridged(recording):
    made = sonorant.repitch(recording, np.array([100, 0, np.nan, 160]))
    assert error_st(made, [(0, 100), (recording.duration, 160)]) < 0.5


def test_real_speech(shared_data):
    points = [(0, 220), (3, 130)]
    assert error_st(sonorant.repitch(shared_data / "arctic/slt/arctic_a0031.flac", points), points) < 0.5


@pytest.mark.parametrize(
    ("how", "word"),
    [
        ({"text": "John *drove* to the store."}, "drove"),
        ({"text": TEXT, "context": "Who drove to the store?", "intonation": "junction"}, "John"),
        ({"text": "John + (drove .* {to + the store}[frame2])", "tree": True}, "store"),
    ],
)
def test_the_contour_of_a_text_or_a_tree(recording, how, word):
    assert largest_movement(sonorant.repitch(recording, **how)) == word


@pytest.mark.parametrize(
    ("contour", "how", "message"),
    [
        (0, {}, "a monotone must be from 40 to 800"),
        ([(0.5, 100), (0.2, 100)], {}, "rising order"),
        ([(0.5, 5000)], {}, "5000 Hz at 0.5 s"),
        (np.ones((2, 5)), {}, "two columns"),
        ([], {}, "no points"),
        ({"a": 1}, {}, "a contour is"),
        (100, {"text": TEXT}, "not both"),
        (100, {"context": "Who?"}, "only to a text"),
        (100, {"preset": "best"}, "natural or paper"),
    ],
)
def test_mistakes(recording, contour, how, message):
    with pytest.raises(sonorant.SonorantError, match=message):
        sonorant.repitch(recording, contour, **how)


def test_silence_is_refused():
    with pytest.raises(sonorant.SonorantError, match="no voiced speech"):
        sonorant.repitch(sonorant.Sound(np.zeros(8000, np.float32), 16000), 100)


def test_the_commands(recording, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    recording.save("in.wav")
    assert run(["trees", "*John* drove to the store.", "-o", "a.jtree"]) == 0
    assert run(["say", "--tree", "a.jtree", "-o", "said.wav"]) == 0
    assert run(["repitch", "in.wav", "--tree", "a.jtree", "-o", "a.wav", "--save-contour", "a.PitchTier"]) == 0
    assert run(["repitch", "in.wav", "--contour", "a.PitchTier", "-o", "b.wav"]) == 0
    for name in ("a.wav", "b.wav"):
        assert error_st(read_sound(name), read_pitch_tier("a.PitchTier").points) < 0.5
    assert run(["trace", "--tree", "a.jtree"]) == 0
    assert "ATREE: H('John[stress] .* H('drove" in capsys.readouterr().out
    (tmp_path / "bad.jtree").write_text("John +\n(left", encoding="utf-16")
    assert run(["say", "--tree", "bad.jtree", "-o", "said.wav"]) == 2
    assert run(["repitch", "in.wav", "--monotone", "100", "-o", "in.wav"]) == 2
    assert capsys.readouterr().err.splitlines() == [
        "sonorant: bad.jtree:2:1: '(' is never closed",
        "sonorant: cannot write in.wav: it is also an input",
    ]
