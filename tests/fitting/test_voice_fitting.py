import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sonorant
from sonorant import SonorantError, SonorantWarning
from sonorant.analysis.klatt_fit.frame_fit import rule_values
from sonorant.analysis.klatt_fit.spectra import measure_spectra
from sonorant.analysis.pitch import track_pitch
from sonorant.core.parameters import KLATT_COLUMN
from sonorant.fitting import fit_voice
from sonorant.fitting.clarity import clear_statements, sharpen
from sonorant.fitting.corpus import Recording, find_transcribed
from sonorant.fitting.model import Model
from sonorant.fitting.regression import compare, find_members, forward, regress
from sonorant.fitting.selection import add_adjustments
from sonorant.fitting.targets import make_batch

TEXTS = [
    "Ten men sent a pen to the den, and set the best bed by the red shed.",
    "The spring tide swept a wreck and a net past the end of the jetty.",
    "When did Ben get the hen fed, then let the pet rest in a tent?",
]


def copy_of_man():
    model = Model()
    assert model.copy_voice(sonorant.load_voice("man"))
    return model


def recorded(text, exponency):
    """A recording whose frames are just what some rules give."""
    utterance, sound = sonorant.analyze(text), sonorant.say(text)
    contour = track_pitch(sound)
    spectra = measure_spectra(sound, utterance, contour)
    return Recording(utterance, contour, spectra, (), rule_values(utterance, exponency, spectra))


def test_the_tape_makes_the_tracks_that_the_engine_does():
    model = copy_of_man()
    recordings = [recorded(text, model.exponency({})) for text in TEXTS]
    batch = make_batch(model, recordings)
    find_members(model, [batch])
    engine = np.concatenate([r.frames[used] for r, used in zip(recordings, batch.frames, strict=True)])
    for index, numbers in enumerate(model.groups):
        low, high = np.asarray(model.skeleton.limits)[numbers.columns, 1:3].T
        tracks = np.clip(forward(numbers, batch, index).tracks, low, high)
        assert tracks == pytest.approx(engine[:, numbers.columns], abs=0.1)


def test_a_fitted_voice_is_copied_number_for_number():
    fitted = [file for file in sonorant.load_voice("man").exponency.files if "clear" not in file.path]
    model = copy_of_man()
    assert {text.strip() for text in (*model.statements(), *model.adjustment_statements())} == {
        text.strip() for file in fitted for text in file.text.split("\n\n")[1:]
    }


def test_sharpening_can_be_undone():
    model = copy_of_man()
    before = model.groups[1].table.copy()
    sharpen(model)
    assert np.abs(model.groups[1].table - before).max() > 50
    sharpen(model, -1)
    assert model.groups[1].table == pytest.approx(before, abs=0.01)


def test_clear_speech_moves_its_formants_with_the_speaker_and_nothing_else():
    model = copy_of_man()
    own = clear_statements(model).splitlines()
    model.groups[1].table[0] *= 1.2
    changed = [(a, b) for a, b in zip(own, clear_statements(model).splitlines(), strict=True) if a != b]
    assert {a.split()[0] for a, _ in changed} == {"F1", "F2", "F3"}
    for before, after in changed:
        assert re.findall(r"[<>]\d*", after) == re.findall(r"[<>]\d*", before)
        before_hz, after_hz = (np.array(re.findall(r" ([+-]?\d+)", row), float) for row in (before, after))
        assert after_hz == pytest.approx(1.2 * before_hz, abs=6)


def test_the_gradient_is_that_of_the_loss():
    model = copy_of_man()
    batch = make_batch(model, [recorded(TEXTS[0], sonorant.load_voice("woman").exponency)])
    find_members(model, [batch])
    numbers = model.groups[0]

    def compared():
        made = forward(numbers, batch, 0)
        return made, *compare(numbers, made.tracks, batch.targets[0], batch.weights[0])

    made, _, slope, _ = compared()
    step = (
        np.random.default_rng(0).normal(size=numbers.table.shape) * [[[0.05]], [[0.001]], [[0.001]]]
    ) * numbers.is_free
    expected = (made.backward(slope)[0] * step).sum()
    numbers.table += step
    higher = compared()[1].sum(dtype=float)
    numbers.table -= 2 * step
    assert (higher - compared()[1].sum(dtype=float)) / 2 == pytest.approx(expected, rel=0.02)


def test_an_adjustment_is_added_only_where_the_speaker_has_one(tmp_path):
    (tmp_path / "voice.toml").write_text('format = 1\ninherits = "man"')
    (tmp_path / "pin.rules").write_text("adjust nucleus [EH] next[nasal]\n at 50%\n F1 -150")
    model = copy_of_man()
    known = len(model.adjustments)
    truth = sonorant.load_voice(tmp_path).exponency
    batches = [make_batch(model, [recorded(text, truth) for text in TEXTS * 2])]
    for group in (0, 2, 3):
        batches[0].weights[group][:] = 0
    add_adjustments(model, batches, price=3, budget_bytes=10_000)
    with ThreadPoolExecutor(1) as pool:
        regress(model, copy_of_man(), 50, batches, 40, pool)
    assert len(model.adjustments) - known <= 3

    def first_formant(word, exponency):
        recording = recorded(word, exponency)
        vowel = recording.utterance.syllables[0].vowel
        return recording.frames[round((vowel.start_s + vowel.end_s) / 0.01), KLATT_COLUMN["F1"]]

    for word in ("fence", "fetch"):
        assert first_formant(word, model.exponency({})) == pytest.approx(first_formant(word, truth), abs=45)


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
    assert sum(path.stat().st_size for path in (tmp_path / "hers").iterdir()) < 400_000
