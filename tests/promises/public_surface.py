"""Describing what the installed release offers to programs, through its public entry points alone.

`tools/record_promises.py` stores these descriptions, and the tests hold later releases to them.
"""

import contextlib
import dataclasses
import enum
import http.client
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata

import sonorant
from sonorant import stimuli

# Only the package makes these: their constructors take internal types.
_NOT_CONSTRUCTED = {"Voice", "Selection", "Continuum", "Session"}
_PROTOCOLS = ("__getitem__", "__iter__", "__len__")
_FLAG = r"(?<![\w-])--?[A-Za-z][\w-]*"


def describe_parameters(function):
    """Each parameter as "name kind", and then "= default" if it has one. A default that is not simple is "..."."""
    described = []
    for each in inspect.signature(function).parameters.values():
        if not each.name.startswith("_"):
            is_simple = isinstance(each.default, bool | int | float | str | None) or each.default == ()
            default = "" if each.default is each.empty else f" = {repr(each.default) if is_simple else '...'}"
            described.append(f"{each.name} {each.kind.name.lower()}{default}")
    return described


def describe_names(module):
    """The parameters of each exported function and constructor, or None for any other name."""
    described = {}
    for name in module.__all__:
        value = getattr(module, name)
        is_error = isinstance(value, type) and issubclass(value, BaseException)
        is_called = callable(value) and not is_error and name not in _NOT_CONSTRUCTED
        described[name] = describe_parameters(value) if is_called else None
    return described


def describe_object(specimen):
    """The parameters of each public method, or None for an attribute."""
    if isinstance(specimen, enum.Enum):
        return dict.fromkeys(type(specimen).__members__)
    inherited = dir(tuple) if isinstance(specimen, tuple) else ()
    described = {name: None for name in _PROTOCOLS if hasattr(specimen, name)}
    for name in dir(specimen):
        if not name.startswith("_") and name not in inherited:
            is_method = inspect.isroutine(getattr(type(specimen), name, None))
            is_method = is_method and not inspect.ismethoddescriptor(getattr(type(specimen), name))
            described[name] = describe_parameters(getattr(specimen, name)) if is_method else None
    return described


def field_order(specimen):
    """The fields that `dataclasses.replace`, `astuple` or unpacking see."""
    is_dataclass = dataclasses.is_dataclass(specimen)
    names = [each.name for each in dataclasses.fields(specimen)] if is_dataclass else getattr(specimen, "_fields", ())
    return [name for name in names if not name.startswith("_")]


def specimens(files):
    """One of each object that a program can get, named by its role: its class may be renamed or moved."""
    voice = sonorant.load_voice("classic")
    sound = sonorant.say('<speak>A <mark name="here"/>bad cat.</speak>', ssml=True, voice=voice)
    tracks, utterance = sonorant.tracks("bed", voice=voice), sonorant.analyze("Bad cats.", voice=voice)
    phrase, syllable, word = utterance.phrases[0], utterance.syllables[0], utterance.words[-1]
    speech = stimuli.Speech.load(files / "speech.json")
    experiment = stimuli.Experiment(files / "experiment/test.toml")
    return {
        "voice": voice,
        "sound": sound,
        "sound's word": sound.words[0],
        "sound's phone": sound.phones[0],
        "sound's mark": sound.marks[0],
        "tracks": tracks,
        "tracks' parameter": tracks.parameters[0],
        "control point": tracks.control_points("F2")[0],
        "HL tracks": sonorant.read_tracks(files / "tracks.hl"),
        "utterance": utterance,
        "word": word,
        "morph": word.morphs[0],
        "phrase": phrase,
        "tune": phrase.tune,
        "accent group": phrase.accent_groups[0],
        "foot": phrase.accent_groups[0].feet[0],
        "syllable": syllable,
        "boundary": syllable.boundary,
        "onset": syllable.onset,
        "rime": syllable.rime,
        "nucleus": syllable.rime.nucleus,
        "coda": syllable.rime.coda,
        "segment": syllable.vowel,
        "phone": syllable.vowel.phone,
        "trees": sonorant.trees("John buys rice.")[0],
        "copy": sonorant.copy(files / "recordings/bed.wav", text="bed", voice="classic"),
        "outcome": sonorant.copy_folder(files / "recordings", files / "copies", jobs=1)[0],
        "speech": speech,
        "selection": speech.word(0),
        "continuum": stimuli.Continuum.load(files / "continuum"),
        "experiment": experiment,
        "session": experiment.session("anna"),
        "trial": experiment.trials()[0],
        "trial's stimulus": experiment.trials()[0].stimuli[0],
        "results": experiment.results(),
    }


