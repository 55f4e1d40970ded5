"""OpenDocument spreadsheets."""

import re
from collections.abc import Iterator
from itertools import pairwise
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import (
    Cell,
    Dressed,
    ErrorValue,
    PerCent,
    UnsavedFormula,
    is_error,
)
from testdata.exchange.reading.base.numbers import numeral
from testdata.exchange.reading.files.workbooks.formats import dressed
from testdata.exchange.reading.files.workbooks.markup import elements
from testdata.exchange.reading.files.workbooks.runs import Run, is_struck_out, text_of_runs
from testdata.exchange.reading.files.workbooks.sheet import Budget, Sheet

_RAISED = re.compile(r"super|\+?0*[1-9]")
"""A text position is “super”, “sub” or the height above the baseline in per cent."""
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_PREFIXES = {
    "urn:oasis:names:tc:opendocument:xmlns:office:1.0": "office",
    "urn:oasis:names:tc:opendocument:xmlns:style:1.0": "style",
    "urn:oasis:names:tc:opendocument:xmlns:table:1.0": "table",
    "urn:oasis:names:tc:opendocument:xmlns:text:1.0": "text",
    "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0": "calcext",
}
_SHOWN_NUMBER = re.compile(
    r"(?P<before>\D*?)(?P<digits>[.,]?\d(?:[\d.,'\s]*\d)?)(?P<exponent>E[-+]\d+)?(?P<after>.*)",
    re.DOTALL,
)


def read_ods(archive: ZipFile) -> list[Sheet]:
    styles = _Styles()
    budget = Budget()
    tables: dict[Element, _Table] = {}
    if "styles.xml" in archive.namelist():
        for style, _ancestors in elements(archive.open("styles.xml"), "style", prefixes=_PREFIXES):
            styles.add(style)
    content = elements(
        archive.open("content.xml"), "style", "table-column", "table-row", prefixes=_PREFIXES
    )
    for element, ancestors in content:
        if element.tag == "style:style":
            styles.add(element)
            continue
        owner = _sheet_among(ancestors)
        if owner is None:
            continue
        if owner not in tables:
            hidden = owner.get("table:style-name") in styles.hidden
            tables[owner] = _Table(Sheet(owner.get("table:name", ""), hidden, budget), styles)
        tables[owner].add(element)
    return [table.finish() for table in tables.values()]


def _sheet_among(ancestors: tuple[Element, ...]) -> Element | None:
    """Tables also occur in text documents and in the caches of links, but are not sheets there."""
    for parent, child in pairwise(ancestors):
        if parent.tag == "office:spreadsheet" and child.tag == "table:table":
            return child
    return None


class _Styles:
    """The names of the styles that raise text, strike it through or hide a sheet."""

    def __init__(self) -> None:
        self.raised: set[str] = set()
        self.struck: dict[str, bool] = {}
        """A style that is silent on this inherits it from the text around."""
        self.hidden: set[str] = set()

    def add(self, style: Element) -> None:
        name = style.get("style:name", "")
        for properties in style:
            if _RAISED.match(properties.get("style:text-position", "")):
                self.raised.add(name)
            if line := properties.get("style:text-line-through-style"):
                self.struck[name] = line != "none"
            if properties.get("table:display") == "false":
                self.hidden.add(name)


