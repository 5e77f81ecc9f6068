"""Whether each intonation model carries focus and tune, by Praat's pitch of the audio, and how it follows speakers.

python benchmarks/intonation.py meaning [VOICE ...] [-v]
python benchmarks/intonation.py speakers
"""

import argparse
import copy
from pathlib import Path

import numpy as np
import parselmouth

import sonorant
from sonorant import pipeline
from sonorant.analysis.alignment import align_phrases
from sonorant.formats.audio import read_sound
from sonorant.prosody.intonation import rime_spans

HERE = Path(__file__).resolve().parent
# Appendix D: each reading as marked text, and how it ends
PAPER = {
    "1a": "low John drove to the store.", "1b": "low *John* drove to the store.",
    "1c": "low John *drove* to the store.", "1d": "low John drove to the *store*.",
    "1e": "high John drove to the store?", "2a": "low Did *John* or *Mary* come?", "2b": "high Did John or Mary come?",
    "3a": "low The boys who study get good grades.", "3b": "low The boys who *study* get good grades.",
    "3c": "low The *boys* who study get good grades.", "4a": "low They are eating apples.",
    "4b": "low They are *eating* apples.", "5a": "low *I* have *one*.", "5b": "low *I* have one.",
    "6a": "low John, Joe and Fred buy rice.", "7a": "low The cat that the dog chased got away.",
    "8a": "low John buys rice.", "8b": "low *John* buys rice.", "8c": "low John *buys* rice.",
    "8d": "low John buys *rice*.", "8e": "high John buys rice?",
}  # fmt: skip
END_FRAMES = 5
BELIEVED_OCTAVES = 0.75  # from the median; beyond lie creak and the tracker's octave errors
LEAST_ACCENT_FRAMES = 6


def praat_pitch(sound, floor_hz=60, ceiling_hz=600):
    """The times and Hz of the voiced frames."""
    pitch = parselmouth.Sound(sound.samples.astype(float), sound.rate).to_pitch(0.01, floor_hz, ceiling_hz)
    hz = pitch.selected_array["frequency"]
    return pitch.xs()[hz > 0], hz[hz > 0]


def judge(sound, marked, is_wide):
    """Whether the largest movement is on a starred word (None if there is none), and how the sentence ends.

    A first pass finds the voice's range. A word's movement is its highest pitch less its lowest.
    The end is the last 50 ms of voicing, against the median.
    """
    median_hz = np.median(praat_pitch(sound)[1])
    times_s, hz = praat_pitch(sound, *((75, 600) if is_wide else (0.6 * median_hz, 2.6 * median_hz)))
    st = 12 * np.log2(hz / np.median(hz))
    within = [st[(times_s >= word.start) & (times_s < word.end)] for word in sound.words]
    movements = np.array([np.ptp(own) if len(own) else 0 for own in within])
    focused = [word.is_emphasized for word in pipeline.read_whole(marked, pipeline.make_settings()).words]
    end_st = np.median(st[-END_FRAMES:])
    report = " ".join(f"{word.text}:{size:.1f}" for word, size in zip(sound.words, movements, strict=True))
    return focused[movements.argmax()] if any(focused) else None, end_st, f"{report} end {end_st:+.1f}"


def score(name, cases, options):
    on_focus, endings = [], []
    for line, sound in cases:
        ending, marked = line.split(" ", 1)
        is_on_focus, end_st, report = judge(sound, marked, options.wide)
        on_focus += [] if is_on_focus is None else [is_on_focus]
        endings.append((end_st > 0) == (ending == "high"))
        if options.verbose and (is_on_focus is False or not endings[-1]):
            print(f"    {line}  {report}")
    print(f"{name}: focus {sum(on_focus)}/{len(on_focus)}, endings {sum(endings)}/{len(endings)}")


def meaning(options):
    lines = (HERE / "intonation_sentences.txt").read_text(encoding="utf-8").splitlines()[1:]
    trees = {
        name: (HERE.parent / "examples/appendix_d" / f"{name}.jtree").read_text(encoding="utf-8") for name in PAPER
    }
    for voice in options.voices or ("man", "woman", "classic"):
        how = {"voice": voice, "pitch_only": options.pitch_only}
        cases = ((line, sonorant.say(trees[name], tree=True, **how)) for name, line in PAPER.items())
        score(f"{voice}, the paper's trees", cases, options)
        for model in pipeline.INTONATIONS:
            for title, own in (("the paper's readings", PAPER.values()), ("other sentences", lines)):
                cases = ((line, sonorant.say(line.split(" ", 1)[1], intonation=model, **how)) for line in own)
                score(f"{voice}, {model}, {title}", cases, options)


