import pytest

from helpers import example

PEOPLE = {"calibrator": "Technician 1", "checker": "Technician 2", "approver": "Head of laboratory"}


@pytest.fixture
def lab(metrolab):
    metrolab("init", ".")


@pytest.fixture
def finished(lab, metrolab):
    """Runs a worked example, and gives its id."""
    return lambda name="polygon", **changes: metrolab("run", example(name, **changes), "--json").json["run"]


@pytest.fixture
def sign(metrolab):
    def call(run, *roles):
        for role in roles or PEOPLE:
            outcome = metrolab("sign", run, "--as", role, "--by", PEOPLE[role], "--json")
        return outcome

    return call
