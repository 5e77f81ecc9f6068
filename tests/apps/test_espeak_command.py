import io
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from sonorant.apps import espeak, process
from sonorant.formats import playback

TEXT = "The Old man sat, in a rocker."


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(playback, "play_sounds", None)


@pytest.fixture
def printed(capsys, monkeypatch):
    def output_of(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        assert process.run(arguments, espeak.run) == 0
        return capsys.readouterr().out

    return output_of


@pytest.fixture
def heard(printed):
    def samples_of(*arguments, stdin=b""):
        printed("-wout", *arguments, stdin=stdin)
        samples, rate = soundfile.read("out")
        assert rate == 22050
        return samples

    return samples_of


def test_values_may_be_attached_and_options_may_follow_the_text(heard):
    assert np.array_equal(
        heard("-zven-us+f3", "-s150", TEXT, "-p40"), heard("-v", "woman", "-s", "150", "-p", "40", "-z", TEXT)
    )


@pytest.mark.parametrize(
    "option", ["-ven-gb", "-ven+whisper", "-v+croak", "-s300", "-p80", "-P10", "-g20", "-k1", "-k2", "-k20", "--punct"]
)
def test_each_option_changes_the_sound(heard, option):
    assert not np.array_equal(heard(option, TEXT), heard(TEXT))


def test_amplitude_gap_and_last_pause(heard):
    plain = heard(TEXT)
    assert heard("-a50", TEXT).std() / plain.std() == pytest.approx(0.5, abs=0.03)
    assert not heard("-a0", TEXT).any()
    assert (len(heard("-g30", TEXT)) - len(heard("-g10", TEXT))) / 22050 == pytest.approx(5 * 0.2, abs=0.01)
    assert len(heard("-z", TEXT)) == len(plain) - 4410


def test_text_comes_from_a_file_or_standard_input(heard, printed):
    Path("a.txt").write_text(TEXT, encoding="utf-16")
    assert all(np.array_equal(heard(*how, stdin=TEXT.encode()), heard(TEXT)) for how in (["-fa.txt"], ["--stdin"], []))
    assert printed("-q", "--ipa", stdin=b"one is\ntwo").count("\n") == 2
    assert printed("-q", "--ipa", "--stdin", stdin=b"one is\ntwo").count("\n") == 1


def test_markup_is_forgiven_as_espeak_ng_forgives_it(heard):
    assert np.array_equal(heard("-m", "<p>Tom & <b>Ann"), heard("Tom & Ann"))
    assert len(heard("-m", "one <break time='2s'> two")) > 2 * 22050


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("--ipa", "ðə tʃˈaɪld\nsˈæt\n"),  # noqa: RUF001
        ("--ipa=1", "ð_ə tʃ_ˈaɪ_l_d\ns_ˈæ_t\n"),  # noqa: RUF001
        ("--ipa=3", "ðə t\u200dʃˈa\u200dɪld\nsˈæt\n"),  # noqa: RUF001
    ],
)
def test_ipa_does_not_swallow_the_text(printed, option, expected):
    assert printed("-q", option, "The child, sat") == expected
    printed("-q", option, "--phonout=a.txt", "The child, sat")
    assert Path("a.txt").read_text(encoding="utf-8") == expected


def test_only_the_marks_asked_for_are_named(printed):
    def count(option):
        return len(printed("-q", "--ipa", option, "a, b; c").split())

    assert [count("--punct="), count("--punct=;"), count("--punct")] == [3, 4, 5]


def test_voices_and_version(printed):
    header, *rows = (line.split() for line in printed("--voices").splitlines())
    assert header[:4] == ["Pty", "Language", "Age/Gender", "VoiceName"]
    assert ["5", "en-us", "--/F", "woman"] in [row[:4] for row in rows]
    assert [line.split()[3] for line in printed("--voices=en-gb").splitlines()[1:]] == ["british"]
    assert printed("--version").startswith("eSpeak NG text-to-speech: ")


@pytest.mark.parametrize("option", ["-vde", "-sfast", "-x", "--nonsense", "-fmissing.txt"])
def test_a_mistake_gets_one_line(capsys, option):
    assert process.run([option, "-wout", "hello"], espeak.run) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert not list(Path().iterdir())


def test_a_line_is_heard_while_standard_input_is_still_open():
    command = [sys.executable, "-c", "from sonorant.apps.espeak import main; main()", "--stdout"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"hello\n")
        process.stdin.flush()
        opening = process.stdout.read(10_000)
        process.communicate()
    assert struct.unpack_from("<I", opening, 4) + struct.unpack_from("<I", opening, 40) == (0x7FFFF024, 0x7FFFF000)
