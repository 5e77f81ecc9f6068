"""Audio formats as streams of bytes, which are sent while the rest is still being made."""

import io
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from typing import Any

import soundfile

from sonorant.apps.server.messages import Refusal
from sonorant.core.buffers import Buffer
from sonorant.core.pcm import pcm16
from sonorant.formats.audio import wav_header

RATE = 24_000  # OpenAI's, which a client of "pcm" must assume
MEDIA_TYPES = {
    "mp3": "audio/mpeg",
    "opus": "audio/ogg",
    "aac": "audio/aac",
    "flac": "audio/flac",
    "wav": "audio/wav",
    "pcm": "audio/pcm",
}
_SOUNDFILE: dict[str, dict[str, Any]] = {
    # At a constant bit rate, players find the length without the table that only a finished file can have.
    "mp3": {"format": "MP3", "bitrate_mode": "CONSTANT", "compression_level": 0.6},
    "opus": {"format": "OGG", "subtype": "OPUS"},
    "flac": {"format": "FLAC", "subtype": "PCM_16"},
}
_FLAC_COUNT = slice(22, 26)  # the low 32 bits of STREAMINFO's count of samples
_CHUNK_BYTES = 1 << 14


def encode(blocks: Iterable[Buffer], sample_count: int, kind: str) -> Iterator[bytes]:
    if kind == "aac":
        if not (ffmpeg := shutil.which("ffmpeg")):
            message = "aac needs the program ffmpeg on the server; mp3, opus, flac, wav and pcm do not"
            raise Refusal(400, "unsupported_value", message, "response_format")
        return _by_ffmpeg(blocks, ffmpeg)
    if kind in _SOUNDFILE:
        return filter(None, _by_soundfile(blocks, sample_count, kind))
    return _plain(blocks, wav_header(RATE, 2 * sample_count) if kind == "wav" else b"")


def _plain(blocks: Iterable[Buffer], header: bytes) -> Iterator[bytes]:
    for block in blocks:
        yield header + pcm16(block)
        header = b""


class _Outlet(io.RawIOBase):
    """A file that forgets what has been sent. An encoder's last corrections to its header are too late, and lost."""

    def __init__(self) -> None:
        self._held = bytearray()
        self._sent_count = self._place = 0

    def write(self, data: Any) -> int:
        start = self._place - self._sent_count
        if start >= 0:
            self._held[start : start + len(data)] = data
        self._place += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._place = offset + (0, self._place, self._sent_count + len(self._held))[whence]
        return self._place

    def take(self) -> bytearray:
        taken, self._held = self._held, bytearray()
        self._sent_count += len(taken)
        return taken


def _by_soundfile(blocks: Iterable[Buffer], sample_count: int, kind: str) -> Iterator[bytes]:
    outlet = _Outlet()
    lacks_count = kind == "flac"
    with soundfile.SoundFile(outlet, "w", RATE, 1, **_SOUNDFILE[kind]) as audio:
        for block in blocks:
            audio.buffer_write(pcm16(block, sys.byteorder), "int16")
            chunk = outlet.take()
            if lacks_count and chunk:
                chunk[_FLAC_COUNT], lacks_count = sample_count.to_bytes(4), False
            yield bytes(chunk)
    yield bytes(outlet.take())


def _by_ffmpeg(blocks: Iterable[Buffer], ffmpeg: str) -> Iterator[bytes]:
    command = [ffmpeg, *f"-v error -f s16le -ar {RATE} -ac 1 -i pipe:0 -c:a aac -b:a 64k -f adts pipe:1".split()]
    with tempfile.TemporaryFile() as source:
        source.writelines(map(pcm16, blocks))
        source.seek(0)
        with subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE) as encoder:
            try:
                while encoder.stdout and (chunk := encoder.stdout.read(_CHUNK_BYTES)):
                    yield chunk
            except GeneratorExit:
                encoder.kill()
                raise
        if encoder.returncode:
            raise subprocess.CalledProcessError(encoder.returncode, command)
