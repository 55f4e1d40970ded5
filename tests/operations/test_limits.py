"""What a real server does when it is sent too much."""

from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest
import requests

from tests.operations.sites import Rig
from tests.servers import serving

MB = 2**20


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("limits"))
    with serving(rig.env) as (address, _):
        yield rig, address


@pytest.fixture
def send(server):
    rig, address = server
    return lambda *args, **kwargs: rig.send(address, *args, **kwargs)


def test_a_huge_body_is_refused_before_it_is_sent(server):
    with closing(HTTPConnection(urlsplit(server[1]).netloc, timeout=120)) as connection:
        connection.request("POST", "/api/v1/attachments/", headers={"Content-Length": 65 * MB})
        assert connection.getresponse().status == 413


def test_a_large_body_is_told_the_limit(send):
    response = send("POST", "sources/", json={"notes": "x" * 16 * MB})
    assert response.status_code == 413
    assert "16 MB" in response.json()["detail"]


@pytest.mark.parametrize(("size", "status"), [(50 * MB, 201), (50 * MB + 1, 400)])
def test_a_file_may_have_50_mb(send, size, status):
    link = {"record_type": "batch", "record_id": 1}
    response = send("POST", "attachments/", data=link, files={"file": bytes(size)})
    assert response.status_code == status, response.text


def test_a_long_list_is_told_the_limit(send):
    items = [{"section_diameter_mm": 10, "bore_mm": 0}] * 101
    response = send("POST", "calculations/critical-depth/", json=items)
    assert response.status_code == 400
    assert "100" in response.text


@pytest.mark.parametrize(("points", "status"), [(5000, 200), (5001, 400), (500_000, 400)])
def test_a_profile_may_have_5000_points(send, points, status):
    profile = {"depth_mm": [n / 1000 for n in range(points)], "stress_mpa": [-100] * points}
    given = {"profile": profile, "critical_depth_mm": 0.2}
    response = send("POST", "calculations/average-stress/", json=given)
    assert response.status_code == status
    assert status == 200 or "5000" in response.text.replace(",", "")


def test_an_address_has_room_for_the_longest_profile(server):
    profile = "0,12345678901234567\t-123,45678901234567\t12,345678901234567\r\n" * 5000
    url = f"{server[1]}/health/?{urlencode({'profile': profile})}"
    assert requests.get(url, timeout=120).status_code == 200
