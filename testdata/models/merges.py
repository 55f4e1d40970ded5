"""Finding the record that a deleted duplicate was merged into, so that old links still lead on."""

from typing import Any

from testdata.models.names import name_key


def merged_into(model: Any, pk: int) -> Any:
    """The stored record that has taken the place of this one, or None if none has.

    The history tells. A merge deletes the duplicate, and in its next step saves the record that
    stays, with the same reason and with the duplicate's name among its own.
    """
    if not hasattr(model, "merge"):
        return None
    while True:
        deletion = model.history.filter(id=pk).order_by("history_id").last()
        if deletion is None or deletion.history_type != "-" or not deletion.history_change_reason:
            return None
        later = model.history.filter(history_id__gt=deletion.history_id)
        next_step = later.order_by("history_id").first()
        if next_step is None or not _completes_merge(next_step, deletion):
            return None
        pk = next_step.id
        if record := model.objects.filter(pk=pk).first():
            return record
        # That one has gone too, perhaps in a later merge.


def _completes_merge(step: Any, deletion: Any) -> bool:
    if step.history_type != "~" or step.history_change_reason != deletion.history_change_reason:
        return False
    names = {name_key(name) for name in step.instance.names}
    return name_key(deletion.instance.names[0]) in names
