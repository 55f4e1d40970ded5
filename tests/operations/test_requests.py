"""Static files, the health check and early refusals."""

import gzip
import os
from pathlib import Path

import pytest
from django.contrib.staticfiles import finders
from django.db import OperationalError
from django.db.models import QuerySet
from django.templatetags.static import static

STYLES = "bootstrap/css/bootstrap.min.css"
pytestmark = pytest.mark.django_db


def test_an_asset_is_compressed_and_cached_for_a_year(client):
    source = Path(finders.find(STYLES)).read_bytes()
    response = client.get(static(STYLES), headers={"Accept-Encoding": "gzip, br"})
    body = response.getvalue()
    assert gzip.decompress(body) == source
    assert int(response["Content-Length"]) == len(body) < len(source) / 3
    assert (response["Content-Encoding"], response["Vary"]) == ("gzip", "Accept-Encoding")
    assert response["Cache-Control"] == "max-age=31536000, public, immutable"
    assert client.get(static(STYLES)).getvalue() == source


def test_a_changed_file_gets_a_new_address_and_the_old_one_is_not_kept(client, settings, tmp_path):
    settings.STATICFILES_DIRS = [tmp_path]
    (file := tmp_path / "changing.css").write_text("a {}")
    os.utime(file, (1e9, 1e9))
    old = static(file.name)
    file.write_text("b {}")
    assert static(file.name) != old
    response = client.get(old)
    assert response.getvalue() == b"b {}"
    assert "immutable" not in response["Cache-Control"]


def test_health_needs_no_sign_in(client):
    response = client.get("/health/")
    assert response.status_code == 200
    assert response.json() == {"database": "ok", "uploads": "ok", "sessions": "ok"}


def test_health_names_what_fails(client, settings, tmp_path, monkeypatch):
    def away(*args):
        raise OperationalError("the server has gone away")

    settings.MEDIA_ROOT = tmp_path / "not mounted" / "uploads"
    monkeypatch.setattr(QuerySet, "exists", away)
    response = client.get("/health/")
    assert response.status_code == 503
    assert response.json() == {"database": "failing", "uploads": "failing", "sessions": "ok"}


def test_an_unknown_host_is_told_the_remedy(client):
    response = client.get("/health/", headers={"Host": "elsewhere.example"})
    assert response.status_code == 400
    assert "NOTCHBOOK_ALLOWED_HOSTS" in response.text
