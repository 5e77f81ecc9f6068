import re

import numpy as np
import pytest

import sonorant
from sonorant import pipeline

FLAT = "%option paper valley_st_per_s=0 voiced_stop_st=0 voiceless_stop_st=0 "


def analyze(notation, **how):
    return sonorant.analyze(notation, tree=True, **{"voice": "classic", **how})


def levels_hz(notation):
    settings = pipeline.make_settings("classic", tree=True)
    [utterance] = pipeline.read(f"%option paper initial_hz=140\n{notation}", settings)
    utterance.notes = []
    pipeline.run(utterance, settings)
    return [int(found[1]) for note in utterance.notes if (found := re.match(r"level (\d+)", note.effect))]


def pitch_at(utterance, time_s):
    return float(np.interp(time_s, *np.array(utterance.pitch).T))


def vowels(utterance):
    return [syllable.vowel for syllable in utterance.syllables]


@pytest.mark.parametrize(
    ("j_tree", "a_tree"),
    [
        # Phrasing, and the first rule of direction
        ("John + (buys + rice)", "H('John .* 'buys .* 'rice)"),
        ("John + (drove .* {to + the store})", "H('John .* H('drove .* H(to the 'store)))"),
        ("John + (buys + ({good} *. rice))", "H('John .* H('buys *. H(H('good) .* 'rice)))"),
        ("(John &and Mary) + left", "H(H('John) & H(and 'Mary) .* 'left)"),
        # Stress, and the second
        ("John + (buys[frame2] + rice)", "H('John *. 'buys[stress] .* 'rice)"),
        ("John + (buys + rice[frame2])", "H('John *. 'buys *. 'rice[stress])"),
        ("I[frame2] + left", "H('I[stress] .* 'left)"),
        ("two *- boys", "H('two[stress] .* 'boys)"),
        ("boys -* two", "H('boys *. 'two[stress])"),
        ("the =* child", "H(the 'child)"),
        ("boys .* {who + study}", "H('boys .* H(who 'study))"),
        ("boys -* {who + study}", "H('boys *. H(who 'study[stress]))"),
        ("boys *. {who + study}", "H('boys[stress] .* H(who 'study))"),
        ("{yellow} *- book", "H(H('yellow[stress]) .* 'book)"),
        ("{of + the three} .* John", "H(H(of the 'three) *. 'John[stress])"),
        ("(John &or Mary)[interrogative]", "H(H('John[stress])[unfinished pause] & H(or 'Mary[stress]))"),
        ("(John .*. our friend) + left", "H('John[pause] .* our 'friend[pause] .* 'left)"),
        # Features of the whole
        ("(John + left)[verify]", "H('John .* 'left)[verify]"),
        ("((John &or Mary) + left)[interrogative]", "H(H('John) & H(or 'Mary) .* 'left)[unfinished]"),
        ("(Who + left)[wh]", "H('Who .* 'left)"),
    ],
)
def test_a_tree(j_tree, a_tree):
    assert sonorant.trees(j_tree, tree=True)[0].a_tree == a_tree


@pytest.mark.parametrize(
    ("text", "j_tree"),
    [
        ("John drove to the store?", "SV(N(John) + V(V(drove) .* PP{P(to) + N(the store)}))[verify]"),
        ("Did John or Mary come?", "SV(V(Did) =* SV(N(N(John) &or N(Mary)) + V(come)))[interrogative]"),
        (
            "The *boys* who study get good grades.",
            "SV(N(N(N(The) * N(boys)[frame2]) .* SV{N(who) + V(study)}) + PV(V(get) + N(A{good} *. N(grades))))",
        ),
        ("John, our mailman, left.", "SV(N(N(John,) .*. N(our mailman,)) + V(left))"),
    ],
)
def test_j_tree_from_the_parse(text, j_tree):
    assert sonorant.trees(text)[0].j_tree == j_tree


def test_the_five_level_rules():
    assert levels_hz("John + (buys + rice)") == [140, 126, 113]
    assert levels_hz("John + (buys + rice[frame2])") == [140, 157, 176]
    assert levels_hz("John & Joe") == [140, 140]
    assert levels_hz("(John * Joe) & Fred") == [140, 126, 133]


