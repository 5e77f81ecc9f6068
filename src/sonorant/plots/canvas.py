"""What all pictures share: size, colours, type and saving."""

from __future__ import annotations

import functools
import io
import os
from typing import TYPE_CHECKING, Any

from sonorant.core.checks import lab_module
from sonorant.core.errors import SonorantError
from sonorant.core.files import atomic_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FilePath = str | os.PathLike[str]

EXTENSIONS = (".png", ".svg", ".pdf")
WIDTH_IN = 7.0  # a journal's two columns
INK, FAINT, RULE = "#1a1a1a", "#777777", "#cccccc"
# Okabe and Ito's colours, which colour-blind readers can tell apart
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
BLUE, VERMILION = COLOURS[:2]
MARKERS = "os^Dv<>P"
SMALL, NORMAL, LARGE = 7.0, 8.0, 10.0  # points
_DOTS_AN_INCH = 300
_UNDATED: dict[str, dict[str, None]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


@functools.cache
def _figure_class() -> Any:
    """No pyplot, so no window, no global state and no figure left open."""

    def as_png(figure: Figure) -> bytes:
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=130)
        return picture.getvalue()

    return type("Figure", (lab_module("matplotlib.figure", "drawing").Figure,), {"_repr_png_": as_png})


def new_figure(path: FilePath | None, width_in: float, height_in: float, title: str = "") -> Figure:
    if path is not None:
        extension_of(path)
    figure: Figure = _figure_class()(figsize=(width_in, height_in), layout="constrained", facecolor="white")
    set_title(figure, title)
    return figure


def set_title(figure: Figure, title: str) -> None:
    if title:
        figure.suptitle(plain(title, round(figure.get_figwidth() * 12)), fontsize=LARGE, color=INK)


def plain(text: str, most: int = 60) -> str:
    """Users' text, which matplotlib must not take for mathematics."""
    line = " ".join("".join(letter if letter.isprintable() else " " for letter in str(text)).split())
    return (line if len(line) <= most else f"{line[: most - 1]}\N{HORIZONTAL ELLIPSIS}").replace("$", r"\$")


def dress(axes: Axes, x_label: str = "", y_label: str = "", title: str = "") -> None:
    axes.set_xlabel(x_label, fontsize=NORMAL)
    axes.set_ylabel(y_label, fontsize=NORMAL)
    if title:
        axes.set_title(plain(title), fontsize=NORMAL + 1, loc="left")
    axes.tick_params(labelsize=SMALL, length=2.5, width=0.6, color=FAINT)
    for side, spine in axes.spines.items():
        spine.set(visible=side in ("left", "bottom"), linewidth=0.6, color=FAINT)


def extension_of(path: FilePath) -> str:
    extension = os.path.splitext(path)[1].lower()
    if extension not in EXTENSIONS:
        raise SonorantError(f"cannot write {os.fspath(path)}: the extension must be one of {', '.join(EXTENSIONS)}")
    return extension


def finish(figure: Figure, path: FilePath | None) -> Figure:
    if path is not None:
        extension = extension_of(path)
        # Publishers refuse the Type 3 fonts of matplotlib's default. With a salt and no date, the bytes repeat.
        settings = lab_module("matplotlib", "drawing").rc_context({"pdf.fonttype": 42, "svg.hashsalt": "sonorant"})
        with settings, atomic_file(path) as file:
            figure.savefig(file, format=extension[1:], dpi=_DOTS_AN_INCH, metadata=_UNDATED.get(extension))
    return figure
