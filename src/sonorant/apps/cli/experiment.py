"""`sonorant experiment`."""

import dataclasses
import json
import os
import time
from argparse import Namespace
from pathlib import Path

from sonorant import stimuli
from sonorant.apps.cli.speech_sources import given
from sonorant.apps.streams import check_output
from sonorant.core.checks import whole_number
from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.core.sound import Sound
from sonorant.editing.manifests import MANIFEST
from sonorant.editing.sources import AUDIO
from sonorant.editing.storage import VERSION, write_json
from sonorant.experiments.design import FORMAT_VERSION, QUESTIONS, parse_design
from sonorant.experiments.experiment import MOST_LISTENERS
from sonorant.experiments.scoring import read_response
from sonorant.plots.canvas import EXTENSIONS

_TAKEN = {
    "new": ("files", "task", "choices"),
    "check": ("listener",),
    "tape": ("listener", "listeners", "output"),
    "run": ("listener",),
    "results": ("files", "output"),
}


def run(options: Namespace) -> None:
    options.files = options.files or None
    for name in given(options, "files", "task", "choices", "listener", "listeners", "output"):
        if name not in _TAKEN[options.action]:
            raise SonorantError(
                f"experiment {options.action} takes no {'more files' if name == 'files' else '--' + name}"
            )
    if options.action == "new":
        _new(options)
    else:
        actions = {"check": _check, "tape": _tape, "run": _run, "results": _results}
        actions[options.action](stimuli.Experiment(options.design), options)


def _new(options: Namespace) -> None:
    path = Path(options.design)
    if path.suffix.lower() != ".toml" or not options.files:
        raise SonorantError(
            "give the .toml file to write, and then the stimuli: sonorant experiment new test.toml steps"
        )
    if path.exists() and not options.force:
        raise SonorantError(f"{path} is there already; use --force to replace it")
    continua = [source for source in options.files if os.path.isfile(os.path.join(source, MANIFEST))]
    task = options.task or ("identification" if continua or options.choices else "rating")
    choices = options.choices
    if task == "identification" and not choices and continua:
        made = stimuli.Continuum.load(continua[0])
        choices = [made.first.text, made.second.text]
    if task == "identification" and len(set(choices or ()) - {""}) < 2:
        raise SonorantError("an identification needs its answers: give --choices, such as --choices ba pa")
    relative = {
        Path(source).resolve().stem: Path(os.path.relpath(source, path.parent)).as_posix() for source in options.files
    }
    if len(relative) < len(options.files):
        raise SonorantError("two of the stimuli have one name, which would be the name of their condition")
    settings = {"format": FORMAT_VERSION, "title": path.stem, "seed": 1, "task": task, "question": QUESTIONS[task]}
    settings |= {"choices": choices} if choices else {"scale": [1, 5]} if task == "rating" else {}
    settings |= {"repeats": 5 if continua else 1, "order": "counterbalanced", "pause_ms": 3000}
    has_conditions = len(relative) > 1 and all(map(os.path.isdir, options.files))
    text = _assignments(settings if has_conditions else settings | {"stimuli": list(relative.values())})
    if has_conditions:
        text += "\n[stimuli]  # by condition; files of one name are versions of one item\n"
        text += _assignments({json.dumps(name, ensure_ascii=False): place for name, place in relative.items()})
    parse_design(text, path)
    with atomic_file(path) as file:
        file.write(text.encode())
    print(f"Wrote {path}, with {len(stimuli.Experiment(path).trials())} trials for each listener")


def _assignments(settings: dict[str, object]) -> str:
    return "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in settings.items())


def _number(options: Namespace) -> int:
    listener = options.listener or "1"
    return whole_number("--listener", int(listener[:9]) if listener.isdecimal() else listener, 1, MOST_LISTENERS)


def _check(experiment: stimuli.Experiment, options: Namespace) -> None:
    trials = experiment.trials(_number(options))
    seconds = sum(experiment.sound(trial).duration for trial in trials)
    for trial in trials:
        print(f"{trial.number:4}  {trial.part}  {'  '.join(stimulus.file for stimulus in trial.stimuli)}")
    print(f"{experiment.title}: {len(trials)} trials, with {seconds:.0f} s of sound")


