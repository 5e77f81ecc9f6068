import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sonorant
from sonorant import SonorantError, SonorantWarning
from sonorant.analysis.klatt_fit.frame_fit import rule_values
from sonorant.analysis.klatt_fit.spectra import measure_spectra
from sonorant.analysis.pitch import track_pitch
from sonorant.core.parameters import KLATT, KLATT_COLUMN
from sonorant.fitting import fit_voice
from sonorant.fitting.corpus import Recording, find_transcribed
from sonorant.fitting.model import Model, list_rows
from sonorant.fitting.regression import ERRORS, Track, regress
from sonorant.fitting.targets import gather_targets
from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.slots import SYLLABLE
from sonorant.phonetics.statement_file import RuleFile

F2 = KLATT_COLUMN["F2"]
TEXTS = [
    "Ten men sent a pen to the den, and set the best bed by the red shed.",
    "The spring tide swept a wreck and a net past the end of the jetty.",
    "When did Ben get the hen fed, then let the pet rest in a tent?",
]


def copy_of_man():
    model = Model()
    model.start_from(sonorant.load_voice("man").exponency)
    return model


def recorded(text, exponency):
    """A recording whose frames are just what some rules give."""
    utterance, sound = sonorant.analyze(text), sonorant.say(text)
    contour = track_pitch(sound)
    spectra = measure_spectra(sound, utterance, contour)
    return Recording(utterance, contour, spectra, (), rule_values(utterance, exponency, spectra))


def targets_of(exponency, texts=TEXTS):
    """With the frames as they are, and not made clearer."""
    recordings = [recorded(text, exponency) for text in texts]
    frames = np.concatenate([recording.frames for recording in recordings]).T
    return gather_targets(recordings, [SYLLABLE])._replace(values=frames)


def test_the_tape_makes_the_tracks_that_the_engine_does():
    model, man = Model(), sonorant.load_voice("man").exponency
    model.skeleton, targets = man, targets_of(man)
    for column in ERRORS:
        track = Track(model, targets, column)
        track.tape.replay(np.array(man.rules.cells, float), values := np.empty(len(track.frames)))
        held = values.clip(KLATT[column].low, KLATT[column].high)
        assert held == pytest.approx(targets.values[column, track.frames], abs=0.1), KLATT[column].name


def test_the_shipped_voices_have_the_statements_of_the_template():
    keys = [(row.key, row.times) for row in Model().rows]
    for name in ("man", "woman"):
        assert [(row.key, row.times) for row in list_rows(sonorant.load_voice(name).exponency.rules)] == keys


def test_a_fitted_voice_is_copied_and_not_made_clearer_twice():
    files = [RuleFile(name, text, 0, 2) for name, text in copy_of_man().rule_files().items()]
    own, copied = (np.array(each.rules.cells) for each in (sonorant.load_voice("man").exponency, Exponency(files, {})))
    assert copied == pytest.approx(own, rel=0.05, abs=0.031)


def test_set_formants_move_with_the_speaker_and_other_set_numbers_do_not():
    model = Model()
    before = model.numbers(is_clear=True)
    for name in ("F2", "FNZ"):
        model.scale(KLATT_COLUMN[name], 1.2)
    after = model.numbers(is_clear=True)
    for row in model.rows:
        name = KLATT[row.column].name
        factor = 1.2 if name == "F2" or (name == "FNZ" and "# set" not in row.text) else 1
        assert after[row.cells] == pytest.approx(before[row.cells] * [factor, 1, 1])


@pytest.mark.parametrize("name", ["AV", "F2", "TL"])
def test_the_gradient_is_that_of_the_loss(name):
    model = copy_of_man()
    track, table = Track(model, targets_of(sonorant.load_voice("woman").exponency), KLATT_COLUMN[name]), model.table
    step = np.random.default_rng(0).normal(size=table.shape) * [0.02, 0.0005, 0.0005]
    expected = (track.by_cell(table, track.compare(table)[1]) * step).sum()
    higher, lower = (track.compare(table + sign * step)[0].sum(dtype=float) for sign in (1, -1))
    assert (higher - lower) / 2 == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(("wanted_hz", "least_hz", "most_hz"), [(1550, 1520, 1580), (900, 1300, 1500)])
