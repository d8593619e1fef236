"""Faults on the wire, in the middle of a run."""

import random
from pathlib import Path

import pytest

from helpers import DIRECT, REAL_DRIVERS, calibrate, edit, worst_miss, write_rig_job
from metrolab.errors import InstrumentError, Stopped
from metrolab.instruments.roles import Position
from metrolab.messages import arguments_named, code_of, mentions
from metrolab.rigs.check import _reading
from metrolab_drivers.link import Link
from refusals import refused
from studies.fault_cases import CASES
from studies.faults import calm, with_a_fault


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_every_fault_on_every_driver(name):
    """The short form of benchmarks/fault_study.py."""
    for kind in calm(CASES[name]).kinds:
        outcome = with_a_fault(CASES[name], kind, 0)
        status = "interrupted" if kind in CASES[name].stops_on else "complete"
        assert (outcome.result["status"], outcome.began, outcome.wrong) == (status, True, []), kind
        assert outcome.worst_miss < 3 and (outcome.samples > 5 or status != "complete"), kind


def test_that_study_sees_a_link_that_believes_a_late_reply(monkeypatch):
    ask, last = Link.ask, {}

    def one_behind(link, command, **keys):
        before, last[command] = last.get(command), ask(link, command, **keys)
        return before or last[command]

    monkeypatch.setattr(Link, "ask", one_behind)
    case = CASES["heidenhain-nd"]
    Path("job.yaml").write_text(
        case.job.read_text(encoding="utf-8").replace("samples: 2", "samples: 1"), encoding="utf-8"
    )
    assert with_a_fault(type(case)(Path("job.yaml").resolve(), case.instruments, case.role), "late", 0).wrong


def faulty(
    role, kind, after, lasts=None, parts=("division", "repeatability"), instruments=REAL_DRIVERS, **settings
):
    fault = {"role": role, "kind": kind, "after": after} | ({"lasts": lasts} if lasts else {})
    simulation = {"faults": [fault], "table": {"start": "20 deg"}, "encoder": {"start": "50 deg"}}
    return calibrate(write_rig_job(instruments, simulation, parts, **settings), yes=True)


def kinds(result):
    return [incident["kind"] for incident in result["incidents"]]


@pytest.mark.parametrize("kind", ["late", "stall", "flagged"])
def test_a_passing_fault_costs_no_reading_and_is_in_the_record(kind):
    record, result = faulty("encoder", kind, 40, "4 s")
    assert (kinds(result), result["superseded"], result["incidents"][0]["role"]) == (
        ["fault", "recovered"],
        [],
        "encoder",
    )
    assert worst_miss(record, result) < 0.2


@pytest.mark.parametrize(
    ("role", "kind", "after", "again"),
    [
        ("encoder", "dropped", 120, {"repeatability"}),
        ("table", "restart", 2000, {"repeatability"}),
        ("encoder", "restart", 120, {"division", "repeatability"}),
    ],
)
def test_after_a_reconnection_what_rested_on_the_zero_is_retaken(role, kind, after, again):
    record, result = faulty(role, kind, after)
    assert {taken["part"] for taken in result["superseded"]} == {"sign_check", *again}
    assert worst_miss(record, result) < 0.2
    assert (code_of(result["notes"][-1]), result["notes"][-1].arguments) == (
        "result.was_interrupted",
        {"count": "1"},
    )


def test_an_absolute_zero_that_is_lost_stops_the_run():
    result = faulty("encoder", "restart", 80, absolute_zero=True)[1]
    assert (result["status"], code_of(result["reason"])) == ("interrupted", "encoder.stopped_for_lost_zero")


@pytest.mark.parametrize(
    ("role", "kind"), [("table", "dropped"), ("encoder", "babble"), ("autocollimator", "lost_beam")]
)
@pytest.mark.usefixtures("no_pdf")
def test_a_fault_that_persists_stops_the_run_and_it_resumes(metrolab, role, kind):
    record, result = faulty(role, kind, 100, "1 h")
    first, *_, last = record.incidents
    assert (result["status"], result["verdict"], result["reason"].startswith(role)) == (
        "interrupted",
        None,
        True,
    )
    assert 30 <= int(result["reason"].split()[-2]) < 40 and (first["kind"], last["kind"]) == (
        "fault",
        "interrupted",
    )
    assert metrolab("resume", "last", "--json").json["verdict"] == "pass"


def test_a_blocked_move_is_tried_only_three_times():
    result = faulty("table", "short_move", 100, "1 h")[1]
    assert mentions(result["reason"], "instrument.fault_lasted")
    assert list(arguments_named("count", result["reason"])) == ["3"]


def test_another_instrument_after_a_reconnection_is_refused(simulated_rig):
    rig = simulated_rig({"autocollimator": "elcomat"})
    rig.inject("autocollimator", "dropped")
    device = rig._open.devices["autocollimator"]
    reply = device.reply
    device.reply = lambda data, **keys: reply(data.replace(b"9001", b"9002"), **keys)
    with refused("instrument.changed", "ELCOMAT", kind=InstrumentError) as caught:
        rig["autocollimator"].tilt()
    named = str(caught.value).arguments
    assert [named[when].arguments["serial"] for when in ("before", "now")] == ["9001", "9002"]


