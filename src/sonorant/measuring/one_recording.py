"""Measuring one recording. This is what a worker runs."""

from collections.abc import Callable, Iterator
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from sonorant import pipeline
from sonorant.analysis.formant_peaks import usual_ceiling_hz
from sonorant.analysis.pitch import PitchContour
from sonorant.copying.single import nearest_voice
from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file, make_folder
from sonorant.formats import labels as label_files
from sonorant.formats import prosynth_xml
from sonorant.formats.audio import opened
from sonorant.formats.limited import read_limited_file
from sonorant.formats.textgrid_writer import IntervalTier, textgrid_lines
from sonorant.measuring import stretches
from sonorant.measuring.phone_measures import measure_part
from sonorant.measuring.stretches import Part, Reader, Token
from sonorant.measuring.table import ABOUT

_KINDS = ("vowel", "stop", "affricate", "fricative", "nasal", "approximant")
_PAUSE, _PAUSE_S = "sil", 0.02
_PHONE, _PREVIOUS, _NEXT, _START, _END = map(ABOUT.index, ("phone", "previous", "next", "start", "end"))


class Job(NamedTuple):
    recording: Path
    name: str  # in the table
    speaker: str | None  # if the user has named one
    words: Path | None
    text: str | None
    textgrid: Path | None


class Method(NamedTuple):
    percents: tuple[float, ...]
    ceiling_hz: float | None
    notation: str | None
    tier: str | None
    channel: int | None
    voice: str | None
    lexicon: str | list[str] | None
    phonetic: bool | str


class Result(NamedTuple):
    rows: list[list[Any]]
    doubts: list[str]
    failure: str = ""


def measure_one(job: Job, method: Method, progress: Callable[[float, float], None] | None = None) -> Result:
    """`progress` takes the seconds that are done, and the total."""
    doubts: list[str] = []
    try:
        with opened(job.recording) as audio:
            reader = Reader(audio, str(job.recording), method.channel, doubts)
            parts, tier_speaker = _parts(reader, job, method)
            speaker = job.speaker or tier_speaker or job.recording.absolute().parent.name
            rows: list[list[Any]] = []
            words, ceiling_hz = [], method.ceiling_hz
            for part in parts:
                if ceiling_hz is None and part.contour.hz.any():
                    ceiling_hz = usual_ceiling_hz(part.contour.hz)
                own_hz = ceiling_hz or usual_ceiling_hz(part.contour.hz)
                for token, values in zip(part.tokens, measure_part(part, method.percents, own_hz), strict=True):
                    rows.append([job.name, speaker, *_about(token, part.offset_s), *values, round(own_hz)])
                for (_, text), group in groupby(part.tokens, lambda token: (token.word_number, token.word)):
                    own = list(group)
                    words.append((part.offset_s + own[0].start_s, part.offset_s + own[-1].end_s, text))
                if progress:
                    progress(part.offset_s + part.sound.duration, reader.duration_s)
            duration_s = reader.duration_s
        if not rows:
            raise SonorantError(doubts[0] if doubts else "it has no phones")
        for before, after in pairwise(rows):
            if after[_START] - before[_END] < _PAUSE_S:
                before[_NEXT], after[_PREVIOUS] = after[_PHONE], before[_PHONE]
        if job.textgrid:
            _write_textgrid(job.textgrid, rows, words, duration_s)
    except SonorantError as error:
        return Result([], [], str(error))
    return Result(rows, list(dict.fromkeys(doubts)))


def _parts(reader: Reader, job: Job, method: Method) -> tuple[Iterator[Part], str]:
    """And the speaker, if the labels name one."""

    def settings_for(contour: PitchContour) -> pipeline.Settings:
        voice = method.voice or nearest_voice(contour)
        return pipeline.make_settings(voice, lexicon=method.lexicon, phonetic=method.phonetic)

    content = job.text
    if content is None:
        if job.words is None:
            raise SonorantError(f"it has no {job.recording.stem}.txt, .TextGrid, .lab or .xml beside it")
        name, content = str(job.words), read_limited_file(job.words, label_files.LIMIT_MB)
        if prosynth_xml.is_xml(content):
            return reader.timed(stretches.from_segments(prosynth_xml.parse_xml(content, name).segments)), ""
        if not label_files.is_transcript(content, name):
            labels = label_files.parse_labels(content, name, sample_rate=reader.audio.samplerate, tier=method.tier)
            if not labels.phones:
                return stretches.from_word_labels(reader, labels.words, settings_for), labels.speaker
            alphabet = pipeline.make_settings(phonetic=method.phonetic).text.phonetic
            return stretches.from_phone_labels(reader, labels, method.notation, alphabet), labels.speaker
    return stretches.from_text(reader, content, settings_for, 0, reader.duration_s), ""


def _about(token: Token, offset_s: float) -> list[Any]:
    kind = token.phone and next((kind for kind in _KINDS if kind in token.phone.features), "consonant")
    times_s = (round(float(offset_s + time_s), 4) for time_s in (token.start_s, token.end_s))
    duration_ms = round(1000 * float(token.end_s - token.start_s), 1)
    return [token.word or None, token.text, kind, token.stress, _PAUSE, _PAUSE, *times_s, duration_ms]


def _write_textgrid(path: Path, rows: list[list[Any]], words: list[tuple[float, float, str]], end_s: float) -> None:
    def spelled(row: list[Any]) -> str:
        phone, stress = str(row[_PHONE]), row[ABOUT.index("stress")]
        return f"{phone}{stress}" if stress is not None and phone.isascii() and phone.isalpha() else phone

    tiers = [
        IntervalTier("words", [(round(start_s, 4), round(stop_s, 4), text) for start_s, stop_s, text in words]),
        IntervalTier("phones", [(row[_START], row[_END], spelled(row)) for row in rows]),
    ]
    make_folder(path.parent)
    with atomic_file(path) as file:
        file.writelines(line.encode(errors="replace") for line in textgrid_lines(tiers, end_s))
