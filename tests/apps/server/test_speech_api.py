"""The public routes, by way of OpenAI's own client."""

import base64
import io
import json
import shutil
import subprocess
import wave

import numpy as np
import psutil
import pytest
import soundfile

import sonorant

openai = pytest.importorskip("openai", reason="needs the dev extra")

TEXT = "The old man sat in a rocker. Did he sleep?"
RATE = 24_000
OPENAI_VOICES = [
    "alloy",
    "ash",
    "ballad",
    "cedar",
    "coral",
    "echo",
    "fable",
    "marin",
    "nova",
    "onyx",
    "sage",
    "shimmer",
    "verse",
]


def client_of(server, key="unused"):
    direct = openai.DefaultHttpxClient(trust_env=False)
    return openai.OpenAI(base_url=server.links["Speech API"], api_key=key, max_retries=0, http_client=direct)


@pytest.fixture(scope="module")
def speak(server):
    with client_of(server) as client:
        yield lambda **given: client.audio.speech.create(**{"model": "tts-1", "voice": "man", "input": TEXT} | given)


def test_pcm_is_the_sound_of_say_at_24_khz(speak):
    assert speak(response_format="pcm").content == sonorant.say(TEXT, rate=RATE).to_pcm16()


def test_a_streamed_wav_states_its_true_length(speak):
    content = speak(response_format="wav").content
    with wave.open(io.BytesIO(content)) as file:
        assert (file.getframerate(), 2 * file.getnframes() + 44) == (RATE, len(content))


@pytest.mark.parametrize(
    ("kind", "container", "media_type"),
    [(openai.omit, "MP3", "audio/mpeg"), ("opus", "OGG", "audio/ogg"), ("flac", "FLAC", "audio/flac")],
)
@pytest.mark.parametrize("text", [TEXT, "..."])
def test_compressed_formats_decode_to_the_same_speech(speak, kind, container, media_type, text):
    reply, expected = speak(response_format=kind, input=text), sonorant.say(text, rate=RATE)
    with soundfile.SoundFile(io.BytesIO(reply.content)) as file:
        assert (file.format, file.samplerate, reply.response.headers["content-type"]) == (container, RATE, media_type)
        samples = file.read()
    assert len(samples) / RATE == pytest.approx(expected.duration, abs=0.25)
    assert np.sum(samples**2) == pytest.approx(np.sum(expected.samples**2), rel=0.25, abs=1e-3)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_aac_decodes(speak):
    command = ["ffmpeg", "-v", "error", "-f", "aac", "-i", "pipe:0", "-f", "s16le", "pipe:1"]
    decoded = subprocess.run(command, input=speak(response_format="aac").content, capture_output=True, check=True)
    assert len(decoded.stdout) / 2 / RATE == pytest.approx(sonorant.say(TEXT).duration, abs=0.2)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_hanging_up_ends_the_encoder(server):
    request = {"model": "tts-1", "voice": "man", "input": TEXT * 20, "response_format": "aac"}
    with client_of(server).audio.speech.with_streaming_response.create(**request) as reply:
        next(reply.iter_bytes())
    assert psutil.wait_procs(psutil.Process(server.process.pid).children(), timeout=20)[1] == []


def test_aac_without_ffmpeg_is_refused_before_any_sound(monkeypatch):
    from sonorant.apps.server.encoders import encode

    monkeypatch.setenv("PATH", "")
    with pytest.raises(sonorant.SonorantError, match="needs the program ffmpeg"):
        encode([], 0, "aac")


@pytest.mark.parametrize("kind", ["mp3", "opus", "flac", "wav", "pcm"])
def test_bytes_leave_before_the_sound_is_all_made(kind):
    from sonorant.apps.server.encoders import encode

    block = np.random.default_rng(0).normal(0, 0.1, 2 * RATE).astype(np.float32)
    blocks = iter([block] * 10)
    assert len(next(encode(blocks, 20 * RATE, kind))) > 1000
    assert len(list(blocks)) >= 8


