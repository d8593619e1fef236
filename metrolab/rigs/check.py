"""A rig outside any run: opening it, and checking each of its instruments."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from metrolab.calibrating.examples import job_for_bench
from metrolab.calibrating.prepare import find_rig, prepare
from metrolab.clock import Clock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Operator, Unattended
from metrolab.errors import InputError, InstrumentError, LinkFault, LinkLost
from metrolab.files.yamlfile import read_yaml
from metrolab.instruments import roles
from metrolab.instruments.diagnosis import likely_cause
from metrolab.instruments.locks import claimed
from metrolab.instruments.rig import Rig, World, chosen_roles, open_rig
from metrolab.instruments.wire import escaped
from metrolab.lab.folder import Lab
from metrolab.lab.job import AnyJob
from metrolab.lab.people import login
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message

_SHOWN_BYTES = 120


def bench_job(file: RigFile, lab: Lab, job: Path | None) -> AnyJob:
    """What a simulated bench is to suit: this job, or else a demo's."""
    return job_for_bench(
        None if job is None else prepare(job, lab, str(file.document.path.resolve()), None).job, file
    )


def _registered_serials(file: RigFile, lab: Lab) -> dict[str, str | None]:
    serials = {}
    for role, slot in file.settings.instruments.items():
        if slot.standard is not None and not slot.in_memory:
            try:
                serial = read_yaml(lab.find_standard(slot.standard), lambda entry: entry.data.get("serial"))
            except InputError as error:
                raise file.document.error(str(error), "instruments", role, "standard") from None
            serials[role] = serial and str(serial)
    return serials


@contextmanager
def rig_alone(
    name: str, lab: Lab, job: Path | None = None, clock: Clock | None = None, operator: Operator | None = None
) -> Iterator[Rig]:
    """Every instrument of a rig. Its axes are stopped at the end."""
    file, dialogue = find_rig(lab, name, Path()), Dialogue(operator or Unattended(), login())
    world, serials = World(lambda: bench_job(file, lab, job), clock=clock), _registered_serials(file, lab)
    with (
        claimed(file, Message("rig.user_program", "a Python program")),
        open_rig(file, file.settings.instruments, dialogue, world, serials) as rig,
    ):
        try:
            yield rig
        finally:
            rig.stop_axes()


def _reading(role: str, instrument: Any) -> str:
    kind = roles.ROLES[role]
    if instrument.identity.by_hand:
        return Message("check.read_by_person", "not read: a person does that")
    if kind is roles.RotaryTable:
        return f"{instrument.position_deg():.6f}°"
    if kind is roles.EncoderReadout:
        return f"{instrument.angle_deg():.6f}°"
    if kind is roles.Autocollimator:
        tilt = instrument.tilt()
        return f"{tilt.along_arcsec:.2f}″" + (
            "" if tilt.across_arcsec is None else f", across {tilt.across_arcsec:.2f}″"
        )
    if kind in (roles.Stage, roles.OpticalCmm):
        return ", ".join(
            f"{axis} {value:.4f} mm"
            for axis, value in zip("xyz", instrument.position().values(), strict=False)
        )
    if kind is roles.Environment:
        room = instrument.conditions()
        return f"{room.temperature_c:.2f} °C" + (
            "" if room.humidity_percent is None else f", {room.humidity_percent:.1f} %"
        )
    if kind is roles.AreaMeter and not instrument.sends_itself:
        return f"{instrument.area_mm2():g} mm²"
    if kind is roles.Camera and instrument.live:
        frame = instrument.frame()
        return f"{frame.shape[1]} × {frame.shape[0]} pixels, grey levels {frame.min()} to {frame.max()}"
    return Message("check.waits_for_operator", "not read: it waits for the operator")


def _checked(rig: Rig, file: RigFile, role: str, serial: str | None) -> dict[str, Any]:
    slot = file.settings.instruments[role]
    found: dict[str, Any] = {"role": role, "driver": slot.driver, "address": slot.address, "ok": True}
    found |= dict.fromkeys(("model", "serial", "firmware", "reading", "error", "sent", "received", "cause"))
    rig.wire.unsaved.clear()
    try:
        # Without the patience of a run, which would only hide what is wrong.
        instrument = rig.connect(role, serial).instrument
        found |= {key: getattr(instrument.identity, key) for key in ("model", "serial", "firmware")}
        found["deviations"] = list(instrument.identity.deviations)
        found["reading"] = _reading(role, instrument)
    except InstrumentError as error:
        events = list(rig.wire.unsaved)
        found |= {"ok": False, "error": str(error)}
        if events:
            last = max((index for index, event in enumerate(events) if event.way == ">"), default=0)
            heard = [
                b"".join(each.data for each in part if each.way in "<x") for part in (events[last:], events)
            ]
            found["sent"] = escaped(events[last].data) if events[last].way == ">" else ""
            found["received"] = escaped((heard[0] or heard[1])[-_SHOWN_BYTES:])
            found["cause"] = likely_cause(events) if isinstance(error, LinkFault) else None
            if found["cause"] and found["received"] and not isinstance(error, LinkLost):
                found["cause"] += " Or two ports are swapped: check which instrument is on this one."
    return {"deviations": []} | found


def check_rig(name: str, lab: Lab) -> Iterator[dict[str, Any]]:
    """Identifies and reads each instrument. Nothing moves, and one that fails does not hide the next."""
    file = find_rig(lab, name, Path())
    chosen, serials = chosen_roles(file, file.settings.instruments), _registered_serials(file, lab)
    world = World(lambda: bench_job(file, lab, None))
    with (
        claimed(file, "`metrolab check`", moves=False),
        closing(Rig(Dialogue(Unattended(), login()), world, file, chosen)) as rig,
    ):
        for role in chosen:
            yield _checked(rig, file, role, serials.get(role))
