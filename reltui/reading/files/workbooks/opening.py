"""Opens a workbook in its own format, and chooses the sheet."""

import io
import zipfile
from typing import Protocol

from reltui.core.errors import InputError
from reltui.reading.files.source import MOST_BYTES, TOO_LARGE
from reltui.reading.files.workbooks.grid import Sheet
from reltui.reading.options import Question, quoted
from reltui.reading.table.cell import is_value, written

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ROWS_JUDGED = 200
_LOCKED = "it cannot be opened as a workbook: it is protected by a password"
_DAMAGED = "it cannot be opened as a workbook: it is damaged, or a binary file of another kind"


class Book(Protocol):
    names: list[str]
    visible: list[str]

    def sheet(self, name: str) -> Sheet: ...


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_sheet(content: bytes, wanted: str) -> Sheet:
    """The wanted sheet, or else the only one with a value in it, with a note that says which that was."""
    try:
        book = _opened(content)
        return book.sheet(_named(book, wanted)) if wanted else _only_one_with_data(book)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        # A damaged workbook can make calamine panic, and that does not arrive as an Exception.
        # xlrd and zipfile have no type of error for a locked file, so only their text can tell.
        locked = "assword" in str(error) or "encrypted" in str(error)
        raise InputError(_LOCKED if locked else _DAMAGED) from None


def _opened(content: bytes) -> Book:
    if content.startswith(_OLE):
        from reltui.reading.files.workbooks.xls import XlsBook

        # An encrypted xlsx is wrapped in the container that xls uses.
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(_LOCKED)
        return XlsBook(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        raise InputError(f"unpacked, {TOO_LARGE}")
    if "META-INF/manifest.xml" in archive.namelist():
        from reltui.reading.files.workbooks.ods import OdsBook

        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError(_LOCKED)
        return OdsBook(archive)
    from reltui.reading.files.workbooks.xlsx import XlsxBook

    return XlsxBook(content, archive)


def _named(book: Book, wanted: str) -> str:
    if names := [name for name in book.names if name.casefold() == wanted.casefold()]:
        return wanted if wanted in names else names[0]
    raise Question(f"There is no sheet {quoted(wanted)}.", "sheet", [(name, name) for name in book.names])


def _only_one_with_data(book: Book) -> Sheet:
    candidates = book.visible or book.names
    found, sheet = [], None
    if len(candidates) > 1:
        for name in candidates:
            try:
                candidate = book.sheet(name)
            except InputError:
                # It is too large, which matters only if it is the one that is wanted.
                found.append(name)
                continue
            if any(
                cell != "" and is_value(written(cell)) for column in candidate.columns for cell in column[:_ROWS_JUDGED]
            ):
                found.append(name)
                sheet = candidate
    if len(found) > 1:
        raise Question(f"{len(found)} sheets hold data: {', '.join(found)}.", "sheet", [(name, name) for name in found])
    name = (found or candidates)[0]
    sheet = sheet or book.sheet(name)
    if len(book.names) > 1:
        sheet.notes.insert(0, f"Sheet {quoted(name)} was read.")
    return sheet
