"""Size limits for tables, and the error for a file that cannot be read."""

from django.utils.translation import gettext as _

from testdata.models.files import MAX_FILE_BYTES

MAX_BYTES = MAX_FILE_BYTES
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_ROWS = 1_000_000
LAST_SHEET_ROW = 2**20
MAX_COLUMNS = 500
MAX_CELLS = 20_000_000
HEAD_ROWS = 100
"""The header is looked for in this many rows, which do not count towards `MAX_ROWS`."""


class UnreadableError(ValueError):
    """The file as a whole is refused. The text gives the cause and the remedy."""


def check_bytes(size: int, *, unpacked: bool = False) -> None:
    if unpacked:
        limit = MAX_UNPACKED_BYTES
        message = _("The workbook unpacks to more than %(limit)d MB. Save the sheet as CSV.")
    else:
        limit = MAX_BYTES
        message = _("The file is larger than %(limit)d MB. Split it into smaller files.")
    if size > limit:
        raise UnreadableError(message % {"limit": limit // 2**20})


def check_size(rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    if rows > MAX_ROWS:
        limit, message = MAX_ROWS, _("The table has more than %(limit)s rows. Split it.")
    elif columns > MAX_COLUMNS:
        limit, message = MAX_COLUMNS, _("The table has more than %(limit)s columns. Delete some.")
    elif max(cells, rows * columns) > MAX_CELLS:
        limit, message = MAX_CELLS, _("The table has more than %(limit)s cells. Split it.")
    else:
        return
    raise UnreadableError(message % {"limit": f"{limit:,}"})