def falling_line(utterance, median_hz):
    return [
        (utterance.phrases[0].start_s, median_hz * 2 ** (2 / 12)),
        (utterance.phrases[-1].end_s, median_hz / 2 ** (2 / 12)),
    ]


def shape(utterance, times_s, hz, is_believed):
    """The contour less its mean; and for each accented syllable whether it rises, and where in its rime it peaks."""
    st, accents = 12 * np.log2(hz), []
    for phrase in utterance.phrases:
        for syllable, (start_s, end_s) in zip(phrase.syllables, rime_spans(phrase), strict=True):
            own = st[is_believed & (times_s >= start_s) & (times_s <= end_s)]
            if syllable.is_accented and len(own) >= LEAST_ACCENT_FRAMES:
                third = len(own) // 3
                accents.append((own[third:].max() > own[:third].mean() + 0.5, own.argmax() / (len(own) - 1)))
    return st[is_believed] - st[is_believed].mean(), accents


def described(shapes):
    rising, peak = np.mean([accent for _, accents in shapes for accent in accents], axis=0)
    return f"spread {np.concatenate([st for st, _ in shapes]).std():.2f} st, {rising:.0%} rise, peak at {peak:.0%}"


def speakers(options):
    """Each model over the speaker's own timing, pauses and median pitch."""
    for speaker, voice in (("bdl", "man"), ("slt", "woman")):
        said = []
        for path in sorted((options.data / "arctic" / f"{speaker}-test").glob("*.flac")):
            sound, text = read_sound(path), path.with_suffix(".txt").read_text(encoding="utf-8")
            said.append((align_phrases(sound, text, pipeline.make_settings(voice))[0], *praat_pitch(sound, 70, 350)))
        said_hz = np.concatenate([hz for *_, hz in said])
        median_hz = float(np.median(said_hz))
        is_believed = np.abs(np.log2(said_hz / median_hz)) < BELIEVED_OCTAVES
        print(f"{speaker}-test: {len(said)} sentences, {is_believed.mean():.1%} of voiced frames kept")
        for name, model in (*((voice, model) for model in pipeline.INTONATIONS), ("", "falling line")):
            ruled_hz, shapes = [], []
            for measured, times_s, hz in said:
                utterance = copy.deepcopy(measured)
                if name:
                    settings = pipeline.make_settings(name, pitch=median_hz, intonation=model, pitch_only=True)
                    for stage in ("trees", "intonation"):
                        pipeline.run(utterance, settings, first=stage, last=stage)
                points = utterance.pitch if name else falling_line(utterance, median_hz)
                ruled_hz.append(np.interp(times_s, *np.array(points).T))
                shapes.append(
                    [
                        shape(measured, times_s, own, np.abs(np.log2(hz / median_hz)) < BELIEVED_OCTAVES)
                        for own in (hz, ruled_hz[-1])
                    ]
                )
            pair_hz = np.array([said_hz, np.concatenate(ruled_hz)])[:, is_believed]
            pair_st = 12 * np.log2(pair_hz)
            error_st, error_hz = (np.sqrt(np.mean((pair[0] - pair[1]) ** 2)) for pair in (pair_st, pair_hz))
            print(f"  {model} {name}: {error_st:.2f} st, {error_hz:.1f} Hz, r {np.corrcoef(pair_st)[0, 1]:.2f}")
            print(f"    {described([own for _, own in shapes])}; the speaker: {described([own for own, _ in shapes])}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=("meaning", "speakers"))
    parser.add_argument("voices", nargs="*")
    parser.add_argument("--wide", action="store_true", help="use Praat's standard range, 75 to 600 Hz, for any voice")
    parser.add_argument("--pitch-only", action="store_true")
    parser.add_argument("-v", "--verbose", action="store_true", help="list the sentences that fail")
    parser.add_argument("--data", type=Path, default=HERE.parents[1] / "shared" / "data")
    options = parser.parse_args()
    (meaning if options.measure == "meaning" else speakers)(options)


if __name__ == "__main__":
    main()
