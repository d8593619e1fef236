"""What the browser shows while a planimeter is measured."""

from collections.abc import Sequence

from metrolab.extend import Figure, Message
from metrolab_procedures.planimeter.job import PlanimeterJob
from metrolab_procedures.planimeter.present import draw_traces, loop_chart
from metrolab_procedures.planimeter.rows import Trace


def curve(job: PlanimeterJob, part: str, rows: Sequence[Trace]) -> Figure | None:
    if not rows:
        return None
    loops = max(job.settings.loops, *(trace.loop for trace in rows))
    with loop_chart() as chart:
        areas: dict[tuple[int, str], float] = {
            (trace.loop, trace.direction): abs(trace.area) for trace in rows
        }
        draw_traces(chart, job, areas, range(1, loops + 1))
        chart.axes.set_xlim(0.5, loops + 0.5)
        return Figure(
            chart.svg(),
            Message("planimeter.live_caption", "Provisional: each reading so far against the square's area."),
        )
