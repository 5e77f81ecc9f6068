"""An experiment as its users see it: trials, tapes, sessions and results."""

from __future__ import annotations

import functools
import os
import re
import threading
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain, groupby
from pathlib import Path

from sonorant.core.checks import number, shown, whole_number
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Interval, Sound, highest_layout, join_sounds, with_channels
from sonorant.editing import loudness
from sonorant.experiments import records
from sonorant.experiments.design import read_design
from sonorant.experiments.orders import Trial, list_trials
from sonorant.experiments.records import RESPONSE_COLUMNS, ROSTER_COLUMNS, SHEET_COLUMNS, Record
from sonorant.experiments.results import Response, Results, analyze
from sonorant.experiments.scoring import read_response, score
from sonorant.formats.audio import at_rate, read_channels, write_sounds

FilePath = str | os.PathLike[str]

MOST_LISTENERS = 100_000
_NAME = re.compile(r"(?!\d+\.\d+$)\w[\w .@'-]{0,63}")
_LEAD_MS = 1000
_WRITING = threading.RLock()  # one for all, since two objects may stand for one file


class Experiment:
    """A listening test, from its TOML file. Threads may share one.

    Answers go to `responses`: by default, NAME-responses.csv beside NAME.toml.
    """

    def __init__(self, path: FilePath, *, responses: FilePath | None = None) -> None:
        self.path = Path(path).absolute()
        self._design = read_design(Path(path))
        self.title = self._design.title
        self.responses = Path(responses or self.path.with_name(f"{self.path.stem}-responses.csv")).absolute()
        self._roster = self.responses.with_name(f"{self.responses.stem.removesuffix('-responses')}-listeners.csv")
        self._trials = functools.lru_cache(maxsize=256)(functools.partial(list_trials, self._design))
        self._answered: dict[str, set[int]] = {}
        self._orders: dict[str, int] = {}
        self._read_at: tuple[int, int] | None = None

    def __repr__(self) -> str:
        return f"<experiment {self.title!r} of {len(self._trials(1))} trials>"

    def trials(self, listener: int = 1) -> list[Trial]:
        """In the order that the listener of this number, from 1, hears them."""
        return list(self._trials(whole_number("the listener's number", listener, 1, MOST_LISTENERS)))

    def sound(self, trial: Trial) -> Sound:
        """What a trial plays: its stimulus, or its pair with the gap between."""
        sounds = [read_channels(self.path.parent / stimulus.file) for stimulus in trial.stimuli]
        if len(sounds) == 1:
            return sounds[0]
        rate = max(sound.rate for sound in sounds)
        first, second = (at_rate(sound, rate) for sound in sounds)
        gap_ms = next(part.gap_ms for part in self._design.parts if part.name == trial.part)
        return join_sounds([loudness.pad(first, 0, gap_ms), second], rate)

    def tape(self, listener: int = 1) -> Sound:
        """All of a listener's trials with their pauses. Its `words` give each trial's number and time."""
        empty = self._layout()
        return join_sounds([empty, *self._tape(self.trials(listener), empty.rate)], empty.rate)

    def save_tape(self, path: FilePath, listener: int = 1) -> None:
        """The same, written piece by piece."""
        empty = self._layout()
        write_sounds(chain([empty], self._tape(self.trials(listener), empty.rate)), empty.rate, path)

    def save_sheet(self, path: FilePath, listener: int = 1) -> None:
        """An answer sheet for the tape, as CSV, that gives nothing away. Once filled in, `results` reads it."""
        rows = (
            {"listener": str(listener), "trial": str(trial.number), "part": trial.part, "question": trial.question}
            | {
                "choices": " | ".join(
                    k if k == c else f"{k}: {c}" for k, c in zip(trial.keys, trial.choices, strict=True)
                )
            }
            for trial in self.trials(listener)
        )
        records.write_records(path, SHEET_COLUMNS, rows)

    def session(self, listener: str | int) -> Session:
        """Begin or resume. A number takes that order of trials; a new name takes the next order that is free."""
        name = str(listener).strip()
        if isinstance(listener, bool) or not isinstance(listener, str | int) or not _NAME.fullmatch(name):
            raise SonorantError(
                f"a listener is a number, or a name of up to 64 letters and digits, not {shown(listener)}"
            )
        with _WRITING:
            self._catch_up()
            if name.isdecimal():
                name = str(order := int(name))
            else:
                order = self._orders.get(name) or self._enrol(name)
        return Session(self, name, order)

    def results(self, *files: FilePath) -> Results:
        """The analysis of the responses so far, or of these response files and filled-in sheets."""
        return analyze(self._design, [response for response, _ in self._read(files)])

    def save_responses(self, path: FilePath, *files: FilePath) -> None:
        """Gather response files and filled-in sheets into one tidy CSV file."""
        rows = [
            _record(response, _order_of(record), record.get("answered_at", ""))
            for response, record in self._read(files)
        ]
        records.write_records(path, RESPONSE_COLUMNS, rows)

    def _layout(self) -> Sound:
        """An empty sound with the highest rate, channels and depth of all the stimuli."""
        files = {stimulus.file for part in self._design.parts for play in part.plays for stimulus in play}
        sounds = (read_channels(self.path.parent / file) for file in files)
        rate, channels, bits = highest_layout(sounds)
        return replace(with_channels(loudness.silence(0, rate), channels), bits=bits)

    def _tape(self, trials: list[Trial], rate: int) -> Iterator[Sound]:
        def pause(ms: float) -> Sound:
            return loudness.silence(round(ms * rate / 1000), rate)

        parts = {part.name: part for part in self._design.parts}
        for place, (name, group) in enumerate(groupby(trials, lambda trial: trial.part)):
            part, own = parts[name], list(group)
            yield pause(self._design.part_pause_ms if place else _LEAD_MS)
            if part.preview:
                for trial in (trial for trial in own if trial.repeat == 1):
                    yield from (at_rate(self.sound(trial), rate), pause(part.preview_pause_ms))
                yield pause(self._design.part_pause_ms)
            for trial in own:
                sound = at_rate(self.sound(trial), rate)
                yield Sound(sound.samples, rate, (Interval(str(trial.number), 0, sound.duration, (0, 0)),))
                yield pause(part.pause_ms)

    def _enrol(self, name: str) -> int:
        """The roster only grows, so a name's place in it is safe even from another process."""

        def names() -> list[str]:
            rows = records.read_records(self._roster, ["listener"]) if self._roster.exists() else []
            return list(dict.fromkeys(row["listener"] for row in rows))

        if name not in (known := names()):
            whole_number("the number of listeners", len(known) + 1, 1, MOST_LISTENERS)
            records.append_record(self._roster, ROSTER_COLUMNS, {"listener": name})
            known = names()
        return known.index(name) + 1

    def _signature(self) -> tuple[int, int]:
        status = self.responses.stat() if self.responses.exists() else None
        return (status.st_size, status.st_mtime_ns) if status else (0, 0)

    def _catch_up(self) -> None:
        signature = self._signature()
        if signature != self._read_at:
            self._answered, self._orders = {}, {}
            for response, record in self._read(()):
                self._answered.setdefault(response.listener, set()).add(response.trial.number)
                self._orders[response.listener] = _order_of(record)
            self._read_at = signature

    def _read(self, files: Iterable[FilePath]) -> list[tuple[Response, Record]]:
        found: dict[tuple[str, int], tuple[Response, Record]] = {}
        for path in files or ([self.responses] if self.responses.exists() else []):
            rows = records.read_records(path, ("listener", "trial", "response"))
            attended = {row["listener"] for row in rows if row["response"] or row.get("answered_at")}
            for record in (row for row in rows if row["listener"] in attended):
                try:
                    response = self._checked(record)
                    earlier, its_record = found.setdefault(
                        (response.listener, response.trial.number), (response, record)
                    )
                    if earlier.text != response.text and its_record["place"].rpartition(":")[0] != os.fspath(path):
                        raise SonorantError(f"this listener's trial has another response at {its_record['place']}")
                except SonorantError as error:
                    raise SonorantError(f"{record['place']}: {error}") from None
        return list(found.values())

    def _checked(self, record: Record) -> Response:
        trials = self._trials(_order_of(record))
        place = int(record["trial"]) if record["trial"].isdecimal() else record["trial"]
        trial = trials[whole_number("the trial", place, 1, len(trials)) - 1]
        for column, now in zip(("file", "second_file"), trial.stimuli, strict=False):
            if record.get(column, now.file).casefold() != now.file.strip().casefold():
                raise SonorantError(
                    f"trial {trial.number} played {record[column]}, but in {self.path.name} it is now {now.file};"
                    " put the design back, or move these responses away"
                )
        text = read_response(trial, record["response"]) if record["response"] else ""
        return Response(record["listener"], trial, text, float(record["rt_ms"]) if record.get("rt_ms") else None)


