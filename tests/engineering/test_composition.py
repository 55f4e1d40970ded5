"""Reading a chemical composition, and turning atomic shares into shares by mass."""

import pytest

from testdata.engineering.checks import InputError
from testdata.engineering.composition import mass_pct, read, written


@pytest.mark.parametrize(
    ("text", "tidy"),
    [
        ("C 0.41, Si 0.25, Fe bal.", "C 0.41, Si 0.25, Fe bal."),
        ("с 0,41; CR=1,0 %; Мо: .2; Fe основа", "C 0.41, Cr 1, Mo 0.2, Fe bal."),
        ("Co20.0-Cr20.0-Fe20.0-Mn20.0-Ni20.0", "Co 20, Cr 20, Fe 20, Mn 20, Ni 20"),
        ("Zr41.2Ti13.8Cu12.5Ni10Be22.5", "Zr 41.2, Ti 13.8, Cu 12.5, Ni 10, Be 22.5"),
        ("B 0.00002\tMo 0\nTi balance", "B 0.00002, Mo 0, Ti bal."),
        ("Co23.3-Cr23.3-Fe23.3-Ni23.3-Al7.0", "Co 23.3, Cr 23.3, Fe 23.3, Ni 23.3, Al 7"),
        (" ", ""),
    ],
)
def test_a_composition_is_read_as_people_write_it(text, tidy):
    assert written(read(text)) == tidy
    assert read(tidy) == read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Fe 60, Cr 41", "add up to 101 %"),
        ("Fe 99.95, C 0.08", "over 100"),
        ("Fe 100.01", "over 100"),
        ("C 0.36-0.44", "Ranges"),
        ("C -0.2", "cannot be read"),
        ("0.4 C, 1 Cr", "cannot be read"),
        ("CoCrFeMnNi", "cannot be read"),
        ("Al0.3CoCrFeNi2", "cannot be read"),
        ("Xx 3", "not the symbol"),
        ("C 0.2, c 0.3", "twice"),
        ("Fe bal, Ni bal", "Only one"),
    ],
)
def test_what_is_no_composition_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_atomic_shares_become_shares_by_mass():
    """Cementite, Fe₃C, holds 6.69 % of carbon by mass, and equiatomic NiTi 55.08 % of nickel."""
    assert mass_pct(read("C 25, Fe bal."), atomic=True)["C"] == pytest.approx(6.69, abs=0.005)
    assert mass_pct(read("Ni50Ti50"), atomic=True) == {"Ni": 55.08, "Ti": 44.92}


def test_part_of_an_alloy_in_atomic_shares_gives_no_shares_by_mass():
    assert mass_pct(read("C 2")) == {"C": 2}
    with pytest.raises(InputError, match="makes up the rest"):
        mass_pct(read("C 2"), atomic=True)
