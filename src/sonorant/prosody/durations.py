"""PROSOD: a duration for every segment, release and pause, at the rate asked for."""

import math
import warnings
from itertools import groupby, pairwise

from sonorant.core.errors import SonorantError, SonorantWarning
from sonorant.core.placing import Outline
from sonorant.core.utterance import Phrase, RuleNote, Segment, Tune, Utterance, has_ipa, is_geminate
from sonorant.core.words import Boundary, Punctuation, Word
from sonorant.prosody.duration_clauses import (
    AFTER_ASPIRATION,
    CLAUSES,
    LOW_MINIMUM,
    RELEASE_KINDS,
    find_clauses,
    mitalk_durations_ms,
    release_kind,
)
from sonorant.prosody.duration_rules import FASTEST_WPM, SLOWEST_WPM, DurationRules, Percentages
from sonorant.prosody.facts import Contexts, phrase_places, segment_contexts

__all__ = ["DurationRules", "assign_durations", "check_rate", "last_pause_ms", "pause_between_words", "pause_kinds"]

LONGEST_PAUSE_PERCENT = 400
_MOST_TYPED_S = 600  # in one sentence, whose tracks are in memory all at once
_HIDDEN_NUCLEUS_MS = 1.0  # of "shh", which its consonants cover
_LONG_SENTENCE_WORDS = 5
_FAST_FROM, _MOST_DOUBLINGS = 0.9, 1.5  # the first is a share of the usual time
_SLOW_PAUSE_COST = 2.7  # of its own length, with the lengthening before it. Its phrase pays, to keep the rate.
_MARK_PAUSES = {Punctuation.GROUP: "group", Punctuation.COMMA: "comma", Punctuation.COLON: "colon"}


def check_rate(wpm: object, pause_percent: object = 100) -> None:
    if wpm is not None and not _is_between(wpm, SLOWEST_WPM, FASTEST_WPM):
        raise SonorantError(f"the rate must be from {SLOWEST_WPM} to {FASTEST_WPM} words a minute, not {wpm!r}")
    if not _is_between(pause_percent, 0, LONGEST_PAUSE_PERCENT):
        raise SonorantError(f"pauses must be from 0 to {LONGEST_PAUSE_PERCENT} percent, not {pause_percent!r}")


def _is_between(value: object, low: float, high: float) -> bool:
    if isinstance(value, (int, float)):
        return low <= value <= high
    from numbers import Real  # slow to import and to test

    return isinstance(value, Real) and low <= float(value) <= high


def assign_durations(
    utterance: Utterance, rules: DurationRules, wpm: float | None = None, pause_percent: float = 100
) -> None:
    """Set `duration_ms` and `release_ms` of each segment, and `pause_ms` of each phrase."""
    check_rate(wpm, pause_percent)
    phrases = utterance.phrases
    has_markup = any([word.style or word.typed_phones for word in utterance.words])  # noqa: C419
    for phrase, place, pause in zip(phrases, phrase_places(phrases), pause_kinds(utterance), strict=True):
        contexts = _apply_rules(phrase, place > 0, rules, utterance.notes)
        runs = groupby(phrase.segments, lambda segment: _stretch(segment.word, rules, wpm))
        first = 0
        for stretch, run in runs if has_markup else [(_stretch(phrase.words[0], rules, wpm), phrase.segments)]:
            segments = list(run)
            total_ms = (
                stretch * sum([segment.duration_ms + segment.release_ms for segment in segments]) if stretch != 1 else 0
            )
            if stretch > 1 and segments[-1].word.pause_ms == _slow_pause_ms(
                segments[-1].word, rules, wpm, pause_percent
            ):
                total_ms -= min(_SLOW_PAUSE_COST * _slow_pause_ms(segments[-1].word, rules, wpm, 100), total_ms / 3)
            if stretch < _FAST_FROM:
                _hurry(segments, contexts, first, math.log2(_FAST_FROM / stretch), rules, utterance.notes)
            if total_ms:
                _change_rate(segments, stretch, total_ms, rules)
            first += len(segments)
        phrase.pause_ms = _pause_ms(phrase.words[-1], pause, rules, wpm, pause_percent)
    if has_markup:
        _keep_typed(utterance.segments)


