"""The confocal method's share of the certificate."""

from pathlib import Path

from metrolab.extend import Content, Fields, Figure, Message, Paragraph, Presentation, Result, Section, Table
from metrolab.extend.messages import as_typed, combined, verbatim
from metrolab.extend.plots import columns_table
from metrolab.extend.quantities import brief, fixed, round_up, with_uncertainty
from metrolab.extend.standards import Found
from metrolab_procedures.confocal import figures
from metrolab_procedures.confocal.capability import Capability, expanded
from metrolab_procedures.confocal.job import ConfocalJob, ConfocalSettings

_MODEL = Message(
    "confocal.correction_model",
    "Readings p, q, r become x = (1 + c_xy + a)·p + (θ/2)·q, y = (θ/2)·p + (1 + c_xy − "
    "a)·q and z = (1 + c_z)·r. They hold for this objective, and for one field of view "
    "without stitching.",
)
# Each table's columns, with their headings and decimals.
_COLUMNS: dict[str, dict[str, tuple[str, int]]] = {
    "flatness": {
        "position_deg": (Message("confocal.heading_turned", "Turned (°)"), 0),
        "rms_um": (Message("confocal.heading_rms", "Rms (µm)"), 3),
        "peak_to_valley_um": (Message("confocal.heading_peak_to_valley", "Peak to valley (µm)"), 2),
    },
    "pitch": {
        "angle_deg": (Message("confocal.heading_direction", "Direction (°)"), 1),
        "pitch_um": (Message("confocal.heading_pitch", "Pitch (µm)"), 5),
        "u_um": ("u (µm)", 5),
        "repeatability_um": (Message("confocal.heading_repeatability", "Repeatability (µm)"), 3),
        "non_linearity_um": (Message("confocal.heading_non_linearity", "Non-linearity (µm)"), 3),
    },
    "sphere": {
        "illumination": (Message("confocal.heading_illumination", "Illumination"), 0),
        "position_deg": (Message("confocal.heading_turned", "Turned (°)"), 0),
        "diameter_um": (Message("confocal.heading_diameter", "Diameter (µm)"), 1),
        "rms_um": (Message("confocal.heading_residuals", "Residuals, rms (µm)"), 2),
    },
    "roughness": {
        "standard": (Message("confocal.heading_standard", "Standard"), 0),
        "certified_um": (Message("confocal.heading_certified", "Certified (µm)"), 3),
        "mean_um": (Message("confocal.heading_read", "Read (µm)"), 3),
        "s_um": ("s (µm)", 3),
        "bias_um": (Message("confocal.heading_bias", "Bias (µm)"), 3),
        "u_um": ("u (µm)", 3),
    },
}


def _figures_for_software(result: Result) -> list[Section]:
    results = result["results"]
    wanted = {
        "c_xy": Message("confocal.factor_xy", "One factor for x and y"),
        "amplification_x": Message("confocal.factor_x", "Or a factor for x"),
        "amplification_y": Message("confocal.factor_y", "and one for y"),
        "amplification_z": Message("confocal.factor_z", "Vertical factor"),
        "roughness_bias": Message("confocal.subtract_from_ra", "Subtract from Ra, in µm"),
    }
    items: list[tuple[str, str]] = [
        (label, with_uncertainty(results[name]["value"] + (name == "c_xy"), results[name]["U"] / 10)[0])
        for name, label in wanted.items()
        if name in results
    ]
    text = Message(
        "confocal.multiply_by_factors",
        "Multiply the microscope's lengths by these factors. Each has a spare digit, against rounding.",
    )
    return (
        [
            Section(
                Message("confocal.figures_for_software", "Figures for the microscope's software"),
                [Paragraph(_MODEL), Paragraph(text), Fields(items)],
            )
        ]
        if items
        else []
    )


def _capability(job: ConfocalJob, result: Result) -> list[Section]:
    results = result["results"]
    capability = Capability(
        {name: Found(value=found["value"], u=found["u"]) for name, found in results.items()}, job.settings
    )
    tallest = (
        results["height_covered"]["value"]
        if "height_covered" in results
        else job.settings.height_range or 100
    )
    content: list[Content] = [*figures.capability_plot(capability, tallest)]
    for label, lines in capability.at_reference().values():
        cells = [[line.source, fixed(line.u, 3)] for line in lines]
        cells.append(
            [
                Message("confocal.expanded_uncertainty", "Expanded uncertainty, k = 2"),
                f"{round_up(expanded(lines)):f}",
            ]
        )
        content.append(
            Table(
                [Message("confocal.heading_source", "Source"), "u (µm)"],
                cells,
                text_columns=1,
                caption=combined("{label}.", label=label),
                totals=1,
            )
        )
    text = Message(
        "confocal.capability_assumes",
        "U of a length assumes that c_xy is corrected, and a and θ are not. Ra is calibrated "
        "from 0.1 µm to 2 µm.",
    )
    return (
        [
            Section(
                Message("confocal.capability", "What the microscope can measure"), [Paragraph(text), *content]
            )
        ]
        if content
        else []
    )


def _figures(job: ConfocalJob, result: Result, part: str, folder: Path) -> list[Figure]:
    rows = result["tables"][part]
    match part:
        case "flatness":
            return figures.flat_maps(figures.maps_of(job, rows, folder, 2))
        case "pitch":
            return figures.scale_plots(rows, figures.maps_of(job, rows, folder, 4))
        case "sphere":
            return figures.ball_maps(figures.maps_of(job, rows, folder, 1))
    return figures.bias_plot(result)


def _filter(settings: ConfocalSettings) -> Message:
    lc = settings.lc / 1000
    if settings.ls:
        return Message(
            "confocal.filter",
            "Gaussian (ISO 16610-21), λc {lc:g} mm, λs {ls}",
            lc=lc,
            ls=brief(settings.ls, "um"),
        )
    return Message("confocal.filter_without_ls", "Gaussian (ISO 16610-21), λc {lc:g} mm, λs none", lc=lc)


def present(job: ConfocalJob, result: Result, folder: Path) -> Presentation:
    settings, tables, results = job.settings, result["tables"], result["results"]
    method: list[tuple[str, str]] = [
        (
            Message("confocal.method", "Method"),
            Message(
                "confocal.method_source", "Mínguez Martínez and de Vicente y Oliva, Materials 2019, 12, 4137"
            ),
        ),
        (Message("confocal.objective", "Objective"), as_typed(settings.objective)),
        (
            Message("confocal.voxel", "Voxel"),
            Message(
                "confocal.voxel_size",
                "{width} wide, {height} high",
                width=brief(settings.voxel_width, "um"),
                height=brief(settings.voxel_height, "um"),
            ),
        ),
        (Message("confocal.roughness_filter", "Roughness filter"), _filter(settings)),
    ]
    sections = _figures_for_software(result) + _capability(job, result)
    for name, title in (
        ("flatness", Message("confocal.flatness", "Flatness")),
        ("pitch", Message("confocal.stage_micrometer", "Stage micrometer")),
        ("sphere", Message("confocal.ball", "Ball")),
        ("roughness", Message("confocal.roughness", "Roughness")),
    ):
        if not (rows := tables.get(name)):
            continue
        # The words in these tables are the user's names of illuminations and standards.
        cells = [{key: verbatim(v) if isinstance(v, str) else v for key, v in row.items()} for row in rows]
        sections.append(
            Section(title, [columns_table(cells, _COLUMNS[name]), *_figures(job, result, name, folder)])
        )
    return Presentation(method, sections, [name for name in ("c_xy", "c_z") if name in results])
