"""Sending a table as the file that the URL asks for."""

from collections.abc import Iterable

from django.http import Http404, HttpRequest, StreamingHttpResponse
from django.utils.formats import get_format
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from testdata.exchange.writing import workbook
from testdata.exchange.writing.delimited import csv_file
from testdata.exchange.writing.sheet import Sheet

_MARKS = {"point": ".", "comma": ","}


def sheet_response(request: HttpRequest, sheet: Sheet, name: str) -> StreamingHttpResponse:
    """`export` is csv or xlsx. `decimal` is point or comma, by default as the language has it."""
    form = request.GET.get("export")
    decimal = request.GET.get("decimal")
    if form not in ("csv", "xlsx") or decimal not in (None, *_MARKS):
        raise Http404(_("There is no such format. Ask for csv or xlsx."))
    if form == "xlsx":
        return workbook_response([sheet], name)
    mark = _MARKS[decimal] if decimal else get_format("DECIMAL_SEPARATOR")
    return _download(csv_file(sheet, mark), "text/csv; charset=utf-8", f"{name}.csv")


def workbook_response(sheets: Iterable[Sheet], name: str) -> StreamingHttpResponse:
    return _download(workbook.xlsx_file(*sheets), workbook.CONTENT_TYPE, f"{name}.xlsx")


def _download(content: Iterable[bytes], content_type: str, name: str) -> StreamingHttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return StreamingHttpResponse(content, content_type=content_type, headers=headers)
