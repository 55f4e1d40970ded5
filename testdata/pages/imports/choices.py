"""The form for how a table is read. An empty field leaves the decision to the reader."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.exchange import imports
from testdata.exchange.reading.base.choices import ALL_SHEETS, NO_SHEET, Choices, Question
from testdata.exchange.reading.base.limits import MAX_ROWS
from testdata.exchange.reading.base.results import Column, ParsedTable
from testdata.exchange.reading.columns.counts import with_counts
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.kinds.loads import MEASURE_LABELS
from testdata.exchange.reading.kinds.workbook import SOURCES
from testdata.exchange.reading.layout.sheets import holds_profiles
from testdata.exchange.reading.phrases.signs import SIGNS
from testdata.exchange.reading.rows.blanks import BLANKS
from testdata.exchange.reading.rows.groups import GROUPS
from testdata.exchange.reading.values.outcomes import outcome_labels
from testdata.models import DataImport
from testdata.pages.generic.forms import Form
from testdata.web.inputs import NumberField

IGNORE = "-"
_BY_KEY = ("columns", "units", "measures", "signs", "decimal_marks")
_KEYED = re.compile(rf"(?P<choice>{'|'.join(_BY_KEY)}|find|holds)-(?P<key>\w{{1,40}})", re.ASCII)
"""A field `find-FIELD` names the field's column, and `holds-LETTER` the column's field."""
_BY_TEXT = {"word": "outcome_words", "group": "groups", "blank": "blanks"}
_TEXTUAL = re.compile(rf"(?P<prefix>{'|'.join(_BY_TEXT)})-(?P<hex>(?:[0-9a-f]{{2}}){{1,800}})")
"""A field such as `word-HEX` answers a question about a text. HEX is that text in UTF-8."""
_LAYOUT = ("sheet", "conditions_sheet", "encoding", "separator", "header_row")
_ENCODINGS = ("utf-8", "utf-16", "cp1251", "cp1252", "cp866", "koi8-r")
_MARKS = {".": _("point"), ",": _("comma")}


def _textual_name(choice: str, text: str) -> str:
    [prefix] = [prefix for prefix, own in _BY_TEXT.items() if own == choice]
    return f"{prefix}-{text.encode().hex()}"


def _select(label: Any, options: Mapping[str, Any] | None = None) -> forms.CharField:
    """The field accepts any value, because the reader validates it against the file."""
    widget = forms.Select(choices=[("", _("automatic")), *(options or {}).items()])
    return forms.CharField(label=label, required=False, strip=False, max_length=200, widget=widget)


class ChoicesForm(Form):
    sheet = _select(_("Sheet"))
    conditions_sheet = _select(_("Sheet that describes the series"), {NO_SHEET: _("none")})
    encoding = _select(_("Encoding"), dict(zip(_ENCODINGS, _ENCODINGS, strict=True)))
    separator = _select(
        _("Separator"),
        {
            "tab": _("tab"),
            "semicolon": _("semicolon"),
            "comma": _("comma"),
            "bar": _("vertical bar"),
            "space": _("spaces"),
        },
    )
    header_row = forms.IntegerField(
        label=_("Header row"),
        required=False,
        min_value=0,
        max_value=MAX_ROWS,
        help_text=_("0 for none."),
    )
    skip_rows = forms.CharField(
        label=_("Rows to skip"), required=False, help_text=_("Such as 7, 12.")
    )
    decimal_mark = _select(_("Decimal mark"), _MARKS)
    date_order = _select(_("Dates"), {"dmy": _("day first"), "mdy": _("month first")})
    flag_means = _select(
        _("1 or x as an outcome means"), {"runout": _("run-out"), "fracture": _("fracture")}
    )
    base_cycles = NumberField(label=_("Run-out limit, cycles"), required=False)
    keep_unknown = forms.BooleanField(
        label=_("Put the ignored columns into the notes"), required=False
    )
    unlikely = _select(
        _("Stresses that no metal bears"), {"keep": _("They are right: import them")}
    )

    def __init__(self, *args: Any, run: DataImport, **kwargs: Any) -> None:
        self.stored, _destination = imports.decisions(run)
        self.kind = with_counts(KINDS.get(run.kind, SOURCES))
        initial = asdict(self.stored)
        initial["skip_rows"] = ", ".join(map(str, self.stored.skip_rows))
        for choice in _BY_KEY:
            initial |= {
                f"{choice}-{key}": value or IGNORE for key, value in initial[choice].items()
            }
        for choice in _BY_TEXT.values():
            for text, answer in initial[choice].items():
                initial[_textual_name(choice, text)] = answer
        super().__init__(*args, initial=initial, **kwargs)
        self.fields |= {name: _select("") for name in self.data if _TEXTUAL.fullmatch(name)}
        self._add_earlier_answers()
        self.fields |= {name: _select("") for name in self.data if _KEYED.fullmatch(name)}
        if run.kind != "tests":
            del self.fields["flag_means"]
        if run.kind not in ("tests", "lots"):
            del self.fields["base_cycles"]
        self.asked: list[str] = []
        self.parsed = ParsedTable()

    def _add_earlier_answers(self) -> None:
        """A question that was answered is not asked again, but its answer can still be changed."""
        for word in self.stored.outcome_words:
            label = gettext("“%s” means") % word
            self.fields[_textual_name("outcome_words", word)] = _select(label, outcome_labels())
        for column in self.stored.groups:
            label = gettext("The groups in column “%s”") % column
            self.fields[_textual_name("groups", column)] = _select(label, GROUPS)
        for key in self.stored.blanks:
            field = self.kind.by_key.get(key)
            name = field.label if field else key
            label = gettext("Rows with an empty “%s”") % name
            self.fields[_textual_name("blanks", key)] = _select(label, BLANKS)

    def clean_skip_rows(self) -> list[int]:
        words = re.findall(r"[^\s,;]+", self.cleaned_data["skip_rows"])
        if not all(word.isdecimal() and len(word) < 9 for word in words):
            raise ValidationError(gettext("Enter row numbers, separated by commas."))
        return sorted(set(map(int, words)))

    def choices(self) -> Choices:
        """The stored choices, with the changes that were sent."""
        values = asdict(self.stored)
        found: dict[str, str] = {}
        held: dict[str, str] = {}
        for name, value in self.cleaned_data.items():
            textual = _TEXTUAL.fullmatch(name)
            keyed = _KEYED.fullmatch(name)
            if textual:
                answers = values[_BY_TEXT[textual["prefix"]]]
                text = bytes.fromhex(textual["hex"]).decode(errors="replace").replace("\0", "")
                answers.pop(text, None)
                if value:
                    answers[text] = value
            elif not keyed:
                values[name] = None if value == "" else value
            elif keyed["choice"] == "find":
                if value:
                    found[value] = keyed["key"]
            elif keyed["choice"] == "holds":
                if value:
                    held[keyed["key"]] = "" if value == IGNORE else value
            elif value:
                values[keyed["choice"]][keyed["key"]] = "" if value == IGNORE else value
            else:
                values[keyed["choice"]].pop(keyed["key"], None)
        rest = {at: key for at, key in values["columns"].items() if key not in found.values()}
        values["columns"] = rest | found | held
        if any(values[name] != getattr(self.stored, name) for name in _LAYOUT):
            # The columns have changed.
            values |= {choice: {} for choice in (*_BY_KEY, "groups", "blanks")}
        if self.stored.sheet and values["sheet"] != self.stored.sheet:
            values |= {"header_row": None, "skip_rows": []}
        return Choices(**values)

    def show(self, parsed: ParsedTable) -> None:
        """Adds this file's sheets and columns, and the reader's questions."""
        self.parsed = parsed
        if parsed.sheets:
            del self.fields["encoding"], self.fields["separator"]
        else:
            del self.fields["sheet"], self.fields["conditions_sheet"]
        if len(parsed.sheets) > 1 and holds_profiles(self.kind):
            self._offer("sheet", {ALL_SHEETS: gettext("all that hold profiles")}, None)
        for name in ("sheet", "conditions_sheet"):
            self._offer(name, {each: each for each in parsed.sheets}, getattr(parsed, name))
        for name in ("encoding", "separator"):
            self._offer(name, None, getattr(parsed, name))
        self.fields["header_row"].widget.attrs["placeholder"] = parsed.header_row or ""
        for column in parsed.columns:
            self._add_column(column)
        for question in parsed.questions:
            self._ask(question)

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.asked]

    def file_fields(self) -> list[forms.BoundField]:
        apart = (*self.asked, "keep_unknown")
        return [self[n] for n in self.fields if n not in apart and not _KEYED.fullmatch(n)]

    def file_fields_in_use(self) -> bool:
        several_sheets = len(self.parsed.sheets) > 1 and "sheet" not in self.asked
        return bool(
            several_sheets
            or self.parsed.problems
            or any(each.value() for each in self.file_fields())
        )

    def columns(self) -> Iterator[tuple[Column, forms.BoundField, list[forms.BoundField]]]:
        """Each column with the selector for its field and those for its unit and format."""
        for column in self.parsed.columns:
            names = (f"{choice}-{column.field}" for choice in _BY_KEY[1:])
            details = [
                self[name] for name in names if name in self.fields and name not in self.asked
            ]
            yield column, self[f"columns-{column.letter}"], details

    def _add_column(self, column: Column) -> None:
        options = {IGNORE: gettext("ignored")} | {f.key: f.label for f in self.kind.fields}
        self._add(
            f"columns-{column.letter}",
            gettext("Column %s"),
            column,
            options,
            column.field or IGNORE,
        )
        if column.field is None:
            return
        field = self.kind.by_key[column.field]
        if field.dimension and len(field.dimension.units) > 1:
            units = {unit.code: unit.label for unit in field.dimension.units}
            self._add(
                f"units-{field.key}", gettext("Unit of column %s"), column, units, column.unit
            )
        if "range" in field.hints:
            label = gettext("Amplitude or range in column %s")
            self._add(f"measures-{field.key}", label, column, MEASURE_LABELS, column.measure)
        if field.dimension and field.dimension.signed and field.key.endswith("_mpa"):
            label = gettext("Sign of compression in column %s")
            self._add(f"signs-{field.key}", label, column, SIGNS, column.sign)
        if field.key in self.stored.decimal_marks:
            label = gettext("Decimal mark of column %s")
            self._add(f"decimal_marks-{field.key}", label, column, _MARKS, None)

    def _add(self, name: str, label: str, column: Column, options: Any, found: str | None) -> None:
        self.fields[name] = _select("", options)
        attrs = {"class": "form-select form-select-sm", "aria-label": label % column}
        self.fields[name].widget.attrs |= attrs
        self._offer(name, None, found)

    def _offer(self, name: str, options: dict[str, Any] | None, found: str | None) -> None:
        """The empty option shows what the reader found, unless the user has overruled it."""
        if name in self.fields:
            widget: Any = self.fields[name].widget
            offered = dict(widget.choices) | (options or {})
            if chosen := self.initial.get(name):
                offered.setdefault(chosen, chosen)
            elif found:
                offered[""] = gettext("%s (auto)") % offered.get(found, found)
            widget.choices = list(offered.items())

    def _ask(self, question: Question) -> None:
        labels = question.answers
        if question.column:
            name = f"holds-{question.column}"
            labels = {key or IGNORE: label for key, label in labels.items()}
        elif question.choice == "columns":
            name = f"find-{question.key}"
            labels = {letter: f"{letter}: {text}" for letter, text in labels.items()}
        elif question.choice in _BY_TEXT.values():
            name = _textual_name(question.choice, question.key)
        else:
            name = "-".join(filter(None, [question.choice, question.key]))
        if labels:
            self.fields[name] = _select("")
            self.fields[name].widget = forms.Select(choices=[("", "—"), *labels.items()])
        self.fields[name].label = question.text
        if name not in self.asked:
            self.asked.append(name)
