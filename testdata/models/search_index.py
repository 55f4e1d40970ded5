"""Trigram indexes over `search_text`, so that looking for a rare word reads no whole table.

An index only narrows the rows that are then compared, and a database that cannot have one gives
the same results more slowly. They are made after migrating and not by a migration, because SQLite
drops a table's triggers whenever a migration remakes it.
"""

import logging
from contextlib import suppress
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.models import Model, Q
from django.db.models.expressions import RawSQL

COMMON = 50_000
"""If this many rows hold a word, scanning the table is faster than using the index."""

logger = logging.getLogger("notchbook.schema")


def ensure_indexes(**signal: Any) -> None:
    models = [model for model in apps.get_models() if getattr(model, "numerous", False)]
    ensure = _ensure_in_sqlite if connection.vendor == "sqlite" else _ensure_in_postgresql
    try:
        with transaction.atomic():
            for model in models:
                ensure(model._meta.db_table)
    except DatabaseError as error:
        logger.warning("Search works without its index, so it is slower: %s", error)


def candidates(model: type[Model], text: str) -> Q:
    """Narrow a search for `text` by SQLite's index. PostgreSQL uses its index by itself."""
    if connection.vendor != "sqlite" or len(text) < 3:
        return Q()
    index = f"{model._meta.db_table}_search"
    trigrams = sorted({text[at : at + 3].replace('"', '""') for at in range(len(text) - 2)})
    rows = f"SELECT rowid FROM {index} WHERE {index} MATCH %s"
    every_trigram = " ".join(f'"{trigram}"' for trigram in trigrams)
    with suppress(DatabaseError), connection.cursor() as cursor:
        cursor.execute(f"SELECT COUNT(*) FROM ({rows} LIMIT {COMMON})", [every_trigram])
        if cursor.fetchone()[0] < COMMON:
            return Q(pk__in=RawSQL(rows, [every_trigram]))
    return Q()


def _ensure_in_postgresql(table: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT to_regclass(%s)", [f"{table}_search"])
        if cursor.fetchone()[0] is None:  # IF NOT EXISTS would wait for a running import
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            cursor.execute(
                f"CREATE INDEX {table}_search ON {table} USING gin (search_text gin_trgm_ops)"
            )


def _ensure_in_sqlite(table: str) -> None:
    index = f"{table}_search"
    add = f"INSERT INTO {index} (rowid, text) SELECT {{0}}.id, {{0}}.search_text"
    remove = f"INSERT INTO {index} ({index}, rowid, text) SELECT 'delete', old.id, old.search_text"
    triggers = {
        "insert": add.format("new"),
        "delete": remove,
        "update": f"{remove}; {add.format('new')}",
    }
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM sqlite_master WHERE name = %s", [f"{index}_insert"])
        if cursor.fetchone():
            return
        cursor.execute(f"DROP TABLE IF EXISTS {index}")
        cursor.execute(
            f"CREATE VIRTUAL TABLE {index} USING fts5"
            "(text, content='', columnsize=0, detail=none, tokenize='trigram case_sensitive 1')"
        )
        cursor.execute(f"{add.format(table)} FROM {table}")
        for event, action in triggers.items():
            cursor.execute(
                f"CREATE TRIGGER {index}_{event} AFTER {event} ON {table} BEGIN {action}; END"
            )
