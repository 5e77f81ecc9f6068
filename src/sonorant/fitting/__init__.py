"""Makes a voice from recordings and their transcripts. docs/fitting.md describes the method."""

import multiprocessing
import os
import random
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import repeat
from pathlib import Path

import numpy as np

from sonorant.core.errors import SonorantError
from sonorant.fitting.corpus import Recording, analyse, find_transcribed, leave_out
from sonorant.fitting.model import Model
from sonorant.fitting.overlaps import fit_overlaps, retime
from sonorant.fitting.prosody import fit_pitch, fit_timing
from sonorant.fitting.statements import StatementFit
from sonorant.fitting.voice_files import check_destination, describe, write_voice
from sonorant.prosody.overlap import OverlapRules
from sonorant.voices.loading import load_voice
from sonorant.voices.voice import Voice

Progress = Callable[[str, int, int], None]

FEWEST_RECORDINGS = 5
MOST_SPEECH_S = 3 * 3600  # about 3 GB of memory
_BASES = ("man", "woman")
_EARLY_RECORDINGS = 160  # the first rounds only have to find each formant's place
_EARLY_ROUNDS = 3
_LATE_ROUNDS = 1


def fit_voice(
    folder: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    base: str | os.PathLike[str] | None = None,
    blend: float = 0,
    jobs: int | None = None,
    channel: int | None = None,
    force: bool = False,
    progress: Progress = lambda step, done, total: None,
) -> None:
    """`base` supplies what the recordings lack. It is the shipped voice nearest in pitch, unless one is named.

    `blend` moves the fitted statements and timing back toward the base's, by that percent of the way.
    """
    if not 0 <= blend <= 100:
        raise SonorantError(f"the blend must be from 0 to 100 %, not {blend:g}")
    check_destination(Path(output), force)
    base_voice = load_voice(base)
    jobs = jobs or min(os.cpu_count() or 1, 61)  # Windows allows no more
    recordings = _analyse_all(Path(folder), base, channel, jobs, progress)
    if base is None:
        pitch_hz = np.median(np.concatenate([r.spectra.pitch_hz[r.spectra.is_voiced] for r in recordings]))
        base_voice = min(map(load_voice, _BASES), key=lambda voice: abs(np.log(voice.intonation.median_hz / pitch_hz)))
    with ThreadPoolExecutor(jobs) as pool:
        model, overlap = fit_statements(recordings, base_voice, blend / 100, pool, progress)

    utterances = [recording.utterance for recording in recordings]
    progress("Fitting timing and pitch", 0, 2)
    timing = fit_timing(utterances, base_voice, blend / 100)
    progress("Fitting timing and pitch", 1, 2)
    pitch = fit_pitch(utterances, [recording.contour for recording in recordings], base_voice)
    progress("Fitting timing and pitch", 2, 2)
    about = describe(f"Fitted to {len(recordings)} recordings in {Path(folder).resolve().name}", base_voice, overlap)
    write_voice(Path(output), {"voice.toml": about, "timing.toml": timing, "pitch.toml": pitch, **model.rule_files()})


def _analyse_all(
    folder: Path, base: str | os.PathLike[str] | None, channel: int | None, jobs: int, progress: Progress
) -> list[Recording]:
    paths, texts = zip(*find_transcribed(folder), strict=True)
    recordings: list[Recording] = []
    total_s = 0.0
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        for done, (path, result) in enumerate(
            zip(paths, pool.map(analyse, paths, texts, repeat(base), repeat(channel)), strict=True), 1
        ):
            progress("Aligning", done, len(paths))
            if isinstance(result, str):
                leave_out(path, result)
                continue
            recordings.append(result)
            total_s += result.utterance.duration_s
            if total_s > MOST_SPEECH_S:
                raise SonorantError(f"{folder} holds over {MOST_SPEECH_S // 3600} hours of speech; one hour is plenty")
    finally:
        pool.shutdown(cancel_futures=True)
    if len(recordings) < FEWEST_RECORDINGS:
        raise SonorantError(
            f"only {len(recordings)} of the recordings in {folder} can be used; "
            f"a voice needs {FEWEST_RECORDINGS}, and 50 or more to be good"
        )
    random.Random(0).shuffle(recordings)  # so that any run of them is a fair sample
    return recordings


def fit_statements(
    recordings: Sequence[Recording], base: Voice, base_share: float, pool: ThreadPoolExecutor, progress: Progress
) -> tuple[Model, OverlapRules]:
    steps = iter(range(total := _EARLY_ROUNDS + _LATE_ROUNDS + 3))

    def advance() -> None:
        progress("Fitting statements", next(steps), total - 1)

    advance()
    retime(recordings, base.overlap)
    fit, early = StatementFit(base, pool), recordings[:_EARLY_RECORDINGS]
    fit.adapt_to_speaker(early)
    fit.regress(fit.targets(early), 20)
    advance()
    for _ in range(_EARLY_ROUNDS):
        fit.fit_frames(early)
        fit.regress(fit.targets(early), 20)
        advance()
    overlap = fit_overlaps(fit, early, base.overlap)
    retime(recordings, overlap)
    advance()
    for _ in range(_LATE_ROUNDS):
        fit.fit_frames(recordings)
        fit.regress(fit.targets(recordings), 60)
        advance()
    fit.model.table += base_share * (fit.start - fit.model.table)
    return fit.model, overlap
