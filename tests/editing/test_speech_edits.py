import json
import pickle

import numpy as np
import pytest

import sonorant
from sonorant import SonorantError, SonorantWarning, Tracks
from sonorant.stimuli import Speech, splice

TEXT = "The big rabbit hid in the bed."


@pytest.fixture(scope="module")
def speech():
    return Speech.from_text(TEXT)


def track(speech, name, times):
    return np.interp(times, speech.tracks.times, speech.tracks[name])


def glide(**columns):
    return Speech(Tracks.from_columns(np.linspace(0, 1, 201), {"AV": 50, **columns}))


@pytest.mark.parametrize("backend", ["klatt", "hl"])
def test_unedited_speech_is_the_sound_of_say(backend):
    text = "One bed. Two beds?"
    ours, said = Speech.from_text(text, backend=backend).render(), sonorant.say(text, backend=backend)
    np.testing.assert_allclose(ours.samples, said.samples, atol=1e-4)
    assert [word.start for word in ours.words] == pytest.approx([word.start for word in said.words])


def test_addresses(speech):
    rabbit = speech.word("Rabbit")
    assert [syllable.text for syllable in rabbit.syllables] == ["R AE B", rabbit.syllable(-1).text]
    assert (rabbit.onset.text, rabbit.nucleus.text, rabbit.coda.text, rabbit.rime.text) == ("R", "AE", "B", "AE B")
    assert rabbit.syllable(1).onset.start == rabbit.coda.start  # the shared consonant
    assert speech.word("the", -1).start == speech.word(5).start
    assert speech.word("big").segment("vowel").text == "IH"
    stop = speech.word("bed").segment("B")
    assert stop.start == stop.closure.start < stop.closure.end == stop.release.start < stop.end
    assert len(speech.phrases) == 1 and speech.feet and speech.accent_groups


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda s: s.word("the"), "comes 2 times"),
        (lambda s: s.word("cat"), "no word 'cat'"),
        (lambda s: s.word(7), "they are 0 to 6"),
        (lambda s: s.nucleus, "select one word or syllable"),
        (lambda s: s.word(0).coda.set(F1=300), "coda .* is empty"),
        (lambda s: s.set(F9=1), "no parameter is named 'F9'"),
        (lambda s: s.set(F1=float("nan")), "F1 must be a number"),
        (lambda s: s.set(F1="high"), "F1 must be a number"),
        (lambda s: s.set(F1=[1, [2]]), "F1 must be a number"),
        (lambda s: s.shift(F2=9000), "F2 is .* its range"),
        (lambda s: s.set(), "at least one parameter"),
        (lambda s: s.stretch(0), "factor"),
        (lambda s: s.stretch(100).stretch(100), "may last 600 s"),
        (lambda s: s.word("in").with_vot(20), "needs a stop"),
        (lambda s: s.between(1, 99), "the end"),
        (lambda s: s.draw("F0", [(0, 100), (99, 100)]), "must lie from 0"),
        (lambda s: s.draw("F0", [1, 2, 3]), "pairs"),
        (lambda s: s.stylize("F2"), "points="),
        (lambda s: s.with_resonance("dark"), "on, off, reversed"),
        (lambda s: Speech.from_text("..."), "nothing to say"),
    ],
)
def test_mistakes_are_named(speech, edit, message):
    with pytest.raises(SonorantError, match=message):
        edit(speech)


@pytest.mark.parametrize(
    ("method", "amount", "expected"),
    [("set", 1234, lambda hz: 1234), ("shift", -200, lambda hz: hz - 200), ("scale", 1.1, lambda hz: hz * 1.1)],
)
def test_an_edit_is_whole_inside_smooth_outside_and_leaves_the_original(speech, method, amount, expected):
    before, vowel = speech.tracks.values.copy(), speech.word("hid").nucleus
    edited = getattr(vowel, method)(F2=amount)
    inside = np.linspace(vowel.start, vowel.end, 30)
    np.testing.assert_allclose(track(edited, "F2", inside), expected(track(speech, "F2", inside)), rtol=1e-5)
    times = np.arange(0, speech.duration, 0.001)
    change = track(edited, "F2", times) - track(speech, "F2", times)
    assert np.abs(change[(times < vowel.start - 0.021) | (times > vowel.end + 0.021)]).max() < 0.01
    assert np.abs(np.diff(change)).max() < 0.12 * np.abs(change).max()
    np.testing.assert_allclose(track(edited, "F1", times), track(speech, "F1", times), rtol=1e-5)
    assert np.array_equal(speech.tracks.values, before)


