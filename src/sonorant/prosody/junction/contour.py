"""From an A-tree to a pitch contour: levels, valleys, stress bubbles, the ending, and the effects of segments."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from sonorant.core.junction_trees import STRESS, UNFINISHED, VERIFY, ANode, Reading
from sonorant.core.utterance import Phrase, RuleNote, Segment, Utterance
from sonorant.prosody.focus_pitch import HEARD_SHARE, Place, reachable_st, word_places
from sonorant.prosody.intonation import IntonationRules, Point, lay_pitch, rime_spans
from sonorant.prosody.junction.nuclear_levels import Level, assign_levels, initial_st
from sonorant.prosody.junction_options import IN_HZ, Options, options_of
from sonorant.prosody.lines import interpolate
from sonorant.prosody.tones.contour import FASTEST_ST_PER_S

_STEP_S = 0.01
_TICK_S = 0.001
_CONTINUATION_RISE_S = 0.1
_BUBBLE_CORE = 0.4  # of the voiced rime, if that leaves time for the fall
_LATEST_RISE = 0.1  # of the voiced rime: a question needs all the time there is
_LEADING_BUBBLE = 0.5  # of a bubble, for a stressed word that leads into another
_PLATEAU_BELOW_END_ST = 2.0  # after a rising stress, leaving a last rise for the end
_TAIL_FALL_ST = 1.5  # through the levels after the last stress
_DECLINING_S = 1.5  # a shorter phrase declines less
_EASING = 0.3
_JUMP_TIME_CONSTANTS = 4

Floats = list[float]


class _Nucleus(NamedTuple):
    unit: ANode
    level: Level
    vowel: Segment
    onset_s: float  # where its syllable starts
    start_s: float  # of its voiced rime
    end_s: float
    landing_s: float  # the end of the next syllable's voiced rime if that is in the same word, or else of its own
    is_unfinished: bool

    def at(self, share: float) -> float:
        return self.start_s + share * (self.end_s - self.start_s)


def assign_junction_pitch(utterance: Utterance, rules: IntonationRules) -> None:
    """Fill in `utterance.pitch` from the A-trees of `utterance.readings`."""
    owners = {word: reading for reading in utterance.readings for word in reading.words}
    phrases: dict[Reading, list[Phrase]] = {}
    for phrase in utterance.phrases:
        phrases.setdefault(owners[phrase.words[0]], []).append(phrase)
    contours = (
        points for reading, own in phrases.items() for points in _sentence(reading, own, rules, utterance.notes)
    )
    lay_pitch(utterance, rules, contours)


def _sentence(
    reading: Reading, phrases: list[Phrase], rules: IntonationRules, notes: list[RuleNote] | None
) -> Iterator[list[Point]]:
    """Each phrase's points, in semitones."""
    scale, root = rules.speaker_range, reading.a_tree
    options = _in_semitones(options_of(reading, rules.junction), rules)
    units = {unit.head: unit for unit in root.units()}
    firsts = [next((units[word] for word in phrase.words if word in units), None) for phrase in phrases[1:]]
    levels = assign_levels(root, options, set(filter(None, firsts)))
    unfinished = {node.units()[-1] for node in root.nodes() if UNFINISHED in node.features and node is not root}
    has_stress = any(STRESS in unit.features for unit in units.values())
    initial = initial_st(len(units), options)
    rise = "verify_st" if VERIFY in root.features else "unfinished_st" if UNFINISHED in root.features else ""
    for phrase in phrases:
        spans = rime_spans(phrase)
        spans[-1] = (spans[-1][0], spans[-1][0] + HEARD_SHARE * (spans[-1][1] - spans[-1][0]))
        nuclei = [
            _nucleus(units[word], levels[units[word]], units[word] in unfinished, phrase, place, spans)
            for word, place in word_places(phrase).items()
            if word in units
        ]
        is_last = phrase is phrases[-1]
        shape = _Shape(nuclei, options, initial, rise if is_last else "", is_last, scale)
        step_count = math.ceil((phrase.end_s - _TICK_S - phrase.start_s) / _STEP_S)
        step_s = (phrase.start_s + _STEP_S) - phrase.start_s  # its rounding settles which side of an edge a step falls
        times_s = [*(phrase.start_s + step * step_s for step in range(step_count)), phrase.end_s]
        curve = _through(shape.knots(phrase.start_s, spans[-1][1]), times_s)
        effects, dips = _segment_effects(phrase, times_s, options), _dips(phrase, times_s, rules)
        detail, dip_share = shape.detail, shape.detail * options["dip_percent"] / 100 / scale
        share = options["beside_stress_percent"] / 100 if has_stress and not shape.stresses else 1
        lowest, highest = options["lowest_st"], options["highest_st"]
        if notes is not None:
            notes += _notes(nuclei, rules)
        yield [
            (time_s, scale * min(max(share * (level + detail * effect + dip_share * dip), lowest), highest))
            for time_s, level, effect, dip in zip(times_s, curve, effects, dips, strict=True)
        ]


