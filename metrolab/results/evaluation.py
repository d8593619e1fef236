"""From a record to its findings: the procedure's evaluation, the room, the uncertainties and the verdict."""

from dataclasses import replace

from metrolab.analysis.decision import overall
from metrolab.analysis.evaluation import Evaluation
from metrolab.errors import InputError
from metrolab.files import room
from metrolab.lab.job import AnyJob
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message, key_with_title, plural
from metrolab.procedure import AnyProcedure, Tables, load_procedure
from metrolab.record.record import Record
from metrolab.record.result import Findings, Revision
from metrolab.report.wording import omission_sentence
from metrolab.results.judging import doubt_wide_uncertainties, judge, withhold_for_slips
from metrolab.results.room import room_summary
from metrolab.results.uncertainties import Capabilities, close_budgets

# Raise it with every change to the core that can change a stored number or verdict.
CORE_REVISION = 2


def job_of(record: Record) -> tuple[AnyProcedure, AnyJob]:
    """Gives a run's procedure, and its job as that procedure reads it."""
    procedure = load_procedure(record.job["procedure"])
    return procedure, procedure.job_type.model_validate(record.job)


def tables_of(record: Record, procedure: AnyProcedure) -> Tables:
    """Gives the rows that count, for each part that is finished."""
    return {
        name: [row_type.model_validate(reading.row) for reading in record.tables[name]]
        for name, row_type in procedure.row_types().items()
        if record.tables.get(name)
    }


def present_revision(record: Record) -> Revision:
    """Gives the revision of the formulas that would now evaluate this run."""
    return Revision(method=load_procedure(record.job["procedure"]).revision, core=CORE_REVISION)


def exclusions(record: Record) -> dict[int, str]:
    """Gives the deviation for each reading that was excluded, by that reading's number."""
    return {
        number: Message(
            "result.reading_excluded",
            "Reading {number}, of the part '{part}', was excluded. Reason given: {reason}",
            number=number,
            part=key_with_title("part", record.readings[number - 1].part),
            reason=amendment["reason"],
        )
        for amendment in record.certificate.amendments
        for number in amendment["excluded"]
    }


def lacks_points(record: Record, procedure: AnyProcedure) -> bool:
    """Leaving out a repeat costs only precision. Leaving out a point could hide the worst one."""
    return bool(record.job.get("points_excluded")) or any(
        record.readings[number - 1].part not in procedure.repeated_parts for number in exclusions(record)
    )


def _note_exclusions(record: Record, procedure: AnyProcedure, evaluation: Evaluation) -> None:
    evaluation.deviations += exclusions(record).values()
    if lacks_points(record, procedure):
        evaluation.limits = [
            replace(
                limit, incomplete=limit.incomplete or Message("result.point_excluded", "a point was excluded")
            )
            for limit in evaluation.limits
        ]


def _note_the_run(record: Record, job: AnyJob, evaluation: Evaluation) -> None:
    if job.item.serial is None:
        evaluation.warnings.append(
            Message(
                "result.no_serial", "The item has no serial number, so the certificate cannot identify it."
            )
        )
    if breaks := sum(incident["kind"] == "resumed" for incident in record.incidents):
        evaluation.notes.append(
            plural(
                "result.was_interrupted",
                "The measurement was interrupted once, and taken up again as the record shows.",
                "The measurement was interrupted {count} times, and taken up again as the record shows.",
                count=breaks,
            )
        )


def findings(record: Record, *, provisional: bool = False) -> Findings:
    """Works out what the finished parts show, from the record alone.

    `provisional` findings, of a run that is not complete, are only shown and never stored.
    """
    procedure, job = job_of(record)
    tables, lab = tables_of(record, procedure), LabSettings.model_validate(record.start.lab)
    done = [name for name in procedure.parts if name in tables]
    evaluation = Evaluation()
    try:
        evaluation = procedure.evaluate(job, tables) if done else evaluation
    except InputError as error:
        # This may be the very reason that it stopped, and it must still be listed and shown.
        if not provisional:
            raise
        evaluation.warnings.append(
            Message("result.not_evaluated", "Its readings cannot be evaluated: {cause}", cause=error)
        )
    environment = room_summary(tables.get(room.ROOM, []), procedure.room_limits(job), evaluation)
    _note_the_run(record, job, evaluation)

    capabilities = Capabilities([each for each in lab.cmc if each.procedure == job.procedure])
    evaluation.warnings += capabilities.misfits(evaluation)
    closed = close_budgets(evaluation, capabilities)
    if closed.was_raised:
        evaluation.notes.append(
            Message(
                "result.cmc_applied",
                "Where the budget gives less than the laboratory's capability (CMC), U is that capability.",
            )
        )

    _note_exclusions(record, procedure, evaluation)
    withhold_for_slips(evaluation, job.settled or {})
    rule = next((limit.rule for limit in evaluation.limits if limit.rule), lab.decision_rule)
    conformity = [judge(limit, closed, rule, capabilities) for limit in evaluation.limits]
    doubt_wide_uncertainties(evaluation)
    wanted = [*procedure.whole(job), *(job.parts or ())]
    missing = [name for name in procedure.parts if name in wanted and name not in done]
    return Findings(
        verdict=overall(judged["verdict"] for judged in conformity),
        decision_rule=rule,
        conformity=conformity,
        parts=done,
        missing=missing,
        results=closed.results,
        tables=closed.tables,
        environment=environment,
        checks=[
            {"name": each.name, "passed": each.passed, "detail": each.detail} for each in evaluation.checks
        ],
        # From the record, since the job's model keeps only the English of a message.
        deviations=list(dict.fromkeys([*evaluation.deviations, *record.job["deviations"]])),
        omissions=[omission_sentence(missing)] if missing else [],
        warnings=[*record.start.warnings, *evaluation.warnings],
        notes=[*evaluation.notes, *record.start.notes],
    )
