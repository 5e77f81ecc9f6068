"""Runs rules over the prosodic tree, from the root down. At one node they run as if at the same moment."""

import math
from collections import defaultdict

import numpy as np

from sonorant.core.hl import HL, HL_COLUMN, HLTracks, Speaker
from sonorant.core.ipa import english_like, is_within_english
from sonorant.core.tracks import ControlPoint
from sonorant.core.utterance import Utterance
from sonorant.phonetics.articulation.expressions import AbsentError, Number, RuleError, Scope
from sonorant.phonetics.articulation.given_tracks import FRAME_MS, Measures
from sonorant.phonetics.articulation.points import Ramp, Stated, control_point, settle, with_ramps, within
from sonorant.phonetics.articulation.rule_file import Copy, If, Let, Reject, Rule, Rules, Set, Statement
from sonorant.phonetics.articulation.sites import Site, build_sites

_SET_POINT_REACH_MS = 1.0  # a copied value this near gives way


def articulate(
    utterance: Utterance, rules: Rules, speaker: Speaker, measures: Measures, *, is_recording: bool, start_s: float = 0
) -> HLTracks:
    """The HL tracks of a timed utterance, on a time axis that begins at `start_s`."""
    run = _Run(rules, speaker, measures)
    root = build_sites(utterance, is_recording=is_recording)
    with np.errstate(all="ignore"):
        run.visit(root, {})
    points = {parameter.name: run.points(parameter.name, root.stop, start_s) for parameter in HL}
    if not any(points.values()):
        rest = Stated(0, speaker.rest_values()[HL_COLUMN["ps"]], "", "the speaker")
        points["ps"] = [control_point(point, start_s) for point in within([rest], root.stop)]
    return HLTracks.from_points(points, speaker)


