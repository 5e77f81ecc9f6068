"""What every job over a folder shares: finding its recordings, and running on any executor."""

import contextlib
import multiprocessing
import os
import signal
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any, TypeVar

from sonorant.core.errors import SonorantError
from sonorant.voices.folders import shipped_names

RECORD_NAME = "sonorant-copy.json"  # marks a folder of copies
_AUDIO = (".wav", ".flac", ".aiff", ".aif", ".au", ".ogg", ".opus", ".mp3", ".sph")
_LABELS = (".textgrid", ".xml", ".lab", ".xlab", ".phn")

Job = TypeVar("Job")
Result = TypeVar("Result")


def word_files(prefer: str) -> tuple[str, ...]:
    """The extensions of labels and transcripts, the best first."""
    if prefer not in ("labels", "text"):
        raise SonorantError(f"prefer is 'labels' or 'text', not {prefer!r}")
    return (".txt", *_LABELS) if prefer == "text" else (*_LABELS, ".txt")


def beside(path: str | os.PathLike[str], *extensions: str) -> Path | None:
    """A file of the same name with one of these extensions, in any letter case."""
    path = Path(path)
    found = {other.suffix.lower(): other for other in path.parent.iterdir() if other.stem == path.stem}
    return next((found[extension] for extension in extensions if extension in found), None)


def find_recordings(folder: Path, prefer: str, output: Path | None = None) -> list[tuple[Path, Path | None]]:
    """Each recording in a folder or under it, with any labels or transcript of the same name."""
    order, found = word_files(prefer), []
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        folders[:] = sorted(
            name for name in folders
            if name[0] != "." and here / name != output and not (here / name / RECORD_NAME).exists()
        )  # fmt: skip
        files = {(path.stem, path.suffix.lower()): here / path for path in map(Path, sorted(names))}
        for (stem, extension), recording in files.items():
            if extension in _AUDIO and stem[0] != ".":
                found.append((recording, next((files[stem, kind] for kind in order if (stem, kind) in files), None)))
    if not found:
        raise SonorantError(f"{folder}: it has no recordings ({', '.join(_AUDIO)})")
    return found


def run_each(
    work: Callable[[Job], Result], waiting: Sequence[Job], executor: Executor | None, jobs: int | None
) -> Generator[tuple[Job, Result], None, None]:
    """Results as they come. Without an executor, `jobs` processes are used, or one for each core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(jobs or cores, len(waiting))
    if executor is None and workers <= 1:
        yield from ((job, work(job)) for job in waiting)
        return
    with _own_pool(workers) if executor is None else contextlib.nullcontext(executor) as pool:
        futures = {}
        try:
            for job in waiting:
                futures[pool.submit(work, job)] = job
            for future in as_completed(futures):
                yield futures.pop(future), future.result()
        except BrokenExecutor:
            raise SonorantError(
                "a worker process stopped; run again to go on. In a script, put the call under"
                " `if __name__ == '__main__':`"
            ) from None
        finally:
            for future in futures:
                future.cancel()


def absolute_path(path: str | os.PathLike[str]) -> str:
    """So that a worker with another working folder finds it."""
    return os.path.abspath(os.path.expanduser(path))


def voice_for_workers(voice: str | os.PathLike[str] | None) -> str | None:
    if voice is None or (isinstance(voice, str) and voice.lower() in shipped_names()):
        return voice
    return absolute_path(voice)


def lexicon_for_workers(given: Any) -> str | list[str] | None:
    """One path stays a str."""
    paths = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise SonorantError("give the lexicon by name, so that workers can load it")
    found = list(map(absolute_path, paths))
    return found if len(found) > 1 else next(iter(found), None)


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise SonorantError(f"the number of jobs must be 1 or more, not {jobs}")


def _own_pool(workers: int) -> Executor:
    # A forked child could inherit a lock that another thread holds. Ctrl-C is left to the parent.
    context = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(workers, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
