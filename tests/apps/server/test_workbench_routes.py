"""The private routes, where the page cannot easily reach: odd input, and what a listener must not get."""

import base64
import csv
import io
import json
import secrets

import pytest

import sonorant

SOURCE = {"text": "The old man sat.", "voice": "man"}
DRAG = {"kind": "drag", "track": "F2", "place": 5.5, "hz": 1234, "reach_ms": 50}


@pytest.mark.parametrize("voice", sonorant.list_voices())
@pytest.mark.parametrize("options", [{}, {"backend": "hl", "intonation": "junction"}], ids=["klatt", "hl"])
def test_every_voice_is_shown_and_explained(server, call, voice, options):
    document = {"source": {"text": "Is it $2? [[AA1 DX Q AH0]], shh.", "voice": voice, **options}}
    status, speech = call(server, "/_/speech", document)
    assert status == 200 and all(len(track["hz"]) == len(speech["times"]) for track in speech["tracks"])
    assert call(server, "/_/structure", document)[1]["trace"].startswith("FORMAT: IS")
    for track in speech["tracks"][:3]:
        for point in track["points"][:: max(len(track["points"]) // 2, 1)]:
            assert call(server, "/_/reason", document | {"track": track["name"], "time": point["time"]})[1]["rule"]


def test_a_reason_quotes_the_statement_and_the_adjustments_to_its_parameter(server, call):
    quoted = set()
    for point in call(server, "/_/speech", {"source": SOURCE})[1]["tracks"][2]["points"][::4]:
        reason = call(server, "/_/reason", {"source": SOURCE, "track": "F2", "time": point["time"]})[1]
        assert all(reason["rule"].startswith(heading) for heading in reason["lines"][:1])
        quoted |= {line.split()[0] for line in reason["lines"] if line}
    assert {"nucleus", "adjust", "at", "F2"} <= quoted and "F1" not in quoted


def test_the_sound_is_that_of_say(server, call):
    sound = call(server, "/_/speech", {"source": SOURCE})[1]["sound"]
    assert base64.b64decode(sound["pcm"]) == sonorant.say(SOURCE["text"]).to_pcm16()


def test_an_edit_stays_on_its_word_when_the_times_move(server, call):
    for source in (SOURCE, SOURCE | {"text": "The *old* man sat.", "wpm": 120}):
        speech = call(server, "/_/speech", {"source": source, "edits": [DRAG]})[1]
        word, points = speech["words"][2], speech["tracks"][2]["points"]
        [point] = [point for point in points if point["time"] == pytest.approx((word["start"] + word["end"]) / 2)]
        assert point["edited"] and point["hz"] == pytest.approx(1234, abs=1)


@pytest.mark.parametrize(
    "edits",
    [
        [7],
        [DRAG | {"kind": "save"}],
        [DRAG | {"track": "__class__"}],
        [DRAG | {"hz": 7999}],
        [DRAG | {"place": "x"}],
        [{"kind": "draw", "track": "F0", "points": []}],
        [{"kind": "draw", "track": "F0", "points": [[1, 2]]}],
        [{"kind": "stretch", "word": 9, "ms": 100}],
        [{"kind": "stretch", "word": 0, "ms": 1e9}],
        [DRAG] * 1001,
    ],
    ids=lambda edits: str(edits)[:60],
)
def test_a_bad_edit_is_a_bad_request(server, call, edits):
    assert call(server, "/_/speech", {"source": SOURCE, "edits": edits})[0] == 400


def test_the_length_of_sound_is_limited_however_it_comes_about(server, call):
    long = {"source": SOURCE | {"text": "no " * 14}}
    stretched = long | {"edits": [{"kind": "stretch", "word": n, "ms": 5000} for n in range(14)]}
    steps = {"first": long | {"edits": stretched["edits"][:4]}, "second": long, "steps": 25}
    for route, body in (
        ("speech", {"source": SOURCE | {"text": "777 " * 200}}),
        ("speech", stretched),
        ("steps", steps),
    ):
        assert call(server, f"/_/{route}", body)[1]["error"]["code"] == "sound_too_long"


def test_warnings_go_to_the_request_that_caused_them(server, call):
    assert call(server, "/_/speech", {"source": SOURCE | {"text": "Say 你好."}})[1]["notices"]
    assert not call(server, "/_/speech", {"source": SOURCE | {"text": "Say so.", "voice": "classic"}})[1]["notices"]


def new_listener(code):
    return {"code": code, "secret": secrets.token_hex(16)}


def test_a_listener_sees_no_answer_and_only_the_trial_that_is_due(server, call):
    me = new_listener("P1")
    shown = json.dumps(call(server, "/_/listen/trial", me)[1])
    assert not any(secret in shown for secret in ("secret-", ".wav", "step", "answer"))
    assert call(server, "/_/listen/sound", me | {"trial": 1})[1].startswith(b"RIFF")
    assert call(server, "/_/listen/sound", me | {"trial": 2})[0] == 409
    assert call(server, "/_/listen/preview", me | {"trial": 1})[0] == 403
    for path in ("/_/results", "/_/results/responses"):
        assert call(server, path)[0] == call(server, path, token=me["secret"])[0] == 401


def test_knowing_a_code_opens_nothing_and_an_answer_counts_once(server, call):
    me, namesake = new_listener("P2"), new_listener("P2")
    answer = {"trial": 1, "response": "bed", "rt_ms": 400}
    assert call(server, "/_/listen/answer", me | answer | {"response": "bud"})[0] == 400
    assert call(server, "/_/listen/answer", me | answer)[1]["trial"]["number"] == 2
    assert call(server, "/_/listen/answer", me | answer)[0] == 409
    assert call(server, "/_/listen/trial", namesake)[1]["trial"]["number"] == 1
    for bad in ({"code": "=1+1"}, {"code": "../x"}, {"secret": ""}):
        assert call(server, "/_/listen/trial", me | bad)[0] == 400


def test_typed_text_is_no_formula_in_the_downloaded_csv(server, call):
    me = new_listener("P3")
    for trial, response in enumerate(["bad", "bed", "5", "=SUM(1,2)"], 1):
        assert call(server, "/_/listen/answer", me | {"trial": trial, "response": response, "rt_ms": 1})[0] == 200
    text = call(server, "/_/results/responses", token=server.token("Results"))[1].decode("utf-8-sig")
    [cell] = [cell for row in csv.reader(io.StringIO(text)) for cell in row if "SUM" in cell]
    assert cell.endswith("=SUM(1,2)") and cell[0] not in "=+-@"


def test_a_missing_stimulus_is_not_named_to_the_listener(server, call, experiment_file):
    file = experiment_file.parent / "steps" / "step-01.wav"
    away = file.rename(file.with_suffix(".away"))
    try:
        status, body = call(server, "/_/listen/sound", new_listener("P4") | {"trial": 1})
    finally:
        away.rename(file)
    assert status == 500 and "step" not in json.dumps(body)
