"""From a message and the listener's preferences to sound."""

import html
import math
from collections.abc import Iterator

from sonorant import pipeline
from sonorant.apps import capitals
from sonorant.core.sound import Sound
from sonorant.pipeline import FASTEST_WPM, PUNCTUATION_LEVELS, SLOWEST_WPM, Settings, Synthesizer
from sonorant.voices.loading import list_voices, load_voice
from sonorant.voices.voice import Voice

NUMBERS = ("rate", "pitch", "pitch_range", "volume")  # each from -100 to 100
DEFAULTS = {
    **dict.fromkeys(NUMBERS, "0"),
    **dict.fromkeys(("voice", "synthesis_voice", "language"), "null"),
    "volume": "100",
    "punctuation_mode": "none",
    "spelling_mode": "off",
    "cap_let_recogn": "none",
}
# speech-dispatcher's kinds of voice: a shipped voice, and a change of pitch in semitones.
_KINDS = {
    "male2": ("british", 0),
    "male3": ("classic", 0),
    "female1": ("woman", 0),
    "female2": ("woman", 2),
    "female3": ("woman", -2),
    "child_male": ("child", -2),
    "child_female": ("child", 0),
}
_LOWEST_HZ, _HIGHEST_HZ = 40, 600


class Preferences:
    """What the server has SET, in lower case."""

    def __init__(self) -> None:
        self._voices = list_voices()
        self._values = dict(DEFAULTS)

    def set(self, key: str, value: str) -> bool:
        """Whether the value made sense. A key from a later server is passed over."""
        if key in NUMBERS:
            try:
                value = str(min(max(int(value), -100), 100))
            except ValueError:
                return False
        if key in DEFAULTS:
            self._values[key] = value.strip().lower()
        return True

    def speak(self, command: str, text: str) -> Iterator[Sound]:
        values = self._values
        if command == "CHAR" and text not in ("space", " "):
            text = _say_as("characters", text)
        elif command != "SPEAK":
            text = _say_as("tts:key", text.strip() or "space")
        elif values["spelling_mode"] == "on":
            text = f'<say-as interpret-as="characters">{text}</say-as>'
        settings = self._settings()
        utterances = pipeline.read(text, settings)
        if values["cap_let_recogn"] in ("spell", "icon"):
            show = capitals.name_capitals if values["cap_let_recogn"] == "spell" else capitals.mark_capitals
            utterances = (show(each, text) for each in utterances)
        return capitals.with_beeps(pipeline.speak_in_pieces(pipeline.prepare(utterances, settings), Synthesizer()))

    def _settings(self) -> Settings:
        rate, pitch, pitch_range, volume = (int(self._values[key]) / 100 for key in NUMBERS)
        voice, semitones = self._voice()
        pitch_hz = min(max(voice.intonation.median_hz * 2 ** (pitch + semitones / 12), _LOWEST_HZ), _HIGHEST_HZ)
        # Equal steps of the slider are equal ratios, from the voice's own rate out to either limit.
        wpm = voice.durations.wpm * ((FASTEST_WPM if rate > 0 else SLOWEST_WPM) / voice.durations.wpm) ** abs(rate)
        level = self._values["punctuation_mode"]
        return Settings(
            load_voice(voice, pitch=pitch_hz, pitch_range=100 * (1 + pitch_range)),
            wpm=min(max(wpm, SLOWEST_WPM), FASTEST_WPM),
            text=pipeline.TextOptions(
                punctuation=level if level in PUNCTUATION_LEVELS else "none", ssml=True, is_forgiving=True
            ),
            volume_db=20 * math.log10(max((1 + volume) / 2, 1e-10)),
        )

    def _voice(self) -> tuple[Voice, int]:
        values = self._values
        if values["synthesis_voice"] in self._voices:
            return load_voice(values["synthesis_voice"]), 0
        usual = "british" if values["language"].replace("_", "-").startswith("en-gb") else None
        name, semitones = _KINDS.get(values["voice"], (usual, 0))
        return load_voice(name), semitones


def _say_as(kind: str, text: str) -> str:
    return f'<say-as interpret-as="{kind}">{html.escape(text)}</say-as>'
