"""What a form shows beside a field of a job."""

from pydantic import Field
from pydantic.fields import FieldInfo


def about(title: str, description: str | None = None, *, usual: bool = False) -> FieldInfo:
    """Gives a field its title and help. A form folds an optional field away unless it is `usual`."""
    field: FieldInfo = Field(
        title=title, description=description, json_schema_extra={"usual": True} if usual else None
    )
    return field
