import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from sonorant import pipeline
from sonorant.core.errors import SonorantError, VoiceError
from sonorant.core.placing import Outline
from sonorant.core.toml_tables import Table
from sonorant.prosody.duration_clauses import AFTER_ASPIRATION, find_clauses
from sonorant.prosody.durations import DurationRules, pause_kinds
from sonorant.voices.folders import SHIPPED
from sonorant.voices.loading import load_voice

CLASSIC = load_voice("classic")


def rules_with(text):
    table = Table().extended("classic", (Path(SHIPPED) / "classic" / "timing.toml").read_text(encoding="utf-8"))
    return DurationRules.read(table.extended("mine.toml", text))


def timed(text, rules=CLASSIC.durations, wpm=None):
    settings = pipeline.Settings(replace(CLASSIC, durations=rules), wpm or rules.natural_wpm)
    (utterance,) = pipeline.read(text, settings)
    return pipeline.run(utterance, settings)


def first(utterance, symbol):
    return next(segment for segment in utterance.segments if segment.phone.symbol == symbol)


def test_the_rules_give_the_figures_worked_by_hand():
    by_hand = [40, 96, 169, 59, 40, 67, 208, 54, 105, 170, 16, 66, 46, 70, 80, 152, 60, 172]
    utterance = timed("The old man sat in a rocker.", rules_with("[rules]\nround_up_ms = 0"))
    assert [segment.duration_ms for segment in utterance.segments] == pytest.approx(by_hand, abs=0.6)


@pytest.mark.parametrize(
    ("text", "symbol", "expected"),
    [
        ("bee", "IY", {"before_pause": 1.4, "open_syllable": 1.2}),
        ("bees", "IY", {"before_pause": 1.4, "before_voiced_fricative": 1.6}),
        ("bead", "IY", {"before_pause": 1.4, "before_voiced_plosive": 1.2}),
        ("beam", "IY", {"before_pause": 1.4, "before_nasal": 0.85}),
        ("beef", "IY", {"before_pause": 1.4, "before_other": 1.0}),
        ("bent", "EH", {"before_pause": 1.4, "before_voiceless_plosive": 0.7}),
        ("beat dogs", "IY", {"not_phrase_final": 0.6, "before_voiceless_plosive": 0.91}),
        ("*beef* dogs", "IY", {"not_phrase_final": 0.6, "emphasized": 1.4, "before_other": 1.0}),
        (
            "neon",
            "IY",
            {"not_phrase_final": 0.6, "not_word_final": 0.85, "polysyllabic": 0.8, "vowel_before_vowel": 1.2},
        ),
        ("split", "P", {"not_word_initial": 0.85, "between_consonants": 0.5}),
        ("split", "S", {"beside_consonant": 0.7}),
        ("remove", "R", {"unstressed_approximant": 0.1}),
        (
            "beam",
            "M",
            {"before_pause": 1.4, "phrase_final_sonorant": 1.4, "not_word_initial": 0.85, "unstressed_consonant": 0.7},
        ),
    ],
)
def test_clauses(text, symbol, expected):
    utterance = timed(text)
    clauses = find_clauses(Outline(utterance.phrases[0]))[utterance.segments.index(first(utterance, symbol))]
    assert CLASSIC.durations.clause_factors(clauses) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "is_aspirated"),
    [("kin", True), ("clean", True), ("skin", False), ("application", True), ("backache", False), ("back eyes", False)],
)
def test_aspiration_and_rule_11(text, is_aspirated):
    utterance = timed(text)
    stop = first(utterance, "K")
    clauses = find_clauses(Outline(utterance.phrases[0]))[utterance.segments.index(stop) + 1]
    assert bool(clauses & AFTER_ASPIRATION) == (stop.release_ms >= 60) == is_aspirated


def test_an_unreleased_stop_has_no_release():
    assert first(timed("black cats"), "K").release_ms == 0


def test_pauses():
    settings = pipeline.Settings(CLASSIC, CLASSIC.durations.natural_wpm)
    text = "Yes, go: now. The old man sat in a rocker. Stop.\n\nGo on."
    utterances = [pipeline.run(utterance, settings) for utterance in pipeline.read(text, settings)][:3]
    kinds = [kind for utterance in utterances for kind in pause_kinds(utterance)]
    assert kinds == ["comma", "colon", "sentence", "long_sentence", "paragraph"]
    assert [phrase.pause_ms for u in utterances for phrase in u.phrases] == [200, 400, 400, 800, 1200]


@pytest.mark.parametrize("wpm", [60, 180, 400, 900])
def test_the_rate_delivered_is_the_rate_asked(shared_data, wpm):
    sentences = (shared_data / "texts" / "harvard.txt").read_text(encoding="utf-8").splitlines()[:50]
    utterances = [timed(sentence, wpm=wpm) for sentence in sentences]
    seconds = sum(utterance.segments[-1].end_s - utterance.segments[0].start_s for utterance in utterances)
    assert 60 * len(" ".join(sentences).split()) / seconds == pytest.approx(wpm, rel=0.05)


def test_fast_speech_spares_consonants_and_releases():
    usual, fast = timed("Take the bus."), timed("Take the bus.", wpm=600)
    vowel, consonant = (first(fast, s).duration_ms / first(usual, s).duration_ms for s in ("EY", "S"))
    assert vowel < consonant < first(fast, "T").release_ms / first(usual, "T").release_ms < 1


@pytest.mark.parametrize("wpm", [59, 901, float("nan")])
def test_a_rate_out_of_range_is_refused(wpm):
    with pytest.raises(SonorantError, match="60 to 900"):
        timed("Go.", wpm=wpm)


def test_typed_durations_hold_at_any_rate():
    segments = timed("[[T<120> AA1<300> M]]", wpm=500).segments
    assert [segment.end_s - segment.start_s for segment in segments[:1]] == pytest.approx([0.12])
    assert segments[1].duration_ms == 300


def test_further_rules_multiply_what_they_describe():
    plain = "[rules]\nround_up_ms = 0\n"
    further = '[duration_percent]\n"[vowel] next[nasal]" = 200\n"[vowel] last_word" = 150\n"[stop] coda" = 50\n'
    before = timed("ten men sit", rules_with(plain)).segments
    after = timed("ten men sit", rules_with(plain + further + '[release_percent]\n"word_initial" = 120')).segments
    ratios = [new.duration_ms / old.duration_ms for old, new in zip(before, after, strict=True)]
    assert ratios == pytest.approx([1, 2, 1, 1, 2, 1, 1, 1.5, 0.5])
    assert after[0].release_ms == pytest.approx(1.2 * before[0].release_ms)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[rules]\nbefore_paws = 1", "unknown key"),
        ("[inherent_ms]\nAA = [100, 200]", "above its inherent"),
        ("[release_ms]\nP = [1, 2]", "list of 6"),
        ('[duration_percent]\n"[vowl]" = 90', "neither a phone nor a feature"),
        ('[duration_percent]\n"coda -coda" = 90', "nothing can match"),
    ],
)
def test_a_mistake_is_placed_in_its_file(text, complaint):
    with pytest.raises(VoiceError, match=f"mine.toml:2: .*{complaint}"):
        rules_with(text)


def test_pickled_rules_give_the_same_times():
    rules = load_voice("man").durations
    times = [
        [(segment.duration_ms, segment.release_ms) for segment in timed("Pat kept a rocker.", each).segments]
        for each in (rules, pickle.loads(pickle.dumps(rules)))
    ]
    assert times[0] == times[1]
