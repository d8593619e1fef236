"""The fibre method's share of a certificate or report."""

from pathlib import Path
from typing import Literal

from metrolab.extend import (
    Content,
    Fields,
    Figure,
    InputError,
    Item,
    Message,
    Paragraph,
    Presentation,
    Result,
    Section,
)
from metrolab.extend.messages import NOT_STATED, joined, plain, verbatim
from metrolab.extend.plots import columns_table
from metrolab.extend.quantities import brief, symbol, with_uncertainty
from metrolab_procedures.fibre.job import CALIBRATION_PARTS, FibreJob, earlier_job
from metrolab_procedures.fibre.wording import FREE_TEXT, state_title, state_value

_USE = Message(
    "fibre.how_to_use",
    "A raw length is a number of pixels times the nominal pixel size. Edge points are "
    "scaled by Sx along the picture's rows and by Sy down its columns, and then fitted. "
    "A fibre's diameter is raw·S + O; the offset O does not apply to masks. These "
    "factors hold only under the instrument state below.",
)
_NUMBER = Message("fibre.heading_number", "No.")
# Each table's caption, and its columns with their headings and decimals.
_TABLES: dict[str, tuple[str, dict[str, tuple[str, int]]]] = {
    "mask": (
        Message("fibre.caption_mask", "The mask, scaled."),
        {"reading": (_NUMBER, 0), "x_um": ("x (µm)", 3), "y_um": ("y (µm)", 3)},
    ),
    "fibre": (
        Message("fibre.caption_fibre", "The certified fibre, scaled and with the offset."),
        {"reading": (_NUMBER, 0), "diameter_um": (Message("fibre.heading_diameter", "Diameter (µm)"), 3)},
    ),
    "linearity": (
        Message("fibre.caption_linearity", "The local scale against its mean, at each place or interval."),
        {
            "place": (Message("fibre.heading_place", "Place no."), 0),
            "x_percent": (Message("fibre.heading_along_x", "Along x (%)"), 3),
            "y_percent": (Message("fibre.heading_along_y", "Along y (%)"), 3),
        },
    ),
    "concentricity": (
        Message("fibre.caption_concentricity", "The core from the cladding's centre, at each rotation."),
        {
            "position_deg": (Message("fibre.heading_turned", "Turned (°)"), 0),
            "x_um": ("x (µm)", 3),
            "y_um": ("y (µm)", 3),
            "corrected_um": (Message("fibre.heading_without_bias", "Without the bias (µm)"), 3),
        },
    ),
    "non_circularity": (
        Message("fibre.caption_non_circularity", "The non-circularity at each rotation."),
        {
            "position_deg": (Message("fibre.heading_turned", "Turned (°)"), 0),
            "non_circularity_percent": (Message("fibre.heading_read", "Read (%)"), 3),
        },
    ),
    "test_fibre": (
        Message("fibre.caption_test_fibre", "The fibre under test."),
        {
            "reading": (_NUMBER, 0),
            "diameter_um": (Message("fibre.heading_diameter", "Diameter (µm)"), 3),
            "non_circularity_percent": (Message("fibre.heading_non_circularity", "Non-circularity (%)"), 3),
            "concentricity_um": (Message("fibre.heading_concentricity", "Concentricity (µm)"), 3),
        },
    ),
    "test_mask": (
        Message("fibre.caption_test_mask", "The mask under test."),
        {"reading": (_NUMBER, 0), "x_um": ("x (µm)", 3), "y_um": ("y (µm)", 3)},
    ),
    "check": (
        Message("fibre.caption_check", "The working standard."),
        {"reading": (_NUMBER, 0), "size_um": (Message("fibre.heading_measured", "Measured (µm)"), 3)},
    ),
}

_BUDGETS = (
    "scale",
    "offset",
    "test_fibre_diameter",
    "test_fibre_non_circularity",
    "test_fibre_concentricity",
    "test_mask_span",
    "check_difference",
)


def _readings(result: Result) -> list[Content]:
    tables = result["tables"]
    return [
        columns_table(tables[name], columns, caption)
        for name, (caption, columns) in _TABLES.items()
        if name in tables
    ]


