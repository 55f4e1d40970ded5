"""Each kind of request, through the whole Django stack in this process."""

import random
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.conf import settings
from django.test import Client

from testdata.analyses.notch.concentration import kt_of
from testdata.engineering.geometry import Loading
from testdata.models import Batch, Geometry, Material, Source, Specimen, User
from testdata.models.access import acting_as
from testdata.pages.tables import BatchTable

ROUNDS = 30
MEMBERSHIPS = 50
STOCK = "Django's stock admin list of the same batches"


@dataclass(frozen=True)
class Request:
    work: str
    url: str
    aim: int | None = 1
    """The most that it should take, in times the stock admin list."""
    posted: dict[str, Any] | None = None

    def milliseconds(self, client: Client) -> float:
        start = time.perf_counter()
        if self.posted:
            succeeded = client.post(self.url, self.posted).status_code == 302
        else:
            succeeded = client.get(self.url).status_code == 200
        elapsed = time.perf_counter() - start
        assert succeeded, f"{self.work} failed at {self.url}"
        return 1000 * elapsed


def member_of_projects() -> User:
    """A curator in 50 confidential projects. One more is hidden, or no query would be filtered."""
    member = User.objects.create_user("member", role="curator")
    for number, project in enumerate(Source.objects.order_by("pk")[: MEMBERSHIPS + 1]):
        project.confidential = True
        project.members = [member.pk] if number < MEMBERSHIPS else []
        project.save()
    return member


def signed_in(user: User | None = None) -> Client:
    """As an admin, unless a user is given."""
    if user is None:
        user = User.objects.get_or_create(username="benchmark", defaults={"role": "admin"})[0]
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, "testdata.backends.RoleBackend")
    return client


def open_hardened_batches() -> list[int]:
    """Those to which a test can still be added."""
    batches = Batch.objects.filter(signed_off_at=None).exclude(reference=None)
    return list(batches.values_list("pk", flat=True))


def batch_lists(rng: random.Random) -> list[Request]:
    """Our list and the stock one, under the same filter and sorted by the same column."""
    low = rng.randrange(150, 300)
    material = rng.choice(Material.objects.values_list("pk", flat=True))
    filters = [
        (f"limit_min={low}", f"summary__limit_mpa__gte={low}"),
        ("notch=semicircular&loading=bending", "geometry__notch=semicircular&loading=bending"),
        (f"material={material}", f"lot__material={material}"),
    ]
    our_filter, stock_filter = rng.choice(filters)
    sign = rng.choice(["", "-"])
    number, column = rng.choice(list(enumerate(BatchTable.base_columns, 1)))
    return [
        Request(STOCK, f"/stock/testdata/batch/?{stock_filter}&o={sign}{number}", aim=None),
        Request("batch list, filtered and sorted", f"/batches/?{our_filter}&sort={sign}{column}"),
    ]


def next_test(batch: int) -> dict[str, Any]:
    limit = Batch.objects.values_list("summary__limit_mpa", flat=True).get(pk=batch)
    return {
        "specimen": Specimen.next_labels(Batch(pk=batch), 1)[0],
        "stress_amplitude_mpa": limit or 250,
        "cycles": 5e5,
        "outcome": "fracture",
    }


def one_round(rng: random.Random, batch: int) -> list[Request]:
    source = rng.choice(Source.objects.values_list("pk", flat=True))
    word = rng.choice([f"{rng.randrange(10, 60)}khgsa", f"K{rng.randrange(1000)}", "nowhere"])
    return [
        *batch_lists(rng),
        Request("batch list, searched", f"/batches/?q={word}"),
        Request("list of tests", "/tests/"),
        Request("list of tests, searched", f"/tests/?q={rng.choice([word, 'shift'])}"),
        Request("list of tests, sorted by life", "/tests/?sort=cycles"),
        Request("list of specimens", "/specimens/"),
        Request("search over everything", f"/search/?q={word}"),
        Request("source page", f"/sources/{source}/"),
        Request("batch page", f"/batches/{batch}/"),
        Request("batch page, S-N tab", f"/batches/{batch}/fatigue/"),
        Request("batch page, residual-stress tab", f"/batches/{batch}/stress/"),
        Request("batch page, bench", f"/batches/{batch}/bench/"),
        Request("prediction for a batch", f"/predict/?batch={batch}"),
        Request("saving one test", f"/batches/{batch}/bench/", posted=next_test(batch)),
        Request("ψ scatter of every batch", "/scatter/", aim=2),
        Request("Explore, every batch", "/explore/?x=kt&y=psi", aim=2),
    ]


def measure_pages(user: User | None = None) -> dict[str, Any]:
    """The kinds of request take turns, so that a busy moment hits them all alike."""
    settings.ROOT_URLCONF = "benchmarks.scale.urls"
    client = signed_in(user)
    rng = random.Random(3)
    with acting_as(user):
        batches = open_hardened_batches()

    def next_round() -> list[Request]:
        with acting_as(user):  # It asks only for what the user may see.
            return one_round(rng, rng.choice(batches))

    for geometry in Geometry.objects.all():  # A server solves each once, and then keeps it.
        kt_of(geometry, Loading.BENDING)
    warm_up = next_round()
    for request in warm_up:
        request.milliseconds(client)

    times = defaultdict(list)
    for _round in range(ROUNDS):
        for request in next_round():
            times[request.work].append(request.milliseconds(client))
    return {
        request.work: {
            "median_ms": np.median(times[request.work]),
            "slow_ms": np.percentile(times[request.work], 95),
            "ratio": np.median(times[request.work]) / np.median(times[STOCK]),
            "aim": request.aim,
        }
        for request in warm_up
    }
