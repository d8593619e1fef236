"""The software's own validation, on this PC (ISO/IEC 17025, clause 7.11)."""

import json
import platform
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import metrolab
from metrolab.analysis.uncertainty import expanded_line_by_line, small_sample_factor
from metrolab.calibrating.examples import example_lab
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.dialogue.prompts import Unattended
from metrolab.errors import InputError, MetrolabError
from metrolab.files.schema import Model, Whole
from metrolab.files.writing import write_file
from metrolab.files.yamlfile import read_yaml
from metrolab.lab.folder import Lab, shipped_configs
from metrolab.lab.settings import LabSettings
from metrolab.messages import Message
from metrolab.report.pdf import render_pdf
from metrolab.report.validation import Comparison, Coverage, Validation, validation_report
from metrolab.results.result import result_of
from metrolab.validation.coverage import covered

FULL_RUNS, TARGET = 1000, 0.93
# The chance that a quick study fails although the coverage is on target.
_FALSE_ALARM = 0.001
_LIBRARIES = ("numpy", "scipy", "GTC", "pydantic", "matplotlib", "typst", "pyvisa", "pyserial")


class Study(Model):
    method: str
    values: str
    job: str
    rig: str
    quick: Whole


class _Plan(Model):
    studies: list[Study]
    slips: dict[str, list[str]]


def _look_up(found: Any, path: str) -> Any:
    """Follows a path from an example's expected.json, such as `tables.errors.*.value`, into a result."""
    key, _, rest = path.partition(".")
    if key == "*":
        return [_look_up(row, rest) for row in found]
    return _look_up(found[key], rest) if rest else found[key]


def _compared(
    example: str,
    name: str,
    expected: float | list[float],
    obtained: float | Sequence[float | None] | None,
    within: float,
) -> Comparison:
    """Compares one value or a column. Of a column, it gives the value that is farthest off."""
    wanted = expected if isinstance(expected, list) else [expected]
    found = obtained if isinstance(obtained, Sequence) else [obtained]
    numbers = [each for each in found if each is not None]
    worst: tuple[float, float | None] = wanted[0], None
    if len(wanted) == len(found) == len(numbers):
        pairs = zip(wanted, numbers, strict=True)
        worst = max(pairs, key=lambda pair: (abs(pair[0] - pair[1]), abs(pair[0])))
    return {
        "example": example,
        "name": name,
        "values": len(wanted),
        "expected": worst[0],
        "obtained": worst[1],
        "within": within,
        "passed": worst[1] is not None and bool(abs(worst[0] - worst[1]) <= within),
    }


def worked_examples() -> Iterator[Comparison]:
    """Recomputes the methods' worked examples, and then those of the core's own formulas."""
    for folder in sorted((shipped_configs() / "examples").iterdir()):
        with TemporaryDirectory() as scratch:
            result = result_of(
                run_job(folder / "job.yaml", Lab(Path(scratch)), Unattended(), RunOptions(durable=False))
            )
        for name, expected in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
            try:
                obtained = _look_up(result, name)
            except KeyError:
                obtained = None
            yield _compared(folder.name, name, expected["value"], obtained, expected["within"])
    yield from _formulas_of_the_core()


def _formulas_of_the_core() -> Iterator[Comparison]:
    """Compares the ways of expanding an uncertainty, which any method may use, with published figures."""
    yield _compared(
        "IEC 61745, Annex D",
        Message("validation.three_lines", "U of three lines"),
        0.216,
        expanded_line_by_line([(0.052, 8), (0.069, 12), (0.034, 9)]),
        0.0005,
    )
    # Student's t at 68.27 %, as Table G.2 of JCGM 100:2008 has it for 1, 4 and 9 degrees of freedom.
    yield _compared(
        "JCGM 100, Table G.2",
        "t at 68.27 %",
        [1.84, 1.14, 1.06],
        [small_sample_factor(n) for n in (2, 5, 10)],
        0.005,
    )


def _coverage(study: Study, runs: int) -> Coverage:
    from scipy.special import bdtr

    here, lab = shipped_configs() / "validation", example_lab()
    job, rig = lab.find("job", study.job, here), lab.find("rig", study.rig, here)
    found = Coverage(
        method=study.method,
        values=study.values,
        runs=runs,
        problem=None,
        covered=0.0,
        least=TARGET,
        passed=False,
    )
    try:
        shares = [float(sum(values)) / len(values) for values in covered(job, lab, str(rig), range(runs))]
    except MetrolabError as error:
        return found | {"problem": str(error)}
    # The values of one run share its standards, so only the runs count as independent trials.
    least = (
        TARGET
        if runs >= FULL_RUNS
        else next(n for n in range(runs + 1) if bdtr(n, runs, TARGET) > _FALSE_ALARM) / runs
    )
    return found | {"covered": sum(shares) / runs, "least": least, "passed": sum(shares) / runs >= least}


def validate(lab: Lab, output: Path | None, full: bool, tell: Callable[[str], None]) -> Validation:
    import cv2

    now = datetime.now().astimezone()
    path = output or lab.folder / "validation" / f"validation-{now:%Y-%m-%d-%H%M%S}.pdf"
    if path.suffix.lower() != ".pdf":
        raise InputError(
            Message(
                "export.wrong_suffix", "{path}: name a file that ends in {suffix}.", path=path, suffix=".pdf"
            )
        )
    settings = lab.settings() or LabSettings()
    plan = read_yaml(
        shipped_configs() / "validation" / "studies.yaml", lambda file: file.validate(_Plan, file.data)
    )
    tell(Message("validation.recomputing", "Recomputing the worked examples"))
    examples, studies = list(worked_examples()), []
    for study in plan.studies:
        tell(
            Message(
                "validation.simulating",
                "{method}: {count} simulated calibrations",
                method=study.method,
                count=FULL_RUNS if full else study.quick,
            )
        )
        studies.append(_coverage(study, FULL_RUNS if full else study.quick))
    found: Validation = {
        "ok": all(each["passed"] for each in examples) and all(each["passed"] for each in studies),
        "full": full,
        "time": now.isoformat(timespec="seconds"),
        "computer": platform.node(),
        "versions": {
            "metrolab": metrolab.__version__,
            "Python": platform.python_version(),  # no message
            Message("validation.system", "System"): platform.platform(),
        }
        | {name: version(name) for name in _LIBRARIES}
        | {"OpenCV": cv2.__version__},
        "examples": examples,
        "coverage": studies,
        "slips": plan.slips,
    }
    write_file(path, render_pdf(validation_report(found, settings)))
    return found | {"report": str(path.resolve())}
