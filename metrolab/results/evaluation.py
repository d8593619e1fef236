"""From a record to its findings: the procedure's evaluation, the room, and the verdict."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import groupby
from typing import Any

from metrolab.analysis.conditions import RoomLimits, largest_drift
from metrolab.analysis.decision import Rule, Verdict, decide, overall
from metrolab.analysis.evaluation import Check, Evaluation, Limit
from metrolab.analysis.uncertainty import Estimate
from metrolab.files import room
from metrolab.lab.job import AnyJob
from metrolab.lab.settings import Capability, LabSettings
from metrolab.messages import Message
from metrolab.procedure import Procedure, load_procedure
from metrolab.record.replay import Record
from metrolab.report.wording import in_a_sentence, omission_sentence
from metrolab.units.quantities import brief


def job_of(record: Record) -> tuple[Procedure[Any], AnyJob]:
    procedure = load_procedure(record.job["procedure"])
    return procedure, procedure.job_type.model_validate(record.job)


def tables_of(record: Record, procedure: Procedure[Any]) -> dict[str, list[Any]]:
    return {
        name: [row_type.model_validate(reading.row) for reading in record.tables[name]]
        for name, row_type in procedure.row_types().items()
        if record.tables.get(name)
    }


def _dof(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None


def estimate_as_json(label: str, estimate: Estimate) -> dict[str, Any]:
    budget = [asdict(line) | {"dof": _dof(line.dof)} for line in estimate.budget]
    return (
        {"label": label} | asdict(estimate) | {"dof": _dof(estimate.dof), "U": estimate.U, "budget": budget}
    )


def _judge(limit: Limit, evaluation: Evaluation, rule: Rule, least_U: float) -> dict[str, Any]:
    estimate = evaluation.results.get(limit.result)
    verdict: Verdict | None = None
    reason = (
        limit.in_doubt
        or limit.incomplete
        or (Message("result.not_measured", "not measured") if estimate is None else None)
    )
    if estimate is not None and limit.in_doubt is None:
        judged = [(estimate.value, max(estimate.U, least_U)), *limit.points]
        verdict = overall(decide(abs(value), U, limit.value, rule) for value, U in judged)
        if verdict == "fail":
            reason = None
        elif limit.incomplete is not None:
            verdict = None
    return {
        "result": limit.result,
        "label": limit.label,
        "limit": limit.value,
        "unit": limit.unit,
        "two_sided": limit.two_sided,
        "source": limit.source,
        "verdict": verdict,
        "reason": reason,
    }


def _apply_capabilities(evaluation: Evaluation, capabilities: list[Capability]) -> dict[str, float]:
    """Gives the U to state, for each result whose own is below the lab's CMC. A guard band uses it too."""
    raised, results = {}, evaluation.results
    for each in capabilities:
        # A slip in lab.yaml would otherwise let a U below the CMC go out unseen.
        unknown = [name for name in each.results or () if name not in results]
        if results and (
            unknown or not any(each.least_U(results[name].unit) for name in each.results or results)
        ):
            evaluation.warnings.append(
                Message(
                    "result.cmc_does_not_apply",
                    "The CMC of {U} in lab.yaml does not apply as written. This run's results are: "
                    "{results}.",
                    U=each.U,
                    results=", ".join(results),
                )
            )
    for name, estimate in evaluation.results.items():
        mine = [each for each in capabilities if each.results is None or name in each.results]
        least = max((each.least_U(estimate.unit) or 0 for each in mine), default=0)
        if estimate.budget and least > estimate.U > 0:
            raised[name] = least
        evaluation.limits = [
            replace(limit, points=[(value, max(U, least)) for value, U in limit.points])
            if limit.result == name
            else limit
            for limit in evaluation.limits
        ]
    in_tables = False
    for rows in evaluation.tables.values():
        for key in [key for key in (rows[0] if rows else ()) if key.startswith("U_")]:
            unit = key.rpartition("_")[2].replace("percent", "%")
            least = max((each.least_U(unit) or 0 for each in capabilities if each.results is None), default=0)
            for row in rows:
                if isinstance(U := row[key], float) and least > U:
                    row[key], in_tables = least, True
    if raised or in_tables:
        evaluation.notes.append(
            Message(
                "result.cmc_applied",
                "Where the budget gives less than the laboratory's capability (CMC), U is that capability.",
            )
        )
    return raised


def exclusions(record: Record) -> dict[int, str]:
    """By the reading's number, the deviation that says so."""
    return {
        number: Message(
            "result.reading_excluded",
            "Reading {number}, of the part '{part}', was excluded. Reason given: {reason}",
            number=number,
            part=record.readings[number - 1].part,
            reason=amendment["reason"],
        )
        for amendment in record.amendments
        for number in amendment["excluded"]
    }


def lacks_points(record: Record, procedure: Procedure[Any]) -> bool:
    """Leaving out a repeat costs only precision. Leaving out a point could hide the worst one."""
    return bool(record.job.get("points_excluded")) or any(
        record.readings[number - 1].part not in procedure.repeated_parts for number in exclusions(record)
    )


def _note_exclusions(record: Record, procedure: Procedure[Any], evaluation: Evaluation) -> None:
    evaluation.deviations += exclusions(record).values()
    if lacks_points(record, procedure):
        evaluation.limits = [
            replace(
                limit, incomplete=limit.incomplete or Message("result.point_excluded", "a point was excluded")
            )
            for limit in evaluation.limits
        ]


