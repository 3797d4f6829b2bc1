import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlwt

from formats.detect import raw_sheets, read_tables
from formats.errors import FormatError
from formats.source import ReadOptions
from formats.tables import excel
from formats.text.numbers import parse_numbers
from tests.formats.table_files import contents, saved

UNTIDY = [[], [None, "Soria, 1987"], [], [None, "name", "x", "g"], [None, None, "m", "mGal"]]
UNTIDY += [[None, " A ", 1.234, 10], [], [None, 7, "2.5", None]]
PLAIN = [["x", "g"], [1, 2]]


def xlsx(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for place, cell in enumerate(row):
                sheet.write(line, place, cell)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(**sheets):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        number = "" if value is None else f' office:value-type="float" office:value="{value}"'
        return f"<table:table-cell{number}>"

    def row(values):
        cells = "".join(f"{cell(value)}</table:table-cell>" for value in values or [None])
        return f"<table:table-row>{cells}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">{"".join(map(row, rows))}</table:table>'
        for name, rows in sheets.items()
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:spreadsheet>{tables}</office:spreadsheet>")
    return stream.getvalue()


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_an_untidy_sheet_is_read_whatever_the_file_is_called(tmp_path, workbook):
    found = contents(saved(tmp_path, workbook(Datos=UNTIDY), "survey.dat"))
    assert (found.names, found.units) == (["name", "x", "g"], [None, "m", "mGal"])
    assert (found.rows, found.lines) == ([["A", "1.234", "10"], ["7", "2.5", None]], [6, 8])
    assert (found.table.format, found.table.details["layer"]) == ("excel", "Datos")


def test_numbers_typed_with_commas_mix_with_true_numbers(tmp_path):
    rows = [["n", "g"], [1, 1.234], [2, "2,5"], [3, "3,456"], [4, 1e-7]]
    table = contents(saved(tmp_path, xlsx(a=rows))).table
    values, _bad = parse_numbers(next(table.batches()).cells["g"], table.decimal)
    assert values.tolist() == [1.234, 2.5, 3.456, 1e-7]


def test_text_with_an_ambiguous_mark_is_refused(tmp_path):
    with pytest.raises(FormatError, match="--decimal"):
        contents(saved(tmp_path, xlsx(a=[["n", "g"], [1.5, "1,234"]])))


def test_dates_are_iso_and_error_cells_are_not_taken_for_empty(tmp_path):
    rows = [["when", "g"], [date(2020, 2, 1), "#DIV/0!"], [datetime(2020, 2, 1, 9, 30), 2]]
    found = contents(saved(tmp_path, xlsx(a=rows)))
    assert found.rows == [["2020-02-01", "#DIV/0!"], ["2020-02-01T09:30:00", "2"]]


def test_each_visible_sheet_with_a_table_is_one(tmp_path):
    notes = [["Made by"], ["the survey team"]]
    book = xlsx(["Old"], Léeme=PLAIN, Norte=PLAIN, Notes=notes, Empty=[], Old=PLAIN, Sur=PLAIN)
    source = saved(tmp_path, book)
    assert [t.details["layer"] for t in read_tables(source, ReadOptions())] == ["Norte", "Sur"]
    assert contents(source, layer="old").table.details["layer"] == "Old"
    with pytest.raises(FormatError, match=r"--layer.*Norte"):
        contents(source, layer="Este")


def test_raw_rows_keep_their_places(tmp_path):
    (sheet,) = raw_sheets(saved(tmp_path, xlsx(Datos=UNTIDY)), ReadOptions())
    assert (sheet.name, sheet.rows[0][:2]) == ("Datos", (2, ["", "Soria, 1987", "", ""]))


def test_a_workbook_without_data_is_refused(tmp_path):
    with pytest.raises(FormatError, match="No worksheet"):
        contents(saved(tmp_path, xlsx(a=[["x", "g"]])))


def test_a_cut_off_workbook_is_refused(tmp_path):
    for content in (xlsx(a=PLAIN), xls(a=PLAIN * 300)):
        with pytest.raises(FormatError):
            contents(saved(tmp_path, content[: len(content) // 2]))


def test_a_stray_cell_in_the_far_corner_does_not_exhaust_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream := io.BytesIO())
    with pytest.raises(FormatError, match="stray cells"):
        contents(saved(tmp_path, stream.getvalue()))


def test_other_files_are_not_recognised(tmp_path):
    assert not excel.recognises(saved(tmp_path, "x,g\n1,2\n", "survey.xlsx"))
    assert not excel.recognises(saved(tmp_path, b"PK\x03\x04 and no more"))
