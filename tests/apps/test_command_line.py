import io
import os
import signal
import subprocess
import sys
import time
import types
import warnings
from importlib import util
from pathlib import Path

import numpy as np
import pytest
import soundfile

import sonorant
from sonorant.apps.cli import run
from sonorant.core.errors import SonorantWarning
from sonorant.formats import playback

SENTENCE = "The old man sat in a rocker."
COMMAND = [sys.executable, "-m", "sonorant"]
COMMANDS = ["say", "words", "phones", "trace", "tracks", "render", "voices", "fit"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def played(monkeypatch):
    pieces = []
    monkeypatch.setattr(playback, "play_sounds", pieces.extend)
    return pieces


@pytest.fixture
def output(capsys, monkeypatch):
    def output_of(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        status = run(arguments)
        out, err = capsys.readouterr()
        assert (status, err) == (0, "")
        return out

    return output_of


def steps(path):
    return soundfile.read(path, dtype="int16")[0].astype(int)


def test_say_writes_what_the_library_gives(output):
    text = f"{SENTENCE} Did he sleep?"
    output("say", text, "-o", "a.wav", "--wpm", "200", "--sample-rate", "22050", "--seed", "3", "-v", "classic")
    sonorant.say(text, wpm=200, rate=22050, seed=3, voice="classic").save("b.wav")
    assert Path("a.wav").read_bytes() == Path("b.wav").read_bytes()


def test_say_plays_when_there_is_no_output(output, played):
    output("say", "Hello", "there.")
    np.testing.assert_array_equal(np.concatenate([p.samples for p in played]), sonorant.say("Hello there.").samples)


@pytest.mark.parametrize(
    "option",
    [
        "--wpm=250",
        "--pitch=150",
        "--pitch-range=0",
        "--tract-length=85",
        "--breathiness=70",
        "--roughness=70",
        "--seed=1",
    ],
)
def test_each_option_changes_the_sound(output, option):
    output("say", SENTENCE, "-o", "a.wav")
    output("say", SENTENCE, "-o", "b.wav", option)
    assert not np.array_equal(steps("a.wav"), steps("b.wav"))


def test_every_listed_voice_speaks(output):
    names = [line.split()[0] for line in output("voices").splitlines()]
    assert "classic" in names
    for name in names:
        output("say", SENTENCE, "-v", name, "-o", "a.wav")
        assert np.abs(steps("a.wav")).max() > 500


@pytest.mark.parametrize("source", [[""], ["-f", "blank.txt"]])
def test_no_text_gives_an_empty_file_and_a_warning(capsys, source):
    Path("blank.txt").write_bytes(b" \n")
    assert run(["say", *source, "-o", "a.wav"]) == 0
    assert "warning: the text is empty" in capsys.readouterr().err
    assert len(steps("a.wav")) == 0


def test_words_may_stand_on_both_sides_of_an_option(output):
    assert output("words", "good", "--literal", "day") == "good day\n"


def test_a_file_given_as_the_text_gets_a_warning(capsys, output):
    for name in ("story.txt", "story"):
        Path(name).write_bytes(b"Once.")
    assert run(["words", "story.txt"]) == 0
    assert "put -f before it" in capsys.readouterr().err
    assert output("words", "story") == "story\n"


def test_a_folder_given_as_a_stimulus_gets_a_warning(capsys):
    os.mkdir("bed")
    assert run(["continuum", "bed", "bad", "--steps", "2", "-o", "steps"]) == 0
    assert "warning: bed is spoken as a word" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("copy in.wav --text bed -o old.wav --tracks missing/a.hl", "no folder missing"),
        ("copy in.wav --text bed -o old.wav --xml folder", "is a folder"),
        ("copy in.wav --text bed --xml old.wav", "name for audio"),
        ("copy in.wav --text in.txt -o old.wav", "the words themselves"),
        ("plot in.wav --text in.txt -o a.png", "the words themselves"),
        ("splice in.wav in.wav --text in.txt in.txt -o old.wav", "the words themselves"),
        ("repitch in.wav --text in.txt -o old.wav", "the words themselves"),
        ("repitch in.wav -o old.wav --save-contour missing/a.txt", "no folder missing"),
        ("repitch in.wav --save-contour old.wav", "name for audio"),
        ("trees bed -o old.MP3", "name for audio"),
        ("splice in.wva bed -o old.wav", "in.wva: no such file"),
        ("splice ./missing bed -o old.wav", "no such file"),
        ("splice folder/ bed -o old.wav", "is a folder"),
        ("splice memo.m4a bed --text a b -o old.wav", "is not WAV"),
        ("render sheet.xlsx -o old.wav", "save it as CSV"),
        ("plot in.txt --kind tree -o a.png", "XML"),
    ],
)
def test_a_slip_in_one_name_leaves_every_file_as_it_was(capsys, line, cause):
    sonorant.say("bed").save("in.wav")
    os.mkdir("folder")
    files = {"old.wav": b"old", "in.txt": b"bed", "sheet.xlsx": b"PK\x03\x04", "memo.m4a": b"\0\0\0 ftypM4A "}
    for name, content in files.items():
        Path(name).write_bytes(content)
    assert run(line.split()) == 2
    [message] = capsys.readouterr().err.splitlines()
    assert cause in message
    assert {name: Path(name).read_bytes() for name in set(os.listdir()) - {"in.wav", "folder"}} == files


