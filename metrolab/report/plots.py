"""Plots in one house style, as SVG with the same bytes each time."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from metrolab.messages import Message
from metrolab.messages.translating import spoken, translator
from metrolab.report import model
from metrolab.report.fonts import plot_family

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK = "#17365d"
"""The colour of a plot's main line or points: dark blue."""
ACCENT = "#c27100"
"""The colour of what must stand out beside `INK`: orange."""
LIMIT = "#a4161a"
"""The colour of a limit, and of what is beyond it: red."""
SERIES = (INK, ACCENT, "#2e7d32", "#566273")
"""The colours for the lines of one plot, in this order."""
BAND: Any = {"color": INK, "alpha": 0.13, "linewidth": 0}
"""The style of an area that shows an uncertainty: `axes.fill_between(x, low, high, **BAND)`."""

_STYLE: Any = {
    "font.size": 8,
    "axes.edgecolor": "#777777",
    "axes.linewidth": 0.6,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.ymargin": 0.08,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e3e3e3",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "svg.hashsalt": "metrolab",
    # A name with two dollar signs is no formula.
    "text.parse_math": False,
}
# matplotlib's style is one for the whole process.
_DRAWING = threading.RLock()


@dataclass(frozen=True)
class Chart:
    """A plot that is being drawn: matplotlib's `figure`, and the `axes` of its first panel."""

    figure: "Figure"
    axes: "Axes"

    def limits(self, low: float, high: float, label: str) -> None:
        """Draws a lower and an upper limit as dashed lines, which the legend calls `label`."""
        self.axes.axhline(low, color=LIMIT, linestyle="--", linewidth=0.9, label=label)
        self.axes.axhline(high, color=LIMIT, linestyle="--", linewidth=0.9)

    def mean(self, value: float, U: float) -> None:
        """Draws a mean `value` as a line, within the band of its expanded uncertainty `U`."""
        self.axes.axhspan(value - U, value + U, label=Message("report.mean_and_u", "Mean ± U"), **BAND)
        self.axes.axhline(value, color=INK, linewidth=0.8)

    def saved(self, kind: str, *, transparent: bool = False) -> bytes:
        """Finishes the plot, and gives the content of a file of this `kind`: "svg", "png", "pdf" or "jpg"."""
        if any(axes.get_legend_handles_labels()[0] for axes in self.figure.axes):
            self.figure.legend(loc="outside upper center", ncols=4, frameon=False)  # no message
        if (language := spoken()) != "en":
            for text in self.figure.findobj(lambda artist: hasattr(artist, "get_text")):
                if (words := translator(language)(before := text.get_text())) != before:  # type: ignore[attr-defined]
                    text.set(text=words, fontfamily=plot_family())
        out, undated = io.BytesIO(), {"Date": None} if kind == "svg" else None  # no message
        self.figure.savefig(out, format=kind, dpi=170, transparent=transparent, metadata=undated)
        return out.getvalue()

    def svg(self) -> str:
        """Finishes the plot, and gives it as SVG."""
        return self.saved("svg", transparent=True).decode()

    def captioned(self, caption: str) -> model.Figure:
        """Finishes the plot, and gives it as a `Figure` with this caption, for a certificate or the page of a run."""
        return model.Figure(self.svg(), caption)


@contextmanager
def chart(
    x_label: str, y_label: str, size: tuple[float, float] = (6.7, 2.9), panels: int = 1
) -> Iterator[Chart]:
    """Starts a plot in the house style. Draw on its matplotlib `axes`, and finish it within the `with` block:

        with chart("Position (mm)", "Error (µm)") as plot:
            plot.axes.plot(positions, errors, "o-", color=INK, label="Forward")
            plot.limits(-2, 2, "Permitted error")
            figure = plot.captioned("The error at each position.")
        section = Section("Errors", [figure])

    `x_label` and `y_label` stand at the axes, and whatever has a `label` gets into the legend. `size` is the width and
    the height in inches; by default the plot is as wide as the certificate's text. Several `panels` stand side by side,
    and are in `plot.figure.axes`. Whatever style the user's matplotlib has is ignored.
    """
    import matplotlib.style
    from matplotlib.figure import Figure

    with _DRAWING, matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=size, layout="constrained")
        for panel in range(panels):
            figure.add_subplot(1, panels, panel + 1, xlabel=x_label, ylabel="" if panel else y_label)
        yield Chart(figure, figure.axes[0])
