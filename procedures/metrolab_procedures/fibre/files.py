"""A part from a table: typed values, or the names of pictures."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from metrolab.extend import Message
from metrolab.extend.measuring import read_typed_or_measured
from metrolab.extend.tables import Layout, Rows
from metrolab_procedures.fibre.conditions import require_pixel
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.rows import Reading, Values
from metrolab_procedures.shared import MOST_BY_HAND

if TYPE_CHECKING:
    from metrolab.extend.pictures import Pixels

_TYPED = ("diameter", "x", "y", "non_circularity", "concentricity")


def read_part(job: FibreJob, part: str, path: Path, layout: Layout) -> Rows[Reading]:
    # The imports are within these two, so that a table of typed values does not wait for OpenCV.
    def load(picture: Path) -> "Pixels":
        from metrolab.extend.pictures import read_image

        require_pixel(job)
        return read_image(picture)

    def measure(pixels: "Pixels", row: Reading) -> list[Values]:
        from metrolab_procedures.fibre.pictures import readings_in

        return readings_in(pixels, job, part)

    main = part if part in ("concentricity", "non_circularity") else "diameter"
    layout = replace(layout, main=main, repeats=True, most_rows=MOST_BY_HAND)
    rows = read_typed_or_measured(path, Reading, layout, typed=_TYPED, load=load, measure=measure)
    for row in rows:
        if row.shear is not None and None in (row.x, row.y):
            raise row.error(Message("fibre.shear_without_spans", "has a `shear`, but no `x` and `y`."))
    return rows
