"""What a form shows beside a field of a job."""

from typing import Any

from pydantic import Field


def about(title: str, description: str | None = None, *, usual: bool = False) -> Any:
    """For a field's `Annotated`. A form folds an optional field away unless it is `usual`."""
    return Field(title=title, description=description, json_schema_extra={"usual": True} if usual else None)