def _in_semitones(options: Options, rules: IntonationRules) -> Options:
    """Turn any option in Hz into the semitones that this voice's median and range will turn back into it."""
    scale = rules.speaker_range * rules.range_percent / 100
    given = [name for name in IN_HZ if name in options and scale]
    changes = {name[:-2] + "st": 12 * math.log2(options[name] / rules.median_hz) / scale for name in given}
    return {**options, **changes, **({"initial_per_unit_st": 0} if "initial_hz" in given else {})}


def _nucleus(
    unit: ANode, level: Level, is_unfinished: bool, phrase: Phrase, place: Place, spans: list[Point]
) -> _Nucleus:
    syllables = phrase.syllables
    landing_s = spans[min(place.main + 1, place.end - 1)][1]
    onset_s = syllables[place.main].start_s
    return _Nucleus(unit, level, syllables[place.main].vowel, onset_s, *spans[place.main], landing_s, is_unfinished)


class _Shape:
    """The turning points of one phrase."""

    def __init__(
        self, nuclei: list[_Nucleus], options: Options, initial: float, rise: str, is_last: bool, scale: float
    ) -> None:
        self._nuclei, self._options, self._initial, self._is_last = nuclei, options, initial, is_last
        self.stresses = [number for number, nucleus in enumerate(nuclei) if STRESS in nucleus.unit.features]
        self._rise_st = options[rise] if rise else None
        self.detail = options["subordinate_percent"] / 100 if self.stresses else 1.0
        self._scale = scale
        self._knots: list[Point] = []

    def knots(self, start_s: float, end_s: float) -> list[Point]:
        if not self._nuclei:  # a speaker may pause anywhere
            return [(start_s, self._options["continuation_st"])]
        for number, nucleus in enumerate(self._nuclei):
            if number in self.stresses:
                self._add_bubble(number, nucleus, start_s, end_s)
            else:
                self._add_level(number, nucleus, start_s)
        self._add_ending(end_s)
        return self._knots

    def _add_level(self, number: int, nucleus: _Nucleus, start_s: float) -> None:
        options, first_s = self._options, self._nuclei[0].start_s
        way = (nucleus.start_s - first_s) / max(self._nuclei[-1].end_s - first_s, _DECLINING_S)
        level = nucleus.level.st - options["declination_st"] * way
        core = options["core_percent"] / 100
        if self.stresses and number > self.stresses[-1]:
            if self._rise_st is not None or self._nuclei[self.stresses[-1]].is_unfinished:
                return  # the pitch stays up
            way = self._is_last * (number - self.stresses[-1]) / (len(self._nuclei) - 1 - self.stresses[-1])
            level = min(level, options["after_stress_st"] - way * _TAIL_FALL_ST)
            core = options["last_core_percent"] / 100
        elif self.stresses:
            level = min(level, options["before_stress_st"])
        elif number + 1 == len(self._nuclei):
            core = options["last_core_percent"] / 100
            level = level + options["last_accent_st"] if self._rise_st is None else options["question_low_st"]
            core = core if self._rise_st is None else min(core, _LATEST_RISE)
        self._approach(nucleus.at(core), level, start_s)

    def _add_bubble(self, number: int, nucleus: _Nucleus, start_s: float, end_s: float) -> None:
        options = self._options
        base, seconds = max(nucleus.level.st, self._initial), nucleus.landing_s - nucleus.start_s
        if number + 1 in self.stresses and not nucleus.is_unfinished:
            self._approach(nucleus.at(0.6), base + _LEADING_BUBBLE * options["bubble_st"] - 1, start_s)
            return
        if nucleus.is_unfinished or (self._rise_st is not None and number == self.stresses[-1]):
            top = options["unfinished_st"] if self._rise_st is None else self._rise_st
            is_followed = number + 1 < len(self._nuclei) or nucleus.is_unfinished
            top -= _PLATEAU_BELOW_END_ST * is_followed
            size = reachable_st(top - options["question_low_st"] + 1, seconds, self._scale)
            self._approach(nucleus.start_s, top - size, start_s, has_valley=False)
            self._add(nucleus.landing_s, top)
            return
        is_ending = self._is_last and nucleus.landing_s == end_s
        low = options["final_st"] if is_ending else min(nucleus.level.st, options["after_stress_st"])
        if number != self.stresses[-1]:  # the last stress has the deepest fall
            low = max(low, min(nucleus.level.st, 0))
        size = reachable_st(base + options["bubble_st"] - low, seconds, self._scale)
        foot = min(nucleus.level.st, options["before_stress_st"], low + size)
        self._approach(nucleus.onset_s, foot - self.detail * 2, start_s, has_valley=False)
        latest_s = nucleus.landing_s - size * self._scale / FASTEST_ST_PER_S
        self._add(max(min(nucleus.at(_BUBBLE_CORE), latest_s), nucleus.start_s), low + size)
        self._add(nucleus.landing_s, low)

    def _approach(self, time_s: float, level: float, start_s: float, *, has_valley: bool = True) -> None:
        """Reach a level from the start of the phrase, or through a valley that deepens with the distance."""
        options = self._options
        if not self._knots:
            self._add(start_s, level + self.detail * options["lead_in_st"] * has_valley)
        elif has_valley:
            from_s, from_st = self._knots[-1]
            place = options["valley_place_percent"] / 100
            depth = min(options["valley_st_per_s"] * (time_s - from_s), options["deepest_valley_st"])
            self._add(from_s + place * (time_s - from_s), from_st + place * (level - from_st) - self.detail * depth)
        self._add(time_s, level)

    def _add_ending(self, end_s: float) -> None:
        """Most of a fall or a rise comes soon after the last nucleus, however long the tail."""
        options = self._options
        from_s, from_st = self._knots[-1]
        turn_s = from_s + options["fall_ms"] / 1000
        goes_on = not self._is_last
        if goes_on and self.stresses and self._nuclei[self.stresses[-1]].is_unfinished:
            return
        if self._rise_st is not None:
            to_st = self._rise_st
        elif goes_on:
            to_st = min(options["continuation_st"], from_st)
            end_s -= min(_CONTINUATION_RISE_S, max(end_s - from_s, 0) / 3)
        else:
            to_st = options["final_st"]
            if self.stresses and self.stresses[-1] < len(self._nuclei) - 1:  # the tail may lie lower than that already
                to_st = min(to_st, from_st - _TAIL_FALL_ST)
        if end_s - from_s < _STEP_S:  # a bubble has taken all the time there is
            self._knots[-1] = (from_s, to_st)
            return
        if end_s > turn_s + options["fall_ms"] / 2000 and not self.stresses:
            self._add(turn_s, from_st + (to_st - from_st) * options["fall_percent"] / 100)
        self._add(end_s, to_st)
        if goes_on:
            self._add(end_s + _CONTINUATION_RISE_S, to_st + options["continuation_rise_st"])

    def _add(self, time_s: float, level: float) -> None:
        self._knots.append((max(time_s, self._knots[-1][0] + _TICK_S) if self._knots else time_s, level))


