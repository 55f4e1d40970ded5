"""The sections of a report that state what is recorded."""

from collections.abc import Iterable, Iterator, Sequence

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.numbers import MISSING, exact
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.pooling import Use
from testdata.analyses.sn.stresses import stress_columns, stress_text
from testdata.analyses.sn.terms import label_of
from testdata.models import (
    Batch,
    FatigueTest,
    Geometry,
    Lot,
    Record,
    Source,
    Specimen,
)
from testdata.models.specs import FieldSpec, fields_of, heading
from testdata.reports.document import Block, Facts, Items, Paragraph, Section, Table
from testdata.web.display import facts, shown, step_facts

MAX_TESTS = 1000
Column = tuple[str, str, list[str]]
"""A heading, "t" for text or "n" for numbers, and the cells."""


def part_sections(batch: Batch) -> Iterator[Section]:
    yield _stated(_("Material"), lot_facts(batch.lot))
    yield _stated(_("Geometry"), geometry_facts(batch.geometry))
    if batch.pk:
        yield _stated(_("Treatment"), list(treatment_facts(batch)))
    yield _stated(_("Conditions"), condition_facts(batch))


def condition_facts(batch: Batch) -> list[tuple[str, str]]:
    return record_facts(batch, "code", "source", "notch_made")


def tests_section(evaluation: Evaluation) -> Section:
    """A table of the tests. A field that has no column in it is given in a footnote."""
    uses = evaluation.uses
    if not uses:
        return Section(_("Fatigue tests"), [Paragraph(_("No single tests are recorded."))])
    listed = uses[:MAX_TESTS]
    tests = [test for test, _in_limit, _in_curve in listed]
    numbers = [s for s in fields_of(FatigueTest, "report") if s.is_number and s.name != "run"]
    shown = ["specimen", "run", "outcome", "exclusion_reason", "tested_on", "operator", "machine"]
    shown += [spec.name for spec in numbers]
    stated = any(test.stress_amplitude_mpa for test in tests)
    stresses = stress_columns(tests[0].specimen.batch, tests) if stated else []
    notes = _Footnotes()
    outcomes = [notes.add(test.get_outcome_display(), _remark(test, *shown)) for test in tests]
    operators = [test.operator for test in tests]
    only_operator = ""
    if len(set(operators)) == 1:  # One name goes below the table, and saves it a column.
        only_operator, operators = operators[0], []
    columns: list[Column] = [
        (_("Specimen"), "t", [str(test) for test in tests]),
        *((label_of(name), "n", [stress_text(t, name) for t in tests]) for name in stresses),
        *_number_columns(tests, [spec for spec in numbers if spec.name not in stresses]),
        (_("Outcome"), "t", outcomes),
        (_("Used in"), "t", [notes.add(*_use(*use)) for _test, *use in listed]),
        (_("Date"), "t", [str(test.tested_on or "") for test in tests]),
        (_("Operator"), "t", operators),
        (_("Machine"), "t", _machines(tests)),
    ]
    blocks: list[Block] = [_table(columns)]
    below = notes.lines()
    if only_operator:
        below.append(_("Operator: %s") % only_operator)
    if below:
        blocks.append(Paragraph("\n".join(below), quiet=True))
    blocks += _specimen_blocks(list(dict.fromkeys(test.specimen for test in tests)))
    return Section(_("Fatigue tests"), blocks + cut_short(MAX_TESTS, len(uses)))


def sources_section(records: Iterable[Record]) -> Section:
    sources = sorted({each for each in records if isinstance(each, Source)}, key=str)
    items = [(f"{each} ({each.get_kind_display()})", _citation(each)) for each in sources]
    block = Items(items) if items else Paragraph(_("None is recorded."))
    return Section(_("Sources"), [block])


def cut_short(listed: int, count: int) -> list[Block]:
    """Says so if a table stops before its last row."""
    words = _("Only the first %(listed)s of %(count)s are listed. The results use them all.")
    counts = {"listed": exact(listed), "count": exact(count)}
    return [Paragraph(words % counts)] if count > listed else []


def who_and_when(record: Record, action: str) -> str:
    """Who approved or signed off the record and when, from `ACTION_by` and `ACTION_at`."""
    moment = getattr(record, f"{action}_at")
    if moment is None:
        return _("no")
    when = shown(record._meta.get_field(f"{action}_at"), moment)
    return ", ".join(map(str, filter(None, [getattr(record, f"{action}_by"), when])))


