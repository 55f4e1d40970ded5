"""The sources that a table's rows belong to."""

from collections.abc import Callable

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.exchange.storing.plan import Plan
from testdata.models import DataImport, Source, access
from testdata.models.source import OWN_CODE


class Sources:
    """Finds each source by its short name, and plans those that are new."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.known = {source.code: source for source in Source.objects.all()}
        self.chosen = plan.chosen(Source)
        self.kinds = {
            row.get("source"): row["source_kind"]
            for row in plan.rows.values()
            if "source_kind" in row
        }

    def of(self, row: int) -> Source:
        """The source that the row names, else the chosen one, else the lab's own."""
        return self.named(row, "source") or self.chosen or self.own

    def named(self, row: int, key: str, owner: Source | None = None) -> Source | None:
        """The source in column `key`, of a record that belongs to `owner`'s batch."""
        code = self.plan.rows[row].get(key)
        if code is None:
            return None
        if code == OWN_CODE:
            return self.own
        if code not in self.known:
            self.known[code] = self._new(code, self._kind_of_new(code, row, owner), row, key)
        return self.plan.use(self.known[code])

    def _kind_of_new(self, code: str, row: int, owner: Source | None) -> str:
        """If the row is synthetic and its batch's source does not explain that, this one must."""
        if code in self.kinds:
            return self.kinds[code]
        is_explained = owner is not None and owner.is_synthetic
        if self.plan.rows[row].get("synthetic") and not is_explained:
            return Source.Kind.SYNTHETIC
        return self.plan.destination.source_kind

    def of_part(self, row: int, key: str, owner: Source) -> Source | None:
        """The source of the row's lot or treatment: that in column `key`, or else the batch's."""
        return self.named(row, key, owner) if self.plan.parsed.column_of(key) else owner

    @cached_property
    def own(self) -> Source:
        if OWN_CODE in self.known:
            return self.plan.use(self.known[OWN_CODE])
        planned = Source(code=OWN_CODE)

        def make(run: DataImport, done: Callable[[int], None]) -> None:
            planned.pk = Source.own().pk

        self.plan.steps.append(make)
        return planned

    def _new(self, code: str, kind: str, row: int, key: str) -> Source:
        source = Source(code=code, kind=kind or Source.Kind.LAB)
        self.plan.add(source, row, {"code": key, "kind": "source_kind"})
        if access.may("add", Source):
            message = _("The source “%(name)s” is new. Its kind: %(kind)s.")
            self.plan.warn(message % {"name": code, "kind": source.get_kind_display()})
        else:
            message = _(
                "There is no source “%s”, and only a curator can add one. "
                "Ask for it, or ignore this column and choose a source."
            )
            self.plan.refuse(message % code, row, key)
        return source
