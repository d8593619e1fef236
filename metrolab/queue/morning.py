"""What the night has brought: each job's result, one page that tells it all, and a notification."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, TypedDict

from metrolab.clock import Clock
from metrolab.dialogue.controls import Controls
from metrolab.dialogue.prompts import Operator
from metrolab.errors import MetrolabError, StorageError, described
from metrolab.files import room
from metrolab.files.writing import write_file
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, joined
from metrolab.messages.keys import word_for
from metrolab.messages.translating import Language, translate
from metrolab.queue.awake import kept_awake
from metrolab.queue.months import MONTHS
from metrolab.queue.night import Night, only_night, record_of
from metrolab.queue.store import Entry, Queue
from metrolab.record.record import Record
from metrolab.record.result import OpenData, Result, StatedCheck, StatedEstimate, StatedIncident
from metrolab.report.morning import MorningReport, RoomTrace, morning_pdf
from metrolab.results.evaluation import job_of
from metrolab.results.result import result_of, stop_code

_MAY_SLEEP = Message(
    "morning.may_sleep", "The system did not agree to stay awake. Turn off its sleep in the power settings."
)


class NotStarted(TypedDict):
    """Stands in for the result of a job that has no run."""

    run: None
    folder: None
    verdict: None
    certificate: None
    procedure: str
    item: dict[str, str]
    status: Literal["not_started"]
    reason: str
    code: str
    simulated: bool
    results: dict[str, StatedEstimate]
    tables: dict[str, list[OpenData]]
    checks: list[StatedCheck]
    deviations: list[str]
    warnings: list[str]
    incidents: list[StatedIncident]


@dataclass(frozen=True)
class Outcome:
    entry: Entry
    record: Record | None
    result: Result | NotStarted

    @property
    def went_well(self) -> bool:
        return self.result["status"] == "complete" and self.result["verdict"] in ("pass", None)

    def plain(self) -> dict[str, object]:
        """Gives it as `--json` prints it."""
        return {**self.result, "queued_as": self.entry.number}


def _not_started(entry: Entry, problem: str | None) -> NotStarted:
    reason = problem or Message("morning.stopped_before_turn", "the queue was stopped before its turn")
    return NotStarted(
        run=None,
        folder=None,
        verdict=None,
        certificate=None,
        procedure=entry.procedure,
        item=entry.item,
        status="not_started",
        reason=reason,
        code=stop_code(reason),
        simulated=entry.simulated,
        results={},
        tables={},
        checks=[],
        deviations=[],
        warnings=[],
        incidents=[],
    )


def outcome_of(entry: Entry, lab: Lab) -> Outcome:
    try:
        record = record_of(entry, lab)
    except StorageError as error:
        return Outcome(entry, None, _not_started(entry, str(error)))
    if record is None:
        return Outcome(entry, None, _not_started(entry, entry.problem))
    result = result_of(record)
    if entry.problem is not None and record.status == "complete":
        result["warnings"] = [*result["warnings"], entry.problem]
    elif entry.problem is not None:
        result["reason"], result["code"] = entry.problem, stop_code(entry.problem)
    return Outcome(entry, record, result)


def _clock_time(time: str) -> str:
    local = datetime.fromisoformat(time).astimezone()
    return Message(
        "morning.clock_time",
        "{day:02} {month} {time:%H:%M:%S}",
        day=local.day,
        month=MONTHS[local.month - 1],
        time=local,
    )


def _span(result: Result | NotStarted) -> str | None:
    if result["status"] == "not_started":
        return None
    if result["ended"] is None:
        return _clock_time(result["started"])
    return Message(
        "morning.span",
        "{start} to {end}",
        start=_clock_time(result["started"]),
        end=_clock_time(result["ended"]),
    )


def _job_line(outcome: Outcome) -> list[str]:
    entry, result = outcome.entry, outcome.result
    words = word_for(result["verdict"] or result["status"])
    if result["simulated"]:
        words = Message("morning.simulated", "{outcome}, simulated", outcome=words)
    details = [result["reason"] or entry.problem]
    details += [
        Message("run.deviation", "Deviation: {deviation}", deviation=text) for text in result["deviations"]
    ]
    if result["status"] == "interrupted":
        details.append(Message("morning.go_on_with", "Go on with: metrolab resume {run}", run=result["run"]))
    return [
        str(entry.number),
        joined("\n", filter(None, [entry.title, result["run"], _span(result)])),
        words,
        joined("\n", filter(None, details)),
    ]


def _room_trace(outcome: Outcome) -> RoomTrace | None:
    if outcome.record is None or room.ROOM not in outcome.record.tables:
        return None
    procedure, job = job_of(outcome.record)
    limits = procedure.room_limits(job)
    log = [room.RoomReading.model_validate(reading.row) for reading in outcome.record.tables[room.ROOM]]
    return RoomTrace(log, limits.within_k if limits else None)


def report_of(outcomes: list[Outcome], notes: list[str]) -> MorningReport:
    complete = sum(outcome.result["status"] == "complete" for outcome in outcomes)
    failed = sum(outcome.result["verdict"] == "fail" for outcome in outcomes)
    headline: str = Message(
        "morning.headline", "{complete} of {count} jobs finished", complete=complete, count=len(outcomes)
    )
    if failed:
        headline = joined(
            "; ", [headline, Message("morning.failed", "{count} failed their limits", count=failed)]
        )
    return MorningReport(
        headline,
        [_job_line(outcome) for outcome in outcomes],
        [
            [_clock_time(incident["time"]), str(outcome.entry.number), incident["kind"], incident["text"]]
            for outcome in outcomes
            for incident in outcome.result["incidents"]
        ],
        notes,
        [trace for outcome in outcomes if (trace := _room_trace(outcome))],
        [str(outcome.entry.number) for outcome in outcomes if outcome.went_well],
    )


def write_report(report: MorningReport, lab: Lab, language: Language) -> Path:
    """Writes the report as a PDF, with the same as text beside it."""
    stem, count = f"morning-{datetime.now(UTC).astimezone():%Y-%m-%d}", 1
    path = Queue(lab).folder / "reports" / f"{stem}.pdf"
    while path.with_suffix(".txt").exists():
        path = path.with_stem(f"{stem}-{(count := count + 1)}")
    write_file(path.with_suffix(".txt"), report.text(language).encode("utf-8"))
    write_file(path, morning_pdf(report, language))
    return path


def notifier_problem(settings: LabSettings) -> str | None:
    """Says why the lab's notification cannot be sent, if it is set up and cannot."""
    if not settings.notify:
        return None
    try:
        import apprise
    except ImportError:
        return Message(
            "notify.not_installed", "`notify` in lab.yaml needs the extra 'notify': pip install apprise"
        )
    # By number, since a URL holds a password.
    wrong = [str(number) for number, url in enumerate(settings.notify, 1) if not apprise.Apprise().add(url)]
    return (
        Message(
            "notify.unknown_url",
            "`notify` in lab.yaml: number {numbers} is no URL that apprise knows.",
            numbers=", ".join(wrong),
        )
        if wrong
        else None
    )


