"""Count how often readers break at each kind of junction, and write src/sonorant/syntax/break_rates.tsv."""

from collections import Counter
from pathlib import Path

from syntax_corpora import data_parser, read_prominence

from sonorant.syntax.boundaries import BREAK_RATES_PATH, INSIDE_GROUP, Junction, name_junctions
from sonorant.syntax.classes import assign_classes
from sonorant.syntax.structure import Structure

HEADING = """\
# How often readers make a strong break where no punctuation stands: what ends, what begins, percent, cases.
# Made by tools/fit_break_rates.py from the Helsinki Prosody Corpus (Talman, Suni et al. 2019, CC BY 4.0).
"""
PRIOR_CASES = 10  # a rare junction leans toward the rate of all those with its ending


def main() -> None:
    cases: Counter[Junction] = Counter()
    breaks: Counter[Junction] = Counter()
    for spoken in read_prominence(data_parser(__doc__).parse_args().data, held_out=False):
        structure = Structure(spoken.words)
        assign_classes(structure.sentence, None)
        junctions = name_junctions(structure)
        for at, boundary in enumerate(spoken.boundaries):
            if not structure.sentence.marks[at]:
                junction = junctions.get(at, INSIDE_GROUP)
                for key in (junction, (junction[0], "")):
                    cases[key] += 1
                    breaks[key] += boundary == 2
    rows = []
    for (ending, beginning), count in sorted(cases.items()):
        if beginning:
            prior = PRIOR_CASES * breaks[ending, ""] / cases[ending, ""]
            percent = 100 * (breaks[ending, beginning] + prior) / (count + PRIOR_CASES)
            rows.append(f"{ending}\t{beginning}\t{percent:.0f}\t{count}\n")
    Path(BREAK_RATES_PATH).write_text(HEADING + "".join(rows), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
