import shutil
from pathlib import Path

import numpy as np
import parselmouth
import pytest

import sonorant
from sonorant import SonorantError, load_voice
from sonorant.voices.folders import SHIPPED

TEXT = "We were away a year ago."


def heir(folder, toml="", parent="man", **files):
    folder.mkdir(exist_ok=True)
    (folder / "voice.toml").write_text(f'format = 2\ninherits = "{parent}"\n{toml}', encoding="utf-8")
    for name, text in files.items():
        (folder / name.replace("_", ".")).write_text(text, encoding="utf-8")
    return folder


def praat(text=TEXT, voice=None, **changes):
    sound = sonorant.say(text, voice=load_voice(voice, **changes))
    return parselmouth.Sound(sound.samples.astype(float), sound.rate)


def semitones(sound):
    hz = sound.to_pitch().selected_array["frequency"]
    return 12 * np.log2(hz[hz > 0])


def harmonicity_db(sound):
    values = sound.to_harmonicity().values
    return values[values > -100].mean()


def test_the_shipped_voices_are_small_text_files():
    assert list(sonorant.list_voices()) == ["man", "british", "child", "classic", "whisper", "woman"]
    for name in sonorant.list_voices():
        texts = [path.read_text(encoding="utf-8") for path in (Path(SHIPPED) / name).iterdir()]
        assert sum(map(len, texts)) < 100_000


@pytest.mark.parametrize("voice", list(sonorant.list_voices()))
def test_every_voice_speaks_at_a_sound_level(voice):
    samples = sonorant.say(
        "The quick brown fox jumps over the lazy dog, and she thinks it's a pleasure.", voice=voice
    ).samples
    assert 0.02 < samples.std() < 0.15
    assert np.abs(samples).max() < 0.95


def test_pitch_and_range_can_be_set():
    assert np.median(semitones(praat(pitch=180))) == pytest.approx(12 * np.log2(180), abs=1.5)
    assert semitones(praat(pitch_range=50)).std() == pytest.approx(semitones(praat()).std() / 2, rel=0.25)


@pytest.mark.parametrize("percent", [70, 85, 120, 140])
def test_tract_length_scales_the_formants_and_keeps_the_level(percent):
    plain, scaled = (sonorant.tracks(TEXT, voice=load_voice(tract_length=length)) for length in (100, percent))
    for name in ("F1", "F2", "F3"):
        assert scaled[name] == pytest.approx(plain[name] * 100 / percent, rel=1e-3)
    assert abs(20 * np.log10(sonorant.render(scaled).samples.std() / sonorant.render(plain).samples.std())) < 5


@pytest.mark.parametrize("change", [{"breathiness": 80}, {"roughness": 80}])
def test_breathiness_and_roughness_lower_the_harmonicity(change):
    assert harmonicity_db(praat(**change)) < harmonicity_db(praat()) - 1.5


def test_the_whisper_has_no_voicing():
    assert not sonorant.tracks(TEXT, voice="whisper")["AV"].any()


def test_an_heir_changes_only_what_it_states(tmp_path):
    voice = heir(tmp_path / "mine", mine_rules="nucleus [IY]\n at 10% 90%\n F3 3500")
    before, after = (sonorant.tracks("Feed.", voice=choice) for choice in ("man", voice))
    assert [name for name in before.names if not np.array_equal(before[name], after[name])] == ["F3"]


def test_an_heir_can_name_a_folder_beside_it(tmp_path):
    heir(tmp_path / "parent", "[settings]\npitch_hz = 90")
    assert load_voice(heir(tmp_path / "child", parent="../parent")).intonation.median_hz == 90


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
def test_files_saved_on_other_systems_give_the_same_sound(tmp_path, encoding, newline):
    folder = shutil.copytree(Path(SHIPPED) / "classic", tmp_path / "saved")
    for path in folder.iterdir():
        path.write_text("# café\n" + path.read_text(encoding="utf-8"), encoding=encoding, newline=newline)
    assert np.array_equal(sonorant.say(TEXT, voice=folder).samples, sonorant.say(TEXT, voice="classic").samples)


@pytest.mark.parametrize(
    ("toml", "files", "message"),
    [
        ("[settings]\npitch_hz = 9", {}, r"voice.toml:4: pitch_hz must be a number from 40 to 600"),
        ("[settings]\n\npich_hz = 90", {}, r"voice.toml:5: unknown key 'pich_hz'"),
        ("accent = british", {}, r"voice.toml:3: Invalid value"),
        ('accent = "scots"', {}, r"voice.toml:3: accent must be one of"),
        ("[constants]\nF4 = nan", {}, r"voice.toml:4: F4 must be a number"),
        ("settings = 3", {}, r"voice.toml:3: settings must be a section"),
        ("", {"timing_toml": "\nwpm = 5"}, r"timing.toml:2: wpm must be"),
        ("", {"a_rules_txt": ""}, r"a.rules.txt would not be read: rename it to a.rules"),
        ("", {"a_rules": "nucleus [IY]\n at 50%\n F2 high"}, r"a.rules:3: F2 has a value"),
    ],
)
def test_a_mistake_is_reported_with_file_and_line(tmp_path, toml, files, message):
    with pytest.raises(SonorantError, match=message):
        load_voice(heir(tmp_path / "bad", toml, **files))


def test_missing_circular_and_newer_voices_are_refused(tmp_path):
    with pytest.raises(SonorantError, match="no voice or folder is named 'bob'; the voices are man, "):
        load_voice("bob")
    with pytest.raises(SonorantError, match=r"it has no voice\.toml"):
        load_voice(tmp_path)
    with pytest.raises(SonorantError, match=r"voice\.toml:2: voices inherit in a circle"):
        load_voice(heir(tmp_path / "self", parent="."))
    (tmp_path / "voice.toml").write_text("format = 3", encoding="utf-8")
    with pytest.raises(SonorantError, match=r"voice\.toml:1: format 3 needs a newer Sonorant"):
        load_voice(tmp_path)


@pytest.mark.parametrize("change", [{"pitch": 5}, {"pitch": "high"}, {"tract_length": 0}, {"roughness": float("nan")}])
def test_a_setting_out_of_range_is_refused(change):
    with pytest.raises(SonorantError, match="must be from"):
        load_voice(**change)
