"""The operator in a browser. The run's thread waits here, however often the page is closed."""

import secrets
import threading
import time
from dataclasses import dataclass

from metrolab.dialogue.controls import HEED_EVERY_S, Controls
from metrolab.dialogue.prompts import Progress, Prompt
from metrolab.errors import InputError
from metrolab.instruments.rig import Rig
from metrolab.messages import Message

_LOOK_EVERY_S = 0.25
# For how long after a page was last served the instruments are read for it.
_WATCHED_S = 2.0


class TooLate(InputError):
    """What a page asks for belongs to a moment that has passed."""


@dataclass
class Question:
    id: str
    prompt: Prompt
    # Why the last answer to it was not taken.
    complaint: str | None


class BrowserOperator:
    attended = True

    def __init__(self, controls: Controls, pace_s: float) -> None:
        self.question: Question | None = None
        self.rig: Rig | None = None
        self.watched_at = -_WATCHED_S
        self._controls, self._pace_s = controls, pace_s
        self._lock, self._answered, self._answer = threading.Lock(), threading.Event(), ""
        self._complaint: str | None = None
        self._step = 0

    def ask(self, prompt: Prompt) -> str:
        self._answered.clear()
        self.question, self._complaint = Question(secrets.token_hex(8), prompt, self._complaint), None
        due = 0.0
        try:
            while not self._answered.wait(HEED_EVERY_S):
                self._controls.heed_stop()
                self._controls.heed_retake()
                now = time.monotonic()
                if (
                    self.rig is not None
                    and due < now < self.watched_at + _WATCHED_S
                    and prompt.topic != "read"
                ):
                    self.rig.look()
                    due = time.monotonic() + _LOOK_EVERY_S
        finally:
            with self._lock:
                self.question = None
        return self._answer

    def answer(self, question: str, text: str) -> None:
        """Answers a question from the server's thread. Of two tabs, only the first is heard."""
        with self._lock:
            if self.question is None or self.question.id != question:
                raise TooLate(Message("web.already_answered", "That question has been answered already."))
            self.question, self._answer = None, text
            self._answered.set()

    def instruct(self, prompt: Prompt) -> None:
        """The relay shows it."""

    def tell(self, text: str, *, warning: bool = False) -> None:
        """The relay shows it."""

    def complain(self, text: str) -> None:
        """Keeps the reason why an answer was not taken, to show it with the question when that is asked again."""
        self._complaint = text

    def progress(self, progress: Progress) -> None:
        is_new, self._step = progress.step != self._step, progress.step
        if is_new and self.rig is not None and not self.rig.clock.is_real:
            # On a virtual clock, a run would be over before anyone could watch it.
            time.sleep(self._pace_s)
