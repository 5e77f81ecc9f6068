"""The calls that cf6dbdb's docs showed on modules inside the package. Wherever the code lives, these paths stay."""

import numpy as np
import pytest
from stored_files import RELEASES, unpack

import sonorant
from sonorant import pipeline

TEXT = "The captain took a cup of tea."
STAGES = [
    *("syntax", "focus", "lexicon", "trees", "phonology"),
    *("durations", "stated durations", "overlap", "intonation", "stated pitch"),
]


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    from sonorant.formats.audio import read_sound

    folder = tmp_path_factory.mktemp("recording")
    [release] = (each for each in RELEASES if each.name == "cf6dbdb")
    sonorant.say(TEXT, voice=unpack(release, folder) / "fitted").save(folder / "recording.wav")
    return read_sound(str(folder / "recording.wav"))


def test_stop_after_a_stage_and_go_on():
    settings = pipeline.Settings(sonorant.load_voice("classic"))
    [utterance] = pipeline.read("The old man sat.", settings)
    pipeline.run(utterance, settings, last="stated durations")
    added_s = utterance.syllables[1].vowel.duration_ms / 1000
    utterance.syllables[1].vowel.duration_ms *= 2
    pipeline.run(utterance, settings, first="overlap")
    sound = sonorant.render(pipeline.make_tracks(utterance, settings))
    plain = sonorant.analyze("The old man sat.", voice="classic")
    assert utterance.segments[-1].end_s == pytest.approx(plain.segments[-1].end_s + added_s, abs=0.006)
    assert sound.duration > utterance.segments[-1].end_s
    assert np.abs(sound.samples).max() > 0.01


def test_each_stage_is_a_plain_function_under_its_name():
    assert [name for name in pipeline.STAGES if name in STAGES] == STAGES
    settings = pipeline.Settings(sonorant.load_voice("classic"))
    [by_hand], [whole] = pipeline.read(TEXT, settings), pipeline.read(TEXT, settings)
    for name in pipeline.STAGES:
        pipeline.STAGES[name](by_hand, settings)
    pipeline.run(whole, settings)
    assert by_hand.pitch == whole.pitch != []


def test_read_sound(recording):
    assert isinstance(recording, sonorant.Sound)
    assert (recording.rate, recording.samples.dtype) == (16000, np.float32)


def test_track_pitch():
    from sonorant.analysis.pitch import track_pitch

    sound = sonorant.render(sonorant.Tracks.from_columns([0, 0.4], {"AV": 60, "F0": 120}))
    for contour in (track_pitch(sound), track_pitch(sound, floor_hz=60, ceiling_hz=300)):
        assert np.median(contour.hz) == pytest.approx(120, abs=2)
        assert 0.5 < np.median(contour.strength) <= 1
        assert contour.times[:2] == pytest.approx([0, 0.005])


def test_align_phrases(recording):
    from sonorant.analysis.alignment import align_phrases
    from sonorant.analysis.pitch import track_pitch
    from sonorant.pipeline import Settings

    utterance, alignment = align_phrases(recording, TEXT, Settings(sonorant.load_voice()), track_pitch(recording))
    stops = [segment for segment in utterance.segments if segment.phone.has_release]
    assert {segment.word.text for segment in stops} == {"captain", "took", "cup", "tea"}
    assert all(segment.allophone and segment.duration_ms > 0 and segment.release_ms >= 0 for segment in stops)
    assert 0.5 < alignment.match <= 1
    assert list(alignment.pauses) == list(alignment.doubtful_words) == []


def test_align_text(recording):
    from sonorant.analysis.alignment import align_text

    utterance = align_text(recording, TEXT, pipeline.Settings(sonorant.load_voice()), contour=None)
    assert [word.text for word in utterance.words] == TEXT.rstrip(".").split()
    assert 0 <= utterance.segments[0].start_s < utterance.segments[-1].end_s <= recording.duration


def test_align_finds_a_pause_and_refuses_silence(recording):
    from sonorant.analysis.alignment import Alignment, AlignmentError, align

    settings = pipeline.Settings(sonorant.load_voice("classic"))
    [utterance] = pipeline.read(f"{TEXT.rstrip('.')} {TEXT.lower()}", settings)
    pipeline.run(utterance, settings, last="phonology")
    samples = np.concatenate([recording.samples, np.zeros(4000, np.float32), recording.samples])
    alignment = align(sonorant.Sound(samples, recording.rate), utterance, contour=None)
    assert isinstance(alignment, Alignment)
    [pause] = alignment.pauses
    assert (pause.after.text, pause.duration_ms > 200) == ("tea", True)
    with pytest.raises(AlignmentError, match="silent"):
        align(sonorant.Sound(np.zeros_like(samples), recording.rate), utterance)
