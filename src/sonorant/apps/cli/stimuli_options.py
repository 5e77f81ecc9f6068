"""The options and the help of the commands that make and test stimuli."""

from typing import Any

_END = "a text, a recording or a parameter file"
_AUDIO = "the audio file to write instead of playing"

# A label after a colon keeps two options of one name apart.
OPTIONS: dict[str, dict[str, Any]] = {
    "first": {"metavar": "A", "help": f"{_END}"},
    "second": {"metavar": "B", "help": "another"},
    "first:continuum": {"metavar": "A", "help": f"{_END}; or alone, a manifest to make again"},
    "second:continuum": {"metavar": "B", "nargs": "?", "help": "the other end"},
    "--text:pair": {
        "nargs": 2,
        "metavar": ("A_TEXT", "B_TEXT"),
        "help": "what recordings say (default: a .TextGrid, .lab or .txt file beside each)",
    },
    "--method:stimuli": {"choices": ("procsy", "fit"), "help": "how recordings are copied (default: fit)"},
    "--steps": {"type": int, "metavar": "N", "help": "how many, with both ends (default: 7)"},
    "--parameters": {"nargs": "+", "metavar": "NAME", "help": "move only these, such as F1 F2 duration (default: all)"},
    "--across": {"nargs": "+", "metavar": "NAME", "help": "move these along a second axis, to make a grid"},
    "--across-steps": {"type": int, "metavar": "N", "help": "steps on the second axis (default: as on the first)"},
    "--hold": {"type": float, "metavar": "SHARE", "help": "where the rest stand, from 0 (A, the default) to 1 (B)"},
    "--scale": {
        "type": str.lower,
        "choices": ("hz", "bark", "erb", "semitones"),
        "help": "in which frequencies are evenly spaced",
    },
    "--vot": {"type": float, "nargs": 2, "metavar": ("FIRST_MS", "LAST_MS"), "help": "step a stop's VOT"},
    "--set": {
        "action": "append",
        "nargs": 3,
        "metavar": ("NAME", "FIRST", "LAST"),
        "help": "step onset_F0, or a vowel's F1, F0, duration and so on, in Hz, ms or dB; may be repeated",
    },
    "--stop": {"metavar": "WHICH", "help": "a word, a phone or a number from 1 (default: where the ends differ)"},
    "--vowel": {"metavar": "WHICH", "help": "the same for the vowel of --set"},
    "--natural": {"action": "store_true", "help": "change the recordings themselves, and not synthetic copies"},
    "--sample-rate:own": {"type": int, "metavar": "HZ", "help": "default: 16000, or that of a recording that is kept"},
    "--points": {
        "type": float,
        "nargs": "+",
        "metavar": "PERCENT",
        "help": "more places in each phone at which to measure F0 and the formants, such as 20 80",
    },
    "--ceiling": {"type": float, "metavar": "HZ", "help": "above the fifth formant (default: by the speaker's pitch)"},
    "--normalize": {"choices": ("lobanov", "nearey"), "help": "add each vowel's formants, normalized by speaker"},
    "--speaker": {"metavar": "PATTERN", "help": "a regular expression that finds the speaker in a file's path"},
    "--textgrids": {"metavar": "FOLDER", "help": "write each recording's words and phones there too"},
    "source:degrade": {"metavar": "SOURCE", "help": "a recording, or a text"},
    "--sine-wave": {"action": "store_true", "help": "put a sine in the place of each of the first three formants"},
    "--vocode": {"type": int, "metavar": "BANDS", "help": "keep only the envelopes of this many bands"},
    "--carrier": {"choices": ("noise", "tone"), "help": "what each band's envelope is laid on (default: noise)"},
    "--range": {
        "type": float,
        "nargs": 2,
        "metavar": ("LOW_HZ", "HIGH_HZ"),
        "help": "of the bands (default: 100 7000)",
    },
    "--envelope": {"type": float, "metavar": "HZ", "help": "the fastest change that an envelope keeps (default: 30)"},
    "table:vowels": {
        "metavar": "TABLE",
        "help": "a CSV file with F1 and F2, and any of name, F3, F0, duration and more",
    },
    "--tones:pair": {"nargs": 2, "metavar": ("FIRST", "LAST"), "help": "two tunes, as for say; then B may be left out"},
    "--rms": {"type": float, "metavar": "DB", "help": "give each file this RMS, in dB against full scale"},
    "--peak": {"type": float, "metavar": "DB", "help": "give each file this peak"},
    "--at": {
        "nargs": "+",
        "metavar": "PLACE",
        "help": "a word, or a time in seconds; or one for each (default: the first word that differs)",
    },
    "--smooth": {"type": float, "default": 20, "metavar": "MS", "help": "on each side of the join (default: 20)"},
    "--resonance": {"choices": ("on", "off", "reversed"), "help": "long-domain /r/ and /l/ resonance (default: off)"},
    "sounds": {"nargs": "+", "metavar": "SOUND", "help": "audio files, or folders of them"},
    "--noise": {"metavar": "KIND", "help": "speech (speech-shaped; the default), babble, white, or an audio file"},
    "--snr": {"type": float, "metavar": "DB", "help": "add noise at this signal-to-noise ratio"},
    "--against": {
        "choices": ("rms", "peak", "active"),
        "help": "the speech level that --snr is taken against: its RMS (the default), peak, or RMS without silences",
    },
    "--equal": {"choices": ("rms", "peak", "active"), "help": "give the files one level, near their own"},
    "--pad": {"type": float, "default": 0, "metavar": "MS", "help": "silence, or noise, before and after"},
    "--ramp": {"type": float, "metavar": "MS", "help": "fade in and out (default: 10 for noise, and none without)"},
    "sources": {
        "nargs": "*",
        "metavar": "SOURCE",
        "help": "texts, recordings or parameter files; up to four side by side",
    },
    "--kind": {
        "choices": ("speech", "tracks", "copy", "overlay", "tree", "vowels"),
        "default": "speech",
        "help": "speech (the default) has waveform, spectrogram, pitch and labels; copy sets one beside its original",
    },
    "--parameters:plot": {"nargs": "+", "metavar": "NAME", "help": "parameters to draw, such as AV AH, or ag ab"},
    "--start": {"type": float, "metavar": "S", "help": "draw from this time"},
    "--end": {"type": float, "metavar": "S", "help": "draw up to this time"},
    "--title": {"default": "", "metavar": "TEXT", "help": "a heading for the picture"},
    "action:experiment": {
        "choices": ("new", "check", "tape", "run", "results"),
        "help": "write a design, list its trials, write tapes and answer sheets, test a listener here, or analyze",
    },
    "design": {"metavar": "FILE", "help": "the experiment's .toml file"},
    "files": {
        "nargs": "*",
        "metavar": "MORE",
        "help": "for new, the stimuli: folders or files; for results, response files or filled-in sheets",
    },
    "--task": {"choices": ("identification", "rating", "pair", "transcription"), "help": "for new"},
    "--choices": {"nargs": "+", "metavar": "TEXT", "help": "for new (default: the two ends of a continuum)"},
    "--listener": {"metavar": "NAME", "help": "for run, a name or number; for check and tape, a number (default: 1)"},
    "--listeners": {"type": int, "metavar": "N", "help": "for tape: write a folder with a tape for each"},
    "--frame-ms": {"type": float, "metavar": "MS", "help": "the length of a .par file's frames (default: 5)"},
}
_SPEAKING = ("-v --voice", "--wpm", "--pitch", "--lexicon", "--backend", "--phonetic", "--x-sampa")
_MAKING = ("--text:pair", "--method:stimuli", *_SPEAKING, "--channel", "--natural", "--sample-rate:own")

