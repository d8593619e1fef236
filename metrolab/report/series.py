"""Readings against their number, as they come in."""

from collections.abc import Mapping, Sequence
from itertools import cycle

from metrolab.messages import Message
from metrolab.report import plots
from metrolab.report.model import Figure

AS_TAKEN = Message("report.provisional", "Provisional: each reading as it was taken, before any correction.")


def series_plot(
    y_label: str, series: Mapping[str, Sequence[float | None]], count: int, caption: str = AS_TAKEN
) -> Figure | None:
    """Plots readings against their number, for a procedure's `curve`. It gives None while there are no values.

    `series` has, under each name for the legend, a value or None for every reading so far. A name may be empty.
    `count` is the number of readings that are expected, for which the plot leaves room.
    """
    from matplotlib.ticker import MaxNLocator

    shown = {name: values for name, values in series.items() if any(v is not None for v in values)}
    if not shown:
        return None
    count = max(count, *map(len, shown.values()))
    with plots.chart(Message("report.reading_number", "Number of the reading"), y_label, (6.7, 2.5)) as chart:
        axes, size = chart.axes, min(max(250 / count, 1.5), 4.5)
        for (name, values), (marker, colour) in zip(
            shown.items(), cycle(zip("os^D", plots.SERIES, strict=True))
        ):
            points = [(number, value) for number, value in enumerate(values, 1) if value is not None]
            axes.plot(*zip(*points, strict=True), marker, color=colour, markersize=size, label=name)
        axes.set_xlim(0.5, count + 0.5)
        axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        axes.ticklabel_format(axis="y", style="plain", useOffset=False)
        return Figure(chart.svg(), caption)
