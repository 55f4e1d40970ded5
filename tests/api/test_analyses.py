"""The analyses of stored data, against the published results."""

import pytest

from testdata.models import Batch, Source
from tests.api.support import V1
from tests.factories import make_batch, make_measurement, make_twin

pytestmark = pytest.mark.usefixtures("examples")


@pytest.fixture
def get(api):
    client = api("reader")

    def analysis(batch, name, **query):
        batch = Batch.objects.get(code=batch) if isinstance(batch, str) else batch
        return client.get(f"{V1}batches/{batch.pk}/{name}/", query).json()

    return analysis


def test_the_scatter_of_source_a(api):
    query = {"source": Source.objects.get(code="A").pk}
    [group] = api("reader").get(V1 + "psi-scatter/", query).json()["groups"]
    assert (len(group["batches"]), group["synthetic"], group["unapproved"]) == (18, False, 0)
    for name, mean, cv_pct in (("average", 0.353, 5.6), ("surface", 0.133, 33.2)):
        assert (round(group[name]["mean"], 3), round(group[name]["cv_pct"], 1)) == (mean, cv_pct)
    assert group["trials"][-1]["way"] == "line"


def test_a_scatter_of_nothing_says_so(api):
    scatter = api("reader").get(V1 + "psi-scatter/?q=nothing-has-this").json()
    assert scatter["groups"] is None
    assert "gain" in scatter["missing"]["message"]


def test_kf_of_source_d(get):
    pair = get("D hole", "notch-factors")
    assert (pair["smooth"]["code"], round(pair["kf"]["value"], 3)) == ("D smooth", 1.648)
    assert pair["q"] == pytest.approx(0.648 / (pair["kt"]["value"] - 1), abs=0.001)
    for estimate in filter(lambda each: each["kf"], pair["estimates"]["values"]):
        assert estimate["error_pct"] == pytest.approx(100 * (estimate["kf"] / 1.648 - 1), abs=0.1)
    wrong = get("D hole", "notch-factors", smooth=Batch.objects.get(code="A1").pk)
    assert (wrong["kf"]["value"], wrong["kf"]["missing"]["field"]) == (None, "smooth")


def test_a_prediction_marks_an_unapproved_lot(get):
    batch = make_twin(make_batch(reported_limit_mpa=100), reported_limit_mpa=140)
    missing = get(batch, "prediction")["prediction"]["missing"]
    assert (missing["field"], missing["record"]["id"]) == ("measurements", batch.pk)
    make_measurement(batch)
    given = get(batch, "prediction", psi=0.3)
    assert given["batch"]["lot_unapproved"]
    assert given["prediction"]["limit_mpa"]["value"] == pytest.approx(130)
    assert given["prediction"]["error_pct"] == pytest.approx(-25)
    assert list(get(batch, "prediction", psi=0)) == ["psi"]
    prediction = get(batch, "prediction")["prediction"]
    gain, members = prediction["gain_mpa"], prediction["calibration"]["batches"]
    assert gain["low"] < gain["lower_bound"] < gain["value"] < gain["high"]
    assert len(members) >= 8
    assert batch.pk not in members


UNITS = ("_mpa", "_mm")


def test_every_bundled_batch_has_its_values_or_the_reasons(get):
    for batch in Batch.objects.all():
        results = get(batch, "results")
        assert results.pop("batch")["synthetic"] == batch.is_synthetic
        assert results["psi"]["value"] == pytest.approx(batch.summary.psi)
        has_limit = results["limit_mpa"]["value"] is not None
        assert bool(results.pop("at_limit")) == bool(results.pop("survival")) == has_limit
        assert isinstance(results.pop("relaxation"), list)
        layer = results.pop("layer")
        values = [*results.values(), *(layer[name] for name in layer if name.endswith(UNITS))]
        assert all((each["value"] is None) == bool(each["missing"]) for each in values)
        prediction, pair = get(batch, "prediction")["prediction"], get(batch, "notch-factors")
        assert (prediction["gain_mpa"] is None) == bool(prediction["missing"])
        assert (pair["estimates"]["values"] is None) == bool(pair["estimates"]["missing"])
