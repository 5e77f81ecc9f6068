"""Record what a release promises: its public surface, and a small file of every format with what it gives.

    python tools/record_promises.py NAME

Run it with the Python of an environment that has the release installed with the `all` extra. It writes
tests/promises/NAME, which the tests there find by themselves. A release's folder is never recorded again.
For a new format, add a file here and an observer to tests/promises/stored_files.py.
"""

import argparse
import csv
import io
import json
import os
import shlex
import sys
import tarfile
import tempfile
from pathlib import Path
from unittest import mock

import sonorant
from sonorant import stimuli

PROMISES = Path(__file__).resolve().parents[1] / "tests" / "promises"
sys.path.insert(0, str(PROMISES))

import public_surface as surface  # noqa: E402
import stored_files as stored  # noqa: E402

_GOOSE = "nucleus [UW]\n  at  15%   90%\n  F2  1800  1500\n"
_HEIR = 'format = 1\ndescription = "An heir of {0}"\ninherits = "{0}"\n\n[settings]\npitch_hz = 100\n'
BY_HAND = {
    **{f"heir-of-{name}/voice.toml": _HEIR.format(name) for name in ("classic", "man")},
    **{f"heir-of-{name}/goose.rules": _GOOSE for name in ("classic", "man")},
    "recordings/bed.txt": "bed\n",
    "by-hand.csv": """\
time,F0,AV,AF,A6,F1,F2,F3
0,130,0,60,55,730,1090,2440
0.08,130,0,60,55,730,1090,2440
0.1,130,60,0,0,730,1090,2440
0.25,95,60,0,0,730,1090,2440
0.3,90,0,0,0,730,1090,2440
""",
    "by-hand.hl": """\
sonorant_hl = 1
speaker = woman

time    f0    f1    f2   al   ag   ps
   0     .   500  1000    0   30    0
  30     .     .     .    .    .    8
 100     .   500  1000    0   30    .
 110     .     .     .  100    .    .
 170   210   730  1100    .    4    .
 380     .     .     .    .    4    7
 420   170     .     .    .   20    0
""",
    "twang.procsy": """\
# sonorant procsy 1
include standard

rule twang:  ; nasalize stressed open vowels, away from real nasals
  if [vowel open] and SYL:STRENGTH is STRONG and not SEG-1:[nasal] and not SEG+1:[nasal] then
    set an at start + 0.4 * duration to 25 from 0 slope 1
    set an at start + 0.6 * duration to 25 toward 0 slope 1;;
""",
    "by-hand.jtree": """\
%junction 1
# A comment.
(The boys -* {who + study}) + (get + ({good} *. grades));
(Did =* ((John &or Mary)[interrogative] + come))
""",
    "lexicon.txt": """\
# sonorant lexicon 1
SQL        S IY1 K W AH0 L
nginx      engine X
Siobhan    shiv-AWN
Nguyen     /w\u026an/
"La Jolla" L AH0 HH OY1 AH0
""",
    "resonance.toml": """\
format = 1
stressed_percent = 70

[R]
F2_before = [-150, -70, -30, -20, -10]
F3_before = [-200, -90, -40, -20, -10]
F2_after = [-110, -60]
F3_after = [-160, -80]

[L]
F2_before = [60, 30, 10, 5, 5]
F3_before = [50, 25, 10, 5, 5]
F2_after = [60, 30]
F3_after = [50, 25]
""",
    "experiment/test.toml": """\
format = 1
title = "Every task"
seed = 7
stimuli = [
  { file = "../recordings/bed.wav", condition = "natural", answer = "bed" },
  { file = "../copies/bed.wav", condition = "copy", answer = "bed" },
]

[[part]]
task = "identification"
choices = ["bed", "bad"]
keys = ["f", "j"]
stimuli = "../continuum"
repeats = 2

[[part]]
task = "rating"
instructions = "Judge only the intonation."
scale = [1, 5]
labels = ["mechanical", "natural"]

[[part]]
task = "pair"

[[part]]
task = "transcription"
each_item_once = true
""",
}

# Between them, these use every flag that sonorant-espeak accepts, also those that its help leaves out.
ESPEAK_LINES = [
    "-v en-us+f3 -s 150 -p 60 -P 40 -a 80 -g 1 -k 20 -l 10 -z -w out.wav Hello",
    "-ven-gb -s200 -m --stdout '<speak>Hello</speak>'",
    "-q --ipa=1 --sep=_ --tie=z --phonout=out.txt --punct=, -f in.txt",
    "-q --ipa --sep --tie --punct --stdin -b 1 -d default -D --path=. --ssml-break=100",
    "--voices",
    "--voices=en",
    "--version",
    "-h",
]
_SPEECH = {"model": "tts-1", "input": "Hi", "voice": "man"}
REQUESTS = [
    ("GET", "/", None),
    ("GET", "/listen", None),
    ("GET", "/v1/audio/voices", None),
    ("POST", "/v1/audio/phones", {"input": "Hi", "voice": "british"}),
    ("POST", "/v1/audio/timings", {"input": "Hi", "speed": 2}),
    ("POST", "/v1/audio/speech", _SPEECH),
    *(("POST", "/v1/audio/speech", _SPEECH | {"response_format": kind}) for kind in ("opus", "flac", "wav", "pcm")),
    ("POST", "/v1/audio/speech", _SPEECH | {"stream_format": "sse", "voice": {"id": "nova"}, "instructions": "Calm."}),
    ("POST", "/v1/audio/speech", _SPEECH | {"speed": 40}),
    ("POST", "/v1/audio/speech", {"model": "tts-1", "voice": "man"}),
]


