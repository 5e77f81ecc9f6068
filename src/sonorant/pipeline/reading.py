"""Text, IPA, SSML or J-trees to utterances that hold only words. The last three are imported where they are used."""

from collections.abc import Callable, Iterator
from functools import partial

from sonorant.core.utterance import Utterance
from sonorant.core.words import Punctuation, Word
from sonorant.pipeline.settings import Settings
from sonorant.text import read_sentences
from sonorant.text.sources import Text, chunks_of, whole_text
from sonorant.voices.folders import shipped_names


def read(text: Text, settings: Settings) -> Iterator[Utterance]:
    """One for each sentence."""
    how = settings.text
    sentences = partial(read_sentences, literal=how.literal, punctuation=how.punctuation, protected=how.lexicon or ())
    utterances: Iterator[Utterance]
    text = whole_text(text) if how.tones else text
    if how.tree:
        utterances = _read_trees(whole_text(text), sentences)
    elif how.phonetic:
        from sonorant.lexicon.phonetic_text import read_phonetic

        utterances = map(Utterance, read_phonetic(chunks_of(text), is_x_sampa=how.phonetic == "x-sampa"))
    elif how.ssml:
        from sonorant.ssml import parse_document, read_document

        document = parse_document(whole_text(text), shipped_names(), is_forgiving=how.is_forgiving)
        utterances = read_document(document, sentences)
    else:
        utterances = map(Utterance, sentences(chunks_of(text)))
    if how.tones:
        from sonorant.pipeline.stated_tones import with_stated_tones

        utterances = iter(with_stated_tones(utterances, str(text), how.tones))
    return _in_paragraphs(utterances, how.word_gap_ms)


def _in_paragraphs(utterances: Iterator[Utterance], gap_ms: float) -> Iterator[Utterance]:
    """Only when the next sentence has come is it known whether the last one ended a paragraph."""
    last: Utterance | None = None
    for utterance in utterances:
        if last and not last.words[-1].ends_paragraph:
            utterance.paragraph_place = last.paragraph_place + 1
        last = utterance if utterance.words else last
        yield _with_gaps(utterance, gap_ms) if gap_ms else utterance


def read_whole(text: str, settings: Settings) -> Utterance:
    """All the sentences of a text as one utterance."""
    whole = Utterance([])
    for sentence in read(text, settings):
        whole.words += sentence.words
        whole.readings += sentence.readings
    return whole


def _with_gaps(utterance: Utterance, gap_ms: float) -> Utterance:
    for word in utterance.words:
        if word.punctuation is Punctuation.NONE and word.pause_ms is None:
            word.pause_ms = gap_ms
    return utterance


def _read_trees(text: str, sentences: Callable[[str], Iterator[list[Word]]]) -> Iterator[Utterance]:
    from sonorant.prosody.junction.reader import read_trees
    from sonorant.prosody.junction.wording import find_words

    for reading in read_trees(text):
        find_words(reading, sentences)
        if reading.words:
            yield Utterance(reading.words, readings=[reading])
