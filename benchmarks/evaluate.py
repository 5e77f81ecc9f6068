"""Score a voice with machine listeners, and print one line of JSON. See docs/evaluation.md.

python benchmarks/evaluate.py words harvard.txt [--judge whisper-base] [--snr 5]
python benchmarks/evaluate.py words benchmarks/single_words.txt [--carrier]
python benchmarks/evaluate.py rhyme rhyme-test.txt [--alone]
python benchmarks/evaluate.py opinion harvard.txt
python benchmarks/evaluate.py letters
python benchmarks/evaluate.py digits --command "espeak-ng -w {wav} {text}"
"""

import argparse
import json
import re
import string
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType

import evaluate_room as room
import numpy as np
from evaluate_speakers import Speaker, command_speaker, sonorant_speaker

from sonorant.core.errors import SonorantError
from sonorant.formats.encoding import read_text

CARRIER = "Now I will say {}."
DIGIT_NAMES = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
Result = dict[str, object]


def listeners() -> ModuleType:
    try:
        import evaluate_listeners
    except ModuleNotFoundError as error:
        raise SonorantError(f"the listeners need {error.name}: see benchmarks/requirements.txt") from None
    return evaluate_listeners


def read_lines(path: Path, limit: int) -> list[str]:
    lines = [line.strip() for line in read_text(path).splitlines() if line.strip()]
    if not lines:
        raise SonorantError(f"{path} is empty")
    return lines[:limit]


def words_a_minute(texts: Sequence[str], sounds: Sequence[room.Audio]) -> int:
    seconds = sum(len(room.trimmed(sound)) for sound in sounds) / room.RATE_HZ
    return round(60 * sum(len(text.split()) for text in texts) / seconds)


def error_rate(errors: Sequence[int], totals: Sequence[int]) -> Result:
    """The percentage wrong, and its 95% interval from resampling the items."""
    counts = np.array([errors, totals])
    draws = np.random.default_rng(0).integers(len(errors), size=(1000, len(errors)))
    wrong, out_of = counts[:, draws].sum(axis=2)
    interval = np.percentile(100 * wrong / out_of, [2.5, 97.5])
    return {
        "items": len(errors),
        "ci95": interval.round(1).tolist(),
        "error": round(100 * sum(errors) / sum(totals), 2),
    }


def after_carrier(heard: str) -> str:
    """What follows the carrier's "say", or the last word if that was misheard."""
    found = re.search(r"\bsay\b(.*)", heard, re.IGNORECASE)
    return found[1] if found else heard.strip().rpartition(" ")[2]


def score_words(speak: Speaker, options: argparse.Namespace) -> Result:
    texts = read_lines(options.list, options.limit)
    judges = listeners()
    spoken = [CARRIER.format(text) if options.carrier else text for text in texts]
    sounds = [speak(text) for text in spoken]
    played = [room.played(sound, options.snr, seed) for seed, sound in enumerate(sounds)]
    errors, totals = [], []
    for text, heard in zip(texts, judges.transcribe(options.judge, played), strict=True):
        wrong, total = judges.word_errors(text, after_carrier(heard) if options.carrier else heard)
        errors.append(wrong)
        totals.append(total)
        if wrong and options.misses:
            print(f"said:  {text}\nheard: {heard.strip().lower()}", file=sys.stderr)
    return {
        "judge": options.judge,
        "snr": options.snr,
        "wpm": words_a_minute(spoken, sounds),
        **error_rate(errors, totals),
    }


def score_choices(
    speak: Speaker, options: argparse.Namespace, trials: Sequence[tuple[str, str, Sequence[str]]], frame: str = "{}"
) -> Result:
    """Each trial is what to say, the right answer, and the answers on offer."""
    judges = listeners()
    errors = []
    for seed, (text, answer, offered) in enumerate(trials):
        chosen = judges.choose(room.played(speak(text), options.snr, seed), offered, frame)
        errors.append(int(chosen != answer))
        if chosen != answer and options.misses:
            print(f"{answer} was heard as {chosen}", file=sys.stderr)
    return {"snr": options.snr, **error_rate(errors, [1] * len(errors))}