def pause_between_words(utterance: Utterance, rules: DurationRules, wpm: float | None, pause_percent: float) -> None:
    """MITalk's slow speech: a short pause parts a content word from a function word after it."""
    if (wpm or rules.wpm) >= rules.slow_below_wpm and not any([word.style for word in utterance.words]):  # noqa: C419
        return
    for word, following in pairwise(utterance.words):
        is_free = word.punctuation is Punctuation.NONE and word.pause_ms is None and word.boundary < Boundary.BREATH
        if is_free and following.is_function_word and not word.is_function_word:
            word.pause_ms = _slow_pause_ms(word, rules, wpm, pause_percent) or None


def _slow_pause_ms(word: Word, rules: DurationRules, wpm: float | None, percent: float) -> float:
    slowness = rules.slow_below_wpm * _stretch(word, rules, wpm) / rules.natural_wpm
    return rules.slow_pause_ms * slowness * percent / 100 if slowness > 1 + 1e-9 else 0


def last_pause_ms(utterance: Utterance, rules: DurationRules, wpm: float | None, pause_percent: float) -> float:
    """The pause after an utterance, now that the text which follows it may have shown that it ends a paragraph."""
    last = utterance.words[-1]
    if not last.ends_paragraph:
        return utterance.phrases[-1].pause_ms
    return _pause_ms(last, "paragraph", rules, wpm, pause_percent)


def _stretch(word: Word, rules: DurationRules, wpm: float | None) -> float:
    wanted_wpm = (wpm or rules.wpm) * (word.style.rate if word.style else 1)
    return rules.natural_wpm / min(max(wanted_wpm, SLOWEST_WPM), FASTEST_WPM)


def _scale(part: str, stretch: float, rules: DurationRules) -> float:
    return math.pow(stretch, rules.elasticity[part][stretch < 1])


def _pause_ms(word: Word, kind: str, rules: DurationRules, wpm: float | None, percent: float) -> float:
    if word.pause_ms is not None:
        return word.pause_ms
    return rules.pause_ms[kind] * _scale("pause", _stretch(word, rules, wpm), rules) * percent / 100


def pause_kinds(utterance: Utterance) -> list[str]:
    """Rule 1 and PHONO2's pauses: the key in `[pause_ms]` of the silence after each phrase."""
    closers: dict[Word, Word] = {}  # a silent word may carry the mark for the spoken word before it
    spoken = None
    for word in utterance.words:
        if word.phones:
            spoken = word
        elif spoken and word.punctuation is not Punctuation.NONE:
            closers[spoken] = word
    kinds = []
    word_count = 0
    for phrase in utterance.phrases:
        last = closers.get(phrase.words[-1], phrase.words[-1])
        word_count += len(phrase.words)
        if last.ends_paragraph:
            kinds.append("paragraph")
        elif phrase.tune is not Tune.CONTINUATION:
            kinds.append("long_sentence" if word_count > _LONG_SENTENCE_WORDS else "sentence")
        else:
            unmarked = "main_clause" if last.boundary is Boundary.MAIN_CLAUSE else "breath"
            kinds.append(_MARK_PAUSES.get(last.punctuation, unmarked))
        if phrase.tune is not Tune.CONTINUATION:
            word_count = 0
    return kinds


def _apply_rules(phrase: Phrase, is_resumed: bool, rules: DurationRules, notes: list[RuleNote] | None) -> Contexts:
    segments, outline = phrase.segments, Outline(phrase)
    contexts = segment_contexts(outline, is_resumed)
    mitalk_ms = mitalk_durations_ms(segments, find_clauses(outline), rules)
    factors = rules.duration_percent.matcher.products(contexts)
    release_ms, of_releases, step_ms = rules.release_ms, rules.release_percent.matcher, rules.round_up_ms
    for place, segment in enumerate(segments):
        phone = segment.phone
        segment.duration_ms, segment.release_ms = mitalk_ms[place] * factors[place], 0.0
        if step_ms:
            segment.duration_ms = math.ceil(segment.duration_ms / step_ms - 1e-9) * step_ms
        if phone in release_ms and segment.is_released:
            segment.release_ms = release_ms[phone][release_kind(outline, place)] * of_releases.product(contexts, place)
        elif phone.is_vowel and not segment.citation:
            segment.duration_ms = _HIDDEN_NUCLEUS_MS
        elif len(segment.citation) > 1 and is_geminate(segment):
            segment.duration_ms *= rules.geminate
    if notes is not None:
        notes += _notes(outline, contexts, rules)
    if has_ipa(phrase.words):
        from sonorant.prosody.ipa_timing import shared_timing, time_ipa  # plain English starts sooner without it

        time_ipa(phrase, rules.ipa or shared_timing(), notes)
    return contexts


