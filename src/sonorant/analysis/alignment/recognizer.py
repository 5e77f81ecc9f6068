"""The first, coarse alignment: pocketsphinx places each word's dictionary phones to about 20 ms."""

import threading
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pocketsphinx

from sonorant.analysis.signals import Floats

RATE_HZ = 16_000
SILENCE = -1  # in place of a word's number

_HOP = 160
_FRAME_S = _HOP / RATE_HZ
_EDGE_S = 0.008  # frame n is centred 12.8 ms after n * 10 ms, so it begins 7.8 ms after
_PAD = 12 * _HOP  # the model expects silence at both ends
_DITHER = 1e-4  # of the peak: the model has never heard digital silence
_LONGEST_PIECE_S = 20.0  # placing phones takes memory by the square of the length
_MOST_KNOWN_WORDS = 50_000
_ALL_STATES_MISFIT, _ALL_STATES_SCALE = 14.0, 0.7  # misfit against every state of the model, put on the usual scale

Pronunciations = Sequence[tuple[str, ...]]
"""The ways to say a word, in the 39 phones of CMUdict without stress."""


class HeardPhone(NamedTuple):
    word: int  # its place in the transcript, or SILENCE
    start_s: float
    end_s: float
    misfit: float  # for each frame, how much likelier the best rival state was, in pocketsphinx's log units


class _Decoders(threading.local):
    """One decoder a thread. Its dictionary holds only what it was asked for, spelled as phones."""

    def __init__(self, **options: bool) -> None:
        self.options = {"bestpath": False, "beam": 1e-120, "pbeam": 1e-120, "wbeam": 1e-100, **options}
        self.decoder: Any = None
        self.word_count = 0

    def prepare(self, words: Sequence[Pronunciations]) -> Any:
        if self.decoder is None or self.word_count > _MOST_KNOWN_WORDS:
            self.decoder = pocketsphinx.Decoder(lm=None, dict=None, loglevel="FATAL", **self.options)
            self.word_count = 0
        names = list(map(_name, words))
        for name, forms in zip(names, words, strict=True):
            if self.decoder.lookup_word(name) is None:
                for number, phones in enumerate(forms, 1):
                    self.decoder.add_word(name if number == 1 else f"{name}({number})", " ".join(phones), update=False)
                self.word_count += 1
        self.decoder.set_align_text(" ".join(names))
        return self.decoder


_decoders = _Decoders()
# With no silence to compete, a phone would be judged against itself alone, so this one scores every state.
_unbroken_decoders = _Decoders(fsgusefiller=False, compallsen=True)


def recognize(samples: Floats, words: Sequence[Pronunciations]) -> list[HeardPhone] | None:
    """The phones and silences in order, or None if the words cannot be fitted into the samples."""
    decoder = _decoders.prepare(words)
    audio = _as_pcm(samples, _PAD)
    _decode(decoder, audio)
    found = [part for part in decoder.seg() or () if part.word[0].isupper()]
    if decoder.hyp() is None or len(found) != len(words):
        return None
    if len(samples) > _LONGEST_PIECE_S * RATE_HZ and len(words) > 1:
        return _recognize_in_pieces(samples, words, [(part.start_frame, part.end_frame + 1) for part in found])
    return _place_phones(decoder, audio, _PAD)


def recognize_unbroken(samples: Floats, words: Sequence[Pronunciations]) -> list[HeardPhone] | None:
    """As `recognize`, but the words must fill the samples, with no silence before, between or after them."""
    decoder = _unbroken_decoders.prepare(words)
    audio = _as_pcm(samples, 0)
    _decode(decoder, audio)
    heard = None if decoder.hyp() is None else _place_phones(decoder, audio, 0)
    if not heard or heard[-1].word != len(words) - 1:
        return None
    return [phone._replace(misfit=max(phone.misfit - _ALL_STATES_MISFIT, 0) * _ALL_STATES_SCALE) for phone in heard]


