"""Asks until an answer is usable, and notes every answer with who gave it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from metrolab.dialogue.answers import Answers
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


How = Literal["typed", "simulated", "stated beforehand", "answered beforehand"]  # no message


@dataclass(frozen=True)
class Answer:
    """One answer as it was given, whether or not it could be used."""

    key: str
    prompt: Prompt
    text: str
    by: str
    how: How


@dataclass
class Dialogue:
    """The way in which a procedure or a driver speaks with the operator, at a terminal or in a browser."""

    operator: Operator
    name: str
    # The operator has stated beforehand that set-up, inspection and soak are done.
    yes: bool = False
    answers: Answers | None = None
    hands: SimulatedHands | None = None
    on_answer: Callable[[Answer], None] | None = None
    may_go_back: bool = False
    # The readings typed since the runner last cleared this.
    typed: list[str] = field(default_factory=list)
    # The names of the stored `answers` that a question has taken.
    used: set[str] = field(default_factory=set)
    # The step that is under way, and how often it has asked under each key.
    _step: str = ""
    _asked: Counter[str] = field(default_factory=Counter)

    def begin_step(self, key: str) -> None:
        """Tells it which step the next questions belong to."""
        self._step, self._asked = key, Counter()

    def confirm(self, prompt: Prompt) -> None:
        """Asks for something to be done, and waits until the operator says that it is."""
        self.ask(replace(prompt, kind="confirm"), _confirmation)
        if self.hands is not None:
            self.hands.act(prompt)

    def instruct(self, prompt: Prompt) -> None:
        """Asks for work whose end shows itself, in a reading."""
        self.operator.instruct(prompt)
        if self.hands is not None:
            self.hands.act(prompt)

    def yes_or_no(self, prompt: Prompt) -> bool:
        """Asks a question, and gives True for yes."""
        return self.ask(replace(prompt, kind="yes_no"), _yes_or_no)

    def keep(self, doubt: str) -> bool:
        """Says what is odd about a reading, and asks whether to keep it."""
        return self.yes_or_no(
            Prompt(
                "doubt",
                Message("dialogue.keep_anyway", "{doubt} Keep it all the same?", doubt=doubt),
                default="no",
            )
        )

    def quantity(self, prompt: Prompt, unit: str, between: tuple[float, float] | None = None) -> float:
        """Asks for a value, and gives it in `unit`. The operator may leave that unit off, or type another."""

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
        key = self._key_of(prompt)
        while True:
            text, how = self._answer(key, prompt)
            if self.on_answer is not None:
                self.on_answer(Answer(key, prompt, text, self._who(how), how))
            try:
                if normalise(text) != "back":
                    return parse(text or prompt.default or "")
                if self.may_go_back:
                    raise GoBack
                raise ValueError(
                    Message("dialogue.nothing_to_go_back_to", "there is no reading to go back to here")
                )
            except ValueError as error:
                if how != "typed":
                    raise Stopped(
                        Message(
                            "dialogue.unusable_answer",
                            '"{question}" was answered with something unusable: {cause}.',
                            question=prompt.text,
                            cause=error,
                        )
                    ) from None
                self.operator.complain(Message("dialogue.not_taken", "Not taken: {cause}.", cause=error))

    def _key_of(self, prompt: Prompt) -> str:
        key = f"{self._step}/{prompt.name or prompt.topic}"
        self._asked[key] += 1
        return key if self._asked[key] == 1 else f"{key}/{self._asked[key]}"

    def _who(self, how: How) -> str:
        if how == "simulated":
            return "simulated operator"  # no message
        return self.answers.by if self.answers and how == "answered beforehand" else self.name  # no message

    def _answer(self, key: str, prompt: Prompt) -> tuple[str, How]:
        if self.answers is not None and (found := self.answers.find(key, prompt.text)):
            self.used.add(found[0])
            return found[1], "answered beforehand"  # no message
        if (self.yes or self.answers is not None) and prompt.beforehand is not None:
            return prompt.beforehand, "stated beforehand"  # no message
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
