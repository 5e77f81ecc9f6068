# ruff: noqa: RUF001
import pytest

from sonorant.core.errors import SonorantError
from sonorant.core.utterance import Utterance
from sonorant.core.words import Word
from sonorant.lexicon import UserLexicon, pronounce

PLS = """<?xml version="1.0" encoding="{encoding}"?>
<lexicon version="1.0" xmlns="http://www.w3.org/2005/01/pronunciation-lexicon" alphabet="ipa" xml:lang="en">
{body}
</lexicon>"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        path = tmp_path / "mine.txt"
        path.write_bytes(text.encode(encoding))
        return UserLexicon.load(path)

    return load


def said(text, lexicon, accent="american"):
    words = [Word(token, (0, 0)) for token in text.split()]
    pronounce(Utterance(words), accent, lexicon)
    assert all(sum(morph.phone_count for morph in word.morphs) == len(word.phones) for word in words)
    return " | ".join(" ".join(word.phones) for word in words)


@pytest.mark.parametrize("separator", ["\t", ",", ";", ", ", "  ", " = ", "|"])
@pytest.mark.parametrize(
    "sound", ["S IY1 K W AH0 L", "SS 'IY KK WW EL", "ˈsikwəl", "sequel", "SEE-kwul", "S\xa0IY1\xa0K W AH0 L"]
)
def test_separators_and_notations(load, separator, sound):
    assert said("SQL", load(f"SQL{separator}{sound}\n")) == "S IY1 K W AH0 L"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_as_a_spreadsheet_saves_it(load, encoding, newline):
    lines = ["My words;;", "", "Note;Word;Pronunciation", ';"Zoë";"Z OW1 IY0"', "a friend;Al;AE1 L", ";;"]
    assert said("Zoë Al", load(newline.join(lines), encoding)) == "Z OW1 IY0 | AE1 L"


def test_case_possessives_and_symbols(load):
    lexicon = load("# sonorant lexicon 1\nUS  U S\ngif  jiff\nC++  see plus plus  # the language\n")
    assert [token in lexicon for token in ("US", "us", "GIF", "C++", "C")] == [True, False, True, True, False]
    assert said("US us Gif's C++", lexicon) == "Y UW1 EH1 S | AH1 S | JH IH1 F S | S IY1 P L AH1 S P L AH1 S"


def test_phones_are_kept_but_respellings_take_the_accent(load):
    assert said("x y", load("x\tK AA1 R\ny\tcar"), "british") == "K AA1 R | K AA1"


def test_timings_survive_a_comma_separated_table(load):
    word = Word("ah", (0, 2))
    pronounce(Utterance([word]), user=load("ah,AA1<400,110>"))
    assert (word.typed_phones[0].duration_ms, word.typed_phones[0].pitch_hz) == (400, 110)


def test_a_phrase_is_shared_among_its_words(load):
    lexicon = load("La Jolla\tL AH0 HH OY1 AH0")
    assert said("La Jolla la", lexicon) == "L AH0 | HH OY1 AH0 | L AA1"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_pls(load, encoding):
    body = """<lexeme><grapheme>tomato</grapheme><grapheme>tomatoe</grapheme>
      <phoneme>təˈmeɪtoʊ</phoneme><phoneme prefer="true">təˈmɑːtoʊ</phoneme></lexeme>
    <lexeme><grapheme>AT&amp;T</grapheme><alias>A T and T</alias></lexeme>
    <lexeme><grapheme>Al</grapheme><phoneme alphabet="x-arpabet">AO1 L</phoneme></lexeme>"""
    lexicon = load(PLS.format(encoding=encoding, body=body), encoding)
    assert said("tomatoe AT&T Al", lexicon) == "T AH0 M AA1 T OW0 | EY1 T IY1 AE1 N D T IY1 | AO1 L"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cat\tK AE1 T\ndog\n", r"mine.txt:2: an entry needs"),
        ("\ncat\tK AE1 TX", r"mine.txt:2: 'TX' is not"),
        ("cat\tK AE7 T", r"mine.txt:1: '7' is not"),
        ("cat\t/st/", r"mine.txt:1: .* no vowel"),
        ("cat,#N/A", r"mine.txt:1: .* neither"),
        ("cat\t" + "a" * 2000, r"mine.txt:1: .* at most"),
        ("# sonorant lexicon 2", r"mine.txt:1: .* newer"),
        (PLS.format(encoding="utf-8", body="<lexeme>"), r"mine.txt:4: mismatched tag"),
        (PLS.format(encoding="utf-8", body="<lexeme><grapheme>a</grapheme></lexeme>"), r"mine.txt:3: a <lexeme> needs"),
        (PLS.format(encoding="utf-8", body='<phoneme alphabet="x-pinyin">a</phoneme>'), r"mine.txt:3: .*'x-pinyin'"),
        ('<?xml version="1.0"?><speak/>', r"mine.txt:1: the root element"),
        ('<!DOCTYPE l [<!ENTITY a "b">]><lexicon>&a;</lexicon>', r"mine.txt:1: entities"),
    ],
)
def test_mistakes_name_the_file_and_line(load, text, message):
    with pytest.raises(SonorantError, match=message):
        load(text)


def test_a_missing_file(tmp_path):
    with pytest.raises(SonorantError, match="no such file"):
        UserLexicon.load(tmp_path / "absent.txt")
