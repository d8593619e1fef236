"""The command that measures one file."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from metrolab.cli.common import (
    JsonOption,
    LabOption,
    VerboseOption,
    commands,
    plain_errors,
    print_json,
)
from metrolab.cli.language import terminal_language
from metrolab.messages.translating import speaking

app = commands()


class _MeasureCommand(TyperCommand):
    """Looks for the kinds that methods add only when its help is shown, since the search takes time."""

    def get_help(self, ctx: Any) -> str:
        from metrolab import plugins

        if added := plugins.installed("measure"):
            self.epilog = f"Further kinds, from the installed methods: {', '.join(added)}."  # no message
        return super().get_help(ctx)


@app.command(cls=_MeasureCommand)
def measure(
    kind: Annotated[
        str,
        typer.Argument(
            help="In a picture: dots, corners, pitch. In a height map: surface, flatness, pitch, roughness, "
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
    with plain_errors(as_json, verbose):
        from metrolab.cli.display import show_measurement
        from metrolab.lab.folder import find_lab
        from metrolab.measure.measuring import given_options, length_option, measure
        from metrolab.procedure import MeasureOptions

        given = {"lc": lc, "ls": ls}
        lengths = {name: um for name, text in given.items() if (um := length_option(name, text))}
        switches = ["isotropic"] if isotropic else []
        options = MeasureOptions(calibration, given_options(unit, pitch, pitch_y), seed, lengths, switches)
        with speaking(terminal_language()):
            measurement = measure(kind, file, plot, find_lab(lab), options)
        if as_json:
            print_json(measurement.values)
        else:
            show_measurement(measurement.summary, measurement.values, verbose=verbose)
