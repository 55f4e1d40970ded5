"""The sheet “Records”: one entry a row, with its values as JSON.

Its first rows hold a checksum of each table beside it. An import reads only the entries, so it
must notice when somebody has edited a table and expects that to count.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.limits import UnreadableError
from testdata.exchange.reading.files.workbooks.book import Workbook
from testdata.exchange.transfer.entries import (
    Entry,
    links_of,
    travelling_fields,
    travelling_models,
)
from testdata.exchange.writing.sheet import Sheet
from testdata.models import ExtraField

RECORDS_SHEET = "Records"
_TABLE = "table"
"""The kind of a row that holds a table's checksum."""
_LONGEST_CELL = 30_000
_ESCAPES = str.maketrans({"<": r"\u003c"})
"""XlsxWriter takes a text that starts with `<r>` for markup, and a cell may start anywhere."""


def with_entries(tables: Iterable[Sheet], entries: Iterable[Entry]) -> Iterator[Sheet]:
    """The tables and then the sheet of entries. They must be written in this order."""
    sums: dict[str, int] = {}

    def summed(table: Sheet) -> Iterator[Sequence[Any]]:
        sums[table.name] = _row_checksum(table.headers)
        for row in table.rows:
            sums[table.name] += _row_checksum(row)
            yield row

    def rows() -> Iterator[list[Any]]:
        for name, total in sums.items():
            yield [_TABLE, name, None, f"#{total:x}"]
        for entry in entries:
            text = json.dumps(entry.values, sort_keys=True).translate(_ESCAPES)
            cells = [text[at : at + _LONGEST_CELL] for at in range(0, len(text), _LONGEST_CELL)]
            yield [entry.model._meta.model_name, entry.key, entry.revision, *cells]

    for table in tables:
        yield replace(table, rows=summed(table))
    yield Sheet(["Kind", "Key", "Revision", "Values"], rows(), RECORDS_SHEET)


def pages_of(book: Workbook, title: str) -> list[str]:
    """The names of a table's worksheets. A long one goes on in “Tests 4”, “Tests 5” and so on."""
    return [name for name in book if name.rstrip("0123456789").strip() == title]


def read_entries(book: Workbook) -> list[Entry]:
    """Raises `UnreadableError` unless they are whole, and all can be stored by this version."""
    entries, edited = [], []
    try:
        for kind, key, revision, *cells in filter(None, _rows(book, RECORDS_SHEET)[1:]):
            text = "".join(map(str, cells))
            if kind != _TABLE:
                entries.append(_entry(str(kind), str(key), int(revision), json.loads(text)))
            elif f"#{sum(map(_row_checksum, _rows(book, str(key)))):x}" != text:
                edited.append(f"“{key}”")
        _check_links(entries)
    except UnreadableError:
        raise
    except (ValueError, TypeError, OverflowError, RecursionError) as error:
        message = _("The sheet “Records” is damaged. Ask for the workbook to be exported again.")
        raise UnreadableError(message) from error
    if edited:
        message = _(
            "These sheets were edited after the export: %s. Correct the records at the site that "
            "sent them, and export them again. Or delete the sheet “Records”, and the other sheets "
            "will be read as tables."
        )
        raise UnreadableError(message % listed(edited))
    return entries


def _rows(book: Workbook, title: str) -> list[Sequence[Any]]:
    """A table's header, once, and its rows."""
    rows: list[Sequence[Any]] = []
    for name in pages_of(book, title):
        start = 1 if rows else 0
        rows += book[name].grid[start:]
    return rows


def _entry(kind: str, key: str, revision: int, values: Any) -> Entry:
    model = next((each for each in travelling_models() if each._meta.model_name == kind), None)
    if model is None:
        raise _from_a_later_version(kind)
    if not isinstance(values, dict) or not 0 <= revision < 2**31 or len(key) > 100:
        raise ValueError(key)
    fields = {field.name: field for field in travelling_fields(model)}
    for name, value in values.items():
        if name == "extra" and hasattr(model, "extra"):
            is_valid = isinstance(value, dict) and all(map(_is_plain, value.values()))
        elif name not in fields:
            raise _from_a_later_version(f"{kind}.{name}")
        elif isinstance(fields[name], models.CharField | models.TextField | models.DateField):
            is_valid = isinstance(value, str)
        else:
            is_valid = isinstance(fields[name], models.JSONField) or _is_plain(value)
        if not is_valid:
            raise ValueError(name)
    return Entry(model, key, revision, values)


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _from_a_later_version(name: str) -> UnreadableError:
    message = _(
        "A later Notchbook exported this workbook, and its “%s” would be lost here. "
        "Upgrade this site first."
    )
    return UnreadableError(message % name[:80])


def _check_links(entries: list[Entry]) -> None:
    """Each entry comes once, and after all those that it points to."""
    earlier: dict[Any, set[str]] = defaultdict(set)
    for entry in entries:
        for link in links_of(entry.model):
            is_needed = link.name in entry.values or not link.null
            if is_needed and entry.values.get(link.name) not in earlier[link.related_model]:
                raise ValueError(link.name)
        if not earlier[ExtraField].issuperset(entry.values.get("extra", ())):
            raise ValueError("extra")
        if entry.key in earlier[entry.model]:
            raise ValueError(entry.key)
        earlier[entry.model].add(entry.key)


def _row_checksum(cells: Iterable[Any]) -> int:
    """It is the same for a row as written and as read, also after a spreadsheet has saved it.

    A table's checksum is the sum of its rows', so sorting the table does not count as an edit.
    """
    text = "\t".join(map(_gist, cells)).rstrip("\t")
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())


def _gist(cell: Any) -> str:
    """A cell without what spreadsheets change: a number's last digits, and a text's spacing."""
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return _("yes") if cell else _("no")
    if isinstance(cell, int | float):
        return f"{cell + 0.0:.10g}"
    return "".join(filter(str.isprintable, str(cell))).replace(" ", "")
