"""The photos in a report."""

from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from PIL import Image

from testdata.models import Attachment
from testdata.reports.pictures import UnprintableError, scaled
from tests.factories import make_batch, make_test
from tests.pages.pdf import poppler, text_of

HEIC = Path(__file__).parents[1] / "data/turned.heic"
"""`two_halves()`, saved by pillow-heif with the orientation 6."""
ORIENTATION = 0x0112


def two_halves(size=(64, 32)):
    """Black on the left, and white on the right."""
    image = Image.new("L", size, "white")
    image.paste("black", (0, 0, size[0] // 2, size[1]))
    return image


def saved(image, format, **options):
    file = BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def printed(content):
    return Image.open(BytesIO(scaled(BytesIO(content), 1000).content)).convert("L")


@pytest.mark.parametrize(
    ("format", "mode"),
    [
        ("JPEG", "RGB"),
        ("JPEG", "CMYK"),
        ("PNG", "RGBA"),
        ("TIFF", "L"),
        ("TIFF", "P"),
        ("HEIC", ""),
    ],
)
def test_a_photo_is_turned_as_its_camera_says(format, mode):
    exif = Image.Exif()
    exif[ORIENTATION] = 6  # A quarter turn clockwise, which brings the left half to the top.
    if format == "HEIC":
        content = HEIC.read_bytes()
    else:
        content = saved(two_halves().convert(mode), format, exif=exif)
    image = printed(content)
    assert image.size == (32, 64)
    assert image.getpixel((16, 8)) < 30 < 225 < image.getpixel((16, 56))


def test_sixteen_bits_keep_their_contrast_and_transparency_becomes_white():
    steps = np.tile(np.repeat(np.array([1000, 2000, 3000], "uint16"), 16), (16, 1))
    image = printed(saved(Image.fromarray(steps), "TIFF"))
    assert [image.getpixel((x, 8)) for x in (8, 24, 40)] == pytest.approx([0, 127, 255], abs=4)
    assert printed(saved(Image.new("RGBA", (8, 8)), "PNG")).getpixel((4, 4)) == 255


def test_a_large_micrograph_is_scaled_and_a_larger_one_is_refused_unread():
    assert printed(saved(Image.new("1", (12_000, 6_000)), "PNG")).size == (1000, 500)
    header = bytearray(saved(Image.new("RGB", (1, 1)), "BMP"))
    header[18:26] = (8000).to_bytes(4, "little") * 2  # Its width and height, without the pixels.
    with pytest.raises(UnprintableError, match="more than 50 megapixels"):
        scaled(BytesIO(header), 1000)


@pytest.mark.django_db
def test_thirty_photos_are_printed_and_a_broken_one_is_named(signed_in):
    test = make_test(make_batch(), fracture_origin="inclusion", notes="A fish eye.")
    files = {f"{n}.jpg": saved(two_halves((1200 + 9 * n, 900)), "JPEG") for n in range(28)}
    files["scan.tif"] = saved(two_halves(), "TIFF")
    files["phone.HEIC"] = HEIC.read_bytes()
    files["torn.png"] = saved(two_halves(), "PNG")[:50]
    for name, content in files.items():
        file = ContentFile(content, name)
        Attachment.objects.create(
            record_type="fatiguetest", record_id=test.pk, file=file, notes=name
        )
    pdf = signed_in("reader").get(reverse("batch-report", args=[test.specimen.batch_id])).getvalue()
    widths = [int(line.split()[3]) for line in poppler("pdfimages", pdf, "-list").splitlines()[2:]]
    assert (len(widths), max(widths)) == (30, 1000)
    text = text_of(pdf)
    assert "A fish eye." in text
    assert text.count("Not printed") == 1
    assert "inclusion · torn.png, because it is damaged" in text
