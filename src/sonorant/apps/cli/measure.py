"""`sonorant measure`."""

import os
from argparse import Namespace

import sonorant
from sonorant.apps.cli.commands import alphabet_of
from sonorant.apps.cli.speech_sources import given
from sonorant.apps.streams import check_output, check_writable, get_transcript
from sonorant.core.errors import MissingExtraError, SonorantError

_PASSED_ON = (
    "labels", "points", "ceiling", "normalize", "speaker", "textgrids", "force", "prefer", "notation", "tier",
    "channel", "voice", "lexicon", "jobs",
)  # fmt: skip
_SHORTEST_SHOWN_S = 60


def run(options: Namespace) -> None:
    if not options.output.lower().endswith(".csv"):
        raise SonorantError(f"cannot write {options.output}: the table is a .csv file")
    check_output(options.output, options.source, options.labels, options.lexicon)
    check_writable(options.output)
    try:
        from sonorant.apps.cli.progress import progress_bars
    except ImportError:
        raise MissingExtraError("measuring a recording", "lab") from None
    is_folder = os.path.isdir(options.source)
    with progress_bars() as show:

        def progress(done: int, total: int) -> None:
            if is_folder or total > _SHORTEST_SHOWN_S:
                show("Measuring" if is_folder else "Seconds measured", done, total)

        table = sonorant.measure(
            options.source,
            text=get_transcript(options.text),
            phonetic=alphabet_of(options),
            progress=progress,
            **given(options, *_PASSED_ON),
        )
    if len(table):
        table.save(options.output)
        print(f"Wrote {len(table)} phones to {options.output}")
    if table.failures:
        raise SonorantError(f"{len(table.failures)} of the recordings could not be measured")
