"""What a form shows beside a field of a job."""

from pydantic import Field
from pydantic.fields import FieldInfo


def about(title: str, description: str | None = None, *, usual: bool = False) -> FieldInfo:
    """Labels a field for the browser's form: `stops: Annotated[Whole, about("Stops", "In one turn.")] = 12`.

    Args:
        title: The label beside the field. A `Message` is translated.
        description: A sentence of help, which is shown with the field.
        usual: Shows a field that has a default at once. Other such fields are folded away.
    """
    field: FieldInfo = Field(
        title=title, description=description, json_schema_extra={"usual": True} if usual else None
    )
    return field
