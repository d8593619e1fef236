"""The encoder's share of the certificate."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from metrolab.extend import Content, Figure, Message, Paragraph, Presentation, Result, Section, Table, plots
from metrolab.extend.messages import NOT_STATED, joined
from metrolab.extend.plots import columns_table
from metrolab.extend.quantities import brief, decimals_for, dms, fixed, round_up
from metrolab_procedures.encoder.job import EncoderJob

Show = Callable[[float], str]

_METHODS = {
    "table": Message("encoder.by_table", "Comparison with a rotary table"),
    "polygon": Message("encoder.by_polygon", "Comparison with a polygon and an autocollimator"),
    "permutation": Message(
        "encoder.by_permutation", "Permutation of a polygon against the encoder, read by an autocollimator"
    ),
}
_SIDES = {"above": Message("encoder.above", "above"), "below": Message("encoder.below", "below")}


def _method(job: EncoderJob) -> list[tuple[str, str]]:
    settings = job.settings
    encoder = [
        Message("encoder.graded", "Grade {grade}", grade=settings.grade)
        if settings.grade
        else Message("encoder.ungraded", "Ungraded"),
        Message(
            "encoder.with_resolution",
            "resolution {resolution}",
            resolution=brief(settings.resolution, "arcsec"),
        ),
        Message("encoder.with_absolute_zero", "with an absolute zero")
        if settings.absolute_zero
        else Message("encoder.without_absolute_zero", "without an absolute zero"),
    ]
    if settings.subdivision_period is not None:
        encoder.append(
            Message(
                "encoder.with_signal_period",
                "signal period {period}",
                period=brief(settings.subdivision_period, "arcsec"),
            )
        )
    return [
        (
            Message("encoder.specification", "Specification"),
            Message(
                "encoder.specification_title",
                "JJF 1115-2004, Calibration Specification for Photoelectric Shaft Encoders",
            ),
        ),
        (Message("encoder.method", "Method"), _METHODS[settings.method]),
        (Message("encoder.encoder", "Encoder"), joined(", ", encoder)),
        (
            Message("encoder.coupling", "Coupling"),
            {
                True: Message("encoder.fitted", "Fitted"),
                False: Message("encoder.not_fitted", "Not fitted"),
                None: NOT_STATED,
            }[settings.coupling],
        ),
    ]


@contextmanager
def turn_chart() -> Iterator[plots.Chart]:
    with plots.chart(
        Message("encoder.angle_axis", "Angle from the start of the turn (°)"),
        Message("encoder.error_heading", "Error (″)"),
    ) as chart:
        chart.axes.set(xlim=(-5, 365), xticks=range(0, 361, 45))
        yield chart


def draw_errors(
    chart: plots.Chart,
    angles: list[float],
    errors: list[float],
    label: str,
    points: int,
    colour: str = plots.INK,
) -> None:
    """Draws a curve of errors. `points` is how many the whole curve will have, which sizes the markers."""
    chart.axes.plot(angles, errors, "o-", color=colour, markersize=min(3.5, 150 / points), label=label)


def draw_limit(chart: plots.Chart, job: EncoderJob, middle: float) -> list[str]:
    """Draws the limit, and gives the sentences that the caption must add.

    `middle` is midway between the largest and the smallest error.
    """
    if (limit := job.settings.largest_division_error) is None:
        return []
    if job.settings.absolute_zero:
        chart.limits(
            -limit, limit, Message("encoder.limit_either_way", "Limit ±{limit}", limit=brief(limit, "arcsec"))
        )
        return []
    chart.limits(
        middle - limit / 2,
        middle + limit / 2,
        Message("encoder.limit_peak_to_valley", "Limit {limit} peak to valley", limit=brief(limit, "arcsec")),
    )
    return [
        Message("encoder.limit_is_a_width", "The limit is a width, drawn about the middle of the errors.")
    ]


def _error_curve(job: EncoderJob, result: Result) -> Figure:
    rows = sorted(result["tables"]["division"], key=lambda row: row["angle_deg"])
    angles, errors = [row["angle_deg"] for row in rows], [row["error_arcsec"] for row in rows]
    results, caption = (
        result["results"],
        Message(
            "encoder.error_curve_caption", "Division error along the turn, with its expanded uncertainty."
        ),
    )
    with turn_chart() as chart:
        axes, U = chart.axes, rows[0]["U_arcsec"]
        low, high = [e - U for e in errors], [e + U for e in errors]
        axes.fill_between(angles, low, high, label="± U", **plots.BAND)
        draw_errors(chart, angles, errors, Message("encoder.division", "Division"), len(rows))
        if subdivision := result["tables"].get("subdivision"):
            where, values = ([row[key] for row in subdivision] for key in ("angle_deg", "error_arcsec"))
            axes.plot(
                where,
                values,
                "_",
                color=plots.ACCENT,
                markersize=7,
                label=Message("encoder.subdivision", "Subdivision"),
            )
        middle = (results["division_error_max"]["value"] + results["division_error_min"]["value"]) / 2
        remarks = draw_limit(chart, job, middle)
        return Figure(chart.svg(), joined(" ", [caption, *remarks]))


def _point_table(
    rows: Sequence[Mapping[str, float]], columns: dict[str, str], show: Show, caption: str
) -> Table:
    cells = [
        [str(row["point"]), dms(row["angle_deg"]), *(show(row[key]) for key in columns.values())]
        for row in rows
    ]
    return Table(
        [Message("encoder.point", "Point"), Message("encoder.angle", "Angle"), *columns],
        cells,
        caption=caption,
        abreast=3 if len(columns) == 1 else 2,
    )


def _division(job: EncoderJob, result: Result) -> list[Section]:
    tables = result["tables"]
    first = tables["division"][0]
    show = _to_place_of(first["U_arcsec"])
    text = Message(
        "encoder.error_explained",
        "An error is the angle that the encoder counted minus the true angle, both from "
        "point 1, where the encoder showed {start}. The expanded uncertainty of each is U = "
        "{uncertainty:f}″.",
        start=dms(first["encoder_deg"], 1),
        uncertainty=round_up(first["U_arcsec"]),
    )
    waves = tables["harmonics"]
    harmonics = Table(
        [Message("encoder.harmonic_order", "Order n"), *(str(wave["order"]) for wave in waves)],
        [
            [
                Message("encoder.harmonic_amplitude", "Amplitude A (″)"),
                *(show(wave["amplitude_arcsec"]) for wave in waves),
            ],
            [
                Message("encoder.harmonic_phase", "Phase φ (°)"),
                *(fixed(wave["phase_deg"], 0) for wave in waves),
            ],
        ],
        text_columns=1,
        caption=Message(
            "encoder.harmonics_caption",
            "Harmonics A·sin(nθ + φ) of the curve, for information. The first is usually eccentric mounting.",
        ),
    )
    points = _point_table(
        tables["division"],
        {Message("encoder.error_heading", "Error (″)"): "error_arcsec"},
        show,
        Message("encoder.division_caption", "Division error at each point."),
    )
    sections = [
        Section(
            Message("encoder.division_error", "Division error"),
            [Paragraph(text), _error_curve(job, result), points, harmonics],
        )
    ]
    decimals = decimals_for(first["U_arcsec"])
    if rows := tables.get("subdivision"):
        columns = {
            "point": (Message("encoder.point", "Point"), 0),
            "offset_arcsec": (Message("encoder.offset_heading", "Beyond the point (″)"), 1),
            "error_arcsec": (Message("encoder.error_heading", "Error (″)"), decimals),
        }
        caption = Message(
            "encoder.subdivision_caption",
            "Errors through one signal period. They count toward the division error.",
        )
        sections.append(
            Section(Message("encoder.subdivision", "Subdivision"), [columns_table(rows, columns, caption)])
        )
    if rows := tables.get("polygon"):
        columns = {
            "face": (Message("encoder.face", "Face"), 0),
            "deviation_arcsec": (Message("encoder.found_heading", "Found (″)"), decimals),
            "certified_arcsec": (Message("encoder.certified_heading", "Certified (″)"), decimals),
        }
        caption = Message(
            "encoder.polygon_caption", "The polygon's deviations from face 1, as the permutation gives them."
        )
        sections.append(
            Section(Message("encoder.polygon", "Polygon"), [columns_table(rows, columns, caption)])
        )
    return sections


def _to_place_of(U: float) -> Show:
    return lambda value: fixed(value, decimals_for(U))


def _returns(result: Result) -> list[Section]:
    tables, results = result["tables"], result["results"]
    found: dict[str, Content] = {}
    if "repeatability" in tables:
        found[Message("encoder.repeatability", "Repeatability")] = _point_table(
            tables["repeatability"],
            {
                Message("encoder.first_turn_heading", "Turn 1 (″)"): "first_arcsec",
                Message("encoder.second_turn_heading", "Turn 2 (″)"): "second_arcsec",
            },
            _to_place_of(results["repeatability"]["U"]),
            Message(
                "encoder.repeatability_caption",
                "Change of the reading's error from each point to the next, before any polygon correction.",
            ),
        )
    if "reversal" in tables:
        show = _to_place_of(results["reversal_error"]["U"])
        caption = Message(
            "encoder.reversal_caption", "Error on the forward turn minus error on the reverse turn."
        )
        found[Message("encoder.reversal_error", "Reversal error")] = _point_table(
            tables["reversal"],
            {Message("encoder.difference_heading", "Diff. (″)"): "difference_arcsec"},
            show,
            caption,
        )
    if "zero" in tables:
        show = _to_place_of(results["zero_error"]["U"])
        cells = [
            [str(row["return"]), _SIDES.get(row["side"], "–"), show(row["position_arcsec"])]
            for row in tables["zero"]
        ]
        caption = Message(
            "encoder.zero_caption",
            "Where the reference stood at the encoder's zero, against the first return.",
        )
        found[Message("encoder.zero_error", "Zero error")] = Table(
            [
                Message("encoder.return_heading", "Return"),
                Message("encoder.side_heading", "From"),
                Message("encoder.position_heading", "Position (″)"),
            ],
            cells,
            caption=caption,
            abreast=2,
        )
    return [Section(title, [table]) for title, table in found.items()]


def present(job: EncoderJob, result: Result) -> Presentation:
    sections = _division(job, result) if "division" in result["tables"] else []
    budgets = [name for name in result["results"] if name not in ("closure", "permutation_residual")]
    return Presentation(_method(job), sections + _returns(result), budgets)
