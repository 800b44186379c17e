"""A matplotlib figure as a file of its own, or as part of a document."""

import io
from pathlib import Path

from matplotlib.figure import Figure as Plot

from keelwatch.errors import InputError
from keelwatch.paperwork.document import Figure

_FORMATS = (".png", ".pdf", ".svg")


def save_plot(plot: Plot, path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: end the plot's name in {', '.join(_FORMATS)}.")
    try:
        plot.savefig(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Choose another place.") from error


def as_figure(title: str, plot: Plot) -> Figure:
    svg, png = io.StringIO(), io.BytesIO()
    plot.savefig(svg, format="svg", metadata={"Date": None})
    plot.savefig(png, format="png", dpi=120)
    return Figure(title, svg.getvalue(), png.getvalue())
