"""The commands that read or write the lab's files, and touch no instrument."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from metrolab.cli.common import (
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
from metrolab.cli.language import terminal_language
from metrolab.cli.words import (
    certificate_line,
)
from metrolab.messages import Message, joined, plural
from metrolab.messages.translating import speaking

app = commands()


class Format(StrEnum):
    pdf = "pdf"
    dcc = "dcc"


class Language(StrEnum):
    en = "en"
    zh = "zh"


def _report_files(files: list[Path], folder: Path, as_json: bool, verbose: bool, then: str) -> None:
    if as_json:
        print_json(
            {"folder": str(folder.resolve()), "files": [f.relative_to(folder).as_posix() for f in files]}
        )
    else:
        for file in files if verbose else ():
            print_line(str(file))
        wrote = plural(
            "cli.wrote_files",
            "Wrote {count} file to {folder}.",
            "Wrote {count} files to {folder}.",
            count=len(files),
            folder=folder,
        )
        print_line(joined(" ", [wrote, then]))


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Make a lab folder, with working examples of every file."""
    with plain_errors(as_json, verbose):
        from metrolab.calibrating.examples import create_lab, demos

        then = Message(
            "cli.after_init",
            "Put your lab's name in lab.yaml; then, in that folder, try: metrolab run jobs/{demo}.yaml",
            demo=next(iter(demos())),
        )
        _report_files(create_lab(folder), folder, as_json, verbose, then)


@app.command()
def runs(lab: LabOption = None, as_json: JsonOption = False, verbose: VerboseOption = False) -> None:
    """List the lab's runs, oldest first."""
    with plain_errors(as_json, verbose):
        from metrolab.cli.lists import show_runs
        from metrolab.index.runs import listed, summaries_as_json
        from metrolab.lab.folder import find_lab

        if as_json:
            text, problems = summaries_as_json(find_lab(lab).existing().runs)
            print(text)
        else:
            rows, problems = listed(find_lab(lab).existing().runs, "name, line")  # no message
            show_runs(rows)
        for problem in problems:
            print_note(Message("cli.run_left_out", "Left out: {problem}", problem=problem))


@app.command()
def show(
    run: RunArgument,
    readings: Annotated[
        bool, typer.Option("--readings", help="Also every reading, superseded ones too.")
    ] = False,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Show one run's result."""
    with plain_errors(as_json, verbose):
        from metrolab.cli.display import show_readings, show_result
        from metrolab.results.result import readings_of, result_of

        record = named_run(lab, run)
        if as_json:
            print_json(result_of(record) | ({"readings": readings_of(record)} if readings else {}))
            return
        if readings:
            show_readings(readings_of(record))
        show_result(result_of(record), verbose=verbose)


@app.command()
def export(
    run: RunArgument,
    to: Annotated[
        Path, typer.Option(metavar="DIR", help="A new or empty folder; or a file that ends in .xlsx.")
    ],
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Write a run out as a job with one CSV file a part, or as one workbook."""
    with plain_errors(as_json, verbose):
        from metrolab.exporting.job_folder import export_run
        from metrolab.exporting.workbook import export_workbook

        if to.suffix.lower() == ".xlsx":
            export_workbook(named_run(lab, run), to)
            if as_json:
                _report_files([to], to.parent, as_json, verbose, "")
            else:
                print_line(Message("cli.wrote_file", "Wrote {path}.", path=to))
            return
        _report_files(
            export_run(named_run(lab, run), to),
            to,
            as_json,
            verbose,
            Message("cli.after_export", "The job is job.yaml."),
        )


@app.command()
def certificate(
    run: RunArgument,
    format: Annotated[Format, typer.Option(help="The kind of file.")] = Format.pdf,
    language: Annotated[Language | None, typer.Option(help="Default: the lab's.")] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: in the run's folder.")] = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Write a finished run's certificate."""
    with plain_errors(as_json, verbose):
        from metrolab.certificates.documents import write_certificate

        record = named_run(lab, run)
        path = write_certificate(record, output, format.value, language.value if language else None)
        if as_json:
            print_json({"run": record.id, "certificate": str(path.resolve())})
        else:
            print_line(certificate_line(path, is_draft=not record.certificate.issue))


@app.command()
def standards(
    within: Annotated[int, typer.Option(min=0, metavar="DAYS", help="How soon counts as due.")] = 60,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """List the register, with what is due."""
    with plain_errors(as_json, verbose):
        from metrolab.cli.lists import show_standards
        from metrolab.lab.folder import find_lab
        from metrolab.register.listing import standards_of

        (print_json if as_json else show_standards)(standards_of(find_lab(lab).existing(), within))


@app.command()
def history(
    serial: str,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw it.")] = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Show one item's results over time."""
    with plain_errors(as_json, verbose):
        from metrolab.cli.lists import show_history
        from metrolab.index.history import history_of, save_history_plot
        from metrolab.lab.folder import find_lab

        found = history_of(serial, find_lab(lab).existing())
        if plot is not None:
            with speaking(terminal_language()):
                save_history_plot(found, plot)
        (print_json if as_json else show_history)(found)
