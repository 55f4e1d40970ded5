from dataclasses import fields

from django.core.files.base import ContentFile

from testdata.api.imports import DestinationChoices, TableChoices
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.storing.destination import Destination
from testdata.models import FatigueTest
from tests.api.support import V1


def test_every_choice_can_be_sent():
    for serializer, choices in ((TableChoices, Choices), (DestinationChoices, Destination)):
        assert set(serializer().fields) == {choice.name for choice in fields(choices)}


def test_upload_preview_commit_and_undo(api, users):
    client, file = api("technician"), ContentFile("σa,N,censor\n200,1e5,0\n2e4,3e6,1".encode(), "t")
    made = client.post(V1 + "imports/", {"kind": "tests", "file": file}, "multipart").json()
    url = f"{V1}imports/{made['id']}/"
    assert "run-out" in " ".join(client.post(url + "commit/").json()["non_field_errors"])
    answers = {"flag_means": "runout", "units": {"stress_amplitude_mpa": "MPa"}}
    seen = client.post(url + "preview/", {"reading": answers}).json()
    assert [(each["row"], each["column"]) for each in seen["problems"]] == [(3, "A")]
    assert client.post(url + "preview/", {"reading": {"skip": [3]}}).status_code == 400
    choices = {"reading": {"skip_rows": [3]}, "destination": {"name": "Shafts"}}
    ready = client.post(url + "preview/", choices).json()
    assert client.post(url + "commit/", {"version": seen["version"]}).status_code == 409
    for _again in range(2):
        done = client.post(url + "commit/", {"version": ready["version"]}).json()
        assert done["records"] == ready["adds"] == {"batch": 1, "specimen": 1, "fatiguetest": 1}
    assert FatigueTest.history.get().history_user == users["technician"]
    assert client.post(url + "preview/", {"destination": {"name": "x"}}).status_code == 409
    assert client.delete(url).status_code == 409
    assert client.post(url + "undo/").json()["records"] == {}
    assert client.delete(url).status_code == 204
