"""What docs/api.md says."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from testdata.api.calculations import CALCULATIONS
from tests.servers import manage, migrated, serving

MANUAL = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
RIG_SCRIPT, PYLIFE_SCRIPT = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)
SET_UP = """
Batch.objects.create(pk=1, code="B", source=Source.objects.create(code="P"))
print(ApiToken.issue(User.objects.create_user("rig", role="technician"), "rig")[1])
"""


def test_every_calculation_is_listed():
    assert [name for name in CALCULATIONS if f"| `{name}` |" not in MANUAL] == []


def test_the_rig_script(tmp_path):
    env = migrated(tmp_path, no_proxy="127.0.0.1")
    env["NOTCHBOOK_TOKEN"] = manage(env, "shell", "-c", SET_UP).stdout.split()[-1]
    with serving(env) as (env["NOTCHBOOK_URL"], _):
        first, again, other = (
            subprocess.run(
                [sys.executable, "-c", RIG_SCRIPT, "1", "S1", "172.5", cycles, "runout"],
                env=env,
                capture_output=True,
                text=True,
            )
            for cycles in ("3e6", "3e6", "4e6")
        )
    assert first.stdout == again.stdout == "Stored as test 1\n"
    assert other.returncode == 1
    assert other.stderr.startswith("Refused (409)")


CHOOSE_LIKELIHOOD = """
batch = Batch.objects.get(code="EX notched R0.5")
batch.limit_method = "likelihood"
batch.save()
print(batch.pk, ApiToken.issue(User.objects.create_user("analyst", role="reader"), "pandas")[1])
"""


def test_pylife_finds_the_same_limit_from_the_script_s_table(tmp_path):
    env = migrated(tmp_path, "published", "examples", no_proxy="127.0.0.1")
    batch, token = manage(env, "shell", "-c", CHOOSE_LIKELIHOOD).stdout.split()[-2:]
    with serving(env) as (address, _), requests.Session() as session:
        printed = subprocess.check_output(
            [sys.executable, "-c", PYLIFE_SCRIPT, f"batch={batch}&page_size=10"],
            env=env | {"NOTCHBOOK_URL": address, "NOTCHBOOK_TOKEN": token},
        )
        session.trust_env = False  # A proxy must not be asked for a server on this machine.
        session.headers["Authorization"] = f"Bearer {token}"
        ours = session.get(f"{address}/api/v1/batches/{batch}/").json()["summary"]["limit_mpa"]
    assert float(printed) == pytest.approx(ours, abs=0.051)
