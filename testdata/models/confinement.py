"""Which confidential project each record belongs to, kept in its `confined_to`.

A record belongs where the record that it is a part of belongs, or else where its source does, or
else where any record does that it links to. A new kind of record is thus confined without saying
so. Two kinds differ: one that `stays_open` is the lab's, and one that `quotes_records`, such as a
PDF, stays in every project that it has taken something from.

The whole history of a record is confined with it, also after its deletion.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from testdata.models import access, visibility
from testdata.models.visibility import SEVERAL

if TYPE_CHECKING:
    from testdata.models.base import Record


def project_of(model: Any, pk: int | None) -> int | None:
    """The project of a stored or deleted record, whoever asks."""
    if pk is None or not visibility.confidential_projects():
        return None
    return _entries(model).filter(id=pk).values_list("confined_to", flat=True).first()


def joined(projects: Iterable[int | None]) -> int | None:
    """The project of something that draws on records of these projects."""
    confidential = set(projects) - {None}
    if len(confidential) > 1:
        return SEVERAL
    return next(iter(confidential), None)


def project_among(*records: Any) -> int | None:
    """The project inside which a result from these inputs lies. An input may be None."""
    return joined(record.confined_to for record in records if record is not None)


def project_of_part(batch: Any) -> int | None:
    """That of a stored batch. A typed part, which is never stored, lies inside that of its lot."""
    return project_among(batch, batch.lot)


def informing(records: QuerySet[Any], project: int | None) -> QuerySet[Any]:
    """Those that may inform a result of this project or, with None, an open result.

    Whatever pools records or picks a partner filters by this. So no number depends on who looks
    at it, and none carries a secret out of its project.
    """
    if project is None:
        return records.filter(confined_to=None)
    return records.filter(Q(confined_to=None) | Q(confined_to=project))


def project_by_links(record: "Record") -> int | None:
    """Where the record belongs by the rule above, as its fields now stand."""
    if record.stays_open or not visibility.confidential_projects():
        return None
    if record.quotes_records:
        return joined([project_of(type(record), record.pk), *_quoted_projects(record)])
    for link in _owners(type(record)):
        if getattr(record, link.attname) is not None:
            return _project_behind(record, link)
    return joined(_project_behind(record, link) for link in _links(type(record)))


def check(record: "Record") -> None:
    """Refuse a record that would show a secret outside its project."""
    if not visibility.confidential_projects():
        return
    project = record.find_project()
    if not record.quotes_records:
        for link in _links(type(record)):
            if _project_behind(record, link) not in (None, project):
                message = _(
                    "It belongs to a confidential project, and only that project's records may "
                    "name it."
                )
                raise ValidationError({link.name: message})
    earlier = project_of(type(record), record.pk)
    if earlier not in (None, project) and not access.may("change", _model("source")):
        message = _("Only a curator may take a record out of a confidential project.")
        raise ValidationError(message, code="confidential")


def require_sight(record: "Record") -> None:
    """No page offers a hidden record. This stops a script that acts in an outsider's name."""
    sight = visibility.current_sight()
    if sight.everything:
        return
    projects = [_project_behind(record, link) for link in _links(type(record))]
    projects.append(project_of(type(record), record.pk))
    if not all(sight.includes(project) for project in projects):
        raise PermissionDenied(_("There is no such record."))


def after_save(record: "Record", is_new: bool, earlier_project: int | None) -> None:
    """If the record has entered or left a project, take along all that follows it."""
    project = record.confined_to
    if is_new:
        if project is not None and record.data_import_id:
            confine_import(record.data_import_id, project)
    elif project != earlier_project:
        _confine(type(record), [record.pk], project)
        visibility.forget_projects()
        if project is not None and not record.quotes_records:
            _confine_quotations(project)
        for model in _kinds():
            check_links(model._base_manager.all())


def confine_new_project(project: "Record") -> None:
    """Confine a new confidential project to itself. Its number was unknown until it was saved."""
    _confine(type(project), [project.pk], project.pk)
    project.confined_to = project.pk


def release_quotations(project: int) -> None:
    """Open the imports and reports that quote a project which is no longer confidential."""
    for model in _kinds():
        if model.quotes_records:
            quoting = _entries(model).filter(confined_to=project).values_list("id", flat=True)
            _confine(model, list(quoting), None)


def confine_inserted(rows: QuerySet[Any], import_id: int) -> None:
    """What `check` and `save` do, for rows that an import has inserted together."""
    if not visibility.confidential_projects():
        return
    for link, decides in _deciding_links(rows.model):
        behind = f"{link.name}__confined_to"
        decided = rows.filter(decides, **{f"{behind}__isnull": False})
        for project in set(decided.order_by().values_list(behind, flat=True).distinct()):
            decided.filter(**{behind: project}).update(confined_to=project)
            confine_import(import_id, project)
    check_links(rows)


def confine_import(import_id: int, project: int) -> None:
    """An import keeps its file, so it belongs to the project that it adds records to."""
    imports = _model("dataimport")
    earlier = project_of(imports, import_id)
    if earlier is None:
        _confine(imports, [import_id], project)
    elif earlier != project:
        message = _("The table has rows of two confidential projects. Import each by itself.")
        raise ValidationError(message, code="confidential")


