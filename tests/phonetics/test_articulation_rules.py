"""The rule language, and then what the standard rules do."""

import random
import re
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sonorant
from sonorant.core.hl import Speaker
from sonorant.core.phones import PHONES
from sonorant.core.utterance import Utterance
from sonorant.core.words import Boundary, TypedPhone, Word
from sonorant.phonetics.articulation.engine import articulate
from sonorant.phonetics.articulation.expressions import RuleError
from sonorant.phonetics.articulation.given_tracks import Measures
from sonorant.phonetics.articulation.rule_file import STANDARD, load_rules, parse_rules
from sonorant.phonology import build_tree
from sonorant.prosody.overlap import time_constituents
from sonorant.synthesis.hl import to_klatt

TABLE_2 = """\
if SEG+1:VOI is N and          ; if next segment is voiceless
(VOC>> or VOI is Y) then       ; and current seg is a vowel or a voiced consonant, then
if SEG+1:CNT is N then         ; if next seg is -continuant (=stop), then
    set ag at stop-10 to 4.0 fi ; set ag to 4.0 (modal)
if SEG+1:CNT is Y then         ; if next seg is +continuant (=fricative), then
    set ag at stop-40 to 4.0;    ; set ag to 4.0 (modal)
    set ag at stop+40 to 20.0;;  ; set ag to 20.0 (wide open)
"""


def timed(spec):
    """From 100 ms on: "AA1:200 T:60+40" gives lengths in ms, with a release after +. | parts words, and _:ms pauses."""
    voice, words, now_ms, times_ms = sonorant.load_voice("classic"), [[]], 100, []
    pauses = set()
    for token in spec.split():
        symbol, _, lengths = token.partition(":")
        closure_ms, _, release_ms = (lengths or "100").partition("+")
        edges_ms = now_ms, now_ms + float(closure_ms), now_ms + float(closure_ms) + float(release_ms or 0)
        now_ms = now_ms if symbol == "|" else edges_ms[2]
        if symbol in "|_":
            pauses |= {len(words) - 1} if symbol == "_" else set()
            words.append([])
        else:
            words[-1].append(symbol)
            times_ms.append(edges_ms)
    utterance = Utterance(
        [Word("w", (0, 1), phones=tuple(own), typed_phones=tuple(map(TypedPhone, own))) for own in words]
    )
    for number in pauses:
        utterance.words[number].boundary = Boundary.BREATH
    build_tree(utterance, voice.phonology)
    for segment, edges_ms in zip(utterance.segments, times_ms, strict=True):
        segment.start_s, segment.release_s, segment.end_s = (ms / 1000 for ms in edges_ms)
    utterance.duration_s = (now_ms + 100) / 1000
    time_constituents(utterance, voice.overlap)
    return utterance


def run(spec, rules=None, *, off=(), is_recording=False, base="man", **measured):
    utterance = timed(spec)
    count = round(utterance.duration_s / 0.005) + 1
    usual = {"f0": 100, "f1": 500, "f2": 1500, "f3": 2500, "f4": 3500, "voicing": 1}
    frames = {name: np.full(count, float(value)) for name, value in (usual | {"ap": 0, "ps": 8}).items()}
    for name, changes in measured.items():
        for ms, value in changes.items():
            frames[name][ms // 5] = value
    rules = load_rules(None, off) if rules is None else parse_rules(rules, "mine")
    return articulate(utterance, rules, Speaker(base), Measures(frames), is_recording=is_recording)


def points(tracks, name):
    """As (ms, value), without those at the two ends."""
    own = [(round(1000 * p.time, 1), p.value) for p in tracks.control_points(name) if not p.is_covered]
    return own[1:-1]


def at(tracks, name, ms):
    return tracks.at(name, ms / 1000)


def sounding_ms(klatt, name, start_ms, end_ms):
    return [ms for ms in range(start_ms, end_ms) if at(klatt, name, ms) > 0]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("AA1 T:60+40", [(190, 4)]),
        ("AA1 S", [(160, 4), (240, 20)]),
        ("AA1 Z S", [(260, 4), (340, 20)]),
        ("AA1 D:60+10 AH0", []),
        ("AA1 S T:60+40", [(160, 4), (240, 20)]),
    ],
)
def test_table_2_runs_as_printed(spec, expected):
    assert points(run(spec, TABLE_2), "ag") == expected


