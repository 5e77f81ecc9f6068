import numpy as np
import parselmouth
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parselmouth.praat import call

import sonorant
from sonorant import SonorantError, Tracks
from sonorant.editing.sources import read_labels
from sonorant.exchange.track_files import parse_tracks
from sonorant.stimuli import Speech, level

FORMS = [(False, "utf-8"), (True, "utf-8"), (False, "utf-16"), (True, "utf-16")]
KLP = "du 20 # ms\noq 70\n_varied_params_\n_msec_\tf0\tF1\n0\t140\t400\n10\t120\t600\n"
DOC = """Synthesis specification for file: 'a.wav'
  CURRENT CONFIGURATION:
       SYM V/C  MIN   VAL   MAX       SYM V/C  MIN   VAL   MAX
       du   C    30    40  5000       ss   C     1     1     2
       ui   C     1    10    20       F2   v   550  1200  3000
Varied Parameters:
time   f0
   0  150
  10  149
"""
PAR = "1234 60 500 60 1500 90 2500 150 3300 250 3750 200 4900 1000 270 100 270 100 0 40" + " 0" * 19 + " 60\n"


@pytest.fixture(scope="module")
def speech():
    return Speech.from_text("A café by the sea.")


@pytest.mark.parametrize(("short", "encoding"), FORMS)
def test_praat_opens_all_that_we_write_and_so_do_we(tmp_path, speech, short, encoding):
    for kind in ("KlattGrid", "TextGrid", "PitchTier"):
        speech.save(tmp_path / f"a.{kind}", short=short, encoding=encoding)
        assert ("xmin" in (tmp_path / f"a.{kind}").read_text(encoding)) != short
    grid, labels, pitch = (
        parselmouth.read(str(tmp_path / f"a.{kind}")) for kind in ("KlattGrid", "TextGrid", "PitchTier")
    )
    vowel = speech.word("sea").nucleus
    time = vowel.start + 0.05
    assert call(grid, "Get oral formant frequency at time", 2, time) == pytest.approx(
        speech.tracks.at("F2", time), rel=1e-4
    )
    assert call(pitch, "Get value at time", time) == pytest.approx(speech.tracks.at("F0", time), rel=1e-4)
    assert call(labels, "Get label of interval", 1, 3) == speech.word(1).text
    again = Speech.load(tmp_path / "a.KlattGrid")
    assert again.word("sea").nucleus.mean("F2") == pytest.approx(vowel.mean("F2"), rel=1e-4)
    assert again.word("by").release.start == pytest.approx(speech.word("by").release.start, abs=0.006)
    redrawn = speech.set(F0=200).draw("F0", tmp_path / "a.PitchTier")
    assert redrawn.tracks.at("F0", time) == pytest.approx(speech.tracks.at("F0", time), rel=1e-4)


@pytest.mark.parametrize("command", ["Save as text file", "Save as short text file"])
def test_a_klatt_grid_comes_back_through_praat(tmp_path, speech, command):
    speech.save(tmp_path / "ours.KlattGrid")
    call(parselmouth.read(str(tmp_path / "ours.KlattGrid")), command, str(tmp_path / "theirs"))
    again = sonorant.read_tracks(tmp_path / "theirs")
    for name in set(speech.tracks.names) - {"JT", "RM", "SS", "SQ", "UB"}:
        assert np.interp(speech.tracks.times, again.times, again[name]) == pytest.approx(speech.tracks[name], abs=0.5)


def test_praats_rendering_has_our_pitch_and_formants(tmp_path):
    tracks = Tracks.from_columns([0, 0.5], {"AV": 60, "F0": [120, 90], "F1": [400, 700], "F2": [2000, 1200]})
    sonorant.write_tracks(tracks, tmp_path / "a.KlattGrid")
    sound = call(parselmouth.read(str(tmp_path / "a.KlattGrid")), "To Sound")
    formants = sound.to_formant_burg(maximum_formant=5000)
    for time in (0.25, 0.4):
        found = [sound.to_pitch().get_value_at_time(time), *(formants.get_value_at_time(n, time) for n in (1, 2, 3))]
        assert found == pytest.approx([tracks.at(name, time) for name in ("F0", "F1", "F2", "F3")], rel=0.04)


def test_praats_rendering_has_no_clicks(tmp_path, speech):
    speech.save(tmp_path / "a.KlattGrid")
    theirs, ours = call(parselmouth.read(str(tmp_path / "a.KlattGrid")), "To Sound").values, speech.render().samples
    assert np.abs(theirs).max() / theirs.std() < 2 * np.abs(ours).max() / ours.std()


