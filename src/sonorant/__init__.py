"""English speech from rules that a person can read. The names here are the whole public interface."""

from sonorant.core import late, version

__version__ = version.VERSION
# Each name is imported from its home when it is first used. __init__.pyi has the same list for type checkers.
_HOMES = {
    "Copy": "copying.options",
    "Measurements": "measuring.table",
    "SonorantError": "core.errors",
    "SonorantWarning": "core.errors",
    "Sound": "core.sound",
    "Tracks": "core.tracks",
    "Utterance": "core.utterance",
    "Voice": "voices.voice",
    "analyze": "pipeline.speaking",
    "copy": "copying.recording",
    "copy_folder": "copying.folder",
    "list_voices": "voices.loading",
    "load_voice": "voices.loading",
    "measure": "measuring.recordings",
    "read_tracks": "exchange.track_files",
    "read_utterance": "formats.prosynth_xml",
    "render": "synthesis.rendering",
    "repitch": "copying.repitch",
    "say": "pipeline.speaking",
    "stream": "pipeline.speaking",
    "tracks": "pipeline.speaking",
    "trees": "pipeline.trees",
    "write_tracks": "exchange.track_files",
    "write_utterance": "formats.prosynth_xml",
}
__all__ = sorted([*_HOMES, "stimuli"])

late.HOOKS |= {
    "write_sound": "formats.audio",
    "play_sounds": "formats.playback",
    "plot": "editing.pictures.signals",
    "plot_tracks": "plots.timeline",
    "player_html": "plots.notebook",
    "picture_png": "plots.notebook",
}


def __getattr__(name: str) -> object:
    if name == "stimuli":
        return late.load(name)
    if name not in _HOMES:
        raise AttributeError(f"module 'sonorant' has no attribute {name!r}")
    globals()[name] = getattr(late.load(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
