import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
import soxr

import sonorant
from sonorant import pipeline
from sonorant.analysis.alignment import AlignmentError, align, align_phrases, align_text, recognizer
from sonorant.analysis.alignment.landmarks import Landmarks
from sonorant.analysis.alignment.phone_models import shipped_models
from sonorant.analysis.alignment.segmentation import MODEL_NAMES, Stretch
from sonorant.analysis.alignment.transitions import centre_transitions
from sonorant.analysis.pitch import track_pitch
from sonorant.core.phones import PAUSE, PHONES
from sonorant.core.sound import Sound
from sonorant.formats.audio import read_sound

TEXT = "The captain took a big cup of tea to the garden."
RATE = 16_000


@pytest.fixture(scope="module")
def settings():
    return pipeline.Settings(sonorant.load_voice("classic"))


def spoken(text):
    return sonorant.say(text, voice="classic", rate=RATE)


def joined(*pieces):
    return Sound(np.concatenate(pieces).astype(np.float32), RATE)


def by_rule(text, settings, last="intonation"):
    return pipeline.run(next(pipeline.read(text, settings)), settings, last=last)


def times(utterance):
    return np.array([(segment.start_s, segment.release_s, segment.end_s) for segment in utterance.segments])


def check_order(utterance, sound):
    for segment in utterance.segments:
        assert 0 <= segment.start_s < segment.release_s <= segment.end_s <= sound.duration + 1e-9
        assert segment.phone.has_release or segment.release_s == segment.end_s
    assert all(before.end_s <= after.start_s for before, after in pairwise(utterance.segments))


@pytest.fixture(scope="module")
def recording(shared_data):
    path = shared_data / "arctic" / "bdl" / "arctic_a0032.flac"
    return read_sound(path), path.with_suffix(".txt").read_text(encoding="utf-8")


def test_the_shipped_models_are_those_that_the_phones_need():
    assert tuple(shipped_models().names) == MODEL_NAMES


