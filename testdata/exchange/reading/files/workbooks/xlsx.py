"""Office Open XML workbooks (ECMA-376), both Transitional and Strict."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.utils import column_index_from_string, range_boundaries

from testdata.exchange.reading.base.cells import Cell, ErrorValue, UnsavedFormula
from testdata.exchange.reading.files.workbooks.formats import Format, number_format
from testdata.exchange.reading.files.workbooks.markup import elements, local
from testdata.exchange.reading.files.workbooks.runs import Run, is_struck_out, text_of_runs
from testdata.exchange.reading.files.workbooks.sheet import Budget, Sheet

_TRUE = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def read_xlsx(archive: ZipFile) -> Iterator[Sheet]:
    book = _Book(archive)
    budget = Budget()
    for entry in book.entries:
        link = next(value for name, value in entry.items() if name.endswith(":id"))
        kind, path = book.links.get(link, ("", ""))
        if kind == "worksheet":
            hidden = entry.get("state", "visible") != "visible"
            yield book.fill(Sheet(_unescaped(entry.attrib["name"]), hidden, budget), path)


class _Book:
    """The parts that all sheets share: their list, the strings and the cell styles."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.paths = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        self.links = self._links(main)
        found = list(self._elements(main, "sheet", "workbookPr", "calcPr"))
        self.entries = [each for each in found if local(each.tag) == "sheet"]
        settings = {name for each in found for name, value in each.items() if value in _TRUE}
        self.never_calculated = "fullCalcOnLoad" in settings
        parts = dict(self.links.values())
        shared = self._elements(parts.get("sharedStrings"), "si")
        self.strings = [_plain_or_rich(each) for each in shared]
        tables = self._elements(parts.get("styles"), "numFmts", "fonts", "cellXfs")
        styles = {local(each.tag): each for each in tables}
        self.formats = _formats(styles, from_1904="date1904" in settings)
        self.struck = _struck_styles(styles)

    def fill(self, sheet: Sheet, path: str) -> Sheet:
        index = -1
        for element in self._elements(path, "row", "col", "mergeCell"):
            name = local(element.tag)
            hidden = element.get("hidden") in _TRUE
            if name == "row":
                index = int(element.get("r") or index + 2) - 1
                cells, has_struck_cell = self._cells(element)
                sheet.add_row(index, cells)
                if has_struck_cell:
                    sheet.struck_rows.append(range(index, index + 1))
                if hidden:
                    sheet.hidden_rows.append(range(index, index + 1))
            elif name == "mergeCell":
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                sheet.merge(range(top - 1, bottom), range(left - 1, right))
            elif hidden:
                first = int(element.attrib["min"])
                last = int(element.attrib["max"])
                sheet.hidden_columns.append(range(first - 1, last))
        return sheet

    def _cells(self, row: Element) -> tuple[dict[int, Cell], bool]:
        """The filled cells by column, and whether one of them is struck through."""
        prefix = row.tag.removesuffix("row")
        value_tag = f"{prefix}v"
        formula_tag = f"{prefix}f"
        cells: dict[int, Cell] = {}
        has_struck_cell = False
        column = -1
        for element in row.findall(f"{prefix}c"):
            if address := element.get("r"):
                column = _column(address.rstrip("0123456789"))
            else:
                column += 1
            kind = element.get("t", "n")
            style = element.get("s", "0")
            value = element.findtext(value_tag)
            formula = element.findtext(formula_tag)
            is_struck = style in self.struck
            cell: Cell
            if formula is not None and self._is_unsaved(kind, value):
                cell = UnsavedFormula(f"={formula}")
            elif value and kind == "n":
                cell = (self.formats.get(style) or float)(float(value))
            else:
                string = self._string(element, kind, value)
                if isinstance(string, str):
                    cell = string
                else:
                    runs = _runs(string, is_struck)
                    cell = text_of_runs(runs)
                    is_struck = is_struck_out(runs)
            if cell != "":
                cells[column] = cell
                has_struck_cell |= is_struck
        return cells, has_struck_cell

    def _is_unsaved(self, kind: str, value: str | None) -> bool:
        """Programs that cannot calculate leave a formula's value out, or save a zero for it."""
        if kind == "inlineStr":
            return False
        if self.never_calculated:
            return value in (None, "", "0")
        return value is None or (not value and kind != "str")

    def _string(self, cell: Element, kind: str, value: str | None) -> str | Element:
        if kind == "inlineStr":
            return next((_plain_or_rich(each) for each in cell if local(each.tag) == "is"), "")
        if not value:
            return ""
        match kind:
            case "s":
                return self.strings[int(value)]
            case "b":
                return str(value in _TRUE)
            case "e":
                return ErrorValue(value)
        return _unescaped(value)

    def _links(self, source: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that `source` refers to, by the id of the link."""
        folder, name = posixpath.split(source)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self._elements(path, "Relationship")
        }

    def _elements(self, path: str | None, *names: str) -> Iterator[Element]:
        """A part that is only listed counts as empty, except for the one that holds a sheet."""
        if path and ("row" in names or "sheet" in names or path.lower() in self.paths):
            for element, _ancestors in elements(
                self.archive.open(self.paths[path.lower()]), *names
            ):
                yield element


def _formats(styles: dict[str, Element], *, from_1904: bool) -> dict[str, Format | None]:
    """The number format of each cell style, by the style's index."""
    codes = {each.get("numFmtId"): each.get("formatCode") for each in styles.get("numFmts", ())}
    ids = (style.get("numFmtId", "0") for style in styles.get("cellXfs", ()))
    return {
        str(index): number_format(int(number), codes.get(number), from_1904=from_1904)
        for index, number in enumerate(ids)
    }


def _struck_styles(styles: dict[str, Element]) -> set[str]:
    """The indexes of the cell styles whose font is struck through."""
    fonts = {str(index) for index, font in enumerate(styles.get("fonts", ())) if _is_struck(font)}
    numbered = enumerate(styles.get("cellXfs", ()))
    return {str(index) for index, style in numbered if style.get("fontId") in fonts}


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    return column_index_from_string(letters) - 1


def _is_struck(font: Element) -> bool:
    return any(local(each.tag) == "strike" and each.get("val", "1") in _TRUE for each in font)


def _plain_or_rich(string: Element) -> str | Element:
    """A string in several fonts stays an element, since its look depends on its cell's font too."""
    if any(local(child.tag) == "r" for child in string):
        return string
    return _text(string)


def _runs(string: Element, is_cell_struck: bool) -> list[Run]:
    """A run that names no font of its own has that of its cell."""
    runs = [Run(_text(string), is_struck=is_cell_struck)]
    for run in string:
        if local(run.tag) != "r":
            continue
        font = next((child for child in run if local(child.tag) == "rPr"), None)
        if font is None:
            runs.append(Run(_text(run), is_struck=is_cell_struck))
        else:
            is_raised = any(each.get("val") == "superscript" for each in font)
            runs.append(Run(_text(run), is_raised, _is_struck(font)))
    return runs


def _text(parent: Element) -> str:
    return "".join(_unescaped(child.text or "") for child in parent if local(child.tag) == "t")


def _unescaped(text: str) -> str:
    """Excel writes a control character such as a carriage return as _x000D_."""
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
