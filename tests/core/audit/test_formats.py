"""The PDF in both languages, the DCC and the workbook."""

import io
import json
import re
import shutil
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from PIL import Image
from pypdf import PdfReader

from helpers import edit, example, pdf_text, write_yaml

NAMES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
EXAMPLES = ["polygon", "plate", "planimeter", "confocal", "fibre"]
DETAILS = {
    "item": {
        "name": "Item name",
        "maker": "Item maker",
        "model": "Item model",
        "serial": "S-0042",
        "condition": "Sound",
    },
    "customer": {"name": "Customer name", "address": "Customer address"},
    "place": "Room 12",
    "date": "2026-03-31",
    "deviations": ["A stated deviation."],
}
REQUIRED = {
    "en": "Calibration Certificate|Date of issue|Date of calibration|Calibrated by|Checked by|Approved by|"
    "Seal|End of certificate|Standards used|Environment|coverage probability|Uncertainty budget|"
    "hold only for the item|not valid without|except in full",
    "zh": "校准证书|签发日期|校准日期|校准员|核验员|批准人|校准专用章|证书结束|"
    "计量标准|环境条件|包含概率|不确定度分量|仅对|无效|书面批准",
}


@pytest.fixture(params=EXAMPLES)
def issued(request, lab, metrolab, sign):
    """An issued run of each method."""
    Image.new("RGB", (300, 80), "navy").save("logo.png")
    edit("lab.yaml", "# logo:", "logo:")
    metrolab("run", example(request.param, **DETAILS))
    return sign("last").json


def written(metrolab, *options):
    outcome = metrolab("certificate", "last", "--json", *options)
    assert outcome.status == 0, outcome.err
    return Path(outcome.json["certificate"])


@pytest.mark.slow
def test_every_required_item_in_both_languages_and_the_same_numbers_in_the_dcc(issued, metrolab):
    for language, required in REQUIRED.items():
        pages = [page.replace(" ", "") for page in pdf_text(written(metrolab, "--language", language))]
        typed = [
            *DETAILS["item"].values(),
            *DETAILS["customer"].values(),
            "Room 12",
            "2026-03-31",
            "A stated deviation",
            "Example Calibration Laboratory",
            "1 Example Street",
        ]
        for words in (*required.split("|"), *typed):
            assert words.replace(" ", "") in "".join(pages), words
        for number, page in enumerate(pages, 1):
            assert (
                issued["number"] in page
                and {"en": f"Page{number}of{len(pages)}", "zh": f"第{number}页共{len(pages)}页"}[language]
                in page
            )

    pdf = PdfReader(issued["certificate"])
    text, dcc = (
        " ".join(pdf_text(issued["certificate"])).replace("−", "-"),
        written(metrolab, "--format", "dcc").read_bytes(),
    )
    assert (
        pdf.attachments["certificate.xml"],
        len(pdf.pages[0].images),
        b"pdfaid:part" in pdf.xmp_metadata.stream.get_data(),
    ) == ([dcc], 1, True)
    assert json.loads(pdf.attachments["result.json"][0])["results"] == issued["results"]
    root = ElementTree.fromstring(dcc)
    for name, found in issued["results"].items():
        (result,) = root.iterfind(f".//dcc:result[@refType='metrolab_{name}']", NAMES)
        label, value, U = (
            result.findtext(f".//{tag}", None, NAMES)
            for tag in ("dcc:content", "si:value", "si:valueExpandedMU")
        )
        assert re.search(rf"{re.escape(label)} {value}\D{{0,8}}" + (f" {U}" if U else ""), text), name
        assert abs(float(value) - found["value"]) <= 10.0 ** Decimal(value).as_tuple().exponent
        assert U is None or found["U"] <= float(U) * (1 + 1e-9) < 1.101 * found["U"]
    listed = [number for each in root.iterfind(".//si:valueXMLList", NAMES) for number in each.text.split()]
    assert len(listed) > 10 and set(listed) <= set(re.findall(r"-?\d+(?:\.\d+)?", text))


