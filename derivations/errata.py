"""Errata for the paper, each with its evidence computed afresh."""

import csv
import io
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import mpmath
import sympy

from symbolic_jsq import Model, verify

TABLES = Path(__file__).with_name("printed_tables.csv")
EXAMPLE = Model(lam=4, mu=[4.5, 3, 5])
PARAMETERS = ["lambda", *(f"{stem}_{i}" for stem in ("mu", "p", "q") for i in (1, 2, 3))]
mpmath.mp.dps = 30


def table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def label(d: tuple[int, ...]) -> str:
    return f"({d[0]};{d[1]},{d[2]})"


def boundary_block() -> str:
    [check] = verify(io.StringIO("B_0[4,6] = lam*p_1")).checks
    blocks = Model.symbolic().qbd()
    row_sum = sum(blocks.B_1.row(3)) + sympy.Symbol("lam") * sympy.Symbol("p_1")
    return (
        "## Section 4.1: an entry of B_0\n\n"
        f"`verify` reports: {check.detail}. In the state (0, {label(blocks.boundary_phases[3])}) the first queue is "
        f"the only shortest one, so it gets every arrival. As printed, the generator's row sums to `{row_sum}`, not 0."
    )


def second_moments() -> str:
    solution, phases = EXAMPLE.solve(30), EXAMPLE.qbd().phases
    mass = {d: mpmath.mpf(solution.pgf(d).subs("z", 1)) for d in phases}
    subtracted = {2: [(2, -1, -1), (3, 1, 0), (3, -1, -1)], 3: [(2, -1, -1), (3, 0, -1), (3, -1, -1)]}
    rows = []
    for j, negative in subtracted.items():
        added = sum(value for d, value in mass.items() if d[j - 1])
        square, mixed = ((0, 2, 0), (1, 1, 0)) if j == 2 else ((0, 0, 2), (1, 0, 1))
        direct = solution.moment((2, 0, 0)) - 2 * solution.moment(mixed) + solution.moment(square)
        printed = added - 2 * sum(mass[d] for d in negative)
        rows.append([f"E[D_{j}²]", *(mpmath.nstr(value, 8, strip_zeros=False) for value in (printed, added, direct))])
    return (
        "## Section 3.2: E[D_2²] and E[D_3²]\n\n"
        "Each is printed with three minus signs. D_j² is 1 in all six phases, so all six terms are added. "
        "At λ = 4, μ = (4.5, 3, 5), with uniform p and q:\n\n"
        + table(["", "As printed", "All terms added", "From the joint moments"], rows)
    )


def level_vector() -> str:
    order = ", ".join(map(label, Model.symbolic().qbd().phases[:4]))
    return (
        "## Section 4.3: the vector P_n\n\n"
        "For n ≥ 1 it is printed as starting with the phase (1;0,0). The printed matrices equal the generated ones "
        f"in the order of G(z), which starts {order}."
    )


def gini_index() -> str:
    solution = EXAMPLE.solve(30)
    means = solution.mean_length
    value = sum(abs(a - b) for a in means for b in means) / (6 * sum(means))
    return (
        "## Section 5: the Gini index\n\n"
        "Both sums of the numerator are printed over i. The inner one is over j. For the first row of Table 2 that "
        f"gives {mpmath.nstr(value, 6)}, which the table rounds to 0.0003."
    )


def roots() -> str:
    rows = []
    for parameters, model, consequence in (
        ("λ = 4, μ = (4.5, 3, 5)", EXAMPLE, "The recipe works, but a coarse search misses both roots."),
        ("λ = 4, μ = (5, 5, 5)", Model(4, [5, 5, 5]), "No sign change, and a single root. This row is in Table 6."),
        (
            "λ = 2, μ = (8, 7, 4), p = (0.1, 0.4, 0.5), q = (7, 6, 6)",
            Model(2, [8, 7, 4], "1:4:5", [7, 6, 6]),
            "No real root.",
        ),
    ):
        found = [
            mpmath.nstr(re, 6) + (f" {'+-'[im < 0]} {mpmath.nstr(abs(im), 6)}i" if im else "") + " twice" * (times - 1)
            for re, im, times in model.solve().roots
        ]
        rows.append([parameters, ", ".join(found), consequence])
    return (
        "## Section 3.1: two roots in (−1, 1)\n\n"
        "Apart from 0, the determinant has two roots inside the unit disk, but they need not be distinct or real. "
        "The condition that always holds is that every numerator is divisible by their product, with multiplicity "
        "([proof](geometric-form.md)). Where p and q are not given they are uniform.\n\n"
        + table(["Parameters", "Inner roots", "Consequence"], rows)
    )


def right_value(cell: dict[str, str]) -> str:
    """Rounded to the places printed."""
    values = [cell[name] for name in PARAMETERS]
    solution = Model(values[0], values[1:4], values[4:7], values[7:]).solve(30, "spectral")
    stem, _, queues = cell["measure"].rpartition("_")
    names = {"EL": "mean_length", "EW": "mean_sojourn", "Cor": "correlation", "gamma": "server_at", "": "gini"}
    value = getattr(solution, names.get(stem, "arrival_rate"))
    for queue in queues if stem else "":
        value = value[int(queue) - 1]
    return str(Decimal(mpmath.nstr(value, 25)).quantize(Decimal(cell["printed"])))


def corrected_tables() -> str:
    report = verify(TABLES)
    by_table: defaultdict[str, defaultdict[tuple[str, ...], dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for cell, check in zip(csv.DictReader(TABLES.read_text().splitlines()), report.checks, strict=True):
        text = cell["printed"]
        if check.verdict != "holds":
            emphasis = "**" if check.verdict == "wrong" else "*"
            text = f"{emphasis}{right_value(cell)}{emphasis} ({text})"
        by_table[cell["table"]][tuple(cell[name] for name in PARAMETERS)][cell["measure"]] = text
    counts = report.counts
    parts = [
        "## Tables 2 to 17, corrected\n\n"
        f"Of the {len(report.checks)} printed cells, {counts['holds']} are correctly rounded, {counts['rounding']} "
        f"more are within one unit of the last digit, and {counts['wrong']} are further off. Below, those within a "
        "unit are corrected in italics and the others in bold, each with the printed figure in brackets. "
        "The printed figures are in [printed_tables.csv](printed_tables.csv)."
    ]
    for number, rows in by_table.items():
        columns = dict(zip(PARAMETERS, zip(*rows)))
        varied = next(name for name, values in columns.items() if len(set(values)) > 1)
        fixed = ", ".join(f"{name} = {values[0]}" for name, values in columns.items() if name != varied)
        measures = list(next(iter(rows.values())))
        body = [[value, *map(cells.get, measures)] for value, cells in zip(columns[varied], rows.values())]
        parts.append(f"### Table {number}\n\n{fixed}\n\n{table([varied, *measures], body)}")
    return "\n\n".join(parts)


INTRODUCTION = """# Errata

For E. Perel, N. Perel and U. Yechiali, *A 3-Queue Polling System with Join the Shortest - Serve the Longest Policy*.
[errata.py](errata.py) generates this page. The balance equations, the equations for the generating functions, the
other matrices and the four limits of Table 1 are right as printed."""

sections = (roots, second_moments, boundary_block, level_vector, gini_index, corrected_tables)
print(INTRODUCTION, *(section() for section in sections), sep="\n\n")
