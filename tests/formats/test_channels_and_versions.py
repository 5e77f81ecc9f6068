"""What a file has is kept or named: its channels, its depth, its form and its version."""

import numpy as np
import parselmouth
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

import sonorant
from sonorant import SonorantError, SonorantWarning, stimuli
from sonorant.apps.cli import run
from sonorant.formats.labels import parse_labels
from sonorant.formats.limited import read_limited_file
from sonorant.formats.pitch_tier import read_pitch_tier
from sonorant.formats.praat_binary import binary_as_text
from sonorant.formats.textgrid import parse_textgrid
from sonorant.formats.textgrid_writer import IntervalTier, textgrid_lines

TONE = 0.1 * np.sin(np.arange(16_000) / 5)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "FLOAT"])
@pytest.mark.parametrize(
    "how", ["--rms -30", "--pad 50 --ramp 10", "--snr 10", "--snr 10 --noise a.wav", "--equal active"]
)
def test_mixing_keeps_channels_and_depth(subtype, how):
    soundfile.write("a.wav", np.column_stack([TONE, -TONE]), 16_000, subtype)
    assert run(["mix", "a.wav", *how.split(), "-o", "b.wav"]) == 0
    samples = soundfile.read("b.wav")[0]
    assert soundfile.info("b.wav").subtype == subtype
    assert (samples[:, 0] - samples[:, 1]).std() > 0.05


@pytest.mark.parametrize("extension", ["wav", "flac", "aiff"])
def test_24_bits_come_back_exactly(extension):
    soundfile.write("a.wav", np.column_stack([TONE, TONE / 3]), 48_000, "PCM_24")
    stimuli.read_audio("a.wav").save(f"b.{extension}")
    assert np.array_equal(soundfile.read(f"b.{extension}")[0], soundfile.read("a.wav")[0])


def test_a_listening_test_presents_both_ears():
    soundfile.write("a.wav", np.column_stack([TONE, -TONE]), 16_000, "PCM_24")
    soundfile.write("b.wav", TONE, 16_000)
    assert run(["experiment", "new", "t.toml", "a.wav", "b.wav", "--choices", "a", "b"]) == 0
    assert run(["experiment", "tape", "t.toml", "-o", "tape.wav"]) == 0
    samples = soundfile.read("tape.wav")[0]
    assert soundfile.info("tape.wav").subtype == "PCM_24"
    assert np.abs(samples[:, 0] - samples[:, 1]).max() == pytest.approx(0.2, abs=0.001)


def test_analysis_notices_a_sum_that_cancels_and_takes_a_channel(capsys):
    said = sonorant.say("heed").samples
    soundfile.write("a.wav", np.column_stack([said, -said]), 16_000)
    for command in ("copy a.wav --text heed -o b.wav", "repitch a.wav -o b.wav", "measure a.wav --text heed -o b.csv"):
        assert run(command.split()) == 0
        assert "the channels cancel" in capsys.readouterr().err
        assert run([*command.split(), "--channel", "2"]) == 0
        assert not capsys.readouterr().err
        assert run([*command.split(), "--channel", "3"]) == 2
        assert "from 1 to 2" in capsys.readouterr().err


def test_the_limiter_is_reported_wherever_it_acts():
    tracks = sonorant.tracks("ah")
    loud = tracks.with_columns({"AV": np.where(tracks["AV"] > 0, 88, 0)})
    markup = '<speak><prosody volume="+24dB">ah</prosody></speak>'
    for make in (lambda: sonorant.render(loud), stimuli.Speech(loud).render, lambda: sonorant.say(markup, ssml=True)):
        with pytest.warns(SonorantWarning, match="peaks were limited"):
            make()


