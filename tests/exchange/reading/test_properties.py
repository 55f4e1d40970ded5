import csv
import io
import json
import zipfile

from hypothesis import given, settings
from hypothesis import strategies as st

from testdata.exchange.reading.kinds import KINDS
from tests.exchange.reading.support import DATA, TABLE, ods, read, rows, xlsx, zipped

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)

HEADERS = {
    "en": ["Specimen", "Stress amplitude (MPa)", "Cycles", "Outcome", "Notes"],
    "ru": ["Образец", "Амплитуда, МПа", "N, циклов", "Результат", "Примечание"],
    "de": ["Prüfling", "Spannungsamplitude [N/mm²]", "Lastwechsel", "Ergebnis", "Bemerkung"],
}
KEYS = ["specimen", "stress_amplitude_mpa", "cycles", "outcome", "notes"]
CODE_PAGES = {"en": "ascii", "ru": "cp1251", "de": "cp1252"}
TESTS = st.tuples(
    st.integers(0, 999).map("S{}".format),
    st.integers(300, 200_000).map(lambda hundredths: hundredths / 100),
    st.integers(100, 10**9),
    st.sampled_from(["fracture", "runout", "invalid"]),
    st.text("ab ,;|\t\n\"'#", max_size=12).map("x{}y".format),
)
WORDS = "Sa|N|lg N|Depth|Stress|Date|Runout|id|notch|loading|material|mm|ksi|M6|R=|DL"
NUMBERS = "0|1|300|1,5|1.250|1e308|10^|03/04/24|May|²|٣"
FRAGMENTS = [*'\n\n\n;;;,\t "#>±-.()%\0\r', *WORDS.split("|"), *NUMBERS.split("|")]


def assert_rows_or_message(data, kind="tests"):
    parsed = read(data, kind)
    assert parsed.rows or parsed.problems or parsed.questions
    json.dumps([parsed.rows, [str(problem) for problem in parsed.problems]], allow_nan=False)


@seeded
@given(
    tests=st.lists(TESTS, min_size=1, max_size=6),
    language=st.sampled_from(list(HEADERS)),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", None]),
    separator=st.sampled_from(",;\t|"),
    line_end=st.sampled_from(["\n", "\r\n"]),
    mark=st.sampled_from(".,"),
    order=st.permutations(range(len(KEYS))),
)
def test_random_tables_round_trip(tests, language, encoding, separator, line_end, mark, order):
    typed = [
        (a, str(b).replace(".", mark), f"{c:,}".replace(",", " "), *d) for a, b, c, *d in tests
    ]
    writer = csv.writer(text := io.StringIO(), delimiter=separator, lineterminator=line_end)
    writer.writerows([row[i] for i in order] for row in [HEADERS[language], *typed])
    data = text.getvalue().encode(encoding or CODE_PAGES[language])
    assert rows(data) == [dict(zip(KEYS, test, strict=True)) for test in tests]


@seeded
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"Sa;N\n"]), st.binary())
def test_arbitrary_bytes(start, rest):
    assert_rows_or_message(start + rest)


@seeded
@given(st.sampled_from(list(KINDS)), st.lists(st.sampled_from(FRAGMENTS), min_size=10))
def test_arbitrary_text(kind, fragments):
    assert_rows_or_message("".join(fragments), kind)


@settings(seeded, max_examples=25)
@given(
    st.sampled_from([xlsx(Tests=TABLE), ods(TABLE), (DATA / "excel-97.xls").read_bytes()]),
    st.randoms(),
)
def test_damaged_workbooks(data, random):
    def damaged(content):
        start = random.randrange(len(content))
        return content[:start] + random.randbytes(4) + content[start + 4 :]

    if data.startswith(b"PK") and random.random() < 0.7:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = random.choice(list(parts))
        assert_rows_or_message(zipped(parts | {name: damaged(parts[name])}))
    else:
        assert_rows_or_message(damaged(data))


def test_a_space_in_a_number_and_in_a_header_does_not_split_a_comma_file():
    data = b"Cycles,Stress amplitude,Specimen,Outcome,Notes\n1 000,3.0,S0,fracture,xy"
    assert [(row["cycles"], row["stress_amplitude_mpa"]) for row in rows(data)] == [(1000, 3)]
