"""Check that a wheel, an sdist and a git URL of this checkout each install and speak somewhere else.

With --installed, check only the copy that is installed for the running Python, as cibuildwheel does.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import venv
import wave
from array import array
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
LIMIT_MB = 20
# It needs the dictionary, the letter-to-sound tables, the tagger, the homographs and the rules for numbers.
TEXT = "Dr. Zorblatt paid $12.50 to wind the clocks on 3 May."
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def run(*command: str | Path, folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def check_speech(path: Path) -> None:
    with wave.open(str(path)) as audio:
        seconds = audio.getnframes() / audio.getframerate()
        peak = max(array("h", audio.readframes(audio.getnframes())), default=0)
    if not 2 < seconds < 12 or peak < 500:
        raise SystemExit(f"{path.name} is not speech: it lasts {seconds:.1f} s and its peak is {peak}")


def check_installed(python: Path, folder: Path) -> str:
    """Speak in every voice from an empty folder, and weigh the package."""
    package = Path(run(python, "-c", "import sonorant; print(sonorant.__path__[0])", folder=folder).strip())
    if package.is_relative_to(CHECKOUT / "src"):
        raise SystemExit(f"sonorant was imported from the checkout, {package}")
    scripts = run(python, "-c", "import sysconfig; print(sysconfig.get_path('scripts'))", folder=folder).strip()
    sonorant = Path(scripts, "sonorant")
    voices = [line.split()[0] for line in run(sonorant, "voices", folder=folder).splitlines()]
    for voice in voices:
        run(sonorant, "say", TEXT, "-v", voice, "-o", f"{voice}.wav", folder=folder)
        check_speech(folder / f"{voice}.wav")
    run(sonorant, "tracks", TEXT, "-o", "tracks.csv", folder=folder)
    run(python, "-m", "sonorant", "render", "tracks.csv", "-o", "rendered.wav", folder=folder)
    check_speech(folder / "rendered.wav")
    run(sonorant, "say", TEXT, "-o", "speech.flac", folder=folder)
    run(sonorant, "trace", TEXT, folder=folder)
    run(sonorant, "--version", folder=folder)
    size_mb = sum(path.stat().st_size for path in package.rglob("*") if path.is_file()) / 1e6
    if size_mb >= LIMIT_MB:
        raise SystemExit(f"the installed package takes {size_mb:.1f} MB; the limit is {LIMIT_MB} MB")
    return f"speaks in {len(voices)} voices and takes {size_mb:.1f} MB"


def check_route(route: str, scratch: Path) -> str:
    folder = scratch / route
    folder.mkdir()
    [sdist] = scratch.glob("*.tar.gz")
    requirement = str(sdist) if route == "sdist" else f"git+{CHECKOUT.as_uri()}"
    if route == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-cache-dir", sdist, folder=folder)
        [requirement] = map(str, folder.glob("*.whl"))
    venv.create(folder / "env", symlinks=os.name != "nt")
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    run(sys.executable, "-m", "pip", "--python", python, "install", requirement, folder=folder)
    return f"{route}: {check_installed(python, folder)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--installed", action="store_true")
    is_installed = parser.parse_args().installed
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        if is_installed:
            print(check_installed(Path(sys.executable), scratch))
            return
        run(sys.executable, "-m", "build", "--sdist", "--outdir", scratch, CHECKOUT, folder=scratch)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for result in pool.map(lambda route: check_route(route, scratch), ("wheel", "sdist", "git")):
                print(result, flush=True)


if __name__ == "__main__":
    main()
