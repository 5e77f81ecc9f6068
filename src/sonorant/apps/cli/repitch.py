"""`sonorant repitch`: a recording with another pitch contour."""

import os
from argparse import Namespace

import sonorant
from sonorant.apps.streams import (
    STANDARD,
    check_not_audio,
    check_output,
    check_writable,
    deliver,
    get_transcript,
    read_tree_file,
)
from sonorant.core.errors import SonorantError


def run(options: Namespace) -> None:
    sources = [name for name in ("text", "tree", "contour", "monotone") if getattr(options, name) is not None]
    if len(sources) > 1:
        raise SonorantError(f"give either --{sources[0]} or --{sources[1]}, not both")
    inputs = (options.recording, options.tree, options.contour, options.lexicon)
    for output in (options.output, options.save_contour):
        check_output(output, *inputs)
        check_writable(output)
    if options.save_contour == STANDARD:
        raise SonorantError("--save-contour needs a file's name")
    if options.save_contour and options.output and _is_same_path(options.save_contour, options.output):
        raise SonorantError(f"-o and --save-contour both name {options.output}")
    check_not_audio(options.save_contour, "a contour")
    text = get_transcript(options.text) if options.tree is None else read_tree_file(options.tree)
    voice = options.voice
    if options.pitch_range is not None:
        voice = sonorant.load_voice(voice, pitch_range=options.pitch_range)

    from sonorant.copying.repitch import repitch_with_contour
    from sonorant.formats.pitch_tier import PitchTier, write_pitch_tier

    sound, points = repitch_with_contour(
        options.recording,
        options.monotone if options.contour is None else options.contour,
        text=text,
        tree=options.tree is not None,
        voice=voice,
        **{name: getattr(options, name) for name in ("intonation", "tones", "context", "pitch", "lexicon")},
        preset=options.preset,
        channel=options.channel,
    )
    if options.output:
        deliver([sound], sound.rate, options.output)
    if options.save_contour:
        rounded = [(round(time_s, 5), round(hz, 2)) for time_s, hz in points.tolist()]
        write_pitch_tier(PitchTier(0.0, sound.duration, rounded), options.save_contour)
    if not options.output:  # last, so that a machine with no speaker still gets its contour
        deliver([sound], sound.rate, None)


def _is_same_path(one: str, other: str) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)
