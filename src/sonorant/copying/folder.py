"""Copying a folder of recordings on any executor. A run that is stopped goes on from where it was."""

import contextlib
import hashlib
import json
import multiprocessing
import os
import signal
from collections.abc import Callable, Collection, Generator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from sonorant import pipeline
from sonorant.copying.options import Options, PathLike
from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.formats.limited import read_limited_file
from sonorant.synthesis.klatt import CORE_RATE
from sonorant.voices.folders import shipped_names

RECORD_NAME, RECORD_VERSION = "sonorant-copy.json", 1
_AUDIO = (".wav", ".flac", ".aiff", ".aif", ".au", ".ogg", ".opus", ".mp3", ".sph")
_LABELS = (".textgrid", ".xml", ".lab", ".xlab", ".phn")
_TRANSCRIPT_MB = 1


@dataclass(frozen=True, slots=True)
class Outcome:
    """What became of one recording."""

    recording: Path
    status: str  # "copied", "kept" from an earlier run, or "failed"
    messages: tuple[str, ...] = ()  # the error, or any warnings


class _Job(NamedTuple):
    recording: Path
    words: Path | None
    sound: Path
    tracks: Path


def copy_folder(
    folder: PathLike,
    output: PathLike,
    *,
    method: str = "procsy",
    prefer: str = "labels",
    executor: Executor | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Callable[[int, int], None] | None = None,
    notation: str | None = None,
    tier: str | None = None,
    voice: PathLike | None = None,
    lexicon: PathLike | None = None,
    rules: PathLike | None = None,
    rules_off: Collection[str] = (),
    rate: int = CORE_RATE,
    seed: int = 0,
    room: float | None = None,
    phonetic: bool | str = False,
) -> list[Outcome]:
    """Copy each recording in a folder that has labels or a transcript of the same name. One failure stops no other.

    prefer: "labels" or "text", for a recording that has both.
    executor: where the work runs; its workers must see the same files. Without one, `jobs` processes are used,
        and by default one for each core.
    force: copy again what an earlier run has copied.
    progress: is called with the number done and the total.

    The other keywords are those of `copy`.
    """
    if not isinstance(voice, str | os.PathLike | None) or not isinstance(lexicon, str | os.PathLike | None):
        raise SonorantError("for a folder, give the voice and the lexicon by name, so that workers can load them")
    if prefer not in ("labels", "text"):
        raise SonorantError(f"prefer is 'labels' or 'text', not {prefer!r}")
    if jobs is not None and jobs < 1:
        raise SonorantError(f"the number of jobs must be 1 or more, not {jobs}")
    is_shipped = isinstance(voice, str) and voice.lower() in shipped_names()
    voice, off = voice if is_shipped else _absolute(voice), [rules_off] if isinstance(rules_off, str) else rules_off
    options = Options(
        method, notation, tier, voice, _absolute(lexicon), _absolute(rules), sorted(off), rate, seed, room, phonetic
    )
    options.check()
    from sonorant.phonetics.articulation.rule_file import load_rules

    load_rules(rules, rules_off)  # a mistake in any of these would be reported for every recording
    pipeline.make_settings(voice, lexicon=lexicon)
    every = _list_jobs(Path(folder), Path(output), method, prefer)
    _claim(Path(output), every, options, prefer, force)
    outcomes = {job: Outcome(job.recording, "kept") for job in every if job.sound.exists() and job.tracks.exists()}
    report = progress or (lambda done, total: None)
    report(len(outcomes), len(every))
    with contextlib.closing(_run([job for job in every if job not in outcomes], options, executor, jobs)) as results:
        for job, outcome in results:
            outcomes[job] = outcome
            report(len(outcomes), len(every))
    return [outcomes[job] for job in every]


def _absolute(path: PathLike | None) -> str | None:
    return None if path is None else os.path.abspath(os.path.expanduser(path))


