"""How `sonorant measure` agrees with Praat on recordings, and its error on synthetic speech, where the truth is known.

Each figure is the median, and then the 90th percentile, of the differences: in percent, or in the unit that is named.
"""

import argparse
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np
import parselmouth

import sonorant
from sonorant import stimuli

SHORTEST_MS = 50


def against_praat(rows, path):
    sound, errors = parselmouth.Sound(str(path)), defaultdict(list)
    pitch, formants = sound.to_pitch(0.005, 60, 500), sound.to_formant_burg(0.005, 5, rows[0]["ceiling_hz"])
    for row in (row for row in rows if row["duration_ms"] >= SHORTEST_MS):
        middle_s, theirs = (row["start"] + row["end"]) / 2, {}
        part = sound.extract_part(row["start"], row["end"])
        errors["level, dB"].append(abs(row["level_db"] - 20 * np.log10(part.get_root_mean_square())))
        if row["kind"] == "vowel":
            theirs = {f"F{n}": formants.get_value_at_time(n, middle_s) for n in (1, 2, 3)}
            theirs["F0"] = pitch.get_value_at_time(middle_s)
        elif row["phone"] in ("S", "SH"):
            edge_s = (row["end"] - row["start"]) / 5
            part = sound.extract_part(row["start"] + edge_s, row["end"] - edge_s, parselmouth.WindowShape.HANNING)
            theirs = {"cog_hz": part.to_spectrum().get_centre_of_gravity()}
        for name, value in theirs.items():
            if row[name] and np.isfinite(value):
                errors[name].append(100 * abs(row[name] / value - 1))
    return errors


def against_truth(rows, speech):
    errors = defaultdict(list)
    for row, segment in zip(rows, speech.segments, strict=True):
        if row["kind"] == "vowel" and row["duration_ms"] >= SHORTEST_MS:
            for name in ("F0", "F1", "F2", "F3"):
                if row[name]:
                    errors[name].append(
                        100 * abs(row[name] / speech.tracks.at(name, (row["start"] + row["end"]) / 2) - 1)
                    )
        elif row["vot_ms"] is not None and row["phone"] in ("P", "T", "K"):
            errors["VOT, ms"].append(abs(row["vot_ms"] - 1000 * segment.release.duration))
    return errors


def report(title, found):
    pooled = defaultdict(list)
    for errors in found:
        for name, own in errors.items():
            pooled[name] += own
    figures = (
        f"{name} {np.median(own):.1f}, {np.percentile(own, 90):.1f} (n {len(own)})"
        for name, own in sorted(pooled.items())
    )
    print(f"{title}: {'; '.join(figures)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    data = parser.parse_args().data
    warnings.simplefilter("ignore", sonorant.SonorantWarning)
    for folder in ("arctic/bdl-test", "arctic/slt-test", "ljspeech"):
        by_file = defaultdict(list)
        for row in sonorant.measure(data / folder):
            by_file[row["file"]].append(row)
        report(
            f"{folder}, against Praat", (against_praat(rows, data / folder / name) for name, rows in by_file.items())
        )
    sentences = (data / "texts/harvard.txt").read_text(encoding="utf-8").splitlines()[200:240]
    for voice in ("man", "woman", "classic"):
        found = []
        with tempfile.TemporaryDirectory() as folder:
            for speech in (stimuli.Speech.from_text(text, voice=voice) for text in sentences):
                speech.save(Path(folder, "a.TextGrid"))
                speech.save(path := Path(folder, "a.wav"))
                found.append(against_truth(list(sonorant.measure(path)), speech))
        report(f"{voice}, against its tracks", found)


if __name__ == "__main__":
    main()
