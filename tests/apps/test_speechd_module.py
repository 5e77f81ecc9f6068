"""The module by itself, and then under the real server, which gets a socket, a home and a sound card of its own."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest

import sonorant
from sonorant.apps.cli import run
from sonorant.apps.speechd.messages import DEFAULTS, Preferences

pytestmark = pytest.mark.skipif(os.name != "posix", reason="speech-dispatcher runs on Unix only")
LONG = "".join(f'This is sentence {n}. <mark name="__spd_{n}"/>' for n in range(300))
# The server loses a pause if its sound card takes no time at all, so this one is slow for its first 300 kB.
CARD = """
import os, sys, time
with open(sys.argv[1], "ab", 0) as played:
    while block := os.read(0, 4096):
        played.write(block)
        time.sleep(0.02 if played.tell() < 300_000 else 0)
"""


class Client:
    """Plays the server's part."""

    def __init__(self, process):
        self.process = process

    def send(self, *lines):
        self.process.stdin.write("".join(f"{line}\n" for line in lines).encode())
        self.process.stdin.flush()

    def read_until(self, *endings):
        """The lines other than audio, and the samples."""
        lines, pcm = [], b""
        while not lines or not lines[-1].startswith(endings):
            line = self.process.stdout.readline()
            assert line, "the module has died"
            if line.startswith(b"705-AUDIO\0"):
                pcm += re.sub(rb"(?s)\x7d(.)", lambda found: bytes([found[1][0] ^ 0x20]), line[10:-1])
            elif not line.startswith(b"705"):
                lines.append(line.decode().rstrip("\n"))
        return lines, pcm


@pytest.fixture(scope="module")
def module():
    command = [sys.executable, "-m", "sonorant.apps.speechd", "unused.conf"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        client = Client(process)
        client.send("INIT", "AUDIO", "audio_output_method=server", ".", "LOGLEVEL", "log_level=3", ".")
        assert [line[:4] for line in client.read_until("203 OK LOG")[0]] == [
            "299-",
            "299 ",
            "207 ",
            "203 ",
            "207 ",
            "203 ",
        ]
        yield client
        client.send("QUIT")
        assert client.read_until("210")[0] == ["210 OK QUIT"]
    assert process.returncode == 0


def test_a_message_gives_the_librarys_samples_and_its_marks(module):
    module.send("SPEAK", '<speak>Tom &amp; <mark name="m"/>Ann sat', "..", "</speak>", ".")
    lines, pcm = module.read_until("702")
    assert lines == ["202 OK RECEIVING MESSAGE", "200 OK SPEAKING", "701 BEGIN", "700-m", "700 INDEX MARK", "702 END"]
    assert pcm == sonorant.say("Tom & Ann sat\n.").to_pcm16()


@pytest.mark.parametrize(("command", "event"), [("STOP", "703 STOP"), ("PAUSE", "704 PAUSE")])
def test_stop_and_pause_end_a_message_early(module, command, event):
    module.send("SPEAK", f"<speak>{LONG}</speak>", ".")
    module.read_until("701")
    module.send("LIST VOICES en-GB", command)
    lines, pcm = module.read_until("702", "703", "704")
    assert lines[-1] == event
    assert "200-british\ten-GB\tnone" in lines
    assert len(pcm) < 200_000
    assert command == "STOP" or lines[-3].startswith("700-__spd_")


@pytest.mark.parametrize("body", ["", "<speak><prosody rate='x'>a < b", "<a>" * 500, "你好", '<break time="9999s"/>'])
def test_nothing_silences_it(module, body):
    module.send("STOP", "SPEAK", body, ".", "NONSENSE", "SET", "rate=fast", ".", "CHAR", "a", ".")
    lines, pcm = module.read_until("702")
    more, pcm = module.read_until("702")
    assert {"300 ERR UNKNOWN COMMAND", "303 ERROR INVALID PARAMETER OR VALUE"} <= {*lines, *more}
    assert pcm == sonorant.say("A").to_pcm16()


def spoken(command, text, **settings):
    preferences = Preferences()
    assert all(key in DEFAULTS and preferences.set(key, str(value)) for key, value in settings.items())
    pieces = list(preferences.speak(command, text))
    return " ".join(word.text for piece in pieces for word in piece.words), np.concatenate([p.samples for p in pieces])


@pytest.mark.parametrize(
    ("command", "text", "settings", "words"),
    [
        ("CHAR", "space", {}, "space"),
        ("CHAR", "<", {}, "less than"),
        ("CHAR", ".", {}, "dot"),
        ("CHAR", "B", {"cap_let_recogn": "spell"}, "capital B"),
        ("CHAR", "b", {"cap_let_recogn": "spell"}, "B"),
        ("KEY", "control_alt_delete", {}, "control alt delete"),
        ("KEY", "shift_a", {}, "shift A"),
        ("KEY", "kp--", {}, "keypad dash"),
        ("KEY", "f12", {}, "F twelve"),
        ("KEY", "_", {}, "underscore"),
        ("SOUND_ICON", "new-mail", {}, "new mail"),
        ("SPEAK", "<speak>Hi, you</speak>", {"punctuation_mode": "all"}, "Hi comma you"),
        ("SPEAK", "<speak>Hi 2</speak>", {"spelling_mode": "on", "cap_let_recogn": "spell"}, "capital H I two"),
    ],
)
def test_what_is_said(command, text, settings, words):
    assert spoken(command, text, **settings)[0] == words


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ({"rate": 100}, {"wpm": 900}),
        ({"rate": -100}, {"wpm": 60}),
        ({"voice": "FEMALE1"}, {"voice": "woman"}),
        ({"voice": "male1", "language": "en-GB"}, {"voice": "british"}),
        ({"voice": "female1", "synthesis_voice": "whisper"}, {"voice": "whisper"}),
        ({"synthesis_voice": "../unknown", "language": "NULL"}, {}),
        (
            {"pitch": 100, "pitch_range": -100},
            {"voice": sonorant.load_voice(pitch=2 * sonorant.load_voice().intonation.median_hz, pitch_range=0)},
        ),
    ],
)
def test_settings(settings, options):
    np.testing.assert_allclose(
        spoken("SPEAK", "Bath time", **settings)[1], sonorant.say("Bath time", **options).samples, atol=1e-4
    )


