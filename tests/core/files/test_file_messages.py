"""What is wrong with a file has a code, names the file by an argument, and can be shown in Chinese."""

from pathlib import Path
from typing import Annotated, Literal

import openpyxl
import pytest
from pydantic import Field, ValidationError

from metrolab.errors import InputError
from metrolab.files.images import read_image
from metrolab.files.maps.reader import read_map
from metrolab.files.schema import Day, Degrees, Model, Number, PositiveMm, Whole, complaint
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Row, line_number_of, origin_of
from metrolab.files.yamlfile import read_yaml
from metrolab.messages import code_of, messages_within
from metrolab.messages.translating import translate
from refusals import at, refused


class Settings(Model):
    length: PositiveMm | None = None
    share: Annotated[Number, Field(ge=1e-7, lt=100.0)] | None = None
    count: Annotated[Whole, Field(le=14)] | None = None
    kind: Literal["a", "b", "c"] | None = None
    name: Annotated[str, Field(min_length=2, max_length=3, pattern="^x")] | None = None
    pair: Annotated[list[str], Field(min_length=1, max_length=2)] | None = None
    raw: float | None = None
    day: Day | None = None


class Angle(Row):
    angle: Degrees


def settings_in(path):
    return read_yaml(path, lambda document: document.validate(Settings, document.data))


def angles_in(path):
    return read_table(path, Angle)


def written(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return Path(name)


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ({"length": "0 mm"}, "schema.not_greater"),
        ({"share": "0"}, "schema.too_small"),
        ({"share": "100"}, "schema.not_less"),
        ({"count": "15"}, "schema.too_large"),
        ({"kind": "d"}, "schema.not_a_choice"),
        ({"name": "x"}, "schema.text_too_short"),
        ({"name": "xxxx"}, "schema.text_too_long"),
        ({"name": "yy"}, "schema.pattern_mismatch"),
        ({"pair": []}, "schema.too_few_items"),
        ({"pair": ["a", "b", "c"]}, "schema.too_many_items"),
        ({"raw": "inf"}, "schema.not_finite"),
        ({"raw": "many"}, "schema.not_a_number"),
        ({"day": ["a"]}, "schema.not_a_date"),
    ],
)
def test_a_demand_of_pydantics_keeps_its_english_and_has_a_code(data, code):
    with pytest.raises(ValidationError) as caught:
        Settings.model_validate(data)
    (error,) = caught.value.errors()
    text = complaint(error)
    assert code_of(text) == code
    assert text.partition(", not '")[0] == error["msg"].removeprefix("Input ").removeprefix("String ")
    assert not any(word in translate(text, "zh") for word in ("should", " or ", "not", "List"))


def test_a_refusal_has_the_code_of_its_first_problem():
    with refused("units.no_unit", f"{at(1)}: length", f"{at(2)}: kind", "schema.not_a_choice"):
        settings_in(written("s.yaml", "length: 5\nkind: d\n"))


def test_an_unknown_key_comes_with_advice():
    with refused("schema.unknown_key", "errors.did_you_mean", "schema.quote_commas") as caught:
        settings_in(written("s.yaml", "lenght:\n"))
    assert translate(str(caught.value), "zh").startswith("s.yaml，第 1 行：lenght：未知的键。")


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (settings_in, "length: 5"),
        (settings_in, "length: ["),
        (settings_in, "format: 2\n- a"),
        (angles_in, "angle\n15\n"),
        (angles_in, "other\n15\n"),
        (angles_in, "angle (deg),angle (deg)\n15,30\n"),
        (angles_in, "<html><body>Log in</body></html>"),
        (read_map, "1 2 3 4\n5 6 7 8\n"),
        (read_image, "no picture"),
    ],
)
def test_the_path_is_an_argument_of_its_own(read, text):
    path = written("input.txt", text).resolve()
    with pytest.raises(InputError) as caught:
        read(path)
    arguments = [each for message in messages_within(str(caught.value)) for each in message.arguments.items()]
    assert {name for name, value in arguments if type(value) is str and str(path) in value} == {"path"}


def test_a_row_knows_its_line():
    (row,) = angles_in(written("t.csv", "Title\nangle (deg)\n15\n"))
    assert (line_number_of(row), translate(origin_of(row), "zh")) == (3, "t.csv，第 3 行")


def test_a_workbooks_number_is_quoted_as_it_is_shown():
    book = openpyxl.Workbook()
    book.active.append(["angle"])
    book.active.append([15.5])
    book.save("t.xlsx")
    with refused("units.no_unit", "'15.5'", "tables.unit_in_header", "tables.packed_unit") as caught:
        angles_in(Path("t.xlsx"))
    assert "“15.5”" in translate(str(caught.value), "zh")
