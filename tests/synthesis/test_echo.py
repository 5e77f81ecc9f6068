import numpy as np
import pytest

import sonorant
from sonorant import SonorantError, stimuli
from sonorant.apps.cli import run
from sonorant.formats.audio import read_sound

TEXT = "A top. A cap."


def echo_db(wet, dry):
    return 10 * np.log10(np.square(wet.samples - dry.samples).sum() / np.square(dry.samples).sum())


@pytest.mark.parametrize("room", [26, -26, 12])
def test_the_echo_lies_that_far_under_the_sound(room):
    tracks = sonorant.Tracks.from_columns([0, 1, 1, 1.5], {"AF": [60, 60, 0, 0], "AB": 55})
    assert echo_db(sonorant.render(tracks, room=room), sonorant.render(tracks)) == pytest.approx(-abs(room), abs=1)
    assert not tracks["RM"].any()


@pytest.mark.parametrize("backend", ["klatt", "hl"])
def test_say_stream_and_tracks_agree(backend):
    how = {"voice": "classic", "backend": backend}
    dry, wet = sonorant.say(TEXT, **how), sonorant.say(TEXT, room=20, **how)
    assert echo_db(wet, dry) == pytest.approx(-20, abs=4)
    assert np.array_equal(np.concatenate([each.samples for each in sonorant.stream(TEXT, room=20, **how)]), wet.samples)
    tracks = sonorant.tracks("A top.", room=20, **how)
    assert np.array_equal(sonorant.render(tracks).samples, sonorant.say("A top.", room=20, **how).samples)
    assert np.array_equal(sonorant.render(tracks, room=0).samples, sonorant.say("A top.", **how).samples)


def test_stimuli_take_a_room(tmp_path):
    bed, bad = (stimuli.Speech.from_text(word, voice="classic") for word in ("bed", "bad"))
    wet = stimuli.Speech.from_text("bed", voice="classic", room=20)
    assert np.array_equal(bed.render(room=20).samples, wet.render().samples)
    assert bed.with_room(20).control_points("F2") == bed.control_points("F2")
    assert (stimuli.splice(bed, bad, at=0.15, room=20).tracks["RM"] == 40).all()
    stimuli.continuum(bed, bad, steps=3, room=20).save(tmp_path)
    assert (stimuli.Continuum.load(tmp_path)[1].tracks["RM"] == 40).all()


@pytest.mark.parametrize("command", ["say bed -v classic", "render bed.csv", "splice bed bad --at 0.15 -v classic"])
def test_commands_take_a_room(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(["tracks", "bed", "-v", "classic", "-o", "bed.csv"]) == 0
    assert run([*command.split(), "-o", "dry.wav"]) == run([*command.split(), "--room", "-20", "-o", "wet.wav"]) == 0
    assert echo_db(read_sound("wet.wav"), read_sound("dry.wav")) == pytest.approx(-20, abs=4)


@pytest.mark.parametrize("room", [61, float("nan"), "big", True])
def test_a_bad_room_is_refused_at_once(room):
    with pytest.raises(SonorantError, match=r"room.* must be a number from -60 to 60"):
        sonorant.stream(TEXT, room=room)
