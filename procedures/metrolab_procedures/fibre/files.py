"""A part from a table: typed values, or the names of pictures."""

from dataclasses import replace
from pathlib import Path

from metrolab.extend import Message, NotMeasurable
from metrolab.extend.messages import combined
from metrolab.extend.tables import Layout, Rows, named_files, read_table
from metrolab_procedures.fibre.conditions import require_pixel
from metrolab_procedures.fibre.job import FibreJob
from metrolab_procedures.fibre.rows import Reading
from metrolab_procedures.shared import MOST_BY_HAND


def read_part(job: FibreJob, part: str, path: Path, layout: Layout) -> Rows[Reading]:
    """A line that has both values and a file, as an export has, is not measured again."""
    main = part if part in ("concentricity", "non_circularity") else "diameter"
    rows = read_table(path, Reading, replace(layout, main=main, repeats=True, most_rows=MOST_BY_HAND))
    sources = named_files(rows, path, part)
    readings = []
    for row in rows:
        if row.measured or row.file is None:
            if row.shear is not None and None in (row.x, row.y):
                raise row.error(Message("fibre.shear_without_spans", "has a `shear`, but no `x` and `y`."))
            readings.append(row)
            continue
        from metrolab.extend.pictures import read_image
        from metrolab_procedures.fibre.pictures import readings_in

        require_pixel(job)
        try:
            found = readings_in(read_image(sources[row.file]), job, part)
        except NotMeasurable as problem:
            raise row.error(
                combined("{file}: {problem}.", file=sources[row.file].name, problem=problem)
            ) from None
        readings += [row.model_copy(update=values) for values in found]
    rows[:] = readings
    return rows