def _withhold_for_slips(evaluation: Evaluation, settled: Mapping[str, str]) -> None:
    """Any check can raise a false alarm. A lab that has looked into one says so, on the certificate."""
    for slip in evaluation.slips:
        if slip.withholds == "nothing":
            continue
        if slip.name in settled:
            evaluation.deviations.append(
                Message(
                    "result.doubt_settled",
                    "The laboratory has settled this doubt, so a verdict is given. Reason given: {reason}",
                    reason=settled[slip.name],
                )
            )
            continue
        for at, limit in enumerate(evaluation.limits):
            if slip.results and limit.result not in slip.results:
                continue
            if slip.withholds == "pass":
                evaluation.limits[at] = replace(limit, incomplete=limit.incomplete or slip.reason)
            else:
                evaluation.limits[at] = replace(limit, in_doubt=limit.in_doubt or slip.reason)
        if evaluation.limits:
            evaluation.warnings.append(
                Message(
                    "result.how_to_settle",
                    "If you have made sure that all is well, say how in the job: settled: {{{name}: …}}",
                    name=slip.name,
                )
            )


def _doubt_wide_uncertainties(evaluation: Evaluation) -> None:
    """Simple acceptance passes an item whatever its U, so a slip of unit in a standard would go unseen."""
    wide = [
        in_a_sentence(limit.label)
        for limit in evaluation.limits
        if limit.result in evaluation.results and limit.value < evaluation.results[limit.result].U
    ]
    if wide:
        text = Message(
            "result.uncertainty_over_limit",
            "The uncertainty is larger than the limit itself for: {results}.",
            results="; ".join(wide),
        )
        evaluation.warnings.append(text)
        evaluation.notes.append(text)


def _room(log: list[room.RoomReading], limits: RoomLimits | None, into: Evaluation) -> dict[str, Any] | None:
    # What the room did during a pause touched no reading.
    stretches = [
        list(group)
        for phase, group in groupby(sorted(log, key=lambda r: r.time), lambda r: r.phase)
        if phase == "measuring"
    ]
    log = [reading for stretch in stretches for reading in stretch]
    if not log:
        into.warnings.append(Message("room.not_logged", "The environmental conditions were not logged."))
        return None
    temperatures = [reading.temperature for reading in log]
    humidities = [reading.humidity for reading in log if reading.humidity is not None]
    drifts = [
        largest_drift([r.time.timestamp() for r in each], [r.temperature for r in each]) for each in stretches
    ]
    low, high = min(temperatures), max(temperatures)
    drift = max((each for each in drifts if each is not None), default=None)
    if limits is not None:
        within = decide(max(high - 20, 20 - low), 0, limits.within_k, "simple") == "pass"
        span = " to ".join(dict.fromkeys(brief(end, "degC") for end in (low, high)))
        detail = Message(
            "room.temperature",
            "The room was at {span}; the method asks for 20 ± {within_k:g} °C.",
            span=span,
            within_k=limits.within_k,
        )
        into.check(Check("room_temperature", within, detail))
        if drift is not None and limits.drift_k_per_h is not None:
            steady = decide(drift, 0, limits.drift_k_per_h, "simple") == "pass"
            detail = Message(
                "room.drift",
                "The room changed by {drift:.2f} K within an hour; {allowed:g} K is allowed.",
                drift=drift,
                allowed=limits.drift_k_per_h,
            )
            into.check(Check("room_drift", steady, detail))
    return {
        "temperature_min_c": low,
        "temperature_max_c": high,
        "drift_k_per_h": drift,
        "humidity_min_percent": min(humidities, default=None),
        "humidity_max_percent": max(humidities, default=None),
        "readings": len(log),
        "duration_s": (log[-1].time - log[0].time).total_seconds(),
    }


def findings(record: Record) -> dict[str, Any]:
    """What the finished parts show, from the record alone."""
    procedure, job = job_of(record)
    tables = tables_of(record, procedure)
    done = [name for name in procedure.parts if name in tables]
    evaluation = procedure.evaluate(job, tables) if done else Evaluation()
    environment = _room(tables.get(room.PART, []), procedure.room_limits(job), evaluation)
    if job.item.serial is None:
        evaluation.warnings.append(
            Message(
                "result.no_serial", "The item has no serial number, so the certificate cannot identify it."
            )
        )
    if breaks := sum(incident["kind"] == "resumed" for incident in record.incidents):
        times = "once" if breaks == 1 else f"{breaks} times"
        evaluation.notes.append(
            f"The measurement was interrupted {times}, and taken up again as the record shows."
        )
    lab = LabSettings.model_validate(record.start["lab"])
    raised = _apply_capabilities(evaluation, [each for each in lab.cmc if each.procedure == job.procedure])
    _note_exclusions(record, procedure, evaluation)
    _withhold_for_slips(evaluation, job.settled or {})
    rule = next((limit.rule for limit in evaluation.limits if limit.rule), lab.decision_rule)
    conformity = [_judge(limit, evaluation, rule, raised.get(limit.result, 0)) for limit in evaluation.limits]
    _doubt_wide_uncertainties(evaluation)
    wanted = [*procedure.whole(job), *(job.parts or ())]
    missing = [name for name in procedure.parts if name in wanted and name not in done]
    return {
        "verdict": overall(judged["verdict"] for judged in conformity),
        "decision_rule": rule,
        "conformity": conformity,
        "parts": done,
        "missing": missing,
        "results": {
            name: estimate_as_json(evaluation.labels[name], e)
            | ({"U": raised[name], "U_of_budget": e.U} if name in raised else {})
            for name, e in evaluation.results.items()
        },
        "tables": evaluation.tables,
        "environment": environment,
        "checks": [asdict(check) for check in evaluation.checks],
        "deviations": list(dict.fromkeys([*evaluation.deviations, *job.deviations])),
        "omissions": [omission_sentence(missing)] if missing else [],
        "warnings": [*record.start.get("warnings", ()), *evaluation.warnings],
        "notes": [*evaluation.notes, *record.start.get("notes", ())],
    }
