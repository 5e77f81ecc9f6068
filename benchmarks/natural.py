"""Natural edits of recordings, measured by Praat, beside Praat's own LPC source-filter method.

The longest full vowel of each sentence has its F1 or its F2 shifted. `--save FOLDER` keeps the sounds, for a judge of
opinion. It needs the public data, and `--check` uses the recordings that played no part in any choice.
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
import parselmouth
from parselmouth.praat import call

import sonorant
from sonorant import stimuli
from sonorant.formats.audio import read_sound

SHIFTS_HZ = (("F1", 100), ("F1", -80), ("F2", 300), ("F2", -200))


def praat_sound(sound):
    return parselmouth.Sound(np.asarray(sound.samples, float), sound.rate)


def formants_hz(sound, vowel, ceiling_hz):
    """The median of each of F1 to F3 over the middle half of the vowel."""
    found = praat_sound(sound).to_formant_burg(0.005, 5, ceiling_hz)
    times_s = vowel.start + vowel.duration * np.linspace(0.25, 0.75, 15)
    return np.nanmedian([[found.get_value_at_time(n, time_s) for n in (1, 2, 3)] for time_s in times_s], axis=0)


def by_praat(sound, vowel, name, hz, ceiling_hz):
    """The manual's recipe: resample, take the source by inverse filtering, and filter it with changed formants."""
    low = praat_sound(sound).resample(2 * ceiling_hz)
    source = call([low, call(low, "To LPC (burg)", 10, 0.025, 0.005, 50)], "Filter (inverse)")
    tract = low.to_formant_burg(0.005, 5, ceiling_hz)
    call(
        tract,
        "Formula (frequencies)",
        f"if row={name[1]} and x>{vowel.start} and x<{vowel.end} then self+{hz} else self fi",
    )
    made = call([source, tract], "Filter")
    made.scale_intensity(low.get_intensity())
    return sonorant.Sound(made.resample(sound.rate).values[0].astype(np.float32), sound.rate)


def click_db(sound, recording, vowel):
    """How far the largest step between samples near the joins stands above the recording's there."""
    ratios = []
    for time_s in (vowel.start - 0.02, vowel.end + 0.02):
        span = slice(max(round((time_s - 0.008) * sound.rate), 0), round((time_s + 0.008) * sound.rate))
        made, own = (np.abs(np.diff(each.samples[span], 2)).max() for each in (sound, recording))
        ratios.append(20 * np.log10(max(made, 1e-9) / own))
    return max(ratios)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument("--check", action="store_true")
    parser.add_argument("--save", type=Path)
    options = parser.parse_args()
    folders = ("arctic/bdl-test", "arctic/slt-test", "ljspeech") if options.check else ("arctic/bdl", "arctic/slt")
    for folder in folders:
        ceiling_hz, rows = 5000 if "bdl" in folder else 5500, {"ours": [], "praat": []}
        paths = sorted(path for path in (options.data / folder).iterdir() if path.suffix in (".wav", ".flac"))[:30]
        for count, path in enumerate(paths):
            with warnings.catch_warnings(action="ignore"):
                speech = stimuli.Speech.from_recording(path, path.with_suffix(".txt").read_text(encoding="utf-8"))
            vowel = max((each.nucleus for each in speech.syllables), key=lambda each: each.duration)
            recording = read_sound(path)
            before_hz = formants_hz(recording, vowel, ceiling_hz)
            for number, (name, hz) in enumerate(SHIFTS_HZ):
                sounds = {"ours": vowel.shift(**{name: hz}).render(natural=True)}
                sounds["praat"] = by_praat(recording, vowel, name, hz, ceiling_hz)
                for method, sound in sounds.items():
                    moved_hz, own = formants_hz(sound, vowel, ceiling_hz) - before_hz, int(name[1]) - 1
                    others = np.abs(np.delete(moved_hz / before_hz, own)).max()
                    rows[method].append((abs(moved_hz[own] / hz - 1), others, click_db(sound, recording, vowel)))
                if options.save and number == count % len(SHIFTS_HZ):
                    for method, sound in {**sounds, "recording": recording}.items():
                        (own_folder := options.save / Path(folder).name / method).mkdir(parents=True, exist_ok=True)
                        sound.save(own_folder / f"{path.stem}.wav")
                        (own_folder / f"{path.stem}.txt").write_bytes(path.with_suffix(".txt").read_bytes())
        for method, own in rows.items():
            errors, others, clicks_db = np.array(own).T
            print(
                f"{folder}, {method}: {len(own)} shifts; error median {np.median(errors):.1%}, within 15%"
                f" {np.mean(errors <= 0.15):.0%}; other formants median {np.median(others):.1%}, within 3%"
                f" {np.mean(others <= 0.03):.0%}; sharpest join {clicks_db.max():+.1f} dB",
                flush=True,
            )


if __name__ == "__main__":
    main()
