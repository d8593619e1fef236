"""Results and lists, for people to read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from rich import box
from rich.table import Table

from metrolab.cli.console import console, harmless, say
from metrolab.cli.sheets import show_sheets, show_what_was_left_out
from metrolab.report.readings import shown_values
from metrolab.report.wording import environment_sentence, results_table, spoken_name, verdict_sentence
from metrolab.runner.waiting import span

_VERDICT_STYLES = {"pass": "bold green", "fail": "bold red"}


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, name in enumerate(header):
        table.add_column(name, justify="left" if index < text_columns else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(harmless, row))
    return table


def _item(item: Mapping[str, str]) -> str:
    return ", ".join(filter(None, [item.get("name"), item.get("serial") and f"serial {item['serial']}"]))


def _cell(value: Any) -> str:
    return (
        ""
        if value is None
        else f"{value:.6f}".rstrip("0").rstrip(".")
        if isinstance(value, float)
        else str(value)
    )


def _show_tables(tables: Mapping[str, Any]) -> None:
    out = console()
    for name, rows in tables.items():
        if rows and isinstance(rows, list) and isinstance(rows[0], dict):
            out.print(spoken_name(name), style="bold")
            out.print(_table(list(rows[0]), [[_cell(value) for value in row.values()] for row in rows], 0))


def show_measurement(summary: Sequence[str], values: Mapping[str, Any], *, verbose: bool) -> None:
    if verbose:
        _show_tables(values)
    print(*summary, sep="\n")


def show_result(result: Mapping[str, Any], *, verbose: bool = False) -> None:
    out = console()

    say(f"\nRun {result['run']}: {result['status']}{', SIMULATED' if result['simulated'] else ''}", "bold")
    say(_item(result["item"]))
    if result["results"]:
        table = results_table(result)
        out.print(_table(table.header, table.rows, table.text_columns))
    if verbose:
        _show_tables(result["tables"])
        for check in result["checks"]:
            say(f"Check: {check['detail']}")
    (show_sheets if verbose else show_what_was_left_out)(result["sheets"])
    if result["environment"]:
        say(f"Room: {environment_sentence(result['environment'])}")
    if result["missing"]:
        say(f"Parts not done: {', '.join(result['missing'])}")
    incidents = result["incidents"]
    if incidents and not verbose:
        counts = Counter(
            incident["kind"] for incident in incidents if incident["kind"] not in ("recovered", "continued")
        )
        say(
            f"Incidents ({', '.join(f'{kind}: {count}' for kind, count in counts.items())}); --verbose lists them."
        )
    for incident in incidents if verbose else ():
        say(f"{_local(incident['time'])}  {incident['text']}")
    for taken in result["superseded"]:
        say(f"Set aside from the {taken['part']} ({taken['readings']}): {taken['reason']}")
    for label, texts in (("Note", "notes"), ("Deviation", "deviations"), ("Warning", "warnings")):
        for text in result[texts]:
            if label == "Deviation" or text not in result["deviations" if label == "Warning" else "warnings"]:
                say(f"{label}: {text}", None if label == "Note" else "yellow")
    if result["status"] == "complete":
        say(f"\n{verdict_sentence(result)}", _VERDICT_STYLES.get(result["verdict"], "bold"))
    elif result["status"] == "interrupted":
        say(f"\nNot finished, so no verdict: {result['reason']}", "bold")
        say(f"Its {result['reading_count']} readings are kept. Go on with: metrolab resume {result['run']}")
    elif result["reason"]:
        say(f"\n{'Waiting' if result['status'] == 'waiting' else 'Given up'}: {result['reason']}", "bold")
    for amendment in result["amendments"]:
        say(f"Amended by {amendment['by']}: {amendment['reason']}")
    for role, signature in result["signatures"].items():
        say(f"Signed as {role} by {signature['by']}, {_local(signature['time'])}")
    if result["certificate"]:
        say(f"Certificate {result['number'] or '(draft)'}: {result['certificate']}")


def _local(time: str) -> str:
    return datetime.fromisoformat(time).astimezone().strftime("%Y-%m-%d %H:%M:%S")


def show_readings(readings: Sequence[Mapping[str, Any]]) -> None:
    rows = [
        [
            str(reading["number"]),
            _local(reading["time"]),
            " ".join(filter(None, [reading["part"], reading["step"]])),
            ", ".join(f"{name} {text}" for name, text in shown_values(reading["values"]).items()),
            reading["superseded"] or "",
        ]
        for reading in readings
    ]
    console().print(_table(["No.", "Time", "Step", "Reading", "Superseded"], rows, 5))


def show_ports(found: Mapping[str, Any]) -> None:
    out, keys = console(), ("address", "description", "maker", "usb_id", "lasting_address")
    if found["serial"]:
        rows = [[port[key] or "" for key in keys] for port in found["serial"]]
        out.print(_table(["Serial port", "Description", "Maker", "USB id", "Address that lasts"], rows, 5))
    else:
        out.print("There is no serial port. Is the adapter plugged in, and its driver installed?")
    for line in (f"VISA: {', '.join(found['visa']) or 'no local resource'}", *found["warnings"]):
        out.print(harmless(line), soft_wrap=True)


def show_checked(found: Mapping[str, Any]) -> None:
    out = console()
    where = " at ".join(filter(None, [found["driver"], found["address"]]))
    out.print(
        harmless(f"{'ok   ' if found['ok'] else 'FAULT'} {found['role']} ({where})"),
        style="bold" if found["ok"] else "bold red",
    )
    lines = {
        "It is": found["model"] and ", no. ".join(filter(None, [found["model"], found["serial"]])),
        "Reading": found["reading"],
        "Note": " ".join(found["deviations"]) or None,
        "Error": found["error"],
        "Sent": found["sent"] and f"'{found['sent']}'",
        "Came back": found["received"] and f"'{found['received']}'",
        "Likely cause": found["cause"],
    }
    for label, text in lines.items():
        if text is not None:
            out.print(harmless(f"      {label}: {text or 'nothing'}"), soft_wrap=True)


def show_queue(entries: Sequence[Mapping[str, Any]]) -> None:
    if not entries:
        console().print("The queue is empty.")
        return
    rows = [
        [
            str(entry["number"]),
            entry["title"],
            entry["state"],
            *(_local(entry[key])[5:16] if entry[key] else "" for key in ("start", "finish_by")),
            span(entry["estimate_s"]),
            _local(entry["expected_end"])[5:16] + " (too late)" * entry["late"],
        ]
        for entry in entries
    ]
    console().print(
        _table(["No.", "Job", "State", "Start", "Finish by", "Takes about", "Should end"], rows, 7)
    )
