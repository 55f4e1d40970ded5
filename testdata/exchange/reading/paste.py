"""The paste boxes of the calculators."""

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.profile import Profile
from testdata.exchange.reading.cells import listed
from testdata.exchange.reading.results import Row
from testdata.exchange.reading.table import read_table

_MOST_MESSAGES = 5


def read_profile(text: str) -> tuple[Profile, list[str]]:
    """The profile and the warnings. Bare columns are depth in mm, stress and uncertainty in MPa."""
    reading = read_table(text, "profile")
    if not reading.ready:
        messages = [str(problem) for problem in reading.problems[:_MOST_MESSAGES]]
        messages += [question.text for question in reading.questions]
        if reading.questions:
            messages.append(
                _("Write the table with a decimal point and the header “Depth (mm); Stress (MPa)”.")
            )
        raise InputError("profile", " ".join(messages))
    rows = reading.rows
    if len(series := dict.fromkeys(row.get("series") for row in rows)) > 1:
        raise InputError(
            "profile",
            _("The table holds several series: %(names)s. Paste one.") % {"names": listed(series)},
        )
    depth, stress = _values(rows, "depth_mm"), _values(rows, "stress_mpa")
    profile = Profile.checked(depth, stress, _values(rows, "uncertainty_mpa") or None)
    return profile, reading.warnings


def _values(rows: list[Row], key: str) -> list[float]:
    return [float(row[key]) for row in rows if key in row]