def score_rhyme(speak: Speaker, options: argparse.Namespace) -> Result:
    sets = [line.lower().replace(",", " ").split() for line in read_lines(options.list, options.limit)]
    if min(map(len, sets)) < 2:
        raise SonorantError(f"{options.list}: each line needs two or more words to choose among")
    frame = "{}." if options.alone else CARRIER
    trials = [(frame.format(word), word, words) for words in sets for word in words]
    return {"alone": options.alone, **score_choices(speak, options, trials, frame)}


def score_letters(speak: Speaker, options: argparse.Namespace) -> Result:
    names = [f"{letter}." for letter in string.ascii_lowercase]  # the dictionary's entries for the letters' names
    return score_choices(speak, options, [(name[0].upper(), name, names) for name in names][: options.limit])


def score_digits(speak: Speaker, options: argparse.Namespace) -> Result:
    trials = [(str(digit), name, DIGIT_NAMES) for digit, name in enumerate(DIGIT_NAMES)]
    return score_choices(speak, options, trials[: options.limit])


def score_opinion(speak: Speaker, options: argparse.Namespace) -> Result:
    texts = read_lines(options.list, options.limit)
    judges = listeners()
    sounds = [speak(text) for text in texts]
    return {"items": len(texts), "wpm": words_a_minute(texts, sounds), "mos": round(judges.opinion(sounds), 2)}


def score_rate(speak: Speaker, options: argparse.Namespace) -> Result:
    texts = read_lines(options.list, options.limit)
    return {"items": len(texts), "wpm": words_a_minute(texts, [speak(text) for text in texts])}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    tests = parser.add_subparsers(dest="test", required=True)

    def add(
        name: str, score: Callable[..., Result], summary: str, line: str = "", limit: int = 100
    ) -> argparse.ArgumentParser:
        test = tests.add_parser(name, help=summary, description=summary)
        test.set_defaults(score=score)
        if line:
            test.add_argument("list", type=Path, help=f"a text file with {line} on each line")
        speaker = test.add_mutually_exclusive_group()
        speaker.add_argument("-v", "--voice", help="a Sonorant voice's name or folder (default: the default voice)")
        speaker.add_argument("--command", help="another synthesizer: a command line with {text} and {wav} in it")
        test.add_argument("--wpm", type=float, help="the Sonorant voice's rate")
        test.add_argument("--limit", type=positive, default=limit, help=f"use only the first so many (default {limit})")
        if score not in (score_opinion, score_rate):
            test.add_argument("--snr", type=float, help="add speech-shaped noise this many dB below the speech")
            test.add_argument("--misses", action="store_true", help="list what was misheard")
        return test

    words = add("words", score_words, "word error in free transcription", "a sentence or a single word")
    words.add_argument("--judge", choices=("wav2vec2", "whisper-base", "whisper-small"), default="wav2vec2")
    words.add_argument("--carrier", action="store_true", help="say each line in a carrier sentence, and score it alone")
    rhyme = add("rhyme", score_rhyme, "error in choosing among rhyming words", "a set of words")
    rhyme.add_argument("--alone", action="store_true", help="say each word alone, with no carrier sentence")
    add("letters", score_letters, "error in choosing among the 26 letter names, said alone")
    add("digits", score_digits, "error in choosing among the 10 digits, said alone")
    add("opinion", score_opinion, "opinion from 1 to 5, predicted by Distill-MOS", "a sentence", limit=60)
    add("rate", score_rate, "words a minute; needs no listener", "a sentence")
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    parser = make_parser()
    options = parser.parse_args(arguments)
    if options.command and options.wpm is not None:
        parser.error("--wpm is for a Sonorant voice; put another synthesizer's rate in its --command")
    try:
        speak = command_speaker(options.command) if options.command else sonorant_speaker(options.voice, options.wpm)
        result = options.score(speak, options)
    except SonorantError as error:
        parser.exit(2, f"evaluate: {error}\n")
    print(json.dumps({"test": options.test, "speaker": options.command or options.voice or "default", **result}))


if __name__ == "__main__":
    main()
