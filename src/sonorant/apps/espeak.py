"""`sonorant-espeak`: espeak-ng's command line, for the scripts that were written for it."""

from __future__ import annotations

import contextlib
import getopt
import io
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, TextIO

import sonorant
from sonorant.apps import cli
from sonorant.apps.cli import streams
from sonorant.core.errors import SonorantError

if TYPE_CHECKING:
    from sonorant.core.sound import Sound
    from sonorant.core.utterance import Phrase, Utterance
    from sonorant.pipeline import Settings
    from sonorant.voice import Voice

HELP = """\
usage: sonorant-espeak [options] ["words"]

Sonorant, with the options of espeak-ng. With no words, -f or --stdin, each line of standard input is spoken.

  -v NAME[+VARIANT]  a Sonorant voice, or en, en-us or en-gb, with +f1 to +f5, +whisper or +croak
  -s N               words a minute, 60 to 900 (default: 175)
  -p N, -P N         pitch, and pitch range, 0 to 99 (default: 50)
  -a N               amplitude, 0 to 200 (default: 100)
  -g N               a pause between words, in units of 10 ms
  -k N               capitals: 1 a sound, 2 the word "capital", more a rise of that many Hz
  -l N               a line shorter than this ends a sentence
  -f FILE, --stdin   speak a file, or all of standard input
  -w FILE, --stdout  write WAV, at 22050 Hz, instead of playing
  -m                 the text is SSML
  -q                 make no sound
  -z                 no pause at the end
  --ipa[=1|2|3]      print IPA, a line a phrase: 1 parts phones with _, 2 ties, 3 joins with U+200D
  --sep[=C], --tie[=C], --phonout=FILE    part phones, tie them, or write them to a file
  --punct[=MARKS]    say the names of all marks, or of these
  --voices[=LANGUAGE], --version, --help
"""
RATE = 22050
_SHORT = "a:b:Dd:f:g:hk:l:mp:P:qs:v:w:xXz"
_LONG = ("help", "version", "stdin", "stdout", "phonout=", "pho", "split=", "ssml-break=")
_OPTIONAL = {"ipa": "0", "sep": " ", "tie": "\u0361", "punct": "all", "voices": "", "path": ""}  # a value needs "="
_UNSUPPORTED = ("-x", "-X", "--pho", "--split")
_LAST_PAUSE_S = 0.2  # beyond the tail, at the default rate
_DEFAULT_WPM = 175
_WOMEN = re.compile(r"f\d|female\d?|alicia|andrea|annie|anika|aunty|belinda|grandma|linda|steph\d?|mb-us1")
_ENGLISH = re.compile(r"(?:en|english|default|mb-(?:en|us)\d|[mf]\d|(?:fe)?male\d?|)(?:[-_].*)?")

Options = dict[str, str]


def main() -> int:
    return cli.main(run)


def run(arguments: Sequence[str]) -> None:
    options, words = _parse(arguments)
    if "-h" in options or "--help" in options:
        print(HELP, end="")
    elif "--version" in options:  # scripts look for this shape
        home = os.path.dirname(sonorant.__file__)
        print(f"eSpeak NG text-to-speech: 1.51-sonorant-{sonorant.__version__}  Data at: {home}")
    elif "--voices" in options:
        _list_voices(options["--voices"].lower())
    else:
        _speak(options, words)


def _parse(arguments: Sequence[str]) -> tuple[Options, list[str]]:
    end = arguments.index("--") if "--" in arguments else len(arguments)
    filled = [
        f"{each}={_OPTIONAL[each[2:]]}" if each[:2] == "--" and each[2:] in _OPTIONAL else each
        for each in arguments[:end]
    ]
    try:
        pairs, words = getopt.gnu_getopt([*filled, *arguments[end:]], _SHORT, [*_LONG, *(f"{n}=" for n in _OPTIONAL)])
    except getopt.GetoptError as error:
        raise SonorantError(f"{error.msg} (see 'sonorant-espeak --help')") from None
    options = dict(pairs)
    if flag := next((flag for flag in _UNSUPPORTED if flag in options), None):
        raise SonorantError(f"espeak-ng's {flag} is not supported (see 'sonorant-espeak --help'; --ipa prints phones)")
    return options, words


def _number(options: Options, flag: str, default: float, low: float, high: float) -> float:
    """As in espeak-ng, a value out of range is brought into it."""
    with contextlib.suppress(ValueError):
        if not math.isnan(value := float(options.get(flag, default))):
            return min(max(value, low), high)
    raise SonorantError(f"{flag} needs a number, not {options[flag][:30]!r}")


def _list_voices(language: str) -> None:
    from sonorant.apps.voice_list import describe_voices

    print("Pty Language       Age/Gender VoiceName          File                 Other Languages")
    for name, own_language, gender in describe_voices():
        if own_language.lower().startswith(language):
            print(f" 5  {own_language.lower():15} --/{gender:6} {name:18} {name:20} (en 5)")


def _choose_voice(options: Options) -> Voice:
    asked = options.get("-v", "")
    base, _, variant = asked.lower().partition("+")
    voices, base = sonorant.list_voices(), base.removeprefix("gmw/").removeprefix("mb/")
    name: str | None
    if os.path.isfile(os.path.join(asked, "voice.toml")) and asked and base not in voices:
        name = asked
    elif base not in voices and not _ENGLISH.fullmatch(base):
        raise SonorantError(f"no voice is named {asked[:40]!r}; there are en-us, en-gb, {', '.join(voices)}")
    elif variant in voices or variant == "whisperf":
        name = variant.removesuffix("f")
    elif _WOMEN.fullmatch(variant or base):
        name = "woman"
    else:
        name = base if base in voices else "british" if re.search(r"gb|uk|rp|britain|mb-en", base) else None
    voice = sonorant.load_voice(name, roughness=60 if variant == "croak" else None)
    pitch_hz = voice.intonation.median_hz * 2 ** ((_number(options, "-p", 50, 0, 99) - 50) / 60)
    return sonorant.load_voice(
        voice, pitch=min(max(pitch_hz, 40), 600), pitch_range=2 * _number(options, "-P", 50, 0, 99)
    )


