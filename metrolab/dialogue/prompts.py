"""What is said to the operator, as data, so that any face can show it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from metrolab.errors import Stopped
from metrolab.messages import Message, first_line


@dataclass(frozen=True)
class Prompt:
    """A question or an instruction for the operator.

    `topic` is a fixed word for what it is about. A simulated operator and a drawing go by that and by `about`, never
    by the `text`. A step of the set-up that asks twice on one topic gives each question a `name`, under which a queue
    keeps its answer.
    """

    topic: str
    text: str
    kind: Literal["confirm", "yes_no", "text", "quantity"] = "confirm"
    unit: str | None = None
    # What an empty answer means.
    default: str | None = None
    # What `--yes` states for it. Never set for a reading, or for work that has to be done now.
    beforehand: str | None = None
    # The same request for a simulated operator, who cannot read.
    about: Mapping[str, Any] = field(default_factory=dict)
    name: str | None = None


@dataclass(frozen=True)
class Progress:
    step: int
    steps: int
    stage: str
    title: str
    seconds_left: float | None = None
    # What is left of a soak or another long wait.
    waiting_seconds: float | None = None
    part: str = ""
    # The titles of the next few steps, where they are known.
    ahead: tuple[str, ...] = ()


class Operator(Protocol):
    @property
    def attended(self) -> bool:
        """Whether a person is watching."""

    def ask(self, prompt: Prompt) -> str:
        """The answer as it was typed. Raises NoAnswer if nobody can give one."""

    def instruct(self, prompt: Prompt) -> None:
        """Shows what to do, and waits for no answer."""

    def tell(self, text: str, *, warning: bool = False) -> None: ...

    def complain(self, text: str) -> None:
        """Says why the last answer was not taken. The same question follows."""

    def progress(self, progress: Progress) -> None: ...


class SimulatedHands(Protocol):
    """The operator that a simulated bench brings with it."""

    def answer(self, prompt: Prompt) -> str: ...

    def act(self, prompt: Prompt) -> None:
        """Does on the bench what the prompt asked for, whoever confirmed it."""


class NoAnswer(Stopped):
    def __init__(self, prompt: Prompt) -> None:
        advice = (
            Message("dialogue.state_beforehand", "state it beforehand with --yes")
            if prompt.beforehand is not None
            else Message("dialogue.needs_person", "it needs a person")
        )
        super().__init__(
            Message(
                "dialogue.no_answer",
                'nobody answered "{question}"; {advice}.',
                question=first_line(prompt.text),
                advice=advice,
            )
        )


class Unattended:
    """The face for a run that nobody watches."""

    attended = False

    def ask(self, prompt: Prompt) -> str:
        raise NoAnswer(prompt)

    def instruct(self, prompt: Prompt) -> None:
        pass

    def tell(self, text: str, *, warning: bool = False) -> None:
        pass

    def complain(self, text: str) -> None:
        pass

    def progress(self, progress: Progress) -> None:
        pass