def notify(report: MorningReport, settings: LabSettings, language: Language = "en") -> str | None:
    """Sends the report, and gives what went wrong, if anything."""
    if not settings.notify:
        return None
    if (problem := notifier_problem(settings)) is not None:
        return problem
    import apprise

    title = f"metrolab: {translate(report.headline, language)}"  # no message
    sent = apprise.Apprise(list(settings.notify)).notify(title=title, body=report.text(language))
    return None if sent else Message("notify.not_sent", "The notification could not be sent.")


@dataclass(frozen=True)
class Morning:
    outcomes: list[Outcome]
    content: MorningReport | None = None
    report: Path | None = None
    was_stopped: bool = False


def run_queue(
    lab: Lab,
    operator: Operator,
    clock: Clock | None = None,
    controls: Controls | None = None,
    language: Language = "en",
) -> Morning:
    """Jobs leave the queue once they are in a report. One that is interrupted can then be resumed by hand."""
    queue = Queue(lab)
    if not queue.entries():
        return Morning([])
    with only_night(queue):
        night = Night(lab, operator, clock, controls)
        with kept_awake() as awake:
            notes: list[str] = (
                [] if awake or all(entry.in_no_time for entry in queue.entries()) else [_MAY_SLEEP]
            )
            for note in notes:
                operator.tell(note, warning=True)
            night.work()
        if night.was_stopped:
            notes.append(
                Message(
                    "morning.queue_stopped", "The queue was stopped. `metrolab queue run` goes on with it."
                )
            )
        outcomes = [outcome_of(entry, lab) for entry in night.entries() if entry.done or night.was_stopped]
        report, path = report_of(outcomes, notes), None
        try:
            path = write_report(report, lab, language)
            if not night.was_stopped:
                queue.remove([outcome.entry.number for outcome in outcomes])
        except (MetrolabError, OSError) as error:
            operator.tell(described(error), warning=True)
        if problem := notify(report, night.settings, language):
            operator.tell(problem, warning=True)
    return Morning(outcomes, report, path, night.was_stopped)
