"""The `metrolab` command. Each command imports what it needs, so that --help stays quick."""

from typing import Annotated

import typer

import metrolab
from metrolab.cli import auditing, browsing, calibrating, measuring, queue, records, rigs
from metrolab.cli.common import commands
from metrolab.cli.console import prepare_streams
from metrolab.cli.usage import TopCommand
from metrolab.signals import heed_endings

app = commands(cls=TopCommand)
for group in (calibrating.app, browsing.app, records.app, auditing.app, measuring.app, rigs.app):
    app.add_typer(group)
app.add_typer(queue.app, name="queue")
app.add_typer(rigs.sim, name="sim")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"metrolab {metrolab.__version__}")  # no message
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Bench software for a dimensional calibration lab. Try: metrolab demo"""


def main() -> None:
    prepare_streams()
    heed_endings()
    app(prog_name="metrolab")