def _tape(experiment: stimuli.Experiment, options: Namespace) -> None:
    if options.output in (None, "", "-"):
        raise SonorantError("a tape needs -o: an audio file, or a folder")
    if options.listener and options.listeners is not None:
        raise SonorantError("give --listener or --listeners, not both")
    output = Path(options.output)
    if output.suffix.lower() in AUDIO:
        if options.listeners not in (None, 1):
            raise SonorantError("the tapes of several listeners need -o FOLDER")
        files = {_number(options): (output, output.with_suffix(".csv"))}
    else:
        count = options.listeners
        numbers = [_number(options)] if count is None else range(1, whole_number("--listeners", count, 1, 1000) + 1)
        files = {n: (output / f"tape-{n:02}.wav", output / f"sheet-{n:02}.csv") for n in numbers}
    for path in (path for pair in files.values() for path in pair):
        if path.exists() and not options.force:  # a sheet may have been filled in
            raise SonorantError(f"{path} is there already; use --force to replace it")
    if output.suffix.lower() not in AUDIO:
        output.mkdir(parents=True, exist_ok=True)
    for number, (tape, sheet) in files.items():
        experiment.save_tape(tape, number)
        experiment.save_sheet(sheet, number)
        print(f"Wrote {tape} and its answer sheet {sheet}")


def _run(experiment: stimuli.Experiment, options: Namespace) -> None:
    if not options.listener:
        raise SonorantError("say who is listening: --listener NAME")
    session = experiment.session(options.listener)
    print(
        f"{experiment.title}\nEach answer is saved at once. After Ctrl-C, the same command goes on where you stopped."
    )
    try:
        while trial := session.next_trial:
            if trial.instructions:
                input(f"\n{trial.instructions}\nPress Enter to begin. ")
            print(f"\n{trial.number} of {len(session.trials)}. {trial.question}")
            listed = (
                key if key == choice else f"{key}: {choice}"
                for key, choice in zip(trial.keys, trial.choices, strict=True)
            )
            print(*listed, *[f"({' ... '.join(trial.labels)})"] * bool(trial.labels), sep="   ", flush=True)
            started = time.perf_counter()
            _play(experiment.sound(trial))
            response = _ask(trial)
            session.answer(trial, response, rt_ms=1000 * (time.perf_counter() - started))
    except EOFError:
        raise SonorantError("the input ended before the experiment did; the answers so far are saved") from None
    print(f"\nThat was all. Thank you. The answers are in {experiment.responses}")


def _play(sound: Sound) -> None:
    try:
        sound.play()
    except SonorantError as error:  # its advice is for commands that can write a file instead
        cause = str(error).partition(": write a file")[0]
        raise SonorantError(f"{cause}; 'sonorant serve --experiment' runs the test in a browser") from None


def _ask(trial: stimuli.Trial) -> str:
    while True:
        try:
            return read_response(trial, input("> "))
        except SonorantError as error:
            print(error)


def _results(experiment: stimuli.Experiment, options: Namespace) -> None:
    files = [path for source in options.files or () for path in (sorted(Path(source).glob("*.csv")) or [source])]
    check_output(options.output, *map(str, files), str(experiment.responses) if not files else None)
    extension = os.path.splitext(options.output or "")[1].lower()
    if options.output is not None and extension not in (*EXTENSIONS, ".json", ".csv"):
        raise SonorantError(
            f"cannot write {options.output}: the extension must be {', '.join(EXTENSIONS)}, .json or .csv"
        )
    results = experiment.results(*files)
    if not results.responses:
        raise SonorantError(f"there are no responses in {', '.join(map(str, files or [experiment.responses]))}")
    if extension == ".csv":
        if os.path.exists(options.output) and not options.force:
            raise SonorantError(f"{options.output} is there already; use --force to replace it")
        experiment.save_responses(options.output, *files)
    elif extension == ".json":
        write_json({"format": "sonorant results", "version": VERSION, **dataclasses.asdict(results)}, options.output)
    elif extension:
        results.plot(options.output)
    print(results)
