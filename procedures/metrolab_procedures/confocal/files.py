"""A part from a table: typed values, or the names of maps."""

from dataclasses import replace
from pathlib import Path

from metrolab.extend import NotMeasurable
from metrolab.extend.maps import read_map
from metrolab.extend.messages import combined
from metrolab.extend.tables import Layout, Rows, named_files, read_table
from metrolab_procedures.confocal.job import ConfocalJob
from metrolab_procedures.confocal.maps import given_by, values_in
from metrolab_procedures.confocal.rows import MapRow
from metrolab_procedures.shared import MOST_BY_HAND


def read_part(
    job: ConfocalJob, part: str, row_type: type[MapRow], path: Path, layout: Layout
) -> Rows[MapRow]:
    """A line that has both values and a file, as an export has, is not measured again."""
    layout = replace(layout, main=row_type.typed[0], repeats=True, most_rows=MOST_BY_HAND)
    if "standard" in row_type.model_fields:
        layout = replace(layout, values={"standard": [each.id for each in job.standards.roughness]})
    rows = read_table(path, row_type, layout)
    sources = named_files(rows, path, part)
    for index, row in enumerate(rows):
        if row.file is not None and not row.measured:
            heights = read_map(sources[row.file], given_by(job.settings))
            try:
                rows[index] = row.model_copy(update=values_in(heights, job, part, row))
            except NotMeasurable as problem:
                raise row.error(
                    combined("{file}: {problem}.", file=sources[row.file].name, problem=problem)
                ) from None
    return rows
