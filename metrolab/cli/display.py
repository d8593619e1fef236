"""Results and lists, for people to read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, TypedDict

from rich import box
from rich.table import Table

from metrolab.cli.console import console, print_line, say, shown
from metrolab.cli.sheets import show_sheets, show_what_was_left_out
from metrolab.cli.words import (
    CERTIFICATE,
    DEVIATION,
    NOTE,
    NUMBER,
    QUEUE_IS_EMPTY,
    STATE,
    WARNING,
    certificate_line,
    item_with_serial,
    labelled,
    values_of_reading,
)
from metrolab.instruments.models import model_title
from metrolab.messages import Message, joined, key_with_title, named
from metrolab.messages.keys import word_for
from metrolab.record.certificate_state import SIGNERS
from metrolab.record.result import Result, StatedIncident
from metrolab.report.wording import environment_sentence, results_table, verdict_sentence
from metrolab.runner.waiting import span

if TYPE_CHECKING:
    from metrolab.results.result import StatedReading
    from metrolab.rigs.check import CheckedInstrument
    from metrolab.rigs.ports import Ports

_VERDICT_STYLES = {"pass": "bold green", "fail": "bold red"}  # no message
_READING = Message("cli.reading", "Reading")


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, name in enumerate(header):
        table.add_column(shown(name), justify="left" if index < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(shown, row))
    return table


def _cell(value: object) -> str:
    if value is None:
        return ""
    return f"{value:.6f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def _show_tables(tables: Mapping[str, object]) -> None:
    out = console()
    for name, rows in tables.items():
        if rows and isinstance(rows, list) and isinstance(rows[0], dict):
            say(named("part", name), "bold")
            header = [key_with_title("column", key) for key in rows[0]]
            out.print(_table(header, [[_cell(value) for value in row.values()] for row in rows], 0))


def show_measurement(summary: Sequence[str], values: Mapping[str, object], *, verbose: bool) -> None:
    if verbose:
        _show_tables(values)
    print_line(joined("\n", summary))


def _show_incidents(incidents: Sequence[StatedIncident], *, verbose: bool) -> None:
    if verbose:
        for incident in incidents:
            say(joined("  ", [_local(incident["time"]), incident["text"]]))
    elif incidents:
        counts = Counter(each["kind"] for each in incidents if each["kind"] not in ("recovered", "continued"))
        listed = joined(", ", (labelled(word_for(kind), count) for kind, count in counts.items()))
        say(Message("cli.incidents", "Incidents ({counts}); --verbose lists them.", counts=listed))


def _show_remarks(result: Result) -> None:
    """Shows each text once, under the gravest of the labels that it has."""
    for text in result["notes"]:
        if text not in result["warnings"]:
            say(labelled(NOTE, text))
    for text in result["deviations"]:
        say(labelled(DEVIATION, text), "yellow")
    for text in result["warnings"]:
        if text not in result["deviations"]:
            say(labelled(WARNING, text), "yellow")


def _show_outcome(result: Result) -> None:
    reason = result["reason"]
    if result["status"] == "complete":
        say("\n" + verdict_sentence(result), _VERDICT_STYLES.get(result["verdict"] or "", "bold"))
    elif result["status"] == "interrupted":
        say(
            "\n" + Message("cli.not_finished", "Not finished, so no verdict: {reason}", reason=reason), "bold"
        )
        say(
            Message(
                "cli.readings_kept",
                "Its {count} readings are kept. Go on with: metrolab resume {run}",
                count=result["reading_count"],
                run=result["run"],
            )
        )
    elif reason:
        label = (
            Message("cli.waiting", "Waiting")
            if result["status"] == "waiting"
            else Message("cli.given_up", "Given up")
        )
        say("\n" + labelled(label, reason), "bold")


def show_result(result: Result, *, verbose: bool = False) -> None:
    status = word_for(result["status"])
    if result["simulated"]:
        status = joined(", ", [status, Message("cli.run_is_simulated", "SIMULATED")])
    say("\n" + Message("cli.run_heading", "Run {run}: {status}", run=result["run"], status=status), "bold")
    say(item_with_serial(result["item"].get("name"), result["item"].get("serial")))
    if result["results"]:
        table = results_table(result)
        console().print(_table(table.header, table.rows, table.text_columns))
    if verbose:
        _show_tables(result["tables"])
        for check in result["checks"]:
            say(Message("cli.check", "Check: {detail}", detail=check["detail"]))
    (show_sheets if verbose else show_what_was_left_out)(result["sheets"])
    if result["environment"]:
        say(Message("cli.room", "Room: {conditions}", conditions=environment_sentence(result["environment"])))
    if result["missing"]:
        parts = joined(", ", (key_with_title("part", part) for part in result["missing"]))
        say(Message("cli.parts_not_done", "Parts not done: {parts}", parts=parts))
    _show_incidents(result["incidents"], verbose=verbose)
    for taken in result["superseded"]:
        say(
            Message(
                "cli.set_aside",
                "Set aside from the {part} ({readings}): {reason}",
                part=key_with_title("part", taken["part"]),
                readings=taken["readings"],
                reason=taken["reason"],
            )
        )
    _show_remarks(result)
    _show_outcome(result)
    for amendment in result["amendments"]:
        say(
            Message(
                "cli.amended_by",
                "Amended by {name}: {reason}",
                name=amendment["by"],
                reason=amendment["reason"],
            )
        )
    signers = {str(role): word for role, word in SIGNERS.items()}
    for role, signature in result["signatures"].items():
        say(
            Message(
                "cli.signed_by",
                "Signed as {role} by {name}, {time}",
                role=signers.get(role, role),
                name=signature["by"],
                time=_local(signature["time"]),
            )
        )
    if result["certificate"] and result["number"]:
        say(labelled(joined(" ", [CERTIFICATE, result["number"]]), result["certificate"]))
    elif result["certificate"]:
        say(certificate_line(result["certificate"], is_draft=True))


def _local(time: str) -> str:
    return datetime.fromisoformat(time).astimezone().strftime("%Y-%m-%d %H:%M:%S")


def show_readings(readings: Sequence["StatedReading"]) -> None:
    rows = [
        [
            str(reading["number"]),
            _local(reading["time"]),
            joined(" ", filter(None, [key_with_title("part", reading["part"]), reading["step"]])),
            values_of_reading(reading["values"]),
            reading["superseded"] or "",
        ]
        for reading in readings
    ]
    console().print(
        _table(
            [
                NUMBER,
                Message("cli.time", "Time"),
                Message("cli.step_heading", "Step"),
                _READING,
                Message("cli.superseded", "Superseded"),
            ],
            rows,
            5,
        )
    )


def show_ports(found: "Ports") -> None:
    out = console()
    if found["serial"]:
        rows = [
            [
                text or ""
                for text in (
                    port["address"],
                    port["description"],
                    port["maker"],
                    port["usb_id"],
                    port["lasting_address"],
                )
            ]
            for port in found["serial"]
        ]
        out.print(
            _table(
                [
                    Message("cli.serial_port", "Serial port"),
                    Message("cli.description", "Description"),
                    Message("cli.maker", "Maker"),
                    Message("cli.usb_id", "USB id"),
                    Message("cli.lasting_address", "Address that lasts"),
                ],
                rows,
                5,
            )
        )
    else:
        say(
            Message(
                "cli.no_serial_port",
                "There is no serial port. Is the adapter plugged in, and its driver installed?",
            )
        )
    resources = ", ".join(found["visa"]) or Message("cli.no_visa_resource", "no local resource")
    for line in (labelled("VISA", resources), *found["warnings"]):  # no message
        say(line)


def show_checked(found: "CheckedInstrument") -> None:
    where = found["driver"] or found["address"] or ""
    if found["driver"] and found["address"]:
        where = Message(
            "cli.driver_at", "{driver} at {address}", driver=found["driver"], address=found["address"]
        )
    role = key_with_title("role", found["role"])
    if found["ok"]:
        say(Message("cli.instrument_ok", "ok    {role} ({where})", role=role, where=where), "bold")
    else:
        say(
            Message("cli.instrument_fault", "FAULT {role} ({where})", role=role, where=where),
            _VERDICT_STYLES["fail"],
        )
    identity = found["model"] and model_title(found["model"])
    if identity and found["serial"]:
        identity = Message(
            "cli.model_and_serial", "{model}, no. {serial}", model=identity, serial=found["serial"]
        )
    lines = (
        (Message("cli.it_is", "It is"), identity),
        (_READING, found["reading"]),
        (NOTE, joined(" ", found["deviations"]) or None),
        (Message("cli.instrument_error", "Error"), found["error"]),
        (Message("cli.sent", "Sent"), found["sent"] and f"'{found['sent']}'"),
        (Message("cli.came_back", "Came back"), found["received"] and f"'{found['received']}'"),
        (Message("cli.likely_cause", "Likely cause"), found["cause"]),
    )
    for label, text in lines:
        if text is not None:
            say("      " + labelled(label, text or Message("cli.nothing", "nothing")))


class QueuedJob(TypedDict):
    """One job, as `metrolab queue` lists it."""

    number: int
    job: str
    procedure: str
    item: dict[str, str]
    start: str | None
    finish_by: str | None
    estimate_s: float
    run: str | None
    title: str
    state: str
    expected_end: str
    late: bool


def show_queue(entries: Sequence[QueuedJob]) -> None:
    if not entries:
        say(QUEUE_IS_EMPTY)
        return
    states = {
        "queued": Message("cli.job_queued", "queued"),
        "started": Message("cli.job_started", "started"),
        "done": Message("cli.job_done", "done"),
        "removed": Message("cli.job_removed", "removed"),
    }
    too_late = " " + Message("cli.too_late", "(too late)")
    rows = [
        [
            str(entry["number"]),
            entry["title"],
            states.get(entry["state"], entry["state"]),
            *(_local(time)[5:16] if time else "" for time in (entry["start"], entry["finish_by"])),
            span(entry["estimate_s"]),
            _local(entry["expected_end"])[5:16] + (too_late if entry["late"] else ""),
        ]
        for entry in entries
    ]
    console().print(
        _table(
            [
                NUMBER,
                Message("cli.job", "Job"),
                STATE,
                Message("cli.start", "Start"),
                Message("cli.finish_by", "Finish by"),
                Message("cli.takes_about", "Takes about"),
                Message("cli.should_end", "Should end"),
            ],
            rows,
            7,
        )
    )
