"""A program written for a release works with every later one, which may offer more."""

import ast
import copy
import dataclasses
import importlib
import json
import pickle
import shlex
from typing import NamedTuple

import numpy as np
import public_surface as surface
import pytest
from stored_files import RELEASES, unpack

import sonorant
from sonorant import stimuli


@pytest.fixture(scope="module", params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def promised(release):
    return json.loads((release / "surface.json").read_bytes())


@pytest.fixture(scope="module")
def specimens(release, tmp_path_factory):
    return surface.specimens(unpack(release, tmp_path_factory.mktemp("stored")))


class Parameter(NamedTuple):
    place: int
    kind: str
    default: str


def parse(parameters):
    parsed = {}
    for place, described in enumerate(parameters):
        head, _, default = described.partition(" = ")
        name, kind = head.split()
        parsed[kind if kind.startswith("var_") else name] = Parameter(place, kind, default)
    return parsed


def broken_calls(before, now):
    """How a call that suited one list of parameters could fail, or mean something else, with another."""
    before, now = parse(before), parse(now)
    for name, old in before.items():
        if (new := now.get(name)) is None:
            yield f"{name} is gone"
        elif new.kind not in (old.kind, "positional_or_keyword"):
            yield f"{name} is now {new.kind}"
        elif "positional" in old.kind and new.place != old.place:
            yield f"{name} has moved"
        elif old.default and new.default != old.default and not (old.default == "..." and new.default):
            yield f"{name} had the default {old.default}"
    for name, new in now.items():
        if name not in before and not new.default and not new.kind.startswith("var_"):
            yield f"{name} is new and has no default"


def broken_members(before, now):
    for name, parameters in before.items():
        if name not in now:
            yield f"{name} is gone"
        elif parameters is not None:
            faults = ["it is not a function"] if now[name] is None else broken_calls(parameters, now[name])
            yield from (f"{name}: {fault}" for fault in faults)


def missing(before, now):
    return sorted(set(before) - set(now))


def test_signatures_may_grow_and_may_not_change():
    def faults(function):
        return list(broken_calls(*map(surface.describe_parameters, (lambda a, b=1, *, c=2: None, function))))

    assert not faults(lambda a, b=1, c=2, *, d=None: None)
    assert faults(lambda a, b=1: None) == ["c is gone"]
    assert faults(lambda a, d=0, b=1, *, c=2: None) == ["b has moved"]
    assert faults(lambda a, *, b=1, c=2: None) == ["b is now keyword_only"]
    assert faults(lambda a, b=3, *, c=2: None) == ["b had the default 1"]
    assert faults(lambda a, b=1, *, c=2, d: None) == ["d is new and has no default"]


def test_extras_scripts_and_voices(promised):
    for kind, names in surface.describe_package().items():
        assert missing(promised["package"][kind], names) == [], kind


def test_exported_names_and_their_parameters(promised):
    for module, names in promised["names"].items():
        assert list(broken_members(names, surface.describe_names(importlib.import_module(module)))) == []


def test_methods_and_attributes(promised, specimens):
    faults = [
        f"{role}: {fault}"
        for role, members in promised["objects"].items()
        for fault in broken_members(members, surface.describe_object(specimens[role]))
    ]
    assert faults == []


def test_fields_keep_their_order(promised, specimens):
    for role, fields in promised["fields"].items():
        now = surface.field_order(specimens[role])
        # A named tuple may be unpacked, so it cannot grow.
        assert (now if isinstance(specimens[role], tuple) else now[: len(fields)]) == fields, role


def test_objects_are_of_the_exported_classes(specimens):
    for module in (sonorant, stimuli):
        for name in module.__all__:
            if name[0].isupper() and name.lower() in specimens:
                assert isinstance(specimens[name.lower()], getattr(module, name))
    assert isinstance(specimens["HL tracks"], sonorant.Tracks)
    assert isinstance(specimens["speech"], stimuli.Selection)
    assert issubclass(sonorant.SonorantWarning, UserWarning)
    assert isinstance(sonorant.__version__, str)
    with pytest.raises(sonorant.SonorantError):
        sonorant.say("Hello.", voice="nobody")


def test_commands_and_their_flags(promised):
    for command, flags in promised["commands"].items():
        assert missing(flags, surface.describe_command(*command.split())) == [], command


def test_espeak_flags(promised, tmp_path):
    assert missing(promised["espeak"]["flags"], surface.list_espeak_flags()) == []
    (tmp_path / "in.txt").write_text("Hello, there.", encoding="utf-8")
    for line in promised["espeak"]["lines"]:
        surface.run("sonorant-espeak", *shlex.split(line), input=b"Hello.", cwd=tmp_path)


def test_routes(promised):
    pytest.importorskip("starlette", reason="needs the server extra")
    with surface.serving() as port:
        for route in promised["routes"]:
            reply = surface.describe_reply(port, *route["request"])
            assert (reply["status"], reply["type"]) == (route["status"], route["type"]), route["request"]
            assert missing(route["fields"], reply["fields"]) == [], route["request"]
        for voice in promised["served voices"]:
            assert surface.request(port, "POST", "/v1/audio/phones", {"input": "Hi", "voice": voice})[0] == 200, voice


def test_a_sound_is_a_frozen_dataclass_of_an_array(specimens):
    said = specimens["sound"]
    assert (type(said.samples), said.samples.dtype, said.samples.ndim) == (np.ndarray, np.float32, 1)
    assert said.samples.flags.writeable
    samples = np.zeros(800, np.float32)
    made = sonorant.Sound(samples, 8000, said.words, said.phones, said.marks)
    assert made.samples is samples
    assert (made.duration, made.words, made.phones, made.marks) == (0.1, said.words, said.phones, said.marks)
    assert sonorant.Sound(samples=samples, rate=8000).words == ()
    quiet, slow = dataclasses.replace(said, samples=said.samples / 2), dataclasses.replace(said, rate=8000)
    assert np.array_equal(quiet.samples * 2, said.samples)
    assert (quiet.words, slow.duration) == (said.words, 2 * said.duration)
    assert dataclasses.replace(said.words[0], text="The").text == "The"
    assert len({said, quiet, said}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        said.rate = 8000


def test_tracks_are_a_frozen_dataclass_of_arrays(specimens):
    tracks = specimens["tracks"]
    assert (type(tracks.times), tracks.times.dtype) == (np.ndarray, np.float64)
    assert (type(tracks.values), tracks.values.dtype) == (np.ndarray, np.float32)
    assert tracks.values.shape == (len(tracks.times), len(tracks.names))
    samples = sonorant.render(tracks).samples
    for made in (
        sonorant.Tracks(tracks.times, tracks.values),
        sonorant.Tracks(tracks.times, tracks.values, tracks.parameters),
        dataclasses.replace(tracks, values=tracks.values.copy()),
    ):
        assert np.array_equal(sonorant.render(made).samples, samples)
    for each in (tracks, specimens["HL tracks"]):
        slow = dataclasses.replace(each, times=each.times * 2)
        assert sonorant.render(slow).duration == pytest.approx(2 * each.duration, abs=0.01)
    with pytest.raises(dataclasses.FrozenInstanceError):
        tracks.times = tracks.times


def test_the_columns_of_a_table_of_values_keep_their_places(release):
    header = (release / "files/tracks.csv").read_text(encoding="utf-8").partition("\n")[0]
    names = tuple(name for name in header.split(",") if name not in ("time", "format_version"))
    assert sonorant.Tracks.from_columns([0], {}).names[: len(names)] == names
    # A program may have kept such a table, as with numpy.save.
    stored = sonorant.read_tracks(release / "files/tracks.csv")
    made = sonorant.Tracks(stored.times, np.column_stack([stored[name] for name in names]))
    assert np.array_equal(sonorant.render(made).samples, sonorant.render(stored).samples)


@pytest.mark.parametrize("duplicate", [lambda value: pickle.loads(pickle.dumps(value)), copy.deepcopy, copy.copy])
def test_objects_can_be_pickled_and_copied(duplicate, specimens, release):
    sound = sonorant.say("A cat.", voice="classic")
    again = duplicate(sound)
    assert np.array_equal(again.samples, sound.samples)
    assert (again.rate, again.words, again.phones) == (sound.rate, sound.words, sound.phones)
    assert duplicate(specimens["sound"]).marks == specimens["sound"].marks
    stored = sonorant.read_tracks(release / "files/tracks.csv")
    tracks = sonorant.Tracks(stored.times, stored.values)  # cf6dbdb could not pickle Klatt tracks that it read or made
    assert np.array_equal(sonorant.render(duplicate(tracks)).samples, sonorant.render(tracks).samples)
    assert np.array_equal(duplicate(specimens["speech"]).render().samples, specimens["speech"].render().samples)
    utterance = specimens["utterance"]
    assert [each.end_s for each in duplicate(utterance).segments] == [each.end_s for each in utterance.segments]
    assert duplicate(specimens["outcome"]) == specimens["outcome"]
    hl_tracks = specimens["HL tracks"]
    assert np.array_equal(sonorant.render(duplicate(hl_tracks)).samples, sonorant.render(hl_tracks).samples)
    assert np.array_equal(duplicate(specimens["copy"]).sound.samples, specimens["copy"].sound.samples)
    assert duplicate(specimens["trees"]).j_tree == specimens["trees"].j_tree
    for voice in (specimens["voice"], sonorant.load_voice()):  # as when it is sent to a worker process
        first, second = (sonorant.say("A cat.", voice=each).samples for each in (voice, duplicate(voice)))
        assert np.array_equal(first, second)


def test_keywords_that_are_passed_on_still_arrive(promised):
    """`Speech.from_text` takes those of `tracks`, which its own signature does not show."""
    keywords = parse(promised["names"]["sonorant"]["tracks"])
    defaults = {name: ast.literal_eval(each.default) for name, each in keywords.items() if each.default}
    assert stimuli.Speech.from_text("bed", **defaults).words[0].text == "bed"
    for function in (sonorant.say, sonorant.stream, sonorant.tracks, sonorant.analyze):
        assert function("bed", **defaults) is not None
