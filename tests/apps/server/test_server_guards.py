"""What the server refuses, and how it says so."""

import io
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from sonorant.apps.cli import run
from sonorant.voices.folders import SHIPPED

SPEECH = {"model": "tts-1", "voice": "man", "input": "Hi."}


def refusal(reply):
    status, body = reply
    assert set(body["error"]) == {"message", "type", "param", "code"}
    return status, body["error"]["code"]


@pytest.mark.parametrize("path", ["/", "/listen", "/_/page/main.js", "/_/setup", "/v1/audio/voices"])
def test_only_our_own_host_and_origin_are_served(server, call, path):
    for host in ("127.0.0.1", "localhost", "LOCALHOST", "[::1]"):
        own = f"{host}:{server.port}"
        assert call(server, path, Host=own, Origin=f"http://{own.lower()}")[0] == 200
    for host in ("other.example", "localhost.example", "127.0.0.1.example", "192.0.2.1", "localhost@other.example", ""):
        assert refusal(call(server, path, Host=host)) == (403, "foreign_host")
    for origin in ("http://other.example", "null", "http://127.0.0.1:1", f"{server.url}.example"):
        assert refusal(call(server, path, Origin=origin)) == (403, "foreign_origin")


def test_another_site_may_link_to_the_page_but_not_call_a_route(server, call):
    assert call(server, "/listen", Sec_Fetch_Site="cross-site")[0] == 200
    assert refusal(call(server, "/v1/audio/voices", Sec_Fetch_Site="cross-site")) == (403, "foreign_origin")


def test_a_token_guards_every_route_but_the_pages_own_files(token_server, call):
    token, invitation = token_server.token("Workbench"), token_server.token("Listeners")
    assert call(token_server, "/")[0] == call(token_server, "/_/page/main.js")[0] == 200
    for path in ("/v1/audio/voices", "/_/setup", "/_/results", "/_/results/invitation"):
        assert call(token_server, path, token=token, Host="lab.example")[0] == 200
        for wrong in (None, token[:-1], "é", invitation):
            assert refusal(call(token_server, path, token=wrong)) == (401, "invalid_api_key")
    assert call(token_server, "/_/listen/about")[0] == 401
    assert call(token_server, "/_/listen/about", token=invitation)[0] == 200


def test_beyond_loopback_any_address_is_ours_but_no_strange_name(server):
    from starlette.datastructures import Headers

    from sonorant.apps.server.launch import choose_access
    from sonorant.apps.server.messages import Refusal

    access = choose_access("0.0.0.0", "x" * 16, [])
    access.check("/", Headers({"host": "192.0.2.1:8765"}))
    with pytest.raises(Refusal, match="Host"):
        access.check("/", Headers({"host": "other.example:8765"}))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--host", "0.0.0.0"], "needs a token"),
        (["--host", ""], "needs a token"),
        (["--allow-host", "lab.example"], "needs a token"),
        (["--token", "short"], "16 to 200"),
        (["--port", "70000"], "0 to 65535"),
        (["--experiment", "absent.toml"], "absent.toml"),
        ([], "cannot listen on 127.0.0.1"),
    ],
)
def test_a_mistake_in_the_command_is_one_line(server, capsys, monkeypatch, options, message):
    monkeypatch.delenv("SONORANT_TOKEN", raising=False)
    assert run(["serve", "--port", str(server.port), *options]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


def test_no_request_can_name_a_path(server, call, tmp_path):
    folder = str(shutil.copytree(Path(SHIPPED) / "classic", tmp_path / "voice"))
    assert refusal(call(server, "/v1/audio/speech", SPEECH | {"voice": folder})) == (400, "invalid_value")
    assert refusal(call(server, "/_/speech", {"source": {"text": "Hi", "voice": folder}})) == (400, "invalid_value")
    assert refusal(call(server, "/_/speech", {"source": {"recording": "../app.py"}})) == (404, "unknown_recording")
    source = {"text": "Hi", "voice": "man", "lexicon": "absent", "rules": "absent"}
    assert call(server, "/_/speech", {"source": source})[0] == 200
    assert refusal(call(server, "/_/download", {"source": source, "kind": "/../x.wav"})) == (400, "invalid_value")
    for path in ("/_/page/../app.py", "/_/page/%2e%2e/app.py", "/_/page/", "/_/listen/../results", "/test.toml"):
        assert refusal(call(server, path)) == (404, "not_found")


@pytest.mark.parametrize("body", [b"", b"{", b"\xff\xfe\xfd", b"[" * 50_000, b"[]", b"null", b"1" * 5000], ids=len)
def test_a_body_that_is_no_json_object_is_a_bad_request(server, call, body):
    assert refusal(call(server, "/v1/audio/speech", body))[0] == 400


def test_numbers_that_json_lacks_and_wrong_methods(server, call):
    for speed in (float("nan"), float("inf"), 10**400):
        assert refusal(call(server, "/v1/audio/speech", SPEECH | {"speed": speed})) == (400, "invalid_value")
    assert refusal(call(server, "/v1/audio/speech")) == (405, "method_not_allowed")


def test_a_large_body_is_refused_before_it_is_sent(server, call):
    for path, size in (("/v1/audio/speech", 65_537), ("/_/speech", 5 << 20), ("/_/recordings?text=hi", 33 << 20)):
        assert refusal(call(server, path, b"", Content_Length=str(size))) == (413, "body_too_large")
    assert refusal(call(server, "/v1/audio/speech", iter([b" " * 40_000] * 2))) == (413, "body_too_large")


def test_uploads_are_checked_before_they_are_copied(server, call):
    def upload(samples, kind):
        soundfile.write(file := io.BytesIO(), samples, 8000, format=kind, subtype="FLOAT" if kind == "WAV" else None)
        return refusal(call(server, "/_/recordings?text=hi", file.getvalue()))

    assert upload(np.zeros(8000 * 61), "FLAC") == (400, "sound_too_long")
    for samples in (np.zeros(0), np.zeros(8000), np.full(8000, np.nan)):
        assert upload(samples, "WAV") == (400, "invalid_value")
    assert refusal(call(server, "/_/recordings?text=hi", b"not audio")) == (415, "unknown_audio")