def test_a_par_file_comes_back_with_its_formants_and_levels(tmp_path, speech):
    speech.save(tmp_path / "a.par")
    assert np.loadtxt(tmp_path / "a.par", int).shape == (round(speech.duration / 0.005), 40)
    again = Speech(sonorant.read_tracks(tmp_path / "a.par"))
    for part in speech.word("sea").segments:
        own = again.between(part.start, part.end)
        names = ["F1", "F2", "F3", *["F0"] * (part.text != "S")]
        assert list(map(own.mean, names)) == pytest.approx(list(map(part.mean, names)), rel=0.01)
        assert level(own.extract().render()) == pytest.approx(level(part.extract().render()), abs=4)


@pytest.mark.parametrize("name", ["a.{}", "standard input"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_small_files_of_the_older_kinds(name, ending):
    klp, doc, par = (
        parse_tracks(text.replace("\n", ending), name.format(kind))
        for text, kind in ((KLP, "klp"), (DOC, "doc"), (PAR * 3, "par"))
    )
    assert (klp.duration, klp.at("F0", 0.005), klp.at("F1", 0.02), klp.at("OQ", 0)) == pytest.approx(
        (0.02, 130, 600, 70)
    )
    assert (doc.duration, doc.at("F0", 0.01), doc.at("F2", 0), doc.at("SS", 0)) == pytest.approx((0.04, 149, 1200, 1))
    assert (par.duration, par.at("F0", 0), par.at("AV", 0), par.at("OQ", 0)) == pytest.approx((0.015, 123.4, 60, 49.36))
    assert parse_tracks(PAR * 3, "a.par", 10).duration == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (PAR + "1 2 3\n", "a.par", r"a\.par:2: a frame has 40 numbers"),
        (PAR.replace("1500", "high"), "a.par", r"a\.par:1: f2 must be a number"),
        (KLP.replace("oq", "zz"), "a.klp", r"a\.klp:2: KLSYN has no parameter 'zz'"),
        (KLP + "5 1 1\n", "a.klp", r"a\.klp:7: 5 ms comes after 10"),
        ("A letter to my aunt.", "a.doc", "is not KLSYN's"),
        ('File type = "ooTextFile"\nObject class = "TextGrid"\n', "a", "holds a Praat TextGrid"),
        ('File type = "ooTextFile"\nObject class = "KlattGrid"\n0\n1\n<exists>\n0\n', "a", "a:6: .* cut short"),
    ],
)
def test_mistakes_are_placed(text, name, message):
    with pytest.raises(SonorantError, match=message):
        parse_tracks(text, name)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    path = tmp_path_factory.mktemp("grid") / "a.KlattGrid"
    Speech(Tracks.from_columns([0, 0.1], {"AV": 60})).save(path, short=True)
    return {"a.klp": KLP, "a.doc": DOC, "a.par": PAR * 2, "a.KlattGrid": path.read_text()}


@pytest.mark.filterwarnings("error")
@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.data())
def test_a_damaged_file_renders_or_is_refused(samples, data):
    name = data.draw(st.sampled_from(sorted(samples)))
    start = data.draw(st.integers(0, len(samples[name])))
    damage = data.draw(st.sampled_from(["", "0", " 0 ", "99", "-", "\n", ".", "e9", '"', "nan"]))
    try:
        tracks = parse_tracks(
            samples[name][:start] + damage + samples[name][start + data.draw(st.integers(0, 4)) :], name
        )
    except SonorantError:
        return
    tracks.check()


def test_other_tools_files_open_and_render_at_sane_levels(shared_data):
    folder = shared_data / "formats"
    paths = [path for kind in ("par", "doc", "klp", "KlattGrid") for path in folder.glob(f"*/*.{kind}")]
    assert len(paths) >= 10
    for path in paths:
        sound = sonorant.render(sonorant.read_tracks(path))
        assert -20 < level(sound, "peak") < -2 and level(sound, "active") > -33, path.name
    for path in (folder / "praatio").glob("[bm]*.TextGrid"):
        assert read_labels(path), path.name


def test_klsyn_vowels_peak_near_the_levels_that_their_listings_state(shared_data):
    for name in ("a", "i", "u"):
        path = shared_data / "formats" / "klsyn-doc" / f"{name}.doc"
        stated_db = float(path.read_text().split("0.0 dB) is")[1].split()[0])
        assert level(sonorant.render(sonorant.read_tracks(path)), "peak") == pytest.approx(stated_db, abs=3.5)
