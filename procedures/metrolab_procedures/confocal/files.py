"""A part from a table: typed values, or the names of maps."""

from pathlib import Path

from metrolab.errors import NotMeasurable
from metrolab.files.tables.reader import Rows, read_table
from metrolab.lab.maps.reader import read_map
from metrolab.lab.named_files import named_files
from metrolab_procedures.confocal.job import ConfocalJob
from metrolab_procedures.confocal.maps import given_by, values_in
from metrolab_procedures.confocal.rows import MapRow


def read_part(job: ConfocalJob, part: str, row_type: type[MapRow], path: Path) -> Rows[MapRow]:
    """A line that has both values and a file, as an export has, is not measured again."""
    rows = read_table(path, row_type)
    sources = named_files(rows, path, part)
    for index, row in enumerate(rows):
        if row.file is not None and not row.measured:
            heights = read_map(sources[row.file], given_by(job.settings))
            try:
                rows[index] = row.model_copy(update=values_in(heights, job, part, row))
            except NotMeasurable as problem:
                raise row.error(f"{sources[row.file].name}: {problem}.") from None
    return rows
