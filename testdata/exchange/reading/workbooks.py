"""XLSX, XLS and ODS files to grids of cells."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from django.utils.translation import gettext as _

from testdata.exchange.reading import limits
from testdata.exchange.reading.cells import Grid
from testdata.exchange.reading.choices import Question, UndecidedError, one_of
from testdata.exchange.reading.fields import Kind
from testdata.exchange.reading.layout import find_layout

TIMEOUT_SECONDS = 180

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SCRIPT = Path(__file__).with_name("unpack.py")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(data: bytes) -> dict[str, Grid]:
    # -P keeps the script's neighbours, such as numbers.py, from hiding standard modules.
    command = [sys.executable, "-P", str(_SCRIPT), str(limits.MAX_CELLS)]
    try:
        if data.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                limits.check_bytes(sum(part.file_size for part in archive.filelist), unpacked=True)
        output = subprocess.run(
            command, input=data, capture_output=True, check=True, timeout=TIMEOUT_SECONDS
        ).stdout
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError, subprocess.SubprocessError):
        raise limits.UnreadableError(
            _(
                "The workbook is damaged, too large or no spreadsheet. "
                "Copy the table into a new workbook, or save it as CSV."
            )
        ) from None
    sheets: dict[str, Grid] | None = json.loads(output)
    if sheets is None:
        raise limits.UnreadableError(_("The workbook has a password. Save a copy without one."))
    for sheet in sheets.values():
        match sheet:
            case [int(height), int(width)]:
                limits.check_size(height, width)
    return sheets


def choose_sheet(sheets: dict[str, Grid], kind: Kind, chosen: str | None) -> str:
    """The chosen sheet, or the only one that holds this kind of table."""
    if chosen is not None:
        return one_of(chosen, sheets)
    filled = [name for name, grid in sheets.items() if grid]
    if not filled:
        raise limits.UnreadableError(_("The workbook is empty. Choose another file."))
    fitting = [name for name in filled if find_layout(sheets[name], kind).complete] or filled
    if len(fitting) == 1:
        return fitting[0]
    text = _("Several sheets could hold the table. Choose one.")
    raise UndecidedError(Question("sheet", text, {name: name for name in fitting}))
