"""Measures everything in docs/performance.md, on one thread. Name sections to run only those."""

import os
import sys
import tempfile
from math import prod
from pathlib import Path
from typing import Any

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np
import sympy
from timing import cold, duration, median_seconds, new_parameters, show

from symbolic_jsq import Model
from symbolic_jsq.jsq.measures.catalogue import MEASURES

ROOT = Path(__file__).parent.parent


def solve_time(queues: int, runs: int, **options: Any) -> str:
    """Solving a new model, and reading every measure and root."""

    def work(given: dict[str, Any]) -> None:
        solution = Model(**given).solve(**options)
        for name in (*MEASURES, "roots"):
            getattr(solution, name)

    return duration(median_seconds(work, (new_parameters(queues) for _ in range(runs + 1))))


def flags(queues: int) -> list[str]:
    given = new_parameters(queues)
    return [f"--lam={given.pop('lam')}", *(f"--{name}={','.join(map(str, values))}" for name, values in given.items())]


def cramer() -> None:
    def determinant(_: object) -> None:
        sympy.core.cache.clear_cache()
        Model.symbolic().pgf_system().determinant()

    rows = [
        ["50 digits", solve_time(3, 30, digits=50)],
        ["1,000 digits", solve_time(3, 30, digits=1000)],
        ["Exact solution", solve_time(3, 30, exact=True)],
        ["Fully symbolic determinant", duration(median_seconds(determinant, range(4)))],
        ["`solve --digits 50`, new process", cold("solve", "--lam=4", "--mu=4.5,3,5", "--digits=50")],
        ["`--help`, new process", cold("--help")],
    ]
    show("Cramer's method, three queues", ["Work", "Measured"], rows)


def peer() -> None:
    import peer

    peer.speed()
    peer.accuracy()


def chains() -> None:
    import chains

    chains.measure()


def growth() -> None:
    rows = [
        [
            *(n, n * 2 ** (n - 1)),
            *(solve_time(n, 3, digits=d, method="spectral") for d in (15, 100, 1000)),
            solve_time(n, 1, exact=True, method="spectral") if n <= 7 else "",
        ]
        for n in range(2, 9)
    ]
    show("Certified and exact", ["Queues", "Phases", "15 digits", "100 digits", "1,000 digits", "Exact"], rows)
    rows = [[f"{d:,}", *(solve_time(3, 1, digits=d, method=m) for m in ("spectral", "cramer"))] for d in (10**4, 10**5)]
    show("Three queues, many digits", ["Digits", "Spectral", "Cramer"], rows)


def many() -> None:
    rows = [
        [f"{n}, all different", f"{n * 2 ** (n - 1):,}", digits, cold("solve", *flags(n), f"--digits={digits}")]
        for n, digits in ((9, 15), (12, 15), (12, 30), (14, 15), (16, 15))
    ]
    for counts, digits in (((100, 100), 15), ((100, 100), 100), ((500, 500), 10), ((30, 30, 30), 15)):
        model = [f"--mu={'6,3,4'[: 2 * len(counts) - 1]}", f"--counts={','.join(map(str, counts))}"]
        phases = sum(prod(n + 1 for n in counts) // (own + 1) * own for own in counts)
        rows.append(
            [
                " + ".join(map(str, counts)),
                f"{phases:,}",
                digits,
                cold("solve", "--lam=3.7", *model, f"--digits={digits}"),
            ]
        )
    large = ["--mu=6,3", "--counts=100,100"]
    rows.append(["100 + 100, unstable", "20,200", "", cold("solve", "--lam=5", *large, status=3)])
    rows.append(["100 + 100, the stability limit", "20,200", 15, cold("stability", *large)])
    show("Many queues, new process", ["Queues", "Phases", "Digits", "Measured"], rows)


def documents() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            ["`formula mean_length`", cold("formula", "mean_length", "--standalone")],
            ["`derive`", cold("derive", "--standalone", "-o", f"{folder}/derived.tex")],
            ["`verify`, with no file", cold("verify")],
            ["`verify` of that derivation", cold("verify", f"{folder}/derived.tex")],
            ["`verify` of the paper's 848 table cells", cold("verify", ROOT / "derivations/printed_tables.csv")],
        ]
        equations = Model.symbolic().derive(["balance", "pgf"]).latex()
        for copies in (10, 100):
            Path(folder, "long.tex").write_text(equations * copies)
            rows.append([f"`verify` of {27 * copies:,} equations", cold("verify", f"{folder}/long.tex")])
    show("Formulas and verification, new process", ["Work", "Measured"], rows)


