"""`sonorant degrade`."""

from argparse import Namespace

from sonorant import stimuli
from sonorant.apps.cli.commands import alphabet_of
from sonorant.apps.cli.speech_sources import given, names_file
from sonorant.apps.streams import check_output, deliver
from sonorant.core.checks import whole_number
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound
from sonorant.editing.opening import is_recording
from sonorant.formats.audio import at_rate, read_sound

_SPEAKING = ("voice", "wpm", "pitch", "lexicon")


def run(options: Namespace) -> None:
    if options.sine_wave == (options.vocode is not None):
        raise SonorantError("give either --sine-wave or --vocode BANDS")
    if options.sine_wave and (misplaced := given(options, "carrier", "range", "envelope")):
        raise SonorantError(f"--{min(misplaced)} is for --vocode")
    check_output(options.output, options.source, options.lexicon)
    sound = _opened(options)
    if options.sine_wave:
        made = stimuli.sine_wave(sound)
    else:
        envelope = {} if options.envelope is None else {"envelope_hz": options.envelope}
        how = given(options, "carrier", "seed") | envelope
        made = stimuli.vocode(sound, options.vocode, range_hz=options.range, **how)
    deliver([made], made.rate, options.output)


def _opened(options: Namespace) -> Sound:
    is_path = names_file(options.source, options)
    if is_path and (misplaced := [*given(options, *_SPEAKING), *["phonetic"] * bool(alphabet_of(options))]):
        raise SonorantError(f"--{misplaced[0]} is for a text, and {options.source} is a file")
    if is_path and is_recording(options.source):
        sound = read_sound(options.source, options.channel)
        rate = sound.rate if options.sample_rate is None else options.sample_rate
        return at_rate(sound, whole_number("the sample rate", rate, 4000, 192_000))
    if options.channel is not None:
        raise SonorantError("--channel is for a recording")
    if is_path:
        speech = stimuli.Speech.load(options.source)
    else:
        speech = stimuli.Speech.from_text(options.source, phonetic=alphabet_of(options), **given(options, *_SPEAKING))
    return speech.render(rate=options.sample_rate, seed=options.seed)
