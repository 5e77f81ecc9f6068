"""Samples with their rate, and the times of the words, phones and marks in them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from sonorant.core import buffers, late
from sonorant.core.errors import SonorantError
from sonorant.core.pcm import pcm16

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, slots=True)
class Interval:
    """A word or a phone in a sound."""

    text: str
    start: float  # seconds
    end: float
    span: tuple[int, int]  # of the word, in the source text

    def shifted(self, seconds: float) -> Interval:
        return Interval(self.text, self.start + seconds, self.end + seconds, self.span)


@dataclass(frozen=True, slots=True)
class Mark:
    """An SSML mark, or a tone, in a sound."""

    name: str
    time: float  # seconds
    span: tuple[int, int]  # of its tag or its word, in the source text


@dataclass(frozen=True, slots=True, eq=False)
class Sound:
    """Audio. Times count from its own first sample. A recording of several channels has a column for each."""

    samples: NDArray[np.float32] = field(repr=False)  # -1 to 1
    rate: int  # Hz
    words: tuple[Interval, ...] = field(default=(), repr=False)
    phones: tuple[Interval, ...] = field(default=(), repr=False)
    marks: tuple[Mark, ...] = field(default=(), repr=False)
    tones: tuple[Mark, ...] = field(default=(), repr=False)  # ToBI's, under the fitted intonation
    bits: int = field(default=16, repr=False)  # of a sample in a file: 16, 24, or 32 for floating point

    @property
    def channels(self) -> int:
        shape: Sequence[int] = getattr(sample_buffer(self), "shape", ())
        return int(shape[1]) if len(shape) > 1 else 1

    @property
    def duration(self) -> float:
        """Seconds."""
        return len(sample_buffer(self)) / self.rate

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an audio file, of the kind that the extension names."""
        late.call("write_sound", self, path)

    def to_pcm16(self) -> bytes:
        """The samples as 16-bit little-endian integers, interleaved. Unlike `samples`, this needs no numpy."""
        return pcm16(sample_buffer(self) if self.channels == 1 else self.samples.ravel())

    def play(self) -> None:
        """Play on the default audio device, and return when the sound has ended."""
        late.call("play_sounds", [self])

    def plot(self, path: str | os.PathLike[str] | None = None, **options: Any) -> Any:
        """A matplotlib Figure of waveform, spectrogram, formants, pitch and labels, as from `stimuli.plot`."""
        return late.call("plot", self, path, **options)

    def _repr_html_(self) -> str:
        """In Jupyter, a player."""
        return str(late.call("player_html", self))


sample_buffer = buffers.show_as_array(Sound, "samples")


def join_sounds(pieces: Sequence[Sound], rate: int) -> Sound:
    """The pieces one after another."""
    if len(pieces) == 1:
        return pieces[0]
    words: list[Interval] = []
    phones: list[Interval] = []
    marks: list[Mark] = []
    tones: list[Mark] = []
    sample_count = 0
    for piece in pieces:
        words += (word.shifted(sample_count / rate) for word in piece.words)
        phones += (phone.shifted(sample_count / rate) for phone in piece.phones)
        marks += (replace(mark, time=mark.time + sample_count / rate) for mark in piece.marks)
        tones += (replace(tone, time=tone.time + sample_count / rate) for tone in piece.tones)
        sample_count += len(sample_buffer(piece))
    channels, bits = max((p.channels for p in pieces), default=1), max((p.bits for p in pieces), default=16)
    if channels == 1:
        samples = buffers.joined("f", (buffers.contiguous(sample_buffer(piece), "f") for piece in pieces))
    else:
        import numpy as np

        samples = np.concatenate([with_channels(piece, channels).samples for piece in pieces])
    return Sound(samples, rate, tuple(words), tuple(phones), tuple(marks), tuple(tones), bits)


def highest_layout(sounds: Iterable[Sound]) -> tuple[int, int, int]:
    """The highest rate, channels and bits of any."""
    rates, channels, bits = zip(*((each.rate, each.channels, each.bits) for each in sounds), strict=True)
    return max(rates), max(channels), max(bits)


def with_channels(sound: Sound, count: int) -> Sound:
    """A mono sound goes to every channel."""
    if sound.channels == count:
        return sound
    if sound.channels > 1:
        raise SonorantError(f"a sound of {sound.channels} channels cannot be joined with one of {count}")
    return replace(sound, samples=sound.samples.reshape(-1, 1).repeat(count, axis=1))
