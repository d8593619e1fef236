"""Words and short phrases that several commands print."""

from collections.abc import Mapping

from metrolab.messages import Message, combined, joined, key_with_title

CERTIFICATE = Message("cli.certificate", "Certificate")
STATE = Message("cli.state", "State")
NUMBER = Message("cli.number", "No.")
NOTE = Message("cli.note", "Note")
DEVIATION = Message("cli.deviation", "Deviation")
WARNING = Message("cli.warning", "Warning")
SIMULATED = Message("cli.simulated", "simulated")
QUEUE_IS_EMPTY = Message("cli.queue_empty", "The queue is empty.")


def labelled(label: str, text: object) -> str:
    return combined("{label}: {text}", label=label, text=text)


def item_with_serial(name: str | None, serial: str | None) -> str:
    number = serial and Message("cli.serial_of_item", "serial {serial}", serial=serial)
    return joined(", ", filter(None, [name, number]))


def certificate_line(path: object, *, is_draft: bool) -> str:
    return labelled(
        Message("cli.draft_certificate", "Certificate (draft)") if is_draft else CERTIFICATE, path
    )


def values_of_reading(row: Mapping[str, object]) -> str:
    # Not at the top, since `--help` would wait for the units.
    from metrolab.report.readings import shown_values

    return joined(
        ", ",
        (joined(" ", [key_with_title("column", name), text]) for name, text in shown_values(row).items()),
    )