def test_volume_and_the_sound_for_a_capital():
    plain = spoken("SPEAK", "the Cat")[1]
    assert spoken("SPEAK", "the Cat", volume=0)[1].std() / plain.std() == pytest.approx(0.5, abs=0.03)
    assert 300 < np.count_nonzero(spoken("SPEAK", "the Cat", cap_let_recogn="icon")[1] != plain) <= 400


def test_installing_touches_no_configuration(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    path = tmp_path / "libexec" / "speech-dispatcher-modules" / "sd_sonorant"
    assert run(["speechd", "install"]) == run(["speechd", "install"]) == 0
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [path]
    assert run(["speechd", "uninstall"]) == 0
    path.write_text("someone else's", encoding="utf-8")
    assert run(["speechd", "install"]) == run(["speechd", "uninstall"]) == 2
    assert "not written by this command" in capsys.readouterr().err


class Server:
    def __init__(self, home):
        self.home, self.socket, self.played = home, home / "socket", home / "played.raw"
        self.environment = {
            "PATH": os.environ["PATH"],
            "LANG": "C.UTF-8",
            "HOME": str(home),
            "XDG_RUNTIME_DIR": str(home),
            "ALSA_CONFIG_PATH": str(home / "alsa.conf"),
            "SPEECHD_ADDRESS": f"unix_socket:{self.socket}",
        }

    def wait_for_samples(self, count):
        deadline = time.monotonic() + 30
        while len(played := np.fromfile(self.played, "<i2")) < count:
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return played

    def run(self, *command):
        return subprocess.run(
            command, env=self.environment, capture_output=True, check=True, text=True, timeout=60
        ).stdout


@pytest.fixture(scope="module")
def server(request):
    if not (shutil.which("speech-dispatcher") and shutil.which("spd-say")):
        pytest.skip("needs speech-dispatcher and spd-say (apt install speech-dispatcher)")
    with tempfile.TemporaryDirectory() as folder:  # pytest's own paths can be too long for a socket
        home = Path(folder)
        server, method = Server(home), getattr(request, "param", "alsa")
        (home / "modules").mkdir()
        other = home / "modules" / "sd_other"  # stands for the voices that the user has already
        other.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m sonorant.apps.speechd\n', encoding="utf-8")
        other.chmod(0o755)
        (home / "card.py").write_text(CARD, encoding="utf-8")
        player = f"|{sys.executable} -S {home / 'card.py'} {server.played}"
        card = f'pcm.default {{ type file; slave.pcm {{ type null }}; format raw; file "{player}" }}'
        (home / "alsa.conf").write_text(card, encoding="utf-8")
        (home / "speechd.conf").write_text(f'AudioOutputMethod "{method}"\nDefaultVolume 100\n', encoding="utf-8")
        (home / ".libao").write_text("default_driver=alsa\ndev=default\nuse_mmap=no\n", encoding="utf-8")
        server.run(sys.executable, "-m", "sonorant", "speechd", "install")
        command = ["speech-dispatcher", "-s", "-t", "0", "-c", "unix_socket", "-S", server.socket, "-C", home]
        command += ["-m", home / "modules", "-L", home, "-P", home / "pid"]
        with subprocess.Popen(command, env=server.environment, stdout=subprocess.DEVNULL) as process:
            try:
                deadline = time.monotonic() + 60
                while not server.socket.exists():
                    assert process.poll() is None
                    assert time.monotonic() < deadline
                    time.sleep(0.02)
                yield server
            finally:
                process.terminate()


def test_the_server_finds_it_beside_the_other_modules(server):
    assert {"sonorant", "other"} <= set(server.run("spd-say", "-O").split())
    assert re.search(r"woman\s+en-US", server.run("spd-say", "-o", "sonorant", "-L"))


@pytest.mark.parametrize(
    ("arguments", "text", "options"),
    [
        (["Tom & Ann paid $5. Why?"], "Tom & Ann paid $5. Why?", {}),
        (["-r", "100", "-y", "woman", "Bath time"], "Bath time", {"wpm": 900, "voice": "woman"}),
        (["-m", "all", "yes, no"], "yes, no", {"punctuation": "all"}),
        (["-c", "a"], "A", {}),
        (["-k", "shift_enter"], "shift enter", {}),
        (["-x", '<speak>one<break time="1s"/>two</speak>'], 'one<break time="1s"/>two', {"ssml": True}),
    ],
)
def test_spd_say_plays_our_samples(server, arguments, text, options):
    expected = sonorant.say(text, **options).samples
    server.played.write_bytes(b"")
    server.run("spd-say", "--wait", "-o", "sonorant", *arguments)
    played = server.wait_for_samples(len(expected))
    assert np.corrcoef(played, expected)[0, 1] > 0.999  # the server turns the level down a little


@pytest.mark.parametrize("server", ["libao"], indirect=True)  # which, unlike "alsa", waits for the card
def test_a_client_gets_marks_and_can_pause_resume_and_cancel(server):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(8)
        connection.connect(str(server.socket))
        replies = connection.makefile("r", encoding="utf-8")

        def exchange(lines, awaited):
            connection.sendall("".join(f"{line}\r\n" for line in lines).encode())
            assert any(line.strip() == awaited for line in replies)

        opening = ["SET self OUTPUT_MODULE sonorant", "SET self SSML_MODE on", "SET self NOTIFICATION all on"]
        exchange([*opening, "SPEAK"], "230 OK RECEIVING DATA")
        exchange(
            ['<speak>One <break time="4s"/><mark name="here"/>two. ' + "Go on. " * 300 + "</speak>", "."], "700-here"
        )
        exchange(["PAUSE self"], "704 PAUSED")
        exchange(["RESUME self"], "705 RESUMED")
        exchange(["CANCEL self"], "703 CANCELED")
        exchange(["CHAR a"], "702 END")
