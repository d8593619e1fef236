"""The lab's logo. It is tried before a record keeps it, since a record cannot be given another."""

from metrolab.errors import InputError
from metrolab.files.text import read_bytes
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message
from metrolab.report.pdf import why_unprintable

_LARGEST = 5 * 2**20


def _suffix(content: bytes) -> str | None:
    if content.startswith(b"\x89PNG"):
        return ".png"
    if content.startswith(b"\xff\xd8\xff"):
        return ".jpg"
    return ".svg" if b"<svg" in content[:2000] else None


def logo_of(lab: Lab, settings: LabSettings | None) -> tuple[str, bytes] | None:
    """Gives the suffix and the content of the lab's logo, if it has one."""
    if settings is None or settings.logo is None:
        return None
    path = lab.folder / settings.logo.replace("\\", "/")
    content = read_bytes(path, largest=_LARGEST)
    if (suffix := _suffix(content)) is None:
        raise InputError(Message("logo.wrong_kind", "{path}: a logo must be PNG, JPEG or SVG.", path=path))
    if suffix == ".jpg":
        from metrolab.files.images import require_whole

        # The typesetter embeds a JPEG without decoding it.
        require_whole(content, path)
    if reason := why_unprintable(content):
        raise InputError(
            Message(
                "logo.unprintable",
                "{path}: a certificate cannot carry this logo ({reason}). Save it as a PNG in RGB colours.",
                path=path,
                reason=reason,
            )
        )
    return suffix, content