@pytest.mark.parametrize(
    ("test", "phones"),
    [
        ("CNT is Y and SON is N and VOI is Y and CNSGRV is N and CNSCMP is N and STR is Y and RHO is N", "Z"),
        ("VOI is N", "T"),
        ("VOC>> and HEIGHT is CLOSE", "IY"),
        ("[consonant -obstruent]", "R N"),
        ("SEG+2:NAME is N", "Z"),
        ("SEG-1:[pause] or SEG+1:NAME is PAUSE", "T IY"),
        ("SEG+5:[vowel] and NAME is not T", "R"),
        ("SYL:STRENGTH is WEAK and ROLE is not ONSET", "AX"),
        ("VOC>> and ONSET has (SON is Y and VOI is Y and NAS is N)", "AA"),
        ("VOC>> and SYL+1:ACCENTED is N and FOOT:POS is 1 and SYL:FPOS < 2", "AA"),
        ("CNS>> and VOC:HEIGHT is CLOSE and IP:TUNE is STATEMENT", "N"),
        ("VOC>> and VOC+1:[IY]", "AX"),
        ("AMBI is Y", "Z"),
        ("WORD_INITIAL is Y and not duration > 100", "N"),
        ("RELEASED is Y and vot >= 40 and closure <= 70", "T"),
    ],
)
def test_tests(test, phones):
    spec = "T:70+40 R AA1 Z AH0 | N IY1"
    names = {round(1000 * segment.start_s): segment.phone.symbol for segment in timed(spec).segments}
    found = points(run(spec, f"if {test} then set an at start to 1;;"), "an")
    assert [names[ms] for ms, _ in found] == phones.split()


def test_times_are_relative_to_landmarks():
    rules = """if [stop] then
      set ue at mid to 1; set ue at release + vot / 4 to 2; set ue at SEG+1:stop - 2 * (3 + 2) to 3
      set ue at max(start, SYL:start + 5) to -limit(9, 0, 4);;"""
    assert points(run("P:60+40 AA1", rules), "ue") == [(105, -4), (130, 1), (170, 2), (290, 3)]


def test_variables_pass_down_from_phrase_and_foot():
    rules = """
    if NUC>> then set ps at mid to $base + $lift;;
    if FOOT>> then let $lift = $base / 8 * AG:POS;;
    if IP>> then let $base = 8 / POS;;"""
    assert [value for _, value in points(run("AA1 AH0 | AA1 _:100 AA1", rules), "ps")] == [9, 9, 10, 4.5]


def test_a_variable_is_not_seen_by_other_rules_at_its_own_node():
    assert points(run("AA1", "let $a = 1;; if $a > 0 then set an at mid to 1;;"), "an") == []


