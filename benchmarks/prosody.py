"""How closely voices' durations and pitch follow a speaker, on recordings that no fit has seen.

    python benchmarks/prosody.py bdl classic --fit

Sentences are phrased as the speaker phrased them. Each voice is given the speaker's overall rate and
median pitch, and its pitch is laid over the speaker's own timing.
"""

import argparse
import copy
import tempfile
from pathlib import Path

import numpy as np

from sonorant import pipeline
from sonorant.analysis.alignment import AlignmentError, align_phrases
from sonorant.analysis.pitch import track_pitch
from sonorant.fitting.prosody import fit_pitch, fit_timing
from sonorant.fitting.prosody.observations import is_closure_hidden, semitones
from sonorant.formats.audio import read_sound
from sonorant.prosody.intonation import assign_pitch
from sonorant.voices.loading import load_voice

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def align_folder(folder, limit=None):
    settings = pipeline.Settings(load_voice("classic"))
    utterances, contours = [], []
    for path in sorted(folder.glob("*.flac"))[:limit]:
        sound = read_sound(path)
        contour = track_pitch(sound)
        text = path.with_suffix(".txt").read_text(encoding="utf-8")
        try:
            utterances.append(align_phrases(sound, text, settings, contour)[0])
        except AlignmentError:
            continue
        contours.append(contour)
    return utterances, contours


def fit_voice(utterances, contours, folder):
    base = load_voice("classic")
    files = {
        "voice.toml": 'format = 2\ninherits = "classic"\n[overlap]\nrelease_in_next_percent = 0\n',
        "timing.toml": fit_timing(utterances, base),
        "pitch.toml": fit_pitch(utterances, contours, base),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return load_voice(folder)


def lengths_ms(utterance, measured):
    """Each segment's whole length, but for those that cannot be measured beside a pause."""
    is_hidden = [
        is_closure_hidden(phrase, place) for phrase in measured.phrases for place in range(len(phrase.segments))
    ]
    return [1000 * (s.end_s - s.start_s) for s, hidden in zip(utterance.segments, is_hidden, strict=True) if not hidden]


def agreement(said, ruled):
    return f"RMS error {np.sqrt(np.mean((said - ruled) ** 2)):.2f}, r {np.corrcoef(said, ruled)[0, 1]:.3f}"


def compare(voice, utterances, contours):
    median_hz = float(np.median(np.concatenate([contour.hz[contour.hz > 0] for contour in contours])))
    settings = pipeline.Settings(voice, voice.durations.natural_wpm)
    said_ms, ruled_ms, said_st, ruled_st = [], [], [], []
    for measured, contour in zip(utterances, contours, strict=True):
        utterance = copy.deepcopy(measured)
        assign_pitch(utterance, voice.intonation.scaled(median_hz))
        frames_st = semitones(contour, median_hz)
        is_voiced = np.isfinite(frames_st)
        said_st += frames_st[is_voiced].tolist()
        ruled_hz = np.interp(contour.times[is_voiced], *np.array(utterance.pitch).T)
        ruled_st += (12 * np.log2(ruled_hz / median_hz)).tolist()
        said_ms += lengths_ms(measured, measured)
        ruled_ms += lengths_ms(pipeline.run(utterance, settings, first="durations", last="overlap"), measured)
    said_ms, ruled_ms, said_st, ruled_st = map(np.array, (said_ms, ruled_ms, said_st, ruled_st))
    ruled_ms *= said_ms.sum() / ruled_ms.sum()
    return (
        f"durations (ms) {agreement(said_ms, ruled_ms)}; pitch (st) {agreement(said_st, ruled_st)}, "
        f"spread {ruled_st.std():.2f} st against the speaker's {said_st.std():.2f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("speaker", help="a folder of arctic/, with a twin whose name ends in -test")
    parser.add_argument("voices", nargs="*", help="names or folders")
    parser.add_argument("--fit", action="store_true", help="also fit classic to the speaker, and measure that")
    parser.add_argument("--limit", type=int, help="fit to only so many sentences")
    parser.add_argument("--data", type=Path, default=DATA)
    options = parser.parse_args()
    test = align_folder(options.data / "arctic" / f"{options.speaker}-test")
    print(f"{len(test[0])} test sentences of {options.speaker}")
    for name in options.voices:
        print(f"{name}: {compare(load_voice(name), *test)}")
    if options.fit:
        with tempfile.TemporaryDirectory() as folder:
            voice = fit_voice(*align_folder(options.data / "arctic" / options.speaker, options.limit), Path(folder))
        print(f"fitted: {compare(voice, *test)}")


if __name__ == "__main__":
    main()
