"""The commands that an auditor asks about: sign, amend, verify, validate."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from metrolab.cli.common import (
    FAILED,
    JsonOption,
    LabOption,
    RunArgument,
    VerboseOption,
    commands,
    named_run,
    plain_errors,
    print_json,
)
from metrolab.cli.console import print_line, print_note
from metrolab.cli.words import (
    WARNING,
    certificate_line,
    labelled,
)
from metrolab.errors import InputError
from metrolab.messages import Message, joined
from metrolab.messages.keys import word_for

if TYPE_CHECKING:
    from metrolab.certificates.verifying import Verification
    from metrolab.record.record import Record

app = commands()

ByOption = Annotated[str, typer.Option(metavar="NAME", help="One of the people in lab.yaml.")]


class Role(StrEnum):
    calibrator = "calibrator"
    checker = "checker"
    approver = "approver"


def _report(record: "Record", as_json: bool, done: str) -> None:
    from metrolab.certificates.signing import unstated
    from metrolab.record.certificate_state import SIGNERS
    from metrolab.results.result import result_of

    result = result_of(record)
    # The result's own warnings are on no certificate, so whoever signs is shown them.
    for text in (*unstated(record), *result["warnings"]):
        print_note(labelled(WARNING, text))
    if as_json:
        print_json(result)
        return
    to_sign = joined(", ", (word for role, word in SIGNERS.items() if role not in result["signatures"]))
    if to_sign:
        state = Message("cli.still_to_sign", "Still to sign: {roles}.", roles=to_sign)
    else:
        state = Message("cli.issued_as", "Issued as {number}.", number=result["number"])
    print_line(joined(" ", [done, state]))
    print_line(certificate_line(result["certificate"], is_draft=bool(to_sign)))


def _verdict_of(record: "Record") -> str:
    verdict = record.findings["verdict"] if record.findings else None
    return word_for(verdict) if verdict else Message("cli.no_verdict", "none")


def _report_change(record: "Record", as_json: bool, done: str) -> None:
    if (entry := record.job.get("register_as")) is not None:
        print_note(
            Message(
                "cli.register_not_amended",
                "The register's entry {entry} is as it was; correct it too.",
                entry=entry,
            )
        )
    _report(record, as_json, done)


@app.command()
def sign(
    run: RunArgument,
    role: Annotated[
        Role, typer.Option("--as", case_sensitive=False, help="The approver signs last, and so issues it.")
    ],
    by: ByOption,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Sign a finished run."""
    with plain_errors(as_json, verbose):
        from metrolab.certificates.signing import sign_run
        from metrolab.lab.folder import find_lab
        from metrolab.record.certificate_state import SIGNERS

        _report(
            sign_run(named_run(lab, run), find_lab(lab), role.value, by),
            as_json,
            Message("cli.signed_as", "Signed as {role}.", role=SIGNERS[role.value]),
        )


@app.command()
def amend(
    run: RunArgument,
    by: ByOption,
    reason: Annotated[str, typer.Option(help="Why. It goes on the certificate.")],
    details: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Such as item.serial=0043.")
    ] = None,
    exclude: Annotated[
        list[int] | None, typer.Option(metavar="N", help="A reading, as `show --readings` numbers it.")
    ] = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Correct a detail, or exclude a reading. The original is kept, and the signatures are void."""
    with plain_errors(as_json, verbose):
        from metrolab.certificates.amending import amend_run
        from metrolab.lab.folder import find_lab

        if odd := [text for text in details or () if "=" not in text]:
            raise InputError(
                Message(
                    "cli.set_needs_key_and_value",
                    "--set: write '{text}' as KEY=VALUE, such as item.serial=0043.",
                    text=odd[0],
                )
            )
        pairs = {
            key.strip().lower(): value for key, _, value in (text.partition("=") for text in details or ())
        }
        record = amend_run(named_run(lab, run), find_lab(lab), by, reason, pairs, exclude or [])
        _report_change(
            record,
            as_json,
            Message("cli.amended", "Amended. The verdict is now: {verdict}.", verdict=_verdict_of(record)),
        )


@app.command()
def reevaluate(
    run: RunArgument,
    by: ByOption,
    reason: Annotated[str | None, typer.Option(help="Why. Default: the formulas were corrected.")] = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Evaluate a run again, after a formula was corrected. The old result is kept, and the signatures are void."""
    with plain_errors(as_json, verbose):
        from metrolab.certificates.amending import reevaluate_run
        from metrolab.lab.folder import find_lab

        record = reevaluate_run(named_run(lab, run), find_lab(lab), by, reason)
        _report_change(
            record,
            as_json,
            Message(
                "cli.reevaluated",
                "Evaluated again. The verdict is now: {verdict}.",
                verdict=_verdict_of(record),
            ),
        )


