"""The recordings are mostly synthetic, so that their true formants and times are known."""

import csv
import dataclasses
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import parselmouth
import pytest

import sonorant
from sonorant.apps.cli import run
from sonorant.copying.echo import without_echo
from sonorant.copying.label_notation import read_labels
from sonorant.formats.audio import read_sound
from sonorant.formats.textgrid import Label

TEXT = "Pat said a man."


@pytest.fixture(scope="module")
def spoken():
    return sonorant.say(TEXT, voice="classic", wpm=150)


@pytest.fixture(scope="module")
def copies(spoken):
    return {method: sonorant.copy(spoken, text=TEXT, method=method) for method in ("procsy", "fit")}


@pytest.fixture
def folder(tmp_path, spoken):
    (tmp_path / "in" / "more").mkdir(parents=True)
    for name in ("a", "more/b.1"):
        spoken.save(tmp_path / "in" / f"{name}.flac")
        (tmp_path / "in" / f"{name}.txt").write_text(TEXT, "utf-16")
    return tmp_path / "in"


def middles(sound, *symbols):
    return [(phone.start + phone.end) / 2 for phone in sound.phones if phone.text in symbols]


def write_labels(path, sound, spell=str):
    rows = (f"{phone.start:.4f} {phone.end:.4f} {spell(phone.text)}\n" for phone in sound.phones)
    path.write_text("".join(rows), "utf-8")
    return path


def with_samples(sound, samples):
    return dataclasses.replace(sound, samples=np.asarray(samples, np.float32))


@pytest.mark.parametrize("method", ["procsy", "fit"])
def test_a_copy_is_dry_unless_asked_and_has_the_upper_band(spoken, method, tmp_path):
    (tmp_path / "voice.toml").write_text('format = 1\ninherits = "classic"\n[constants]\nRM = 34\nUB = 0\n')
    for room, level_db in ((None, 0), (20, 40)):
        tracks = sonorant.copy(spoken, text=TEXT, method=method, voice=tmp_path, room=room).klatt_tracks
        assert (set(tracks["RM"]), set(tracks["UB"])) == ({level_db}, {60})


@pytest.mark.parametrize("method", ["procsy", "fit"])
def test_a_copy_has_the_recordings_pitch_formants_and_level(spoken, copies, method):
    copy, truth = copies[method], sonorant.tracks(TEXT, voice="classic", wpm=150)
    for time_s in middles(spoken, "AE", "EH")[:2]:
        for name, share in (("F0", 0.03), ("F1", 0.1), ("F2", 0.05), ("F3", 0.06)):
            assert copy.klatt_tracks.at(name, time_s) == pytest.approx(truth.at(name, time_s), rel=share)
    assert 20 * np.log10(copy.sound.samples.std() / spoken.samples.std()) == pytest.approx(0, abs=4)
    assert copy.sound.duration == pytest.approx(spoken.duration, abs=0.006)
    assert [word.text for word in copy.sound.words] == ["Pat", "said", "a", "man"]


@pytest.mark.parametrize("length", [75, 115])
def test_it_finds_the_speakers_ranges(length):
    voice = sonorant.load_voice("classic", tract_length=length, pitch=280 if length < 100 else 75)
    sound, truth = sonorant.say(TEXT, voice=voice, wpm=150), sonorant.tracks(TEXT, voice=voice, wpm=150)
    tracks = sonorant.copy(sound, labels=sonorant.analyze(TEXT, voice=voice, wpm=150)).tracks
    for time_s in middles(sound, "AE", "EH")[:2]:
        assert tracks.at("f0", time_s) == pytest.approx(truth.at("F0", time_s), rel=0.04)
        assert tracks.at("f2", time_s) == pytest.approx(truth.at("F2", time_s), rel=0.08)


def test_procsy_follows_a_change_of_open_quotient(spoken):
    truth, times_s = sonorant.tracks(TEXT, voice="classic", wpm=150), middles(spoken, "AE", "EH")[:2]
    changed = sonorant.render(truth.with_columns({"OQ": np.where(truth.times < np.mean(times_s), 40, 70)}))
    tracks = sonorant.copy(changed, labels=sonorant.analyze(TEXT, voice="classic", wpm=150)).klatt_tracks
    assert tracks.at("OQ", times_s[1]) - tracks.at("OQ", times_s[0]) > 5  # tilt takes up some of it


def test_echo_is_taken_out_and_a_dry_recording_is_left_alone():
    tracks = sonorant.tracks("A top, a cup, a pot. " * 9, voice="classic")  # longer than one block
    dry, wet = (sonorant.render(tracks.with_columns({"RM": db})) for db in (0, 48))
    assert without_echo(dry) is dry
    dried = without_echo(wet).samples
    is_closed = np.convolve(np.abs(dry.samples), np.ones(320), "same") < 0.05
    assert dried[is_closed].std() < 0.6 * wet.samples[is_closed].std()
    assert dried.std() == pytest.approx(wet.samples.std(), rel=0.1)
    assert np.corrcoef(dried, dry.samples)[0, 1] > 0.95


