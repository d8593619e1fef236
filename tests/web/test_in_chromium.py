"""Each method from its form to its certificate, in a real browser."""

import subprocess
import sys
from pathlib import Path

import pytest

from helpers import EXAMPLES, all_runs, edit, pdf_text, worst_miss
from metrolab.results.result import result_of

pytestmark = pytest.mark.slow

HOSTILE = '<img src=x onerror="document.title=1"> 长春'
# Past the home page, which checks every rig.
NEW = "#/new"


def test_encoder_with_a_reload_a_stop_and_a_resume(serve, open_page):
    user = open_page(serve(pace_s=0.06).url + NEW)
    page = user.page
    user.fill_in(
        "encoder", "encoder", parts=["division"], settings__resolution="1,234", settings__coupling="true"
    )
    page.click("#start")
    assert "is ambiguous" in page.inner_text("[data-key='settings.resolution']:has([aria-invalid])")
    page.fill("[name='settings.resolution']", "0,1")
    page.click("#start")
    user.answer_until("align")
    page.wait_for_selector(".crosshair")
    page.wait_for_selector(".drawing img")
    asked = page.get_attribute("form.question", "data-question")
    page.reload()
    assert page.get_attribute("form.question", "data-question") == asked
    user.answer()

    page.wait_for_selector(".steps > [aria-current]:has-text('Division')")
    page.click("#pause")
    page.wait_for_selector(".instruction:has-text('Paused')")
    page.reload()
    page.wait_for_selector(".centre figure img")
    assert "Within limits" in page.inner_text(".room")
    page.click("#retake")  # Stop stays within reach of an open dialog
    page.click("#stop")
    page.wait_for_selector(".verdict:has-text('Interrupted')")
    assert all_runs()[0].reason == "stopped by the operator"

    page.click("#resume")
    page.click("dialog .primary")
    page.wait_for_selector(".run")
    user.answer_until()
    (record,) = all_runs()
    assert worst_miss(record, result_of(record)) < 0.7
    page.click("#tab-readings")
    page.wait_for_selector("tr.superseded")
    text = " ".join(pdf_text(user.download(preview=True)))
    assert "SIMULATED" in text and "was interrupted once" in text
    page.wait_for_selector(".pages img")


def test_planimeter_typed_with_a_decimal_comma_in_chinese_and_issued(serve, open_page):
    client = serve()
    edit("standards/SQUARE-70.yaml", "simulated: true", "simulated: false")
    user = open_page(client.url + NEW, locale="zh-CN", viewport={"width": 820, "height": 1180})
    page = user.page
    user.fill_in("planimeter", "planimeter", rig="by-hand", settings__loops="2", item__name=HOSTILE)
    page.click("#start")
    user.answer_until("read")
    for typed in ("20,1", "45", "49,1", "4,910"):
        user.answer(typed)
    assert "4910" in page.inner_text("form.question .notice")
    user.answer("491")
    assert user.topic() == "read" and "491" in page.inner_text(".now .news")
    assert not page.is_visible(".values")  # what was typed is not live
    user.answer("49,0")
    assert user.topic() == "read" and not page.inner_text(".now .news")
    for typed in ("-49,1", "49,0"):
        user.answer(typed)
    user.answer_until("read")
    user.answer("20,2")
    user.answer("45")
    assert user.topic() is None
    (record,) = all_runs()
    assert result_of(record)["results"]["mean_area"]["value"] == pytest.approx(4905)
    assert HOSTILE in page.inner_text("h1") and page.title() == "metrolab"

    page.click("#tab-budget")
    page.wait_for_selector(".bar")
    page.click("#tab-certificate")
    for role, name in (
        ("calibrator", "Technician 1"),
        ("checker", "Technician 2"),
        ("approver", "Head of laboratory"),
    ):
        page.click(f"#sign-{role}")
        page.select_option("dialog select", name)
        page.click("dialog .primary")
        page.wait_for_selector(f".rows li:has-text('{name}') .badge.good")
    text = " ".join(pdf_text(user.download()))
    assert "校准证书" in text and all_runs()[0].certificate.issue.number in text
    page.click("#tab-history")
    page.wait_for_selector("figure img")


@pytest.mark.parametrize(
    ("procedure", "values", "printed"),
    [
        ("plate", {"rig": "cmm-bench", "settings__rows": "3", "settings__columns": "3"}, "magnified"),
        ("fibre", {"parts": ["mask", "fibre"], "settings__repeats": "2"}, "Edge criterion"),
        ("confocal", {"parts": ["flatness"]}, "Flatness"),
    ],
)
def test_the_other_methods(serve, open_page, procedure, values, printed):
    user = open_page(serve().url + NEW)
    user.fill_in(procedure, procedure, **values)
    user.page.click("#start")
    if procedure == "fibre":
        user.answer_until("mount")
        user.answer()
        user.answer_until("mount")
        user.page.wait_for_selector(".camera .fit")
    user.answer_until()
    assert all_runs()[0].status == "complete"
    text = " ".join(pdf_text(user.download()))
    assert printed in text and all_runs()[0].id in text


def test_files_are_dropped_in_and_a_wrong_one_is_named_beside_its_part(serve, open_page):
    user = open_page(serve().url + NEW)
    user.fill_in("planimeter", "planimeter", rig="")
    Path("读数.csv").write_text("loop;direction;area (cm2)\n1;cw;many\n", encoding="utf-8")
    user.page.set_input_files(".drop input", "读数.csv")
    user.page.wait_for_selector("[data-key='data.readings']")
    user.page.click("#start")
    assert "读数.csv, line 2" in user.page.inner_text(
        "[data-key='data.readings']:has([aria-invalid]) .problem"
    )
    user.page.click("#remove-files")
    # Of a whole folder, only the table is taken for one.
    user.page.set_input_files(".drop input", sorted((EXAMPLES / "planimeter").iterdir()))
    assert user.page.input_value("[data-key='data.readings'] select") == "readings.csv"
    user.page.click("#start")
    assert user.topic() is None
    assert len(all_runs()[0].tables["readings"]) == 10


def test_the_command_offers_the_example_lab_and_its_loss_is_shown(open_page):
    command = [sys.executable, "-m", "metrolab", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            user = open_page(server.stdout.readline().split()[1])
            user.page.click(".offer button")
            user.page.wait_for_selector("li:has-text('Angle bench') .badge.good")
            user.fill_in("encoder", "encoder")
            user.page.click("#start")
            user.page.wait_for_selector(".crosshair")
        finally:
            server.kill()
    user.page.wait_for_selector("#alerts:has-text('No connection')")
    assert not user.page.is_visible(".crosshair") and not user.page.is_visible("form.question")
    assert len(list(Path("example-lab/runs").glob("*/record.sqlite"))) == 1
