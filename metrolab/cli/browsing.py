"""The command that opens the lab in a browser."""

import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from metrolab.cli.common import JsonOption, LabOption, VerboseOption, commands, plain_errors, print_json
from metrolab.cli.console import print_line
from metrolab.messages import Message

app = commands()


def _has_a_screen() -> bool:
    has_desktop = sys.platform != "linux" or bool(
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    )
    return has_desktop and sys.stdout is not None and sys.stdout.isatty()


@app.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any that is free.")] = 8750,
    host: Annotated[str, typer.Option(help="This PC's address on the network, for a tablet.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the page, if there is a screen.")] = True,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Open the lab in a browser. Ctrl-C ends it, and stops its runs."""
    with plain_errors(as_json, verbose):
        import webbrowser

        from metrolab.lab.folder import find_lab
        from metrolab.web.server import Serving

        place = find_lab(lab)
        place.settings()
        serving = Serving(place, host, port)
        if as_json:
            print_json({"url": serving.url, "token": serving.token})
        else:
            print_line(
                Message(
                    "cli.open_page",
                    "Open {url}\nWhoever has this address can move the rigs. Ctrl-C ends it.",
                    url=serving.url,
                )
            )
        if browser and _has_a_screen():
            webbrowser.open(serving.url)
        with suppress(KeyboardInterrupt):
            serving.serve_until_stopped()
