"""A document as plain data, and its PDF. report.typ lays the data out and never evaluates it."""

import json
import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import typst
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from testdata.charts.chart import Chart
from testdata.charts.framing import framed
from testdata.charts.paper import chart_svg, swatch_svg
from testdata.reports.pictures import Picture

LAYOUT = Path(__file__).with_name("report.typ")
WIDE, NARROW = (490, 215), (238, 165)
"""A chart's size in points, alone in its row or beside another."""
_UNPRINTABLE = re.compile("[\0-\t\v-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
"""Control characters, and those that change the direction of the text."""


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    head: Sequence[str]
    """Repeated on every page."""
    rows: Sequence[Sequence[str]]
    columns: str
    """One letter a column: t text, s bold text, n number, b bold number;

    w and W are text, and share the spare width.
    """


@dataclass(frozen=True)
class Items:
    """A list. Each item is a heading and its text, and either may be empty."""

    items: Sequence[tuple[str, str]]
    numbered: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    quiet: bool = False
    strong: bool = False


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]
    wide: bool = False
    """Whether each gets a whole row. Otherwise they stand in pairs."""


@dataclass(frozen=True)
class Pictures:
    pictures: Sequence[tuple[str, Picture]]
    """Each with its caption."""


Block = Facts | Table | Items | Paragraph | Charts | Pictures


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: Sequence[Block]
    level: int = 1
    """A section of a higher level is a part of the one before it."""


@dataclass(frozen=True)
class Head:
    lab: str
    address: str
    logo: Picture | None
    reference: str
    """The report's number and revision, which every page repeats."""
    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Closing:
    status: Facts
    signers: Sequence[tuple[str, str]]
    """Each is a role and a name. Without a name there is a line to write it on."""


@dataclass(frozen=True)
class Document:
    head: Head
    kind: str
    title: str
    summary: str
    cautions: Sequence[tuple[str, str]]
    """Each is a tag for the head of every page, and a sentence for the first."""
    sections: Sequence[Section]
    closing: Closing
    imprint: str

    def pdf(self) -> bytes:
        """With Typst's own fonts only, so that it is the same on every machine."""
        words = {
            "language": (get_language() or "en").partition("-")[0],
            "page": _("Page %(page)s of %(pages)s") % {"page": "{page}", "pages": "{pages}"},
            "signatures": _("Signatures"),
            "blanks": [_("full name"), _("signature"), _("date")],
        }
        data = json.dumps(_plain(self) | words, ensure_ascii=False)
        return typst.compile(
            LAYOUT.read_bytes(), sys_inputs={"data": data}, ignore_system_fonts=True
        )


def _plain(value: Any) -> Any:
    """The value as JSON can hold it. Each block gets its class's name as its `type`."""
    if isinstance(value, Charts):
        odd = len(value.charts) % 2 == 1  # Then a chart with a log axis gets a whole row.
        drawn = [_drawn(chart, value.wide or (odd and chart.x.log)) for chart in value.charts]
        return {"type": "Charts", "charts": _plain(drawn)}
    if isinstance(value, Picture):
        return _in_svg(value)
    if is_dataclass(value):
        parts = {field.name: getattr(value, field.name) for field in fields(value)}
        return _plain({"type": type(value).__name__, **parts})
    if isinstance(value, dict):
        return {name: _plain(part) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    if value is None or isinstance(value, bool):
        return value
    return _UNPRINTABLE.sub(" ", str(value))


def _in_svg(picture: Picture) -> str:
    """Typst's inputs are text, and it can read a picture that is wrapped in an SVG."""
    size = f'width="{picture.width}" height="{picture.height}"'
    source = f"data:image/{picture.format};base64,{b64encode(picture.content).decode()}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{source}"/></svg>'


def _drawn(chart: Chart, wide: bool) -> dict[str, Any]:
    ready = framed(chart)
    width, height = WIDE if wide else NARROW
    return {
        "title": chart.title,
        "svg": chart_svg(ready, width, height),
        "wide": wide,
        "legend": [(swatch_svg(each), each.name) for each in chart.legend],
        "note": ready.chart.note,
    }
