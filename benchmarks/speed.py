"""Cold start, warm speed beside espeak-ng and Flite, latency, growth and memory. See docs/speed.md."""

import argparse
import collections
import os
import platform
import random
import resource
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from speed_peers import load_espeak, load_flite

DEFAULT_TEXT = Path(__file__).resolve().parents[2] / "shared" / "data" / "texts" / "harvard.txt"
COLD_SENTENCE = "The old man sat in a rocker."
WARM_UP = "Dr. Zorblatt paid $12.50 on 3 May, didn't she? What a price to wind up one clock!"
BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024
PARTS = ("cold", "book", "warm", "stages", "latency", "module", "growth", "memory")
SONORANT = str(Path(sysconfig.get_path("scripts"), "sonorant"))


def run_once(command: list[str]) -> tuple[float, float, float]:
    """A process's wall-clock seconds, its peak memory in MB, and its CPU seconds."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    process = subprocess.Popen(command, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    return seconds, usage.ru_maxrss * BYTES_PER_RSS_UNIT / 1e6, usage.ru_utime + usage.ru_stime


def measure_cold_start(voice: str | None, run_count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        say = [SONORANT, "say", COLD_SENTENCE, "-o", f"{folder}/x.wav"]
        commands = {
            "import numpy": [sys.executable, "-c", "import numpy"],
            "sonorant say": [*say, "-v", voice] if voice else say,
        }
        # The first round fills the disk cache and writes the bytecode.
        rounds = [[run_once(command) for command in commands.values()] for _ in range(run_count + 1)][1:]
    print(f"Cold start, median of {run_count} runs taken in turn")
    medians_s = []
    for name, runs in zip(commands, zip(*rounds, strict=True), strict=True):
        medians_s.append(statistics.median(seconds for seconds, _, _ in runs))
        print(f"  {name:22}{1000 * medians_s[-1]:6.0f} ms{max(peak for _, peak, _ in runs):6.0f} MB")
    print(f"  ratio{medians_s[1] / medians_s[0]:23.2f}")


def measure_book(sentences: list[str], voice: str | None) -> None:
    print("The whole command, from a file to FLAC")
    with tempfile.TemporaryDirectory() as folder:
        for copies in (2, 20):
            Path(folder, "book.txt").write_text("\n".join(copies * sentences), encoding="utf-8")
            command = [SONORANT, "say", "-f", f"{folder}/book.txt", "-o", f"{folder}/book.flac"]
            _, peak_mb, cpu_s = run_once([*command, "-v", voice] if voice else command)
            print(f"  {copies * count_words(sentences):9,} words{cpu_s:8.2f} CPU s{peak_mb:6.0f} MB")


def count_words(texts: list[str]) -> int:
    return sum(len(text.split()) for text in texts)


def measure_warm_speed(sentences: list[str], voice: str | None, rate: int, together: int) -> None:
    """Each engine says each text once, so a cache helps only with words that the text itself repeats."""
    import sonorant

    espeak = load_espeak()
    engines = {f"Sonorant, {rate} Hz": lambda text: sonorant.say(text, voice=voice, rate=rate).duration}
    engines |= espeak | load_flite("kal16")
    texts = [" ".join(sentences[first : first + together]) for first in range(0, len(sentences), together)]
    speech_s, cpu_s = dict.fromkeys(engines, 0.0), dict.fromkeys(engines, 0.0)
    for speak in engines.values():
        speak(WARM_UP)
    turn = max(20 // together, 1)
    for first in range(0, len(texts), turn):  # in turn, so that the machine's load falls on all alike
        for name, speak in engines.items():
            start = time.process_time()
            speech_s[name] += sum(map(speak, texts[first : first + turn]))
            cpu_s[name] += time.process_time() - start
    print(f"Warm speed, {len(sentences)} sentences said once, {together} at a time: seconds of speech per CPU second")
    speeds = [speech_s[name] / cpu_s[name] for name in engines]
    for name, speed in zip(engines, speeds, strict=True):
        print(f"  {name:26}{speed:6.0f}   ({1e6 * cpu_s[name] / count_words(texts):.0f} microseconds a word)")
    if espeak:  # longer pauses are cheap seconds, so the ratio for the same words is given too
        ours_s, theirs_s, *_ = cpu_s.values()
        print(f"  over espeak-ng's{speeds[0] / speeds[1]:16.2f}   ({theirs_s / ours_s:.2f} in words per CPU second)")
    else:
        print("  espeak-ng's library is not installed, so there is no ratio")


def measure_stages(sentences: list[str], voice: str | None, rate: int) -> None:
    import sonorant
    from sonorant import pipeline
    from sonorant.synthesis.klatt import Synthesizer

    sonorant.say(WARM_UP, voice=voice, rate=rate)
    settings, spent_s = pipeline.make_settings(voice), collections.Counter()

    def timed(name: str, step: Callable, *arguments: object) -> object:
        start = time.process_time()
        result = step(*arguments)
        spent_s[name] += time.process_time() - start
        return result

    for sentence in sentences:
        for utterance in timed("text", list, pipeline.read(sentence, settings)):
            utterance.tail_s = 0.1
            for name, stage in pipeline.STAGES.items():
                timed(name, stage, utterance, settings)
            tracks = timed("tracks", pipeline.make_tracks, utterance, settings)
            timed("synthesizer", lambda tracks: Synthesizer(rate).feed(tracks), tracks)
    print("Stages: microseconds a word")
    for name, seconds in spent_s.items():
        print(f"  {name:20}{1e6 * seconds / count_words(sentences):6.0f}")


def print_delays(name: str, delays_s: list[float]) -> None:
    median_s, worst_s = statistics.median(delays_s), statistics.quantiles(delays_s, n=100, method="inclusive")[-1]
    print(f"  {name:26}{1000 * median_s:6.1f} ms, 99th percentile {1000 * worst_s:.1f} ms")


def measure_latency(sentences: list[str], voice: str | None, rate: int) -> None:
    import sonorant

    sonorant.say(WARM_UP, voice=voice, rate=rate)
    by_clock_s, by_cpu_s = [], []
    for sentence in sentences:
        start, cpu_start = time.perf_counter(), time.process_time()
        next(sonorant.stream(sentence, voice=voice, rate=rate))
        by_clock_s.append(time.perf_counter() - start)
        by_cpu_s.append(time.process_time() - cpu_start)
    print("The first piece of a fresh sentence, median")
    print_delays("by the clock", by_clock_s)
    print_delays("in CPU time", by_cpu_s)


def measure_against(sentences: list[str], python: str, run_count: int) -> None:
    """The first sound here and in another install, in processes that take turns."""
    program = (
        "import sonorant, statistics, sys, time\n"
        "warm_up, *sentences = sys.stdin.read().splitlines()\n"
        "sonorant.say(warm_up)\n"
        "def delay_s(sentence):\n"
        "    start = time.perf_counter()\n"
        "    next(sonorant.stream(sentence))\n"
        "    return time.perf_counter() - start\n"
        "print(statistics.median(map(delay_s, sentences)))"
    )
    text = "\n".join([WARM_UP, *sentences])

    def median_s(interpreter: str) -> float:
        return float(subprocess.check_output([interpreter, "-I", "-c", program], input=text, text=True))

    runs = [(median_s(sys.executable), median_s(python)) for _ in range(run_count)]
    ours_s, theirs_s = (statistics.median(side) for side in zip(*runs, strict=True))
    print(f"The first piece of a fresh sentence, median of {run_count} runs taken in turn")
    print(f"  here {1000 * ours_s:.2f} ms, there {1000 * theirs_s:.2f} ms, ratio {ours_s / theirs_s:.2f}")


def measure_module(sentences: list[str]) -> None:
    """Play speech-dispatcher's part: send a long message, and stop it as soon as its audio comes."""
    command = [sys.executable, "-m", "sonorant.apps.speechd"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as module:

        def delay_s(request: str, *awaited: bytes) -> float:
            start = time.perf_counter()
            module.stdin.write(request.encode())
            module.stdin.flush()
            next(line for line in module.stdout if line.startswith(awaited))
            return time.perf_counter() - start

        delay_s("INIT\n", b"299 ")
        delays_s = [
            (delay_s(f"SPEAK\n<speak>{f'{sentence} ' * 20}</speak>\n.\n", b"705 "), delay_s("STOP\n", b"702", b"703"))
            for sentence in sentences
        ]
        delay_s("QUIT\n", b"210")
    print("The speech-dispatcher module, median by the clock")
    print_delays("SPEAK to first audio", [first for first, _ in delays_s])
    print_delays("STOP to stopped", [stop for _, stop in delays_s])


def measure_memory(sentences: list[str], voice: str | None, count: int) -> None:
    """A third of the words are new ones, so every cache fills."""
    import sonorant

    chance, words = random.Random(0), " ".join(sentences).split()

    def utterances() -> Iterator[str]:
        while True:
            new_word = "".join(chance.choice("bdfgklmnprst") + chance.choice("aeiou") for _ in range(3))
            yield f"{chance.choice(words)} {new_word} {chance.choice(words)}"

    print("Peak memory, by the number of utterances")
    for done, text in zip(range(1, count + 1), utterances(), strict=False):
        sonorant.say(text, voice=voice, wpm=600)
        if done % (count // 5) == 0:
            peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * BYTES_PER_RSS_UNIT / 1e6
            print(f"  {done:9,}{peak_mb:8.1f} MB", flush=True)


def measure_growth(sentences: list[str], voice: str | None, lengths: tuple[int, ...]) -> None:
    import sonorant

    chance = random.Random(0)
    words = [word.strip(".,?!").lower() for sentence in sentences for word in sentence.split()]
    next_piece: dict[str, Callable[[], str]] = {
        "prose": lambda: chance.choice(sentences) + " ",
        "no punctuation": lambda: chance.choice(words) + " ",
        "only commas": lambda: chance.choice(words) + ", ",
        "one long word": lambda: chance.choice(words),
        "one long number": lambda: chance.choice("0123456789"),
        "marks and letters": lambda: chance.choice("([{*_-./:@#'\"aB1"),
    }
    print("Growth: microseconds of CPU for each character of a text, by its length")
    print(f"  {'':20}" + "".join(f"{length:9,}" for length in lengths))
    sonorant.say(WARM_UP, voice=voice)
    for kind, piece in next_piece.items():
        costs_us = []
        for length in lengths:
            text = "".join(piece() for _ in range(length))[:length]
            start = time.process_time()
            for _ in sonorant.stream(text, voice=voice):
                pass
            costs_us.append(1e6 * (time.process_time() - start) / length)
        print(f"  {kind:20}" + "".join(f"{cost:9.0f}" for cost in costs_us), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--text", type=Path, default=DEFAULT_TEXT, help="a UTF-8 file with a sentence on each line")
    parser.add_argument("--voice")
    parser.add_argument("--sample-rate", type=int, default=16000)
    parser.add_argument("--runs", type=int, default=15, help="how many cold starts to time")
    parser.add_argument("--together", type=int, default=1, help="how many sentences make one text, for the warm speed")
    parser.add_argument("--utterances", type=int, default=100_000, help="how many to watch the memory over")
    parser.add_argument("--against", metavar="PYTHON", help="compare the latency with the install of another Python")
    options = parser.parse_args()
    if not options.only:  # a process for each, so that none finds the caches filled by another
        print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
        for part in PARTS:
            sys.stdout.flush()
            subprocess.run([sys.executable, *sys.argv, "--only", part], check=True)
        return
    sentences = []
    if options.only != "cold":
        if not options.text.is_file():
            parser.error(f"{options.text} is missing: name a file of sentences with --text")
        sentences = [line.strip() for line in options.text.read_text(encoding="utf-8-sig").splitlines() if line.strip()]
    voice, rate = options.voice, options.sample_rate
    {
        "cold": lambda: measure_cold_start(voice, options.runs),
        "book": lambda: measure_book(sentences, voice),
        "warm": lambda: measure_warm_speed(sentences, voice, rate, options.together),
        "stages": lambda: measure_stages(sentences, voice, rate),
        "latency": lambda: (
            measure_against(sentences, options.against, options.runs)
            if options.against
            else measure_latency(sentences, voice, rate)
        ),
        "module": lambda: measure_module(sentences),
        "growth": lambda: measure_growth(sentences, voice, (2000, 20_000)),
        "memory": lambda: measure_memory(sentences, voice, options.utterances),
    }[options.only]()


if __name__ == "__main__":
    main()
