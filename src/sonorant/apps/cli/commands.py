"""What each command does. Each imports what it needs, so that none pays for another."""

from __future__ import annotations

import importlib
import io
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import sonorant
from sonorant.apps.streams import STANDARD, binary_output, check_output, deliver, get_text, input_name, read_input
from sonorant.core.errors import MissingExtraError, SonorantError


def say(options: Namespace) -> None:
    from sonorant.apps.cli.say import run

    run(options, _speaking_keywords(options) | _backend_keywords(options, "klatt"))


def words(options: Namespace) -> None:
    from sonorant import pipeline

    settings = pipeline.make_settings(**_reading_keywords(options))

    def spell_out(line: str) -> str:
        spoken = (word for utterance in pipeline.read(line, settings) for word in utterance.words)
        return " ".join(
            word.text if word.inline is None or options.ssml else f"[[{' '.join(word.inline.split())}]]"
            for word in spoken
        )

    _print_line_by_line(get_text(options), spell_out, is_one_document=options.ssml)


def phones(options: Namespace) -> None:
    from sonorant import pipeline
    from sonorant.pipeline import to_ipa

    settings = pipeline.make_settings(options.voice, phonetic=alphabet_of(options), **_reading_keywords(options))

    def transcribe(line: str) -> str:
        return " | ".join(
            to_ipa(word.phones, settings.voice.accent) if options.ipa else " ".join(word.phones)
            for utterance in pipeline.read(line, settings)
            for word in pipeline.run(utterance, settings, last="lexicon").words
        )

    _print_line_by_line(get_text(options), transcribe, is_one_document=options.ssml)


def trace(options: Namespace) -> None:
    from sonorant import pipeline
    from sonorant.pipeline.trace import format_trace

    settings = pipeline.make_settings(rules_off=options.rule_off or (), **_speaking_keywords(options))
    for line in format_trace(get_text(options), settings, options.word, options.parameter):
        print(line)


def tracks(options: Namespace) -> None:
    from sonorant.exchange.track_files import extension_of
    from sonorant.formats.hl_table import format_hl_table
    from sonorant.formats.track_table import write_table

    check_output(options.output, options.file, options.tree, options.lexicon, options.rules)
    is_file = options.output not in (None, STANDARD)
    is_hl_file = is_file and extension_of(options.output) == ".hl"
    how = _speaking_keywords(options) | _backend_keywords(options, "hl" if is_hl_file else "klatt")
    made = sonorant.tracks(get_text(options), room=options.room, **how)
    if is_file:
        sonorant.write_tracks(made, options.output)
    elif how["backend"] == "hl":
        binary_output().writelines(line.encode() for line in format_hl_table(made))
    else:
        write_table(made, binary_output())


def render(options: Namespace) -> None:
    from sonorant.exchange.track_files import parse_tracks
    from sonorant.formats.track_table import LIMIT_MB

    check_output(options.output, options.table)
    table = parse_tracks(read_input(options.table, LIMIT_MB), input_name(options.table), options.frame_ms)
    if not table.duration:
        raise SonorantError(f"{input_name(options.table)}: a sound needs rows at two different times or more")
    sound = sonorant.render(table, rate=options.sample_rate, seed=options.seed, room=options.room)
    deliver([sound], options.sample_rate, options.output)


def own_module(name: str) -> Callable[[Namespace], None]:
    """A command that is the `run` of the module of its name."""
    return lambda options: importlib.import_module(f"sonorant.apps.cli.{name}").run(options)


def speechd(options: Namespace) -> None:
    from sonorant.apps.speechd.install import install, uninstall

    if options.action == "install":
        print(f"Installed {install()}")
        print("Log out and in, or restart speech-dispatcher. Then try: spd-say -o sonorant Hello")
    else:
        print(f"Removed {path}" if (path := uninstall()) else "The module was not installed.")


def voices(options: Namespace) -> None:
    from sonorant.voices.processes import processes_of

    descriptions = sonorant.list_voices() if options.named is None else processes_of(sonorant.load_voice(options.named))
    width = max(map(len, descriptions), default=0)
    for name, description in descriptions.items():
        print(f"{name:{width}}  {description}")


def fit(options: Namespace) -> None:
    from importlib.util import find_spec

    if options.jobs is not None and options.jobs < 1:
        raise SonorantError(f"--jobs must be 1 or more, not {options.jobs}")
    if not all(map(find_spec, ("pocketsphinx", "rich", "scipy"))):
        raise MissingExtraError("fitting a voice", "fit")
    from sonorant.apps.cli.progress import progress_bars
    from sonorant.fitting import fit_voice

    given = {name: value for name in ("base", "blend", "channel") if (value := getattr(options, name)) is not None}
    with progress_bars() as progress:
        fit_voice(options.folder, options.output, jobs=options.jobs, force=options.force, progress=progress, **given)
    print(f"Wrote the voice to {options.output}")


def version(_: Namespace) -> None:
    print(f"sonorant {sonorant.__version__}")


def alphabet_of(options: Namespace) -> str:
    """The keyword `phonetic`."""
    return "x-sampa" if options.x_sampa else "ipa" if options.phonetic else ""


def _reading_keywords(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("literal", "punctuation", "lexicon", "ssml")}


def _speaking_keywords(options: Namespace) -> dict[str, Any]:
    voice = sonorant.load_voice(
        options.voice,
        pitch=options.pitch,
        pitch_range=options.pitch_range,
        tract_length=options.tract_length,
        breathiness=options.breathiness,
        roughness=options.roughness,
    )
    names = (
        "wpm",
        "pauses",
        "literal",
        "punctuation",
        "lexicon",
        "ssml",
        "intonation",
        "tones",
        "context",
        "pitch_only",
    )
    how = {"voice": voice, "tree": options.tree is not None, "phonetic": alphabet_of(options)}
    return {**how, **{name: getattr(options, name) for name in names}}


def _backend_keywords(options: Namespace, default: str) -> dict[str, Any]:
    return {"backend": options.backend or default, "rules": options.rules, "rules_off": options.rule_off or ()}


def _print_line_by_line(text: str, convert: Callable[[str], str], *, is_one_document: bool) -> None:
    if is_one_document:
        print(convert(text))
        return
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        try:
            print(convert(line.rstrip("\n")))
        except SonorantError as error:
            raise SonorantError(f"line {number}: {error}") from None