def describe_package():
    distribution = metadata.distribution("sonorant")
    return {
        "extras": sorted(distribution.metadata.get_all("Provides-Extra")),
        "scripts": sorted(distribution.entry_points.select(group="console_scripts").names),
        "voices": sorted(sonorant.list_voices()),
    }


def run(script, *arguments, **options):
    """The output of an installed console script, which must succeed."""
    command = [shutil.which(script, path=sysconfig.get_path("scripts")) or script, *map(str, arguments)]
    options.setdefault("input", b"")
    environment = os.environ | {"COLUMNS": "200", "NO_COLOR": "1"}
    done = subprocess.run(command, capture_output=True, timeout=60, env=environment, **options)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode(errors="replace")


def list_commands():
    listing = run("sonorant", "--help").partition("commands:\n")[2].partition("\n\n")[0]
    return [line.split()[0] for line in listing.splitlines()]


def describe_command(*command):
    """From its help: "flag" for a switch, "flag VALUE" for an option, and "flag=choice" for each listed choice."""
    described = set()
    for heading in re.findall(r"(?m)^  ([-{]\S*(?: \S+)*)", run("sonorant", *command, "--help")):
        flags = re.findall(_FLAG, heading.partition("{")[0]) + re.findall(rf", ({_FLAG})", heading)
        takes_value = bool(re.sub(rf"{_FLAG}|[, ]", "", heading))
        choices = [choice for listed in re.findall(r"\{(.*?)\}", heading) for choice in listed.split(",")]
        described |= {f"{flag} VALUE" if takes_value else flag for flag in flags}
        described |= {f"{flag}={choice}" for flag in flags or ["argument"] for choice in choices}
    return sorted(described)


def list_espeak_flags():
    return sorted(set(re.findall(_FLAG, run("sonorant-espeak", "--help"))))


@contextlib.contextmanager
def serving():
    """`sonorant serve` on loopback. Gives its port."""
    command = [sys.executable, "-m", "sonorant", "serve", "--no-browser", "--port", "0"]
    environment = {name: value for name, value in os.environ.items() if name != "SONORANT_TOKEN"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=environment) as process:
        try:
            links = (re.search(r"http://127\.0\.0\.1:(\d+)/v1", line) for line in process.stdout)
            yield int(next(filter(None, links))[1])
        finally:
            process.kill()


def request(port, method, path, body=None):
    """The status, the media type and the content, which is parsed if it is JSON."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, body and json.dumps(body), {"Content-Type": "application/json"})
        response = connection.getresponse()
        media_type, content = response.getheader("content-type", "").partition(";")[0], response.read()
    return response.status, media_type, json.loads(content) if media_type.endswith("json") else content


def describe_reply(port, method, path, body=None):
    status, media_type, content = request(port, method, path, body)
    return {"status": status, "type": media_type, "fields": sorted(set(_fields(content)))}


def _fields(value, path=""):
    if isinstance(value, dict):
        for key, each in value.items():
            yield f"{path}{key}"
            if key in ("code", "param", "version"):
                yield f"{path}{key}={each}"
            yield from _fields(each, f"{path}{key}.")
    elif isinstance(value, list):
        for each in value:
            yield from _fields(each, path)
