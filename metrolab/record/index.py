"""Finding runs. The folders are the only index."""

from pathlib import Path

from metrolab.errors import InputError, StorageError
from metrolab.record.journal import FILE_NAME
from metrolab.record.replay import NeverBegan, Record, read_record


def _folders(runs: Path) -> list[Path]:
    return sorted(path.parent for path in runs.glob(f"*/{FILE_NAME}"))


def all_runs(runs: Path) -> tuple[list[Record], list[str]]:
    """The runs, oldest first, and what is wrong with any that cannot be read."""
    records, problems = [], []
    for folder in _folders(runs):
        try:
            records.append(read_record(folder))
        except NeverBegan:
            continue
        except StorageError as error:
            problems.append(str(error))
    return sorted(records, key=lambda record: record.filed), problems


def find_run(runs: Path, name: str) -> Record:
    """A run by its id, a unique prefix of one or its last part, `last`, or its folder."""
    if name == "last":
        records, problems = all_runs(runs)
        if problems:
            raise InputError(f"cannot tell which run is the last; name one. {problems[0]}")
        if not records:
            raise InputError(f"there are no runs in {runs}.")
        return records[-1]
    for folder in (runs / name, Path(name), runs.parent / name):
        if (folder / FILE_NAME).is_file():
            return read_record(folder.resolve())
    found = [
        folder
        for folder in _folders(runs)
        if folder.name.startswith(name) or folder.name.endswith(f"-{name}")
    ]
    if not found:
        raise InputError(f"no run '{name}' in {runs}; `metrolab runs` lists them.")
    if len(found) > 1:
        some = ", ".join(folder.name for folder in found[:3])
        raise InputError(
            f"'{name}' fits {len(found)} runs ({some}{', …' if found[3:] else ''}); give more of it."
        )
    return read_record(found[0])
