"""Instruments whose own software saves files: waiting for a new one, or asking the operator which it is."""

from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import Field

from metrolab.extend import In, InputError, InstrumentError, Message, Model, Prompt, Station
from metrolab.extend.messages import joined, system_cause, without_stop

T = TypeVar("T")
# A file's size, and when it was last written.
Stamp = tuple[int, int]

EXPOSURE_SET_ELSEWHERE = "as the other software set it"  # no message: it is stored and compared
_POLL_S = 0.1


class Repeated(InputError):
    """A file that is whole, but holds an earlier measurement."""


class FolderOptions(Model):
    # How long to wait for the operator to save a file.
    wait: Annotated[float, Field(gt=0), In("s")] = 1800.0
    # A file is finished once it has not changed for this long, and can be read whole.
    quiet: Annotated[float, Field(gt=0, le=600), In("s")] = 1.0
    # Finished files that cannot be read are put up with for this long, since software may pause.
    patience: Annotated[float, Field(gt=0), In("s")] = 30.0


class WatchedFolder:
    def __init__(self, options: FolderOptions, station: Station, suffixes: Collection[str]) -> None:
        assert station.address is not None
        self._options, self._station, self._suffixes = options, station, suffixes
        self.folder = (
            station.simulated if isinstance(station.simulated, Path) else station.beside(station.address)
        )
        self.name = station.name
        self._stamps()

    def _stamps(self) -> dict[Path, Stamp]:
        stamps = {}
        try:
            paths = [path for path in self.folder.iterdir() if path.suffix.lower() in self._suffixes]
        except OSError as error:
            raise InstrumentError(
                Message(
                    "saved.folder_unreadable",
                    "{name}: the folder {folder} cannot be read: {cause}.",
                    name=self.name,
                    folder=self.folder,
                    cause=system_cause(error),
                )
            ) from error
        for path in paths:
            # It may have been renamed this very moment.
            with suppress(OSError):
                if not path.name.startswith((".", "~")):
                    stamps[path] = (found := path.stat()).st_size, found.st_mtime_ns
        return stamps

    def next_file(self, request: str, read: Callable[[Path], T]) -> tuple[Path, T]:
        """Asks the operator to save a file. Gives the first one that is then written, and what `read` makes of it."""
        clock, options, before = self._station.clock, self._options, self._stamps()
        self._station.dialogue.instruct(
            Prompt(
                "save",
                Message("saved.save_into", "{request} into {folder}.", request=request, folder=self.folder),
                about={"role": self._station.role},
            )
        )
        deadline, seen = clock.monotonic() + options.wait, dict[Path, tuple[Stamp, float]]()
        while clock.monotonic() <= deadline:
            new = {path: stamp for path, stamp in self._stamps().items() if before.get(path) != stamp}
            for path, stamp in sorted(new.items(), key=lambda item: item[1][1]):
                if path not in seen or seen[path][0] != stamp:
                    seen[path] = stamp, clock.monotonic()
                if (still := clock.monotonic() - seen[path][1]) < options.quiet:
                    break
                try:
                    return path, read(path)
                except InputError as error:
                    if still < options.patience and not isinstance(error, Repeated):
                        break
                    again = Message("saved.save_again", "Measure and save again.")
                    self._station.dialogue.operator.tell(joined(" ", [error, again]), warning=True)
                    before[path] = stamp
            clock.sleep(_POLL_S)
        raise InstrumentError(
            Message(
                "saved.no_new_file",
                "{name}: no new file came within {seconds:g} s.",
                name=self.name,
                seconds=options.wait,
            )
        )


def chosen_file(station: Station, request: str, read: Callable[[Path], T]) -> tuple[Path, T]:
    """Asks the operator for the path of a file. Gives it, and what `read` makes of the file."""

    def parse(text: str) -> tuple[Path, T]:
        if not text:
            raise ValueError(Message("saved.nothing_typed", "type the value"))
        # Windows puts quotes round a path that is copied or dropped; macOS marks each space.
        path = Path(text.strip("\"'").replace("\\ ", " "))
        try:
            return path, read(path)
        except InputError as error:
            raise ValueError(without_stop(str(error))) from None

    prompt = Prompt(
        "file",
        Message("saved.type_file", "{request}, and type or drop its file here.", request=request),
        "text",
        about={"role": station.role},
    )
    return station.dialogue.ask(prompt, parse)
