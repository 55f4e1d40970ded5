"""Opens a workbook of any format."""

import io
from collections.abc import Iterable
from zipfile import ZipFile

from django.utils.translation import gettext as _

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.files.workbooks.ods import read_ods
from testdata.exchange.reading.files.workbooks.sheet import Sheet
from testdata.exchange.reading.files.workbooks.xls import read_xls
from testdata.exchange.reading.files.workbooks.xlsx import read_xlsx

Workbook = dict[str, Sheet]

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def open_workbook(data: bytes) -> Workbook:
    """Parses every sheet once, so that reading a further one costs no more parsing."""
    try:
        return {sheet.name: sheet for sheet in _sheets(data)}
    except limits.UnreadableError:
        raise
    except Exception as error:  # the parsers of ZIP, XML and XLS raise all kinds on damaged files
        if str(error) == "Workbook is encrypted":
            raise _has_password() from None
        message = _(
            "The workbook is damaged, or is not in the format XLSX, XLS or ODS. "
            "Copy the table into a new workbook, or save it as CSV."
        )
        raise limits.UnreadableError(message) from error


def _sheets(data: bytes) -> Iterable[Sheet]:
    if data.startswith(_COMPOUND_FILE):
        if _ENCRYPTED_XLSX in data:
            raise _has_password()
        return read_xls(data)
    archive = ZipFile(io.BytesIO(data))
    limits.check_bytes(sum(part.file_size for part in archive.filelist), unpacked=True)
    names, manifest = archive.namelist(), "META-INF/manifest.xml"
    if manifest in names and b"encryption-data" in archive.read(manifest):
        raise _has_password()
    return read_ods(archive) if "content.xml" in names else read_xlsx(archive)


def _has_password() -> limits.UnreadableError:
    return limits.UnreadableError(_("The workbook has a password. Save a copy without one."))
