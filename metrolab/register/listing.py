"""Lists the register, with what is due."""

from datetime import date, datetime
from typing import Literal, TypedDict, cast

from metrolab.errors import InputError
from metrolab.files.yamlfile import Document, read_yaml
from metrolab.lab.folder import Lab
from metrolab.lab.standards import Standard
from metrolab.register.store import Register

State = Literal["no date", "overdue", "due", "valid", "unreadable"]  # no message


class Listed(TypedDict):
    """One entry, with only what every standard has. Its method's own values are checked by the job that uses it."""

    format: int | None
    id: str
    kind: str | None
    name: str | None
    maker: str | None
    model: str | None
    serial: str | None
    certificate: str | None
    issuer: str | None
    valid_from: str | None
    valid_until: str | None
    simulated: bool | None
    uncertainty: str | None
    days_left: int | None
    state: State
    problem: str | None


def _state(days_left: int | None, within_days: int) -> State:
    if days_left is None:
        return "no date"  # no message
    if days_left < 0:
        return "overdue"
    return "due" if days_left <= within_days else "valid"


def _with_all_keys(**known: object) -> Listed:
    return cast(Listed, dict.fromkeys(Listed.__annotations__) | known)


def _listed(document: Document, today: date, within_days: int) -> Listed:
    common = {key: value for key, value in document.data.items() if key in Standard.model_fields}
    stated = common.pop("uncertainty", None)
    standard = document.validate(Standard, common)
    days_left = None if standard.valid_until is None else (standard.valid_until - today).days
    figures = [f"{key} = {value}" for key, value in stated.items()] if isinstance(stated, dict) else []
    return _with_all_keys(
        **standard.plain() | {"id": standard.id or document.path.stem},
        uncertainty=", ".join(figures) or None,
        days_left=days_left,
        state=_state(days_left, within_days),
    )


def standards_of(lab: Lab, within_days: int = 60) -> list[Listed]:
    """Gives every entry, the most urgent first. One that cannot be read does not hide the rest."""
    entries, today = [], datetime.now().astimezone().date()
    for path in Register(lab).files():
        try:
            entries.append(read_yaml(path, lambda document: _listed(document, today, within_days)))
        except InputError as error:
            entries.append(_with_all_keys(id=path.stem, state="unreadable", problem=str(error)))
    return sorted(
        entries,
        key=lambda entry: (entry["problem"] is None, entry["days_left"] is None, entry["days_left"] or 0),
    )
