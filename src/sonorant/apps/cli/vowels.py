"""`sonorant vowels`. Every sound is made before any is written, so a refusal leaves nothing half done."""

import re
from argparse import Namespace
from pathlib import Path

from sonorant import stimuli
from sonorant.apps.streams import check_output, report
from sonorant.core.errors import SonorantError
from sonorant.core.files import make_folder
from sonorant.core.sound import Sound
from sonorant.editing.physical_values import vowel_values
from sonorant.editing.speech import material_of
from sonorant.editing.stated_vowels import StatedVowel, read_vowel_table
from sonorant.formats.spreadsheet import write_table

_TABLE = "vowels.csv"
_LONGEST_NAME = 40


def run(options: Namespace) -> None:
    if options.output in ("", "-"):
        raise SonorantError("the vowels need -o FOLDER")
    headings, unused, rows = read_vowel_table(options.table)
    folder, digits = Path(options.output), max(len(str(len(rows))), 2)
    names = [
        "-".join([f"{count:0{digits}}", *re.findall(r"\w+", row.name[:_LONGEST_NAME])]) + ".wav"
        for count, row in enumerate(rows, 1)
    ]
    check_output(str(folder / _TABLE), options.table)
    for name in () if options.force else (*names, _TABLE):
        if (folder / name).exists():
            raise SonorantError(f"{folder / name} exists; name another folder, or replace it (--force)")
    measured = [_made(row, options)[1] for row in rows]
    make_folder(folder)
    for name, row in zip(names, rows, strict=True):
        _made(row, options)[0].save(folder / name)
    columns = ["file", *measured[0]]
    write_table(
        folder / _TABLE,
        [*columns, *(f"{heading} (given)" if heading in columns else heading for heading in headings)],
        (
            [name, *own.values(), *map(str.strip, row.cells)]
            for name, own, row in zip(names, measured, rows, strict=True)
        ),
    )
    if unused:
        listed = ", ".join(unused[:8]) + " and more" * (len(unused) > 8)
        report(f"warning: these columns are copied to {_TABLE}, but do not change the sounds: {listed}")
    print(f"Wrote {len(rows)} vowels and their table to {options.output}")


def _made(row: StatedVowel, options: Namespace) -> tuple[Sound, dict[str, float]]:
    try:
        speech = stimuli.vowel(duration_ms=row.duration_ms, name=row.name, **row.values)
        sound = speech.render(rate=options.sample_rate, seed=options.seed)
        [sound] = [sound] if options.rms is None else stimuli.equalize([sound], level_db=options.rms)
    except SonorantError as error:
        raise SonorantError(f"{row.place}: {error}") from None
    made = material_of(speech)
    return sound, vowel_values(made, made.labels[-1], ())
