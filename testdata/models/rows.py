"""Writing many rows with plain SQL, which is many times faster than the ORM.

Nothing here checks anything. The callers apply the records' rules first.
"""

import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from testdata.models import access
from testdata.models.writing import deletion_time

CHUNK = 5000
_SQLITE_VARIABLES = 10_000


def quoted(*names: str) -> str:
    return ", ".join(map(connection.ops.quote_name, names))


def insert_rows(table: str, columns: list[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert values that are ready for the database."""
    target = f"{quoted(table)} ({quoted(*columns)})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            return
        # SQLite writes the search index after each statement, so each takes many rows.
        limit = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
        rows_at_once = min(limit, _SQLITE_VARIABLES) // len(columns)
        marks = "(" + ", ".join(["?"] * len(columns)) + ")"
        remaining = iter(rows)
        while chunk := list(islice(remaining, rows_at_once)):
            statement = f"INSERT INTO {target} VALUES {', '.join([marks] * len(chunk))}"
            connection.connection.execute(statement, list(chain.from_iterable(chunk)))


def revise_numbers(model: Any, column: str, values: Mapping[int, float], reason: str) -> None:
    """Store the next version of each record, with a new number in one column. Keys are ids."""
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    statement = (
        f"UPDATE {quoted(model._meta.db_table)} "
        f"SET {quoted(column)} = %s, version = version + 1, updated_at = %s WHERE id = %s"
    )
    with connection.cursor() as cursor:
        cursor.executemany(statement, [(value, now, pk) for pk, value in values.items()])
    ids = list(values)
    for start in range(0, len(ids), CHUNK):
        write_history(model._base_manager.filter(pk__in=ids[start : start + CHUNK]), "~", reason)


def delete_rows(records: QuerySet[Any]) -> None:
    """`QuerySet.delete()` would load each record, and write its history a second time."""
    ids, parameters = records.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        table = quoted(records.model._meta.db_table)
        cursor.execute(f"DELETE FROM {table} WHERE id IN ({ids})", parameters)


def write_history(records: QuerySet[Any], change: str, reason: str) -> None:
    """Add the entries that simple-history would write, copied inside the database."""
    history = records.model.history.model
    moment = deletion_time() if change == "-" else timezone.now()
    entry = {
        "history_date": connection.ops.adapt_datetimefield_value(moment),
        "history_type": change,
        "history_change_reason": reason,
        "history_user_id": getattr(access.acting_user(), "pk", None),
    }
    columns = quoted(*(field.column for field in history.tracked_fields))
    ids, parameters = records.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {quoted(history._meta.db_table)} ({columns}, {quoted(*entry)}) "
            f"SELECT {columns}, %s, %s, %s, %s FROM {quoted(records.model._meta.db_table)} "
            f"WHERE id IN ({ids}) ORDER BY id",
            [*entry.values(), *parameters],
        )