def test_procsy_copies_vowels_and_makes_consonants_by_rule(copies):
    copy = copies["procsy"]

    def rule_near(name, symbol):
        time_s = middles(copy.sound, symbol)[0]
        return min(copy.tracks.control_points(name), key=lambda point: abs(point.time - time_s)).rule.split()[-1]

    assert [rule_near("f2", "AE"), rule_near("f2", "S"), rule_near("an", "M")] == [
        "sonorant_formants",
        "obstruent_formants",
        "velum",
    ]


def test_switching_a_rule_off_changes_only_its_parameter(spoken, copies):
    usual = copies["procsy"]
    other = sonorant.copy(spoken, labels=usual.utterance, rules_off=["nasal_perseveration", "velum"]).tracks
    for name in usual.tracks.names:
        assert (other.control_points(name) == usual.tracks.control_points(name)) == (name not in ("an", "f1"))


@pytest.mark.parametrize(("method", "name"), [("procsy", "a.hl"), ("procsy", "a.csv"), ("fit", "a.csv")])
def test_written_tracks_give_the_same_sound(copies, tmp_path, method, name):
    sonorant.write_tracks(copies[method].tracks, tmp_path / name)
    again = sonorant.render(sonorant.read_tracks(tmp_path / name))
    np.testing.assert_array_equal(again.samples, copies[method].sound.samples)


def test_raising_f2_in_the_file_raises_praats_f2(shared_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = shared_data / "arctic" / "bdl-test" / "arctic_a0009.flac"
    text = path.with_suffix(".txt").read_text("utf-8")
    assert not run(["copy", str(path), "--text", text, "--method=fit", "-o", "a.wav", "--tracks=a.csv", "--xml=a.xml"])
    with open("a.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    with open("b.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | {"F2": float(row["F2"]) + 200} for row in rows)
    assert not run(["render", "b.csv", "-o", "b.wav"])
    vowels = [s for s in sonorant.read_utterance("a.xml").segments if s.phone.is_vowel and s.duration_ms > 70]
    before, after = (
        np.array([[formants.get_value_at_time(n, (s.start_s + s.end_s) / 2) for n in (1, 2)] for s in vowels])
        for formants in (parselmouth.Sound(name).to_formant_burg(maximum_formant=5000) for name in ("a.wav", "b.wav"))
    )
    assert np.median(after - before, axis=0) == pytest.approx([0, 200], abs=25)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("h# sh iy hv AE1 dcl d axr pau", "SH IY1 HH AE1 D D ER0"),
        ("sil DH_B AH0_E el qq", None),
        ("\u03b8 \u02c8\u025c\u02d0 t\u0361\u0283 \u0259 n\u0329 p\u02b0 a\u026a", "TH ER1 CH AH0 AH0 N pʰ AY1"),
        ('_ T "3: tS @ D { r\\ aI N r= <p:>', "TH ER1 CH AH0 DH AE1 R AY1 NG ER0"),
        ("S I n", "SH IH1 N"),
        ("S IH N", "S IH1 N"),
    ],
)
def test_notations(labels, expected):
    given = [Label(number, number + 1, text, f"a.lab:{number + 1}") for number, text in enumerate(labels.split())]
    if expected is None:
        with pytest.raises(sonorant.SonorantError, match=r"a\.lab:5: unknown phone 'qq' at 4\.000 s .*ARPAbet"):
            read_labels(given, None)
    else:
        assert [symbol for reading in read_labels(given, None) for symbol in reading.symbols] == expected.split()


def test_labels_keep_their_times_in_any_notation(spoken, tmp_path):
    sampa = {"AE": "{", "EH": "E", "AX": "@", "DX": "4"}
    one, other = (
        sonorant.copy(spoken, labels=write_labels(tmp_path / "a.lab", spoken, spell))
        for spell in (str.lower, lambda symbol: sampa.get(symbol, symbol.lower()))
    )
    np.testing.assert_array_equal(one.sound.samples, other.sound.samples)
    assert [phone.start for phone in one.sound.phones] == pytest.approx([p.start for p in spoken.phones], abs=1e-4)
    true_release_s = sonorant.analyze(TEXT, voice="classic", wpm=150).segments[0].release_s
    assert one.utterance.segments[0].release_s == pytest.approx(true_release_s, abs=0.006)


def test_xml_gives_the_same_copy_again(spoken, copies, tmp_path):
    sonorant.write_utterance(copies["procsy"].utterance, tmp_path / "a.xml")
    again = sonorant.copy(spoken, labels=tmp_path / "a.xml")
    np.testing.assert_array_equal(again.sound.samples, copies["procsy"].sound.samples)


def test_real_label_files(shared_data):
    for name, labels in (("ljspeech/LJ001-0002", ".TextGrid"), ("arctic/slt-test/arctic_a0005", ".lab")):
        [path] = [each for each in shared_data.glob(f"{name}.*") if each.suffix in (".wav", ".flac")]
        copy = sonorant.copy(path, labels=path.with_suffix(labels))
        levels_db = [
            [20 * np.log10(part.std() + 0.003) for part in np.array_split(sound.samples, 40)]
            for sound in (copy.sound, copy.recording)
        ]
        assert np.corrcoef(levels_db)[0, 1] > 0.9