def _confine(model: Any, ids: Any, project: int | None) -> None:
    """Stamp these records and their history, and then those that follow them. `ids` may be lazy."""
    if not _entries(model).filter(id__in=ids).update(confined_to=project):
        return
    model._base_manager.filter(pk__in=ids).update(confined_to=project)
    if model is _model("batch"):
        _model("batchsummary")._base_manager.filter(pk__in=ids).update(confined_to=project)
    for follower in _kinds():
        for link, decides in _deciding_links(follower):
            if link.related_model is model and follower is not model:
                following = _last_entries(follower).filter(decides, **{f"{link.attname}__in": ids})
                _confine(follower, following.values("id"), project)
    attachments = _model("attachment")
    if model is not attachments:
        files = _last_entries(attachments).filter(
            record_type=model._meta.model_name, record_id__in=ids
        )
        _confine(attachments, files.values("id"), project)


def _confine_quotations(project: int) -> None:
    """Find the imports and reports that hold something of the project's records."""
    ids_of: dict[str, set[int]] = {}
    imports: set[int] = set()
    for model in _kinds():
        entries = _entries(model).filter(confined_to=project)
        rows = set(entries.values_list("id", "data_import"))
        ids_of[model._meta.model_name] = {pk for pk, _import_id in rows}
        imports |= {import_id for _pk, import_id in rows}
    for model in _kinds():
        if not model.quotes_records:
            continue
        for entry in _last_entries(model):
            made_them = model is _model("dataimport") and entry.id in imports
            quotes_them = any(pk in ids_of.get(kind, ()) for kind, pk in _quoted(entry.instance))
            if made_them or quotes_them:
                _confine(model, [entry.id], joined([entry.confined_to, project]))


def check_links(rows: QuerySet[Any]) -> None:
    """Refuse if one of the records links to a confidential one from outside its project."""
    model: Any = rows.model
    if model.quotes_records:
        return
    for link in _links(model):
        behind = f"{link.name}__confined_to"
        linking = rows.filter(**{f"{behind}__isnull": False})
        outside = linking.filter(Q(confined_to=None) | ~Q(confined_to=F(behind)))
        record = outside.order_by("pk").first()
        if record is None:
            continue
        if not visibility.user_sees(record):
            raise visibility.unexplained_refusal()
        message = _(
            "Nothing was saved: %(kind)s %(record)s is outside the confidential project, but names "
            "%(linked)s. Move it into the project or remove that link first."
        )
        linked = getattr(record, link.name)
        names = {"kind": record._meta.verbose_name, "record": record, "linked": linked}
        raise ValidationError(message % names, code="confidential")


def _quoted(record: "Record") -> list[tuple[str, int]]:
    """The kind and id of each record that it links to or holds something of."""
    linked = [
        (link.related_model._meta.model_name, getattr(record, link.attname))
        for link in _links(type(record))
    ]
    return [*linked, *record.quoted()]


def _quoted_projects(record: "Record") -> list[int | None]:
    ids_of = defaultdict(list)
    for kind, pk in _quoted(record):
        ids_of[kind].append(pk)
    projects: list[int | None] = []
    for model in _kinds():
        entries = _entries(model).filter(id__in=ids_of[model._meta.model_name])
        projects += entries.order_by().values_list("confined_to", flat=True).distinct()
    return projects


def _project_behind(record: "Record", link: Any) -> int | None:
    return project_of(link.related_model, getattr(record, link.attname))


@cache
def _links(model: Any) -> list[Any]:
    """Its foreign keys to other records. That to its import only tells where it came from."""
    fields = model._meta.fields
    return [f for f in fields if f.related_model in _kinds() and f.name != "data_import"]


@cache
def _owners(model: Any) -> list[Any]:
    """The links of which the first that is set decides."""
    links = {link.name: link for link in _links(model)}
    names = dict.fromkeys([model.link_to_whole(), "source"])
    return [links[name] for name in names if name in links]


def _deciding_links(model: Any) -> list[tuple[Any, Q]]:
    """`project_by_links` for queries: each link, with the condition under which it decides."""
    if model.stays_open or model.quotes_records:
        return []
    deciding = []
    no_owner_so_far = Q()
    for link in _owners(model):
        deciding.append((link, no_owner_so_far))
        if not link.null:
            return deciding
        no_owner_so_far &= Q(**{link.attname: None})
    others = [link for link in _links(model) if link not in _owners(model)]
    return deciding + [(link, no_owner_so_far) for link in others]


@cache
def _kinds() -> list[Any]:
    models = apps.get_app_config("testdata").get_models()
    return [model for model in models if hasattr(model, "find_project")]


def _model(name: str) -> Any:
    return apps.get_model("testdata", name)


def _entries(model: Any) -> Any:
    """The model's whole history, with what is hidden."""
    return model.history.model._base_manager.order_by()


def _last_entries(model: Any) -> Any:
    """The last state of each record, also of the deleted ones."""
    later = _entries(model).filter(id=OuterRef("id"), history_id__gt=OuterRef("history_id"))
    return _entries(model).filter(~Exists(later))