def recognize_freely(samples: Floats) -> list[tuple[str, float, float]]:
    """Any phones that are heard, with their times. Silences and noises are left out."""
    phone_model = pocketsphinx.get_model_path("en-us/en-us-phone.lm.bin")
    decoder = pocketsphinx.Decoder(lm=None, dict=None, allphone=phone_model, lw=2.0, beam=1e-20, loglevel="FATAL")
    _decode(decoder, _as_pcm(samples, _PAD))
    zero_s = _EDGE_S - _PAD / RATE_HZ
    return [
        (part.word, zero_s + part.start_frame * _FRAME_S, zero_s + (part.end_frame + 1) * _FRAME_S)
        for part in decoder.seg() or ()
        if part.word.isalpha() and part.word != "SIL"
    ]


def count_words(samples: Floats, words: Sequence[Pronunciations]) -> int:
    """How many of the words, from the first, the samples hold."""
    decoder = _decoders.prepare(words)
    chain = [(number, number + 1, 1.0, _name(forms)) for number, forms in enumerate(words)]
    exits = [(number, len(words) + 1, 1.0) for number in range(len(words) + 1)]
    decoder.add_fsg("opening", decoder.create_fsg("opening", 0, len(words) + 1, [*chain, *exits]))
    decoder.activate_search("opening")
    _decode(decoder, _as_pcm(samples, _PAD))
    return sum(part.word[0].isupper() for part in decoder.seg() or ())


def _name(forms: Pronunciations) -> str:
    return "|".join("_".join(phones) for phones in forms)


def _place_phones(decoder: Any, audio: bytes, pad: int) -> list[HeardPhone] | None:
    """The second pass, inside the words that the first has found."""
    try:
        decoder.set_alignment()
        _decode(decoder, audio)
    except RuntimeError:
        return None
    heard, number = [], SILENCE
    for word in decoder.get_alignment():
        is_speech = word.name[0].isupper()
        number += is_speech
        for phone in word:
            start_s = phone.start * _FRAME_S + _EDGE_S - pad / RATE_HZ
            misfit = -phone.score / max(phone.duration, 1)
            heard.append(
                HeardPhone(number if is_speech else SILENCE, start_s, start_s + phone.duration * _FRAME_S, misfit)
            )
    return heard


def _recognize_in_pieces(
    samples: Floats, words: Sequence[Pronunciations], frames: list[tuple[int, int]]
) -> list[HeardPhone] | None:
    """Cut a long recording in its longest pauses, and take each piece by itself."""
    gaps = np.array([after[0] - before[1] for before, after in pairwise(frames)])
    middles = [(before[1] + after[0]) // 2 * _HOP - _PAD for before, after in pairwise(frames)]
    edges = np.clip(
        [0, *middles, len(samples)], 0, len(samples)
    ).tolist()  # the sample at which each word's share starts
    heard: list[HeardPhone] = []
    first = 0
    while first < len(words):
        reach = int(np.searchsorted(edges, edges[first] + _LONGEST_PIECE_S * RATE_HZ, "right")) - 1
        if reach == len(words) or reach <= first + 1:
            end = max(reach, first + 1)
        else:
            nearest = (first + reach) // 2
            end = nearest + 1 + int(gaps[nearest:reach].argmax())
        piece = recognize(samples[edges[first] : edges[end]], words[first:end])
        if piece is None:
            return None
        from_s, to_s = edges[first] / RATE_HZ, edges[end] / RATE_HZ
        for word, start_s, end_s, misfit in piece:
            start_s, end_s = (min(max(from_s + time_s, from_s), to_s) for time_s in (start_s, end_s))
            heard.append(HeardPhone(word if word == SILENCE else first + word, start_s, end_s, misfit))
        first = end
    return heard


def _as_pcm(samples: Floats, pad: int) -> bytes:
    padded = np.pad(samples / max(np.abs(samples).max(initial=0), 1e-9), pad)
    padded += _DITHER * np.random.default_rng(0).standard_normal(len(padded))
    return np.asarray(padded * 24_000, "<i2").tobytes()


def _decode(decoder: Any, audio: bytes) -> None:
    decoder.reinit_feat()  # or its estimate of the noise would carry over from the last recording
    decoder.start_utt()
    decoder.process_raw(audio, full_utt=True)
    decoder.end_utt()
