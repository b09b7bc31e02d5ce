"""The look of every figure."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from .fonts import FigureInAnyScript

# Okabe and Ito's palette, which survives colour blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#222222", "#999999")
BLUE, ORANGE, GREEN, VERMILION, PURPLE, _, INK, GREY = PALETTE
TYPE_COLOURS = {"ET": BLUE, "FPT": ORANGE}
ALARM = "#f6d5bd"
"""Behind what is unstable, or a loss."""
MARKERS = "osD^vPX*"

_STYLE: Any = {
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.formatter.useoffset": False,
    "font.size": 10,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # TrueType, which journals ask for.
    "savefig.dpi": 130,
    "svg.hashsalt": "platoonhub",  # Else the ids in the file are random.
    "text.parse_math": False,  # A user's $x$ stays text.
}


@contextmanager
def house_style() -> Iterator[None]:
    """Apply the look. Figures are both made and saved within this."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """Return a figure as wide as the page, and its axes."""
    figure = FigureInAnyScript(figsize=(10, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """Return the figure as a png, svg or pdf file. It has no date, so the same figure gives the same file."""
    undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    file = io.BytesIO()
    figure.savefig(file, format=kind, metadata=undated.get(kind))
    return file.getvalue()


def legend_beside(axes: Any, **options: Any) -> None:
    """Put the legend to the right of the axes."""
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), **options)
