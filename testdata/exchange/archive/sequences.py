"""Keeping the ids of deleted records free, since the history can bring them back."""

from django.db import connection
from django.db.models import AutoField, Max

from testdata.exchange.archive.state import Tables, with_history


def advance_sequences(tables: Tables) -> None:
    """Make each table's next id higher than any that it or its history holds."""
    for name, model in tables.items():
        key = model._meta.pk
        if not isinstance(key, AutoField):
            continue
        highest = 0
        for each in with_history(tables, name):
            top = each._base_manager.aggregate(top=Max(key.attname))["top"]
            highest = max(highest, top or 0)
        if highest:
            _advance(model._meta.db_table, str(key.column), highest)


def _advance(table: str, column: str, highest: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, column, highest]
            )
            return
        cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
        counter = cursor.fetchone()
        if counter is None:
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, highest])
        elif counter[0] < highest:  # A counter that is right needs no write, and so no lock.
            cursor.execute(
                "UPDATE sqlite_sequence SET seq = MAX(seq, %s) WHERE name = %s", [highest, table]
            )
