"""An experiment's TOML file, read and checked."""

import glob
import os
import re
import tomllib
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from sonorant.copying.batches import beside
from sonorant.core.checks import choice, format_version, number, shown, whole_number
from sonorant.core.errors import SonorantError
from sonorant.editing.manifests import MANIFEST, read_manifest
from sonorant.editing.sources import AUDIO
from sonorant.formats.limited import read_limited_file

FORMAT_VERSION = 1
LIMIT_MB = 8
MOST_TRIALS = 20_000
TASKS = ("identification", "rating", "pair", "transcription")
ORDERS = ("counterbalanced", "random", "fixed")
PAIR_CHOICES = ("first", "second")
QUESTIONS = {
    "identification": "Which did you hear?",
    "rating": "How natural did it sound?",
    "pair": "Which sounded more natural?",
    "transcription": "Type what you heard.",
}
_WHOLE_KEYS = ("format", "title", "seed", "part", "part_order", "part_pause_ms")
_PART_KEYS = (
    "name", "task", "instructions", "question", "stimuli", "choices", "keys", "scale", "labels", "pairs", "repeats",
    "order", "each_item_once", "preview", "pause_ms", "gap_ms", "preview_pause_ms",
)  # fmt: skip
_TASK_OF_KEY = {"choices": "identification", "scale": "rating", "labels": "rating", "pairs": "pair"}
_STIMULUS_KEYS = ("file", "condition", "item", "step", "answer", "choices")
_MOST_CHOICES = 26
_STEP_NAME = re.compile(r"step-(\d{1,5})(?:-(\d{1,5}))?")


class Stimulus(NamedTuple):
    file: str  # as written, from the experiment's folder
    condition: str = ""
    item: str = ""
    step: float | None = None
    answer: str = ""
    choices: tuple[str, ...] = ()


class Part(NamedTuple):
    name: str
    task: str
    instructions: str
    question: str
    plays: tuple[tuple[Stimulus, ...], ...]  # what each trial plays: one stimulus, or a pair
    keys: tuple[str, ...]
    labels: tuple[str, ...]
    repeats: int
    order: str
    each_item_once: bool
    preview: bool
    pause_ms: float
    gap_ms: float
    preview_pause_ms: float


class Design(NamedTuple):
    title: str
    seed: int
    parts: tuple[Part, ...]
    part_order: str
    part_pause_ms: float


def read_design(path: Path) -> Design:
    return parse_design(read_limited_file(path, LIMIT_MB), path)


def parse_design(text: str, path: Path) -> Design:
    try:
        table = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise SonorantError(f"{path}: {error}") from None
    except (RecursionError, ValueError):
        raise SonorantError(f"{path}: a value is too long or nests too deeply") from None
    where = ""
    try:
        format_version(table.get("format", FORMAT_VERSION), FORMAT_VERSION)
        _allow_only(table, _WHOLE_KEYS + _PART_KEYS)
        shared = {key: value for key, value in table.items() if key in _PART_KEYS}
        listed = table.get("part", [{}])
        if not isinstance(listed, list) or not listed or not all(isinstance(own, dict) for own in listed):
            raise SonorantError("each part starts with the line [[part]]")
        parts: list[Part] = []
        for place, own in enumerate(listed, 1):
            where = f"part {place}: " if "part" in table else ""
            _allow_only(own, _PART_KEYS)
            parts.append(_read_part(shared | own, own if "part" in table else shared, path.parent))
            if any(part.name == parts[-1].name for part in parts[:-1]):
                raise SonorantError(f"an earlier part is also named {parts[-1].name!r}; give each its own name")
        where = ""
        if sum(len(part.plays) * part.repeats for part in parts) > MOST_TRIALS:
            raise SonorantError(f"an experiment may have {MOST_TRIALS} trials for each listener")
        return Design(
            _text("title", table.get("title", path.stem)),
            whole_number("seed", table.get("seed", 0), -(2**63), 2**63),
            tuple(parts),
            choice("part_order", table.get("part_order", "fixed"), ORDERS),
            number("part_pause_ms", table.get("part_pause_ms", 10_000), 0, 600_000),
        )
    except SonorantError as error:
        raise SonorantError(f"{path}: {where}{error}") from None


