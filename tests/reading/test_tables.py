import io
from fractions import Fraction

import pytest

from symbolic_jsq import InputError, sweep

CLEAN = "name,lam,mu_1,mu_2\ncafé,1.5,4.25,3\nb,0.125,1250,3\n"
EXPECTED = [("café", Fraction(3, 2), Fraction(17, 4), 3), ("b", Fraction(1, 8), 1250, 3)]


def read(data, **options):
    source = io.BytesIO(data) if isinstance(data, bytes) else io.StringIO(data)
    return sweep(input=source, measures="idle", digits=20, **options)


def scenarios(data, **options):
    return [(row["name"], row["lam"], row["mu_1"], row["mu_2"]) for row in read(data, **options)]


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Scenarios for lambda, 2024\n,,,\n" + CLEAN.replace("\nb", "\n\n,,,\n# a remark\nb"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("lam,mu_1,mu_2", "λ,μ₁,µ 2"),
        CLEAN.replace("lam,mu_1,mu_2", " Lambda (1/s) , Mu1,$\\mu_{2}$"),
        'name,lam,mu_1,mu_2\n"café","1 1/2",17/4,3.0\nb,12.5%,"1,250.0",="3"\n',
        "name;lam;mu_1;mu_2\ncafé;1½;4,25;3\nb;1,25E-01;1\u00a0250;3\n",
        'name,lam,mu\ncafé,1.5,"4.25,3"\nb,1/8,"[1250, 3]"',
    ],
)
def test_files_as_people_save_them(data):
    assert scenarios(data) == EXPECTED


def test_a_legacy_code_page_is_read_with_a_warning():
    with pytest.warns(UserWarning, match="cp1252"):
        assert scenarios(CLEAN.encode("cp1252")) == EXPECTED
    with pytest.warns(UserWarning, match="cp1253"):
        assert scenarios("name;λ;μ1;μ2\nδοκιμή;1,5;4;3".encode("cp1253")) == [("δοκιμή", 1.5, 4, 3)]
    russian = CLEAN.replace("café", "очередь").encode("cp1251")
    assert scenarios(russian, encoding="cp1251")[0][0] == "очередь"
    with pytest.raises(InputError, match="line 2: the encoding is unclear"):
        read(russian)


def test_flags_fill_in_what_the_file_lacks():
    [row] = read("mu_2,p_1\n7,0.5\n", lam=1, mu=[2, 3, 4], q=[1, 2, 3])
    assert (row["mu_1"], row["mu_2"], row["p_3"], row["q_3"]) == (2, 7, Fraction(1, 4), 3)
    assert [row["lam"] for row in read("lam\n1,5\n0,25\n", mu=[2, 2])] == [1.5, 0.25]


def test_thirds_that_a_spreadsheet_rounded():
    [row] = read("p1,p2,p3\n0.333333333,0.333333333,0.333333333\n", lam=1, mu=[2, 3, 4])
    assert row["p_1"] == Fraction(1, 3)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("", "no header row"),
        ("1,2,3\n4,5,6\n", "no header row"),
        ("lam,mu_1,mu_2\n", "no scenarios"),
        (b"PK\x03\x04rest", "save the sheet as CSV"),
        (bytes(range(256)) * 4, "not a text file"),
        (CLEAN.replace("café", "déjà vu").encode() + b"\xe9,1,2,3\n", "line 4: the encoding is unclear"),
        ("lam,mu1,mu2,mu3*\n2,7,3,4\n", "line 1: the column .* may mean mu_3"),
        ("lam (per min),mu1 (per hour),mu2 (per hour)\n1,2,3\n", "line 1: .*use one unit"),
        ("lam,λ,mu_1,mu_2\n1,1,2,3\n", "line 1: two columns both mean lam"),
        ("lam,mu_1,mu_3\n1,2,3\n", "line 2: .*mu_2 is missing"),
        ("mu_1,mu_2\n2,3\n", "line 2: lam is missing"),
        (CLEAN + "c,1,5,2,3\n", "line 4: 5 cells under 4 headers"),
        (CLEAN + "c,1,2\n", "line 4: 3 cells under 4 headers"),
        (CLEAN + "c,1,,3\n", "line 4: mu_1 is empty"),
        (CLEAN + "c,03-Jan,2,3\n", "line 4: lam is '03-Jan'"),
        (CLEAN + "c,fast,2,3\n", "line 4: lam is 'fast'"),
        (CLEAN + "c,10²,2,3\n", "line 4: lam is '10²'"),
        (CLEAN + "c,1,-2,3\n", "line 4: mu_1 must be positive"),
        (CLEAN + 'c,1,"1,250",3\n', "line 4: .*could be 1.250 or 1250"),
        ("lam;mu_1;mu_2\n1,5;1.250;3\n", "line 2: .*could be 1.250 or 1250"),
        ('lam,mu_1,mu_2,name\n1,2,3,"open\n1,2,4,b\n', "line 2: a quotation mark"),
        ("lam,mu_1,mu_2,p_1,p_2\n1,2,3,0.33,0.66\n", "line 2: p must sum to 1"),
    ],
)
def test_a_malformed_file_names_the_line_and_the_cause(data, words):
    with pytest.raises(InputError, match=words):
        read(data)
