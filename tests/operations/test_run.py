"""run.py, in a scratch folder whose requirements need no network and whose manage.py echoes."""

import json
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from fatigue_site import environment

ECHO = """
import json, sys
print(json.dumps({"arguments": sys.argv[1:], "input": sys.stdin.read(), "prefix": sys.prefix}))
sys.exit(3)
"""


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a clone")
    shutil.copy(Path(__file__).parents[2] / "run.py", folder)
    (folder / "manage.py").write_text(ECHO)
    return folder


def run(clone, requirements, *arguments):
    (clone / "requirements.txt").write_text(requirements)
    command = [sys.executable, clone / "run.py", *arguments]
    return subprocess.run(command, input="piped", capture_output=True, text=True, timeout=300)


def test_it_installs_once_and_passes_everything_through(clone):
    first, second = (run(clone, "# first", "calculate", "two words") for _ in range(2))
    for result in (first, second):
        assert result.returncode == 3
        assert json.loads(result.stdout) == {
            "arguments": ["calculate", "two words"],
            "input": "piped",
            "prefix": str(clone / ".venv"),
        }
    assert "Installing" in first.stderr
    assert second.stderr == ""


def test_a_failed_installation_is_tried_again(clone):
    for _ in range(2):
        result = run(clone, "./no-such-folder")
        assert (result.returncode, result.stdout) == (1, "")
        assert "The set-up failed" in result.stderr


def test_a_pin_without_a_build_gives_way_to_a_later_version_or_is_named(clone, tmp_path):
    with zipfile.ZipFile(tmp_path / "gauge-2.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr(
            "gauge-2.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: gauge\nVersion: 2.0"
        )
        wheel.writestr("gauge-2.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true")
        wheel.writestr("gauge-2.0.dist-info/RECORD", "")
    index = f"--no-index\n--find-links {tmp_path.as_uri()}\n"
    assert run(clone, index + "gauge==1.0").returncode == 3
    assert list(clone.glob(".venv/**/gauge-2.0.dist-info"))
    refusal = run(clone, index + "gauge==3.0").stderr
    assert f"no build of gauge for Python {sys.version.split()[0]}" in refusal
    assert "connection" not in refusal


@pytest.mark.parametrize("flags", [[], ["--port", "8123"]])
def test_without_a_command_it_starts_the_site(clone, flags):
    assert json.loads(run(clone, "# second", *flags).stdout)["arguments"] == ["start", *flags]


def test_a_clone_keeps_its_data_and_a_package_uses_the_users_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("NOTCHBOOK_DATA_DIR")
    monkeypatch.setattr(environment, "SOURCE_TREE", tmp_path)
    monkeypatch.setattr(environment, "user_data_path", lambda name, appauthor: tmp_path / name)
    assert environment.data_dir() == tmp_path / "notchbook"
    for name in ("run.py", "pyproject.toml"):
        (tmp_path / name).touch()
    assert environment.data_dir() == tmp_path / "data"


def test_the_pins_satisfy_the_declared_dependencies():
    root = Path(__file__).parents[2]
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    lines = [
        line for file in root.glob("requirements*.txt") for line in file.read_text().splitlines()
    ]
    pinned = [Requirement(line) for line in lines if not line.startswith("#")]
    for wanted in map(
        Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]
    ):
        # A package may have one pin for each kind of system.
        pins = [next(iter(each.specifier)).version for each in pinned if each.name == wanted.name]
        assert any(version in wanted.specifier for version in pins), f"run .ci/pin for {wanted}"
