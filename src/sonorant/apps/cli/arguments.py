"""The commands, their options and their help."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, NoReturn

from sonorant.apps.cli import commands, stimuli_options
from sonorant.core.errors import SonorantError

_DESCRIPTION = "English speech from rules that a person can read."
_EXAMPLES = """\
  sonorant say "The old man sat in a rocker."
  sonorant say -f story.txt -v woman -o story.wav
  sonorant say --help"""

# Each option once: its flags, and the keywords of add_argument.
_OPTIONS: dict[str, dict[str, Any]] = {
    "text": {"nargs": "*", "metavar": "TEXT", "help": "the text; with no TEXT and no -f, standard input"},
    "-f --file": {"metavar": "FILE", "help": "read the text from a file"},
    "--literal": {"action": "store_true", "help": "guess nothing: no dates, units or expanded abbreviations"},
    "--punctuation": {
        "choices": ("none", "some", "most", "all"),
        "default": "none",
        "help": "how many punctuation marks are said by name (default: none)",
    },
    "--lexicon": {
        "action": "append",
        "metavar": "FILE",
        "help": "your own pronunciations, as a plain table or W3C PLS; may be repeated, and a later one wins",
    },
    "-v --voice": {"metavar": "VOICE", "help": "a name from 'sonorant voices', or a voice's folder"},
    "--wpm": {"type": float, "metavar": "N", "help": "words a minute (default: the voice's own)"},
    "--pauses": {
        "type": float,
        "default": 100,
        "metavar": "PERCENT",
        "help": "the pauses' length, 0 to 400 (default: 100)",
    },
    "--ssml": {"action": "store_true", "help": "the text is SSML"},
    "--phonetic": {"action": "store_true", "help": "the text is IPA, and is said as it is written"},
    "--x-sampa": {"action": "store_true", "help": "like --phonetic, but the text is X-SAMPA"},
    "--timings": {"metavar": "FILE", "help": "also write the times of the words, as .json, .srt, .vtt or .TextGrid"},
    "action": {"choices": ("install", "uninstall"), "help": "for this user alone; other voices are left as they are"},
    "--pitch": {"type": float, "metavar": "HZ", "help": "the voice's pitch in Hz"},
    "--pitch-range": {"type": float, "metavar": "PERCENT", "help": "0 (a monotone) to 300; the voice's is 100"},
    "--tract-length": {
        "type": float,
        "metavar": "PERCENT",
        "help": "vocal tract length, 60 to 140; the voice's is 100",
    },
    "--breathiness": {"type": float, "metavar": "N", "help": "0 to 100"},
    "--roughness": {"type": float, "metavar": "N", "help": "0 to 100"},
    "--intonation": {"choices": ("fitted", "mitalk", "junction"), "help": "the model of pitch (default: fitted)"},
    "--tones": {
        "metavar": "TONES",
        "help": "ToBI's, as in 'Melanie:L+H* Manny:!H* L-L%%'; or a TextGrid with a tier of them",
    },
    "--context": {"metavar": "TEXT", "help": "what was said before, such as a question; what is new takes the focus"},
    "--pitch-only": {"action": "store_true", "help": "focus and trees change no duration, pause or level"},
    "--tree": {"metavar": "FILE", "help": "J-trees to take the words and their intonation from; - is standard input"},
    "recording": {"metavar": "RECORDING", "help": "an audio file of speech"},
    "--text": {"metavar": "TEXT", "help": "what is said in the recording"},
    "--contour": {"metavar": "FILE", "help": "a Praat PitchTier, or a list of seconds and Hz"},
    "--monotone": {"type": float, "metavar": "HZ", "help": "one pitch throughout, 40 to 800"},
    "--preset": {
        "choices": ("natural", "paper"),
        "default": "natural",
        "help": "paper is 10 kHz, 12 coefficients and 10 ms frames (default: natural)",
    },
    "--save-contour": {"metavar": "FILE", "help": "also write the contour, as a PitchTier or as .csv, .tsv or .txt"},
    "--sample-rate": {"type": int, "default": 16000, "metavar": "HZ", "help": "8000 to 48000 (default: 16000)"},
    "--seed": {"type": int, "default": 0, "metavar": "N", "help": "the seed of the noise (default: 0)"},
    "--word": {"metavar": "WORD", "help": "show only this word, with every rule that bears on it"},
    "--parameter": {"metavar": "NAME", "help": "show where this parameter's values come from, such as F2"},
    "named": {"nargs": "?", "metavar": "VOICE", "help": "list this voice's processes instead"},
    "--room": {
        "type": float,
        "metavar": "DB",
        "help": "add a small room's echo, DB under the voice: 26 is faint, 10 is strong, 0 is none",
    },
    "--ipa": {"action": "store_true", "help": "print IPA instead of ARPAbet"},
    "table": {"metavar": "FILE", "help": "a .csv, .hl, .KlattGrid, .par, .doc or .klp file, or - for standard input"},
    "folder": {"metavar": "FOLDER", "help": "a folder of recordings with their transcripts"},
    "--base": {"metavar": "VOICE", "help": "the voice to lean on where the recordings say too little"},
    "--blend": {"type": float, "metavar": "PERCENT", "help": "keep this much of the base voice (default: 0)"},
    "--jobs": {"type": int, "metavar": "N", "help": "how many processes to use (default: one for each core)"},
    "--force": {"action": "store_true", "help": "replace what is already at the output"},
    "--backend": {"choices": ("klatt", "hl"), "help": "hl makes the consonants by articulation rules (default: klatt)"},
    "--rules": {"metavar": "FILE", "help": "your own articulation rules, in place of the standard ones"},
    "--rule-off": {
        "action": "append",
        "metavar": "NAME",
        "help": "switch off a process (see 'sonorant voices VOICE') or an articulation rule; may be repeated",
    },
    "source": {"metavar": "RECORDING", "help": "an audio file; or a folder of them, with labels or .txt files"},
    "--labels": {"metavar": "FILE", "help": "its labels: a TextGrid, an xwaves or HTK file, or Sonorant's XML"},
    "--method": {
        "choices": ("procsy", "fit"),
        "help": "procsy (the default) copies sonorants and makes the rest by rule; "
        "fit makes the closest copy, and needs no transcript",
    },
    "--tracks": {"metavar": "FILE", "help": "write the parameters too: .hl (procsy only), or .csv for Klatt's"},
    "--xml": {"metavar": "FILE", "help": "write the aligned prosodic tree too, which --labels reads"},
    "--textgrid": {"metavar": "FILE", "help": "write the alignment too, for Praat"},
    "--channel": {"type": int, "metavar": "N", "help": "which of a recording's channels, from 1 (default: their mean)"},
    "--notation": {"choices": ("arpabet", "ipa", "sampa"), "help": "of the labels (default: whichever fits them)"},
    "--tier": {"metavar": "NAME", "help": "the name or the number of the TextGrid's tier of phones"},
    "--prefer": {"choices": ("labels", "text"), "help": "in a folder, where a recording has both (default: labels)"},
    **stimuli_options.OPTIONS,
    "--port": {"type": int, "default": 8765, "metavar": "N", "help": "0 takes any that is free (default: 8765)"},
    "--host": {
        "default": "127.0.0.1",
        "metavar": "ADDRESS",
        "help": "any but loopback needs a token (default: 127.0.0.1)",
    },
    "--token": {
        "metavar": "SECRET",
        "help": "what requests must carry, 16 characters or more (default: $SONORANT_TOKEN)",
    },
    "--allow-host": {"action": "append", "metavar": "NAME", "help": "another name of this server; may be repeated"},
    "--experiment": {"metavar": "FILE", "help": "an experiment's TOML file, for listeners to take in the page"},
    "--no-browser": {"action": "store_true", "help": "only print the page's address"},
}
_TRANSCRIBED = ("--phonetic", "--x-sampa")
_READING = ("text", "-f --file", "--literal", "--punctuation", "--lexicon")
_SPEAKING = (
    *(*_READING, "--ssml", *_TRANSCRIBED, "-v --voice", "--wpm", "--pauses"),
    *("--pitch", "--pitch-range", "--tract-length", "--breathiness", "--roughness"),
    *("--intonation", "--tones", "--context", "--pitch-only", "--tree"),
)
_ARTICULATING = ("--rules", "--rule-off")
_SOUNDING = ("--sample-rate", "--seed", "--room")
_AUDIO_OUTPUT = {
    "help": "write a .wav, .flac, .aiff, .au, .ogg, .opus or .mp3 file instead of playing; - is WAV on standard output"
}


class _Command(NamedTuple):
    run: Callable[[argparse.Namespace], None]
    summary: str
    options: tuple[str, ...]
    examples: tuple[str, ...]
    output: dict[str, Any] | None = None  # the keywords of its -o


_COMMANDS = {
    "say": _Command(
        commands.say,
        "speak a text, or write it to an audio file",
        (*_SPEAKING, "--backend", *_ARTICULATING, *_SOUNDING, "--timings"),
        (
            '"The old man sat in a rocker."',
            "-f story.txt -v woman --wpm 220 -o story.flac",
            "-f book.txt -o book.mp3 --timings book.srt",
            """--ssml '<speak>Wait <break time="1s"/> for it.</speak>'""",
            '--literal --punctuation all "x[i] += 1;"',
            '--intonation junction --context "Who drove to the store?" "John drove to the store."',
            '"Say [[T AH0 M AA1 T OW2]] again."',
            '--phonetic "\u02c8ty\u02d0\u0281\u0259"',
        ),
        _AUDIO_OUTPUT,
    ),
    "words": _Command(
        commands.words,
        "print the words that would be spoken, a line for each line",
        (*_READING, "--ssml"),
        ('"Dr. Lee paid $12.50 on 3 May."', "-f notes.txt --literal"),
    ),
    "phones": _Command(
        commands.phones,
        "print each word's phones, a line for each line",
        (*_READING, "--ssml", *_TRANSCRIBED, "-v --voice", "--ipa"),
        ('"Please wind the clock."', '--ipa -v british "A glass of water"'),
    ),
    "trace": _Command(
        commands.trace,
        "print every stage's result, and the rules that fired",
        (*_SPEAKING, "--rule-off", "--word", "--parameter"),
        ('-v classic "The old man sat in a rocker."', '"Two blue moons." --word two --parameter F2'),
    ),
    "tracks": _Command(
        commands.tracks,
        "write a text's synthesizer parameters as a table",
        (*_SPEAKING, "--backend", *_ARTICULATING, "--room"),
        ('"heed" -o heed.csv', '"a pip" -o pip.hl'),
        {"metavar": "FILE", "help": "a .csv, .hl, .KlattGrid or .par file (default: standard output)"},
    ),
    "render": _Command(
        commands.render,
        "turn a table of synthesizer parameters into sound",
        ("table", "--frame-ms", *_SOUNDING),
        ("heed.csv -o heed.wav", "heed.csv --sample-rate 44100"),
        _AUDIO_OUTPUT,
    ),
    "copy": _Command(
        commands.own_module("copy"),
        "copy a recording into parameters that can be edited",
        (
            *("source", "--text", "--labels", "--method", "--tracks", "--xml", "--textgrid", "--notation", "--tier"),
            *("--channel", *_TRANSCRIBED),
            *("-v --voice", "--lexicon", *_ARTICULATING, *_SOUNDING, "--prefer", "--jobs", "--force"),
        ),
        (
            'ride.wav --text "What if you ride?" -o copy.wav --tracks ride.hl',
            "ride.wav --labels ride.TextGrid --method fit -o copy.wav --tracks ride.csv",
            "any-language.wav -o copy.wav --tracks copy.csv",
            "recordings -o copies",
        ),
        {"help": "the audio file to write instead of playing; or for a folder, the folder of copies"},
    ),
    "trees": _Command(
        commands.own_module("trees"),
        "print or draw each sentence's J-tree and A-tree",
        (*_READING, "--context", "--tree"),
        ('"The boys who *study* get good grades." -o boys.jtree', "--tree boys.jtree -o boys.svg"),
        {"metavar": "FILE", "help": "a .svg file to draw in, or any other for the notation (default: standard output)"},
    ),
    "repitch": _Command(
        commands.own_module("repitch"),
        "give a recording another pitch contour",
        (
            *("recording", "--text", "--tree", "--contour", "--monotone", "--preset", "--save-contour", "--channel"),
            *("--intonation", "--tones", "--context", "-v --voice", "--pitch", "--pitch-range", "--lexicon"),
        ),
        (
            'john.wav -o out.wav --text "John *drove* to the store."',
            "john.wav -o out.wav --monotone 110 --preset paper",
            "john.wav -o out.wav --contour drawn.PitchTier",
        ),
        _AUDIO_OUTPUT,
    ),
    **{name: _Command(commands.own_module(name), *rest) for name, rest in stimuli_options.COMMANDS.items()},
    "speechd": _Command(
        commands.speechd, "let Orca and spd-say use Sonorant, through speech-dispatcher", ("action",), ("install",)
    ),
    "serve": _Command(
        commands.own_module("serve"),
        "open the workbench in a browser, and serve the speech API",
        ("--port", "--experiment", "--no-browser", "--host", "--token", "--allow-host"),
        ("", "--port 9000 --no-browser", "--experiment vowels.toml"),
    ),
    "voices": _Command(commands.voices, "list the voices, or the processes of one", ("named",), ("", "man")),
    "fit": _Command(
        commands.fit,
        "make a voice from recordings and their transcripts",
        ("folder", "--base", "--blend", "--channel", "--jobs", "--force"),
        ("recordings -o my-voice", "recordings -o my-voice --base woman --force"),
        {"metavar": "VOICE", "required": True, "help": "the folder to write the voice to"},
    ),
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        # An abbreviation that works today would stop working when an option is added.
        super().__init__(
            formatter_class=lambda prog: argparse.HelpFormatter(prog, width=80), allow_abbrev=False, **keywords
        )

    def format_help(self) -> str:
        # Only now is the terminal's width asked for, which takes slow imports.
        self.formatter_class = argparse.RawDescriptionHelpFormatter
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        raise SonorantError(f"{message} (see '{self.prog} --help')")


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    """The options, with the command's function as `run`. Only the chosen command's parser is built."""
    if arguments and arguments[0] in _COMMANDS:
        parser = _command_parser(arguments[0])
        options, left_over = parser.parse_known_args(arguments[1:])
        # Words may stand on both sides of an option. That way of parsing is slower, so it comes second.
        return parser.parse_intermixed_args(arguments[1:]) if left_over else options
    listing = "\n".join(f"  {name:12}{command.summary}" for name, command in _COMMANDS.items())
    parser = _Parser(
        prog="sonorant",
        usage="%(prog)s [-h] [--version] COMMAND ...",
        description=f"{_DESCRIPTION}\n\ncommands:\n{listing}",
        epilog=f"examples:\n{_EXAMPLES}",
    )
    parser.add_argument("--version", action="store_true", help="print the version and exit")
    if not parser.parse_known_args(arguments[:1])[0].version:
        problem = f"{arguments[0][:30]!r} is not a command" if arguments else "a command is needed"
        parser.error(f"{problem}; choose from {', '.join(_COMMANDS)}")
    return argparse.Namespace(run=commands.version)


def _command_parser(name: str) -> _Parser:
    command = _COMMANDS[name]
    parser = _Parser(
        prog=f"sonorant {name}",
        description=f"{command.summary[0].upper()}{command.summary[1:]}.",
        epilog="examples:\n" + "\n".join(f"  sonorant {name} {example}".rstrip() for example in command.examples),
    )
    if command.output:
        parser.add_argument("-o", "--output", **{"metavar": "OUT", **command.output})
    for flags in command.options:
        parser.add_argument(*flags.partition(":")[0].split(), **_OPTIONS[flags])
    parser.set_defaults(run=command.run)
    return parser
