"""Fibre jobs and rigs, for tests."""

from helpers import merged, write_yaml

MASK = {"pattern": "annulus", "span_x": "125.6 um", "span_y": "125.2 um", "uncertainty": {"u": "0.001 um"}}
FIBRE = {"diameter": "125.3 um", "non_circularity": "0.2 %", "uncertainty": {"u": "0.001 um"}}
CAMERA = {"camera": {"driver": "sim"}}


def fibre_job(parts=("mask", "fibre"), instruments=CAMERA, simulation=None, name="job.yaml", **changes):
    """Standards so good that what is left is the measurement's own error."""
    write_yaml("rig.yaml", {"instruments": instruments, "simulation": {"seed": 2} | (simulation or {})})
    job = {
        "procedure": "fibre",
        "item": {"serial": "F1"},
        "rig": "rig.yaml",
        "parts": list(parts),
        "settings": {"pixel": "1 um", "repeats": 2},
        "standards": {"mask": MASK, "fibre": FIBRE},
    }
    return write_yaml(name, merged(job, changes))


def values(result):
    assert result["status"] == "complete", result["reason"]
    return {name: found["value"] for name, found in result["results"].items()}
