"""A pyvisa-sim file for each driver of a text protocol. They hold dialogues only: no bench, noise or faults."""

from pathlib import Path

_HERE = Path(__file__).parent

DIGIMATIC = _HERE / "digimatic.yaml"
ELCOMAT = _HERE / "elcomat.yaml"
FLUKE_1620A = _HERE / "fluke_1620a.yaml"
HEIDENHAIN_ND = _HERE / "heidenhain_nd.yaml"
IPP_DME = _HERE / "ipp_dme.yaml"
NEWPORT_ESP = _HERE / "newport_esp.yaml"
PI_GCS = _HERE / "pi_gcs.yaml"
TANGO = _HERE / "tango.yaml"
VAISALA = _HERE / "vaisala.yaml"