def write_voice(files):
    """The default voice is fitted and inherits nothing, as a user's fitted voice does."""
    [folder] = Path(sonorant.__file__).parent.glob("**/man/voice.toml")
    with tarfile.open(files / "fitted.tar.xz", "w:xz") as archive:
        for path in sorted(folder.parent.iterdir()):
            if path.suffix in (".toml", ".rules"):
                member = tarfile.TarInfo(path.name)
                member.size = path.stat().st_size
                archive.addfile(member, io.BytesIO(path.read_bytes()))


def write_speech(files):
    sonorant.write_tracks(sonorant.tracks("sip", wpm=400).with_columns({"RM": 34}), files / "tracks.csv")
    sonorant.write_tracks(sonorant.tracks("a mask", wpm=400, backend="hl"), files / "tracks.hl")
    sonorant.write_utterance(sonorant.analyze("Well, a city?"), files / "utterance.xml")
    surface.run("sonorant", "trees", "The boys who *study* get good grades.", "-o", files / "trees.jtree")
    stimuli.Speech.from_text("a raw lie", wpm=500).word("raw").nucleus.shift(F2=80).save(files / "speech.json")
    stimuli.Speech.from_text("pea", wpm=400, backend="hl").word(0).nucleus.set(an=20).save(files / "speech-hl.json")
    ends = [stimuli.Speech.from_text(word, wpm=500) for word in ("bed", "bad")]
    stimuli.continuum(*ends, steps=3, scale="bark").save(files / "continuum")
    sonorant.say("bed").save(files / "recordings/bed.wav")
    [outcome] = sonorant.copy_folder(files / "recordings", files / "copies", jobs=1)
    assert outcome.status == "copied", outcome


def write_answers(files):
    """Two made-up listeners finish, one stops half way, and one fills in a sheet."""

    def answer(trial, listener):
        if trial.task == "transcription":
            return ("bed", "bad")[listener % 2]
        if trial.task == "identification":
            return trial.choices[trial.stimuli[0].step + (trial.number + listener) % 2 > 2]
        return trial.choices[(trial.number * (listener + 1)) % len(trial.choices)]

    experiment = stimuli.Experiment(files / "experiment/test.toml")
    for listener, (name, count) in enumerate({"anna": None, "ben": None, "chloé": 4}.items()):
        session = experiment.session(name)
        for _ in experiment.trials()[:count]:
            trial = session.next_trial
            session.answer(trial, answer(trial, listener), rt_ms=500 + 17 * trial.number + 40 * listener)
    sheet = files / "experiment/sheet.csv"
    experiment.save_sheet(sheet, 2)
    text = sheet.read_bytes().decode()
    rows = list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))
    with sheet.open("w", encoding="utf-8-sig" if text[0] == "\ufeff" else "utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        for row, trial in zip(rows, experiment.trials(2), strict=True):
            writer.writerow(row | {"response": answer(trial, 1)})


def write_launcher(files, home):
    """As installed for speech-dispatcher, but for the path of Python."""
    with mock.patch.dict(os.environ, XDG_DATA_HOME=str(home / "share")):
        surface.run("sonorant", "speechd", "install")
    script = (home / "libexec/speech-dispatcher-modules/sd_sonorant").read_text(encoding="utf-8")
    python = shlex.split(script.splitlines()[-1])[1]
    (files / "sd_sonorant").write_text(script.replace(shlex.quote(python), "@PYTHON@"), encoding="utf-8")


def describe_surface(files):
    objects = surface.specimens(files)
    with surface.serving() as port:
        routes = [{"request": each, **surface.describe_reply(port, *each)} for each in REQUESTS]
        voices = surface.request(port, "GET", "/v1/audio/voices")[2]["voices"]
    return {
        "package": surface.describe_package(),
        "names": {module.__name__: surface.describe_names(module) for module in (sonorant, stimuli)},
        "objects": {role: surface.describe_object(each) for role, each in objects.items()},
        "fields": {role: fields for role, each in objects.items() if (fields := surface.field_order(each))},
        "commands": {name: surface.describe_command(*name.split()) for name in ("", *surface.list_commands())},
        "espeak": {"flags": surface.list_espeak_flags(), "lines": ESPEAK_LINES},
        "routes": routes,
        "served voices": [name for voice in voices for name in (voice["id"], *voice["aliases"])],
    }


def as_json(value, indent=""):
    """A line for each key, and for each item of a list of tables."""
    inner = f"{indent} "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{as_json(key)}: {as_json(each, inner)}" for key, each in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + json.dumps(each, ensure_ascii=False) for each in value) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name", help="the release's version or commit")
    release = PROMISES / parser.parse_args().name
    if release.exists():
        parser.error(f"{release} exists, and what a release promised does not change")
    files = release / "files"
    for name, text in BY_HAND.items():
        (files / name).parent.mkdir(parents=True, exist_ok=True)
        (files / name).write_bytes(text.encode())
    write_voice(files)
    write_speech(files)
    write_answers(files)
    with tempfile.TemporaryDirectory() as scratch:
        write_launcher(files, Path(scratch))
        copies = stored.unpack(release, Path(scratch))
        for name, write in stored.WRITERS.items():
            write(copies, files / name)
        expected = {name: stored.observe(name, copies) for name in stored.OBSERVERS}
        for name, record in {"expected.json": expected, "surface.json": describe_surface(copies)}.items():
            (release / name).write_text(as_json(record) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
