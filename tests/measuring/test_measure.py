"""Measurements, against the truth of synthetic speech and against Praat."""

import csv
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import measure as benchmark
import numpy as np
import pytest
import soundfile

import sonorant
from sonorant import SonorantError, SonorantWarning, stimuli
from sonorant.apps.cli import run
from sonorant.formats.textgrid_writer import IntervalTier, textgrid_lines

TEXT = "Say a key, a shoe, a pot and a bead."


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def labelled(speech, stem="a"):
    speech.save(f"{stem}.wav")
    speech.save(f"{stem}.TextGrid")
    return f"{stem}.wav"


def write_grid(path, duration_s, **tiers):
    with open(path, "w", encoding="utf-8") as file:
        file.writelines(textgrid_lines([IntervalTier(name, own) for name, own in tiers.items()], duration_s))


def test_each_phone_has_its_context_and_only_the_measures_that_apply():
    rows = list(sonorant.measure(labelled(stimuli.Speech.from_text(TEXT)), points=(20, 80)))
    s, k, i, sh = (next(row for row in rows if row["phone"] == phone) for phone in ("S", "K", "IY", "SH"))
    assert [i[name] for name in ("file", "word", "stress", "previous", "next")] == ["a.wav", "key", 1, "K", "sil"]
    assert all(i[name] is not None for name in ("F0", "F1", "F2", "F3", "F1_20", "F0_20", "h1_h2_db", "level_db"))
    assert all(i[name] is None for name in ("vot_ms", "cog_hz"))
    assert all(k[name] is None for name in ("F0", "F1", "F0_20", "h1_h2_db", "stress"))
    assert k["vot_ms"] > 40
    assert s["vot_ms"] is None
    assert s["cog_hz"] > sh["cog_hz"] + 1000


def test_errors_on_synthetic_speech_and_against_praat():
    speech = stimuli.Speech.from_text(TEXT, voice="classic")
    path = labelled(speech)
    rows = list(sonorant.measure(path))
    for errors in (benchmark.against_truth(rows, speech), benchmark.against_praat(rows, path)):
        for name, limit in {"F0": 1, "F1": 5, "F2": 2, "F3": 2}.items():
            assert np.median(errors[name]) < limit


@pytest.mark.parametrize("vot_ms", [-80, 10, 30, 70])
def test_vot(vot_ms):
    path = labelled(stimuli.Speech.from_text("dock" if vot_ms < 20 else "tock").with_vot(vot_ms))
    assert next(iter(sonorant.measure(path)))["vot_ms"] == pytest.approx(vot_ms, abs=10 if vot_ms < 0 else 5)


def test_level_and_harmonics_of_a_known_wave():
    times_s = np.arange(16_000) / 16_000
    wave = sum(size * np.sin(2 * np.pi * 120 * n * times_s) for n, size in enumerate((0.2, 0.1, 0.05), 1))
    soundfile.write("a.wav", wave, 16_000)
    write_grid("a.TextGrid", 1, phones=[(0.2, 0.8, "AA1")])
    [row] = sonorant.measure("a.wav")
    assert (row["F0"], row["h1_h2_db"], row["level_db"]) == pytest.approx((120, 6.0, -15.8), abs=0.2)


def test_a_folder_goes_on_past_a_bad_file_and_normalizes_by_speaker(tmp_path, capsys):
    words = "Heed. Had. Hod. Who'd."
    for voice in ("man", "woman"):
        (tmp_path / "in" / voice).mkdir(parents=True)
        sonorant.say(words, voice=voice).save(f"in/{voice}/=a.wav")
        (tmp_path / f"in/{voice}/=a.txt").write_text(words, "utf-16")
    (tmp_path / "in/bad.wav").write_text("no sound")
    assert run(["measure", "in", "--normalize", "lobanov", "--textgrids", "grids", "-o", "t.csv"]) == 2
    printed = capsys.readouterr().err
    assert "bad.wav" in printed
    assert "Measuring: 3/3" in printed
    with open("t.csv", encoding="utf-8") as file:
        vowels = [row for row in csv.DictReader(file) if row["kind"] == "vowel"]
    assert [row["speaker"] for row in vowels] == ["man"] * 4 + ["woman"] * 4
    scores = np.array([float(row["F2_lobanov"]) for row in vowels]).reshape(2, 4)
    assert scores[0] == pytest.approx(scores[1], abs=0.4)
    again = sonorant.measure("in/man/=a.wav", labels="grids/man/=a.TextGrid")
    assert [row["F1"] for row in again if row["kind"] == "vowel"] == pytest.approx(
        [float(row["F1"]) for row in vowels[:4]], rel=0.02
    )
    again.save("one.csv")
    assert "\n'=a.wav," in (tmp_path / "one.csv").read_text()
    assert run(["plot", "t.csv", "-o", "vowels.svg"]) == 0
    with ThreadPoolExecutor(2) as pool, pytest.warns(SonorantWarning, match="bad.wav"):
        table = sonorant.measure("in", executor=pool, speaker=r"^(\w)")
    assert {row["speaker"] for row in table} == {"m", "w"}
    assert list(table.failures) == ["bad.wav"]


def test_labels_keep_their_spelling_and_unknown_speech_has_only_a_level():
    said = sonorant.say("tie stranger")
    said.save("a.wav")
    phones = [(own.start, own.end, text) for own, text in zip(said.phones, ("t\u02b0", "aj"), strict=False)]
    write_grid("a.TextGrid", said.duration, phones=[*phones, (said.words[1].start, said.words[1].end, "spn")])
    stop, vowel, unknown = sonorant.measure("a.wav")
    assert (stop["phone"], vowel["phone"], vowel["kind"], unknown["phone"]) == ("t\u02b0", "aj", "vowel", "spn")
    assert stop["vot_ms"] > 30
    assert unknown["F1"] is None
    assert unknown["level_db"] > -40


@pytest.mark.parametrize("has_times", [False, True])
def test_a_long_recording_is_aligned_in_pieces(has_times):
    sentences = [f"We counted {number} sheep beside the old gate." for number in range(20, 50)]
    said = sonorant.say(" ".join(sentences))
    said.save("a.wav")
    assert said.duration > 70
    starts_s = [word.start - 0.1 for word in said.words if word.text == "We"]
    write_grid(
        "a.TextGrid", said.duration, anna=list(zip(starts_s, [*starts_s[1:], said.duration], sentences, strict=True))
    )
    rows = sonorant.measure("a.wav", text=None if has_times else " ".join(sentences))
    found_s = [row["start"] for row in rows if row["phone"] == "SH"]
    assert found_s == pytest.approx([phone.start for phone in said.phones if phone.text == "SH"], abs=0.05)


def test_a_long_recording_is_never_held_whole():
    def peak_bytes(minutes):
        with soundfile.SoundFile("a.wav", "w", 48_000, 1) as file:
            for _ in range(minutes):
                file.write(0.1 * np.sin(np.arange(60 * 48_000) / 60))
        write_grid(
            "a.TextGrid", 60 * minutes, phones=[(start, start + 1, "AA1") for start in range(0, 60 * minutes, 4)]
        )
        tracemalloc.start()
        sonorant.measure("a.wav")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(5) < 1.3 * peak_bytes(1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no a.txt"),
        ({"text": "a", "points": [120]}, "from 0 to 100"),
        ({"text": "a", "speaker": "("}, "no regular"),
    ],
)
def test_mistakes(options, message):
    sonorant.say("a").save("a.wav")
    with pytest.raises(SonorantError, match=message):
        sonorant.measure("a.wav", **options)
