"""The commands that an auditor asks about: sign, amend, verify, validate."""

import sys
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
from metrolab.cli.console import harmless
from metrolab.errors import InputError

if TYPE_CHECKING:
    from metrolab.record.replay import Record

app = commands()

ByOption = Annotated[str, typer.Option(metavar="NAME", help="One of the people in lab.yaml.")]


class Role(StrEnum):
    calibrator = "calibrator"
    checker = "checker"
    approver = "approver"


def _report(record: "Record", as_json: bool, done: str) -> None:
    from metrolab.certificates.signing import unstated
    from metrolab.results.result import result_of

    result = result_of(record)
    # The result's own warnings are on no certificate, so whoever signs is shown them.
    for text in (*unstated(record), *result["warnings"]):
        print(f"Warning: {harmless(text)}", file=sys.stderr)
    if as_json:
        print_json(result)
        return
    to_sign = ", ".join(role for role in Role if role not in result["signatures"])
    print(
        harmless(f"{done} " + (f"Still to sign: {to_sign}." if to_sign else f"Issued as {result['number']}."))
    )
    print(f"Certificate{' (draft)' * bool(to_sign)}: {result['certificate']}")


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

        _report(sign_run(named_run(lab, run), find_lab(lab), role.value, by), as_json, f"Signed as {role}.")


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
            raise InputError(f"--set: write '{odd[0]}' as KEY=VALUE, such as item.serial=0043.")
        pairs = {
            key.strip().lower(): value for key, _, value in (text.partition("=") for text in details or ())
        }
        record = amend_run(named_run(lab, run), find_lab(lab), by, reason, pairs, exclude or [])
        if record.job.get("register_as") is not None:
            print(
                f"The register's entry {record.job['register_as']} is as it was; correct it too.",
                file=sys.stderr,
            )
        _report(
            record, as_json, f"Amended. The verdict is now: {(record.findings or {})['verdict'] or 'none'}."
        )


@app.command()
def verify(
    run: RunArgument, lab: LabOption = None, as_json: JsonOption = False, verbose: VerboseOption = False
) -> None:
    """Check that a record is intact, and still gives its result."""
    with plain_errors(as_json, verbose):
        from metrolab.certificates.verifying import verify_run
        from metrolab.index.runs import find_folder
        from metrolab.lab.folder import find_lab

        found = verify_run(find_folder(find_lab(lab).runs, run), find_lab(lab))
        if as_json:
            print_json(found)
        elif found["ok"]:
            result = (
                f"the result of certificate {found['number']}" if found["number"] else "the stored result"
            )
            again = f"Its readings give {result}." if found["evaluated"] else "It has no result yet."
            print(harmless(f"Run {found['run']} is intact: its journal and {found['files']} files. {again}"))
        else:
            print(
                f"Run {found['run']} FAILS:",
                *(f"  {harmless(problem)}" for problem in found["problems"]),
                sep="\n",
            )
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

        found = validating.validate(find_lab(lab), output, full, lambda text: print(text, file=sys.stderr))
        if as_json:
            print_json(found)
        else:
            for each in (*found["examples"], *found["coverage"]):
                if verbose or not each["passed"]:
                    print(
                        "pass" if each["passed"] else "FAIL",
                        *(f"{key}: {value}" for key, value in each.items() if key != "passed"),
                    )
            print(f"The validation {'passed' if found['ok'] else 'FAILED'}. Report: {found['report']}")
        raise typer.Exit(0 if found["ok"] else FAILED)
