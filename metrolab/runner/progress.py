"""Counts the steps, and estimates the time left from those already taken."""

from metrolab.dialogue.prompts import Operator, Progress


class StepCounter:
    def __init__(self, steps: int, operator: Operator) -> None:
        self.done = 0
        self.part = ""
        self._steps = steps
        self._operator = operator
        self._timed = 0
        self._seconds = 0.0

    def took(self, seconds: float) -> None:
        self._timed += 1
        self._seconds += seconds

    def show(
        self, stage: str, title: str, waiting_seconds: float | None = None, ahead: tuple[str, ...] = ()
    ) -> None:
        left = self._seconds / self._timed * (self._steps - self.done) if self._timed else None
        self._operator.progress(
            Progress(self.done + 1, self._steps, stage, title, left, waiting_seconds, self.part, ahead)
        )
