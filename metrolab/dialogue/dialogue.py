"""Asks until an answer is usable, and notes every answer with who gave it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, TypeVar

from metrolab.dialogue.prompts import Operator, Prompt, SimulatedHands
from metrolab.errors import Stopped
from metrolab.messages import Message
from metrolab.units.numbers import normalise
from metrolab.units.quantities import parse_quantity

T = TypeVar("T")

_YES = ("y", "yes", "j", "ja", "是")
_NO = ("n", "no", "nein", "否")


class GoBack(Exception):
    """The operator wants to take the last reading again."""


def _confirmation(text: str) -> None:
    if normalise(text) not in ("", "ok", "done", *_YES):
        raise ValueError(Message("dialogue.press_enter", "press Enter when it is done, or Ctrl-C to stop"))


def _yes_or_no(text: str) -> bool:
    if normalise(text) not in _YES + _NO:
        raise ValueError(Message("dialogue.yes_or_no", "answer y or n"))
    return normalise(text) in _YES


@dataclass(frozen=True)
class Answers:
    """Given for a queued job, by someone who has also said that all is ready, and has gone home."""

    given: datetime
    by_question: dict[str, str]
    by: str


@dataclass
class Dialogue:
    operator: Operator
    name: str
    # The operator has stated beforehand that set-up, inspection and soak are done.
    yes: bool = False
    answers: Answers | None = None
    hands: SimulatedHands | None = None
    on_answer: Callable[[dict[str, Any]], None] | None = None
    may_go_back: bool = False
    # The readings typed since the runner last cleared this.
    typed: list[str] = field(default_factory=list)

    def confirm(self, prompt: Prompt) -> None:
        self.ask(replace(prompt, kind="confirm"), _confirmation)
        if self.hands is not None:
            self.hands.act(prompt)

    def instruct(self, prompt: Prompt) -> None:
        """Asks for work whose end shows itself, in a reading."""
        self.operator.instruct(prompt)
        if self.hands is not None:
            self.hands.act(prompt)

    def yes_or_no(self, prompt: Prompt) -> bool:
        return self.ask(replace(prompt, kind="yes_no"), _yes_or_no)

    def keep(self, doubt: str) -> bool:
        """Questions an odd reading."""
        return self.yes_or_no(
            Prompt(
                "doubt",
                Message("dialogue.keep_anyway", "{doubt} Keep it all the same?", doubt=doubt),
                default="no",
            )
        )

    def quantity(self, prompt: Prompt, unit: str, between: tuple[float, float] | None = None) -> float:
        """A typed value in `unit`, which may be left off."""

        def parse(text: str) -> float:
            if not text:
                raise ValueError(Message("dialogue.type_the_value", "type the value"))
            value = parse_quantity(text, unit, implied=unit)
            if between and not between[0] <= value <= between[1]:
                raise ValueError(
                    Message(
                        "dialogue.out_of_range",
                        "'{text}' is not between {low:g} and {high:g} {unit}",
                        text=text,
                        low=between[0],
                        high=between[1],
                        unit=unit,
                    )
                )
            self.typed.append(text)
            return value

        return self.ask(replace(prompt, kind="quantity", unit=unit), parse)

    def ask(self, prompt: Prompt, parse: Callable[[str], T]) -> T:
        """Asks until `parse` raises no ValueError."""
        while True:
            text, source = self._answer(prompt)
            if self.on_answer is not None:
                by = "simulated operator" if source == "simulated" else self.name
                if source == "answered beforehand" and self.answers is not None:
                    by = self.answers.by
                self.on_answer(
                    {"topic": prompt.topic, "prompt": prompt.text, "answer": text, "by": by, "how": source}
                )
            try:
                if normalise(text) != "back":
                    return parse(text or prompt.default or "")
                if self.may_go_back:
                    raise GoBack
                raise ValueError(
                    Message("dialogue.nothing_to_go_back_to", "there is no reading to go back to here")
                )
            except ValueError as error:
                if source != "typed":
                    raise Stopped(
                        Message(
                            "dialogue.unusable_answer",
                            '"{question}" was answered with something unusable: {cause}.',
                            question=prompt.text,
                            cause=error,
                        )
                    ) from None
                self.operator.tell(
                    Message("dialogue.not_taken", "Not taken: {cause}.", cause=error), warning=True
                )

    def _answer(self, prompt: Prompt) -> tuple[str, str]:
        if self.answers is not None and prompt.text in self.answers.by_question:
            return self.answers.by_question[prompt.text], "answered beforehand"
        if (self.yes or self.answers is not None) and prompt.beforehand is not None:
            return prompt.beforehand, "stated beforehand"
        if self.hands is not None:
            if self.yes or not self.operator.attended:
                return self.hands.answer(prompt), "simulated"
            if prompt.topic == "read":
                # A person cannot look at a simulated display.
                prompt = replace(
                    prompt,
                    text=Message(
                        "dialogue.simulated_display",
                        "{question} (It shows {shown}.)",
                        question=prompt.text,
                        shown=self.hands.answer(prompt),
                    ),
                )
        # A console in the wrong code page yields lone surrogates, which could not be stored.
        return self.operator.ask(prompt).strip().encode("utf-8", "replace").decode(), "typed"
