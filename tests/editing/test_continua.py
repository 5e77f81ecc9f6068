import json

import numpy as np
import parselmouth
import pytest

from sonorant import SonorantError, SonorantWarning, Tracks
from sonorant.stimuli import Continuum, Speech, continuum, level


def vowel(seconds=0.3, **columns):
    return Tracks.from_columns([0, seconds], {"AV": 55, **columns})


def test_the_ends_are_the_words_and_segments_change_length_in_equal_steps():
    steps = continuum("bed", "bad", steps=5)
    for step, word in ((steps[0], "bed"), (steps[-1], "bad")):
        assert np.array_equal(step.render().samples, Speech.from_text(word).render().samples)
    for measure in (lambda s: s.nucleus.duration, lambda s: s.onset.release.start, lambda s: s.nucleus.mean("F1")):
        values = list(map(measure, steps))
        assert values == pytest.approx(np.linspace(values[0], values[-1], 5), rel=1e-3)


@pytest.mark.parametrize(("scale", "hz"), [("hz", 1000), ("Bark", 878.4), ("erb", 843.6), ("semitones", 800)])
def test_scales(scale, hz):
    middle = continuum(vowel(F1=400, B1=50), vowel(F1=1600, B1=150), steps=3, scale=scale)[1]
    assert (middle.mean("F1"), middle.mean("B1")) == pytest.approx((hz, 100), abs=0.1)


def test_praat_finds_the_formants_that_were_asked_for():
    steps = continuum(vowel(F0=90, F1=450, F2=1900), vowel(F0=90, F1=750, F2=1200), steps=4)
    for sound, asked in zip(steps.sounds(), np.linspace((450, 1900), (750, 1200), 4), strict=True):
        found = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_formant_burg(maximum_formant=5000)
        assert [found.get_value_at_time(n, 0.15) for n in (1, 2)] == pytest.approx(asked, rel=0.03)


def test_a_grid_moves_each_axis_alone_and_holds_the_rest():
    ends = vowel(0.2, F1=400, F2=1000), vowel(0.4, F1=600, F2=2000)
    grid = continuum(*ends, steps=3, parameters=["F1"], across=["duration"], across_steps=2, hold=0.5)
    assert grid.shape == (3, 2)
    found = [(step.mean("F1"), step.duration, step.mean("F2")) for step in grid]
    np.testing.assert_allclose(found, [(hz, s, 1500) for hz in (400, 500, 600) for s in (0.2, 0.4)])
    assert grid[1, 1].duration == grid[3].duration


def test_a_files_name_is_opened_and_never_read_aloud(tmp_path):
    Speech(vowel(F1=400)).save(tmp_path / "a.csv")
    steps = continuum(str(tmp_path / "a.csv"), vowel(F1=800), steps=5)
    assert [step.mean("F1") for step in steps[::2]] == pytest.approx([400, 600, 800])
    with pytest.raises(SonorantError, match="no such file"):
        continuum("missing.wav", "bad")


def test_a_segment_that_one_end_lacks_shrinks_and_keeps_its_own_values():
    steps = continuum("say", "slay", steps=5)
    whole, shrunk = steps[4].segment("L"), steps[3].segment("L")
    assert shrunk.duration == pytest.approx(0.75 * whole.duration, abs=1e-4)
    middles = [
        step.tracks.at("F2", part.start + part.duration / 2) for step, part in ((steps[4], whole), (steps[3], shrunk))
    ]
    assert middles[1] == pytest.approx(middles[0], rel=1e-3)


def test_tracks_without_labels_are_matched_by_their_sources():
    def syllable(noise_s):
        times = [0, noise_s, noise_s, 0.5]
        return Tracks.from_columns(times, {"AF": [60, 60, 0, 0], "A6": 60, "AV": [0, 0, 60, 60]})

    middle = continuum(syllable(0.1), syllable(0.3), steps=3)[1].tracks
    assert [middle.at(name, time) for time in (0.195, 0.205) for name in ("AF", "AV")] == pytest.approx([60, 0, 0, 60])


def test_noise_does_not_sag_in_the_middle_and_has_one_seed():
    ends = [Tracks.from_columns([0, 0.5], {"AF": 60, band: 60}) for band in ("A3", "A6")]
    levels = [level(sound) for sound in continuum(*ends, steps=3).sounds()]
    assert levels[1] > min(levels[0], levels[2]) - 8
    first, second = continuum(ends[0], ends[0].with_columns({"AF": 66}), steps=2, seed=5).sounds()
    assert np.corrcoef(first.samples, second.samples)[0, 1] > 0.9999


def test_vot_steps_on_either_axis():
    assert [s.onset.release.duration for s in continuum("bah", "pah", steps=3, vot_ms=(10, 50))] == pytest.approx(
        [0.01, 0.03, 0.05]
    )
    grid = continuum("bah", "dah", steps=2, across=["vot"], vot_ms=(10, 50))
    assert [s.onset.release.duration for s in grid] == pytest.approx([0.01, 0.05, 0.01, 0.05])


@pytest.mark.parametrize("backend", ["klatt", "hl"])
def test_a_manifest_makes_the_same_files_again(tmp_path, backend):
    ends = (Speech.from_text(word, backend=backend).nucleus.stretch(1.13) for word in ("bat", "pat"))
    paths = continuum(*ends, steps=4, scale="erb", rms_db=-28, rate=22050, seed=3).save(tmp_path / "a")
    assert [path.name for path in paths] == [f"step-0{n}.wav" for n in (1, 2, 3, 4)]
    Continuum.load(tmp_path / "a").save(tmp_path / "b")
    for path in (tmp_path / "a").iterdir():
        assert path.read_bytes() == (tmp_path / "b" / path.name).read_bytes()


def test_a_manifest_that_no_longer_gives_its_samples_says_so(tmp_path):
    continuum(vowel(), vowel(F1=700), steps=2).save(tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    manifest["second"]["columns"]["F1"] = 600
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    with pytest.warns(SonorantWarning, match="samples differ"):
        Continuum.load(tmp_path).save(tmp_path / "again")


def test_other_stimuli_are_replaced_only_on_request_and_never_by_half(tmp_path):
    continuum(vowel(), vowel(F1=700), steps=3).save(tmp_path)
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(SonorantError, match="belongs to other stimuli"):
        continuum(vowel(), vowel(F1=600), steps=2).save(tmp_path)
    with pytest.raises(SonorantError, match="would clip"):
        continuum(vowel(), vowel(F1=600), rms_db=-1).save(tmp_path, force=True)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before
    continuum(vowel(), vowel(F1=600), steps=2).save(tmp_path, force=True)
    assert len(list(tmp_path.glob("*.wav"))) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": 1}, "steps must be"),
        ({"scale": "mel"}, "hz, bark, erb, semitones"),
        ({"parameters": ["F9"]}, "no parameter"),
        ({"parameters": ["F1"], "across": ["F1"]}, "both axes"),
        ({"across_steps": 3}, "second axis"),
        ({"across": ["vot"]}, "first and last"),
        ({"vot_ms": 30}, "two numbers"),
    ],
)
def test_bad_designs(options, message):
    with pytest.raises(SonorantError, match=message):
        continuum(vowel(), vowel(), **options)


def test_a_continuum_from_before_some_parameters_is_made_again_in_place(tmp_path):
    ends = (Speech(vowel(F1=hz)) for hz in (400, 700))
    continuum(*ends, steps=2).save(tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    for end in ("first", "second"):
        del manifest[end]["columns"]["JT"], manifest[end]["columns"]["UB"]
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    assert len(Continuum.load(tmp_path).save(tmp_path)) == 2
