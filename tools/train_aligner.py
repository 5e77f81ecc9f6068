"""Estimate the aligner's phone models (analysis/phone_models.npz) from ARCTIC's bdl and slt.

No labels are used. The models start from the recognizer's rough phones, and are then estimated again from
their own segmentation.

    python tools/train_aligner.py [DATA_FOLDER]
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np

from sonorant import pipeline
from sonorant.analysis.alignment import AlignmentError, hear_text
from sonorant.analysis.alignment.boundaries import Evidence
from sonorant.analysis.alignment.phone_models import BAND_COUNT, FRAME_S, MODELS_FILE, PhoneModels
from sonorant.analysis.alignment.segmentation import MODEL_NAMES, Stretch, parts_of
from sonorant.analysis.alignment.transcript import is_timeless, rough_stretches
from sonorant.core.phones import PAUSE, PHONES
from sonorant.formats.audio import read_sound
from sonorant.voices.loading import load_voice

SPEAKERS = ("bdl", "slt")
SENTENCE_STEP = 3  # a third of the sentences is plenty for so few numbers
ROUNDS = 5
POOLED_FRAMES = 600  # a model's covariance leans on its class's as if that were this many frames more
LEAST_VARIANCE = np.array([2.0] * BAND_COUNT + [9.0])
LEAST_LOG_DEVIATION = 0.35
MANNERS = ("vowel", "stop", "affricate", "fricative", "nasal", "liquid", "glide", "flap", "glottal", "pause")

Recording = tuple[Evidence, list[Stretch]]


def class_of(name: str) -> str:
    features = PHONES.get(name.split()[0], PAUSE).features
    manner = next(manner for manner in MANNERS if manner in features)
    return f"{manner} release" if name.endswith("release") else manner


def estimate(recordings: list[Recording], models: PhoneModels | None) -> PhoneModels:
    """Models for the stretches as they stand. With no models yet they are rough, and only their middles count."""
    examples, lengths = defaultdict(list), defaultdict(list)
    for evidence, stretches in recordings:
        frames = evidence.frames(stretches, models)
        for part in parts_of(stretches):
            stretch = stretches[part.stretch]
            times_s = (stretch.release_s, stretch.end_s) if part.is_release else (stretch.start_s, stretch.release_s)
            first, end = (round(time_s / FRAME_S) for time_s in times_s)
            if end <= first or (part.is_optional and models is None):
                continue
            lengths[part.models[0]].append(np.log(end - first))
            margin = (end - first) // 5 if models is None else 0
            own = frames[max(first + margin, 0) : end - margin]
            examples[part.models[0]].append(own[: len(own) // 2])
            examples[part.models[1]].append(own[len(own) // 2 :])

    found = {name: np.concatenate(examples[name]) for name in MODEL_NAMES if examples[name]}
    means, whiteners, log_frames = [], [], []
    for name in MODEL_NAMES:
        kin = [frames for other, frames in found.items() if class_of(other) == class_of(name)] or list(found.values())
        own = found[name] if name in found else np.concatenate(kin)
        pooled = sum(scatter(frames) for frames in kin) / sum(map(len, kin))
        covariance = (scatter(own) + POOLED_FRAMES * pooled) / (len(own) + POOLED_FRAMES) + np.diag(LEAST_VARIANCE)
        means.append(own.mean(axis=0))
        whiteners.append(np.linalg.inv(np.linalg.cholesky(covariance)))
        seen = lengths[name] or [np.log(0.1 / FRAME_S)]
        log_frames.append((np.mean(seen), max(np.std(seen), LEAST_LOG_DEVIATION if models else 0.8)))
    return PhoneModels(MODEL_NAMES, np.array(means), np.array(whiteners), np.array(log_frames))


def scatter(frames: np.ndarray) -> np.ndarray:
    centred = frames - frames.mean(axis=0)
    return np.asarray(centred.T @ centred)


def train(recordings: list[Recording]) -> PhoneModels:
    models = estimate(recordings, None)
    for _ in range(ROUNDS):
        models = estimate(
            [(evidence, evidence.refine(rough, models, centred=False)) for evidence, rough in recordings], models
        )
    return models


def save(models: PhoneModels) -> None:
    numbers = {name: getattr(models, name).astype(np.float32) for name in ("means", "whiteners", "log_frames")}
    np.savez_compressed(MODELS_FILE, names=np.array(models.names), **numbers)


def read_recordings(data: Path) -> list[Recording]:
    settings = pipeline.Settings(load_voice("classic"))
    recordings = []
    for offset, speaker in enumerate(SPEAKERS):
        for path in sorted((data / "arctic" / speaker).glob("*.flac"))[offset::SENTENCE_STEP]:
            text = path.with_suffix(".txt").read_text(encoding="utf-8")
            try:
                utterance, hearing = hear_text(read_sound(path), text, settings)
            except AlignmentError as error:
                print(f"{path.name} is left out: {error}")
                continue
            segments = [segment for segment in utterance.segments if not is_timeless(segment)]
            recordings.append((hearing.evidence, rough_stretches(hearing.words, segments, hearing.heard)))
    return recordings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", nargs="?", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    recordings = read_recordings(parser.parse_args().data)
    if not recordings:
        parser.error("the folder has no arctic/bdl or arctic/slt")
    save(train(recordings))
    print(f"wrote {MODELS_FILE} from {len(recordings)} recordings")


if __name__ == "__main__":
    main()
