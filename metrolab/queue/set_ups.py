"""A queued job relies on a set-up that nobody watches. Is that still its own, and where it was left?"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from metrolab.calibrating.prepare import Prepared, choose_parts, read_job
from metrolab.calibrating.run import run_as_holder
from metrolab.errors import InputError, MetrolabError
from metrolab.instruments.locks import last_uses, note_use, places_of
from metrolab.instruments.rig import runs_in_no_time
from metrolab.lab.folder import Lab
from metrolab.lab.job import AnyJob
from metrolab.lab.rigfile import rig_from
from metrolab.messages import Message
from metrolab.procedure import Plan
from metrolab.queue.store import Entry
from metrolab.record.journal import FILE_NAME
from metrolab.record.record import Record
from metrolab.record.replay import read_record
from metrolab.units.numbers import normalise


@dataclass(frozen=True)
class SetUp:
    """An item on some instruments."""

    name: str
    job: AnyJob
    places: frozenset[str]
    plan: Plan


def set_up_of(name: str, prepared: Prepared) -> SetUp | None:
    """Gives the set-up of a job, or None if it needs no instrument but those of a simulated bench of its own."""
    job, file = prepared.job, prepared.rig
    parts = [part for part in choose_parts(prepared) if part not in job.data]
    if file is None or not parts:
        return None
    plan = prepared.procedure.plan(job, parts, file.settings.instruments)
    roles = [role for role in plan.roles if role in file.settings.instruments]
    if runs_in_no_time(file, roles) or not (places := places_of(file, roles)):
        return None
    return SetUp(name, job, frozenset(places), plan)


def set_up_queued(entry: Entry, lab: Lab) -> SetUp | None:
    """Gives the set-up of a queued job. One that can no longer be read has none, since it will not start."""
    if entry.in_no_time:
        return None
    with TemporaryDirectory() as folder, suppress(InputError):
        copy = Path(folder) / Path(entry.job).name
        copy.write_bytes(bytes.fromhex(entry.job_copy))
        rig = entry.rig and str(lab.folder / entry.rig)
        return set_up_of(
            Message("queue.job", "job {number}", number=entry.number),
            read_job(copy, lab, rig, (lab.folder / entry.job).parent),
        )
    return None


def set_ups_queued(entries: Sequence[Entry], lab: Lab) -> list[SetUp]:
    """Gives one set-up for all the repeats of each job."""
    first = {(each.job_copy, each.job, each.rig): each for each in reversed(entries)}
    return [found for each in reversed(first.values()) if (found := set_up_queued(each, lab))]


def _is_same_item(one: AnyJob, other: AnyJob) -> bool:
    """A serial number names an item only together with its maker and model. Without one, all else must agree."""
    pairs = {
        key: (getattr(one.item, key), getattr(other.item, key))
        for key in ("serial", "maker", "model", "name")
    }
    pairs["customer"] = one.customer.name, other.customer.name
    if any(pairs["serial"]):
        pairs = {
            key: pairs[key] for key in ("serial", "maker", "model") if key == "serial" or all(pairs[key])
        }
    return all(normalise(ours or "") == normalise(theirs or "") for ours, theirs in pairs.values())


def require_no_clash(one: SetUp, other: SetUp) -> None:
    if one.places.isdisjoint(other.places):
        return
    within = max(one.plan.found_within, other.plan.found_within)
    distances = [
        math.dist(here, there) for here, there in zip(one.plan.item_at, other.plan.item_at, strict=False)
    ]
    if distances and min(distances) > within:
        return
    both = Message("queue.two_jobs", "{first} and {second}", first=other.name, second=one.name)
    if not _is_same_item(one.job, other.job):
        raise InputError(
            Message(
                "queue.items_clash",
                "{both} are for different items at one place of one rig. Nobody would change them "
                "over, so both would measure the same item. Queue the second when the first is done, "
                "or take the first out with `metrolab queue remove`.",
                both=both,
            )
        )
    if one.plan.starts_in_place and other.plan.starts_in_place and one.plan.ready != other.plan.ready:
        raise InputError(
            Message(
                "queue.starts_clash",
                "{both} each need the axes to start at another place. Queue the second when the "
                "first is done.",
                both=both,
            )
        )


def require_room_for(jobs: Sequence[Prepared], entries: Sequence[Entry], lab: Lab) -> None:
    """Refuses jobs that need a set-up which one of them, or a job that still waits, needs for itself."""
    taken = set_ups_queued([entry for entry in entries if not entry.done], lab)
    for prepared in jobs:
        if (new := set_up_of(prepared.document.path.name, prepared)) is not None:
            for other in taken:
                require_no_clash(new, other)
            taken.append(new)


def note_set_up(prepared: Prepared, lab: Lab) -> None:
    """Setting a job up is a use of its instruments too, for the queue of any other lab."""
    if (set_up := set_up_of("", prepared)) is not None:
        note_use(
            set_up.places,
            Message("queue.of_lab", "the queue of {folder}", folder=lab.folder),
            str(lab.folder),
        )


def _runs_since(moment: datetime, lab: Lab) -> Iterator[Record]:
    for path in {path.parent for path in lab.runs.glob(f"*/{FILE_NAME}*") if _is_newer(path, moment)}:
        with suppress(MetrolabError):
            if (record := read_record(path)).ended > moment and record.start.rig:
                yield record


def _is_newer(path: Path, moment: datetime) -> bool:
    try:
        # Some file systems keep the time only to two seconds.
        return path.stat().st_mtime > moment.timestamp() - 2
    except OSError:
        return False


def require_unused(entry: Entry, set_up: SetUp, lab: Lab) -> None:
    """Only this queue's own runs bring the axes back. The lab's runs are asked too, since notes can be lost."""
    users = [
        use.user
        for use in last_uses(set_up.places)
        if use.time > entry.added
        and use.queue != str(lab.folder)
        and (entry.run is None or use.run != entry.run)
    ]
    for record in () if users else _runs_since(entry.added, lab):
        with suppress(InputError):
            file = rig_from(record.start.rig or {}, Path(record.start.rig_file or record.folder))
            is_queued = record.start.answers is not None
            if not is_queued and not set_up.places.isdisjoint(places_of(file, record.start.instruments)):
                users.append(run_as_holder(record.id))
    if users:
        raise InputError(
            Message(
                "queue.rig_was_used",
                "its rig was used by {user} after this job was set up, so the axes may have moved, "
                "or another item may be mounted. Set it up and queue it again.",
                user=users[0],
            )
        )
