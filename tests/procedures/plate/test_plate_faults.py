"""What is known of a faulty feature does not depend on the wording of its fault."""

import json

import pytest

from metrolab.messages import Message, code_of
from metrolab.messages.stored import messages_in, restore_messages
from metrolab.messages.translating import FORMAT_1, translate
from metrolab_procedures.plate import format_1
from metrolab_procedures.plate.evaluate import evaluate
from metrolab_procedures.plate.job import PlateJob
from metrolab_procedures.plate.rows import Centre
from plates import plate_job


def with_a_faulty_first_row(**fault):
    centres = [
        Centre(row=row, column=column, **(fault if row == 1 else {"x": 2.0 * column, "y": -2.0 * row}))
        for row in (1, 2, 3)
        for column in (1, 2, 3, 4)
    ]
    return evaluate(PlateJob.model_validate(plate_job()), {"centres": centres})


@pytest.mark.parametrize(
    ("fault", "not_found", "is_in_doubt"),
    [
        ("nothing there", True, True),
        ("missing a piece", False, False),
        ("missing: no edge was found", None, True),
        ("missing or damaged", None, True),
        ("damaged: over half of one edge is spoiled", None, False),
    ],
)
def test_an_edge_that_was_not_found_puts_the_numbering_in_doubt(fault, not_found, is_in_doubt):
    evaluation = with_a_faulty_first_row(fault=fault, not_found=not_found)
    assert ("plate.row_not_found" in map(code_of, evaluation.deviations)) == is_in_doubt
    assert evaluation.tables["missing"][0] == {"row": 1, "column": 1, "reason": fault}


def test_a_stored_fault_comes_back_as_its_message():
    fault = Message("outlines.few_points_found", "reworded: {found} of {total}", found=5, total=16)
    row = Centre(row=1, column=1, fault=fault, not_found=False).plain()
    stored, listed = json.loads(json.dumps([row, messages_in(row)]))
    restore_messages(stored, listed)
    centre = Centre.model_validate(stored)
    reason = with_a_faulty_first_row(fault=centre.fault).tables["missing"][0]["reason"]
    assert translate(format_1.translatable(reason), "zh") == "损坏：16 个边缘点中只找到 5 个"


@pytest.mark.parametrize(
    ("english", "chinese"),
    [
        ("not in the readings", "读数中没有此特征"),
        ("missing or damaged, as the operator found", "缺失或损坏（由操作者判断）"),
        ("missing: no whole dot is in view", "缺失：视场内没有完整的圆点"),
        ("damaged: only 5 of 16 edge points were found", "损坏：16 个边缘点中仅找到 5 个"),
        (
            "damaged: it measures 0.9000 mm across, and the origin 1.0000 mm",
            "损坏：其尺寸为 0.9000 mm，而原点特征为 1.0000 mm",
        ),
        ("Plate: dot", "Plate: dot"),
    ],
)
def test_a_sentence_of_format_1_is_translated_and_typed_text_is_not(english, chinese):
    for stored in (english, Message.restored(english, FORMAT_1, {})):
        fault = format_1.translatable(stored)
        assert (fault, translate(fault, "zh")) == (english, chinese)