def _order_of(record: Record) -> int:
    order = record.get("order") or record["listener"]
    if not order.isdecimal():
        raise SonorantError(f"the listener {shown(order)} needs the number of their tape, in a column headed order")
    return whole_number("the listener's order", int(order[:9]), 1, MOST_LISTENERS)


def _record(response: Response, order: int, answered_at: str) -> Record:
    def spelled(value: float | None) -> str:
        return "" if value is None else f"{round(value, 4):.10g}"

    trial, first = response.trial, response.stimulus
    record = {"listener": response.listener, "order": str(order), "trial": str(trial.number), "part": trial.part}
    record |= {"task": trial.task, "repeat": str(trial.repeat), "item": first.item, "condition": first.condition}
    record |= {"step": spelled(first.step), "file": first.file, "answer": first.answer, "response": response.text}
    for second in trial.stimuli[1:]:
        record |= {"second_condition": second.condition, "second_file": second.file}
    scored = spelled(score(trial, response.text))
    return record | {"score": scored, "rt_ms": spelled(response.rt_ms), "answered_at": answered_at}


class Session:
    """One listener's way through an experiment. All its state is on the disk, so it survives a crash."""

    def __init__(self, experiment: Experiment, listener: str, order: int) -> None:
        self._experiment = experiment
        self.listener, self.order = listener, order
        self.trials = tuple(experiment.trials(order))

    @property
    def next_trial(self) -> Trial | None:
        """The first with no answer, or None at the end."""
        with _WRITING:
            self._experiment._catch_up()
            answered = self._experiment._answered.get(self.listener, ())
            return next((trial for trial in self.trials if trial.number not in answered), None)

    def answer(self, trial: Trial | int, response: str | int, *, rt_ms: float | None = None) -> None:
        """Record a choice, its key, or typed text. It is on the disk when this returns.

        The trial, or its number, must be `next_trial`: so an answer that is sent twice cannot count for the next one.
        """
        given = trial.number if isinstance(trial, Trial) else trial
        rt_ms = None if rt_ms is None else round(number("rt_ms", rt_ms, -1e9, 1e9), 1)
        experiment = self._experiment
        with _WRITING:
            due = self.next_trial
            if due is None or due.number != given:
                state = f"the next is {due.number}" if due else "all have been answered"
                raise SonorantError(f"trial {shown(given)} is not the one to answer: {state}")
            now = datetime.now(UTC).isoformat(timespec="seconds")
            record = _record(Response(self.listener, due, read_response(due, response), rt_ms), self.order, now)
            before = experiment._signature()
            written = records.append_record(experiment.responses, RESPONSE_COLUMNS, record)
            experiment._answered.setdefault(self.listener, set()).add(due.number)
            if (after := experiment._signature())[0] == before[0] + written:  # no other process has added to it
                experiment._read_at = after