def test_a_list_is_a_contour_and_no_smoothing_is_a_step():
    edited = glide(F1=500).between(0.2, 0.6).set(F1=[300, 700, 300], smooth_ms=0)
    assert track(edited, "F1", [0.1999, 0.2, 0.3, 0.4, 0.6, 0.6001]) == pytest.approx([500, 300, 500, 700, 300, 500])


def test_a_shift_does_not_switch_a_source_on():
    edited = glide().shift(AV=6, AF=6)
    assert (edited.mean("AV"), edited.mean("AF")) == (56, 0)


def test_hl_tracks_keep_their_kind_until_a_klatt_parameter_is_named():
    hl = Speech.from_text("kiss", backend="hl")
    edited = hl.nucleus.set(ag=6).stretch(1.2)
    assert edited.nucleus.mean("ag") == pytest.approx(6) and edited.tracks.speaker == hl.tracks.speaker
    assert "AV" in hl.shift(AV=-3).tracks.names


def test_duration_moves_what_follows_and_spares_releases(speech):
    word = speech.word("big")
    longer = word.with_duration(600)
    assert longer.word("big").duration == pytest.approx(0.6)
    assert longer.word("big").segment("B").release.duration == pytest.approx(word.segment("B").release.duration)
    assert longer.word("bed").start - speech.word("bed").start == pytest.approx(0.6 - word.duration)
    assert longer.word("bed").nucleus.mean("F2") == pytest.approx(speech.word("bed").nucleus.mean("F2"))
    assert longer.render().duration == pytest.approx(speech.duration + 0.6 - word.duration, abs=1e-3)


def test_kept_edges_keep_their_pace():
    longer = glide(F1=np.linspace(300, 700, 201)).stretch(2, keep_edges_ms=100)
    assert track(longer, "F1", [0.1, 1, 1.9]) == pytest.approx([340, 500, 660])


def onset_s(speech, after_s=0.0):
    sizes = np.abs(speech.render().samples[round(after_s * 16000) :])
    start = np.argmax(sizes > 0.03 * sizes[:3200].max())
    return after_s + np.argmax(sizes > 0.1 * sizes[start : start + 200].max()) / 16000


@pytest.mark.parametrize("voice", ["man", "woman", "classic"])
@pytest.mark.parametrize("word", ["bah", "tea"])
@pytest.mark.parametrize("vot_ms", [-80, -20, 0, 7, 25, 60, 250])
def test_vot_in_the_audio(voice, word, vot_ms):
    step = Speech.from_text(word, voice=voice).with_vot(vot_ms)
    voicing_s = onset_s(step.set(AH=0, AF=0, RM=0))
    assert 1000 * (voicing_s - step.segment(0).release.start) == pytest.approx(vot_ms, abs=2)


def test_vot_cuts_back_the_vowel_and_fills_the_gap_with_aspiration():
    speech = Speech.from_text("a bah")
    step = speech.word("bah").with_vot(70, aspiration_db=-12)
    release = step.word("bah").release
    assert step.duration == speech.duration and release.duration == pytest.approx(0.07)
    assert onset_s(step.set(AH=0, AF=0, RM=0), release.start) == pytest.approx(release.end, abs=0.002)
    samples = step.render().samples
    noise, vowel = (samples[round((release.start + s) * 16000) :][:640].std() for s in (0.025, 0.08))
    assert 20 * np.log10(noise / vowel) == pytest.approx(-12, abs=5)


@pytest.mark.parametrize(("kind", "value"), [("linear", 400), ("cosine", 358.58), ("step", 300), ("spline", 400)])
def test_kinds_of_interpolation(kind, value):
    drawn = glide().draw("F1", [(0.2, 300), (0.6, 700)], interpolation=kind)
    assert track(drawn, "F1", [0.2, 0.3, 0.6]) == pytest.approx([300, value, 700], abs=0.01)
    assert drawn.interpolate("F1", interpolation="linear").tracks.at("F1", 0.3) == pytest.approx(400)


def test_stylization_finds_the_corners_and_keeps_its_tolerance(speech):
    times = np.linspace(0, 1, 201)
    corners = np.interp(times, [0, 0.3, 0.8, 1], [300, 700, 400, 500])
    plain = glide(F1=corners + 2 * np.sin(300 * times)).stylize("F1", points=4)
    assert [point.time for point in plain.control_points("F1")] == pytest.approx([0, 0.3, 0.8, 1], abs=0.006)
    rough = speech.stylize("F2", tolerance=60)
    assert 30 < np.abs(track(rough, "F2", speech.tracks.times) - speech.tracks["F2"]).max() <= 60.01


@pytest.mark.parametrize("ms", [30, -30])
def test_one_parameter_runs_late_against_another(ms):
    ramp = np.linspace(300, 700, 201)
    late = glide(F1=ramp, F2=3 * ramp).between(0.3, 0.6).delay(F1=ms)
    assert track(late, "F1", [0.1, 0.5, 0.9]) == pytest.approx([340, 500 - 0.4 * ms, 660])
    assert late.tracks.at("F2", 0.5) == pytest.approx(1500)


