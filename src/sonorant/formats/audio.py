"""Audio files. WAV is written by hand, since importing soundfile would slow every cold start."""

import contextlib
import itertools
import os
import stat
import struct
import sys
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, BinaryIO

from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.files import atomic_file
from sonorant.core.pcm import pcm16
from sonorant.core.sound import Sound, sample_buffer, with_channels

# Extension: libsndfile's format and subtype
_KINDS = {
    ".wav": ("WAV", "PCM_16"),
    ".flac": ("FLAC", "PCM_16"),
    ".aiff": ("AIFF", "PCM_16"),
    ".aif": ("AIFF", "PCM_16"),
    ".au": ("AU", "PCM_16"),
    ".ogg": ("OGG", "VORBIS"),
    ".opus": ("OGG", "OPUS"),
    ".mp3": ("MP3", "MPEG_LAYER_III"),
}
_RATES_HZ = {
    ".opus": (8000, 12000, 16000, 24000, 48000),
    ".mp3": (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000),
}
_BITS = {"PCM_24": 24, "PCM_32": 32, "FLOAT": 32, "DOUBLE": 32}
_BLOCK_SAMPLES = 1 << 16  # the Vorbis encoder keeps a whole block on the stack
_WAV_HEADER = struct.Struct("<4sI4s4sIHHIIHH4sI")
_MOST_WAV_BYTES = 0xFFFFFFFE - _WAV_HEADER.size
_UNKNOWN_WAV_BYTES = 0x7FFFF000  # what players take to mean "read to the end"
_HELD_BACK_S = 30  # so that a short sound states its true length even in a pipe
_MOST_SAMPLES_READ = 1 << 30  # six hours at 48 kHz


def read_sound(recording: Sound | str | os.PathLike[str], channel: int | None = None) -> Sound:
    """A recording in one channel, for analysis: that of this number, from 1, or else the mean of all."""
    from sonorant.formats.channels import one_channel

    sound, doubts = one_channel(read_channels(recording), channel)
    for doubt in doubts:
        name = "" if isinstance(recording, Sound) else f"{os.fspath(recording)}: "
        warnings.warn(name + doubt, SonorantWarning, stacklevel=2)
    return sound


def read_channels(recording: Sound | str | os.PathLike[str]) -> Sound:
    """A recording with its own rate, channels and depth."""
    if isinstance(recording, Sound):
        return recording
    with opened(recording) as audio:
        return read_stretch(audio, os.fspath(recording), _MOST_SAMPLES_READ + 1)


@contextlib.contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[Any]:
    """A SoundFile, whose failures name the file."""
    import soundfile

    name = os.fspath(path)
    try:
        with open(path, "rb") as file, soundfile.SoundFile(file.fileno(), closefd=False) as audio:
            yield audio
    except OSError as error:
        raise SonorantError(f"cannot read {name}: {error.strerror or error}") from None
    except soundfile.SoundFileError:
        raise SonorantError(f"cannot read {name}: it is damaged, or is not WAV, FLAC, AIFF, Ogg or MP3 audio") from None


def read_stretch(audio: Any, name: str, most_count: int) -> Sound:
    """From where the open file stands. A damaged header may claim any length, so only what is there gets counted."""
    import numpy as np

    blocks, count = [np.zeros((0, audio.channels), np.float32)], 0
    while len(block := audio.read(min(_BLOCK_SAMPLES, most_count - count), dtype="float32", always_2d=True)):
        if not np.isfinite(block).all():
            raise SonorantError(f"cannot read {name}: some of its samples are not numbers")
        blocks.append(block)
        count += len(block)
        if count * audio.channels > _MOST_SAMPLES_READ:
            raise SonorantError(f"cannot read {name}: it is over the limit of {_MOST_SAMPLES_READ:,} samples")
    samples = np.concatenate(blocks)
    return Sound(samples if audio.channels > 1 else samples[:, 0], audio.samplerate, bits=_BITS.get(audio.subtype, 16))


def at_rate(sound: Sound, rate: int) -> Sound:
    """A recording at another sample rate."""
    if sound.rate == rate:
        return sound
    import numpy as np
    import soxr

    return replace(sound, samples=soxr.resample(np.asarray(sound.samples, np.float32), sound.rate, rate), rate=rate)


def write_sound(sound: Sound, path: str | os.PathLike[str]) -> None:
    """Write an audio file, of the kind that the extension names."""
    write_sounds([sound], sound.rate, path)


