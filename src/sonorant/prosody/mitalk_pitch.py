"""F0TARG: O'Shaughnessy's algorithm as MITalk has it, giving four targets in Hz for each syllable."""

from collections.abc import Mapping
from typing import NamedTuple

from sonorant.core.toml_tables import Table
from sonorant.core.utterance import Phrase, RuleNote, Syllable, Tune
from sonorant.core.words import Boundary, Punctuation, WordClass

Targets = tuple[float, float, float, float]
"""At the start of the vowel, a third and two thirds of the way through the voiced rime, and at its end."""

NUMBERS = {  # each with its least and greatest value
    **dict.fromkeys(
        ("reference_hz", "first_peak_hz", "highest_peak_hz", "lower_line_hz", "question_line_hz", "first_rise_hz",
         "valley_hz", "statement_end_hz"), (40, 600)),
    **dict.fromkeys(
        ("per_phrase_hz", "later_clause_hz", "later_per_phrase_hz", "least_room_hz", "excursion_hz", "continuation_hz",
         "punctuation_rise_hz"), (0, 100)),
    **dict.fromkeys(
        ("prominence_percent", "rise_percent", "fall_percent", "per_boundary_percent", "inside_phrase_percent",
         "question_end_percent", "voiceless_peak_percent", "range_percent"), (0, 300)),
    **dict.fromkeys(("voiceless_early_percent", "voiced_early_percent"), (0, 100)),
    **dict.fromkeys(("neutral_accent", "polysyllable", "repeated", "emphasized", "beside_emphasis"), (-20, 20)),
}  # fmt: skip
LISTS = {"rise_by_gap_percent": 5, "peak_by_gap_before_percent": 4, "peak_by_gap_after_percent": 4, "valley_percent": 3}
_LATER_CLAUSES = 2  # after this many, a clause starts no lower
_REMEMBERED_WORDS = 40  # how far back a word counts as repeated


class MitalkPitch(NamedTuple):
    numbers: Mapping[str, float]
    lists: Mapping[str, tuple[float, ...]]
    accent_numbers: Mapping[WordClass, float]

    @classmethod
    def read(cls, table: Table, accents: Table) -> "MitalkPitch":
        table.allow_only([*NUMBERS, *LISTS])
        accents.allow_only([kind.value for kind in WordClass])
        return cls(
            {name: table.number(name, *limits) for name, limits in NUMBERS.items()},
            {name: table.numbers(name, count, 0, 300) for name, count in LISTS.items()},
            {kind: accents.number(kind.value, 0, 30) for kind in WordClass},
        )


def mitalk_targets(phrase: Phrase, clause: int, rules: MitalkPitch, notes: list[RuleNote] | None) -> list[Targets]:
    """The targets of a phrase that is the `clause`th of its sentence, counted from 0."""
    numbers, syllables = rules.numbers, phrase.syllables
    places = [place for place, syllable in enumerate(syllables) if syllable.is_accented] or [len(syllables) - 1]
    accents = _accents(phrase, places, min(clause, _LATER_CLAUSES), rules, notes)
    targets: list[Targets] = []
    level_hz = numbers["first_rise_hz"]
    for place, (start_hz, peak_hz, end_hz) in zip(places, accents, strict=True):
        between = syllables[len(targets) : place]
        crosses_boundary = bool(targets) and any(
            s.boundary >= Boundary.NOUN_PHRASE for s in syllables[len(targets) - 1 : place]
        )
        if crosses_boundary and between:
            targets += _unaccented(level_hz, min(numbers["valley_hz"], level_hz), len(between), rules, is_steep=True)
        else:
            targets += _unaccented(level_hz, start_hz, len(between), rules, is_steep=False)
        early = numbers["voiceless_early_percent" if _has_voiceless_onset(syllables[place]) else "voiced_early_percent"]
        targets.append((start_hz + (peak_hz - start_hz) * early / 100, peak_hz, (peak_hz + end_hz) / 2, end_hz))
        level_hz = end_hz
    _end_tune(phrase, targets, max(peak_hz for _, peak_hz, _ in accents), rules)
    for place, syllable in enumerate(syllables[:-1]):
        if syllable.boundary >= Boundary.CLAUSE:
            targets[place] = (*targets[place][:3], targets[place][2] + numbers["continuation_hz"])
    return targets


def _accents(
    phrase: Phrase, places: list[int], clause: int, rules: MitalkPitch, notes: list[RuleNote] | None
) -> list[tuple[float, float, float]]:
    """Where each accent's rise starts, its peak, and where its fall ends."""
    numbers, lists, syllables = rules.numbers, rules.lists, phrase.syllables
    group_count = 1 + sum(1 for syllable in syllables[:-1] if syllable.boundary)
    first_hz = numbers["first_peak_hz"] - clause * numbers["later_clause_hz"]
    first_hz += group_count * (numbers["per_phrase_hz"] - clause * numbers["later_per_phrase_hz"])
    line_hz = numbers["question_line_hz" if phrase.tune is Tune.YES_NO_QUESTION else "lower_line_hz"]
    whole_room_hz = max(min(first_hz, numbers["highest_peak_hz"]) - line_hz, numbers["least_room_hz"])
    edges = [-1, *places, len(syllables)]
    accents = []
    for order, (place, accent) in enumerate(zip(places, _accent_numbers(phrase, places, rules), strict=True)):
        syllable = syllables[place]
        gap_before, gap_after = place - edges[order] - 1, edges[order + 2] - place - 1
        room_hz = whole_room_hz * (1 - order / len(places))
        if syllable.word.is_emphasized:
            room_hz = whole_room_hz  # emphasis is heard wherever in the phrase it falls
        height = 100 + (accent - numbers["neutral_accent"]) * numbers["prominence_percent"]
        height += lists["peak_by_gap_before_percent"][min(gap_before, 3)] - 100
        height += lists["peak_by_gap_after_percent"][min(gap_after, 3)] - 100
        if _has_voiceless_onset(syllable):
            height += numbers["voiceless_peak_percent"]
        peak_hz = line_hz + room_hz * max(height, 0) / 100
        rise = numbers["rise_percent"] * lists["rise_by_gap_percent"][min(gap_before, 4)] / 100
        rise *= _boundary_factor(syllables[max(edges[order], 0) : place], rules)
        fall = numbers["fall_percent"] * _boundary_factor(syllables[place : edges[order + 2]], rules)
        start_hz = peak_hz - room_hz * rise / 100 if order else min(numbers["first_rise_hz"], peak_hz)
        accents.append((start_hz, peak_hz, peak_hz - room_hz * fall / 100))
        if notes is not None:
            effect = f"peak {peak_hz:.0f}Hz, rise {peak_hz - start_hz:.0f}Hz, fall {room_hz * fall / 100:.0f}Hz"
            notes.append(RuleNote("F0TARG", syllable.vowel, f"accent {accent:g}", effect))
    return accents


