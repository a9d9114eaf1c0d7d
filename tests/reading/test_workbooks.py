"""Workbooks in each format, built here, against the cells that were put into them."""

import io
import re
import struct
import subprocess
import sys
import tracemalloc
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlrd
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from reltui.core.errors import InputError
from reltui.reading.files.workbooks import grid, opening
from reltui.reading.files.workbooks.opening import is_workbook, read_sheet
from reltui.reading.files.workbooks.xls import XlsBook
from reltui.reading.options import Question
from reltui.reading.table.cell import CellError


def page(rows, far=None, merges=(), hidden=(), visible=True):
    """A sheet to write. Places count from 1; a merge is (top, left, bottom, right); (days, format) is a cell."""
    cells = {(r, c): cell for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if cell != ""}
    return cells | (far or {}), merges, hidden, visible


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def packed(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def edited(content, change, part="xl/worksheets/sheet1.xml"):
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {name: archive.read(name) for name in archive.namelist()}
    return packed(members | {part: change(members[part].decode())})


def xlsx(mac=False, **pages):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for name, (cells, merges, hidden, visible) in pages.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "visible" if visible else "hidden"
        for place, cell in cells.items():
            if isinstance(cell, tuple):
                sheet.cell(*place, cell[0]).number_format = cell[1]
            else:
                sheet.cell(*place, cell)
        for top, left, bottom, right in merges:
            sheet.merged_cells.add(openpyxl.worksheet.cell_range.CellRange(None, left, top, right, bottom))
        for row in hidden:
            sheet.row_dimensions[row].hidden = True
    return saved(book)


def xls(mac=False, **pages):
    book = xlwt.Workbook()
    book.dates_1904 = mac
    for name, (cells, merges, hidden, visible) in pages.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(not visible)
        for (row, column), cell in cells.items():
            if isinstance(cell, date | time):
                cell = (cell, "h:mm" if isinstance(cell, time) else "yyyy-mm-dd h:mm")
            elif isinstance(cell, timedelta):
                cell = (cell / timedelta(1), "[h]:mm")
            if isinstance(cell, CellError):
                sheet.row(row - 1).set_cell_error(column - 1, str(cell))
            elif isinstance(cell, tuple):
                sheet.write(row - 1, column - 1, cell[0], xlwt.easyxf(num_format_str=cell[1]))
            else:
                sheet.write(row - 1, column - 1, cell)
        sheet.merged_ranges.extend((top - 1, bottom - 1, left - 1, right - 1) for top, left, bottom, right in merges)
        for row in hidden:
            sheet.row(row - 1).hidden = True
    return saved(book)


def ods_value(cell):
    if isinstance(cell, CellError):
        return f'office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>{cell}</text:p>'
    if isinstance(cell, str):
        return f'office:value-type="string"><text:p>{cell}</text:p>'
    if isinstance(cell, bool):
        return f'office:value-type="boolean" office:boolean-value="{str(cell).lower()}">'
    if isinstance(cell, date):
        return f'office:value-type="date" office:date-value="{cell.isoformat()}">'
    if isinstance(cell, time):
        return f'office:value-type="time" office:time-value="PT{cell.hour}H{cell.minute}M00S">'
    if isinstance(cell, timedelta):
        return f'office:value-type="time" office:time-value="PT{cell // timedelta(minutes=1)}M">'
    return f'office:value-type="float" office:value="{cell!r}">'


def ods_of(tables, manifest="<manifest/>"):
    names = ("office", "style", "table", "text")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in names)
    spaces += ' xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    style = '<style:style style:name="off"><style:table-properties table:display="false"/></style:style>'
    body = f"{style}<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return packed({"META-INF/manifest.xml": manifest, "content.xml": content})


