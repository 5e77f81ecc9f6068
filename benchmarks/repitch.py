"""How closely `repitch` follows a contour, by Praat's pitch of its output, on recordings that nothing was tuned on.

    python benchmarks/repitch.py [--preset paper] [--keep FOLDER]

With --keep, it leaves the recordings remade with their own contours, with their transcripts, for machine listeners.
"""

import argparse
import shutil
import time
import warnings
from pathlib import Path

import numpy as np
from intonation import praat_pitch

from sonorant.copying.repitch import repitch_with_contour
from sonorant.formats.audio import read_sound

SETS = ("arctic/bdl-test", "arctic/slt-test", "ljspeech")
GROSS_ST = 3


def requests(sound, text):
    median_hz = float(np.median(praat_pitch(sound)[1]))
    times_s = np.arange(0, sound.duration, 0.01)
    words = text.split()
    longest = max(words, key=lambda word: len(word) * word.isalpha())
    return {
        "own contour": (None, None),
        "monotone, 150 Hz": (150, None),
        "wave of 10 semitones": (np.column_stack([times_s, median_hz * 2 ** (5 * np.sin(5 * times_s) / 12)]), None),
        "marked text": (None, " ".join(f"*{word}*" if word == longest else word for word in words)),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", nargs="*", default=SETS)
    parser.add_argument("--preset", default="natural")
    parser.add_argument("--limit", type=int)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for name in options.sets:
        errors, spent_s, heard_s = {}, 0, 0
        for path in sorted((options.data / name).glob("*.flac"))[: options.limit]:
            sound, transcript = read_sound(path), path.with_suffix(".txt")
            spoken_s = praat_pitch(sound, 70, 500)[0]
            for kind, (contour, text) in requests(sound, transcript.read_text(encoding="utf-8")).items():
                started_s = time.process_time()
                made, wanted = repitch_with_contour(sound, contour, text=text, preset=options.preset)
                if kind == "own contour":
                    spent_s, heard_s = spent_s + time.process_time() - started_s, heard_s + sound.duration
                    if options.keep:
                        (folder := options.keep / Path(name).name).mkdir(parents=True, exist_ok=True)
                        made.save(folder / f"{path.stem}.wav")
                        shutil.copy(transcript, folder)
                times_s, hz = praat_pitch(made, 70, 500)
                is_shared = np.abs(times_s[:, None] - spoken_s).min(axis=1) < 0.006
                error_st = 12 * np.log2(hz / np.interp(times_s, *wanted.T))
                errors.setdefault(kind, []).append(np.column_stack([error_st, is_shared]))
        print(f"{name}: {heard_s / spent_s:.0f} times real time")
        for kind, each in errors.items():
            error_st, is_shared = np.concatenate(each).T
            print(
                f"  {kind}: {rms(error_st[is_shared > 0]):.2f} st where input and output are voiced, "
                f"{rms(error_st):.2f} where the output is; {sum(rms(one[:, 0]) <= 0.5 for one in each)}/{len(each)} "
                f"recordings within 0.5; {np.mean(np.abs(error_st) > GROSS_ST):.2%} of frames over {GROSS_ST} st"
            )


def rms(values):
    return float(np.sqrt(np.mean(values**2)))


if __name__ == "__main__":
    main()