def _machines(tests: Sequence[FatigueTest]) -> list[str]:
    """Each test's machine, unless they all ran on the one that the batch's conditions name."""
    machines = [test.ran_on for test in tests]
    if set(machines) == {tests[0].specimen.batch.machine}:
        return []
    return [name or MISSING for name in machines]


def _stated(heading: str, rows: Sequence[tuple[str, str]]) -> Section:
    block = Facts(rows) if rows else Paragraph(_("Not recorded."))
    return Section(heading, [block])


def record_facts(record: Record, *shown_elsewhere: str) -> list[tuple[str, str]]:
    """The record's fields as plain text, in which a linked record is only named."""
    specs = [s for s in fields_of(type(record), "report") if s.name not in shown_elsewhere]
    rows = []
    for spec in specs:
        for label, text in facts(record, [spec]):
            if spec.field.is_relation:
                text = str(spec.value(record))
            rows.append((label, text))
    return rows


def _remark(record: Record, *shown_elsewhere: str) -> str:
    return "; ".join(f"{label}: {text}" for label, text in record_facts(record, *shown_elsewhere))


def geometry_facts(geometry: Geometry | None) -> list[tuple[str, str]]:
    if geometry is None:
        return []
    return (
        record_facts(geometry)
        if geometry.stated_kt
        else record_facts(geometry, "stated_kt_loading")
    )


def lot_facts(lot: Lot | None) -> list[tuple[str, str]]:
    if lot is None:
        return []
    approval = (_("Lot approved"), who_and_when(lot, "approved"))
    return [*record_facts(lot.material), *record_facts(lot, "material"), approval]


def treatment_facts(batch: Batch) -> Iterator[tuple[str, str]]:
    if treatment := batch.treatment:
        yield from record_facts(treatment)
        for step in treatment.steps.all():
            settings = step_facts(step)
            yield str(step), "\n".join(f"{label}: {text}" for label, text in settings) or MISSING
    yield from facts(batch, ["notch_made"])


def _number_columns(records: Sequence[Record], specs: list[FieldSpec]) -> Iterator[Column]:
    for spec in specs:
        values = [spec.value(record) for record in records]
        if any(value is not None for value in values):
            yield heading(spec.field), "n", [exact(value) for value in values]


def _table(columns: list[Column]) -> Table:
    """Columns whose cells are all empty are left out."""
    head, kinds, cells = zip(*(column for column in columns if any(column[2])), strict=True)
    return Table(head, list(zip(*cells, strict=True)), "".join(kinds))


def _specimen_blocks(specimens: list[Specimen]) -> list[Block]:
    """A table of the specimens about which more than the label is recorded."""
    described = [each for each in specimens if record_facts(each, "batch", "label")]
    if not described:
        return []
    numbers = [spec for spec in fields_of(Specimen, "report") if spec.is_number]
    shown = ["batch", "label", *(spec.name for spec in numbers)]
    labels = (_("Specimen"), "t", [each.label for each in described])
    remarks = (_("Details"), "t", [_remark(each, *shown) for each in described])
    return [_table([labels, *_number_columns(described, numbers), remarks])]


class _Footnotes:
    """Keeps long remarks out of a table's narrow cells."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def add(self, cell: str, remark: str) -> str:
        if not remark:
            return cell
        return f"{cell} [{self.numbers.setdefault(remark, len(self.numbers) + 1)}]"

    def lines(self) -> list[str]:
        return [f"[{index}] {capfirst(remark)}" for remark, index in self.numbers.items()]


def _use(in_limit: Use, in_curve: Use) -> tuple[str, str]:
    """Which fits used the test, and a remark such as the reason why none did."""
    if in_limit.counted and in_curve.counted:
        return _("limit, curve"), in_limit.remark
    if in_limit.counted:
        return _("limit"), in_limit.remark
    if in_curve.counted:
        return _("curve"), ""
    return _("neither"), "; ".join(dict.fromkeys([in_limit.remark, in_curve.remark]))


def _citation(source: Source) -> str:
    doi = f"DOI {source.doi}" if source.doi else ""
    parts = filter(None, [source.authors, source.title, source.publication, source.year, doi])
    citation = " ".join(f"{str(part).removesuffix('.')}." for part in parts)
    rest = _remark(source, "code", "kind", "authors", "title", "publication", "year", "doi")
    return f"{citation} {rest}".strip()
