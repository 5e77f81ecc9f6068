"""What the installed release makes of each stored file, through its public interface alone.

`tools/record_promises.py` stores these observations, and the tests hold later releases to them. None depends on a
shipped voice: whatever needs a voice uses the stored one.
"""

import json
import shutil
import tarfile
from pathlib import Path

import numpy as np
from public_surface import run

import sonorant
from sonorant import stimuli

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
SENTENCES = ("The old man sat in a rocker.", "Well, she judged both things.", "Is it a huge blue fish?")
_PICKS, _BLOCKS = 96, 24


def unpack(release, folder):
    """A copy of a release's files that a test may write to."""
    files = shutil.copytree(release / "files", folder / "files")
    (files / "fitted").mkdir()
    with tarfile.open(files / "fitted.tar.xz") as archive:
        for member in archive:
            (files / "fitted" / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    return files


def differences(expected, found, place=""):
    """Where `found` falls short of `expected`. It may have more keys."""
    if isinstance(expected, dict) and isinstance(found, dict):
        for key, value in expected.items():
            yield from differences(value, found[key], f"{place}/{key}") if key in found else [f"{place}/{key} is gone"]
    elif isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        for index, pair in enumerate(zip(expected, found, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif isinstance(expected, int | float) and isinstance(found, int | float):
        # Samples that differ by one step at most have an RMS that does too; the hundredth is for its rounding.
        tolerance = 1.01 if "/pcm16_" in place else 1e-5 * max(1, abs(expected))
        if not abs(expected - found) <= tolerance:
            yield f"{place} is {found}, and was {expected}"
    elif expected != found:
        yield f"{place} is {found!r:.200}, and was {expected!r:.200}"


def observe(name, files):
    """As JSON would give it back."""
    return json.loads(json.dumps(OBSERVERS[name](files), default=float), parse_float=lambda text: round(float(text), 6))


def _sound(sound):
    """Evenly spaced samples, which show the waveform, and the RMS of blocks, which misses no stretch of it."""
    steps = np.round(sound.samples.astype(np.float64) * 32767)
    return {
        "rate": sound.rate,
        "length": str(len(steps)),  # as text, to be compared exactly
        "pcm16_picks": steps[np.linspace(0, len(steps) - 1, _PICKS).astype(int)].astype(int).tolist(),
        "pcm16_rms": [round(float(np.sqrt(np.mean(block**2))), 2) for block in np.array_split(steps, _BLOCKS)],
    }


def _intervals(intervals):
    return [[each.text, each.start, each.end, each.span] for each in intervals]


def _values(tracks):
    """Each parameter's mean, and a mean weighted toward the end, which changes if a movement shifts in time."""
    weights = np.arange(1.0, len(tracks.times) + 1)
    means = {
        name: [tracks[name].mean(dtype=np.float64), np.average(tracks[name], weights=weights)] for name in tracks.names
    }
    return {"rows": len(tracks.times), "duration": tracks.duration, "means": means}


def _tracks(path):
    tracks = sonorant.read_tracks(path)
    return _values(tracks) | {f"at {rate}": _sound(sonorant.render(tracks, rate=rate)) for rate in (16000, 44100)}


def _speech(path):
    speech = stimuli.Speech.load(path)
    kinds = ("phrases", "accent_groups", "feet", "words", "syllables", "segments")
    labels = {kind: [[each.text, each.start, each.end] for each in getattr(speech, kind)] for kind in kinds}
    sounds = {f"at {rate}": _sound(speech.render(rate=rate)) for rate in (16000, 44100)}
    return _values(speech.tracks) | labels | sounds


def _fitted_voice(files):
    voice, observed = sonorant.load_voice(files / "fitted"), {}
    for text in SENTENCES:
        for wpm in (None, 400):
            sound = sonorant.say(text, voice=voice, wpm=wpm, rate=16000)
            tracks = sonorant.tracks(text, voice=voice, wpm=wpm)
            observed[f"{text} at {wpm or 'its own'} wpm"] = {
                "words": _intervals(sound.words),
                "phones": " ".join(phone.text for phone in sound.phones),
                "tracks": _values(tracks),
                "sound": _sound(sound),
            }
    return observed


def _heir(folder):
    """It sounds as its shipped parent does, and that may change."""
    voice = sonorant.load_voice(folder)
    sound, tracks = sonorant.say("Two blue moons.", voice=voice), sonorant.tracks("Two blue moons.", voice=voice)
    return {
        "description": voice.description,
        "words": [word.text for word in sound.words],
        "is heard": bool(np.abs(sound.samples).max() > 0.01),
        "uses its own rules": any("goose.rules" in point.rule for point in tracks.control_points("F2")),
    }


def _articulation_rules(files):
    """Only the file's own points: the standard rules that it includes may change."""
    tracks = sonorant.tracks("A bad cat.", voice=files / "fitted", backend="hl", rules=files / "twang.procsy")
    return [[point.time, point.value] for point in tracks.control_points("an") if "twang" in point.rule]


def _utterance(files):
    utterance = sonorant.read_utterance(files / "utterance.xml")
    return {
        "words": [[word.text, word.span, word.tag, word.phones] for word in utterance.words],
        "phrases": [[each.tune.name, each.pause_ms, len(each.accent_groups)] for each in utterance.phrases],
        "syllables": [[each.stress, each.is_accented, each.start_s, each.end_s] for each in utterance.syllables],
        "segments": [
            [each.phone.symbol, each.allophone, each.start_s, each.release_s, each.end_s] for each in utterance.segments
        ],
        "pitch": utterance.pitch,
        "duration": utterance.duration_s,
    }


def _trees(path, voice):
    text = path.read_text(encoding="utf-8")
    return {
        "trees": [[each.text, each.j_tree, each.a_tree] for each in sonorant.trees(text, tree=True)],
        "words": [word.text for word in sonorant.say(text, tree=True, voice=voice).words],
    }


def _lexicon(files):
    text = "SQL nginx Siobhan Nguyen La Jolla"
    words = sonorant.analyze(text, voice=files / "fitted", lexicon=files / "lexicon.txt").words
    return " ".join(phone for word in words for phone in word.phones)


def _continuum(files):
    steps = stimuli.Continuum.load(files / "continuum")
    return {"shape": steps.shape, "sounds": [_sound(sound) for sound in steps.sounds()]}


def _resonance(files):
    speech = stimuli.Speech.load(files / "speech.json")
    return _values(speech.with_resonance("on", sizes=files / "resonance.toml").tracks)


def _design(files):
    experiment = stimuli.Experiment(files / "experiment/test.toml")

    def shown(trial):
        played = [[each.item, each.condition, each.step, each.answer] for each in trial.stimuli]
        return [trial.number, trial.part, trial.task, trial.instructions, trial.choices, trial.keys, played]

    trials = {f"listener {number}": [shown(trial) for trial in experiment.trials(number)] for number in (1, 2)}
    return trials | {"tape": experiment.tape(1).duration}


def _responses(files):
    experiment = stimuli.Experiment(files / "experiment/test.toml")
    trials = {name: experiment.session(name).next_trial for name in ("anna", "ben", "chloé")}
    resumes = {name: trial and [trial.number, trial.stimuli[0].item] for name, trial in trials.items()}
    return {"resumes at": resumes, "tables": experiment.results().tables}


def _sheet(files):
    return stimuli.Experiment(files / "experiment/test.toml").results(files / "experiment/sheet.csv").tables


def _copies(files):
    outcomes = sonorant.copy_folder(files / "recordings", files / "copies", jobs=1)
    return {"statuses": [each.status for each in outcomes], "tracks": _tracks(files / "copies/bed.hl")}


def write_timings(files, path):
    markup = '<speak>Gate <mark name="here"/>12.</speak>'
    run("sonorant", "say", "--ssml", markup, "-v", files / "fitted", "-o", "-", "--timings", path)


def write_results(files, path):
    run("sonorant", "experiment", "results", files / "experiment/test.toml", "-o", path)


# These formats are only written, so the promise is to the programs that read them.
WRITERS = {"timings.json": write_timings, "results.json": write_results}

OBSERVERS = {
    "fitted voice": _fitted_voice,
    "heir of classic": lambda files: _heir(files / "heir-of-classic"),
    "heir of man": lambda files: _heir(files / "heir-of-man"),
    "Klatt tracks with an echo": lambda files: _tracks(files / "tracks.csv"),
    "Klatt tracks by hand": lambda files: _tracks(files / "by-hand.csv"),
    "HL tracks": lambda files: _tracks(files / "tracks.hl"),
    "HL tracks by hand": lambda files: _tracks(files / "by-hand.hl"),
    "articulation rules": _articulation_rules,
    "utterance": _utterance,
    "J-trees": lambda files: _trees(files / "trees.jtree", files / "fitted"),
    "J-trees by hand": lambda files: _trees(files / "by-hand.jtree", files / "fitted"),
    "lexicon": _lexicon,
    "edited speech": lambda files: _speech(files / "speech.json"),
    "edited HL speech": lambda files: _speech(files / "speech-hl.json"),
    "continuum": _continuum,
    "resonance sizes": _resonance,
    "experiment's design": _design,
    "responses": _responses,
    "answer sheet": _sheet,
    "folder of copies": _copies,
}
