"""Passes a run's dialogue on to its operator, and keeps what is now shown, for whoever else watches."""

import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import TypedDict, cast

from metrolab.dialogue.prompts import Operator, Progress, Prompt
from metrolab.messages import first_line, joined

# An older value must not look live.
_FRESH_S = 3.0


class ShownMessage(TypedDict):
    text: str
    warning: bool


class ShownProgress(TypedDict):
    """A `Progress` as plain data, with the titles of the last few steps."""

    step: int
    steps: int
    stage: str
    title: str
    seconds_left: float | None
    waiting_seconds: float | None
    part: str
    ahead: Sequence[str]
    behind: Sequence[str]


class ShownDialogue(TypedDict):
    progress: ShownProgress | None
    instruction: str | None
    question: str | None
    messages: list[ShownMessage]


class Relay:
    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        self._progress: Progress | None = None
        self._behind: deque[str] = deque(maxlen=3)
        self._messages: deque[tuple[str, bool]] = deque(maxlen=4)
        self.instruction: Prompt | None = None
        self.question: Prompt | None = None
        # When the step before this one began, and this one.
        self._began = (0.0, 0.0)
        # A terminal cannot be woken from a question, so a stop is heeded as soon as it is answered.
        self.heed_stop: Callable[[], None] = lambda: None
        # By role: when it was last read, and what it gave.
        self._seen: dict[str, tuple[float, object]] = {}

    @property
    def attended(self) -> bool:
        return self._operator.attended

    def ask(self, prompt: Prompt) -> str:
        self.question = prompt
        try:
            answer = self._operator.ask(prompt)
            self.heed_stop()
            return answer
        finally:
            self.question = None

    def instruct(self, prompt: Prompt) -> None:
        # Where to save a file adds to what was to be mounted.
        before = self.instruction
        if prompt.topic == "save" and before is not None and before.topic != "save":
            text = joined("\n", [first_line(before.text), prompt.text])
            self.instruction = Prompt(before.topic, text, about=before.about)
        else:
            self.instruction = prompt
        self._operator.instruct(prompt)

    def tell(self, text: str, *, warning: bool = False) -> None:
        self._messages.append((text, warning))
        self._operator.tell(text, warning=warning)

    def complain(self, text: str) -> None:
        self._operator.complain(text)

    def progress(self, progress: Progress) -> None:
        before, self._progress, self.instruction = self._progress, progress, None
        if before is not None and (before.stage != progress.stage or before.step > progress.step):
            self._behind.clear()
        elif before is not None and before.step < progress.step:
            self._behind.append(before.title)
        if before is None or (before.step, before.title) != (progress.step, progress.title):
            self._began = self._began[1], time.monotonic()
        self._operator.progress(progress)

    def see(self, role: str, value: object) -> None:
        self._seen[role] = time.monotonic(), value

    def seen(self) -> dict[str, tuple[float, object]]:
        """Gives the fresh readings. One from before the last step is left out, since the axes have moved."""
        since = max(time.monotonic() - _FRESH_S, self._began[0])
        return {role: each for role, each in self._seen.copy().items() if each[0] >= since}

    def shown(self) -> ShownDialogue:
        """Gives what the operator now sees, as plain data. It is safe to call from another thread."""
        progress, instruction, question = self._progress, self.instruction, self.question
        behind = {"behind": list(self._behind.copy())}
        return {
            "progress": None if progress is None else cast(ShownProgress, vars(progress) | behind),
            "instruction": None if instruction is None else instruction.text,
            "question": None if question is None else question.text,
            "messages": [{"text": text, "warning": warning} for text, warning in self._messages.copy()],
        }
