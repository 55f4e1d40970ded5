"""Scaling a picture of any common format down to what a page can print."""

import threading
from dataclasses import dataclass
from io import BytesIO
from typing import IO

import pillow_heif
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MOST_PIXELS = 150_000_000
"""Of any picture. Pillow keeps one byte for a pixel of grey, and reads a JPEG at a smaller size."""
MOST_COLOUR_PIXELS = 50_000_000
"""Of one that must be decoded whole, at four bytes a pixel."""
FORMATS = ("JPEG", "PNG", "TIFF", "HEIF", "BMP", "GIF", "WEBP")
"""No other decoder gets to see a user's file."""

pillow_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
Image.MAX_IMAGE_PIXELS = MOST_PIXELS
_decoding = threading.Lock()
"""One picture is decoded at a time, so that simultaneous reports do not add up their memory."""


class UnprintableError(Exception):
    """Its text says why, as the end of a sentence."""


@dataclass(frozen=True)
class Picture:
    content: bytes
    format: str
    """Either "jpeg" or "png"."""
    width: int
    height: int


def scaled(file: IO[bytes], longest_side: int, format: str = "jpeg") -> Picture:
    """The picture upright, on a white ground, and no larger than `longest_side` pixels."""
    try:
        with _decoding, Image.open(file, formats=FORMATS) as image:
            small = _shrunk(image, longest_side)
    except Image.DecompressionBombError as error:
        raise _too_large() from error
    # Pillow's decoders raise any of these for a damaged file.
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError) as error:
        raise UnprintableError(_("it is damaged, or is no picture")) from error
    content = BytesIO()
    small.save(content, format, quality=85)
    return Picture(content.getvalue(), format, small.width, small.height)


def _shrunk(image: Image.Image, longest_side: int) -> Image.Image:
    if image.width * image.height > MOST_PIXELS:
        raise _too_large()
    image.draft(None, (longest_side, longest_side))  # Only a JPEG can do this.
    one_byte_a_pixel = image.mode in ("1", "L", "P")
    if not one_byte_a_pixel and image.width * image.height > MOST_COLOUR_PIXELS:
        raise _too_large()

    if image.mode not in ("L", "RGB"):
        # Converting makes a copy, so most of the pixels are dropped first.
        roughly = 2 * longest_side
        image.thumbnail((roughly, roughly), Image.Resampling.NEAREST, reducing_gap=None)
        image = _in_eight_bits(image)
    image.thumbnail((longest_side, longest_side), Image.Resampling.LANCZOS)
    return ImageOps.exif_transpose(image)


def _in_eight_bits(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):
        # A microscope uses only part of its 16 bits, so that part is spread over black to white.
        grey = image.convert("F")
        darkest, lightest = grey.getextrema()
        assert isinstance(darkest, float)
        assert isinstance(lightest, float)
        factor = 255 / (lightest - darkest or 1)
        converted = grey.point(lambda value: (value - darkest) * factor).convert("L")
    else:
        colour = image.convert("RGBA")
        converted = Image.new("RGB", image.size, "white")
        converted.paste(colour, mask=colour)
    converted.info["exif"] = image.getexif().tobytes()
    return converted


def _too_large() -> UnprintableError:
    message = _("it has more than %(colour)d megapixels, or %(grey)d as a JPEG or in 8-bit grey")
    limits = {"colour": MOST_COLOUR_PIXELS // 10**6, "grey": MOST_PIXELS // 10**6}
    return UnprintableError(message % limits)