def test_branches():
    rules = "if [vowel] then set an at mid to 1 elif [nasal] then set an at mid to 2 else set an at mid to 3;;"
    assert [value for _, value in points(run("S AA1 M", rules), "an")] == [3, 1, 2]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            "rule a: set ag at stop to 4;;\nrule b: set ag at start + 100 to 5;;",
            r"mine:1: a and mine:2: b set ag to 4 and to 5",
        ),
        ("rule a: set ag at stop to 4;;\nrule b: if [M] then set ag at start to 5;;", "mine:1: a and mine:2: b"),
        ("rule a: if IP>> then let $x = 1;;\nrule b: if IP>> then let $x = 2;;", r"mine:1: a and mine:2: b give \$x"),
        ("rule a:\nset ag at stop to 99;;", r"mine:2: a: ag runs from 0 to 40, not 99, for the AA at 0\.100 s"),
        ("set ag at stop to 1 / vot;;", "mine:1: line_1: it divides by 0"),
        ("set ag at SYL+1:stop to 1;;", r"SYL\+1 has no value for the AA"),
        ("set al at stop to 1 toward 9 slope 0;;", "a slope must be above 0"),
        ("\n  set ag at stop 4;;", "mine:2:18: found '4' where there should be .*'to'"),
        ("if VOI is Y\n  set ag at stop to 4;;", "mine:2:3: found 'set' where .*'then'"),
        ("set ag at stop to 4 @;;", "mine:1:21: '@' has no meaning"),
        ("set ag at stop to", "mine:1:16: the file ends where"),
        ("set ag at stop to 4", "mine:1:1: this rule needs ';;'"),
        ("rule a: copy f0\nrule b: copy f1;;", "mine:2:1: the rule that starts on line 1 needs ';;'"),
        ("rule a: copy f0;;\nrule a: copy f1;;", "mine:2:1: a rule is already named a"),
        ("set ag at stop to 4 fi;;", "mine:1:21: 'fi' has no 'if'"),
        ("set gg at stop to 4;;", "mine:1:5: 'gg' is not an HL parameter"),
        ("set ag at stpo to 4;;", "mine:1:11: 'stpo' .* did you mean stop"),
        ("if VOICE is Y then copy f0;;", "mine:1:4: 'VOICE' is not a feature"),
        ("if VOI is YES then copy f0;;", "mine:1:11: 'YES' is not a value of VOI; there are Y, N"),
        ("if [stpo] then copy f0;;", "mine:1:4: 'stpo' is neither a phone nor a feature"),
        ("if duration then copy f0;;", "mine:1:4: a test is needed"),
        ("set ag at stop to $x;;", r"mine:1:19: '\$x' is not set by any rule"),
        ("set f2 at stop to f2;;", "mine:1:19: say where f2 is to be measured"),
        ("set ag at stop to " + "-" * 500 + "4;;", "nested more than 40 deep"),
        ("; nothing", "there are no rules"),
        ("; mine\r# sonorant procsy 2\rnew @ syntax", "mine:2: version 2 needs a newer Sonorant"),
    ],
)
def test_mistakes(rules, message):
    with pytest.raises(RuleError, match=message):
        run("AA1 M", rules)


def test_rules_that_agree_do_not_conflict():
    assert points(run("AA1", "set ag at mid to 5;; set ag at start + 50 to 5;;"), "ag") == [(150, 5)]


@settings(max_examples=150)
@given(st.lists(st.sampled_from(sorted({*TABLE_2.split(), *STANDARD.read_text("utf-8").split()[-400:]})), max_size=12))
def test_any_words_give_rules_or_a_clear_error(words):
    try:
        run("AA1 M", " ".join(words) + ";;").check()
    except RuleError as error:
        assert str(error).startswith(("mine", "two rules"))


SYMBOLS = [symbol + "1" * phone.is_vowel for symbol, phone in PHONES.items()] + ["AH0", "IH0", "IY0"]


def random_spec(seed):
    """Round lengths, so that any two points that can meet do."""
    chance = random.Random(seed)
    consonants = [symbol for symbol in SYMBOLS if symbol[-1] not in "01"]
    lengths = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 200]
    tokens = []
    for _ in range(8):
        vowel = chance.choice(SYMBOLS[:26] + SYMBOLS[-3:] * 6)
        for symbol in [
            *chance.choices(consonants, k=chance.randrange(3)),
            vowel,
            *chance.choices(consonants, k=chance.randrange(3)),
        ]:
            has_release = PHONES[symbol.rstrip("01")].has_release and chance.random() < 0.7
            tokens.append(f"{symbol}:{chance.choice(lengths)}" + f"+{chance.choice(lengths)}" * has_release)
        tokens.append(chance.choice(["|", "|", f"_:{chance.choice([0, *lengths])}"]))
    return " ".join(tokens[:-1])


@settings(max_examples=120)
@given(st.integers(0, 10**9), st.booleans(), st.sampled_from(["man", "woman"]))
def test_the_standard_rules_never_conflict(seed, is_recording, base):
    run(random_spec(seed), is_recording=is_recording, base=base).check()


