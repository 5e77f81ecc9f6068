"""`sonorant plot`."""

import os
from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

import sonorant
from sonorant import stimuli
from sonorant.apps.cli.speech_sources import copying_keywords, given, names_file, open_speech, speaking_keywords
from sonorant.apps.streams import check_output, get_transcript
from sonorant.copying.batches import beside
from sonorant.core.errors import SonorantError
from sonorant.core.sound import Sound
from sonorant.editing import sources
from sonorant.editing.manifests import MANIFEST
from sonorant.editing.opening import is_recording
from sonorant.editing.pictures.vowel_chart import H_VOWEL_D
from sonorant.formats.audio import read_sound
from sonorant.measuring.table import is_table_of_measures
from sonorant.plots import canvas
from sonorant.plots.timeline import plot_tracks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TUNE = ("intonation", "tones")


def run(options: Namespace) -> None:
    check_output(options.output, *options.sources)
    canvas.extension_of(options.output)
    if len(options.sources) == 1 and options.kind == "speech" and is_table_of_measures(options.sources[0]):
        options.kind = "vowels"
    if not options.sources and options.kind != "vowels":
        raise SonorantError("give a text, a recording or a parameter file to draw")
    if len(options.sources) > 1 and (options.kind not in ("speech", "vowels") or given(options, "text", "labels")):
        raise SonorantError("give one source here; put a text of several words in quotation marks")
    if given(options, "start", "end") and options.kind not in ("speech", "copy"):
        raise SonorantError("--start and --end are for the kinds speech and copy")
    if not options.sources and (options.phonetic or options.x_sampa):
        raise SonorantError("give the transcription whose vowels are to be drawn")
    if given(options, *_TUNE) and (not options.sources or any(names_file(each, options) for each in options.sources)):
        raise SonorantError("--intonation and --tones are for a text")
    options.text = get_transcript(options.text)
    figure = _KINDS[options.kind](options)
    canvas.set_title(figure, options.title)
    canvas.finish(figure, options.output)


def _is_continuum(source: str) -> bool:
    return os.path.isfile(os.path.join(source, MANIFEST)) or os.path.basename(source) == MANIFEST


def _named(options: Namespace) -> dict[str, str]:
    return {source if len(options.sources) > 1 else "": source for source in options.sources}


def _opened(source: str, options: Namespace) -> stimuli.Speech:
    return open_speech(source, options, options.text, options.labels, **given(options, *_TUNE))


def _speech(options: Namespace) -> "Figure":
    def signal(source: str) -> Sound | stimuli.Speech:
        if not is_recording(source):
            return _opened(source, options)
        if options.text is not None:
            copy = sonorant.copy(source, text=options.text, **copying_keywords(options))
            return Sound(copy.recording.samples, copy.recording.rate, copy.sound.words, copy.sound.phones)
        sound = read_sound(source, options.channel)
        labels = options.labels or beside(source, ".textgrid")
        return sources.labelled(sound, labels) if labels else sound

    if len(options.sources) == 1 and _is_continuum(options.sources[0]):
        return stimuli.Continuum.load(options.sources[0]).plot()
    signals = {name: signal(source) for name, source in _named(options).items()}
    return stimuli.plot(signals, **given(options, "parameters", "start", "end"))


def _copied(options: Namespace) -> "sonorant.Copy":
    keywords = given(options, "labels") | copying_keywords(options)
    return sources.copy_recording(options.sources[0], options.text, keywords)


def _copy(options: Namespace) -> "Figure":
    if not is_recording(options.sources[0]):
        raise SonorantError("--kind copy needs a recording")
    return stimuli.plot(_copied(options), **given(options, "parameters", "start", "end"))


def _tracks(options: Namespace) -> "Figure":
    return plot_tracks(_opened(options.sources[0], options).tracks, **given(options, "parameters"))


def _overlay(options: Namespace) -> "Figure":
    if names_file(options.sources[0], options):
        raise SonorantError("--kind overlay needs a text, since it shows a voice's rules")
    return stimuli.plot_overlay(
        options.sources[0], **given(options, "parameters"), **speaking_keywords(options), **given(options, *_TUNE)
    )


def _tree(options: Namespace) -> "Figure":
    source = options.sources[0]
    if is_recording(source):
        return stimuli.plot_tree(_copied(options).utterance)
    if names_file(source, options):
        return stimuli.plot_tree(sonorant.read_utterance(source))
    return stimuli.plot_tree(source, **speaking_keywords(options), **given(options, *_TUNE))


def _vowels(options: Namespace) -> "Figure":
    if len(options.sources) == 1 and is_table_of_measures(options.sources[0]):
        return stimuli.plot_vowels(options.sources[0])
    return stimuli.plot_vowels(
        {
            name: stimuli.Continuum.load(source) if _is_continuum(source) else _opened(source, options)
            for name, source in (_named(options) or {"": H_VOWEL_D}).items()
        }
    )


_KINDS: dict[str, Callable[[Namespace], "Figure"]] = {
    "speech": _speech,
    "tracks": _tracks,
    "copy": _copy,
    "overlay": _overlay,
    "tree": _tree,
    "vowels": _vowels,
}
