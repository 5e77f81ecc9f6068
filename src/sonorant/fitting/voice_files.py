"""Writes a fitted voice's folder. It inherits nothing, so a later change to its base voice cannot alter it."""

import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from sonorant.core.errors import SonorantError
from sonorant.fitting.model import RULE_FILES
from sonorant.prosody.overlap import MANNERS, OverlapRules
from sonorant.voices.compiling import FORMAT_VERSION
from sonorant.voices.loading import load_voice
from sonorant.voices.voice import Voice

_FITTED_FILES = {
    *("voice.toml", "timing.toml", "pitch.toml"),
    *("nuclei.rules", "onsets.rules", "codas.rules", "adjustments.rules", "clear.rules"),  # of format 1
    *RULE_FILES,
}


def check_destination(folder: Path, force: bool) -> None:
    """Refuse before the work is done, and never where a file of the user's would be lost."""
    if not folder.absolute().parent.is_dir():
        raise SonorantError(f"cannot write {folder}: there is no folder {folder.parent}")
    if not folder.exists():
        return
    if not folder.is_dir():
        raise SonorantError(f"cannot write the voice to {folder}: it is a file")
    held = {path.name for path in folder.iterdir()}
    if held - _FITTED_FILES:
        raise SonorantError(f"{folder} holds {min(held - _FITTED_FILES)}, which is no part of a fitted voice")
    if held and not force:
        raise SonorantError(f"{folder} already holds a voice; give --force to replace it")


def describe(description: str, base: Voice, overlap: OverlapRules) -> str:
    """The text of voice.toml."""
    by_manner = {m: each for m in MANNERS for phone, each in overlap.overlaps.items() if m in phone.features}
    lines = [
        f"format = {FORMAT_VERSION}",
        f"description = {json.dumps(description, ensure_ascii=False)}",
        f'accent = "{base.accent}"',
        "\n[phonology]",
        f"off = {json.dumps(sorted({*base.phonology.off, 'unreleased'}))}  # every stop has its burst, for clarity",
        "\n[constants]",
        "UB = 60  # noise carries on above 8 kHz, at the sample rates that have room for it",
        "\n# How much of a consonant shared by two syllables belongs to the second.\n[overlap]",
        *(f"{manner}_percent = {100 * share:.0f}" for manner, share in by_manner.items()),
        f"geminate_percent = {100 * overlap.geminate:.0f}",
        *([f"word_final_liquid_percent = {100 * share:.0f}"] if (share := overlap.word_final_liquid) else []),
        f"release_in_next_percent = {100 * overlap.release_in_next:.0f}",
    ]
    return "\n".join(lines) + "\n"


def write_voice(folder: Path, files: Mapping[str, str]) -> None:
    """The folder appears whole or not at all, and only if the voice loads."""
    target = folder.resolve()
    draft, old = (target.with_name(f".sonorant-{os.urandom(6).hex()}.{end}") for end in ("part", "old"))
    try:
        draft.mkdir()
        for name, text in files.items():
            (draft / name).write_text(text, encoding="utf-8", newline="\n")
        load_voice(draft)
        check_destination(folder, force=True)
        if target.exists():
            target.rename(old)
        draft.rename(target)
        shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        raise SonorantError(f"cannot write {folder}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
