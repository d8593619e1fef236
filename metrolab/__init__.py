"""Bench software for a dimensional calibration lab."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = [
    "Input",
    "InputError",
    "InstrumentError",
    "MetrolabError",
    "MonteCarlo",
    "Position",
    "monte_carlo",
    "open_rig",
    "read_result",
    "resume_run",
    "run_job",
]

if TYPE_CHECKING:
    from metrolab.api import (
        Input,
        InputError,
        InstrumentError,
        MetrolabError,
        MonteCarlo,
        Position,
        monte_carlo,
        open_rig,
        read_result,
        resume_run,
        run_job,
    )


def __getattr__(name: str) -> Any:
    # On first use, so that the command line starts quickly.
    if name not in __all__:
        raise AttributeError(f"module 'metrolab' has no attribute '{name}'")
    return getattr(import_module("metrolab.api"), name)
