"""The module's side of the protocol. The server plays the audio, so no device is opened here."""

import gc
import os
import traceback
import warnings
from collections.abc import Iterator

from sonorant.apps.speechd.messages import Preferences
from sonorant.apps.speechd.wire import Wire
from sonorant.apps.voice_list import describe_voices
from sonorant.core.errors import SonorantWarning
from sonorant.core.sound import Sound

_MESSAGES = ("SPEAK", "CHAR", "KEY", "SOUND_ICON")
_BLOCK_SAMPLES = 1600  # a STOP is noticed between blocks
_SERVER_MARK = "__spd_"  # the server can resume from these alone
_ICON_FOLDER = "/usr/share/sounds/sound-icons"
_BEGIN, _END, _STOP, _PAUSE = (701, "BEGIN"), (702, "END"), (703, "STOP"), (704, "PAUSE")
# It meets the rules and tables that load on first use, so that no listener waits for them.
_WARM_UP = (
    "<speak>Dr. Zorblatt's NASA café read <mark name='a'/>$12.50 (or 3/4 kg) at 10:30 on May 3, 1999; "
    "see *www.example.com*, <prosody pitch='+5%' volume='soft'>call 555-0100 &amp; wind</prosody> up! Why?</speak>"
)


class Module:
    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self._preferences = Preferences()

    def serve(self) -> None:
        warnings.simplefilter("ignore", SonorantWarning)  # they quote the text, which is no business of a log
        while (command := self._wire.read_line()) != "QUIT":
            if command in _MESSAGES:
                self._take_message(command)
            elif command not in ("STOP", "PAUSE"):
                self._answer(command)
        self._wire.send(210, "OK QUIT")

    def _answer(self, command: str) -> None:
        send = self._wire.send
        match command.split(" "):
            case ["INIT"]:
                _warm_up()
                send(299, "Sonorant is ready.", "OK LOADED SUCCESSFULLY")
            case ["SET"]:
                send(203, "OK RECEIVING SETTINGS")
                settled = [self._preferences.set(key, value) for key, value in self._read_settings().items()]
                send(*((203, "OK SETTINGS RECEIVED") if all(settled) else (303, "ERROR INVALID PARAMETER OR VALUE")))
            case ["AUDIO"]:
                send(207, "OK RECEIVING AUDIO SETTINGS")
                if self._read_settings().get("audio_output_method", "server") == "server":
                    send(203, "OK AUDIO INITIALIZED")
                else:
                    send(300, "Sonorant needs speech-dispatcher 0.11 or newer, which plays the audio", "MODULE ERROR")
            case ["LOGLEVEL"]:
                send(207, "OK RECEIVING LOGLEVEL SETTINGS")
                self._read_settings()
                send(203, "OK LOGLEVEL SET")
            case ["LIST", "VOICES", *wanted]:
                self._list_voices(*wanted[:2])
            case ["DEBUG", "ON" | "OFF" as state, *_]:
                send(200, f"OK DEBUGGING {state}")
            case _:
                send(300, "ERR UNKNOWN COMMAND")

    def _read_settings(self) -> dict[str, str]:
        return {key: value for key, _, value in (line.partition("=") for line in self._wire.read_body())}

    def _list_voices(self, language: str = "", variant: str = "none") -> None:
        voices = [voice for voice in describe_voices() if voice.language.lower().startswith(language.lower())]
        if voices and variant == "none":
            self._wire.send(200, *(f"{voice.name}\t{voice.language}\tnone" for voice in voices), "OK VOICE LIST SENT")
        else:
            self._wire.send(304, "CANT LIST VOICES")

    def _take_message(self, command: str) -> None:
        wire = self._wire
        wire.send(202, "OK RECEIVING MESSAGE")
        text = "\n".join(wire.read_body())
        wire.send(200, "OK SPEAKING")
        wire.send(*_BEGIN)
        ending = _END
        icon = os.path.join(_ICON_FOLDER, os.path.basename(text)) if command == "SOUND_ICON" else ""
        try:
            if icon and os.path.isfile(icon):
                wire.send(706, icon, "ICON")
            elif text:
                ending = self._send_speech(self._preferences.speak(command, text))
        except (BrokenPipeError, EOFError):
            raise
        except Exception:  # one lost message is better than a listener left in silence for good
            traceback.print_exc()
        wire.send(*ending)

    def _send_speech(self, pieces: Iterator[Sound]) -> tuple[int, str]:
        """Return the event that ends the message."""
        is_pausing = False
        for part, rate in ((part, piece.rate) for piece in pieces for part in _blocks_and_marks(piece)):
            # Another message, or QUIT, waits its turn.
            while (command := self._wire.peek()) is not None and command not in (*_MESSAGES, "QUIT"):
                self._wire.read_line()
                if command == "STOP":
                    return _STOP
                if command == "PAUSE":
                    is_pausing = True
                else:
                    self._answer(command)
            if isinstance(part, bytes):
                self._wire.send_audio(part, rate)
                continue
            self._wire.send(700, part, "INDEX MARK")
            if is_pausing and part.startswith(_SERVER_MARK):
                return _PAUSE
        return _END


def _blocks_and_marks(piece: Sound) -> Iterator[bytes | str]:
    pcm, start = piece.to_pcm16(), 0
    for end, name in [*((2 * round(mark.time * piece.rate), mark.name) for mark in piece.marks), (len(pcm), None)]:
        for first in range(start, end, 2 * _BLOCK_SAMPLES):
            yield pcm[first : min(first + 2 * _BLOCK_SAMPLES, end)]
        start = max(start, end)
        if name is not None:
            yield name


def _warm_up() -> None:
    preferences = Preferences()
    for voice in describe_voices():
        preferences.set("synthesis_voice", voice.name)
        for command, text in (("SPEAK", _WARM_UP), ("CHAR", "\xe9"), ("KEY", "control_a")):
            for _ in preferences.speak(command, text):
                pass
    gc.freeze()  # so that no full collection holds up a key's echo