def test_the_client_streams_audio_and_events(server, speak):
    request = {"model": "gpt-4o-mini-tts", "voice": "man", "input": TEXT, "response_format": "wav"}
    create = client_of(server).audio.speech.with_streaming_response.create
    with create(**request, instructions="Cheerfully.") as reply:
        assert reply.headers["transfer-encoding"] == "chunked"
        audio = b"".join(reply.iter_bytes())
    with create(**request, stream_format="sse") as reply:
        *deltas, done = (json.loads(line.removeprefix("data: ")) for line in reply.iter_lines() if line)
    assert {delta["type"] for delta in deltas} == {"speech.audio.delta"} and done["type"] == "speech.audio.done"
    assert b"".join(base64.b64decode(delta["audio"]) for delta in deltas) == audio == speak(**request).content


def test_each_of_openais_voices_is_one_of_ours(server, call, speak):
    voices = call(server, "/v1/audio/voices")[1]["voices"]
    assert [voice["id"] for voice in voices] == list(sonorant.list_voices())
    assert sorted(alias for voice in voices for alias in voice["aliases"]) == OPENAI_VOICES
    for voice in voices:
        own = sonorant.say("Hi.", voice=voice["id"], rate=RATE).to_pcm16()
        for name in (voice["id"], {"id": voice["id"]}, *voice["aliases"]):
            assert speak(voice=name, input="Hi.", response_format="pcm").content == own


@pytest.mark.parametrize("speed", [0.25, 0.5, 2, 4])
def test_speed_scales_the_sound_and_its_timings_alike(server, call, speak, speed):
    text = "The old man sat in a rocker by the window and watched the boats go by."
    seconds = len(speak(input=text, speed=speed, response_format="pcm").content) / 2 / RATE
    assert seconds * speed == pytest.approx(sonorant.say(text).duration, rel=0.25)
    timings = call(server, "/v1/audio/timings", {"input": text, "speed": speed})[1]
    assert timings["duration"] == pytest.approx(seconds, abs=1e-4)
    assert seconds - 0.2 < timings["words"][-1]["end"] < seconds


def test_timings_and_phones_are_those_of_the_library(server, call):
    sound, timings = sonorant.say(TEXT), call(server, "/v1/audio/timings", {"input": TEXT})[1]
    for rows, intervals in ((timings["words"], sound.words), (timings["phones"], sound.phones)):
        assert [(row["text"], *row["span"]) for row in rows] == [(each.text, *each.span) for each in intervals]
        assert [row["start"] for row in rows] == pytest.approx([each.start for each in intervals], abs=1e-5)
    words = call(server, "/v1/audio/phones", {"input": "Please wind it."})[1]["words"]
    assert words[1] == {"text": "wind", "span": [7, 11], "phones": ["W", "AY1", "N", "D"], "ipa": "\u02c8wa\u026and"}


@pytest.mark.parametrize(
    ("given", "param", "code"),
    [
        ({"input": ""}, "input", "empty_string"),
        ({"input": "a" * 4097}, "input", "string_above_max_length"),
        ({"input": 7}, "input", "invalid_type"),
        ({"input": "7777777 " * 512, "speed": 0.25}, "input", "sound_too_long"),
        ({"model": None}, "model", "missing_required_parameter"),
        ({"voice": "nobody"}, "voice", "invalid_value"),
        ({"voice": {"id": []}}, "voice", "invalid_type"),
        ({"speed": 4.1}, "speed", "invalid_value"),
        ({"speed": True}, "speed", "invalid_type"),
        ({"response_format": "wma"}, "response_format", "invalid_value"),
        ({"stream_format": "morse"}, "stream_format", "invalid_value"),
    ],
)
def test_mistakes_reach_the_client_as_bad_requests(speak, given, param, code):
    with pytest.raises(openai.BadRequestError) as caught:
        speak(**given)
    assert (caught.value.param, caught.value.code) == (param, code)


def test_the_longest_input_and_odd_characters_are_spoken(server, call):
    for text in ((TEXT + " ") * 100)[:4096], "\ud800 \0 \N{GRINNING FACE} 你好 <speak>":
        assert (
            call(server, "/v1/audio/speech", {"model": "x", "voice": "nova", "input": text, "response_format": "pcm"})[
                0
            ]
            == 200
        )


def test_the_token_is_the_api_key(token_server):
    request = {"model": "tts-1", "voice": "nova", "input": "Hi."}
    assert client_of(token_server, token_server.token("Workbench")).audio.speech.create(**request).content
    with pytest.raises(openai.AuthenticationError):
        client_of(token_server).audio.speech.create(**request)
