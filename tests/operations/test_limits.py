"""What a real server does when it is sent too much."""

import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest
import requests

from tests.operations.sites import Rig
from tests.servers import serving

MB = 2**20


def as_on_windows(folder):
    """Variables that add an app to the site, which tells `serve` that it cannot fork."""
    (folder / "no_fork").mkdir()
    (folder / "no_fork" / "models.py").write_text(
        "from testdata.management import servers\nservers.CAN_FORK = False"
    )
    (folder / "no_fork_settings.py").write_text(
        "from fatigue_site.settings import *\nINSTALLED_APPS.append('no_fork')"
    )
    return {"PYTHONPATH": str(folder), "DJANGO_SETTINGS_MODULE": "no_fork_settings"}


@pytest.fixture(scope="module", params=["as on this system", "as on Windows"])
def server(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    rig = Rig(folder)
    if request.param == "as on Windows":
        rig.env |= as_on_windows(folder)
    with serving(rig.env) as (address, _):
        yield rig, address


@pytest.fixture
def send(server):
    rig, address = server
    return lambda *args, **kwargs: rig.send(address, *args, **kwargs)


def test_a_huge_body_is_refused_before_it_is_sent(server):
    with closing(HTTPConnection(urlsplit(server[1]).netloc, timeout=120)) as connection:
        connection.request("POST", "/api/v1/attachments/", headers={"Content-Length": 513 * MB})
        assert connection.getresponse().status == 413


def test_an_upload_of_70_mb_gets_a_page_in_the_users_language(server):
    """The client sends all of the file before it reads the answer, as a browser does."""
    headers = {"Content-Type": "multipart/form-data; boundary=x", "Accept-Language": "ru"}
    with closing(HTTPConnection(urlsplit(server[1]).netloc, timeout=120)) as connection:
        connection.request("POST", "/attach/batch/1/", bytes(70 * MB), headers)
        response = connection.getresponse()
        page = response.read().decode()
    assert response.status == 413
    assert "Notchbook</a>" in page
    assert "70 МБ" in page
    assert "50 МБ" in page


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


def test_a_longer_address_or_header_is_refused(server):
    too_long = "x" * (MB + 100)
    address = f"{server[1]}/health/"
    assert requests.get(f"{address}?{too_long}", timeout=120).status_code in (414, 431)
    assert requests.get(address, headers={"X-Note": too_long}, timeout=120).status_code == 431


def test_a_body_that_comes_in_chunks_is_read(server):
    rig, address = server
    chunks = iter([b'{"grade": "in ', b'chunks"}'])
    headers = rig.headers | {"Content-Type": "application/json"}
    response = requests.post(f"{address}/api/v1/materials/", chunks, headers=headers, timeout=120)
    assert response.json()["grade"] == "in chunks"


def test_a_request_that_breaks_off_stores_nothing(server, send):
    rig, address = server
    body = b'{"grade": "broken off"}'
    headers = rig.headers | {"Content-Type": "application/json", "Content-Length": len(body) + 9}
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=120)) as connection:
        connection.request("POST", "/api/v1/materials/", body, headers)
        connection.sock.shutdown(socket.SHUT_WR)
        assert not connection.sock.recv(4096).startswith(b"HTTP/1.1 201")
    assert "broken off" not in send("GET", "materials/").text
