import random
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

from slowtrend.data.sample_file import read_sample
from slowtrend.data.tables import limits, workbook
from slowtrend.data.tables.grid import read_grids
from slowtrend.errors import InputError


def cells(path):
    return [row.cells for row in next(read_grids(path)).rows]


def test_rows_keep_the_numbers_that_an_editor_shows(write_rows, write_workbook):
    rows = [[], ["title"], [], ["", "a", "b"], ["", 1, 2]]
    for path in (write_rows(rows), write_workbook("book.xlsx", {"one": rows})):
        assert [row.number for row in next(read_grids(path)).rows] == [2, 4, 5]


def test_a_sheet_is_read_as_excel_shows_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append([0.025, 0.025, 2.5, "#DIV/0!", "=1+1"])
    for cell, form in zip(book.active[1], ["0.00%", "0.000 %", '0.0"%"'], strict=False):
        cell.number_format = form
    book.active["XFD900000"].number_format = "0%"  # formatted but empty, so within the limits
    book.save(tmp_path / "book.xlsx")
    shown = ["2.5%", "2.5%", 2.5, "#DIV/0!", "=1+1 (never calculated)"]
    assert cells(tmp_path / "book.xlsx") == [shown]


def test_content_decides_the_kind_of_file(write_rows, write_workbook):
    assert cells(write_workbook("book.csv", {"one": [["a", 1]]})) == [["a", 1]]
    assert cells(write_rows([["a", 1]], "\t", name="text.xls")) == [["a", "1"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x1f\x8b\x08\x00\x01\x02" + bytes(range(256)), "damaged, incomplete"),
        (bytes(range(256)), "not a table"),
        (b"<!DOCTYPE html>\n<html></html>", "HTML"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b'a,b\n1,"2\n3,4\n5,6\n', "row 2: a quotation mark"),
        (b"1,2\n" * (limits.MAX_ROWS + 1), "limit of 5,000 rows"),
        (b"1," * limits.MAX_COLUMNS + b"1", "limit of 500 columns"),
        (b" " * (limits.MAX_FILE_BYTES + 1), "limit of 10 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_content(tmp_path, content, cause):
    (tmp_path / "file.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"file.csv.*{cause}"):
        cells(tmp_path / "file.csv")


def test_a_path_that_is_no_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="cannot be read"):
            cells(path)


def test_a_workbook_that_unpacks_too_far_is_never_opened(write_workbook, monkeypatch):
    path = write_workbook("book.xlsx", {"one": [[1]]})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(limits.MAX_UNPACKED_BYTES))
    monkeypatch.delattr(workbook, "CalamineWorkbook")
    with pytest.raises(InputError, match="unpacks to 50 MB, past the limit"):
        cells(path)


def test_a_far_cell_is_refused_before_its_rectangle_is_allocated(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="row 1048576: past the limit of 5,000 rows"):
        cells(tmp_path / "book.xlsx")


def test_an_xls_workbook_with_a_far_cell_is_never_opened(tmp_path, monkeypatch):
    book = xlwt.Workbook()
    book.add_sheet("one").write(65535, 255, 1)
    book.save(tmp_path / "book.xls")
    monkeypatch.delattr(workbook, "CalamineWorkbook")
    with pytest.raises(InputError, match="65,536 rows is past the limit"):
        cells(tmp_path / "book.xls")


def test_a_long_dataframe_is_refused():
    with pytest.raises(InputError, match="5,000 rows"):
        cells(pd.DataFrame({"a": range(limits.MAX_ROWS + 1)}))


@pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
def test_damaged_files_are_read_or_refused_but_never_crash(rows, write_rows, write_workbook):
    generator, refused = random.Random(0), 0
    for path in (write_rows(rows), write_workbook("book.xlsx", {"one": rows})):
        original = path.read_bytes()
        for _ in range(100):
            start = generator.randrange(len(original))
            damage = bytes(generator.choices(b'\0\n\t ",;.%-eQ19\xff', k=generator.randrange(4)))
            path.write_bytes(original[:start] + damage + original[start + generator.randrange(9) :])
            try:
                assert read_sample(path).observations >= 12
            except InputError as error:
                assert path.name in str(error)
                refused += 1
    assert 0 < refused < 200