def _list_jobs(folder: Path, output: Path, method: str, prefer: str) -> list[_Job]:
    if not folder.is_dir():
        raise SonorantError(f"{folder}: no such folder")
    if output.exists() and not output.is_dir():
        raise SonorantError(f"{output} is a file; the copies of a folder need a folder")
    folder, output = folder.resolve(), output.resolve()
    if output == folder:
        raise SonorantError(f"the copies would replace the recordings in {folder}; name another folder")
    order = (".txt", *_LABELS) if prefer == "text" else (*_LABELS, ".txt")
    jobs: dict[Path, _Job] = {}
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        folders[:] = sorted(
            name for name in folders
            if name[0] != "." and here / name != output and not (here / name / RECORD_NAME).exists()
        )  # fmt: skip
        files = {(path.stem, path.suffix.lower()): here / path for path in map(Path, sorted(names))}
        for (stem, extension), recording in files.items():
            if extension in _AUDIO and stem[0] != ".":
                words = next((files[stem, kind] for kind in order if (stem, kind) in files), None)
                sound = output / here.relative_to(folder) / f"{stem}.wav"
                if sound in jobs:
                    raise SonorantError(f"{jobs[sound].recording} and {recording.name} would have one copy; rename one")
                jobs[sound] = _Job(recording, words, sound, sound.with_suffix(".hl" if method == "procsy" else ".csv"))
    if not jobs:
        raise SonorantError(f"{folder}: it has no recordings ({', '.join(_AUDIO)})")
    if clash := jobs.keys() & {job.recording for job in jobs.values()}:
        raise SonorantError(f"a copy would replace the recording {min(clash)}; name another folder")
    return list(jobs.values())


def _claim(output: Path, jobs: list[_Job], options: Options, prefer: str, force: bool) -> None:
    """Note the settings, so that a later run mixes in no copies of another kind and replaces no stranger's files."""
    settings = {"version": RECORD_VERSION, **asdict(options), "prefer": prefer}
    for name in ("room", "phonetic"):
        if not settings[name]:  # as in a record from before there was a choice
            del settings[name]
    for key, path in (("rules", options.rules), ("lexicon", options.lexicon)):
        if isinstance(path, str):
            settings[key] = hashlib.sha256(Path(path).read_bytes()).hexdigest()
    record, text = output / RECORD_NAME, json.dumps(settings, indent=1) + "\n"
    present = [path for job in jobs for path in (job.sound, job.tracks) if path.exists()]
    if present and not force:
        if not record.exists():
            raise SonorantError(f"{present[0]} exists; name another folder, or replace it (--force)")
        if read_limited_file(record, 1).split() != text.split():
            raise SonorantError(f"{output} has copies made with other settings; name another folder, or use --force")
    try:
        for job in jobs:
            job.sound.parent.mkdir(parents=True, exist_ok=True)
            if force:  # or a run that is stopped would later take the old copies for its own
                job.sound.unlink(missing_ok=True)
    except OSError as error:
        raise SonorantError(f"cannot write {error.filename}: {error.strerror}") from None
    with atomic_file(record) as file:
        file.write(text.encode())


def _run(
    waiting: list[_Job], options: Options, executor: Executor | None, jobs: int | None
) -> Generator[tuple[_Job, Outcome], None, None]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(jobs or cores, len(waiting))
    if executor is None and workers <= 1:
        yield from ((job, _copy_job(job, options)) for job in waiting)
        return
    with _own_pool(workers) if executor is None else contextlib.nullcontext(executor) as pool:
        futures = {}
        try:
            for job in waiting:
                futures[pool.submit(_copy_job, job, options)] = job
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenExecutor:
            raise SonorantError(
                "a worker process stopped; run again to go on. In a script, call copy_folder under"
                " `if __name__ == '__main__':`"
            ) from None
        finally:
            for future in futures:
                future.cancel()


def _own_pool(workers: int) -> Executor:
    # A forked child could inherit a lock that another thread holds. Ctrl-C is left to the parent.
    context = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(workers, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))


def _copy_job(job: _Job, options: Options) -> Outcome:
    from sonorant.copying.single import copy_one
    from sonorant.exchange.track_files import write_tracks

    try:
        if job.words is None:
            raise SonorantError(f"it has no {job.recording.stem}.txt, .TextGrid, .lab or .xml beside it")
        text = read_limited_file(job.words, _TRANSCRIPT_MB) if job.words.suffix.lower() == ".txt" else None
        made, doubts = copy_one(job.recording, text, job.words if text is None else None, options)
        write_tracks(made.tracks, job.tracks)
        made.sound.save(job.sound)  # last, since it marks the job as done
    except SonorantError as error:
        return Outcome(job.recording, "failed", (str(error),))
    return Outcome(job.recording, "copied", tuple(doubts))
