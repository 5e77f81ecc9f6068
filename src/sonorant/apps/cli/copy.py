"""`sonorant copy`: one recording, or a folder of them."""

import os
from argparse import Namespace
from collections import Counter
from typing import Any

import sonorant
from sonorant.apps.cli.commands import alphabet_of
from sonorant.apps.streams import check_not_audio, check_output, check_writable, deliver, get_transcript, report
from sonorant.core.errors import MissingExtraError, SonorantError

_FOR_A_FILE = ("text", "labels", "tracks", "xml", "textgrid")
_FOR_A_FOLDER = ("jobs", "force", "prefer")


def run(options: Namespace) -> None:
    is_folder = os.path.isdir(options.source)
    if options.method is None:
        options.method = "procsy" if is_folder or options.text is not None or options.labels is not None else "fit"
    shared = ("method", "notation", "tier", "voice", "lexicon", "rules", "seed", "room", "channel")
    keywords = {name: getattr(options, name) for name in shared}
    keywords |= {"rules_off": options.rule_off or (), "rate": options.sample_rate, "phonetic": alphabet_of(options)}
    for name in _FOR_A_FILE if is_folder else _FOR_A_FOLDER:
        if getattr(options, name) not in (None, False) and os.path.exists(options.source):
            kinds = "one recording, not a folder" if is_folder else "a folder, not one recording"
            raise SonorantError(f"--{name} is for {kinds}")
    (_copy_folder if is_folder else _copy_file)(options, keywords)


def _copy_file(options: Namespace, keywords: dict[str, Any]) -> None:
    from sonorant.exchange.track_files import extension_of

    if not os.path.exists(options.source):
        raise SonorantError(f"{options.source}: no such file or folder")
    count = (options.text is not None) + (options.labels is not None)
    if count == 2 or (not count and options.method != "fit"):
        raise SonorantError("give either --text TEXT or --labels FILE" + "; --method fit needs neither" * (not count))
    outputs = [path for path in (options.output, options.tracks, options.xml, options.textgrid) if path is not None]
    for output in outputs:
        check_output(output, options.source, options.labels, options.lexicon, options.rules)
        check_writable(output)
    check_not_audio(options.xml, "the XML")
    check_not_audio(options.textgrid, "the TextGrid")
    if len({os.path.realpath(path) for path in outputs}) < len(outputs):
        raise SonorantError("-o, --tracks, --xml and --textgrid need different files")
    if options.tracks is not None and extension_of(options.tracks) == ".hl" and options.method == "fit":
        raise SonorantError(f"cannot write {options.tracks}: --method fit makes Klatt tracks; name a .csv file")
    made = sonorant.copy(options.source, text=get_transcript(options.text), labels=options.labels, **keywords)
    if options.output is not None or not outputs:
        deliver([made.sound], made.sound.rate, options.output)
    if options.tracks is not None:
        sonorant.write_tracks(made.tracks, options.tracks)
    if options.xml is not None:
        sonorant.write_utterance(made.utterance, options.xml)
    if options.textgrid is not None:
        from sonorant.editing import sources, storage

        storage.write_textgrid(sources.from_tracks(made.tracks, made.utterance), options.textgrid)


def _copy_folder(options: Namespace, keywords: dict[str, Any]) -> None:
    if options.output in (None, "", "-"):
        raise SonorantError("the copies of a folder need -o FOLDER")
    try:
        from sonorant.apps.cli.progress import progress_bars
    except ImportError:
        raise MissingExtraError("copying a recording", "lab") from None
    keywords |= {"jobs": options.jobs, "force": options.force, "prefer": options.prefer or "labels"}
    with progress_bars() as show:
        outcomes = sonorant.copy_folder(
            options.source, options.output, progress=lambda done, total: show("Copying", done, total), **keywords
        )
    for outcome in outcomes:
        for message in outcome.messages:
            name = os.path.relpath(outcome.recording, os.path.realpath(options.source))
            report(f"{'' if outcome.status == 'failed' else 'warning: '}{name}: {message}")
    counts = Counter(outcome.status for outcome in outcomes)
    print(f"Copied {counts['copied']} to {options.output}" + f"; {counts['kept']} were there" * bool(counts["kept"]))
    if counts["failed"]:
        raise SonorantError(f"{counts['failed']} of {len(outcomes)} recordings could not be copied")