def _end_face(job: FibreJob, result: Result, folder: Path) -> list[Section]:
    captions = {
        "test_fibre": Message(
            "fibre.picture_of_test_fibre", "The fibre under test, in the first picture, before scaling."
        ),
        "check": Message(
            "fibre.picture_of_working_standard", "The working standard, in the first picture, before scaling."
        ),
        "fibre": Message(
            "fibre.picture_of_certified_fibre", "The certified fibre, in the first picture, before scaling."
        ),
    }
    tables = result["tables"]
    pictured = [(name, row["file"]) for name in captions for row in tables.get(name, ()) if row["file"]]
    if not pictured:
        return []
    from metrolab.extend.pictures import read_image
    from metrolab.extend.vision import find_end_face
    from metrolab_procedures.fibre.overlay import end_face_overlay

    name, file = pictured[0]
    try:
        pixels = read_image(folder / file)
        face = find_end_face(pixels, **job.settings.edge_rule)
    except InputError:
        return []  # a file that was only kept beside typed values may be of any kind
    figure = Figure(end_face_overlay(pixels, face, "svg", 6.7).decode(), captions[name])
    return [Section(Message("fibre.end_face", "End face"), [figure])]


def _typed(*texts: str | None) -> str:
    return verbatim(", ".join(filter(None, texts)))


def _test_set(item: Item) -> str:
    serial = item.serial and Message("fibre.serial_number", "no. {serial}", serial=item.serial)
    return joined(", ", filter(None, [_typed(item.name, item.model), serial])) or NOT_STATED


def _state(result: Result) -> Fields:
    known = {plain(row["item"]): row["value"] for row in result["tables"]["state"]}
    return Fields(
        [
            (state_title(item), state_value(item, known[item]) if item in known else NOT_STATED)
            for item in dict.fromkeys([*known, *FREE_TEXT])
        ]
    )


def _calibration_used(job: FibreJob) -> list[Section]:
    if (calibration := job.calibration) is None:
        return []
    item, earlier = earlier_job(job).item, earlier_job(job).standards.given().values()
    items: list[tuple[str, str]] = [
        (Message("fibre.test_set", "Test set"), _test_set(item)),
        (
            Message("fibre.calibrated", "Calibrated"),
            Message(
                "fibre.calibrated_in_run", "{date}, in run {run}", date=calibration.date, run=calibration.run
            ),
        ),
        (
            Message("fibre.valid_until", "Valid until"),
            str(calibration.valid_until or Message("fibre.no_period", "No period was stated")),
        ),
        (
            Message("fibre.against", "Against"),
            joined("; ", (_typed(s.name or s.id, s.certificate, s.issuer) or NOT_STATED for s in earlier)),
        ),
    ]
    for name, label, unit in (("scale_x", "Sx", "1"), ("scale_y", "Sy", "1"), ("offset", "O", "um")):
        if (found := calibration.results.get(name)) is not None:
            value, U = with_uncertainty(found.value, 2 * found.u)
            items.append((label, f"{value}{symbol(unit)}, U = {U}{symbol(unit)} (k = 2)"))
    return [Section(Message("fibre.calibration_used", "Calibration used"), [Fields(items)])]


def present(job: FibreJob, result: Result, folder: Path) -> Presentation:
    parts = result["parts"]
    kind: Literal["calibration", "measurement", "check"] = (
        "check"
        if "check" in parts
        else "calibration"
        if set(parts) & set(CALIBRATION_PARTS)
        else "measurement"
    )
    method: list[tuple[str, str]] = [
        (
            Message("fibre.specification", "Specification"),
            Message(
                "fibre.specification_title",
                "IEC 61745:2017, End-face image analysis procedure for the calibration of optical "
                "fibre geometry test sets",
            ),
        ),
        (Message("fibre.nominal_diameter", "Nominal diameter"), brief(job.settings.nominal_diameter, "um")),
    ]
    state = _state(result)
    sections = [
        *_calibration_used(job),
        Section(Message("fibre.instrument_state", "Instrument state"), [Paragraph(_USE), state]),
        *_end_face(job, result, folder),
        Section(Message("fibre.readings", "Readings"), _readings(result)),
    ]
    budgets = [name for name in _BUDGETS if name in result["results"]] or list(result["results"])
    return Presentation(method, sections, budgets, kind=kind)