class _Run:
    def __init__(self, rules: Rules, speaker: Speaker, measures: Measures) -> None:
        self._rules_at: dict[str, list[Rule]] = defaultdict(list)
        for rule in rules:
            for kind in rule.kinds:
                self._rules_at[kind].append(rule)
        self._constants, self._measures = speaker.numbers, measures
        self._stated: dict[str, list[Stated]] = defaultdict(list)
        # By parameter and frame, the rule and its label. Of several, the first by name is kept.
        self._copied: dict[str, dict[int, tuple[str, str]]] = defaultdict(dict)
        self._rejected: dict[str, dict[int, tuple[str, str]]] = defaultdict(dict)

    def visit(self, site: Site, inherited: dict[str, float]) -> None:
        handed_down: dict[str, tuple[float, str]] = {}
        for rule in self._rules_at[site.kind]:
            scope = Scope(site, dict(inherited) if rule.variables else inherited, self._constants, self._measures)
            own: dict[str, tuple[float, str]] = {}
            self._run(rule.body, rule, scope, own)
            for name, (value, label) in own.items() if site.children else ():
                other_value, other_label = handed_down.setdefault(name, (value, label))
                if other_value != value:
                    labels = " and ".join(sorted((label, other_label)))
                    raise RuleError(f"two rules conflict: {labels} give {name} different values in the {site}")
        variables = inherited | {name: value for name, (value, _) in handed_down.items()} if handed_down else inherited
        for child in site.children:
            if child.parent is site:
                self.visit(child, variables)

    def _run(self, body: list[Statement], rule: Rule, scope: Scope, own: dict[str, tuple[float, str]]) -> None:
        for statement in body:
            line = statement.line
            try:
                if isinstance(statement, If):
                    for line, test, branch in statement.branches:  # noqa: B007
                        if test is None or test(scope):
                            self._run(branch, rule, scope, own)
                            break
                elif isinstance(statement, Set):
                    self._set(statement, rule, scope)
                elif isinstance(statement, Let):
                    value = scope.variables[statement.variable] = _finite(statement.value, scope)
                    own[statement.variable] = value, rule.label(line)
                else:
                    self._mark_frames(statement, rule, scope)
            except AbsentError as error:
                raise RuleError(f"{rule.label(line)}: {error} has no value for the {scope.site}") from None
            except ZeroDivisionError:
                raise RuleError(f"{rule.label(line)}: it divides by 0 for the {scope.site}") from None
            except (ValueError, OverflowError) as error:
                raise RuleError(f"{rule.label(line)}: {error}, for the {scope.site}") from None

    def _set(self, statement: Set, rule: Rule, scope: Scope) -> None:
        parameter = HL[HL_COLUMN[statement.parameter]]

        def value_of(number: Number) -> float:
            if not parameter.low <= (value := number(scope)) <= parameter.high:
                raise ValueError(f"{parameter.name} runs from {parameter.low:g} to {parameter.high:g}, not {value:g}")
            return float(value)

        def ramp_of(numbers: tuple[Number, Number] | None) -> Ramp | None:
            if numbers is None:
                return None
            if (slope := _finite(numbers[1], scope)) < 1e-6:
                raise ValueError(f"a slope must be above 0, not {slope:g}")
            return Ramp(value_of(numbers[0]), slope)

        ramps = ramp_of(statement.approach), ramp_of(statement.departure)
        ms, label = _finite(statement.time, scope), rule.label(statement.line)
        self._stated[parameter.name].append(Stated(ms, value_of(statement.value), rule.name, label, *ramps))

    def _mark_frames(self, statement: Copy | Reject, rule: Rule, scope: Scope) -> None:
        span_ms = (scope.site.start, scope.site.stop)
        if isinstance(statement, Copy) and statement.span:
            span_ms = _finite(statement.span[0], scope), _finite(statement.span[1], scope)
        span = self._measures.span(*span_ms)
        frames = np.arange(span.start, span.stop)
        if isinstance(statement, Reject):
            try:
                frames = frames[np.broadcast_to(statement.is_wrong(scope), frames.shape)]
            except AbsentError:
                return
        mark = rule.name, rule.label(statement.line)
        for name in statement.parameters:
            if name in self._measures.frames:
                marks = (self._copied if isinstance(statement, Copy) else self._rejected)[name]
                for frame in frames.tolist():
                    marks[frame] = min(marks.get(frame, mark), mark)

    def points(self, name: str, end_ms: float, start_s: float) -> list[ControlPoint]:
        """A measured value that a rule rejects is listed as covered."""
        stated = settle(name, self._stated[name])
        refused: list[Stated] = []
        if copied := self._copied[name]:
            parameter, rejected = HL[HL_COLUMN[name]], self._rejected[name]
            decimals = {"f0": 1, "ap": 2, "ps": 2}.get(name, 0)
            values = self._measures.frames[name].clip(parameter.low, parameter.high).round(decimals).tolist()
            taken = {
                frame for point in stated
                if abs((frame := round(point.ms / FRAME_MS)) * FRAME_MS - point.ms) < _SET_POINT_REACH_MS
            }  # fmt: skip
            for frame in copied.keys() - taken:
                point = Stated(frame * FRAME_MS, values[frame], *rejected.get(frame, copied[frame]))
                (refused if frame in rejected else stated).append(point)
            stated.sort(key=lambda point: round(point.ms, 6))
        laid = [control_point(point, start_s) for point in within(with_ramps(stated), end_ms)] if stated else []
        laid += [control_point(point, start_s, is_covered=True) for point in refused]
        return sorted(laid, key=lambda point: point.time)


def _finite(number: Number, scope: Scope) -> float:
    if not math.isfinite(value := float(number(scope))):
        raise ValueError("a number is too large")
    return value


def unruled_sounds(utterance: Utterance) -> list[str]:
    """A warning, if any consonant is one that articulation rules can know only as the nearest English one."""
    phones = dict.fromkeys(segment.phone for segment in utterance.segments)
    made = [f"[{phone.symbol}] as {english_like(phone).symbol}" for phone in phones if not is_within_english(phone)]
    return [f"articulation rules know only English consonants, and make {', '.join(made[:12])}"] if made else []