def _allow_only(table: dict[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise SonorantError(f"unknown key {shown(key)}; the keys here are {', '.join(known)}")


def _text(name: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise SonorantError(f"{name} must be text in quotes, not {shown(value)}")
    return str(value).strip()


def _name(name: str, value: object) -> str:
    """Text that must come back the same from one cell of the responses."""
    return " ".join(_text(name, value).split())


def _texts(name: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list):
        raise SonorantError(f"{name} must be a list in square brackets, not {shown(value)}")
    texts = tuple(_name(name, item) for item in value)
    if texts and (not 2 <= len(texts) <= _MOST_CHOICES or len({text.casefold() for text in texts} - {""}) < len(texts)):
        raise SonorantError(f"{name} must be from 2 to {_MOST_CHOICES} texts that differ, not {shown(value)}")
    return texts


def _flag(name: str, table: dict[str, Any]) -> bool:
    if not isinstance(value := table.get(name, False), bool):
        raise SonorantError(f"{name} must be true or false, not {shown(value)}")
    return value


def _read_part(table: dict[str, Any], own: dict[str, Any], folder: Path) -> Part:
    task = choice("task", table.get("task"), TASKS)
    for key in own:
        if _TASK_OF_KEY.get(key, task) != task:
            raise SonorantError(f"{key} belongs to the task {_TASK_OF_KEY[key]}, not to {task}")
    if "stimuli" not in table:
        raise SonorantError("stimuli is missing: name a folder, a pattern such as *.wav, or a list of files")
    stimuli = _with_choices(_read_stimuli(table["stimuli"], {}, folder), task, table, folder)
    keys = _texts("keys", table.get("keys", [])) if task != "transcription" else ()
    if keys and any(len(keys) != len(stimulus.choices) for stimulus in stimuli):
        raise SonorantError("keys needs one key for each choice")
    plays = _pairs(stimuli, table.get("pairs")) if task == "pair" else [(stimulus,) for stimulus in stimuli]
    return Part(
        name=_name("name", table.get("name", task)),
        task=task,
        instructions=_text("instructions", table.get("instructions", "")),
        question=_text("question", table.get("question", QUESTIONS[task])),
        plays=tuple(plays),
        keys=keys,
        labels=_texts("labels", table.get("labels", [])) if task == "rating" else (),
        repeats=whole_number("repeats", table.get("repeats", 1), 1, 1000),
        order=choice("order", table.get("order", ORDERS[0]), ORDERS),
        each_item_once=_flag("each_item_once", table),
        preview=_flag("preview", table),
        pause_ms=number("pause_ms", table.get("pause_ms", 3000), 0, 600_000),
        gap_ms=number("gap_ms", table.get("gap_ms", 500), 0, 60_000),
        preview_pause_ms=number("preview_pause_ms", table.get("preview_pause_ms", 500), 0, 60_000),
    )


def _read_stimuli(value: object, given: dict[str, Any], folder: Path, depth: int = 0) -> list[Stimulus]:
    """A path or pattern, a table with `file`, a table of conditions, or a list of these."""
    if isinstance(value, str) and value.strip() and "\0" not in value:
        return [_stimulus(_told_by_name(file, folder) | given) for file in _find(value, folder)]
    if isinstance(value, dict) and "file" in value:
        _allow_only(value, _STIMULUS_KEYS)
        details = {key: item for key, item in value.items() if key != "file"}
        return _read_stimuli(_text("file", value["file"]), given | details, folder)
    if isinstance(value, dict) and value and not depth:
        return [s for key, own in value.items() for s in _read_stimuli(own, {"condition": key}, folder, 1)]
    if isinstance(value, list) and value and depth < 2:
        return [stimulus for own in value for stimulus in _read_stimuli(own, given, folder, 2)]
    raise SonorantError(f"a stimulus is a path, or a table with the key file, not {shown(value)}")


def _find(pattern: str, folder: Path) -> list[str]:
    pattern = pattern.replace("\\", "/")
    path = folder / pattern
    if os.path.isfile(path / MANIFEST):
        listed = read_manifest(path / MANIFEST)["stimuli"]
        return [Path(pattern, entry["file"]).as_posix() for entry in listed]
    if os.path.isfile(path):
        return [pattern]
    if os.path.isdir(path):
        names = [Path(pattern, name).as_posix() for name in os.listdir(path) if not name.startswith(".")]
    else:
        names = [Path(name).as_posix() for name in glob.glob(pattern, root_dir=folder)]
    names = sorted((name for name in names if name.lower().endswith(AUDIO)), key=_natural_order)
    if not names:
        raise SonorantError(f"no audio file is at {path}")
    return names


def _told_by_name(file: str, folder: Path) -> dict[str, Any]:
    """The steps of a continuum stay steps wherever their files are copied or mixed."""
    found = _STEP_NAME.fullmatch(Path(file).stem)
    if not found:
        return {"file": file}
    told = {"file": file, "item": (folder / file).resolve().parent.name, "step": int(found[1])}
    return told | {"condition": f"across {int(found[2])}"} if found[2] else told


def _natural_order(name: str) -> list[str]:
    return [piece.zfill(12) if piece.isdigit() else piece for piece in re.split(r"(\d+)", name)]


def _stimulus(fields: dict[str, Any]) -> Stimulus:
    return Stimulus(
        fields["file"],
        _name("condition", fields.get("condition", "")),
        _name("item", fields.get("item", Path(fields["file"]).stem)),
        None if fields.get("step") is None else number("step", fields["step"], -1e9, 1e9),
        _name("answer", fields.get("answer", "")),
        _texts("choices", fields.get("choices", [])),
    )


def _with_choices(stimuli: list[Stimulus], task: str, table: dict[str, Any], folder: Path) -> list[Stimulus]:
    for stimulus in stimuli:
        if not os.path.isfile(folder / stimulus.file):
            raise SonorantError(f"no audio file is at {folder / stimulus.file}")
    if task == "pair":
        return [stimulus._replace(choices=PAIR_CHOICES, answer="") for stimulus in stimuli]
    if task == "rating":
        scale = table.get("scale", [1, 5])
        if not isinstance(scale, list) or len(scale) != 2:
            raise SonorantError(f"scale must be the lowest and the highest rating, such as [1, 5], not {shown(scale)}")
        low = whole_number("the lowest rating", scale[0], -100, 100)
        points = tuple(map(str, range(low, whole_number("the highest rating", scale[1], low + 1, low + 100) + 1)))
        return [stimulus._replace(choices=points, answer="") for stimulus in stimuli]
    if task == "transcription":
        return [s._replace(choices=(), answer=s.answer or _transcript(folder / s.file)) for s in stimuli]
    shared = _texts("choices", table.get("choices", []))
    stimuli = [stimulus._replace(choices=stimulus.choices or shared) for stimulus in stimuli]
    for stimulus in stimuli:
        if not stimulus.choices:
            raise SonorantError(f'{stimulus.file} has no choices: give them, as in choices = ["bed", "bad"]')
        if stimulus.answer and stimulus.answer not in stimulus.choices:
            raise SonorantError(f"the answer for {stimulus.file}, {shown(stimulus.answer)}, is not one of its choices")
    return stimuli


def _transcript(audio: Path) -> str:
    found = beside(audio, ".txt")
    return " ".join(read_limited_file(found, 1).split()) if found else ""


def _pairs(stimuli: list[Stimulus], wanted: object) -> list[tuple[Stimulus, ...]]:
    """The versions of each item against one another, in both orders."""
    by_item: dict[str, list[Stimulus]] = {}
    for stimulus in stimuli:
        item = stimulus.item if stimulus.step is None else f"step {stimulus.step:g}"
        by_item.setdefault(item, []).append(stimulus._replace(item=item))
    if not any(stimulus.condition for stimulus in stimuli):  # then each file is a condition
        by_item = {"": [s._replace(item="", condition=Path(s.file).stem) for s in stimuli]}
    if sum(len(own) ** 2 for own in by_item.values()) > 10 * MOST_TRIALS:
        raise SonorantError(f"the pairs would be more than {MOST_TRIALS} trials; group the stimuli by item")
    for item, own in by_item.items():
        condition, count = Counter(stimulus.condition for stimulus in own).most_common(1)[0]
        if len(own) < 2 or count > 1:
            problem = (
                f"has {count} files in the condition {condition!r}" if count > 1 else "has nothing to be paired with"
            )
            raise SonorantError(f"the item {item or own[0].condition!r} {problem}")
    pairs = [(a, b) for own in by_item.values() for a in own for b in own if a is not b]
    if wanted is None:
        return list(pairs)
    listed = [
        frozenset(_texts("a pair", pair)) for pair in (wanted if isinstance(wanted, list) and wanted else [wanted])
    ]
    if missing := set(listed) - {frozenset((a.condition, b.condition)) for a, b in pairs}:
        raise SonorantError(f"no item has the pair of conditions {sorted(missing.pop())}")
    return [(a, b) for a, b in pairs if frozenset((a.condition, b.condition)) in listed]
