"""A part from a table: typed values, or the names of maps."""

from dataclasses import replace
from pathlib import Path

from metrolab.extend.maps import read_map
from metrolab.extend.measuring import read_typed_or_measured
from metrolab.extend.tables import Layout, Rows
from metrolab_procedures.confocal.job import ConfocalJob
from metrolab_procedures.confocal.maps import given_by, values_in
from metrolab_procedures.confocal.rows import MapRow
from metrolab_procedures.shared import MOST_BY_HAND


def read_part(
    job: ConfocalJob, part: str, row_type: type[MapRow], path: Path, layout: Layout
) -> Rows[MapRow]:
    layout = replace(layout, main=row_type.typed[0], repeats=True, most_rows=MOST_BY_HAND)
    if "standard" in row_type.model_fields:
        layout = replace(layout, values={"standard": [each.id for each in job.standards.roughness]})
    return read_typed_or_measured(
        path,
        row_type,
        layout,
        typed=row_type.typed,
        load=lambda file: read_map(file, given_by(job.settings)),
        measure=lambda heights, row: [values_in(heights, job, part, row)],
    )
