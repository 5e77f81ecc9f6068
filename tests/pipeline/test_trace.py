import re

import numpy as np
import pytest

import sonorant
from sonorant import pipeline
from sonorant.pipeline.trace import format_trace
from sonorant.voices.loading import list_voices, load_voice

STAGES = "FORMAT PARSER DECOMP SOUND1 STRESS PHONO1 PHONO2 TREE PROSOD F0TARG EXPONENCY"

# MITalk's own listing of this sentence (Allen, Hunnicutt and Klatt 1987).
SENTENCE = "The old man sat in a rocker."
SOUND1 = ["DH 'AH", "'OW LL DD", "MM 'AE NN", "SS 'AE TT", "'IH NN", "AX", "RR 'AA KK * - ER", ".", "<EOF>"]
PHONO1 = """\
Function word: DH AH
Content word: 'OW LL DD
Content word: MM 'AE NN [End NOUN phrase]
Content word: SS 'AE TT
Function word: IH NN
Function word: AX
Content word: RR 'AA KK * - ER
Punctuation: .
<EOF>"""
PHONO2 = PHONO1.replace("DH AH", "DH IY").replace("LL", "LX").replace("TT", "DX")
PROSOD = (
    "[Silence] 30, DH 50, IY 105, 'OW 170*, LX 75, DD 50, MM 70*, 'AE 210*, NN 55, SS 100*, 'AE 175*, DX 20, "
    "IH 55, NN 50, AX 60, RR 80*, 'AA 160*, KK 65, ER 170, [Silence] 400"
)


def trace(text, voice="classic", wpm=None, **only):
    return list(format_trace(text, pipeline.Settings(load_voice(voice), wpm), **only))


def stage(lines, name):
    return [line.removeprefix(f"{name}: ") for line in lines if line.startswith(f"{name}: ")]


def rules_under(lines, start):
    rest = lines[next(number for number, line in enumerate(lines) if line.startswith(start)) + 1 :]
    return [line.strip() for line in rest[: next(number for number, line in enumerate(rest) if line[:1] != " ")]]


def test_the_phonology_agrees_with_the_listing():
    lines = trace(SENTENCE)
    assert stage(lines, "SOUND1") == SOUND1
    assert stage(lines, "PHONO1") == PHONO1.splitlines()
    assert stage(lines, "PHONO2") == PHONO2.splitlines()


def test_each_duration_is_within_20_ms_of_the_listing():
    found = [re.match(r"(\S+) (\d+)ms\.(?:.*(Stressed))?", line) for line in stage(trace(SENTENCE), "PROSOD")]
    ours = [match.groups() for match in found if match and match[1] != "[Breath]"]
    for (symbol, ms, stressed), entry in zip(ours, PROSOD.split(", "), strict=True):
        listed_symbol, listed_ms = entry.rstrip("*").split()
        assert (symbol, bool(stressed)) == (listed_symbol, entry.endswith("*"))
        assert abs(int(ms) - int(listed_ms)) <= 20


def test_each_change_names_its_rule():
    lines = trace(SENTENCE)
    assert rules_under(lines, "PHONO1: Function word: IH NN") == ["destress: 'IH > IH"]
    assert rules_under(lines, "PHONO2: Content word: SS") == ["flap: TT > DX"]
    lines = [line for word in ("rocker", "old") for line in trace(SENTENCE, word=word)]
    assert "rule 4 not_word_final: 85%" in rules_under(lines, "PROSOD: 'AA")
    assert rules_under(lines, "F0TARG: 'OW")[0].startswith("accent 7: peak")
    assert "Main Stress" in rules_under(lines, "STRESS: rocker")[0]
    assert any(".rules:" in line for line in rules_under(lines, "EXPONENCY: coda L"))


def test_a_morph_boundary_blocks_aspiration_in_backache_but_not_in_application():
    assert re.fullmatch(r"KP \d+ms\. Release 45ms\.", next(s for s in stage(trace("backache"), "PROSOD") if "KP" in s))
    assert any(re.fullmatch(r"KP \d+ms\. Release 65ms\. Stressed", s) for s in stage(trace("application"), "PROSOD"))


def test_a_plosive_before_a_pause_has_a_release_vowel():
    assert stage(trace("Stop."), "PHONO2")[0] == "Content word: SS TT 'AA PP AXP"


@pytest.mark.parametrize("voice", list_voices())
def test_every_stage_is_shown_for_each_sentence(voice):
    lines = trace("Is it $5, Dr. Who? Far off, say [[AA1<200,150>]].", voice)
    names = [line.partition(":")[0] for before, line in zip(["", *lines], lines, strict=False) if line and not before][
        :-1
    ]
    assert " ".join(names) == " ".join(2 * [STAGES])
    assert 'FORMAT: FIVE  from "$5"' in lines


def test_no_text_gives_no_lines():
    assert trace(" \n") == []


def test_a_statement_for_the_whole_syllable_is_not_listed_as_the_nucleus():
    headings = [line for line in trace("A", "man") if line.startswith("EXPONENCY")]
    assert [line.split(": ")[1] for line in headings] == ["nucleus EY in A", "syllable EY in A"]


def test_the_plain_trace_of_a_short_sentence_fits_a_few_screens():
    assert len(trace(SENTENCE, "man")) < 190


def tables(lines):
    """For each segment, its rows as (kind, numbers, note)."""
    blocks = [block.splitlines()[1:] for block in "\n".join(lines).strip().split("\n\n")]
    return [
        [(row[:12].strip(), [*map(int, row[12:33].split())], row[33:].strip()) for row in block] for block in blocks
    ]


@pytest.mark.parametrize("voice", list_voices())
@pytest.mark.parametrize("parameter", ["F1", "F2", "AV", "AF", "B1", "FNZ", "FL"])
def test_the_shares_of_a_value_add_up_to_the_track(voice, parameter):
    text = "Two strange men, who sang well."
    tracks = sonorant.tracks(text, voice=voice)
    for (_, times_ms, _), *shares, (_, results, _) in tables(trace(text, voice, parameter=parameter)):
        assert np.sum([numbers for _, numbers, _ in shares], axis=0) == pytest.approx(results, abs=4)
        for time_ms, result in zip(times_ms, results, strict=True):
            assert np.abs(tracks[parameter][np.abs(1000 * tracks.times - time_ms) < 0.51] - result).min() < 0.51
        if parameter in ("F1", "F2"):
            assert "constant" not in [kind for kind, _, _ in shares]


def test_a_process_has_the_share_that_switching_it_off_takes_away():
    _, (times, gesture, *shares, result) = tables(trace("Two boots.", "man", word="two", parameter="f2"))
    assert gesture[0] == "gesture" and re.match(r"man/gestures\.rules:\d+: nucleus \[", gesture[2])
    assert any(kind == "neighbour" and note.endswith('of B in "boots"') for kind, _, note in shares)
    [fronting] = [numbers for kind, numbers, note in shares if kind == "process" and "(u_fronting)" in note]
    without = sonorant.tracks("Two boots.", rules_off=["u_fronting"]).at("F2", times[1][1] / 1000)
    assert result[1][1] - without == pytest.approx(fronting[1], abs=3)


@pytest.mark.parametrize(
    ("only", "message"),
    [({"word": "cat"}, "no word 'cat'; its words are: The old"), ({"parameter": "F9"}, "no parameter is named 'F9'")],
)
def test_a_wrong_word_or_parameter_is_named(only, message):
    with pytest.raises(sonorant.SonorantError, match=message):
        trace(SENTENCE, **only)
