"""The public routes, which docs/http-api.md describes."""

import base64
import json
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from sonorant import api, pipeline, speech
from sonorant.apps.server import encoders
from sonorant.apps.server.messages import Fields, Json, Refusal, json_response, taking_json
from sonorant.apps.voice_list import describe_voices
from sonorant.core.sound import Interval, Samples
from sonorant.formats.timings import FORMAT_VERSION
from sonorant.lexicon.phone_notation import to_ipa
from sonorant.prosody.duration_rules import FASTEST_WPM, SLOWEST_WPM
from sonorant.synthesis.klatt import Synthesizer
from sonorant.voice import DEFAULT_VOICE, Voice, list_voices, load_voice

LONGEST_INPUT = 4096  # characters, as at OpenAI
LONGEST_SOUND_S = 1800
OPENAI_VOICES = {
    **dict.fromkeys(("ash", "cedar", "echo", "onyx", "verse"), "man"),
    **dict.fromkeys(("alloy", "coral", "marin", "nova", "sage", "shimmer"), "woman"),
    **dict.fromkeys(("ballad", "fable"), "british"),
}
_ROWS_A_BLOCK = 500  # about 2 s


@cache
def shipped_voices() -> dict[str, Voice]:
    """A request chooses among these, since `load_voice` would take any other name for a folder."""
    return {name: load_voice(name) for name in list_voices()}


def _choose_voice(fields: Fields, default: str | None) -> Voice:
    if isinstance(custom := fields.raw.get("voice"), dict):
        fields = Fields({"voice": custom.get("id")}, "voice")
    name = fields.choice("voice", [*shipped_voices(), *sorted(OPENAI_VOICES)], default)
    return shipped_voices()[OPENAI_VOICES.get(name, name)]


class _Plan:
    """A request's sentences with their times. So every refusal, and the length, are known before any sound is made."""

    def __init__(self, fields: Fields, default_voice: str | None) -> None:
        text = fields.text("input", LONGEST_INPUT)
        if not text:
            raise Refusal(400, "empty_string", "input is empty", "input")
        voice, speed = _choose_voice(fields, default_voice), fields.number("speed", 0.25, 4, 1)
        wpm = speed * voice.durations.wpm
        self._slowing = max(SLOWEST_WPM / wpm, 1)  # below the slowest rate of the rules, time is stretched evenly
        settings = api.make_settings(voice, None if speed == 1 else min(max(wpm, SLOWEST_WPM), FASTEST_WPM))
        self._sentences: list[speech.Sentence] = []
        duration_s = speech.TAIL_S  # with nothing to say, a moment of silence, which every format can hold
        for sentence in speech.prepare(pipeline.read(text, settings), settings):
            self._sentences.append(sentence)
            duration_s = (sentence.start_s + sentence.utterance.duration_s) * self._slowing
            if duration_s > LONGEST_SOUND_S:
                message = f"the sound would be over the limit of {LONGEST_SOUND_S // 60} minutes; send less at a time"
                raise Refusal(400, "sound_too_long", message, "input")
        self.sample_count = round(duration_s * encoders.RATE)

    def blocks(self) -> Iterator[Samples]:
        """Exactly as many samples as the header has promised."""
        synthesizer, left = Synthesizer(encoders.RATE, 0), self.sample_count
        for tracks in map(speech.interpret, self._sentences):
            for start in range(0, len(tracks.times), _ROWS_A_BLOCK):
                rows = slice(start, start + _ROWS_A_BLOCK)
                part = replace(tracks, times=tracks.times[rows] * self._slowing, values=tracks.values[rows])
                block = synthesizer.feed(part)[:left]
                left -= len(block)
                yield block
        last = synthesizer.finish()[:left]
        yield np.pad(last, (0, left - len(last)))

    def timings(self) -> Json:
        def row(each: Interval) -> Json:
            start_s, end_s = (round(time_s * self._slowing, 6) for time_s in (each.start, each.end))
            return {"text": each.text, "start": start_s, "end": end_s, "span": each.span}

        found = [speech.find_intervals(each.utterance.segments, each.start_s) for each in self._sentences]
        return {
            "version": FORMAT_VERSION,
            "duration": round(self.sample_count / encoders.RATE, 6),
            "words": [row(word) for words, _ in found for word in words],
            "phones": [row(phone) for _, phones in found for phone in phones],
            "marks": [],
        }


class _Stream(StreamingResponse):
    """When a client hangs up, its encoder is let go at once, and not at some later collection of garbage."""

    def __init__(self, chunks: Iterable[str | bytes], media_type: str) -> None:
        self._chunks = (chunk for chunk in chunks)
        super().__init__(self._chunks, media_type=media_type)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with closing(self._chunks):
            await super().__call__(scope, receive, send)


def _speak(fields: Fields) -> Response:
    fields.text("model", 200)
    fields.text("instructions", LONGEST_INPUT, "")
    kind = fields.choice("response_format", encoders.MEDIA_TYPES, "mp3")
    wants_events = fields.choice("stream_format", ("audio", "sse"), "audio") == "sse"
    plan = _Plan(fields, None)
    chunks = encoders.encode(plan.blocks(), plan.sample_count, kind)
    if wants_events:
        return _Stream(_as_events(chunks), "text/event-stream")
    return _Stream(chunks, encoders.MEDIA_TYPES[kind])


def _as_events(chunks: Iterable[bytes]) -> Iterator[str]:
    for chunk in chunks:
        yield f"data: {json.dumps({'type': 'speech.audio.delta', 'audio': base64.b64encode(chunk).decode()})}\n\n"
    usage = dict.fromkeys(("input_tokens", "output_tokens", "total_tokens"), 0)
    yield f"data: {json.dumps({'type': 'speech.audio.done', 'usage': usage})}\n\n"


def _phones(fields: Fields) -> Json:
    text, settings = fields.text("input", LONGEST_INPUT), api.make_settings(_choose_voice(fields, DEFAULT_VOICE))
    utterances = (pipeline.run(each, settings, last="lexicon") for each in pipeline.read(text, settings))
    accent = settings.voice.accent
    return {
        "words": [
            {"text": word.text, "span": word.span, "phones": list(word.phones), "ipa": to_ipa(word.phones, accent)}
            for utterance in utterances
            for word in utterance.words
        ]
    }


@cache
def voice_rows() -> list[Json]:
    return [
        {
            "id": name,
            "description": shipped_voices()[name].description,
            "language": language,
            "wpm": shipped_voices()[name].durations.wpm,
            "aliases": [alias for alias, ours in OPENAI_VOICES.items() if ours == name],
        }
        for name, language, _ in describe_voices()
    ]


def _voices(_: Request) -> Response:
    return json_response({"voices": voice_rows()})


ROUTES = [
    Route("/v1/audio/speech", taking_json(_speak), methods=["POST"]),
    Route("/v1/audio/voices", _voices),
    Route("/v1/audio/phones", taking_json(_phones), methods=["POST"]),
    Route("/v1/audio/timings", taking_json(lambda fields: _Plan(fields, DEFAULT_VOICE).timings()), methods=["POST"]),
]
