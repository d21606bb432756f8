"""A sheet of an Excel or OpenDocument workbook → cells."""

import io
import re
import zipfile
import zlib
from typing import Any

from latdist.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS
from latdist.readers.report import Report
from latdist.readers.sheet import Line, Sheet
from latdist.support.wording import shown

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_KEPT_DIGITS = 15  # significant decimal digits that a spreadsheet keeps
# The column letters and row number of an .xlsx cell with content, as in <c r="B7">.
_REFERENCE = re.compile(rb"""<(?:\w+:)?c\b[^>]*?\br=["']([A-Z]+)(\d{1,9})["'][^>]*(?<!/)>""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(data: bytes, wanted: str | None, report: Report) -> Sheet:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(_ZIP):
            _check_size(data, report)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names if wanted is None else [wanted]
        if wanted is not None and wanted not in book.sheet_names:
            raise report.error(None, f"it has no sheet {shown(wanted)}, only {_listed(book)}")
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.height]
        if len(sheets) > 1:
            raise report.error(None, f"say with --sheet which of {_listed(book)} to read")
        rows, top = (sheets[0].to_python(), (sheets[0].start or (0, 0))[0]) if sheets else ([], 0)
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise report.error(
            None, "this is an archive or a damaged workbook; save it as CSV, .xlsx or .ods"
        ) from None
    report.unit = "row"
    lines = [_line(number, row, report) for number, row in enumerate(rows, top + 1)]
    return Sheet([line for line in lines if any(line.cells)])


def _listed(book: Any) -> str:
    return ", ".join(map(shown, book.sheet_names[:8]))


def _check_size(data: bytes, report: Report) -> None:
    """Refuse what would exhaust memory: calamine unpacks everything, and allocates the whole
    rectangle that a sheet's cells span, however few they are."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise report.error(
                None, f"unpacked, it is past the limit of {MAX_FILE_BYTES >> 20} MiB"
            )
        for name in archive.namelist():
            if name.endswith(".xml") and (places := _REFERENCE.findall(archive.read(name))):
                last = max((letters for letters, _ in places), key=lambda s: (len(s), s))
                width = sum((c - 64) * 26**i for i, c in enumerate(reversed(last[-9:])))
                if width * max(int(row) for _, row in places) > MAX_SHEET_CELLS:
                    raise report.error(
                        None, f"a sheet spans more cells than the limit of {MAX_SHEET_CELLS:,}"
                    )


def _line(number: int, row: list[Any], report: Report) -> Line:
    cells = []
    for column, value in enumerate(row, 1):
        if isinstance(value, int | float) and abs(value) >= 10**_KEPT_DIGITS:
            raise report.error(
                number,
                f"column {column}: a spreadsheet keeps {_KEPT_DIGITS} digits of a number, so "
                f"{shown(value)} may be rounded; store it as text",
            )
        is_whole = isinstance(value, float) and value.is_integer()
        cells.append(str(int(value) if is_whole else value).strip())
    texts = frozenset(c for c, value in enumerate(row) if value and isinstance(value, str))
    return Line(number, cells, texts)
