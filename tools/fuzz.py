"""Coverage-guided fuzzing of the parsers, with atheris (pip install atheris; Linux or macOS).

    python tools/fuzz.py text -max_total_time=600

Further arguments go to libFuzzer; name a folder among them to keep the corpus. An input that fails is written to a
file. Once it is mended, add it to tests/fuzz_findings.json.
"""
# ruff: noqa: RUF001

import functools
import json
import sys
import tempfile
import warnings
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
SEEDS = {
    "text": [
        "Dr. Lee's 3rd *big* bill: $1,200.50 (5%) on May 3, 1999 at 10:30 p.m.; see http://a.b/c?d=1. Why?",
        '# Head\n\n1. [[HH AH0 L OW1<300,120>]] [a](b) x²=½ -4°C, Henry VIII — "café" 555-0100 NASA \U0001f600',
    ],
    "ssml": [
        '<?xml version="1.0"?><speak xml:lang="en"><p><s>A<break time="1s"/><mark name="m"/>b &amp; c</s></p></speak>',
        '<prosody rate="-20%" pitch="+2st" range="x-low" volume="+6dB" duration="2s" contour="(0%,+20Hz)">a</prosody>',
        '<say-as interpret-as="date" format="dmy">1/2/2003</say-as><say-as interpret-as="time">1:05pm</say-as>',
        '<voice gender="female" age="9"><emphasis level="strong"><sub alias="x">y</sub></emphasis></voice>z',
        '<phoneme alphabet="ipa" ph="hæt">a</phoneme><say-as interpret-as="characters">a 1</say-as>',
    ],
    "phonetic": ["/ˈt͡syː.ʁə̃n̩/ | ma˨˩˦ ᵑǃa̰<90,120> kʼâ³⁵? (en)aɪ̯(fr) ꜜr̥ʲ‿a"],
    "voice": [
        "nucleus [AA] prev[stop -voiced] stressed\n at start-10ms 50% end\n F1 < 700<20>30 .\n AV 60\n",
        "adjust onset [P]\n at release release+50%\n AF +3 -2\nrime\n at end\n TL 5\n",
    ],
}
TARGETS = (*SEEDS, "articulation", "tree")


def check_sound(text: str, **options: object) -> None:
    """Whatever is spoken is finite, unclipped and in order. Only its first minute is made."""
    import numpy as np

    import sonorant

    length_s = 0.0
    for piece in sonorant.stream(text, wpm=500, **options):
        assert np.all(np.abs(piece.samples) < 1)
        assert all(0 <= w.span[0] <= w.span[1] <= len(text) and w.start <= w.end for w in piece.words)
        if (length_s := length_s + piece.duration) > 60:
            return


@functools.cache
def _first_samples() -> object:
    import sonorant

    return sonorant.say("a").samples


def try_input(target: str, text: str) -> None:
    """Plain text, and SSML on its way to a screen reader, must be spoken. The rest may be refused with one line."""
    import numpy as np

    import sonorant
    from sonorant.apps.speechd.messages import Preferences

    before = _first_samples()
    with warnings.catch_warnings(action="ignore", category=sonorant.SonorantWarning):
        if target == "text":
            modes = ({}, {"literal": True}, {"punctuation": "all"}, {"intonation": "junction"}, {"voice": "british"})
            check_sound(text, **modes[len(text) % len(modes)])
        elif target == "ssml":
            next(Preferences().speak("SPEAK", text), None)
        try:
            _try_notation(target, text)
        except sonorant.SonorantError as error:
            assert "\n" not in str(error)
    assert np.array_equal(sonorant.say("a").samples, before), "an utterance has left something behind"


def _try_notation(target: str, text: str) -> None:
    if target in ("ssml", "tree", "phonetic"):
        check_sound(text, **{target: True})
    elif target == "voice":
        from dataclasses import replace

        import sonorant
        from sonorant.phonetics.exponency import Exponency
        from sonorant.phonetics.statement_file import RuleFile

        exponency = Exponency([RuleFile("own.rules", text)], {})
        check_sound("Papa stops", voice=replace(sonorant.load_voice(), exponency=exponency))
    elif target == "articulation":
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "own.procsy").write_text(text, encoding="utf-8", errors="replace")
            check_sound("a pip", backend="hl", rules=Path(folder, "own.procsy"))


def seeds_of(target: str) -> list[str]:
    import sonorant

    if target == "tree":
        texts = ("The boys who *study* get good grades.", "Did John drive, or walk?")
        return [tree.j_tree for text in texts for tree in sonorant.trees(text)]
    if target == "articulation":
        rules = next((CHECKOUT / "src" / "sonorant").rglob("standard.procsy")).read_text(encoding="utf-8")
        return rules.split("\n\n")
    return SEEDS[target]


def main() -> None:
    if sys.argv[1:2] == [] or sys.argv[1] not in TARGETS:
        raise SystemExit(f"{__doc__}\nThe targets are {', '.join(TARGETS)}.")
    import importlib
    import pkgutil

    import atheris

    target = sys.argv[1]
    with atheris.instrument_imports(include=["sonorant"], enable_loader_override=False):
        for package in ("text", "ssml", "lexicon", "phonetics", "prosody"):  # much of each loads on first use
            path = importlib.import_module(f"sonorant.{package}").__path__
            for module in pkgutil.walk_packages(path, f"sonorant.{package}."):
                importlib.import_module(module.name)
    findings = json.loads((CHECKOUT / "tests" / "fuzz_findings.json").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate([*seeds_of(target), *findings.get(target, ())]):
            Path(corpus, str(number)).write_text(seed, encoding="utf-8")
        arguments = [sys.argv[0], "-timeout=20", "-max_len=600", *sys.argv[2:], corpus]
        atheris.Setup(arguments, lambda data: try_input(target, data.decode(errors="surrogateescape")))
        atheris.Fuzz()


if __name__ == "__main__":
    main()