def test_control_points_follow_edits_and_keep_their_rules(speech):
    points = speech.control_points("F2")
    point = next(point for point in points if point.time > speech.word("bed").nucleus.start + 0.05)
    dragged = speech.drag("F2", point.time, 2300).word("big").stretch(2)
    moved = dragged.control_points("F2")
    time = point.time + speech.word("big").duration
    edited = min((point for point in moved if point.rule == "edit"), key=lambda point: abs(point.time - time))
    assert edited.value == pytest.approx(2300)
    assert edited.time == pytest.approx(time)
    assert len(moved) == len(points) and ".rules:" in moved[3].rule


def test_a_splice_is_each_source_away_from_the_join_and_smooth_across_it():
    low, high = glide(F2=1000, F0=100), glide(F2=2000, F0=0)
    joined = splice(low, high, at=(0.4, 0.7))
    assert joined.duration == pytest.approx(0.7, abs=1e-5)
    assert track(joined, "F2", [0.38, 0.4, 0.42]) == pytest.approx([1000, 1500, 2000], abs=1)
    assert set(joined.tracks["F0"]) == {0, 100}


@pytest.mark.parametrize("backend", ["klatt", "hl"])
def test_cross_splicing_finds_the_word_that_differs(backend):
    hide, ride = (Speech.from_text(f"What if you {word}?", backend=backend) for word in ("hide", "ride"))
    crossed = splice(hide, ride)
    assert crossed.text == "What if you ride" and crossed.tracks.names == hide.tracks.names
    assert crossed.word(3).start == pytest.approx(hide.word(3).start)
    assert crossed.word(3).duration == pytest.approx(ride.word(3).duration)
    assert splice(hide, ride, at="ride").duration == crossed.duration


def test_a_replaced_vowel_leaves_its_word_whole(speech):
    donor = speech.word("rabbit").nucleus
    grafted = speech.word("bed").nucleus.replace(donor)
    assert grafted.text == speech.text and [part.text for part in grafted.word("bed").segments] == ["B", "AE", "D"]
    assert grafted.word("bed").nucleus.duration == pytest.approx(donor.duration)


def test_resonance_reaches_far_and_can_be_reversed_and_undone():
    def shifts(word, state):
        plain = Speech.from_text(f"It is a {word}")
        coloured = plain.with_resonance("on").with_resonance(state)
        middles = [syllable.nucleus.start + syllable.nucleus.duration / 2 for syllable in plain.syllables]
        return track(coloured, "F3", middles) - track(plain, "F3", middles)

    on = shifts("ride", "on")
    assert on[2] == pytest.approx(-120, abs=0.1) and on[2] < on[1] < on[0] < 0
    assert shifts("ride", "reversed") == pytest.approx(-on, abs=0.1)
    assert shifts("ride", "off") == pytest.approx(0, abs=0.1)
    assert shifts("hide", "on") == pytest.approx(0, abs=0.1)
    assert shifts("lied", "on")[2] > 0


@pytest.mark.parametrize("backend", ["klatt", "hl"])
def test_saved_speech_comes_back_sample_for_sample(tmp_path, backend):
    edited = Speech.from_text("a tip", backend=backend).word("tip").stretch(1.37)
    edited.save(tmp_path / "tip.json")
    for again in (Speech.load(tmp_path / "tip.json"), pickle.loads(pickle.dumps(edited))):
        assert np.array_equal(again.render().samples, edited.render().samples)
        assert again.word("tip").nucleus.start == edited.word("tip").nucleus.start


@pytest.mark.parametrize(
    "damage", [{"version": 2}, {"times": [0, "x"]}, {"labels": [[1]]}, {"columns": {"F1": -5}}, {"columns": 3}]
)
def test_damaged_speech_is_refused(speech, damage):
    with pytest.raises(SonorantError, match="the speech: "):
        Speech.from_dict(json.loads(json.dumps(speech.to_dict())) | damage)


def test_the_limiter_is_never_silent(speech):
    with pytest.warns(SonorantWarning, match="limited"):
        speech.set(AV=90).render()


def test_a_copied_recording_is_edited_in_the_same_way():
    copied = Speech.from_recording(sonorant.say("a bed"), "a bed")
    vowel = copied.word("bed").nucleus
    assert vowel.shift(F1=80).word("bed").nucleus.mean("F1") == pytest.approx(vowel.mean("F1") + 80, abs=0.1)
    assert copied.word("bed").with_vot(40).word("bed").onset.release.duration == pytest.approx(0.04)
