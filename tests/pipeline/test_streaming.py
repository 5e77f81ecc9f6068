import io
import itertools
import random
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import sonorant
from sonorant.core.sound import join_sounds
from sonorant.formats.text_stream import decode_blocks
from sonorant.text import read_sentences
from sonorant.text.arriving import arriving_sentences

PAGE = """A Heading

Dr. Smith paid $3.50 on Jan. 5, e.g. for the *very best. Really* café tea that a
person could wish for in St. Louis. "Why?" he asked. It was No. 12... Or not!
Say [[HH AH0 . L OW1]] to the U.S. Army.

1. First item
2. Second item
- a bullet

The end"""


def described(sentences):
    return [
        [(w.text, w.span, w.punctuation, w.ends_paragraph, w.is_emphasized) for w in words] for words in list(sentences)
    ]


def cut_up(text, longest, seed=0):
    chance, start = random.Random(seed), 0
    while start < len(text):
        yield text[start : (start := start + chance.randint(1, longest))]


@pytest.mark.parametrize("longest", [1, 7, 100, 5000])
@pytest.mark.parametrize("text", [(PAGE + "\n\n") * 4, "word " * 900, "7" * 3000, "a", ""], ids=lambda text: text[:6])
def test_text_reads_alike_however_it_is_cut(text, longest):
    assert described(read_sentences(cut_up(text, longest))) == described(read_sentences(text))


@pytest.mark.parametrize("rate", [16000, 22050])
def test_the_pieces_are_the_sound_of_say(rate):
    whole = sonorant.say(PAGE, rate=rate)
    pieces = list(sonorant.stream(cut_up(PAGE, 9), rate=rate))
    joined = join_sounds(pieces, rate)
    np.testing.assert_array_equal(joined.samples, whole.samples)
    assert [(w.text, w.span) for w in joined.words] == [(w.text, w.span) for w in whole.words]
    assert [p.start for p in joined.phones] == pytest.approx([p.start for p in whole.phones])
    assert max(piece.duration for piece in pieces) < 4
    assert all(word.start >= 0 and word.end <= piece.duration + 1e-3 for piece in pieces for word in piece.words)


def test_a_sentence_is_spoken_before_the_next_has_come():
    def arriving():
        yield "The first is here. "
        raise AssertionError("it waited")

    assert next(sonorant.stream(arriving())).words[0].text == "The"


@pytest.mark.parametrize("chunk", ["And so on. ", "on and ", "x"])
def test_an_endless_text_is_spoken(chunk):
    assert len(list(itertools.islice(sonorant.stream(itertools.repeat(chunk)), 3))) == 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_in_any_encoding(tmp_path, encoding):
    text = "The caf\u00e9\u2019s open.\r\nCome in."
    path = tmp_path / "a.txt"
    path.write_bytes(data := text.encode(encoding))
    assert "".join(decode_blocks((bytes([byte]) for byte in data), "a")) == text
    for source in (path, io.BytesIO(data), io.StringIO(text, newline="")):
        assert sonorant.say(source).words == sonorant.say(text).words


@pytest.mark.parametrize("text", [b"bytes", 5, None, [b"bytes"]])
def test_what_is_not_text_is_refused(text):
    with pytest.raises(sonorant.SonorantError, match="must be a str"):
        sonorant.say(text)


def test_the_last_sentence_has_a_short_tail_and_others_their_pauses():
    sound = sonorant.say("One. Two.\n\nThree.\n\n")
    one, two, three = sound.words
    assert sound.duration - three.end == pytest.approx(0.1, abs=0.006)
    assert 0.25 < two.start - one.end < three.start - two.end
    assert np.abs(sound.samples[-80:]).max() < 0.003


def test_analyze_has_the_times_of_say():
    assert [s.start_s for s in sonorant.analyze(PAGE).segments] == pytest.approx(
        [p.start for p in sonorant.say(PAGE).phones]
    )


def test_threads_share_voices():
    jobs = [(f"{PAGE[20 * n :]} {n}", voice) for n in range(6) for voice in ("man", "woman")]
    alone = [sonorant.say(text, voice=voice).samples for text, voice in jobs]
    with ThreadPoolExecutor(4) as pool:
        together = pool.map(lambda job: sonorant.say(job[0], voice=job[1]).samples, jobs)
        assert all(map(np.array_equal, alone, together))


ODD_PARTS = [*"[]*_<>,.-$%:/ \n\0", "[[", "]]", "12", "AA1", "<9,20>", "a", "Mr", "\ud800", "\ufffc", "\u2028", "ˈ"]  # noqa: RUF001


@settings(max_examples=150)
@given(
    st.lists(st.characters() | st.sampled_from(ODD_PARTS), max_size=30).map("".join),
    st.sampled_from([60, 180, 900]),
    st.sampled_from(["none", "all"]),
)
@example("[[AA", 180, "none")
@example("*a", 180, "none")
def test_any_text_is_spoken_cleanly_and_leaves_no_trace(text, wpm, punctuation):
    before = sonorant.say("A test.").samples
    with warnings.catch_warnings(action="ignore", category=sonorant.SonorantWarning):
        sound = sonorant.say(text, wpm=wpm, punctuation=punctuation)
    assert np.all(np.abs(sound.samples) < 1)
    assert all(0 <= w.span[0] < w.span[1] <= len(text) and 0 <= w.start < w.end <= sound.duration for w in sound.words)
    np.testing.assert_array_equal(sonorant.say("A test.").samples, before)


@pytest.mark.parametrize("text", ["7" * 5000, "ab" * 10_000, "on and " * 1500], ids=["digits", "letters", "no stop"])
def test_text_of_any_shape_is_spoken_to_its_end(text):
    ends = [piece.words[-1].span[1] for piece in sonorant.stream(text, wpm=900) if piece.words]
    assert ends[-1] == len(text.strip())


def test_hours_of_typed_phones_are_cut_short_and_not_refused():
    with pytest.warns(sonorant.SonorantWarning, match="600 s"):
        assert sonorant.analyze("[[" + "AA1<60000> " * 300 + "]]").duration_s < 601


@pytest.mark.parametrize(
    "text", ["[[" + "AA1 B " * 3000 + "]]", ("[[" + "AA1 B " * 300 + "]] ") * 10], ids=["one", "ten"]
)
def test_thousands_of_typed_phones_make_several_sentences(text):
    sentences = [" ".join(word.inline for word in words) for words in read_sentences(text)]
    assert max(map(len, sentences)) <= 4000
    assert " ".join(sentences).split() == 3000 * ["AA1", "B"]


def test_chunks_with_nothing_to_say_are_not_read_over_and_over():
    lengths = []

    def read(text, offset):
        lengths.append(len(text))
        return iter(())

    assert not list(arriving_sentences(["\n"] * 60_000, read))
    assert sum(lengths) < 20 * 60_000
