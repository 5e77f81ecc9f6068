import pytest

from sonorant.core.utterance import Utterance
from sonorant.core.words import Word
from sonorant.lexicon import pronounce
from sonorant.lexicon.lexicon_files import read_lines

CASES = """
lot L OH1 T; cloth K L OH1 TH; thought TH AO1 T; palm P AA1 M; father F AA1 DH AH0; wash W OH1 SH; water W AO1 T AH0
bath B AA1 TH; dancing D AA1 N S IH0 NG; classroom K L AA1 S R UW2 M; classic K L AE1 S IH0 K; gas G AE1 S
can't K AA1 N T; start S T AA1 T; north N AO1 TH; nurse N ER1 S; near N IA1; square S K W EA1; cure K Y UA1
letter L EH1 T AH0; fire F AY1 AH0; hurry HH AH1 R IY0; furry F ER1 R IY0; sorry S OH1 R IY0; starry S T AA1 R IY0
story S T AO1 R IY0; foreign F OH1 R AH0 N; marry M AE1 R IY0; merry M EH1 R IY0; mary M EA1 R IY0
mirror M IH1 R AH0; nearer N IA1 R AH0; hearing HH IA1 R IH0 NG; tune T Y UW1 N; new N Y UW1; duty D Y UW1 T IY0
noon N UW1 N; two T UW1; assume AH0 S Y UW1 M; rule R UW1 L; secretary S EH1 K R AH0 T AH0 R IY0
fertile F ER1 T AY2 L; tomatoes T AH0 M AA1 T OW0 Z; schedules SH EH1 D Y UW0 L Z; of OH1 V; what W OH1 T
clerk K L AA1 K; pasta P AE1 S T AH0; splorgot S P L AO1 G AH0 T; unlock AH2 N L OH1 K
"""


def british(text):
    word = Word(text, (0, len(text)))
    pronounce(Utterance([word]), "british")
    return word


@pytest.mark.parametrize("case", CASES.strip().replace("\n", "; ").split("; "))
def test_citation_forms(case):
    text, *phones = case.split()
    assert list(british(text).phones) == phones


@pytest.mark.parametrize(
    ("text", "links"),
    [("far", True), ("here", True), ("we're", True), ("cars", False), ("law", False), ("idea", False)],
)
def test_linking_r_follows_the_spelling(text, links):
    assert british(text).has_linking_r is links


def test_morphs_follow_the_changed_phones():
    assert [(morph.spelling, morph.phone_count) for morph in british("starters").morphs] == [
        ("start", 4),
        ("er", 1),
        ("s", 1),
    ]


def test_every_list_has_a_rule_and_every_entry_marks_a_letter():
    entries = " ".join(read_lines("british/lists.txt")).split()
    named = {line.split()[-1] for line in read_lines("british/rules.txt") if "@" in line}
    assert {entry for entry in entries if entry[0] == "@"} == named
    assert [entry for entry in entries if entry.islower()] == []