def formulas() -> None:
    general, point = Model.symbolic().closed_form("mean_length"), [4.5, 3, 5, 0.2, 0.3, 0.5, 1, 2, 3]
    function, rates = general.function(), np.linspace(0.01, 3.9, 100_000)

    def slope(_: object) -> None:
        form = Model.symbolic().closed_form("mean_length")
        form.expression[0].diff(form.symbols[0]).subs(dict(zip(form.symbols, [3, *point]))).evalf()

    rows = [
        ["General E[L_1]: derive, `diff`, `subs` and `evalf`, warm", duration(median_seconds(slope, range(4)))],
        ["Its `function()` on 100,000 rates", duration(median_seconds(lambda _: function(rates, *point), range(4)))],
        *([f"`--mu {mu}`", cold("formula", "mean_length", "--mu", mu)] for mu in ("a,b,b", "a,a,b,b")),
        *(
            [name, cold("formula", "mean_n", "--model", name)]
            for name in ("two-phase", "working-vacations", "batches", "setup")
        ),
        *([name, cold("formula", "mean_L_1", "--model", name)] for name in ("non-preemptive", "switch-over")),
    ]
    show("Formulas to compute with", ["Work", "Measured"], rows)


def curves() -> None:
    three, six = flags(3), flags(6)
    rows = [
        *(
            [f"Three queues, order 10, at {at}", cold("series", "mean_length", *three[1:], f"--at={at}", "--order=10")]
            for at in (0, 2, "limit")
        ),
        *(
            [f"Six queues, order 20, at {at}", cold("series", "mean_length", *six[1:], f"--at={at}", "--order=20")]
            for at in (0, "limit")
        ),
        ["General three queues: light traffic to order 3", cold("series", "mean_length", "--order=3")],
        ["General three queues: the heavy-traffic constant", cold("series", "mean_length", "--at=limit", "--order=-1")],
        ["`design`, three queues, a target in λ", cold("design", *three[1:], "--for=lam", "--target=mean_total=5")],
        [
            "`design`, three queues, splitting a capacity",
            cold("design", *three, "--mu=x,12-x,5", "--for=x", "--minimize=mean_total"),
        ],
    ]
    show("Series and design, new process", ["Work", "Measured"], rows)


def distributions() -> None:
    def quantile(queues: int, load: float) -> str:
        inputs = [new_parameters(queues) for _ in range(4)]
        loaded = [given | {"lam": f"{float(Model(**given).stability_limit()) * load:.9g}"} for given in inputs]
        return duration(median_seconds(lambda given: Model(**given).solve().sojourn[0].quantile(0.99), loaded))

    total = Model(4, [4.5, 3, 5]).solve().total
    rows = [
        ["Sojourn quantile, 3 queues, 80% load", quantile(3, 0.8)],
        ["Sojourn quantile, 3 queues, 99.9% load", quantile(3, 0.999)],
        *([f"Sojourn quantile, {queues} queues, 80% load", quantile(queues, 0.8)] for queues in (5, 6)),
        *([f"Tail of the total at n = {n:,}", duration(median_seconds(total.tail, [n] * 200))] for n in (1, 10**9)),
    ]
    show("Distributions, 15 digits", ["Work", "Measured"], rows)


def sweeps() -> None:
    def timed(step: str) -> str:
        grid = ["--vary=lam=0.04:4:0.04", f"--vary=mu_1=5:14.999:{step}"]
        return cold("sweep", "--mu=4.5,3,5", *grid, "--jobs=2", "--format=csv")

    rows = [["10,000", timed("0.1")], ["100,000", timed("0.01")]]
    show("Sweeps: every measure, 15 digits, CSV, two processes", ["Scenarios", "Measured"], rows)


SECTIONS = {
    section.__name__: section
    for section in (cramer, peer, chains, growth, many, documents, formulas, curves, distributions, sweeps)
}

if __name__ == "__main__":
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