def test_a_listener_with_no_audio_device_is_sent_to_the_browser(capsys, monkeypatch):
    def refuse(_):
        raise sonorant.SonorantError("no audio device was found: write a file instead, with -o speech.wav")

    monkeypatch.setattr(playback, "play_sounds", refuse)
    sonorant.say("bed").save("bed.wav")
    assert run(["experiment", "new", "test.toml", "bed.wav"]) == 0
    assert run(["experiment", "run", "test.toml", "--listener", "anna"]) == 2
    assert "no audio device was found; 'sonorant serve" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_and_standard_input_read_alike_in_any_encoding(output, encoding):
    text = "The caf\u00e9\u2019s \u201copen\u201d."
    Path("a.txt").write_bytes(text.encode(encoding))
    assert output("phones", "-f", "a.txt") == output("phones", stdin=text.encode(encoding)) == output("phones", text)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_words_gives_a_line_for_each_line(output, ending):
    lines = ["I have 12 cats. They purr.", "", "...", "one\u2028two\fthree", "last"]
    printed = output("words", stdin=ending.join(lines).encode()).lower()
    assert printed == "i have twelve cats they purr\n\n\none two three\nlast\n"


def test_words_takes_the_reading_options(output):
    assert "doctor" in output("words", "Dr. Lee").lower()
    assert "doctor" not in output("words", "--literal", "Dr. Lee").lower()
    assert "comma" in output("words", "--punctuation", "all", "yes, no")


def test_phones(output):
    assert output("phones", "Old man\n\nsat") == "OW1 L D | M AE1 N\n\nS AE1 T\n"
    assert output("phones", "--ipa", "thin ship").replace("\u02c8", "") == "\u03b8\u026an | \u0283\u026ap\n"


def test_a_lexicon_is_used(output):
    Path("mine.txt").write_text("tomato\tT AH0 M AA1 T OW2\n", encoding="utf-8")
    assert output("phones", "--lexicon", "mine.txt", "tomato") == "T AH0 M AA1 T OW2\n"


def test_trace_shows_the_stages(output):
    assert "PHONO2" in output("trace", "-v", "classic", SENTENCE)


@pytest.mark.parametrize("rate", ["16000", "44100"])
def test_rendering_the_tracks_gives_what_say_gives(output, rate):
    text = f"{SENTENCE} Did he, perhaps, fall asleep? Yes!"
    output("say", text, "-o", "said.wav", "--sample-rate", rate)
    output("tracks", text, "-o", "a.csv")
    assert output("tracks", text) == Path("a.csv").read_text(encoding="utf-8")
    output("render", "-", "-o", "rendered.wav", "--sample-rate", rate, stdin=Path("a.csv").read_bytes())
    np.testing.assert_allclose(steps("rendered.wav"), steps("said.wav"), rtol=0, atol=2)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(capsys, command):
    with pytest.raises(SystemExit) as caught:
        run([command, "--help"])
    assert caught.value.code == 0
    assert f"examples:\n  sonorant {command}" in capsys.readouterr().out


def test_version(output):
    assert output("--version").startswith("sonorant 0.")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "a command is needed"),
        ("sya hello", "'sya' is not a command"),
        ("say hello --speed 3", "--speed"),
        ("say hello --wpm fast", "--wpm"),
        ("say hello --wpm 0", "words a minute"),
        ("say hello --wpm nan", "words a minute"),
        ("say hello --pitch -5", "pitch"),
        ("say hello --tract-length 5", "tract"),
        ("say hello --sample-rate 0 -o a.wav", "rate"),
        ("say hello --sample-rate 99999999999 -o a.flac", "rate"),
        ("say hello -v nobody", "nobody"),
        ("say hello -f old.wav", "not both"),
        ("say -f missing.txt -o old.wav", "missing.txt: no such file"),
        ("say -f new\nline.txt", "new\\nline.txt"),
        ("say -f . -o a.wav", "is a folder"),
        ("say -f old.wav -o old.wav", "also an input"),
        ("say hello --lexicon missing.txt", "missing.txt"),
        ("say hello -o a.txt", "extension"),
        ("say hello -o missing/a.wav", "missing"),
        ("say hello -o folder/", "needs a file's name"),
        ("tracks hello -o a.wav", ".csv"),
        ("render old.wav -o a.wav", "no header row"),
        ("fit recordings", "-o"),
        ("fit recordings -o voice --jobs 0", "--jobs"),
    ],
)
def test_a_mistake_exits_2_with_one_line_and_harms_nothing(capsys, line, cause):
    Path("old.wav").write_bytes(b"old")
    assert run(line.split(" ") if line else []) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err
    assert os.listdir() == ["old.wav"]
    assert Path("old.wav").read_bytes() == b"old"


