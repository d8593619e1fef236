"""An item's results against the date, one panel for each."""

from collections.abc import Sequence
from datetime import date, timedelta

from metrolab.messages import Message
from metrolab.record.result import Compared, PastRun
from metrolab.report import plots
from metrolab.units.quantities import symbol

# The name, marker and colour of each kind of point.
_CHANGED = Message("report.changed_beyond_u", "Change beyond the uncertainties"), "D", plots.LIMIT
_SIMULATED = Message("report.simulated_result", "Simulated"), "x", plots.ACCENT
_USUAL = Message("report.result_and_u", "Result ± U"), "o", plots.INK


def _value_label(unit: str) -> str:
    return (
        Message("report.value_in", "Value ({unit})", unit=unit) if unit else Message("report.value", "Value")
    )


def history_plot(runs: Sequence[PastRun], kind: str) -> bytes:
    from matplotlib.dates import AutoDateLocator, DateFormatter, date2num

    series: dict[tuple[str, str], list[tuple[date, bool, Compared]]] = {}
    for run in runs:
        for found in run["results"].values():
            series.setdefault((found["label"], found["unit"]), []).append(
                (date.fromisoformat(run["date"]), run["simulated"], found)
            )
    days = [date.fromisoformat(run["date"]) for run in runs]
    margin, rows = (max(days) - min(days)) / 10 + timedelta(days=4), -(-len(series) // 2)
    with plots.chart("", "", (7.5, 0.4 + 1.9 * max(rows, 1)), panels=1) as chart:
        chart.axes.remove()
        labelled = set()
        for index, ((label, unit), points) in enumerate(series.items(), 1):
            axes = chart.figure.add_subplot(
                rows, min(len(series), 2), index, ylabel=_value_label(symbol(unit).strip())
            )
            axes.set_title(label, size=8.5)
            for day, simulated, found in points:
                name, marker, colour = _CHANGED if found["flagged"] else _SIMULATED if simulated else _USUAL
                axes.errorbar(
                    date2num(day),
                    found["value"],
                    found["U"],
                    label="" if name in labelled else name,
                    fmt=marker,
                    color=colour,
                    markersize=4,
                    capsize=3,
                )
                labelled.add(name)
            axes.set_xlim(date2num(min(days) - margin), date2num(max(days) + margin))
            axes.xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=4))
            axes.xaxis.set_major_formatter(DateFormatter("%Y-%m" if margin.days > 40 else "%Y-%m-%d"))
            axes.ticklabel_format(axis="y", useOffset=False)
        return chart.saved(kind)
