"""`sonorant mix`. Every file is made before any is written, so a refusal leaves nothing half done."""

import os
from argparse import Namespace
from collections import Counter
from pathlib import Path

from sonorant import stimuli
from sonorant.apps.cli.speech_sources import given
from sonorant.apps.streams import check_output, deliver
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound
from sonorant.editing.noise import NOISES, as_noise
from sonorant.editing.sources import AUDIO
from sonorant.formats.audio import read_channels


def run(options: Namespace) -> None:
    _check(options)
    paths = [path for source in options.sounds for path in _list_files(Path(source))]
    is_one = len(options.sounds) == 1 and not os.path.isdir(options.sounds[0])
    outputs = [options.output] if is_one else _name_outputs(paths, options.output)
    inputs = {os.path.realpath(path) for path in (*paths, options.noise or "")}
    for output in outputs:
        check_output(output, output if output and os.path.realpath(output) in inputs else None)
    noise = options.noise or "speech"
    noise = noise if noise.lower() in NOISES else as_noise(noise)
    sounds = [read_channels(path) for path in paths]
    for index, path in enumerate(paths):
        try:
            sounds[index] = _mixed(sounds[index], noise, options)
        except SonorantError as error:
            raise SonorantError(f"{path}: {error}") from None
    if options.equal:
        sounds = stimuli.equalize(sounds, by=options.equal)
    if not is_one:
        os.makedirs(options.output, exist_ok=True)
    for sound, output in zip(sounds, outputs, strict=True):
        deliver([sound], sound.rate, output)
    if not is_one:
        print(f"Wrote {len(sounds)} sounds to {options.output}")


def _check(options: Namespace) -> None:
    if len(given(options, "rms", "peak", "equal")) > 1:
        raise SonorantError("give only one of --rms, --peak and --equal")
    if options.snr is None and (misplaced := given(options, "noise", "against")):
        raise SonorantError(f"--{min(misplaced)} needs --snr DB")
    if not given(options, "snr", "rms", "peak", "equal", "ramp") and not options.pad:
        raise SonorantError("there is nothing to do: give --snr, --rms, --peak, --equal, --pad or --ramp")


def _list_files(source: Path) -> list[Path]:
    if not source.is_dir():
        return [source]
    found = sorted(path for path in source.iterdir() if path.suffix.lower() in AUDIO and path.name[0] != ".")
    if not found:
        raise SonorantError(f"{source}: it has no audio files")
    return found


def _name_outputs(paths: list[Path], folder: str | None) -> list[str]:
    if folder in (None, "", "-") or folder is None or folder.lower().endswith(AUDIO) or os.path.isfile(folder):
        raise SonorantError("several sounds need -o FOLDER; to use one of them as the noise, put --noise before it")
    name, count = Counter(path.stem.casefold() for path in paths).most_common(1)[0]
    if count > 1:
        raise SonorantError(f"{count} of the sounds are named {name}, and would be written to one file")
    return [os.path.join(folder, f"{path.stem}.wav") for path in paths]


def _mixed(sound: Sound, noise: Sound | str, options: Namespace) -> Sound:
    by, level_db = ("rms", options.rms) if options.peak is None else ("peak", options.peak)
    if options.snr is None:
        stimuli.level(sound)  # so that a silent file is named
        sound = stimuli.ramp(sound, options.ramp or 0)
        [sound] = [sound] if level_db is None else stimuli.equalize([sound], by=by, level_db=level_db)
        return stimuli.pad(sound, options.pad)
    # A mixture that is to be scaled anyway is first made where it cannot clip.
    first_db = options.rms if options.peak is None and not options.equal else stimuli.level(sound) - 6
    how = {"against": options.against or "rms", "pad_ms": options.pad, "seed": options.seed}
    ramp_ms = 10 if options.ramp is None else options.ramp
    mixture = stimuli.mix(sound, noise, snr_db=options.snr, ramp_ms=ramp_ms, rms_db=first_db, **how)
    return mixture if options.peak is None else stimuli.equalize([mixture], by="peak", level_db=options.peak)[0]
