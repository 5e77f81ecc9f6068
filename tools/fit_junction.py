"""Fit the numbers marked "fitted" in prosody/junction/options.toml to ARCTIC's bdl and slt, and rewrite that file.

    python tools/fit_junction.py [--data FOLDER] [--limit SENTENCES]

The two ratios stay as the paper has them. Each speaker is given their own median and range.
"""

import argparse
import re
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from sonorant import pipeline
from sonorant.analysis.alignment import AlignmentError, align_phrases
from sonorant.analysis.pitch import track_pitch
from sonorant.core.toml_tables import Table
from sonorant.fitting.prosody import fit_pitch
from sonorant.fitting.prosody.observations import semitones
from sonorant.formats.audio import read_sound
from sonorant.pipeline.stages import j_tree_of
from sonorant.prosody.intonation import IntonationRules
from sonorant.prosody.junction import options
from sonorant.prosody.junction.contour import assign_junction_pitch
from sonorant.prosody.junction.stages import build_trees
from sonorant.voices.loading import load_voice

OPTIONS = Path(options.__file__).with_suffix(".toml")
# A least-squares fit to many sentences flattens every movement, so the bounds keep each one audible,
# and leave room for the first step from the initial pitch to have its whole ratio.
BOUNDS = {
    "initial_st": (1.5, 5), "initial_per_unit_st": (0, 0.6), "level_floor_st": (-5, -2), "reset_percent": (0, 100),
    "core_percent": (30, 80), "lead_in_st": (-4, -1), "valley_st_per_s": (2.5, 10), "valley_place_percent": (30, 80),
    "voiceless_stop_st": (0.5, 4), "voiced_stop_st": (0.3, 3), "voiceless_fricative_st": (0.3, 3),
    "close_vowel_st": (0.2, 2), "open_vowel_st": (-2, -0.1), "last_core_percent": (10, 60),
    "continuation_st": (-5, -1),
}  # fmt: skip


def align_speaker(folder, limit):
    settings = pipeline.Settings(load_voice("classic"))
    for path in sorted(folder.glob("*.flac"))[:limit]:
        sound = read_sound(path)
        contour = track_pitch(sound)
        text = path.with_suffix(".txt").read_text(encoding="utf-8")
        try:
            yield align_phrases(sound, text, settings, contour)[0], contour
        except AlignmentError:
            continue


def prepare(said):
    """For each sentence: its utterance with trees, its speaker's rules, and its voiced frames."""
    text = fit_pitch(*zip(*said, strict=True), load_voice("classic"))
    rules = IntonationRules.read(Table().extended("pitch.toml", text))
    for utterance, contour in said:
        build_trees(utterance, None, j_tree_of, pitch_only=True)
        frames_st = semitones(contour, rules.median_hz)
        yield utterance, rules, contour.times[np.isfinite(frames_st)], frames_st[np.isfinite(frames_st)]


def errors_st(values, sentences):
    numbers = {**options.option_codes()["default"], **dict(zip(BOUNDS, values.tolist(), strict=True))}
    errors = []
    for utterance, rules, times_s, said_st in sentences:
        assign_junction_pitch(utterance, rules._replace(junction=numbers))
        ruled_st = 12 * np.log2(np.interp(times_s, *np.array(utterance.pitch).T) / rules.median_hz)
        errors.append((ruled_st - said_st) / rules.speaker_range)
    return np.concatenate(errors)


def fit(speakers):
    sentences = [sentence for said in speakers for sentence in prepare(said)]
    lows, highs = np.array(list(BOUNDS.values())).T
    start = np.clip([options.option_codes()["default"][name] for name in BOUNDS], lows + 0.01, highs - 0.01)
    found = least_squares(
        errors_st, start, bounds=(lows, highs), args=(sentences,), x_scale=highs - lows, diff_step=0.02,
        loss="soft_l1", f_scale=2, max_nfev=7,
    )  # fmt: skip
    text = OPTIONS.read_text(encoding="utf-8")
    for name, value in zip(BOUNDS, found.x, strict=True):
        line = f"{name} = {value:.{0 if name.endswith('percent') else 1}f}"
        text = re.sub(rf"(?m)^{name} = \S+ *", f"{line:30}", text, count=1)
        print(line)
    OPTIONS.write_text(text, encoding="utf-8")
    print(f"{np.sqrt(np.mean(found.fun**2)):.2f} st RMS on {len(sentences)} sentences")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    parser.add_argument("--limit", type=int, default=150)
    chosen = parser.parse_args()
    fit([list(align_speaker(chosen.data / "arctic" / name, chosen.limit)) for name in ("bdl", "slt")])


if __name__ == "__main__":
    main()
