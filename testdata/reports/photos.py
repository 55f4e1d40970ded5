"""The photos of a report's tests. One that cannot be printed is named instead, with the reason."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from testdata.models import FatigueTest
from testdata.reports.document import Block, Paragraph, Pictures, Section
from testdata.reports.pictures import Picture, UnprintableError, scaled
from testdata.web.photos import Photo, photos_of

LONGEST_SIDE = 1000
"""In pixels. A photo is printed 55 mm wide, so this gives more than 450 dots an inch."""
MOST_PHOTOS = 120
"""So many make a PDF of about 25 MB, which can still be sent by mail."""


def photo_sections(tests: Sequence[FatigueTest], name_batches: bool = False) -> Iterator[Section]:
    pictures: list[tuple[str, Picture]] = []
    unprinted = []
    for photo in photos_of(tests):
        caption = f"{photo.test}: {photo.caption}"
        if name_batches:
            caption = f"{photo.test.specimen.batch}, {caption}"
        try:
            if len(pictures) == MOST_PHOTOS:
                raise UnprintableError(_("a report holds at most %d photos") % MOST_PHOTOS)
            pictures.append((caption, _picture(photo)))
        except UnprintableError as reason:
            words = {"photo": caption, "reason": reason}
            unprinted.append(_("Not printed: %(photo)s, because %(reason)s.") % words)

    blocks: list[Block] = []
    if pictures:
        blocks.append(Pictures(pictures))
    if unprinted:
        blocks.append(Paragraph("\n".join(unprinted), quiet=True))
    if blocks:
        yield Section(_("Photos"), blocks)


def _picture(photo: Photo) -> Picture:
    try:
        file = photo.attachment.file.open("rb")
    except OSError as error:
        raise UnprintableError(_("its file is missing from the upload folder")) from error
    with file:
        return scaled(file, LONGEST_SIDE)
