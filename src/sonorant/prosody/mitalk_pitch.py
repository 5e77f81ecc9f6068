"""F0TARG: O'Shaughnessy's algorithm as MITalk has it, giving four targets in Hz for each syllable."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from sonorant.core.utterance import Phrase, RuleNote, Tune
from sonorant.core.words import FUNCTION_CLASSES, Boundary, Punctuation, WordClass

if TYPE_CHECKING:
    from sonorant.core.toml_tables import Table

Targets = tuple[float, float, float, float]
"""At the start of the vowel, a third and two thirds of the way through the voiced rime, and at its end."""

_Accent = tuple[float, float, float, float]  # where its rise starts, its vowel starts, it peaks, and its fall ends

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
_NOUN_PHRASE, _CLAUSE = int(Boundary.NOUN_PHRASE), int(Boundary.CLAUSE)
_LATER_CLAUSES = 2  # after this many, a clause starts no lower
_REMEMBERED_WORDS = 40  # how far back a word counts as repeated


class MitalkPitch(NamedTuple):
    numbers: Mapping[str, float]
    lists: Mapping[str, tuple[float, ...]]
    accent_numbers: Mapping[WordClass, float]

    @classmethod
    def read(cls, table: "Table", accents: "Table") -> "MitalkPitch":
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
    # The strongest boundary before the first accent, and from each accent up to the next.
    places: list[int] = []
    strengths, group_count = [0], 1
    for place, syllable in enumerate(syllables):
        if syllable.is_accented or (not places and syllable is syllables[-1]):
            places.append(place)
            strengths.append(0)
        if syllable.boundary:
            strengths[-1] = max(strengths[-1], syllable.boundary)
            group_count += syllable is not syllables[-1]
    accents = _accents(phrase, places, strengths, _room_hz(phrase, clause, group_count, numbers), rules, notes)
    targets: list[Targets] = []
    level_hz = numbers["first_rise_hz"]
    for order, accent in enumerate(accents):
        if count := places[order] - len(targets):
            if order and strengths[order] >= _NOUN_PHRASE:
                targets += _unaccented(level_hz, min(numbers["valley_hz"], level_hz), count, rules, is_steep=True)
            else:
                targets += _unaccented(level_hz, accent[0], count, rules, is_steep=False)
        _, first_hz, peak_hz, level_hz = accent
        targets.append((first_hz, peak_hz, (peak_hz + level_hz) / 2, level_hz))
    _end_tune(phrase, targets, accents, rules)
    if max(strengths) >= _CLAUSE:
        for place, syllable in enumerate(syllables[:-1]):
            if syllable.boundary >= _CLAUSE:
                targets[place] = (*targets[place][:3], targets[place][2] + numbers["continuation_hz"])
    return targets


def _room_hz(phrase: Phrase, clause: int, group_count: int, numbers: Mapping[str, float]) -> tuple[float, float]:
    """The line that the peaks fall toward, and how far above it the first stands."""
    clause = min(clause, _LATER_CLAUSES)
    first_hz = numbers["first_peak_hz"] - clause * numbers["later_clause_hz"]
    first_hz += group_count * (numbers["per_phrase_hz"] - clause * numbers["later_per_phrase_hz"])
    line_hz = numbers["question_line_hz" if phrase.tune is Tune.YES_NO_QUESTION else "lower_line_hz"]
    return line_hz, max(min(first_hz, numbers["highest_peak_hz"]) - line_hz, numbers["least_room_hz"])


def _accents(
    phrase: Phrase,
    places: list[int],
    strengths: list[int],
    room: tuple[float, float],
    rules: MitalkPitch,
    notes: list[RuleNote] | None,
) -> list[_Accent]:
    numbers, lists, syllables = rules.numbers, rules.lists, phrase.syllables
    by_gap_before, by_gap_after = lists["peak_by_gap_before_percent"], lists["peak_by_gap_after_percent"]
    rise_by_gap = lists["rise_by_gap_percent"]
    line_hz, whole_room_hz = room
    # Rises and falls are larger beside a syntactic boundary, and smaller inside a phrase.
    inside, per_boundary = numbers["inside_phrase_percent"] / 100, numbers["per_boundary_percent"] / 100
    factors = [1 + min(strength, _CLAUSE) * per_boundary if strength else inside for strength in strengths]
    edges = [-1, *places, len(syllables)]
    accents = []
    for order, accent in enumerate(_accent_numbers(phrase, places, rules)):
        place = places[order]
        vowel, onset = syllables[place].rime.nucleus.segment, syllables[place].onset.segments
        gap_before, gap_after = place - edges[order] - 1, edges[order + 2] - place - 1
        # Emphasis is heard wherever in the phrase it falls.
        room_hz = whole_room_hz if vowel.word.is_emphasized else whole_room_hz * (1 - order / len(places))
        height = (accent - numbers["neutral_accent"]) * numbers["prominence_percent"] - 100.0
        height += by_gap_before[gap_before if gap_before < 3 else 3] + by_gap_after[gap_after if gap_after < 3 else 3]
        if onset and "voiced" not in onset[-1].phone.features:
            height += numbers["voiceless_peak_percent"]
            early = numbers["voiceless_early_percent"]
        else:
            early = numbers["voiced_early_percent"]
        peak_hz = line_hz + room_hz * height / 100.0 if height > 0.0 else line_hz
        if order:
            rise = numbers["rise_percent"] * rise_by_gap[gap_before if gap_before < 4 else 4] / 100.0 * factors[order]
            start_hz = peak_hz - room_hz * rise / 100.0
        else:
            start_hz = min(numbers["first_rise_hz"], peak_hz)
        fall_hz = room_hz * (numbers["fall_percent"] * factors[order + 1]) / 100.0
        accents.append((start_hz, start_hz + (peak_hz - start_hz) * early / 100.0, peak_hz, peak_hz - fall_hz))
        if notes is not None:
            effect = f"peak {peak_hz:.0f}Hz, rise {peak_hz - start_hz:.0f}Hz, fall {fall_hz:.0f}Hz"
            notes.append(RuleNote("F0TARG", vowel, f"accent {accent:g}", effect))
    return accents


def _accent_numbers(phrase: Phrase, places: list[int], rules: MitalkPitch) -> list[float]:
    numbers, by_class = rules.numbers, rules.accent_numbers
    words = [syllable.rime.nucleus.segment.word for syllable in phrase.syllables]
    has_emphasis = any([word.is_emphasized for word in phrase.words])  # noqa: C419
    last_said: dict[str, int] = {}
    accents = []
    for order, place in enumerate(places):
        word = words[place]
        # A function word that has an accent at all is as prominent as a verb.
        accent = by_class[WordClass.VERB if word.word_class in FUNCTION_CLASSES else word.word_class]
        if (place and words[place - 1] is word) or (place + 1 < len(words) and words[place + 1] is word):
            accent += numbers["polysyllable"]
        if has_emphasis:
            accent += numbers["emphasized" if word.is_emphasized else "beside_emphasis"]
        spelling = word.text.lower()
        if spelling in last_said and order - last_said[spelling] <= _REMEMBERED_WORDS and not word.is_emphasized:
            accent += numbers["repeated"]
        last_said[spelling] = order
        accents.append(accent)
    return accents


def _unaccented(from_hz: float, to_hz: float, count: int, rules: MitalkPitch, *, is_steep: bool) -> list[Targets]:
    """Syllables that share a movement: equally, or outside a phrase with the first taking most."""
    shares = rules.lists["valley_percent"][:count] + (0.0,) * (count - 3) if is_steep else (1.0,) * count
    hz_per_share, swing_hz = (to_hz - from_hz) / (sum(shares) or 1.0), rules.numbers["excursion_hz"] / 2.0
    targets: list[Targets] = []
    level_hz = from_hz
    for share in shares:
        step_hz = hz_per_share * share
        end_hz = level_hz + step_hz
        targets.append((level_hz, level_hz + step_hz / 3.0 + swing_hz, end_hz - step_hz / 3.0, end_hz - swing_hz))
        level_hz = end_hz
    return targets


def _end_tune(phrase: Phrase, targets: list[Targets], accents: list[_Accent], rules: MitalkPitch) -> None:
    """Reshape the last accent, and add the syllables after it."""
    numbers = rules.numbers
    tail_count = len(phrase.syllables) - len(targets)
    start_hz, peak_hz, _, _ = targets[-1]
    if phrase.tune is Tune.YES_NO_QUESTION:
        end_hz = max(peak_hz for _, _, peak_hz, _ in accents) * numbers["question_end_percent"] / 100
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
    if tail_count:
        targets += _unaccented(turn_hz, end_hz, tail_count, rules, is_steep=True)
    first_hz, second_hz, third_hz, _ = targets[-1]
    if phrase.tune is Tune.CONTINUATION:
        is_marked = phrase.words[-1].punctuation is not Punctuation.NONE
        rise_hz = numbers["punctuation_rise_hz" if is_marked else "continuation_hz"]
        targets[-1] = (first_hz, second_hz, end_hz, end_hz + rise_hz)
    else:
        targets[-1] = (first_hz, second_hz, third_hz, end_hz)
