"""The morning report: one page on what a queue has done."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from metrolab.files.room import RoomReading
from metrolab.messages import Message, combined, joined
from metrolab.messages.keys import word_for
from metrolab.messages.translating import Language, speaking, translate, translator
from metrolab.report.pdf import typeset
from metrolab.report.plots import ACCENT, INK, LIMIT, chart
from metrolab.report.translated import each_text

# The words that the layout itself prints.
_WORDS = {
    "title": Message("report.morning_title", "Morning report"),
    "number": Message("report.morning_number", "No."),
    "job": Message("report.morning_job", "Job"),
    "outcome": Message("report.outcome", "Outcome"),
    "temperature": Message("report.morning_temperature", "Temperature"),
    "not_logged": Message("report.morning_not_logged", "The room was not logged."),
    "incidents": Message("report.morning_incidents", "Faults, retakes, pauses and breaks"),
    "no_incident": Message("report.morning_none", "There was none."),
    "time": Message("report.morning_time", "Time"),
    "incident_kind": Message("report.morning_kind", "Kind"),
}


def _lines_of(text: str, language: Language | None) -> list[str]:
    """Cuts a text into its lines. Messages that were joined by line breaks stay messages."""
    if language:
        return translate(text, language).splitlines()
    if "\n" not in text:
        return [text] if text else []
    if isinstance(text, Message) and text == "\n".join(text.arguments.values()):
        return [line for piece in text.arguments.values() for line in _lines_of(piece, None)]
    return text.splitlines()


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
    # The numbers of the jobs that need no attention.
    went_well: Collection[str] = ()

    def text(self, language: Language | None = None) -> str:
        """Gives the report as plain text. Without a language it is a message, which a terminal can translate."""
        lines = [self.headline, *self.notes, ""]
        for number, job, outcome, details in self.jobs:
            title, *rest = _lines_of(job, language)
            lines.append(
                Message(
                    "report.morning_job_line",
                    "Job {number}, {title}: {outcome}",
                    number=number,
                    title=title,
                    outcome=outcome,
                )
            )
            lines += ["    " + line for line in (*rest, *_lines_of(details, language))]
        lines.append("")
        if self.incidents:
            lines.append(_WORDS["incidents"] + ":")
        else:
            lines.append(Message("report.morning_no_incident", "There was no fault, retake, pause or break."))
        lines += [
            Message(
                "report.morning_incident",
                "{time}  job {job}  {kind}: {text}",
                time=time,
                job=job,
                kind=word_for(kind),
                text=text,
            )
            for time, job, kind, text in self.incidents
        ]
        text = joined("\n", lines) + "\n"
        return translate(text, language) if language else text


def _temperature_plot(traces: list[RoomTrace]) -> str:
    from matplotlib.dates import AutoDateLocator, DateFormatter, date2num

    zone = datetime.now().astimezone().tzinfo
    pause_label, limits_label = (
        str(Message("report.paused", "Paused")),
        str(Message("report.limits", "Limits")),
    )
    with chart("", Message("report.temperature_axis", "Temperature (°C)"), (7.1, 2.1)) as plot:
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
                plot.axes.plot(times, paused, color=ACCENT, linewidth=2.2, label=pause_label)
                # The legend names each kind of line once.
                pause_label = ""
            if trace.within_k is not None:
                limits = [20 - trace.within_k, 20 + trace.within_k]
                plot.axes.hlines(
                    limits,
                    times[0],
                    times[-1],
                    color=LIMIT,
                    linestyle="--",
                    linewidth=0.9,
                    label=limits_label,
                )
                limits_label = ""
        plot.axes.xaxis.set_major_locator(AutoDateLocator(zone))
        plot.axes.xaxis.set_major_formatter(DateFormatter("%H:%M", zone))
        return plot.svg()


def morning_pdf(report: MorningReport, language: Language = "en") -> bytes:
    content = {
        "words": _WORDS,
        "headline": combined("{title}: {headline}", title=_WORDS["title"], headline=report.headline),
        "notes": report.notes,
        "jobs": [[*job, job[0] in report.went_well] for job in report.jobs],
        "incidents": [[time, job, word_for(kind), text] for time, job, kind, text in report.incidents],
    }
    with speaking(language):
        svg = _temperature_plot(report.room) if report.room else ""
    return typeset(
        "morning.typ", each_text(content, translator(language)) | {"svg": svg, "language": language}
    )