# For each command: its summary, its options, its examples, and the keywords of its -o
COMMANDS: dict[str, tuple[str, tuple[str, ...], tuple[str, ...], dict[str, Any]]] = {
    "continuum": (
        "make equal steps between two words, recordings or parameter files",
        (
            *("first:continuum", "second:continuum", "--steps", "--parameters", "--across", "--across-steps", "--hold"),
            *("--scale", "--vot", "--set", "--stop", "--vowel", "--tones:pair", "--rms", *_MAKING),
            *("--seed", "--room", "--force"),
        ),
        (
            "bed bad --steps 7 -o steps",
            "bah --vot 0 60 --set onset_F0 100 140 --across onset_F0 -o grid",
            "beach.wav peach.wav --text beach peach --vot 0 60 --natural -o vot",
            'Melanie --tones "Melanie:L+H* L-L%" "Melanie:L*+H L-L%" -o peaks',
            "heed.wav hid.wav --text heed hid --parameters F1 F2 F3 --across duration --scale bark -o grid",
            "steps/manifest.json -o again",
        ),
        {"metavar": "FOLDER", "required": True, "help": "where the numbered WAV files and their manifest go"},
    ),
    "splice": (
        "join the beginning of one utterance to the end of another",
        ("first", "second", "--at", "--smooth", "--resonance", *_MAKING, "--seed", "--room"),
        (
            '"What if you hide?" "What if you ride?" --resonance on -o crossed.wav',
            "hide.hl ride.hl --at 0.52 0.49 -o crossed.hl",
        ),
        {"help": f"{_AUDIO}, or a parameter file"},
    ),
    "vowels": (
        "make a folder of vowels from a table of formants",
        ("table:vowels", "--rms", "--sample-rate", "--seed", "--force"),
        ("formants.csv -o vowels",),
        {"metavar": "FOLDER", "required": True, "help": "where the WAV files and their table go"},
    ),
    "degrade": (
        "make sine-wave speech or vocoded speech",
        (
            *("source:degrade", "--sine-wave", "--vocode", "--carrier", "--range", "--envelope", "--channel"),
            *("-v --voice", "--wpm", "--pitch", "--lexicon", "--phonetic", "--x-sampa", "--sample-rate:own", "--seed"),
        ),
        ("ride.wav --sine-wave -o sines.wav", '"What if you ride?" --vocode 6 --carrier tone -o vocoded.wav'),
        {"help": _AUDIO},
    ),
    "measure": (
        "measure every phone of a recording or a folder, as one table",
        (
            *("source", "--text", "--labels", "--points", "--ceiling", "--normalize", "--speaker", "--textgrids"),
            *("--notation", "--tier", "--channel", "--phonetic", "--x-sampa", "-v --voice", "--lexicon", "--prefer"),
            *("--jobs", "--force"),
        ),
        ('ride.wav --text "What if you ride?" -o ride.csv', "recordings --points 20 80 --normalize lobanov -o all.csv"),
        {"metavar": "TABLE", "required": True, "help": "the .csv file to write"},
    ),
    "mix": (
        "set sounds' levels, add noise at a stated ratio, ramp and pad",
        ("sounds", "--snr", "--noise", "--against", "--rms", "--peak", "--equal", "--pad", "--ramp", "--seed"),
        (
            "ride.wav --snr 5 -o noisy.wav",
            "steps --noise babble --snr 8 --against peak --pad 300 --rms -26 -o noisy",
            "a.wav b.wav --equal rms -o equal",
        ),
        {"help": f"{_AUDIO}; for several sounds, a folder"},
    ),
    "plot": (
        "draw speech, its parameters, its overlay, its prosodic tree or its vowels",
        (
            *(
                "sources",
                "--kind",
                "--parameters:plot",
                "--start",
                "--end",
                "--title",
                "--text",
                "--labels",
                "--channel",
            ),
            *("--method", "--intonation", "--tones", *_SPEAKING),
        ),
        (
            '"The old man sat in a rocker." -o rocker.png',
            'ride.wav --kind copy --text "What if you ride?" -o copy.pdf',
            "bed --kind overlay -o overlay.svg",
            "--kind vowels -v woman -o vowels.pdf",
        ),
        {"metavar": "FILE", "required": True, "help": "a .png, .svg or .pdf file"},
    ),
    "experiment": (
        "design, record, run and analyze a listening test",
        ("action:experiment", "design", "files", "--task", "--choices", "--listener", "--listeners", "--force"),
        (
            "new test.toml steps",
            "tape test.toml --listeners 12 -o tapes",
            "run test.toml --listener anna",
            "results test.toml -o chart.png",
        ),
        {"help": "for tape, a file or a folder; for results, a chart, the tables as .json, or the responses as .csv"},
    ),
}
