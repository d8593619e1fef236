"""Plate jobs and rigs, for tests."""

from helpers import merged, write_yaml
from metrolab_procedures.plate.job import PlateJob
from metrolab_sim.benches.plate import PlateBench
from metrolab_sim.benches.plate_simulation import CmmSimulation

CMM = {"uncertainty": {"U": "0.15 um", "per_length": "1.1 um/m", "k": 2}}
ROOM = {"environment": {"driver": "sim"}}
MACHINES = {
    "direct": {"cmm": {"driver": "sim"}},
    "vision": {"stage": {"driver": "sim"}, "camera": {"driver": "sim"}},
    "tango": {
        "stage": {"driver": "tango", "address": "sim"},
        "camera": {"driver": "opencv", "address": "sim"},
    },
    "esp": {
        "stage": {"driver": "newport-esp", "address": "sim", "axes": [1, 2, 3]},
        "camera": {"driver": "sim"},
    },
    "ipp": {"cmm": {"driver": "ipp-dme", "address": "sim"}},
    "manual": {"cmm": {"driver": "manual", "address": "sim"}},
}


def plate_job(**settings):
    base = {"feature": "dot", "rows": 3, "columns": 4, "pitch": "2 mm"}
    if settings.get("feature", "dot") == "dot":
        base["diameter"] = "0.4 mm"
    standards = {"cmm": CMM, "environment": {"uncertainty": {"u": "0.1 K"}}}
    return {
        "procedure": "plate",
        "item": {"serial": "P1"},
        "settings": merged(base, settings),
        "standards": standards,
    }


def on_a_rig(machine="direct", simulation=None, parts=None, **settings):
    rig = {"instruments": MACHINES[machine] | ROOM, "simulation": {"seed": 3} | (simulation or {})}
    write_yaml("rig.yaml", rig)
    return write_yaml("job.yaml", plate_job(**settings) | {"rig": "rig.yaml", "parts": parts})


def typed_job(job):
    return PlateJob.model_validate(job)


def plate_bench(clock, **simulation):
    return PlateBench(typed_job(plate_job()), CmmSimulation.model_validate(simulation), 3, clock)