NOISE = np.random.default_rng(0).standard_normal(64000)


@pytest.mark.parametrize(
    ("change", "words", "message"),
    [
        (lambda x: 0 * x + 0.2, {"text": TEXT}, "the recording is silent"),
        (lambda x: x[:0], {"text": TEXT}, "lasts only 0 ms"),
        (lambda x: 0.1 * NOISE[: len(x)], {"text": TEXT}, "steady noise, and no speech"),
        (lambda x: x * np.nan, {"text": TEXT}, "not a number"),
        (lambda x: x, {"text": "Who wore your wool shoes?"}, "does not match its transcript"),
        (lambda x: x, {"text": " "}, "has no words"),
        (lambda x: x, {"method": "procsy"}, "give the recording's text or its labels"),
        (lambda x: x, {"text": TEXT, "method": "best"}, "the method is procsy or fit"),
        (lambda x: x, {"text": TEXT, "method": "fit", "rules_off": ["pitch"]}, "belong to the method 'procsy'"),
        (lambda x: x, {"labels": "0.1 0.2 p\n0.2 9.0 ae"}, "a.lab:2: the labels run to 9.00 s"),
        (lambda x: x, {"labels": "0.1 0.2 p\n0.2 0.3 s"}, "the labels have no vowel"),
        (lambda x: x, {"labels": "100 200 p\n200 300 ae"}, "HTK's whole numbers count 100 ns"),
        (lambda x: np.pad(x, (16000, 0)), {"labels": "0.1 0.2 p\n0.2 0.5 ae"}, "labels do not match the recording"),
    ],
)
def test_what_cannot_be_copied(spoken, tmp_path, change, words, message):
    if "labels" in words:
        (tmp_path / "a.lab").write_text(words["labels"], "utf-8")
        words = {"labels": tmp_path / "a.lab"}
    with pytest.raises(sonorant.SonorantError, match=message):
        sonorant.copy(with_samples(spoken, change(spoken.samples)), **words)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x: 0.5 * np.clip(x / x.std() / 2, -1, 1), "is clipped"),
        (lambda x: x + x.std() / 4 * NOISE[: len(x)], "is noisy"),
    ],
)
def test_what_is_copied_with_a_warning(spoken, copies, change, message):
    with pytest.warns(sonorant.SonorantWarning, match=message):
        sonorant.copy(with_samples(spoken, change(spoken.samples)), labels=copies["fit"].utterance)


def test_a_folder_resumes_and_keeps_edits(folder, tmp_path):
    def statuses(**options):
        with ThreadPoolExecutor(2) as pool:
            return [each.status for each in sonorant.copy_folder(folder, tmp_path / "out", executor=pool, **options)]

    (folder / "more" / "b.1.txt").rename(folder / "b.held")
    assert statuses() == ["copied", "failed"]
    (tmp_path / "out" / "a.hl").write_text("edited", "utf-8")
    (folder / "b.held").rename(folder / "more" / "b.1.txt")
    assert statuses() == ["kept", "copied"]
    assert (tmp_path / "out" / "a.hl").read_text("utf-8") == "edited"
    assert (tmp_path / "out" / "more" / "b.1.wav").read_bytes() == (tmp_path / "out" / "a.wav").read_bytes()
    with pytest.raises(sonorant.SonorantError, match="made with other settings"):
        statuses(method="fit")
    assert statuses(method="fit", force=True) == ["copied", "copied"]
    with pytest.raises(sonorant.SonorantError, match="would replace the recordings"):
        sonorant.copy_folder(folder, folder)


def test_a_folder_on_dask(folder, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None) as client:
        outcomes = sonorant.copy_folder(folder, tmp_path / "out", executor=client.get_executor())
    assert [outcome.status for outcome in outcomes] == ["copied", "copied"]
    assert read_sound(tmp_path / "out" / "a.wav").samples.std() > 0.01


def test_the_command_copies_a_folder_in_two_processes(folder, tmp_path, capsys):
    shutil.copy(folder / "a.flac", folder / "c.flac")
    assert run(["copy", str(folder), "-o", str(tmp_path / "out"), "--jobs", "2"]) == 2
    printed = capsys.readouterr()
    assert "Copied 2" in printed.out
    assert "c.flac: it has no c.txt" in printed.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("in/a.flac --method procsy -o x.wav", "give either --text TEXT or --labels FILE"),
        ("in/z.flac --text a -o x.wav", "no such file or folder"),
        ("in/a.flac --text a -o in/a.flac", "it is also an input"),
        ("in/a.flac --text a --method fit --tracks x.hl", "name a .csv file"),
        ("in/a.flac --text a -o x.wav --rule-off x", "no rule is named 'x'"),
        ("in --text a -o out", "--text is for one recording"),
        ("in", "need -o FOLDER"),
    ],
)
def test_mistakes_on_the_command_line(folder, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(folder.parent)
    assert run(["copy", *arguments.split()]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in folder.parent.iterdir()] == ["in"]
