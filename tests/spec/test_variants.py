import openpyxl
import pytest

import cadlink
from cadlink.spec.variants import read_variant_table, read_variants


def table(folder, text):
    (folder / "v.csv").write_text(text)
    return folder / "v.csv"


def test_a_numbered_name_is_a_variant_and_a_total_is_not(tmp_path):
    text = "name,body.mass\n#5 arm,1\n#old,9\naverage,2\nTotal,3\nMean,1.5\n"
    read = read_variant_table(table(tmp_path, text))
    assert read.content == [{"name": "#5 arm", "body.mass": 1}, {"name": "average", "body.mass": 2}]
    assert read.account.endswith("not used: line 3, line 5 and line 6")
    assert read_variants(table(tmp_path, "seed,body.mass\n#5,1\n6,2\n")) == [
        {"seed": 6, "body.mass": 2}
    ]


@pytest.mark.parametrize("text", ["Widths in inches\n{}", "{}All dimensions in inches\n"])
def test_a_remark_on_units_must_agree_with_the_spec(tmp_path, text):
    path = table(tmp_path, text.format("name,parts.width\na,1\n"))
    assert read_variants(path, "in") == [{"name": "a", "parts.width": 1}]
    with pytest.raises(cadlink.SpecError, match="says inches"):
        read_variants(path, "mm")


def test_a_formula_that_was_never_calculated_is_no_empty_cell(tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "body.mass"], ["a", 1], ["b", "=B2*2"]):
        book.active.append(row)
    book.save(tmp_path / "v.xlsx")
    with pytest.raises(cadlink.SpecError, match=r"line 3: body\.mass .* never calculated"):
        read_variants(tmp_path / "v.xlsx")
