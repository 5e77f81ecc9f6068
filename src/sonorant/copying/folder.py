"""Copying a folder of recordings on any executor. A run that is stopped goes on from where it was."""

import contextlib
import hashlib
import json
import os
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sonorant import pipeline
from sonorant.copying.batches import (
    RECORD_NAME,
    absolute_path,
    check_jobs,
    find_recordings,
    lexicon_for_workers,
    run_each,
    voice_for_workers,
)
from sonorant.copying.options import Options, PathLike
from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file
from sonorant.formats.limited import read_limited_file
from sonorant.synthesis.klatt import CORE_RATE

RECORD_VERSION = 1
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
    lexicon: PathLike | Sequence[PathLike] | None = None,
    rules: PathLike | None = None,
    rules_off: Collection[str] = (),
    rate: int = CORE_RATE,
    seed: int = 0,
    room: float | None = None,
    phonetic: bool | str = False,
    channel: int | None = None,
) -> list[Outcome]:
    """Copy each recording in a folder that has labels or a transcript of the same name. One failure stops no other.

    With the method "fit", a recording needs neither.

    prefer: "labels" or "text", for a recording that has both.
    executor: where the work runs; its workers must see the same files. Without one, `jobs` processes are used,
        and by default one for each core.
    force: copy again what an earlier run has copied.
    progress: is called with the number done and the total.

    The other keywords are those of `copy`.
    """
    if not isinstance(voice, str | os.PathLike | None) or not isinstance(
        lexicon, str | os.PathLike | list | tuple | None
    ):
        raise SonorantError("for a folder, give the voice and the lexicon by name, so that workers can load them")
    check_jobs(jobs)
    voice, off = voice_for_workers(voice), [rules_off] if isinstance(rules_off, str) else rules_off
    options = Options(
        method,
        notation,
        tier,
        voice,
        lexicon_for_workers(lexicon),
        None if rules is None else absolute_path(rules),
        sorted(off),
        rate,
        seed,
        room,
        phonetic,
        channel,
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
    waiting = [job for job in every if job not in outcomes]
    with contextlib.closing(run_each(partial(_copy_job, options=options), waiting, executor, jobs)) as results:
        for job, outcome in results:
            outcomes[job] = outcome
            report(len(outcomes), len(every))
    return [outcomes[job] for job in every]


def _list_jobs(folder: Path, output: Path, method: str, prefer: str) -> list[_Job]:
    if not folder.is_dir():
        raise SonorantError(f"{folder}: no such folder")
    if output.exists() and not output.is_dir():
        raise SonorantError(f"{output} is a file; the copies of a folder need a folder")
    folder, output = folder.resolve(), output.resolve()
    if output == folder:
        raise SonorantError(f"the copies would replace the recordings in {folder}; name another folder")
    jobs: dict[Path, _Job] = {}
    for recording, words in find_recordings(folder, prefer, output):
        sound = output / recording.parent.relative_to(folder) / f"{recording.stem}.wav"
        if sound in jobs:
            raise SonorantError(f"{jobs[sound].recording} and {recording.name} would have one copy; rename one")
        jobs[sound] = _Job(recording, words, sound, sound.with_suffix(".hl" if method == "procsy" else ".csv"))
    if clash := jobs.keys() & {job.recording for job in jobs.values()}:
        raise SonorantError(f"a copy would replace the recording {min(clash)}; name another folder")
    return list(jobs.values())


def _claim(output: Path, jobs: list[_Job], options: Options, prefer: str, force: bool) -> None:
    """Note the settings, so that a later run mixes in no copies of another kind and replaces no stranger's files."""
    settings = {"version": RECORD_VERSION, **asdict(options), "prefer": prefer}
    for name in ("room", "phonetic", "channel"):
        if not settings[name]:  # as in a record from before there was a choice
            del settings[name]
    for key, path in (("rules", options.rules), ("lexicon", options.lexicon)):
        if paths := [path] if isinstance(path, str) else path if isinstance(path, list) else []:
            settings[key] = hashlib.sha256(b"".join(Path(each).read_bytes() for each in paths)).hexdigest()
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


def _copy_job(job: _Job, options: Options) -> Outcome:
    from sonorant.copying.single import copy_one
    from sonorant.exchange.track_files import write_tracks

    try:
        if job.words is None and options.method != "fit":
            raise SonorantError(f"it has no {job.recording.stem}.txt, .TextGrid, .lab or .xml beside it")
        is_text = job.words is not None and job.words.suffix.lower() == ".txt"
        text = read_limited_file(job.words, _TRANSCRIPT_MB) if job.words and is_text else None
        made, doubts = copy_one(job.recording, text, job.words if text is None else None, options)
        write_tracks(made.tracks, job.tracks)
        made.sound.save(job.sound)  # last, since it marks the job as done
    except SonorantError as error:
        return Outcome(job.recording, "failed", (str(error),))
    return Outcome(job.recording, "copied", tuple(doubts))
