"""How a message names a place in a file.

The file's path is always an argument named `path`, so that a program can find it without reading the text.
"""

from pathlib import Path

from metrolab.messages import Message, combined


def line_name(line: int | str) -> Message:
    """Gives the likes of "line 3"."""
    return Message("files.line", "line {line}", line=line)


def column_name(column: str) -> Message:
    """Gives the likes of "column B"."""
    return Message("files.column", "column {column}", column=column)


def in_file(path: Path, line: int | None = None) -> Message:
    """Gives the start of a message about a file, or about one of its lines."""
    if line is None:
        return combined("{path}", path=path)
    return combined("{path}, {line}", path=path, line=line_name(line))


def in_column(row: str, name: str) -> Message:
    """Adds the name of a column to the place of a row."""
    return Message("files.in_column", "{row}, column '{name}'", row=row, name=name)
