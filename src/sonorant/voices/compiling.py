"""Compiles a voice: a folder of text files, read together with those of the voices that it inherits from."""

import os
from typing import NamedTuple

from sonorant.core.checks import format_version
from sonorant.core.errors import SonorantError, VoiceError
from sonorant.core.parameters import KLATT
from sonorant.core.toml_tables import Table
from sonorant.formats.encoding import decode_text
from sonorant.lexicon import ACCENTS
from sonorant.phonetics.exponency import SOURCES, Exponency
from sonorant.phonetics.quality import Quality
from sonorant.phonetics.statement_file import RuleFile
from sonorant.phonology import PhonologyRules
from sonorant.prosody.durations import DurationRules
from sonorant.prosody.intonation import IntonationRules
from sonorant.prosody.overlap import OverlapRules
from sonorant.voices.folders import FIRST_PITCH, SHIPPED, find_folder, read_files, shipped_name
from sonorant.voices.processes import processes_of, without_processes
from sonorant.voices.voice import SETTING_RANGES, Voice

FORMAT_VERSION = 2
LONGEST_LINEAGE = 16

_KEYS = ("format", "description", "inherits", "accent", "settings", "constants", "overlap", "phonology", "processes")


class Folder(NamedTuple):
    path: str
    files: dict[str, bytes]

    def own_table(self) -> Table:
        return _read_table([self], "voice.toml")

    @property
    def version(self) -> int:
        own = self.own_table()
        stated = own.value("format")
        try:
            return format_version(stated, FORMAT_VERSION)
        except SonorantError as error:
            own.fail("format", str(error))

    def label(self, name: str) -> str:
        shipped = shipped_name(self.path)
        return f"{shipped}/{name}" if shipped else os.path.join(self.path, name).removeprefix(f".{os.sep}")

    def text(self, name: str) -> str:
        return decode_text(self.files[name], self.label(name)).replace("\r\n", "\n").replace("\r", "\n")


def trace_lineage(path: str) -> list[Folder]:
    """A voice and its ancestors, eldest first."""
    lineage = [Folder(path, read_files(path))]
    while True:
        own, _ = lineage[0].own_table(), lineage[0].version
        if "inherits" not in own:
            return lineage
        name = own.text("inherits")
        try:
            parent = find_folder(name, lineage[0].path)
        except VoiceError as error:
            own.fail("inherits", str(error))
        if any(os.path.samefile(parent, heir.path) for heir in lineage) or len(lineage) == LONGEST_LINEAGE:
            own.fail("inherits", f"voices inherit in a circle, or more than {LONGEST_LINEAGE} deep")
        lineage.insert(0, Folder(parent, read_files(parent)))


def compile_voice(lineage: list[Folder]) -> Voice:
    table = _read_table(lineage, "voice.toml")
    table.allow_only(_KEYS)
    section = table.section("settings")
    section.allow_only(SETTING_RANGES)
    settings = {key: section.number(key, *limits) for key, limits in SETTING_RANGES.items() if key in section}
    intonation = IntonationRules.read(_pitch_table(lineage))
    if "pitch_hz" in settings or "range_percent" in settings:
        intonation = intonation.scaled(settings.pop("pitch_hz", None), settings.pop("range_percent", 100))
    files = [file for generation in range(len(lineage)) for file in _rule_files(lineage, generation, settings)]
    if not files:
        raise VoiceError(f"{lineage[-1].path} has no .rules file, and inherits none")
    phonology = PhonologyRules.read(table.section("phonology"))
    if "geminate_percent" not in table.section("overlap"):  # as in every complete voice of format 1
        phonology = PhonologyRules(phonology.off | {"geminate"})
    voice = Voice(
        name=os.path.basename(os.path.realpath(lineage[-1].path)),
        description=table.text("description") if "description" in table else "",
        accent=table.text("accent", ACCENTS) if "accent" in table else ACCENTS[0],
        phonology=phonology,
        durations=DurationRules.read(_read_table(lineage, "timing.toml")),
        overlap=OverlapRules.read(table.section("overlap")),
        intonation=intonation,
        exponency=Exponency(files, _read_constants(table.section("constants"))),
        quality=Quality(**settings),
    )
    processes = table.section("processes")
    processes.allow_only(["off"])
    return without_processes(voice, processes.texts("off", processes_of(voice)) if "off" in processes else ())


def _rule_files(lineage: list[Folder], generation: int, settings: dict[str, float]) -> list[RuleFile]:
    """What a voice states is what its tracks have, whatever it inherits. So a later voice's constant takes the place of
    these files' rows, unless it is a resting value that they go with; and settings that were inherited are undone."""
    folder, (elders, own_and_heirs) = lineage[generation], (lineage[:generation], lineage[generation:])

    def keys(section: str, folders: list[Folder]) -> set[str]:
        return {key for each in folders for key in each.own_table().section(section).keys()}  # noqa: SIM118

    overridden = keys("constants", own_and_heirs[1:]) - keys("constants", [*elders, folder])
    restated = keys("settings", own_and_heirs)
    inherited = Quality(**{key: value for key, value in settings.items() if key not in restated})
    corrections = tuple(
        (name, 1 / factor, -offset / factor)
        for name, (factor, offset) in inherited.linear_changes().items()
        if (factor, offset) != (1, 0)
    )
    return [
        RuleFile(folder.label(name), folder.text(name), generation, folder.version, frozenset(overridden), corrections)
        for name in folder.files
        if name.endswith(".rules")
    ]


def _pitch_table(lineage: list[Folder]) -> Table:
    """A voice of format 1 keeps the contour that it inherited then. MITalk's numbers are as published, unless given."""
    if any(folder.version == 1 for folder in lineage):
        firsts = (folder.files.get(FIRST_PITCH) for folder in lineage)
        lineage = [
            f._replace(files=f.files | {"pitch.toml": own}) if own else f
            for f, own in zip(lineage, firsts, strict=True)
        ]
    published = os.path.join(SHIPPED, "classic")
    return _read_table(lineage, "pitch.toml").laid_over(
        _read_table([Folder(published, read_files(published))], "pitch.toml")
    )


def _read_table(lineage: list[Folder], name: str) -> Table:
    table = Table()
    for folder in lineage:
        if name in folder.files:
            table = table.extended(folder.label(name), folder.text(name))
    if not table.keys():
        raise VoiceError(f"{lineage[-1].label(name)} is missing or empty, and no inherited voice has one")
    return table


def _read_constants(table: Table) -> dict[str, float]:
    settable = [parameter for parameter in KLATT if parameter.name not in ("F0", *SOURCES)]
    table.allow_only([parameter.name for parameter in settable])
    return {p.name: table.number(p.name, p.low, p.high) for p in settable if p.name in table}
