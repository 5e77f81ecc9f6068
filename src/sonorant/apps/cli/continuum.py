"""`sonorant continuum`."""

import os
from argparse import Namespace

from sonorant import stimuli
from sonorant.apps.cli.commands import alphabet_of
from sonorant.apps.cli.speech_sources import given, open_pair
from sonorant.core.errors import SonorantError
from sonorant.pipeline import CORE_RATE

_DESIGN = ("steps", "parameters", "across", "across_steps", "hold", "scale")
_OTHERS = ("vot", "rms", "text", "method", "voice", "wpm", "pitch", "lexicon", "backend", "room")


def run(options: Namespace) -> None:
    if options.output in ("", "-"):
        raise SonorantError("a continuum needs -o FOLDER")
    if options.tones and options.second is None:
        options.second = options.first
    if options.second is not None:
        made = stimuli.continuum(
            *open_pair(options, options.tones or (None, None)),
            **given(options, *_DESIGN, "seed", "room"),
            vot_ms=options.vot,
            rms_db=options.rms,
            rate=options.sample_rate,
        )
    elif not (os.path.isdir(options.first) or options.first.lower().endswith(".json")):
        raise SonorantError("give two ends, A and B, or one manifest")
    elif given(options, *_DESIGN, *_OTHERS) or alphabet_of(options) or options.seed or options.sample_rate != CORE_RATE:
        raise SonorantError("a manifest holds the whole design, so it takes no options but -o and --force")
    else:
        made = stimuli.Continuum.load(options.first)
    paths = made.save(options.output, force=options.force)
    print(f"Wrote {len(paths)} steps and their manifest to {options.output}")
