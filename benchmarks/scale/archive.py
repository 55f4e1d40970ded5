"""An institute's archive: 15 tests and 10 profile points a batch, with history and summaries.

A thousand seeded batches are computed in full, and the database copies them up to size.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import product
from typing import Any

import numpy as np
from django.core.management.color import no_style
from django.db import connection
from django.db.models import Max
from django.utils import timezone

from testdata import models
from testdata.analyses.summary import rebuild
from testdata.models.search import fold
from testdata.models.writing import write_transaction

SEEDED = 1000
TWINS = 4
"""Hardened batches for each reference batch."""
TESTS = 15
COPIED: tuple[Any, ...] = (
    models.Batch,
    models.Specimen,
    models.FatigueTest,
    models.StressMeasurement,
)


def generate(batches: int) -> None:
    rng = np.random.default_rng(7)
    with write_transaction():
        _campaigns(rng)
        rebuild()
    with write_transaction():
        _multiply(batches // SEEDED)
    rebuild()  # as `serve` does on starting
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as autovacuum soon would
            cursor.execute("CHECKPOINT")  # or writing the archive out would run beside the timings


def _store(records: list[Any]) -> list[Any]:
    """Insert them with their history. They are known to be valid, so no rule is checked."""
    model = type(records[0])
    for record in records:
        record.version = 1
        record.search_text = fold(" ".join(record.search_words()))
    stored = model._base_manager.bulk_create(records)
    model.history.bulk_history_create(stored)
    return list(stored)


def _campaigns(rng: Any) -> None:
    sources = _store([models.Source(code=f"Project {n}") for n in range(60)])
    materials = _store(
        [models.Material(grade=f"{n}ХГСА", material_class="steel") for n in range(10, 60)]
    )
    lots = _store(
        [
            models.Lot(material=material, code=f"heat {n}", yield_mpa=600, ultimate_mpa=850)
            for material, n in product(materials, range(5))
        ]
    )
    geometries = _store(
        [
            models.Geometry(
                notch="semicircular", outer_diameter_mm=size, bore_mm=0, notch_radius_mm=radius
            )
            for size, radius in product((10, 12, 15, 20, 25, 30), (0.3, 0.5, 0.8, 1))
        ]
    )
    treatments = _store([models.Treatment(name=f"rolling {n / 10} kN") for n in range(1, 81)])
    for number in range(0, SEEDED, TWINS + 1):
        shared = {
            "source": rng.choice(sources),
            "lot": rng.choice(lots),
            "geometry": rng.choice(geometries),
            "loading": "bending",
            "stress_ratio": -1,
            "base_cycles": 3e6,
            # Nine campaigns in ten are finished, and so calibrate the predictions.
            "signed_off_at": timezone.now() if rng.random() < 0.9 else None,
            "started_on": date(1990, 1, 1) + timedelta(int(rng.integers(13_000))),
        }
        [reference] = _store([models.Batch(code=f"K{number}", **shared)])
        twins = _store(
            [
                models.Batch(
                    code=f"K{number + n}",
                    reference=reference,
                    treatment=rng.choice(treatments),
                    notch_made="after",
                    **shared,
                )
                for n in range(1, TWINS + 1)
            ]
        )
        limit = rng.uniform(120, 260)
        stresses = -rng.uniform(80, 350, TWINS)
        # 13 and 12 points in turn make ten a batch, with the reference batch counted.
        _store([_measurement(twins[n], stresses[n], points=13 - n % 2) for n in range(TWINS)])
        for batch, stress in zip([reference, *twins], [0, *stresses], strict=True):
            specimens = _store(
                [models.Specimen(batch=batch, label=str(n + 1)) for n in range(TESTS)]
            )
            _store(list(_staircase(rng, specimens, limit - 0.35 * stress)))


def _measurement(batch: models.Batch, stress: float, points: int) -> models.StressMeasurement:
    depth = np.linspace(0, 1.2, points)
    profile = {"depth_mm": depth.tolist(), "stress_mpa": (stress * (1.4 - 1.5 * depth)).tolist()}
    return models.StressMeasurement(batch=batch, place="root", profile=profile)


def _staircase(rng: Any, specimens: list[Any], limit: float) -> Iterator[models.FatigueTest]:
    stress = 5 * round(limit / 5)
    for specimen in specimens:
        runout = stress < rng.normal(limit, 5)
        life = min(round(9e5 * (stress / limit) ** -8 * rng.lognormal(0, 0.3)), 2.9e6)
        yield models.FatigueTest(
            specimen=specimen,
            stress_amplitude_mpa=stress,
            cycles=3e6 if runout else life,
            outcome="runout" if runout else "fracture",
            operator="day shift",
        )
        stress += 5 if runout else -5


def _multiply(times: int) -> None:
    """Copy the seeded batches with their parts, history and summaries, up to `times` as many."""
    last_ids = {model: model.objects.aggregate(last=Max("pk"))["last"] for model in COPIED}
    with connection.cursor() as cursor:
        for copy in range(1, times):
            for model in COPIED:
                cursor.execute(_copying(model, model, copy, last_ids))
                cursor.execute(_copying(model.history.model, model, copy, last_ids))
            cursor.execute(_copying(models.BatchSummary, models.Batch, copy, last_ids))
        for statement in connection.ops.sequence_reset_sql(no_style(), list(COPIED)):
            cursor.execute(statement)


def _copying(table: Any, model: Any, copy: int, last_ids: dict[Any, int]) -> str:
    """SQL that copies the seeded rows of a table about `model`, shifting their ids and links."""
    values = {}
    for field in table._meta.fields:
        if field.name == "history_id":
            continue
        column = connection.ops.quote_name(field.column)
        holds_ids_of = model if field.name == "id" else field.related_model
        if holds_ids_of in last_ids:
            values[column] = f"{column} + {copy * last_ids[holds_ids_of]}"
        elif model is models.Batch and field.name in ("code", "search_text"):
            values[column] = f"{column} || '-{copy}'"
        else:
            values[column] = column
    name = table._meta.db_table
    key = "batch_id" if table is models.BatchSummary else "id"
    return (
        f"INSERT INTO {name} ({', '.join(values)}) SELECT {', '.join(values.values())} "
        f"FROM {name} WHERE {key} <= {last_ids[model]}"
    )