def test_a_number_is_found_again_but_only_within_its_bounds(wanted_hz, least_hz, most_hz):
    def vowel(model):
        return next(r.cells for r in model.rows if r.statement.heading == "nucleus [open front]" and r.column == F2)

    speaker, model = Model(), Model()
    speaker.table[vowel(speaker), 0] = wanted_hz
    targets = targets_of(speaker.exponency(), ["A bad cat had a bath, and sat back at that fat hat."] * 6)
    with ThreadPoolExecutor(1) as pool:
        regress(model, model.template, targets, 60, pool, [F2])
    assert least_hz < model.table[vowel(model), 0].mean() < most_hz


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("metadata.csv", "a|Dr. No.|Doctor No.\nb|Two."),
        ("transcripts.tsv", "wav/a.wav\tDoctor No.\r\nb\tTwo.\r\n"),
        ("txt.done.data", '( a "Doctor No." )\n( b "Two." )\n'),
    ],
)
def test_transcripts_may_come_in_a_list(tmp_path, name, lines):
    (tmp_path / "wav").mkdir()
    for stem in "abc":
        (tmp_path / "wav" / f"{stem}.wav").touch()
    (tmp_path / name).write_bytes(lines.encode("utf-16"))
    with pytest.warns(SonorantWarning, match=r"left out .*c\.wav: there is no c\.txt"):
        assert [(path.stem, text) for path, text in find_transcribed(tmp_path)] == [("a", "Doctor No."), ("b", "Two.")]


def test_mistakes_are_refused_before_any_work(tmp_path):
    with pytest.raises(SonorantError, match="holds no recordings"):
        fit_voice(tmp_path, tmp_path / "voice")
    (tmp_path / "a.wav").touch()
    with pytest.raises(SonorantError, match=r"no recording .* has a transcript"):
        fit_voice(tmp_path, tmp_path / "voice")
    with pytest.raises(SonorantError, match=r"holds a\.wav, which is no part of a fitted voice"):
        fit_voice(tmp_path, tmp_path, force=True)
    (tmp_path / "voice").mkdir()
    (tmp_path / "voice" / "voice.toml").touch()
    with pytest.raises(SonorantError, match="give --force"):
        fit_voice(tmp_path, tmp_path / "voice")
    with pytest.raises(SonorantError, match="the blend must be from 0 to 100"):
        fit_voice(tmp_path, tmp_path / "other", blend=101)


def test_a_full_blend_gives_the_base_voices_vowels_and_timing_at_the_speakers_size(shared_data, tmp_path):
    for path in sorted((shared_data / "arctic" / "slt").glob("*.*"))[:12]:
        shutil.copyfile(path, tmp_path / path.name)
    fit_voice(tmp_path, tmp_path / "blend", base="man", blend=100, jobs=2)

    def vowels(voice):
        tracks, segments = sonorant.tracks(TEXTS[1], voice=voice), sonorant.analyze(TEXTS[1], voice=voice).segments
        chosen = [s for s in segments if s.phone.is_vowel and s.stress]
        return np.array([(tracks.at("F2", (s.start_s + s.end_s) / 2), s.duration_ms) for s in chosen])

    of_f2, of_length = (vowels(tmp_path / "blend") / vowels("man")).T
    assert 1.08 < of_f2.min() < of_f2.max() < 1.06 * of_f2.min()
    assert of_length == pytest.approx(1, abs=0.1)


def test_a_few_recordings_make_a_voice_like_their_speaker(shared_data, tmp_path):
    """The base is the man and the speaker a woman, so all that makes it hers has to come from the fit."""
    folder = tmp_path / "recordings"
    folder.mkdir()
    recordings = sorted((shared_data / "arctic" / "slt").glob("*.flac"))[:21]
    for path in recordings:
        shutil.copyfile(path, folder / path.name)
        shutil.copyfile(path.with_suffix(".txt"), folder / f"{path.stem}.txt")
    (folder / f"{recordings[0].stem}.txt").write_text("Nobody ever spoke these particular words about giraffes.")
    with pytest.warns(SonorantWarning, match=f"left out .*{recordings[0].name}"):
        fit_voice(folder, tmp_path / "hers", base="man", jobs=2)
    hers, woman, man = (sonorant.tracks(TEXTS[1], voice=voice) for voice in (tmp_path / "hers", "woman", "man"))
    for name in ("F0", "F2", "F3"):
        own, wanted, base = (tracks[name][tracks["AV"] > 50].mean() for tracks in (hers, woman, man))
        assert abs(own - wanted) < 0.4 * abs(base - wanted)
    assert sum(path.stat().st_size for path in (tmp_path / "hers").iterdir()) < 100_000
