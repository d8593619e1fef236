"""The files that come with a form, and the job that is made of both."""

import re
import secrets
import shutil
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

from metrolab.calibrating.prepare import prepare
from metrolab.errors import InputError
from metrolab.files.named_files import only_within
from metrolab.files.writing import write_file
from metrolab.files.yamlfile import yaml_text
from metrolab.lab.folder import Lab
from metrolab.messages import Message
from metrolab.web.form_problems import beside_the_fields
from metrolab.web.forms import FormErrors, form_of, job_from

_MOST_BYTES = 4 * 2**30
_NAME = re.compile(r'[^\x00-\x1f<>:"/\\|?*]{0,150}[^\x00-\x20<>:"/\\|?*.]')


class Uploads:
    """The files that were dropped in. They are kept until the server ends; a run has its own copies."""

    def __init__(self) -> None:
        self._scratch = TemporaryDirectory(prefix="metrolab-", ignore_cleanup_errors=True)
        self._folder, self._bytes = Path(self._scratch.name).resolve(), 0

    def close(self) -> None:
        self._scratch.cleanup()

    def count(self, size: int) -> None:
        self._bytes += size
        if self._bytes > _MOST_BYTES:
            raise InputError(
                Message(
                    "web.uploads_full",
                    "The server holds {gibibytes} GiB of uploads. Start it again.",
                    gibibytes=_MOST_BYTES // 2**30,
                )
            )

    def batch(self, batch: str) -> Path:
        if not re.fullmatch("[0-9a-f]{8,32}", batch):
            raise InputError(Message("web.no_such_batch", "That is no batch of files."))
        return self._folder / batch

    def path(self, batch: str, name: str) -> Path:
        pieces = name.split("/")
        if len(pieces) > 8 or not all(
            _NAME.fullmatch(piece) and not PureWindowsPath(piece).is_reserved() for piece in pieces
        ):
            raise InputError(
                Message(
                    "web.bad_file_name", "'{name}' cannot be the name of a file. Rename it.", name=name[:80]
                )
            )
        return self.batch(batch).joinpath("files", *pieces)

    def job(
        self,
        lab: Lab,
        procedure: str,
        values: Mapping[str, str | list[str]],
        batch: str,
        data: Mapping[str, str],
    ) -> Path:
        """Writes the form as a job file, and checks it as any other."""
        job, files = job_from(procedure, form_of(procedure, lab), values), self.batch(batch) / "files"
        if absent := [part for part, name in data.items() if not self.path(batch, name).is_file()]:
            raise FormErrors(
                {
                    f"data.{part}": Message("web.upload_is_gone", "is no longer here; drop it in again")
                    for part in absent
                }
            )
        if data:
            job["data"] = {part: f"files/{name}" for part, name in data.items()}
        path = self.batch(batch) / f"{procedure}-{secrets.token_hex(2)}.yaml"
        write_file(path, yaml_text(job).encode("utf-8", "replace"))
        with beside_the_fields(path, data), only_within(files):
            prepare(path, lab, None, datetime.now().astimezone().date())
        return path


def kept_for_the_queue(job: Path, lab: Lab, has_files: bool) -> Path:
    """Copies a job and its files into the lab's folder, since this server may have ended before the night."""
    kept = lab.folder / "queue" / "from-forms" / f"{job.parent.name}-{job.stem}" / job.name
    write_file(kept, job.read_bytes())
    if has_files:
        shutil.copytree(job.parent / "files", kept.parent / "files")
    return kept
