"""The parts of benchmarks/evaluate.py that need no neural listener."""

import importlib
import json
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def evaluate(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[2] / "benchmarks")
    return importlib.import_module("evaluate")


def test_level_and_silence_make_no_difference_and_noise_has_its_ratio(evaluate):
    room = evaluate.room
    tone = np.pad(np.sin(np.arange(16_000) / 3), 800).astype(np.float32)
    quiet, noisy = room.played(tone, None, 0), room.played(tone, 5, 0)
    assert room.played(np.pad(0.1 * tone, 8000), None, 0) == pytest.approx(quiet, abs=1e-5)
    assert 20 * np.log10(quiet[room.MARGIN : -room.MARGIN].std() / (noisy - quiet).std()) == pytest.approx(5, abs=0.05)


def test_errors_are_pooled_over_words(evaluate):
    result = evaluate.error_rate([1, 0, 2], [10, 5, 5])
    assert result["error"] == 15
    assert result["ci95"][0] < 15 < result["ci95"][1]


@pytest.mark.parametrize(
    ("heard", "word"),
    [("NOW I WILL SAY ESSAY", "ESSAY"), (" Now I'll say, a part.", ", a part."), ("NOW I WILL SALE", "SALE"), ("", "")],
)
def test_only_what_follows_the_carrier_is_scored(evaluate, heard, word):
    assert evaluate.after_carrier(heard).strip() == word


def test_a_command_is_measured_like_the_voice_in_process(evaluate, tmp_path, capsys):
    sentences = tmp_path / "sentences.txt"
    sentences.write_text('It\'s a "fine" day; so $HOME we go.\r\n\r\n', encoding="utf-16")
    command = f"{shlex.quote(sys.executable)} -m sonorant say -v classic -o {{wav}} {{text}}"
    evaluate.main(["rate", str(sentences), "--voice", "classic"])
    evaluate.main(["rate", str(sentences), "--command", command])
    in_process, by_command = map(json.loads, capsys.readouterr().out.splitlines())
    assert in_process["items"] == 1
    assert by_command["wpm"] == pytest.approx(in_process["wpm"], abs=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--command", "speak {text}"], "needs {text} and {wav}"),
        (["--command", "no-such-synthesizer {text} {wav}"], "cannot run no-such-synthesizer"),
        (["--command", f"{shlex.quote(sys.executable)} -c pass {{text}} {{wav}}"], "wrote no file"),
        (["--voice", "nobody"], "no voice"),
    ],
)
def test_a_mistake_gets_one_line(evaluate, tmp_path, capsys, arguments, message):
    (tmp_path / "one.txt").write_text("Hello.", encoding="utf-8")
    with pytest.raises(SystemExit, match="2"):
        evaluate.main(["rate", str(tmp_path / "one.txt"), *arguments])
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