def ods(**pages):
    xml = ""
    for name, (cells, merges, hidden, visible) in pages.items():
        xml += f'<table:table table:name="{name}" table:style-name="{"on" if visible else "off"}">'
        spans = {(top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merges}
        last_row = 0
        for row in sorted({row for row, _ in cells}):
            if gap := row - last_row - 1:
                xml += f'<table:table-row table:number-rows-repeated="{gap}"><table:table-cell/></table:table-row>'
            xml += f'<table:table-row table:visibility="{"filter" if row in hidden else "visible"}">'
            last_row, last_column = row, 0
            for column in sorted(column for r, column in cells if r == row):
                if gap := column - last_column - 1:
                    xml += f'<table:table-cell table:number-columns-repeated="{gap}"/>'
                xml += "<table:table-cell "
                if span := spans.get((row, column)):
                    xml += f'table:number-rows-spanned="{span[0]}" table:number-columns-spanned="{span[1]}" '
                xml += f"{ods_value(cells[row, column])}</table:table-cell>"
                last_column = column
            xml += "</table:table-row>"
        xml += "</table:table>"
    return ods_of(xml)


def read(content, wanted=""):
    assert is_workbook(content)
    return read_sheet(content, wanted)


def typed(cells):
    return [(type(cell), cell) for cell in cells]


every_format = pytest.mark.parametrize("write", [xlsx, xls, ods])
TABLE = [["time", "state"], [10, "F"], [20, "S"], [30, "F"]]
COLUMNS = [["time", 10, 20, 30], ["state", "F", "S", "F"]]


@every_format
def test_cells_keep_their_types(write):
    same = [
        0.1 + 0.125,
        "1,500",
        "",
        True,
        False,
        datetime(2021, 3, 4, 5, 6),
        timedelta(hours=30.5),
        CellError("#REF!"),
    ]
    sheet = read(write(S=page([[cell] for cell in [7, date(2020, 2, 29), time(1, 30), *same]])))
    assert typed(sheet.columns[0]) == typed([7.0, datetime(2020, 2, 29), timedelta(minutes=90), *same])


@pytest.mark.parametrize("write", [xlsx, xls])
@pytest.mark.parametrize(("mac", "day"), [(False, datetime(2009, 7, 6)), (True, datetime(2013, 7, 7))])
def test_dates_and_durations_in_both_date_systems(write, mac, day):
    cells = [(40000, "d/m/yy"), (40000.5, "h:mm"), (0.25, "h:mm"), (1.25, "h:mm"), (2, "hh:mm"), (100, "[h]:mm")]
    hours = [timedelta(hours=hours) for hours in (6, 30, 48, 2400)]
    sheet = read(write(mac, S=page([[cell] for cell in [*cells, (5, '0.0 "hours"')]])))
    assert sheet.columns == [[day, day + timedelta(hours=12), *hours, 5]]


@every_format
def test_rows_keep_their_numbers_and_hidden_ones_are_named(write):
    sheet = read(write(S=page([[], ["", "time"], ["", 1], [], ["", 2]], hidden=[1, 3, 9])))
    assert (sheet.columns, list(sheet.lines), sheet.hidden) == ([["time", 1, "", 2]], [2, 3, 4, 5], {3})


@every_format
def test_a_merge_has_its_value_throughout(write):
    rows = [[], ["", "Title"], ["", CellError("#NUM!"), 1], ["", "", 2], ["", "F", 3], ["", "", 4]]
    sheet = read(write(S=page(rows, merges=[(2, 2, 2, 250), (3, 2, 4, 2), (5, 2, 60_000, 2)])))
    assert sheet.columns == [["Title", "#NUM!", "#NUM!", "F", "F"], ["Title", 1, 2, 3, 4]]
    assert type(sheet.columns[0][2]) is CellError
    assert sheet.merged == {2, 4, 6}


def test_the_work_on_merges_is_bounded(monkeypatch):
    monkeypatch.setattr(grid, "MOST_MERGED", 3)
    with pytest.raises(InputError, match="over 3 merged cells"):
        read(xlsx(S=page(TABLE, merges=[(1, 1, 2, 2)])))


@every_format
def test_stray_cells_are_named_and_cost_little(write):
    content = write(S=page(TABLE, far={(2, 95): "x", (5000, 1): CellError("#REF!"), (65_536, 256): 1}))
    read(write(S=page(TABLE)))
    tracemalloc.start()
    sheet = read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sheet.columns == COLUMNS
    assert sheet.strays == [(2, "CQ2"), (5000, "A5000"), (65_536, "IV65536")]
    assert peak < 30e6


@pytest.mark.parametrize("write", [xlsx, ods])
def test_the_last_cell_of_a_sheet_is_a_stray(write):
    sheet = read(write(S=page(TABLE, far={(1_048_576, 16_384): 1})))
    assert (sheet.columns, sheet.strays) == (COLUMNS, [(1_048_576, "XFD1048576")])


@every_format
def test_a_far_column_or_block_of_data_is_no_stray(write):
    sheet = read(write(S=page(TABLE, far={(row, 60): "S" for row in (1, 2, 3)})))
    assert (sheet.columns[59], sheet.strays) == (["S", "S", "S", ""], [])
    sheet = read(write(S=page([[1]] * 40, far={(row, 1): 2 for row in range(3000, 3030)})))
    assert (sheet.columns[0].count(2), sheet.strays) == (30, [])


@every_format
def test_choosing_the_sheet(write):
    sheet = read(write(About=page([["words"]]), Empty=page([]), Data=page(TABLE), Old=page([[1]], visible=False)))
    assert (sheet.columns, sheet.notes) == (COLUMNS, ['Sheet "Data" was read.'])
    two = write(Old=page([[1]]), New=page(TABLE))
    with pytest.raises(Question, match="2 sheets hold data: Old, New"):
        read(two)
    with pytest.raises(Question, match='no sheet "Other"'):
        read(two, "Other")
    assert (read(two, "new").columns, read(two, "new").notes) == (COLUMNS, [])
    assert read(write(Empty=page([]))).columns == []


@pytest.mark.parametrize("write", [xlsx, ods])
def test_only_the_wanted_sheet_can_be_too_large(write):
    content = write(Wide=page([list(range(1001))]), Data=page(TABLE))
    assert read(content, "Data").columns == COLUMNS
    with pytest.raises(Question, match="Wide, Data"):
        read(content)
    with pytest.raises(InputError, match="over 1,000 columns"):
        read(content, "Wide")


def test_xlsx_formulas_without_a_value_and_newer_errors():
    content = edited(xlsx(S=page([[1], ["#REF!"], ["=A1"]])), lambda xml: xml.replace("#REF!", "#SPILL!"))
    errors = [CellError("#SPILL!"), CellError("#N/A: a formula never computed")]
    assert typed(read(content).columns[0]) == typed([1.0, *errors])


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r' r="[A-B]?[1-5]"', "", xml),
        lambda xml: re.sub(r'(<c|<row)( r="\w+")([^>/]*)', r"\1\3\2", xml).replace('"', "'"),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    ],
    ids=["no places", "other order and quotes", "prefixes"],
)
def test_xlsx_as_other_programs_write_it(change):
    rows = [*TABLE, [CellError("#REF!")]]
    sheet = read(edited(xlsx(S=page(rows, far={(900_000, 900): 1}, hidden=[3], merges=[(4, 2, 5, 2)])), change))
    assert sheet.columns == [[*COLUMNS[0], "#REF!"], [*COLUMNS[1], "F"]]
    assert (sheet.hidden, sheet.strays) == ({3}, [(900_000, "AHP900000")])


