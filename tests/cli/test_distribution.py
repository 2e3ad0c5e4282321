import csv
import io

import pytest

from symbolic_jsq import Model
from tests.support import assert_close, command

MODEL = ["distribution", "--lam", 4, "--mu", "5,4,6"]


def test_the_formats_hold_the_librarys_values():
    arguments = [*MODEL, "--of", "sojourn", "--queue", 2, "--at", "0:3:1.5", "--quantile", 0.99]
    result, law = command(*arguments, "--format", "json").json(), Model(4, [5, 4, 6]).solve().sojourn[1]
    cdf, quantile = result["points"][1]["cdf"], result["quantiles"][0]["value"]
    assert_close([cdf, quantile], [law.cdf(1.5), law.quantile(0.99)], 14)
    rows = list(csv.DictReader(io.StringIO(command(*arguments, "--format", "csv").out)))
    assert rows[-1]["value"] == quantile and cdf in command(*arguments).out


def test_lengths_default_to_every_queue():
    points = command(*MODEL, "--of", "length", "--at", "1e9", "--format", "json").json()["points"]
    assert [point["queue"] for point in points] == [1, 2, 3] and "e-" in points[0]["tail"]


@pytest.mark.parametrize(
    ("of", "name", "start"),
    [("length", "a.png", b"\x89PNG"), ("total", "a.svg", b"<?xml"), ("sojourn", "a.PDF", b"%PDF")],
)
def test_plots(of, name, start, tmp_path):
    assert command(*MODEL, "--of", of, "--plot", tmp_path / name).status == 0
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--of sojourn --quantile 99", "between 0 and 1"),
        ("--of sojourn --at -1", "A time must"),
        ("--of sojourn --exact", "no exact form"),
        ("--of length --queue 4", "from 1 to 3"),
        ("--of length --queue 0", "from 1 to 3"),
        ("--of total --queue 1", "drop --queue"),
        ("--of total --plot a.jpg", ".png"),
        ("--of total --plot no/such/a.png", "does not exist"),
        ("", "--of"),
    ],
)
def test_refusals(arguments, words):
    ran = command(*MODEL, *arguments.split())
    assert (ran.status, ran.out) == (2, "") and words in ran.err
