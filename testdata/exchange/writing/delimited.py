"""CSV that Excel opens correctly, and that the reader takes back without a question."""

import csv
import io
import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from django.utils.translation import gettext as _

from testdata.exchange.writing.sheet import CHUNK, Sheet

_FORMULA = re.compile(r"'*[-=+@\t\r]")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def csv_file(sheet: Sheet, decimal_mark: str = ".") -> Iterator[bytes]:
    """Excel needs the byte-order mark for UTF-8, and semicolons where commas are decimal."""
    flags = {True: _("yes"), False: _("no")}

    @lru_cache(CHUNK, typed=True)  # Rows repeat what they say of their batch.
    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if _FORMULA.match(value) else value
        if isinstance(value, float):
            text = repr(value).removesuffix(".0")
            if _LIKE_THOUSANDS.fullmatch(text):
                text += "0"  # Some locales read 1.234 as 1234, but none misreads 1.2340.
            return text.replace(".", decimal_mark)
        return flags[value] if isinstance(value, bool) else value

    yield "\ufeff".encode()
    rows = chain([sheet.headers], sheet.rows)
    delimiter = "," if decimal_mark == "." else ";"
    while chunk := list(islice(rows, CHUNK)):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter)
        writer.writerows(map(cell, row) for row in chunk)
        yield text.getvalue().encode()
