"""A run that has ended, from the same model as its certificate."""

from dataclasses import asdict

from metrolab.analysis.rounding import decimals_for, fixed, with_uncertainty
from metrolab.certificates.documents import certificate_of
from metrolab.certificates.signing import unstated
from metrolab.errors import InputError
from metrolab.index.history import history_of
from metrolab.lab.folder import Lab
from metrolab.lab.settings import LabSettings
from metrolab.messages.translating import Language, Translator, speaking, translator
from metrolab.procedure import load_procedure
from metrolab.record.record import Record
from metrolab.record.result import StatedEstimate
from metrolab.report.history import history_plot
from metrolab.report.wording import verdict_sentence
from metrolab.results.result import result_of
from metrolab.units.quantities import symbol
from metrolab.web.forms import rig_titles
from metrolab.web.replies import Json


def _budget(estimate: StatedEstimate, say: Translator) -> Json:
    unit, decimals = symbol(estimate["unit"]), decimals_for(estimate["U"]) + 1
    largest = max(line["u"] for line in estimate["budget"]) or 1
    return {
        "label": say(estimate["label"]),
        "U": with_uncertainty(estimate["value"], estimate["U"])[1] + unit,
        "k": fixed(estimate["k"], 2),
        "lines": [
            {
                "source": say(line["source"]),
                "u": fixed(line["u"], decimals) + unit,
                "share": line["u"] / largest,
            }
            for line in sorted(estimate["budget"], key=lambda line: -line["u"])
        ],
    }


def result_page(record: Record, lab: Lab, language: Language, problem: BaseException | None) -> Json:
    """Gives what the page of an ended run shows. `problem` is what went wrong after the run had ended."""
    result, say = result_of(record), translator(language)
    page = {
        key: result[key]
        for key in (
            "run",
            "item",
            "status",
            "simulated",
            "verdict",
            "operator",
            "started",
            "number",
            "signatures",
        )
    } | {
        "title": say(load_procedure(result["procedure"]).title),
        "reason": result["reason"] and say(result["reason"]),
        "incidents": [{"time": each["time"], "text": say(each["text"])} for each in result["incidents"]],
        "problem": problem and say(str(problem)),
        "rigs": rig_titles(lab),
    }
    if record.status != "complete":
        return page
    return page | {
        "sentence": say(verdict_sentence(result)),
        "warnings": [say(text) for text in result["warnings"]],
        "unstated": [] if record.certificate.issue else [say(text) for text in unstated(record)],
        "sections": [asdict(section) for section in certificate_of(record, language).sections],
        "budgets": [
            _budget(each, say) for each in result["results"].values() if each["budget"] and each["U"]
        ],
        "people": [person.plain() for person in (lab.settings() or LabSettings()).people],
    }


def history_page(record: Record, lab: Lab, language: Language) -> Json:
    say, rows = translator(language), []
    try:
        runs = history_of(record.job["item"].get("serial") or "\0", lab)
    except InputError:
        return {"svg": None, "rows": []}
    runs = [run for run in runs if run["procedure"] == record.job["procedure"]]
    for run in reversed(runs):
        for found in run["results"].values():
            value, U = (text + symbol(found["unit"]) for text in with_uncertainty(found["value"], found["U"]))
            rows.append(
                {key: run[key] for key in ("run", "date", "number", "simulated")}
                | {"label": say(found["label"]), "value": value, "U": U, "flagged": found["flagged"]}
            )
    with speaking(language):
        return {"svg": history_plot(runs, "svg").decode() if rows else None, "rows": rows}
