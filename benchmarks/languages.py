"""Word error in four other languages: espeak-ng's IPA said by Sonorant, beside espeak-ng's own sound.

It needs espeak-ng and benchmarks/requirements.txt. The listener is whisper-base, and words are judged by spelling.
"""

import argparse
import re
import subprocess
import tempfile
import warnings
from pathlib import Path

import jiwer
import numpy as np
import soundfile
import soxr
from evaluate_listeners import transcribe
from evaluate_room import RATE_HZ, Audio, played

import sonorant


def sentences(is_check: bool) -> dict[str, list[str]]:
    text = Path(__file__).with_name("languages_sentences.txt").read_text(encoding="utf-8")
    blocks = (block.splitlines() for block in text.split("\n[")[1:])
    return {name[:2]: lines[len(lines) // 2 :] if is_check else lines[: len(lines) // 2] for name, *lines in blocks}


def ours(text: str, language: str, voice: str) -> Audio:
    done = subprocess.run(["espeak-ng", "-q", "--ipa", "-v", language, text], capture_output=True, check=True)
    with warnings.catch_warnings(action="ignore", category=sonorant.SonorantWarning):
        return np.asarray(sonorant.say(done.stdout.decode(), phonetic=True, voice=voice).samples)


def theirs(text: str, language: str) -> Audio:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["espeak-ng", "-v", language, "-w", path := Path(folder, "said.wav"), text], check=True)
        return soxr.resample(*soundfile.read(path, dtype="float32"), RATE_HZ)


def word_error(texts: list[str], sounds: list[Audio], language: str) -> float:
    heard = transcribe("whisper-base", [played(sound, None, seed) for seed, sound in enumerate(sounds)], language)
    wrong = count = 0
    for pair in zip(texts, heard, strict=True):
        said, found = (re.findall(r"\w+", text.lower()) or ["-"] for text in pair)
        edits = jiwer.process_words(" ".join(said), " ".join(found))
        wrong, count = (
            wrong + min(edits.substitutions + edits.deletions + edits.insertions, len(said)),
            count + len(said),
        )
    return 100 * wrong / count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voice", default="man")
    parser.add_argument("--check", action="store_true", help="use the sentences that chose no rule")
    options = parser.parse_args()
    for language, texts in sentences(options.check).items():
        own = word_error(texts, [ours(text, language, options.voice) for text in texts], language)
        peer = word_error(texts, [theirs(text, language) for text in texts], language)
        print(f"{language}: Sonorant {own:.0f}%, espeak-ng {peer:.0f}%, ratio {own / peer:.2f}", flush=True)


if __name__ == "__main__":
    main()