@settings(max_examples=15)
@given(st.integers(0, 10**9), st.booleans(), st.randoms(use_true_random=False))
def test_shuffling_the_rules_changes_nothing(seed, is_recording, chance):
    texts = re.split(r"(?m)^(?=rule )", STANDARD.read_text("utf-8"))[1:]
    chance.shuffle(texts)
    usual, shuffled = (run(random_spec(seed), text, is_recording=is_recording) for text in (None, "".join(texts)))
    np.testing.assert_array_equal(usual.times, shuffled.times)
    np.testing.assert_array_equal(usual.values, shuffled.values)


def test_any_one_rule_can_be_switched_off():
    for rule in load_rules():
        for is_recording in (False, True):
            tracks = run(random_spec(rule.line), off=[rule.name], is_recording=is_recording)
            assert not any(
                point.rule.endswith(f" {rule.name}") for n in tracks.names for point in tracks.control_points(n)
            )
    with pytest.raises(RuleError, match="no rule is named 'nothing'; there are pitch"):
        load_rules(None, ["nothing"])


def test_a_point_names_its_rule_with_file_and_line():
    [point] = [each for each in run("AA1 S").control_points("ag") if each.time == 0.24]
    name, line, rule = point.rule.split(":")
    assert (name, rule) == (STANDARD.name, " voicing_offset")
    assert "set ag at stop + min(40" in STANDARD.read_text("utf-8").splitlines()[int(line) - 1]


def test_a_users_file_in_any_encoding_can_add_to_the_standard_rules(tmp_path):
    path = tmp_path / "mine.procsy"
    path.write_bytes("include standard\r\nrule twang: ; \xe9\r\n if VOC>> then set an at mid to 30;;".encode("utf-16"))
    tracks = sonorant.tracks("pea", backend="hl", rules=path)
    assert tracks["an"].max() == 30
    assert tracks["al"].min() == 0


def test_voicing_gives_way_sooner_before_a_fricative_than_before_a_stop():
    before_s, before_t = run("AA1:200 S"), run("AA1:200 T:80+40")
    assert (at(before_s, "ag", 260), at(before_s, "ag", 340)) == (4, 20)
    assert at(before_t, "ag", 290) == 4 < at(before_t, "ag", 295)
    assert at(to_klatt(before_s), "OQ", 285) > at(to_klatt(before_t), "OQ", 285) + 10


@pytest.mark.parametrize("base", ["man", "woman"])
@pytest.mark.parametrize("stop", ["P", "T", "K"])
@pytest.mark.parametrize("vot", [20, 45, 90])
def test_closure_burst_and_vot(base, stop, vot):
    tracks = run(f"AH0 {stop}:100+{vot} AA1:200", base=base)
    klatt = to_klatt(tracks)
    assert at(tracks, *{"P": ("al", 250), "T": ("ab", 250), "K": ("f1", 250)}[stop]) == (180 if stop == "K" else 0)
    assert sounding_ms(klatt, "AF", 210, 500)[0] in (301, 302)
    assert sounding_ms(klatt, "AV", 230, 500)[0] == pytest.approx(300 + vot, abs=6)


def test_a_voice_bar_needs_its_rule():
    spec = "AA1 B:80+8 AA1"
    assert len(sounding_ms(to_klatt(run(spec)), "AV", 200, 280)) > 60
    assert len(sounding_ms(to_klatt(run(spec, off=["voice_bar"])), "AV", 200, 280)) < 20


def test_a_voiced_fricative_has_both_sources():
    klatt = to_klatt(run("AA1 V AA1"))
    assert min(at(klatt, "AV", 250), at(klatt, "AF", 250)) > 40


def test_undershoot_keeps_both_slopes():
    def slopes(vowel_ms):
        own = points(run(f"P:80 IH1:{vowel_ms} P:80"), "al")
        pairs = [(a, b) for a, b in pairwise(own) if 180 <= a[0] < 180 + vowel_ms and a[1] != b[1]]
        return max(b[1] for _, b in pairs), [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairs]

    assert slopes(100) == (100, [10, -8])
    assert slopes(9) == (40, [10, -8])
    assert any("undershoot" in point.rule for point in run("P:80 IH1:9 P:80").control_points("al"))


