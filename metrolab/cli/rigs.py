"""The commands for setting up a rig, real or simulated."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from metrolab.cli.common import (
    FAILED,
    JsonOption,
    LabOption,
    RigArgument,
    SeedOption,
    VerboseOption,
    commands,
    plain_errors,
    print_json,
)
from metrolab.cli.console import print_note
from metrolab.errors import InputError
from metrolab.messages import Message

app = commands()


sim = commands(help="Simulated benches.")


@app.command()
def ports(lab: LabOption = None, as_json: JsonOption = False, verbose: VerboseOption = False) -> None:
    """List this PC's serial ports and local VISA resources."""
    with plain_errors(as_json, verbose):
        from metrolab.cli.display import show_ports
        from metrolab.rigs.ports import list_ports

        (print_json if as_json else show_ports)(list_ports())


@app.command()
def check(
    rig: RigArgument,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Identify and read each instrument of a rig. Nothing moves."""
    with plain_errors(as_json, verbose):
        from metrolab.cli.display import show_checked
        from metrolab.lab.folder import find_lab
        from metrolab.rigs.check import check_rig

        instruments = []
        for found in check_rig(rig, find_lab(lab)):
            instruments.append(found)
            if not as_json:
                show_checked(found)
        ok = all(found["ok"] for found in instruments)
        if as_json:
            print_json({"rig": rig, "ok": ok, "instruments": instruments})
        raise typer.Exit(0 if ok else FAILED)


@sim.command()
def serve(
    rig: RigArgument,
    job: Annotated[str | None, typer.Option(help="The job that the bench is to suit.")] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The first port; by default any that is free.")
    ] = 0,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the rig file here.")] = None,
    seed: SeedOption = None,
    lab: LabOption = None,
    as_json: JsonOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Serve a simulated bench on loopback ports, and print a rig file for it."""
    with plain_errors(as_json, verbose):
        from metrolab.files.writing import write_file
        from metrolab.files.yamlfile import yaml_text
        from metrolab.lab.folder import find_lab
        from metrolab.rigs.serving import serve_rig

        place = find_lab(lab)
        with serve_rig(rig, place, place.find("job", job, Path()) if job else None, seed, port) as served:
            if output is not None:
                if output.exists() and b"simulated: true" not in output.read_bytes():
                    raise InputError(
                        Message(
                            "cli.would_overwrite_rig",
                            "{path}: exists, and is not a simulated rig; name another file.",
                            path=output,
                        )
                    )
                write_file(output, yaml_text(served.rig).encode("utf-8"))
            with suppress(KeyboardInterrupt):
                print_json(served.rig) if as_json else print(yaml_text(served.rig), end="", flush=True)
                for line in (*served.advice, Message("cli.serving", "Serving. Stop it with Ctrl-C.")):
                    print_note(line)
                while True:
                    time.sleep(0.5)
