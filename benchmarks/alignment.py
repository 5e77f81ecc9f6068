"""Measure the aligner against published automatic labels, and the pitch tracker against Praat.

    python benchmarks/alignment.py [--data FOLDER]

Needs the dev extra. A boundary is compared when both sides give the same phones before and after it.
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np
import parselmouth
from parselmouth.praat import call

from sonorant import pipeline
from sonorant.analysis.alignment import AlignmentError, align_text, hear_text
from sonorant.analysis.alignment.recognizer import SILENCE
from sonorant.analysis.pitch import FRAME_S, PitchContour, track_pitch
from sonorant.core.phones import PAUSE, PHONES
from sonorant.core.sound import Sound
from sonorant.core.utterance import Utterance
from sonorant.formats.audio import read_sound
from sonorant.voices.loading import load_voice

Label = tuple[str, float]  # a phone, and when it starts
LIMITS_MS = (10, 20, 30, 50)
PRAAT_RANGES_HZ = {"arctic/bdl-test": (60, 300), "arctic/slt-test": (100, 400), "ljspeech": (100, 500)}
SAME_PHONE = {"AX": "AH", "PAU": "_", "SP": "_", "SIL": "_", "SPN": "_", "": "_"}


def plain(symbol: str) -> str:
    symbol = symbol.upper().rstrip("012")
    return SAME_PHONE.get(symbol, symbol)


def read_xwaves(path: Path) -> list[Label]:
    rows = [line.split() for line in path.read_text(encoding="utf-8").partition("#\n")[2].splitlines() if line]
    return list(zip([plain(row[2]) for row in rows], [0.0, *(float(row[0]) for row in rows)], strict=False))


def read_textgrid(path: Path) -> list[Label]:
    grid, tier = parselmouth.read(str(path)), 2
    return [
        (plain(call(grid, "Get label of interval", tier, n)), call(grid, "Get start time of interval", tier, n))
        for n in range(1, call(grid, "Get number of intervals", tier) + 1)
    ]


def refined_labels(utterance: Utterance) -> list[Label]:
    """In dictionary phones. The R of an r-coloured vowel has no time of its own."""
    labels = [("_", 0.0)]
    for phrase in utterance.phrases:
        for segment in phrase.segments:
            for place in segment.citation:
                start_s = segment.start_s if place == segment.citation.start else np.nan
                labels.append((plain(segment.word.phones[place]), start_s))
        labels.append(("_", phrase.end_s))
    return labels


def rough_labels(sound: Sound, text: str, settings: pipeline.Settings) -> list[Label]:
    hearing = hear_text(sound, text, settings)[1]
    phones = (phone for word in hearing.words for phone in word.phones)
    return [("_" if heard.word == SILENCE else plain(next(phones)), heard.start_s) for heard in hearing.heard]


def differences_ms(ours: list[Label], theirs: list[Label]) -> Iterator[tuple[str, float]]:
    """Each shared boundary's kind, and how much later we place it."""
    ours, theirs = (
        [label for n, label in enumerate(labels) if not (n and label[0] == labels[n - 1][0] == "_")]
        for labels in (ours, theirs)
    )
    matcher = SequenceMatcher(None, [phone for phone, _ in ours], [phone for phone, _ in theirs], autojunk=False)
    for own, other, size in matcher.get_matching_blocks():
        for step in range(1, size):
            late_ms = 1000 * (ours[own + step][1] - theirs[other + step][1])
            if not np.isnan(late_ms):
                yield f"{kind(ours[own + step - 1][0])} to {kind(ours[own + step][0])}", late_ms


def kind(symbol: str) -> str:
    features = PHONES.get(symbol, PAUSE).features
    return "pause" if "pause" in features else "sonorant" if "sonorant" in features else "obstruent"


def report(title: str, late_ms: list[float]) -> None:
    error_ms = np.abs(late_ms).round(6)
    within = ", ".join(f"{100 * np.mean(error_ms <= limit):.1f}% within {limit}" for limit in LIMITS_MS)
    medians = f"median {np.median(error_ms):4.1f} ms, bias {np.median(late_ms):+5.1f}"
    print(f"  {title:24}{len(late_ms):5} boundaries, {medians}, {within}")


def measure_alignment(folder: Path, suffix: str, read_labels: Callable[[Path], list[Label]]) -> None:
    settings = pipeline.Settings(load_voice("classic"))
    by_kind, rough_ms = defaultdict(list), []
    cpu_s = speech_s = 0.0
    print(f"{folder.name}: phone boundaries")
    for path in sorted(folder.glob("*.flac")):
        sound, text = read_sound(path), path.with_suffix(".txt").read_text(encoding="utf-8")
        started = time.process_time()
        try:
            utterance = align_text(sound, text, settings)
        except AlignmentError as error:
            print(f"  {path.name} is refused: {error}")
            continue
        cpu_s, speech_s = cpu_s + time.process_time() - started, speech_s + sound.duration
        theirs = read_labels(path.with_suffix(suffix))
        for name, late_ms in differences_ms(refined_labels(utterance), theirs):
            by_kind[name].append(late_ms)
        rough_ms += [late_ms for _, late_ms in differences_ms(rough_labels(sound, text, settings), theirs)]
    report("all", [late_ms for group in by_kind.values() for late_ms in group])
    for name in sorted(by_kind):
        report(name, by_kind[name])
    report("pocketsphinx alone", rough_ms)
    print(f"  {2400 * cpu_s / speech_s:.0f} CPU s for 40 minutes of speech, with pitch and text analysis")


def praat_hz(sound: Sound, contour: PitchContour, range_hz: tuple[int, int]) -> np.ndarray:
    pitch = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_pitch_ac(
        FRAME_S, range_hz[0], pitch_ceiling=range_hz[1]
    )
    frames = np.round((contour.times - pitch.x1) / FRAME_S).astype(int)
    return pitch.selected_array["frequency"][frames.clip(0, pitch.n_frames - 1)]


def measure_pitch(folder: Path, range_hz: tuple[int, int]) -> None:
    sounds = [read_sound(path) for path in sorted(folder.glob("*.flac"))]
    started = time.process_time()
    contours = [track_pitch(sound) for sound in sounds]
    speed = sum(sound.duration for sound in sounds) / (time.process_time() - started)
    ours = np.concatenate([contour.hz for contour in contours])
    theirs = np.concatenate([praat_hz(*pair, range_hz) for pair in zip(sounds, contours, strict=True)])
    both = (ours > 0) & (theirs > 0)
    apart = np.abs(ours[both] / theirs[both] - 1)
    print(
        f"{folder.name}: pitch differs by a median {100 * np.median(apart):.2f}%, by over 20% in"
        f" {100 * np.mean(apart > 0.2):.2f}% of frames; voicing agrees in"
        f" {100 * np.mean((ours > 0) == (theirs > 0)):.1f}%; {speed:.0f} times real time"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    data = parser.parse_args().data
    for name in PRAAT_RANGES_HZ:
        if not any((data / name).glob("*.flac")):
            parser.error(f"{data / name} has no .flac files")
    for name, range_hz in PRAAT_RANGES_HZ.items():
        measure_pitch(data / name, range_hz)
    measure_alignment(data / "arctic" / "slt-test", ".lab", read_xwaves)
    measure_alignment(data / "ljspeech", ".TextGrid", read_textgrid)


if __name__ == "__main__":
    main()
