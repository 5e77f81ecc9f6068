"""Charts of an experiment's results."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from sonorant.core.errors import SonorantError
from sonorant.experiments.statistics import logistic
from sonorant.plots import canvas
from sonorant.plots.canvas import BLUE, FAINT, INK, RULE, SMALL, FilePath, dress, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Row = dict[str, Any]
MOST_CHARTS = 24


def plot_results(title: str, tables: dict[str, dict[str, list[Row]]], path: FilePath | None) -> Figure:
    charts = [chart for part, own in tables.items() for chart in _charts(part, own)][:MOST_CHARTS]
    if not charts:
        raise SonorantError("there are no results to draw")
    columns = min(len(charts), 2)
    lines = math.ceil(len(charts) / columns)
    figure = canvas.new_figure(path, 4.5 if columns == 1 else canvas.WIDTH_IN, 0.5 + 2.7 * lines, title)
    for place, chart in enumerate(charts, 1):
        chart(figure.add_subplot(lines, columns, place))
    return canvas.finish(figure, path)


def _grouped(rows: list[Row], *keys: str) -> dict[tuple[Any, ...], list[Row]]:
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    return groups


def _charts(part: str, tables: dict[str, list[Row]]) -> Iterator[Callable[[Axes], None]]:
    if "means" in tables:
        yield functools.partial(_draw_means, part, tables["means"])
    if "votes" in tables:
        yield functools.partial(_draw_votes, part, tables["votes"])
    for (item,), rows in _grouped(tables.get("steps", []), "item").items():
        fits = [row for row in tables["boundaries"] if row["item"] == item]
        yield functools.partial(_draw_curves, f"{part}: {item}", rows, fits)
    for (_, condition), rows in _grouped(tables.get("confusions", []), "matrix", "condition").items():
        yield functools.partial(_draw_matrix, f"{part}: {condition}".rstrip(": "), rows)
    if "counts" in tables:
        rows = [{"sent": row["file"], "heard": row["heard"], "count": row["count"]} for row in tables["counts"]]
        yield functools.partial(_draw_matrix, part, rows)


def _name_conditions(axes: Axes, rows: list[Row]) -> None:
    axes.set_yticks(range(len(rows)), [plain(row["condition"], 24) for row in rows])
    axes.set_ylim(len(rows) - 0.4, -0.6)


def _draw_means(title: str, rows: list[Row], axes: Axes) -> None:
    means, errors = [row["mean"] for row in rows], [row["ci95"] or 0 for row in rows]
    axes.errorbar(means, range(len(rows)), xerr=errors, fmt="o", color=BLUE, markersize=4.5, capsize=2.5, linewidth=1)
    _name_conditions(axes, rows)
    axes.grid(axis="x", color="#eeeeee", linewidth=0.5)
    dress(axes, "Mean, with its 95% confidence interval", "", title)


def _draw_votes(title: str, rows: list[Row], axes: Axes) -> None:
    bars = axes.barh(range(len(rows)), [100 * row["votes"] / row["of"] for row in rows], 0.55, color=BLUE)
    axes.bar_label(bars, [f"{row['votes']} of {row['of']}" for row in rows], padding=3, fontsize=SMALL)
    axes.axvline(50, color=RULE, linewidth=0.7, zorder=0)
    axes.set(xlim=(0, 120), xticks=range(0, 101, 25))
    _name_conditions(axes, rows)
    dress(axes, "Preferred (%)", "", title)


def _draw_curves(title: str, rows: list[Row], fits: list[Row], axes: Axes) -> None:
    groups = _grouped(rows, "condition", "choice")
    for place, (own, fit) in enumerate(zip(groups.values(), fits, strict=False)):
        colour, marker = canvas.COLOURS[place % len(canvas.COLOURS)], canvas.MARKERS[place % len(canvas.MARKERS)]
        steps, label = [row["step"] for row in own], plain(fit["condition"], 20)
        if fit["boundary"] is not None:
            fine = np.linspace(min(steps), max(steps), 200)
            axes.plot(fine, 100 * logistic(fit["slope"] * (fine - fit["boundary"])), color=colour, linewidth=1.1)
            if min(steps) <= fit["boundary"] <= max(steps):
                axes.plot([fit["boundary"]] * 2, [-4, 50], ":", color=colour, linewidth=0.9)
            label = f"{label}: boundary {fit['boundary']:.2f}".lstrip(": ")
        axes.plot(
            steps, [100 * row["share"] for row in own], marker, color=colour, markersize=4, label=label or "no boundary"
        )
    axes.axhline(50, color=RULE, linewidth=0.6, zorder=0)
    axes.set_ylim(-4, 104)
    axes.legend(fontsize=SMALL, frameon=False)
    dress(
        axes,
        "Step",
        f"Heard as \N{LEFT DOUBLE QUOTATION MARK}{plain(rows[0]['choice'], 20)}\N{RIGHT DOUBLE QUOTATION MARK} (%)",
        title,
    )


def _draw_matrix(title: str, rows: list[Row], axes: Axes) -> None:
    sent, heard = (list(dict.fromkeys(row[key] for row in rows)) for key in ("sent", "heard"))
    counts = np.zeros((len(sent), len(heard)), int)
    for row in rows:
        counts[sent.index(row["sent"]), heard.index(row["heard"])] = row["count"]
    shares = counts / counts.sum(axis=1, keepdims=True)
    axes.imshow(shares, "Blues", vmin=0, vmax=1, aspect="auto")
    for (y, x), count in np.ndenumerate(counts):
        colour = "white" if shares[y, x] > 0.55 else INK if count else FAINT
        axes.text(x, y, str(count), ha="center", va="center", fontsize=SMALL, color=colour)
    is_crowded = sum(map(len, heard)) > 30
    axes.set_xticks(
        range(len(heard)),
        [plain(name, 22) for name in heard],
        rotation=30 * is_crowded,
        ha="right" if is_crowded else "center",
    )
    axes.set_yticks(range(len(sent)), [plain(name, 22) for name in sent])
    dress(axes, "Heard", "Sent", title)
