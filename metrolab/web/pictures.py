"""What the page of a run shows as pictures: the growing curve, and the camera's view."""

import base64
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from metrolab.errors import InputError
from metrolab.messages.translating import Language, speaking, translator
from metrolab.record.replay import Follower
from metrolab.report import plots
from metrolab.results.evaluation import job_of
from metrolab.web.replies import Json

if TYPE_CHECKING:
    from metrolab.files.images import Pixels

_WIDEST_PX = 900


def data_url(content: bytes, kind: str) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


@cache
def _warm_up() -> None:
    """The first plot takes seconds, which are better spent during the set-up."""
    with plots.chart("", "") as chart:
        chart.svg()


def curve_of(folder: Path, language: Language) -> Json | None:
    record = Follower(folder).record
    (procedure, job), (part, _) = job_of(record), record.block
    readings = record.open_block or record.past.blocks.get(record.block)
    if not readings or part not in procedure.parts:
        _warm_up()
        return None
    rows = [procedure.parts[part].model_validate(reading.row) for reading in readings]
    # What is wrong with them, the run itself will say.
    with suppress(InputError), speaking(language):
        if (figure := procedure.curve(job, part, rows)) is not None:
            return {"svg": figure.svg, "caption": translator(language)(figure.caption)}
    return None


def camera_view(folder: Path, part: str, pixels: "Pixels", language: Language) -> Json:
    import cv2
    import numpy as np

    from metrolab.analysis.outlines import FeatureNotFound
    from metrolab.analysis.vision.edges import as_image
    from metrolab.analysis.vision.focus import sharpness

    (procedure, job), (height, width) = job_of(Follower(folder).record), pixels.shape
    try:
        outlines, problem = procedure.outlines(job, part, pixels), None
    except InputError as error:
        # A feature that is not in view yet must not be called missing.
        finding = error.finding if isinstance(error, FeatureNotFound) else str(error)
        outlines, problem = [], translator(language)(finding)
    scale = min(_WIDEST_PX / width, 1)
    shown = cv2.resize(pixels, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    if shown.dtype != np.uint8:
        shown = (shown * (255 / max(float(shown.max()), 1))).astype(np.uint8)
    return {
        "image": data_url(cv2.imencode(".jpg", shown)[1].tobytes(), "jpeg"),
        "size": [width, height],
        "outlines": [np.round(line, 1).tolist() for line in outlines],
        "problem": problem,
        "sharpness": sharpness(as_image(pixels)),
    }