def test_ods_repeats_comments_and_spaces():
    def repeated(times, cell):
        cell = f'<table:table-cell table:number-columns-repeated="2" {cell}</table:table-cell>'
        row = f'<table:table-row table:number-rows-repeated="{times}">{cell}</table:table-row>'
        return ods_of(f'<table:table table:name="S">{row}</table:table>')

    comment = "<office:annotation><text:p>no</text:p></office:annotation>"
    text = f'office:value-type="string">{comment}<text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p>'
    assert read(repeated(3, text)).columns == [["a  b"] * 3] * 2
    assert "never computed" in read(repeated(1, 'table:formula="of:=1+1">')).columns[0][0]
    with pytest.raises(InputError, match="over 5,000,000 rows"):
        read(repeated(900_000_000, ods_value(1)))


def test_a_long_ods_sheet_with_grouped_rows():
    def grouped(xml):
        xml = xml.replace("</table:table-row>", "</table:table-row><table:table-row-group>", 1)
        return xml.replace("</table:table>", "</table:table-row-group></table:table>", 1)

    content = edited(ods(A=page([[n] for n in range(1500)]), B=page(TABLE)), grouped, "content.xml")
    assert (read(content, "A").columns, read(content, "B").columns) == ([list(range(1500))], COLUMNS)
    with pytest.raises(InputError, match="damaged"):
        read(edited(content, lambda xml: xml[:50_000], "content.xml"))


@every_format
def test_a_damaged_workbook(write):
    with pytest.raises(InputError, match="cannot be opened as a workbook: it is damaged"):
        read(write(S=page(TABLE))[:600])


def test_an_xls_whose_sectors_form_a_loop():
    content = bytearray(xls(S=page(TABLE)))
    # Make the workbook a short stream, and add a table of short sectors in which sector 0 leads to itself.
    entry = content.index("Workbook".encode("utf-16-le"))
    struct.pack_into("<ii", content, entry + 116, 0, 64)
    struct.pack_into("<ii", content, entry - 128 + 116, 0, 4096)
    last_sector = len(content) // 512 - 1
    struct.pack_into("<ii", content, 60, last_sector, 1)
    (table_sector,) = struct.unpack_from("<i", content, 76)
    struct.pack_into("<i", content, 512 * (table_sector + 1) + 4 * last_sector, -2)
    with pytest.raises(xlrd.XLRDError, match="loop"):
        XlsBook(bytes(content + bytes(512)))


def test_encrypted_workbooks():
    plain = xls(S=page(TABLE))
    codepage, password = b"\x42\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00"
    for content in (
        plain.replace(codepage, password),
        plain[:512] + "EncryptedPackage".encode("utf-16-le"),
        ods_of("", "<manifest><encryption-data/></manifest>"),
    ):
        with pytest.raises(InputError, match="protected by a password"):
            read(content)


def test_an_archive_that_unpacks_to_too_much(monkeypatch):
    monkeypatch.setattr(opening, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked, it is over"):
        read(xlsx(S=page(TABLE)))


def test_importing_the_reader_loads_no_workbook_library():
    code = "import sys, reltui.reading.files.load; print({'xlrd', 'python_calamine'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_an_ods_duration_keeps_its_days_and_a_row_hidden_by_hand_is_named():
    cell = '<table:table-cell office:value-type="time" office:time-value="P2DT3H"/>'
    rows = "".join(
        f'<table:table-row table:visibility="{how}">{cell}</table:table-row>' for how in ("visible", "collapse")
    )
    sheet = read(ods_of(f'<table:table table:name="S">{rows}</table:table>'))
    assert (sheet.columns, sheet.hidden) == ([[timedelta(hours=51)] * 2], {2})