class _Table:
    """Fills a sheet. Empty rows and cells only move the position, however often they repeat."""

    def __init__(self, sheet: Sheet, styles: _Styles) -> None:
        self.sheet, self.styles = sheet, styles
        self.height = self.width = 0
        self.merges: list[tuple[range, range]] = []

    def add(self, element: Element) -> None:
        """Adds a row, or the description of a column."""
        if element.tag == "table:table-row":
            span = _span(self.height, element, "table:number-rows-repeated")
            self.sheet.add_row(span.start, self._cells(element, span), len(span))
            self.height = span.stop
            hidden = self.sheet.hidden_rows
        else:
            span = _span(self.width, element, "table:number-columns-repeated")
            self.width = span.stop
            hidden = self.sheet.hidden_columns
        if element.get("table:visibility", "visible") != "visible":
            hidden.append(span)

    def finish(self) -> Sheet:
        for rows, columns in self.merges:
            self.sheet.merge(rows, columns)
        return self.sheet

    def _cells(self, row: Element, span: range) -> dict[int, Cell]:
        cells: dict[int, Cell] = {}
        end = 0
        for element in row:
            columns = _span(end, element, "table:number-columns-repeated")
            end = columns.stop
            if element.tag != "table:table-cell":
                continue  # It is covered by a merged cell.
            runs = self._runs_of_cell(element)
            cell = _cell(element, text_of_runs(runs))
            if cell == "":
                continue
            if is_struck_out(runs):
                self.sheet.struck_rows.append(span)
            if len(columns) > 1:
                limits.check_size(columns=len(cells) + len(columns))
            cells |= dict.fromkeys(columns, cell)
            if "table:number-rows-spanned" in element.attrib:
                rows = _span(self.height, element, "table:number-rows-spanned")
                self.merges.append((rows, columns[:1]))
        return cells

    def _runs_of_cell(self, cell: Element) -> list[Run]:
        font = Run("", is_struck=self.styles.struck.get(cell.get("table:style-name", ""), False))
        runs = []
        for paragraph in cell.findall("text:p"):
            runs += [Run("\n"), *self._runs(paragraph, font)]
        return runs[1:]

    def _runs(self, element: Element, around: Run) -> Iterator[Run]:
        """The text of a paragraph or span. `around` has the font of what encloses it."""
        style = element.get("text:style-name", "")
        own = Run(
            element.text or "",
            is_raised=around.is_raised or style in self.styles.raised,
            is_struck=self.styles.struck.get(style, around.is_struck),
        )
        yield own
        for child in element:
            if space := _SPACES.get(child.tag):
                yield own._replace(text=space * min(int(child.get("text:c", 1)), 100))
            elif child.tag.startswith("text:"):
                yield from self._runs(child, own)
            yield own._replace(text=child.tail or "")


def _cell(cell: Element, text: str) -> Cell:
    """The value of a cell that shows `text`."""
    kind = cell.get("office:value-type")
    formula = cell.get("table:formula")
    value = cell.get("office:value")
    if cell.get("calcext:value-type") == "error" or (formula and is_error(text)):
        return ErrorValue(text or "#N/A")
    if kind == "float" and value:
        return _as_shown(float(value), text)
    if kind == "currency" and value:
        return float(value)
    if kind == "percentage" and value:
        return PerCent.of(100 * float(value))
    if kind == "date":
        return cell.get("office:date-value", text).removesuffix("T00:00:00")
    if kind == "boolean":
        return str(cell.get("office:boolean-value") == "true")
    if formula and kind != "string" and cell.find("text:p") is None:
        return UnsavedFormula(formula.removeprefix("of:"))
    return text or cell.get("office:string-value", "")


def _as_shown(value: float, shown: str) -> Cell:
    """The file holds each number as it is shown too, so the format follows from the two."""
    parts = _SHOWN_NUMBER.fullmatch(shown)
    if not parts:
        if shown.strip("# "):  # A column that is too narrow shows ###.
            return Dressed.of(shown, value, shown, "")
        return value
    if parts["exponent"]:
        return dressed(value, parts["before"], parts["after"])
    digits = parts["digits"]
    possible = [each for each in numeral(digits) or () if each is not None]
    for scale in (1, 1e3, 1e6, 1e9):
        if any(_rounds_to(abs(value) / scale, each) for each in possible):
            padded_to = len(digits) if digits.isdecimal() else 1
            return dressed(value, parts["before"], parts["after"], scale, padded_to)
    return value


def _rounds_to(value: float, shown: float) -> bool:
    decimals = len(f"{shown:.12f}".rstrip("0").partition(".")[2])
    return abs(value - shown) <= 0.501 * 10**-decimals


def _span(start: int, element: Element, attribute: str) -> range:
    return range(start, start + int(element.get(attribute, 1)))
