"""Playing sound on the default audio device."""

import contextlib
import itertools
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator

import miniaudio

from sonorant.core.errors import SonorantError
from sonorant.core.pcm import pcm16
from sonorant.core.sound import Sound, sample_buffer

# The null backend would take the sound and play nothing.
_BACKENDS = [backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")]
_PERIOD_MS = 40
_PERIOD_COUNT = 3
_PIECES_AHEAD = 3
_KEPT_LEAD_S = 0.05
_POLL_S = 0.01
_STALL_S = 10.0  # a wireless headset may take a few seconds to wake
_STDERR_LOCK = threading.Lock()


def play_sounds(pieces: Iterable[Sound]) -> None:
    """Play pieces without gaps, making the next while one is heard. Return when the last has ended."""
    audible = (piece for piece in pieces if piece.duration)
    for (rate, channels), run in itertools.groupby(audible, lambda piece: (piece.rate, piece.channels)):
        feed = _Feed(channels)
        with contextlib.closing(_start_device(rate, feed)):
            for number, piece in enumerate(run):
                # A sentence that came late has had some of its pause already.
                pause_s = piece.words[0].start - _KEPT_LEAD_S if piece.words and number else 0.0
                skipped = max(min(feed.starved_count, int(pause_s * rate)), 0)
                samples = sample_buffer(piece)[skipped:] if channels == 1 else piece.samples[skipped:].ravel()
                feed.waiting.append(memoryview(pcm16(samples, sys.byteorder)))
                feed.wait_until_at_most(_PIECES_AHEAD)
            # Silence pushes the end of the sound through the device's own buffer.
            feed.waiting.append(memoryview(bytes(2 * channels * (rate * _PERIOD_MS * (_PERIOD_COUNT + 1) // 1000))))
            feed.wait_until_at_most(0)


class _Feed:
    """Samples on their way to the device's thread. One thread appends and the other takes, so a deque needs no lock."""

    def __init__(self, channels: int = 1) -> None:
        self.channels = channels
        self.waiting: deque[memoryview] = deque()
        self.starved_count = 0  # samples of silence played since the last of the sound
        self._request_count = 0

    def serve(self) -> Generator[bytes, int, None]:
        frame_bytes = 2 * self.channels
        frame_count = yield b""
        while True:
            self._request_count += 1
            block = b""
            while self.waiting and (missing := frame_bytes * frame_count - len(block)):
                block += self.waiting[0][:missing]
                self.waiting[0] = self.waiting[0][missing:]
                if not self.waiting[0]:
                    self.waiting.popleft()
            self.starved_count = (0 if block else self.starved_count) + frame_count - len(block) // frame_bytes
            frame_count = yield block.ljust(frame_bytes * frame_count, b"\0")

    def wait_until_at_most(self, piece_count: int) -> None:
        idle_polls, seen = 0, self._request_count
        while len(self.waiting) > piece_count:
            time.sleep(_POLL_S)
            idle_polls, seen = idle_polls + 1 if seen == self._request_count else 0, self._request_count
            if idle_polls * _POLL_S > _STALL_S:
                raise SonorantError("the audio device stopped taking sound")


def _start_device(rate: int, feed: _Feed) -> miniaudio.PlaybackDevice:
    requests = feed.serve()
    next(requests)
    with _silenced_stderr():
        # A context binds the first backend that loads, even if that one has no device: so try each alone.
        for backend in _BACKENDS:
            with contextlib.suppress(miniaudio.MiniaudioError):
                device = miniaudio.PlaybackDevice(
                    nchannels=feed.channels,
                    sample_rate=rate,
                    buffersize_msec=_PERIOD_MS,
                    callback_periods=_PERIOD_COUNT,
                    backends=[backend],
                    app_name="Sonorant",
                )
                device.start(requests)
                return device
    raise SonorantError("no audio device was found: write a file instead, with -o speech.wav (in Python, .save)")


@contextlib.contextmanager
def _silenced_stderr() -> Iterator[None]:
    """ALSA and JACK print pages of complaints from C while they look for a device."""
    if sys.platform != "linux" or sys.__stderr__ is None:
        yield
        return
    with _STDERR_LOCK, open(os.devnull, "wb") as nowhere:
        kept = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)
