"""Reading a PDF back with Poppler, and a typed part to make one of."""

import os
import shutil
import subprocess

import pytest

TYPED = {"notch": "semicircular", "outer_diameter_mm": 25, "bore_mm": 0, "notch_radius_mm": 0.3}
TYPED |= {"loading": "bending", "stress_ratio": -1, "place": "root", "reference_limit_mpa": 100}
TYPED |= {"profile": "0 -200\n2 -200"}


def poppler(tool, pdf, *options):
    if not shutil.which(tool) and not os.environ.get("CI"):
        pytest.skip(f"{tool} is not installed.")
    command = [tool, *options, "-", *["-"] * (tool == "pdftotext")]
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


def pages_of(pdf):
    return [" ".join(p.split()) for p in poppler("pdftotext", pdf, "-layout").split("\f")[:-1]]


def text_of(pdf):
    return " ".join(pages_of(pdf))
