"""`sonorant.measure`."""

import contextlib
import os
import re
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from sonorant import pipeline
from sonorant.copying.batches import (
    beside,
    check_jobs,
    find_recordings,
    lexicon_for_workers,
    run_each,
    voice_for_workers,
    word_files,
)
from sonorant.copying.options import PathLike
from sonorant.core.checks import choice, number, shown
from sonorant.core.errors import MissingExtraError, SonorantError, SonorantWarning
from sonorant.measuring import table
from sonorant.measuring.table import Measurements

_MOST_POINTS = 101


def measure(
    source: PathLike,
    *,
    text: str | None = None,
    labels: PathLike | None = None,
    points: Sequence[float] = (),
    ceiling: float | None = None,
    normalize: str | None = None,
    speaker: str | None = None,
    textgrids: PathLike | None = None,
    force: bool = False,
    prefer: str = "labels",
    notation: str | None = None,
    tier: str | None = None,
    channel: int | None = None,
    voice: PathLike | None = None,
    lexicon: PathLike | Sequence[PathLike] | None = None,
    phonetic: bool | str = False,
    executor: Executor | None = None,
    jobs: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Measurements:
    """Measure each phone of a recording, or of those in a folder. There, one that fails stops no other.

    text, labels: for one recording. By default, a file of the same name is used.
    points: more places at which F0 and the formants are measured, in percent of the phone.
    ceiling: in Hz, above the fifth formant. By default it follows the recording's median pitch.
    normalize: "lobanov" or "nearey" adds each vowel's formants, normalized by speaker.
    speaker: a regular expression that finds the speaker in a recording's path. By default it is the folder's name.
    textgrids: a folder in which to write each recording's words and phones. `force` lets them replace others.
    progress: is called with the number done and the total: of recordings, or for one recording, of seconds.

    The other keywords are those of `copy` and `copy_folder`.
    """
    if not all(map(find_spec, ("pocketsphinx", "scipy"))):
        raise MissingExtraError("measuring a recording", "lab")
    from sonorant.measuring.one_recording import Job, Method, measure_one
    from sonorant.measuring.phone_measures import AT_EACH_POINT, OTHERS

    check_jobs(jobs)
    if not all(isinstance(each, str | os.PathLike | None) for each in (voice, labels, source)):
        raise SonorantError("give the recording, its labels and the voice by name")
    if isinstance(points, str) or not hasattr(points, "__len__") or len(points) > _MOST_POINTS:
        raise SonorantError(f"points must be up to {_MOST_POINTS} percentages, such as (20, 80), not {shown(points)}")
    percents = tuple(dict.fromkeys(number("a point, in percent,", each, 0, 100) for each in points))
    ceiling_hz = None if ceiling is None else number("the ceiling in Hz", ceiling, 2500, 10_000)
    normalize = normalize and choice("the normalization", normalize, table.NORMALIZATIONS)
    pipeline.make_settings(voice, lexicon=lexicon, phonetic=phonetic)  # or a mistake would be told for every recording
    own_voice, own_lexicon = voice_for_workers(voice), lexicon_for_workers(lexicon)
    method = Method((50, *percents), ceiling_hz, notation, tier, channel, own_voice, own_lexicon, phonetic)
    every = [
        Job(
            path.absolute(), name, _speaker_in(name, speaker), words, text, _textgrid_for(name, textgrids, words, force)
        )
        for path, name, words in _recordings(Path(source), text, labels, prefer)
    ]
    if textgrids is not None and len({job.textgrid for job in every}) < len(every):
        raise SonorantError("two recordings differ only in their extension, and would have one TextGrid; rename one")
    report = progress or (lambda done, total: None)
    if not os.path.isdir(source) and executor is None:
        results = {every[0]: measure_one(every[0], method, lambda done, total: report(int(done), int(total)))}
    else:
        results = {}
        report(0, len(every))
        with contextlib.closing(run_each(partial(measure_one, method=method), every, executor, jobs)) as finished:
            for job, result in finished:
                results[job] = result
                report(len(results), len(every))
    failures = {job.name: results[job].failure for job in every if results[job].failure}
    if failures and not os.path.isdir(source):
        raise SonorantError(f"{os.fspath(source)}: {failures[every[0].name]}")
    doubts = [f"{job.name}: {doubt}" for job in every for doubt in results[job].doubts]
    doubts += [f"{name}: is left out: {failure}" for name, failure in failures.items()]
    rows = [row for job in every for row in results[job].rows]
    later = (f"{name}_{percent:g}" for percent in percents for name in AT_EACH_POINT)
    columns = [*table.ABOUT, *AT_EACH_POINT, *OTHERS, *later, "ceiling_hz"]
    if normalize:
        added, lacking = table.normalize(columns, rows, normalize)
        columns += added
        doubts += [f"the speaker {name!r} has too few different vowels to be normalized" for name in lacking]
    for doubt in doubts:
        warnings.warn(doubt, SonorantWarning, stacklevel=2)
    return Measurements(tuple(columns), rows, failures)


def _recordings(
    source: Path, text: str | None, labels: PathLike | None, prefer: str
) -> list[tuple[Path, str, Path | None]]:
    """Each with its name in the table, and the file of its words."""
    if text is not None and (labels is not None or not isinstance(text, str)):
        raise SonorantError("give the recording's text as a str, or its labels, and not both")
    if source.is_dir():
        if text is not None or labels is not None:
            raise SonorantError("a text or labels are for one recording; in a folder, each has its own beside it")
        found = find_recordings(source, prefer)
        return [(path, path.relative_to(source).as_posix(), words and words.absolute()) for path, words in found]
    if not source.exists():
        raise SonorantError(f"{source}: no such file or folder")
    words = beside(source, *word_files(prefer)) if labels is None else Path(labels)
    return [(source, source.name, words and words.absolute())]


def _speaker_in(name: str, pattern: str | None) -> str | None:
    if pattern is None:
        return None
    try:
        found = re.search(pattern, name)
    except (re.error, TypeError, RecursionError, OverflowError) as error:
        raise SonorantError(f"the speaker's pattern {shown(pattern)} is no regular expression: {error}") from None
    if not found or not found[found.lastindex or 0]:
        raise SonorantError(f"the pattern {shown(pattern)} finds no speaker in {name}")
    return found[found.lastindex or 0]


def _textgrid_for(name: str, folder: PathLike | None, words: Path | None, force: bool) -> Path | None:
    if folder is None:
        return None
    path = Path(folder, name).with_suffix(".TextGrid").absolute()
    if path.exists() and words is not None and words.exists() and path.samefile(words):
        raise SonorantError(f"{path} holds the labels that are measured; write the TextGrids to another folder")
    if path.exists() and not force:
        raise SonorantError(f"{path} exists; name another folder, or replace it (--force)")
    return path