def _through(knots: list[Point], times_s: Floats) -> Floats:
    """A curve that slows toward each knot: between straight lines and half cosines."""
    knot_s, knot_st = zip(*knots, strict=True)
    numbers = range(len(knots))
    eased = [
        position + _EASING * (position // 1 + (1 - math.cos(math.pi * (position % 1))) / 2 - position)
        for position in interpolate(times_s, knot_s, numbers)
    ]
    return interpolate(eased, numbers, knot_st)


def _segment_effects(phrase: Phrase, times_s: Floats, options: Options) -> Floats:
    """Vowels' intrinsic pitch, and the discontinuity after a stop or a voiceless fricative."""
    vowels = [syllable.vowel for syllable in phrase.syllables]
    heights = [
        options["close_vowel_st"] * ("close" in vowel.phone.features)
        + options["open_vowel_st"] * ("open" in vowel.phone.features)
        for vowel in vowels
    ]
    effects = interpolate(times_s, [(vowel.start_s + vowel.end_s) / 2 for vowel in vowels], heights)
    settle_s = options["settle_ms"] / 1000
    for segment, following in zip(phrase.segments, phrase.segments[1:], strict=False):
        features = segment.phone.features
        if "obstruent" not in features or "sonorant" not in following.phone.features:
            continue
        if segment.phone.has_release:
            jump = options["voiced_stop_st" if "voiced" in features else "voiceless_stop_st"]
        else:
            jump = 0 if "voiced" in features else options["voiceless_fricative_st"]
        from_s = segment.release_s if segment.phone.has_release else segment.start_s
        until_s = segment.end_s + _JUMP_TIME_CONSTANTS * settle_s
        for place in range(bisect_left(times_s, from_s), bisect_left(times_s, until_s)):
            effects[place] += jump * math.exp(min(segment.end_s - times_s[place], 0) / settle_s)
    return effects


def _dips(phrase: Phrase, times_s: Floats, rules: IntonationRules) -> Floats:
    corners = [(phrase.start_s, 0.0)]
    for segment in phrase.segments:
        if dip := rules.dip_st.get(segment.phone):
            corners += ((segment.start_s, 0), ((segment.start_s + segment.release_s) / 2, dip), (segment.release_s, 0))
    return interpolate(times_s, [time_s for time_s, _ in corners], [dip for _, dip in corners])


def _notes(nuclei: list[_Nucleus], rules: IntonationRules) -> Iterator[RuleNote]:
    for nucleus in nuclei:
        hz = rules.median_hz * 2 ** (nucleus.level.st * rules.speaker_range * rules.range_percent / 1200)
        bubble = ", with a stress bubble" * (STRESS in nucleus.unit.features)
        yield RuleNote("F0TARG", nucleus.vowel, nucleus.level.rule, f"level {hz:.0f}Hz{bubble}")
