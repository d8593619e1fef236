"""A rig outside any run: opening it, and checking each of its instruments."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import TypedDict

from metrolab import plugins
from metrolab.calibrating.examples import demos, job_for_bench
from metrolab.calibrating.prepare import find_rig, prepare
from metrolab.clock import Clock
from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Operator, Unattended
from metrolab.errors import InputError, InstrumentError, LinkFault, LinkLost, code_for
from metrolab.files.yamlfile import read_yaml
from metrolab.instruments.diagnosis import likely_cause
from metrolab.instruments.known_roles import role_named
from metrolab.instruments.locks import claimed
from metrolab.instruments.rig import Rig, World, chosen_roles, open_rig
from metrolab.instruments.roles import Instrument
from metrolab.instruments.wire import Event, escaped
from metrolab.lab.folder import Lab
from metrolab.lab.job import AnyJob
from metrolab.lab.people import login
from metrolab.lab.rigfile import RigFile
from metrolab.messages import Message, joined
from metrolab.register.store import Register
from metrolab.units.numbers import normalise

_SHOWN_BYTES = 120


class CheckedInstrument(TypedDict):
    """What `metrolab check` found of one instrument. The last five are for one that has failed."""

    deviations: list[str]
    role: str
    driver: str
    address: str | None
    ok: bool
    model: str | None
    serial: str | None
    firmware: str | None
    reading: str | None
    error: str | None
    code: str | None
    sent: str | None
    received: str | None
    cause: str | None


def job_that_names(file: RigFile, lab: Lab) -> Path | None:
    """Gives the lab's job for this rig: the one with the shortest name."""
    for path in sorted((lab.folder / "jobs").glob("*.y*ml"), key=lambda path: (len(path.name), path.name)):
        with suppress(InputError):
            named = read_yaml(path, lambda document: document.data.get("rig"))
            if isinstance(named, str) and lab.find("rig", named, path.parent).samefile(file.document.path):
                return path
    return None


def _job_of_a_plug_in(file: RigFile, lab: Lab) -> Path | None:
    """A plug-in's bench has no demo that could stand in, so it needs the lab's own job."""
    if (path := job_that_names(file, lab)) is None:
        return None
    procedure = normalise(str(read_yaml(path, lambda document: document.data.get("procedure"))))
    return path if procedure in plugins.installed("bench") and procedure not in demos() else None


def bench_job(file: RigFile, lab: Lab, job: Path | None) -> AnyJob:
    """Gives the job that a simulated bench is to suit: this one, or else one that fits the rig."""
    job = job or _job_of_a_plug_in(file, lab)
    return job_for_bench(
        None if job is None else prepare(job, lab, str(file.document.path.resolve()), None).job, file
    )


def _registered_serials(file: RigFile, lab: Lab) -> dict[str, str | None]:
    serials = {}
    for role, slot in file.settings.instruments.items():
        if slot.standard is not None and not slot.in_memory:
            try:
                serial = Register(lab).stated(slot.standard, "serial")
            except InputError as error:
                raise file.document.error(str(error), "instruments", role, "standard") from None
            serials[role] = serial
    return serials


@contextmanager
def rig_alone(
    name: str, lab: Lab, job: Path | None = None, clock: Clock | None = None, operator: Operator | None = None
) -> Iterator[Rig]:
    """Opens every instrument of a rig. Its axes are stopped at the end."""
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


def _reading(name: str, instrument: Instrument) -> str:
    role = role_named(name)
    if instrument.identity.by_hand:
        return Message("check.read_by_person", "not read: a person does that")
    if role.read is None or role.waits_for_operator(instrument):
        return Message("check.waits_for_operator", "not read: it waits for the operator")
    return role.display(getattr(instrument, role.read)())


def _add_evidence(found: CheckedInstrument, error: InstrumentError, events: list[Event]) -> None:
    last = max((index for index, event in enumerate(events) if event.way == ">"), default=0)
    heard = [b"".join(each.data for each in part if each.way in "<x") for part in (events[last:], events)]
    found["sent"] = escaped(events[last].data) if events[last].way == ">" else ""
    found["received"] = escaped((heard[0] or heard[1])[-_SHOWN_BYTES:])
    found["cause"] = cause = likely_cause(events, str(error)) if isinstance(error, LinkFault) else None
    if cause and found["received"] and not isinstance(error, LinkLost):
        swapped = Message(
            "check.ports_swapped", "Or two ports are swapped: check which instrument is on this one."
        )
        found["cause"] = joined(" ", [cause, swapped])


def _checked(rig: Rig, file: RigFile, role: str, serial: str | None) -> CheckedInstrument:
    slot = file.settings.instruments[role]
    found = CheckedInstrument(
        deviations=[],
        role=role,
        driver=slot.driver,
        address=slot.address,
        ok=True,
        model=None,
        serial=None,
        firmware=None,
        reading=None,
        error=None,
        code=None,
        sent=None,
        received=None,
        cause=None,
    )
    rig.wire.unsaved.clear()
    try:
        # Without the patience of a run, which would only hide what is wrong.
        instrument = rig.connect(role, serial).instrument
        identity = instrument.identity
        found["model"], found["serial"], found["firmware"] = (
            identity.model,
            identity.serial,
            identity.firmware,
        )
        found["deviations"] = list(identity.deviations)
        found["reading"] = _reading(role, instrument)
    except InstrumentError as error:
        found["ok"], found["error"], found["code"] = False, str(error), code_for(error)
        if events := list(rig.wire.unsaved):
            _add_evidence(found, error, events)
    return found


def check_rig(name: str, lab: Lab) -> Iterator[CheckedInstrument]:
    """Identifies and reads each instrument. Nothing moves, and one that fails does not hide the next."""
    file = find_rig(lab, name, Path())
    chosen, serials = chosen_roles(file, file.settings.instruments), _registered_serials(file, lab)
    world = World(lambda: bench_job(file, lab, None))
    with (
        claimed(file, "`metrolab check`", moves=False),  # no message
        closing(Rig(Dialogue(Unattended(), login()), world, file, chosen)) as rig,
    ):
        for role in chosen:
            yield _checked(rig, file, role, serials.get(role))
