from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from slowtrend.measure.briefing.workbook import write_workbook


def test_dates_are_dates_numbers_are_numbers_and_text_is_text(briefing, tmp_path):
    notes = ['=HYPERLINK("x")', "<r>&</r>", "+1", "007"]
    write_workbook(replace(briefing, notes=notes, objections=["of a typo"]), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    headings, *rows = book["Paths"].values
    newest = dict(zip(headings, rows[-1], strict=True))
    assert newest["Date"] == datetime(2025, 10, 1)
    assert newest["Underlying inflation"] == pytest.approx(3.14)
    assert newest["Anchor, upper"] == pytest.approx(2.16)
    assert list(book["Forecast"].values)[1][:3] == (datetime(2025, 10, 1), "2025Q4", 1)
    assert "=1+1" in [cell.value for cell in book["Sources"]["C"]]
    about = [text for _, text in book["About"].values]
    assert about[2] == "Do not quote this estimate, because of a typo."
    assert [text.strip() for text in about[-4:]] == notes
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
