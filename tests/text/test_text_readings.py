"""What is said for what is written. In the tables, marks show pauses and "|" is a short break."""

import re
from pathlib import Path

import pytest

from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.text import read_sentences


def rows(name):
    lines = (Path(__file__).parent / name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines[1:]]


def words(text, **options):
    return [word for sentence in read_sentences(text, **options) for word in sentence]


def spoken(text, **options):
    marked = " ".join(word.text + word.punctuation.value for word in words(text, **options))
    return marked.replace("|", " |").removesuffix(".")


@pytest.mark.parametrize(("kind", "written", "expected"), rows("readings.tsv"))
def test_reading(kind, written, expected):
    assert spoken(written) == expected


@pytest.mark.filterwarnings("ignore::sonorant.core.errors.SonorantWarning")
@pytest.mark.parametrize(("kind", "written", "expected"), [row for row in rows("pitfalls.tsv") if row[0] != "ssml"])
def test_pitfall(kind, written, expected):
    ours = " ".join(word.text.lower() + (" [pause]" if word.punctuation.value else "") for word in words(written))
    if "[nopause]" not in expected:
        ours = ours.replace(" [pause]", "")
    pattern = re.sub(r" \[nopause\]|\[[A-Z\d ]+\]", "", expected).replace("[any]", ".*")
    assert re.fullmatch(pattern, ours.removesuffix(" [pause]"))


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Dr. Lee, No. 5", "D R Lee, No. five"),
        ("1/5/2020", "one slash five slash two thousand twenty"),
        ("$3.45 for 5 kg", "dollar three point four five for five K G"),
        ("Henry IV, 12:30, Feb 3", "Henry I V, twelve colon thirty, F E B three"),
        ("x = -1 + *max_size", "X equals minus one plus star max underscore size"),
        ("1.2.3, 10-4", "one dot two dot three, ten dash four"),
        ("if [[ ok ]]", "if, ok"),
    ],
)
def test_literal_guesses_nothing(written, expected):
    assert spoken(written, literal=True) == expected


@pytest.mark.parametrize(
    ("level", "expected"),
    [
        ("none", "Doctor Lee ran far and fast"),
        ("some", "Doctor Lee star ran star far and fast"),
        ("most", "Doctor Lee star ran star left paren far right paren and quote fast quote"),
        ("all", "Doctor period Lee star ran star left paren far right paren comma and quote fast period quote"),
    ],
)
def test_punctuation_levels(level, expected):
    (sentence,) = read_sentences('Dr. Lee *ran* (far), and "fast."', punctuation=level)
    assert " ".join(word.text for word in sentence) == expected


def test_an_unknown_punctuation_level_is_refused_at_once():
    with pytest.raises(SonorantError, match="none, some, most, all"):
        read_sentences("hi", punctuation="many")


@pytest.mark.parametrize(
    ("character", "name"),
    [("a", "A"), ("I\n", "I"), ("7", "seven"), (".", "dot"), ("-", "dash"), (" ", "space"), ("é", "E with acute")],
)
def test_a_lone_character_is_named(character, name):
    assert spoken(character) == name
    assert words(character)[0].is_letter == name[0].isupper()


def test_every_ascii_character_has_its_own_name():
    names = [spoken(chr(code)) for code in range(32, 127) if not chr(code).isupper()]
    assert all(names)
    assert len(set(names)) == len(names)


def test_the_letter_a_is_told_from_the_article():
    found = words("A cat got an A in plan A and a B")
    assert [word.is_letter for word in found if word.text in "aA"] == [False, True, True, False]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("# Title\nIt began", "Title. It began"),
        ("Title\n=====\nit began", "Title. it began"),
        (
            "Chapter 3\nMay I begin by thanking all of you for coming",
            "Chapter three. May I begin by thanking all of you for coming",
        ),
        ("Then they all set out to visit dear old\nMartha, who had been waiting for hours", None),
        (
            "They had lived in that house since about\n1990. Nobody else had ever wanted to",
            "They had lived in that house since about nineteen ninety. Nobody else had ever wanted to",
        ),
        ("an exam-\nple of a well-\nknown kind", "an example of a well known kind"),
        ("Buy:\n- eggs\n* milk\n1. tea\n- [x] jam", "Buy. eggs. milk. one, tea. checked | jam"),
        ("apples\npears\nplums", "apples. pears. plums"),
        ("> a quoted line that\n> goes on", "a quoted line that goes on"),
        ("| name | age |\n|---|---|\n| Sam | 5 |", "name, age. Sam, five"),
        ("```python\nprint\n```", "print"),
    ],
)
def test_layout(written, expected, newline):
    assert spoken(written.replace("\n", newline)) == (expected or written.replace("\n", " "))


def test_paragraph_ends():
    assert [word.text for word in words("One. Two.\n\nThree\nmore. Four") if word.ends_paragraph] == ["Two", "Four"]


def test_spans_point_into_the_original_text():
    text = "“ﬁne”  cafe\u0301,\r\n$12 on 5 kg"
    expected = ["ﬁne", "cafe\u0301", "$12", "$12", "on", "5", "kg"]
    assert [text[slice(*word.span)] for word in words(text)] == expected


def test_emphasis():
    found = words("not *this* but **those 2 there**, 3 * 4 and snake_case_name")
    assert [word.text for word in found if word.is_emphasized] == ["this", "those", "two", "there"]


def test_typed_phones_are_kept_as_written():
    found = words("say [[HH AH0<90,120> | wɝld]].")
    assert [word.inline for word in found] == [None, "HH AH0<90,120>", "wɝld"]


def test_protected_tokens_pass_through():
    found = words("(C++), SQL-based .NET, Dr. Zoë's 42", protected={"C++", "SQL", ".NET", "Dr", "Zoë", "42"})
    assert [word.text for word in found] == ["C++", "SQL", "based", ".NET", "Dr", "Zoë's", "42"]


def test_another_script_warns_once_and_the_rest_is_read():
    with pytest.warns(SonorantWarning, match="Cyrillic.*character 5") as caught:
        assert spoken("say \u0434\u0430 \u043d\u0435\u0442 now") == "say | Cyrillic text | now"
    assert len(caught) == 1
