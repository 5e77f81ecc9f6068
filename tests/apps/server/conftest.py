"""A real server on loopback, and Chromium."""

import http.client
import json
import os
import shutil
import subprocess
import sys

import pytest

import sonorant
from sonorant.stimuli import continuum

EXPERIMENT = """
title = "Vowels <b>&amp;</b> voices"
order = "fixed"

[[part]]
name = "secret-part"
task = "identification"
instructions = "Which word is it?"
stimuli = [{file = "steps/step-01.wav", answer = "bad", step = 1}, {file = "steps/step-02.wav", step = 2}]
choices = ["bad", "bed"]
keys = ["f", "j"]

[[part]]
task = "rating"
scale = [1, 10]
labels = ["poor", "good"]
preview = true
stimuli = {secret-condition = "ah.wav"}

[[part]]
task = "transcription"
stimuli = "ah.wav"
"""


class Server:
    """`sonorant serve`, as a user starts it."""

    def __init__(self, *options):
        self.options, self.port = [str(option) for option in options], 0
        self.start()

    def start(self):
        command = [sys.executable, "-m", "sonorant", "serve", "--no-browser", "--port", str(self.port), *self.options]
        environment = {name: value for name, value in os.environ.items() if name != "SONORANT_TOKEN"}
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=environment)
        self.links = {}
        while ":" in (line := self.process.stdout.readline()):
            title, _, link = line.partition(":")
            self.links[title] = link.strip()
        self.url = self.links["Speech API"].removesuffix("/v1")
        self.port = int(self.url.rpartition(":")[2])

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def token(self, link):
        return self.links[link].partition("token=")[2]


@pytest.fixture(scope="session")
def experiment_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("experiment")
    continuum("bad", "bed", steps=2).save(folder / "steps")
    sonorant.say("ah", wpm=400).save(folder / "ah.wav")
    (folder / "test.toml").write_text(EXPERIMENT, encoding="utf-8")
    return folder / "test.toml"


@pytest.fixture(scope="session")
def server(experiment_file):
    pytest.importorskip("starlette", reason="needs the server extra")
    running = Server("--experiment", experiment_file)
    yield running
    running.kill()


@pytest.fixture(scope="session")
def token_server(server, experiment_file, tmp_path_factory):
    """Set up as for a network, but still on loopback."""
    folder = shutil.copytree(experiment_file.parent, tmp_path_factory.mktemp("lab"), dirs_exist_ok=True)
    options = "--token", "a-token-for-the-tests", "--allow-host", "Lab.example"
    running = Server("--experiment", folder / "test.toml", *options)
    yield running
    running.kill()


@pytest.fixture(scope="session")
def call():
    """One request, exactly as given. Returns the status, and the body: parsed if it is JSON."""

    def send(server, path, body=None, *, method=None, token=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        headers |= {"Authorization": f"Bearer {token}"} if token else {}
        data = json.dumps(body).encode() if isinstance(body, dict | list) else body
        try:
            connection.request(method or ("GET" if body is None else "POST"), path, data, headers)
            response = connection.getresponse()
            content = response.read()
        finally:
            connection.close()
        return response.status, json.loads(content) if "json" in response.getheader("content-type", "") else content

    return send


@pytest.fixture(scope="session")
def recording_file(tmp_path_factory):
    """Of "We saw a lamb.", and synthetic, so that it needs no data."""
    path = tmp_path_factory.mktemp("recording") / "lamb.wav"
    sonorant.say("We saw a lamb.", rate=22050).save(path)
    return path


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the dev extra")
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("needs Chromium on the PATH, or its path in CHROMIUM")
    playwright.expect.set_options(timeout=20_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser):
    """A test fails if a script throws, or if the page asks any other host for anything."""
    context = browser.new_context(viewport={"width": 1360, "height": 900})
    faults = []
    context.on("weberror", lambda event: faults.append(event.error))
    context.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    context.on("request", lambda request: "http://127.0.0.1:" in request.url or faults.append(request.url))
    # Note each sound that is really started.
    context.add_init_script(
        """window.played = [];
        const start = AudioBufferSourceNode.prototype.start;
        AudioBufferSourceNode.prototype.start = function (when, offset, seconds) {
          played.push({seconds, energy: this.buffer.getChannelData(0).reduce((sum, x) => sum + x * x, 0)});
          start.call(this, when, offset, seconds);
        };"""
    )
    yield context.new_page()
    context.close()
    assert faults == []


@pytest.fixture(scope="session")
def axe_findings():
    axe = pytest.importorskip(
        "axe_playwright_python.sync_playwright", reason="needs axe-core, from the dev extra"
    ).Axe()

    def find(page):
        violations = axe.run(page).response["violations"]
        return [(each["impact"], each["id"], [node["target"] for node in each["nodes"]]) for each in violations]

    return find
