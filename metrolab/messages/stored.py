"""How stored data keeps the ids of its messages.

The data itself has the English, so it can be read without metrolab. Beside it stands a list that says, for each
message, where it is in the data, and what its id and its arguments are.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from metrolab.messages.message import Message

Place = tuple[str | int, ...]


def _described(message: Message) -> dict[str, object]:
    arguments = {
        name: {"text": value} | _described(value) if isinstance(value, Message) else value
        for name, value in message.arguments.items()
    }
    return {"id": message.id, "arguments": arguments} if arguments else {"id": message.id}


def _restored(text: str, described: Mapping[str, Any]) -> Message:
    arguments = {
        name: value if isinstance(value, str) else _restored(value["text"], value)
        for name, value in described.get("arguments", {}).items()
    }
    return Message.restored(text, described["id"], arguments)


def _found(data: object, place: Place) -> Iterator[dict[str, object]]:
    if isinstance(data, Message):
        yield {"at": place} | _described(data)
    elif isinstance(data, dict | list | tuple):
        pairs: Iterable[tuple[str | int, object]]
        pairs = (
            [(str(key), value) for key, value in data.items()] if isinstance(data, dict) else enumerate(data)
        )
        for key, value in pairs:
            if isinstance(value, Message | dict | list | tuple):
                yield from _found(value, (*place, key))


def messages_in(data: object) -> list[dict[str, object]]:
    """Lists the messages within plain JSON data, to be stored beside it."""
    return list(_found(data, ()))


def restore_messages(data: Any, listed: list[dict[str, Any]]) -> None:
    """Turns the texts of data that was just read from JSON back into messages."""
    for described in listed:
        *way, last = described["at"]
        holder = data
        for key in way:
            holder = holder[key]
        holder[last] = _restored(holder[last], described)


def to_json(data: object) -> str:
    """Writes data together with its messages, for a file that only metrolab reads."""
    return json.dumps({"data": data, "messages": messages_in(data)})


def from_json(text: str) -> Any:
    """Reads what `to_json` wrote."""
    stored = json.loads(text)
    if isinstance(stored, list):
        return stored  # from the first release, which kept no ids
    restore_messages(stored["data"], stored["messages"])
    return stored["data"]