def _accent_numbers(phrase: Phrase, places: list[int], rules: MitalkPitch) -> list[float]:
    numbers, syllables = rules.numbers, phrase.syllables
    has_emphasis = any(word.is_emphasized for word in phrase.words)
    said: list[str] = []
    accents = []
    for place in places:
        word = syllables[place].word
        # A function word that has an accent at all is as prominent as a verb.
        accent = rules.accent_numbers[WordClass.VERB if word.is_function_word else word.word_class]
        if (place and syllables[place - 1].word is word) or (
            place + 1 < len(syllables) and syllables[place + 1].word is word
        ):
            accent += numbers["polysyllable"]
        if has_emphasis:
            accent += numbers["emphasized" if word.is_emphasized else "beside_emphasis"]
        spelling = word.text.lower()
        if spelling in said[-_REMEMBERED_WORDS:] and not word.is_emphasized:
            accent += numbers["repeated"]
        said.append(spelling)
        accents.append(accent)
    return accents


def _boundary_factor(syllables: list[Syllable], rules: MitalkPitch) -> float:
    """Rises and falls are larger beside a syntactic boundary, and smaller inside a phrase."""
    strength = max([syllable.boundary for syllable in syllables], default=0)
    if not strength:
        return rules.numbers["inside_phrase_percent"] / 100
    return 1 + min(strength, Boundary.CLAUSE) * rules.numbers["per_boundary_percent"] / 100


def _has_voiceless_onset(syllable: Syllable) -> bool:
    onset = syllable.onset.segments
    return bool(onset) and "voiced" not in onset[-1].phone.features


def _unaccented(from_hz: float, to_hz: float, count: int, rules: MitalkPitch, *, is_steep: bool) -> list[Targets]:
    """Syllables that share a movement: equally, or outside a phrase with the first taking most."""
    if not count:
        return []
    shares = [*rules.lists["valley_percent"][:count], *[0.0] * (count - 3)] if is_steep else [1.0] * count
    total, excursion_hz = sum(shares) or 1.0, rules.numbers["excursion_hz"]
    targets: list[Targets] = []
    level_hz = from_hz
    for share in shares:
        step_hz = (to_hz - from_hz) * share / total
        targets.append(
            (
                level_hz,
                level_hz + step_hz / 3 + excursion_hz / 2,
                level_hz + step_hz * 2 / 3,
                level_hz + step_hz - excursion_hz / 2,
            )
        )
        level_hz += step_hz
    return targets


def _end_tune(phrase: Phrase, targets: list[Targets], highest_hz: float, rules: MitalkPitch) -> None:
    """Reshape the last accent, and add the syllables after it."""
    numbers = rules.numbers
    tail_count = len(phrase.syllables) - len(targets)
    start_hz, peak_hz, _, _ = targets[-1]
    if phrase.tune is Tune.YES_NO_QUESTION:
        end_hz = highest_hz * numbers["question_end_percent"] / 100
        low_hz = min(start_hz, numbers["question_line_hz"])
        turn_hz = (low_hz + end_hz) / 2 if tail_count else end_hz
        targets[-1] = (low_hz, low_hz, (low_hz + turn_hz) / 2, turn_hz)
        step_hz = (end_hz - turn_hz) / (3 * tail_count or 1)
        for steps in range(0, 3 * tail_count, 3):
            level_hz = turn_hz + steps * step_hz
            targets.append((level_hz, level_hz + step_hz, level_hz + 2 * step_hz, level_hz + 3 * step_hz))
        return
    end_hz = numbers["valley_hz" if phrase.tune is Tune.CONTINUATION else "statement_end_hz"]
    turn_hz = (peak_hz + end_hz) / 2 if tail_count else end_hz
    targets[-1] = (start_hz, peak_hz, (peak_hz + turn_hz) / 2, turn_hz)
    targets += _unaccented(turn_hz, end_hz, tail_count, rules, is_steep=True)
    first_hz, second_hz, third_hz, _ = targets[-1]
    if phrase.tune is Tune.CONTINUATION:
        is_marked = phrase.words[-1].punctuation is not Punctuation.NONE
        rise_hz = numbers["punctuation_rise_hz" if is_marked else "continuation_hz"]
        targets[-1] = (first_hz, second_hz, end_hz, end_hz + rise_hz)
    else:
        targets[-1] = (first_hz, second_hz, third_hz, end_hz)
