"""Files that users stored with a release open whole in every later one. If one fails, mend the code, not the record."""

import json
import os
import shlex
import subprocess
import sys

import pytest
from stored_files import RELEASES, WRITERS, differences, observe, unpack

EXPECTED = {release: json.loads((release / "expected.json").read_bytes()) for release in RELEASES}
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


@pytest.mark.filterwarnings("error::sonorant.SonorantWarning")
@pytest.mark.parametrize(
    ("release", "name"),
    [pytest.param(release, name, id=f"{release.name}-{name}") for release in RELEASES for name in EXPECTED[release]],
)
def test_a_stored_file_gives_what_it_gave(release, name, tmp_path):
    assert list(differences(EXPECTED[release][name], observe(name, unpack(release, tmp_path)))) == []


@each_release
@pytest.mark.parametrize("name", WRITERS)
def test_a_file_for_other_programs_still_holds_what_it_held(release, name, tmp_path):
    files = unpack(release, tmp_path)
    WRITERS[name](files, tmp_path / name)
    assert list(differences(json.loads((files / name).read_bytes()), json.loads((tmp_path / name).read_bytes()))) == []


@each_release
@pytest.mark.skipif(os.name != "posix", reason="speech-dispatcher runs on Unix")
def test_an_installed_speech_dispatcher_module_starts_and_speaks(release, tmp_path):
    launcher = tmp_path / "sd_sonorant"
    script = (release / "files/sd_sonorant").read_text(encoding="utf-8")
    launcher.write_text(script.replace("@PYTHON@", shlex.quote(sys.executable)), encoding="utf-8")
    launcher.chmod(0o755)
    commands = b"INIT\nAUDIO\naudio_output_method=server\n.\nLIST VOICES\nSPEAK\n<speak>Hello</speak>\n.\nQUIT\n"
    done = subprocess.run([launcher, "sonorant.conf"], input=commands, capture_output=True, timeout=60, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, b"")
    replies = iter(done.stdout.split(b"\n"))
    for start in (b"299 OK", b"203 OK", b"200-man\t", b"200 OK SPEAKING", b"701 ", b"705 AUDIO", b"702 ", b"210 OK"):
        assert any(reply.startswith(start) for reply in replies), start


def test_the_comparison_allows_one_step_and_new_keys_and_nothing_else():
    expected = {"pcm16_picks": [10, -20], "words": [["a", 0.5]]}
    assert not list(differences(expected, {"pcm16_picks": [11, -21], "words": [["a", 0.5]], "new": 1}))
    for change in ({"pcm16_picks": [12, -20]}, {"words": [["a", 0.501]]}, {"words": [["b", 0.5]]}, {"words": []}):
        assert list(differences(expected, expected | change))
    assert list(differences(expected, {"words": expected["words"]}))
