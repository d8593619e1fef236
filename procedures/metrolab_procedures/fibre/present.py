"""The fibre method's share of a certificate or report."""

from pathlib import Path
from typing import Literal

from metrolab.analysis.rounding import with_uncertainty
from metrolab.errors import InputError
from metrolab.language import Verbatim
from metrolab.report.columns import columns_table
from metrolab.report.model import Content, Fields, Figure, Paragraph, Presentation, Section
from metrolab.report.translated import joined, ours_or_typed, quoting
from metrolab.report.wording import NOT_STATED, Result
from metrolab.units.quantities import brief, symbol
from metrolab_procedures.fibre.job import CALIBRATION_PARTS, FibreJob, earlier_job

_USE = (
    "A raw length is a number of pixels times the nominal pixel size. Edge points are scaled by Sx along the "
    "picture's rows and by Sy down its columns, and then fitted. A fibre's diameter is raw·S + O; the offset O "
    "does not apply to masks. These factors hold only under the instrument state below."
)
# Each table's caption, and its columns with their headings and decimals.
_TABLES = {
    "mask": ("The mask, scaled.", {"reading": ("No.", 0), "x_um": ("x (µm)", 3), "y_um": ("y (µm)", 3)}),
    "fibre": (
        "The certified fibre, scaled and with the offset.",
        {"reading": ("No.", 0), "diameter_um": ("Diameter (µm)", 3)},
    ),
    "linearity": (
        "The local scale against its mean, at each place or interval.",
        {"place": ("Place no.", 0), "x_percent": ("Along x (%)", 3), "y_percent": ("Along y (%)", 3)},
    ),
    "concentricity": (
        "The core from the cladding's centre, at each rotation.",
        {
            "position_deg": ("Turned (°)", 0),
            "x_um": ("x (µm)", 3),
            "y_um": ("y (µm)", 3),
            "corrected_um": ("Without the bias (µm)", 3),
        },
    ),
    "non_circularity": (
        "The non-circularity at each rotation.",
        {"position_deg": ("Turned (°)", 0), "non_circularity_percent": ("Read (%)", 3)},
    ),
    "test_fibre": (
        "The fibre under test.",
        {
            "reading": ("No.", 0),
            "diameter_um": ("Diameter (µm)", 3),
            "non_circularity_percent": ("Non-circularity (%)", 3),
            "concentricity_um": ("Concentricity (µm)", 3),
        },
    ),
    "test_mask": (
        "The mask under test.",
        {"reading": ("No.", 0), "x_um": ("x (µm)", 3), "y_um": ("y (µm)", 3)},
    ),
    "check": ("The working standard.", {"reading": ("No.", 0), "size_um": ("Measured (µm)", 3)}),
}
_FREE_TEXT = ("focus method", "illumination", "exposure", "camera")
_BUDGETS = (
    "scale",
    "offset",
    "test_fibre_diameter",
    "test_fibre_non_circularity",
    "test_fibre_concentricity",
    "test_mask_span",
    "check_difference",
)


def _readings(tables: Result) -> list[Content]:
    return [
        columns_table(tables[name], columns, caption)
        for name, (caption, columns) in _TABLES.items()
        if name in tables
    ]


def _end_face(job: FibreJob, tables: Result, folder: Path) -> list[Section]:
    names = {
        "test_fibre": "The fibre under test",
        "check": "The working standard",
        "fibre": "The certified fibre",
    }
    pictured = [(name, row["file"]) for name in names for row in tables.get(name, ()) if row["file"]]
    if not pictured:
        return []
    from metrolab.analysis.vision.edges import as_image
    from metrolab.analysis.vision.end_face import find_end_face
    from metrolab.files.images import read_image
    from metrolab.report.overlays import end_face_overlay
    from metrolab_procedures.fibre.pictures import rule_of

    name, file = pictured[0]
    try:
        pixels = read_image(folder / file)
        face = find_end_face(as_image(pixels), rule_of(job.settings))
    except InputError:
        return []  # a file that was only kept beside typed values may be of any kind
    figure = Figure(
        end_face_overlay(pixels, face, "svg", 6.7).decode(),
        f"{names[name]}, in the first picture, before scaling.",
    )
    return [Section("End face", [figure])]


def _typed(*texts: str | None) -> Verbatim:
    return Verbatim(", ".join(filter(None, texts)))


def _state(name: str, value: str | None) -> str:
    if value is None:
        return NOT_STATED
    # The job may state these, or the rig may.
    return ours_or_typed(name, value) if name in _FREE_TEXT else value


def _calibration_used(job: FibreJob) -> list[Section]:
    if (calibration := job.calibration) is None:
        return []
    item, earlier = earlier_job(job).item, earlier_job(job).standards.given().values()
    items = [
        (
            "Test set",
            joined(
                ", ", [_typed(item.name, item.model), item.serial and quoting("no. ", _typed(item.serial))]
            )
            or NOT_STATED,
        ),
        ("Calibrated", f"{calibration.date}, in run {calibration.run}"),
        ("Valid until", str(calibration.valid_until or "No period was stated")),
        (
            "Against",
            joined("; ", (_typed(s.name or s.id, s.certificate, s.issuer) or NOT_STATED for s in earlier)),
        ),
    ]
    for name, label, unit in (("scale_x", "Sx", "1"), ("scale_y", "Sy", "1"), ("offset", "O", "um")):
        if (found := calibration.results.get(name)) is not None:
            value, U = with_uncertainty(found.value, 2 * found.u)
            items.append((label, f"{value}{symbol(unit)}, U = {U}{symbol(unit)} (k = 2)"))
    return [Section("Calibration used", [Fields(items)])]


def present(job: FibreJob, result: Result, folder: Path) -> Presentation:
    tables, parts = result["tables"], result["parts"]
    kind: Literal["calibration", "measurement", "check"] = (
        "check"
        if "check" in parts
        else "calibration"
        if set(parts) & set(CALIBRATION_PARTS)
        else "measurement"
    )
    method = [
        (
            "Specification",
            "IEC 61745:2017, End-face image analysis procedure for the calibration of optical fibre geometry test sets",
        ),
        ("Nominal diameter", brief(job.settings.nominal_diameter, "um")),
    ]
    known = {row["item"]: row["value"] for row in tables["state"]}
    names = dict.fromkeys([*known, *_FREE_TEXT])
    state = Fields([(name.capitalize(), _state(name, known.get(name))) for name in names])
    sections = [
        *_calibration_used(job),
        Section("Instrument state", [Paragraph(_USE), state]),
        *_end_face(job, tables, folder),
        Section("Readings", _readings(tables)),
    ]
    budgets = [name for name in _BUDGETS if name in result["results"]] or list(result["results"])
    return Presentation(method, sections, budgets, kind=kind)
