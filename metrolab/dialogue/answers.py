"""The answers that were given for a queued job, kept by the key of each question and never by its wording."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from metrolab.messages import plain

# The core's own question as format 1 had it, which kept each answer under the English of its question.
_INSPECTION = re.compile(r"Inspect the .*\nPress Enter if so, or type what you found\.")


@dataclass(frozen=True)
class Answers:
    """They were given by somebody who has also said that all is ready, and has gone home."""

    given: datetime
    by: str
    by_key: Mapping[str, str]
    # From format 1: those whose question nobody has given a key, as with a plug-in's.
    by_question: Mapping[str, str] = field(default_factory=dict)

    def migrated(self, format_1_questions: Mapping[str, str]) -> "Answers":
        """Gives keys to answers of format 1. `format_1_questions` has the key for a phrase of each question."""
        by_key, by_question = dict(self.by_key), {}
        for question, answer in self.by_question.items():
            keys = [key for phrase, key in format_1_questions.items() if phrase in question]
            key = "inspection/inspection" if _INSPECTION.fullmatch(question) else next(iter(keys), None)
            if key is None:
                by_question[question] = answer
            else:
                by_key[key] = answer
        return replace(self, by_key=by_key, by_question=by_question)

    def find(self, key: str, question: str) -> tuple[str, str] | None:
        """Gives the name under which a question's answer is kept, and that answer."""
        if key in self.by_key:
            return key, self.by_key[key]
        text = plain(question)
        return (text, self.by_question[text]) if text in self.by_question else None
