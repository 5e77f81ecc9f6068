import os
import subprocess
import sys

import pytest

import sonorant
from sonorant.voices import cache, compiling


@pytest.fixture
def entries(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "sonorant" / "voices"


@pytest.fixture
def compilations(monkeypatch):
    made, compile_voice = [], compiling.compile_voice
    monkeypatch.setattr(compiling, "compile_voice", lambda lineage: made.append(lineage) or compile_voice(lineage))
    return made


def write_voice(folder, hz, inherits="classic"):
    folder.mkdir(exist_ok=True)
    (folder / "voice.toml").write_text(f'format = 1\ninherits = "{inherits}"\n')
    (folder / "own.rules").write_text(f"nucleus [AA]\n at start end\n F2 {hz}\n" if hz else "")
    return folder


def f2_of(folder):
    tracks = sonorant.tracks("[[AA1]]", voice=folder)
    return round(tracks.at("F2", 0.15))


def test_the_build_has_compiled_the_shipped_voices(entries, compilations):
    for name in sonorant.list_voices():
        assert cache.compiled_voice(os.path.join(cache.SHIPPED, name)).name == name
    assert not compilations and not entries.exists()


def test_a_voice_is_compiled_once(tmp_path, entries, compilations):
    folder = write_voice(tmp_path / "mine", 1234)
    assert [f2_of(folder), f2_of(folder)] == [1234, 1234]
    assert len(compilations) == 1


def test_any_change_of_content_counts_whatever_the_clock_says(tmp_path, entries):
    parent, heir = write_voice(tmp_path / "parent", 1234), write_voice(tmp_path / "heir", None, "../parent")
    assert f2_of(heir) == 1234
    before = os.stat(parent / "own.rules")
    write_voice(parent, 1321)
    os.utime(parent / "own.rules", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert f2_of(heir) == 1321
    (heir / "more.rules").write_text("nucleus [AA]\n at start end\n F2 1400\n")
    assert f2_of(heir) == 1400


def test_equal_folders_keep_their_own_names_and_parents(tmp_path, entries, monkeypatch):
    for place, hz in (("a", 1234), ("b", 1321)):
        (tmp_path / place).mkdir()
        write_voice(tmp_path / place / "parent", hz)
        write_voice(tmp_path / place / "heir", None, "../parent")
        monkeypatch.chdir(tmp_path / place)
        assert f2_of("heir") == hz


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:-99] + b"?" + b[-98:]])
def test_a_damaged_entry_is_made_again(tmp_path, entries, compilations, damage):
    folder = write_voice(tmp_path / "mine", 1234)
    f2_of(folder)
    [entry] = entries.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [f2_of(folder), f2_of(folder)] == [1234, 1234]
    assert len(compilations) == 2


def test_a_home_that_cannot_be_written_does_no_harm(tmp_path, entries):
    (tmp_path / "cache").write_text("a file stands where the folder would be")
    assert f2_of(write_voice(tmp_path / "mine", 1234)) == 1234


@pytest.mark.skipif(os.name != "posix", reason="needs Unix permissions")
def test_a_cache_that_others_can_write_to_is_left_alone(tmp_path, entries):
    entries.mkdir(parents=True)
    entries.chmod(0o777)
    assert f2_of(write_voice(tmp_path / "mine", 1234)) == 1234
    assert not list(entries.iterdir())


def test_old_entries_make_way(tmp_path, entries, monkeypatch):
    monkeypatch.setattr(cache, "MOST_ENTRIES", 2)
    for hz in range(1200, 1205):
        assert f2_of(write_voice(tmp_path / "mine", hz)) == hz
    assert len(list(entries.iterdir())) == 2


def test_processes_may_race(tmp_path, entries):
    folder = write_voice(tmp_path / "mine", 1234)
    command = [sys.executable, "-m", "sonorant", "say", "Ah", "-v", folder, "-o", "-"]
    racers = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(4)]
    assert {racer.communicate()[0][44:] for racer in racers} == {sonorant.say("Ah", voice=folder).to_pcm16()}
    assert len(list(entries.iterdir())) == 1
