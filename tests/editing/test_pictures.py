import base64
import io
import sys
import wave

import numpy as np
import pytest

import sonorant
from sonorant import SonorantError, Sound, Tracks, stimuli
from sonorant.plots import canvas


def texts(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


@pytest.mark.parametrize(("kind", "signature"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_kinds_of_file(tmp_path, kind, signature):
    Tracks.from_columns([0, 1], {"AV": 60}).plot(tmp_path / f"a.{kind}", parameters=["AV"])
    data = (tmp_path / f"a.{kind}").read_bytes()
    assert data.startswith(signature) and b"Type3" not in data


def test_everything_shares_one_time_axis():
    speech = stimuli.Speech.from_text("a bed")
    figure = speech.plot(parameters=["AV"], start=0.1, end=0.5)
    assert [axes.get_xlim() for axes in figure.axes] == [(0.1, 0.5)] * 7
    assert {"bed", "EH"} <= set(texts(figure))
    times, khz = figure.axes[1].lines[1].get_data()
    middle = speech.word("bed").nucleus.start + 0.05
    assert 1000 * np.interp(middle, times, khz) == pytest.approx(speech.tracks.at("F2", middle), rel=1e-4)


def test_a_sound_alone_is_measured():
    sound = sonorant.render(Tracks.from_columns([0, 0.5], {"AV": 60, "F0": 110, "F1": 600, "F2": 1700}), rate=44100)
    _, spectrum, pitch = sound.plot().axes
    assert [np.nanmedian(line.get_ydata()) for line in spectrum.lines[:2]] == pytest.approx([0.6, 1.7], rel=0.05)
    assert np.nanmedian(pitch.lines[0].get_ydata()) == pytest.approx(110, abs=1)


def test_a_copy_stands_beside_its_original():
    figure = stimuli.plot(sonorant.copy(sonorant.say("a bed"), text="a bed"), parameters=["ag"])
    assert [axes.get_title("left") for axes in figure.axes[:2]] == ["Original", "Copy"]


def test_the_last_layer_of_the_overlay_is_the_track():
    nucleus, _, onset = stimuli.plot_overlay("bed", parameters=["F2"]).axes
    tracks = sonorant.tracks("bed")
    solid = [line for line in onset.lines if line.get_linewidth() > 1 and len(line.get_xdata()) > 1000]
    drawn = np.nanmax([line.get_ydata() for line in solid], axis=0)
    assert np.median(np.abs(drawn - np.interp(solid[0].get_xdata(), tracks.times, tracks["F2"]))) < 2
    assert np.abs(nucleus.lines[0].get_ydata() - drawn).max() > 100


def test_a_shared_consonant_stands_once_in_the_tree():
    drawn = texts(stimuli.plot_tree("silly"))
    assert [drawn.count(label) for label in ("L", "O", "C", "N", "Ft", "IP", "silly")] == [1, 2, 1, 2, 1, 1, 1]


def test_the_vowel_chart_is_laid_out_like_the_mouth():
    [axes] = stimuli.plot_vowels("Heed. Hod.").axes
    (front, high), (back, low) = axes.transData.transform(axes.lines[0].get_xydata())
    assert front < back and high > low
    assert texts(stimuli.plot_vowels(stimuli.continuum("heed", "hod", steps=3))) == ["1", "2", "3"]


def test_silence_and_odd_titles_are_drawn(tmp_path):
    Sound(np.zeros(1600, np.float32), 16000).plot(tmp_path / "a.svg", title="$\\frac{$ <b>\x00")
    assert (tmp_path / "a.svg").stat().st_size
    with pytest.raises(SonorantError, match="nothing to draw"):
        Sound(np.zeros(0, np.float32), 16000).plot()


def test_jupyter():
    sound = sonorant.say("bed")
    wav = base64.b64decode(sound._repr_html_().split("base64,")[1].split('"')[0])
    with wave.open(io.BytesIO(wav)) as file:
        assert file.getnframes() == len(sound.samples)
    assert sonorant.tracks("bed")._repr_png_().startswith(b"\x89PNG")


def test_without_matplotlib_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    canvas._figure_class.cache_clear()
    with pytest.raises(SonorantError, match="'lab' extra"):
        sonorant.tracks("bed").plot()
    assert sonorant.tracks("bed")._repr_png_() is None
