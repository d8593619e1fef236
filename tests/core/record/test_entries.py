"""The journal's entries, the one reducer, and the order of a certificate's life."""

import itertools
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import pytest

from helpers import SAMPLES, calibrate, example
from metrolab.clock import SystemClock
from metrolab.record import entries
from metrolab.record.certificate_state import CertificateState, OutOfTurn
from metrolab.record.journal import FILE_NAME, FORMAT, Journal
from metrolab.record.replay import Follower
from metrolab.record.result import FIRST_REVISION

SIGNATURE = {"role": "calibrator", "by": "Technician 1", "login": "lab", "time": "2026-01-01T00:00:00+00:00"}


def append(folder, kind, body):
    with closing(Journal(folder, SystemClock(), new=False)) as journal:
        journal.append(kind, body)


def test_every_kind_of_entry_has_a_name_of_its_own():
    assert set(entries.KINDS) == set(get_args(entries.Entry))
    assert len(set(entries.KINDS.values())) == len(entries.KINDS)


@pytest.mark.parametrize(
    ("kind", "body", "code"),
    [
        ("withdrawn", {"by": "Head of laboratory"}, "record.unknown_entry"),
        ("signed", SIGNATURE | {"only_if": "the fee is paid"}, "record.unknown_entry"),
        ("signed", {"role": "calibrator"}, "record.unknown_entry"),
        ("signed", SIGNATURE | {"role": "witness"}, "record.unknown_entry"),
        ("signed", SIGNATURE | {"role": "approver"}, "record.impossible_order"),
    ],
)
def test_a_journal_that_is_not_understood_is_refused_whole(metrolab, kind, body, code):
    record, _ = calibrate(example("planimeter"))
    append(record.folder, kind, body)
    for command in (["show"], ["certificate"], ["export", "--to", "out"], ["resume"]):
        refused = metrolab(*command, record.id, "--json")
        assert (refused.status, refused.code) == (2, code)
    assert metrolab("verify", record.id, "--json").status == 1
    listed = metrolab("runs", "--json")
    assert listed.json == [] and record.id in listed.err


def test_a_follower_takes_none_of_the_entries_that_come_with_an_unknown_one():
    record, _ = calibrate(example("planimeter"))
    follower = Follower(record.folder)
    append(record.folder, "signed", SIGNATURE)
    append(record.folder, "withdrawn", {})
    with pytest.raises(Exception) as caught:
        follower.catch_up()
    assert (caught.value.code, follower.record.certificate.signatures) == ("record.unknown_entry", {})


def test_only_three_signatures_in_their_order_lead_to_an_issue():
    steps = {role: entries.Signed(role, role, "", "") for role in ("calibrator", "checker", "approver")}
    steps["issue"] = entries.Issued("1", "1", "2026-01-01", {}, None, 0)
    steps["amend"] = entries.Amended("", "", "", "", [], [])
    issuing = set()
    for order in itertools.product(steps, repeat=5):
        state = CertificateState("run")
        state.apply(entries.Completed({}, FIRST_REVISION))
        try:
            for step in order:
                state.apply(steps[step])
        except OutOfTurn:
            continue
        if state.issue is not None:
            issuing.add(order)
    first_two = itertools.permutations(["calibrator", "checker"])
    assert issuing == {("amend", *two, "approver", "issue") for two in first_two}


def stored_format(folder):
    with closing(sqlite3.connect(folder / FILE_NAME)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


def test_a_run_that_the_first_release_left_unfinished_goes_on(metrolab, no_pdf):
    folder = Path(shutil.copytree(SAMPLES / "interrupted-run-format-1", Path("runs", "stored")))
    before = metrolab("show", folder, "--readings", "--json").json
    assert (before["status"], before["code"], stored_format(folder)) == ("interrupted", "stopped", 1)
    assert metrolab("resume", folder, "--json").json["status"] == "complete"
    after = metrolab("show", folder, "--readings", "--json").json
    traced = [each["values"] for each in before["readings"] if each["part"] == "readings"]
    assert [each["values"] for each in after["readings"] if each["part"] == "readings"][:5] == traced
    assert (len(after["tables"]["loops"]), stored_format(folder)) == (5, FORMAT)
    assert metrolab("verify", folder, "--json").json["reproduced"] is True