def test_fit_passes_on_its_options_and_shows_progress_and_warnings(capsys, monkeypatch):
    calls = []

    def fit_voice(folder, output, *, progress, **options):
        calls.append((folder, output, options))
        for done in range(101):
            progress("Aligning", done, 100)
        warnings.warn("a.wav does not match its transcript", SonorantWarning, stacklevel=1)

    monkeypatch.setitem(sys.modules, "sonorant.fitting", types.SimpleNamespace(fit_voice=fit_voice))
    assert run(["fit", "in", "-o", "out", "--base", "woman", "--blend", "30", "--jobs", "2", "--force"]) == 0
    assert calls == [("in", "out", {"base": "woman", "blend": 30, "jobs": 2, "force": True})]
    err = capsys.readouterr().err
    assert "100/100" in err
    assert "sonorant: warning: a.wav does not match its transcript\n" in err


def test_fit_names_the_missing_extra(capsys, monkeypatch):
    monkeypatch.setattr(util, "find_spec", lambda name: None)
    assert run(["fit", "in", "-o", "out"]) == 2
    assert "pip install '.[fit]'" in capsys.readouterr().err


@posix_only
@pytest.mark.parametrize("text", [b"It has come.\n", b"a line of a log\n"])
def test_a_pipe_is_spoken_while_it_is_still_open(text):
    with subprocess.Popen([*COMMAND, "say", "-o", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(text)
        process.stdin.flush()
        assert len(process.stdout.read(10_000)) == 10_000
        process.communicate()
    assert process.returncode == 0


@pytest.mark.parametrize("name", ["a.wav", "a.flac", "a.ogg", "a.mp3"])
def test_a_long_file_is_read_in_blocks_under_a_progress_bar(capsys, monkeypatch, name):
    monkeypatch.setattr("sonorant.formats.text_stream.BLOCK_BYTES", 50)
    monkeypatch.setattr("sonorant.apps.cli.say._BAR_DELAY_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    Path("a.txt").write_text(f"{SENTENCE}\n" * 6, encoding="utf-16")
    assert run(["say", "-f", "a.txt", "-o", name]) == 0
    assert "100%" in capsys.readouterr().err
    assert soundfile.info(name).duration == pytest.approx(sonorant.say(f"{SENTENCE}\n" * 6).duration, abs=0.1)


def test_words_reads_ssml_as_one_document(output):
    assert output("words", "--ssml", '<speak>\n<say-as interpret-as="ordinal">31</say-as></speak>') == "thirty first\n"


def test_speaking_imports_nothing_heavy():
    code = "import sys; from sonorant.apps.cli import run; run(['say', 'Hello.', '-o', 'a.wav']); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert len(steps("a.wav"))
    assert not modules & {"scipy", "soundfile", "soxr", "miniaudio", "rich", "defusedxml", "sonorant.analysis"}


def test_audio_goes_to_standard_output():
    piped = subprocess.check_output([*COMMAND, "say", "-o", "-"], input=SENTENCE.encode())
    sonorant.say(SENTENCE).save("a.wav")
    assert piped == Path("a.wav").read_bytes()


def test_text_is_utf8_in_any_locale():
    ascii_locale = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    printed = subprocess.check_output([*COMMAND, "phones", "--ipa", "\u201cthin\u201d"], env=ascii_locale)
    assert printed.decode("utf-8").replace("\u02c8", "").strip() == "\u03b8\u026an"


@posix_only
@pytest.mark.parametrize("arguments", [["words"], ["say", "-o", "-"]])
def test_a_closed_pipe_ends_it_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, *arguments, SENTENCE], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@posix_only
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_leaves_no_half_written_file(stop):
    Path("long.txt").write_text(f"{SENTENCE}\n" * 20_000, encoding="utf-8")
    with subprocess.Popen(
        [*COMMAND, "say", "-f", "long.txt", "-o", "a.wav"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        while process.poll() is None and not any(path.stat().st_size for path in Path().glob(".*.part")):
            time.sleep(0.01)
        process.send_signal(stop)
        assert (process.communicate()[1], process.returncode) == (b"", 128 + stop)
    assert os.listdir() == ["long.txt"]
