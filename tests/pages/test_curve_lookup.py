"""Reading the curve on the fatigue tab, and the pages of a batch that has only strains."""

import pytest

from tests.analyses.support import knee_batch, strain_only_batch
from tests.pages.support import fatigue_tab, traces, words

pytestmark = pytest.mark.django_db


@pytest.fixture
def reader(signed_in):
    return signed_in("reader")


def test_the_url_holds_a_stress_and_a_life_to_read(reader):
    tab = fatigue_tab(knee_batch())
    for query, answer in [
        ({"stress_mpa": "375"}, "Median life, cycles 83 900"),
        ({"cycles": "83 886"}, "Stress amplitude, MPa 375 "),
        ({"stress_mpa": "250"}, "at or below the endurance limit of 300 MPa"),
        ({"cycles": "1e9"}, "outside the tested range"),
        ({"stress_mpa": "0"}, "above zero"),
    ]:
        assert answer in words(reader.get(tab, query))


def test_a_reading_keeps_the_previewed_method(reader):
    page = reader.get(fatigue_tab(knee_batch()), {"sn_method": "likelihood", "stress_mpa": "375"})
    assert page.text.count('type="hidden" name="sn_method" value="likelihood"') == 2
    assert "misses the fractures systematically" in words(page)


@pytest.mark.parametrize("control", ["strain", ""])
def test_strains_without_stresses_get_a_chart_and_a_line(reader, control):
    batch = strain_only_batch(control=control)
    tab = reader.get(fatigue_tab(batch))
    assert "lg N = −1.000 − 2.000 lg ε" in words(tab)
    assert words(tab).count("in the strain-life line") == 6
    for page in (tab, reader.get(batch.get_absolute_url())):
        drawn = traces(page)
        assert (len(drawn["Fracture"]["x"]), drawn["Run-out"]["y"]) == (6, [0.001])
        assert drawn["Median curve"]["x"][0] == pytest.approx(25_000)