@pytest.mark.usefixtures("no_pdf")
def test_the_dcc_fits_ptbs_schema(issued, metrolab, reference_data):
    from lxml import etree

    schema = etree.XMLSchema(etree.parse(reference_data / "dcc/schema/v3.3.0/dcc.xsd"))
    for language in REQUIRED:
        schema.assertValid(etree.parse(written(metrolab, "--format", "dcc", "--language", language)))
    # A draft of a run on a rig, with its room, and with nothing stated.
    write_yaml(
        "bare.yaml",
        {
            "procedure": "planimeter",
            "rig": "tracing-bench",
            "settings": {"resolution": "0.1 cm2"},
            "standards": {"square": "SQUARE-70"},
        },
    )
    if issued["procedure"] == "planimeter":
        metrolab("run", "bare.yaml")
        draft = written(metrolab, "--format", "dcc")
        schema.assertValid(etree.parse(draft))
        assert all(
            words in draft.read_text(encoding="utf-8") for words in ("DRAFT", "SIMULATED", "degreecelsius")
        )


def test_the_same_bytes_wherever_the_run_lies(finished, metrolab):
    run = finished("planimeter")
    first = written(metrolab, "--language", "zh").read_bytes()
    moved = shutil.copytree(Path("runs", run), "别处/run")
    metrolab("certificate", moved, "--language", "zh", "--output", "again.pdf")
    assert Path("again.pdf").read_bytes() == first


HOSTILE = '=cmd|"/c calc"!A1 <b>&amp;]]> #pagebreak() $x$ \x1b[31m ../..\\ Ball'


@pytest.mark.slow
def test_what_was_typed_stays_text(lab, metrolab):
    job = example(
        "confocal",
        item={"name": "Ball", "serial": HOSTILE},
        customer={"name": "한국 ไทย हिन्दी עברית عربي Кирилл"},
    )
    edit("confocal/sphere.csv", "blue", "=1+1")
    outcome = metrolab("run", job)
    (folder,) = Path("runs").glob("2*")
    assert "\x1b" not in outcome.out + metrolab("runs").out + metrolab(
        "history", HOSTILE
    ).out and re.fullmatch(r"[\w-]+", folder.name, re.ASCII)
    cover = pdf_text(written(metrolab, "--language", "zh"))[0]
    assert (
        "<b>&amp;]]> #pagebreak() $x$ [U+001B]" in cover
        and cover.count("Ball") == 2
        and cover.count("[U+") == 1
    )
    assert ElementTree.parse(written(metrolab, "--format", "dcc")).findtext(
        ".//dcc:item//dcc:value", None, NAMES
    ) == HOSTILE.replace("\x1b", "[U+001B]")

    metrolab("export", "last", "--to", "one.xlsx")
    book = load_workbook(io.BytesIO(Path("one.xlsx").read_bytes()))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
    assert [cell.value for cell in book["sphere"][2]][2:] == [0, "=1+1", 3974, 0.86, None]
    metrolab("export", "last", "--to", "out")
    assert "'=1+1" in Path("out/sphere.csv").read_text(encoding="utf-8")
    assert metrolab("run", "out/job.yaml", "--json").json["tables"]["sphere"][0]["illumination"] == "=1+1"


def test_u_is_never_below_the_labs_capability(finished, metrolab):
    own = metrolab("show", finished(), "--json").json
    with Path("lab.yaml").open("a", encoding="utf-8") as file:
        file.write("cmc: [{procedure: encoder, U: 0.0003 deg}, {procedure: plate, U: 9 um}]\n")
    edit("lab.yaml", "decision_rule: simple", "decision_rule: guarded")
    limit = f"{own['results']['division_error_pv']['value'] + 1} arcsec"
    result = metrolab("show", finished(settings={"division_limit": limit}), "--json").json
    found = result["results"]["division_error_pv"]
    assert (found["U"], found["U_of_budget"], result["verdict"]) == (
        pytest.approx(1.08),
        own["results"]["division_error_pv"]["U"],
        "fail",
    )
    assert {row["U_arcsec"] for row in result["tables"]["division"]} == {found["U"]}
    assert "U = 1.1″" in " ".join(pdf_text(result["certificate"]))