@pytest.mark.parametrize(
    ("written", "error"), [('"1"', None), ("1.0", None), ("9", "newer"), ('"one"', "whole number")]
)
def test_a_format_in_quotation_marks_is_not_a_newer_one(written, error, tmp_path):
    soundfile.write("a.wav", TONE, 16_000)
    assert run(["experiment", "new", "t.toml", "a.wav", "--choices", "a", "b"]) == 0
    design = tmp_path / "t.toml"
    design.write_text(design.read_text().replace("format = 1", f"format = {written}"))
    (tmp_path / "voice.toml").write_text(f'format = {written}\ninherits = "classic"\n')
    (tmp_path / "v").mkdir()
    (tmp_path / "voice.toml").rename(tmp_path / "v/voice.toml")
    for load in (lambda: stimuli.Experiment("t.toml"), lambda: sonorant.load_voice("./v")):
        if error:
            with pytest.raises(SonorantError, match=error):
                load()
        else:
            assert load()


def praat_grid():
    grid = call("Create TextGrid", 0, 1, "words tones phones", "tones")
    call(grid, "Insert boundary", 3, 0.00001)
    call(grid, "Insert boundary", 3, 0.4)
    call(grid, "Set interval text", 1, 1, 'a "b" ! 1 \N{GRINNING FACE}')
    call(grid, "Set interval text", 3, 2, "\u0251")
    call(grid, "Insert point", 2, 0.5, "H*")
    return grid


@pytest.mark.parametrize("how", ["Save as binary file", "Save as chronological text file"])
def test_every_form_of_a_textgrid_reads_alike(how, tmp_path):
    def read():
        tiers = parse_textgrid(read_limited_file("a.TextGrid", 1), "a", with_points=True)
        return [(tier.name, [label[:3] for label in tier.labels]) for tier in tiers]

    praat_grid().save("a.TextGrid")
    wanted = read()
    call(praat_grid(), how, str(tmp_path / "a.TextGrid"))
    assert read() == wanted


def test_binary_pitch_tiers_and_klatt_grids():
    speech = stimuli.Speech.from_text("she")
    for kind in ("PitchTier", "KlattGrid"):
        speech.save(f"a.{kind}")
        parselmouth.read(f"a.{kind}").save(f"b.{kind}", "BINARY")
    assert np.allclose(read_pitch_tier("b.PitchTier").points, read_pitch_tier("a.PitchTier").points)
    assert np.allclose(sonorant.read_tracks("b.KlattGrid").values, sonorant.read_tracks("a.KlattGrid").values)


@given(st.sampled_from([b"\x08TextGrid", b"\x09KlattGrid", b"\x09PitchTier", b""]), st.binary(max_size=80))
def test_a_damaged_binary_file_is_refused_or_read(kind, rest):
    try:
        text = binary_as_text(b"ooBinaryFile" + kind + rest, "a")
    except SonorantError as error:
        text = str(error)
    assert text.startswith(("a: ", "File type"))


def grid(*tiers):
    def spread(texts):
        return [(number / len(texts), (number + 1) / len(texts), text) for number, text in enumerate(texts)]

    return "".join(textgrid_lines([IntervalTier(name, spread(texts)) for name, texts in tiers], 1))


@pytest.mark.parametrize("name", ["anna", "phones", "segment"])
@pytest.mark.parametrize("tier", [None, "1"])
def test_a_tier_of_sentences_is_words_whatever_its_name(name, tier):
    labels = parse_labels(grid((name, ["We were away.", "Hello"])), "a", sample_rate=1, tier=tier)
    assert (labels.phones, len(labels.words)) == ([], 2)


def test_tiers_of_one_name_are_told_apart_by_number():
    text = grid(("words", ["be"]), ("phones", ["B", "IY1"]), ("words", ["", "a", "t"]), ("phones", ["", "AH0", "T"]))
    for tier in (None, "phones"):
        with pytest.raises(SonorantError, match="2 'phones', 3 'words', 4 'phones'"):
            parse_labels(text, "a", sample_rate=1, tier=tier)
    for tier, word in (("2", "be"), ("4", "t")):
        assert parse_labels(text, "a", sample_rate=1, tier=tier).words[-1].text == word
