import json

import pytest

from helpers import EXAMPLES


def look_up(found, path):
    key, _, rest = path.partition(".")
    if key == "*":
        return [look_up(row, rest) for row in found]
    return look_up(found[key], rest) if rest else found[key]


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.iterdir()))
def test_worked_example(metrolab, name):
    folder = EXAMPLES / name
    outcome = metrolab("run", folder / "job.yaml", "--json")
    assert (outcome.status, outcome.json["status"], outcome.json["deviations"]) == (0, "complete", [])
    for path, expected in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        assert look_up(outcome.json, path) == pytest.approx(expected["value"], abs=expected["within"]), path
