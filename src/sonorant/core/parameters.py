"""The Klatt synthesizer's parameters, in the order in which its kernel reads them."""

from typing import NamedTuple

from sonorant.core import buffers


class Parameter(NamedTuple):
    name: str
    unit: str
    low: float
    high: float
    default: float
    meaning: str


_FORMANTS_HZ = (500, 1500, 2500, 3500, 4500, 5500, 6500, 7500)
_LOWEST_FORMANTS_HZ = (100, 300, 800, 1500, 2000, 2500, 3000, 3500)
_HIGHEST_FORMANTS_HZ = (2000, 4500, 6000, 8000, 8000, 8000, 8000, 8000)
_BANDWIDTHS_HZ = (60, 90, 150, 200, 280, 460, 720, 1250)
_NOISE_BANDWIDTHS_HZ = (200, 300, 400, 500, 700, 800, 900)

KLATT = (
    Parameter("F0", "Hz", 0, 1000, 100, "pitch; 0 is no voicing, and the lowest pitch is 20"),
    Parameter("AV", "dB", 0, 90, 0, "voicing; 0 is off and 60 a strong vowel"),
    Parameter("AH", "dB", 0, 90, 0, "aspiration, through the cascade"),
    Parameter("AF", "dB", 0, 90, 0, "frication, through the parallel branch"),
    Parameter("SS", "", 1, 3, 2, "voice source: 1 impulse, 2 KLGLOTT88, 3 LF"),
    Parameter("OQ", "%", 10, 99, 50, "open quotient"),
    Parameter("SQ", "%", 110, 500, 200, "speed quotient, for the LF source"),
    Parameter("TL", "dB", 0, 41, 0, "spectral tilt: the loss at 3 kHz"),
    Parameter("FL", "%", 0, 100, 0, "flutter: slow wander of pitch"),
    Parameter("DI", "%", 0, 100, 0, "diplophonia: every other pulse is late and weak"),
    *(
        Parameter(f"F{n}", "Hz", low, high, default, f"formant {n}")
        for n, (low, high, default) in enumerate(
            zip(_LOWEST_FORMANTS_HZ, _HIGHEST_FORMANTS_HZ, _FORMANTS_HZ, strict=True), 1
        )
    ),
    Parameter("FNP", "Hz", 100, 4000, 280, "nasal pole"),
    Parameter("FTP", "Hz", 100, 8000, 2150, "tracheal pole"),
    Parameter("FNZ", "Hz", 100, 4000, 280, "nasal zero; it cancels an equal pole"),
    Parameter("FTZ", "Hz", 100, 8000, 2150, "tracheal zero; it cancels an equal pole"),
    *(Parameter(f"B{n}", "Hz", 20, 16000, hz, f"bandwidth of F{n}") for n, hz in enumerate(_BANDWIDTHS_HZ, 1)),
    Parameter("BNP", "Hz", 20, 8000, 90, "bandwidth of the nasal pole"),
    Parameter("BTP", "Hz", 20, 8000, 180, "bandwidth of the tracheal pole"),
    Parameter("BNZ", "Hz", 20, 8000, 90, "bandwidth of the nasal zero"),
    Parameter("BTZ", "Hz", 20, 8000, 180, "bandwidth of the tracheal zero"),
    *(Parameter(f"A{n}", "dB", 0, 90, 0, f"frication at F{n}; 60 passes AF as it is") for n in range(2, 9)),
    Parameter("AB", "dB", 0, 90, 0, "frication that bypasses the formants"),
    *(
        Parameter(f"B{n}F", "Hz", 20, 8000, hz, f"bandwidth of the frication at F{n}")
        for n, hz in enumerate(_NOISE_BANDWIDTHS_HZ, 2)
    ),
    Parameter("RM", "dB", 0, 60, 0, "the echo of a small room; 0 is none, and 60 as strong as the voice"),
    Parameter("JT", "%", 0, 20, 0, "jitter: the mean difference between one period and the next"),
    Parameter("UB", "dB", 0, 80, 0, "noise above 8 kHz; 0 is none, and 60 carries on from the noise below"),
)
FIRST_KLATT_COUNT = 50  # the first release's parameters, of which a program may have kept a table
KLATT_COLUMN = {parameter.name: column for column, parameter in enumerate(KLATT)}
KLATT_LIMITS = buffers.filled("f", [*(p.low for p in KLATT), *(p.high for p in KLATT)], len(KLATT))  # two rows
