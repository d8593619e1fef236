"""Units that a plug-in adds, through the real command."""

import sys
from importlib import invalidate_caches
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated

import pytest

from helpers import pdf_text, write_yaml
from metrolab import plugins
from metrolab.dialogue.dialogue import Dialogue
from metrolab.errors import InputError
from metrolab.extend import In, Prompt, Row, Unit
from metrolab.files.tables.reader import read_table
from metrolab.instruments.travel import travel_of
from metrolab.lab.rigfile import read_rig
from metrolab.messages import code_of
from metrolab.units import added
from metrolab.units.quantities import parse_quantity

UNITS = r"""[
    m.Unit("kN", equals="1000 N", d_si=r"\kilo\newton"),
    m.Unit("N", kind="a force", spellings=["newton", "牛"], d_si=r"\newton"),
    m.Unit("mN", equals="1/1000 N"),
    m.Unit("uN", equals="1e-6 N", symbol="µN"),
    m.Unit("mil", equals="25.4 um", spellings=["thou"]),
]"""
PLUG_IN = """
from typing import Annotated

from metrolab import extend as m

# A plug-in may read a quantity before it has declared its units.
GAP = m.quantities.parse_quantity("1 mm", "um")
UNITS = {units}
Force = Annotated[float, m.In("{held_in}")]


class Settings(m.Settings):
    limit: Force


class Weight(m.Standard):
    uncertainty: m.Uncertainty[Force]


class Standards(m.Standards):
    weight: Weight


class Job(m.Job[Settings, Standards]):
    pass


class Load(m.Row):
    force: Force


class Loading(m.Procedure[Job]):
    title = "Load cell"
    job_type = Job
    parts = dict(loads=Load)

    def review(self, job, parts, imported):
        return []

    def plan(self, job, parts, roles):
        return m.Plan([], steps=1)

    def set_up(self, run):
        pass

    def acquire(self, run):
        pass

    def evaluate(self, job, tables):
        out, forces = m.Evaluation(), [row.force for row in tables["loads"]]
        lines = [job.standards.weight.uncertainty.as_input("Weight")]
        out.report("force", "Force", m.combine(sum(forces) / len(forces), "{reported_in}", lines))
        out.limits.append(m.Limit("force", "Force", job.settings.limit, "{reported_in}", "the job"))
        return out

    def present(self, job, result, folder):
        section = m.Section("Loads", [m.Table(["Load (kN)"], [["1.5"]])])
        return m.Presentation([("Method", "Dead weights")], [section], budgets=["force"])
"""


def forget_plug_ins():
    sys.modules.pop("acme_force", None)
    invalidate_caches()
    for cached in (plugins._all_points, plugins.installed, added._loaded):
        cached.cache_clear()


@pytest.fixture
def install(monkeypatch):
    def install(units=UNITS, held_in="N", reported_in="N"):
        info = Path("site/acme_force-1.dist-info")
        info.mkdir(parents=True)
        (info / "METADATA").write_text("Name: acme-force\nVersion: 1\n")
        (info / "entry_points.txt").write_text(
            "[metrolab.units]\nacme = acme_force:UNITS\n[metrolab.procedures]\nloading = acme_force:Loading\n"
        )
        source = PLUG_IN.format(units=units, held_in=held_in, reported_in=reported_in)
        Path("site/acme_force.py").write_text(source, encoding="utf-8")
        monkeypatch.syspath_prepend(Path("site").resolve())
        forget_plug_ins()

    yield install
    forget_plug_ins()


def write_job(table="force (kN)\n1.5\n1501 N\n", limit="2 kN", U="200 mN", cmc=None):
    Path("loads.csv").write_text(table, encoding="utf-8")
    write_yaml("lab.yaml", {"name": "Lab", "cmc": [{"procedure": "loading", "U": cmc}] if cmc else []})
    job = {
        "procedure": "loading",
        "item": {"name": "Load cell", "serial": "7"},
        "settings": {"limit": limit},
        "standards": {"weight": {"uncertainty": {"U": U, "k": 2}}},
        "data": {"loads": "loads.csv"},
    }
    return write_yaml("job.yaml", job)


def test_from_the_job_to_the_certificate_and_an_export(install, metrolab):
    install()
    result = metrolab("run", write_job(cmc="0.0005 kN"), "--json").json
    force = result["results"]["force"]
    assert (force["value"], force["U"], result["verdict"]) == (1500.5, 0.5, "pass")
    assert force["U_of_budget"] == pytest.approx(0.2, rel=0.03)
    assert "1500.50 N 0.50 N" in " ".join(pdf_text(result["certificate"]))
    metrolab("certificate", result["run"], "--format", "dcc")
    dcc = next(Path("runs").rglob("*.xml")).read_text(encoding="utf-8")
    assert r"<si:unit>\newton<" in dcc and r"<si:unitXMLList>\kilo\newton<" in dcc
    assert metrolab("export", result["run"], "--to", "exported").status == 0
    assert metrolab("run", "exported/job.yaml", "--json").json["results"] == result["results"]


