import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import sonorant
from sonorant.core.sound import sample_buffer
from sonorant.core.tracks import value_buffer

TEXT = "Dr. Zorblatt paid $12.50 for *tomatoes*, didn't she? Yes."
SSML = (
    "<speak>One <mark name='m'/><prosody pitch='+20%' volume='soft' duration='1s'>two three</prosody><break time='3s'/>"
    "<voice name='child'><prosody contour='(0%,+10Hz) (100%,-20%)'>four</prosody></voice></speak>"
)
# Only the standard library and the package itself can be imported.
BLOCK = """
import sys
class Block:
    def find_spec(self, name, *_):
        if name.partition(".")[0] not in {"sonorant", "defusedxml", *sys.stdlib_module_names}:
            raise ImportError(f"{name} is blocked")
sys.meta_path.insert(0, Block())
"""
CALLS = [
    *(f"say({TEXT!r}, voice={name!r})" for name in sonorant.list_voices()),
    *(f"say({TEXT!r}, rate={rate})" for rate in (8000, 11025, 22050, 22051, 48000)),
    f"say({SSML!r}, ssml=True)",
    f"say({TEXT!r}, intonation='junction', context='Who paid?')",
    f"say({TEXT!r}, lexicon='words.txt')",
    f"say({TEXT!r}, voice='mine')",
    f"say({TEXT!r}, voice=load_voice(tract_length=120, breathiness=30, roughness=30, pitch=90))",
    f"say({TEXT!r}, voice='classic', rate=44100, room=26)",
    f"render(tracks({TEXT!r}))",
    f"list(stream({TEXT!r}, rate=44100))[1]",
]


def run_blocked(program, folder, *arguments, **keywords):
    command = [sys.executable, "-c", BLOCK + program, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, **keywords)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def test_python_gives_the_same_samples(tmp_path, monkeypatch):
    (tmp_path / "words.txt").write_text("Zorblatt\tZ AO1 R B L AH0 T\n")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "voice.toml").write_text('format = 1\ninherits = "classic"\n')
    names = "from sonorant import load_voice, render, say, stream, tracks\n"
    program = f"{names}import pickle\npickle.dump([eval(call).to_pcm16() for call in {CALLS!r}], sys.stdout.buffer)"
    blocked = pickle.loads(run_blocked(program, tmp_path))
    monkeypatch.chdir(tmp_path)
    exec(names, known := {})
    for call, pcm in zip(CALLS, blocked, strict=True):
        assert pcm == np.rint(eval(call, known).samples * 32768).astype("<i2").tobytes(), call


@pytest.mark.parametrize("timings", ["t.json", "t.srt", "t.vtt", "t.TextGrid"])
def test_the_command_writes_sound_and_timings(tmp_path, timings):
    program = "from sonorant.apps.cli import main; sys.exit(main())"
    run_blocked(program, tmp_path, "say", "-o", "a.wav", "--timings", timings, input=TEXT.encode())
    assert (tmp_path / "a.wav").read_bytes()[44:] == sonorant.say(TEXT).to_pcm16()
    assert "tomatoes" in (tmp_path / timings).read_text()


def test_the_espeak_command_speaks(tmp_path):
    program = "from sonorant.apps.espeak import main; sys.exit(main())"
    assert len(run_blocked(program, tmp_path, "-k1", "-a50", "--stdout", TEXT)) > 100_000


def test_the_screen_reader_module_speaks(tmp_path):
    program = "import runpy; runpy.run_module('sonorant.apps.speechd', run_name='__main__')"
    assert b"705-AUDIO" in run_blocked(program, tmp_path, input=b"INIT\nSPEAK\n<speak>Hello</speak>\n.\nQUIT\n")


def test_arrays_share_the_memory_that_the_kernels_wrote():
    sound, tracks = sonorant.say("Hello"), sonorant.tracks("Hello")
    samples, values = sample_buffer(sound), value_buffer(tracks)
    assert isinstance(samples, memoryview) and isinstance(values, memoryview)
    assert np.shares_memory(sound.samples, samples) and sound.samples is sound.samples
    assert np.shares_memory(tracks.values, values) and tracks.values.dtype == np.float32
    assert replace(sound, rate=8000).samples is sound.samples
