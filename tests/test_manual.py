"""The manual's generated page is current, and its links lead somewhere."""

import re
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.django_db
def test_the_validation_page_is_what_the_command_prints(examples):
    call_command("validation", stdout=(printed := StringIO()))
    assert printed.getvalue() == (ROOT / "docs/validation.md").read_text("utf-8")


def test_every_link_has_its_file():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert [link for link in links if not link.exists()] == []
    assert set(PAGES[1:]) <= set(links)
