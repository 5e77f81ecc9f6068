"""Fit the shipped voices to CMU ARCTIC, and write them into the source tree.

python tools/fit_shipped_voices.py [--data FOLDER] [man] [woman]

FOLDER holds arctic/bdl and arctic/slt (recordings, each with its transcript beside it), and vowels/ with the
measurements of Hillenbrand et al. 1995 and of Peterson and Barney 1952.
"""

import argparse
import csv
import re
from pathlib import Path

import numpy as np

import sonorant
from sonorant.apps.cli.progress import progress_bars
from sonorant.fitting import fit_voice
from sonorant.fitting.template import CLEAR_FILE

CHECKOUT = Path(__file__).resolve().parents[1]
SPEAKERS = {"man": "bdl", "woman": "slt"}
# A high voice has too few harmonics to show close formants apart, so the woman starts from the man's.
BASES = {"man": "classic", "woman": "man"}
CORRECTIONS = {"woman": Path(__file__).with_name("woman_corrections.rules")}
VOWEL_FILES = {
    "hillenbrand1995_contours.csv": ("iy ih ei eh ae ah aw oa oo uw uh er", "IY IH EY EH AE AA AO OW UH UW AH ER"),
    "peterson_barney1952.csv": ("i I E { V A O U u 3'", "IY IH EH AE AH AA AO UH UW ER"),
}
USUAL_PERCENTILES = (2, 98)


def usual_formants(folder: Path, kinds: str) -> dict[str, np.ndarray]:
    """For each vowel, the low and the high F1 to F3 among speakers of some kinds."""
    tokens: dict[str, list[list[float]]] = {}
    for name, (codes, symbols) in VOWEL_FILES.items():
        symbol_of = dict(zip(codes.split(), symbols.split(), strict=True))
        with open(folder / name, encoding="utf-8") as file:
            for row in csv.DictReader(file):
                if row["type"] in kinds and all(row[f"f{n}"] for n in (1, 2, 3)):
                    tokens.setdefault(symbol_of[row["vowel"]], []).append([float(row[f"f{n}"]) for n in (1, 2, 3)])
    return {symbol: np.percentile(rows, USUAL_PERCENTILES, axis=0) for symbol, rows in tokens.items()}


def vowel_adjustments(folder: Path, usual: dict[str, np.ndarray]) -> str:
    """Statements that bring each stressed vowel of /hVd/ inside the usual range, where the speaker's is outside it."""
    voice = sonorant.load_voice(folder)
    text = "\n# Vowels brought into the range of Hillenbrand et al. 1995 and Peterson and Barney 1952.\n"
    for symbol, (low, high) in sorted(usual.items()):
        word = f"[[HH {symbol}1 D]]"
        vowel, tracks = sonorant.analyze(word, voice=voice).syllables[0].vowel, sonorant.tracks(word, voice=voice)
        found = np.array([tracks.at(f"F{n}", (vowel.start_s + vowel.end_s) / 2) for n in (1, 2, 3)])
        rows = [f" F{n} {hz:+.0f}\n" for n, hz in enumerate(np.clip(found, low, high) - found, 1) if abs(hz) >= 5]
        if rows:
            text += f"\nadjust nucleus [{symbol}] strong\n at 50%\n{''.join(rows)}"
    return text


def add_statements(folder: Path, text: str) -> None:
    with open(folder / CLEAR_FILE, "a", encoding="utf-8", newline="\n") as file:
        file.write(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("voices", nargs="*", default=list(SPEAKERS), metavar="VOICE")
    parser.add_argument("--data", type=Path, default=CHECKOUT.parent / "shared" / "data")
    options = parser.parse_args()
    for name in options.voices:
        if name not in SPEAKERS:
            parser.error(f"the fitted voices are {' and '.join(SPEAKERS)}, not {name}")
        folder = CHECKOUT / "src" / "sonorant" / "voices" / name
        with progress_bars() as progress:
            recordings = options.data / "arctic" / SPEAKERS[name]
            fit_voice(recordings, folder, base=BASES[name], force=True, progress=progress)
        if name in CORRECTIONS:
            add_statements(folder, "\n" + CORRECTIONS[name].read_text(encoding="utf-8"))
        add_statements(folder, vowel_adjustments(folder, usual_formants(options.data / "vowels", name[0])))
        about = folder / "voice.toml"
        description = f'description = "An American {name}, fitted to the speaker {SPEAKERS[name]} of CMU ARCTIC"'
        text = re.sub(r"(?m)^description = .*", description, about.read_text(encoding="utf-8"))
        about.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
