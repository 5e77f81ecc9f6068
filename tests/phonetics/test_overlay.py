"""The overlay engine and the notation, on small voices whose tracks can be worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sonorant
from sonorant.core.errors import VoiceError
from sonorant.phonetics.exponency import Exponency
from sonorant.phonetics.interpretation import interpret
from sonorant.phonetics.statement_file import RuleFile

VOWEL = "nucleus\n at 10% 90%\n F2 2000\n AV 60\n"


def compiled(*texts):
    return Exponency([RuleFile(f"{number}.rules", text, number) for number, text in enumerate(texts)], {})


def made(phones, *texts):
    utterance = sonorant.analyze(f"[[{phones}]]", voice="classic")
    return utterance.segments, interpret(utterance, compiled(*texts))


def shown(tracks, name="F2"):
    return [(p.time, p.value) for p in sorted(tracks.control_points(name)) if not p.is_covered]


def test_equal_values_are_joined_straight_and_others_by_a_smooth_curve():
    [vowel], tracks = made("AA1<400>", "nucleus\n at start 25% 75% end\n F2 1500 1500 1000 1000")

    def at(share):
        return tracks.at("F2", vowel.start_s + share * 0.4)

    assert [at(x) for x in (0.1, 0.2, 0.375, 0.5, 0.9)] == pytest.approx([1500, 1500, 1421.9, 1250, 1000], abs=0.5)


def test_a_coda_picks_up_the_nucleus_through_the_locus_equation():
    (_, coda), tracks = made("AA1<300> L<100>", VOWEL + "coda\n at start-40ms 50% end\n F2 < 800<25 800")
    expected = [(coda.start_s - 0.04, 2000), (coda.start_s + 0.05, 800 + 0.25 * 1200), (coda.end_s, 800)]
    assert shown(tracks)[-3:] == [pytest.approx(point) for point in expected]


def test_an_onset_picks_up_on_both_sides():
    rules = VOWEL + "nucleus [AA]\n at 50%\n F2 1200\nonset [HH]\n at start-20ms 50% end+20ms\n F2 < 1000<50>20 >"
    (_, onset, _), tracks = made("AA1<200> HH<100> IY1<200>", rules)
    assert tracks.at("F2", onset.start_s + 0.05) == pytest.approx(1000 + 0.5 * 200 + 0.2 * 1000, abs=2)


def test_a_reach_into_a_short_neighbour_shrinks_with_it():
    (_, coda), tracks = made("AA1<60> L<100>", VOWEL + "coda\n at start-40ms end\n F2 < 800")
    assert shown(tracks)[-2][0] == pytest.approx(coda.start_s - 0.02)


def test_nothing_is_deleted_and_each_point_names_its_statement():
    _, tracks = made("AA1<200> L<100>", VOWEL + "coda [lateral]\n at start-50ms end\n F2 < 800")
    assert [(p.rule, p.is_covered) for p in tracks.control_points("F2")] == [
        ("0.rules:1: nucleus", False),
        ("0.rules:1: nucleus", True),
        ("0.rules:5: coda [lateral]", False),
        ("0.rules:5: coda [lateral]", False),
    ]


def test_the_order_is_nucleus_coda_rime_onset_syllable():
    levels = ["syllable", "onset", "rime", "coda", "nucleus"]
    _, tracks = made("M AA1 N", "".join(f"{level}\n at 50%\n F2 1000\n" for level in levels))
    laid = [point.rule.split()[-1] for point in tracks.control_points("F2")]
    assert list(dict.fromkeys(laid)) == levels[::-1]


def test_the_narrower_statement_wins_parameter_by_parameter_in_any_order():
    statements = ["nucleus\n at 50%\n F1 400\n F2 1000\n", "nucleus [front]\n at 50%\n F2 2000\n"]
    for text in ("".join(statements), "".join(statements[::-1])):
        _, tracks = made("IY1", text)
        assert (tracks["F1"].mean(), tracks["F2"].mean()) == (400, 2000)


def test_a_voice_beats_the_narrower_statement_that_it_inherits():
    _, tracks = made("IY1", "nucleus [IY] strong\n at 50%\n F2 2000", "nucleus\n at 50%\n F2 1700")
    assert tracks["F2"].mean() == 1700


def test_every_matching_adjustment_adds_to_the_loci():
    adjustments = "adjust nucleus [front]\n at 50%\n F2 +100\nadjust nucleus strong\n at 10% 90%\n F2 0 -30\n"
    _, tracks = made("IY1", VOWEL + adjustments + "adjust nucleus [back]\n at 50%\n F2 +500")
    assert [value for _, value in shown(tracks)] == pytest.approx([2100, 2070])


def test_pauses_are_silent():
    utterance = sonorant.analyze("Ah, ah.", voice="classic")
    tracks = interpret(utterance, compiled(VOWEL))
    first, second = utterance.phrases
    assert [tracks.at("AV", time) for time in (0, (first.end_s + second.start_s) / 2, utterance.duration_s)] == [
        0,
        0,
        0,
    ]


def test_a_release_gets_rows_of_its_own():
    rules = VOWEL + "onset\n at start release release+1ms end\n AF 0 0 60 0"
    (stop, _), tracks = made("T<73.3> AA1", rules)
    assert [tracks.at("AF", stop.release_s + s) for s in (-0.001, 0.001)] == pytest.approx([0, 60], abs=4)


def test_a_third_statement_settles_a_tie():
    tied = "onset [stop]\n at end\n F2 1000\nonset [labial]\n at end\n F2 900\n"
    with pytest.raises(
        VoiceError, match=r"0.rules:4: 'onset \[labial\]' ties with 'onset \[stop\]' \(0.rules:1\) for F2 of P"
    ):
        compiled(tied)
    _, tracks = made("P AA1", tied + "onset [stop labial]\n at end\n F2 800")
    assert tracks["F2"].mean() == 800


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nucleus [IY]\n at end\n F2 2000\nnucleus [IY]\n at end\n F2 2100", "4: .* ties with"),
        ("onset stressed\n at end\n F2 2000\nonset voc[front]\n at end\n F2 2100", "4: .* ties with"),
        ("nucleus [IYY]", "1: 'IYY' is neither a phone nor a feature"),
        ("nucleus [stop]\n at end\n F2 900", "1: nothing can match"),
        ("onset [stop] loud", "1: 'loud' is neither"),
        ("adjust vowel", "1: 'adjust' must be followed by"),
        ("F2 100", "1: F2 stands before any heading"),
        ("nucleus\n F2 900", "2: F2 needs an 'at' row"),
        ("nucleus\n at middle", "2: 'middle' is not a time"),
        ("nucleus\n at end start", "2: the times must be in order"),
        ("nucleus\n at start end\n F22 900", "3: 'F22' is not a parameter"),
        ("nucleus\n at start end\n F0 90", "3: F0 comes from pitch.toml"),
        ("nucleus\n at start end\n F2 900 1000 1100", "3: F2 has 3 values for 2 times"),
        ("nucleus\n at start end\n F2 900 1e3", "3: F2 has a value that is not like"),
        ("coda\n at start end\n F2 900<70>70", "3: F2 has a value that is not like"),
        ("nucleus\n at start end\n F2 900\n\n F2 800", "5: F2 is given twice"),
        ("nucleus\n at start end\n F1 900 9000", "3: F1 is 9000; its range is 100 to 2000"),
        ("adjust coda\n at end\n F1 <", "3: F1 must have plain numbers"),
    ],
)
def test_a_mistake_is_reported_with_file_and_line(text, message):
    with pytest.raises(VoiceError, match=f"^0.rules:{message}"):
        compiled(text)


_LINES = st.one_of(
    st.sampled_from(["nucleus", "onset [stop]", "coda", "rime", "syllable", "adjust onset", "adjust nucleus", ""]),
    st.sampled_from(["at start-90ms 50% end+200ms", "at start release+3ms end-400ms", "at 100% release end", "at end"]),
    st.builds(
        "{} {}".format,
        st.sampled_from(["AV", "F2", "B1"]),
        st.sampled_from(["60", "< . >", ". . .", "<", "-5<50 80>10 .", "+9", "400 400", "4é", "1.2.3"]),
    ),
    st.text(max_size=8),
)
_UTTERANCE = sonorant.analyze("A strange silly idea, eh?", voice="classic")


@settings(max_examples=400)
@given(st.lists(_LINES, max_size=12))
def test_any_file_is_refused_in_one_line_or_gives_usable_tracks(lines):
    try:
        exponency = compiled("\n".join(["onset", "at start 50% end", *lines]))
    except VoiceError as error:
        assert str(error).startswith("0.rules:")
        assert "\n" not in str(error)
    else:
        tracks = interpret(_UTTERANCE, exponency)
        tracks.check()
        assert np.isfinite(tracks.values).all()