@pytest.mark.parametrize(("burst_s", "voicing_s"), [(0.2013, 0.2618), (0.1991, 0.2562), (0.2056, 0.2644)])
def test_a_burst_and_a_voicing_onset_are_found_to_a_millisecond(burst_s, voicing_s):
    now_s = np.arange(RATE // 2) / RATE
    hiss = np.random.default_rng(0).standard_normal(len(now_s))
    since_pulse_s = (now_s - voicing_s) % 0.008
    samples = 1e-4 * hiss + 0.02 * hiss * (now_s >= burst_s)
    samples += 0.5 * (now_s >= voicing_s) * np.exp(-250 * since_pulse_s) * np.sin(2 * np.pi * 600 * since_pulse_s)
    rough = [Stretch(PHONES["T"], 0.1, 0.2, 0.26), Stretch(PHONES["AA"], 0.26, 0.4, 0.4), Stretch(PAUSE, 0.4, 0.5, 0.5)]
    stop, vowel, _ = Landmarks(samples).sharpen(rough)
    assert (stop.release_s, stop.end_s) == pytest.approx((burst_s, voicing_s), abs=0.001)
    assert vowel.start_s == stop.end_s


def test_a_liquid_gives_back_half_of_each_transition():
    level_db = np.interp(np.arange(200) + 0.5, [60, 80, 100, 120], [0, -20, -20, 0])
    phones, edges_s = [PAUSE, PHONES["IH"], PHONES["L"], PHONES["IY"], PAUSE], [0, 0.05, 0.15, 0.3, 0.45, 0.5]
    rough = [Stretch(phone, start, end, end) for phone, (start, end) in zip(phones, pairwise(edges_s), strict=True)]
    _, before, liquid, after, _ = centre_transitions(rough, np.tile(level_db[:, None], 15))
    assert (before.end_s, after.start_s) == (liquid.start_s, liquid.end_s) == pytest.approx((0.175, 0.275))


def test_the_times_of_synthetic_speech_are_recovered(settings):
    sound, utterance, truth = spoken(TEXT), by_rule(TEXT, settings, "phonology"), by_rule(TEXT, settings)
    alignment = align(sound, utterance)
    check_order(utterance, sound)
    error_s = np.abs(times(utterance) - times(truth))
    has_burst = [segment.release_ms > 0 and segment.stress > 0 for segment in truth.segments]
    assert np.median(error_s) < 0.008
    assert np.median(error_s[has_burst, 1]) < 0.003
    assert alignment.pauses == ()


def test_phrases_end_at_the_pauses_that_were_made_and_at_no_others(settings):
    first, second = spoken("The old man sat"), spoken("in a rocker and slept")
    cut = round(first.words[-1].end * RATE)
    sound = joined(first.samples[:cut], np.zeros(round(0.4 * RATE)), second.samples)
    utterance, alignment = align_phrases(sound, "The old man, sat in a rocker. And slept.", settings)
    check_order(utterance, sound)
    assert [phrase.words[-1].text for phrase in utterance.phrases] == ["sat", "slept"]
    assert [pause.after.text for pause in alignment.pauses] == ["sat"]
    assert utterance.phrases[0].pause_ms == pytest.approx(alignment.pauses[0].duration_ms)
    assert utterance.phrases[0].pause_ms == pytest.approx(430, abs=90)
    assert utterance.duration_s == sound.duration
    assert utterance.syllables[1].start_s > utterance.syllables[0].start_s


@pytest.mark.parametrize("text", ["Blorptastic zindlewick.", "Two.", "Ah.", "Hmm, shh, he eats butter or I am here."])
def test_any_word_can_be_aligned(settings, text):
    sound = spoken(text)
    check_order(align_text(sound, text, settings), sound)


def test_a_recording_cut_tightly_keeps_every_segment_inside_it(settings):
    whole = spoken("Pack the big cat")
    sound = joined(
        whole.samples[round(whole.phones[1].start * RATE) - 900 : round(whole.phones[-1].start * RATE) + 500]
    )
    check_order(align_text(sound, "Pack the big cat", settings), sound)


@pytest.mark.parametrize(
    ("make", "text", "message"),
    [
        (lambda speech: speech, "Several young fishermen were showing us their shoes.", "does not match"),
        (lambda speech: speech, "The captain took", "does not match"),
        (lambda speech: speech[: len(speech) // 3], TEXT, "does not match"),
        (lambda speech: speech[4000:4400], TEXT, "too short"),
        (lambda speech: speech * 0, TEXT, "silent"),
        (lambda speech: speech[:0], TEXT, "silent"),
        (lambda speech: np.random.default_rng(0).normal(0, 0.1, len(speech)), "So", "noise"),
        (lambda speech: np.sin(np.arange(len(speech)) / 10), TEXT, "does not match"),
        (lambda speech: speech, " ", "no words"),
        (lambda speech: np.zeros(601 * RATE), TEXT, "cut it to 600 s"),
    ],
)
def test_a_mismatch_is_refused(settings, make, text, message):
    with pytest.raises(AlignmentError, match=message) as refusal:
        align_text(joined(make(spoken(TEXT).samples)), text, settings)
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_another_recordings_contour_is_refused(settings):
    with pytest.raises(AlignmentError, match="differ in length"):
        align_text(spoken(TEXT), TEXT, settings, track_pitch(spoken("No.")))


def test_results_pickle_and_depend_on_nothing_aligned_before(settings):
    texts = [TEXT, "She sells shoes.", TEXT, TEXT]
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda text: align_phrases(spoken(text), text, settings), texts))
    utterance, alignment = pickle.loads(pickle.dumps(results[0]))
    assert alignment.match == results[2][1].match
    assert (times(utterance) == times(results[2][0])).all()
    assert (times(utterance) == times(results[3][0])).all()


def test_a_natural_recording_has_its_bursts_where_the_energy_jumps(settings, recording):
    sound, text = recording
    utterance, alignment = align_phrases(sound, text, settings)
    assert alignment.match > 0.9
    assert alignment.doubtful_words == ()
    stop = next(
        segment for segment in utterance.segments if segment.word.text == "step" and segment.phone.symbol == "T"
    )
    at, slope = round(stop.release_s * sound.rate), np.diff(sound.samples)
    assert slope[at : at + 32].std() > 8 * slope[at - 48 : at - 16].std()


@pytest.mark.parametrize(("rate", "gain"), [(48_000, 0.02), (22_050, 1), (8000, 1)])
def test_rate_and_level_hardly_matter(settings, recording, rate, gain):
    sound, text = recording
    changed = Sound(gain * soxr.resample(sound.samples, sound.rate, rate), rate)
    error_s = np.abs(times(align_text(changed, text, settings)) - times(align_text(sound, text, settings)))
    assert np.mean(error_s < 0.011) > (0.8 if rate == 8000 else 0.95)


def test_a_changed_word_is_named(settings, recording):
    sound, text = recording
    _, alignment = align_phrases(sound, text.replace("force", "league"), settings)
    assert "league" in [word.text for word in alignment.doubtful_words]


def test_a_long_recording_is_taken_in_pieces(settings, recording, monkeypatch):
    sound, text = recording
    alone = times(align_text(sound, text, settings))
    monkeypatch.setattr(recognizer, "_LONGEST_PIECE_S", 5.0)
    utterance = align_text(joined(*[sound.samples] * 3), text * 3, settings)
    assert len(utterance.phrases) == 3
    assert np.mean(np.abs(times(utterance)[-len(alone) :] - 2 * sound.duration - alone) < 0.011) > 0.9