def write_sounds(pieces: Iterable[Sound], rate: int, path: str | os.PathLike[str]) -> None:
    """Write pieces to one file as they come, so that memory stays flat. A name with no extension gets WAV."""
    name = os.fspath(path)
    extension = os.path.splitext(name)[1].lower() or ".wav"
    if extension not in _KINDS:
        raise SonorantError(f"cannot write {name}: the extension must be one of {', '.join(_KINDS)}")
    if rate not in (rates := _RATES_HZ.get(extension, (rate,))):
        raise SonorantError(f"cannot write {name}: its sample rate must be one of {', '.join(map(str, rates))} Hz")
    with atomic_file(path) as file:
        if extension == ".wav":
            write_wav(pieces, rate, file)
        else:
            _write_with_soundfile(pieces, rate, file, name, *_KINDS[extension])


def write_wav(pieces: Iterable[Sound], rate: int, file: BinaryIO, *, is_live: bool = False) -> None:
    """Write WAV to an open file. In a pipe, the header of a long or a live sound leaves its length open."""
    pieces, layout = _with_layout(pieces)
    blocks = (_wav_bytes(piece, layout[1]) for piece in pieces)
    opening = bytearray()
    for block in blocks:
        opening += block
        if is_live or len(opening) > 2 * rate * _HELD_BACK_S:
            break
    else:
        file.write(wav_header(rate, len(opening), *layout) + opening)
        return
    is_rewritable = _is_rewritable(file)
    start = file.tell() if is_rewritable else 0
    file.write(wav_header(rate, _UNKNOWN_WAV_BYTES, *layout) + opening)
    file.flush()
    byte_count = len(opening)
    for block in blocks:
        byte_count += len(block)
        if is_rewritable and byte_count > _MOST_WAV_BYTES:
            raise SonorantError("a WAV file holds at most 4 GB: write a .flac file instead")
        file.write(block)
        if is_live:
            file.flush()
    if is_rewritable:
        end = file.tell()
        file.seek(start)
        file.write(wav_header(rate, byte_count, *layout))
        file.seek(end)


def _with_layout(pieces: Iterable[Sound]) -> tuple[Iterable[Sound], tuple[int, int]]:
    """The first piece gives the file its channels and its bits."""
    rest = iter(pieces)
    if (first := next(rest, None)) is None:
        return (), (1, 16)
    alike = (with_channels(piece, first.channels) for piece in itertools.chain([first], rest))
    return alike, (first.channels, first.bits)


def _wav_bytes(piece: Sound, bits: int) -> bytes:
    if bits == 16:
        return piece.to_pcm16()
    if bits == 24:
        return bytes(_steps_of_24_bits(piece.samples).reshape(-1, 1).view("u1")[:, 1:].tobytes())
    return piece.samples.astype("<f4").tobytes()


def _steps_of_24_bits(samples: Any) -> Any:
    """In the upper three bytes of 32."""
    return ((samples.astype(float) * 2**23).round().clip(-(2**23), 2**23 - 1) * 256).astype("<i4", order="C")


def wav_header(rate: int, byte_count: int, channels: int = 1, bits: int = 16) -> bytes:
    size, frame = _WAV_HEADER.size - 8 + byte_count, channels * bits // 8
    layout = 3 if bits == 32 else 1, channels, rate, frame * rate, frame, bits
    return _WAV_HEADER.pack(b"RIFF", size, b"WAVE", b"fmt ", 16, *layout, b"data", byte_count)


def _is_rewritable(file: BinaryIO) -> bool:
    """Whether the header can be corrected afterwards. A pipe on Windows claims that it can seek."""
    with contextlib.suppress(OSError):
        if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            return False
        if sys.platform != "win32":
            import fcntl

            return not fcntl.fcntl(file.fileno(), fcntl.F_GETFL) & os.O_APPEND  # as after >>
    return file.seekable()


def _write_with_soundfile(
    pieces: Iterable[Sound], rate: int, file: BinaryIO, name: str, kind: str, subtype: str
) -> None:
    import soundfile

    pieces, (channels, bits) = _with_layout(pieces)
    if subtype == "PCM_16" and bits > 16:
        subtype = "FLOAT" if bits == 32 and kind != "FLAC" else "PCM_24"
    try:
        with soundfile.SoundFile(file.fileno(), "w", rate, channels, subtype, format=kind, closefd=False) as audio:
            for piece in pieces:
                for start in range(0, len(sample_buffer(piece)), _BLOCK_SAMPLES):
                    block = sample_buffer(piece)[start : start + _BLOCK_SAMPLES]
                    if bits == 16:
                        audio.buffer_write(pcm16(block.ravel() if channels > 1 else block, sys.byteorder), "int16")
                    else:
                        block = piece.samples[start : start + _BLOCK_SAMPLES]
                        audio.write(_steps_of_24_bits(block) if subtype == "PCM_24" else block)
            if not audio.frames and kind in ("FLAC", "MP3"):  # these write no header until they have a sample
                audio.buffer_write(bytes(2 * channels), "int16")
    except soundfile.LibsndfileError as error:
        raise SonorantError(f"cannot write {name}: {error.error_string}") from None
