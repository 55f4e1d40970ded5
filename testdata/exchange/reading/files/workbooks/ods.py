"""OpenDocument spreadsheets."""

import re
from itertools import pairwise
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import Cell, ErrorValue, PerCent, UnsavedFormula, is_error
from testdata.exchange.reading.files.workbooks.formats import lower_bound, raised
from testdata.exchange.reading.files.workbooks.markup import elements
from testdata.exchange.reading.files.workbooks.sheet import Budget, Sheet

_RAISED = re.compile(r"super|\+?0*[1-9]")
"""A text position is “super”, “sub” or the height above the baseline in per cent."""
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def read_ods(archive: ZipFile) -> list[Sheet]:
    styles, budget = _Styles(), Budget()
    tables: dict[Element, _Table] = {}
    if "styles.xml" in archive.namelist():
        for style, _ancestors in elements(archive.open("styles.xml"), "style"):
            styles.add(style)
    content = elements(archive.open("content.xml"), "style", "table-column", "table-row")
    for element, ancestors in content:
        if element.tag == "style:style":
            styles.add(element)
        elif (owner := _sheet_among(ancestors)) is not None:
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
        self.struck: set[str] = set()
        self.hidden: set[str] = set()

    def add(self, style: Element) -> None:
        name = style.get("style:name", "")
        for properties in style:
            if _RAISED.match(properties.get("style:text-position", "")):
                self.raised.add(name)
            if properties.get("style:text-line-through-style", "none") != "none":
                self.struck.add(name)
            if properties.get("table:display") == "false":
                self.hidden.add(name)


class _Table:
    """Fills a sheet. Empty rows and cells only move the position, however often they repeat."""

    def __init__(self, sheet: Sheet, styles: _Styles) -> None:
        self.sheet, self.styles = sheet, styles
        self.height = self.width = 0
        self.merges: list[tuple[range, range]] = []

    def add(self, element: Element) -> None:
        if element.tag == "table:table-row":
            span = _span(self.height, element, "table:number-rows-repeated")
            self.sheet.add_row(span.start, self._cells(element), len(span))
            if any(cell.get("table:style-name") in self.styles.struck for cell in element):
                self.sheet.struck_rows.append(span)
            self.height, hidden = span.stop, self.sheet.hidden_rows
        else:
            span = _span(self.width, element, "table:number-columns-repeated")
            self.width, hidden = span.stop, self.sheet.hidden_columns
        if element.get("table:visibility", "visible") != "visible":
            hidden.append(span)

    def finish(self) -> Sheet:
        for rows, columns in self.merges:
            self.sheet.merge(rows, columns)
        return self.sheet

    def _cells(self, row: Element) -> dict[int, Cell]:
        cells: dict[int, Cell] = {}
        column = 0
        for element in row:
            repeat = int(element.get("table:number-columns-repeated", 1))
            if element.tag == "table:table-cell" and (cell := self._cell(element)) != "":
                cells[column] = cell
                if repeat > 1:
                    limits.check_size(columns=len(cells) + repeat - 1)
                    cells |= dict.fromkeys(range(column, column + repeat), cell)
                if "table:number-rows-spanned" in element.attrib:
                    rows = _span(self.height, element, "table:number-rows-spanned")
                    self.merges.append((rows, range(column, column + 1)))
            column += repeat
        return cells

    def _cell(self, cell: Element) -> Cell:
        kind, formula = cell.get("office:value-type"), cell.get("table:formula")
        text = "\n".join([self._text(paragraph) for paragraph in cell.findall("text:p")])
        if cell.get("calcext:value-type") == "error" or (formula and is_error(text)):
            return ErrorValue(text or "#N/A")
        match kind:
            case "float" | "currency" | "percentage" if value := cell.get("office:value"):
                return _number(float(value), kind, text)
            case "date":
                return cell.get("office:date-value", text).removesuffix("T00:00:00")
            case "boolean":
                return str(cell.get("office:boolean-value") == "true")
        if formula and kind != "string" and cell.find("text:p") is None:
            return UnsavedFormula(formula.removeprefix("of:"))
        return text or cell.get("office:string-value", "")

    def _text(self, element: Element) -> str:
        text = element.text or ""
        for child in element:
            if space := _SPACES.get(child.tag):
                text += space * min(int(child.get("text:c", 1)), 100)
            elif child.tag.startswith("text:"):
                text += self._text(child)
            text += child.tail or ""
        return raised(text) if element.get("text:style-name") in self.styles.raised else text


def _number(value: float, kind: str, shown: str) -> Cell:
    if kind == "percentage":
        return PerCent.of(100 * value)
    if shown.endswith("%"):  # the sign is a literal of the format, and does not scale the number
        return PerCent.of(value)
    return lower_bound(value) if shown.startswith((">", "≥")) else value


def _span(start: int, element: Element, attribute: str) -> range:
    return range(start, start + int(element.get(attribute, 1)))
