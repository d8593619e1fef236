"""The operator at a terminal. Everything here goes to standard error."""

import sys
import time

from rich.console import Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from metrolab.cli.console import console, shown
from metrolab.dialogue.prompts import NoAnswer, Progress, Prompt
from metrolab.messages import Message, verbatim
from metrolab.units.quantities import symbol

_REDRAW_S = 0.1


def _duration(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"


def _headline(progress: Progress) -> str:
    text = Message(
        "cli.step",
        "Step {step} of {steps} · {stage}: {title}",
        step=progress.step,
        steps=progress.steps,
        stage=progress.stage,
        title=progress.title,
    )
    if progress.waiting_seconds is None:
        return shown(text)
    return shown(
        Message(
            "cli.step_waits", "{step}, {time} to wait", step=text, time=_duration(progress.waiting_seconds)
        )
    )


def _bar(progress: Progress) -> Table:
    left = (
        Message("cli.time_left_unknown", "time left not yet known")
        if progress.seconds_left is None
        else Message("cli.time_left", "about {time} left", time=_duration(progress.seconds_left))
    )
    line = Table.grid(padding=(0, 1))
    line.add_row(
        ProgressBar(progress.steps, progress.step - 1, width=40),
        f"{(progress.step - 1) / progress.steps:4.0%}",
        shown(left),
    )
    return line


def _cue(prompt: Prompt) -> str:
    if prompt.kind == "confirm":
        return Message("cli.press_enter", "Press Enter when done: ")
    default = (
        " " + Message("cli.default_answer", "(Enter: {answer})", answer=prompt.default)
        if prompt.default
        else ""
    )
    if prompt.kind == "yes_no":
        return Message("cli.yes_or_no", "y or n{default}: ", default=default)
    words = {"arcsec": Message("cli.cue_arcsec", "arcsec"), "deg": Message("cli.cue_angle", "angle")}
    unit = words.get(prompt.unit or "") or symbol(prompt.unit or "1").strip()
    return unit + default + "> "


class TerminalOperator:
    def __init__(self, *, verbose: bool = False, asks: bool = True) -> None:
        self.attended = asks and sys.stdin is not None and sys.stdin.isatty()
        self._verbose, self._asks = verbose, asks
        self._console = console(stderr=True)
        self._live: Live | None = None
        self._progress: Progress | None = None
        self._headed: tuple[int, str] | None = None
        self._drawn_at = 0.0
        self._told_of_back = False

    def progress(self, progress: Progress) -> None:
        before, self._progress = self._progress, progress
        waits = progress.waiting_seconds is not None
        new_step = before is None or (before.step, before.waiting_seconds is not None) != (
            progress.step,
            waits,
        )
        new_stage = before is None or before.stage != progress.stage
        live = self._console.is_terminal and not self._console.is_dumb_terminal
        if new_stage or (new_step and (self._verbose or (waits and not live))):
            self._console.print(_headline(progress), style="dim")
        if live and (new_step or time.monotonic() - self._drawn_at > _REDRAW_S):
            if self._live is None:
                self._live = Live(
                    console=self._console, transient=True, auto_refresh=False, redirect_stdout=False
                )
                self._live.start()
            self._live.update(Group(Text(_headline(progress), "bold"), _bar(progress)), refresh=True)
            self._drawn_at = time.monotonic()

    def tell(self, text: str, *, warning: bool = False) -> None:
        self._console.print(("! " if warning else "") + shown(text), style="yellow" if warning else None)

    def complain(self, text: str) -> None:
        """Shows why the last answer was not taken."""
        self.tell(text, warning=True)

    def instruct(self, prompt: Prompt) -> None:
        # Only for a person, or for a log that is asked to show every step.
        if self._asks or self._verbose:
            self._show(prompt)

    def _show(self, prompt: Prompt) -> None:
        self.close()
        progress = self._progress
        if progress is not None and self._headed != (progress.step, progress.title):
            self._headed = progress.step, progress.title
            self._console.print(Group("", Text(_headline(progress), "bold"), _bar(progress)))
        if prompt.topic == "read" and prompt.about["role"] != "environment" and not self._told_of_back:
            self._told_of_back = True
            advice = Message("cli.type_back", "To correct a reading, type 'back' at the next question.")
            self._console.print(shown(advice), style="dim")
        self._console.print(shown(prompt.text))

    def ask(self, prompt: Prompt) -> str:
        self._show(prompt)
        self._console.print(shown(_cue(prompt)), style="bold cyan", end="")  # no message
        line = sys.stdin.readline() if sys.stdin is not None else ""
        if not (line and self.attended):
            self._console.print(shown(verbatim(line.strip())))
        if not line:
            raise NoAnswer(prompt)
        return line

    def close(self) -> None:
        """Takes the progress bar off the screen."""
        if self._live is not None:
            self._live.stop()
            self._live = None


class NightOperator(TerminalOperator):
    """It shows what goes on, but never waits for an answer."""

    def ask(self, prompt: Prompt) -> str:
        raise NoAnswer(prompt)
