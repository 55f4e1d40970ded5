"""Unlike rows are not pooled unasked, and like rows are not split."""

import pytest

from tests.exchange.reading.support import problems, question, read, rows, values

LEVELS = [(520, 61), (470, 240), (430, 910), (210, 55), (180, 280), (155, 1300)]


def table(header, cells, levels=LEVELS):
    lines = [
        f"{cell};{stress};{life}000;fracture"
        for cell, (stress, life) in zip(cells.split("|"), levels, strict=False)
    ]
    return "\n".join([f"{header};Sa (MPa);Cycles;Outcome", *lines])


@pytest.mark.parametrize(
    ("header", "cells", "names"),
    [
        ("Curve ID", "K1|K1|k1|K2|K2|K2", ["K1", "K2"]),
        ("Kurve", "K1|K2|K1|K2|K1|K2", ["K1", "K2"]),
        ("Кривая", "K1|||K2||", ["K1", "K2"]),
        ("Porosity (%)", "0.5|0.5|0.5|2|2|2", ["Porosity (%) 0.5", "Porosity (%) 2"]),
        ("Build", "101|101|101|102|102|102", ["Build 101", "Build 102"]),
        ("HIP", "|||x|x|x", ["HIP —", "HIP x"]),
        ("Type", "TRIP|TRIP|DP|DP|TWIP|CP", ["TRIP", "DP", "TWIP", "CP"]),
        ("Steel type", "DP|IF|CP|MS|BH|HS", ["DP", "IF", "CP", "MS", "BH", "HS"]),
        ("Rm (MPa)", "1200|1200|1200|500|500|500", ["Rm (MPa) 1200", "Rm (MPa) 500"]),
    ],
)
def test_a_column_that_groups_the_rows_is_asked_about(header, cells, names):
    text = table(header, cells)
    asked = question(text, keep_unknown=True)
    assert (asked.choice, asked.key) == ("groups", header)
    assert list(dict.fromkeys(values(text, "series", groups={header: "split"}))) == names
    assert set(values(text, "series", groups={"A": "pool"})) == {None}
    assert set(values(text, "series", columns={"A": ""})) == {None}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Photo", "a.jpg|b.jpg|c.jpg|d.jpg|e.jpg|f.jpg"),
        ("Grip (mm)", "12|12.1|12|12.1|12|12"),
        ("Rig", "A|A|A|A|A|A"),
        ("Oddity", "||slipped|||"),
        ("Series;Supplier", "1;a|1;a|1;a|2;b|2;b|2;b"),
        ("Machine", "MTS|MTS|MTS|Instron|Instron|Instron"),
    ],
)
def test_a_column_that_makes_no_new_groups_is_not(header, cells):
    assert len(rows(table(header, cells))) == 6


def test_a_column_that_only_names_the_level_is_not():
    levels = [(300, 50), (300, 70), (250, 300), (250, 500)]
    assert len(rows(table("Step", "high|high|low|low", levels))) == 4
    assert len(rows(table("Setting", "12|12|10|10", levels))) == 4
    assert question(table("Zone", "weld|weld|base|base", levels)).choice == "groups"


def test_columns_that_make_the_same_groups_take_one_answer():
    text = table("Curve;Author", "K1;Li|K1;Li|K1;Li|K2;Wu|K2;Wu|K2;Wu")
    assert question(text).key == "Curve"
    assert rows(text, groups={"Curve": "pool"})


def test_a_group_within_a_series_is_named_after_both():
    text = table("Series;Side", "A;top|A;top|A;root|A;root|B;top|B;top")
    assert values(text, "series", groups={"Side": "split"})[1:5] == [
        *("A, top", "A, root", "A, root", "B, top")
    ]


@pytest.mark.parametrize(
    ("header", "cells", "key", "filled"),
    [
        ("Temperature (°C)", "||400|400", "temperature_c", [400] * 4),
        ("Температура, °C", "400|400||", "temperature_c", [400] * 4),
        ("Temperature (°C)", "400|||", "temperature_c", [400] * 4),
        ("Medium", "||NaCl|", "environment", ["NaCl"] * 4),
        ("Notch", "|V notch|V notch|", "notch", ["v"] * 4),
        ("R", "-1|-1||0.1", "stress_ratio", [-1, -1, -1, 0.1]),
        ("Treatment", "peened|||", "treatment", ["peened"] * 4),
    ],
)
def test_a_blank_beside_a_stated_condition_is_asked_about(header, cells, key, filled):
    text = table(header, cells)
    asked = question(text)
    assert (asked.choice, asked.key) == ("blanks", key)
    assert values(text, key, blanks={key: "fill"}) == filled
    apart = values(text, key, blanks={key: "apart"})
    assert [each is None for each in apart] == [cell == "" for cell in cells.split("|")]


@pytest.mark.parametrize(
    ("header", "cells", "key", "expected"),
    [
        ("Temperature (°C)", "20||400|", "temperature_c", [20, 20, 400, 400]),
        ("Material", "C45|||", "material", ["C45"] * 4),
        ("Series;Medium", "A;air|A;|B;oil|B;", "environment", ["air", "air", "oil", "oil"]),
        ("Series;Medium", "A;|A;|B;oil|B;oil", "environment", [None, None, "oil", "oil"]),
        ("Treatment", "||peened|peened", "treatment", [None, None, "peened", "peened"]),
        ("Notch;Kt", "smooth;|smooth;|V;2|V;2", "stated_kt", [None, None, 2, 2]),
    ],
)
def test_a_blank_whose_meaning_the_table_shows_is_not(header, cells, key, expected):
    assert values(table(header, cells), key) == expected


def test_a_series_has_one_spelling():
    text = table("Series", "Shot peened|SHOT  PEENED|shot peened|№1|No1")
    assert values(text, "series") == [*["Shot peened"] * 3, "№1", "№1"]
    assert "“SHOT  PEENED” = “Shot peened”" in " ".join(read(text).warnings)


@pytest.mark.parametrize(
    ("header", "cells", "amplitude", "mean"),
    [
        ("R;σmax;σmin", "-1;318;-322", 320, -2),
        ("R;Oberspannung;Unterspannung", "0,1;502;46", 228, 274),
        ("R;Smax;Smean", "-1;310;4", 306, 4),
        ("R;εa (%);σmax;σmin", "0;0,5;480;-440", 460, 20),
        ("R;Control;εa (%);σa;σmax", "-1;strain;1;556;540", 556, -16),
        ("R;σa;σmax;σmin", "-1;300;301;-303", 300, -1),
    ],
)
def test_peaks_are_measurements(header, cells, amplitude, mean):
    [row] = rows(f"{header};N;Result\n{cells};5000;failed")
    assert (row["stress_amplitude_mpa"], row["mean_stress_mpa"]) == (amplitude, mean)
    assert "max_stress_mpa" not in row


def test_peaks_of_another_cycle_contradict_r():
    assert "contradict" in problems("R;σmax;σmin;N;Result\n0,1;300;-300;5000;failed")
