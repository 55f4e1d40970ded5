"""Recognising a workbook from another Notchbook, and planning its import."""

import io
import re
from zipfile import ZipFile

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError
from django.utils.translation import gettext as _

from testdata.exchange.reading.base.limits import UnreadableError, check_bytes
from testdata.exchange.reading.files.workbooks.book import Workbook, is_workbook, open_workbook
from testdata.exchange.reading.kinds.workbook import CREDITS, SHEETS, STEPS_SHEET, WORKBOOK
from testdata.exchange.storing.plan import Plan
from testdata.exchange.transfer.sheet import RECORDS_SHEET, read_entries
from testdata.exchange.transfer.tables import store_tables
from testdata.exchange.transfer.unpacking import Unpacking
from testdata.models import DataImport
from testdata.models.writing import write_transaction

_TITLES = {*SHEETS, STEPS_SHEET, CREDITS}
_SHEET_NAME = re.compile(r'<(?:\w+:)?sheet\b[^>]*?\bname="([^"]*)"')
_LONGEST_INDEX = 1_000_000


class _TrialOverError(Exception):
    """Takes back what a trial has stored."""


def is_from_notchbook(data: bytes) -> bool:
    """Judged by the names of its sheets alone, so that no upload waits for its cells."""
    try:
        with ZipFile(io.BytesIO(data)).open("xl/workbook.xml") as index:
            names = _SHEET_NAME.findall(index.read(_LONGEST_INDEX).decode())
    except Exception:  # A damaged ZIP file raises all kinds, and its reader will say so.
        return False
    return _TITLES.issubset(names)


def plan_workbook(plan: Plan, data: bytes) -> None:
    """Plan it as a whole. The rules of its records are checked only when they are stored."""
    try:
        book = _opened(data)
        if RECORDS_SHEET in book:
            unpacking = Unpacking(plan, read_entries(book))
            plan.steps.append(lambda run, done: _store(unpacking, run))
        else:
            plan.steps.append(lambda run, done: store_tables(plan, book, run))
    except UnreadableError as error:
        plan.refuse(str(error))
    except ValidationError as error:
        _refuse(plan, error)


def try_out(plan: Plan) -> None:
    """Store the workbook and take it back, to learn what would stand in the way of a commit."""
    try:
        with write_transaction():
            run = DataImport.objects.create(kind=WORKBOOK, name=plan.title or WORKBOOK)
            plan.store(run, lambda share: None)
            raise _TrialOverError
    except _TrialOverError:
        pass
    except ValidationError as error:
        _refuse(plan, error)
    except PermissionDenied as error:
        plan.refuse(str(error))


def _store(unpacking: Unpacking, run: DataImport) -> None:
    """Specimens and tests are inserted together, so only the database sees a duplicate."""
    try:
        unpacking.store(run)
    except IntegrityError as error:
        message = _(
            "A specimen or test that was added at this site has the label and run of a new one "
            "in the workbook. Rename the specimen here, and import again."
        )
        raise ValidationError(message) from error


def _opened(data: bytes) -> Workbook:
    check_bytes(len(data))
    book = open_workbook(data) if is_workbook(data) else {}
    if CREDITS not in book:
        message = _("This is no workbook of batches from Notchbook. Choose what the table holds.")
        raise UnreadableError(message)
    return book


def _refuse(plan: Plan, error: ValidationError) -> None:
    for message in error.messages:
        plan.refuse(message)
