"""The photos that are attached to tests or to their specimens."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q

from testdata.models import Attachment, FatigueTest

ON_PAGES = (".jpg", ".jpeg", ".png")
"""The kinds of picture that the site lets a browser show."""
SUFFIXES = (*ON_PAGES, ".tif", ".tiff", ".heic", ".heif", ".bmp", ".gif", ".webp")


@dataclass(frozen=True)
class Photo:
    test: FatigueTest
    attachment: Attachment

    @property
    def caption(self) -> str:
        words = [self.test.get_fracture_origin_display(), self.attachment.notes]
        return " · ".join(filter(None, words)) or self.attachment.name

    @property
    def shows_on_pages(self) -> bool:
        return self.attachment.name.lower().endswith(ON_PAGES)


def photos_of(tests: Sequence[FatigueTest]) -> list[Photo]:
    """In the order of the tests. A specimen's photo goes with its last run."""
    owners = {("fatiguetest", test.pk): test for test in tests}
    owners |= {("specimen", t.specimen_id): t for t in sorted(tests, key=lambda t: t.run)}
    attached = Q()
    for kind in ("fatiguetest", "specimen"):
        attached |= Q(record_type=kind, record_id__in=[pk for each, pk in owners if each == kind])
    photos = [
        Photo(owners[file.record_type, file.record_id], file)
        for file in Attachment.objects.filter(attached)
        if file.name.lower().endswith(SUFFIXES)
    ]
    return sorted(photos, key=lambda photo: photo.test.pk)
