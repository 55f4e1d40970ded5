"""Keeping the ids of deleted records free, since the history can bring them back."""

from django.db import connection
from django.db.models import AutoField, Max

from testdata.exchange.archive.state import Tables, with_history


def advance_sequences(tables: Tables) -> None:
    """Make each table's next id higher than any that it or its history holds."""
    for name, model in tables.items():
        key = model._meta.pk
        if isinstance(key, AutoField):
            tops = (
                each._base_manager.aggregate(top=Max(key.attname))["top"]
                for each in with_history(tables, name)
            )
            if top := max(filter(None, tops), default=0):
                _advance(model._meta.db_table, str(key.column), top)


def _advance(table: str, column: str, top: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, column, top]
            )
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, top])
