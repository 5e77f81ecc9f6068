"""The shape of a fitted voice: which statements it has, and where their control points lie.

Parameters that move alike share their times, and are fitted together as a group.
"""

from collections.abc import Mapping
from typing import NamedTuple

from sonorant.core.phones import PHONES


class Group(NamedTuple):
    errors: Mapping[str, float]  # for each parameter, the error that counts as 1: a ratio for those in Hz
    times: Mapping[str, str]  # by the kind of statement; "<" or ">" marks a time that only picks up
    has_contour: bool  # whether an adjustment has three values, or one
    picks_up: bool


def _each(names: str, error: float) -> dict[str, float]:
    return dict.fromkeys(names.split(), error)


GROUPS = (
    Group(
        {"AV": 1.6, "AH": 2.6, "AF": 1.3},
        {
            "nucleus": "8% 28% 50% 72% 92%",
            "onset": "<start-25ms start 25% 50% 75% end end+15ms >end+40ms",
            "onset stop": "<start-25ms start 50% release release+1ms release+7ms release+60% end end+15ms >end+40ms",
            "coda": "<start-50ms start-18ms start 25% 50% 75% end",
            "coda stop": "<start-50ms start-18ms start start+15ms 55% release release+1ms release+7ms release+60% end",
        },
        has_contour=True,
        picks_up=True,
    ),
    Group(
        {"F1": 0.05, "F2": 0.035, "F3": 0.035, "B1": 0.3, "B2": 0.35, "B3": 0.4, "TL": 3},
        {
            "nucleus": "5% 27% 50% 73% 95%",
            "onset": "<start-50ms start-22ms start-4ms start+6ms 50% end-6ms end+4ms end+22ms >end+55ms",
            "onset stop": "<start-50ms start-18ms start 50% release end end+18ms >end+55ms",
            "coda": "<start-60ms start-25ms start-4ms start+6ms 50% end",
            "coda stop": "<start-60ms start-25ms start 50% release end",
        },
        has_contour=True,
        picks_up=True,
    ),
    Group(
        {
            "F4": 0.04,
            **_each("F5 F6 F7 F8", 0.06),
            **_each("B4 B5 B6 B7 B8 BNP BNZ BTP BTZ", 0.55),
            **_each("FNP FNZ FTP FTZ", 0.1),
            "OQ": 8,
        },
        {
            "nucleus": "12% 50% 88%",
            "onset": "<start-30ms start+8ms end-8ms >end+30ms",
            "onset stop": "<start-30ms start+8ms release+40% >end+30ms",
            "onset nasal": "<start-6ms start+3ms end-3ms >end+6ms",
            "coda": "<start-35ms start+8ms end-8ms",
            "coda nasal": "<start-6ms start+3ms end-3ms",
            "coda stop": "<start-35ms start+8ms release+40%",
        },
        has_contour=False,
        picks_up=True,
    ),
    Group(
        {**_each("A2 A3 A4 A5 A6 A7 A8 AB", 4.5), **_each("B2F B3F B4F B5F B6F B7F B8F", 0.5)},
        {
            "onset": "10% 50% 90%",
            "onset stop": "release release+35% end",
            "coda": "10% 50% 90%",
            "coda stop": "release release+35% end",
        },
        has_contour=False,
        picks_up=False,
    ),
)
NOISE_GROUP = GROUPS[-1]
CLEAR_FILE = "clear.rules"  # the statements of a fitted voice that are not fitted


class Skeleton(NamedTuple):
    heading: str
    kind: str
    is_obstruent: bool
    example: str  # inline phones in which it applies

    @property
    def is_unaspirated(self) -> bool:
        return "prev[S]" in self.heading

    def times(self, group: Group) -> list[str]:
        if group == NOISE_GROUP and not self.is_obstruent:
            return []
        return (group.times.get(self.kind) or group.times[self.kind.split()[0]]).split()


# A British vowel shares the statement of its American counterpart; an adjustment parts them if both are heard.
_COUNTERPARTS = {"AO": "OH", "IXR": "IA", "EXR": "EA", "UXR": "UA"}
_CLUSTERS = {
    # Unaspirated from the start, as a cluster (Ogden, section 2).
    "onset [P] prev[S] inner": "S P",
    "onset [T] prev[S] inner": "S T",
    "onset [K] prev[S] inner": "S K",
    "onset [R] inner": "G R",
    "onset [W] inner": "K W",
    "onset [Y] inner": "F Y",
}


def _skeletons() -> list[Skeleton]:
    found = []
    for symbol, phone in PHONES.items():
        manner = " stop" * phone.has_release + " nasal" * ("nasal" in phone.features)
        is_obstruent = "obstruent" in phone.features
        if not phone.is_vowel:
            named = "lateral" if symbol == "L" else symbol
            found.append(Skeleton(f"onset [{named}]", "onset" + manner, is_obstruent, f"AH0 {symbol} AH1"))
            found.append(Skeleton(f"coda [{named}]", "coda" + manner, is_obstruent, f"AH1 {symbol}"))
        elif symbol not in _COUNTERPARTS.values():
            named = f"{symbol} {_COUNTERPARTS.get(symbol, '')}".strip()
            found.append(Skeleton(f"nucleus [{named}]", "nucleus", False, symbol + "10"["reduced" in phone.features]))
    for heading, cluster in _CLUSTERS.items():
        is_stop = cluster[0] == "S"
        found.append(Skeleton(heading, "onset" + " stop" * is_stop, is_stop, f"{cluster} AH1"))
    return found


SKELETONS = _skeletons()


def adjustment_times(group: Group, has_release: bool) -> str:
    return ("start release end" if has_release else "start 50% end") if group.has_contour else "50%"