def _what_the_readings_give(found: "Verification") -> str:
    if not found["evaluated"]:
        return Message("cli.no_result_yet", "It has no result yet.")
    if not found["reproduced"]:
        return Message(
            "cli.not_reproduced",
            "It was evaluated by an earlier revision of the formulas, and today's do NOT reproduce its result. "
            "`metrolab reevaluate` evaluates it again. This would change:",
        )
    if found["number"]:
        return Message(
            "cli.gives_certificate",
            "Its readings give the result of certificate {number}.",
            number=found["number"],
        )
    return Message("cli.gives_stored_result", "Its readings give the stored result.")


@app.command()
def verify(
    run: RunArgument, lab: LabOption = None, as_json: JsonOption = False, verbose: VerboseOption = False
) -> None:
    """Check that a record is intact, and whether its readings still give its result."""
    with plain_errors(as_json, verbose):
        from metrolab.certificates.verifying import verify_run
        from metrolab.index.runs import find_folder
        from metrolab.lab.folder import find_lab

        found = verify_run(find_folder(find_lab(lab).runs, run), find_lab(lab))
        if as_json:
            print_json(found)
        elif found["ok"]:
            intact = Message(
                "cli.run_intact",
                "Run {run} is intact: its journal and {count} files.",
                run=found["run"],
                count=found["files"],
            )
            print_line(joined(" ", [intact, _what_the_readings_give(found)]))
            for difference in found["differences"]:
                print_line("  " + difference)
        else:
            print_line(Message("cli.run_fails", "Run {run} FAILS:", run=found["run"]))
            for problem in found["problems"]:
                print_line("  " + problem)
        raise typer.Exit(0 if found["ok"] else FAILED)


@app.command()
def validate(
    full: Annotated[
        bool, typer.Option("--full", help="1000 calibrations of each method. It takes about an hour.")
    ] = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: in the lab's validation/.")
    ] = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Validate this installation, and write the report."""
    with plain_errors(as_json, verbose):
        from metrolab.lab.folder import find_lab
        from metrolab.validation import validating

        found = validating.validate(find_lab(lab), output, full, print_note)
        if as_json:
            print_json(found)
        else:
            findings: list[Mapping[str, object]] = [*found["examples"], *found["coverage"]]
            for each in findings:
                if verbose or not each["passed"]:
                    mark = (
                        Message("cli.comparison_passed", "pass")
                        if each["passed"]
                        else Message("cli.comparison_failed", "FAIL")
                    )
                    facts = (labelled(key, value) for key, value in each.items() if key != "passed")
                    print_line(joined(" ", [mark, *facts]))
            if found["ok"]:
                print_line(
                    Message(
                        "cli.validation_passed", "The validation passed. Report: {path}", path=found["report"]
                    )
                )
            else:
                print_line(
                    Message(
                        "cli.validation_failed", "The validation FAILED. Report: {path}", path=found["report"]
                    )
                )
        raise typer.Exit(0 if found["ok"] else FAILED)
