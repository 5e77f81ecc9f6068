"""From responses to tables. Means and t-tests take each listener's own mean as one observation."""

from __future__ import annotations

import math
import os
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, median, stdev
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from sonorant.experiments import statistics
from sonorant.experiments.design import PAIR_CHOICES, Design, Part, Stimulus
from sonorant.experiments.orders import Trial
from sonorant.experiments.scoring import score

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = dict[str, Any]
Tables = dict[str, list[Row]]
Key = TypeVar("Key", bound=Hashable)

SIGNIFICANCE = 0.05
_MOST_COMPARED = 12  # conditions


class Response(NamedTuple):
    listener: str
    trial: Trial
    text: str
    rt_ms: float | None

    @property
    def stimulus(self) -> Stimulus:
        return self.trial.stimuli[0]


@dataclass(frozen=True, slots=True)
class Results:
    """`tables[part][table]` is a list of rows, of values that JSON can hold. Printing shows them all."""

    title: str
    listeners: int
    responses: int
    tables: dict[str, Tables]

    def __str__(self) -> str:
        lines = [f"{self.title}: {self.responses} responses from {self.listeners} listeners"]
        for part, tables in self.tables.items():
            for name, rows in tables.items():
                lines += (
                    "",
                    f"{part}: {name.replace('_', ' ')}",
                    *_printed(_as_matrix(rows) if name == "confusions" else rows),
                )
        return "\n".join(lines)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Means, votes, confusion matrices and psychometric curves."""
        from sonorant.experiments.charts import plot_results

        return plot_results(self.title, self.tables, path)


def analyze(design: Design, responses: list[Response]) -> Results:
    by_part = _grouped(responses, lambda response: response.trial.part)
    tables = {}
    for part in design.parts:
        # A blank is a missing answer, except that a listener may have made out no word.
        own = [response for response in by_part.get(part.name, []) if response.text or part.task == "transcription"]
        found = _ANALYSES[part.task](part, own) | {"response_times": _response_times(own)}
        tables[part.name] = {name: list(map(_finite, rows)) for name, rows in found.items() if rows}
    return Results(design.title, len({response.listener for response in responses}), len(responses), tables)


def _grouped(responses: Iterable[Response], key: Callable[[Response], Key]) -> dict[Key, list[Response]]:
    groups: dict[Key, list[Response]] = defaultdict(list)
    for response in responses:
        groups[key(response)].append(response)
    return dict(groups)


def _finite(row: Row) -> Row:
    return {key: None if isinstance(value, float) and not math.isfinite(value) else value for key, value in row.items()}


def _conditions(part: Part) -> Callable[[Stimulus], str]:
    """Where a rating names no conditions, each stimulus is one."""
    if part.task != "rating" or any(play[0].condition for play in part.plays):
        return lambda stimulus: stimulus.condition or "all"
    return lambda stimulus: stimulus.item if stimulus.step is None else f"{stimulus.item} {stimulus.step:g}"


def _means(part: Part, scored: Iterable[tuple[Response, float | None]]) -> Tables:
    condition_of = _conditions(part)
    values: dict[str, dict[str, list[float]]] = {condition_of(play[0]): defaultdict(list) for play in part.plays}
    for response, value in scored:
        if value is not None:
            values[condition_of(response.stimulus)][response.listener].append(value)
    means = {name: {who: fmean(own) for who, own in group.items()} for name, group in values.items() if group}
    rows = [
        {
            "condition": name,
            "listeners": len(own),
            "responses": sum(map(len, values[name].values())),
            "mean": fmean(own.values()),
            "sd": stdev(own.values()) if len(own) > 1 else math.nan,
            "ci95": statistics.interval_95(list(own.values())),
        }
        for name, own in means.items()
    ]
    comparisons = []
    for first, second in combinations(means if len(means) <= _MOST_COMPARED else (), 2):
        pairs = [(mean, means[second][who]) for who, mean in means[first].items() if who in means[second]]
        if pairs:
            t = statistics.paired_t(*zip(*pairs, strict=True))
            higher, lower = (sum(sign * (a - b) > 1e-12 for a, b in pairs) for sign in (1, -1))
            comparisons.append(
                {"first": first, "second": second, "difference": fmean(a - b for a, b in pairs)}
                | {"t": t.statistic, "df": t.df, "p": t.p}
                | {"higher": higher, "lower": lower, "sign_p": statistics.sign_test(higher, lower)}
            )
    return {"means": rows, "comparisons": comparisons}


def _ratings(part: Part, responses: list[Response]) -> Tables:
    return _means(part, ((response, float(response.text)) for response in responses))


def _scores(part: Part, responses: list[Response]) -> Tables:
    return _means(part, ((response, score(response.trial, response.text)) for response in responses))


def _winner(response: Response) -> str:
    return response.trial.stimuli[PAIR_CHOICES.index(response.text)].condition


def _pairs(part: Part, responses: list[Response]) -> Tables:
    names = list(dict.fromkeys(stimulus.condition for play in part.plays for stimulus in play))
    wins = Counter(map(_winner, responses))
    heard = Counter(stimulus.condition for response in responses for stimulus in response.trial.stimuli)
    votes = [{"condition": name, "votes": wins[name], "of": heard[name]} for name in names if heard[name]]
    by_pair = _grouped(responses, lambda response: frozenset(s.condition for s in response.trial.stimuli))
    preferences, consistency = [], []
    for first, second in combinations(names, 2):
        if not (own := by_pair.get(frozenset((first, second)))):
            continue
        counts = Counter(map(_winner, own))
        by_listener = [Counter(map(_winner, group)) for group in _grouped(own, lambda r: r.listener).values()]
        for_first, for_second = (sum(sign * (c[first] - c[second]) > 0 for c in by_listener) for sign in (1, -1))
        preferences.append(
            {"first": first, "second": second, "first_votes": counts[first], "second_votes": counts[second]}
            | {"first_listeners": for_first, "second_listeners": for_second}
            | {"sign_p": statistics.sign_test(for_first, for_second)}
        )
        for item, of_item in sorted(_grouped(own, lambda response: response.stimulus.item).items()):
            # The paper's test: a listener who has a preference keeps to it when the pair is reversed.
            twice = [g for g in _grouped(of_item, lambda r: (r.listener, r.trial.repeat)).values() if len(g) == 2]
            changed = sum(_winner(a) != _winner(b) for a, b in twice)
            p = statistics.sign_test(changed, len(twice) - changed)
            if twice:
                consistency.append(
                    {"item": item, "first": first, "second": second, "heard_both_ways": len(twice), "changed": changed}
                    | {"sign_p": p, "consistent": p < SIGNIFICANCE and 2 * changed < len(twice)}
                )
    return {"votes": votes, "preferences": preferences, "consistency": consistency}


def _identifications(part: Part, responses: list[Response]) -> Tables:
    return _scores(part, responses) | _confusions(part, responses) | _curves(responses)


def _confusions(part: Part, responses: list[Response]) -> Tables:
    """A matrix for each set of choices and each condition."""
    tables: Tables = {"confusions": [], "transmission": [], "matrices": []}
    choice_sets = list(dict.fromkeys(play[0].choices for play in part.plays if play[0].answer))
    groups = _grouped((r for r in responses if r.stimulus.answer), lambda r: (r.stimulus.choices, r.stimulus.condition))
    for (choices, condition), own in sorted(
        groups.items(), key=lambda group: (choice_sets.index(group[0][0]), group[0][1])
    ):
        where = {"matrix": choice_sets.index(choices) + 1, "condition": condition}
        counts = Counter((response.stimulus.answer, response.text) for response in own)
        matrix = {sent: [counts[sent, heard] for heard in choices] for sent in choices}
        for sent, row in matrix.items():
            if total := sum(row):
                tables["confusions"] += ({**where, "sent": sent, "heard": h, "count": counts[sent, h]} for h in choices)
                correct = counts[sent, sent]
                test = statistics.chi_square(correct, total)
                tables["transmission"].append(
                    {**where, "sent": sent, "correct": correct, "of": total, "chi_square": test.statistic, "p": test.p}
                    | {"transmitted": test.p < SIGNIFICANCE and 2 * correct > total}
                    | {"chance_p": statistics.chi_square(correct, total, 1 / len(choices)).p}
                )
        whole = statistics.independence(list(matrix.values()))
        tables["matrices"].append({**where, "chi_square": whole.statistic, "df": whole.df, "p": whole.p})
    # Stimuli with neither an answer nor a step have only their counts to show.
    plain = Counter((r.stimulus.file, r.text) for r in responses if not r.stimulus.answer and r.stimulus.step is None)
    tables["counts"] = [
        {"file": file, "heard": heard, "count": count} for (file, heard), count in sorted(plain.items())
    ]
    return tables


def _curves(responses: list[Response]) -> Tables:
    """The share of the last choice at each step of each continuum."""
    tables: Tables = {"steps": [], "boundaries": [], "listener_boundaries": []}
    stepped = (response for response in responses if response.stimulus.step is not None)
    for (item, condition, choices), own in sorted(
        _grouped(stepped, lambda r: (r.stimulus.item, r.stimulus.condition, r.stimulus.choices)).items()
    ):
        where = {"item": item, "condition": condition, "choice": choices[-1]}
        counted = _count_steps(own)
        tables["steps"] += ({**where, "step": step, "chosen": n, "of": of, "share": n / of} for step, n, of in counted)
        tables["boundaries"].append(where | _fit(counted)._asdict())
        for listener, group in _grouped(own, lambda response: response.listener).items():
            tables["listener_boundaries"].append({"listener": listener} | where | _fit(_count_steps(group))._asdict())
    return tables


def _count_steps(responses: list[Response]) -> list[tuple[float, int, int]]:
    by_step = _grouped(responses, lambda response: response.stimulus.step or 0.0)
    return [(step, sum(r.text == r.trial.choices[-1] for r in own), len(own)) for step, own in sorted(by_step.items())]


def _fit(counted: list[tuple[float, int, int]]) -> statistics.Curve:
    return statistics.fit_psychometric(*zip(*counted, strict=True))


def _response_times(responses: list[Response]) -> list[Row]:
    timed = _grouped((r for r in responses if r.rt_ms is not None), lambda r: r.stimulus.condition or "all")
    return [
        {"condition": name, "responses": len(own), "median_ms": median(r.rt_ms or 0.0 for r in own)}
        for name, own in sorted(timed.items())
    ]


_ANALYSES = {"rating": _ratings, "pair": _pairs, "identification": _identifications, "transcription": _scores}


def _as_matrix(rows: list[Row]) -> list[Row]:
    """A line for each thing sent, with a count for each choice in turn."""
    lines: dict[tuple[int, str, str], list[Row]] = defaultdict(list)
    for row in rows:
        lines[row["matrix"], row["condition"], row["sent"]].append(row)
    return [
        {"matrix": matrix, "condition": condition, "sent": sent}
        | {"heard": " | ".join(f"{cell['heard']} {cell['count']:3}" for cell in cells)}
        for (matrix, condition, sent), cells in lines.items()
    ]


def _printed(rows: list[Row]) -> Iterator[str]:
    names = [name for name in rows[0] if any(row[name] != "" for row in rows)]
    cells = [[name.replace("_", " ") for name in names], *([_cell(name, row[name]) for name in names] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligned = ["<" if isinstance(rows[0][name], str) else ">" for name in names]
    for line in cells:
        yield "  " + "  ".join(f"{c:{a}{w}}" for c, a, w in zip(line, aligned, widths, strict=True)).rstrip()


def _cell(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if name == "p" or name.endswith("_p"):
            return "<0.001" if value < 0.001 else f"{value:.3f}"
        return f"{value:g}" if name == "step" else f"{value:.0f}" if name.endswith("_ms") else f"{value:.2f}"
    return "-" if value is None else str(value)