@pytest.mark.parametrize("instruments", [DIRECT, REAL_DRIVERS])
def test_a_table_never_goes_beyond_its_travel(simulated_rig, instruments):
    limited = instruments | {"table": instruments["table"] | {"travel": ["-5 deg", "200 deg"]}}
    rig = simulated_rig(limited)
    rig["table"].move_to(200)
    with refused("travel.beyond_limits", "travel.the_angle", "210.0", "resume RUN --rig", kind=Stopped):
        rig["table"].move_to(210)
    assert rig.bench.axes["table"].target == pytest.approx(200, abs=0.01)
    with refused("travel.too_narrow", " 36", "-5°", "200°"):
        calibrate(write_rig_job(limited), yes=True)
    edit("rig.yaml", "-5 deg", "300 deg")
    with refused("travel.lower_limit_first", "rig.yaml", "files.line", "instruments.table.travel: "):
        calibrate("job.yaml")


@pytest.mark.parametrize(("role", "method"), [("table", "polygon"), ("second_axis", "permutation")])
def test_a_turn_that_cannot_fit_from_its_start_is_not_begun(role, method):
    limited = DIRECT | {role: {"driver": "sim", "travel": ["-100 deg", "300 deg"]}}
    record, result = calibrate(write_rig_job(limited, parts=None, method=method), yes=True)
    assert code_of(result["reason"]) == "travel.wrong_start"
    assert result["reason"].startswith(f"{role}: ") and "--rig" in result["reason"]
    assert max(map(abs, record.past.bench["axes"])) < 0.1


def test_a_stage_never_goes_beyond_its_travel(simulated_rig):
    rig = simulated_rig({"stage": {"driver": "tango", "travel": {"y": ["0 mm", "60 mm"]}}})
    rig["stage"].move_to(Position(500, 60))
    with refused("travel.beyond_limits", "y 60.0010 mm", kind=Stopped):
        rig["stage"].move_to(Position(0, 60.001))
    assert rig.bench.axes[0].target == 500


def test_a_fault_that_a_device_cannot_have_is_refused():
    with refused("simulation.unknown_fault", ": late"):
        faulty("encoder", "short_move", 1)
    with refused("simulation.fault_needs_device"):
        faulty("encoder", "late", 1, instruments=DIRECT)


@pytest.mark.parametrize("kind", ["short_move", "typo"])
def test_a_fault_for_a_later_run_is_checked_at_once(simulated_rig, kind):
    with pytest.raises(ValueError, match="only: late"):
        simulated_rig({"encoder": "heidenhain-nd"}).inject("encoder", kind, after=5)


@pytest.mark.parametrize(
    "name", ["elcomat", "heidenhain-nd", "newport-esp table", "fluke-1620a", "vaisala", "line"]
)
def test_a_reply_that_was_given_up_is_not_believed_when_it_comes_out_of_order(simulated_rig, name):
    role = CASES[name].role
    rig = simulated_rig({role: CASES[name].instruments[role]})
    device, watch, replies = rig._open.devices[role], rig._open.watch, []
    reply = device.reply

    def with_replies(handle):
        device.reply, before = handle, watch.faults
        _reading(role, rig[role])
        return watch.faults - before

    def kept(data, *more, **keys):
        replies.append(data)
        reply(data, *more, **keys)

    def lost(data, *more, **keys):
        if b"." in data:
            device.reply = reply
        else:
            reply(data, *more, **keys)

    def overtaken(data, *more, **keys):
        if b"." in data:
            device.reply = reply
            reply(stale)
        reply(data, 0.05)

    with_replies(kept)
    stale = next(data for data in replies if b"." in data)
    assert [with_replies(handle) for handle in (lost, reply, overtaken, reply)] == [1, 0, 1, 0]


def mangled(data, luck):
    place = luck.randrange(len(data) + 1)
    return luck.choice(
        [
            data[:place],
            data[:place] + data[-1:],
            data[place:],
            data[:place] + luck.randbytes(luck.randint(1, 3)) + data[place + 1 :],
            data[:place]
            + luck.choice([b"nan", b"inf", b"1e999", b"9" * 400, b"-", b".", b",", b" ", b"\xb2"])
            + data[place:],
            luck.randbytes(luck.randint(0, 40)) + data[-2:],
        ]
    )


@pytest.mark.parametrize("name", CASES)
def test_random_and_cut_off_replies_raise_only_the_drivers_own_error(simulated_rig, name):
    role, luck = CASES[name].role, random.Random(name)
    rig = simulated_rig({role: CASES[name].instruments[role] | {"timeout": "0.5 s"}})
    (connection,) = rig._open.watch.connections
    device, refused = rig._open.devices[role], 0
    reply = device.reply
    device.reply = lambda data, *more, **keys: reply(
        mangled(data, luck) if luck.random() < 0.15 else data, *more, **keys
    )
    for count in range(400):
        try:
            if count % 3 == 0:
                connection.greet_again(reconnect=False)
            shown = _reading(role, connection.instrument)
            assert "nan" not in shown and "inf" not in shown
            if hasattr(connection.instrument, "move_to"):
                connection.instrument.move_to(
                    count / 1000 if role == "table" else Position(50, 50 + count / 1000)
                )
        except InstrumentError:
            refused += 1
    assert 10 < refused < 400