def _make_settings(options: Options) -> Settings:
    from sonorant.pipeline import Settings

    marks = options.get("--punct", "")
    return Settings(
        _choose_voice(options),
        wpm=_number(options, "-s", _DEFAULT_WPM, 60, 900),
        punctuation="all" if marks == "all" else frozenset(marks),
        word_gap_ms=10 * _number(options, "-g", 0, 0, 200),
        volume_db=20 * math.log10(_number(options, "-a", 100, 1e-8, 200) / 100),
    )


def _texts(options: Options, words: list[str]) -> Iterable[str]:
    if "-f" in options or ("--stdin" in options and not words):
        return [streams.read_input(options.get("-f", streams.STANDARD), streams.TEXT_LIMIT_MB)]
    return [streams.argument_text(words)] if words else _lines_of_input()


def _lines_of_input() -> Iterator[str]:
    from sonorant.formats import text_stream

    rest = ""
    for chunk in text_stream.decode_blocks(text_stream.read_blocks(streams.standard_input()), "standard input"):
        *lines, rest = (rest + chunk).split("\n")
        if len(rest) > text_stream.BLOCK_BYTES:
            lines, rest = [*lines, rest], ""
        yield from filter(str.strip, lines)
    yield from filter(str.strip, [rest])


def _speak(options: Options, words: list[str]) -> None:
    from sonorant.apps.cli.commands import deliver
    from sonorant.core.files import atomic_file
    from sonorant.formats.audio import write_wav

    settings = _make_settings(options)
    output = streams.STANDARD if "--stdout" in options or options.get("-w") == "stdout" else options.get("-w")
    for path in (output, options.get("--phonout")):
        streams.check_output(path, options.get("-f"))
    texts = _texts(options, words)
    with contextlib.ExitStack() as stack:
        printed = sys.stderr if output == streams.STANDARD and "-q" not in options else sys.stdout
        if "--phonout" in options:
            file = stack.enter_context(atomic_file(options["--phonout"]))
            printed = stack.enter_context(io.TextIOWrapper(file, encoding="utf-8"))
        pieces = (piece for text in texts for piece in _pieces(text, options, settings, printed))
        if "-q" in options:
            for _ in pieces:
                pass
        elif output in (None, streams.STANDARD):
            deliver(pieces, RATE, output, is_live=True)
        else:  # WAV, whatever the extension
            write_wav(pieces, RATE, stack.enter_context(atomic_file(output)))


def _pieces(text: str, options: Options, settings: Settings, printed: TextIO) -> Iterator[Sound]:
    import numpy as np

    from sonorant import speech
    from sonorant.apps.capitals import with_beeps
    from sonorant.synthesis.klatt import Synthesizer

    def transcribed(sentence: speech.Sentence) -> speech.Sentence:
        for phrase in sentence.utterance.phrases if "--ipa" in options else ():
            print(_transcribe(phrase, sentence.settings.voice.accent, options), file=printed, flush=True)
        return sentence

    sentences = map(transcribed, speech.prepare(_read(text, options, settings), settings))
    if "-q" in options:
        for _ in sentences:
            pass
        return
    yield from with_beeps(speech.speak_in_pieces(sentences, Synthesizer(RATE)))
    if "-z" not in options:
        yield sonorant.Sound(
            np.zeros(round(RATE * _LAST_PAUSE_S * _DEFAULT_WPM / (settings.wpm or 1)), np.float32), RATE
        )


def _read(text: str, options: Options, settings: Settings) -> Iterator[Utterance]:
    from sonorant import pipeline
    from sonorant.apps import capitals

    if width := _number(options, "-l", 0, 0, 10_000):
        text = re.sub(rf"(?m)^(.{{1,{max(int(width) - 1, 1)}}})\n(?!\s*\n)", "\\1\u2028", text)
    utterances = pipeline.read(text, replace(settings, ssml="-m" in options, is_forgiving=True))
    level = _number(options, "-k", 0, 0, 200)
    if level > 2:
        return (capitals.raise_capitals(each, text, level) for each in utterances)
    show = capitals.name_capitals if level == 2 else capitals.mark_capitals
    return (show(each, text) for each in utterances) if level else utterances


def _transcribe(phrase: Phrase, accent: str, options: Options) -> str:
    """As espeak-ng has it: weak forms are weak, and a stress mark stands next to its vowel."""
    from sonorant.lexicon.phone_notation import to_ipa

    style = options["--ipa"]
    between = options.get("--sep", "_" if style == "1" else "").replace("z", "\u200c")
    tie = options.get("--tie", {"2": "\u0361", "3": "z"}.get(style, "")).replace("z", "\u200d")
    words = []
    for word, segments in groupby(phrase.segments, lambda segment: segment.word):
        symbols = []
        for segment in segments:
            for symbol in (word.phones[place] for place in segment.citation):
                if symbol[-1].isdigit():
                    plain = segment.phone.symbol if segment.phone.symbol in ("IY", "UW", "EY") else symbol[:-1]
                    symbol = "AH0" if segment.phone.symbol == "AX" else f"{plain}{segment.stress}"
                symbols.append(
                    re.sub("(?<=[^\u02c8\u02cc])(?=[^\u02d0])", tie.replace("\\", "\\\\"), to_ipa([symbol], accent))
                )
        words.append(between.join(symbols))
    return " ".join(words)