def _hurry(
    segments: list[Segment],
    contexts: Contexts,
    first: int,
    doublings: float,
    rules: DurationRules,
    notes: list[RuleNote] | None,
) -> None:
    """The rules of fast speech share the time out anew. They count for more with each doubling of the rate."""
    for place, segment in enumerate(segments, first):
        segment.duration_ms *= rules.fast_percent.matcher.product(contexts, place) ** min(doublings, _MOST_DOUBLINGS)
        if notes is not None:
            notes += _percent_notes(segment, "fast ", rules.fast_percent, contexts, place)


def _change_rate(segments: list[Segment], stretch: float, total_ms: float, rules: DurationRules) -> None:
    """Bring the phrase as a whole to a length, giving the more elastic parts more of the change."""
    of_vowel, of_consonant = _scale("vowel", stretch, rules), _scale("consonant", stretch, rules)
    of_release = _scale("release", stretch, rules)
    vowel_ms = consonant_ms = release_ms = 0.0
    for segment in segments:
        if segment.phone.is_vowel:
            vowel_ms += segment.duration_ms
        else:
            consonant_ms += segment.duration_ms
            release_ms += segment.release_ms
    rest = total_ms / (vowel_ms * of_vowel + consonant_ms * of_consonant + release_ms * of_release)
    of_vowel, of_consonant, of_release = rest * of_vowel, rest * of_consonant, rest * of_release
    of_transition = math.pow(min(stretch, 1), rules.transition_elasticity)
    for segment in segments:
        segment.transition_scale = of_transition
        if segment.phone.is_vowel:
            segment.duration_ms *= of_vowel
        else:
            segment.duration_ms *= of_consonant
            segment.release_ms *= of_release


def _keep_typed(segments: list[Segment]) -> None:
    """A typed duration is the whole phone's, release and all, at any rate."""
    typed = {
        segment: typed_ms
        for segment in segments
        if segment.word.typed_phones and segment.citation
        if (typed_ms := segment.word.typed_phones[segment.citation.start].duration_ms) is not None
    }
    share = min(1.0, 1000 * _MOST_TYPED_S / (sum(typed.values()) or 1))
    if share < 1:
        warnings.warn(
            f"a sentence's typed durations are cut to {_MOST_TYPED_S} s in all", SonorantWarning, stacklevel=2
        )
    for segment, typed_ms in typed.items():
        segment.release_ms = min(segment.release_ms, share * typed_ms / 2)
        segment.duration_ms = share * typed_ms - segment.release_ms


def _notes(outline: Outline, contexts: Contexts, rules: DurationRules) -> list[RuleNote]:
    notes = []
    for place, (segment, clauses) in enumerate(zip(outline.phrase.segments, find_clauses(outline), strict=True)):
        notes += _duration_notes(segment, clauses, rules)
        notes += _percent_notes(segment, "", rules.duration_percent, contexts, place)
        if segment.phone in rules.release_ms and segment.is_released:
            kind = release_kind(outline, place)
            effect = f"{rules.release_ms[segment.phone][kind]:g}ms"
            notes.append(RuleNote("PROSOD", segment, f"release {RELEASE_KINDS[kind]}", effect))
            notes += _percent_notes(segment, "release ", rules.release_percent, contexts, place)
    return notes


def _duration_notes(segment: Segment, clauses: int, rules: DurationRules) -> list[RuleNote]:
    effects = {f"{CLAUSES[name]} {name}": f"{factor:.0%}" for name, factor in rules.clause_factors(clauses).items()}
    if clauses & LOW_MINIMUM:
        effects["7 unstressed_minimum"] = f"{rules.unstressed_minimum:.0%}"
    if is_geminate(segment):
        effects["10 geminate"] = f"{rules.geminate:.0%}"
    if clauses & AFTER_ASPIRATION:
        effects["11 after_aspiration"] = f"{rules.after_aspiration_ms:+g}ms"
    in_order = sorted(effects, key=lambda rule: int(rule.split()[0]))
    return [RuleNote("PROSOD", segment, f"rule {rule}", effects[rule]) for rule in in_order]


def _percent_notes(segment: Segment, prefix: str, rules: Percentages, contexts: Contexts, place: int) -> list[RuleNote]:
    return [
        RuleNote("PROSOD", segment, f'{rule.process} {prefix}"{rule.name}"'.lstrip(), f"{rule.factor:.0%}")
        for rule in map(rules.rules.__getitem__, rules.matcher.match(contexts, place))
    ]
