"""`sonorant continuum`."""

import os
from argparse import Namespace
from collections.abc import Iterable

from sonorant import stimuli
from sonorant.apps.cli.commands import alphabet_of
from sonorant.apps.cli.speech_sources import given, open_pair
from sonorant.core.errors import SonorantError
from sonorant.editing.manifests import MANIFEST
from sonorant.pipeline import CORE_RATE

_DESIGN = ("steps", "parameters", "across", "across_steps", "hold", "scale", "stop", "vowel")
_OTHERS = ("vot", "rms", "text", "method", "voice", "wpm", "pitch", "lexicon", "backend", "room", "set", "channel")


def run(options: Namespace) -> None:
    if options.output in ("", "-"):
        raise SonorantError("a continuum needs -o FOLDER")
    is_manifest = os.path.isdir(options.first) or os.path.basename(options.first) == MANIFEST
    if options.second is None and given(options, "tones", "vot", "set") and not is_manifest:
        options.second = options.first
    if options.second is not None:
        made = stimuli.continuum(
            *open_pair(options, options.tones or (None, None)),
            **given(options, *_DESIGN, "seed", "room"),
            vot_ms=options.vot,
            rms_db=options.rms,
            rate=options.sample_rate,
            values=_values(options.set or ()),
            natural=options.natural,
        )
    elif not (os.path.isdir(options.first) or options.first.lower().endswith(".json")):
        raise SonorantError("give two ends, A and B, or one manifest")
    elif (
        given(options, *_DESIGN, *_OTHERS)
        or alphabet_of(options)
        or options.seed
        or options.natural
        or options.sample_rate not in (None, CORE_RATE)
    ):
        raise SonorantError("a manifest holds the whole design, so it takes no options but -o and --force")
    else:
        made = stimuli.Continuum.load(options.first)
    paths = made.save(options.output, force=options.force)
    print(made.description)
    print(f"Wrote {len(paths)} steps and their manifest to {options.output}")


def _values(settings: Iterable[list[str]]) -> dict[str, list[float]]:
    values: dict[str, list[float]] = {}
    for name, *ends in settings:
        if name.lower() in map(str.lower, values):
            raise SonorantError(f"--set names {name} twice")
        try:
            values[name] = [float(end) for end in ends]
        except ValueError:
            raise SonorantError(f"--set {name} needs two numbers, not {' and '.join(ends)}") from None
    return values
