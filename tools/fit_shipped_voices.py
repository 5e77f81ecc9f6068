"""Fit the shipped voices to CMU ARCTIC from scratch, and write them into the source tree.

python tools/fit_shipped_voices.py [--data FOLDER] [man] [woman]

FOLDER holds arctic/bdl and arctic/slt: recordings, each with its transcript beside it. This does what `sonorant fit`
does, and then gives each voice its description.
"""

import argparse
import re
from pathlib import Path

from sonorant.apps.cli.progress import progress_bars
from sonorant.fitting import fit_voice

CHECKOUT = Path(__file__).resolve().parents[1]
VOICES = CHECKOUT / "src" / "sonorant" / "voices"
SPEAKERS = {"man": "bdl", "woman": "slt"}
# A high voice has too few harmonics to show close formants apart, so the woman leans on the man.
BASES = {"man": "classic", "woman": "man"}
BLENDS_PERCENT = {"man": 0, "woman": 60}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("voices", nargs="*", default=list(SPEAKERS), metavar="VOICE")
    parser.add_argument("--data", type=Path, default=CHECKOUT.parent / "shared" / "data")
    options = parser.parse_args()
    for name in options.voices:
        if name not in SPEAKERS:
            parser.error(f"the fitted voices are {' and '.join(SPEAKERS)}, not {name}")
        with progress_bars() as progress:
            recordings = options.data / "arctic" / SPEAKERS[name]
            fit_voice(
                recordings, VOICES / name, base=BASES[name], blend=BLENDS_PERCENT[name], force=True, progress=progress
            )
        about = VOICES / name / "voice.toml"
        description = f'description = "An American {name}, fitted to the speaker {SPEAKERS[name]} of CMU ARCTIC"'
        text = re.sub(r"(?m)^description = .*", description, about.read_text(encoding="utf-8"))
        about.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
