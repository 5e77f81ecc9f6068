import re

import pytest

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


def trace(text, voice="classic", wpm=None):
    return list(format_trace(text, pipeline.Settings(load_voice(voice), wpm)))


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
    names = [line.partition(":")[0] for before, line in zip(["", *lines], lines, strict=False) if line and not before]
    assert " ".join(names) == " ".join(2 * [STAGES])
    assert 'FORMAT: FIVE  from "$5"' in lines


def test_no_text_gives_no_lines():
    assert trace(" \n") == []


def test_a_statement_for_the_whole_syllable_is_not_listed_as_the_nucleus():
    headings = [line for line in trace("A", "man") if line.startswith("EXPONENCY")]
    assert headings == ["EXPONENCY: nucleus EY in A", "EXPONENCY: syllable EY in A"]