def test_levels_and_contour_stay_within_the_limits():
    utterance = analyze("%option paper lowest_hz=90 highest_hz=150\n" + "big " * 12 + "+ dogs[frame2]")
    hz = [hz for _, hz in utterance.pitch]
    assert (min(hz), max(hz)) == pytest.approx((90, 150), abs=1)


def test_initial_and_final_pitch_are_the_options():
    utterance = analyze(FLAT + "initial_hz=180 final_hz=70\nmoon + alone", voice="man", pitch=130)
    assert (utterance.pitch[0][1], utterance.pitch[-1][1]) == pytest.approx((180, 70))


def test_a_valley_deepens_with_distance():
    def depth_hz(between):
        utterance = analyze(f"{FLAT} valley_st_per_s=4 initial_hz=140\nman & {between} moon & lane")
        return 140 - min(hz for time_s, hz in utterance.pitch if time_s < vowels(utterance)[-2].start_s)

    assert 2 < depth_hz("") < depth_hz("in") < depth_hz("in on a")


def test_pitch_jumps_after_a_stop_and_settles():
    plain, jumping = (analyze(f"{FLAT} voiceless_stop_st={st}\nmoon + pine") for st in (0, 2))
    start_s = vowels(plain)[1].start_s
    assert pitch_at(jumping, start_s) / pitch_at(plain, start_s) == pytest.approx(2 ** (2 / 12), rel=0.02)
    assert pitch_at(jumping, start_s + 0.15) == pytest.approx(pitch_at(plain, start_s + 0.15))


def test_close_vowels_are_higher_than_open_ones():
    def first_hz(word):
        utterance = analyze(f"{word} + left")
        return pitch_at(utterance, (vowels(utterance)[0].start_s + vowels(utterance)[0].end_s) / 2)

    assert first_hz("Lee") > 1.03 * first_hz("Ma")


def test_the_contour_takes_the_median_and_range_of_the_voice():
    def semitones(median_hz, percent):
        voice = sonorant.load_voice("man", pitch=median_hz, pitch_range=percent)
        return 12 * np.log2(np.array(analyze("John + (buys + rice)", voice=voice).pitch)[:, 1] / median_hz)

    assert semitones(220, 50) == pytest.approx(semitones(100, 100) / 2)
    assert abs(np.median(semitones(100, 100))) < 1.5


def test_a_voice_may_choose_its_options(tmp_path):
    (tmp_path / "voice.toml").write_text('format = 1\ninherits = "classic"\n', encoding="utf-8")
    (tmp_path / "pitch.toml").write_text('[junction]\ncode = "fast"\nfinal_hz = 66\n', encoding="utf-8")
    assert sonorant.analyze("It rains.", voice=tmp_path, intonation="junction").pitch[-1][1] == pytest.approx(66, abs=2)
    (tmp_path / "pitch.toml").write_text("[junction]\nleft_ratio = 3\n", encoding="utf-8")
    with pytest.raises(sonorant.SonorantError, match=r"pitch.toml:2: left_ratio"):
        sonorant.load_voice(tmp_path)


def test_the_a_tree_sets_duration_pause_and_intensity():
    neutral, stressed = "John + (buys + rice)", "John[frame2] + (buys + rice)"
    ratios = [
        a.duration_ms / b.duration_ms for a, b in zip(*map(vowels, map(analyze, (stressed, neutral))), strict=True)
    ]
    assert ratios[0] > 1.2 and ratios[2] < 1

    def level_db(notation, number):
        vowel = vowels(analyze(notation))[number]
        return sonorant.tracks(notation, tree=True, voice="classic").at("AV", (vowel.start_s + vowel.end_s) / 2)

    assert [level_db(stressed, n) - level_db(neutral, n) for n in (0, 2)] == pytest.approx([2, -3], abs=0.5)
    aside = "(John .*. our friend) + left"
    assert (len(analyze(aside).phrases), len(analyze(aside, pitch_only=True).phrases)) == (3, 1)