def test_mixed_excitation_grows_with_weakness_height_and_finality():
    def closing_ms(spec):
        return 205 - max(ms for ms, area in points(run(spec), "ab") if area == 100 and ms < 205)

    plain = closing_ms("AA1 S | M AA1")
    assert all(closing_ms(spec) > 1.3 * plain for spec in ("AA0 S | M AA1", "IY1 S | M AA1", "AA1 S"))

    def mixed_ms(spec):
        klatt = to_klatt(run(spec))
        return len(set(sounding_ms(klatt, "AV", 100, 260)) & set(sounding_ms(klatt, "AF", 100, 260)))

    assert mixed_ms("IH0 S") > mixed_ms("AA1 S | M AA1")


def test_t_is_affricated_before_a_weak_vowel():
    def frication_ms(vowel, off=()):
        klatt = to_klatt(run(f"AA1 | T:60+60 {vowel} | M AA1", off=off))
        return sum(at(klatt, "AF", ms) > 48 for ms in range(260, 330))

    assert frication_ms("AH0") >= 45
    assert frication_ms("AH0") > max(frication_ms("AA1"), frication_ms("AH0", ["affricated_t"])) + 10


def test_the_velum_opens_from_a_third_into_the_vowel():
    assert points(run("B:60+10 AE1:150 N"), "an")[:2] == [(220, 0), (320, 40)]
    assert points(run("B:60+10 R:60 AE1:120 N"), "an")[:2] == [(230, 0), (350, 40)]
    after = run("M AE1:160 D:50")
    assert at(after, "an", 240) == 0 < at(after, "an", 230)
    assert at(run("M AE1:200 N"), "an", 300) == 40
    assert at(run("AE1 N S"), "an", 305) == 0


def test_pressure_peaks_on_accents_and_falls_over_the_phrase():
    tracks = run(" | ".join(["M AA1 M AH0"] * 4))
    nuclei = [value for ms, value in points(tracks, "ps") if ms % 200 == 30][:8]
    assert nuclei[::2] == sorted(nuclei[::2], reverse=True)
    assert all(weak < strong for weak, strong in zip(nuclei[1::2], nuclei[2::2], strict=False))
    assert at(tracks, "ps", 50) == at(tracks, "ps", 1750) == 0


def test_a_copy_takes_its_pressure_from_the_recording_unless_that_is_off():
    assert at(run("AA1", is_recording=True, ps={150: 3}), "ps", 150) == 3
    assert at(run("AA1", is_recording=True, off=["copied_loudness"], ps={150: 3}), "ps", 150) > 7


def test_an_obstruents_measured_formants_are_not_used():
    wild = dict.fromkeys(range(200, 300, 5), 2700)
    np.testing.assert_array_equal(run("AA1 S AA1", f2=wild).values, run("AA1 S AA1").values)


@pytest.mark.parametrize(
    ("spec", "name", "wrong", "rule"),
    [
        ("AA1:200", "f1", dict.fromkeys(range(100, 300, 5), 150) | {290: 500, 295: 500}, "formant_limits"),
        ("AA1:200", "f1", {200: 1000}, "formant_movement"),
        ("AA1:200", "f2", dict.fromkeys(range(190, 215, 5), 2400), "formant_movement"),
        ("W:200 AA1", "f2", dict.fromkeys(range(100, 300, 5), 2200), "formant_context"),
        ("AO1:200 | AA1", "f2", dict.fromkeys(range(100, 300, 5), 560), "formant_context"),
    ],
)
def test_no_input_is_better_than_wrong_input(spec, name, wrong, rule):
    tracks = run(spec, **{name: wrong})
    assert at(tracks, name, 200) == {"f1": 500, "f2": 1500}[name]
    [point] = [each for each in tracks.control_points(name) if each.time == 0.2]
    assert point.is_covered
    assert point.rule.endswith(rule)
    assert at(run(spec, off=[rule], **{name: wrong}), name, 200) == wrong[200]
