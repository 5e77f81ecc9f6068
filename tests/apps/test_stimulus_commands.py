import io
import json
import shlex
from pathlib import Path

import pytest

from sonorant import Sound, stimuli
from sonorant.apps.cli import run
from sonorant.formats.audio import read_sound


@pytest.fixture
def sonorant(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        found = run(shlex.split(line))
        output = capsys.readouterr()
        assert found == status, output.err
        return output.err if status else output.out

    return command


def test_from_a_continuum_to_a_boundary(sonorant, monkeypatch):
    sonorant("continuum bed bad --steps 4 -o steps")
    sonorant("continuum steps/manifest.json -o again")
    assert Path("steps/step-03.wav").read_bytes() == Path("again/step-03.wav").read_bytes()
    sonorant("mix steps --snr 10 --pad 100 --rms -26 -o noisy")
    assert stimuli.level(read_sound("noisy/step-02.wav")) == pytest.approx(-26, abs=0.01)
    assert "4 trials" in sonorant("experiment new test.toml noisy --choices bed bad")
    assert "noisy/step-04.wav" in sonorant("experiment check test.toml --listener 2")
    sonorant("experiment tape test.toml --listeners 2 -o tapes")
    assert read_sound("tapes/tape-02.wav").duration > 13
    assert "already" in sonorant("experiment tape test.toml --listeners 2 -o tapes", 2)

    monkeypatch.setattr(Sound, "play", lambda _: None)
    answers = ["bad" if trial.stimuli[0].step > 2 else "1" for trial in stimuli.Experiment("test.toml").trials(1)]
    monkeypatch.setattr("sys.stdin", io.StringIO(f"what?\n{answers[0]}\n"))
    assert "answers so far are saved" in sonorant("experiment run test.toml --listener anna", 2)
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(answers[1:])))
    assert "2 of 4" in sonorant("experiment run test.toml --listener anna")
    assert "2.50" in sonorant("experiment results test.toml -o results.json")
    assert json.loads(Path("results.json").read_text())["responses"] == 4


def test_parameter_files_of_any_kind_are_spliced_and_stepped(sonorant):
    sonorant('tracks "you hide" -o hide.KlattGrid')
    sonorant('tracks "you ride" -o ride.par')
    sonorant("splice hide.KlattGrid ride.par --at 0.2 0.25 -o crossed.csv")
    sonorant("render crossed.csv -o crossed.wav")
    sonorant("render ride.par -o ride.wav")
    assert read_sound("crossed.wav").duration == pytest.approx(read_sound("ride.wav").duration - 0.05, abs=1e-3)
    assert "Wrote 3 steps" in sonorant("continuum hide.KlattGrid ride.par --steps 3 -o steps")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("continuum bed -o x", "two ends"),
        ("continuum bed.wav bad -o x", "bed.wav: no such file"),
        ("continuum a.wav a.wav --method procsy -o x", "needs its words"),
        ("splice bed bed -o x.wav", "no word that differs"),
        ("mix a.wav -o x.wav", "nothing to do"),
        ("mix a.wav --snr -30 -o x.wav", "would clip"),
        ("mix a.wav --snr 0 -o a.wav", "also an input"),
        ("mix a.wav a.wav --snr 0 -o x.wav", "put --noise before it"),
        ("plot bed -o x.jpg", ".png, .svg, .pdf"),
        ("plot bed --kind copy -o x.png", "needs a recording"),
        ("experiment new x.toml a.wav --task identification", "--choices"),
        ("experiment results x.toml", "no such file"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(sonorant, line, message):
    sonorant("say bed -o a.wav")
    error = sonorant(line, 2)
    assert message in error and error.count("\n") == 1
    assert [path.name for path in Path().iterdir()] == ["a.wav"]