class Load(Row):
    force: Annotated[float, In("N")]


def forces(text):
    Path("loads.csv").write_text(text, encoding="utf-8")
    return [row.force for row in read_table(Path("loads.csv"), Load)]


@pytest.mark.parametrize(
    "table",
    [
        "Force (mN)\n2000\n",
        "n,Force/kN\n1,0.002\n",
        "FORCE IN N\n2\n",
        "force_mN\n2000\n",
        "Force [µN]\n2E6\n",
        "force（牛）\n2\n",
        "Unit: mN\nforce\n2000\n",
        "force,unit\n2000,mN\n",
        "force\n2000mN\n",
    ],
)
def test_in_a_table(install, table):
    install()
    assert forces(table) == [2]


@pytest.mark.parametrize("unit", ["MN", "mn", "Mn"])
@pytest.mark.parametrize(
    "table",
    [
        "force ({})\n2\n",
        "Unit: N\nforce {}\n2\n",
        "Unit: {}\nforce\n2\n",
        "force (N)\n2 {}\n",
        "force (N),unit\n2,{}\n",
    ],
)
def test_another_letter_case_is_refused(install, table, unit):
    install()
    with pytest.raises(InputError) as caught:
        forces(table.format(unit))
    assert caught.value.code == "units.wrong_case"


def test_units_that_differ_only_in_case(install):
    install(UNITS + ' + [m.Unit("MN", equals="1e6 N"), m.Unit("N", kind="a force")]')
    assert forces("force (MN)\n2\n2 mN\n") == [2e6, 0.002]


def test_a_typed_answer(install):
    install()
    typed = iter(["5 MN", "5 mN"])
    dialogue = Dialogue(SimpleNamespace(ask=lambda *_, **__: next(typed), complain=print), "test")
    assert dialogue.quantity(Prompt("force", "Type the force."), "N") == 0.005


def test_travel(install):
    install()
    rig = {"instruments": {"stage": {"driver": "sim", "travel": {"x": ["0 mil", "1000 mil"]}}}}
    assert travel_of(read_rig(write_yaml("rig.yaml", rig)), "stage").spans["x"] == (0, 25.4)


def test_a_further_unit_of_a_known_kind(install):
    install()
    assert (parse_quantity("2 thou", "um"), parse_quantity("1 INCH", "mil")) == (50.8, 1000)
    with pytest.raises(ValueError, match="inch, mil"):
        parse_quantity("2 N", "um")


@pytest.mark.parametrize(
    ("unit", "code"),
    [
        (Unit("mm", equals="1 m"), "units.spelling_is_ours"),
        (Unit("Nm", kind="a torque"), "units.spelling_is_ours"),
        (Unit("gradian", equals="1 gon", spellings=["grad"]), "units.spelling_is_ours"),
        (Unit("N", equals="1 um"), "units.spelling_is_taken"),
        (Unit("N", kind="a count"), "units.spelling_is_taken"),
        (Unit("1/min", kind="a rate"), "units.unreadable_spelling"),
        (Unit("lbf"), "units.equals_or_kind"),
        (Unit("lbf", equals="1 kgf"), "units.bad_definition"),
        (Unit("lbf", equals="0 N"), "units.bad_definition"),
        (Unit("degR", equals="1 degF"), "units.bad_definition"),
        (Unit("kN", equals="1000 N", spellings="KN"), "units.spellings_not_a_list"),
        (Unit("kN", equals="1000 N", d_si="\newton"), "units.not_d_si"),
    ],
)
def test_a_wrong_declaration(unit, code):
    with pytest.raises(InputError) as caught:
        added.AddedUnits([("acme", Unit("N", kind="a force")), ("acme", unit)])
    assert code_of(caught.value.args[0].arguments["problem"]) == code


def test_a_spelling_of_ours_stops_the_command(install, metrolab):
    install('m.Unit("F", kind="a capacitance")', held_in="F")
    assert metrolab("run", write_job(limit="1 F", U="1 F"), "--json").code == "units.cannot_be_added"


def test_a_field_in_an_undeclared_unit(install, metrolab):
    install("[]")
    assert metrolab("run", write_job(), "--json").code == "units.undeclared"


@pytest.mark.usefixtures("no_pdf")
def test_a_result_in_an_undeclared_unit(install, metrolab):
    install("[]", held_in="um")
    lengths = {"table": "force (um)\n1\n", "limit": "2 um", "U": "1 um"}
    assert metrolab("run", write_job(**lengths), "--json").json["results"]["force"]["unit"] == "N"
    assert metrolab("run", write_job(**lengths, cmc="1 um"), "--json").code == "lab.cmc_for_undeclared_unit"
