"""The morning report: one page on what a queue has done."""

from dataclasses import dataclass
from datetime import datetime

from metrolab.files.room import RoomReading
from metrolab.report.pdf import typeset
from metrolab.report.plots import ACCENT, INK, LIMIT, chart


@dataclass(frozen=True)
class RoomTrace:
    log: list[RoomReading]
    within_k: float | None


@dataclass(frozen=True)
class MorningReport:
    headline: str
    # Number, job, outcome, details.
    jobs: list[list[str]]
    # Time, job, kind, sentence.
    incidents: list[list[str]]
    notes: list[str]
    room: list[RoomTrace]

    def text(self) -> str:
        lines = [self.headline, *self.notes, ""]
        for number, job, outcome, details in self.jobs:
            title, *rest = job.split("\n")
            lines += [
                f"Job {number}, {title}: {outcome}",
                *(f"    {line}" for line in (*rest, *details.splitlines())),
            ]
        lines += [
            "",
            "Faults, retakes, pauses and breaks:"
            if self.incidents
            else "There was no fault, retake, pause or break.",
        ]
        lines += [f"{time}  job {job}  {kind}: {text}" for time, job, kind, text in self.incidents]
        return "\n".join(lines) + "\n"


def _temperature_plot(traces: list[RoomTrace]) -> str:
    from matplotlib.dates import AutoDateLocator, DateFormatter, date2num

    zone = datetime.now().astimezone().tzinfo
    with chart("", "Temperature (°C)", (7.1, 2.1)) as plot:
        for trace in traces:
            times, values = (
                date2num([each.time for each in trace.log]),
                [each.temperature for each in trace.log],
            )
            plot.axes.plot(times, values, color=INK, marker="." if len(times) < 30 else "")
            paused = [
                value if each.phase == "paused" else float("nan")
                for each, value in zip(trace.log, values, strict=True)
            ]
            if any(each.phase == "paused" for each in trace.log):
                label = None if "Paused" in plot.axes.get_legend_handles_labels()[1] else "Paused"
                plot.axes.plot(times, paused, color=ACCENT, linewidth=2.2, label=label)
            if trace.within_k is not None:
                limits = [20 - trace.within_k, 20 + trace.within_k]
                label = "" if "Limits" in plot.axes.get_legend_handles_labels()[1] else "Limits"
                plot.axes.hlines(
                    limits, times[0], times[-1], color=LIMIT, linestyle="--", linewidth=0.9, label=label
                )
        plot.axes.xaxis.set_major_locator(AutoDateLocator(zone))
        plot.axes.xaxis.set_major_formatter(DateFormatter("%H:%M", zone))
        return plot.svg()


def morning_pdf(report: MorningReport) -> bytes:
    content = {key: getattr(report, key) for key in ("headline", "jobs", "incidents", "notes")}
    return typeset("morning.typ", content | {"svg": _temperature_plot(report.room) if report.room else ""})
