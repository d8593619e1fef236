"""The `metrolab` command. Each command imports what it needs, so that --help stays quick."""

import json
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import metrolab
from metrolab.cli.console import harmless, prepare_streams
from metrolab.errors import MetrolabError

if TYPE_CHECKING:
    from metrolab.operations.run import RunOptions
    from metrolab.record.replay import Record

FAILED, WRONG_INPUT, STOPPED = 1, 2, 3

app = typer.Typer(
    add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)

LabOption = Annotated[Path | None, typer.Option("--lab", metavar="DIR", help="The lab folder.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
VerboseOption = Annotated[bool, typer.Option("--verbose", help="Show more.")]
SeedOption = Annotated[int | None, typer.Option(min=0, help="The seed of a simulated bench.")]
OperatorOption = Annotated[str | None, typer.Option(metavar="NAME", help="Who does the calibration.")]
RunArgument = Annotated[str, typer.Argument(help="An id, a unique prefix of one, 'last', or a run folder.")]


class Format(StrEnum):
    pdf = "pdf"


class Language(StrEnum):
    en = "en"


def _print_json(document: Any) -> None:
    # ASCII only, so that it is the same in every console encoding.
    print(json.dumps(document, indent=2, allow_nan=False))


@contextmanager
def _plain_errors(as_json: bool, verbose: bool, status: int = WRONG_INPUT) -> Iterator[None]:
    try:
        yield
    except (typer.Exit, BrokenPipeError):
        raise
    except (Exception, KeyboardInterrupt) as error:
        if isinstance(error, MetrolabError):
            message = str(error)
        elif isinstance(error, OSError):
            message = f"{error.filename}: {error.strerror}." if error.filename else str(error)
        elif isinstance(error, KeyboardInterrupt):
            message = "stopped by the operator."
        else:
            # Not Python's own status 1, which here would say that the item failed.
            message, status = f"a fault in metrolab: {error!r}. Please report it, with --verbose.", STOPPED
        if verbose and not isinstance(error, MetrolabError):
            traceback.print_exc()
        print(f"Error: {harmless(message)}", file=sys.stderr)
        if as_json:
            _print_json({"error": message, "verdict": None})
        raise typer.Exit(status) from None


def _find_run(lab: Path | None, name: str) -> "Record":
    from metrolab.lab.folder import find_lab
    from metrolab.record.index import find_run

    return find_run(find_lab(lab).runs, name)


def _calibrate(
    job: Path, lab: Path | None, options: "RunOptions", as_json: bool, verbose: bool, asks: bool = True
) -> dict[str, Any]:
    from metrolab.cli.display import show_result
    from metrolab.cli.terminal import TerminalOperator
    from metrolab.lab.folder import find_lab
    from metrolab.operations.certificate import write_certificate
    from metrolab.operations.register import enter_in_register
    from metrolab.operations.result import result_of
    from metrolab.operations.run import run_job

    operator = TerminalOperator(verbose=verbose, asks=asks)
    try:
        record = run_job(job, find_lab(lab), operator, options)
    finally:
        operator.close()
    with _plain_errors(as_json, verbose, STOPPED):
        if record.status == "complete":
            try:
                write_certificate(record)
            except MetrolabError as error:
                advice = f"The result is stored; try again with `metrolab certificate {record.id}`."
                raise MetrolabError(f"{error}\n{advice}") from error
        else:
            print(f"Stopped: {harmless(record.reason or '')}", file=sys.stderr)
        result = result_of(record)
        if not as_json:
            show_result(result, verbose=verbose)
        if entry := enter_in_register(record, find_lab(lab)):
            print(f"Entered in the register: {entry}", file=sys.stderr)
        return result


def _exit_status(result: dict[str, Any]) -> int:
    return STOPPED if result["status"] != "complete" else FAILED if result["verdict"] == "fail" else 0


def _report_files(files: list[Path], folder: Path, as_json: bool, verbose: bool, then: str) -> None:
    if as_json:
        _print_json(
            {"folder": str(folder.resolve()), "files": [f.relative_to(folder).as_posix() for f in files]}
        )
    else:
        print(*(files if verbose else ()), f"Wrote {len(files)} files to {folder}. {then}", sep="\n")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"metrolab {metrolab.__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Bench software for a dimensional calibration lab. Try: metrolab demo"""


@app.command()
def demo(
    procedure: Annotated[str, typer.Argument(help="A procedure, or 'all'.")] = "encoder",
    seed: SeedOption = None,
    operator: OperatorOption = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Run a whole simulated calibration, to its certificate."""
    with _plain_errors(as_json, verbose):
        from metrolab.operations.examples import demo_jobs, example_lab
        from metrolab.operations.run import RunOptions

        options = RunOptions(operator=operator, seed=seed, source=example_lab())
        results = [
            _calibrate(job, lab, options, as_json, verbose, asks=False) for job in demo_jobs(procedure)
        ]
        if as_json:
            _print_json(results if procedure == "all" else results[0])
        raise typer.Exit(max(map(_exit_status, results)))


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Make a lab folder, with working examples of every file."""
    with _plain_errors(as_json, verbose):
        from metrolab.operations.examples import create_lab

        then = "Put your lab's name in lab.yaml; then, in that folder, try: metrolab run jobs/encoder.yaml"
        _report_files(create_lab(folder), folder, as_json, verbose, then)


@app.command()
def run(
    job: Annotated[str, typer.Argument(help="A job file, or a name in jobs/.")],
    rig: Annotated[
        str | None, typer.Option(help="A rig file, or a name in rigs/; overrides the job.")
    ] = None,
    operator: OperatorOption = None,
    seed: SeedOption = None,
    yes: Annotated[
        bool, typer.Option("--yes", help="State that set-up, inspection, soak and warm-up are done.")
    ] = False,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Run a job: read its files, measure the rest on the rig."""
    with _plain_errors(as_json, verbose):
        from metrolab.lab.folder import find_lab
        from metrolab.operations.run import RunOptions

        path = find_lab(lab).find("job", job, Path())
        result = _calibrate(path, lab, RunOptions(rig, operator, seed, yes), as_json, verbose)
        if as_json:
            _print_json(result)
        raise typer.Exit(_exit_status(result))


@app.command()
def runs(lab: LabOption = None, as_json: JsonOption = False, verbose: VerboseOption = False) -> None:
    """List the lab's runs, oldest first."""
    with _plain_errors(as_json, verbose):
        from metrolab.cli.display import show_runs
        from metrolab.lab.folder import find_lab
        from metrolab.operations.result import summary_of
        from metrolab.record.index import all_runs

        records, problems = all_runs(find_lab(lab).runs)
        for problem in problems:
            print(f"Left out: {harmless(problem)}", file=sys.stderr)
        (_print_json if as_json else show_runs)([summary_of(record) for record in records])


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
    with _plain_errors(as_json, verbose):
        from metrolab.cli.display import show_readings, show_result
        from metrolab.operations.result import readings_of, result_of

        record = _find_run(lab, run)
        if as_json:
            _print_json(result_of(record) | ({"readings": readings_of(record)} if readings else {}))
            return
        if readings:
            show_readings(readings_of(record))
        show_result(result_of(record), verbose=verbose)


@app.command()
def export(
    run: RunArgument,
    to: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Write a run out as a job with one CSV file a part."""
    with _plain_errors(as_json, verbose):
        from metrolab.operations.export import export_run

        _report_files(export_run(_find_run(lab, run), to), to, as_json, verbose, "The job is job.yaml.")


@app.command()
def certificate(
    run: RunArgument,
    format: Annotated[Format, typer.Option(help="The kind of file.")] = Format.pdf,
    language: Annotated[Language, typer.Option(help="Its language.")] = Language.en,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: in the run's folder.")] = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Write a finished run's certificate."""
    with _plain_errors(as_json, verbose):
        from metrolab.operations.certificate import write_certificate

        record = _find_run(lab, run)
        path = write_certificate(record, output)
        if as_json:
            _print_json({"run": record.id, "certificate": str(path.resolve())})
        else:
            print(f"Certificate (draft): {path}")


@app.command()
def measure(
    kind: Annotated[
        str,
        typer.Argument(
            help="In a picture: dots, corners, fibre, pitch. In a height map: surface, flatness, pitch, roughness, "
            "sphere, cylinder. In a table of points: circle, sphere, cylinder."
        ),
    ],
    file: Path,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw what was found over the data.")
    ] = None,
    calibration: Annotated[
        str | None, typer.Option(metavar="RUN", help="Apply this calibration, and give uncertainties.")
    ] = None,
    unit: Annotated[str | None, typer.Option(help="Of a text file that does not say, such as um.")] = None,
    pitch: Annotated[str | None, typer.Option(help="Of a text matrix, such as '1.65 um'.")] = None,
    pitch_y: Annotated[str | None, typer.Option(help="Its pitch down the rows, if that differs.")] = None,
    lc: Annotated[str | None, typer.Option(help="The roughness cut-off; default '0.8 mm'.")] = None,
    ls: Annotated[str | None, typer.Option(help="The short cut-off; default none.")] = None,
    isotropic: Annotated[
        bool, typer.Option("--isotropic", help="Count a calibration's a and theta as uncertainty.")
    ] = False,
    seed: Annotated[int, typer.Option(min=0, help="Of the Monte Carlo trials.")] = 0,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Measure one picture, height map or list of points, outside any run."""
    with _plain_errors(as_json, verbose):
        from metrolab.cli.display import show_measurement
        from metrolab.lab.folder import find_lab
        from metrolab.operations.measure import given_options, length_option, measure
        from metrolab.procedure import MeasureOptions

        cutoffs = length_option("lc", lc), length_option("ls", ls)
        options = MeasureOptions(calibration, given_options(unit, pitch, pitch_y), *cutoffs, isotropic, seed)
        measurement = measure(kind, file, plot, find_lab(lab), options)
        if as_json:
            _print_json(measurement.values)
        else:
            show_measurement(measurement.summary, measurement.values, verbose=verbose)


def main() -> None:
    prepare_streams()
    # Whatever asks this process to end is treated as Ctrl-C, so that the table stops too.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) is signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    app(prog_name="metrolab")
